"""Each region's cases, and what they are compared with."""

import numpy as np

from scanviz.core.arrays import Bools, Floats
from scanviz.core.errors import InputError
from scanviz.observations import Baseline, CountData
from scanviz.tables.values.gathering import Rows

# Whole numbers up to here stay exact, summed over every row that a table may have.
_LARGEST = 1e15
_SMALLEST = 1e-100


def read_amounts(rows: Rows, column: str, role: str) -> Floats:
    """Each row's cases, controls, population or expected count, checked; NaN where missing."""
    values = rows.numbers(column, "number" if role == "expected" else "count")
    rows.refuse(
        values < 0,
        column,
        "which is negative",
        "Correct it, or leave it blank if it stands for a missing value.",
    )
    rows.refuse(
        (values > _LARGEST) | ((values > 0) & (values < _SMALLEST)),
        column,
        f"which is outside the range from {_SMALLEST:g} to {_LARGEST:g}",
        "Correct it, or change the column's unit.",
    )
    if role in ("cases", "controls"):
        rows.refuse(
            values % 1 > 0,
            column,
            "which is not a whole number",
            "Give counts, not rates. If they are estimates, round them yourself first.",
        )
    return values


def count_data(
    rows: Rows, kept: Bools, cases: Floats, baseline: Floats, kind: Baseline
) -> CountData:
    """The counts of the regions kept, once it is sure that a scan of them means something."""
    column, table = rows.options.cases, rows.table
    if not cases[kept].any():
        raise InputError(
            f"There are no cases in {column} of {table.name}: it is 0 for every region. "
            "Choose another column, or a longer period."
        )
    if kind == "controls":
        if not baseline[kept].any():
            raise InputError(
                f"There are no controls in {rows.options.controls} of {table.name}. "
                "Choose another column, or compare the cases with a --population."
            )
        baseline = baseline + cases
    elif (impossible := kept & (cases > 0) & (baseline == 0)).any():
        raise InputError(
            f"There are cases in {rows.names(impossible)}, where {getattr(rows.options, kind)} is "
            "0 or missing, so none can be expected. Correct the value, or merge the region with "
            "a neighbour."
        )
    if cases[kept].sum() > _LARGEST:
        raise InputError(f"{column} adds up to more than {_LARGEST:g}. Check that it holds counts.")
    return CountData(cases[kept].astype(np.int64), baseline[kept], kind)


def population_warnings(rows: Rows, cases: Floats, people: Floats, by_row: Floats) -> list[str]:
    """Signs that the population is not what the cases should be compared with."""
    options, positions, counts = rows.options, rows.join.positions, rows.count()
    warnings = []
    if (excess := (cases > people) & (people > 0)).any():
        warnings.append(
            f"{options.cases} is greater than {options.population} in {rows.names(excess)}. "
            "That is fine if the population is in thousands; otherwise check the two columns."
        )
    repeated = np.allclose(by_row * counts[positions], people[positions], equal_nan=True)
    if repeated and len(np.unique(counts[counts > 0])) > 1:
        warnings.append(
            f"--sum-rows added up {options.population} too, although it is the same on all of a "
            "region's rows and some regions have more rows than others. If it is the whole "
            "population, give it on one row a region and 0 on the rest."
        )
    return warnings
