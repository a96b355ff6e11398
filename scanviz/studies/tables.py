"""Making the stored count tables of a map's connected windows."""

import time
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from scanviz.core.errors import InputError, LimitError
from scanviz.inference.exact_binary.stored import read_table_file, table_path, write_table_file
from scanviz.inference.exact_binary.table import CountTable, build_table
from scanviz.maps.region_map import RegionMap
from scanviz.runtime.run import Run
from scanviz.windows.connected import ConnectedWindows


@dataclass(frozen=True)
class TableProgress:
    """One size's table: made now in this many seconds, or found already there."""

    size: int
    path: Path
    built: bool
    seconds: float


def build_tables(
    regions: RegionMap, sizes: Iterable[int], folder: Path, run: Run
) -> Iterator[TableProgress]:
    """Write each size's table as soon as it is made, so that a stopped run can be resumed.

    The budget is each table's own. Sizes past it are named in a LimitError once the rest are done.
    """
    missing, refused = [], {}
    for family in [ConnectedWindows(regions, size, size) for size in sizes]:
        if read_table_file(family, folder):
            yield TableProgress(family.largest, table_path(family, folder), False, 0.0)
        else:
            missing.append(family.largest)
    # On one machine the threads share each sweep, so that only one table is in memory.
    if run.cluster:
        alone = Run(threads=1, max_seconds=run.max_seconds, max_memory_mb=run.max_memory_mb)
        outcomes = run.cluster.map(partial(_timed_table, _graph_of(regions), alone), missing)
    else:
        outcomes = map(partial(_timed_table, regions, run), missing)
    for size, (table, seconds) in zip(missing, outcomes, strict=True):
        if isinstance(table, LimitError):
            refused[size] = table
            continue
        family = ConnectedWindows(regions, size, size)
        try:
            write_table_file(family, table, folder)
        except OSError as error:
            raise InputError(
                "The folder {folder} cannot be written ({cause}). Give another --out.",
                folder=folder,
                cause=error.strerror,
            ) from None
        yield TableProgress(size, table_path(family, folder), True, seconds)
    if refused:
        raise LimitError(
            "No table was made for these sizes: {sizes}. {cause}. Run again with a higher "
            "--max-memory and --max-seconds; the finished tables are kept.",
            sizes=", ".join(map(str, refused)),
            cause=next(iter(refused.values())),
        )


def _graph_of(regions: RegionMap) -> RegionMap:
    """The map without its outlines, which a cluster has no use for."""
    return replace(regions, outlines=None, centres=None)


def _timed_table(regions: RegionMap, run: Run, size: int) -> tuple[CountTable | LimitError, float]:
    started = time.monotonic()
    try:
        return build_table(ConnectedWindows(regions, size, size), run), time.monotonic() - started
    except LimitError as error:
        return error, 0.0
