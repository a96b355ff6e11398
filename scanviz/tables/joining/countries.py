"""A column of countries, by which Georgia the country is not the state."""

import re
from dataclasses import replace

from scanviz.core.arrays import Ints
from scanviz.core.messages import say
from scanviz.core.phrases import name_list
from scanviz.files.words import fold, is_missing, is_total
from scanviz.maps.names.parents import parents_of
from scanviz.maps.names.spellings import name_key
from scanviz.maps.region_map import RegionMap
from scanviz.tables.joining.labels import MOST_COLUMNS, Label, Labels
from scanviz.tables.table import Table

_HEADING = r"(country|nation)([\W_]?(name|code|region|iso\w*))?|国名?"
_HOME = {
    "US": r"(the)?(usa?|unitedstates(ofamerica)?)|america|840|米国|あめりか(合衆国)?",
    "JP": r"japan|jpn?|nippon|392|日本国?",
}


def without_foreign(
    table: Table, rows: Ints, labels: Labels, regions: RegionMap
) -> tuple[Labels, list[str]]:
    """On a built-in map, the labels less those of other countries, and a warning if in doubt."""
    headed = (name for name in table.columns[:MOST_COLUMNS] if re.fullmatch(_HEADING, fold(name)))
    if not regions.built_in or (column := next(headed, None)) is None:
        return labels, []
    codes, texts = table.distinct(column, rows)
    home = _HOME[parents_of(regions).country or ""]
    at_home = {text for text in texts if re.fullmatch(home, name_key(text))}
    abroad = {text for text in texts if not (text in at_home or is_missing(text) or is_total(text))}
    places, pairs = labels.split(codes)
    placed = [(label, texts[at]) for label, at in pairs]
    found = [bool(one.found) for one, country in placed if country in abroad and _tells(one)]
    # Where those rows are mostly on the map, the column may say where people came from.
    # Where no row is at home, that may be only by its spelling.
    is_key = column == labels.column
    is_place = 2 * sum(found) <= len(found) and bool(at_home or is_key)
    if is_key and not (is_place or at_home):
        return labels, []
    distinct, doubted = [], []
    for label, country in placed:
        if label.found and country in abroad:
            text = f"{label.text} ({country})"
            if is_place or name_key(label.cell) == name_key(country):
                distinct.append(replace(label, text=text, found=()))
                continue
            doubted.append(text)
        distinct.append(label)
    warning = say(
        "Kept rows for which {column} gives another country: {names}. If they lie there, leave "
        "them out with --where.",
        column=column,
        names=name_list(sorted(doubted), 5),
    )
    return replace(labels, codes=places, distinct=distinct), [warning] if doubted else []


def _tells(label: Label) -> bool:
    """An unknown place says nothing of where rows lie. A blank may be a whole country."""
    return bool(label.found) or not (label.cell.strip() and is_missing(label.cell))
