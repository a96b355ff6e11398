"""How often the verdict is "stands out" on simulated data: `python -m benchmarks.calibration`.

Every run is seeded, so the table is the same on any machine.
"""

import argparse
import zlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import pandas as pd

from scanviz.core.arrays import Floats
from scanviz.core.settings import ScanSettings
from scanviz.inference.analysis import analyse
from scanviz.maps.loading import load_map
from scanviz.maps.region_map import RegionMap
from scanviz.observations import CountData, Observations
from scanviz.present.words.verdicts import verdict
from scanviz.runtime.run import Run
from scanviz.studies.examples import EXAMPLE_FOLDER, EXAMPLES

Generator = np.random.Generator


@dataclass(frozen=True)
class Study:
    """A map, with a real table's population and cases."""

    name: str
    regions: RegionMap
    people: Floats
    cases: Floats


@dataclass(frozen=True)
class Row:
    """A way to make data: `total` cases, shared out by population times `rates`."""

    study: Study
    title: str
    total: int
    rates: Callable[[Study, Generator], Floats]
    target: str = ""


def gamma(cv: float, study: Study, generator: Generator) -> Floats:
    size = len(study.people)
    return generator.gamma(cv**-2, size=size) if cv else np.ones(size)


def lognormal(cv: float, study: Study, generator: Generator) -> Floats:
    return generator.lognormal(sigma=np.sqrt(np.log1p(cv**2)), size=len(study.people))


def shuffled(study: Study, generator: Generator) -> Floats:
    return generator.permutation(study.cases / study.people)


def planted(size: int, risk: float, study: Study, generator: Generator) -> Floats:
    """A higher risk in a random region and those nearest to it."""
    centres, rates = np.asarray(study.regions.centres), np.ones(len(study.people))
    distances = np.linalg.norm(centres - generator.choice(centres), axis=1)
    rates[np.argsort(distances)[:size]] = risk
    return rates


def from_table(name: str, map: str, table: pd.DataFrame, people: str, cases: str) -> Study:
    regions = load_map(map)
    return Study(name, regions, *table.loc[list(regions.ids), [people, cases]].to_numpy(float).T)


def rows() -> Iterator[Row]:
    sids = EXAMPLES["nc-sids"].request().observations()
    assert isinstance(sids.data, CountData)
    carolina = Study("North Carolina", sids.regions, sids.data.baseline, sids.data.cases * 1.0)
    traffic = pd.read_csv(EXAMPLE_FOLDER / "us-traffic-deaths.csv", index_col="state")
    states = partial(from_table, "US states", "us-states", traffic[traffic.year == 1988])
    diseases = pd.read_csv(EXAMPLE_FOLDER / "jp-diseases.csv", dtype={"code": str})
    diseases = diseases[diseases.year == 2023].set_index("code")
    japan = partial(from_table, "Japan", "jp-prefectures", diseases, "population")
    both = carolina, states("pop", "fatal")
    for study in both:
        for total in (667, 20_000):
            for cv in (0, 0.1, 0.3):
                yield Row(study, f"Gamma rates, v = {cv}", total, partial(gamma, cv), "≤ 7%")
    for title, study in {
        "sudden infant deaths": carolina,
        "traffic deaths": both[1],
        "traffic deaths at 15 to 17": states("pop1517", "fatal1517"),
        "those at night": states("pop1517", "nfatal1517"),
    }.items():
        yield Row(study, f"Shuffled: {title}", int(study.cases.sum()), shuffled, "≤ 12%")
    for study in both:
        yield Row(study, "One region at 30 times the risk", 667, partial(planted, 1, 30), "≥ 95%")
        eight = partial(planted, 8, 2)
        yield Row(study, "Eight regions at twice the risk", 667, eight, "First scan less 5")
    yield Row(carolina, "Lognormal rates, v = 0.3", 20_000, partial(lognormal, 0.3))
    for title, column in {"legionellosis": "legionellosis", "scrub typhus": "scrub_typhus"}.items():
        study = japan(column)
        yield Row(study, f"Shuffled: {title}", int(study.cases.sum()), shuffled)


def shares(row: Row, runs: int, replicates: int) -> Floats:
    """Of the runs: standing out by the first scan alone, both p-values under 0.05, standing out."""
    study, run = row.study, Run(threads=1, cache=False)
    generator = np.random.default_rng(zlib.crc32(f"{study.name} {row.title} {row.total}".encode()))
    settings = ScanSettings(
        windows="circular:0.5", method="monte-carlo", replicates=replicates, hotspots=1
    )
    counts = np.zeros(3)
    for seed in range(runs):
        chances = study.people * row.rates(study, generator)
        cases = generator.multinomial(row.total, chances / chances.sum())
        data = CountData(cases, study.people, "population")
        observations = Observations.of_sites(study.regions, study.regions, data, label="cases")
        result = analyse(observations, replace(settings, seed=seed), run)
        counts += (
            verdict(replace(result, variation=None)).stands_out,
            result.variation is not None and result.variation.p_value < 0.05,
            verdict(result).stands_out,
        )
    return counts / runs


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.calibration", description=__doc__)
    parser.add_argument("--runs", type=int, default=500, help="for each row")
    parser.add_argument("--replicates", type=int, default=999, help="in each scan")
    parser.add_argument("--only", default="", help="the rows whose title holds this text")
    options = parser.parse_args()
    print("| Map | Data | Cases | First scan alone | Both p < 0.05 | Stands out | Target |")
    print("|---|---|--:|--:|--:|--:|---|")
    for row in rows():
        if options.only in row.title:
            found = (f"{share:.1%}" for share in shares(row, options.runs, options.replicates))
            cells = row.study.name, row.title, f"{row.total:,}", *found, row.target
            print("|", " | ".join(cells), "|", flush=True)


if __name__ == "__main__":
    main()
