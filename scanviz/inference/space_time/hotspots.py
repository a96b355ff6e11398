"""Which cylinders are reported, and the figures that describe them."""

import heapq
from collections.abc import Iterator
from itertools import chain

import numpy as np

from scanviz.core.arrays import Floats, Ints
from scanviz.core.results import Hotspot, PValue
from scanviz.core.settings import ScanSettings
from scanviz.models.space_time.calendar import period_bounds
from scanviz.models.space_time.models import SpaceTimeModel
from scanviz.runtime.run import Run
from scanviz.search.cylinders.centres import CentreSearch, Cylinder
from scanviz.search.cylinders.sweep import Runs
from scanviz.windows.family import WindowFamily

# Stands for the centre of the window that is the whole map.
NO_CENTRE = -1
# A centre's later offers must pass this statistic.
_LEAST_LATER = 1.0
_CHUNKS = 32

# How an offer ranks, then its centre, the runs that it is the best of, and the cylinder.
_Offer = tuple[tuple[object, ...], int, Runs, Cylinder]


def reported_cylinders(
    search: CentreSearch, runs: Runs, settings: ScanSettings, run: Run
) -> list[Cylinder]:
    """Up to `settings.hotspots` cylinders, best first.

    One is left out if it shares a region with an earlier one whose periods overlap or touch its
    own; or with `overlap`, only if it is the very same. The whole map hides nothing.
    """
    kept: list[Cylinder] = []
    placed: list[Cylinder] = []
    for centre, offer in _offers(search, runs, settings.satscan_rules, run):
        is_placed = centre != NO_CENTRE and not settings.overlap
        if any(_is_same(offer, earlier) for earlier in kept):
            continue
        if is_placed and any(_touches(offer, earlier) for earlier in placed):
            continue
        kept.append(offer)
        placed += [offer] * is_placed
        if len(kept) == settings.hotspots:
            break
    return kept


def _is_same(first: Cylinder, second: Cylinder) -> bool:
    return (first.window, first.periods) == (second.window, second.periods)


def _touches(first: Cylinder, second: Cylinder) -> bool:
    meet = first.periods.start <= second.periods.stop and second.periods.start <= first.periods.stop
    return meet and not set(first.window).isdisjoint(second.window)


def _offers(
    search: CentreSearch, runs: Runs, satscan_rules: bool, run: Run
) -> Iterator[tuple[int, Cylinder]]:
    """Each centre's best cylinder, and recursively its best before and after that one, best first.

    No later offer is better than the one it follows from, so each is sought only when needed.
    """

    def offered(centre: int, among: Runs, floor: float = 0.0) -> list[_Offer]:
        if among.stop - among.first < among.shortest and not among.whole:
            return []
        if (best := search.best(centre, among, floor)) is None:
            return []
        # Statistics that differ only by rounding tie, and the smallest cylinder comes first.
        size = len(best.window), len(best.periods), best.window, best.periods.start
        return [((-float(f"{best.statistic:.10g}"), *size), centre, among, best)]

    def first_offers(centres: list[int]) -> list[_Offer]:
        return list(chain.from_iterable(offered(centre, runs) for centre in centres))

    centres, size, waiting = search.centres, len(search.centres) // _CHUNKS + 1, []
    chunks = [centres[start : start + size] for start in range(0, len(centres), size)]
    for done, offers in enumerate(run.local.map(first_offers, chunks), start=1):
        run.progress("Searching the windows", done / len(chunks))
        waiting += offers
    heapq.heapify(waiting)
    while waiting:
        _, centre, among, best = heapq.heappop(waiting)
        yield centre, best
        if not runs.prospective and centre != NO_CENTRE:
            before = among._replace(stop=best.periods.start - 1, whole=False)
            # SaTScan's search after a cluster leaves out the study's last period.
            stop = min(among.stop, runs.stop - 1) if satscan_rules else among.stop
            after = among._replace(first=best.periods.stop + 1, stop=stop, whole=False)
            for offer in chain(*(offered(centre, side, _LEAST_LATER) for side in (before, after))):
                heapq.heappush(waiting, offer)
            run.progress("Searching the windows", 1.0)


def describe_cylinder(
    model: SpaceTimeModel,
    family: WindowFamily,
    cylinder: Cylinder,
    p: PValue,
    prospective: bool,
) -> Hotspot:
    """A cylinder, with its p-value."""
    observations = model.observations
    regions, window, periods = observations.regions, cylinder.window, cylinder.periods
    observed, expected = int(_sum(model.cases, cylinder)), _sum(model.expected, cylinder)
    total = model.total
    if model.period_totals is not None:
        total = int(model.period_totals[periods.start : periods.stop].sum())
    ratio, outside = observed / expected, total - observed
    start, end = period_bounds(observations.periods, periods)
    return Hotspot(
        regions=tuple(regions.ids[region] for region in window),
        names=tuple(regions.names[region] for region in window),
        observed=observed,
        expected=expected,
        ratio=ratio,
        relative_risk=ratio * (total - expected) / outside if outside and model.has_rates else None,
        statistic=cylinder.statistic,
        p_value=p.value,
        method=p.method,
        standard_error=p.standard_error,
        upper_bound=p.upper_bound,
        side="high" if observed > expected else "low",
        start=start,
        end=end,
        recurrence=1 / p.value if prospective else None,
        ellipse=family.ellipse(window),
    )


def _sum(cells: Floats | Ints, cylinder: Cylinder) -> float:
    periods = slice(cylinder.periods.start, cylinder.periods.stop)
    return float(np.sum(cells[list(cylinder.window), periods]))
