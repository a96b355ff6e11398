from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import scanviz
from scanviz.core.errors import InputError, LimitError
from scanviz.core.settings import ScanSettings
from scanviz.runtime.run import Run
from scanviz.search.cylinders import search
from scanviz.search.cylinders.sweep import Runs
from scanviz.windows.spec import family_of
from tests.inference.space_time.made import outbreak, scanned, study
from tests.search.cylinders import plain

CASES, PEOPLE = outbreak()
STUDIES = {
    "poisson": study(CASES, PEOPLE),
    "case-control": study(CASES, PEOPLE, "controls"),
    "permutation": study(CASES, kind="equal"),
}
POISSON = STUDIES["poisson"]


@pytest.mark.parametrize(
    "windows",
    [
        {"windows": "circular:0.5", "radius": 0.3},
        {"windows": "elliptic:0.3"},
        {"windows": "connected:2-4"},
        {"windows": "flexible:5"},
        {"windows": (("r00", "r04"), ("r03", "r04", "r09"), ("r07",))},
    ],
)
@pytest.mark.parametrize("side", ["high", "low"])
def test_every_family_gives_the_best_of_its_listed_cylinders(windows, side):
    result = scanned(POISSON, duration="2-5", side=side, replicates=1, **windows)
    expected = PEOPLE * CASES.sum() / PEOPLE.sum()
    family = family_of(POISSON, ScanSettings(**windows))
    listed, spans = family.listed(10_000), plain.runs_of(Runs(0, 16, 2, 5, False, False))
    criterion = search.Criterion(expected, CASES.sum(), signs=(1 if side == "high" else -1,))
    scores = plain.scores(criterion, listed, spans, CASES[:, :, None])[:, :, 0]
    scores *= np.array([family.factor(window) for window in listed])[:, None]
    window, span = np.unravel_index(scores.argmax(), scores.shape)
    best = result.hotspots[0]
    assert (best.statistic, best.side) == (pytest.approx(scores.max()), side)
    assert best.regions == tuple(POISSON.regions.ids[at] for at in listed[window])
    assert (int(best.start), int(best.end) + 1) == spans[span]
    assert result.window_count == scores.size


@pytest.mark.parametrize("model", STUDIES)
def test_no_thread_count_or_division_of_the_work_changes_a_number(model, monkeypatch):
    settings = {"replicates": 1100, "side": "both"}
    alone = scanned(STUDIES[model], **settings)
    assert alone.model == model
    assert any(0.01 < hotspot.p_value < 0.99 for hotspot in alone.hotspots)
    assert scanned(STUDIES[model], seed=2, **settings).null_distribution != alone.null_distribution
    monkeypatch.setattr(search, "_STEPS_IN_PART", 1)
    monkeypatch.setattr(search, "_STEPS_PER_CELL", 0)
    assert scanned(STUDIES[model], Run(threads=3, cache=False), **settings) == alone


@pytest.mark.parametrize(
    ("kind", "cycle", "settings"),
    [
        ("population", 1, {"trend": "linear"}),
        ("population", 7, {"trend": "each-period", "duration": "1-3"}),
        ("controls", 1, {}),
        ("equal", 7, {}),
    ],
)
def test_a_replay_repeats_the_scan_of_the_data_up_to_each_period(kind, cycle, settings):
    def up_to(stop):
        return study(CASES[:, :stop], None if kind == "equal" else PEOPLE[:, :stop], kind, cycle)

    rows = scanned(up_to(16), replay=4, **settings).replay
    assert [row.period for row in rows] == ["12", "13", "14", "15"]
    for row in rows:
        then = scanned(up_to(int(row.period) + 1), prospective=True, **settings).hotspots[0]
        assert row.hotspot == then
        assert (then.end, then.recurrence) == (row.period, 1 / then.p_value)


def test_the_places_of_later_cases_are_no_centres_in_a_replay():
    random = np.random.default_rng(3)
    days = np.datetime64("2024-01-01") + np.arange(60) // 3
    cases = pd.DataFrame({"x": random.random(60), "y": random.random(60), "day": days.astype(str)})
    options = {"x": "x", "y": "y", "time": "day", "count_rows": True, "replicates": 99}
    for row in scanviz.scan(cases, replay=12, **options).replay[:4]:
        then = scanviz.scan(cases[cases["day"] <= row.period], prospective=True, **options)
        assert row.hotspot == then.hotspots[0]


def test_a_replay_has_no_hotspot_before_the_first_case():
    cases = CASES * (np.arange(16) >= 14)
    rows = scanned(study(cases, kind="equal"), replay=4).replay
    assert [row.hotspot is None for row in rows] == [True, True, True, False]


def test_the_whole_map_hides_no_other_hotspot():
    cases = CASES + 2 * (np.arange(16) >= 13)
    hotspots = scanned(study(cases, PEOPLE), purely_temporal=True, windows="connected:1").hotspots
    assert [len(hotspot.regions) for hotspot in hotspots] == [12, 1, 1, 1, 1]
    assert (hotspots[0].start, hotspots[0].end, hotspots[1].end) == ("13", "15", "15")


def test_a_stored_answer_is_kept_only_for_the_same_question():
    run = Run(threads=1)
    first = scanned(POISSON, run)
    assert scanned(POISSON, run) == replace(first, looked_up=True) != first
    for other in [{"min_cases": 2}, {"trend": "each-period"}, {"prospective": True}, {"seed": 2}]:
        assert not scanned(POISSON, run, **other).looked_up
    assert not scanned(STUDIES["case-control"], run).looked_up


def test_only_models_with_a_baseline_warn_of_lasting_differences():
    warned = {name: "Lasting" in str(scanned(each).warnings) for name, each in STUDIES.items()}
    assert warned == {"poisson": True, "case-control": True, "permutation": False}


def test_progress_rises_through_a_replay_and_its_listener_can_stop_the_scan():
    heard = []
    scanned(POISSON, Run(cache=False, progress=lambda _, done: heard.append(done)), replay=3)
    assert heard == sorted(heard)
    assert (heard[0], heard[-1]) == (0, 1)

    def stop(stage, done):
        if stage == "Simulating" and done:
            raise TimeoutError(done)

    with pytest.raises(TimeoutError) as stopped:
        scanned(POISSON, Run(threads=2, cache=False, progress=stop), replicates=10**6)
    assert stopped.value.args[0] < 0.01


@pytest.mark.parametrize(
    ("model", "settings", "words"),
    [
        ("poisson", {"duration": "5-2"}, "fewest and the most"),
        ("poisson", {"duration": "1-17"}, "16 periods"),
        ("poisson", {"replay": 16}, "at most 15"),
        ("poisson", {"trend": 3.0}, "not dates"),
        ("poisson", {"method": "exact"}, "monte-carlo"),
        ("poisson", {"dispersion": 2.0}, "--dispersion"),
        ("poisson", {"variation": 0.2}, "--variation"),
        ("poisson", {"edge_draws": 10}, "--edge-draws"),
        ("poisson", {"restrict": 0.2, "windows": "flexible:4"}, "--restrict"),
        ("poisson", {"null": "permutation"}, "no --population"),
        ("case-control", {"trend": "linear"}, "--controls"),
        ("permutation", {"trend": "linear"}, "any trend"),
    ],
)
def test_what_cannot_be_honoured_is_refused(model, settings, words):
    with pytest.raises(InputError, match=words):
        scanned(STUDIES[model], **settings)


def test_replicates_that_do_not_fit_in_memory_are_refused():
    large = study(np.ones((12, 2000), np.int64))
    with pytest.raises(LimitError, match="--period"):
        scanned(large, Run(cache=False, max_memory_mb=1))
