"""CSV that a spreadsheet opens with Japanese intact, and in which it runs nothing."""

import csv
import io
import re
from collections.abc import Iterable

from scanviz.present.exports.records import hotspot_records, period_records, region_records, rows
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
    records = period_records(subject)
    return csv_bytes(records, rows(records))


def csv_bytes(header: Iterable[str], body: Iterable[Iterable[object]]) -> bytes:
    """Any table. None is an empty cell. Excel reads UTF-8 only after a byte-order mark."""
    stream = io.StringIO()
    csv.writer(stream).writerows(map(_cell, row) for row in (header, *body))
    return stream.getvalue().encode("utf-8-sig", errors="replace")


def _cell(value: object) -> object:
    if isinstance(value, str) and not _NUMBER.fullmatch(value):
        return _FORMULA_START.sub(r"\1'", value)
    return value
