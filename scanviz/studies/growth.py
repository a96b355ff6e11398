"""How a map's diagrams grow with the size of its connected windows."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass, replace
from functools import partial

from scanviz.core.errors import LimitError
from scanviz.inference.exact_binary.stored import find_table
from scanviz.inference.exact_binary.table import DiagramSizes, measured_diagrams
from scanviz.maps.region_map import RegionMap
from scanviz.runtime import cache
from scanviz.runtime.run import Progress, Run
from scanviz.windows.connected import ConnectedWindows


@dataclass(frozen=True)
class GrowthPoint:
    """One size. `diagrams` is None if even the ZDD was past the budget."""

    size: int
    diagrams: DiagramSizes | None
    looked_up: bool = False


def stored_growth(regions: RegionMap, sizes: Sequence[int]) -> list[GrowthPoint]:
    """The sizes that need no work: they are in a table, or in the cache."""
    points = []
    for size in sizes:
        family = ConnectedWindows(regions, size, size)
        if table := find_table(family):
            points.append(GrowthPoint(size, table, looked_up=True))
        elif fields := cache.recall(_cache_key(family)):
            points.append(GrowthPoint(size, DiagramSizes(**fields), looked_up=True))
    return points


def growth(regions: RegionMap, sizes: Sequence[int], run: Run) -> Iterator[GrowthPoint]:
    """Each size once, as soon as it is known. The budget is each size's own.

    The BDD is largest at middling sizes. So it is built inwards from both ends until it is past
    the budget, and the sizes that remain get their ZDD alone, for as long as that fits.
    """
    stored = stored_growth(regions, sizes) if run.cache else []
    yield from stored
    waiting = sorted({*sizes} - {point.size for point in stored})
    for end in (0, -1):
        while waiting:
            report = partial(_report, run.progress, 1 - len(waiting) / len(sizes), len(sizes))
            family = ConnectedWindows(regions, waiting[end], waiting[end])
            try:
                diagrams = measured_diagrams(family, replace(run, progress=report))[0]
            except LimitError:
                break
            if run.cache:
                cache.store(_cache_key(family), asdict(diagrams))
            yield GrowthPoint(waiting.pop(end), diagrams)
    while waiting:
        run.progress("Building the diagram of the windows", 1 - len(waiting) / len(sizes))
        try:
            zdd = ConnectedWindows(regions, waiting[0], waiting[0]).diagram(run.budget())
        except LimitError:
            break
        yield GrowthPoint(waiting.pop(0), DiagramSizes.of(zdd))
    yield from (GrowthPoint(size, None) for size in waiting)


def _cache_key(family: ConnectedWindows) -> str:
    return cache.content_key("diagram sizes", family.key())


def _report(progress: Progress, before: float, sizes: int, stage: str, done: float) -> None:
    progress(stage, before + done / sizes)
