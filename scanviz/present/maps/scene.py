"""What to draw on a map, apart from how: the live map and the picture draw the same scene."""

from dataclasses import dataclass
from typing import Literal

from scanviz.maps.region_map import RegionMap

# What a legend calls a hotspot, by whether it is unlikely to be chance.
HOTSPOT_KINDS = {True: "Hotspot, p < 0.05", False: "Candidate, could be chance"}


@dataclass(frozen=True)
class Stroke:
    """A line's look. The width is in pixels."""

    colour: str
    width: float
    dashed: bool = False
    # A white line under it keeps it visible on any fill and any page.
    cased: bool = True


@dataclass(frozen=True)
class Key:
    """One entry of a legend."""

    shape: Literal["fill", "line", "ring"]
    text: str
    colour: str
    dashed: bool = False


@dataclass(frozen=True, kw_only=True)
class Legend:
    """A ramp of colours with the values between them, single keys, or both."""

    title: str = ""
    ramp: tuple[str, ...] = ()
    ticks: tuple[str, ...] = ()
    keys: tuple[Key, ...] = ()


@dataclass(frozen=True)
class Outline:
    """A line round some regions, with a badge unless `number` is None."""

    positions: tuple[int, ...]
    stroke: Stroke
    number: int | None = None


@dataclass(frozen=True)
class Lines:
    """Straight lines between pairs of regions."""

    name: str
    pairs: tuple[tuple[int, int], ...]
    stroke: Stroke


@dataclass(frozen=True, kw_only=True)
class Scene:
    """Positions index `map`, and per-region tuples follow its order. All text is plain."""

    map: RegionMap
    names: tuple[str, ...]
    fills: tuple[str, ...]
    legend: Legend
    # Lines of the tooltip: a title, and each region's text, or "" to leave the line out.
    facts: tuple[tuple[str, tuple[str, ...]], ...] = ()
    # Short text drawn on each region; empty for none.
    labels: tuple[str, ...] = ()
    # Both in drawing order: the last is on top.
    lines: tuple[Lines, ...] = ()
    outlines: tuple[Outline, ...] = ()
    islands: tuple[int, ...] = ()
    note: str = ""
    language: str = "en"
