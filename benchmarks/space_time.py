"""Space-time scans beside SaTScan, as whole processes; all US counties; and ten times the days."""

import argparse
import contextlib
import json
import os
import re
import subprocess
import sys
import time
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd

from benchmarks.harness import Bench, Case, Side, Unavailable
from benchmarks.peers import SATSCAN_RUN, Answer, agree

_STUDY = Path(__file__).parents[1] / "tests/cases/peers"
_YEAR = 365


@dataclass(frozen=True)
class Job:
    """A scan of `synth_a`: its last days, or its year over and over."""

    days: int
    longest: int
    step: int = 1
    prospective: bool = False
    permutation: bool = False
    replicates: int = 9999
    # SaTScan runs this many, and its time is scaled up.
    peer_replicates: int = 9999


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--satscan", help="SaTScan's batch program")
    parser.add_argument("--county-cases", help="a CSV of id (a county's FIPS code), date, cases")


def _study(days: int) -> tuple[pd.DataFrame, pd.DataFrame, pd.Timestamp, pd.Timestamp]:
    """The cases, the centres with their populations, and the first and last day."""
    year = pd.read_csv(_STUDY / "synth_a_counts.csv", parse_dates=["date"])
    year, last = year.loc[year["cases"] > 0, ["id", "cases", "date"]], year["date"].max()
    shifts = (pd.Timedelta(days=back) for back in range(0, days, _YEAR))
    cases = pd.concat(year.assign(date=year["date"] - shift) for shift in shifts)
    first = last - pd.Timedelta(days=days - 1)
    return cases[cases["date"] >= first], pd.read_csv(_STUDY / "synth_a_centres.csv"), first, last


def _scan(bench: Bench, words: list[Any], replicates: int, laps: int) -> Answer:
    """Time the command, after a small scan that compiles it."""
    command = [sys.executable, "-m", "scanviz", "scan", *words, "--threads", bench.threads]
    command += ["--id", "id", "--time", "date", "--cases", "cases", "--no-cache", "--json"]
    bench.command([*command, "--replicates", 1, "--radius", 0.001])
    for _ in range(laps):
        with bench.timed():
            hotspots = json.loads(bench.command([*command, "--replicates", replicates]))["hotspots"]
    clusters = {
        frozenset([*each["regions"], each["start"], each["end"]]): (
            each["statistic"],
            each["p_value"],
        )
        for each in hotspots
    }
    return Answer(replicates, clusters)


def ours(job: Job, bench: Bench) -> Answer:
    cases, centres, first, last = _study(job.days)
    cases.to_csv(bench.folder / "cases.csv", index=False)
    centres.to_csv(bench.folder / "centres.csv", index=False)
    words = (
        f"cases.csv --map centres.csv --from {first:%F} --to {last:%F} --period {job.step}d "
        f"--duration 1-{job.longest // job.step} --min-cases 2"
    ).split()
    words += ["--prospective"] * job.prospective
    if not job.permutation:
        words += ["--population-table", "centres.csv", "--population", "population"]
    return _scan(bench, words, job.replicates, 3 if job.prospective else 1)


def satscan(job: Job, bench: Bench) -> Answer:
    program = bench.program("satscan", "SaTScanBatch64", "SaTScanBatch")
    cases, centres, first, last = _study(job.days)
    files = {
        "data.cas": cases,
        "data.geo": centres[["id", "x", "y"]],
        "data.pop": centres.assign(year=last.year)[["id", "year", "population"]],
    }
    for name, rows in files.items():
        rows.to_csv(bench.folder / name, sep=" ", header=False, index=False, date_format="%Y/%m/%d")
    kinds = {"analysis": 3 + job.prospective, "model": 2 * job.permutation}
    text = _PARAMETERS.format(job=job, first=first, last=last, **kinds)
    text += SATSCAN_RUN.format(replicates=job.peer_replicates, threads=bench.threads)
    (bench.folder / "scan.prm").write_text(text)
    started = time.perf_counter()
    with bench.timed():
        simulating = _simulating_seconds(bench, [program, bench.folder / "scan.prm"])
    if job.peer_replicates < job.replicates:
        fixed = time.perf_counter() - started - simulating
        # The last round of replicates may leave some threads idle.
        each = simulating / (-(-job.peer_replicates // bench.threads) * bench.threads)
        bench.estimate(fixed + each * job.replicates)
        bench.note(
            f"estimated from {job.peer_replicates} replicates at {each:.3f} s, "
            f"and {fixed:.1f} s for the rest"
        )
    found = re.findall(
        r"IDs included\.*: (.*?)\n *Coordinates.*?Time frame\.*: (\S+) to (\S+).*?"
        r"(?:Log likelihood ratio|Test statistic)\.*: ([\d.]+)\n"
        r"(?: *Monte Carlo rank\.*: (\d+)/(\d+))?",
        (bench.folder / "report.txt").read_text(),
        re.DOTALL,
    )
    clusters = {}
    for members, start, end, statistic, rank, ranks in found:
        days = (f"{pd.Timestamp(day):%F}" for day in (start, end))
        key = frozenset([*members.replace(",", " ").split(), *days])
        clusters[key] = float(statistic), int(rank or 1) / int(ranks or 1)
    return Answer(job.peer_replicates, clusters)


def _simulating_seconds(bench: Bench, command: list[Any]) -> float:
    """Run SaTScan, and time its replicates by its messages. Only a terminal gets them at once."""
    reader, writer = os.openpty()
    process = subprocess.Popen(
        command, cwd=bench.folder, stdin=subprocess.DEVNULL, stdout=writer, stderr=writer
    )
    os.close(writer)
    heard: list[tuple[str, float]] = []
    # Linux ends a terminal's output with an error.
    with bench.watching(process.pid), open(reader) as lines, contextlib.suppress(OSError):
        heard.extend((line, time.perf_counter()) for line in lines)
    if process.wait():
        raise RuntimeError(f"SaTScan failed: {''.join(line for line, _ in heard)[-500:]}")
    start, stop = (
        next(when for line, when in heard if line.startswith(words))
        for words in ("Doing the Monte Carlo", "Printing analysis results")
    )
    return stop - start


def counties(bench: Bench) -> Answer:
    if not bench.options.county_cases:
        raise Unavailable("give daily cases by county with --county-cases")
    words = ["--map", "us-counties", "--sum-rows", "--prospective", "--duration", "1-28"]
    return _scan(bench, [Path(bench.options.county_cases).resolve(), *words], 999, 1)


def agree_within_their_error(ours: Answer, theirs: Answer) -> bool:
    return agree(replace(ours, replicates=theirs.replicates), theirs)


def beside_satscan(name: str, title: str, job: Job, ratio: float) -> Case:
    return Case(
        name=name,
        title=f"{title}, 200 regions by {job.days} days, up to {job.longest} days, "
        f"{job.replicates:,} replicates; whole processes",
        ours=Side("scanviz", partial(ours, job)),
        peers=(Side("SaTScan", partial(satscan, job)),),
        agree=agree_within_their_error,
        min_ratio=ratio,
    )


CASES = [
    beside_satscan("retrospective", "Poisson", Job(_YEAR, 182, peer_replicates=9), 200),
    beside_satscan("retrospective-third", "Poisson", Job(122, 61, peer_replicates=19), 100),
    beside_satscan("prospective", "Prospective Poisson", Job(_YEAR, 14, prospective=True), 30),
    beside_satscan(
        "permutation",
        "Permutation by week",
        Job(_YEAR, 28, 7, permutation=True, peer_replicates=499),
        20,
    ),
    Case(
        name="us-counties",
        title="Prospective permutation, all US counties by day, up to 28 days, 999 replicates",
        ours=Side("scanviz", counties),
        max_seconds=10,
        max_megabytes=2048,
    ),
    *(
        Case(
            name=name,
            title=f"Poisson, 200 regions by {days:,} days, up to half of them, 127 replicates",
            ours=Side("scanviz", partial(ours, Job(days, days // 2, replicates=127))),
            max_megabytes=2048,
        )
        for name, days in [("usual-periods", _YEAR), ("tenfold-periods", 10 * _YEAR)]
    ),
]

# High rates, with standard Monte Carlo and no optional output.
_PARAMETERS = """\
[Input]
CaseFile=data.cas
PopulationFile=data.pop
CoordinatesFile=data.geo
CoordinatesType=0
PrecisionCaseTimes=3
StartDate={first:%Y/%m/%d}
EndDate={last:%Y/%m/%d}
[Analysis]
AnalysisType={analysis}
ModelType={model}
ScanAreas=1
TimeAggregationUnits=3
TimeAggregationLength={job.step}
[Output]
ResultsFile=report.txt
[Temporal Window]
MaxTemporalSizeInterpretation=1
MaxTemporalSize={job.longest}
"""
