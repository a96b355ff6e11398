"""Which column of a table is its key on a given map."""

from collections.abc import Iterable

from scanviz.core.arrays import Ints
from scanviz.core.messages import say
from scanviz.core.phrases import name_list
from scanviz.core.question import Question
from scanviz.maps.names.codes import are_fractions, holds_code
from scanviz.maps.names.matching import index_of
from scanviz.maps.region_map import RegionMap
from scanviz.tables.headings import role_of
from scanviz.tables.joining.labels import MOST_COLUMNS, MOST_LABELS, Labels, read_labels
from scanviz.tables.table import Table
from scanviz.tables.values.numbers import is_numeric


def matching_columns(
    table: Table, columns: Iterable[str], rows: Ints, regions: RegionMap
) -> list[Labels]:
    """Each of these columns in which some cell names a region, the likeliest first."""
    candidates = [
        read_labels(table, column, rows, regions)
        for column in list(columns)[:MOST_COLUMNS]
        if could_name_regions(table, column)
        and (is_key_heading(column) or _has_a_region(table.sample(column), regions))
        and has_few_labels(table, column, rows)
    ]
    candidates = [labels for labels in candidates if matches_by_design(table, labels, len(regions))]
    candidates.sort(key=lambda labels: (*_rank(labels), _length(labels)), reverse=True)
    if not candidates:
        return []
    best = candidates[0]
    # Serial numbers 1 to 47 match every prefecture's code, so names outweigh them.
    names = next((labels for labels in candidates if not labels.is_coded), None)
    if names and names.matched > best.matched / 4 and best.conflicts(names):
        return [labels for labels in candidates if not labels.conflicts(names)]
    # But a name does not overrule a full code.
    for labels in candidates[1:] if not best.is_coded else ():
        is_full_code = labels.is_long and labels.matched >= best.matched
        if is_full_code and labels.differences(best).any() and not labels.conflicts(best):
            return [labels, *(other for other in candidates if other is not labels)]
    return candidates


def is_key_heading(column: str) -> bool:
    """Whether the heading is that of codes or of names."""
    return role_of(column) in ("code", "name")


def has_few_labels(table: Table, column: str, rows: Ints) -> bool:
    """Whether the column has few enough distinct cells to name regions."""
    return len(rows) <= MOST_LABELS or len(table.distinct(column, rows).texts) <= MOST_LABELS


def could_name_regions(table: Table, column: str) -> bool:
    """Counts can equal codes, so numbers are codes only on the left or under a heading for one."""
    if is_key_heading(column) or not is_numeric(table, column):
        return True
    cells = table.sample(column)
    is_long = min(map(len, cells)) > 3 and not are_fractions(cells)
    return role_of(column) is None and (column in table.columns[:2] or is_long)


def matches_by_design(table: Table, labels: Labels, size: int) -> bool:
    """Numbers match a few codes by chance: 1 for yes is Hokkaido, as is 1000 people."""
    if not is_numeric(table, labels.column) or is_key_heading(labels.column):
        return any(label.found for label in labels.distinct)
    is_first = labels.column == table.columns[0]
    is_long = min(map(len, table.sample(labels.column))) > 3
    if labels.matched > size / 2 or (is_first and is_long):
        return labels.matched > 0
    return (is_first or is_long) and labels.matched > 0.6 * len(labels.distinct)


def check_rivals(table: Table, candidates: list[Labels]) -> None:
    """Ask which column is meant, where two fit equally well and disagree."""
    best, *others = candidates
    rivals = [one.column for one in others if _rank(one) == _rank(best) and one.conflicts(best)]
    if rivals:
        raise rival_columns(table, [best.column, *rivals])


def rival_columns(table: Table, columns: list[str]) -> Question:
    """The question of which of these columns is the key."""
    text = say(
        "The columns {columns} of {table} all name regions, but not the same ones. "
        "Choose one with --id.",
        columns=name_list(columns),
        table=table.name,
    )
    return Question(text, "id", columns)


def slips(table: Table, best: Labels, others: Iterable[Labels]) -> list[str]:
    """A warning where a few rows have the code of one region and the name of another."""
    for other in others:
        differ = best.differences(other)
        if other.matched > best.matched / 2 and differ.any() and not best.conflicts(other):
            pairs = {
                (best.texts[first], other.texts[second])
                for first, second in zip(best.codes[differ], other.codes[differ], strict=True)
            }
            shown = (say("{first} and {second}", first=a, second=b) for a, b in sorted(pairs))
            text = say(
                "{key} and {other} name different regions in {table}: {pairs}. The scan follows "
                "{key}; --id changes that.",
                key=best.column,
                other=other.column,
                table=table.name,
                pairs=name_list(shown, 5),
            )
            return [text]
    return []


def _has_a_region(texts: list[str], regions: RegionMap) -> bool:
    index = index_of(regions)
    if any(map(index.find, texts)):
        return True
    return 2 * sum(map(holds_code, texts)) > len(texts) and any(index.find_column(texts)[0])


def _rank(labels: Labels) -> tuple[int, bool, bool]:
    return labels.matched, not labels.is_coded, is_key_heading(labels.column)


def _length(labels: Labels) -> float:
    """Of two columns that agree, full names read better in messages than abbreviations."""
    return sum(map(len, labels.texts)) / len(labels.texts)
