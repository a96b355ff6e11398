"""Colours for counts in space and time, and the data with which a browser moves them along."""

from dataclasses import replace

import numpy as np

from scanviz.core.arrays import Floats, Ints
from scanviz.core.language import translate
from scanviz.core.results import ScanResult
from scanviz.core.settings import ScanSettings
from scanviz.observations import Observations
from scanviz.present import palette
from scanviz.present.figures import cells_in_time, leading_span
from scanviz.present.maps.colours.scales import count_classes, diverging
from scanviz.present.maps.colours.views import on_map, views
from scanviz.present.maps.scene import Colouring, Key, Playback
from scanviz.present.words.names import hotspot_span, label_of, period_ends, span_text

# The slider can show as many periods together as each of this many hotspots lasts.
MOST_LENGTHS = 5


def colour_in_time(
    observations: Observations,
    result: ScanResult | None,
    settings: ScanSettings,
    highlight: int | None,
    language: str,
) -> tuple[list[Colouring], Playback]:
    """Each view's colours over the hotspot's own periods, and how to show any others."""
    periods, label = observations.periods, label_of(observations, language)
    cases, expected = cells_in_time(observations, settings)
    opening = leading_span(observations, result, highlight)
    names = views(observations, result, language)
    key = Key("fill", translate("None expected", language), palette.NONE_EXPECTED)
    blanks = () if expected.all() else (key,)

    def colourings(length: int) -> list[Colouring]:
        start = max(0, opening.stop - length)
        seen, due = (
            on_map(observations, cells[:, start : start + length].sum(axis=1))
            for cells in (cases, expected)
        )
        # One scale serves the whole run, so that a colour keeps its meaning as time passes.
        scales = {
            "ratio": _ratios(seen, due, f"{names['ratio']} · {label}", blanks),
            "cases": count_classes(seen, *_extremes(cases, length), f"{names['cases']} · {label}"),
        }
        return [replace(scales[view], view=view, name=name) for view, name in names.items()]

    listed = result.hotspots[:MOST_LENGTHS] if result else ()
    lengths = {1, len(opening), len(periods), *(len(hotspot_span(periods, h)) for h in listed)}
    by_length = {length: colourings(length) for length in sorted(lengths)}
    playback = Playback(
        positions=tuple(observations.map.position[region] for region in observations.regions.ids),
        cases=cases,
        expected=expected,
        ends=tuple(period_ends(periods)),
        opening=opening,
        opening_text=span_text(periods, opening, language),
        legends={length: {c.view: c.legend for c in made} for length, made in by_length.items()},
    )
    return by_length[len(opening)], playback


def _ratios(cases: Floats, expected: Floats, title: str, keys: tuple[Key, ...]) -> Colouring:
    with np.errstate(invalid="ignore"):
        colouring = diverging(cases / expected, title)
    # A region where the model expects nothing has data, and so must not be grey.
    fills = np.where(expected == 0, palette.NONE_EXPECTED, colouring.fills)
    return Colouring(tuple(fills.tolist()), replace(colouring.legend, keys=keys))


def _extremes(cases: Ints, length: int) -> tuple[int, int]:
    """The fewest and the most cases that any region has in any run of this many periods."""
    running = np.cumsum(cases, axis=1)
    runs = running[:, length - 1 :].copy()
    runs[:, 1:] -= running[:, :-length]
    return int(runs.min()), int(runs.max())
