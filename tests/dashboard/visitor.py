"""Drive the dashboard through AppTest, by the labels that a visitor sees."""

import re
import time
from pathlib import Path

from streamlit.testing.v1 import AppTest
from streamlit.testing.v1.element_tree import Widget

import scanviz.dashboard
from scanviz.dashboard.first_draw import MAP_HAD_ITS_TURN
from scanviz.dashboard.jobs import shared_queue

SCRIPT = Path(scanviz.dashboard.__file__).parent / "main.py"
# Long enough for a first compilation on a busy machine.
PATIENCE_SECONDS = 300


def plain(markdown):
    """What a reader sees of escaped Markdown."""
    return re.sub(r"\\(.)", r"\1", markdown).replace("\u2060", "")


def _labels_in_sight(block):
    for child in block.children.values():
        if isinstance(child, Widget):
            yield plain(child.label)
        elif hasattr(child, "children") and getattr(child.proto, "expanded", True):
            yield from _labels_in_sight(child)


class Visitor:
    def __init__(self, **parameters):
        self.app = AppTest.from_file(str(SCRIPT), default_timeout=PATIENCE_SECONDS)
        self.slots = ("scan", "crude", "growth")
        # AppTest has no timers, so the page would wait for the map for ever.
        self.app.session_state[MAP_HAD_ITS_TURN] = True
        self.app.query_params.update(parameters)
        self.wait()

    @property
    def workspace(self):
        return self.app.session_state["scanviz.visit"].values

    def wait(self):
        """Run the page, and again until its jobs have finished."""
        self.app.run()
        deadline = time.monotonic() + PATIENCE_SECONDS
        while job := self._unfinished_job():
            assert time.monotonic() < deadline
            if shared_queue().wait(job.job_id, 5).finished:
                self.app.run()
        assert not self.app.exception, self.app.exception[0].stack_trace
        return self

    def _unfinished_job(self):
        jobs = (self.workspace.get(f"job.{slot}") for slot in self.slots)
        return next((job for job in jobs if job and not job.status.finished), None)

    def open(self, page, *slots):
        """Go to another page, whose jobs are in these slots."""
        self.slots = slots
        self.app.switch_page(f"views/{page}/{page}.py")
        return self.wait()

    def find(self, kind, label):
        found = [one for one in self.app.get(kind) if plain(one.label).startswith(label)]
        assert found, [one.label for one in self.app.get(kind)]
        return found[0]

    def set(self, kind, label, value):
        self.find(kind, label).set_value(value)
        return self.wait()

    def pick(self, label, value):
        return self.set("selectbox", label, value)

    def source(self, name):
        return self.set("button_group", "Data", name)

    def press(self, label):
        self.find("button", label).click()
        return self.wait()

    def upload(self, label, **files):
        """Each keyword is a file's name, with an underscore for its dot."""
        held = [
            (name.replace("_", "."), text.encode() if isinstance(text, str) else text, "text/plain")
            for name, text in files.items()
        ]
        uploader = self.find("file_uploader", label)
        uploader.set_value(held if uploader.accept_multiple_files else held[0])
        return self.wait()

    def upload_files(self, label, *paths):
        return self.upload(
            label, **{path.name.replace(".", "_"): path.read_bytes() for path in paths}
        )

    def texts(self, *kinds):
        return "\n".join(plain(str(one.value)) for kind in kinds for one in self.app.main.get(kind))

    @property
    def page(self):
        return self.texts("text", "markdown", "caption", "info", "warning", "error", "code")

    @property
    def headline(self):
        return self.app.main.text[0].value

    @property
    def support(self):
        return self.app.main.text[1].value

    @property
    def controls(self):
        """The labels of the sidebar's widgets that no closed expander hides."""
        return [*_labels_in_sight(self.app.sidebar)]

    @property
    def metrics(self):
        return {metric.label: plain(metric.value) for metric in self.app.metric}

    @property
    def result(self):
        status = self.workspace["job.scan"].status
        assert status.state == "done", status.error
        return status.result

    @property
    def request(self):
        return self.workspace["scan.shown"]
