"""Steps over many windows of a chain at once, where the counts are few enough to add in bytes."""

from typing import Any, NamedTuple

import numpy as np

from scanviz.core.arrays import Bools, Ints
from scanviz.runtime.kernel import inline_kernel, kernel
from scanviz.search.trees.lanes import (
    above_line,
    add_scaled,
    add_to_most,
    at_least,
    larger,
    load,
    repeated,
    subtract_to_zero,
)

BYTE_MOST = 255
_NEVER = 2**16 - 1
# Over a chain's first nodes the lines differ most, and are passed most often.
_EARLY_NODES, _EARLY_RUN, _LONGEST_RUN = 256, 16, 64


class Strides(NamedTuple):
    """A chain tree's nodes in runs, each with a line that lies under all of its nodes' lines."""

    # The counts as (tiles, regions, lanes) of bytes.
    tiles: Ints
    # Whether each run starts a chain, and the node before which it ends.
    opens: Bools
    ends: Ints
    base: Ints
    slope: Ints
    # For each node, the whole cases by which its own base is above its run's.
    rise: Ints


def longest_run(cases: Ints, total: float) -> int:
    """The nodes whose counts would fill half a byte, or 0 if they are too few to be worth a run."""
    longest = min(int(BYTE_MOST / 2 * len(cases) / max(total, 1)), _LONGEST_RUN)
    return longest if longest >= _EARLY_RUN and cases.max() <= BYTE_MOST else 0


def strides_of(
    tiles: Ints, depth: Ints, base: Ints, slope: Ints, unit: int, longest: int
) -> Strides:
    """For a tree that never forks, whose 16-bit lines count one case as `unit`."""
    return Strides(tiles, *_runs(depth, base, slope, unit, longest))


@kernel
def _runs(
    depth: Ints, base: Ints, slope: Ints, unit: int, longest: int
) -> tuple[Bools, Ints, Ints, Ints, Ints]:
    """The fields of `Strides` after the tiles."""
    nodes = len(depth)
    ends, rise = np.empty(nodes, np.int32), np.empty(nodes, np.uint8)
    bases, slopes = np.empty(nodes, np.uint16), np.empty(nodes, np.uint16)
    opens, start, runs = np.empty(nodes, np.bool_), 0, 0
    while start < nodes:
        end = min(start + (_EARLY_RUN if depth[start] < _EARLY_NODES else longest), nodes)
        while depth[end - 1] != depth[start] + end - 1 - start:
            end -= 1
        lowest = flattest = _NEVER
        for node in range(np.uint64(start), np.uint64(end)):
            lowest = min(lowest, base[node])
            flattest = min(flattest, _NEVER if base[node] == _NEVER else slope[node])
        for node in range(np.uint64(start), np.uint64(end)):
            above: Any = np.float32(base[node] - lowest) / np.float32(unit)
            rise[node] = min(above, BYTE_MOST)
        ends[runs], bases[runs], slopes[runs] = end, lowest, min(flattest, _NEVER - lowest)
        opens[runs] = depth[start] == 0
        start, runs = end, runs + 1
    return opens[:runs], ends[:runs], bases[:runs], slopes[:runs], rise


# A node passes its line only if its count less its rise passes the run's line. The bytes' sum stays
# at its largest once it gets there, and the run is then not trusted.
@inline_kernel
def stride(
    strides: Strides,
    rows: int,
    run: int,
    region: Ints,
    start: int,
    counts: Any,
    roots: Any,
    unit: int,
) -> tuple[bool, Any]:
    """Whether no lane passes a line in this run, and if so the counts at its end.

    `rows` is where the tile starts among the rows of all tiles.
    """
    gained = lead = repeated(0, load(strides.tiles, 0))
    for node in range(np.uint64(start), np.uint64(strides.ends[run])):
        gained = add_to_most(gained, load(strides.tiles, rows + region[node]))
        lead = larger(lead, subtract_to_zero(gained, repeated(strides.rise[node], gained)))
    passed = above_line(
        add_scaled(counts, lead, unit), strides.base[run], strides.slope[run], roots
    )
    passed |= at_least(gained, repeated(BYTE_MOST, gained))
    return passed == 0, add_scaled(counts, gained, unit)
