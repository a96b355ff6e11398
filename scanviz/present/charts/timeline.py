"""What to draw for a time series, apart from how: the chart and the picture draw the same."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from scanviz.core.arrays import Floats
from scanviz.core.results import ScanResult
from scanviz.observations import CountData, Observations
from scanviz.present import palette
from scanviz.present.figures import expected_cases
from scanviz.present.looks import Look, look_of
from scanviz.present.maps.colours.views import on_map
from scanviz.present.words.names import label_of

Runs = tuple[tuple[int, int], ...]

MOST_TICKS = 12
MOST_ROWS = 8
ROW = 0.065


@dataclass(frozen=True)
class Shade:
    """A hotspot, as the first and last period of each of its unbroken stretches."""

    runs: Runs
    look: Look
    number: int
    # Its number and bracket go on the first row, from the top, that is free above all of it.
    row: int
    # Shades upon shades would turn to mud, so one that overlaps a better one has only its bracket.
    filled: bool

    @property
    def middle(self) -> float:
        """Where its number goes."""
        return sum(self.runs[0]) / 2

    @property
    def height(self) -> float:
        """Where its bracket goes, as a share of the axis."""
        return 1 - ROW * (self.row % MOST_ROWS + 1)


@dataclass(frozen=True, eq=False, kw_only=True)
class Timeline:
    """One entry a period. NaN is a period with no value, which is a gap and never a zero."""

    names: tuple[str, ...]
    label: str
    observed: Floats
    expected: Floats | None
    colours: tuple[str, ...]
    # In the order of the table of hotspots.
    shades: tuple[Shade, ...]

    @property
    def ticks(self) -> range:
        """The periods that there is room to name."""
        return ticks_of(self.names)

    @property
    def top(self) -> float:
        """The top of the axis, with room above the bars for the hotspots' numbers."""
        expected = 0.0 if self.expected is None else np.nanmax(self.expected)
        lowest = min((shade.height for shade in self.shades), default=1.0)
        highest = max(float(np.nanmax(self.observed)), float(expected), 0.0)
        return self.bottom + (highest - self.bottom) / (lowest - 0.03)

    @property
    def is_whole(self) -> bool:
        return not np.any(self.observed % 1 > 0)

    @property
    def bottom(self) -> float:
        """Measurements may be negative."""
        return min(0.0, float(np.nanmin(self.observed)))


def timeline(observations: Observations, result: ScanResult | None, language: str) -> Timeline:
    """The bars and the shaded hotspots. Only one that stands out has its bars marked."""
    periods, data = observations.all_sites, observations.data
    colours = [palette.BAR] * len(periods)
    shades: list[Shade] = []
    for number, hotspot in enumerate(result.hotspots if result else (), start=1):
        assert result is not None
        positions = sorted(periods.position[region] for region in hotspot.regions)
        look = look_of(result, hotspot, language)
        for position in positions if look.stands_out else ():
            colours[position] = look.on_chart
        stretches = np.split(positions, np.flatnonzero(np.diff(positions) > 1) + 1)
        runs = tuple((int(stretch[0]), int(stretch[-1])) for stretch in stretches)
        taken = {other.row for other in shades if _meet(runs, other.runs, len(periods) // 40)}
        row = min(set(range(len(taken) + 1)) - taken)
        filled = not any(other.filled and _meet(runs, other.runs, 0) for other in shades)
        shades.append(Shade(runs, look, number, row, filled))
    return Timeline(
        names=periods.names,
        label=label_of(observations, language),
        observed=on_map(observations, data.observed),
        expected=on_map(observations, expected_cases(data))
        if isinstance(data, CountData)
        else None,
        colours=tuple(colours),
        shades=tuple(shades),
    )


def ticks_of(names: Sequence[str]) -> range:
    """Evenly spaced positions, as many as there is room to name."""
    longest = max(map(len, names))
    most = 2 * MOST_TICKS if longest <= 2 else MOST_TICKS if longest < 10 else MOST_TICKS // 2
    return (
        range(0, len(names), -(-len(names) // most))
        if len(names) > MOST_TICKS
        else range(len(names))
    )


def _meet(ours: Runs, theirs: Runs, gap: int) -> bool:
    return any(a <= d + gap and c <= b + gap for a, b in ours for c, d in theirs)
