"""Columns of text in numpy alone: importing pandas takes longer than a small scan."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain, count
from typing import TYPE_CHECKING, Any, Generic, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from scanviz.core.arrays import Bools, Ints

if TYPE_CHECKING:
    import pandas as pd

Key = TypeVar("Key", int, str)
# Positions, a flag for each row, or a slice.
Rows = Ints | Bools | slice


class Distinct(NamedTuple):
    """A column's distinct texts as they first appear, and each row's place among them."""

    codes: Ints
    texts: list[str]


def factorised(values: Ints) -> tuple[Ints, Ints]:
    """Each value's place among the distinct ones, and those in the order of first appearance."""
    if len(values) and values.min() >= 0 and values.max() < 4 * len(values):
        distinct, places = np.arange(int(values.max()) + 1), values
    else:
        distinct, places = np.unique(values, return_inverse=True)
    firsts = np.full(len(distinct), len(values))
    np.minimum.at(firsts, places, np.arange(len(values)))
    order = np.argsort(firsts)[: np.count_nonzero(firsts < len(values))]
    firsts[order] = np.arange(len(order))
    return firsts[places], distinct[order]


@dataclass(frozen=True, eq=False)
class Column:
    """Each row's place among `texts`. No text stands there twice, but some may be in no row."""

    codes: Ints
    texts: NDArray[Any]

    @classmethod
    def of(cls, cells: Sequence[str]) -> "Column":
        places = defaultdict[str, int](count().__next__)
        codes = np.fromiter(map(places.__getitem__, cells), np.int32, len(cells))
        return cls(codes, np.array(list(places), np.dtypes.StringDType()))

    @classmethod
    def joined(cls, parts: Sequence["Column"]) -> "Column":
        """The columns end to end."""
        if len(parts) == 1:
            return parts[0]
        texts = np.concatenate([part.texts for part in parts])
        # Only texts that share a hash are compared: a dictionary of a million is slow and large.
        each = chain.from_iterable(part.texts.tolist() for part in parts)
        hashes, _ = factorised(np.fromiter(map(hash, each), np.int64, len(texts)))
        shared = np.flatnonzero(np.bincount(hashes)[hashes] > 1)
        firsts, seen = np.arange(len(texts)), dict[str, int]()
        firsts[shared] = list(map(seen.setdefault, texts[shared].tolist(), shared.tolist()))
        places, kept = factorised(firsts)
        starts = np.cumsum([0, *(len(part.texts) for part in parts)])
        codes = [places[start:][p.codes] for start, p in zip(starts, parts, strict=False)]
        return cls(np.concatenate(codes, dtype=np.int32), texts[kept])

    def __len__(self) -> int:
        return len(self.codes)

    def __getitem__(self, row: int) -> str:
        return self.texts[self.codes[row]]

    def take(self, rows: Rows) -> "Column":
        return Column(self.codes[rows], self.texts)

    def tolist(self) -> list[str]:
        if len(self) < len(self.texts):
            return self.texts[self.codes].tolist()
        return self.texts.astype(object)[self.codes].tolist()

    def distinct(self) -> Distinct:
        codes, used = factorised(self.codes)
        return Distinct(codes, self.texts[used].tolist())

    def mapped(self, change: Callable[[str], str]) -> "Column":
        texts = self.texts.tolist()
        changed = list(map(change, texts))
        return self if changed == texts else Column.of(changed).take(self.codes)

    def where(self, test: Callable[[str], object]) -> Bools:
        """The rows whose text passes."""
        return np.array([bool(test(text)) for text in self.texts.tolist()], bool)[self.codes]

    def holds(self, text: str) -> Bools:
        """The rows that hold this text."""
        if "\0" in text:
            # numpy stops comparing at a NUL.
            return self.where(text.__eq__)
        return (self.texts == np.array(text, np.dtypes.StringDType()))[self.codes]

    def filled_down(self, given: Bools) -> "Column":
        """Each row with the text of the last `given` row at or above it, or else a blank."""
        latest = np.maximum.accumulate(np.where(given, np.arange(1, len(self) + 1), 0))
        return Column.joined([Column.of([""]), self]).take(latest)


@dataclass(frozen=True, eq=False)
class Cells(Generic[Key]):
    """Columns of one length, by name or by number, and each row's line in its file."""

    columns: Mapping[Key, Column]
    lines: Ints

    @classmethod
    def of(cls, columns: Mapping[Key, Sequence[str]], lines: Iterable[int]) -> "Cells[Key]":
        coded = {key: Column.of(cells) for key, cells in columns.items()}
        return cls(coded, np.fromiter(lines, np.int64))

    def __len__(self) -> int:
        return len(self.lines)

    def __getitem__(self, key: Key) -> Column:
        return self.columns[key]

    @property
    def width(self) -> int:
        return len(self.columns)

    def take(self, rows: Rows) -> "Cells[Key]":
        if isinstance(rows, np.ndarray) and rows.dtype == bool and rows.all():
            return self
        return Cells({key: one.take(rows) for key, one in self.columns.items()}, self.lines[rows])

    def row(self, row: int) -> list[str]:
        return [column[row] for column in self.columns.values()]

    def rows(self, rows: Rows = slice(None)) -> list[list[str]]:
        columns = [column.take(rows).tolist() for column in self.columns.values()]
        return list(map(list, zip(*columns, strict=True)))

    def filled(self, start: int = 0) -> Ints:
        """How many cells of each row hold text, from the column at `start` on."""
        counts = np.zeros(len(self), np.int64)
        for column in list(self.columns.values())[start:]:
            counts += ~column.holds("")
        return counts

    def has_texts_of(self, other: "Cells[Key]") -> bool:
        """Whether they differ in their lines at most."""
        return list(self.columns) == list(other.columns) and all(
            column.tolist() == other[key].tolist() for key, column in self.columns.items()
        )

    def to_frame(self) -> "pd.DataFrame":
        """As a DataFrame indexed by line."""
        import pandas as pd

        columns = {key: column.tolist() for key, column in self.columns.items()}
        return pd.DataFrame(columns, index=self.lines, dtype=str)
