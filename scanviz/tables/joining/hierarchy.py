"""Rows at another level than the map's: a state among its counties, or a city's wards."""

import re
from contextlib import suppress

import numpy as np

from scanviz.core.arrays import Bools, Floats, Ints
from scanviz.core.errors import InputError
from scanviz.core.options import DataOptions
from scanviz.core.phrases import name_list
from scanviz.maps.names.matching import index_of
from scanviz.maps.names.parents import parents_of
from scanviz.maps.names.spellings import without_ending, without_footnote
from scanviz.maps.region_map import RegionMap
from scanviz.tables.headings import role_of
from scanviz.tables.joining.labels import MOST_COLUMNS, Label, Labels
from scanviz.tables.roles import given
from scanviz.tables.selection import rows_where
from scanviz.tables.table import Table
from scanviz.tables.values.numbers import read_numbers

_ENGLISH_ENDING = re.compile(r".*(,|\s(city|town|village)$)", re.IGNORECASE)
_PARENT_CODE = re.compile(r"R?(\d{1,2}000|\d\d000\d)")
# A stated total may miss its parts' sum by this share, for rounding or a withheld count.
_ROUNDING = 0.02
# Below this, a region's count can equal the sum of the others by chance.
_LEAST_TELLING_SUM = 50


def parent_rows(
    table: Table,
    rows: Ints,
    labels: Labels,
    confirmed: Bools,
    regions: RegionMap,
    options: DataOptions,
) -> Bools:
    """The rows that are a state's or a prefecture's own, which its parts already count.

    The rows that are `confirmed`, by a code or by the user, are regions whatever they are called.
    """
    parents, distinct = parents_of(regions), labels.distinct
    totals = labels.by_row(
        not one.found and (labels.is_coded or one.code) and parents.of_code(one.code or one.cell)[1]
        for one in distinct
    )
    if labels.is_coded or (regions.built_in and not regions.parents):
        return totals & ~confirmed
    keys = [parents.named(label.cell) for label in distinct]
    known = [at for at, label in enumerate(distinct) if label.found]
    if len({keys[at] for at in known} - {None}) > max(len(known) / 2, 2):
        return totals & ~confirmed
    in_full = 2 * sum(_has_ending(distinct[at].cell) for at in known) > len(known)
    for place, (label, key) in enumerate(zip(distinct, keys, strict=True)):
        if key is None or label.parent not in (None, key):
            continue
        own = (labels.codes == place) & ~confirmed
        is_here = key in parents.members or label.parent == key
        if not label.found:
            totals |= own & is_here
        elif in_full and not _has_ending(label.cell) and _is_cut_short(label, regions):
            named_too = any(other.found == label.found for other in distinct if other is not label)
            totals |= own & (is_here or named_too)
        elif own.any() and (is_here or not regions.parents):
            members = list(parents.members.get(key, range(len(regions))))
            rest = np.isin(labels.positions, members) & ~own
            is_full = regions.built_in and len(set(labels.positions[rest])) > 0.75 * len(members)
            totals |= _sums(table, rows, own, rest, labels, options, is_full=is_full)
    return totals & ~confirmed


def whole_rows(
    table: Table, rows: Ints, labels: Labels, others: list[Labels], options: DataOptions
) -> Bools:
    """A region's own row among its parts, such as a state's among its counties on a map of states.

    The column of the parts has the region's own name or code there, and the row sums the rest.
    """
    found, positions = np.zeros(len(rows), dtype=bool), labels.positions
    placed = positions >= 0
    if np.bincount(positions[placed], minlength=1).max() < 3:
        return found
    by_name, by_code = found.copy(), found.copy()
    parts = [one for one in others if not one.is_coded and 2 * one.matched < len(one.distinct)]
    for other in parts:
        by_name |= placed & (other.positions == positions)
    for column in table.columns[:MOST_COLUMNS]:
        if role_of(column) == "code" and column != labels.column:
            by_code |= placed & rows_where(table, column, rows, _is_parent_code)
    named = by_name | by_code
    if not named.any() or (values := _amounts(table, rows, options)) is None:
        return found
    for position in np.unique(positions[named]):
        here = positions == position
        own, whole = np.flatnonzero(here & named), values[here].sum()
        # All of them, one for each stratum; or one, since a county may be named for its state.
        groups = [own, own[[values[own].argmax()]]]
        group = min(groups, key=lambda one: abs(whole - 2 * values[one].sum()))
        total = values[group].sum()
        if (here & ~named).sum() < 2:
            continue
        if abs(whole - 2 * total) < _ROUNDING * total:
            found[group] = True
        elif total and (by_name & by_code)[own].any():
            raise InputError(
                "{name} has a row of its own in {table} (line {line}), and the rows of its parts "
                "do not add up to it. To scan the regions' own rows, give --id={column}.",
                name=labels.distinct[labels.codes[own[0]]].cell,
                table=table.name,
                line=int(table.lines(rows[own])[0]),
                column=parts[0].column,
            )
    return found


def _is_parent_code(text: str) -> bool:
    return _PARENT_CODE.fullmatch(text) is not None


def ward_rows(labels: Labels, regions: RegionMap) -> tuple[Bools, Ints]:
    """The wards that their city's own row counts, and the cities that are known only by wards."""
    index = index_of(regions)
    wards = labels.by_row(
        len(one.found) == 1 and index.is_ward(one.code or one.cell) for one in labels.distinct
    )
    counted = wards & np.isin(labels.positions, labels.positions[~wards])
    return counted, np.unique(labels.positions[wards & ~counted])


def _has_ending(name: str) -> bool:
    name = without_footnote(name)
    return without_ending(name) != name or _ENGLISH_ENDING.match(name) is not None


def _is_cut_short(label: Label, regions: RegionMap) -> bool:
    """Whether the region's full name has an ending, as all but the District of Columbia's do."""
    spellings = index_of(regions).spellings[label.found[0]]
    return any(_has_ending(name.partition(",")[0]) for name in spellings)


def _sums(
    table: Table,
    rows: Ints,
    own: Bools,
    rest: Bools,
    labels: Labels,
    options: DataOptions,
    *,
    is_full: bool,
) -> Bools:
    """Of the rows called Utah, which may be the state or the county, any that sums the others.

    `is_full` says that most of the state's counties have a row, so that none outweighs the rest.
    """
    found = np.zeros(len(rows), dtype=bool)
    values = _amounts(table, rows, options)
    if values is None:
        return found
    whole, places = values[own | rest].sum(), np.flatnonzero(own)
    if not rest.any():
        # The District of Columbia is its own only county, so it is listed twice.
        _, others = np.unique(labels.positions[(labels.positions >= 0) & ~own], return_counts=True)
        if len(others) and len(places) == 2 * np.median(others):
            for amount in np.unique(values[places]):
                twins = places[values[places] == amount]
                found[twins[: len(twins) // 2]] = True
        return found
    counts = np.bincount(labels.positions[rest])
    share = values[own].sum() / (values[rest].sum() or np.inf)
    is_doubled = len(places) > counts.max()
    sums = places[abs(whole - 2 * values[places]) <= _ROUNDING * values[places]]
    is_telling = whole > 2 * _LEAST_TELLING_SUM and (counts > 0).sum() > 3
    is_repeated = len(places) > 1 and (is_doubled or share <= 1 + _ROUNDING)
    if len(sums) and (is_doubled or is_telling):
        found[sums[0]] = True
    elif share >= 1 - _ROUNDING and (is_repeated or (is_full and is_telling)):
        raise InputError(
            "{name!r} in {table} (lines {lines}) seems to be the total of the other rows on "
            "some of them, but is a region's name too. Delete the totals, or write the "
            "regions' codes in the table.",
            name=labels.distinct[labels.codes[places[0]]].cell,
            table=table.name,
            lines=name_list(table.lines(rows[places]), 4),
        )
    return found


def _amounts(table: Table, rows: Ints, options: DataOptions) -> Floats | None:
    """Each row's population, or failing that its other count."""
    for column in given(options, ("population", "expected", "controls", "cases")).values():
        with suppress(InputError):
            if column in table.columns:
                return np.nan_to_num(
                    read_numbers(
                        table,
                        column,
                        rows,
                        options.decimal,
                        "count",
                        missing_text=options.missing_text,
                    )
                )
    return None
