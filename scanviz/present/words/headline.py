"""The one line that says what was found, where and when. Its figures are in support.py."""

import numpy as np

from scanviz.core.language import translate
from scanviz.core.messages import Message
from scanviz.core.results import Hotspot, ScanResult
from scanviz.observations import BinaryData, MeasuredData, Observations, Periods
from scanviz.present.words.names import (
    count_of_regions,
    hotspot_period,
    hotspot_span,
    joined,
    period_span,
    quoted_label,
    region_names,
)
from scanviz.present.words.numbers import digits_apart, format_number
from scanviz.present.words.verdicts import Verdict, leading_hotspot, verdict

NAMED_IN_FULL = 3
NAMED_AS_EXAMPLES = 2

# By side. Only these open with a finding.
FINDINGS = {
    "high": "A hotspot stands out in {where}: {what}.",
    "low": "A low spot stands out in {where}: {what}.",
}
NO_FINDINGS = {
    (Verdict.CHANCE, "high"): "No clear hotspot of {label}: the strongest candidate ({where}) "
    "could be chance.",
    (Verdict.CHANCE, "low"): "No clear low spot of {label}: the strongest candidate ({where}) "
    "could be chance.",
}
INCONCLUSIVE = {
    Verdict.ORDINARY: "Rates of {label} differ between {units}, and the strongest candidate "
    "({where}) is not unusual among them.",
    Verdict.UNCONFIRMED: "Too close to call: rates of {label} differ between {units}, and the "
    "strongest candidate ({where}) may not be unusual among them.",
    Verdict.BORDERLINE: "Too close to call for {label}: the strongest candidate ({where}) may or "
    "may not be chance.",
    Verdict.UNDECIDED: "Undecided for {label}: chance is not ruled out for the strongest "
    "candidate ({where}).",
}


def headline(observations: Observations, result: ScanResult, language: str = "en") -> str:
    """The verdict in one short sentence. A large p-value never reads as a finding."""
    hotspot, found = leading_hotspot(result), verdict(result)
    if hotspot is None:
        return translate(
            "No hotspot: no window departs from the expected in the direction that was asked."
            if result.report_size is None
            else "No hotspot within the size to be reported.",
            language,
        )
    where = place_of(observations, result, hotspot, language)
    if found.stands_out:
        what = _what(observations, hotspot, language)
        return translate(FINDINGS[hotspot.side], language, where=where, what=what)
    units = translate(observations.all_sites.unit[1], language)
    label = quoted_label(observations, language)
    if isinstance(observations.cells, BinaryData) and isinstance(observations.label, Message):
        label = translate("{units} that {label}", language, units=units, label=label)
    sentence = INCONCLUSIVE.get(found) or NO_FINDINGS[found, hotspot.side]
    line = translate(sentence, language, label=label, units=units, where=where)
    if result.report_size is None:
        return line
    # A larger window may stand out all the same.
    return translate(
        "{verdict} This is only about windows that hold up to {size}.",
        language,
        verdict=line,
        size=listed_size(result, language),
    )


def listed_size(result: ScanResult, language: str) -> str:
    """The report size, with what it is a share of."""
    return translate(
        "{share}% of the observations"
        if result.model == "normal"
        else "{share}% of the expected cases",
        language,
        share=f"{100 * (result.report_size or 1):g}",
    )


def place_of(
    observations: Observations, result: ScanResult, hotspot: Hotspot, language: str = "en"
) -> str:
    """Where a hotspot is, by a few of its names, and when."""
    where = _where(observations, result, hotspot, language)
    when = hotspot_period(observations, hotspot, language)
    return translate("{where}, {when}", language, where=where, when=when) if when else where


def yeses_in(observations: Observations, hotspot: Hotspot) -> int:
    """How many of a hotspot's regions are yes, whichever side was scanned."""
    positions = [observations.sites.position[region] for region in hotspot.regions]
    return int(observations.data.observed[positions].sum())


def _where(observations: Observations, result: ScanResult, hotspot: Hotspot, language: str) -> str:
    regions = observations.all_sites
    if span := period_span(regions, hotspot.regions, language):
        return translate("the period {span}", language, span=span)
    members = list(hotspot.regions)
    if len(members) > NAMED_IN_FULL:
        members = _strongest_first(observations, result, hotspot)[:NAMED_AS_EXAMPLES]
    every_name = region_names(regions, language)
    names = joined([every_name[regions.position[region]] for region in members], language)
    if not isinstance(regions, Periods) and not any(map(str.isalpha, names.replace(" and ", ""))):
        # Bare numbers would not read as places.
        unit = regions.unit[len(members) > 1 or language != "en"]
        names = f"{translate(unit, language)} {names}"
    if len(members) < len(hotspot.regions):
        count = count_of_regions(len(hotspot.regions), regions, language)
        return translate("{regions} including {names}", language, regions=count, names=names)
    if isinstance(regions, Periods):
        return translate("the period {span}", language, span=names)
    return names


def _strongest_first(observations: Observations, result: ScanResult, hotspot: Hotspot) -> list[str]:
    sign = 1 if hotspot.side == "high" else -1
    weight = {r.id: (sign * (r.observed - r.expected), r.tie_share or 0.0) for r in result.regions}
    if observations.is_space_time and hotspot.side == "high":
        span = hotspot_span(observations.periods, hotspot)
        cases = np.sum(observations.cells.observed[:, span.start : span.stop], axis=(1, 2))
        weight = {id: (n, 0.0) for id, n in zip(observations.regions.ids, cases, strict=True)}
    return sorted(hotspot.regions, key=weight.__getitem__, reverse=True)


def _what(observations: Observations, hotspot: Hotspot, language: str) -> str:
    fields = {"label": quoted_label(observations, language)}
    if isinstance(observations.cells, BinaryData):
        in_words = isinstance(observations.label, Message)
        return translate(
            "{count} of {size} {label}" if in_words else "{label} in {count} of {size}",
            language,
            count=f"{yeses_in(observations, hotspot):,}",
            size=f"{len(hotspot.regions):,}",
            **fields,
        )
    if isinstance(observations.cells, MeasuredData):
        inside, outside = hotspot.mean_inside or 0.0, hotspot.mean_outside or 0.0
        digits = digits_apart(inside, outside)
        return translate(
            "{label} at a mean of {inside}, against {outside} elsewhere",
            language,
            inside=format_number(inside, digits),
            outside=format_number(outside, digits),
            **fields,
        )
    ratio = hotspot.ratio or 0.0
    digits = digits_apart(ratio, 1)
    if hotspot.side == "low":
        share = format_number(100 * ratio, digits - 1)
        return translate("{label} at {share}% of the expected", language, share=share, **fields)
    times = format_number(ratio, digits)
    return translate("{label} at {ratio} times the expected", language, ratio=times, **fields)
