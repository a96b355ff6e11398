"""What to draw on a map, apart from how: the live map and the picture draw the same scene."""

from dataclasses import dataclass, replace
from typing import Literal

from scanviz.core.arrays import Floats, Ints
from scanviz.maps.region_map import RegionMap

# Lines of the tooltip: a title, and each region's text, or "" to leave the line out.
Facts = tuple[tuple[str, tuple[str, ...]], ...]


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
    breaks: tuple[float, ...] = ()
    ticks: tuple[str, ...] = ()
    keys: tuple[Key, ...] = ()


@dataclass(frozen=True)
class Colouring:
    """Each region's fill, and the legend that explains them."""

    fills: tuple[str, ...]
    legend: Legend
    # The view's key, and the name on its button.
    view: str = ""
    name: str = ""


@dataclass(frozen=True)
class Outline:
    """A line round some regions, with a badge unless `number` is None."""

    positions: tuple[int, ...]
    stroke: Stroke
    number: int | str | None = None
    # The periods for which it is drawn; None for always.
    span: range | None = None
    # Its circle or ellipse, as points of the map's plan.
    curve: tuple[tuple[int, int], ...] = ()


@dataclass(frozen=True)
class Lines:
    """Straight lines between pairs of regions."""

    name: str
    pairs: tuple[tuple[int, int], ...]
    stroke: Stroke
    span: range | None = None


@dataclass(frozen=True, eq=False, kw_only=True)
class Playback:
    """Counts by region and period, from which the live map colours any run of periods."""

    # Of the rows' regions, on the map.
    positions: tuple[int, ...]
    cases: Ints
    expected: Floats
    # What the start and the end of each period are called.
    ends: tuple[tuple[str, str], ...]
    # The run that the scene's own fills show.
    opening: range
    opening_text: str
    # By the number of periods shown together, then by view.
    legends: dict[int, dict[str, Legend]]


@dataclass(frozen=True, kw_only=True)
class Scene:
    """Positions index `map`, and per-region tuples follow its order. All text is plain."""

    map: RegionMap
    names: tuple[str, ...]
    # The live map offers a choice of these, if there are several.
    colourings: tuple[Colouring, ...]
    shown: int = 0
    # The legend's entries for all that is drawn over the colours.
    keys: tuple[Key, ...] = ()
    facts: Facts = ()
    # Short text drawn on each region; empty for none.
    labels: tuple[str, ...] = ()
    # Both in drawing order: the last is on top.
    lines: tuple[Lines, ...] = ()
    outlines: tuple[Outline, ...] = ()
    islands: tuple[int, ...] = ()
    playback: Playback | None = None
    note: str = ""
    language: str = "en"

    @property
    def fills(self) -> tuple[str, ...]:
        return self.colourings[self.shown].fills

    @property
    def legend(self) -> Legend:
        return self.with_marks(self.colourings[self.shown].legend)

    def with_marks(self, legend: Legend) -> Legend:
        """A legend of colours, with the entries for what is drawn over them."""
        return replace(legend, keys=(*legend.keys, *self.keys))

    def still(self) -> "Scene":
        """The moment on which the scene opens, with its period named in the legend."""
        if self.playback is None:
            return self
        now, colouring = set(self.playback.opening), self.colourings[self.shown]
        title = f"{self.playback.opening_text} · {colouring.legend.title}"
        return replace(
            self,
            colourings=(replace(colouring, legend=replace(colouring.legend, title=title)),),
            shown=0,
            lines=tuple(one for one in self.lines if now.intersection(one.span or now)),
            outlines=tuple(one for one in self.outlines if now.intersection(one.span or now)),
            playback=None,
        )
