"""Which windows have a Monte Carlo p-value under 0.05, from the null maxima that are kept."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import takewhile

import numpy as np

from scanviz.core.arrays import Floats, Ints
from scanviz.core.errors import InputError
from scanviz.core.results import PValue
from scanviz.inference.counts.problem import ScanProblem
from scanviz.inference.replicates import simulated_p_value
from scanviz.models.base import tie_floor
from scanviz.windows.family import Window

LEVEL = 0.05
# A longer simulation is not held in memory, so its first replicates are drawn again.
_MOST_HELD = 2**21
_DRAWN_AGAIN = 99_999


class Significance:
    """P-values that allow for the whole search, for windows of the data or of any draw."""

    def __init__(self, problem: ScanProblem) -> None:
        self._problem = problem
        if problem.settings.replicates > _MOST_HELD:
            problem = replace(problem, settings=replace(problem.settings, replicates=_DRAWN_AGAIN))
        self._maxima: Floats = np.sort(problem.maxima)

    def p_value(self, cases: Ints, window: Window) -> PValue:
        model, family, replicates = self._problem.model, self._problem.family, len(self._maxima)
        statistic = model.window_statistic(cases, window) * family.factor(window)
        below = int(np.searchsorted(self._maxima, tie_floor(statistic)))
        return simulated_p_value(replicates - below, replicates)

    def significant(self, cases: Ints, windows: Iterable[Window]) -> Iterator[Window]:
        """Those under the level, of windows that come best first."""
        if 1 / (len(self._maxima) + 1) >= LEVEL:
            raise InputError(
                "--report-size=gini and --edge-draws use hotspots with p under 0.05, which so few "
                "replicates cannot give. Give --replicates=999 or more."
            )
        return takewhile(lambda window: self.p_value(cases, window).value < LEVEL, windows)
