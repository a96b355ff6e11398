"""The smaller lines under the headline: the figures that the verdict rests on."""

from scanviz.core.language import translate
from scanviz.core.messages import Message
from scanviz.core.results import Hotspot, ScanResult
from scanviz.observations import BinaryData, MeasuredData, Observations, Periods
from scanviz.present.words.headline import listed_size, place_of, yeses_in
from scanviz.present.words.names import PLAIN_LABELS, count_of_regions, label_of, quoted_label
from scanviz.present.words.numbers import (
    AnyP,
    as_p_value,
    digits_apart,
    format_count,
    format_number,
    format_p,
    has_too_few_replicates,
    p_kind,
    p_relation,
    significance,
)
from scanviz.present.words.verdicts import Verdict, leading_hotspot, second_window, verdict

DAYS_A_YEAR = 365.25

_BEYOND_EQUAL_RATES = "{figures}, which is unlikely if all rates were equal ({p}, {kind})."
FIGURES = {
    Verdict.STANDS_OUT: "{figures}, which is unlikely to be chance ({p}, {kind}).",
    Verdict.ORDINARY: _BEYOND_EQUAL_RATES,
    Verdict.UNCONFIRMED: _BEYOND_EQUAL_RATES,
    Verdict.CHANCE: "{figures}, which could be chance ({p}, {kind}).",
    Verdict.BORDERLINE: "{figures}, and the p-value is within simulation error of 0.05 "
    "({p}, {kind}).",
    Verdict.UNDECIDED: "{figures}, but only an upper bound on the p-value is known, and it does "
    "not rule out chance ({p}, {kind}).",
}
SECOND_SCAN = {
    "unusual": "Allowing for ordinary variation between {units} (about {cv}%), the strongest "
    "window ({where}) is still unusual ({p}, {kind}).",
    "chance": "Allowing for ordinary variation between {units} (about {cv}%), no window is "
    "unusual ({p}, {kind}).",
    "borderline": "Allowing for ordinary variation between {units} (about {cv}%), the p-value is "
    "within simulation error of 0.05 ({p}, {kind}).",
    "undecided": "Allowing for ordinary variation between {units} (about {cv}%), only an upper "
    "bound on the p-value is known ({p}, {kind}).",
}


def support_lines(
    observations: Observations, result: ScanResult, language: str = "en"
) -> list[str]:
    """Those that apply, the most important first. The first always gives a p-value."""
    hotspot = leading_hotspot(result)
    if hotspot is None:
        return [format_p(result, language), *filter(None, [_size_line(result, language)])]
    lines = (
        translate(
            "{figures}, but there were too few replicates for p to fall below 0.05 ({p}, {kind})."
            if has_too_few_replicates(hotspot)
            else FIGURES[verdict(result)],
            language,
            figures=_figures(observations, hotspot, language),
            **_p_fields(hotspot, language),
        ),
        _second_scan_line(observations, result, language),
        _first_hotspot_line(observations, result, language),
        _recurrence_line(observations, hotspot, language),
        _parts_line(observations, result, language),
        _size_line(result, language),
    )
    return [line for line in lines if line]


def recurrence_text(periods: Periods, hotspot: Hotspot, language: str = "en") -> str:
    """The recurrence interval, in years or days where the periods are dates."""
    if hotspot.recurrence is None:
        return ""
    length, unit = hotspot.recurrence, "{count} periods"
    if periods.years:
        length, unit = length * periods.years * DAYS_A_YEAR, "{count} days"
        if length >= 2 * DAYS_A_YEAR:
            length, unit = length / DAYS_A_YEAR, "{count} years"
    count = format_number(length, 2) if length < 1e12 else format_count(int(min(length, 1e300)))
    return translate(unit, language, count=count)


def _p_fields(p: AnyP, language: str) -> dict[str, str]:
    return {"p": p_relation(p), "kind": p_kind(p, language)}


def _figures(observations: Observations, hotspot: Hotspot, language: str) -> str:
    regions = count_of_regions(len(hotspot.regions), observations.all_sites, language)
    digits = digits_apart(hotspot.observed, hotspot.expected)
    expected = format_number(hotspot.expected, digits)
    if isinstance(observations.cells, MeasuredData):
        return translate(
            "A mean of {mean} in {regions} against {expected} overall",
            language,
            mean=format_number(hotspot.observed, digits),
            regions=regions,
            expected=expected,
        )
    if isinstance(observations.cells, BinaryData):
        return translate(
            "Yes in {observed} of {regions} against {expected} expected",
            language,
            observed=f"{yeses_in(observations, hotspot):,}",
            regions=regions,
            expected=expected,
        )
    count = format_number(hotspot.observed)
    cases = translate("{count} case" if count == "1" else "{count} cases", language, count=count)
    if isinstance(observations.label, Message) and count != "1":
        label = label_of(observations, language)
        cases = translate("{count} {label}", language, count=count, label=label)
    elif observations.label.casefold() not in PLAIN_LABELS:
        label = quoted_label(observations, language)
        cases = translate("{cases} of {label}", language, cases=cases, label=label)
    return translate(
        "{cases} against {expected} expected", language, cases=cases, expected=expected
    )


def _second_scan_line(observations: Observations, result: ScanResult, language: str) -> str:
    if result.variation is None:
        return ""
    if result.variation.cv == 0:
        return translate(
            "No ordinary variation between rates was found or assumed, so allowing for it changes "
            "nothing.",
            language,
        )
    window, leading = second_window(result), leading_hotspot(result)
    line = translate(
        SECOND_SCAN[significance(result.variation)],
        language,
        units=translate(observations.all_sites.unit[1], language),
        cv=f"{100 * result.variation.cv:.0f}",
        where=window and place_of(observations, result, window, language),
        **_p_fields(result.variation, language),
    )
    own = leading.variation if leading and leading.regions != result.variation.regions else None
    if own is None or not verdict(result).stands_out:
        return line
    fields = _p_fields(own, language)
    return translate(
        "{line} So is the one named above ({p}, {kind}).", language, line=line, **fields
    )


def _first_hotspot_line(observations: Observations, result: ScanResult, language: str) -> str:
    first = result.hotspots[0]
    if first == leading_hotspot(result):
        return ""
    return translate(
        "Of those listed, number 1 ({where}) is the furthest from equal rates ({p}, {kind}), but "
        "could be ordinary variation.",
        language,
        where=place_of(observations, result, first, language),
        **_p_fields(first, language),
    )


def _recurrence_line(observations: Observations, hotspot: Hotspot, language: str) -> str:
    if hotspot.recurrence is None:
        return ""
    return translate(
        "Chance would give a signal this strong less than once in {interval}."
        if as_p_value(hotspot).upper_bound
        else "Chance would give a signal this strong about once in {interval}.",
        language,
        interval=recurrence_text(observations.periods, hotspot, language),
    )


def _parts_line(observations: Observations, result: ScanResult, language: str) -> str:
    if not result.parts:
        return ""
    parts = [
        translate(
            "{where} (observed / expected {ratio}, {p})",
            language,
            where=place_of(observations, result, part, language),
            ratio=format_number(part.ratio),
            p=p_relation(part),
        )
        for part in result.parts
    ]
    return translate(
        "Number 1 is very large. Its strongest parts: {parts}.",
        language,
        parts=("、" if language == "ja" else "; ").join(parts),
    )


def _size_line(result: ScanResult, language: str) -> str:
    if result.report_size is None:
        return ""
    return translate(
        "Only windows that hold up to {size} are listed, with p-values that allow for the whole "
        "search.",
        language,
        size=listed_size(result, language),
    )
