"""The lines of a SaTScan or FleXScan file of cases, controls or populations."""

import math
from collections import Counter
from collections.abc import Container
from dataclasses import dataclass
from functools import cached_property

from scanviz.core.errors import InputError
from scanviz.core.messages import say
from scanviz.files.numerals import readings
from scanviz.files.rows import Row, read_aligned_rows
from scanviz.files.source import Upload
from scanviz.files.words import is_missing

_LARGEST = 1e15


@dataclass(frozen=True)
class PeerFile:
    """Rows that each start with a region's id."""

    name: str
    header: list[str]
    rows: list[Row]

    @classmethod
    def read(cls, upload: Upload, encoding: str | None, ids: Container[str]) -> "PeerFile":
        """Skip comments, and the lines before the first that has one of `ids` or a number."""

        def is_id(text: str, _: list[str]) -> bool:
            return text in ids or text.split()[0] not in ids

        rows = read_aligned_rows(upload, is_id, encoding=encoding)
        rows = [row for row in rows if not row.cells[0].startswith(("#", "//"))]
        data = (place for place, row in enumerate(rows) if row.cells[0] in ids or _is_data(row))
        start = next(data, None)
        if start is None:
            raise InputError(
                "{name} has no line with a region's id and then a number. Check the file.",
                name=upload.name,
            )
        return cls(upload.name, rows[start - 1].cells if start else [], rows[start:])

    @cached_property
    def width(self) -> int:
        """The most cells on a line."""
        return max(len(row.cells) for row in self.rows)

    def heading(self, place: int) -> str:
        """What the header calls a column, if it names them all."""
        return self.header[place] if place < self.width == len(self.header) else ""

    def texts(self, place: int) -> list[str]:
        """One column, with a blank where a line is too short."""
        return [row.cells[place] if place < len(row.cells) else "" for row in self.rows]

    def numbers(self, place: int, *, whole: bool = False, signed: bool = False) -> list[float]:
        """One column. These formats have a decimal point and no missing values."""
        texts, values = self.texts(place), {}
        for text in dict.fromkeys(texts):
            value = readings(text).point
            values[text] = value = math.nan if value is None else value
            if not -_LARGEST * signed <= value <= _LARGEST or (whole and not value.is_integer()):
                wanted = (
                    say("a whole number of 0 or more") if whole else say("a number of 0 or more")
                )
                raise self.refusal(place, text, say("a number") if signed else wanted)
        return [values[text] for text in texts]

    def check_widths(self) -> None:
        """A gap is no cell, so on a line with a blank the next cell would pass for the number."""
        usual = min(Counter(len(row.cells) for row in self.rows).most_common(1)[0][0], 3)
        for line, cells in self.rows:
            if 1 < len(cells) < usual and cells[1] != "0":
                raise InputError(
                    "Line {line:,} of {name} has fewer cells than the others. Fill in what is "
                    "missing.",
                    line=line,
                    name=self.name,
                )

    def refusal(self, place: int, text: str, wanted: str) -> InputError:
        """The error for the first line with this text in this column."""
        line, cells = self.rows[self.texts(place).index(text)]
        return InputError(
            "Line {line:,} of {name} has {text} for {region} in column {column}. Write {wanted} "
            "there, and no spaces inside an id.",
            line=line,
            name=self.name,
            text=repr(text[:60]) if text else say("nothing"),
            region=cells[0],
            column=place + 1,
            wanted=wanted,
        )


def _is_data(row: Row) -> bool:
    """A region whose count is NA is not a header, and must be refused."""
    if row.cells[0].endswith(":"):
        return False
    return any(readings(text).is_number or is_missing(text) for text in row.cells[1:3] if text)
