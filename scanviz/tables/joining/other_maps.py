"""Notice that a table is about another built-in map."""

from collections.abc import Sequence

import numpy as np

from scanviz.core.arrays import Ints
from scanviz.files.words import is_summary
from scanviz.maps.builtin import BUILT_IN_MAPS, built_in_map
from scanviz.maps.region_map import RegionMap
from scanviz.tables.joining.id_column import Labels, matching_columns
from scanviz.tables.table import Table

# Slow to load, so tried only when no other fits.
_LARGE_MAP = "us-counties"


def suggest_map(table: Table) -> str | None:
    """The built-in map that a table fits best, if any does."""
    return best_map(table, table.columns, np.arange(len(table)))


def fits(labels: Labels | None, regions: RegionMap) -> bool:
    """Whether most of the labels are on the map, or most of the map is among the labels."""
    if labels is None:
        return False
    known = len({one for one in labels.found if len(one) == 1})
    known += sum(len(one) > 1 for one in labels.found)
    if known > len(regions) / 2:
        return True
    strays = [text for text, one in zip(labels.texts, labels.found, strict=True) if not one]
    return known > sum(bool(text) and not is_summary(text) for text in strays)


def best_map(table: Table, columns: Sequence[str], rows: Ints) -> str | None:
    """The built-in map that these columns fit best. Names count for more than bare numbers."""
    scores: dict[str, tuple[bool, int, int]] = {}
    for name in sorted(BUILT_IN_MAPS, key=lambda name: name == _LARGE_MAP):
        if name == _LARGE_MAP and any(sure for sure, *_ in scores.values()):
            break
        regions = built_in_map(name)
        candidates = matching_columns(table, columns, rows, regions)
        if candidates and fits(best := candidates[0], regions):
            named = any(not one.numeric and fits(one, regions) for one in candidates)
            long_codes = min(len(text) for text in best.texts if text) > 3
            sure = (named or long_codes) and best.matched > len(best.texts) / 2
            # Any serial numbers match some short codes, so those must fit from end to end.
            if named or long_codes or best.matched > 0.8 * max(len(regions), len(best.texts)):
                scores[name] = (sure, best.matched, -len(regions))
    return max(scores, key=lambda name: scores[name], default=None)


def fuller_map(table: Table, labels: Labels, rows: Ints, regions: RegionMap) -> str | None:
    """A map that has the regions matched here and more, as Yamagata's did before its mergers."""
    matched = labels.positions >= 0
    for name in BUILT_IN_MAPS:
        # Counties beyond the chosen states are no sign of a wrong map.
        if name == regions.name or name.endswith("counties"):
            continue
        other = built_in_map(name)
        for rival in matching_columns(table, [labels.column], rows, other):
            shared = (rival.positions[matched] >= 0).mean()
            if rival.matched > max(labels.matched, 0.8 * len(other)) and shared >= 0.9:
                return name
    return None
