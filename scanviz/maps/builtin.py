"""The maps that come with scanviz, read from data/maps."""

import csv
import json
from collections import Counter
from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

import numpy as np

from scanviz.core.errors import InputError
from scanviz.core.phrases import name_list
from scanviz.core.shipped import DATA_FOLDER
from scanviz.maps.order import sorted_edges
from scanviz.maps.region_map import RegionMap

MAP_FOLDER = DATA_FOLDER / "maps"


@dataclass(frozen=True)
class _Entry:
    title: str
    unit: tuple[str, str]
    credit: str
    caveat: str = ""


_CENSUS = "Boundaries: US Census Bureau (2017), through us-atlas (ISC licence), simplified."
_JMA = "Boundaries: Japan Meteorological Agency warning areas, processed (merged and simplified)."
_COUNTIES = ("county", "counties")
_MUNICIPALITIES = ("municipality", "municipalities")

_ENTRIES = {
    "us-states": _Entry("US states (the 48 contiguous)", ("state", "states"), _CENSUS),
    "us-states-all": _Entry(
        "US states (all 50, and DC)",
        ("state", "states"),
        _CENSUS,
        "Alaska and Hawaii border no state, and are drawn in insets.",
    ),
    "us-counties": _Entry(
        "US counties",
        _COUNTIES,
        _CENSUS,
        "Counties are those of 2017: Connecticut has its eight counties, not its planning regions.",
    ),
    "jp-prefectures": _Entry(
        "Japan's prefectures",
        ("prefecture", "prefectures"),
        _JMA,
        "Seven bridges, tunnels and ferries count as borders. Small islands are not drawn.",
    ),
    "jp-municipalities": _Entry(
        "Japan's municipalities",
        _MUNICIPALITIES,
        _JMA,
        "Only land borders count, not bridges or ferries. A designated city is one region, "
        "and small islands are not drawn.",
    ),
    "yamagata": _Entry("Yamagata's 35 municipalities", _MUNICIPALITIES, _JMA),
    "yamagata-2000": _Entry(
        "Yamagata's 44 municipalities of 2000",
        _MUNICIPALITIES,
        _JMA,
        "The borders drawn inside today's Tsuruoka, Sakata and Shonai are approximate. "
        "Scans use the true borders of 2000.",
    ),
    "nc-counties": _Entry(
        "North Carolina's counties",
        _COUNTIES,
        "Boundaries, centres and neighbours: Cressie and Read (1985), through spData (CC0).",
        "Neighbours are the published list, which includes some counties that meet at a corner.",
    ),
}

BUILT_IN_MAPS: dict[str, str] = {name: entry.title for name, entry in _ENTRIES.items()}

# Few tables cover these, so they are on the map of counties only when asked for.
US_TERRITORIES = (
    ("AS", "American Samoa", "60"),
    ("GU", "Guam", "66"),
    ("MP", "Northern Mariana Islands", "69"),
    ("PR", "Puerto Rico", "72"),
    ("VI", "Virgin Islands", "78"),
)


@cache
def built_in_map(name: str) -> RegionMap:
    """One of `BUILT_IN_MAPS`."""
    if name not in _ENTRIES:
        raise InputError(
            "There is no built-in map {name!r}. Choose one of {maps}.",
            name=name,
            maps=name_list(_ENTRIES),
        )
    if name == "us-counties":
        return _counties_of(county_states().keys() - {code for code, *_ in US_TERRITORIES})
    return whole_map(name)


def county_states() -> dict[str, str]:
    """The postal code and name of each state and territory that `us-counties` can show."""
    return {code: name for code, name, _ in _states()}


def county_map(states: Iterable[str]) -> RegionMap:
    """The counties of these states, each given by postal code, name or FIPS code."""
    codes = {spelling.casefold(): state[0] for state in _states() for spelling in state}
    chosen = set()
    for state in states:
        code = codes.get(" ".join(state.casefold().split()).zfill(2))
        if code is None:
            raise InputError(
                "--states names {state!r}, which is not a US state. "
                "Give postal codes or names, such as NC or North Carolina.",
                state=state,
            )
        chosen.add(code)
    return _counties_of(chosen) if chosen else built_in_map("us-counties")


def prefecture_names(language: str = "en") -> dict[str, str]:
    """The JIS code and name of each prefecture that `jp-municipalities` can show."""
    rows = [feature["properties"] for feature in _features("jp-prefectures")]
    return {row["id"]: row["name_ja" if language == "ja" else "name"] for row in rows}


def municipality_map(prefectures: Collection[str]) -> RegionMap:
    """The municipalities of the prefectures with these JIS codes."""
    whole = whole_map("jp-municipalities")
    kept = [position for position, code in enumerate(whole.ids) if code[:2] in prefectures]
    return _read_only(whole.subset(kept))


def _counties_of(states: set[str]) -> RegionMap:
    rows = [feature["properties"] for feature in _features("us-counties")]
    kept = [position for position, row in enumerate(rows) if row["state"] in states]
    return _read_only(whole_map("us-counties").subset(kept))


@cache
def _states() -> list[tuple[str, str, str]]:
    rows = [feature["properties"] for feature in _features("us-counties")]
    return sorted({(row["state"], row["state_name"], row["id"][:2]) for row in rows})


@cache
def _features(name: str) -> list[dict[str, Any]]:
    return json.loads((MAP_FOLDER / f"{name}.geojson").read_bytes())["features"]


@cache
def whole_map(name: str) -> RegionMap:
    """Every region in a built-in map's file, the US territories included."""
    from shapely.geometry import shape

    entry, features = _ENTRIES[name], _features(name)
    rows = [feature["properties"] for feature in features]
    spellings = [_county_names(row) if "state" in row else _names(row) for row in rows]
    regions = RegionMap(
        name=name,
        ids=tuple(row["id"] for row in rows),
        names=tuple(names[0] for names in spellings),
        aliases=tuple(tuple(names[1:]) for names in spellings),
        names_ja=tuple(row["name_ja"] for row in rows if "name_ja" in row),
        centres=np.array([(row["lon"], row["lat"]) for row in rows]),
        geographic=True,
        outlines=np.array([shape(feature["geometry"]) for feature in features], dtype=object),
        crs="EPSG:4326",
        parents=_parents(name, rows),
        built_in=True,
        unit=entry.unit,
        credit=entry.credit,
        caveat=entry.caveat,
        origin=(("source", name),),
    )
    if name == "jp-municipalities":
        regions = _with_prefectures(regions)
    with (MAP_FOLDER / f"{name}-neighbours.csv").open(encoding="utf-8", newline="") as stream:
        is_link = {
            (regions.position[row["id1"]], regions.position[row["id2"]]): bool(row.get("link"))
            for row in csv.DictReader(stream)
        }
    links = sorted_edges(pair for pair, link in is_link.items() if link)
    return _read_only(replace(regions, edges=sorted_edges(is_link), links=links))


def _parents(name: str, rows: list[dict[str, Any]]) -> tuple[tuple[str], ...]:
    if name == "nc-counties":
        return (("37",),) * len(rows)
    is_local = _ENTRIES[name].unit in (_COUNTIES, _MUNICIPALITIES)
    return tuple((row["id"][:2],) for row in rows) if is_local else ()


def _names(row: dict[str, Any]) -> list[str]:
    return [row["name"], *filter(None, row.get("aliases", "").split("|"))]


def _with_prefectures(regions: RegionMap) -> RegionMap:
    """Namesakes are shown with their prefectures, and every municipality is found with its own."""
    english, japanese = prefecture_names(), prefecture_names("ja")
    uses = Counter((*regions.names, *regions.names_ja))
    names, names_ja, aliases = [], [], []
    for code, name, name_ja, others in zip(
        regions.ids, regions.names, regions.names_ja, regions.aliases, strict=True
    ):
        full, full_ja = f"{name}, {english[code[:2]]}", japanese[code[:2]] + name_ja
        names.append(full if uses[name] > 1 else name)
        names_ja.append(full_ja if uses[name_ja] > 1 else name_ja)
        aliases.append(tuple(dict.fromkeys((name, name_ja, full, *others))))
    return replace(regions, names=tuple(names), names_ja=tuple(names_ja), aliases=tuple(aliases))


def _county_names(row: dict[str, Any]) -> list[str]:
    """The name to show, then the others. Spelt out here, they keep the file small."""
    full = f"{row['name']} {row['kind']}".strip()
    names = [f"{full}, {row['state']}", f"{full}, {row['state_name']}", full]
    names += [f"{row['name']}, {row['state']}", f"{row['name']}, {row['state_name']}", row["name"]]
    if "aliases" in row:
        names += row["aliases"].split("|")
    return list(dict.fromkeys(names))


def _read_only(regions: RegionMap) -> RegionMap:
    """Every caller shares a built-in map, so none may change it."""
    for array in (regions.centres, regions.outlines):
        if array is not None:
            array.flags.writeable = False
    return regions
