"""The one sentence that says what was found, where, and how surprising it is."""

from scanviz.core.language import translate
from scanviz.core.results import Hotspot, ScanResult
from scanviz.observations import Observations, Periods
from scanviz.present.words.names import count_of_regions, joined, period_span, region_names
from scanviz.present.words.numbers import format_number, p_kind, p_relation, verdict

NAMED_IN_FULL = 4
NAMED_AS_EXAMPLES = 2

# Only the first opens with a finding.
SENTENCES = {
    "unusual": "A hotspot stands out in {where}: {what}, which is unlikely to be chance "
    "({p}, {kind}).",
    "chance": "No clear hotspot: the strongest candidate ({where}) has {what}, which could be "
    "chance ({p}, {kind}).",
    "borderline": "Too close to call: the strongest candidate ({where}) has {what}, and the "
    "p-value is within simulation error of 0.05 ({p}, {kind}).",
    "undecided": "Undecided: the strongest candidate ({where}) has {what}, but only an upper "
    "bound on the p-value is known, and it does not rule out chance ({p}, {kind}).",
}


def headline(observations: Observations, result: ScanResult, language: str = "en") -> str:
    """The result in one sentence. A large p-value never reads as a finding."""
    p, kind = p_relation(result), p_kind(result, language)
    if not result.hotspots:
        return translate(
            "No hotspot: nothing that was searched holds more than expected ({p}, {kind}).",
            language,
            p=p,
            kind=kind,
        )
    hotspot = result.hotspots[0]
    return translate(
        SENTENCES[verdict(result)],
        language,
        where=_where(observations, result, hotspot, language),
        what=_what(observations, result, hotspot, language),
        p=p,
        kind=kind,
    )


def _where(observations: Observations, result: ScanResult, hotspot: Hotspot, language: str) -> str:
    regions = observations.all_sites
    if span := period_span(regions, hotspot.regions, language):
        return translate("the period {span}", language, span=span)
    members = list(hotspot.regions)
    if len(members) > NAMED_IN_FULL:
        weight = {
            region.id: (region.observed - region.expected, region.tie_share or 0.0)
            for region in result.regions
        }
        members = sorted(members, key=weight.__getitem__, reverse=True)[:NAMED_AS_EXAMPLES]
    every_name = region_names(regions, language)
    names = joined([every_name[regions.position[region]] for region in members], language)
    if not isinstance(regions, Periods) and not any(map(str.isalpha, names.replace(" and ", ""))):
        # Bare numbers would not read as places.
        unit = regions.unit[len(members) > 1 or language != "en"]
        names = f"{translate(unit, language)} {names}"
    if len(members) == len(hotspot.regions):
        return (
            translate("the period {span}", language, span=names)
            if isinstance(regions, Periods)
            else names
        )
    return translate(
        "a group of {regions} including {names}",
        language,
        regions=count_of_regions(len(hotspot.regions), regions, language),
        names=names,
    )


def _what(observations: Observations, result: ScanResult, hotspot: Hotspot, language: str) -> str:
    if result.model == "bernoulli":
        sentence = "“{label}” in {observed} of {regions} against {expected} expected"
    elif observations.label.casefold() in ("", "case", "cases", "count", "counts", "n"):
        sentence = "{cases} against {expected} expected"
    else:
        sentence = "{cases} of “{label}” against {expected} expected"
    observed = f"{hotspot.observed:,}"
    cases = "{count} case" if hotspot.observed == 1 else "{count} cases"
    return translate(
        sentence,
        language,
        label=observations.label,
        observed=observed,
        cases=translate(cases, language, count=observed),
        regions=count_of_regions(len(hotspot.regions), observations.all_sites, language),
        expected=format_number(hotspot.expected),
    )
