import numpy as np
import pandas as pd
import pytest
from scipy.stats import gamma, nbinom, poisson

from scanviz.core.options import DataOptions
from scanviz.present.charts.regions import adjustment_chart, funnel_chart
from scanviz.present.maps.scenes import views
from scanviz.present.notebook import regions_frame
from tests.present.made import counts_on, exact, made, second, squares, table_on_squares

PAIR = ("r0", "r1")


def test_the_funnel_marks_the_hotspot_and_has_both_sets_of_limits():
    request = counts_on(squares(), cases=(900, 800, 100, 200, 200, 200))
    scan = made(request, (PAIR, exact(0.01)), variation=second(PAIR, 0.02, cv=0.5))
    others, marked, chance, varied = funnel_chart(*scan[1:]).data
    assert (marked.x, marked.y, len(others.x)) == ((400, 400), (2.25, 2), 4)
    mean = chance.x[0]
    for line, counts in ((chance, poisson(mean)), (varied, nbinom(4, 4 / (4 + mean)))):
        limits = mean * np.array([line.y[0], line.y[line.x.index(None) + 1]])
        assert limits == pytest.approx(counts.ppf([0.025, 0.975]), abs=1)


def test_ordinary_variation_is_centred_on_the_regions_and_not_on_one_city():
    # Five towns have a rate of 2 in 10, and a city brings the map's down to nearly 1 in 10.
    frame = pd.DataFrame({"id": squares().ids, "n": [10**6, *[2000] * 5]})
    options = DataOptions(id="id", cases="n", population="people")
    request = table_on_squares(frame.assign(people=[10**7, *[10**4] * 5]), options)
    scan = made(request, (PAIR, exact(0.01)), variation=second(PAIR, 0.5, cv=0.2))
    line = funnel_chart(*scan[1:]).data[-1]
    centre = (1 + 5 * 2) / 6 / 1.005
    assert line.y[-1] == pytest.approx(centre * gamma.ppf(0.975, 25) / 25, rel=0.01)


def test_crude_stands_beside_adjusted():
    # The old have ten times the rate in every region, and r0 has most of them.
    people = np.array([[100, 900], *[[900, 100]] * 5])
    frame = pd.DataFrame({"id": np.repeat(squares().ids, 2), "age": ["young", "old"] * 6})
    frame = frame.assign(people=people.ravel(), flu=(people // [100, 10]).ravel())
    options = DataOptions(id="id", cases="flu", population="people", adjust=("age",))
    scan = made(table_on_squares(frame, options))
    crude = np.array([91, 19, 19, 19, 19, 19]) / 31
    points = adjustment_chart(scan.observations).data[1]
    assert points.x == pytest.approx(crude)
    assert points.y == pytest.approx([1] * 6)
    assert regions_frame(*scan)["crude_ratio"].tolist() == pytest.approx(crude)
    assert list(views(*scan[1:]))[:2] == ["ratio", "crude"]
    assert adjustment_chart(counts_on(squares()).observations()) is None
