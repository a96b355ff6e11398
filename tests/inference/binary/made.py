"""Observations made from plain lists."""

import numpy as np

from scanviz.core.settings import ScanSettings
from scanviz.inference.analysis import analyse
from scanviz.observations import BinaryData, Observations
from tests.diagrams.plain import RUN


def observed(regions, ones_at, probabilities=None):
    ones = np.isin(np.arange(len(regions)), list(ones_at)).astype(np.int64)
    data = BinaryData(ones, None if probabilities is None else np.array(probabilities, float))
    return Observations.of_sites(regions, regions, data, label="yes")


def scanned(regions, ones_at, windows, probabilities=None, run=RUN, **settings):
    if not isinstance(windows, str):
        windows = tuple(tuple(regions.ids[at] for at in window) for window in windows)
    observations = observed(regions, ones_at, probabilities)
    return analyse(observations, ScanSettings(windows=windows, **settings), run)


def members(regions, hotspot):
    return tuple(regions.position[region] for region in hotspot.regions)
