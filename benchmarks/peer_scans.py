"""Simulated count scans beside SaTScan and rflexscan, on two threads, and at ten times the size."""

import argparse
import csv
import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks.harness import Bench, Case, Side, Unavailable
from benchmarks.peers import (
    Answer,
    Job,
    Study,
    agree,
    run_rflexscan,
    run_satscan,
    run_scanviz,
    scanviz_command,
)

DATA = Path(__file__).parents[1] / "data"
Source = Callable[[Bench], Study]
PLANTED = "planted"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--satscan", help="SaTScan's batch program")
    parser.add_argument("--rscript", help="an Rscript that has the package rflexscan")
    parser.add_argument("--ny", help="New York leukaemia: a CSV of id, x, y, cases, population")
    parser.add_argument("--ny-neighbours", help="its pairs of neighbouring ids, under a header")


def north_carolina(bench: Bench) -> Study:
    columns = ("county", "x", "y", "deaths", "births")
    return _read(DATA / "examples/nc-sids.csv", columns, DATA / "maps/nc-counties-neighbours.csv")


def new_york(bench: Bench) -> Study:
    if not (bench.options.ny and bench.options.ny_neighbours):
        raise Unavailable("give the New York data with --ny and --ny-neighbours")
    columns = ("id", "x", "y", "cases", "population")
    return _read(Path(bench.options.ny), columns, Path(bench.options.ny_neighbours))


def _read(table: Path, columns: tuple[str, ...], borders: Path) -> Study:
    # SaTScan's files end an id at a space.
    lines, pairs = (path.read_text().replace(" ", "_").splitlines() for path in (table, borders))
    cells = ([row[column] for column in columns] for row in csv.DictReader(lines))
    rows = [(at, float(x), float(y), int(cases), int(people)) for at, x, y, cases, people in cells]
    return Study(rows, list(csv.reader(pairs))[1:])


def simulated(bench: Bench, regions: int = 3000, cases: int = 3000, rows_each: int = 1) -> Study:
    """Made-up regions, with three times the risk in the 25 nearest the middle."""
    generator = np.random.default_rng(regions)
    centres = generator.uniform(0, 1000, (regions, 2)).round(4)
    people = np.ceil(generator.lognormal(7.5, 0.6, regions))
    is_planted = np.argsort(np.argsort(np.hypot(*(centres - 500).T))) < 25
    risk = np.repeat(people * np.where(is_planted, 3, 1), rows_each)
    counts = generator.multinomial(cases, risk / risk.sum()).reshape(regions, rows_each)
    return Study(
        [
            (f"{PLANTED if is_planted[at] else 'r'}{at}", x, y, count, int(people[at]))
            for at, (x, y) in enumerate(centres.tolist())
            for count in counts[at].tolist()
        ]
    )


def finds_the_planted(answer: Answer) -> bool:
    best = next(iter(answer.clusters))
    return sum(region.startswith(PLANTED) for region in best) > max(len(best), 25) / 2


def _after_compiling(bench: Bench, study: Study, job: Job) -> float:
    """Run a scan once to compile it, and return how long a second run takes."""
    command = scanviz_command(bench, study, job)
    bench.command(command)
    started = time.perf_counter()
    bench.command(command)
    return time.perf_counter() - started


def ours(source: Source, job: Job, laps: int, bench: Bench) -> Answer:
    study = source(bench)
    seconds = _after_compiling(bench, study, replace(job, replicates=1))
    bench.note(f"{seconds:.2f} s with one replicate")
    return run_scanviz(bench, study, job, laps)


def theirs(run: Callable[..., Answer], source: Source, job: Job, bench: Bench) -> Answer:
    return run(bench, source(bench), job)


def grown(usual: Source, usual_job: Job, source: Source, job: Job, bench: Bench) -> Answer:
    bench.note(f"{_after_compiling(bench, usual(bench), usual_job):.2f} s at the usual size")
    return run_scanviz(bench, source(bench), job)


def beside_satscan(
    name: str, title: str, source: Source, job: Job, ratio: float | None = 10
) -> Case:
    return Case(
        name=name,
        title=f"{title}, {job.windows}, {job.replicates:,} replicates; whole processes",
        ours=Side("scanviz", partial(ours, source, job, 3)),
        peers=(Side("SaTScan", partial(theirs, run_satscan, source, job)),),
        agree=agree,
        min_ratio=ratio,
        max_megabytes=1024,
    )


def beside_rflexscan(name: str, title: str, source: Source, job: Job, ratio: float = 20) -> Case:
    windows = f"{job.windows} restricted at {job.restrict}" if job.restrict else job.windows
    return Case(
        name=name,
        title=f"{title}, {windows}, {job.replicates:,} replicates; whole processes, on "
        "rflexscan's one thread",
        ours=Side("scanviz", partial(ours, source, job, 3), threads=1),
        peers=(Side("rflexscan", partial(theirs, run_rflexscan, source, job)),),
        agree=agree,
        min_ratio=ratio,
    )


def two_threads(name: str, title: str, source: Source, job: Job) -> Case:
    return Case(
        name=name,
        title=f"{title}, {job.windows}, {job.replicates:,} replicates; whole processes",
        ours=Side("two threads", partial(ours, source, job, 1), threads=2),
        peers=(Side("one thread", partial(ours, source, job, 1), threads=1),),
        agree=lambda two, one: two == one,
        min_ratio=1.6,
    )


def tenfold(name: str, title: str, usual: Source, source: Source, replicates: int = 999) -> Case:
    job = Job("circular:0.5", 999 if replicates == 999 else replicates // 10)
    return Case(
        name=f"tenfold-{name}",
        title=f"Simulated, circular:0.5, {replicates:,} replicates: {title}",
        ours=Side(
            "scanviz", partial(grown, usual, job, source, replace(job, replicates=replicates))
        ),
        check=finds_the_planted,
        max_megabytes=2048,
    )


_DISCS = "circular:0.5"
CASES = [
    beside_satscan("circular-ny", "New York leukaemia", new_york, Job(_DISCS, 99_999), 20),
    beside_satscan("circular-3000", "3,000 simulated regions", simulated, Job(_DISCS, 9999), 50),
    # At SaTScan's default of 999 replicates, start-up counts most.
    beside_satscan("default-ny", "New York leukaemia", new_york, Job(_DISCS, 999), None),
    beside_satscan("default-3000", "3,000 simulated regions", simulated, Job(_DISCS, 999), None),
    beside_satscan(
        "case-control-nc",
        "NC SIDS as cases and controls",
        north_carolina,
        Job(_DISCS, 99_999, True),
    ),
    beside_satscan("elliptic-nc", "NC SIDS", north_carolina, Job("elliptic:0.5", 99_999), 20),
    beside_rflexscan("flexible-nc", "NC SIDS", north_carolina, Job("flexible:15", 9999), 100),
    beside_rflexscan("flexible-ny", "New York leukaemia", new_york, Job("flexible:15", 9999)),
    beside_rflexscan(
        "restricted-nc", "NC SIDS", north_carolina, Job("flexible:20", 99_999, restrict=0.2), 5
    ),
    two_threads("threads-circular", "3,000 simulated regions", simulated, Job(_DISCS, 99_999)),
    two_threads("threads-flexible-20", "NC SIDS", north_carolina, Job("flexible:20", 19_999)),
    tenfold(
        "regions",
        "30,000 regions against 3,000, which is 100 times the windows",
        simulated,
        partial(simulated, regions=30_000, cases=30_000),
    ),
    tenfold("cases", "30,000 cases against 3,000", simulated, partial(simulated, cases=30_000)),
    tenfold("replicates", "against 9,999", simulated, simulated, replicates=99_990),
    tenfold(
        "rows",
        "900,000 rows against 90,000, summed by region",
        partial(simulated, rows_each=30),
        partial(simulated, rows_each=300),
    ),
]
