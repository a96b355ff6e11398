"""Which cells of the table are the data. Widgets start at a guess, or an example's choice."""

from dataclasses import dataclass
from dataclasses import field as dataclass_field
from typing import Any

import streamlit as st

from scanviz.core.options import DataOptions
from scanviz.core.question import Question
from scanviz.dashboard.widgets import choose, kept, remembered
from scanviz.dashboard.words import later, md, t
from scanviz.dashboard.workspace import workspace
from scanviz.tables.guess import column_values
from scanviz.tables.roles import BASELINES, RULES, given
from scanviz.tables.table import Table

MOST_VALUES = 500
# A choice of "Yes is" that starts so is a value of the column, and any other is a rule.
VALUE = "="
RULE_TITLES = {
    "plain": later("1, yes, true or ○"),
    "above": later("A number above…"),
    "below": later("A number below…"),
    "rise_from": later("A rise from another column"),
    "fall_from": later("A fall from another column"),
}
BASELINE_TITLES = {
    "population": later("Population"),
    "expected": later("Expected cases"),
    "controls": later("Controls"),
    "equal": later("Nothing: equal expectations"),
}
CENTRE_TITLES = {
    "lon": later("Longitude column"),
    "lat": later("Latitude column"),
    "x": later("x column"),
    "y": later("y column"),
}
DECIMAL_TITLES = {".": later("Point: 1,234.5"), ",": later("Comma: 1.234,5")}
DATE_TITLES = {"dmy": later("Day first"), "mdy": later("Month first")}


@dataclass(frozen=True)
class Columns:
    """The widgets for one table. Their keys start with `key`, and they default to `start`."""

    table: Table
    start: DataOptions
    key: str
    _unchosen: list[str] = dataclass_field(default_factory=list)

    def choose(self, map_choice: str, *, expanded: bool) -> tuple[DataOptions, list[str]]:
        """The options, and the labels of the columns that are needed and not yet chosen."""
        with st.expander(t("Columns"), expanded=expanded):
            chosen = self._places(map_choice) | self._outcome() | self._rows()
        with st.expander(t("More about the table")):
            if map_choice not in ("centres", "time"):
                chosen |= self._centres(optional=True)
            if "binary" in chosen:
                label = t("Each region's own probability")
                chosen |= self._column(label, "p_column", none=t("None: the same for all"))
            chosen |= self._reading(map_choice)
        return DataOptions(**chosen, match=tuple(self.matches().items())), self._unchosen

    def matches(self) -> dict[str, str]:
        """The region that each doubtful text stands for, or "" to leave its rows out."""
        return dict(workspace().get(f"{self.key}match", self.start.match))

    def set_matches(self, changes: dict[str, str | None]) -> None:
        """None takes an answer back."""
        merged = self.matches() | changes
        pairs = tuple(pair for pair in merged.items() if pair[1] is not None)
        workspace()[f"{self.key}match"] = pairs

    def answer(self, question: Question, choice: str) -> None:
        """Set the widget that settles a question of `observe`."""
        if question.option == "match":
            self.set_matches({question.subject: choice})
        elif question.option == "where":
            filtered = workspace().get(f"{self.key}where", list(dict(self.start.where)))
            workspace()[f"{self.key}where"] = list(dict.fromkeys([*filtered, question.subject]))
            workspace()[f"{self.key}where.{question.subject}"] = [choice]
        else:
            prefix = VALUE if question.option == "ones" else ""
            workspace()[f"{self.key}{question.option}"] = prefix + choice

    def _column(self, label: str, field: str, *, none: str | None = None) -> dict[str, Any]:
        titles = {"": none or t("Choose a column")} | {name: name for name in self.table.columns}
        column = choose(label, titles, key=self.key + field, default=getattr(self.start, field))
        if not column and none is None:
            self._unchosen.append(label)
        return {field: column or None}

    def _values(self, column: str, *also: str) -> list[str]:
        values = remembered(
            f"values.{column}", self.table, lambda: column_values(self.table, column)
        )
        return list(dict.fromkeys([*values[:MOST_VALUES], *also]))

    def _places(self, map_choice: str) -> dict[str, Any]:
        if map_choice == "time":
            return self._column(t("Period column"), "time")
        chosen = self._column(t("Region column"), "id", none=t("Find it for me"))
        # FleXScan's files may give neighbours and no centres.
        bare = self.table.neighbours is not None and not (self.start.x or self.start.lon)
        return chosen | (self._centres(optional=bare) if map_choice == "centres" else {})

    def _centres(self, *, optional: bool) -> dict[str, Any]:
        titles = {"": t("The map's own")} if optional else {}
        titles |= {"lon lat": t("Longitude and latitude"), "x y": t("x and y on a plane")}
        default = "x y" if self.start.x else "lon lat" if self.start.lon else ""
        chosen: dict[str, Any] = {}
        for field in choose(
            t("Centres"), titles, key=f"{self.key}centres", default=default
        ).split():
            chosen |= self._column(t(CENTRE_TITLES[field]), field)
        return chosen

    def _outcome(self) -> dict[str, Any]:
        kind = choose(
            t("Kind of data"),
            {"binary": t("Yes or no"), "cases": t("Counts")},
            key=f"{self.key}kind",
            default="cases" if self.start.cases else "binary",
            widget=st.segmented_control,
            required=True,
            width="stretch",
        )
        if kind == "binary":
            chosen = self._column(t("Outcome column"), "binary")
            return chosen | (self._rule(chosen["binary"]) if chosen["binary"] else {})
        chosen = self._column(t("Cases column"), "cases")
        baseline = choose(
            t("Compared with"),
            {field: t(title) for field, title in BASELINE_TITLES.items()},
            key=f"{self.key}baseline",
            default=next(iter(given(self.start, BASELINES)), "equal"),
        )
        if baseline != "equal":
            chosen |= self._column(t(BASELINE_TITLES[baseline]), baseline)
        return chosen

    def _rule(self, column: str) -> dict[str, Any]:
        default = next(iter(given(self.start, RULES)), "plain")
        own = (
            [self.start.ones] if self.start.ones is not None and column == self.start.binary else []
        )
        values = {VALUE + value: value for value in self._values(column, *own)}
        rules = {rule: t(title) for rule, title in RULE_TITLES.items()}
        default = f"{VALUE}{self.start.ones}" if default == "ones" else default
        titles = values | rules if len(values) <= len(rules) else rules | values
        rule = choose(
            t("Yes is"),
            titles,
            key=f"{self.key}ones",
            default=default if default in titles else "plain",
        )
        if rule in values:
            return {"ones": values[rule]}
        if rule in ("above", "below"):
            threshold = next(iter(given(self.start, ("above", "below")).values()), 0)
            key = f"{self.key}threshold"
            label, default_value = t("Threshold"), float(threshold)
            return {
                rule: kept(
                    st.number_input, label, key=key, default=default_value, format="%g", step=1.0
                )
            }
        return {} if rule == "plain" else self._column(t("The earlier column"), rule)

    def _rows(self) -> dict[str, Any]:
        where: list[tuple[str, str]] = []
        for column in kept(
            st.multiselect,
            t("Keep rows by"),
            key=f"{self.key}where",
            default=list(dict(self.start.where)),
            options=self.table.columns,
            placeholder=t("All the rows"),
            help=t("For a long table: a column such as the year, and then the values to keep."),
        ):
            default = [value for name, value in self.start.where if name == column]
            key = f"{self.key}where.{column}"
            values = kept(
                st.multiselect,
                md("{column} is", column=column),
                key=key,
                default=default,
                options=self._values(column, *default, *workspace().get(key, ())),
                placeholder=t("Anything"),
                accept_new_options=True,
            )
            where += [(column, value) for value in values]
        sum_rows = kept(
            st.checkbox,
            t("Add up the rows of each region"),
            key=f"{self.key}sum_rows",
            default=self.start.sum_rows,
        )
        return {"where": tuple(where), "sum_rows": sum_rows}

    def _reading(self, map_choice: str) -> dict[str, Any]:
        detected = {"": later("Detect it")}
        widgets: dict[str, tuple[str, Any]] = {
            "missing": (
                t("Regions with no value"),
                {"omit": later("Leave them out"), "zero": later("Count them as zero")},
            ),
            "decimal": (t("Decimal mark"), {**detected, **DECIMAL_TITLES}),
        }
        if map_choice == "time":
            widgets["date_order"] = (t("Order of dates"), {**detected, **DATE_TITLES})
        return {
            field: choose(
                label,
                {value: t(title) for value, title in titles.items()},
                key=self.key + field,
                default=getattr(self.start, field),
            )
            or None
            for field, (label, titles) in widgets.items()
        }
