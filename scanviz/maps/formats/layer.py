"""What every map format is read into."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from numpy.typing import NDArray

from scanviz.core.errors import InputError
from scanviz.files.limits import check_table_size
from scanviz.files.stored import cell_text

# Shapely geometries, with None for a feature that has none.
Shapes = NDArray[Any]

# The value of `crs` that says the coordinates are plain x and y.
PLANE = "none"


@dataclass(frozen=True, eq=False, kw_only=True)
class Layer:
    """A file's features, in the file's order."""

    size: int
    columns: dict[str, list[str]]
    # Built on demand, so that a map past a limit is refused before the costly part.
    shapes: Callable[[], Shapes]
    # The coordinate system as the file states it, unchecked; None when it states none.
    crs: str | None = None
    # The columns whose numbers were stored as numbers, so that their decimal mark is a point.
    stored_numbers: frozenset[str] = frozenset()
    # Whether the points were read from two columns, which --coordinates describes.
    lists_centres: bool = False
    warnings: tuple[str, ...] = ()


# A file's layers by name. Each is read when called.
Layers = dict[str, Callable[[], Layer]]


def columns_of(records: Sequence[Mapping[str, Any]], name: str) -> dict[str, list[Any]]:
    """The columns of features that each list their own properties."""
    headings = sorted({heading for record in records for heading in record})
    check_table_size(name, len(records), len(headings))
    return {heading: [record.get(heading) for record in records] for heading in headings}


def texts(values: Iterable[object]) -> list[str]:
    """Values as text. Lists and binary values name nothing, and are blank."""
    return ["" if isinstance(value, list | dict | bytes) else cell_text(value) for value in values]


def numeric_columns(columns: Mapping[str, Sequence[object]]) -> frozenset[str]:
    """The headings of the columns that hold no text."""
    return frozenset(
        heading for heading, cells in columns.items() if not any(isinstance(c, str) for c in cells)
    )


def damaged(name: str, kind: str) -> InputError:
    """The error for a file that breaks its format's rules."""
    return InputError(
        "{name} is damaged, or is not {kind}. Export it again from your GIS.", name=name, kind=kind
    )
