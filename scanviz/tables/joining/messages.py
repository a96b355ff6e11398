"""What to tell the user about rows that did not find their region."""

import shlex

from scanviz.core.errors import InputError
from scanviz.core.phrases import counted, name_list
from scanviz.core.question import Question
from scanviz.maps.names.matching import index_of
from scanviz.tables.joining.join import MOST_NAMED, Join, Stray
from scanviz.tables.table import Table


def check_join(table: Table, join: Join) -> None:
    """Stop at a wrong map, row numbers, an ambiguous name, or a table with no row on the map."""
    if join.better_map:
        strays = name_list((_shown(join, stray) for stray in join.unmatched), 5)
        raise Question(
            f"{table.name} fits the map {join.better_map} better than {join.map.name}"
            + (f", which does not have {strays}" if strays else "")
            + f". Give --map {join.better_map}{_to_keep_map(join)}.",
            "map",
            [join.better_map],
        )
    if join.is_serial:
        raise InputError(
            f"{join.column} of {table.name} seems to number its rows: "
            f"{name_list((stray.text for stray in join.unmatched), 5)} are not codes of "
            f"{join.map.name}, so the rest would match by accident. Give --id a column of names or "
            "codes, or give the table's own map or centres."
        )
    for stray in join.ambiguous:
        remedy = (
            f"Say which with --match {_answer(stray)}, or write its code in the table."
            if stray.rows == 1
            else f"It is on {stray.rows:,} rows. If they are different regions, write their codes "
            f"in the table; if they are one, say which with --match {_answer(stray)}."
        )
        raise Question(
            f"{stray.text!r} in {table.name} could be {_describe(join, stray)}. {remedy}",
            "match",
            stray.candidates,
            stray.text,
        )
    if not len(join.rows):
        subject = "No column" if join.column is None else f"No cell in the column {join.column}"
        samples = name_list(dict.fromkeys((*join.map.ids[:2], *join.map.names[:2])))
        raise InputError(
            f"{subject} of {table.name} names a region of {join.map.name}, such as {samples}. "
            "Check --map and --id."
        )


def join_warnings(join: Join) -> list[str]:
    """Every row that was left out, with the near misses."""
    warnings = list(join.warnings)
    named = [stray for stray in join.unmatched if stray.text]
    if count := sum(stray.rows for stray in named):
        warnings.append(
            f"{counted(count, 'row is', 'rows are')} not on this map: "
            + name_list((_shown(join, stray) for stray in named), MOST_NAMED)
        )
    if count := sum(stray.rows for stray in join.unmatched if not stray.text):
        warnings.append(f"Left out {counted(count, 'row')} with nothing in {join.column}")
    warnings += [
        f"Did you mean {_describe(join, stray)} by {stray.text!r}? If so, correct the table or "
        f"give --match {_answer(stray)}"
        for stray in named
        if stray.candidates
    ][:10]
    if join.summaries:
        warnings.append(f"Left out the rows of totals: {name_list(join.summaries)}")
    return warnings


def _to_keep_map(join: Join) -> str:
    if join.unmatched:
        return ", or leave out each such row with --match TEXT="
    return f", or keep this map with --id {shlex.quote(join.column)}" if join.column else ""


def _shown(join: Join, stray: Stray) -> str:
    name = join.stray_names.get(stray.text)
    return (f"{stray.text} ({name})" if name else stray.text.lstrip(".") or stray.text)[:80]


def _describe(join: Join, stray: Stray) -> str:
    return index_of(join.map).describe(join.map.position[one] for one in stray.candidates)


def _answer(stray: Stray) -> str:
    return shlex.quote(f"{stray.text}={stray.candidates[0]}")
