"""What a likelihood scan asks of a family, however its windows are held."""

import math
from collections.abc import Sequence
from typing import Protocol

from scanviz.core.arrays import Bools, Floats, Ints
from scanviz.models.base import tie_floor
from scanviz.models.sites import SiteModel
from scanviz.windows.family import Window

# A statistic and its window.
Scored = tuple[float, Window]


class WindowSearch(Protocol):
    """Finds the largest statistics of one family under one model. It pickles.

    Among equal statistics, the window with the fewest regions comes first, then the one that
    sorts first. `cases` is a draw of the model.
    """

    def best(self, cases: Ints, barred: Bools) -> Window | None:
        """The best window with no barred region, or None if none is on a scanned side."""

    def top(self, cases: Ints, most: int) -> list[Window]:
        """The best distinct windows on a scanned side, overlapping or not, best first."""

    def maxima(self, cases: Ints, floors: Floats | None = None) -> Floats:
        """The largest statistic of each of (regions, replicates), or its floor if that is more."""

    def with_model(self, model: SiteModel) -> "WindowSearch":
        """The same windows under another model, sharing what was built for them."""

    def parts(self) -> Sequence["WindowSearch"]:
        """Searches that between them hold every window, and can run apart."""


def ranked(windows: list[Scored]) -> list[Scored]:
    """Distinct windows, best first; among ties, the smallest and then the one that sorts first."""
    level = math.inf
    keys: dict[Window, tuple[float, int, Window, float]] = {}
    for score, window in sorted(windows, reverse=True):
        if level == math.inf or score < tie_floor(level):
            level = score
        keys.setdefault(window, (-level, len(window), window, score))
    return [(score, window) for _, _, window, score in sorted(keys.values())]
