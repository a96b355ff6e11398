"""The ZDD and weight BDD of a family that is small enough to draw."""

from dataclasses import dataclass

from scanviz.core.errors import LimitError
from scanviz.diagrams.automaton import weight_automaton
from scanviz.diagrams.bdd import WeightBdd, whole_bdd
from scanviz.diagrams.counting import outcome_counts
from scanviz.maps.region_map import RegionMap
from scanviz.runtime.run import Run
from scanviz.windows.connected import ConnectedWindows

MOST_REGIONS = 10

# (level, 0-child, 1-child). Nodes 0 and 1 are the terminals, so a list's first is node 2.
Node = tuple[int, int, int]


@dataclass(frozen=True)
class Miniature:
    """Both diagrams, with children before their parents."""

    regions: RegionMap
    order: list[int]
    zdd: list[Node]
    bdd: list[Node]
    window_count: int
    outcome_count: int


def miniature(regions: RegionMap, size: int, k: int, run: Run) -> Miniature:
    """Of the connected sets of `size` regions, and the outcomes where one holds k or more ones."""
    if len(regions) > MOST_REGIONS:
        raise LimitError(
            "Diagrams are drawn for up to {most} regions. Choose fewer.", most=MOST_REGIONS
        )
    budget = run.budget()
    zdd = ConnectedWindows(regions, size, size).diagram(budget)
    bdd = whole_bdd(weight_automaton(zdd, [k], budget), budget, run.local, lambda done: None)
    return Miniature(
        regions=regions,
        order=zdd.order.tolist(),
        zdd=list(zip(*(part[2:].tolist() for part in (zdd.level, zdd.low, zdd.high)), strict=True)),
        bdd=_deciding_nodes(bdd),
        window_count=zdd.set_count,
        outcome_count=outcome_counts(bdd, budget, run.local)[0],
    )


def nearby_regions(regions: RegionMap, start: int, count: int) -> list[int]:
    """Up to `count` positions that are connected to `start`, nearest first."""
    found = [start]
    for position in found:
        found += [other for other in regions.neighbours[position] if other not in found]
        if len(found) >= count:
            break
    return found[:count]


def _deciding_nodes(bdd: WeightBdd) -> list[Node]:
    nodes: list[Node] = []
    below = [0, 1]
    for level in reversed(range(len(bdd.levels))):
        here = []
        for low, high in bdd.levels[level].children.tolist():
            if low != high:
                nodes.append((level, below[low], below[high]))
            here.append(below[low] if low == high else len(nodes) + 1)
        below = here
    return nodes
