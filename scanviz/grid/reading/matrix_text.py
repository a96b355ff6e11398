"""The matrix in a file's cells, apart from its titles, notes, labels and totals."""

import re
from dataclasses import dataclass, replace
from itertools import zip_longest
from typing import Any

import numpy as np

from scanviz.core.arrays import Bools, Floats, Ints
from scanviz.core.errors import InputError
from scanviz.core.messages import say
from scanviz.core.phrases import name_list
from scanviz.core.question import Question
from scanviz.files.cells import RawCells
from scanviz.files.columns import Cells, Column
from scanviz.files.numerals import readings
from scanviz.files.words import is_missing_number, is_total
from scanviz.grid.data import AMBIGUOUS_NUMBER, ObservedGrid, first_of

# A first row or column that counts up this far is not read as cells without asking.
_COUNTING_ASKED = 5
_COUNTING_WARNED = 3
_SPACED = re.compile(r"\d[\d ]* \d+")


@dataclass(frozen=True, eq=False)
class _Cells:
    """Part of a file. `codes` index the arrays that describe its distinct texts."""

    codes: Ints
    lines: Ints
    lengths: Ints
    texts: Any
    # Each text's value with a decimal point and with a decimal comma; NaN where it has none.
    point: Floats
    comma: Floats
    is_word: Bools

    def part(self, rows: Any = slice(None), columns: Any = slice(None)) -> "_Cells":
        codes = self.codes[rows][:, columns]
        return replace(self, codes=codes, lines=self.lines[rows], lengths=self.lengths[rows])

    @property
    def numbers(self) -> Floats:
        return np.where(np.isnan(self.point), self.comma, self.point)[self.codes]

    @property
    def filled(self) -> Bools:
        return np.asarray(self.texts != "")[self.codes]

    @property
    def words(self) -> Bools:
        return self.is_word[self.codes]


def read_matrix(text: RawCells, name: str, layout: str) -> ObservedGrid:
    """Under the layouts "matrix" and "table", no number is taken for a label."""
    cells = _cells_of(text)
    header, body, warnings = _between_texts(cells.part(cells.filled.any(axis=1)), name)
    body = _without_labels(header, body, name, layout, warnings)
    gaps = np.diff(body.lines)
    if len(gaps) and gaps.max() > gaps.min():
        line = body.lines[(gaps > gaps.min()).argmax()] + 1
        warnings.append(
            say(
                "Line {line:,} of {name} is empty. The rows around it are taken to touch.",
                line=line,
                name=name,
            )
        )
    return ObservedGrid(name, _values(body, name, text.delimiter), tuple(warnings))


def _cells_of(text: RawCells) -> _Cells:
    cells, lengths = text.cells, text.lengths
    if cells.width == 1 and text.delimiter and cells[0].where(_SPACED.fullmatch).any():
        # Ragged rows hide that spaces are the separator.
        columns = zip_longest(*map(str.split, cells[0].tolist()), fillvalue="")
        cells = Cells.of(dict(enumerate(columns)), cells.lines)
        lengths = cells.filled()
    whole = Column.joined(list(cells.columns.values()))
    codes, texts = whole.codes.reshape(cells.width, -1).T, whole.texts.astype(object)
    point, comma = np.array([readings(entry) for entry in texts], np.float64).T
    is_word = np.isnan(point) & np.isnan(comma)
    is_word[is_word] = [not is_missing_number(entry) for entry in texts[is_word]]
    return _Cells(codes, cells.lines, lengths, texts, point, comma, is_word)


def _between_texts(cells: _Cells, name: str) -> tuple[_Cells | None, _Cells, list[str]]:
    """The header of words if there is one, and the lines from the first of data to the last."""
    filled, numbers = cells.filled.sum(axis=1), (~np.isnan(cells.numbers)).sum(axis=1)
    usual = int(np.median(filled[numbers > 0])) if numbers.any() else 0
    is_text = cells.words.any(axis=1) & ((numbers == 0) | (2 * filled <= usual))
    data = np.flatnonzero(~is_text)
    if not numbers[data].any():
        raise InputError(
            "{name} holds no rows of numbers. Give a matrix of counts, a row a line.", name=name
        )
    first, end = int(data[0]), int(data[-1]) + 1
    headed = first > 0 and filled[first - 1] >= max(usual - 1, min(usual, 2))
    skipped = [*cells.lines[: first - headed], *cells.lines[end:]]
    warnings: list[str] = [
        say(
            "Skipped the text on these lines of {name}: {lines}.",
            name=name,
            lines=name_list(skipped),
        )
    ] * bool(skipped)
    cells = cells.part(slice(first - headed, end))
    used = np.flatnonzero(cells.filled.any(axis=0))
    cells = cells.part(columns=slice(used[0], used[-1] + 1))
    cells = replace(cells, lengths=np.minimum(cells.lengths - used[0], cells.codes.shape[1]))
    return cells.part(slice(1)) if headed else None, cells.part(slice(int(headed), None)), warnings


def _without_labels(
    header: _Cells | None, body: _Cells, name: str, layout: str, warnings: list[str]
) -> _Cells:
    numbers, width = body.numbers, body.codes.shape[1]
    top, side = numbers[0], numbers[:, 0]
    named_rows = bool(width > 1 and body.words[:, 0].any() and np.isnan(side).all())
    by_numbers = layout in ("auto", "labelled") and min(body.codes.shape) > 1
    has_top, has_side = False, named_rows
    if by_numbers and header is not None:
        # R and pandas leave the heading of the row labels blank, or leave it out.
        has_side |= not header.filled[0, 0] or int(header.lengths[0]) == width - 1
    elif by_numbers and np.isnan(top[0]) and _steady(top[1:]):
        has_top = _steady(side[1:]) or (named_rows and not bool(body.filled[0, 0]))
        has_side |= has_top
    if by_numbers and not has_top:
        open_top = top[int(has_side) :] if header is None else top[:0]
        open_side = side[:0] if has_side else side
        if layout == "labelled":
            has_top, has_side = _steady(open_top), has_side or _steady(open_side)
            if not (has_top or has_side):
                has_top, has_side = header is None, True
        else:
            _doubt_counting(open_top, say("row"), name, warnings)
            _doubt_counting(open_side, say("column"), name, warnings)
    if has_top:
        header, body = body.part(slice(1)), body.part(slice(1, None))
    _refuse_ragged(body, name)

    rows, columns = np.ones(len(body.lines), bool), np.ones(width, bool)
    if has_side:
        rows = ~_totals(body.texts[body.codes[:, 0]])
    if header is not None:
        columns = ~np.roll(_totals(header.texts[header.codes[0]]), width - header.lengths[0])
    columns[0] = True
    if not (rows.all() and columns.all()):
        warnings.append(say("Left out the totals in {name}.", name=name))
    columns[0] = not has_side
    if not (rows.any() and columns.any()):
        raise InputError("{name} holds only labels and totals. Give a matrix of counts.", name=name)
    return body.part(rows, columns)


def _steady(numbers: Floats) -> bool:
    """Whether numbers only rise or only fall, as labels do. A total may come last."""
    steps = np.diff(numbers[:-1] if len(numbers) and np.isnan(numbers[-1]) else numbers)
    return len(steps) > 0 and bool((steps > 0).all() or (steps < 0).all())


def _counting(numbers: Floats) -> bool:
    return len(numbers) > 0 and numbers[0] in (0, 1) and bool((np.diff(numbers) == 1).all())


def _doubt_counting(numbers: Floats, side: str, name: str, warnings: list[str]) -> None:
    if len(numbers) < _COUNTING_WARNED or not _counting(numbers):
        return
    first, last = numbers[0], numbers[-1]
    if len(numbers) >= _COUNTING_ASKED:
        raise Question(
            say(
                "The first {side} of {name} counts from {first:g} to {last:g}. Give "
                "--layout=labelled if those are labels, or --layout=matrix if they are cells.",
                side=side,
                name=name,
                first=first,
                last=last,
            ),
            "layout",
            ("labelled", "matrix"),
        )
    warnings.append(
        say(
            "The first {side} of {name} counts from {first:g} to {last:g}, and was read "
            "as cells. If those are labels: --layout=labelled.",
            side=side,
            name=name,
            first=first,
            last=last,
        )
    )


def _totals(labels: Any) -> Bools:
    return np.array([is_total(label) for label in labels])


def _refuse_ragged(body: _Cells, name: str) -> None:
    usual = int(np.bincount(body.lengths).argmax())
    if (odd := body.lengths != usual).any():
        row = int(odd.argmax())
        raise InputError(
            "Line {line:,} of {name} has {length:,} cells, and line {other:,} has "
            "{usual:,}. Give every row the same number.",
            line=body.lines[row],
            name=name,
            length=body.lengths[row],
            other=body.lines[odd.argmin()],
            usual=usual,
        )


def _values(body: _Cells, name: str, delimiter: str | None) -> Floats:
    if body.words.any():
        row, column, others = first_of(body.words)
        raise InputError(
            "Line {line:,} of {name} has {text!r}, which is not a number.{others} Give a "
            "count in every cell.",
            line=body.lines[row],
            name=name,
            text=body.texts[body.codes[row, column]][:60],
            others=others,
        )
    point, comma = body.point[body.codes], body.comma[body.codes]
    is_number = ~np.isnan(body.numbers)
    possible = [values for values in (point, comma) if not np.isnan(values[is_number]).any()]
    if len(possible) == 2 and delimiter not in (",", None) and (point != comma)[is_number].any():
        possible = []
    if not possible:
        row, column, _ = first_of(is_number & (point != comma))
        text = body.texts[body.codes[row, column]]
        raise InputError(
            "Line {line:,} of {name} has {text!r}: {fault}",
            line=body.lines[row],
            name=name,
            text=text,
            fault=AMBIGUOUS_NUMBER,
        )
    return possible[0]
