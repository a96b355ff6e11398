"""Checked values, one a region: what every scan starts from."""

from dataclasses import dataclass
from typing import Literal

from scanviz.core.arrays import Floats, Ints
from scanviz.maps.region_map import RegionMap

Baseline = Literal["population", "expected", "equal", "controls"]


@dataclass(frozen=True, eq=False)
class BinaryData:
    """A 0 or 1 for each region, with some of both."""

    ones: Ints
    # Each region's own null probability, when a column gives one.
    probabilities: Floats | None = None


@dataclass(frozen=True, eq=False)
class CountData:
    """Whole case counts with a total above 0. No case lies where the baseline is 0."""

    cases: Ints
    # Population, expected counts, all ones, or for "controls" the cases plus the controls.
    baseline: Floats
    baseline_kind: Baseline


@dataclass(frozen=True, eq=False, kw_only=True)
class Observations:
    """`data` lines up with `regions`, the part of `map` that has values."""

    map: RegionMap
    regions: RegionMap
    data: BinaryData | CountData
    # What is counted, in the user's words: "winner2016 = D", "tetanus".
    label: str
    warnings: tuple[str, ...] = ()
