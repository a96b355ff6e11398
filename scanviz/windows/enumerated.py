"""Families that are defined by walking through their windows."""

from abc import abstractmethod
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from scanviz.core.arrays import Ints
from scanviz.core.errors import LimitError
from scanviz.diagrams.listed import zdd_from_sets
from scanviz.diagrams.zdd import Zdd
from scanviz.runtime.budget import Budget
from scanviz.windows.family import Window, WindowFamily, WindowTree
from scanviz.windows.trees import windows_at

# A list of windows stops at this many members in all; each takes about 40 bytes on the way.
MAX_LISTED_MEMBERS = 5_000_000
MAX_DIAGRAM_WINDOWS = 500_000
PART_NODES = 2**24

TreeSource = Callable[[], Iterator[WindowTree]]


class EnumeratedFamily(WindowFamily):
    """Derives the list, the count and the diagram from the trees.

    Every window grows from a root: a centre, a first period or a first member.
    """

    # A rough figure, by which the family is cut into parts.
    nodes_per_root: int

    @abstractmethod
    def trees_from(self, roots: range) -> Iterator[WindowTree]:
        """The windows that grow from these positions."""

    @abstractmethod
    def variable_order(self) -> Ints:
        """An order of the regions in which each window's members lie close together."""

    def trees(self) -> Iterator[WindowTree]:
        return self.trees_from(range(self.region_count))

    def distinct_trees(self) -> Iterator[WindowTree]:
        """Each window exactly once. A family whose `trees` repeat windows overrides this."""
        return self.trees()

    def count(self, budget: Budget) -> int | None:
        return self.count_among(self.trees(), budget)

    def count_among(self, trees: Iterator[WindowTree], budget: Budget) -> int | None:
        """The count, from the family's own trees. One whose trees repeat windows overrides this."""
        count = 0
        for tree in trees:
            if budget.seconds_left < 0:
                return None
            count += int(np.count_nonzero(tree.is_window))
        return count

    def listed(self, most: int) -> list[Window]:
        return sorted_windows(self.spec, self.distinct_trees(), most)

    def diagram(self, budget: Budget) -> Zdd:
        windows = self.listed(MAX_DIAGRAM_WINDOWS)
        return zdd_from_sets(windows, self.variable_order(), budget)


def sorted_windows(spec: str, distinct_trees: Iterator[WindowTree], most: int) -> list[Window]:
    """The trees' windows. Sizes are checked first, so that refusing builds no long list."""
    trees, count, members = [], 0, 0
    for tree in distinct_trees:
        trees.append(tree)
        count += int(np.count_nonzero(tree.is_window))
        members += int(np.sum(tree.depth[tree.is_window] + 1, dtype=np.int64))
        if count > most:
            raise LimitError("{spec} has more than {most:,} windows", spec=spec, most=most)
        if members > MAX_LISTED_MEMBERS:
            raise LimitError(
                "the windows of {spec} have more than {most:,} members in all",
                spec=spec,
                most=MAX_LISTED_MEMBERS,
            )
    return sorted(
        window for tree in trees for window in windows_at(tree, np.flatnonzero(tree.is_window))
    )


def tree_sources(family: WindowFamily) -> list[TreeSource]:
    """The family's trees in parts that can be made apart. Each source pickles."""
    if not isinstance(family, EnumeratedFamily):
        return [family.trees]
    roots = range(family.region_count)
    step = max(PART_NODES // family.nodes_per_root, 1)
    return [partial(family.trees_from, roots[first : first + step]) for first in roots[::step]]
