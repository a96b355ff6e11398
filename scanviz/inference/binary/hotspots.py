"""Which windows a scan of yes/no data reports."""

from collections.abc import Iterator

import numpy as np

from scanviz.core.arrays import Ints
from scanviz.search.binary.search import BinarySearch, Ties
from scanviz.windows.family import Window

# Shares of the ties are compared as whole numbers out of this.
_SHARE_SCALE = 2**30


def disjoint_windows(search: BinarySearch, ones: Ints, ties: Ties) -> Iterator[Window]:
    """The best window, then the best that overlaps no earlier one, while they hold any ones.

    Among windows with as many ones, the smallest wins; then the most typical, whose regions are
    in the most ties; then the first in the map's order.
    """
    typical = np.array([_SHARE_SCALE * holding // ties.count for holding in ties.holding])
    criteria = [ones, -np.ones_like(ones), typical]
    taken = np.zeros_like(ones)
    while True:
        window = search.best([-taken, *criteria] if taken.any() else criteria)
        if taken[list(window)].any() or not ones[list(window)].any():
            return
        yield window
        taken[list(window)] = 1


def runners_up(search: BinarySearch, ones: Ints, best: Window, most: int) -> list[Window]:
    """Up to `most` of the next best windows, overlapping or not: most ones, then smallest."""
    windows = search.top(ones * (len(ones) + 1) - 1, most + 1)
    return [window for window in windows if window != best and ones[list(window)].any()][:most]
