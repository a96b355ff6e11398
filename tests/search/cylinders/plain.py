"""The space-time scan by brute force: every window with every run of periods."""

import numpy as np


def xlogy(count, expected):
    with np.errstate(all="ignore"):
        return np.where(count > 1e-9, count * np.log(count / expected), 0.0)


def statistic(cases, expected, total, people=0.0):
    """Kulldorff's log likelihood ratio, for either side."""
    value = xlogy(cases, expected) + xlogy(total - cases, total - expected)
    if people:
        inside, outside = people * expected, people * (total - expected)
        value += xlogy(inside - cases, inside - expected)
        value += xlogy(outside - (total - cases), outside - (total - expected))
    return value


def runs_of(runs):
    spans = [
        (start, stop)
        for stop in range(runs.first + 1, runs.stop + 1)
        for start in range(stop - 1, runs.first - 1, -1)
        if runs.shortest <= stop - start <= runs.longest
        and (stop == runs.stop or not runs.prospective)
    ]
    return [*spans, (runs.first, runs.stop)] if runs.whole else spans


def scores(criterion, windows, spans, cases):
    """The statistic as (windows, runs, replicates), where `cases` is (regions, periods, those)."""
    regions, periods = criterion.expected.shape
    inside = np.array(
        [[region in window for region in range(regions)] for window in windows], float
    )
    during = np.array(
        [[start <= at < stop for at in range(periods)] for start, stop in spans], float
    )
    counts = during @ np.einsum("wr,rtl->wtl", inside, cases.astype(float))
    expected = (inside @ criterion.expected @ during.T)[:, :, None]
    total = criterion.total
    if criterion.period_totals is not None:
        total = (during @ criterion.period_totals)[:, None]
    wanted = np.zeros(counts.shape, bool)
    if 1 in criterion.signs:
        wanted |= (counts > expected * (1 + 1e-10)) & (counts >= criterion.min_cases)
    if -1 in criterion.signs:
        wanted |= counts < expected * (1 - 1e-10)
    return np.where(wanted, statistic(counts, expected, total, criterion.people), 0.0)


def windows_of(tree):
    path, windows = [], []
    for region, depth, is_window in zip(tree.region, tree.depth, tree.is_window, strict=True):
        path[depth:] = [int(region)]
        if is_window:
            windows.append(tuple(sorted(path)))
    return windows
