"""Refuse options that contradict each other, or that would be ignored."""

from scanviz.core.errors import InputError
from scanviz.core.messages import flag
from scanviz.core.options import DataOptions
from scanviz.core.phrases import name_list
from scanviz.tables.periods.study import ALL, period_length
from scanviz.tables.roles import BASELINES, CENTRES, OUTCOMES, RULES, SUBJECTS, WEEKDAY, given
from scanviz.tables.table import Table

_RIVALS = (
    ("binary", "cases", "value", "count_rows"),
    ("binary", "value", "count_rows", "across"),
    RULES,
    (*BASELINES, "case_if"),
    ("x", "lon"),
    ("count_rows", "cumulative"),
    ("count_rows", "controls"),
    ("across", "controls"),
)
_PARTNERS = dict.fromkeys((*RULES, "p_column"), "binary") | {
    "weight": "value",
    "case_if": "count_rows",
    "x": "y",
    "y": "x",
    "lon": "lat",
    "lat": "lon",
}


def check_outcome(table: Table, options: DataOptions, *, has_population_table: bool) -> None:
    """The checks that need no map."""
    if not given(options, SUBJECTS):
        raise InputError(
            "Say what to scan: --binary COL for yes or no, --cases COL for counts, --count-rows "
            "if each row is a case, or --value COL for measurements. The columns of {table} are: "
            "{columns}.",
            table=table.name,
            columns=name_list(table.columns, 20),
        )
    for fields in _RIVALS:
        if len(rivals := list(given(options, fields))) > 1:
            raise InputError(
                "{first} and {second} conflict. Give one of them.",
                first=flag(rivals[0]),
                second=flag(rivals[1]),
            )
    if options.value is not None and options.population is not None:
        raise InputError(
            "--population goes with --cases. To let larger regions count for more, give "
            "--weight={column} in its place.",
            column=options.population,
        )
    partners = _PARTNERS | ({} if options.across == "periods" else {"period": "time"})
    if given(options, ("binary", "value")):
        partners |= dict.fromkeys((*BASELINES, "cumulative"), "cases")
        partners |= {} if options.period == ALL else {"period": "cases"}
    for field in given(options, partners):
        if not given(options, [partners[field]]):
            raise InputError(
                "{option} goes with {partner}. Give both or neither.",
                option=flag(field),
                partner=flag(partners[field]),
            )
    if options.period not in (None, ALL):
        period_length(options.period)
    if options.value is not None and options.missing == "zero":
        raise InputError(
            "A measurement that is missing is not 0. Leave out --missing=zero, and its region "
            "is left out."
        )
    _check_population(options, has_population_table=has_population_table)
    _check_columns(options, has_population_table=has_population_table)


def check_axes(options: DataOptions, *, has_regions: bool, has_map: bool) -> None:
    """The checks that depend on whether space is scanned, or time, or both."""
    has_periods = options.time is not None and options.period != ALL
    if options.period == ALL and not has_regions:
        raise InputError("--period=all leaves no periods to scan. Give --map, or leave it out.")
    if has_regions and has_periods and given(options, ("binary", "value")):
        raise InputError(
            "Only counts can be scanned in space and time. Leave out --time and keep one period "
            "with --where={pair}, or scan time alone with no map.",
            pair=(options.time, "VALUE"),
        )
    has_only_cases = options.count_rows and has_regions and not (has_map or options.case_if)
    if has_only_cases and not has_periods:
        raise InputError(
            "With --count-rows and no map, only the places that have cases are known, so there is "
            "nothing to compare them with. Give --map, controls with --case-if, or dates with "
            "--time."
        )
    if not options.adjust:
        return
    if barred := list(given(options, ("binary", "value", "controls", "case_if"))):
        raise InputError(
            "--adjust standardises expected counts, so it cannot be used with {option}. Scan one "
            "stratum at a time with --where.",
            option=flag(barred[0]),
        )
    needs_no_population = has_periods and (has_regions or options.adjust == (WEEKDAY,))
    if not (needs_no_population or given(options, BASELINES)):
        raise InputError(
            "--adjust needs the population of each stratum. Give --population, or scan one "
            "stratum at a time with --where."
        )


def _check_population(options: DataOptions, *, has_population_table: bool) -> None:
    named = list(given(options, ("population", "expected")))
    if has_population_table and not named:
        raise InputError(
            "Say which column of the population table to use, with --population or --expected."
        )
    if named and not has_population_table and (options.count_rows or options.across == "regions"):
        raise InputError(
            "With {layout}, the rows cannot give every region's population. Give a table with a "
            "row for each region as --population-table, and name its column with {option}.",
            layout=flag("count_rows" if options.count_rows else "across"),
            option=flag(named[0]),
        )


def _check_columns(options: DataOptions, *, has_population_table: bool) -> None:
    outcomes = [role for role in OUTCOMES if not (has_population_table and role in BASELINES)]
    strata = [("adjust", column) for column in options.adjust if column != WEEKDAY]
    for uses in (
        [*given(options, outcomes).items(), *strata],
        [*given(options, ("id", "time")).items(), *strata] if strata else [],
        [*given(options, CENTRES).items()],
    ):
        first_use: dict[str, str] = {}
        for field, column in uses:
            if first_use.setdefault(column, field) != field:
                raise InputError(
                    "{first} and {second} both name {column}. Give each its own column.",
                    first=flag(first_use[column]),
                    second=flag(field),
                    column=column,
                )
