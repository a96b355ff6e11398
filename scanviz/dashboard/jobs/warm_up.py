"""Small scans that make an idle worker import and compile what visitors will ask for."""

from dataclasses import replace
from functools import partial
from typing import Any

from scanviz.dashboard.jobs.job import JobContext


def _scan(job: JobContext, example: str | None, *, cache: bool = False, **settings: Any) -> None:
    from scanviz.inference.analysis import analyse
    from scanviz.studies.examples import DEFAULT_EXAMPLE, EXAMPLES

    request = EXAMPLES[example or DEFAULT_EXAMPLE].request()
    run = replace(job.run, threads=1, cache=cache)
    analyse(request.observations(), replace(request.settings, **settings), run)


# The opening page comes first.
WARM_UPS = (
    partial(_scan, example=None, cache=True),
    partial(_scan, example="us-election-2016"),
    partial(_scan, example="us-shrinking-2016"),
    partial(_scan, example="nine-regions"),
    partial(_scan, example="nc-sids", replicates=99),
)
