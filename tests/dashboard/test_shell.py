"""The parts that every page shares."""

import gc
import tomllib
from pathlib import Path

import pytest
from streamlit.testing.v1 import AppTest

from scanviz.dashboard.jobs import JobQueue
from scanviz.dashboard.jobs.capacity import Capacity
from scanviz.dashboard.workspace import open_visit
from tests.dashboard.visitor import PATIENCE_SECONDS, SCRIPT, plain

ROOT = Path(__file__).resolve().parents[2]


def test_both_ways_of_starting_have_the_same_private_settings():
    settings = (SCRIPT.parent / ".streamlit" / "config.toml").read_text()
    assert settings == (ROOT / ".streamlit" / "config.toml").read_text()
    values = tomllib.loads(settings)
    assert values["server"]["address"] == "127.0.0.1"
    assert values["browser"]["gatherUsageStats"] is False


def test_only_the_same_browser_reopens_a_visit_and_only_while_it_is_held():
    first = open_visit(None, None)
    first.values["table"] = "mine"
    browser, visit = first.browser, first.id
    assert open_visit(browser, visit).values == {"table": "mine"}
    assert open_visit(None, visit).values == {}
    assert open_visit("0" * 32, visit).values == {}
    assert open_visit(browser, None).values == {}
    del first
    gc.collect()
    assert open_visit(browser, visit).values == {}


def held_page(gate):
    import streamlit as st

    from scanviz.dashboard.running import run_job
    from tests.dashboard.jobs.tasks import hold

    st.session_state["scanviz.drawn"] = False
    value = st.number_input("Value", value=1)
    status = run_job("held", hold, gate, value, key=value, heavy=True)
    st.text(f"{status.state} {status.result}")
    st.session_state["scanviz.drawn"] = True


@pytest.fixture
def queue(monkeypatch):
    """One long job at a time."""
    queue = JobQueue(Capacity(memory_mb=8000, quick_jobs=1, long_jobs=1))
    monkeypatch.setattr("scanviz.dashboard.running.shared_queue", lambda: queue)
    yield queue
    queue.close()


def job_of(app):
    return app.session_state["scanviz.visit"].values["job.held"].job_id


def test_visitors_see_their_place_and_a_changed_job_gives_way(queue, tmp_path):
    gate = tmp_path / "gate"
    first, second = (
        AppTest.from_function(held_page, args=(gate,), default_timeout=PATIENCE_SECONDS).run()
        for _ in range(2)
    )
    assert "number 1 in the queue" in plain(second.get("progress")[0].proto.text)

    replaced = job_of(first)
    first.number_input[0].set_value(2).run()
    assert queue.poll(replaced).state == "cancelled"
    first.button[0].click().run()
    assert "Cancelled" in first.info[0].value

    gate.touch()
    queue.wait(job_of(second), PATIENCE_SECONDS)
    assert second.run().text[0].value == "done 1"
    first.button[0].click().run()
    queue.wait(job_of(first), PATIENCE_SECONDS)
    assert first.run().text[0].value == "done 2"
