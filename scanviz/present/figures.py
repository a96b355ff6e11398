"""Observed and expected counts, as the maps, charts and exports all need them."""

import numpy as np

from scanviz.core.arrays import Floats, Ints
from scanviz.core.results import ScanResult
from scanviz.core.settings import ScanSettings
from scanviz.observations import CountData, Observations
from scanviz.present.words.names import hotspot_span


def expected_cases(data: CountData) -> Floats:
    """The total, shared out in proportion to the baseline."""
    return data.baseline * (float(data.cases.sum()) / float(data.baseline.sum()))


def crude_expected(observations: Observations) -> Floats | None:
    """Each region's expected cases with the strata ignored. None unless a map was adjusted."""
    cells = observations.cells
    if not isinstance(cells, CountData) or cells.cases.shape[1] > 1 or cells.cases.shape[2] == 1:
        return None
    return np.asarray(expected_cases(cells).sum(axis=(1, 2)))


def cells_in_time(observations: Observations, settings: ScanSettings) -> tuple[Ints, Floats]:
    """The cases and the null's expected cases, by scanned region and period."""
    from scanviz.models.space_time.expected import expected_cells, observed_cells

    return observed_cells(observations), expected_cells(observations, settings.trend)


def leading_span(
    observations: Observations, result: ScanResult | None, highlight: int | None = None
) -> range:
    """The periods to show first: the chosen or the first hotspot's, or else the last one."""
    periods = observations.periods
    if result is None or not result.hotspots:
        return range(len(periods) - 1, len(periods))
    return hotspot_span(periods, result.hotspots[highlight or 0])
