"""What the outcome, regions, periods and hotspots are called."""

import re
from collections.abc import Sequence

from scanviz.core.axis import Axis
from scanviz.core.language import translate
from scanviz.core.messages import Message, Wording
from scanviz.core.results import Hotspot
from scanviz.models.space_time.calendar import period_range
from scanviz.observations import CountData, Observations, Periods

PLAIN_LABELS = ("", "case", "cases", "count", "counts", "n")
_QUALIFIED = re.compile(r"^([^,()]+), ([^,()]+)$")
_ISO_DAY = re.compile(r"\d{4}-\d\d-\d\d")


def label_of(observations: Observations, language: str = "en") -> str:
    """What was scanned. An example's label is a message and is translated; a user's never is."""
    label = observations.label
    return Wording(language)(label) if isinstance(label, Message) else label


def quoted_label(observations: Observations, language: str = "en") -> str:
    """The label inside a sentence: in quotation marks, unless the words are our own."""
    if isinstance(observations.label, Message):
        return label_of(observations, language)
    if isinstance(observations.cells, CountData) and observations.label.casefold() in PLAIN_LABELS:
        return translate("cases", language)
    return translate("“{label}”", language, label=observations.label)


def region_names(regions: Axis, language: str = "en") -> tuple[str, ...]:
    """Each region's name, in Japanese where that is asked for and the map has it."""
    return regions.names_ja if language == "ja" and regions.names_ja else regions.names


def count_of_regions(count: int, regions: Axis, language: str = "en") -> str:
    """'1 state', '25 states'."""
    unit = regions.unit[0] if count == 1 and language == "en" else regions.unit[1]
    return translate(
        "{count} {regions}", language, count=f"{count:,}", regions=translate(unit, language)
    )


def joined(names: Sequence[str], language: str = "en") -> str:
    """'A, B and C'."""
    if language == "ja":
        return "、".join(names)
    if len(names) == 1:
        return names[0]
    # "Nakano, Nagano and Iizuna" would read as three places.
    names = [_QUALIFIED.sub(r"\1 (\2)", name) for name in names]
    mark = "; " if any(", " in name for name in names) else ", "
    return f"{mark.join(names[:-1])} and {names[-1]}"


def period_span(regions: Axis, ids: Sequence[str], language: str = "en") -> str | None:
    """'2019 to 2021', if these are two or more consecutive periods."""
    positions = sorted(regions.position[region] for region in ids)
    if (
        not isinstance(regions, Periods)
        or not 1 < len(positions) == positions[-1] - positions[0] + 1
    ):
        return None
    return span_text(regions, range(positions[0], positions[-1] + 1), language)


def hotspot_span(periods: Periods, hotspot: Hotspot) -> range:
    """The positions of the periods that a hotspot lasts; all of them if it has no dates."""
    if hotspot.start is None or hotspot.end is None:
        return range(len(periods))
    return period_range(periods, hotspot.start, hotspot.end)


def period_ends(periods: Periods) -> list[tuple[str, str]]:
    """What to call the start and the end of each period. A month or a year keeps its name."""
    return [
        (name, name) if periods.days and not _ISO_DAY.search(name) else periods.span(at, at)
        for at, name in enumerate(periods.names)
    ]


def span_text(periods: Periods, span: range, language: str = "en") -> str:
    """'2024-02-22 to 2024-03-01', or '2019'."""
    ends = period_ends(periods)
    return _from_to(ends[span[0]][0], ends[span[-1]][1], language)


def hotspot_period(observations: Observations, hotspot: Hotspot, language: str = "en") -> str:
    """When a hotspot in space and time lasts. Empty for any other."""
    if hotspot.start is None or not observations.is_space_time:
        return ""
    return span_text(observations.periods, hotspot_span(observations.periods, hotspot), language)


def _from_to(first: str, last: str, language: str) -> str:
    return (
        translate("{first} to {last}", language, first=first, last=last) if first != last else first
    )


def hotspot_names(
    observations: Observations, hotspot: Hotspot, language: str = "en", most: int | None = 6
) -> str:
    """A hotspot's members, cut short after `most` of them where that leaves out two or more."""
    regions = observations.all_sites
    if span := period_span(regions, hotspot.regions, language):
        return span
    every_name = region_names(regions, language)
    names = [every_name[regions.position[region]] for region in hotspot.regions]
    if most is not None and len(names) > most + 1:
        rest = translate("{count} more", language, count=f"{len(names) - most:,}")
        names = [*names[:most], rest]
    return joined(names, language)
