"""A family and a model that are only registered appear among the page's choices."""

from scanviz.models.registry import MODELS
from scanviz.windows.registry import SHAPES
from tests.dashboard.visitor import Visitor
from tests.test_extending import PAIRS, RootModel


def test_they_are_offered_and_reach_the_request(monkeypatch, unscanned):
    # The workers are other processes, in which nothing was registered.
    monkeypatch.setitem(SHAPES, PAIRS.name, PAIRS)
    monkeypatch.setattr("scanviz.models.registry.MODELS", [*MODELS, RootModel])
    visitor = Visitor(example="nc-sids").pick("Shape", "pairs").set("slider", "Places apart", 2)
    assert RootModel.title in visitor.find("selectbox", "By chance means").options
    settings = visitor.pick("By chance means", "root").request.settings
    assert (settings.windows, settings.null) == ("pairs:2", "root")
    assert Visitor(**visitor.workspace["address.page"]).request.settings == settings
