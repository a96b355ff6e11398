"""What to tell the user about rows that did not find their region."""

from scanviz.core.errors import InputError
from scanviz.core.messages import Message, say
from scanviz.core.phrases import counted, name_list
from scanviz.core.question import Question
from scanviz.maps.names.matching import index_of
from scanviz.tables.joining.join import MOST_NAMED, Join, Stray
from scanviz.tables.table import Table


def check_join(table: Table, join: Join) -> None:
    """Stop at a wrong map, row numbers, an ambiguous name, or a table with no row on the map."""
    names = {"table": table.name, "map": join.map.name, "column": join.column}
    if join.better_map:
        raise Question(_about_better_map(table, join), "map", [join.better_map])
    if join.is_serial:
        raise InputError(
            "{column} of {table} seems to number its rows: {strays} are not codes of {map}, so "
            "the rest would match by accident. Give --id a column of names or codes, or give the "
            "table's own map or centres.",
            strays=name_list((stray.text for stray in join.unmatched), 5),
            **names,
        )
    if join.namesakes:
        raise InputError(
            "{table} covers more than {map}, and nothing in it tells these from their namesakes "
            "elsewhere: {names}. Add a column of codes, or of states or prefectures; or keep the "
            "map's rows with --where.",
            names=name_list(join.namesakes),
            **names,
        )
    for stray in join.ambiguous:
        raise Question(_about_ambiguity(table, join, stray), "match", stray.candidates, stray.text)
    if len(join.rows):
        return
    samples = name_list(dict.fromkeys((*join.map.ids[:2], *join.map.names[:2])))
    if join.column is None:
        raise InputError(
            "No column of {table} names a region of {map}, such as {samples}. "
            "Check --map and --id.",
            samples=samples,
            **names,
        )
    raise InputError(
        "No cell in the column {column} of {table} names a region of {map}, such as {samples}. "
        "Check --map and --id.",
        samples=samples,
        **names,
    )


def join_warnings(join: Join) -> list[str]:
    """Every row that was left out, with the near misses."""
    warnings = list(join.warnings)
    named = [stray for stray in join.unmatched if stray.text]
    shown = name_list((_shown(join, stray) for stray in named), MOST_NAMED)
    if (count := sum(stray.rows for stray in named)) == 1:
        warnings.append(say("1 row is not on this map: {names}", names=shown))
    elif count:
        warnings.append(
            say("{count:,} rows are not on this map: {names}", count=count, names=shown)
        )
    if join.wider_map:
        warnings.append(
            say("A larger map has more of these rows: give --map={name}.", name=join.wider_map)
        )
    warnings += blank_rows(sum(s.rows for s in join.unmatched if not s.text), join.column)
    warnings += [
        say(
            "Did you mean {regions} by {text!r}? If so, correct the table or give --match={answer}",
            **_answer(join, stray),
        )
        for stray in named
        if stray.candidates
    ][:10]
    if join.summaries:
        warnings.append(
            say("Left out the rows of totals: {names}", names=name_list(join.summaries))
        )
    return warnings


def blank_rows(count: int, column: str | None) -> tuple[str, ...]:
    """The warning about rows with no key, if there are any."""
    rows = counted(count, "row")
    return (say("Left out {rows} with nothing in {column}", rows=rows, column=column),) * (
        count > 0
    )


def _about_better_map(table: Table, join: Join) -> Message:
    names = {"table": table.name, "map": join.map.name, "better": join.better_map}
    if join.unmatched:
        return say(
            "{table} fits the map {better} better than {map}, which does not have {strays}. Give "
            "--map={better}, or leave out each such row with --match={answer}.",
            strays=name_list((_shown(join, stray) for stray in join.unmatched), 5),
            answer=(join.unmatched[0].text, ""),
            **names,
        )
    if join.column:
        return say(
            "{table} fits the map {better} better than {map}. Give --map={better}, or keep this "
            "map with --id={column}.",
            column=join.column,
            **names,
        )
    return say("{table} fits the map {better} better than {map}. Give --map={better}.", **names)


def _about_ambiguity(table: Table, join: Join, stray: Stray) -> Message:
    if stray.rows == 1:
        return say(
            "{text!r} in {table} could be {regions}. Say which with --match={answer}, or write "
            "its code in the table.",
            table=table.name,
            **_answer(join, stray),
        )
    return say(
        "{text!r} in {table} could be {regions}. It is on {count:,} rows. If they are different "
        "regions, write their codes in the table; if they are one, say which with "
        "--match={answer}.",
        table=table.name,
        count=stray.rows,
        **_answer(join, stray),
    )


def _shown(join: Join, stray: Stray) -> str:
    name = join.stray_names.get(stray.text)
    return (f"{stray.text} ({name})" if name else stray.text.lstrip(".") or stray.text)[:80]


def _answer(join: Join, stray: Stray) -> dict[str, object]:
    positions = (join.map.position[one] for one in stray.candidates)
    return {
        "text": stray.text,
        "regions": index_of(join.map).describe(positions),
        "answer": (stray.text, stray.candidates[0]),
    }
