"""Notice that a table is about another built-in map."""

from collections.abc import Iterable, Sequence

import numpy as np

from scanviz.core.arrays import Ints
from scanviz.files.words import is_summary
from scanviz.maps.builtin import BUILT_IN_MAPS, built_in_map
from scanviz.maps.names.matching import index_of
from scanviz.maps.region_map import RegionMap
from scanviz.tables.joining.id_column import is_key_heading, matching_columns
from scanviz.tables.joining.labels import Labels
from scanviz.tables.table import Table

# Slow to load, so tried only when no other fits.
_LARGE_MAPS = ("us-counties", "jp-municipalities")
_WIDER = {
    "us-states": "us-states-all",
    "yamagata": "jp-municipalities",
    "yamagata-2000": "jp-municipalities",
}


def suggest_map(table: Table) -> str | None:
    """The built-in map that a table fits best, if any does."""
    return best_map(table, table.columns, np.arange(len(table)))


def fits(labels: Labels | None, regions: RegionMap) -> bool:
    """Whether most of the labels are on the map, or most of the map is among the labels."""
    if labels is None:
        return False
    known = labels.matched + sum(len(label.found) > 1 for label in labels.distinct)
    if known > len(regions) / 2:
        return True
    strays = {label.text for label in labels.distinct if not label.found}
    return known > sum(bool(text) and not is_summary(text) for text in strays)


def best_map(
    table: Table, columns: Sequence[str], rows: Ints, *, by_numbers: bool = True
) -> str | None:
    """The built-in map that these columns fit best. Names count for more than short numbers."""
    scores: dict[str, tuple[bool, int, int]] = {}
    for name in sorted(BUILT_IN_MAPS, key=lambda name: name in _LARGE_MAPS):
        # A column of prefectures fits their map surely, even beside one of municipalities.
        if name in _LARGE_MAPS and not _may_fit_better(table, columns, scores.values()):
            continue
        regions = built_in_map(name)
        candidates = matching_columns(table, columns, rows, regions)
        if candidates and fits(best := candidates[0], regions):
            named = any(not one.is_coded and fits(one, regions) for one in candidates)
            sure = (named or best.is_long) and best.matched > len(set(best.texts)) / 2
            # Any serial numbers match some short codes, so those must fit from end to end.
            end_to_end = best.matched > 0.8 * max(len(regions), len(best.texts))
            if named or best.is_long or (by_numbers and end_to_end):
                scores[name] = (sure, best.matched, -len(regions))
    return max(scores, key=lambda name: scores[name], default=None)


def _may_fit_better(
    table: Table, columns: Sequence[str], scores: Iterable[tuple[bool, int, int]]
) -> bool:
    """Whether no map fits surely, or a column of keys names many more places than that one has."""
    most = max((matched for sure, matched, _ in scores if sure), default=0)
    keys = (column for column in columns if is_key_heading(column))
    return not most or any(len(table.sample(column)) > 2 * most + 15 for column in keys)


def wider_map(regions: RegionMap, strays: Sequence[str], better: str | None) -> str | None:
    """A map that has this one's regions and the strays too. That is a hint, and no refusal."""
    wider = _WIDER.get(regions.name) if regions.built_in and strays else None
    if wider is None or wider in _LARGE_MAPS:
        return wider if wider == better else None
    return wider if any(map(index_of(built_in_map(wider)).find, strays)) else None


def fuller_map(table: Table, labels: Labels, rows: Ints, regions: RegionMap) -> str | None:
    """A map that has the regions matched here and more, as Yamagata's did before its mergers."""
    matched = labels.positions >= 0
    if regions.name == "jp-municipalities":
        return None
    for name in BUILT_IN_MAPS:
        # Rows beyond the chosen states or prefectures are no sign of a wrong map.
        if name in (regions.name, "nc-counties", "us-states-all", *_LARGE_MAPS):
            continue
        other = built_in_map(name)
        for rival in matching_columns(table, [labels.column], rows, other):
            shared = (rival.positions[matched] >= 0).mean()
            if rival.matched > max(labels.matched, 0.8 * len(other)) and shared >= 0.9:
                return name
    return None
