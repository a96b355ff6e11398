"""Warnings about counts that can be scanned, but may not be what the user takes them for."""

import numpy as np

from scanviz.core.arrays import Floats
from scanviz.core.messages import say
from scanviz.observations import CountData
from scanviz.tables.periods.columns import date_columns
from scanviz.tables.values.cumulative import looks_cumulative, rising_column
from scanviz.tables.values.rows import Rows

_FEWEST_SERIAL = 10


def is_serial(numbers: Floats) -> bool:
    """Whether numbers only count their rows off, upwards or downwards, with few skipped."""
    steps = np.diff(numbers)
    steps = steps if steps.sum() > 0 else -steps
    return bool(len(numbers) >= _FEWEST_SERIAL and (steps > 0).all() and (steps == 1).mean() > 0.5)


def check_cases(rows: Rows, cases: Floats, warnings: list[str]) -> None:
    """`cases` has a value for each row."""
    column = rows.options.cases
    if column is None or rows.options.cumulative:
        return
    if is_serial(cases):
        warnings.append(
            say(
                "{column} seems to number the rows, not to count cases. If each row is one case, "
                "give --count-rows in place of --cases.",
                column=column,
            )
        )
    elif _rises(rows):
        warnings.append(
            say(
                "The counts in {column} hardly ever fall from one date to the next. If they are "
                "running totals, give --cumulative.",
                column=column,
            )
        )


def check_last_period(rows: Rows, data: CountData, warnings: list[str]) -> None:
    """Reports arrive late, so a last period far below all the recent ones may be unfinished."""
    periods = rows.study.periods
    if data.cases.shape[1] != len(periods) or len(periods) < 4 or periods.years is None:
        return
    cases, exposure = (array[:, -8:].sum((0, 2)) for array in (data.cases, data.baseline))
    if data.baseline_kind in ("equal", "controls"):
        exposure = rows.study.lengths[-8:]
    if not exposure.all():
        return
    least = (cases / exposure)[:-1].min() * exposure[-1]
    if cases[-1] < min(0.6 * least, least - 3 * np.sqrt(least)):
        warnings.append(
            say(
                "The last period, {period}, has far fewer cases ({cases:,}) than any just before "
                "it. If its reports are incomplete, end the study with --to={before}.",
                period=periods.ids[-1],
                cases=int(cases[-1]),
                before=periods.span(0, len(periods) - 2)[1],
            )
        )


def _rises(rows: Rows) -> bool:
    if rows.time is not None:
        return looks_cumulative(rows)
    is_summed = rows.slots.max() + 1 < len(rows)
    return bool(is_summed and rising_column(rows, date_columns(rows.table)))
