"""Each region's yes or no: from a category, a threshold, or a change between two columns."""

import numpy as np

from scanviz.core.arrays import Floats
from scanviz.core.errors import InputError
from scanviz.core.phrases import name_list
from scanviz.core.question import Question
from scanviz.files.words import NO, YES, category, is_missing, is_missing_number
from scanviz.tables.selection import values_in
from scanviz.tables.values.gathering import Rows
from scanviz.tables.values.numbers import is_numeric

_MOST_CHOICES = 50


def read_yes_no(rows: Rows, column: str, warnings: list[str]) -> tuple[Floats, str]:
    """1, 0 or NaN for each region, and what a 1 means."""
    options = rows.options
    earlier = options.rise_from or options.fall_from
    threshold = options.below if options.above is None else options.above
    if earlier is not None:
        limits, against = rows.total(rows.numbers(earlier)), earlier
    elif threshold is not None:
        limits, against = np.array([float(threshold)]), f"{float(threshold):.15g}"
    else:
        return _categories(rows, column, warnings)
    values = rows.total(rows.numbers(column))
    upwards = options.rise_from is not None or options.above is not None
    yes = values > limits if upwards else values < limits
    label = f"{column} {'>' if upwards else '<'} {against}"
    return np.where(np.isnan(values) | np.isnan(limits), np.nan, yes), label


def read_probabilities(rows: Rows, column: str) -> Floats:
    """Each region's own null probability, or NaN."""
    values = rows.numbers(column, "probability")
    rows.refuse(
        (values < 0) | (values > 1),
        column,
        "which is not a probability",
        "Give numbers from 0 to 1, or percentages with a % sign.",
    )
    return rows.common(column, values)


def check_both_answers(ones: Floats, label: str, *, omitted: bool) -> None:
    """Refuse data with nothing to find."""
    if ones.min() < ones.max():
        return
    answer, lacking = ("yes", "no") if ones[0] else ("no", "yes")
    blanks = " If a blank means no, give --missing zero." if omitted and ones[0] else ""
    raise InputError(
        f"{label} is {answer} for all {len(ones):,} regions with a value, and {lacking} for none, "
        f"so no area can stand out. Choose another column, value or threshold.{blanks}"
    )


def _categories(rows: Rows, column: str, warnings: list[str]) -> tuple[Floats, str]:
    table, ones = rows.table, rows.options.ones
    if rows.count().max() > 1:
        raise InputError(
            f"--sum-rows cannot add up the answers in {column}. Keep one row a region with "
            "--where, or compare the sum with a number by --above or --below."
        )
    codes, texts = table.distinct(column, rows.join.rows)
    wanted = None if ones is None else category(ones)
    numeric = is_numeric(table, column)

    def answer(text: str) -> str | None:
        key = category(text)
        missing = is_missing_number(text) if numeric and key not in NO else is_missing(text)
        return None if missing and key != wanted else key

    answers = [answer(text) for text in texts]
    known = {key for key in answers if key is not None}
    if known <= YES | NO and (wanted is None or wanted in YES | NO):
        yes = NO if wanted in NO else YES
    elif wanted is not None and wanted in known:
        yes = frozenset([wanted])
        if len(known) > 2:
            others = [text for text in values_in(table, column, rows.join.rows) if answer(text)]
            named = name_list(text[:60] for text in others if answer(text) != wanted)
            warnings.append(f"These values of {column} all count as no: {named}")
    else:
        raise _which_value(rows, column, numeric=numeric)
    values = np.array([np.nan if key is None else key in yes for key in answers], dtype=float)
    return rows.total(values[codes]), column if ones is None else f"{column} = {ones}"


def _which_value(rows: Rows, column: str, *, numeric: bool) -> Question:
    table, ones = rows.table, rows.options.ones
    values = values_in(table, column, rows.join.rows)
    strange = [text for text in values if category(text) not in YES | NO]
    if ones is not None:
        problem = f"No region has {ones!r} in {column} of {table.name}, which holds"
    elif len(strange) < len(values) and len(strange) <= 3:
        problem = f"{strange[0][:60]!r} is neither yes nor no. {column} of {table.name} holds"
    else:
        problem = f"{column} of {table.name} is not yes or no: it holds"
    numbers = ", or give --above, --below, --rise-from or --fall-from" if numeric else ""
    return Question(
        f"{problem} {name_list(text[:60] for text in values)}. "
        f"Say which value is yes with --ones{numbers}.",
        "ones",
        values[:_MOST_CHOICES],
        column,
    )
