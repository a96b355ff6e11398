"""The hotspots as a table to read. The CSV export has the same figures in full precision."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from scanviz.core.language import translate
from scanviz.core.results import Hotspot, ScanResult
from scanviz.observations import BinaryData, MeasuredData, Observations
from scanviz.present.words.names import hotspot_names, hotspot_period
from scanviz.present.words.numbers import as_p_value, format_column, p_kind, p_number
from scanviz.present.words.support import recurrence_text
from scanviz.present.words.verdicts import verdict

if TYPE_CHECKING:
    import pandas as pd

Columns = dict[str, list[Any]]

TEXT_TITLES = ("As of", "Members", "Period", "Side", "Verdict", "The p-value is")
CELL_LETTERS = 56
SIDES = {"high": "High", "low": "Low"}


def text_titles(language: str = "en") -> set[str]:
    """The columns that hold words, and are aligned left. The rest hold numbers."""
    return {translate(title, language) for title in TEXT_TITLES}


def hotspot_columns(
    observations: Observations, result: ScanResult, language: str = "en", *, parts: bool = False
) -> Columns:
    """The hotspots by column, numbered as on the map; or the strongest parts of the first."""
    spots = result.parts if parts else result.hotspots
    numbers = range(1, len(spots) + 1)
    columns: Columns = {
        "#": [f"1.{number}" if parts else number for number in numbers],
        **_figures(observations, spots, language),
        "Verdict": [verdict(result, spot).title(language) for spot in spots],
        "The p-value is": [p_kind(spot, language, short=True) for spot in spots],
    }
    return {translate(title, language): values for title, values in columns.items()}


def hotspot_table(
    observations: Observations, result: ScanResult, language: str = "en", *, parts: bool = False
) -> "pd.DataFrame":
    """One row a hotspot, best first."""
    import pandas as pd

    return pd.DataFrame(hotspot_columns(observations, result, language, parts=parts))


def replay_columns(observations: Observations, result: ScanResult, language: str = "en") -> Columns:
    """What each period of a replay would have shown. Periods with no excess have no row."""
    rows = [(row.period, row.hotspot) for row in result.replay or () if row.hotspot]
    columns = {"As of": [period for period, _ in rows]}
    columns |= _figures(observations, [spot for _, spot in rows], language)
    return {translate(title, language): values for title, values in columns.items()}


def _members(observations: Observations, spot: Hotspot, language: str) -> str:
    """As many names as fit a cell."""
    texts = [hotspot_names(observations, spot, language, most) for most in range(6, 0, -1)]
    return next((text for text in texts if len(text) <= CELL_LETTERS), texts[-1])


def _figures(observations: Observations, spots: Sequence[Hotspot], language: str) -> Columns:
    def numbers(*fields: str) -> list[list[str]]:
        """Columns that are read against each other share their decimals."""
        texts = format_column([getattr(spot, name) for name in fields for spot in spots])
        return [texts[at * len(spots) : (at + 1) * len(spots)] for at in range(len(fields))]

    columns: Columns = {"Members": [_members(observations, spot, language) for spot in spots]}
    if observations.is_space_time:
        columns["Period"] = [hotspot_period(observations, spot, language) for spot in spots]
    if any(spot.side == "low" for spot in spots):
        columns["Side"] = [translate(SIDES[spot.side], language) for spot in spots]
    columns["Size"] = [f"{len(spot.regions):,}" for spot in spots]
    if isinstance(observations.cells, MeasuredData):
        means = numbers("mean_inside", "mean_outside")
        columns |= dict(zip(("Mean inside", "Mean outside"), means, strict=True))
    else:
        columns["Observed"], columns["Expected"] = numbers("observed") + numbers("expected")
        (columns["Observed / expected"],) = numbers("ratio")
    # For yes/no data the statistic is the observed count, and a risk means little.
    if not isinstance(observations.cells, BinaryData):
        if any(spot.relative_risk is not None for spot in spots):
            (columns["Relative risk"],) = numbers("relative_risk")
        columns["Statistic"] = [f"{spot.statistic:,.2f}" for spot in spots]
    columns["p-value"] = [p_number(spot) for spot in spots]
    if any(spot.recurrence is not None for spot in spots):
        columns["Recurrence"] = [
            ("> " if as_p_value(spot).upper_bound else "")
            + recurrence_text(observations.periods, spot, language)
            for spot in spots
        ]
    return columns
