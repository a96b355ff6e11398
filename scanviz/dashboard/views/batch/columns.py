"""The widgets that say which columns, or which years of a long table, a batch scans."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import streamlit as st

from scanviz.core.options import DataOptions
from scanviz.dashboard.views.scan.problems import Waiting
from scanviz.dashboard.views.scan.sidebar.columns import BASELINE_TITLES, MOST_VALUES, RULE_TITLES
from scanviz.dashboard.widgets import choose, kept, remembered
from scanviz.dashboard.words import t
from scanviz.studies.batch.plan import LISTED_ROLES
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


def choose_own_columns(
    table: Table, start: DataOptions, key: str
) -> tuple[DataOptions, dict[str, Any]]:
    """The options that every scan shares, and the fields of BatchOptions. `start` is one scan's."""
    earlier = start.rise_from or start.fall_from
    kind = choose(
        t("Kind of data"),
        {"binary": t("Yes or no"), "changes": t("Rises and falls"), "cases": t("Counts")},
        key=f"{key}kind",
        default="cases" if start.cases else "changes" if earlier else "binary",
    )
    default = [name for name in (earlier, start.binary, start.cases) if name]
    columns = _choose_columns(table, default, key)
    varied: dict[str, Any] = {"cases" if kind == "cases" else "binary": columns}
    shared: dict[str, Any] = dict.fromkeys((*LISTED_ROLES, *RULES))
    if kind == "changes":
        varied |= choose_changes(key)
    elif kind == "binary":
        shared |= _choose_rule(start, key)
    else:
        shared["p_column"] = None
        varied |= _choose_baseline(table, start, key)
    varied |= _choose_by(table, key)
    shared["where"] = tuple(pair for pair in start.where if pair[0] != varied.get("by"))
    if not all(varied.get(role, True) for role in LISTED_ROLES):
        raise Waiting(t("Choose the columns to scan in the sidebar."))
    return replace(start, **shared), varied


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
    titles = {"plain": t(RULE_TITLES["plain"]), "ones": t("One value…")}
    titles |= {rule: t(RULE_TITLES[rule]) for rule in ("above", "below")}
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
