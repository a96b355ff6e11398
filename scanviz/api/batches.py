"""The public function for batches."""

from collections.abc import Iterable
from dataclasses import fields
from typing import Any, Unpack

from scanviz.api.calls import given_keywords, in_python_words, running
from scanviz.api.keywords import BatchKeywords, MapSource, TableSource
from scanviz.api.requests import read_request, read_windows
from scanviz.core.options import LISTED_ROLES
from scanviz.studies.batch.plan import BatchOptions, plan_batch
from scanviz.studies.batch.results import BatchResult
from scanviz.studies.batch.run import run_batch
from scanviz.tables.layout.frames import heading_parts


@in_python_words
def scan_batch(
    table: TableSource, map: MapSource | None = None, **options: Unpack[BatchKeywords]
) -> BatchResult:
    """Scan many columns or years at several sizes, and adjust the p-values for their number.

    The arguments are those of `scan`, without those that choose which hotspots to list, and:

    - `binary`, `cases`, `value`, `population`, `expected` and `controls` take a list of columns,
      or text such as "a,b", "first..last" or "pop*"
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
    given = given_keywords(options, BatchKeywords) | ({} if map is None else {"map": map})
    varied: dict[str, Any] = {
        each.name: given.pop(each.name) for each in fields(BatchOptions) if each.name in given
    }
    for name in varied.keys() & {*LISTED_ROLES, "values"}:
        varied[name] = tuple(" ".join(heading_parts(label)) for label in _listed(varied[name]))
    if "sizes" in varied:
        varied["sizes"] = ",".join(str(size) for size in _listed(varied["sizes"]))
    varied["windows"] = tuple(read_windows(spec) for spec in _listed(varied.get("windows", ())))
    base, _ = read_request(table, given, varied)
    plan = plan_batch(base, BatchOptions(**varied))
    with running(given) as run:
        return run_batch(plan, run)


def _listed(value: Any) -> list[Any]:
    return list(value) if isinstance(value, Iterable) and not isinstance(value, str) else [value]
