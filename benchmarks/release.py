"""This code beside an earlier release, through the public interface of each."""

import argparse
import json
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path

from benchmarks.harness import Bench, Case, Side, Unavailable

HERE = Path(__file__).parents[1]
LAPS = 7
# The first call compiles, and builds the diagram of the windows.
TAIL = """
import json, sys, time, scanviz
def tail(k):
    options = dict(windows="connected:20", method="exact", cache=False, threads=int(sys.argv[2]))
    started = time.perf_counter()
    p = scanviz.tail("us-states", k=k, p=0.5, **options).p_value
    return time.perf_counter() - started, p
tail(19)
print(json.dumps(sorted(tail(int(sys.argv[1])) for _ in range(3))[1]))
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--release", help="a folder that holds an earlier release's source")


def python(bench: Bench, is_release: bool, *words: object) -> str:
    if is_release and not bench.options.release:
        raise Unavailable("give an earlier release's source with --release")
    source = Path(bench.options.release).resolve() if is_release else HERE
    if not (source / "scanviz" / "__init__.py").is_file():
        raise FileNotFoundError(f"--release is {source}, which holds no scanviz package")
    return bench.command([sys.executable, *words], {"PYTHONPATH": str(source)})


def command(line: str, is_release: bool, bench: Bench) -> object:
    words = ["-m", "scanviz", *line.format(threads=bench.threads).split()]
    python(bench, is_release, *words)
    for _ in range(LAPS):
        with bench.timed():
            output = python(bench, is_release, *words)
    return json.loads(output)["p_value"] if "--json" in words else output.split()[:2]


def tail(k: int, is_release: bool, bench: Bench) -> float:
    with bench.timed():
        seconds, p = json.loads(python(bench, is_release, "-c", TAIL, k, bench.threads))
    bench.estimate(seconds)
    return p


def beside(name: str, title: str, work: Callable[[bool, Bench], object], ratio: float) -> Case:
    return Case(
        name=f"release-{name}",
        title=title,
        ours=Side("scanviz", partial(work, False)),
        peers=(Side("the release", partial(work, True)),),
        min_ratio=ratio,
    )


_SCAN = "scan --no-cache --json --threads {threads} --example "
_COMMANDS = {
    "help": "--help",
    "binary": _SCAN + "us-election-2016 --windows connected:5",
    "counts": _SCAN + "nine-regions",
}
CASES = [
    *(
        beside(name, f"scanviz {line.rpartition('} ')[2]}", partial(command, line), 1)
        for name, line in _COMMANDS.items()
    ),
    *(
        beside(f"k{k}", f"Exact yes/no: US, size 20, k = {k}, once started", partial(tail, k), 2)
        for k in (18, 16)
    ),
]
