"""One table in each format, and the formats that are only named."""

import gzip
import io
import struct

import pandas as pd
import pytest

from scanviz.core.errors import InputError, LimitError
from scanviz.files.limits import MEGABYTE
from scanviz.tables.table import read_table
from tests.maps.samples import zipped
from tests.tables.tools import observed, table_of, values

FRAME = pd.DataFrame({"state": ["OH", "UT", "TX", "WY"], "cases": [3.0, None, 1234.0, 0.0]})
RIGHT = {"OH": 3, "TX": 1234, "WY": 0}
CSV = FRAME.to_csv(index=False).encode()


def written(method, **options):
    stream = io.BytesIO()
    getattr(FRAME, method)(stream, **options)
    return stream.getvalue()


def xport():
    """A SAS transport file of version 5, by its published layout."""

    def record(text):
        return text.encode().ljust(80)

    def header(kind, numbers="0" * 30):
        return record(f"HEADER RECORD*******{kind:8}HEADER RECORD!!!!!!!{numbers}")

    def ibm(number):
        if number != number:
            return b"." + bytes(7)
        digits = f"{int(number):x}"
        return bytes.fromhex(f"{0x40 + len(digits):x}{digits:0<14}") if number else bytes(8)

    def padded(content):
        return content.ljust(-(-len(content) // 80) * 80)

    stamp = "01JAN20:00:00:00"
    fields = b"".join(
        struct.pack(">hhhh8s68xl52x", kind, 0, 8, place + 1, name.ljust(8), 8 * place)
        for place, (kind, name) in enumerate([(2, b"state"), (1, b"cases")])
    )
    rows = b"".join(state.encode().ljust(8) + ibm(cases) for state, cases in FRAME.to_numpy())
    return b"".join(
        [
            *(header("LIBRARY"), record(f"{'SAS     SAS     SASLIB':64}{stamp}"), record(stamp)),
            *(header("MEMBER", "000000000000000001600000000140"), header("DSCRPTR")),
            *(record(f"{'SAS     T       SASDATA':64}{stamp}"), record(stamp)),
            *(header("NAMESTR", "0000000002" + "0" * 20), padded(fields), header("OBS")),
            padded(rows),
        ]
    )


def sas7bdat():
    """A 32-bit SAS data set: its header, a page that describes the columns, and a page of rows."""
    size, magic = 1024, "c2ea8160b31411cfbd92080009c7318c181f1011"
    header = struct.pack("<12x20s5xB32xB125xiii", bytes.fromhex(magic), 1, 20, size, size, 2)
    parts = [
        struct.pack("<I16xii8xi440x", 0xF7F7F7F7, 16, len(FRAME), 2),
        struct.pack("<Ii4x", 0xF6F6F6F6, 2),
        struct.pack("<ih38x10s", -3, 50, b"statecases"),
        struct.pack("<i8x8h8x", -1, 0, 40, 5, 0, 0, 45, 5, 0),
        struct.pack("<i8xii2xBxii2xBx8x", -4, 8, 8, 2, 0, 8, 1),
        *[struct.pack("<i48x", -1026)] * 2,
    ]
    described, start = struct.pack("<16xhhh2x", 0, len(parts), len(parts)), 24 + 12 * len(parts)
    for part in parts:
        described += struct.pack("<ii4x", start, len(part))
        start += len(part)
    rows = struct.pack("<16xhhh2x", 256, len(FRAME), 0)
    for state, cases in FRAME.to_numpy():
        rows += struct.pack("<d8s", cases, state.encode().ljust(8))
    return b"".join(page.ljust(size, b"\0") for page in (header, described + b"".join(parts), rows))


FORMATS = {
    "t.parquet": lambda: written("to_parquet"),
    "old.dta": lambda: written("to_stata", write_index=False),
    "new.dta": lambda: written("to_stata", write_index=False, version=118),
    "t.xpt": xport,
    "T.SAS7BDAT": sas7bdat,
    "t.csv.gz": lambda: gzip.compress(CSV),
    "t.dta.gz": lambda: gzip.compress(written("to_stata")),
    "t.zip": lambda: zipped({"a/t.csv": CSV, "README.txt": b"x", "__MACOSX/._t.csv": b"y"}).content,
    "misnamed.csv": lambda: written("to_parquet"),
}


@pytest.mark.parametrize("name", FORMATS)
def test_each_format_gives_the_same_counts(name):
    assert values(observed(table_of(FORMATS[name](), name), cases="cases")) == RIGHT


@pytest.mark.parametrize("name", FORMATS)
def test_a_file_that_is_cut_short_is_refused(name):
    content = FORMATS[name]()
    with pytest.raises(InputError, match="damaged"):
        table_of(content[: len(content) // 2], name)


def test_one_of_several_tables_in_a_zip_is_asked_for():
    packed = zipped({"a.csv": b"state,cases\nOH,1\nUT,2\n", "b.csv": CSV})
    with pytest.raises(InputError, match=r"--sheet one of: a\.csv, b\.csv"):
        read_table(packed)
    assert values(observed(read_table(packed, sheet="b.csv"), cases="cases")) == RIGHT


def test_the_limits_hold_once_unpacked(monkeypatch):
    monkeypatch.setattr("scanviz.files.archive.MAX_UNPACKED_BYTES", MEGABYTE)
    monkeypatch.setattr("scanviz.files.limits.MAX_ROWS", 3)
    large = bytes(2 * MEGABYTE)
    for content in (gzip.compress(large), zipped({"t.csv": large}).content):
        with pytest.raises(LimitError, match="unpacks past"):
            table_of(content)
    for name in ("t.parquet", "new.dta", "t.xpt", "T.SAS7BDAT"):
        with pytest.raises(LimitError, match="3 rows"):
            table_of(FORMATS[name](), name)


@pytest.mark.parametrize(
    ("content", "format"),
    [
        (b"$FL2@(#) SPSS DATA FILE\0", "SPSS"),
        (gzip.compress(b"X\n\0\0\0\3\0\4"), "R"),
        (b"ARROW1\0\0", "Feather"),
        (b"\x89HDF\r\n\x1a\n", "HDF5"),
        (b"7z\xbc\xaf\x27\x1c", "7z"),
    ],
)
def test_a_format_that_is_not_read_is_named(content, format):
    with pytest.raises(InputError, match=f"is in the {format} format, which"):
        table_of(content, "data")


@pytest.mark.parametrize("mark", [":", ": c", ": @C", "¶¶", "††", "§"])
def test_flags_follow_a_number_and_marks_stand_for_one(mark):
    text = f"state\tcases\nOH\t31 p\nTX\t40(e)\nWY\t7 bep\nUT\t{mark}\n"
    assert values(observed(text, cases="cases")) == {"OH": 31, "TX": 40, "WY": 7}


@pytest.mark.parametrize("cell", ["3 bn", "3 k", "3 dec", "held"])
def test_other_text_is_refused_until_it_is_called_missing(cell):
    text = f"state,cases\nOH,31\nTX,40\nWY,7\nUT,{cell}\n"
    with pytest.raises(InputError, match="--missing-text"):
        observed(text, cases="cases")
    assert "UT" not in values(observed(text, cases="cases", missing_text=(cell,)))


def test_a_number_with_an_exponent_has_no_thousands():
    text = "state,cases\nOH,5.000E+03\nTX,1.200E+01\n"
    assert values(observed(text, cases="cases")) == {"OH": 5000, "TX": 12}
