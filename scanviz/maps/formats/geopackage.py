"""GeoPackage: a SQLite database, of which only stored values are read."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from functools import partial
from typing import Any

from scanviz.core.errors import InputError
from scanviz.core.messages import say
from scanviz.files.limits import check_table_size
from scanviz.files.source import Upload
from scanviz.maps.formats.layer import Layer, Layers, Shapes, damaged, numeric_columns, texts
from scanviz.maps.formats.well_known import read_wkb

# By the envelope code in a geometry's header.
_ENVELOPE_BYTES = (0, 32, 48, 48, 64)
_HEADER_BYTES = 8


def geopackage_layers(upload: Upload) -> Layers:
    """One layer for each table of features. Views are queries, and are never run."""
    with _opened(upload) as database:
        listed = database.table("gpkg_geometry_columns")
        entries = zip(listed["table_name"], listed["column_name"], listed["srs_id"], strict=True)
        return {
            table: partial(_layer, upload, table, column, system)
            for table, column, system in entries
            if table.lower() in database.tables
        }


def _layer(upload: Upload, table: str, geometry_column: str, system: int) -> Layer:
    with _opened(upload) as database:
        columns = database.table(table)
        heading = {name.lower(): name for name in columns}[geometry_column.lower()]
        blobs = columns.pop(heading)
        crs = _system(database.table("gpkg_spatial_ref_sys"), system)

    def shapes() -> Shapes:
        try:
            return read_wkb([None if blob is None else _without_header(blob) for blob in blobs])
        except (ValueError, TypeError, IndexError):
            raise InputError(
                "{name} has shapes that are curved or damaged. "
                "Export it again from your GIS, as plain polygons or points.",
                name=upload.name,
            ) from None

    return Layer(
        size=len(blobs),
        columns={name: texts(values) for name, values in columns.items()},
        shapes=shapes,
        crs=crs,
        stored_numbers=numeric_columns(columns),
    )


def _without_header(blob: bytes) -> bytes:
    if blob[:2] != b"GP":
        raise ValueError("not a GeoPackage geometry")
    return blob[_HEADER_BYTES + _ENVELOPE_BYTES[blob[3] >> 1 & 7] :]


def _system(systems: dict[str, list[Any]], number: int) -> str | None:
    # The format reserves 0 and -1 for a system that is not known, and GDAL adds 99999.
    if number in (0, -1, 99999) or number not in systems["srs_id"]:
        return None
    row = {name: values[systems["srs_id"].index(number)] for name, values in systems.items()}
    if str(row["organization"]).upper() == "EPSG":
        return f"EPSG:{row['organization_coordsys_id']}"
    definitions = [row["definition"], row.get("definition_12_063")]
    return next((str(text) for text in definitions if text and text != "undefined"), None)


class _Database:
    def __init__(self, connection: sqlite3.Connection, upload: Upload) -> None:
        self._connection = connection
        self._upload = upload
        # A virtual table has no pages of its own, and could fetch its rows from anywhere.
        query = "SELECT name FROM sqlite_master WHERE type = 'table' AND rootpage > 0"
        self.tables = {name.lower() for (name,) in connection.execute(query)}

    def table(self, name: str) -> dict[str, list[Any]]:
        """A table's columns, without those that are computed: `table_info` does not list them."""
        if name.lower() not in self.tables:
            raise KeyError(name)
        headings = [
            row[1] for row in self._connection.execute(f"PRAGMA table_info({_quote(name)})")
        ]
        query = f"SELECT {', '.join(map(_quote, headings))} FROM {_quote(name)}"
        rows = []
        # Default values and looping pages could yield far more than the file holds.
        room = 8 * len(self._upload.content)
        for row in self._connection.execute(query):
            rows.append(row)
            check_table_size(self._upload.name, len(rows), len(headings))
            room -= sum(len(value) for value in row if isinstance(value, str | bytes))
            if room < 0:
                raise ValueError("more values than bytes")
        return {heading: [row[at] for row in rows] for at, heading in enumerate(headings)}


@contextmanager
def _opened(upload: Upload) -> Iterator[_Database]:
    content = bytearray(upload.content)
    # A database in memory cannot have a write-ahead log, which these two bytes may ask for.
    content[18:20] = b"\x01\x01"
    try:
        with closing(sqlite3.connect(":memory:")) as connection:
            connection.deserialize(content)
            connection.setlimit(sqlite3.SQLITE_LIMIT_ATTACHED, 0)
            connection.execute("PRAGMA trusted_schema = OFF")
            connection.execute("PRAGMA cell_size_check = ON")
            connection.execute("PRAGMA query_only = ON")
            yield _Database(connection, upload)
    except (sqlite3.Error, LookupError, ValueError, AttributeError, MemoryError):
        raise damaged(upload.name, say("a GeoPackage with a layer of features")) from None


def _quote(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'
