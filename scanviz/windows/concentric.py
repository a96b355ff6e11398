"""Enumeration of concentric circles or ellipses, up to a share of the population."""

import copy
import math
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import groupby

import numpy as np

from scanviz.core.arrays import Bools, Floats, Ints
from scanviz.core.errors import InputError
from scanviz.core.messages import Message, say
from scanviz.core.phrases import counted, name_list
from scanviz.core.results import Ellipse
from scanviz.maps.region_map import RegionMap
from scanviz.runtime.budget import Budget
from scanviz.runtime.cache import content_key
from scanviz.runtime.kernel import kernel
from scanviz.windows.distance import Distances, EllipticDistances
from scanviz.windows.ellipse import CIRCLE, Form
from scanviz.windows.enumerated import EnumeratedFamily
from scanviz.windows.family import INCLUSIVE, Window, WindowFamily, WindowTree
from scanviz.windows.shape import Scope
from scanviz.windows.trees import joined, window_sums

# Telling repeats apart takes 8 bytes a disc, twice over.
_MAX_COUNTED_DISCS = 2**25
_SAMPLED_CENTRES = 16


class ConcentricWindows(EnumeratedFamily):
    """One chain of windows for each centre and form. With no forms given, they are circles.

    Equally distant regions enter together. Without weights, the share is of the regions.
    """

    def __init__(self, spec: str, share: float, scope: Scope, forms: Sequence[Form] = ()) -> None:
        regions, weights, settings = scope.regions, scope.weights, scope.settings
        self.region_count, self.spec, self._ids = len(regions), spec, regions.ids
        self._rules = [settings.radius, settings.satscan_rules]
        assert regions.centres is not None
        self._units = [float(np.abs(regions.centres).max()), regions.geographic]
        measure = EllipticDistances if forms else Distances
        distances = measure(regions, settings.radius, settings.satscan_rules)
        self._distances = distances.with_forms(forms or [CIRCLE])
        self._longest_chain = math.ceil(share * len(regions))
        self._weights = np.ones(len(regions)) if weights is None else np.array(weights, np.float64)
        self._limit = share * math.fsum(self._weights) * INCLUSIVE
        self._only_largest = False
        self._enclosing: dict[Window, tuple[int, Form, float]] = {}
        self.warnings = self._check_reach(regions, Message(scope.whole, {}))

    @cached_property
    def nodes_per_root(self) -> int:  # type: ignore[override]
        """Each part of a family draws the replicates again, so a radius must be allowed for."""
        forms = len(self._distances.forms)
        if self._rules[0] is None:
            return self._longest_chain * forms
        centres = range(0, self.region_count, math.ceil(self.region_count / _SAMPLED_CENTRES))
        reached = [next(self._distances.outwards(range(at, at + 1)))[2] for at in centres]
        return math.ceil(np.minimum(reached, self._longest_chain).mean() * forms)

    def key(self) -> str:
        parts = [self._distances.axes, self._weights, [self._limit, self._only_largest]]
        # Stored tables are named by the keys of plain circles.
        if any(self._rules) or self._distances.forms != [CIRCLE]:
            parts += [self._rules, self._units, self._distances.forms]
        return content_key("circular", *parts)

    def trees_from(self, roots: range) -> Iterator[WindowTree]:
        return joined(
            WindowTree(*_chains(*rows, self._weights, self._limit, self._only_largest))
            for rows in self._distances.outwards(roots)
        )

    def count_among(self, trees: Iterator[WindowTree], budget: Budget) -> int | None:
        most = min(_MAX_COUNTED_DISCS, budget.memory // 16)
        marks, discs, chains = [], 0, 0
        for tree in trees:
            marks.append(self._marks(tree)[tree.is_window])
            discs += len(marks[-1])
            chains += int(np.count_nonzero(tree.depth == 0))
            # A map that is plainly too large is not walked any further.
            foreseen = discs * self.region_count * len(self._distances.forms) / chains
            if discs > most or foreseen > 4 * most or budget.seconds_left < 0:
                return None
        in_order = np.concatenate(marks)
        in_order.sort()
        return 1 + int(np.count_nonzero(in_order[1:] != in_order[:-1]))

    def distinct_trees(self) -> Iterator[WindowTree]:
        met = np.empty(0, np.uint64)
        for tree in self.trees():
            nodes = np.flatnonzero(tree.is_window)
            marks = np.concatenate([met, self._marks(tree)[nodes]])
            earlier = len(met)
            met, first = np.unique(marks, return_index=True)
            is_new = np.zeros(len(tree.region), np.bool_)
            is_new[nodes[first[first >= earlier] - earlier]] = True
            yield WindowTree(tree.region, tree.depth, is_new)

    def variable_order(self) -> Ints:
        return self._distances.sweep_order()

    def outermost(self) -> WindowFamily:
        largest = copy.copy(self)
        largest._only_largest = True
        return largest

    def tiers(self) -> list[tuple[float, WindowFamily]]:
        tiers: list[tuple[float, WindowFamily]] = []
        for factor, forms in groupby(self._distances.forms, key=lambda form: form.factor):
            tier = copy.copy(self)
            unpenalised = [form._replace(factor=1.0) for form in forms]
            tier._distances, tier._enclosing = self._distances.with_forms(unpenalised), {}
            vars(tier).pop("nodes_per_root", None)
            tiers.append((factor, tier))
        return tiers

    def factor(self, window: Window) -> float:
        return 1.0 if self._distances.forms[-1].factor == 1 else self._enclose(window)[1].factor

    def ellipse(self, window: Window) -> Ellipse:
        centre, form, radius = self._enclose(window)
        # Distances are good to about twelve digits.
        minor, major = (float(f"{axis:.10g}") for axis in (radius, radius * form.ratio))
        return Ellipse(
            centre=self._ids[centre], semi_major=major, semi_minor=minor, angle=form.angle
        )

    def _enclose(self, window: Window) -> tuple[int, Form, float]:
        if window not in self._enclosing:
            self._enclosing[window] = self._distances.enclosing(np.array(window))
        return self._enclosing[window]

    def _marks(self, tree: WindowTree) -> Ints:
        """A 64-bit hash of each node's set, whichever centre it was reached from."""
        return window_sums(tree, np.random.PCG64(0).random_raw(self.region_count))

    def _check_reach(self, regions: RegionMap, whole: Message) -> tuple[str, ...]:
        """Name the regions that no disc holds: those too heavy with what shares their centre."""
        # Regions with one centre share every coordinate, so only a heavy run of them can be out.
        along = np.array([1, math.e, math.pi]) @ self._distances.axes
        order = np.argsort(along)
        run = np.cumsum(np.diff(along[order], prepend=along[order[0]]) > 1e-11)
        suspects = np.sort(order[np.bincount(run, self._weights[order])[run] > self._limit])
        left_out = [at for at in suspects.tolist() if not any(self.trees_from(range(at, at + 1)))]
        if len(left_out) == len(regions):
            raise InputError(
                "--windows={spec} has no windows: every centre alone holds more than that share of "
                "{whole}. Give a larger share, or check that the centres differ.",
                spec=self.spec,
                whole=whole,
            )
        if not left_out:
            return ()
        return (
            say(
                "No window of {spec} holds {regions}, whose centre alone has more than that share "
                "of {whole}: {names}",
                spec=self.spec,
                regions=counted(len(left_out), *regions.unit),
                whole=whole,
                names=name_list(regions.names[region] for region in left_out),
            ),
        )


# Each row gives one chain, which ends with the last whole ring that keeps within both limits.
@kernel
def _chains(
    orders: Ints, are_last: Bools, reached: Ints, weights: Floats, limit: float, only_largest: bool
) -> tuple[Ints, Ints, Bools]:
    region, depth = np.empty(orders.size, np.int32), np.empty(orders.size, np.int32)
    is_window, nodes = np.empty(orders.size, np.bool_), 0
    for row in range(len(orders)):
        order, is_last, weight, size = orders[row], are_last[row], 0.0, 0
        for rank in range(reached[row]):
            weight += weights[np.uint32(order[rank])]
            if weight > limit:
                break
            node = np.uint64(nodes + rank)
            region[node], depth[node] = order[rank], rank
            is_window[node] = is_last[rank] and not only_largest
            if is_last[rank]:
                size = rank + 1
        nodes += size
        if size:
            is_window[nodes - 1] = True
    return region[:nodes], depth[:nodes], is_window[:nodes]
