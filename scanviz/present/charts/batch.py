"""The histogram of a batch's p-values."""

import numpy as np
import plotly.graph_objects as go

from scanviz.core.language import translate
from scanviz.present import palette
from scanviz.present.charts.scan import blank_chart
from scanviz.studies.batch.results import BatchResult

BINS = 10


def p_value_counts(result: BatchResult) -> list[int]:
    """How many p-values lie in each tenth. The last includes 1."""
    values = np.array([row.p_value for row in result.rows if row.p_value is not None])
    # A simulated 0.3 is held as a little less, and still belongs to the bin that starts there.
    bins = np.minimum(np.floor(values * BINS + 1e-9), BINS - 1).astype(int)
    return np.bincount(bins, minlength=BINS).tolist()


def p_value_histogram(result: BatchResult, language: str = "en") -> go.Figure:
    """Ten bars, as in Ishihata and Maehara's Table 3, with the level of an even spread."""
    counts = p_value_counts(result)
    figure = blank_chart(translate("p-value", language), translate("Scans", language), height=300)
    figure.add_bar(
        x=[(index + 0.5) / BINS for index in range(BINS)],
        y=counts,
        text=counts,
        textposition="outside",
        cliponaxis=False,
        width=0.92 / BINS,
        marker_color=palette.BAR,
        hoverinfo="skip",
        showlegend=False,
    )
    figure.add_scatter(
        x=[0, 1],
        y=[sum(counts) / BINS] * 2,
        mode="lines",
        name=translate("An even spread", language),
        line={"color": palette.GUIDE, "dash": "dash"},
        hoverinfo="skip",
        showlegend=True,
    )
    return figure.update_xaxes(range=[0, 1], dtick=1 / BINS)
