"""The grid page's choices, through AppTest."""

import io

import pandas as pd
import pytest
from streamlit.testing.v1 import AppTest

from scanviz.dashboard.jobs import shared_queue
from tests.dashboard.visitor import PATIENCE_SECONDS, SCRIPT, Visitor

SMALL = {"size": "3x3", "window": "2x2", "model": "bernoulli:0.5"}
UPLOAD = "A matrix, or a table"


class GridVisitor(Visitor):
    def __init__(self, **parameters):
        self.app = AppTest.from_file(str(SCRIPT), default_timeout=PATIENCE_SECONDS)
        self.app.switch_page("views/grid/grid.py")
        self.app.query_params.update(parameters)
        self.wait()

    def wait(self):
        self.app.run()
        if (job := self.workspace.get("job.grid")) and not job.status.finished:
            assert shared_queue().wait(job.job_id, PATIENCE_SECONDS).finished
            self.app.run()
        assert not self.app.exception, self.app.exception[0].stack_trace
        return self


@pytest.fixture
def uploader():
    return GridVisitor(**SMALL).set("button_group", "Grid", "upload")


def test_a_link_sets_the_choices_and_the_address_keeps_them():
    link = SMALL | {"n": "1", "draw": "3", "method": "exact"}
    visitor = GridVisitor(**link)
    assert visitor.app.dataframe[0].value["Exact"].tolist() == [str(35 / 512)]
    assert visitor.workspace["address"] == link
    assert "not real data" in visitor.page
    assert visitor.press("Draw again").workspace["address"]["draw"] == "4"


def test_a_damaged_link_keeps_the_defaults_where_it_must():
    link = SMALL | {"seed": "x", "replicates": "many", "method": "guess", "draw": "-1"}
    assert GridVisitor(**link).workspace["address"] == SMALL


def test_an_upload_is_scanned_with_an_estimated_or_a_given_parameter(uploader):
    uploader.upload(UPLOAD, plot_csv="0,1,1\n0,1,1\n")
    assert uploader.metrics["Probability"] == "0.6667"
    assert "estimated from the grid" in uploader.page
    uploader.set("toggle", "Estimate", False)
    assert uploader.metrics == {"Fullest window": "4", "p-value": "0.109", "Probability": "0.5"}
    assert uploader.workspace["address"] == {}


def test_a_fault_names_this_pages_remedy_and_keeps_the_upload(uploader):
    uploader.upload(UPLOAD, plot_csv=",1,1\n0,1,1\n")
    assert "“A cell with no value is 0”" in uploader.page
    assert uploader.set("checkbox", "A cell with no value", True).metrics["Fullest window"] == "4"
    uploader.set("number_input", "Rows", 3)
    assert "3x2 window does not fit in the 2x3 grid. Give a smaller “Window”" in uploader.page


def test_values_outside_the_model_are_refused_in_this_pages_words(uploader):
    uploader.upload(UPLOAD, plot_csv="0,1,7\n0,1,1\n")
    assert "Row 1, column 3 of plot.csv holds 7" in uploader.page
    assert "--" not in uploader.page


def test_a_sheet_can_be_chosen(uploader):
    content = io.BytesIO()
    with pd.ExcelWriter(content) as book:
        for name, cell in (("none", 0), ("all", 1)):
            pd.DataFrame([[cell] * 4] * 4).to_excel(book, sheet_name=name)
    assert uploader.upload(UPLOAD, plots_xlsx=content.getvalue()).metrics["Fullest window"] == "0"
    assert uploader.pick("Sheet", "all").metrics["Fullest window"] == "4"


def test_costly_settings_wait_for_a_press():
    visitor = GridVisitor(**SMALL, replicates="600000", n="1")
    assert "may take a minute" in visitor.page
    assert not visitor.metrics
    assert visitor.press("Run").metrics


def test_japanese():
    visitor = GridVisitor(**SMALL, lang="ja")
    assert visitor.headline.startswith("合計が最大の 2x2 ウィンドウは")
