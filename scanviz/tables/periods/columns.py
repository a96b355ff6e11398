"""Find the columns that date a table's rows."""

import re

from scanviz.core.errors import InputError
from scanviz.core.question import Question
from scanviz.files.words import is_missing, is_total
from scanviz.tables.headings import role_of
from scanviz.tables.periods.dates import DateOrder, read_moment
from scanviz.tables.periods.moments import ORDERS, read_moments
from scanviz.tables.table import Table

_MOST_COLUMNS = 200
_DAY_OR_MONTH_FIRST = re.compile(r"\d\d?[-/.] ?\d\d?[-/.]")


def evident_order(table: Table, column: str) -> DateOrder | None:
    """Whether the day or the month comes first, if any row shows it, even one that is not used."""
    texts = [text for text in table.sample(column) if _DAY_OR_MONTH_FIRST.match(text)]
    fitting = [order for order in ORDERS if all(read_moment(text, order) for text in texts)]
    return fitting[0] if len(fitting) == 1 else None


def date_columns(table: Table) -> list[str]:
    """The columns of dates or periods. Dates come first, and the finer of them before the rest."""
    ranked = []
    for column in table.columns[:_MOST_COLUMNS]:
        role = role_of(column)
        if role not in (None, "time", "cases"):
            continue
        texts = [text for text in table.sample(column) if not (is_missing(text) or is_total(text))]
        try:
            # A column that is not of dates nearly always shows it in its first few cells.
            read_moments(texts[:3] or [""], column, None)
        except Question:
            pass
        except InputError:
            continue
        try:
            unit = read_moments(texts, column, None)[0].unit
        except Question:
            unit = "day"
        except InputError:
            continue
        is_number = unit == "number" or all(text.replace(".", "", 1).isdigit() for text in texts)
        if role == "time" or not is_number:
            ranked.append((unit in ("number", "month of no year"), -len(texts), column))
    return [column for *_, column in sorted(ranked, key=lambda rank: rank[:2])]
