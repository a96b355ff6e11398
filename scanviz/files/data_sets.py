"""Parquet, Stata and SAS data sets, as DataFrames."""

import io
import math
import warnings
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd

from scanviz.core.errors import InputError, ScanvizError
from scanviz.files.limits import MAX_UNPACKED_BYTES, check_table_size, check_text_size
from scanviz.files.signatures import format_of
from scanviz.files.source import Upload
from scanviz.files.text import decode, detect_encoding

_XPORT_MEMBER = b"HEADER RECORD*******MEMBER "
# pandas reads an XPORT file's 0 as the smallest number that the format can hold.
_XPORT_ZERO = 1e-78


def read_data_set(upload: Upload, encoding: str | None) -> pd.DataFrame:
    """The table in a file of one of `DATA_SET_FORMATS`. `encoding` is for SAS files."""
    format = format_of(upload)
    try:
        with warnings.catch_warnings(action="ignore"):
            if format == "Parquet":
                frame = _parquet(upload)
            elif format == "Stata":
                frame = _stata(upload)
            else:
                frame = _sas(upload, encoding, transport=format == "SAS XPORT")
    except ScanvizError:
        raise
    except Exception:
        # These readers have no error of their own for a damaged file.
        raise InputError(
            "{name} is in the {format} format, but is damaged or of a version that cannot be read. "
            "Save it again, or as CSV.",
            name=upload.name,
            format=format,
        ) from None
    for place in np.flatnonzero(frame.dtypes == np.float32):
        frame.isetitem(place, _as_written(frame.iloc[:, place].to_numpy()))
    return frame


def _as_written(singles: Any) -> Any:
    """Single precision as double, with 0.1 still 0.1 and whole numbers exact."""
    return np.where(singles == np.round(singles), singles, singles.astype(str).astype(float))


def _parquet(upload: Upload) -> pd.DataFrame:
    import pyarrow as pa
    import pyarrow.parquet as pq

    file = pq.ParquetFile(pa.BufferReader(upload.content))
    about = file.metadata
    check_table_size(upload.name, about.num_rows, about.num_columns)
    stored = sum(about.row_group(at).total_byte_size for at in range(about.num_row_groups))
    check_text_size(upload.name, stored)
    plain = [field.name for field in file.schema_arrow if not pa.types.is_nested(field.type)]
    batches, size = [], 0
    # One stored text may stand for every row's, so a batch could be this many times the file.
    rows = min(max(4 * MAX_UNPACKED_BYTES // max(stored, 1), 64), 65_536)
    for batch in file.iter_batches(rows, columns=plain, use_threads=False):
        batches.append(batch)
        size += batch.nbytes
        check_text_size(upload.name, size)
    if not batches:
        return pd.DataFrame()
    table = pa.Table.from_batches(batches)
    columns = {}
    for name, column in zip(table.column_names, table.columns, strict=True):
        is_binary = pa.types.is_binary(column.type) or pa.types.is_large_binary(column.type)
        # Bytes are text from an old writer, or else shapes or pictures.
        with suppress(pa.ArrowInvalid):
            columns[name] = column.cast(pa.string()) if is_binary else column
    frame = pa.table(columns).to_pandas(integer_object_nulls=True)
    return frame.rename(columns={"__index_level_0__": "index"})


def _stata(upload: Upload) -> pd.DataFrame:
    """A labelled value is its label, as Stata shows it, unless two values share one."""
    try:
        return pd.read_stata(io.BytesIO(upload.content))
    except ValueError:
        return pd.read_stata(io.BytesIO(upload.content), convert_categoricals=False)


def _sas(upload: Upload, encoding: str | None, *, transport: bool) -> pd.DataFrame:
    if transport and upload.content.count(_XPORT_MEMBER) > 1:
        raise InputError("{name} holds several data sets. Save only one.", name=upload.name)
    format = "xport" if transport else "sas7bdat"
    with pd.read_sas(io.BytesIO(upload.content), format=format, iterator=True) as opened:
        reader: Any = opened
        if transport:
            # pandas takes the blanks inside a short last row for padding, and drops that row.
            filled = len(upload.content.rstrip(b" ")) - reader.record_start
            rows = reader.nobs = math.ceil(filled / reader.record_length)
        else:
            rows = reader.row_count
            check_text_size(upload.name, rows * reader.row_length)
            stated = reader.inferred_encoding
            # Latin-1 is SAS's default, whatever the text.
            encoding = encoding or (None if stated.startswith(("unknown", "latin1")) else stated)
        check_table_size(upload.name, rows, len(reader.columns))
        frame = reader.read(rows) if rows > 0 else pd.DataFrame()
    if len(frame) < rows:
        raise ValueError("cut short")
    for name in frame.select_dtypes("float") if transport else ():
        frame[name] = frame[name].mask(frame[name].abs() < _XPORT_ZERO, 0)
    return _decoded(frame, upload.name, encoding)


def _decoded(frame: pd.DataFrame, name: str, encoding: str | None) -> pd.DataFrame:
    texts = frame.columns[frame.dtypes == np.dtype(object)]
    cells = {cell for column in texts for cell in frame[column] if isinstance(cell, bytes)}
    sample = Upload(name, b"\n".join(sorted(cells)).replace(b"\0", b""))
    encoding = encoding or detect_encoding(sample)
    decode(Upload(name, b"\n" + sample.content), encoding)
    text_of = {cell: cell.replace(b"\0", b"").decode(encoding) for cell in cells}
    for column in texts:
        frame[column] = frame[column].map(lambda cell: text_of.get(cell, cell))
    return frame
