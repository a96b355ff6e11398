"""The process that opens a workbook for `workbook.read_sheet`: a request in, columns out."""

import io
import pickle
import re
import sys
import zipfile
from typing import Any

from python_calamine import (
    CalamineError,
    CalamineSheet,
    CalamineWorkbook,
    PasswordError,
    SheetTypeEnum,
    SheetVisibleEnum,
)

from scanviz.core.errors import InputError, ScanvizError
from scanviz.core.messages import say
from scanviz.core.phrases import name_list
from scanviz.core.question import Question
from scanviz.files.limits import SPARE_ROWS, check_table_size, check_text_size
from scanviz.files.source import Upload
from scanviz.files.stored import column_texts

_DIMENSION = re.compile(rb"<(?:\w+:)?dimension\b[^>]*/>")


def read(upload: Upload, wanted: str | None) -> tuple[Any, ...]:
    """The sheet's name, all the names, its lines, its columns, and which hold stored numbers."""
    try:
        workbook, sheet = _open(upload.name, upload.content, wanted)
    except PasswordError:
        raise InputError(
            "{name} has a password. Save a copy without it.", name=upload.name
        ) from None
    except CalamineError as error:
        if "limit exceeded" in str(error):
            raise MemoryError from None
        workbook, sheet = _open(upload.name, _without_dimensions(upload.content), wanted)
    if sheet.start is None:
        raise Question(
            say(
                "The sheet {sheet} of {name} is empty. Give a table with a header and a "
                "row for each region, or choose another sheet with --sheet.",
                sheet=sheet.name,
                name=upload.name,
            ),
            "sheet",
            workbook.sheet_names,
        )
    check_table_size(upload.name, sheet.height, sheet.width, spare_rows=SPARE_ROWS)
    rows = sheet.to_python()
    _fill_merged_labels(sheet, rows)
    kept = [index for index, row in enumerate(rows) if row.count("") < len(row)]
    columns = [column_texts(values) for values in zip(*(rows[i] for i in kept), strict=True)]
    check_text_size(upload.name, sum(sum(map(len, texts)) for texts, _ in columns))
    return (
        sheet.name,
        workbook.sheet_names,
        [sheet.start[0] + index + 1 for index in kept],
        [texts for texts, _ in columns],
        [index for index, (_, stored) in enumerate(columns) if stored],
    )


def _open(name: str, content: bytes, wanted: str | None) -> tuple[CalamineWorkbook, CalamineSheet]:
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
    if wanted is not None:
        return workbook, workbook.get_sheet_by_name(_sheet_named(name, workbook, wanted))
    visible = [
        entry.name
        for entry in workbook.sheets_metadata
        if entry.typ == SheetTypeEnum.WorkSheet and entry.visible == SheetVisibleEnum.Visible
    ]
    for title in visible:
        sheet = workbook.get_sheet_by_name(title)
        if _holds_table(sheet):
            return workbook, sheet
    return workbook, workbook.get_sheet_by_name((visible or workbook.sheet_names)[0])


def _sheet_named(name: str, workbook: CalamineWorkbook, wanted: str) -> str:
    names = workbook.sheet_names
    alike = [title for title in names if title.strip().casefold() == wanted.strip().casefold()]
    if alike:
        return wanted if wanted in alike else alike[0]
    if wanted in map(str, range(1, len(names) + 1)):
        return names[int(wanted) - 1]
    raise Question(
        say(
            "{name} has no sheet {sheet!r}. Give --sheet one of: {names}.",
            name=name,
            sheet=wanted,
            names=name_list(names, 20),
        ),
        "sheet",
        names,
    )


def _holds_table(sheet: CalamineSheet) -> bool:
    """Tells data from a cover sheet, which is one column of sentences or a few lines."""
    if sheet.start is None or sheet.width < 2:
        return False
    return sum(len(row) - row.count("") > 1 for row in sheet.to_python(nrows=100)) > 3


def _fill_merged_labels(sheet: CalamineSheet, rows: list[list[Any]]) -> None:
    """A name or a year merged down several rows belongs to each. A count does not."""
    top, left = sheet.start or (0, 0)
    for (first, column), (last, last_column) in sheet.merged_cell_ranges or ():
        first, last, column = first - top, min(last - top, len(rows) - 1), column - left
        if column + left != last_column or not (0 <= first < last and 0 <= column < sheet.width):
            continue
        label = rows[first][column]
        if isinstance(label, str) or (column < 2 and label in range(1800, 2101)):
            for row in rows[first + 1 : last + 1]:
                row[column] = label


def _without_dimensions(content: bytes) -> bytes:
    """LibreOffice has written a sheet's extent as rows alone, which the reader refuses."""
    mended = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(mended, "w") as new:
        for name in set(old.namelist()):
            new.writestr(name, _DIMENSION.sub(b"", old.read(name), count=1))
    return mended.getvalue()


def main() -> None:
    """Answer one request. Any other failure ends the process, and is reported as damage."""
    answer: object
    try:
        answer = read(*pickle.load(sys.stdin.buffer))
    except ScanvizError as error:
        answer = error
    pickle.dump(answer, sys.stdout.buffer)


if __name__ == "__main__":
    main()
