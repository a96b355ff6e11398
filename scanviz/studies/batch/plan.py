"""Which scans a batch holds. Each of them is an ordinary request."""

from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any, Literal

from scanviz.core.errors import InputError, LimitError
from scanviz.core.messages import flag
from scanviz.core.option import Option
from scanviz.core.options import LISTED_ROLES, DataOptions
from scanviz.core.phrases import name_list
from scanviz.core.question import Question
from scanviz.core.settings import ScanSettings, WindowSpec
from scanviz.files.words import category, is_total
from scanviz.studies.batch.changes import side_by_side
from scanviz.studies.batch.lists import pick_names, read_sizes
from scanviz.studies.batch.results import BatchRow, Change
from scanviz.studies.request import ScanRequest
from scanviz.tables.periods.order import order_periods
from scanviz.tables.roles import BASELINES, CENTRES, RULES, given, settle
from scanviz.tables.selection import condition, select_rows, values_in
from scanviz.tables.table import Table

_OUTCOMES = ("binary", "cases", "value")
MOST_SCANS = 100_000
CHANGES: dict[str, tuple[Change, ...]] = {
    "rises": ("rise",),
    "falls": ("fall",),
    "both": ("rise", "fall"),
}


@dataclass(frozen=True, kw_only=True)
class BatchOptions:
    """What varies from scan to scan. Each list of names is as `pick_names` reads it."""

    binary: tuple[str, ...] = ()
    cases: tuple[str, ...] = ()
    value: tuple[str, ...] = ()
    population: tuple[str, ...] = ()
    expected: tuple[str, ...] = ()
    controls: tuple[str, ...] = ()
    by: str | None = None
    values: tuple[str, ...] = ()
    changes: Literal["rises", "falls", "both"] | None = None
    sizes: str | None = None
    windows: tuple[WindowSpec, ...] = ()


@dataclass(frozen=True, eq=False, kw_only=True)
class BatchPlan:
    """Every series of values under every family of windows, the families varying fastest."""

    base: ScanRequest
    by: str | None
    # What each series is called, and the options that read it.
    series: tuple[tuple[BatchRow, DataOptions], ...]
    windows: tuple[WindowSpec | None, ...]

    def __len__(self) -> int:
        return len(self.series) * len(self.windows)

    def settings(self, index: int) -> ScanSettings:
        return replace(self.base.settings, windows=self.windows[index % len(self.windows)])

    def blank_row(self, index: int) -> BatchRow:
        """A scan's row, with no figures yet."""
        spec = self.windows[index % len(self.windows)]
        row = self.series[index // len(self.windows)][0]
        return replace(row, windows=spec if isinstance(spec, str) else None)

    def request(self, index: int) -> ScanRequest:
        """One scan, to be done or opened by itself."""
        row, options = self.series[index // len(self.windows)]
        request, earlier = replace(self.base, settings=self.settings(index)), row.since
        if self.by and row.value is not None:
            if earlier is None or request.map is None:
                options = replace(options, where=(*options.where, (self.by, row.value)))
            else:
                table, options, earlier = side_by_side(
                    request.table, request.map, options, self.by, earlier, row.value
                )
                request = replace(request, table=table, example=None)
        comparison: dict[str, Any] = {f"{row.change}_from": earlier} if row.change else {}
        return replace(request, options=replace(options, **comparison))


def plan_batch(base: ScanRequest, batch: BatchOptions) -> BatchPlan:
    """The scans that `batch` makes of a request, whose own choices hold where `batch` has none."""
    if base.settings.replay is not None:
        raise InputError("A batch has one row for each scan, so it cannot hold a --replay.")
    table = base.table
    by = None if batch.by is None else table.column(batch.by, "--by")
    each_column = _each_column(base, batch)
    _check_changes(base, batch, each_column, by)
    values: list[str | None] = [None]
    if by:
        values = [*_values(table, base.options, by, batch)]
        where = tuple(pair for pair in base.options.where if condition(table, pair[0])[0] != by)
        each_column = [replace(options, where=where) for options in each_column]
    elif batch.values:
        raise InputError("--values goes with --by, which names their column. Give both or neither.")

    windows = _windows(base, batch, binary=each_column[0].binary is not None)
    if len(each_column) * len(values) * len(windows) > MOST_SCANS:
        raise LimitError(
            "The batch is past the limit of {limit:,} scans. Give fewer columns, values or sizes.",
            limit=MOST_SCANS,
        )
    named = [(_outcome(options) or "cases", options) for options in each_column]
    if batch.changes is None:
        series = [(BatchRow(column=c, value=v), options) for c, options in named for v in values]
    else:
        steps = (
            [(c, value, since, o) for c, o in named for since, value in pairwise(values)]
            if by
            else [(c, None, since, o) for (since, _), (c, o) in pairwise(named)]
        )
        series = [
            (BatchRow(column=column, value=value, change=change, since=since), options)
            for column, value, since, options in steps
            for change in CHANGES[batch.changes]
        ]
    if not series:
        raise InputError(
            "--changes compares each column of --binary, or each value of --by, with the one "
            "before. Give at least two, such as --binary=pop1975..pop2016."
        )
    return BatchPlan(base=base, by=by, series=tuple(series), windows=windows)


def _each_column(base: ScanRequest, batch: BatchOptions) -> list[DataOptions]:
    """The options for each column of outcomes, with the baseline that goes with it."""
    table, options = base.table, base.options
    lists = {
        role: pick_names(names, table.columns, table.column, flag(role))
        for role in LISTED_ROLES
        if (names := getattr(batch, role))
    }
    if lists.keys() & set(BASELINES):
        options = replace(options, population=None, expected=None, controls=None)
    outcome = next((lists[role] for role in _OUTCOMES if role in lists), None)
    if outcome is None:
        options = settle(table, options, has_map=base.map is not None)
    if not (outcome or _outcome(options) or options.count_rows or options.across):
        raise InputError(
            "Say what to scan: --binary for yes or no, --cases for counts, or --value for "
            "measurements. The columns of {table} are: {columns}.",
            table=table.name,
            columns=name_list(table.columns, 20),
        )
    count = len(outcome) if outcome else 1
    for role, names in lists.items():
        if len(names) not in (1, count):
            raise InputError(
                "{option} names {named:,} columns and the batch scans {count:,}. "
                "Give one for all of them, or one for each.",
                option=flag(role),
                named=len(names),
                count=count,
            )
    picks: list[dict[str, Any]] = [
        {role: names[at % len(names)] for role, names in lists.items()} for at in range(count)
    ]
    # A column named twice would count twice in the adjustment.
    distinct = {tuple(pick.values()): pick for pick in picks}
    return [replace(options, **pick) for pick in distinct.values()]


def _outcome(options: DataOptions) -> str | None:
    return next(iter(given(options, _OUTCOMES).values()), None)


def _check_changes(
    base: ScanRequest, batch: BatchOptions, each_column: list[DataOptions], by: str | None
) -> None:
    if batch.changes is None:
        return
    if batch.changes not in CHANGES:
        raise Option(None, name="changes", choices=tuple(CHANGES)).refusal(batch.changes)
    if each_column[0].binary is None:
        raise InputError("--changes turns numbers into yes or no. Name them with --binary.")
    for rule in given(each_column[0], RULES):
        raise InputError("--changes and {option} conflict. Give one of them.", option=flag(rule))
    if by and base.map is None:
        raise InputError("--changes with --by needs regions. Give --map or --neighbours.")


def _values(table: Table, options: DataOptions, by: str, batch: BatchOptions) -> list[str]:
    """The values of `by` to scan: in time order if they are periods, and without totals."""
    # One value of `by` itself, such as an example's year, gives way. A range of them holds.
    where = [pair for pair in options.where if condition(table, pair[0]) != (by, "")]
    values = values_in(table, by, select_rows(table, where, options))
    periods = [text for text in values if not is_total(text)]
    if not periods:
        raise InputError(
            "The column {column} of {table} has no values. Give another --by.",
            column=by,
            table=table.name,
        )
    try:
        order = order_periods(periods, by, date_order=options.date_order, fill_gaps=True).positions
        periods = [text for _, text in sorted(zip(order, periods, strict=True))]
    except (InputError, LimitError) as error:
        if batch.changes and not (batch.values and ".." not in "".join(batch.values)):
            if isinstance(error, Question):
                raise
            raise InputError(
                "{cause} Or list them in order with --values.", cause=error.message
            ) from None
    if not batch.values:
        return periods
    spelt = {category(text): text for text in values}

    def find(text: str) -> str:
        if category(text) not in spelt:
            raise InputError(
                "No row has {column} = {text!r}. Choose one of {values}.",
                column=by,
                text=text,
                values=name_list(values, 20),
            )
        return spelt[category(text)]

    every = [*periods, *(text for text in values if is_total(text))]
    return list(dict.fromkeys(pick_names(batch.values, every, find, flag("values"))))


def _windows(
    base: ScanRequest, batch: BatchOptions, *, binary: bool
) -> tuple[WindowSpec | None, ...]:
    sized = []
    if batch.sizes is not None:
        in_space = base.map is not None or given(base.options, CENTRES)
        family = "connected" if in_space or base.options.time is None else "interval"
        sizes = read_sizes(batch.sizes)
        sized = [f"{family}:{'' if binary or size == 1 else '1-'}{size}" for size in sizes]
    return tuple(dict.fromkeys([*sized, *batch.windows])) or (base.settings.windows,)
