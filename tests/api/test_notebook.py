"""The example notebook, in a real kernel."""

import shutil
from pathlib import Path

import nbformat
from nbclient import NotebookClient

ROOT = Path(__file__).parents[2]
LONG_WORK = """
import scanviz.api.progress
scanviz.api.progress.QUIET_SECONDS = 0
assert len(result.regions) == 100
scanviz.scan(counties, cases="deaths", population="births", replicates=99, cache=False);
"""


def test_the_notebook_runs_and_long_work_shows_a_bar(tmp_path, monkeypatch):
    notebook = nbformat.read(ROOT / "docs" / "example.ipynb", as_version=4)
    assert not any(cell.get("outputs") for cell in notebook.cells)
    notebook.cells.append(nbformat.v4.new_code_cell(LONG_WORK))
    for folder in ("maps", "examples"):
        shutil.copytree(ROOT / "data" / folder, tmp_path / "data" / folder)
    (tmp_path / "docs").mkdir()
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    bars = []

    class Client(NotebookClient):
        def process_message(self, message, cell, index):
            if cell.source == LONG_WORK and "display_data" in message["msg_type"]:
                bars.append(message["content"]["data"]["text/html"])
            return super().process_message(message, cell, index)

    Client(notebook, resources={"metadata": {"path": tmp_path / "docs"}}).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", ())]
    views = [out.data["text/html"] for out in outputs if out.output_type == "execute_result"]
    assert "Robeson" in views[1]
    assert "<iframe" in views[2]
    assert "infant deaths" in (tmp_path / "docs" / "report.html").read_text("utf-8")
    assert (bars[0].startswith("<progress"), bars[-1]) == (True, "")
