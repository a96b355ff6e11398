"""Check each name against the code in its row, since a namesake elsewhere is not on the map."""

from dataclasses import replace

import numpy as np

from scanviz.core.arrays import Bools, Ints
from scanviz.maps.builtin import built_in_map
from scanviz.maps.columns import is_serial
from scanviz.maps.names.codes import is_code
from scanviz.maps.names.matching import index_of
from scanviz.maps.names.parents import parents_of
from scanviz.maps.region_map import RegionMap
from scanviz.tables.headings import role_of
from scanviz.tables.joining.id_column import has_few_labels
from scanviz.tables.joining.labels import MOST_COLUMNS, Label, Labels, read_labels
from scanviz.tables.table import Table

_NATIONAL_MAPS = {"US": "us-counties", "JP": "jp-municipalities"}


def code_column(
    table: Table, rows: Ints, names: Labels, others: list[Labels], regions: RegionMap
) -> Labels | None:
    """The column that gives the codes of the regions that `names` names, if there is one."""
    if names.is_coded or (regions.built_in and not regions.parents):
        return None
    for codes in others:
        if codes.is_coded and _agree(names, codes) and not _numbers_rows(table, codes):
            return codes
    if (country := parents_of(regions).country) is None:
        return None
    # No code is on the map if every row is a namesake, so the codes are tried on the nation's.
    for column in table.columns[:MOST_COLUMNS]:
        if role_of(column) != "code" or not has_few_labels(table, column, rows):
            continue
        cells = table.sample(column)
        if 2 * sum(len(cell) > 3 and is_code(cell) for cell in cells) > len(cells):
            nation = built_in_map(_NATIONAL_MAPS[country])
            if _agree(*(read_labels(table, one, rows, nation) for one in (names.column, column))):
                return read_labels(table, column, rows, regions)
    return None


def with_codes(names: Labels, codes: Labels, regions: RegionMap) -> tuple[Labels, Bools]:
    """The names less those whose code is elsewhere, and the rows whose code confirms the name."""
    index, parents = index_of(regions), parents_of(regions)

    def checked(name: Label, code: Label) -> Label:
        is_ward = index.is_ward(code.cell)
        if not code.cell and parents.country and parents.named(name.cell) in parents.members:
            return replace(name, found=())  # A state's own row has no county's code.
        if not is_code(code.cell) or (code.found == name.found and code.found and not is_ward):
            return name
        parent, is_total = parents.of_code(code.cell)
        if code.found:
            if not (set(code.found) < set(name.found) or is_ward):
                return name
        elif not name.found:
            return replace(name, parent=name.parent or parent, code=code.cell)
        # No state has two counties of one name, so there a code is only an older or a newer one.
        same_state = parents.members.get(parent or "", ()) if parents.country == "US" else ()
        if not (code.found or is_total) and (found := index.find(name.cell, same_state)):
            return replace(name, found=found)
        text = f"{name.cell} ({code.cell})"
        return replace(name, text=text, found=code.found, parent=parent, code=code.cell)

    places, pairs = names.split(codes.codes)
    distinct = [checked(name, codes.distinct[at]) for name, at in pairs]
    return replace(names, codes=places, distinct=distinct), codes.positions >= 0


def without_local_namesakes(table: Table, rows: Ints, names: Labels, regions: RegionMap) -> Labels:
    """On a map of states or prefectures, Washington with a county's code is not the state."""
    if names.is_coded or not regions.built_in or regions.parents:
        return names
    parents = parents_of(regions)

    def is_own(name: Label, code: str) -> bool | None:
        parent, is_whole = (parents.named(code), True) if len(code) < 3 else parents.of_code(code)
        if not (name.found and parent and is_code(code)):
            return None
        if is_whole and parent != parents.named(name.cell):
            # Where both are on the map, a warning says that they differ.
            return None if index_of(regions).find(parent[2:]) else False
        return is_whole

    for column in table.columns[:MOST_COLUMNS]:
        if role_of(column) != "code" or not has_few_labels(table, column, rows):
            continue
        codes, texts = table.distinct(column, rows)
        places, pairs = names.split(codes)
        judged = [(name, texts[at], is_own(name, texts[at])) for name, at in pairs]
        doubted = {name.found for name, _, own in judged if own is False}
        # Beside a column of states, the codes may well be those of their parts.
        if doubted and 2 * len({n.found for n, _, own in judged if own} - doubted) > names.matched:
            distinct = [
                replace(name, text=f"{name.cell} ({code})", found=()) if own is False else name
                for name, code, own in judged
            ]
            return replace(names, codes=places, distinct=distinct)
    return names


def doubled_names(
    table: Table, rows: Ints, labels: Labels, answered: Bools, regions: RegionMap
) -> tuple[str, ...]:
    """In a national table of bare names, those with more rows than others for being shared."""
    used = (labels.positions >= 0) & ~answered
    counts = np.bincount(labels.positions[used], minlength=1)
    strays = sum(not label.found for label in labels.distinct)
    country = parents_of(regions).country if regions.parents else None
    is_bare = not (labels.is_coded or any(label.parent for label in labels.distinct))
    if not (country and is_bare and strays > labels.matched and counts.max() > 1):
        return ()
    national = read_labels(table, labels.column, rows, built_in_map(_NATIONAL_MAPS[country]))
    if national.matched < labels.matched + strays / 4:
        return ()
    shared = used & national.by_row(len(label.found) > 1 for label in national.distinct)
    doubled = shared & (counts[np.where(used, labels.positions, 0)] > counts[counts > 0].min())
    return tuple(sorted({labels.texts[place] for place in np.unique(labels.codes[doubled])}))


def _agree(names: Labels, codes: Labels) -> bool:
    """Whether, where both are on the map, a row's code is nearly always one of its name's."""
    _, pairs = names.split(codes.codes)
    both = [(name.found, codes.distinct[at].found) for name, at in pairs]
    same = np.array([set(code) <= set(name) for name, code in both if name and code])
    return same.sum() >= (1 if codes.is_long else 2) and bool(same.mean() >= 0.8)


def _numbers_rows(table: Table, codes: Labels) -> bool:
    """Row numbers equal the codes for as long as a table lists its regions in order."""
    cells = table.sample(codes.column)
    return len(cells) == len(table) and is_serial(cells)
