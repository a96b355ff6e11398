"""One model, family and settings, with the search and the simulation that they lead to."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from scanviz.core.arrays import Floats
from scanviz.core.settings import ScanSettings, cache_identity
from scanviz.inference.counts.monte_carlo import Simulation, null_maxima, summarise
from scanviz.inference.extent.maxima import kept_maxima
from scanviz.inference.replicates import Stream
from scanviz.models.sites import SiteModel
from scanviz.runtime import cache
from scanviz.runtime.run import Run
from scanviz.search.choice import choose_search
from scanviz.search.protocol import WindowSearch
from scanviz.windows.family import Window, WindowFamily

# These choose what is reported of the data, and change no replicate.
_REPORTING = ("method", "hotspots", "overlap", "report_size", "edge_draws")
# More maxima than this are counted as they come, and not kept.
_MOST_KEPT = 2**21


@dataclass(frozen=True, eq=False)
class ScanProblem:
    """Nothing costly is done until it is asked for, so a scan found in the cache does none."""

    model: SiteModel
    family: WindowFamily
    settings: ScanSettings
    run: Run
    # For the second scan, the first: they search the same windows.
    first: "ScanProblem | None" = None

    @property
    def search(self) -> WindowSearch:
        return self._searched[0]

    @cached_property
    def window_count(self) -> int | None:
        return self._searched[1]()

    @cached_property
    def _searched(self) -> tuple[WindowSearch, Callable[[], int | None]]:
        if first := self.first:
            return first.search.with_model(self.model), lambda: first.window_count
        self.run.progress("Searching the windows", 0.0)
        return choose_search(self.model, self.family, self.run)

    def second(self, model: SiteModel, replicates: int) -> "ScanProblem":
        settings = replace(self.settings, replicates=replicates)
        return replace(self, model=model, settings=settings, first=self)

    def statistic(self, window: Window) -> float:
        """A window's statistic in the data, with any penalty on its shape."""
        return self.model.window_statistic(self.model.observed, window) * self.family.factor(window)

    def identity(self, *leaving_out: str) -> dict[str, Any]:
        """The settings that a key needs, beside the model's content and the family's key."""
        covered = {"windows", "variation", *leaving_out}
        return {name: v for name, v in cache_identity(self.settings).items() if name not in covered}

    def null_key(self) -> str:
        """A hash of all that the best window and the replicates depend on."""
        model, settings = self.model, self.identity(*_REPORTING)
        return cache.content_key(model.name, self.family.key(), settings, *model.content())

    @cached_property
    def maxima(self) -> Floats:
        """Each replicate's largest statistic."""
        replicates = self.settings.replicates
        return kept_maxima(
            self.null_key(), self.run, lambda: np.concatenate([*self._simulated(replicates)])
        )

    def monte_carlo(self, statistics: Sequence[float], replicates: int | None = None) -> Simulation:
        replicates = replicates or self.settings.replicates
        is_kept = replicates == self.settings.replicates <= _MOST_KEPT
        return summarise([self.maxima] if is_kept else self._simulated(replicates), statistics)

    def _simulated(self, replicates: int) -> Iterable[Floats]:
        stream = Stream.VARIATION if self.first else Stream.NULL
        seed = self.settings.seed
        return null_maxima(self.model, self.search, replicates, seed, self.run, stream)
