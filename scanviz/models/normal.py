"""The normal model of measurements, weighted or not, tested by permutation."""

import math
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from scanviz.core.arrays import Floats, Ints
from scanviz.core.errors import InputError
from scanviz.core.messages import Message, say
from scanviz.core.results import Side
from scanviz.core.settings import ScanSettings
from scanviz.models.sites import Singles, SiteModel, Terms
from scanviz.observations import MeasuredData, Observations
from scanviz.windows.family import Window

if TYPE_CHECKING:
    from scanviz.models.likelihood import Statistic

# A lone measurement is the same in every permutation, so it could never be unusual.
_FEWEST_IN_WINDOW = 2


class NormalModel(SiteModel):
    """A draw says which measurement lies at each site. A measurement keeps its weight."""

    name = "normal"
    title = "Normal: measurements are shuffled"
    needs = "measurements (--value)"
    abilities = frozenset({"hull"})

    def __init__(self, data: MeasuredData, side: str = "high", min_cases: int = 1) -> None:
        count = len(data.values)
        if count <= _FEWEST_IN_WINDOW:
            raise InputError("A scan of measurements needs at least three of them.")
        # The statistic wants weights that add up to the count, and a sum of squares of 1.
        weights = np.ones(count) if data.weights is None else data.weights / data.weights.mean()
        rises = data.values - data.values.min()
        rises = rises / rises.max()
        squares = weights @ np.square(rises - np.average(rises, weights=weights))
        self._values = weights * rises / math.sqrt(squares)
        super().__init__(weights, math.fsum(self._values), side, min_cases)
        self.data, self.observed = data, np.arange(count)
        self._mean = float(np.average(data.values, weights=weights))

    @classmethod
    def fits(cls, observations: Observations, settings: ScanSettings) -> bool:
        return isinstance(observations.cells, MeasuredData) and not observations.is_space_time

    @classmethod
    def of(cls, observations: Observations, settings: ScanSettings) -> Self:
        assert isinstance(observations.data, MeasuredData)
        return cls(observations.data, settings.side, settings.min_cases)

    def formula(self) -> "Statistic":
        from scanviz.models.likelihood import normal_ratio

        return normal_ratio

    def draw(self, generator: np.random.Generator, replicates: int) -> Ints:
        in_order = np.tile(self.observed, (replicates, 1))
        return np.ascontiguousarray(generator.permuted(in_order, axis=1).T, np.int32)

    def terms(self, cases: Ints) -> Terms:
        weights = None if self.data.weights is None else self.weights[cases]
        return Terms(self._values[cases], np.ones(cases.shape, np.int32), weights)

    def least(self, side: Side) -> int:
        return max(super().least(side), _FEWEST_IN_WINDOW)

    def content(self) -> tuple[object, ...]:
        return self.weights, self._values

    def safe_line(self, weights: Floats, highest: float) -> tuple[Singles, Singles]:
        from scanviz.models.likelihood import normal_safe_lines

        return normal_safe_lines(weights, highest, self.total, self.total_weight)

    def hotspot_figures(self, window: Window) -> dict[str, Any]:
        is_inside = np.isin(self.observed, window)
        inside, outside = (
            float(np.average(self.data.values[part], weights=self.weights[part]))
            for part in (is_inside, ~is_inside)
        )
        return {
            "observed": inside,
            "expected": self._mean,
            "ratio": None,
            "relative_risk": None,
            "side": "high" if inside > outside else "low",
            "mean_inside": inside,
            "mean_outside": outside,
        }

    def site_figures(self) -> dict[str, list[Any]]:
        values = self.data.values.tolist()
        return {"observed": values, "expected": [self._mean] * len(values)}

    def sentences(self) -> list[Message]:
        if self.data.weights is None:
            null = say(
                "Under the null hypothesis, every arrangement of the {count:,} measurements is "
                "equally likely (normal model, tested by permutation).",
                count=len(self.observed),
            )
        else:
            null = say(
                "Under the null hypothesis, every arrangement of the {count:,} measurements, each "
                "with its weight, is equally likely (weighted normal model, tested by "
                "permutation).",
                count=len(self.observed),
            )
        return [null, say("A window had to hold at least two measurements.")]

    def summary(self) -> Message:
        return say("the measurements are shuffled (normal model)")
