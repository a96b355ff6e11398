"""A result as tables of plain values, in full precision. None is no value, and never a zero."""

from typing import Any, NamedTuple

from scanviz.core.results import Hotspot
from scanviz.observations import CountData
from scanviz.present.exports.finding import Finding
from scanviz.present.words.names import region_names
from scanviz.present.words.numbers import as_p_value


class Column(NamedTuple):
    """The type is given so that a column keeps it even when it is empty."""

    type: type
    values: list[Any]


Records = dict[str, Column]

REGION_FIELDS = {"observed": int, "expected": float}
COUNT_FIELDS = {"ratio": float, "rate": float, "statistic": float}
HOTSPOT_FIELDS = {
    "observed": int,
    "expected": float,
    "ratio": float,
    "relative_risk": float,
    "statistic": float,
    "p_value": float,
    "method": str,
    "standard_error": float,
}


def region_records(finding: Finding) -> Records:
    """A row for each region of the map, with the figures of the first hotspot that holds it."""
    regions, result = finding.observations.all_sites, finding.result
    data = finding.observations.data
    records = {"id": Column(str, list(regions.ids)), "name": Column(str, list(regions.names))}
    if regions.names_ja:
        records["name_ja"] = Column(str, list(regions.names_ja))
    by_id = {summary.id: summary for summary in result.regions}
    summaries = [by_id.get(region) for region in regions.ids]
    own = COUNT_FIELDS if isinstance(data, CountData) else {"tie_share": float}
    records |= _fields(summaries, REGION_FIELDS | own)

    numbers: dict[str, list[int]] = {region: [] for region in regions.ids}
    for number, hotspot in enumerate(result.hotspots, start=1):
        for region in hotspot.regions:
            numbers[region].append(number)
    firsts = [held[0] if held else None for held in numbers.values()]
    records["hotspot"] = Column(int, firsts)
    if finding.request.settings.overlap:
        every = [" ".join(map(str, held)) or None for held in numbers.values()]
        records["hotspots"] = Column(str, every)
    spots = [None if first is None else result.hotspots[first - 1] for first in firsts]
    records |= {f"hotspot_{name}": column for name, column in _figures(spots).items()}
    return records | _notes(finding, len(regions))


def hotspot_records(finding: Finding) -> Records:
    """A row for each hotspot, numbered as on the map."""
    regions, spots = finding.observations.all_sites, finding.result.hotspots
    names = dict(zip(regions.ids, region_names(regions, finding.language), strict=True))
    return {
        "hotspot": Column(int, list(range(1, len(spots) + 1))),
        "size": Column(int, [len(spot.regions) for spot in spots]),
        **_figures(list(spots)),
        "ids": Column(str, ["; ".join(spot.regions) for spot in spots]),
        "names": Column(str, ["; ".join(names[id] for id in spot.regions) for spot in spots]),
        **_notes(finding, len(spots)),
    }


def rows(records: Records) -> list[tuple[Any, ...]]:
    """The same values, row by row."""
    return list(zip(*(column.values for column in records.values()), strict=True))


def _fields(items: list[Any], types: dict[str, Any]) -> Records:
    def column(name: str, kind: type) -> Column:
        values = (None if item is None else getattr(item, name) for item in items)
        return Column(kind, [None if value is None else kind(value) for value in values])

    return {name: column(name, kind) for name, kind in types.items()}


def _figures(spots: list[Hotspot | None]) -> Records:
    p_values = [spot and as_p_value(spot) for spot in spots]
    return _fields(spots, HOTSPOT_FIELDS) | _fields(p_values, {"upper_bound": bool})


def _notes(finding: Finding, count: int) -> Records:
    """On every row, so that they survive sorting, filtering and joining."""
    notes = {
        "outcome": finding.observations.label,
        "caveat": finding.caveat,
        "credit": finding.credit,
    }
    return {name: Column(str, [text or None] * count) for name, text in notes.items()}
