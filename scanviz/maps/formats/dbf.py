"""A dBASE table, such as a shapefile's attributes."""

import re
import struct
from typing import NamedTuple

from scanviz.core.messages import say
from scanviz.files.limits import check_table_size
from scanviz.files.source import Upload
from scanviz.maps.formats.code_pages import choose_encoding
from scanviz.maps.formats.layer import damaged

_WHOLE = re.compile(r"(-?\d+)\.0*")
_DELETED = ord("*")


class Attributes(NamedTuple):
    """The columns, and for each row whether it is marked as deleted."""

    columns: dict[str, list[str]]
    deleted: list[bool]
    stored_numbers: frozenset[str]
    warnings: tuple[str, ...]


class _Field(NamedTuple):
    heading: bytes
    numeric: bool
    width: int
    cells: list[bytes]


def read_dbf(upload: Upload, code_page: str | None) -> Attributes:
    """The table, in the encoding that its .cpg file names or else the one that it reads in."""
    content = upload.content
    try:
        count, start, width = struct.unpack_from("<IHH", content, 4)
        if width < 1 or start < 32 or start + count * width > len(content):
            raise ValueError("cut short")
        check_table_size(upload.name, count, start // 32 - 1)
        rows = range(start, start + count * width, width)
        fields = _fields(content, start, rows)
    except (struct.error, ValueError):
        raise damaged(upload.name, say("a dBASE table")) from None
    pieces = [(field.heading, 10) for field in fields]
    pieces += [(cell, field.width) for field in fields if not field.numeric for cell in field.cells]
    encoding, warnings = choose_encoding(upload, pieces, code_page)
    columns, numeric = {}, set()
    for field in fields:
        # A value cut off at its field's width may end in half a character.
        cells = [cell.decode(encoding, errors="ignore").strip() for cell in field.cells]
        heading = field.heading.decode(encoding, errors="ignore").strip()
        columns[heading] = [_number(cell) for cell in cells] if field.numeric else cells
        numeric |= {heading} if field.numeric else set()
    deleted = [content[row] == _DELETED for row in rows]
    return Attributes(columns, deleted, frozenset(numeric), warnings)


def _fields(content: bytes, start: int, rows: range) -> list[_Field]:
    fields = []
    offset = 1
    for place in range(32, start - 31, 32):
        if content[place] == ord("\r"):
            break
        heading, kind, width = struct.unpack_from("<11sc4xB", content, place)
        if offset + width > rows.step:
            raise ValueError("fields wider than their row")
        if kind in b"CNFDL":
            cells = [content[row + offset : row + offset + width].rstrip(b" \0") for row in rows]
            fields.append(_Field(heading.partition(b"\0")[0], kind in b"NF", width, cells))
        offset += width
    return fields


def _number(cell: str) -> str:
    """6.000 is 6, and the asterisks that stand for no value are blank."""
    whole = _WHOLE.fullmatch(cell)
    return whole[1] if whole else cell.strip("*")
