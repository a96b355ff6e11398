"""An observed grid, and the way that its faulty cells are named."""

from dataclasses import dataclass

from scanviz.core.arrays import Bools, Floats
from scanviz.core.messages import say
from scanviz.core.phrases import counted
from scanviz.grid.shapes import Shape

AMBIGUOUS_NUMBER = say(
    "points and commas could mark either decimals or thousands. "
    "Write the numbers without thousands separators, and whole numbers without decimals."
)


@dataclass(frozen=True, eq=False)
class ObservedGrid:
    """Values by row and column, with the name of their source. NaN marks a cell with no value."""

    name: str
    values: Floats
    warnings: tuple[str, ...] = ()
    # Every sheet of the workbook that it came from.
    sheets: tuple[str, ...] = ()

    @property
    def size(self) -> Shape:
        return self.values.shape[0], self.values.shape[1]


def first_of(wrong: Bools) -> tuple[int, int, str]:
    """The first marked cell's row and column from 0, and a sentence that counts the others."""
    row, column = divmod(int(wrong.argmax()), wrong.shape[1])
    others = int(wrong.sum()) - 1
    rest = say(" The same goes for {cells}.", cells=counted(others, "more cell")) if others else ""
    return row, column, rest
