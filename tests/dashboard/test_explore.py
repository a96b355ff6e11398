"""The Sizes and Diagrams pages."""

import json

from tests.dashboard.visitor import Visitor


def curves(visitor, chart=0):
    """Each named line of a chart, as a dictionary from x to y."""
    traces = json.loads(visitor.app.get("plotly_chart")[chart].proto.spec)["data"]
    return {line["name"]: dict(zip(line["x"], line["y"], strict=True)) for line in traces}


def test_sizes_give_table_4_and_warn_against_taking_the_best():
    visitor = Visitor(example="us-election-2016").open("sizes", "sizes")
    table = visitor.app.dataframe[0].value.set_index("Size")
    assert list(table.loc[[5, 10, 15, 20], "p-value"]) == ["0.879", "0.382", "0.683", "0.691"]
    assert "Allowing for all 48 sizes tried" in visitor.headline
    assert "known misuse" in visitor.page

    visitor.set("slider", "Window sizes", (15, 20))
    assert "Allowing for all 6 sizes tried" in visitor.headline
    best = visitor.app.dataframe[0].value.sort_values("p-value")["Size"].iloc[0]
    visitor.slots = ("scan",)
    visitor.press(f"Open size {best} on the Scan page")
    assert visitor.result.windows == f"connected:{best}"


def test_the_papers_setting_is_below_the_level_for_its_sizes():
    visitor = Visitor().open("sizes", "sizes").set("radio", "Show", "paper")
    below = {
        name: [size for size, p in line.items() if p < 0.05]
        for name, line in curves(visitor).items()
    }
    assert below["US states (the 48 contiguous)"] == list(range(4, 21))
    assert below["Japan's prefectures"] == list(range(3, 29))


def test_sizes_of_counts_are_adjusted_by_one_scan_over_them_all():
    visitor = Visitor(example="jp-tetanus").open("sizes", "sizes")
    visitor.set("slider", "Window sizes", (1, 2))
    assert "p = 0.0359 (exact)" in visitor.headline


def test_growth_is_looked_up_for_small_maps_and_computed_for_others():
    visitor = Visitor().open("diagrams", "diagrams")
    assert curves(visitor)["Windows"][20] == 14_607_877_196
    assert "looked up" in visitor.page

    visitor.workspace["diagrams.largest"] = 2
    visitor.set("multiselect", "Maps", ["nc-counties"])
    assert curves(visitor)["Windows"] == {1: 100, 2: 246}


def test_a_small_family_is_drawn_node_by_node():
    visitor = Visitor().open("diagrams", "diagrams.small").set("radio", "Show", "small")
    assert "size 3: 11." in visitor.headline
    assert "57 of 64" in visitor.headline
    zdd, bdd = (chart.proto.spec for chart in visitor.app.get("graphviz_chart"))
    assert (zdd.count("Missouri"), bdd.count("Kansas")) == (2, 1)
