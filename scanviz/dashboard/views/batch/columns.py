"""The widgets that say which columns, or which years of a long table, a batch scans."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import streamlit as st

from scanviz.core.options import DataOptions
from scanviz.dashboard.titles import BASELINE_TITLES, KIND_TITLES, PLAIN_YES
from scanviz.dashboard.views.scan.problems import Waiting
from scanviz.dashboard.views.scan.sidebar.columns import MOST_VALUES, OF_KIND, kind_of
from scanviz.dashboard.widgets import choose, kept, remembered
from scanviz.dashboard.words import option_label, t
from scanviz.studies.batch.plan import LISTED_ROLES
from scanviz.studies.request import ScanRequest
from scanviz.tables.guess import column_values
from scanviz.tables.roles import BASELINES, RULES, given
from scanviz.tables.table import Table


def choose_span(columns: Sequence[str], default: Sequence[str], key: str) -> tuple[str]:
    """A run of columns, as 'first..last'."""
    titles = {column: column for column in columns}
    with st.container(horizontal=True, wrap=False):
        first = choose(t("First column"), titles, key=f"{key}first", default=default[0])
        last = choose(t("Last column"), titles, key=f"{key}last", default=default[-1])
    return (f"{first}..{last}",)


def choose_changes(key: str) -> dict[str, Any]:
    titles = {"both": t("Rises and falls"), "rises": t("Rises"), "falls": t("Falls")}
    return {"changes": choose(t("Changes"), titles, key=f"{key}changes")}


def choose_own_columns(request: ScanRequest, key: str) -> tuple[DataOptions, dict[str, Any]]:
    """The options that every scan shares, and the fields of BatchOptions. `request` is one scan."""
    table, start = request.table, request.options
    shared: dict[str, Any] = {}
    varied: dict[str, Any] = {}
    # Rows that are counted, and a wide table, have no column of cases to vary.
    if not (start.count_rows or start.across):
        shared, varied = _choose_outcomes(request, key)
    varied |= _choose_by(table, key)
    shared["where"] = tuple(pair for pair in start.where if pair[0] != varied.get("by"))
    if start.time and varied.get("by") == start.time and request.map is not None:
        shared |= dict.fromkeys(("time", "period"))
    if not all(varied.get(role, True) for role in LISTED_ROLES):
        raise Waiting("Choose the columns to scan in the sidebar.")
    return replace(start, **shared), varied


def _choose_outcomes(request: ScanRequest, key: str) -> tuple[dict[str, Any], dict[str, Any]]:
    table, start = request.table, request.options
    earlier = start.rise_from or start.fall_from
    titles = {kind: t(title) for kind, title in KIND_TITLES.items()}
    titles["changes"] = t("Rises and falls")
    kind = choose(
        t("Kind of data"),
        titles,
        key=f"{key}kind",
        default="changes" if earlier else kind_of(start),
    )
    role = "binary" if kind == "changes" else kind
    default = [name for name in (earlier, start.binary, start.cases, start.value) if name]
    varied: dict[str, Any] = {role: _choose_columns(table, default, key)}
    unused = (*LISTED_ROLES, *RULES, "label", *(OF_KIND[kind_of(start)] * (role != kind_of(start))))
    shared: dict[str, Any] = {name: getattr(DataOptions(), name) for name in unused}
    if kind == "changes":
        varied |= choose_changes(key)
    elif kind == "binary":
        shared |= _choose_rule(start, key)
    elif kind == "cases":
        varied |= _choose_baseline(request.population_table or table, start, key)
    return shared, varied


def _choose_columns(table: Table, default: list[str], key: str) -> tuple[str, ...]:
    if kept(st.toggle, t("A run of columns"), key=f"{key}run", default=False):
        return choose_span(table.columns, default or table.columns[-1:], key)
    return _several(t("Columns to scan"), table.columns, default, f"{key}columns")


def _several(
    label: str, options: Sequence[str], default: list[str], key: str, **more: Any
) -> tuple[str, ...]:
    more.setdefault("placeholder", t("Choose a column"))
    return tuple(kept(st.multiselect, label, key=key, default=default, options=options, **more))


def _choose_rule(start: DataOptions, key: str) -> dict[str, Any]:
    titles = {"plain": t(PLAIN_YES), "ones": t("One value…")}
    titles |= {rule: option_label(rule) for rule in ("above", "below")}
    rule = choose(
        t("Yes is"), titles, key=f"{key}rule", default=next(iter(given(start, RULES)), "")
    )
    if rule == "plain":
        return {}
    if rule == "ones":
        return {
            rule: kept(st.text_input, t("The value"), key=f"{key}ones", default=start.ones or "")
        }
    default = float(start.above or start.below or 0)
    label = t("Threshold")
    return {rule: kept(st.number_input, label, key=f"{key}limit", default=default, format="%g")}


def _choose_baseline(table: Table, start: DataOptions, key: str) -> dict[str, Any]:
    known = given(start, BASELINES)
    titles = {role: t(title) for role, title in BASELINE_TITLES.items()}
    role = choose(
        t("Compared with"), titles, key=f"{key}baseline", default=next(iter(known), "equal")
    )
    if role == "equal":
        return {}
    advice = t("One column for all the scans, or one for each column of cases, in the same order.")
    return {
        role: _several(titles[role], table.columns, [*known.values()], f"{key}against", help=advice)
    }


def _choose_by(table: Table, key: str) -> dict[str, Any]:
    titles: dict[str | None, str] = {None: t("Nothing: one row a region")}
    titles |= ((column, column) for column in table.columns)
    by = choose(
        t("Repeat for each"),
        titles,
        key=f"{key}by",
        help=t("For a long table: a column such as the year. Each value is scanned by itself."),
    )
    if by is None:
        return {}
    known = remembered("batch.values", (table, by), lambda: column_values(table, by))
    label, everything = t("Only these"), t("Every value")
    values = _several(label, known[:MOST_VALUES], [], f"{key}values", placeholder=everything)
    # Changes run from each value to the next, whatever the order of clicking.
    return {"by": by, "values": tuple(value for value in known if value in values)}
