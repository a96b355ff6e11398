"""One data set, written for scanviz, SaTScan and rflexscan, and each program's answer.

Every side is timed as a whole process, from its input files to its report.
"""

import csv
import json
import math
import re
import sys
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from benchmarks.harness import Bench, Unavailable

HOTSPOTS = 5


@dataclass(frozen=True)
class Study:
    """Rows of (id, x, y, cases, population), and pairs of neighbouring ids."""

    rows: list[tuple[str, float, float, int, int]]
    borders: Sequence[Sequence[str]] = ()


@dataclass(frozen=True)
class Job:
    windows: str
    replicates: int
    case_control: bool = False
    restrict: float | None = None


@dataclass(frozen=True)
class Answer:
    """The statistic and p-value of each cluster by its members, best first."""

    replicates: int
    clusters: dict[frozenset[str], tuple[float, float]]


def agree(ours: Answer, theirs: Answer) -> bool:
    """The same best cluster; and for all in common, one statistic and p-values within error."""
    if next(iter(ours.clusters)) != next(iter(theirs.clusters)):
        return False
    for members in ours.clusters.keys() & theirs.clusters.keys():
        (statistic, p), (their_statistic, their_p) = (
            ours.clusters[members],
            theirs.clusters[members],
        )
        mean = (p + their_p) / 2
        # SaTScan prints few digits of a large p-value.
        allowed = 4 * math.sqrt(2 * mean * (1 - mean) / ours.replicates) + 0.005 * mean
        if abs(statistic - their_statistic) > 2e-6 or abs(p - their_p) > allowed:
            return False
    return True


def scanviz_command(bench: Bench, study: Study, job: Job) -> list[Any]:
    """Write the study, and give the command that scans it."""
    header = ("id", "x", "y", "cases", "population", "controls")
    _write(bench.folder / "data.csv", [header, *((*row, row[4] - row[3]) for row in study.rows)])
    baseline = "controls" if job.case_control else "population"
    words = (
        f"-m scanviz scan data.csv --id id --x x --y y --cases cases --{baseline} {baseline} "
        f"--windows {job.windows} --method monte-carlo --replicates {job.replicates} "
        f"--hotspots {HOTSPOTS} --threads {bench.threads} --no-cache --json "
        # The peers have no second scan for ordinary variation.
        "--variation none"
    ).split()
    if len({row[0] for row in study.rows}) < len(study.rows):
        words.append("--sum-rows")
    if job.restrict:
        words += ["--restrict", str(job.restrict)]
    if job.windows.startswith("flexible"):
        _write(bench.folder / "borders.csv", [("id1", "id2"), *study.borders])
        words += ["--neighbours", "borders.csv"]
    return [sys.executable, *words]


def run_scanviz(bench: Bench, study: Study, job: Job, laps: int = 1) -> Answer:
    command = scanviz_command(bench, study, job)
    for _ in range(laps):
        with bench.timed():
            hotspots = json.loads(bench.command(command))["hotspots"]
    clusters = {frozenset(h["regions"]): (h["statistic"], h["p_value"]) for h in hotspots}
    return Answer(job.replicates, clusters)


def run_satscan(bench: Bench, study: Study, job: Job) -> Answer:
    program = bench.program("satscan", "SaTScanBatch64", "SaTScanBatch")
    files = {
        "data.cas": [(region, cases) for region, _, _, cases, _ in study.rows],
        "data.ctl": [(region, people - cases) for region, _, _, cases, people in study.rows],
        "data.pop": [(region, 2000, people) for region, _, _, _, people in study.rows],
        "data.geo": [row[:3] for row in study.rows],
    }
    for name, rows in files.items():
        _write(bench.folder / name, rows, " ")
    (bench.folder / "scan.prm").write_text(
        (_SATSCAN_PARAMETERS + SATSCAN_RUN).format(
            model=int(job.case_control),
            percent=100 * float(job.windows.partition(":")[2]),
            shape=int(job.windows.startswith("elliptic")),
            replicates=job.replicates,
            threads=bench.threads,
        )
    )
    with bench.timed():
        bench.command([program, bench.folder / "scan.prm"])
    report = (bench.folder / "report.txt").read_text()
    found = re.findall(
        r"IDs included\.*: (.*?)\n *Coordinates.*?\.: ([\d.]+)\n"
        r" *Monte Carlo rank\.*: (\d+)/(\d+)",
        report,
        re.DOTALL,
    )
    clusters = {
        frozenset(members.replace(",", " ").split()): (float(statistic), int(rank) / int(ranks))
        for members, statistic, rank, ranks in found
    }
    return Answer(job.replicates, clusters)


def run_rflexscan(bench: Bench, study: Study, job: Job) -> Answer:
    program = bench.program("rscript", "Rscript")
    if not bench.command([program, "-e", "cat(system.file(package = 'rflexscan'))"]):
        raise Unavailable("the R package rflexscan is not installed")
    _write(bench.folder / "data.csv", [("id", "x", "y", "cases", "people"), *study.rows])
    _write(bench.folder / "borders.csv", study.borders)
    (bench.folder / "scan.R").write_text(_R_SCRIPT)
    sizes = (job.windows.partition(":")[2], job.replicates, HOTSPOTS - 1, job.restrict or 0)
    with bench.timed():
        bench.command([program, "scan.R", *sizes])
    lines = map(str.split, (bench.folder / "report.txt").read_text().splitlines())
    clusters = {frozenset(members): (float(value), float(p)) for value, p, *members in lines}
    return Answer(job.replicates, clusters)


def _write(path: Path, rows: Iterable[Sequence[Any]], delimiter: str = ",") -> None:
    with path.open("w", newline="") as file:
        csv.writer(file, delimiter=delimiter, lineterminator="\n").writerows(rows)


# A purely spatial scan for high rates, with standard Monte Carlo and no optional output.
_SATSCAN_PARAMETERS = """\
[Input]
CaseFile=data.cas
ControlFile=data.ctl
PopulationFile=data.pop
CoordinatesFile=data.geo
CoordinatesType=0
PrecisionCaseTimes=0
StartDate=2000/1/1
EndDate=2000/12/31
[Analysis]
AnalysisType=1
ModelType={model}
ScanAreas=1
[Output]
ResultsFile=report.txt
[Spatial Window]
MaxSpatialSizeInPopulationAtRisk={percent}
SpatialWindowShapeType={shape}
NonCompactnessPenalty=1
[Elliptic Scan]
EllipseShapes=1.5,2,3,4,5
EllipseAngles=4,6,9,12,15
"""
# What every run of SaTScan is given.
SATSCAN_RUN = """\
[Inference]
PValueReportType=1
MonteCarloReps={replicates}
[Spatial Output]
ReportHierarchicalClusters=y
ReportGiniClusters=n
[Other Output]
ReportClusterRank=y
[Notifications]
EmailAlwaysSummary=n
EmailCutoffSummary=n
[Run Options]
NumberParallelProcesses={threads}
LogRunToHistoryFile=n
[System]
Version=10.3.0
"""

_R_SCRIPT = """\
sizes <- as.numeric(commandArgs(trailingOnly = TRUE))
data <- read.csv("data.csv", colClasses = c(id = "character"))
borders <- as.matrix(read.csv("borders.csv", header = FALSE, colClasses = "character"))
adjacent <- matrix(0, nrow(data), nrow(data), dimnames = list(data$id, data$id))
adjacent[rbind(borders, borders[, 2:1])] <- 1
result <- rflexscan::rflexscan(
  x = data$x, y = data$y, name = data$id, observed = data$cases,
  expected = data$people / sum(data$people) * sum(data$cases), nb = adjacent,
  clustersize = sizes[1], simcount = sizes[2], secondary = sizes[3],
  stattype = if (sizes[4] > 0) "RESTRICTED" else "ORIGINAL", ralpha = sizes[4]
)
line <- function(found) paste(c(found$stats, found$pval, data$id[found$area]), collapse = " ")
writeLines(sapply(result$cluster, line), "report.txt")
"""
