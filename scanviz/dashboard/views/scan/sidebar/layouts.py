"""Other ways to read a table than the present one, to be offered."""

from dataclasses import replace

from scanviz.core.options import DataOptions
from scanviz.dashboard.views.scan.advice import Changes
from scanviz.dashboard.widgets import remembered
from scanviz.maps.region_map import RegionMap
from scanviz.observations import CountData, Observations
from scanviz.tables.across import period_columns, region_columns
from scanviz.tables.guess import strata_columns
from scanviz.tables.periods.columns import date_columns
from scanviz.tables.table import Table

MOST_STRATA = 3


def dated_columns(table: Table) -> list[str]:
    return remembered("dated", table, lambda: date_columns(table.detail or table))


def likely_strata(table: Table, options: DataOptions) -> list[str]:
    """Columns such as age and sex, which could be allowed for."""
    every_row = replace(options, where=())
    return remembered(
        "strata", (table, every_row), lambda: strata_columns(table.detail or table, every_row)
    )


def other_readings(
    table: Table, regions: RegionMap | None, options: DataOptions, seen: Observations | None
) -> list[Changes]:
    """`seen` is what the present reading gives, if it works."""
    offers: list[Changes] = [
        {"adjust": column}
        for column in likely_strata(table, options)[:MOST_STRATA]
        if column not in options.adjust
    ]
    is_counts = seen is not None and isinstance(seen.cells, CountData)
    dates = [] if options.time or options.across == "periods" else dated_columns(table)
    if is_counts and dates and len((table.detail or table).sample(dates[0])) > 1:
        offers.append({"time": dates[0]})
    if options.across is None and options.time is None and not table.is_peer_set:
        across = remembered("across", (table, regions), lambda: _across(table, regions))
        offers += [{"across": across}] if across else []
    return offers


def _across(table: Table, regions: RegionMap | None) -> str | None:
    """What most of the columns are headed by, if that is regions or periods."""
    most = max(2, len(table.columns) / 2)
    if regions is not None and len(region_columns(table, regions)) > most:
        return "regions"
    return "periods" if any(len(s) > most for s in period_columns(table).values()) else None
