"""The strata to adjust for (`--adjust`), and the columns that look like strata."""

import re
from dataclasses import replace

import numpy as np

from scanviz.core.arrays import Bools, Ints
from scanviz.core.errors import InputError, LimitError
from scanviz.core.messages import Message, say
from scanviz.core.phrases import name_list
from scanviz.files.words import category, is_missing, is_total
from scanviz.maps.order import natural_key
from scanviz.observations import Strata
from scanviz.tables.headings import is_stratum_heading
from scanviz.tables.roles import WEEKDAY
from scanviz.tables.table import Table
from scanviz.tables.values.rows import Rows, combine

# Regions times periods times strata.
MAX_CELLS = 40_000_000
_MOST_LEVELS = 120
_AGE_BAND = re.compile(r"(<|under )? ?\d{1,3} ?([-–~〜] ?\d{1,3}|\+|代|歳.*)?( years?.*)?")
_SEXES = frozenset({"m", "f", "male", "female", "men", "women", "男", "女", "男性", "女性"})


def looks_like_strata(table: Table, column: str) -> bool:
    """Whether a column sorts people into groups, as age, sex and race do."""
    texts = [text for text in table.sample(column) if not (is_missing(text) or is_total(text))]
    keys = set(map(category, texts))
    if not 1 < len(keys) <= min(_MOST_LEVELS, len(table) / 2):
        return False
    is_banded = all(map(_AGE_BAND.fullmatch, keys)) and any(k[-1] in "+代歳上s" for k in keys)
    return is_stratum_heading(column) or keys <= _SEXES or is_banded


def adjusted_columns(rows: Rows) -> tuple[list[str], bool]:
    """The columns of `--adjust`, and whether the dates give the weekday as well."""
    columns = [column for column in rows.options.adjust if column != WEEKDAY]
    if WEEKDAY not in rows.options.adjust:
        return columns, False
    if rows.study.timeline.is_daily and not rows.study.is_gathered and rows.shape[1] > 7:
        return columns, True
    try:
        return [*columns, rows.table.column(WEEKDAY)], False
    except InputError:
        raise InputError(
            "--adjust=weekday needs periods of one day, and more than a week of them. Give "
            "--time a column of days with no longer --period, or leave it out."
        ) from None


def with_strata(rows: Rows, columns: list[str], known: Strata | None = None) -> Rows:
    """Rows sorted into strata by these columns. The levels of `known` keep their places."""
    if not columns:
        return rows
    each = [rows.table.distinct(column, rows.join.rows) for column in columns]
    groups: Ints = np.zeros(len(rows), dtype=np.intp)
    for codes, _ in each:
        groups = combine(groups, codes)
    firsts = np.unique(groups, return_index=True)[1]
    spelt = [tuple(texts[codes[first]] for codes, texts in each) for first in firsts]
    in_order = sorted(spelt, key=lambda level: [*map(natural_key, level), level])
    levels: dict[tuple[str, ...], tuple[str, ...]] = {}
    for level in (*(known.levels if known else ()), *in_order):
        levels.setdefault(_key(level), level)
    place = {key: at for at, key in enumerate(levels)}
    strata = Strata(tuple(columns), tuple(levels.values()))
    places = np.array([place[_key(level)] for level in spelt])
    return replace(rows, strata=strata, levels=places[groups])


def check_strata(rows: Rows) -> None:
    """Refuse strata that are too many to hold."""
    regions, periods, levels = rows.shape
    if regions * periods * levels > MAX_CELLS:
        raise LimitError(
            "{regions:,} regions by {periods:,} periods by {strata:,} strata are past the limit "
            "of {limit:,}. Gather the dates with --period, or give --adjust fewer or broader "
            "groups.",
            regions=regions,
            periods=periods,
            strata=levels,
            limit=MAX_CELLS,
        )


def check_shared(rows: Rows, sites: Ints) -> None:
    """Refuse strata that each lie in one site. `sites` counts each one's sites."""
    if len(sites) > 1 and sites.max() < 2:
        raise InputError(
            "Each stratum of {columns} lies in one {site} only, so adjusting leaves nothing to "
            "compare. Give --adjust a column of groups, such as bands of age.",
            columns=name_list(rows.strata.columns),
            site=say(rows.axis.unit[0]),
        )


def warn_absent_strata(rows: Rows, is_known: Bools, warnings: list[str]) -> Message | None:
    """Warn if a site has no row for a stratum that has people elsewhere, and name one such."""
    listed = np.zeros((len(rows.axis), rows.shape[2]), dtype=bool)
    listed[rows.sites, rows.levels] = True
    absent = np.argwhere(~listed & is_known & listed.any(axis=1, keepdims=True))
    if not len(absent):
        return None
    site, level = absent[0]
    example = say(
        "{site} ({stratum})", site=rows.axis.names[site], stratum=stratum_name(rows.strata, level)
    )
    warning = say(
        "Some strata have no row, such as {example}, so their people are not counted "
        "({count:,} in all).",
        example=example,
        count=len(absent),
    )
    if rows.options.cases is not None:
        advice = say("If they had no cases, give them rows, or give --population-table.")
        warning = say("{first} {second}", first=warning, second=advice)
    warnings.append(warning)
    return example


def stratum_name(strata: Strata, level: int) -> Message:
    """Such as "age = 65+, sex = F"."""
    pairs = zip(strata.columns, strata.levels[level], strict=True)
    return name_list(f"{column} = {text or repr(text)}" for column, text in pairs)


def _key(level: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(map(category, level))
