"""What the commands print: results on standard output, everything else on standard error."""

import json
import math
import re
import shutil
import sys
import textwrap
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from scanviz.core.messages import Wording

WIDEST_LINE = 100
# Text from a user's file must not be able to drive their terminal.
_CONTROLS = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")


def print_json(document: Mapping[str, Any]) -> None:
    """One line of strict JSON, in ASCII so that no console encoding can spoil it."""
    print(json.dumps(_finite(document), allow_nan=False))


def print_text(text: str = "") -> None:
    """A line of a readable result."""
    print(_CONTROLS.sub("?", text))


def print_paragraph(text: str, label: str = "") -> None:
    """Text wrapped to the terminal, hanging under its first word. A pipe gets it in one line."""
    if not (sys.stdout and sys.stdout.isatty()):
        print_text(label + text)
        return
    width = min(WIDEST_LINE, max(40, shutil.get_terminal_size().columns - 1))
    indent = " " * len(label)
    print_text(
        textwrap.fill(
            text, width, initial_indent=label, subsequent_indent=indent, break_on_hyphens=False
        )
    )


def print_fields(fields: Mapping[str, str]) -> None:
    """Labels, each with its text beside it."""
    width = max(map(len, fields)) + 2
    for label, text in fields.items():
        print_paragraph(text, label.ljust(width))


def print_notice(text: str) -> None:
    """A line that is no part of the result."""
    if sys.stderr is not None:  # Given None, print would write to standard output.
        print(_CONTROLS.sub("?", text), file=sys.stderr)


def print_warnings(warnings: Iterable[str]) -> None:
    for warning in warnings:
        print_notice(f"Warning: {Wording()(warning)}")


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Aligned columns: to the right where every cell is a figure, else to the left."""
    lines = [list(header), *([str(cell) for cell in row] for row in rows)]
    for column in range(len(header)):
        cells = [line[column] for line in lines]
        width = max(map(_width, cells))
        figures = all(re.match(r"[-–<>≤∞\d]|$", cell) for cell in cells[1:])
        for line, cell in zip(lines, cells, strict=True):
            padding = " " * (width - _width(cell))
            line[column] = padding + cell if figures else cell + padding
    for line in lines:
        print_text("  ".join(line).rstrip())


def _width(text: str) -> int:
    return sum(2 if unicodedata.east_asian_width(letter) in "WF" else 1 for letter in text)


def _finite(value: Any) -> Any:
    """JSON has no NaN or Infinity: they become null."""
    if value is None or isinstance(value, str | int):
        return value
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if isinstance(value, Mapping):
        return {key: _finite(entry) for key, entry in value.items()}
    if isinstance(value, list | tuple):
        return [_finite(entry) for entry in value]
    return _finite(value.tolist()) if hasattr(value, "tolist") else value
