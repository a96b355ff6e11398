"""Which cells of the table are the data. Widgets start at a guess, or an example's choice."""

from dataclasses import replace

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from scanviz.core.messages import COMPARISONS
from scanviz.core.option import Pairs
from scanviz.core.options import DataOptions
from scanviz.dashboard.form import Form, choose_several
from scanviz.dashboard.titles import BASELINE_TITLES, KIND_TITLES, PLAIN_YES
from scanviz.dashboard.views.scan.advice import Changes, changed
from scanviz.dashboard.views.scan.sidebar.data import choose_population_table
from scanviz.dashboard.views.scan.sidebar.layouts import dated_columns, likely_strata
from scanviz.dashboard.views.scan.sidebar.sources import chosen_map
from scanviz.dashboard.widgets import choose, kept, remembered
from scanviz.dashboard.words import md, option_label, t
from scanviz.dashboard.workspace import forget, workspace
from scanviz.tables.guess import baseline_column, column_values
from scanviz.tables.roles import BASELINES, CENTRES, RULES, WEEKDAY, given
from scanviz.tables.table import Table

MOST_VALUES = 500
# A choice of "Yes is" that starts so is a value of the column, and any other is a rule.
VALUE = "="
# The options that only one kind of data has.
OF_KIND = {
    "binary": ("binary", *RULES, "p_column"),
    "cases": ("cases", *BASELINES, "count_rows", "case_if", "across", "cumulative", "adjust"),
    "value": ("value", "weight"),
}


def kind_of(options: DataOptions) -> str:
    """One of the keys of `KIND_TITLES`."""
    is_counts = given(options, ("cases", "count_rows", "across"))
    return "value" if options.value else "cases" if is_counts else "binary"


class Columns:
    """The widgets for one table. Their keys start with `key`."""

    def __init__(
        self, table: Table, start: DataOptions, key: str, population_table: Table | None = None
    ) -> None:
        self.table, self.population_table, self.key = table, population_table, key
        # An answer that is given on the page becomes the widgets' default, for that map.
        answered = workspace().get(f"{key}answered.{chosen_map()}")
        self.form = Form(answered or start, f"{key}widget.", changed=answered is not None)
        # The labels of the columns that are needed and not yet chosen.
        self.unchosen: list[str] = []
        self.asks_chance = False
        # A SaTScan set has more columns when it is read line by line.
        self._names = [*table.columns, *(table.detail.columns if table.detail else ())]

    def choose(self, *, expanded: bool, chance: DeltaGenerator) -> DataOptions:
        """Draw the widgets. Strata, where the table seems to have some, go in `chance`."""
        form, start = self.form, self.form.start
        self._main = st.expander(t("Columns"), expanded=expanded)
        self._more = st.expander(t("More about the table"))
        with self._main:
            kind = choose(
                t("Kind of data"),
                {kind: t(title) for kind, title in KIND_TITLES.items()},
                key=f"{form.key}kind",
                default=kind_of(start),
                widget=st.segmented_control,
                required=True,
                width="stretch",
            )
            if kind != kind_of(start):
                form.clear(*OF_KIND[kind_of(start)])
            {"binary": self._yes_or_no, "cases": self._counts, "value": self._measurements}[kind]()
            if not given(form.record(), ("population", "expected")):
                self.population_table = None
            self._places()
            self._times(is_counts=kind == "cases")
            self._conditions(
                "where",
                placeholder=t("All the rows"),
                help=t(
                    "For a long table: a column such as the year, and then the values to keep. "
                    "For a range, type a bound such as >=2020."
                ),
            )
        self._strata(chance, is_counts=kind == "cases")
        with self._more:
            self._reading(kind)
        return form.record()

    def answer(self, changes: Changes) -> None:
        self._restart(changed(self.form.record(), changes))

    def matches(self) -> dict[str, str]:
        """The region that each doubtful text stands for, or "" to leave its rows out."""
        return dict(self.form["match"])

    def set_matches(self, changes: dict[str, str | None]) -> None:
        """None takes an answer back."""
        merged = self.matches() | changes
        pairs = tuple((text, region) for text, region in merged.items() if region is not None)
        self._restart(replace(self.form.record(), match=pairs))

    def _restart(self, options: DataOptions) -> None:
        forget(self.form.key)
        workspace()[f"{self.key}answered.{chosen_map()}"] = options

    def _place_of(self, *names: str) -> DeltaGenerator:
        """A rare option is in plain sight when the table starts with it."""
        return self._main if given(self.form.start, names) else self._more

    def _column(self, name: str, none: str | None = None, table: Table | None = None) -> None:
        """One of the columns, or with `table` one of that table's of populations."""
        label, start = option_label(name), getattr(self.form.start, name)
        among, key = self._names, self.form.key + name
        if table is not None:
            among, key = [*table.columns], f"{key}.{table.name}"
            start = start if start in among else baseline_column(table, name) or start
        titles = {"": none or t("Choose a column")}
        titles |= {column: column for column in (*among, start) if column}
        column = choose(label, titles, key=key, default=start)
        if not column and none is None:
            self.unchosen.append(label)
        self.form[name] = column or None

    def _values(self, column: str) -> list[str]:
        table = self.table if column in self.table.columns else self.table.detail
        if table is None or column not in table.columns:
            return []
        return remembered(f"values.{column}", table, lambda: column_values(table, column))

    def _yes_or_no(self) -> None:
        self._column("binary")
        if self.form["binary"]:
            self._rule(self.form["binary"])
        with self._place_of("p_column"):
            self._column("p_column", none=t("None: the same for all"))

    def _rule(self, column: str) -> None:
        form, start = self.form, self.form.start
        default = next(iter(given(start, RULES)), "plain")
        own = [start.ones] if start.ones is not None and column == start.binary else []
        values = {VALUE + value: value for value in (*self._values(column)[:MOST_VALUES], *own)}
        rules = {"plain": t(PLAIN_YES)} | {rule: option_label(rule) for rule in RULES[1:]}
        default = f"{VALUE}{start.ones}" if default == "ones" else default
        titles = values | rules if len(values) <= len(rules) else rules | values
        default = default if default in titles else "plain"
        rule = choose(option_label("ones"), titles, key=f"{form.key}ones", default=default)
        form["ones"] = values.get(rule)
        form.clear(*(other for other in RULES[1:] if other != rule))
        if rule in ("above", "below"):
            threshold = float(start.above or start.below or 0)
            key = f"{form.key}threshold"
            form[rule] = kept(
                st.number_input, t("Threshold"), key=key, default=threshold, format="%g", step=1.0
            )
        elif rule in RULES:
            self._column(rule)

    def _measurements(self) -> None:
        self._column("value")
        self._column("weight", none=t("None: the same for all"))

    def _counts(self) -> None:
        form = self.form
        with self._place_of("count_rows"):
            form.ask("count_rows")
        with self._place_of("across"):
            form.ask("across", not form["count_rows"])
        if form.shows("case_if", form["count_rows"]):
            self._conditions("case_if", placeholder=t("Always: there are no controls"))
        if form["across"]:
            with self._place_of("cases") if form.start.across else self._more:
                self._set_of_columns()
        elif form.shows("cases", not form["count_rows"]):
            self._column("cases")
        if form["case_if"]:
            form.clear(*BASELINES)
        else:
            self._baseline()
        with self._place_of("cumulative"):
            form.ask("cumulative", not form["count_rows"])

    def _set_of_columns(self) -> None:
        form = self.form
        words = kept(
            st.text_input,
            option_label("cases"),
            key=f"{form.key}set",
            default=(form.start.across and form.start.cases) or "",
            placeholder=t("Find it for me"),
            help=t("With several sets of columns, the words that start the headings of one."),
        )
        form["cases"] = words.strip() or None

    def _baseline(self) -> None:
        form, titles = self.form, {name: t(title) for name, title in BASELINE_TITLES.items()}
        if given(self.table.defaults, BASELINES):
            # The files' own would be used whatever was chosen.
            del titles["equal"]
        default = next(iter(given(form.start, BASELINES)), "equal")
        baseline = choose(t("Compared with"), titles, key=f"{form.key}baseline", default=default)
        form.clear(*(other for other in BASELINES if other != baseline))
        if baseline in ("population", "expected"):
            is_needed = form["count_rows"] or form["across"] == "regions" or default == "equal"
            with self._main if is_needed or self.population_table else self._more:
                self.population_table = choose_population_table(self.key) or self.population_table
            self._column(baseline, table=self.population_table)
        elif baseline == "controls":
            self._column(baseline)

    def _places(self) -> None:
        form, start, choice = self.form, self.form.start, chosen_map()
        if choice == "time" or form["across"] == "regions":
            if form.changed:
                form.clear("id", *CENTRES)
            return
        self._column("id", none=t("Find it for me"))
        # FleXScan's files may give neighbours and no centres.
        is_needed = choice == "centres" and (self.table.neighbours is None or start.x or start.lon)
        titles = {} if is_needed else {"": t("The map's own")}
        titles |= {"lon lat": t("Longitude and latitude"), "x y": t("x and y on a plane")}
        default = "x y" if start.x else "lon lat" if start.lon else ""
        with self._main if is_needed else self._place_of(*CENTRES):
            axes = choose(t("Centres"), titles, key=f"{form.key}centres", default=default).split()
            form.clear(*(axis for axis in CENTRES if axis not in axes))
            for axis in axes:
                self._column(axis)

    def _times(self, *, is_counts: bool) -> None:
        form, is_wide = self.form, self.form["across"] == "periods"
        if chosen_map() == "time" and not is_wide:
            self._column("time")
        elif form.shows("time", is_counts and not is_wide):
            with self._main if dated_columns(self.table) else self._place_of("time"):
                self._column("time", none=t("None: scan space alone"))
        is_dated = bool(form["time"]) or is_wide
        form.ask(
            "period",
            is_dated and is_counts,
            accept_new_options=True,
            help=t("Or type a length: 10d is ten days, 3m three months and 5y five years."),
        )
        # These also choose the rows of a scan of space alone.
        with self._main if is_dated else self._place_of("from_", "to"):
            applies = is_dated or bool(dated_columns(self.table))
            with st.container(horizontal=True, wrap=False):
                form.ask("from_", applies, placeholder=t("The start"))
                form.ask("to", applies, placeholder=t("The end"))
        with self._more:
            form.ask("date_order", applies)

    def _conditions(self, name: str, **arguments: str) -> None:
        """Columns, and for each of them the values or the bounds that a row must have."""
        start: Pairs = getattr(self.form.start, name)
        typed: dict[str, list[str]] = {}
        for left, value in start:
            sign = next((sign for sign in COMPARISONS if left.endswith(sign)), "")
            sign = "" if left in self._names else sign
            typed.setdefault(left.removesuffix(sign), []).append(sign + value)
        key, pairs = self.form.key + name, []
        for column in choose_several(option_label(name), self._names, typed, key=key, **arguments):
            values = self._values(column)
            for text in choose_several(
                md("{column} is", column=column),
                values[:MOST_VALUES],
                typed.get(column, ()),
                key=f"{key}.{column}",
                placeholder=t("Anything"),
                accept_new_options=True,
            ):
                # "<5" may be a value of the column, such as a band of ages.
                sign = next((sign for sign in COMPARISONS if text.startswith(sign)), "")
                sign = "" if text in values else sign
                pairs.append((column + sign, text.removeprefix(sign).strip()))
        self.form[name] = start if {*pairs} == {*start} else tuple(pairs)

    def _strata(self, chance: DeltaGenerator, *, is_counts: bool) -> None:
        form = self.form
        likely = likely_strata(self.table, form.record())
        weekday = [WEEKDAY] if form["time"] or form["across"] == "periods" else []
        applies = is_counts and not (form["controls"] or form["case_if"])
        self.asks_chance = applies and bool(likely or form.start.adjust)
        with chance if self.asks_chance else self._more:
            form.ask(
                "adjust",
                applies,
                among=[*likely, *weekday, *self._names],
                placeholder=t("Nothing"),
                help=t(
                    "Columns such as age and sex. Each region is then compared with what its own "
                    "mix of people would give (indirect standardisation)."
                ),
            )

    def _reading(self, kind: str) -> None:
        self.form.ask("label", placeholder=t("Such as: deaths"), max_chars=80)
        self.form.ask("sum_rows")
        self.form.ask("missing", kind != "value")
        self.form.ask("missing_text", placeholder=t("Such as: n/a"))
        self.form.ask("decimal")
