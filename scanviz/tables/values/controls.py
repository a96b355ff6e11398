"""Rows that are each a case or a control (`--case-if`)."""

from dataclasses import replace

import numpy as np

from scanviz.core.messages import say
from scanviz.core.phrases import counted
from scanviz.files.words import category, is_missing
from scanviz.tables.selection import condition, select_rows
from scanviz.tables.values.numbers import blanked
from scanviz.tables.values.rows import Rows


def with_controls(rows: Rows, warnings: list[str]) -> Rows:
    """Rows of one case or of none. One that does not say which it is, is left out."""
    table, options = rows.table, rows.options
    cases = select_rows(table, options.case_if, options, among=rows.join.rows, option="case_if")
    rows = replace(rows, cases=np.isin(rows.join.rows, cases).astype(np.float64))
    if options.missing == "zero":
        return rows
    named = {category(value) for _, value in options.case_if}
    for column in dict.fromkeys(condition(table, name)[0] for name, _ in options.case_if):
        codes, texts = table.distinct(column, rows.join.rows)
        texts = blanked(texts, options.missing_text)
        blank = np.array([is_missing(text) and category(text) not in named for text in texts])[
            codes
        ]
        if blank.any():
            warnings.append(
                say(
                    "Left out {rows} with nothing in {column}. If those are controls, give "
                    "--missing=zero.",
                    rows=counted(int(blank.sum()), "row"),
                    column=column,
                )
            )
            rows = rows.take(~blank)
    return rows
