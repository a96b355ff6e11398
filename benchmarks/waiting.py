"""What a user waits for: help, small scans as whole processes, a job, and the dashboard."""

import json
import sys
from functools import partial

from benchmarks.harness import Bench, Case, Side, close
from scanviz.dashboard.jobs import JobContext, JobQueue
from scanviz.dashboard.jobs.capacity import machine_capacity

REPEATS = 5
SCANVIZ = (sys.executable, "-m", "scanviz")


def command(bench: Bench, *words: object) -> str:
    """Time a command as a whole process, after one run that compiles what it needs."""
    output = bench.command([*SCANVIZ, *words])
    for _ in range(REPEATS):
        with bench.timed():
            output = bench.command([*SCANVIZ, *words])
    return output


def scan(words: str, bench: Bench) -> float:
    options = [*words.split(), "--threads", bench.threads, "--no-cache", "--json"]
    return json.loads(command(bench, "scan", *options))["p_value"]


def echo(job: JobContext, value: int) -> int:
    return value


def round_trip(bench: Bench) -> int:
    """An empty job, so that only the queue's own cost is timed."""
    queue = JobQueue(machine_capacity())
    try:
        for number in range(101):
            with bench.timed():
                status = queue.wait(queue.submit(echo, number), 60)
    finally:
        queue.close()
    return status.result if status else -1


def scan_case(name: str, title: str, words: str, p_value: float) -> Case:
    return Case(
        name=name,
        title=f"{title}, as a whole process",
        ours=Side("scanviz", partial(scan, words)),
        check=partial(close(), p_value),
        max_seconds=2,
    )


CASES = [
    Case(
        name="help",
        title="scanviz --help",
        ours=Side("scanviz", lambda bench: command(bench, "--help")),
        check=lambda text: "scan" in text,
        max_seconds=0.3,
    ),
    Case(
        name="help-scan",
        title="scanviz scan --help",
        ours=Side("scanviz", lambda bench: command(bench, "scan", "--help")),
        check=lambda text: "--windows" in text,
        max_seconds=0.3,
    ),
    scan_case(
        "small-binary",
        "The 2016 election in windows of 5 states",
        "--example us-election-2016 --binary winner2016 --ones D --windows connected:5",
        0.879061884212,
    ),
    scan_case("small-counts", "Nine regions' counts", "--example nine-regions", 0.0137129303007),
    Case(
        name="job",
        title="A job's trip to a warm worker and back",
        ours=Side("scanviz", round_trip),
        check=lambda number: number == 100,
        max_seconds=0.01,
    ),
]
