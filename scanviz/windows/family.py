"""What every method may ask of a window family."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

from scanviz.core.arrays import Bools, Ints
from scanviz.core.results import Ellipse
from scanviz.runtime.budget import Budget

if TYPE_CHECKING:
    from scanviz.diagrams.zdd import Zdd

# Region positions in rising order.
Window = tuple[int, ...]
# A window that holds a share exactly is within it, however its sum was rounded.
INCLUSIVE = 1 + 1e-12


@dataclass(frozen=True, eq=False)
class WindowTree:
    """Sets that share their beginnings, as a forest in depth-first order.

    Node i adds `region[i]` to the set of the latest node whose depth is one less; a root has
    depth 0. The set is a window where `is_window[i]`.
    """

    region: Ints
    depth: Ints
    is_window: Bools


@dataclass(frozen=True, eq=False)
class ConnectedSets:
    """A family as a rule: the connected sets of `smallest` to `largest` regions.

    With `near`, a set must hold some centre c and lie within `near[c]`.
    """

    neighbours: tuple[tuple[int, ...], ...]
    smallest: int
    largest: int
    near: Ints | None = None


class WindowFamily(ABC):
    """A non-empty family of non-empty sets of the positions 0 to `region_count` - 1."""

    region_count: int
    # The family as the user would type it.
    spec: str
    warnings: tuple[str, ...] = ()
    # Tango's restriction: a window holds only regions whose mid-p is under this.
    restriction: float | None = None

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
    def diagram(self, budget: Budget) -> "Zdd":
        """The family as a ZDD. Raises LimitError past the budget."""

    def outermost(self) -> "WindowFamily":
        """A subfamily that holds a superset of every window, and so the same most ones."""
        return self

    def as_rule(self) -> ConnectedSets | None:
        """The family as connected sets, if it is made of them."""
        return None

    def tiers(self) -> list[tuple[float, "WindowFamily"]]:
        """Subfamilies, each with the factor that multiplies its statistics, the largest first."""
        return [(1.0, self)]

    def factor(self, window: Window) -> float:
        """The largest factor among the tiers that hold this window."""
        return 1.0

    def ellipse(self, window: Window) -> Ellipse | None:
        """The circle or ellipse that gives this window, for a family that is made of them."""
        return None

    @property
    def is_plain(self) -> bool:
        """Whether the windows are the same for all data, and no statistic is penalised."""
        return self.restriction is None and all(factor == 1 for factor, _ in self.tiers())
