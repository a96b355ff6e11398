"""The sidebar reaches every option, and shows each only where it applies."""

from scanviz.core.all_options import OPTIONS
from scanviz.core.errors import InputError
from scanviz.core.option import options_of
from scanviz.core.settings import ScanSettings
from scanviz.dashboard.words import PageWording
from tests.dashboard.visitor import Visitor, plain

WIDGETS = ("selectbox", "number_input", "text_input", "checkbox", "button_group", "multiselect")


def labels(visitor):
    return {plain(one.label) for kind in WIDGETS for one in visitor.app.sidebar.get(kind)}


def test_every_setting_has_a_widget_for_the_data_that_use_it(unscanned):
    binary = labels(Visitor(example="us-election-2016"))
    in_time = labels(Visitor(example="jp-measles"))
    visitor = Visitor(example="nc-sids", windows="elliptic:0.5")
    counts = labels(visitor) | labels(visitor.pick("Shape", "flexible"))
    wanted = {each.label for each in options_of(ScanSettings).values()} - {"", "Windows"}
    assert wanted <= binary | in_time | counts
    for flag, shown in (("p", binary), ("restrict", counts), ("replay", in_time)):
        assert [OPTIONS[flag].label in each for each in (binary, in_time, counts)] == [
            each is shown for each in (binary, in_time, counts)
        ]


def test_a_setting_goes_with_its_shape(unscanned):
    visitor = Visitor(example="nc-sids", windows="elliptic:0.5", penalty="1", radius="80")
    assert (visitor.request.settings.penalty, visitor.request.settings.radius) == (1, 80)
    settings = visitor.pick("Shape", "circular").request.settings
    assert (settings.penalty, settings.radius) == (None, 80)


def test_counts_have_a_funnel_plot_smaller_hotspots_and_an_edge():
    visitor = Visitor(example="nc-sids", method="monte-carlo", replicates="999")
    assert "Each region against its expected count" in visitor.texts("subheader")
    whole = visitor.result
    visitor.pick("Largest hotspot to list", "a number").set("number_input", "How sure", 20)
    assert visitor.result.report_size == 0.1
    assert len(visitor.result.hotspots[0].regions) < len(whole.hotspots[0].regions)
    assert "How sure is the edge?" in visitor.find("selectbox", "Colours of the map").options


def test_a_replay_has_its_curve_and_its_alarms():
    visitor = Visitor(example="jp-measles", replay="3", replicates="99")
    assert len(visitor.result.replay) == 3
    for title in ("The hotspot over time", "Alarms of the replay", "Regions by period"):
        assert title in visitor.texts("subheader")


def test_a_batch_of_measurements_looks_on_the_side_that_is_asked():
    visitor = Visitor(example="yamagata-ageing").open("batch", "batch", "batch.row")
    visitor.set("radio", "Table", "own").pick("Kind of data", "value")
    visitor.set("button_group", "Look for", "low")
    row = visitor.workspace["job.batch.row"].status.result
    assert (row.model, row.hotspots[0].side) == ("normal", "low")


def test_a_message_names_the_widget_in_both_languages():
    error = InputError("{advice}", advice=InputError("--map-id, --missing=zero").message)
    assert PageWording("en")(error) == (
        "“Id column of the map”, “Regions with no value: Count them as zero”"
    )
    assert PageWording("ja")(error).startswith("「地図のID列」")
