"""Each region's yes or no: from a category, a threshold, or a change between two columns."""

import numpy as np

from scanviz.core.arrays import Bools, Floats
from scanviz.core.errors import InputError
from scanviz.core.messages import say
from scanviz.core.phrases import name_list
from scanviz.core.question import Question
from scanviz.files.words import NO, YES, category, is_missing, is_missing_number
from scanviz.observations import BinaryData
from scanviz.tables.selection import values_in
from scanviz.tables.values.missing import sites_to_scan
from scanviz.tables.values.numbers import blanked, is_numeric
from scanviz.tables.values.rows import Rows

_MOST_CHOICES = 50


def read_binary(
    rows: Rows, column: str, placed: Bools, warnings: list[str]
) -> tuple[BinaryData, Bools, str]:
    """The answers of the sites that are kept, those sites, and what a yes means."""
    ones, label = _answers(rows, column, warnings)
    p_column = rows.options.p_column
    chances = read_probabilities(rows, p_column) if p_column else None
    usable = placed if chances is None else placed & ~np.isnan(chances)
    kept = sites_to_scan(rows, np.isnan(ones), usable, warnings)
    ones = np.nan_to_num(ones[kept])
    _check_both_answers(ones, label, omitted=not kept.all())
    data = BinaryData(ones.astype(np.int64), None if chances is None else chances[kept])
    return data, kept, label


def _answers(rows: Rows, column: str, warnings: list[str]) -> tuple[Floats, str]:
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
        say("which is not a probability"),
        say("Give numbers from 0 to 1, or percentages with a % sign."),
    )
    return rows.common(column, values)


def _check_both_answers(ones: Floats, label: str, *, omitted: bool) -> None:
    """Refuse data with nothing to find."""
    if ones.min() < ones.max():
        return
    if not ones[0]:
        raise InputError(
            "{label} is no for all {count:,} regions with a value, and yes for none, so no area "
            "can stand out. Choose another column, value or threshold.",
            label=label,
            count=len(ones),
        )
    problem = say(
        "{label} is yes for all {count:,} regions with a value, and no for none, so no area can "
        "stand out. Choose another column, value or threshold.",
        label=label,
        count=len(ones),
    )
    if omitted:
        raise InputError("{problem} If a blank means no, give --missing=zero.", problem=problem)
    raise InputError(problem)


def _categories(rows: Rows, column: str, warnings: list[str]) -> tuple[Floats, str]:
    table, ones = rows.table, rows.options.ones
    if rows.count().max() > 1:
        raise InputError(
            "--sum-rows cannot add up the answers in {column}. Keep one row a region with "
            "--where, or compare the sum with a number by --above or --below.",
            column=column,
        )
    codes, texts = table.distinct(column, rows.join.rows)
    texts = blanked(texts, rows.options.missing_text)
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
            listed = blanked(values_in(table, column, rows.join.rows), rows.options.missing_text)
            others = [text for text in listed if answer(text)]
            named = name_list(text[:60] for text in others if answer(text) != wanted)
            warnings.append(
                say("These values of {column} all count as no: {named}", column=column, named=named)
            )
    else:
        raise _which_value(rows, column, numeric=numeric)
    values = np.array([np.nan if key is None else key in yes for key in answers], dtype=float)
    return rows.total(values[codes]), column if ones is None else f"{column} = {ones}"


def _which_value(rows: Rows, column: str, *, numeric: bool) -> Question:
    table, ones = rows.table, rows.options.ones
    values = values_in(table, column, rows.join.rows)
    strange = [text for text in values if category(text) not in YES | NO]
    fields = {"column": column, "table": table.name, "values": name_list(t[:60] for t in values)}
    if ones is not None:
        problem = say(
            "No region has {ones!r} in {column} of {table}, which holds {values}.",
            ones=ones,
            **fields,
        )
    elif len(strange) < len(values) and len(strange) <= 3:
        problem = say(
            "{text!r} is neither yes nor no. {column} of {table} holds {values}.",
            text=strange[0][:60],
            **fields,
        )
    else:
        problem = say("{column} of {table} is not yes or no: it holds {values}.", **fields)
    if numeric:
        message = say(
            "{problem} Say which value is yes with --ones, or give --above, --below, --rise-from "
            "or --fall-from.",
            problem=problem,
        )
    else:
        message = say("{problem} Say which value is yes with --ones.", problem=problem)
    return Question(message, "ones", values[:_MOST_CHOICES], column)
