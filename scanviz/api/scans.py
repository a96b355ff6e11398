"""The public functions for scans on maps and in time."""

import warnings
from collections.abc import Mapping
from typing import Any, Unpack

from scanviz.api.calls import given_keywords, in_python_words, running
from scanviz.api.keywords import (
    File,
    MapSource,
    ResourceKeywords,
    ScanKeywords,
    TableSource,
    TailKeywords,
)
from scanviz.api.requests import input_files, read_request, read_settings, required_map
from scanviz.api.result import ScanResult
from scanviz.core.results import TailResult
from scanviz.core.settings import ScanSettings
from scanviz.inference.analysis import analyse, analyse_tail
from scanviz.studies.request import ScanRequest


@in_python_words
def scan(
    table: TableSource, map: MapSource | None = None, **options: Unpack[ScanKeywords]
) -> ScanResult:
    """Find the hotspots in a table, with their p-values.

    `table` is a DataFrame or a file. `map` is a built-in map's name, a geographic file, a
    GeoDataFrame or what `load_map` returns; leave it out when the table is a map itself, or has
    its own centres or periods. The options are those of `scanviz scan --help`, with underscores
    for hyphens.

    Raises InputError for bad input and LimitError past a limit. Read the result's `warnings`.

    >>> from scanviz import example_table
    >>> table = example_table("us-election-2016")
    >>> result = scan(table, "us-states", binary="winner2016", ones="D", windows="connected:5")
    >>> result.statistic, round(result.p_value, 6), result.method
    (5, 0.879062, 'exact')
    """
    given = given_keywords(options, ScanKeywords) | ({} if map is None else {"map": map})
    return _run(*read_request(table, given), given, input_files(table, given))


@in_python_words
def tail(map: MapSource, *, k: int, p: float, **options: Unpack[TailKeywords]) -> TailResult:
    """The chance that some window holds at least `k` yeses, if each region is yes with chance `p`.

    >>> round(tail("us-states", windows="connected:9", k=9, p=9 / 48).p_value, 6)
    0.010628
    """
    given = given_keywords(options, TailKeywords) | {"map": map, "p": p}
    with running(given) as run:
        return analyse_tail(required_map(given), k, ScanSettings(**read_settings(given)), run)


@in_python_words
def rerun(path: File, **options: Unpack[ResourceKeywords]) -> ScanResult:
    """Run a saved analysis again, and warn if the result is not the saved one."""
    from scanviz.present.exports import open_analysis

    given, saved = given_keywords(options, ResourceKeywords), open_analysis(path)
    return _run(saved.request, saved.result, given, input_files(path, {}))


def _run(
    request: ScanRequest, saved: Any, given: Mapping[str, Any], inputs: list[str]
) -> ScanResult:
    with running(given) as run:
        observations = request.observations()
        result = analyse(observations, request.settings, run)
    if saved is not None:
        from scanviz.present.exports import changes_since_saved

        for change in changes_since_saved(saved, result):
            warnings.warn(change, stacklevel=4)
    return ScanResult._of(request, observations, result, inputs)
