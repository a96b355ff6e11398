"""The options as Python callers give them, for editors and type checkers.

Types cannot be derived at run time, so a test holds these names to the options' own fields.
"""

from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from pathlib import Path
from typing import Any, Literal, TypeAlias, TypedDict

import pandas as pd

from scanviz.core.settings import Method
from scanviz.maps.region_map import RegionMap
from scanviz.tables.table import Table

File: TypeAlias = str | Path
TableSource: TypeAlias = pd.DataFrame | Table | File | Sequence[File]
MapSource: TypeAlias = pd.DataFrame | RegionMap | File | Sequence[File]
# A heading, a number, or the headings of a DataFrame's tiers.
Column: TypeAlias = str | int | tuple[Any, ...]
Conditions: TypeAlias = Mapping[Any, Any] | Sequence[tuple[Any, Any]]
Windows: TypeAlias = str | Path | Iterable[Iterable[Any]]


class ResourceKeywords(TypedDict, total=False):
    threads: int | None
    cache: bool
    max_seconds: float
    max_memory: float
    time_limit: float | None
    scheduler: str | None


class MapKeywords(TypedDict, total=False):
    map_id: str | None
    layer: str | None
    crs: str | None
    adjacency: Literal["border", "corner"]
    coordinates: Literal["xy", "latlon", "lonlat"] | None
    neighbours: Any
    states: Iterable[str]
    prefectures: Iterable[str]
    links: Iterable[tuple[Any, Any]]


class _MethodKeywords(ResourceKeywords, MapKeywords, total=False):
    method: Method
    replicates: int
    seed: int


class TailKeywords(_MethodKeywords, total=False):
    windows: Windows | None


class _SharedKeywords(_MethodKeywords, total=False):
    sheet: str | int | None
    encoding: str | None
    id: Column | None
    where: Conditions
    sum_rows: bool
    match: Conditions
    missing: Literal["omit", "zero"]
    missing_text: str | Iterable[str]
    decimal: Literal[".", ","] | None
    date_order: Literal["dmy", "mdy"] | None
    label: str | None

    ones: object
    above: float | None
    below: float | None
    rise_from: Column | None
    fall_from: Column | None
    p: float | None
    p_column: Column | None

    population_table: TableSource | None
    count_rows: bool
    case_if: Conditions
    across: Literal["regions", "periods"] | None
    cumulative: bool
    weight: Column | None

    null: str
    adjust: str | Iterable[str]
    side: Literal["high", "low", "both"]
    min_cases: int
    variation: Literal["auto", "none"] | float
    dispersion: float | None

    x: Column | None
    y: Column | None
    lon: Column | None
    lat: Column | None

    time: Column | None
    from_: str | int | date | None
    to: str | int | date | None
    period: str | None
    duration: str | int | None
    prospective: bool
    trend: Literal["none", "linear", "each-period"] | float
    replay: int | None

    radius: float | None
    penalty: float | None
    restrict: float | None


class ScanKeywords(_SharedKeywords, total=False):
    binary: Column | None
    cases: Column | None
    population: Column | None
    expected: Column | None
    controls: Column | None
    value: Column | None
    windows: Windows | None

    hotspots: int
    overlap: bool
    selective: bool
    report_size: Literal["gini"] | float | None
    edge_draws: int | None


class BatchKeywords(_SharedKeywords, total=False):
    binary: Column | Iterable[Column] | None
    cases: Column | Iterable[Column] | None
    population: Column | Iterable[Column] | None
    expected: Column | Iterable[Column] | None
    controls: Column | Iterable[Column] | None
    value: Column | Iterable[Column] | None
    windows: Windows | Iterable[Windows] | None

    by: Column | None
    values: object
    changes: Literal["rises", "falls", "both"] | None
    sizes: str | int | Iterable[int] | None
