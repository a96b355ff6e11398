"""Time limits, forecasts and the time left. The clocks are the tests' own, and nothing is timed."""

import itertools
import sys
from dataclasses import replace
from types import SimpleNamespace

import pytest

import scanviz
from scanviz.api.calls import running
from scanviz.cli.main import main
from scanviz.core.errors import LimitError
from scanviz.core.messages import say
from scanviz.inference.analysis import analyse
from scanviz.runtime import clock as clocks
from scanviz.runtime.clock import Clock, check_time, rough_time, trial_seconds
from scanviz.runtime.executor import ThreadExecutor
from scanviz.runtime.run import Run, ignore_progress
from scanviz.studies.examples import EXAMPLES

REMEDY = say("Smaller windows would be quicker.")


@pytest.fixture(autouse=True)
def time(monkeypatch, tmp_path):
    """The wall stands still until a test moves it, and every trial takes a second."""
    time = SimpleNamespace(now=0.0)
    monkeypatch.setattr(clocks, "wall_time", lambda: time.now)
    monkeypatch.setattr(clocks, "cpu_time", itertools.count().__next__)
    monkeypatch.setenv("SCANVIZ_CACHE_DIR", str(tmp_path))
    return time


def scanned(example, run, **settings):
    request = EXAMPLES[example].request()
    return analyse(request.observations(), replace(request.settings, **settings), run)


def test_a_trial_leaves_out_the_call_that_compiles(monkeypatch, time):
    costs = iter([30.0, 0.004, 0.004, 0.004])
    monkeypatch.setattr(clocks, "cpu_time", lambda: time.now)

    def work():
        time.now += next(costs)

    assert trial_seconds(work) == pytest.approx(0.004)


def test_a_long_wait_is_announced_once_and_again_if_it_doubles(time):
    heard = []
    clock = Clock(announce=heard.append)
    for seconds in (9, 40, 50, 300):
        clock.expect(seconds, REMEDY)
    clock.of_part().expect(9000, REMEDY)
    assert [text.removesuffix(f". {REMEDY}") for text in heard] == [
        "This will take about 40 s",
        "This will take about 5 minutes",
        "One part of this alone will take about 2 hours",
    ]
    time.now = 100
    assert clock.seconds_left == 200


def test_the_pace_leaves_out_the_first_step(time):
    heard = []
    clock = Clock(announce=heard.append)
    report = clock.pacing(ignore_progress)
    for time.now, done in [(0, 0.0), (50, 0.1), (53, 0.2)]:
        report("Simulating", done)
    assert clock.seconds_left == pytest.approx(24)
    assert heard == [
        "Simulating: about 24 s more at this pace. Fewer --replicates would be quicker."
    ]


def test_only_a_steady_pace_is_hopeless(time):
    clock = Clock(60)
    report = clock.pacing(ignore_progress)
    for time.now, done in [(0, 0.01), (5, 0.02)]:
        report("Sweeping the diagram", done)
    report("Simulating", 0.01)
    time.now = 10
    report("Simulating", 0.02)
    time.now = 15
    with pytest.raises(LimitError, match="about 4 minutes, far past"), clock.running():
        report("Simulating", 0.03)


def test_one_slow_step_is_not_hopeless(time):
    """As when a cluster's second worker compiles."""
    report = Clock(60).pacing(ignore_progress)
    for step in range(1, 1001):
        time.now += 20 if step == 2 else 0.01
        report("Simulating", step / 1000)


def test_steps_that_end_together_do_not_cut_the_time_left(time):
    clock = Clock()
    clock.expect(1000, REMEDY)
    report = clock.pacing(ignore_progress)
    for time.now, done in [(0, 0.0), (497, 0.25), (500, 0.5)]:
        report("Simulating", done)
    assert clock.seconds_left == 500


def test_slow_edge_draws_are_blamed_on_their_own_option(time):
    heard = []
    report = Clock(announce=heard.append).pacing(ignore_progress)
    for time.now, done in [(0, 0.1), (5, 0.2)]:
        report("Redrawing the counts", done)
    assert heard[0].endswith("Fewer --edge-draws would be quicker.")


def test_threads_read_the_clock_and_only_while_it_runs(time):
    def late(_):
        time.now = 61
        check_time()

    with pytest.raises(LimitError, match="within --time-limit 60"), Clock(60).running():
        list(ThreadExecutor(2).map(late, [1]))
    check_time()


@pytest.mark.parametrize(
    ("example", "stage"),
    [("us-shrinking-2016", "Sweeping the diagram"), ("nine-regions", "Exact p-value")],
)
def test_auto_neither_swallows_a_time_out_nor_stores_it(example, stage, time, monkeypatch):
    monkeypatch.setattr("scanviz.inference.binary.methods.find_table", lambda _: None)
    stages = []

    def late(name, done):
        time.now += 61 * (name == stage)
        stages.append(name)
        check_time()

    with pytest.raises(LimitError, match="--time-limit"), Clock(60).running():
        scanned(example, Run(progress=late))
    assert stages[-1] == stage
    assert scanned(example, Run()).method == "exact"


@pytest.mark.parametrize(
    ("example", "windows"),
    [
        ("nc-sids", "flexible:30"),
        ("nc-sids", "circular:0.5"),
        ("us-election-2016", "flexible:30"),
        ("us-election-2016", "connected:10"),
    ],
)
def test_a_hopeless_scan_ends_with_status_3_before_it_starts(example, windows, capsys):
    words = f"scan --example {example} --windows {windows} --method monte-carlo --time-limit 60"
    assert main([*words.split(), "--replicates", "9999999"]) == 3
    printed = capsys.readouterr()
    assert "far past --time-limit 60" in printed.err
    assert not printed.out


def test_a_forecast_is_announced_on_a_pipe_and_changes_no_number(capsys, monkeypatch):
    words = ["scan", "--example", "nc-sids", "--replicates", "999", "--json", "--no-cache"]
    assert main(words) == 0
    plain = capsys.readouterr()
    monkeypatch.setattr("scanviz.inference.forecast._LEAST_TRIED_SECONDS", 0)
    assert main([*words, "--time-limit", "1e6"]) == 0
    tried = capsys.readouterr()
    assert tried.out == plain.out
    assert "Note:" not in plain.err
    assert "Note: This will take about" in tried.err


def test_kept_replicates_are_not_hopeless(monkeypatch):
    monkeypatch.setattr("scanviz.inference.forecast._LEAST_TRIED_SECONDS", 0)
    forecasts, alone = [], {"variation": "none"}
    monkeypatch.setattr(Clock, "expect", lambda *_, surely: forecasts.append(surely))
    for share in (None, 0.1):
        scanned("nc-sids", Run(clock=Clock(60)), method="monte-carlo", report_size=share, **alone)
    assert forecasts[1] < forecasts[0]


def test_hotspots_that_may_not_exist_are_not_hopeless(monkeypatch):
    monkeypatch.setattr("scanviz.inference.forecast._LEAST_TRIED_SECONDS", 0)
    forecasts = []
    monkeypatch.setattr(Clock, "expect", lambda *_, surely: forecasts.append(surely))
    for most in (1, 100):
        run = Run(clock=Clock(60), cache=False)
        scanned("nc-sids", run, replicates=99, hotspots=most, variation="none")
    assert forecasts[1] == forecasts[0]


def test_a_second_scan_is_forecast_when_the_first_is_in_the_cache():
    settings, heard = {"windows": "circular:0.5", "replicates": 99}, []
    scanned("nc-sids", Run(), variation="none", **settings)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("scanviz.inference.forecast._LEAST_TRIED_SECONDS", 0)
        patch.setattr("scanviz.inference.counts.scan._find", None)
        patch.setattr(Clock, "expect", lambda *_, surely: heard.append(surely))
        scanned("nc-sids", Run(clock=Clock(60)), variation=0.2, **settings)
    assert len(heard) == 1


@pytest.mark.parametrize(
    "call",
    [
        lambda **limit: scanviz.tail("us-states", windows="connected:3", k=3, p=0.1, **limit),
        lambda **limit: scanviz.grid_distribution("9x9", window="2x2", model="poisson:1", **limit),
        lambda **limit: scanviz.scan_batch(
            scanviz.example_table("jp-growth-1999"),
            "jp-prefectures",
            binary="pop1997..pop1999",
            changes="rises",
            **limit,
        ),
    ],
)
def test_every_function_takes_a_limit(call, monkeypatch):
    monkeypatch.setattr(clocks, "wall_time", itertools.count().__next__)
    with pytest.raises(LimitError, match=r"within time_limit=0\.5"):
        call(time_limit=0.5, cache=False)


def test_the_command_is_ended_when_compiled_code_does_not_return(monkeypatch, capsys):
    timers, statuses = [], []

    def timer(seconds, end):
        timers.append(seconds)
        return SimpleNamespace(start=end, cancel=lambda: timers.append("cancelled"))

    monkeypatch.setattr("scanviz.runtime.startup.is_own_process", True)
    monkeypatch.setattr("threading.Timer", timer)
    monkeypatch.setattr("os._exit", statuses.append)
    main(["scan", "--example", "nine-regions", "--time-limit", "60"])
    assert (timers, statuses) == ([61, "cancelled"], [3])
    assert "Error: This did not finish within --time-limit 60" in capsys.readouterr().err


def test_rough_times():
    assert [rough_time(seconds) for seconds in (0.2, 119, 392, 10**5, 10**8)] == [
        *("1 s", "120 s", "6 minutes", "28 hours", "1,200 days")
    ]


def test_a_notebook_shows_the_notice_and_the_time_left(monkeypatch):
    shown = []
    display = SimpleNamespace(HTML=str, display=lambda bar, display_id: shown.append(bar))
    ipython = SimpleNamespace(get_ipython=lambda: SimpleNamespace(kernel=None))
    monkeypatch.setitem(sys.modules, "IPython", ipython)
    monkeypatch.setitem(sys.modules, "IPython.display", display)
    with running({}) as run:
        run.clock.expect(300, say("Fewer --replicates would be quicker."))
    assert "about 5 minutes left<br>This will take about 5 minutes. Fewer replicates=" in shown[0]
