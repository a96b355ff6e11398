"""CSV that a spreadsheet opens with Japanese intact, and in which it runs nothing."""

import csv
import io
import re
from collections.abc import Iterable
from functools import cache
from itertools import chain

from scanviz.present.exports.records import hotspot_records, period_rows, region_records, rows
from scanviz.present.exports.subject import Subject

_NUMBER = re.compile(r"[+-]?\d+(\.\d+)?", re.ASCII)
# A formula may start a cell, or follow a mark at which some other locale's spreadsheet splits
# cells. Japanese Excel takes the full-width signs too.
_FORMULA_START = re.compile(r"""(^|[;\t\r\n])(?=[\s"]{0,100}[=+\-@＝＋－＠])""")


def write_regions(subject: Subject) -> bytes:
    """One row a region."""
    records = region_records(subject)
    return csv_bytes(records, rows(records))


def write_hotspots(subject: Subject) -> bytes:
    """One row a hotspot."""
    records = hotspot_records(subject)
    return csv_bytes(records, rows(records))


def write_periods(subject: Subject) -> bytes:
    """One row for each region in each period."""
    table = period_rows(subject)
    return csv_bytes(next(table), table)


def csv_bytes(header: Iterable[str], body: Iterable[Iterable[object]]) -> bytes:
    """Any table. None is an empty cell. Excel reads UTF-8 only after a byte-order mark."""
    content, as_text = io.BytesIO(), cache(_as_text)
    with io.TextIOWrapper(content, "utf-8", errors="replace", newline="") as stream:
        stream.write("\ufeff")
        csv.writer(stream).writerows(
            [as_text(cell) if isinstance(cell, str) else cell for cell in row]
            for row in chain([header], body)
        )
        stream.flush()
        return content.getvalue()


def _as_text(text: str) -> str:
    return text if _NUMBER.fullmatch(text) else _FORMULA_START.sub(r"\1'", text)
