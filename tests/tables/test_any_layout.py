"""Every layout of one truth gives the same cells."""

from datetime import date, timedelta

import numpy as np
import pandas as pd
import pytest

from scanviz.maps.builtin import built_in_map
from tests.tables.tools import observed

STATES = built_in_map("us-states")
AGES = ("0-64", "65+")
SPELLINGS = ("%Y-%m-%d", "%m/%d/%Y", "%d.%m.%Y", "%Y/%m/%d", "%d %b %Y", "%Y%m%d")


class Truth:
    """Cases by region, day and age, and people by region and age, on a part of the map."""

    def __init__(self, seed):
        self.rng = rng = np.random.default_rng(seed)
        self.map = STATES.subset(rng.choice(48, rng.integers(4, 8), replace=False).tolist())
        start = date(2020, 1, 1) + timedelta(int(rng.integers(700)))
        self.days = [start + timedelta(day) for day in range(rng.integers(22, 40))]
        self.cases = rng.poisson(0.3, (len(self.map), len(self.days), 2))
        # A region and a day with no case, which some layouts cannot show.
        self.cases[0] = self.cases[:, 5] = 0
        self.cases[1, [0, -1], 0] = 1
        self.people = rng.integers(1_000, 9_000, (len(self.map), 2))
        spelling = rng.choice(SPELLINGS)
        names = self.map.names if seed % 2 else self.map.ids
        index = pd.MultiIndex.from_product(
            [names, [day.strftime(spelling) for day in self.days], AGES],
            names=["state", "date", "age"],
        )
        people = np.broadcast_to(self.people[:, None], self.cases.shape)
        columns = {"n": self.cases, "total": self.cases.cumsum(1), "people": people}
        self.long = pd.DataFrame({k: v.ravel() for k, v in columns.items()}, index).reset_index()

    def layouts(self):
        long, keys = self.long, ["state", "date", "age"]
        census = {"population_table": long[["state", "age", "people"]].drop_duplicates()}
        dated = {"time": "date"}
        events = long.loc[long.index.repeat(long.n), keys]

        def wide(across, values):
            rest = [key for key in keys if key != across]
            return long.pivot(index=rest, columns=across, values=values).reset_index()

        yield long[[*keys, "n", "people"]], {"cases": "n", **dated}
        yield long[[*keys, "n"]], {"cases": "n", **dated, **census}
        yield long[long.n > 0][[*keys, "n"]], {"cases": "n", **dated, **census}
        yield long[[*keys, "total", "people"]], {"cases": "total", "cumulative": True, **dated}
        yield events.assign(No=range(1, len(events) + 1)), {"count_rows": True, **dated, **census}
        yield wide("state", "n"), {"across": "regions", **dated, **census}
        yield wide("date", "n"), {"across": "periods", **dated, **census}
        yield wide("date", "total"), {"across": "periods", "cumulative": True, **dated, **census}

    def read(self, **options):
        for frame, layout in self.layouts():
            text = frame.sample(frac=1, random_state=self.rng).to_csv(index=False)
            yield observed(text, self.map, population="people", **layout, **options)


@pytest.mark.parametrize("seed", range(8))
def test_all_layouts_give_the_true_cells(seed):
    truth = Truth(seed)
    skip = int(truth.rng.integers(1, 7))
    first, last = truth.days[skip].isoformat(), truth.days[-2].isoformat()
    study = [
        {"from_": first, "to": last},
        {"where": (("date>=", first), ("date<", truth.days[-1].isoformat()))},
    ][seed // 4]
    if seed // 4 and truth.long.date[0].isdigit():
        study = {"from_": first, "to": last}
    cases = truth.cases[:, skip:-1]
    days = cases.shape[1]
    period, starts = [
        (None, range(days)),
        ("week", [0, *range(days % 7 + 7, days, 7)]),
        ("all", [0]),
        ("3d", [0, *range(days % 3 + 3, days, 3)]),
    ][seed % 4]
    wanted = np.add.reduceat(cases, starts, axis=1)
    exposure = truth.people[:, None] * np.diff([*starts, days])[:, None]
    adjusted = {"adjust": ("age",)}
    if seed % 3 == 0:
        adjusted = {"sum_rows": True}
        wanted, exposure = (array.sum(2, keepdims=True) for array in (wanted, exposure))
    for observations in truth.read(period=period, **study, **adjusted):
        cells = observations.cells
        assert observations.regions.ids == truth.map.ids
        np.testing.assert_array_equal(cells.cases, wanted)
        np.testing.assert_allclose(cells.baseline / cells.baseline.sum(), exposure / exposure.sum())
        if period != "all":
            assert observations.periods.span(0, len(starts) - 1) == (first, last)
