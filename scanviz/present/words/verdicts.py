"""The verdict on a hotspot. Sentences, outlines, tables and exports all follow this one."""

from enum import Enum

from scanviz.core.language import translate
from scanviz.core.results import Hotspot, ScanResult, Side
from scanviz.present.words.numbers import significance


class Verdict(Enum):
    """The values are those of the exports' `verdict` column."""

    STANDS_OUT = "stands-out"
    # Beyond chance, but the second scan finds nothing beyond the ordinary variation of rates.
    ORDINARY = "ordinary-variation"
    # Beyond chance, but the second scan is inconclusive, or only another window stands out in it.
    UNCONFIRMED = "unconfirmed"
    CHANCE = "chance"
    BORDERLINE = "borderline"
    UNDECIDED = "undecided"

    @property
    def stands_out(self) -> bool:
        return self is Verdict.STANDS_OUT

    def title(self, language: str = "en") -> str:
        """For a table's cell."""
        return translate(TITLES[self], language)


TITLES = {
    Verdict.STANDS_OUT: "Stands out",
    Verdict.ORDINARY: "Ordinary variation",
    Verdict.UNCONFIRMED: "Could be ordinary variation",
    Verdict.CHANCE: "Could be chance",
    Verdict.BORDERLINE: "Too close to call",
    Verdict.UNDECIDED: "Undecided",
}


def verdict(result: ScanResult, hotspot: Hotspot | None = None) -> Verdict:
    """On one hotspot, or on the whole result. Standing out takes p < 0.05 in every scan run."""
    first = significance(hotspot or next(iter(result.hotspots), result))
    if first != "unusual":
        return Verdict(first)
    # With no variation to allow for, the second scan is the first.
    if result.variation is None or result.variation.cv == 0:
        return Verdict.STANDS_OUT
    second = significance(result.variation)
    if second == "chance":
        # The second scan searched every window, so this holds for the further hotspots too.
        return Verdict.ORDINARY
    if hotspot is None:
        is_confirmed = second == "unusual" and _standing_out(result) is not None
    else:
        is_best = hotspot.regions == result.variation.regions
        own = hotspot.variation or (result.variation if is_best else None)
        is_confirmed = own is not None and significance(own) == "unusual"
    return Verdict.STANDS_OUT if is_confirmed else Verdict.UNCONFIRMED


def leading_hotspot(result: ScanResult) -> Hotspot | None:
    """What the verdict is about: the first hotspot, unless another place is what stands out."""
    if result.hotspots and verdict(result).stands_out:
        return _standing_out(result)
    return next(iter(result.hotspots), None)


def unlisted_hotspot(result: ScanResult) -> Hotspot | None:
    """The second scan's window, where it stands out and is none of the listed hotspots."""
    leading = leading_hotspot(result)
    return None if leading in result.hotspots else leading


def second_window(result: ScanResult) -> Hotspot | None:
    """The second scan's best window, with that scan's p-value and the unweighted counts."""
    second = result.variation
    if second is None or not second.regions or second.cv == 0:
        return None
    by_id = {region.id: region for region in result.regions}
    members = [by_id[region] for region in second.regions]
    observed = sum(member.observed for member in members)
    expected = sum(member.expected for member in members)
    # The side is that of the weighted counts, which are what the second scan compares.
    usual, square = usual_ratio(result), second.cv**2
    excess = sum((r.observed - usual * r.expected) / (1 + square * r.expected) for r in members)
    side: Side = "high" if excess > 0 else "low"
    return Hotspot(
        regions=second.regions,
        names=tuple(member.name for member in members),
        observed=observed,
        expected=expected,
        ratio=observed / expected if expected else None,
        relative_risk=None,
        statistic=second.statistic,
        p_value=second.p_value,
        method=second.method,
        standard_error=second.standard_error,
        upper_bound=second.upper_bound,
        side=side,
    )


def usual_ratio(result: ScanResult) -> float:
    """Observed over expected, weighted as in the second scan: the centre of ordinary variation."""
    square = result.variation.cv**2 if result.variation else 0.0
    observed = sum(r.observed / (1 + square * r.expected) for r in result.regions)
    return observed / sum(r.expected / (1 + square * r.expected) for r in result.regions)


def _standing_out(result: ScanResult) -> Hotspot | None:
    """The first listed hotspot that stands out by its own p-values, or else the second scan's."""
    for hotspot in result.hotspots:
        if verdict(result, hotspot).stands_out:
            return hotspot
    window = second_window(result)
    if window is None or any(window.regions == hotspot.regions for hotspot in result.hotspots):
        return None
    # High among the regions, it may still be under the whole map's rate, and so be no hotspot.
    return window if (window.observed > window.expected) == (window.side == "high") else None
