"""Which of a table's first rows are its header, and what they call each column."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from scanviz.files.numerals import readings
from scanviz.files.words import NO, YES, fold, is_missing_number
from scanviz.tables.headings import role_of

_YEAR = re.compile(r"(18|19|20|21)\d\d( \(?[a-z]{1,3}\)?)?")
_UNIT = re.compile(r"[(\[（].*[)\]）]")
_NOTE = re.compile(
    r"(?i:notes?|sources?|footnotes?|data source|citation|generated|exported)\b|[#*†‡¶§※]"
    r"|[(（]?(注|資料|出典|出所|備考)|[(\[]?\d{1,2}[)\]）/]\s*\D"
)
_MAX_HEADER_ROWS = 4
# Lines such as "Year, 2016" above a header look like data. More than a few of them are data.
_MAX_LOOKALIKES = 3


@dataclass(frozen=True)
class ColumnKinds:
    """What a table's first rows show of its columns."""

    columns: int
    # How many cells a row of data fills.
    width: int
    numbers: frozenset[int]
    years: frozenset[int]

    @classmethod
    def of(cls, rows: list[list[str]]) -> "ColumnKinds":
        """Judge by the lower half of the rows that fill several cells, where titles are over."""
        full = [row for row in rows if _filled(row) > 1]
        full = full if len(full) > len(rows) / 10 else rows
        sample = full[len(full) // 2 :][-20:]
        widths = Counter(map(_filled, sample))
        numbers, years = set(), set()
        for column, texts in enumerate(zip(*sample, strict=True)):
            given = [text for text in texts if not is_missing_number(text)]
            if given and sum(readings(text).is_number for text in given) >= len(given) / 2:
                numbers.add(column)
                if sum(_is_year(text) for text in given) > len(given) / 2:
                    years.add(column)
        width = max(widths, key=lambda width: (widths[width], width))
        return cls(len(rows[0]), width, frozenset(numbers), frozenset(years))

    def has_data(self, row: list[str]) -> bool:
        """Whether a row has a number where numbers belong, or is full in a table of words."""
        if not self.numbers:
            return _filled(row) >= min(2, self.width)
        return any(readings(row[column]).is_number for column in self.numbers)

    def count_labels(self, row: list[str], *, years: bool = True) -> int:
        """How many columns of numbers hold a word, or a year that heads other numbers."""
        return sum(
            (years and column not in self.years and _is_year(row[column])) or _is_word(row[column])
            for column in self.numbers
        )

    def is_heading(self, row: list[str]) -> bool:
        """Whether a row could be part of the header."""
        if _filled(row) < min(2, self.width) and not (self.numbers and not row[0]):
            return False
        if not self.numbers:
            return _filled(row) >= self.width - (not row[0])
        values = sum(readings(row[column]).is_number for column in self.numbers)
        words = self.count_labels(row, years=False)
        labels = self.count_labels(row)
        return labels > 0 and values == labels - words


def find_header(
    rows: list[list[str]], lines: list[int], kinds: ColumnKinds
) -> tuple[list[int], int]:
    """The rows of the header, if there is one, and the first row of data."""
    if not kinds.numbers:
        return _header_of_words(rows, lines, kinds)
    headings: list[int] = []
    lookalikes: list[int] = []
    for index, row in enumerate(rows):
        if row[0].startswith("#") and _filled(row) < kinds.width:
            continue
        complete = bool(headings) and _filled(rows[headings[-1]]) >= kinds.width
        # Under a full header, a row whose numbers happen to be years is data.
        numbers = complete and not kinds.count_labels(row, years=False) and kinds.has_data(row)
        if numbers and (
            _is_complete(rows[headings[-1]], kinds) or not _could_be_subheading(row, kinds)
        ):
            break
        if kinds.is_heading(row):
            headings.append(index)
        elif kinds.has_data(row):
            lookalikes.append(index)
            if len(lookalikes) > _MAX_LOOKALIKES or (headings and _is_data(row, kinds)):
                break
    if not headings:
        start = next((i for i, row in enumerate(rows) if _filled(row) >= min(2, kinds.width)), 0)
        return _numbered_header(rows, start)
    main = _main_heading(rows, lines, headings, kinds)
    return _whole_header(rows, lines, main, kinds)


def _is_data(row: list[str], kinds: ColumnKinds) -> bool:
    label = next(text for text in row if text)
    return not label.endswith(":") and _filled(row) > kinds.width / 2


def _could_be_subheading(row: list[str], kinds: ColumnKinds) -> bool:
    return kinds.is_heading(row) and kinds.count_labels(row) > 1


def _numbered_header(rows: list[list[str]], start: int) -> tuple[list[int], int]:
    """With no word over any column of numbers, only a blank corner or a known word tells."""
    row = rows[start]
    corner = not row[0] and all(other[0] for other in rows[start + 1 : start + 4])
    if corner or fold(row[0]) in ("id", "name", "region", "state", "county", "prefecture"):
        return [start], start + 1
    return [], start


def _main_heading(
    rows: list[list[str]], lines: list[int], headings: list[int], kinds: ColumnKinds
) -> int:
    """The last row that names about every column, unless it only gives units for the one above."""
    most = max(_filled(rows[index]) for index in headings)
    full = [index for index in headings if _filled(rows[index]) >= min(most, kinds.width) - 1]
    main = full[0]
    for index in full[1:]:
        above = rows[main]
        titled = lines[index] - lines[index - 1] > 1 or above[0].endswith(":")
        if titled or _filled(rows[index]) > _filled(above):
            main = index
    return main


def _whole_header(
    rows: list[list[str]], lines: list[int], main: int, kinds: ColumnKinds
) -> tuple[list[int], int]:
    """Add the rows below and above the main one that its names need."""
    header = [main]
    while len(header) < _MAX_HEADER_ROWS and header[-1] + 1 < len(rows):
        if not _continues_header(rows[header[-1]], rows[header[-1] + 1], kinds):
            break
        header.append(header[-1] + 1)
    while header[0] > 0 and len(header) < _MAX_HEADER_ROWS:
        above = rows[header[0] - 1]
        names = column_headings([rows[index] for index in header], kinds)
        used = [name for column, name in enumerate(names) if name or column in kinds.numbers]
        incomplete = len(set(used)) < len(used) or () in used
        corner = len(header) == 1 and not (rows[main][0] and above[0])
        touches = lines[header[0]] - lines[header[0] - 1] == 1
        if touches and any(above[1:]) and (incomplete or corner):
            header.insert(0, header[0] - 1)
        elif tier := _tier_above(rows, header, kinds):
            header = tier + header
        else:
            break
    return header, header[-1] + 1


def _tier_above(rows: list[list[str]], header: list[int], kinds: ColumnKinds) -> list[int]:
    """An upper tier that spacer rows set apart, and any row between with only the labels' heading.

    Such a row could be a title, so it counts only where the names below need it.
    """
    names = column_headings([rows[index] for index in header], kinds)
    named = [name for column, name in enumerate(names) if name and column in kinds.numbers]
    top = header[0] - 1
    unnamed = next((column for column, name in enumerate(names) if name), 0)
    has_stub = top > 0 and not any(rows[top][unnamed:]) and any(rows[top - 1][unnamed:])
    row = rows[top - has_stub]
    tier = list(range(top - has_stub, header[0]))
    if sum(bool(text) and not is_unit(text) for text in row) < 2 or row[0].endswith((":", "：")):
        return []
    joined = column_headings([rows[index] for index in tier + header], kinds)
    told_apart = {joined[column] for column in kinds.numbers if names[column]}
    heads_labels = any(
        role_of(text) in ("name", "code") for text in row[:unnamed] if len(text) < 20
    )
    spans = not row[0] and sum(bool(row[column]) for column in kinds.numbers) > 1
    return tier if len(told_apart) > len(set(named)) or heads_labels or spans else []


def _continues_header(above: list[str], row: list[str], kinds: ColumnKinds) -> bool:
    """Tells a row of units or subheadings from a first region with a word for its number."""
    if not kinds.numbers:
        return False
    if not kinds.is_heading(row):
        return False
    words = kinds.count_labels(row, years=False)
    if not words:
        return not _is_complete(above, kinds) and (not row[0] or row[0] == above[0])
    if not row[0] or row[0] == above[0] or (row[0].isalpha() and role_of(row[0]) == "time"):
        return True
    cells = [row[column] for column in kinds.numbers if not is_missing_number(row[column])]
    return len(cells) > 1 or any(
        _UNIT.fullmatch(text) or (not text[0].isdigit() and role_of(text)) for text in cells
    )


def _header_of_words(
    rows: list[list[str]], lines: list[int], kinds: ColumnKinds
) -> tuple[list[int], int]:
    """In a table with no numbers, the first full row, unless it reads like the rows below."""
    full = [index for index, row in enumerate(rows) if kinds.is_heading(row)]
    full = [index for index in full if not rows[index][0].endswith(":")] or [0]
    # A few full lines set apart by an empty one describe the table.
    main = next(
        (
            index
            for index in full[1 : _MAX_LOOKALIKES + 2]
            if lines[index] - lines[index - 1] > 1 and not _reads_like_data(rows, index)
        ),
        full[0],
    )
    if _reads_like_data(rows, main):
        return [], main
    return _whole_header(rows, lines, main, kinds)


def _reads_like_data(rows: list[list[str]], index: int) -> bool:
    below = rows[index + 1 :]
    return any(
        (text and sum(row[column] == text for row in below) > max(1, len(below) / 10))
        or (fold(text) in YES | NO and len(text) > 2)
        for column, text in enumerate(rows[index])
    )


def _is_complete(row: list[str], kinds: ColumnKinds) -> bool:
    names = [row[column] for column in kinds.numbers if column > 0]
    return all(names) and len(set(names)) == len(names)


def column_headings(rows: list[list[str]], kinds: ColumnKinds) -> list[tuple[str, ...]]:
    """The cells above each column. An upper cell also covers the blank ones to its right."""
    headings: list[list[str]] = [[] for _ in range(kinds.columns)]
    for depth, row in enumerate(rows):
        spanning = ""
        for column, cell in enumerate(row):
            text = " ".join(cell.split())
            named_below = any(lower[column] for lower in rows[depth + 1 :])
            if text or not named_below or column not in kinds.numbers:
                spanning = text if column in kinds.numbers and named_below else ""
            part = text or spanning
            if part and part not in headings[column]:
                headings[column].append(part)
    return [tuple(parts) for parts in headings]


def unique_names(headings: Sequence[tuple[str, ...]], positions: Sequence[int]) -> list[str]:
    """A name for each column: its headings joined, or its number, and never another's."""
    plain = [
        " ".join(parts) or f"column {position + 1}"
        for parts, position in zip(headings, positions, strict=True)
    ]
    counts = Counter(plain)
    taken = set(plain)
    names = []
    for name, position in zip(plain, positions, strict=True):
        if counts[name] > 1:
            while name in taken:
                name = f"{name} (column {position + 1})"
            taken.add(name)
        names.append(name)
    return names


def is_note(text: str) -> bool:
    """Whether a line starts as a footnote or a line of sources does."""
    return _NOTE.match(text) is not None


def is_unit(text: str) -> bool:
    """Whether a cell only gives a unit, in brackets or as 単位."""
    return _UNIT.fullmatch(text) is not None or text.startswith("単位")


def _filled(row: list[str]) -> int:
    return len(row) - row.count("")


def _is_year(text: str) -> bool:
    return _YEAR.fullmatch(text) is not None


def _is_word(text: str) -> bool:
    """Single letters such as x and n are headings more often than marks for a missing value."""
    if readings(text).is_number:
        return False
    return (len(text) == 1 and text.isalpha()) or not is_missing_number(text)
