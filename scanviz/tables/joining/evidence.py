"""Weigh the pairs of key columns against each other, and refuse those that may fit by chance."""

import re

from scanviz.core.errors import InputError
from scanviz.core.messages import Message, say
from scanviz.core.phrases import name_list
from scanviz.core.question import Question
from scanviz.files.words import fold
from scanviz.maps.columns import RECORD_ID, is_id_heading, is_row_number_heading
from scanviz.maps.names.spellings import name_key
from scanviz.maps.region_map import Attributes, RegionMap
from scanviz.tables.joining.id_column import rival_columns
from scanviz.tables.joining.pairs import Pair
from scanviz.tables.table import Table

_CODE_HEADING = re.compile(r"cod[ei]|fips|geoid|jis|(\b|_)cd|cd$|コード")


def best_pair(
    pairs: list[Pair], wanted: str | None, table: Table, regions: RegionMap
) -> Pair | None:
    """The pair that fits best, of those that no better evidence contradicts."""
    standing = standing_pairs(pairs)
    if wanted is not None:
        own = [pair for pair in pairs if pair.column == wanted]
        standing = [pair for pair in standing if pair in own] or standing_pairs(own)
    rivals = [pair for pair in standing if any(map(pair.conflicts, standing))]
    if rivals and regions.rekey and all(p.theirs.is_counter and not p.is_shared for p in rivals):
        raise _by_chance(rivals[0], table, regions)
    if rivals:
        raise _rival_pairs(rivals, table, regions)
    attributes = attributes_of(regions)
    has_id = any(p.is_trusted and p.heading == attributes.id_column for p in standing)
    if has_id and is_id_heading(attributes.id_column):
        # The parts of one region each repeat its counts, and must not become regions themselves.
        standing = [pair for pair in standing if pair.theirs.is_described]

    def merit(pair: Pair) -> tuple[int, ...]:
        return (
            pair.labels.matched,
            pair.theirs.is_described or _has_one_width(pair),
            not pair.labels.is_coded,
            pair.heading == attributes.id_column,
            pair.heading == RECORD_ID,
            pair.is_shared,
        )

    best = max(standing, key=merit, default=None)
    if best is None or best.labels.is_coded:
        return best
    # A name yields to a code that is not on the map, since its row is a namesake's.
    codes = [p for p in standing if p.labels.is_coded and (p.is_trusted or not p.is_small)]
    elsewhere = [p for p in codes if (best.labels.positions[p.labels.positions < 0] >= 0).any()]
    return max(elsewhere, key=merit, default=best)


def standing_pairs(pairs: list[Pair]) -> list[Pair]:
    """The pairs that fit about as well as any, less those that a surer one contradicts."""
    most = max((pair.labels.matched for pair in pairs), default=0)
    fitting = [
        pair
        for pair in pairs
        if pair.labels.matched
        > most * (0.25 if not pair.labels.is_coded else 0.5 if pair.is_shared else 0.7)
    ]
    standing = [
        pair
        for pair in fitting
        if not any(_outweighs(other, pair) and other.conflicts(pair) for other in fitting)
    ]
    return standing or fitting


def _outweighs(first: Pair, second: Pair) -> bool:
    if first.column == second.column:
        ranks = [
            (pair.is_shared, not is_row_number_heading(pair.heading), pair.is_exact)
            for pair in (first, second)
        ]
        return ranks[0] > ranks[1]
    are_words = not (first.labels.is_coded or second.labels.is_coded)
    if are_words and 0.7 * first.labels.matched >= second.labels.matched:
        return True
    return _evidence(first) > _evidence(second)


def _evidence(pair: Pair) -> set[str]:
    """One pair outweighs another only if it has all the other's evidence, and more."""
    is_words = not pair.labels.is_coded
    kinds = {
        "not added by software": pair.is_shared or not is_row_number_heading(pair.heading),
        "more than small numbers": not pair.is_small,
        "words": is_words,
        "names under one heading": pair.is_trusted and is_words,
        "codes under one heading": pair.is_trusted and not is_words,
    }
    return {kind for kind, holds in kinds.items() if holds}


def _has_one_width(pair: Pair) -> bool:
    """Long numbers all of one length are codes, not measurements."""
    widths = set(map(len, pair.theirs.values.ids))
    return len(widths) == 1 and min(widths) > 4


def _rival_pairs(pairs: list[Pair], table: Table, regions: RegionMap) -> Question:
    columns = list(dict.fromkeys(pair.column for pair in pairs))
    headings = list(dict.fromkeys(pair.heading for pair in pairs))
    if len(columns) > 1 and (len(headings) == 1 or regions.rekey is None):
        return rival_columns(table, columns)
    ways = (Message("--id={a} --map-id={b}", {"a": p.column, "b": p.heading}) for p in pairs)
    text = say(
        "{table} can be joined to {map} in more than one way, and they put its rows in different "
        "regions. Give one of these: {ways}.",
        table=table.name,
        map=regions.name,
        ways=name_list(ways),
    )
    return Question(text, "id", columns) if len(columns) > 1 else Question(text, "map_id", headings)


def about_counter(pair: Pair, table: Table, regions: RegionMap) -> tuple[str, ...]:
    """Refuse codes that meet a mere count of the features by chance, and warn where they may."""
    theirs = pair.theirs
    if not theirs.is_serial or regions.rekey is None or pair.heading == pair.column == RECORD_ID:
        return ()
    keys = {name_key(label.cell) for label in pair.labels.distinct}
    is_shifted = "0" in map(name_key, theirs.values.ids) and "0" not in keys
    strays = [cell for cell in pair.strays if cell.isdecimal()]
    is_id = pair.heading == attributes_of(regions).id_column
    if pair.is_shared:
        is_chance = is_shifted and bool(strays)
    elif theirs.is_counter:
        is_chance = is_shifted or bool(strays) or not is_id or _is_another_numbering(pair)
    else:
        is_chance = not (is_id or theirs.is_described)
    if is_chance:
        raise _by_chance(pair, table, regions)
    if pair.is_shared or not theirs.is_counter:
        return ()
    text = say(
        "{column} of {table} was matched to {heading} of {map}, which only numbers its features. "
        "Check that both files number the regions alike.",
        **_names(pair, table, regions),
    )
    return (text,)


def _is_another_numbering(pair: Pair) -> bool:
    """Whether anything sets the table's numbers apart from a count that is not itself a code."""
    ids = pair.theirs.values.ids
    if _CODE_HEADING.search(fold(pair.heading)) or any(one.startswith("0") for one in ids):
        return False
    return (
        is_row_number_heading(pair.heading)
        or _CODE_HEADING.search(fold(pair.column)) is not None
        or {one.cell.removesuffix(".0") for one in pair.labels.distinct if one.found} != set(ids)
    )


def _by_chance(pair: Pair, table: Table, regions: RegionMap) -> InputError:
    columns = [h for h in attributes_of(regions).columns if not is_row_number_heading(h)]
    return InputError(
        "{heading} of {map} only numbers its features, so the codes in {column} of {table} "
        "may match it by chance. Use a map that has those codes, or add to the table a column "
        "that the map has: {columns}. Only if the numbers are the map's own, name their "
        "column with --map-id.",
        columns=name_list([h for h in columns if h != pair.heading] or [pair.heading]),
        **_names(pair, table, regions),
    )


def _names(pair: Pair, table: Table, regions: RegionMap) -> dict[str, str]:
    return {
        "column": pair.column,
        "table": table.name,
        "heading": pair.heading,
        "map": regions.name,
    }


def about_overruled(
    best: Pair, pairs: list[Pair], table: Table, regions: RegionMap
) -> tuple[str, ...]:
    """A warning where --map-id sets aside a heading that both files have."""
    return tuple(
        say(
            "{column} of {table} was matched to {heading} of {map}, although the map has a "
            "{column} too, which differs. To use that, give --map-id={other}.",
            other=pair.heading,
            **_names(best, table, regions),
        )
        for pair in pairs
        if pair.column == best.column and pair.is_trusted and pair.conflicts(best)
    )


def attributes_of(regions: RegionMap) -> Attributes:
    """The columns of a map that is known to come from a file."""
    assert regions.attributes is not None
    return regions.attributes
