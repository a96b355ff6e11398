"""The hotspots as a table to read. The CSV export has the same figures in full precision."""

from typing import TYPE_CHECKING, Any

from scanviz.core.language import translate
from scanviz.core.results import ScanResult
from scanviz.observations import Observations
from scanviz.present.words.names import hotspot_names
from scanviz.present.words.numbers import format_number, p_kind, p_number

if TYPE_CHECKING:
    import pandas as pd


def hotspot_columns(
    observations: Observations, result: ScanResult, language: str = "en"
) -> dict[str, list[Any]]:
    """The table by column. Hotspots are numbered from 1, as on the map."""
    spots = result.hotspots
    columns: dict[str, list[Any]] = {
        "#": list(range(1, len(spots) + 1)),
        "Members": [hotspot_names(observations, spot, language, most=None) for spot in spots],
        "Size": [len(spot.regions) for spot in spots],
        "Observed": [spot.observed for spot in spots],
        "Expected": [format_number(spot.expected) for spot in spots],
        "Observed / expected": [format_number(spot.ratio) for spot in spots],
        "Relative risk": [format_number(spot.relative_risk) for spot in spots],
        "Statistic": [format_number(spot.statistic, digits=4) for spot in spots],
        "p-value": [p_number(spot) for spot in spots],
        "The p-value is": [p_kind(spot, language) for spot in spots],
    }
    if result.model == "bernoulli":
        # The statistic is the observed count, and a risk means little with one value a region.
        del columns["Statistic"], columns["Relative risk"]
    return {translate(title, language): values for title, values in columns.items()}


def hotspot_table(
    observations: Observations, result: ScanResult, language: str = "en"
) -> "pd.DataFrame":
    """One row a hotspot, best first."""
    import pandas as pd

    return pd.DataFrame(hotspot_columns(observations, result, language))
