"""What every method may ask of a window family."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass

from scanviz.core.arrays import Bools, Ints
from scanviz.diagrams.zdd import Zdd
from scanviz.runtime.budget import Budget

# Region positions in rising order.
Window = tuple[int, ...]


@dataclass(frozen=True, eq=False)
class WindowTree:
    """Sets that share their beginnings, as a forest in depth-first order.

    Node i adds `region[i]` to the set of the latest node whose depth is one less; a root has
    depth 0. The set is a window where `is_window[i]`.
    """

    region: Ints
    depth: Ints
    is_window: Bools


class WindowFamily(ABC):
    """A non-empty family of non-empty sets of the positions 0 to `region_count` - 1."""

    region_count: int
    # The family as the user would type it.
    spec: str
    warnings: tuple[str, ...] = ()

    @abstractmethod
    def key(self) -> str:
        """A hash that two families share only if they hold the same windows."""

    @abstractmethod
    def count(self, budget: Budget) -> int | None:
        """How many distinct windows there are, or None if counting is past the budget."""

    @abstractmethod
    def trees(self) -> Iterator[WindowTree]:
        """Every window at least once, in pieces of bounded size."""

    @abstractmethod
    def listed(self, most: int) -> list[Window]:
        """The distinct windows, sorted. Raises LimitError, quickly, if there are over `most`."""

    @abstractmethod
    def diagram(self, budget: Budget) -> Zdd:
        """The family as a ZDD. Raises LimitError past the budget."""

    def outermost(self) -> "WindowFamily":
        """A subfamily that holds a superset of every window, and so the same most ones."""
        return self
