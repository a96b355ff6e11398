"""The sidebar's method: how the p-value is found, and what counts as chance."""

from dataclasses import dataclass, replace
from typing import Any

import streamlit as st

from scanviz.core.settings import MAX_HOTSPOTS, MAX_REPLICATES, Method, Null, ScanSettings
from scanviz.dashboard.widgets import choose, kept
from scanviz.dashboard.words import later, t
from scanviz.observations import BinaryData, Observations
from scanviz.runtime.run import DEFAULT_MAX_SECONDS

# A browser holds no larger whole number exactly.
LARGEST_SEED = 2**53 - 1
LONGEST_SECONDS = 3_600

METHODS: dict[Method, str] = {
    "auto": later("Automatic: exact if affordable"),
    "exact": later("Exact"),
    "monte-carlo": later("Simulation"),
    "importance": later("Importance sampling, for tiny p"),
    "bound": later("Upper bound"),
}
BINARY_METHODS = ("auto", "exact", "monte-carlo")
NULLS: dict[Null, str] = {
    "independent": later("Independent regions (the paper)"),
    "conditional": later("A fixed number of yeses"),
}


@dataclass(frozen=True)
class Limits:
    """The queue's options for a scan. They change no number that is computed."""

    cache: bool = True
    max_seconds: float = DEFAULT_MAX_SECONDS


def choose_method(
    observations: Observations, start: ScanSettings, scope: str
) -> tuple[ScanSettings, Limits]:
    """`start` as the widgets change it, less what does not apply to these data."""
    key, data = f"{scope}method.", observations.data
    binary = isinstance(data, BinaryData)
    titles = {
        method: t(title)
        for method, title in METHODS.items()
        if not binary or method in BINARY_METHODS
    }
    chosen: dict[str, Any] = {"null": "independent", "p": None, "selective": False}
    chosen["method"] = choose(
        t("How to find the p-value"),
        titles,
        key=f"{key}method",
        default=start.method,
        help=t(
            "Automatic computes it exactly where that fits the time and memory limits, and "
            "simulates otherwise. The result always says which."
        ),
    )
    if isinstance(data, BinaryData):
        chosen |= _choose_null(data, start, key)
    with st.expander(t("More settings")):
        if chosen["method"] not in ("exact", "bound"):
            chosen |= choose_simulation(start, key)
        chosen |= _choose_listing(start, key)
        return replace(start, **chosen), _choose_limits(key)


def _choose_null(data: BinaryData, start: ScanSettings, key: str) -> dict[str, Any]:
    chosen: dict[str, Any] = {"null": "independent"}
    if data.probabilities is None:
        chosen["null"] = choose(
            t("By chance means"),
            {null: t(title) for null, title in NULLS.items()},
            key=f"{key}null",
            default=start.null,
            help=t(
                "The null hypothesis behind the main p-value. The first is Ishihata and "
                "Maehara's; the second is the conditional one. Choose before you look."
            ),
        )
    if data.probabilities is None and chosen["null"] == "independent":
        chosen["p"] = kept(
            st.number_input,
            t("Probability of yes"),
            key=f"{key}p",
            default=None if start.p is None else float(start.p),
            value=None,
            min_value=0.0,
            max_value=1.0,
            step=0.05,
            format="%g",
            placeholder=t("As observed: {ones}/{all}", ones=data.ones.sum(), all=len(data.ones)),
        )
    chosen["selective"] = kept(
        st.checkbox,
        t("Add the post-selection p-value (slower)"),
        key=f"{key}selective",
        default=start.selective,
    )
    return chosen


def choose_simulation(start: ScanSettings, key: str) -> dict[str, int]:
    return {
        "replicates": _whole(
            t("Replicates"), f"{key}replicates", start.replicates, 1, MAX_REPLICATES, step=10_000
        ),
        "seed": _whole(t("Seed"), f"{key}seed", start.seed, 0, LARGEST_SEED),
    }


def _choose_listing(start: ScanSettings, key: str) -> dict[str, Any]:
    return {
        "hotspots": _whole(
            t("Hotspots to list"), f"{key}hotspots", start.hotspots, 1, MAX_HOTSPOTS
        ),
        "overlap": kept(
            st.checkbox, t("Let them overlap"), key=f"{key}overlap", default=start.overlap
        ),
    }


def _choose_limits(key: str) -> Limits:
    label = t("Time limit, in seconds")
    seconds = _whole(label, f"{key}seconds", int(DEFAULT_MAX_SECONDS), 1, LONGEST_SECONDS, step=30)
    cache = kept(
        st.checkbox,
        t("Look up stored results"),
        key=f"{key}cache",
        default=True,
        help=t("Turn this off to compute everything afresh, and to store nothing."),
    )
    return Limits(cache, seconds)


def _whole(label: str, key: str, default: int, least: int, most: int, step: int = 1) -> int:
    return int(
        kept(
            st.number_input,
            label,
            key=key,
            default=int(default),
            min_value=least,
            max_value=most,
            step=step,
        )
    )
