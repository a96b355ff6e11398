"""The Scan page on the examples. The p-values are those of independent programs."""

import json

import pytest

from scanviz.studies.examples import DEFAULT_EXAMPLE, EXAMPLES
from tests.dashboard.visitor import Visitor

ELECTION = "us-election-2016"
INDEPENDENT = "p-value, independent regions"
ELECTION_P = {5: 0.879061884212, 10: 0.382248821256}


def test_it_opens_on_a_clear_hotspot_with_few_controls():
    visitor = Visitor()
    assert visitor.request.example == DEFAULT_EXAMPLE
    assert visitor.headline.startswith("A hotspot stands out")
    assert visitor.result.method == "exact"
    assert 5 <= len(visitor.controls) <= 8, visitor.controls


def test_yes_or_no_has_both_p_values_and_the_growth_of_its_diagrams():
    visitor = Visitor(example=ELECTION)
    assert visitor.result.p_value == pytest.approx(ELECTION_P[10], rel=1e-9)
    assert visitor.headline.startswith("No clear hotspot")
    assert visitor.metrics[INDEPENDENT] == "0.382"
    assert float(visitor.metrics["p-value, fixed total"]) == pytest.approx(
        visitor.result.binary.conditional.value, abs=5e-4
    )
    assert "Windows searched: **1,436,776**" in visitor.page
    assert "1,436,776 windows searched, held in a ZDD" in visitor.page
    growth = json.loads(visitor.app.get("plotly_chart")[0].proto.spec)
    assert growth["layout"]["shapes"][0]["x0"] == 10
    assert growth["data"][0]["y"][9] == 1_436_776
    assert "Alaska, District of Columbia, Hawaii" in visitor.page
    # A slider that loads late in the browser starts from this.
    assert visitor.find("slider", "Size").proto.default == [10]


def test_the_size_and_the_outcome_change_the_result():
    visitor = Visitor(example=ELECTION).set("slider", "Size", 5)
    assert visitor.result.p_value == pytest.approx(ELECTION_P[5], rel=1e-9)
    visitor.pick("Yes is", "=R")
    assert visitor.result.p_value == pytest.approx(0.999463249679, rel=1e-9)
    assert "--windows connected:5" in visitor.texts("code")
    assert "--ones R" in visitor.texts("code")


def test_a_looked_up_figure_says_so_and_can_be_computed_afresh():
    Visitor(example="us-shrinking-2016")
    visitor = Visitor(example="us-shrinking-2016")
    assert "Looked up" in visitor.page
    visitor.set("checkbox", "Look up stored results", False)
    assert "Looked up" not in visitor.page
    assert visitor.result.p_value == pytest.approx(0.107950599355, rel=1e-9)


def test_the_post_selection_p_value_comes_with_its_explanation():
    visitor = Visitor(example="us-shrinking-2016").set("checkbox", "Post-selection", True)
    shown = float(visitor.metrics["Post-selection p-value"])
    assert shown == pytest.approx(visitor.result.p_value_selective, rel=5e-3)
    assert "this very hotspot" in visitor.page


def test_a_simulated_p_value_is_never_called_exact():
    visitor = Visitor(example=ELECTION).pick("Method", "monte-carlo")
    assert "simulated, standard error" in visitor.support
    assert "exact" not in [caption.value for caption in visitor.app.caption]


def test_an_exact_count_scan_shows_its_cliques_and_work():
    visitor = Visitor(example="nine-regions")
    assert visitor.result.p_value == pytest.approx(0.0137129303007, rel=1e-9)
    assert "30,260,340" in visitor.page
    cliques = visitor.find("expander", "The cliques").dataframe[0].value
    assert len(cliques) == len(visitor.result.recursion.cliques)


def test_a_time_series_is_a_chart_with_its_caveat():
    visitor = Visitor(example=ELECTION).pick("Map", "time")
    assert visitor.result.p_value == pytest.approx(0.01754652, abs=1e-8)
    assert EXAMPLES["trisomy"].caveat in visitor.page
    assert not visitor.app.get("component_instance")
    assert len(visitor.app.get("plotly_chart")) == 2


@pytest.mark.parametrize("key", EXAMPLES)
def test_the_widgets_leave_an_example_as_it_is(key, unscanned):
    visitor = Visitor(example=key)
    assert visitor.request.options == EXAMPLES[key].options
    assert visitor.request.settings == EXAMPLES[key].settings
    assert visitor.workspace["address.page"] == {"example": key}


def test_a_flip_is_scanned_labelled_and_undone():
    visitor = Visitor(example="us-shrinking-2016").set("toggle", "Play", True)
    before = visitor.result
    visitor.pick("Flip a region", "PA")
    assert (before.statistic, visitor.result.statistic) == (5, 4)
    assert visitor.result.binary.ones == 7
    assert "Flipped: Pennsylvania" in visitor.texts("warning")
    assert visitor.request.edited
    linked = Visitor(**visitor.workspace["address.page"])
    assert linked.result.p_value == pytest.approx(visitor.result.p_value, rel=1e-12)
    visitor.press("Undo")
    assert visitor.result.p_value == before.p_value
    assert not visitor.app.warning


def test_flipping_away_every_yes_is_explained_and_can_be_undone():
    visitor = Visitor(example="us-shrinking-2016", flip="CT,IL,MS,NY,PA,VT,WV,WY")
    assert visitor.app.main.error
    assert not visitor.app.metric
    assert visitor.press("Undo").result.binary.ones == 1


def test_a_link_brings_back_the_changes():
    visitor = Visitor(example=ELECTION).set("slider", "Size", 5).pick("Yes is", "=R")
    visitor.set("number_input", "Probability of yes", 0.25).pick("Colours of the map", "ties")
    parameters = visitor.workspace["address.page"]
    assert parameters == {
        "example": "us-election-2016",
        "ones": "R",
        "windows": "connected:5",
        "p": "0.25",
        "view": "ties",
    }
    linked = Visitor(**parameters)
    assert linked.workspace["address.page"] == parameters
    assert linked.result.p_value == pytest.approx(visitor.result.p_value, rel=1e-12)


@pytest.mark.parametrize(
    "parameters",
    [
        {"example": "nothing"},
        {"windows": "file:notes.txt"},
        {"windows": "connected:0"},
        {"seed": "x"},
        {"p": "2"},
        {"p": "nan"},
        {"method": "guess"},
        {"where": "year"},
        {"binary": "no such column"},
        {"above": "inf"},
        # The scan would ignore these, so it refuses them.
        {"method": "importance"},
        {"null": "poisson"},
        {"radius": "100"},
        {"prospective": "1"},
    ],
)
def test_a_bad_link_says_so(parameters):
    visitor = Visitor(**{"example": "us-election-2016"} | parameters)
    assert visitor.app.main.error


def test_japanese_keeps_the_settings():
    visitor = (
        Visitor(example=ELECTION).set("slider", "Size", 5).set("button_group", "Language", "ja")
    )
    assert "ホットスポットはありません" in visitor.headline
    assert "0.879" in visitor.metrics.values()


def test_the_gallery_opens_an_example():
    visitor = Visitor(example=ELECTION)
    visitor.app.switch_page("views/gallery/gallery.py").run()
    assert all(example.notice in visitor.page for example in EXAMPLES.values())
    visitor.app.button(key="open-us-shrinking-2016").click()
    assert visitor.wait().metrics[INDEPENDENT] == "0.108"


def test_a_link_that_changes_an_example_keeps_its_warnings_in_sight():
    visitor = Visitor(example="nc-sids", population="", method="monte-carlo", replicates="99")
    assert "expected to have the same count" in visitor.texts("warning")


def test_the_figures_beside_the_map_are_those_of_the_headlines_place():
    visitor = Visitor(example="us-teen-traffic")
    assert "in New Mexico:" in visitor.headline
    assert visitor.metrics["Observed"] == "18"
    assert f"(p = {visitor.metrics['p-value, with ordinary variation']}," in visitor.support
