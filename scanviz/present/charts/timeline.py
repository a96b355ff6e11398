"""What to draw for a time series, apart from how: the chart and the picture draw the same."""

from dataclasses import dataclass

import numpy as np

from scanviz.core.arrays import Floats
from scanviz.core.language import translate
from scanviz.core.results import ScanResult
from scanviz.observations import CountData, Observations
from scanviz.present import palette
from scanviz.present.maps.scene import HOTSPOT_KINDS
from scanviz.present.maps.colours.views import expected_cases, on_map
from scanviz.present.words.numbers import significance

Runs = tuple[tuple[int, int], ...]

MOST_TICKS = 12
MOST_ROWS = 8
ROW = 0.065


@dataclass(frozen=True)
class Shade:
    """A hotspot, as the first and last period of each of its unbroken stretches."""

    runs: Runs
    unusual: bool
    # What the legend calls it.
    text: str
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
        most = MOST_TICKS if max(map(len, self.names)) > 2 else 2 * MOST_TICKS
        return range(0, len(self.names), -(-len(self.names) // most))

    @property
    def top(self) -> float:
        """The top of the axis, with room above the bars for the hotspots' numbers."""
        expected = 0.0 if self.expected is None else np.nanmax(self.expected)
        lowest = min((shade.height for shade in self.shades), default=1.0)
        return float(max(np.nanmax(self.observed), expected) / (lowest - 0.03))


def timeline(observations: Observations, result: ScanResult | None, language: str) -> Timeline:
    """The bars and the shaded hotspots. Only one unlikely to be chance has its bars marked."""
    periods, data = observations.all_sites, observations.data
    colours = [palette.BAR] * len(periods)
    shades: list[Shade] = []
    for hotspot in result.hotspots if result else ():
        positions = sorted(periods.position[region] for region in hotspot.regions)
        unusual = significance(hotspot) == "unusual"
        for position in positions if unusual else ():
            colours[position] = palette.BAR_MARKED
        stretches = np.split(positions, np.flatnonzero(np.diff(positions) > 1) + 1)
        runs = tuple((int(stretch[0]), int(stretch[-1])) for stretch in stretches)
        taken = {other.row for other in shades if _meet(runs, other.runs, len(periods) // 40)}
        row = min(set(range(len(taken) + 1)) - taken)
        filled = not any(other.filled and _meet(runs, other.runs, 0) for other in shades)
        text = translate(HOTSPOT_KINDS[unusual], language)
        shades.append(Shade(runs, unusual, text, row, filled))
    return Timeline(
        names=periods.names,
        label=observations.label,
        observed=on_map(observations, data.observed),
        expected=on_map(observations, expected_cases(data))
        if isinstance(data, CountData)
        else None,
        colours=tuple(colours),
        shades=tuple(shades),
    )


def _meet(ours: Runs, theirs: Runs, gap: int) -> bool:
    return any(a <= d + gap and c <= b + gap for a, b in ours for c, d in theirs)
