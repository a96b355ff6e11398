"""What a batch returns."""

from dataclasses import dataclass, fields
from typing import TYPE_CHECKING, Any, Literal

from scanviz.core.results import MethodUsed, PValue, Side, as_json

if TYPE_CHECKING:
    import pandas as pd

Change = Literal["rise", "fall"]
AdjustedFrom = Literal["exact", "simulated", "bounds"]


@dataclass(frozen=True, kw_only=True)
class BatchRow:
    """One scan and its best window. A scan that could not be done has `error` and no figures."""

    column: str
    # The value of the `by` column that chose the table's rows.
    value: str | None = None
    # Where yes is a rise or a fall: which, and from which column or value.
    change: Change | None = None
    since: str | None = None
    windows: str | None = None
    statistic: float | None = None
    p_value: float | None = None
    method: MethodUsed | None = None
    standard_error: float | None = None
    upper_bound: bool | None = None
    p_holm: float | None = None
    p_benjamini_hochberg: float | None = None
    observed: float | None = None
    expected: float | None = None
    regions: tuple[str, ...] = ()
    # Only those that some other scan of the batch does not have.
    warnings: tuple[str, ...] = ()
    error: str | None = None
    side: Side | None = None
    start: str | None = None
    end: str | None = None
    # Of the second scan, where it ran. Its p-value is not adjusted for the batch.
    variation_cv: float | None = None
    variation_p_value: float | None = None

    @property
    def p(self) -> PValue | None:
        """The unadjusted p-value, with how far to trust it."""
        if self.p_value is None or self.method is None:
            return None
        return PValue(self.p_value, self.method, self.standard_error or 0.0, bool(self.upper_bound))


@dataclass(frozen=True, kw_only=True, repr=False)
class BatchResult:
    """Every scan of a batch, in the order asked for."""

    rows: tuple[BatchRow, ...]
    # How many scans the adjustment allows for. One that met a limit counts, as if its p were 1.
    tests: int
    # Adjusted values depend on every row, so the least certain p-value sets their kind.
    adjusted_from: AdjustedFrom
    # Set when any p-value is simulated.
    replicates: int | None = None
    seed: int | None = None
    warnings: tuple[str, ...] = ()

    def __repr__(self) -> str:
        return f"BatchResult({len(self.rows):,} rows, {self.tests:,} tests)"

    def to_dict(self) -> dict[str, Any]:
        """The result as JSON values: what `--json` prints."""
        return as_json(self)

    def to_frame(self) -> "pd.DataFrame":
        """The rows as a DataFrame."""
        import pandas as pd

        names = [field.name for field in fields(BatchRow)]
        return pd.DataFrame({name: [getattr(row, name) for row in self.rows] for name in names})
