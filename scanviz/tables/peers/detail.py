"""The form of a SaTScan set that the options ask for: by region, or with times and covariates."""

from dataclasses import replace

from scanviz.core.errors import InputError
from scanviz.core.messages import COMPARISONS, say
from scanviz.core.options import DataOptions
from scanviz.core.phrases import name_list
from scanviz.tables.table import Table


def in_detail(
    table: Table, population_table: Table | None, options: DataOptions
) -> tuple[Table, Table | None, DataOptions]:
    """The long tables, if the options need them. Any other table is returned as it is."""
    detail = table.detail
    if detail is None or options.binary is not None:
        return table, population_table, options
    if options.value is not None:
        raise InputError(
            "{name} was not read as measurements. If it holds them, give it the header line: id "
            "cases value",
            name=table.name,
        )
    roles = {role: column for column, (role, *_) in detail.headings.items()}
    compared = population_table is not None or any(
        getattr(record, baseline)
        for record in (options, detail.defaults)
        for baseline in ("population", "expected", "controls")
    )
    warnings = list(detail.warnings)
    if "time" in roles and not compared:
        options = _by_permutation(detail, roles["time"], options, warnings)
    elif population_table is None and not _needs_detail(table, options):
        return table, None, options
    if "time" in roles and options.time is None and options.period is None:
        # A purely spatial scan takes the dates only for its study period.
        options = replace(options, time=roles["time"], period="all")
    adjusted = {detail.column(name, "--adjust") for name in options.adjust if name != "weekday"}
    kept = {detail.column(_named(name), "--where") for name, _ in options.where}
    covariates = [column for role, column in roles.items() if role.startswith("covariate")]
    if summed := [column for column in covariates if column not in adjusted | kept]:
        warnings.append(
            say(
                "The scan is not adjusted for {names} of {name}. To allow for it, give "
                "--adjust={first}.",
                names=name_list(summed),
                name=table.name,
                first=summed[0],
            )
        )
    if population_table is None and options.controls is None:
        population_table = detail.population
    detail = replace(detail, warnings=tuple(warnings), population=None)
    return detail, population_table, replace(options, sum_rows=True)


def _needs_detail(table: Table, options: DataOptions) -> bool:
    if options.adjust or options.time or options.from_ or options.to or options.period:
        return True
    try:
        for name, _ in options.where:
            table.column(_named(name))
    except InputError:
        return True
    return False


def _named(condition: str) -> str:
    """The column of a condition such as `time>=`."""
    return str(condition).rstrip("".join(COMPARISONS))


def _by_permutation(
    detail: Table, time: str, options: DataOptions, warnings: list[str]
) -> DataOptions:
    """Dated cases alone are never scanned as if every place expected the same."""
    if options.period == "all" or len(detail.distinct(time).texts) < 2:
        raise InputError(
            "{name} has dated cases, with no population (.pop) or control (.ctl) file. Only the "
            "space-time permutation model can scan those, and it needs several periods. Give the "
            "population or the controls.",
            name=detail.name,
        )
    if options.time is None:
        warnings.append(
            say(
                "{name} has no population (.pop) or control (.ctl) file with it, so its third "
                "column was read as dates, and each period is compared with the others.",
                name=detail.name,
            )
        )
    return replace(options, time=options.time or time)
