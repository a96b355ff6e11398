"""A batch as CSV, and the command that gives it again."""

import shlex
from dataclasses import asdict, astuple, fields

from scanviz.present.exports.reproduce import reproduction
from scanviz.present.exports.spreadsheet import csv_bytes
from scanviz.studies.batch.plan import BatchOptions
from scanviz.studies.batch.results import BatchResult, BatchRow
from scanviz.studies.request import ScanRequest


def batch_csv(result: BatchResult) -> bytes:
    """One row a scan, in full precision, under the names that the JSON has."""
    header = [*(field.name for field in fields(BatchRow)), "tests", "adjusted_from"]
    return csv_bytes(
        header,
        ([*map(_cell, astuple(row)), result.tests, result.adjusted_from] for row in result.rows),
    )


def batch_command(base: ScanRequest, batch: BatchOptions) -> str | None:
    """The command line of a batch, or None if its table or map is in no file."""
    single = reproduction(base)
    if single.needs_saved:
        return None
    words = ["scanviz", "batch", *shlex.split(single.command)[2:]]
    for name, value in asdict(batch).items():
        for text in filter(None, value if isinstance(value, tuple) else [value]):
            words += [f"--{name}={text}"] if text.startswith("-") else [f"--{name}", text]
    return shlex.join(words)


def _cell(value: object) -> object:
    return " | ".join(value) if isinstance(value, tuple) else value
