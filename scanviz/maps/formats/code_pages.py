"""The encoding of a .dbf: from its .cpg file, its language byte, or its text."""

import codecs
import re
from contextlib import suppress
from encodings.aliases import aliases

from scanviz.core.errors import InputError
from scanviz.core.messages import say
from scanviz.core.question import Question
from scanviz.files.source import Upload
from scanviz.files.text import detect_encoding

# The language bytes of each code page. Writers put in one of Windows-1252's whatever the text, so
# those are left out.
_LANGUAGE_BYTES = {
    "cp437": b"\x01\x09\x0b\x0d\x0f\x11\x15\x18\x19\x1b",
    "cp850": b"\x02\x0a\x0e\x10\x12\x14\x16\x1a\x1d\x25\x37",
    "cp852": b"\x1f\x22\x23\x40\x64\x87",
    "cp737": b"\x6a\x86",
    "cp857": b"\x6b\x88",
    "cp860": b"\x24",
    "cp861": b"\x67",
    "cp863": b"\x1c\x6c",
    "cp865": b"\x08\x17\x66",
    "cp866": b"\x26\x65",
    "cp874": b"\x50\x7c",
    "cp932": b"\x13\x7b",
    "gbk": b"\x4d\x7a",
    "cp949": b"\x4e\x79",
    "cp950": b"\x4f\x78",
    "cp1250": b"\xc8",
    "cp1251": b"\xc9",
    "cp1253": b"\xcb",
    "cp1254": b"\xca",
    "cp1255": b"\x7d",
    "cp1256": b"\x7e",
    "cp1257": b"\xcc",
    "mac-roman": b"\x04",
    "mac-cyrillic": b"\x96",
    "mac-latin2": b"\x97",
    "mac-greek": b"\x98",
}
_LANGUAGES = {byte: name for name, numbers in _LANGUAGE_BYTES.items() for byte in numbers}
_WESTERN = dict.fromkeys(b"\x03\x57\x58\x59", "cp1252")
# Python's names with no punctuation, and Windows' numbers for code pages that it calls otherwise.
_SPELLINGS = {
    **{name.replace("_", ""): name for name in (*aliases.values(), "koi8_u")},
    **{alias.replace("_", ""): name for alias, name in aliases.items()},
    **{f"8859{part}": f"iso8859-{part}" for part in range(1, 17)},
    **{str(28590 + part): f"iso8859-{part}" for part in range(1, 16)},
    **{"28603": "iso8859-13", "65001": "utf-8", "31j": "cp932"},
    **{"utf8bom": "utf-8", "utf8sig": "utf-8"},
    **{"20932": "euc-jp", "51932": "euc-jp", "51949": "cp949", "54936": "gb18030"},
    **{"20866": "koi8-r", "21866": "koi8-u", "10000": "mac-roman", "20127": "ascii"},
}
# Files that name these hold Windows' extra characters.
_SUPERSETS = {"shift_jis": "cp932", "big5": "cp950", "gb2312": "gbk", "euc_kr": "cp949"}


def choose_encoding(
    upload: Upload, pieces: list[tuple[bytes, int]], code_page: str | None
) -> tuple[str, tuple[str, ...]]:
    """The encoding, and warnings. `pieces` are the texts of a .dbf, each with its field's width."""
    foreign = [cell for cell, _ in pieces if not cell.isascii()]
    stated = _codec(code_page or "")
    if stated and _reads_as(stated, foreign):
        return stated, ()
    # A value cut off at its field's width may end in half a character.
    whole = [cell for cell, width in pieces if not cell.isascii() and len(cell) < width]
    found = _detected(upload.name, foreign, whole)
    marked = _LANGUAGES.get(upload.content[29])
    # Programs that never set the byte leave the first of DOS's.
    overruled = found == "utf-8" or (upload.content[29] < 3 and found in ("cp932", "euc-jp"))
    if marked and not overruled and _reads_as(marked, foreign):
        found = marked
    if found is None:
        raise InputError(
            "The encoding of {name} is not stated or recognised. Give it a .cpg file of the same "
            "name that holds the encoding, such as CP932 or Big5, or export the map as UTF-8.",
            name=upload.name,
        )
    if not code_page:
        return found, ()
    warning = say(
        "The .cpg of {name} says {stated!r}, which is not understood or does not fit its text. It "
        "was read as {found}: check the names.",
        name=upload.name,
        stated=code_page[:40],
        found=found,
    )
    return found, (warning,)


def _detected(name: str, foreign: list[bytes], whole: list[bytes]) -> str | None:
    for sample in (foreign, whole):
        with suppress(Question):
            if _reads_as(found := detect_encoding(Upload(name, b"\n".join(sample))), foreign):
                return found
    return "cp932" if not whole and _reads_as("cp932", foreign) else None


def _codec(code_page: str) -> str | None:
    """Python's name for a code page written as 1252, ANSI 1252, Big-5, 88591 or LDID/19."""
    text = re.sub(r"\(.*|[^a-z0-9]", "", code_page[:60].lower())
    if byte := re.fullmatch(r"ldid(\d+)", text):
        return (_LANGUAGES | _WESTERN).get(int(byte[1]))
    bare = re.sub(r"^(ansi|oem|x|windows|win|ms|dos|ibm|codepage|cp)+", "", text)
    for spelling in (_SPELLINGS.get(text), _SPELLINGS.get(bare), f"cp{bare}", text):
        with suppress(LookupError, ValueError):
            name = codecs.lookup(spelling or "").name
            # Some codecs are not character sets, or would not read the ASCII of numbers.
            is_plain = b"A1+\\u.-".decode(name, errors="ignore") == "A1+\\u.-"
            # Python's "ANSI" on Windows is the reader's code page, not the writer's.
            if is_plain and name not in ("mbcs", "oem"):
                return _SUPERSETS.get(name, name)
    return None


def _reads_as(encoding: str, cells: list[bytes]) -> bool:
    try:
        for cell in set(cells):
            codecs.getincrementaldecoder(encoding)().decode(cell, final=False)
    except ValueError:
        return False
    return True
