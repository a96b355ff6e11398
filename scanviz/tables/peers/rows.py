"""The lines of a SaTScan or FleXScan file of cases, controls or populations."""

import math
from collections import defaultdict
from collections.abc import Container
from dataclasses import dataclass

from scanviz.core.errors import InputError
from scanviz.files.numerals import readings
from scanviz.files.rows import Row, read_rows
from scanviz.files.source import Upload
from scanviz.files.words import is_missing


@dataclass(frozen=True)
class PeerFile:
    """Rows that each start with a region's id."""

    name: str
    header: list[str]
    rows: list[Row]

    @classmethod
    def read(cls, upload: Upload, encoding: str | None, ids: Container[str]) -> "PeerFile":
        """Skip comments, and the lines before the first that has one of `ids` or a number."""
        rows = read_rows(upload, encoding=encoding)
        rows = [row for row in rows if not row.cells[0].startswith(("#", "//"))]
        data = (place for place, row in enumerate(rows) if row.cells[0] in ids or _is_data(row))
        start = next(data, None)
        if start is None:
            raise InputError(
                f"{upload.name} has no line with a region's id and then a number. Check the file."
            )
        return cls(upload.name, rows[start - 1].cells if start else [], rows[start:])

    @property
    def width(self) -> int:
        """The most cells on a line."""
        return max(len(row.cells) for row in self.rows)

    def number(self, row: Row, place: int, what: str, *, whole: bool = False) -> float:
        """One cell of a row. These formats have a decimal point and no missing values."""
        text = row.cells[place] if place < len(row.cells) else ""
        value = readings(text).point
        if value is None or not 0 <= value <= 1e15 or (whole and not value.is_integer()):
            raise InputError(
                f"Line {row.line:,} of {self.name} has {repr(text[:60]) if text else 'nothing'} "
                f"for the {what} of {row.cells[0]}. Write {'a whole' if whole else 'a'} number of "
                "0 or more, and no spaces inside an id."
            )
        return value

    def sums(self, place: int, what: str, *, whole: bool = False) -> dict[str, float]:
        """One column, summed over each region's lines."""
        values: dict[str, list[float]] = defaultdict(list)
        for row in self.rows:
            values[row.cells[0]].append(self.number(row, place, what, whole=whole))
        return {region: math.fsum(parts) for region, parts in values.items()}

    def dates(self) -> dict[str, set[str]]:
        """The census dates of each region, in a population file."""
        dates: dict[str, set[str]] = defaultdict(set)
        for row in self.rows:
            dates[row.cells[0]].add(row.cells[1])
        return dates


def _is_data(row: Row) -> bool:
    """A region whose count is NA is not a header, and must be refused."""
    if row.cells[0].endswith(":"):
        return False
    return any(readings(text).is_number or is_missing(text) for text in row.cells[1:3] if text)
