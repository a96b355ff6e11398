"""The hotspots of one set of counts, among the windows up to a share of the map."""

from collections.abc import Iterator
from itertools import chain, islice

import numpy as np

from scanviz.core.arrays import Bools, Floats, Ints
from scanviz.core.results import Side
from scanviz.inference.counts.problem import ScanProblem
from scanviz.models.counts import CountModel
from scanviz.search.penalised import PenalisedSearch
from scanviz.search.protocol import Scored, WindowSearch, ranked
from scanviz.search.trees.counts import TreeSearch
from scanviz.windows.concentric import ConcentricWindows
from scanviz.windows.family import INCLUSIVE, Window
from scanviz.windows.trees import window_sums, windows_at

# More connected sets than this are grown within the limit, and not sifted.
_MOST_WALKED = 2**20


def shares(problem: ScanProblem) -> Floats:
    """Each site's share of the expected cases, or of the measurements."""
    model = problem.model
    weights = model.weights if isinstance(model, CountModel) else np.ones(len(model.weights))
    return weights / weights.sum()


def _in_tiers(search: WindowSearch) -> PenalisedSearch | None:
    """A search that walks through trees, which have been made already; None for any other."""
    if isinstance(search, TreeSearch):
        return PenalisedSearch(search.model, [(1.0, search)])
    return search if isinstance(search, PenalisedSearch) else None


class Lister:
    """`seconds` bounds the search of connected sets, and `side` keeps to one side."""

    def __init__(
        self,
        problem: ScanProblem,
        share: float | None,
        *,
        side: Side | None = None,
        seconds: float | None = None,
    ) -> None:
        self._settings = problem.settings
        self._model = problem.model.on_side(side) if side else problem.model
        family, run = problem.family, problem.run
        self._by_centre = problem.settings.satscan_rules and isinstance(family, ConcentricWindows)
        self._search: WindowSearch
        if share is None:
            self._search = problem.search.with_model(self._model)
        elif family.as_rule() is not None and (problem.window_count or np.inf) > _MOST_WALKED:
            from scanviz.search.restricted.search import RestrictedSearch

            search = RestrictedSearch.of(self._model, family, seconds or run.max_seconds)
            self._search = search.within(shares(problem), share * INCLUSIVE)
        else:
            walk = _in_tiers(problem.search) or PenalisedSearch.of(self._model, family, run.threads)
            self._search = walk.with_model(self._model).within(shares(problem), share * INCLUSIVE)

    def listed(self, cases: Ints) -> Iterator[Window]:
        """The hotspots that the settings ask for, best first."""
        if self._settings.overlap:
            return iter(self._search.top(cases, self._settings.hotspots))
        return islice(self.disjoint(cases), self._settings.hotspots)

    def disjoint(self, cases: Ints, barred: Bools | None = None) -> Iterator[Window]:
        """Each time, the best window that holds no region that is barred or already listed."""
        taken = np.zeros(len(cases), np.bool_) if barred is None else barred.copy()
        offers = iter(self._best_of_each_centre(cases)) if self._by_centre else None

        def following() -> Window | None:
            if offers is None:
                return self._search.best(cases, taken)
            return next((offer for offer in offers if not taken[list(offer)].any()), None)

        while (window := following()) is not None:
            yield window
            taken[list(window)] = True

    def _best_of_each_centre(self, cases: Ints) -> list[Window]:
        """Under SaTScan's rules, a centre offers only its best window."""
        *terms, _ = self._model.one_draw(cases)
        best: dict[int, Scored] = {}
        walk = _in_tiers(self._search)
        assert walk is not None
        for factor, tier in walk.tiers:
            for tree in chain.from_iterable(map(tier.trees.of_part, tier.part_numbers)):
                sums = (window_sums(tree, values) for values in terms)
                scores = factor * self._model.sided_statistic(*sums) * tree.is_window
                starts = np.flatnonzero(tree.depth == 0)
                ranks = [np.argmax(run) for run in np.split(scores, starts[1:])]
                nodes: Ints = starts + np.array(ranks, np.int64)
                centres = tree.region[starts].tolist()
                offers = zip(centres, scores[nodes].tolist(), windows_at(tree, nodes), strict=True)
                for centre, score, window in offers:
                    if score > best.get(centre, (0.0,))[0]:
                        best[centre] = score, window
        return [window for _, window in ranked(list(best.values()))]
