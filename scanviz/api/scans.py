"""The public functions for scans on maps and in time."""

import warnings
from collections.abc import Iterable
from dataclasses import fields
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from scanviz.core.errors import InputError
from scanviz.core.options import DataOptions
from scanviz.core.results import ScanResult, TailResult
from scanviz.core.settings import ScanSettings, WindowSpec
from scanviz.inference.analysis import analyse, analyse_tail
from scanviz.maps.loading import load_map
from scanviz.runtime.resources import RESOURCE_OPTIONS, resources
from scanviz.studies.examples import EXAMPLES
from scanviz.studies.request import ScanRequest
from scanviz.tables.table import Table, read_table
from scanviz.tables.window_list import read_window_list

_DATA_OPTIONS = tuple(field.name for field in fields(DataOptions))
_SETTINGS = tuple(field.name for field in fields(ScanSettings))
_TAIL_SETTINGS = ("windows", "method", "replicates", "seed")


def scan(table: Any, map: Any = None, **options: Any) -> ScanResult:
    """Find the hotspots in a table, with their p-values.

    `table` is a DataFrame or a file. `map` is a built-in map's name, a geographic file, a
    GeoDataFrame or what `load_map` returns; leave it out when the table has its own centres or
    periods. The options are the command line's, with underscores for hyphens:

    - yes/no data: `binary`, `ones`, `above`, `below`, `rise_from`, `fall_from`, `null`, `p`,
      `p_column`, `selective`
    - counts: `cases`, `population`, `expected`, `controls`
    - rows: `id`, `where`, `sum_rows`, `match`, `missing`, `decimal`, `x`, `y`, `lon`, `lat`,
      `time`, `date_order`
    - the search: `windows`, `method`, `replicates`, `seed`, `hotspots`, `overlap`
    - resources: `threads`, `cache`, `max_seconds`, `max_memory`, `scheduler`

    Raises InputError for bad input and LimitError past a limit. Read the result's `warnings`.

    >>> table = example_table("us-election-2016")
    >>> result = scan(table, "us-states", binary="winner2016", ones="D", windows="connected:5")
    >>> result.statistic, round(result.p_value, 6), result.method
    (5, 0.879062, 'exact')
    """
    data, settings, limits = split_options(options, _DATA_OPTIONS, _SETTINGS, RESOURCE_OPTIONS)
    regions = None if map is None else load_map(map)
    request = ScanRequest(read_table(table), regions, DataOptions(**data), _settings(settings))
    return _run(request, limits)


def tail(map: Any, *, k: int, p: float, **options: Any) -> TailResult:
    """The chance that some window holds at least `k` yeses, if each region is yes with chance `p`.

    The options are `windows`, `method`, `replicates`, `seed`, and the resources of `scan`.

    >>> round(tail("us-states", windows="connected:9", k=9, p=9 / 48).p_value, 6)
    0.010628
    """
    settings, limits = split_options(options, _TAIL_SETTINGS, RESOURCE_OPTIONS)
    with resources(**limits) as run:
        return analyse_tail(load_map(map), k, _settings(settings | {"p": p}), run)


def rerun(path: str | Path, **options: Any) -> ScanResult:
    """Run a saved analysis again, and warn if the result is not the saved one.

    The options are the resources of `scan`.
    """
    from scanviz.present.exports import changes_since_saved, open_analysis

    (limits,) = split_options(options, RESOURCE_OPTIONS)
    saved = open_analysis(path)
    result = _run(saved.request, limits)
    for change in changes_since_saved(saved.result, result):
        warnings.warn(change, stacklevel=2)
    return result


def example_table(name: str) -> Table:
    """The data of an example that `scanviz examples` lists, to pass to `scan`."""
    if name not in EXAMPLES:
        raise InputError(f"There is no example {name!r}. Choose one of {', '.join(EXAMPLES)}.")
    return EXAMPLES[name].table()


def split_options(options: dict[str, Any], *groups: Iterable[str]) -> list[dict[str, Any]]:
    """One dictionary for each group of names. A name in no group is an error."""
    parts = [{name: options[name] for name in group if name in options} for group in groups]
    for name in options:
        if not any(name in part for part in parts):
            known = [other for group in groups for other in group]
            near = get_close_matches(name, known, n=1)
            remedy = f"Did you mean {near[0]!r}?" if near else f"Choose from {', '.join(known)}."
            raise InputError(f"There is no option {name!r}. {remedy}")
    return parts


def _run(request: ScanRequest, limits: dict[str, Any]) -> ScanResult:
    observations = request.observations()
    with resources(**limits) as run:
        return analyse(observations, request.settings, run)


def _settings(given: dict[str, Any]) -> ScanSettings:
    if given.get("windows") is not None:
        given = given | {"windows": window_spec(given["windows"])}
    return ScanSettings(**given)


def window_spec(windows: Any) -> WindowSpec:
    """A file of windows is read here, so that the engine never opens a path."""
    if isinstance(windows, Path):
        return read_window_list(windows)
    if isinstance(windows, str):
        family, _, path = windows.partition(":")
        return read_window_list(path) if family.strip().lower() == "file" else windows
    members = list(windows) if isinstance(windows, Iterable) else [windows]
    if any(isinstance(window, str) or not isinstance(window, Iterable) for window in members):
        raise InputError(
            'windows must be a family such as "connected:1-5", or a list of lists of regions.'
        )
    return tuple(tuple(str(region) for region in window) for window in members)
