"""Real work on a real cluster gives the local result, also when a worker dies midway."""

import json
from dataclasses import replace

import pytest

import scanviz
from scanviz.inference.analysis import analyse
from scanviz.runtime.cluster import connected
from scanviz.runtime.run import Run
from scanviz.studies.batch.plan import BatchOptions, plan_batch
from scanviz.studies.batch.run import run_batch
from scanviz.studies.examples import EXAMPLES
from scanviz.studies.tables import build_tables
from tests.cli.tools import json_of
from tests.inference.space_time import made

LOCAL = Run(threads=1, cache=False)


class Accident:
    """An executor that kills a worker once the first piece of several is back."""

    def __init__(self, executor, cluster):
        self.executor, self.cluster, self.pieces_after = executor, cluster, 0

    def map(self, function, items):
        for number, outcome in enumerate(self.executor.map(function, items)):
            if len(self.cluster.workers) < 2:
                self.pieces_after += 1
            elif number == 1:
                self.cluster.kill_worker()
            yield outcome


def simulate(example, run, folder, **settings):
    request = EXAMPLES[example].request()
    settings = replace(request.settings, **{"method": "monte-carlo"} | settings)
    return analyse(request.observations(), settings, run)


def binary(run, folder):
    return simulate("us-shrinking-2016", run, folder, replicates=199_999)


def counts(run, folder):
    return simulate("jp-tetanus", run, folder, replicates=199_999)


def importance(run, folder):
    return simulate("nc-sids", run, folder, method="importance")


def hull(run, folder):
    return simulate("jp-sfts", run, folder, replicates=9_999)


def space_time(run, folder):
    return made.scanned(made.study(*made.outbreak()), run, replicates=49_999, side="both")


def batch(run, folder):
    request = EXAMPLES["us-teen-traffic"].request()
    request = replace(request, settings=replace(request.settings, method="monte-carlo"))
    options = BatchOptions(by="year", values=("1982..1988", "2050"), sizes="1-2")
    return run_batch(plan_batch(request, options), run)


def tables(run, folder):
    regions = scanviz.load_map(neighbours=[(n, n + step) for n in range(14) for step in (1, 3)])
    made = build_tables(regions, range(1, 15), folder, run)
    # A table also records how long it took to build.
    return [
        (table.path.name, json.loads(table.path.read_bytes())["value"] | {"seconds": None})
        for table in made
    ]


def test_the_command_takes_a_scheduler(cluster):
    line = "scan --example us-shrinking-2016 --method monte-carlo --replicates 49999 --no-cache"
    assert json_of(f"{line} --scheduler {cluster.address}") == json_of(line)


@pytest.mark.parametrize(
    "work",
    [
        counts,
        space_time,
        batch,
        tables,
        *(pytest.param(work, marks=pytest.mark.slow) for work in (binary, importance, hull)),
    ],
)
def test_the_result_is_the_local_one_though_a_worker_dies(work, cluster, tmp_path):
    expected = work(LOCAL, tmp_path / "here")
    with connected(cluster.address) as executor:
        accident = Accident(executor, cluster)
        assert work(replace(LOCAL, cluster=accident), tmp_path / "there") == expected
    assert accident.pieces_after > 0
