"""The public function for batches."""

from collections.abc import Iterable
from dataclasses import fields
from typing import Any

from scanviz.api.scans import split_options, window_spec
from scanviz.core.options import DataOptions
from scanviz.core.settings import ScanSettings
from scanviz.maps.loading import load_map
from scanviz.runtime.resources import RESOURCE_OPTIONS, resources
from scanviz.studies.batch.plan import LISTED_ROLES, BatchOptions, plan_batch
from scanviz.studies.batch.results import BatchResult
from scanviz.studies.batch.run import run_batch
from scanviz.studies.request import ScanRequest
from scanviz.tables.layout.frames import heading_parts
from scanviz.tables.table import read_table

_VARIED = tuple(field.name for field in fields(BatchOptions))
_DATA_OPTIONS = tuple(field.name for field in fields(DataOptions) if field.name not in _VARIED)
_SETTINGS = ("method", "null", "p", "replicates", "seed")


def scan_batch(table: Any, map: Any = None, **options: Any) -> BatchResult:
    """Scan many columns or years at several sizes, and adjust the p-values for their number.

    The arguments are those of `scan`, without `hotspots`, `overlap` and `selective`, and:

    - `binary`, `cases`, `population`, `expected` and `controls` take a list of columns, or text
      such as "a,b", "first..last" or "pop*"
    - `by` names a column whose every value, or each of `values`, is scanned by itself
    - `changes` is "rises", "falls" or "both": yes is a change from the column or value before
    - `sizes` is a list of window sizes, and `windows` takes a list of families

    A scan that cannot be done has its reason in its row's `error`.

    >>> from scanviz import example_table
    >>> table = example_table("jp-growth-1999")
    >>> batch = scan_batch(
    ...     table, "jp-prefectures", binary="pop1997..pop1999", changes="rises", sizes=[5, 15]
    ... )
    >>> batch.tests, batch.rows[-1].column, round(batch.rows[-1].p_value, 2)
    (4, 'pop1999', 0.11)
    """
    given = {name: value for name, value in options.items() if value is not None}
    varied, data, settings, limits = split_options(
        given, _VARIED, _DATA_OPTIONS, _SETTINGS, RESOURCE_OPTIONS
    )
    for name in varied.keys() & {*LISTED_ROLES, "values"}:
        varied[name] = tuple(" ".join(heading_parts(label)) for label in _listed(varied[name]))
    if "sizes" in varied:
        varied["sizes"] = ",".join(str(size) for size in _listed(varied["sizes"]))
    varied["windows"] = tuple(window_spec(spec) for spec in _listed(varied.get("windows", ())))
    regions = None if map is None else load_map(map)
    base = ScanRequest(read_table(table), regions, DataOptions(**data), ScanSettings(**settings))
    plan = plan_batch(base, BatchOptions(**varied))
    with resources(**limits) as run:
        return run_batch(plan, run)


def _listed(value: Any) -> list[Any]:
    return list(value) if isinstance(value, Iterable) and not isinstance(value, str) else [value]
