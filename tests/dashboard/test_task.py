"""The hotspots and the quick estimate that a slow scan publishes."""

from dataclasses import replace

import pytest

from scanviz.dashboard.jobs import JobContext
from scanviz.dashboard.views.scan import task
from scanviz.present.maps.marks import with_untested
from scanviz.present.maps.scenes import result_scene
from scanviz.runtime.run import Run
from scanviz.studies.examples import EXAMPLES

EXACT_P = 0.107950599355


def published_and_result(**settings):
    request, published = EXAMPLES["us-shrinking-2016"].request(), []
    job = JobContext(Run(cache=False), published.append)
    observations = task.without_outlines(request.observations())
    return published, task.scan_task(job, observations, replace(request.settings, **settings))


def test_a_slow_scan_publishes_its_hotspot_and_one_simulated_estimate(monkeypatch):
    monkeypatch.setattr(task, "SLOW_SECONDS", -1)
    (untested, estimate), result = published_and_result()
    assert (result.method, result.p_value) == ("exact", pytest.approx(EXACT_P, rel=1e-9))
    assert (estimate.method, estimate.replicates) == ("monte-carlo", task.ESTIMATE_REPLICATES)
    assert estimate.p_value == pytest.approx(EXACT_P, abs=4 * estimate.standard_error)
    assert published_and_result(method="monte-carlo")[0] == [untested]
    observations = EXAMPLES["us-shrinking-2016"].request().observations()
    scene = with_untested(result_scene(observations), observations, untested)
    (outline,) = scene.outlines
    assert tuple(scene.map.ids[at] for at in outline.positions) == result.hotspots[0].regions
    assert outline.stroke.dashed


def test_a_quick_scan_publishes_none(monkeypatch):
    monkeypatch.setattr(task, "SLOW_SECONDS", 1e9)
    assert published_and_result()[0] == []


def test_another_size_of_report_simulates_nothing_again(monkeypatch, tmp_path):
    monkeypatch.setenv("SCANVIZ_CACHE_DIR", str(tmp_path))
    request = EXAMPLES["nc-sids"].request()

    def scan(report_size):
        stages = set()
        job = JobContext(Run(progress=lambda stage, done: stages.add(stage)), lambda _: None)
        settings = replace(request.settings, method="monte-carlo", report_size=report_size)
        return task.scan_task(job, request.observations(), settings), stages

    (whole, first), (small, second) = scan(None), scan(0.05)
    assert len(small.hotspots[0].regions) < len(whole.hotspots[0].regions)
    assert "Simulating" in first
    assert not [stage for stage in second if "Simulating" in stage]
