"""Person-time from censuses: a population that is linear between them, and flat outside them."""

import numpy as np

from scanviz.core.arrays import Floats


def person_time(censuses: Floats, people: Floats, edges: Floats, *, held: bool = False) -> Floats:
    """The integral of each population from each of `edges` to the next.

    `censuses` and `edges` are rising times, such as days. The last axis of `people` runs over the
    censuses, with NaN where one was not taken; that of the result runs over the intervals.
    A census that is `held` is of one whole day, and stands until that day ends.
    """
    if held:
        censuses = np.column_stack([censuses, np.nextafter(censuses + 1, -np.inf)]).ravel()
        people = np.repeat(people, 2, axis=-1)
    series = np.array(people, dtype=np.float64).reshape(-1, len(censuses))
    known = ~np.isnan(series)
    for row in np.flatnonzero(known.any(axis=1) & ~known.all(axis=1)):
        series[row] = np.interp(censuses, censuses[known[row]], series[row, known[row]])
    # The population is linear between knots, so the trapezium rule is exact.
    knots = np.union1d(edges, np.clip(censuses, edges[0], edges[-1]))
    place = np.interp(knots, censuses, np.arange(len(censuses)))
    before = place.astype(np.intp)
    after, share = np.minimum(before + 1, len(censuses) - 1), place - before
    heights = series[:, before] * (1 - share) + series[:, after] * share
    areas = (heights[:, :-1] + heights[:, 1:]) * (np.diff(knots) / 2)
    totals = np.add.reduceat(areas, np.searchsorted(knots, edges[:-1]), axis=1)
    return totals.reshape(*np.shape(people)[:-1], -1)
