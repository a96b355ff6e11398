"""What a scan returns. Everything here is frozen and holds plain values."""

from dataclasses import dataclass, fields, is_dataclass
from typing import Any, Literal

from scanviz.core.messages import Message, Wording

MethodUsed = Literal["exact", "monte-carlo", "importance", "bound"]
Side = Literal["high", "low"]


@dataclass(frozen=True)
class PValue:
    """A p-value, and how far to trust it."""

    value: float
    method: MethodUsed
    standard_error: float = 0.0
    # Read as "p < value": the `bound` method, or a simulation that no replicate reached.
    upper_bound: bool = False


@dataclass(frozen=True, kw_only=True)
class Ellipse:
    """The circle or ellipse that holds a window's centres, in km or in the plane's own units."""

    centre: str
    semi_major: float
    semi_minor: float
    # Of the major axis, in degrees anticlockwise from east or from the x axis.
    angle: float = 0.0


@dataclass(frozen=True, kw_only=True)
class Hotspot:
    """One window. Its p-value is adjusted for the whole search."""

    regions: tuple[str, ...]
    names: tuple[str, ...]
    # Whole for counts and yeses. For measurements, the mean inside against the mean of all.
    observed: float
    expected: float
    # Observed over expected; None when nothing is expected.
    ratio: float | None
    # The rate inside over the rate outside; None when that divides by zero.
    relative_risk: float | None
    statistic: float
    p_value: float
    method: MethodUsed
    standard_error: float = 0.0
    upper_bound: bool = False
    side: Side = "high"
    # Space-time: the first and last day, or the table's own labels for other periods.
    start: str | None = None
    end: str | None = None
    # Prospective: the mean number of periods between chance signals this strong.
    recurrence: float | None = None
    mean_inside: float | None = None
    mean_outside: float | None = None
    ellipse: Ellipse | None = None
    # Its own p-value in the second scan, where that ran and allowed for some variation.
    variation: PValue | None = None


@dataclass(frozen=True, kw_only=True)
class Variation:
    """The second scan: whether some window stands out from the ordinary variation of rates."""

    # The coefficient of variation of the regions' rates.
    cv: float
    statistic: float
    regions: tuple[str, ...]
    p_value: float
    method: MethodUsed
    standard_error: float = 0.0
    upper_bound: bool = False


@dataclass(frozen=True)
class ReplayRow:
    """What a prospective scan of the data up to one period finds."""

    period: str
    hotspot: Hotspot | None


@dataclass(frozen=True, kw_only=True)
class RegionSummary:
    """One scanned region."""

    id: str
    name: str
    observed: float
    expected: float
    ratio: float | None = None
    # Counts: cases per unit of population (or per person sampled), where there is one.
    rate: float | None = None
    # Counts: the statistic of this region taken as a window by itself.
    statistic: float | None = None
    # Yes/no data: the share of the tied best windows that hold this region.
    tie_share: float | None = None
    # Oliveira's F: the share of redrawn data sets in which this region lies in a hotspot.
    edge_share: float | None = None


@dataclass(frozen=True)
class NullDistribution:
    """The statistic's distribution under the null: each value, or bin centre, and its mass."""

    values: tuple[float, ...]
    probabilities: tuple[float, ...]
    exact: bool


@dataclass(frozen=True, kw_only=True)
class BinaryDetails:
    """What only a scan of yes/no data has."""

    null: str
    ones: int
    # The common null probability; None when each region has its own.
    p: float | None
    # The p-value under each null. The one not asked for is None where it does not apply.
    independent: PValue | None
    conditional: PValue | None
    selective: PValue | None = None
    tie_count: int
    # How many of the 2^n outcomes reach the observed statistic.
    outcome_count: int | None = None
    zdd_nodes: int | None = None
    bdd_nodes: int | None = None


@dataclass(frozen=True, kw_only=True)
class RecursionDetails:
    """The window graph behind an exact count p-value, by region id, and the work done on it."""

    edges: tuple[tuple[str, str], ...]
    chords: tuple[tuple[str, str], ...]
    cliques: tuple[tuple[str, ...], ...]
    cells: int
    # Kuriki, Takahashi and Hara's formula 2.12 for this clique tree, and with no recursion;
    # None above 1e300.
    paper_summations: int | None
    direct_summations: int | None


@dataclass(frozen=True, kw_only=True)
class ScanResult:
    """The outcome of a scan. The first fields describe the most likely hotspot."""

    statistic: float
    p_value: float
    method: MethodUsed
    standard_error: float
    upper_bound: bool = False
    p_value_selective: float | None = None
    # Distinct windows searched; None when the family is too large to count.
    window_count: int | None
    # Empty when no window has an excess.
    hotspots: tuple[Hotspot, ...]
    warnings: tuple[str, ...] = ()
    # Why this method was used, as a sentence.
    reason: str
    model: str
    windows: str
    # Set when any p-value here is simulated.
    replicates: int | None = None
    seed: int | None = None
    # Whether the p-value was looked up in a stored table or the cache.
    looked_up: bool = False
    regions: tuple[RegionSummary, ...]
    null_distribution: NullDistribution | None = None
    binary: BinaryDetails | None = None
    recursion: RecursionDetails | None = None
    variation: Variation | None = None
    replay: tuple[ReplayRow, ...] | None = None
    # The largest share that a listed hotspot may hold, when that is limited.
    report_size: float | None = None
    # The strongest small windows inside a first hotspot that is too large to act on.
    parts: tuple[Hotspot, ...] = ()

    def to_dict(self) -> dict[str, Any]:
        """The result as JSON values: what `--json` prints."""
        return as_json(self)


@dataclass(frozen=True, kw_only=True)
class TailResult:
    """P(K >= k) for a window family, with no data."""

    k: int
    p_value: float
    method: MethodUsed
    standard_error: float
    upper_bound: bool = False
    window_count: int | None
    warnings: tuple[str, ...] = ()
    reason: str
    windows: str
    looked_up: bool = False
    outcome_count: int | None = None
    zdd_nodes: int | None = None
    bdd_nodes: int | None = None

    def to_dict(self) -> dict[str, Any]:
        """The result as JSON values: what `--json` prints."""
        return as_json(self)


def as_json(result: Any) -> dict[str, Any]:
    """A result dataclass as nested dictionaries and lists."""
    return {field.name: _plain(getattr(result, field.name)) for field in fields(result)}


def _plain(value: Any) -> Any:
    if value is None or type(value) in (float, int, str, bool):
        return value
    if isinstance(value, Message):
        return Wording()(value)
    if isinstance(value, tuple | list):
        return [_plain(entry) for entry in value]
    if isinstance(value, dict):
        return {key: _plain(entry) for key, entry in value.items()}
    return as_json(value) if is_dataclass(value) else value
