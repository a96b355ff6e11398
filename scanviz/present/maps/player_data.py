"""A scene's playback as assets/player.js takes it, small enough for years of days by county."""

import base64
import zlib
from typing import Any

import numpy as np
from numpy.typing import NDArray

from scanviz.core.arrays import Floats
from scanviz.core.language import translate
from scanviz.present import palette
from scanviz.present.maps.legend import legend_html
from scanviz.present.maps.scene import Playback, Scene

MOST_FACTORS = 24
# Of a row's mean. A tooltip shows three digits.
TOLERANCE = 1e-7


def player_data(scene: Scene, playback: Playback) -> dict[str, object]:
    """The counts, the expected counts, a legend for each length and view, and the words."""
    language, periods = scene.language, len(playback.ends)
    cases = playback.cases.astype(np.min_scalar_type(min(playback.cases.max(), 2**32 - 1)))
    factors = low_rank_factors(playback.expected)
    return {
        "positions": playback.positions,
        "ends": playback.ends,
        "opening": (playback.opening.start, playback.opening.stop),
        "cases": _packed(cases if playback.cases.max() < 2**32 else playback.cases.astype(float)),
        "expected": [_packed(part.astype(np.float32)) for part in factors or [playback.expected]],
        "lengths": [
            {
                "length": length,
                "text": translate(
                    "All periods"
                    if length == periods
                    else "1 period"
                    if length == 1
                    else "{count} periods",
                    language,
                    count=f"{length:,}",
                ),
                "scales": {
                    view: {
                        "breaks": legend.breaks,
                        "ramp": legend.ramp,
                        "legend": legend_html(scene.with_marks(legend), scene.note),
                    }
                    for view, legend in legends.items()
                },
            }
            for length, legends in playback.legends.items()
        ],
        "noData": palette.NO_DATA,
        "noneExpected": palette.NONE_EXPECTED,
        "words": {
            "play": translate("Start playing", language),
            "pause": translate("Pause", language),
            "period": translate("Period", language),
            "length": translate("Periods shown together", language),
            "span": translate("{first} to {last}", language),
            "cases": translate("Cases", language),
            "expected": translate("Expected", language),
            "ratio": translate("Observed / expected", language),
        },
    }


def low_rank_factors(matrix: Floats) -> tuple[Floats, Floats] | None:
    """A and B with A @ B.T equal to the matrix, by cross approximation; None if the rank is high.

    Expected counts are a sum, over a few strata or censuses, of a region's share times a period's.
    """
    means = matrix.mean(axis=1, keepdims=True)
    rest = np.divide(matrix, means, out=np.zeros(matrix.shape), where=means > 0)
    columns: list[Floats] = []
    rows: list[Floats] = []
    while True:
        row, column = np.unravel_index(np.abs(rest).argmax(), rest.shape)
        if abs(rest[row, column]) <= TOLERANCE:
            return means * np.column_stack(columns), np.column_stack(rows)
        if len(rows) == MOST_FACTORS:
            return None
        columns.append(rest[:, column] / rest[row, column])
        rows.append(rest[row].copy())
        rest -= np.outer(columns[-1], rows[-1])


def _packed(array: NDArray[Any]) -> tuple[str, str]:
    """The name of a JavaScript typed array, and its bytes, deflated."""
    little_endian = array.astype(array.dtype.newbyteorder("<"))
    deflated = zlib.compress(little_endian.tobytes(order="C"), level=4)
    return f"{array.dtype.name.capitalize()}Array", base64.b64encode(deflated).decode()
