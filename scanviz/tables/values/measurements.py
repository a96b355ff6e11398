"""A measurement for each region or period (`--value`), with its weight."""

import numpy as np

from scanviz.core.arrays import Bools
from scanviz.core.errors import InputError
from scanviz.core.messages import say
from scanviz.observations import MeasuredData
from scanviz.tables.values.amounts import read_amounts
from scanviz.tables.values.missing import sites_to_scan
from scanviz.tables.values.rows import Rows

# Sums of squares must not overflow.
_LARGEST = 1e100


def read_measurements(
    rows: Rows, column: str, placed: Bools, warnings: list[str]
) -> tuple[MeasuredData, Bools]:
    """The measurements of the sites that are kept, and those sites."""
    by_row = rows.numbers(column)
    rows.refuse(
        abs(by_row) > _LARGEST,
        column,
        say("which is outside the range from {low:g} to {high:g}", low=-_LARGEST, high=_LARGEST),
        say("Correct it, or change the column's unit."),
    )
    values, weights = rows.total(by_row), None
    missing = np.isnan(values)
    if (name := rows.options.weight) is not None:
        amounts = read_amounts(rows, name, "weight")
        rows.refuse(
            (amounts == 0) & ~np.isnan(by_row),
            name,
            say("which cannot be a weight"),
            say(
                "Give weights above 0, or leave out such rows with --where={pair}.",
                pair=(f"{name}>", "0"),
            ),
        )
        weights = rows.total(amounts)
        missing |= np.isnan(weights)
    kept = sites_to_scan(rows, missing, placed, warnings)
    if values[kept].min() == values[kept].max():
        raise InputError(
            "{column} is {value:g} everywhere, so no area can stand out. Choose another column.",
            column=column,
            value=float(values[kept][0]),
        )
    return MeasuredData(values[kept], None if weights is None else weights[kept]), kept
