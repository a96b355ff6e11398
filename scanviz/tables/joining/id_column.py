"""Which column names the regions, and which region each of its cells means."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from scanviz.core.arrays import Bools, Ints
from scanviz.core.phrases import name_list
from scanviz.core.question import Question
from scanviz.files.limits import MAX_REGIONS, check_regions
from scanviz.maps.names.matching import index_of
from scanviz.maps.names.spellings import name_key
from scanviz.maps.region_map import RegionMap
from scanviz.tables.headings import role_of
from scanviz.tables.table import Table
from scanviz.tables.values.numbers import is_numeric

_MOST_COLUMNS = 100
# A table may cover more than its map, but past this a column numbers cases, not regions.
_MOST_LABELS = 4 * MAX_REGIONS
_STATE = re.compile(r"st(ate)?[\s_]?(name|abbr\w*|code|fips|fp|usps)?", re.IGNORECASE)
# Two columns that differ on more than this share of rows are about different things.
_SLIPS = 0.2


@dataclass(frozen=True, eq=False, kw_only=True)
class Labels:
    """One column's distinct texts, the regions that each may mean, and each row's text."""

    column: str
    numeric: bool
    codes: Ints
    texts: list[str]
    found: list[tuple[int, ...]]

    @cached_property
    def positions(self) -> Ints:
        """Each row's region, or -1 where there is none or there are several."""
        return np.array([one[0] if len(one) == 1 else -1 for one in self.found])[self.codes]

    @cached_property
    def matched(self) -> int:
        """How many regions have a row."""
        return len({one for one in self.found if len(one) == 1})


def read_labels(table: Table, column: str, rows: Ints, regions: RegionMap) -> Labels:
    """Look up a column. Counties are looked up with their state, if another column gives it."""
    index = index_of(regions)
    codes, texts = table.distinct(column, rows)
    if len(texts) > _MOST_LABELS:
        check_regions(len(texts), f"{column} of {table.name}")
    labels = Labels(
        column=column,
        numeric=is_numeric(table, column),
        codes=codes,
        texts=texts,
        found=[index.find(text) for text in texts],
    )
    for state in table.columns if regions.unit[0] == "county" else ():
        if state != column and _STATE.fullmatch(state):
            state_codes, states = table.distinct(state, rows)
            pair_codes, pairs = pd.factorize(codes * len(states) + state_codes)
            both = [_in_state(texts[p // len(states)], states[p % len(states)]) for p in pairs]
            found = [index.find(text) for text in both]
            qualified = replace(labels, codes=pair_codes, texts=both, found=found)
            if qualified.matched >= max(labels.matched / 2, 1):
                return qualified
    return labels


def _in_state(county: str, state: str) -> str:
    if county.isdigit() and state.isdigit() and len(county) <= 3:
        return state.zfill(2) + county.zfill(3)
    return f"{county}, {state}" if county and state else county


def matching_columns(
    table: Table, columns: Iterable[str], rows: Ints, regions: RegionMap
) -> list[Labels]:
    """Each of these columns in which some cell names a region, the likeliest first."""
    index = index_of(regions)
    candidates = [
        read_labels(table, column, rows, regions)
        for column in list(columns)[:_MOST_COLUMNS]
        if _could_name_regions(table, column)
        and (role_of(column) in ("code", "name") or any(map(index.find, table.sample(column))))
        and (len(rows) <= _MOST_LABELS or table.frame[column].take(rows).nunique() <= _MOST_LABELS)
    ]
    candidates = [labels for labels in candidates if _matches_by_design(table, labels, regions)]
    candidates.sort(key=lambda labels: (*_rank(labels), _length(labels)), reverse=True)
    # Serial numbers 1 to 47 match every prefecture's code, so names outweigh them.
    names = next((labels for labels in candidates if not labels.numeric), None)
    if names and names.matched > candidates[0].matched / 4 and _conflict(candidates[0], names):
        candidates = [labels for labels in candidates if not _conflict(labels, names)]
    return candidates


def _could_name_regions(table: Table, column: str) -> bool:
    """Counts can equal codes, so numbers are codes only on the left or under a heading for one."""
    role = role_of(column)
    if role in ("code", "name") or not is_numeric(table, column):
        return True
    return role is None and (column in table.columns[:2] or min(map(len, table.sample(column))) > 3)


def _matches_by_design(table: Table, labels: Labels, regions: RegionMap) -> bool:
    """Small numbers match a few short codes by chance: 1 for yes is also Hokkaido."""
    if not labels.numeric or role_of(labels.column) in ("code", "name"):
        return any(labels.found)
    if labels.matched > len(regions) / 2 or min(map(len, table.sample(labels.column))) > 3:
        return labels.matched > 0
    return labels.column == table.columns[0] and labels.matched > 0.6 * len(labels.texts)


def check_rivals(table: Table, candidates: list[Labels]) -> None:
    """Ask which column is meant, where two fit equally well and disagree."""
    best, *others = candidates
    rivals = [one.column for one in others if _rank(one) == _rank(best) and _conflict(one, best)]
    if rivals:
        raise Question(
            f"The columns {name_list([best.column, *rivals])} of {table.name} all name regions, "
            "but not the same ones. Choose one with --id.",
            "id",
            [best.column, *rivals],
        )


def slips(table: Table, best: Labels, others: Iterable[Labels]) -> list[str]:
    """A warning where a few rows have the code of one region and the name of another."""
    for other in others:
        differ = _differences(best, other)
        if other.matched > best.matched / 2 and differ.any() and not _conflict(best, other):
            pairs = {
                f"{best.texts[first]} and {other.texts[second]}"
                for first, second in zip(best.codes[differ], other.codes[differ], strict=True)
            }
            return [
                f"{best.column} and {other.column} name different regions in {table.name}: "
                f"{name_list(sorted(pairs), 5)}. The scan follows {best.column}; --id changes that."
            ]
    return []


def with_answers(
    labels: Labels, match: Iterable[tuple[str, str]], regions: RegionMap
) -> tuple[Labels, set[str], list[str]]:
    """Labels as the user has matched them, the texts to leave out, and the answers not used."""
    index = index_of(regions)
    found = list(labels.found)
    left_out, unused = set(), []
    for text, region in match:
        places = [place for place, label in enumerate(labels.texts) if label == text] or [
            place for place, label in enumerate(labels.texts) if name_key(label) == name_key(text)
        ]
        for place in places:
            found[place] = (index.position(region, "--match"),) if region else ()
            if not region:
                left_out.add(labels.texts[place])
        if not places:
            unused.append(text)
    return replace(labels, found=found), left_out, unused


def _rank(labels: Labels) -> tuple[int, bool, bool]:
    return labels.matched, not labels.numeric, role_of(labels.column) in ("code", "name")


def _length(labels: Labels) -> float:
    """Of two columns that agree, full names read better in messages than abbreviations."""
    return sum(map(len, labels.texts)) / len(labels.texts)


def _differences(first: Labels, second: Labels) -> Bools:
    return (first.positions >= 0) & (second.positions >= 0) & (first.positions != second.positions)


def _conflict(first: Labels, second: Labels) -> bool:
    shared = ((first.positions >= 0) & (second.positions >= 0)).sum()
    return bool(_differences(first, second).sum() > _SLIPS * shared)
