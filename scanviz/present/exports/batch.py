"""A batch as CSV, and the command that gives it again."""

from dataclasses import asdict, fields

from scanviz.core.shell import command_line, flag_words
from scanviz.present.exports.reproduce import spelt_out
from scanviz.present.exports.spreadsheet import csv_bytes
from scanviz.studies.batch.plan import BatchOptions
from scanviz.studies.batch.results import BatchResult, BatchRow
from scanviz.studies.request import ScanRequest


def batch_csv(result: BatchResult) -> bytes:
    """One row a scan, in full precision, under the names that the JSON has."""
    header = [field.name for field in fields(BatchRow)]
    whole = {"tests": result.tests, "adjusted_from": result.adjusted_from}
    # Programs may read the columns by position.
    header[header.index("side") : header.index("side")] = whole
    rows = (asdict(row) | whole for row in result.rows)
    return csv_bytes(header, ([_cell(row[name]) for name in header] for row in rows))


def batch_command(base: ScanRequest, batch: BatchOptions) -> str | None:
    """The command line of a batch, or None if its table or map is in no file."""
    words = spelt_out(base)
    if words is None:
        return None
    for name, value in asdict(batch).items():
        for text in filter(None, value if isinstance(value, tuple) else [value]):
            words += flag_words(name, text)
    return command_line(["scanviz", "batch", *words])


def _cell(value: object) -> object:
    return " | ".join(value) if isinstance(value, tuple) else value
