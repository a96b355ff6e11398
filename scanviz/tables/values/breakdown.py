"""The columns by which a long table breaks each region down, such as year, sex or cause."""

from collections.abc import Iterable

import numpy as np

from scanviz.core.arrays import Ints
from scanviz.maps.columns import RECORD_ID
from scanviz.tables.headings import role_of
from scanviz.tables.joining.join import free_columns
from scanviz.tables.selection import MOST_STRATA
from scanviz.tables.table import Table
from scanviz.tables.values.numbers import is_numeric
from scanviz.tables.values.rows import Rows, combine

_MOST_COLUMNS = 100


def other_columns(rows: Rows) -> list[str]:
    """The columns that give neither a row's values nor its region, date or stratum."""
    used = {RECORD_ID, rows.join.column, rows.time, *rows.strata.columns}
    free = free_columns(rows.table, rows.options)
    return [column for column in free if column not in used][:_MOST_COLUMNS]


def find_stratum(table: Table, rows: Ints, positions: Ints, columns: Iterable[str]) -> str | None:
    """The column, such as the year, that best tells apart the rows that share a position."""
    regions = len(np.unique(positions))
    ranked = []
    for place, column in enumerate(columns):
        codes, texts = table.distinct(column, rows)
        if 1 < len(texts) <= MOST_STRATA:
            cells = int(combine(positions, codes).max()) + 1
            # Most regions have each value of a stratum. A measurement is each region's own.
            if cells > regions and cells >= 0.6 * regions * len(texts):
                is_year = all(text[:2] in ("19", "20") and len(text) >= 4 for text in texts)
                ranked.append((column != "block", not is_year, -cells, place, column))
    return min(ranked)[-1] if ranked else None


def breakdown(rows: Rows) -> dict[str, Ints]:
    """The columns of categories that vary within a slot, with their codes, the finest first."""
    found = {}
    slots = int(rows.slots.max()) + 1
    for column in other_columns(rows):
        role = role_of(column)
        is_number = role not in ("code", "name", "time") and is_numeric(rows.table, column)
        if is_number and role is not None:
            continue
        codes, texts = rows.table.distinct(column, rows.join.rows)
        cells = int(combine(rows.slots, codes).max()) + 1
        # Numbers are categories only if most slots share them.
        if cells > slots and not (is_number and cells < 0.3 * slots * len(texts)):
            found[column] = codes
    return dict(sorted(found.items(), key=lambda item: -item[1].max()))


def split(groups: Ints, by: Iterable[Ints]) -> Ints:
    """Groups divided further by each of these sets of codes."""
    for codes in by:
        groups = combine(groups, codes)
    return groups
