"""Which cells of a table are the data. Fields are named as the command line's options."""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True, kw_only=True)
class DataOptions:
    """Every field is a JSON value, so that an analysis can be saved."""

    id: str | None = None
    where: tuple[tuple[str, str], ...] = ()
    sum_rows: bool = False
    # (text in the table, region id): the user's answers about near misses and ambiguous names.
    match: tuple[tuple[str, str], ...] = ()
    missing: Literal["omit", "zero"] = "omit"
    decimal: Literal[".", ","] | None = None

    # `binary` is yes where it is `ones`; or where it is above or below a number; or where it has
    # risen or fallen from another column.
    binary: str | None = None
    ones: str | None = None
    above: float | None = None
    below: float | None = None
    rise_from: str | None = None
    fall_from: str | None = None
    p_column: str | None = None

    cases: str | None = None
    population: str | None = None
    expected: str | None = None
    controls: str | None = None

    x: str | None = None
    y: str | None = None
    lon: str | None = None
    lat: str | None = None
    time: str | None = None
    date_order: Literal["dmy", "mdy"] | None = None

    missing_text: tuple[str, ...] = ()
    count_rows: bool = False
    case_if: tuple[tuple[str, str], ...] = ()
    across: Literal["regions", "periods"] | None = None
    cumulative: bool = False
    adjust: tuple[str, ...] = ()
    value: str | None = None
    weight: str | None = None
    from_: str | None = None
    to: str | None = None
    period: str | None = None
    label: str | None = None
