"""What regions and hotspots are called."""

from collections.abc import Sequence

from scanviz.core.axis import Axis
from scanviz.core.language import translate
from scanviz.core.results import Hotspot
from scanviz.observations import Observations, Periods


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
    # Names such as "Lake, OH" need a stronger mark between them.
    mark = "; " if any("," in name for name in names) else ", "
    return names[0] if len(names) == 1 else f"{mark.join(names[:-1])} and {names[-1]}"


def period_span(regions: Axis, ids: Sequence[str], language: str = "en") -> str | None:
    """'2019 to 2021', if these are two or more consecutive periods."""
    positions = sorted(regions.position[region] for region in ids)
    if (
        not isinstance(regions, Periods)
        or not 1 < len(positions) == positions[-1] - positions[0] + 1
    ):
        return None
    first, last = regions.names[positions[0]], regions.names[positions[-1]]
    return translate("{first} to {last}", language, first=first, last=last)


def hotspot_names(
    observations: Observations, hotspot: Hotspot, language: str = "en", most: int | None = 6
) -> str:
    """A hotspot's members, cut short after `most` of them."""
    regions = observations.all_sites
    if span := period_span(regions, hotspot.regions, language):
        return span
    every_name = region_names(regions, language)
    names = [every_name[regions.position[region]] for region in hotspot.regions]
    if most is not None and len(names) > most:
        rest = translate("{count} more", language, count=f"{len(names) - most:,}")
        names = [*names[:most], rest]
    return joined(names, language)
