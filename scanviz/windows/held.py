"""A family's trees, kept between passes while they are few enough."""

from collections.abc import Iterator
from itertools import chain

from scanviz.runtime.budget import Budget
from scanviz.runtime.clock import check_time
from scanviz.windows.enumerated import EnumeratedFamily, tree_sources
from scanviz.windows.family import WindowFamily, WindowTree

BYTES_PER_NODE = 9
MAX_HELD_NODES = 2**25


class HeldTrees:
    """A larger family is made afresh on every pass. It pickles without its trees."""

    def __init__(self, family: WindowFamily) -> None:
        self._family = family
        self._sources = tree_sources(family)
        self.part_count = len(self._sources)
        self.too_many = False
        self._held: dict[int, list[WindowTree]] = {}
        self._nodes = [0] * self.part_count

    def __reduce__(self) -> tuple[type["HeldTrees"], tuple[WindowFamily]]:
        return HeldTrees, (self._family,)

    def of_part(self, part: int) -> Iterator[WindowTree]:
        """One part's trees. Threads may ask at the same time."""
        if (held := self._held.get(part)) is not None:
            for tree in held:
                check_time()
                yield tree
            return
        trees: list[WindowTree] = []
        nodes = 0
        for tree in self._sources[part]():
            check_time()
            nodes += len(tree.region)
            self._nodes[part] = max(self._nodes[part], nodes)
            if sum(self._nodes) > MAX_HELD_NODES:
                self.too_many, self._held, trees = True, {}, []
            else:
                trees.append(tree)
            yield tree
        if not self.too_many:
            self._held[part] = trees

    def count(self, budget: Budget) -> int | None:
        """How many distinct windows there are. The trees that this makes serve the next pass."""
        if not isinstance(self._family, EnumeratedFamily):
            return self._family.count(budget)
        parts = map(self.of_part, range(self.part_count))
        return self._family.count_among(chain.from_iterable(parts), budget)

    def all(self) -> list[WindowTree] | None:
        """Every tree, or None if they are too many to hold."""
        trees = []
        for part in range(self.part_count):
            for tree in self.of_part(part):
                if self.too_many:
                    return None
                trees.append(tree)
        return trees
