from dataclasses import replace

from scanviz.core.results import PValue
from scanviz.present import palette
from scanviz.present.charts.scan import null_chart, time_chart
from tests.present.made import counts_on, exact, in_time, made, squares


def test_the_null_chart_marks_the_observed_value_and_counts_a_tie_as_extreme():
    result = made(counts_on(squares()), (("r0",), exact(0.2)), statistic=3).result
    figure = null_chart(result)
    rest, tail = figure.data
    assert (rest.name, rest.x, tail.x) == ("By chance (exact)", (1, 2), (3, 6))
    assert sum(tail.y) == 0.2
    assert figure.layout.shapes[0].x0 == 3
    assert null_chart(replace(result, null_distribution=None)) is None


def test_the_bin_that_holds_the_observed_value_is_marked():
    result = made(counts_on(squares()), (("r0",), exact(0.2)), statistic=3.3).result
    assert null_chart(result).data[1].x == (3, 6)


def test_a_simulated_null_says_so_and_a_far_observed_value_is_in_view():
    p = PValue(0.001, "monte-carlo", 0.001, True)
    figure = null_chart(made(counts_on(squares()), (("r0",), p), statistic=143.7).result)
    assert [bars.name for bars in figure.data] == ["By chance (simulated)"]
    assert figure.layout.xaxis.range[1] > 143.7


def test_periods_are_shaded_and_a_blank_is_a_gap():
    scan = made(counts_on(squares()), (("r0", "r1"), exact(0.01)), (("r2", "r4"), exact(0.8)))
    figure = time_chart(in_time(scan).observations, scan.result, highlight=1)
    bars, expected = figure.data
    assert bars.y == (9, 8, 1, 0, 2, None)
    assert expected.y == (4, 4, 4, 4, 4, None)
    assert bars.marker.color == (palette.BAR_MARKED,) * 2 + (palette.BAR,) * 4
    shades = [shape for shape in figure.layout.shapes if shape.type == "rect"]
    assert [(shade.x0, shade.x1) for shade in shades] == [(-0.5, 1.5), (1.5, 2.5), (3.5, 4.5)]
    assert [shade.line.color == palette.HIGHLIGHT_ON_CHART for shade in shades] == [
        False,
        True,
        True,
    ]
    assert [number.text for number in figure.layout.annotations] == ["<b>1</b>", "<b>2</b>"]


def test_the_numbers_of_overlapping_periods_do_not_cover_each_other():
    scan = made(counts_on(squares()), (("r0", "r1", "r2"), exact(0.01)), (("r1",), exact(0.02)))
    figure = time_chart(in_time(scan).observations, scan.result)
    first, second = figure.layout.annotations
    assert first.x == second.x
    assert first.y > second.y
    assert [shape.type for shape in figure.layout.shapes] == ["rect", "line", "line"]
