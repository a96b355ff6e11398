"""Which of a map file's columns is the id, and which hold names and other spellings."""

import re
from collections import defaultdict
from collections.abc import Collection, Sequence
from typing import NamedTuple

from scanviz.core.errors import InputError
from scanviz.core.messages import say
from scanviz.core.phrases import name_list
from scanviz.core.question import Question
from scanviz.files.words import fold
from scanviz.maps.names.spellings import is_japanese, name_key

Columns = dict[str, list[str]]

# The heading of the features' numbers, from 1, where no column of the file identifies them.
RECORD_ID = "record id"

# Headings, from the surest id to the least sure.
_ID = re.compile(r"id|geoid\d*|fips|key_code|n03_007|jis_?code|jcode")
_CODE = re.compile(r".*(code|fips|geoid|コード|番号).*|.*(\b|_)(id|cd|key|iso\w*)|.*(id|cd|fp\d*)")
_NAME = re.compile(r"n03_004|name|nam|名称|名前")
_NAME_LIKE = re.compile(r".*(name|nom|nam_|名|label|title|kanji|romaji).*|.*nm")
_KANA = re.compile("[kg]ana|yomi|かな|カナ|読み|よみ")
# Row numbers that software adds, which no table would use.
_ROW_NUMBER = re.compile(r"(ogc_|feature_|object|cartodb_|[fog])id(_?\d+)?|index|cat|record id")
_PARENT = re.compile(
    r"(st|state|stusps|pref|prefecture|ken)[\s_]?(name|abbr\w*|code|cd|fips|fp\d*|usps|ja|en)?"
    r"|province_state|n03_001|(都道府県|県|州)(名|コード|番号)?"
)
# These may as well be the regions' own names, so they are parents only where regions share them.
_GROUP = re.compile(
    r"(prov(ince|incia)?|country|county|region|canton|d[eé]parte?a?mento?|oblast|estado|uf|adm(in)?1)"
    r"[\s_]?(name|code|cd|id|en)?|name_1"
)
_NUMBER = re.compile(r"[-+]?[\d.,]+(e[-+]?\d+)?", re.IGNORECASE)
_LONGEST_NAME = 200


class RegionNames(NamedTuple):
    """What the fields of `RegionMap` with these names hold."""

    names: tuple[str, ...]
    names_ja: tuple[str, ...]
    aliases: tuple[tuple[str, ...], ...]
    parents: tuple[tuple[str, ...], ...]


def find_heading(wanted: str, headings: Sequence[str]) -> str | None:
    """The heading that is `wanted`, or else the first that is so but for case and width."""
    if wanted in headings:
        return wanted
    return next((heading for heading in headings if fold(heading) == fold(wanted)), None)


def id_column(columns: Columns, wanted: str | None, name: str) -> str | None:
    """The column asked for, or else the likeliest. None when no column tells features apart."""
    if wanted is not None:
        if (heading := find_heading(wanted, list(columns))) is None:
            raise InputError(
                "{name} has no column {wanted!r}. Give --map-id one of its columns: {columns}.",
                name=name,
                wanted=wanted,
                columns=name_list(columns, 30),
            )
        return heading
    size = max(map(len, columns.values()), default=0)
    distinct = {heading: len(set(cells) - {""}) for heading, cells in columns.items()}
    usable = sorted(h for h in columns if h != RECORD_ID and distinct[h] >= min(2, max(size, 1)))
    telling = [heading for heading in usable if describes(heading, columns[heading])]
    if not telling:
        unique = [heading for heading in usable if distinct[heading] == size]
        whole = [heading for heading in unique if all(map(str.isdigit, columns[heading]))]
        # A number may be a count that happens not to repeat, so it is used only if it is alone.
        numbered = [heading for heading in whole if is_row_number_heading(heading)]
        others = [heading for heading in whole if heading not in numbered]
        return next(iter(others if len(others) == 1 else numbered or others), None)
    most = max(distinct[heading] for heading in telling)
    best = min(
        (h for h in telling if distinct[h] == most or (_rank(h) == 0 and 2 * distinct[h] > most)),
        key=lambda heading: (_rank(heading), -distinct[heading]),
    )
    if _rank(best) > 0 and any(_varies(columns[other], columns[best]) for other in telling):
        raise id_question(columns, name)
    return best


def id_question(columns: Columns, name: str) -> Question:
    """The refusal to merge features that share a name but differ in other ways."""
    usable = sorted(h for h, cells in columns.items() if len(set(cells) - {""}) > 1)
    text = say(
        "No column of {name} is plainly its id: the likeliest repeats among features that differ "
        "in other ways. Give --map-id one of {columns}. Features that share an id are merged.",
        name=name,
        columns=name_list(usable, 30),
    )
    return Question(text, "map_id", usable)


def with_record_ids(columns: Columns, size: int | None = None) -> Columns:
    """The columns, and the features' numbers too if no code or name tells them all apart."""
    size = max(map(len, columns.values()), default=0) if size is None else size
    if any(is_unique(cells) and describes(heading, cells) for heading, cells in columns.items()):
        return columns
    return columns | {RECORD_ID: [str(number + 1) for number in range(size)]}


def is_unique(cells: list[str]) -> bool:
    """Whether each feature has a value of its own."""
    return len(set(cells) - {""}) == len(cells)


def is_serial(cells: Collection[str]) -> bool:
    """Whether the cells are the numbers from 0 or from 1 upward, in any order."""
    keys = {cell.lstrip("0") for cell in cells if cell}
    return any(keys == {str(n or "") for n in range(one, len(keys) + one)} for one in (0, 1))


def is_row_number_heading(heading: str) -> bool:
    """Whether software gives this heading to the row numbers that it adds."""
    return _ROW_NUMBER.fullmatch(fold(heading)) is not None


def is_id_heading(heading: str) -> bool:
    """Whether the heading is one that only an id has, such as GEOID."""
    return _rank(heading) == 0


def is_parent_heading(heading: str) -> bool:
    """Whether the heading is that of a column of states or prefectures."""
    return _PARENT.fullmatch(fold(heading)) is not None


def is_group_heading(heading: str) -> bool:
    """Whether the heading is that of any larger area, such as a province, that may hold regions."""
    return is_parent_heading(heading) or _GROUP.fullmatch(fold(heading)) is not None


def region_names(
    columns: Columns, heading: str | None, ids: Sequence[str], rows: Sequence[int]
) -> RegionNames:
    """Names and other spellings for the regions `ids`. `rows` has each feature's region, or -1."""
    described: dict[str, list[str]] = {}
    for other in sorted(columns, key=lambda other: (_rank(other), other)):
        if other != heading and describes(other, columns[other]):
            values = _by_region(columns[other], rows, len(ids))
            # A column that most regions share a value of names a group, such as their state.
            if len(set(values) - {""}) * (4 if _is_name(other) else 1.1) >= len(ids):
                described[other] = values
    worded = [other for other, values in described.items() if not _is_numeric(values)]
    named = sorted(
        filter(_is_name, worded),
        key=lambda h: (_rank(h), _KANA.search(fold(h)) is not None, -len(set(described[h]))),
    )
    if heading is not None and _is_name(heading):
        shown = list(ids)
    else:
        first = next(iter(named or [other for other in worded if _rank(other) > 1]), None)
        shown = [a or b for a, b in zip(described[first] if first else ids, ids, strict=True)]
    japanese = next((described[h] for h in named if any(map(is_japanese, described[h]))), None)
    aliases = _aliases(list(described.values()), ids)
    groups = [_by_region(columns[h], rows, len(ids)) for h in _groups(columns, len(ids))]
    return RegionNames(
        parents=tuple(tuple(filter(None, values)) for values in zip(*groups, strict=True)),
        names=tuple(shown),
        names_ja=tuple(a or b for a, b in zip(japanese, shown, strict=True)) if japanese else (),
        aliases=aliases if any(aliases) else (),
    )


def _groups(columns: Columns, size: int) -> list[str]:
    """The columns of states or prefectures, or else those of other larger areas."""
    return list(filter(is_parent_heading, columns)) or [
        h for h in filter(is_group_heading, columns) if 2 * len(set(columns[h])) <= size
    ]


def _aliases(described: list[list[str]], ids: Sequence[str]) -> tuple[tuple[str, ...], ...]:
    """Two numberings that overlap would send a table's rows to the wrong regions: one is kept."""
    numbered = ids if any(map(_is_numeric, described)) else ()
    meaning = {name_key(region): position for position, region in enumerate(numbered)}
    kept = []
    for values in described:
        if _is_numeric(values):
            keys = [(name_key(value), position) for position, value in enumerate(values) if value]
            counts_rows = {key for key, _ in keys} <= {str(row) for row in range(len(ids) + 1)}
            if counts_rows or any(meaning.get(key, at) != at for key, at in keys):
                continue
            meaning.update(keys)
        kept.append(values)
    return tuple(
        tuple(dict.fromkeys(value for value in values if value and value != region))
        for region, *values in zip(ids, *kept, strict=True)
    )


def _rank(heading: str) -> int:
    folded = fold(heading[:60])
    patterns = (_ID, _CODE, _NAME, _NAME_LIKE)
    return next((at for at, rule in enumerate(patterns) if rule.fullmatch(folded)), len(patterns))


def _is_name(heading: str) -> bool:
    return _rank(heading) in (2, 3)


def describes(heading: str, cells: list[str]) -> bool:
    """Whether a column could identify regions: words, or numbers headed as codes."""
    if is_row_number_heading(heading) or max(map(len, cells), default=0) > _LONGEST_NAME:
        return False
    padded = any(len(cell) > 1 and cell[0] == "0" and cell.isdigit() for cell in cells)
    return _rank(heading) < 4 or padded or not _is_numeric(cells)


def _is_numeric(cells: list[str]) -> bool:
    return all(not cell or _NUMBER.fullmatch(cell) for cell in cells)


def _varies(cells: list[str], ids: list[str]) -> bool:
    """Whether features with one id have different values."""
    pairs = {(region, cell) for region, cell in zip(ids, cells, strict=True) if region and cell}
    return len(pairs) > len({region for region, _ in pairs})


def _by_region(cells: list[str], rows: Sequence[int], size: int) -> list[str]:
    """Each region's value, or a blank where its features disagree."""
    values: dict[int, set[str]] = defaultdict(set)
    for position, cell in zip(rows, cells, strict=True):
        if cell:
            values[position].add(cell)
    return [min(values[at]) if len(values[at]) == 1 else "" for at in range(size)]
