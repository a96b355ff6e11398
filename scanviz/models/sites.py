"""Null models whose statistic sees a window as two sums over its sites: a value and a weight.

Values are never negative, and add up to the same total in every replicate. So a window is low
exactly when the rest of the map is high, and one compiled statistic serves both sides.
"""

import copy
import math
from abc import abstractmethod
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from scanviz.core.arrays import Floats, Ints
from scanviz.core.results import Side
from scanviz.models.base import NullModel
from scanviz.windows.family import Window

if TYPE_CHECKING:
    from scanviz.models.likelihood import Statistic

Singles = NDArray[np.float32]
# A smaller share of the total weight than this is what rounding leaves of none.
NO_WEIGHT = 1e-12


class Terms(NamedTuple):
    """What windows add up, as (sites, replicates)."""

    values: NDArray[Any]
    # What `SiteModel.least` is compared with.
    tallies: Ints
    # Only where they differ between replicates. The safe line's slope must then be in proportion
    # to sqrt(weight * (total weight - weight)).
    weights: Floats | None = None
    # A factor on each replicate's statistics.
    scales: Floats | None = None


class SiteModel(NullModel):
    """Data and replicates are draws: a whole number for each site, which `terms` interprets."""

    # The data, as a draw.
    observed: Ints
    # Null maxima seldom pass this. A replicate whose maximum does is scanned more slowly.
    usual_highest = 20.0
    # What a search holds for one site of one replicate.
    bytes_per_site: ClassVar[int] = 48

    def __init__(self, weights: Floats, total: float, side: str, min_cases: int) -> None:
        self.weights = np.array(weights, np.float64)
        self.total, self.total_weight = total, math.fsum(self.weights)
        self.side, self.min_cases = side, min_cases
        every: tuple[Side, ...] = ("high", "low")
        self.sides = tuple(each for each in every if side in (each, "both"))

    def __getstate__(self) -> dict[str, Any]:
        """Each machine makes its own tables and machine code."""
        return {
            name: value
            for name, value in vars(self).items()
            if not isinstance(getattr(type(self), name, None), cached_property)
        }

    @abstractmethod
    def formula(self) -> "Statistic":
        """The statistic of a high window, as `models.likelihood` describes it."""

    @abstractmethod
    def draw(self, generator: np.random.Generator, replicates: int) -> Ints:
        """Draws under the null, as int32 (sites, replicates)."""

    @abstractmethod
    def safe_line(self, weights: Floats, highest: float) -> tuple[Singles, Singles]:
        """Each window's (base, slope), for ruling values out without a logarithm.

        For t up to `highest`, a value of at most base + slope * sqrt(t) has a statistic below t,
        or none at all.
        """

    def hotspot_figures(self, window: Window) -> dict[str, Any]:
        """The fields of a `Hotspot` that compare it with the rest of the map."""
        raise NotImplementedError

    def site_figures(self) -> dict[str, list[Any]]:
        """The fields of each site's `RegionSummary`."""
        raise NotImplementedError

    def on_side(self, side: Side) -> Self:
        """The same model, scoring the windows of one side only."""
        model = copy.copy(self)
        model.side, model.sides = side, (side,)
        return model

    def terms(self, cases: Ints) -> Terms:
        return Terms(cases, cases)

    def least(self, side: Side) -> int:
        """The tally that a window needs; 0 where any window on this side has enough."""
        return self.min_cases if side == "high" and self.min_cases > 1 else 0

    def content(self) -> tuple[object, ...]:
        """With the name and the settings, all that an answer depends on."""
        return self.weights, self.observed

    def log_window_bound(self, statistic: float) -> float:
        """The log of a chance that no single window's chance of reaching `statistic` exceeds."""
        return 0.0

    @cached_property
    def compiled_statistic(self) -> "Statistic":
        """For a kernel to call with (value, weight, total, total weight), all floats."""
        from scanviz.models.likelihood import compiled

        return compiled(self.formula())

    def expected(self, weight: ArrayLike) -> Floats:
        return self.total * (np.asarray(weight, np.float64) / self.total_weight)

    def statistic(self, observed: ArrayLike, weight: ArrayLike) -> Floats:
        """The log likelihood ratio, or 0 without an excess. The arguments are broadcast."""
        from scanviz.models.likelihood import statistic_of_each

        shape, (values, weights) = flattened(observed, weight)
        return statistic_of_each(
            self.compiled_statistic, values, weights, float(self.total), self.total_weight
        ).reshape(shape)

    def high_weight(self, side: Side, weight: Floats) -> Floats:
        """The weight of the part of the map that is high when a window is on this side."""
        if side == "high":
            return weight
        rest = self.total_weight - weight
        return np.where(rest > NO_WEIGHT * self.total_weight, rest, 0.0)

    def high_value(self, side: Side, value: Floats) -> Floats:
        return value if side == "high" else self.total - value

    def one_draw(self, cases: Ints) -> tuple[Floats, Floats, Ints, float]:
        """Each site's value, weight and tally in a single draw, and the factor on statistics."""
        terms = self.terms(cases[:, None])
        return (
            np.ascontiguousarray(terms.values[:, 0], np.float64),
            self.weights if terms.weights is None else np.ascontiguousarray(terms.weights[:, 0]),
            np.ascontiguousarray(terms.tallies[:, 0], np.int64),
            1.0 if terms.scales is None else float(terms.scales[0]),
        )

    def sided_statistic(self, value: Floats, weight: Floats, tally: Ints) -> Floats:
        """The statistic of windows with these sums, on whichever side is scanned."""
        each = [
            self.statistic(self.high_value(side, value), self.high_weight(side, weight))
            * (tally >= self.least(side))
            for side in self.sides
        ]
        return np.asarray(np.max(each, axis=0))

    def window_statistic(self, cases: Ints, window: Window) -> float:
        *terms, scale = self.one_draw(cases)
        value, weight, tally = (np.array(math.fsum(each[list(window)])) for each in terms)
        return scale * float(self.sided_statistic(value, weight, tally))


def flattened(*values: ArrayLike) -> tuple[tuple[int, ...], list[Floats]]:
    """The values' common shape, and each as a flat array of doubles that a kernel accepts."""
    shape = np.broadcast_shapes(*(np.shape(value) for value in values))
    return shape, [np.full(shape, value, np.float64).ravel() for value in values]
