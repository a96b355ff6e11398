"""A shapefile's table of attributes."""

import codecs
import re
import struct
from contextlib import suppress
from typing import NamedTuple

from scanviz.core.errors import InputError
from scanviz.core.question import Question
from scanviz.files.limits import check_table_size
from scanviz.files.source import Upload
from scanviz.files.text import detect_encoding
from scanviz.maps.formats.layer import damaged

# By the header's language byte. Writers put in a Western one whatever the text, so none is here.
_LANGUAGES = {
    **dict.fromkeys((0x13, 0x7B), "cp932"),
    **dict.fromkeys((0x4D, 0x7A), "gbk"),
    **dict.fromkeys((0x4E, 0x79), "cp949"),
    **dict.fromkeys((0x4F, 0x78), "cp950"),
    **{0xC8: "cp1250", 0xC9: "cp1251", 0xCA: "cp1254", 0xCB: "cp1253"},
}
_CODE_PAGES = {"65001": "utf-8", "20932": "euc-jp", "51932": "euc-jp", "windows-31j": "cp932"}
_WHOLE = re.compile(r"(-?\d+)\.0*")
_DELETED = ord("*")


class Attributes(NamedTuple):
    """The columns, and for each row whether it is marked as deleted."""

    columns: dict[str, list[str]]
    deleted: list[bool]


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
        raise damaged(upload.name, "a shapefile's table") from None
    encoding = _encoding(upload, fields, code_page)
    columns = {}
    for field in fields:
        # A value cut off at its field's width may end in half a character.
        cells = [cell.decode(encoding, errors="ignore").strip() for cell in field.cells]
        heading = field.heading.decode(encoding, errors="ignore").strip()
        columns[heading] = [_number(cell) for cell in cells] if field.numeric else cells
    return Attributes(columns, [content[row] == _DELETED for row in rows])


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


def _encoding(upload: Upload, fields: list[_Field], code_page: str | None) -> str:
    pieces = [(field.heading, 10) for field in fields]
    pieces += [(cell, field.width) for field in fields if not field.numeric for cell in field.cells]
    foreign = [(cell, width) for cell, width in pieces if not cell.isascii()]
    whole = [cell for cell, width in foreign if len(cell) < width]
    for stated in (_codec(code_page), _LANGUAGES.get(upload.content[29])):
        if stated and _reads_as(stated, {cell for cell, _ in foreign}):
            return stated
    for sample in ([cell for cell, _ in foreign], whole):
        with suppress(Question):
            found = detect_encoding(Upload(upload.name, b"\n".join(sample)))
            if _reads_as(found, {cell for cell, _ in foreign}):
                return found
    if _reads_as("cp932", {cell for cell, _ in foreign}) and not whole:
        return "cp932"
    raise InputError(
        f"The encoding of {upload.name} is not stated or recognised. Add a .cpg file of the same "
        "name that holds it, such as CP932, or export the map as UTF-8."
    )


def _codec(code_page: str | None) -> str | None:
    text = (code_page or "").strip().lower().removeprefix("ansi").removeprefix("oem").strip()
    text = _CODE_PAGES.get(text, re.sub(r"^8859-?", "iso8859-", text))
    try:
        name = codecs.lookup(f"cp{text}" if text.isdigit() else text).name
        # Some codecs are not character sets, or would not read the ASCII of numbers.
        if b"A1+\\u.-".decode(name, errors="ignore") != "A1+\\u.-":
            return None
    except (LookupError, ValueError):
        return None
    # Files that say Shift_JIS hold Windows' extra characters.
    return "cp932" if name == "shift_jis" else name


def _reads_as(encoding: str, cells: set[bytes]) -> bool:
    try:
        for cell in cells:
            codecs.getincrementaldecoder(encoding)().decode(cell, final=False)
    except ValueError:
        return False
    return True
