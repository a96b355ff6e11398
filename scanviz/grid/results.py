"""What a grid scan returns. Everything here is frozen and holds plain values."""

from dataclasses import dataclass
from typing import Any, Literal

from scanviz.core.results import as_json

GridMethod = Literal["simulate", "approximate", "exact"]
PatchMethod = Literal["exact", "importance", "simulate"]


@dataclass(frozen=True, kw_only=True)
class Approximation:
    """The parts of one approximate value. The four errors add up to its total error."""

    # P(S <= n) on one strip (2) or two (3), down and then across. None along a side that is not
    # cut into strips.
    q22: float
    q23: float | None
    q32: float | None
    q33: float | None
    q_method: PatchMethod
    # The theorem's error; None where its condition fails.
    e_app: float | None
    # The simulation errors of the formula and of the theorem's error.
    e_sf: float
    e_sapp: float | None
    # For a size between whole strips, the distance to the further of the two.
    e_size: float


@dataclass(frozen=True, kw_only=True)
class GridRow:
    """The distribution of the scan statistic S at one value."""

    n: int | float
    # P(S <= n).
    cdf: float
    # The 95% half-width, the total error bound, or 0; None where no bound holds.
    error: float | None
    # P(S > n), with the digits that 1 - cdf would lose.
    tail: float
    # Read as "P(S > n) < tail": it was too small for the method to measure.
    upper_bound: bool = False
    approximation: Approximation | None = None


@dataclass(frozen=True, kw_only=True)
class _GridResult:
    method: GridMethod
    model: str
    size: tuple[int, int]
    window: tuple[int, int]
    # None when nothing was simulated.
    replicates: int | None
    seed: int | None
    warnings: tuple[str, ...]

    def to_dict(self) -> dict[str, Any]:
        """The result as JSON values: what `--json` prints."""
        return as_json(self)


@dataclass(frozen=True, kw_only=True)
class GridDistribution(_GridResult):
    """The distribution of the largest window sum, S, under a model."""

    rows: tuple[GridRow, ...]


@dataclass(frozen=True, kw_only=True)
class GridScan(_GridResult):
    """The fullest window of an observed grid, and P(S >= its sum)."""

    statistic: int | float
    p_value: float
    # As in GridRow.
    error: float | None
    upper_bound: bool
    approximation: Approximation | None
    # The window's top row and left column, counted from 1. Among ties, the first by rows.
    top: int
    left: int
    tie_count: int
    # Whether the model's parameter was estimated from this grid.
    estimated: bool
