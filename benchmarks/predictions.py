"""Predicted against measured time, across families and models: python -m benchmarks.predictions

The data are made up, on real maps. Each scan first runs small, so that nothing is compiled while it
is timed. The command fails if a prediction is out by more than a factor of two.
"""

import argparse
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

import scanviz
from scanviz.api.requests import read_request
from scanviz.core.messages import Message
from scanviz.inference.analysis import analyse
from scanviz.runtime.clock import Clock
from scanviz.runtime.run import Run, usable_cores

TARGET = 2.0
_DAYS = 60
_COLUMNS: dict[str, dict[str, Any]] = {
    "Poisson": {"cases": "cases", "population": "people", "variation": "none"},
    "with variation": {"cases": "varied", "population": "people"},
    "case-control": {"cases": "cases", "controls": "people"},
    "clumped": {"cases": "cases", "population": "people", "dispersion": 2, "variation": "none"},
    "normal": {"value": "value"},
    "yes/no": {"binary": "yes"},
    "space-time": {"cases": "cases", "population": "people", "time": "date"},
    "permutation": {"cases": "cases", "time": "date"},
}
_MAPS: dict[str, tuple[str, dict[str, Any]]] = {
    "states": ("us-states", {}),
    "Texas": ("us-counties", {"states": ["TX"]}),
    "counties": ("us-counties", {}),
}
SCANS: list[tuple[str, str, str, int, dict[str, Any]]] = [
    ("Poisson", "counties", "circular:0.5", 9_999, {}),
    ("with variation", "counties", "circular:0.2", 9_999, {}),
    ("Poisson", "Texas", "elliptic:0.5", 29_999, {}),
    ("Poisson", "counties", "flexible:15", 2_999, {}),
    ("Poisson", "Texas", "flexible:21", 999, {}),
    ("Poisson", "Texas", "flexible:20", 99_999, {"restrict": 0.2}),
    ("Poisson", "states", "connected:1-20", 99_999, {}),
    ("Poisson", "counties", "connected:1-5", 49_999, {}),
    ("case-control", "Texas", "circular:0.5", 199_999, {"side": "both"}),
    ("clumped", "Texas", "flexible:12", 199_999, {}),
    ("normal", "counties", "circular:0.2", 4_999, {}),
    ("yes/no", "states", "connected:20", 999_999, {}),
    ("yes/no", "counties", "connected:6", 9_999, {}),
    ("yes/no", "counties", "circular:0.1", 19_999, {}),
    ("space-time", "Texas", "circular:0.5", 9_999, {}),
    ("permutation", "Texas", "circular:0.5", 9_999, {}),
    ("permutation", "counties", "circular:0.05", 1_999, {"prospective": True}),
]


@dataclass(eq=False)
class _FirstForecast(Clock):
    """Keeps the time at which the first forecast says that the scan will end."""

    timer: Callable[[], float] = time.perf_counter
    end: float | None = None

    def expect(self, seconds: float, remedy: Message, *, surely: float = 0.0) -> None:
        self.end = self.end or self.timer() + seconds


def made_up_table(ids: tuple[str, ...], days: int) -> pd.DataFrame:
    generator = np.random.default_rng(1)
    people = generator.lognormal(10, 1, len(ids)).round()
    table = pd.DataFrame({"id": ids, "people": people})
    table = table.merge(pd.DataFrame({"date": pd.date_range("2020", periods=days)}), how="cross")
    means = table["people"] / people.mean() * 10 / days
    table["cases"] = generator.poisson(means)
    table["varied"] = generator.poisson(means * generator.gamma(10, 0.1, len(table)))
    table["value"] = generator.normal(size=len(table))
    table["yes"] = (generator.random(len(table)) < 0.3).astype(int)
    return table


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("words", nargs="*", help="only the scans whose line holds one of these")
    parser.add_argument("--cpu", action="store_true", help="one thread, by processor time")
    arguments = parser.parse_args()
    timer = time.process_time if arguments.cpu else time.perf_counter
    run, missed = Run(threads=1 if arguments.cpu else usable_cores(), cache=False), 0
    maps = {name: scanviz.load_map(source, **more) for name, (source, more) in _MAPS.items()}
    print("| Scan | Replicates | Predicted | Measured | Ratio |\n|---|---|---|---|---|")
    for model, place, windows, replicates, more in SCANS:
        title = ", ".join([model, place, windows, *(f"{name} {v}" for name, v in more.items())])
        if not any(word in title for word in arguments.words or [""]):
            continue
        given = _COLUMNS[model] | more | {"map": maps[place], "id": "id", "windows": windows}
        table = made_up_table(maps[place].ids, _DAYS if "time" in given else 1)
        request, _ = read_request(table, given | {"method": "monte-carlo"})
        observations, settings = request.observations(), request.settings
        shape, _, size = windows.partition(":")
        small = "connected:1-20" if place == "states" else f"{shape}:{0.01 if '.' in size else 3}"
        analyse(observations, replace(settings, windows=small, replicates=99), run)
        clock, started = _FirstForecast(announce=print, timer=timer), timer()
        analyse(observations, replace(settings, replicates=replicates), replace(run, clock=clock))
        measured = timer() - started
        if clock.end is None:
            cells = f"Too short to try | {measured:.1f} s | "
            missed += measured > 10
        else:
            ratio = (clock.end - started) / measured
            cells = f"{clock.end - started:.1f} s | {measured:.1f} s | {ratio:.2f}"
            missed += not 1 / TARGET <= ratio <= TARGET
        print(f"| {title} | {replicates:,} | {cells} |", flush=True)
    print(f"\nOut by more than a factor of {TARGET:g}: {missed}")
    return int(missed > 0)


if __name__ == "__main__":
    sys.exit(main())
