"""The verdict on a hotspot. Sentences, outlines, tables and exports all follow this one."""

from collections.abc import Sequence
from enum import Enum

from scanviz.core.language import translate
from scanviz.core.results import Hotspot, ScanResult, Side
from scanviz.present.words.numbers import significance


class Verdict(Enum):
    """The values are those of the exports' `verdict` column."""

    STANDS_OUT = "stands-out"
    # Beyond chance, but the second scan finds nothing beyond the ordinary variation of rates.
    ORDINARY = "ordinary-variation"
    # Beyond chance, but the second scan is inconclusive, or its one best window lies elsewhere.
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
    if second == "unusual" and (hotspot is None or _is_confirmed(result, hotspot)):
        return Verdict.STANDS_OUT
    return Verdict.UNCONFIRMED


def leading_hotspot(result: ScanResult) -> Hotspot | None:
    """What the verdict is about: the first hotspot, unless another place is what stands out."""
    if result.hotspots and verdict(result).stands_out and (second := second_window(result)):
        return _same_place(second, result.hotspots) or second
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
    weights = {r.id: 1 / (1 + second.cv**2 * r.expected) for r in result.regions}
    scale = sum(weights[r.id] * r.observed for r in result.regions) / sum(
        weights[r.id] * r.expected for r in result.regions
    )
    excess = sum(weights[r.id] * (r.observed - scale * r.expected) for r in members)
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


def _is_confirmed(result: ScanResult, hotspot: Hotspot) -> bool:
    second = second_window(result)
    rivals = result.hotspots if hotspot in result.hotspots else result.parts
    return second is not None and hotspot in (second, _same_place(second, rivals))


def _same_place(window: Hotspot, hotspots: Sequence[Hotspot]) -> Hotspot | None:
    """The first significant hotspot on the same side that shares half of the smaller of the two."""
    members = set(window.regions)
    for hotspot in hotspots:
        shared = len(members.intersection(hotspot.regions))
        overlaps = 2 * shared >= min(len(members), len(hotspot.regions))
        if overlaps and hotspot.side == window.side and significance(hotspot) == "unusual":
            return hotspot
    return None
