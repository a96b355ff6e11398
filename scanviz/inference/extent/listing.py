"""What a scan reports beside its p-values: the hotspots, their strongest parts and their edge."""

import contextlib
from dataclasses import dataclass, field, replace
from functools import cache, partial
from itertools import islice
from typing import Any

import numpy as np

from scanviz.core.errors import InputError, LimitError
from scanviz.core.messages import Message, say
from scanviz.core.results import PValue, Side
from scanviz.inference.counts.problem import ScanProblem
from scanviz.inference.extent.edge import edge_shares
from scanviz.inference.extent.gini import best_limit
from scanviz.inference.extent.lister import Lister, shares
from scanviz.inference.extent.significance import Significance
from scanviz.models.counts import CountModel
from scanviz.windows.family import INCLUSIVE, Window

# A first hotspot with more than this share of the expected cases has its parts named.
LARGE_SHARE = 0.25
PART_SHARE = 0.05
MOST_PARTS = 3
# Parts come unasked, so a search of connected sets that would take longer gives them up.
_PART_SECONDS = 0.1


@dataclass(frozen=True, kw_only=True)
class Extent:
    """What is known of the hotspots' size and edge. It holds positions, so it may be stored."""

    report_size: float | None = None
    # The share and p-value of the best window of all, where that is too large to be listed.
    unlisted_share: float | None = None
    unlisted_p: PValue | None = None
    parts: list[tuple[Window, PValue]] = field(default_factory=list)
    edge_shares: list[float] | None = None

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> "Extent":
        parts = [(tuple(window), PValue(**p)) for window, p in stored.get("parts", ())]
        unlisted = stored.get("unlisted_p")
        return replace(cls(**stored), parts=parts, unlisted_p=unlisted and PValue(**unlisted))

    def warnings(self, problem: ScanProblem) -> list[Message]:
        if problem.settings.report_size == "gini" and self.report_size is None:
            return [
                say(
                    "No hotspot has p under 0.05 at any of the size limits, so --report-size=gini "
                    "chose none, and hotspots of every size are listed."
                )
            ]
        if self.unlisted_p is None:
            return []
        return [
            say(
                "The strongest window holds {share:.1%} of the whole, and --report-size keeps it "
                "off the list. It has p {relation} {p:.3g}, by simulation.",
                share=self.unlisted_share,
                relation="<" if self.unlisted_p.upper_bound else "=",
                p=self.unlisted_p.value,
            )
        ]


def list_hotspots(problem: ScanProblem) -> tuple[list[Window], Extent]:
    """The windows to report, best first, and their extent."""
    settings, cases = problem.settings, problem.model.observed
    significance = cache(partial(Significance, problem))
    share = settings.report_size
    if isinstance(share, str):
        share = best_limit(problem, significance())
    lister, unlisted_share, unlisted_p = Lister(problem, share), None, None
    hotspots = list(lister.listed(cases))
    if share is not None and (best := problem.search.best(cases, np.zeros(len(cases), np.bool_))):
        if not hotspots:
            raise InputError(
                "No window within --report-size={share} could be a hotspot. Give a larger share.",
                share=share,
            )
        if (held := float(shares(problem)[list(best)].sum())) > share * INCLUSIVE:
            unlisted_share, unlisted_p = held, significance().p_value(cases, best)
    problem.run.found(hotspots)
    parts = _strongest_parts(problem, hotspots[0]) if hotspots else []
    edge = edge_shares(problem, lister, significance()).tolist() if settings.edge_draws else None
    return hotspots, Extent(
        report_size=share,
        unlisted_share=unlisted_share,
        unlisted_p=unlisted_p,
        parts=[(part, significance().p_value(cases, part)) for part in parts],
        edge_shares=edge,
    )


def _strongest_parts(problem: ScanProblem, hotspot: Window) -> list[Window]:
    """The best small, disjoint windows inside a hotspot that is too large to act on."""
    model, held = problem.model, shares(problem)[list(hotspot)]
    is_divisible = held.sum() > LARGE_SHARE * INCLUSIVE and held.min() <= PART_SHARE * INCLUSIVE
    if not (isinstance(model, CountModel) and is_divisible):
        return []
    outside = np.ones(len(model.weights), np.bool_)
    outside[list(hotspot)] = False
    side: Side = "high" if model.observed[~outside].sum() > model.total * held.sum() else "low"
    parts: list[Window] = []
    with contextlib.suppress(LimitError):
        lister = Lister(problem, PART_SHARE, side=side, seconds=_PART_SECONDS)
        parts.extend(islice(lister.disjoint(model.observed, outside), MOST_PARTS))
    return parts
