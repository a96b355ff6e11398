"""A result as tables of plain values, in full precision. None is no value, and never a zero."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from scanviz.core.results import Hotspot
from scanviz.observations import BinaryData, CountData, MeasuredData, Observations
from scanviz.present.exports.subject import Subject
from scanviz.present.figures import cells_in_time, crude_expected
from scanviz.present.words.names import hotspot_span, label_of, region_names
from scanviz.present.words.numbers import as_p_value
from scanviz.present.words.verdicts import verdict


class Column(NamedTuple):
    """The type is given so that a column keeps it even when it is empty."""

    type: type
    values: list[Any]


Records = dict[str, Column]

# The fields of a Hotspot that every export has, after `observed`.
HOTSPOT_FIELDS = {
    "expected": float,
    "ratio": float,
    "relative_risk": float,
    "statistic": float,
    "p_value": float,
    "method": str,
    "standard_error": float,
}
ELLIPSE_FIELDS = {"centre": str, "semi_major": float, "semi_minor": float, "angle": float}


def region_records(subject: Subject) -> Records:
    """A row for each region of the map, with the figures of the first hotspot that holds it."""
    observations, result = subject.observations, subject.result
    regions = observations.all_sites
    records = {"id": Column(str, list(regions.ids)), "name": Column(str, list(regions.names))}
    if regions.names_ja:
        records["name_ja"] = Column(str, list(regions.names_ja))
    by_id = {summary.id: summary for summary in result.regions}
    records |= _fields([by_id.get(region) for region in regions.ids], _region_fields(subject))
    records |= _crude(observations)

    numbers: dict[str, list[int]] = {region: [] for region in regions.ids}
    for number, hotspot in enumerate(result.hotspots, start=1):
        for region in hotspot.regions:
            numbers[region].append(number)
    firsts = [held[0] if held else None for held in numbers.values()]
    records["hotspot"] = Column(int, firsts)
    # At different times, one region can lie in several hotspots.
    if subject.request.settings.overlap or observations.is_space_time:
        every = [" ".join(map(str, held)) or None for held in numbers.values()]
        records["hotspots"] = Column(str, every)
    spots = [None if first is None else result.hotspots[first - 1] for first in firsts]
    records |= {f"hotspot_{name}": column for name, column in _figures(subject, spots).items()}
    records |= _notes(subject, len(regions))
    records |= {f"hotspot_{name}": column for name, column in _further(subject, spots).items()}
    if parts := {id: n for n, part in enumerate(result.parts, start=1) for id in part.regions}:
        records["part"] = Column(int, [parts.get(region) for region in regions.ids])
    if second := result.variation:
        members = set(second.regions)
        held = [second if region in members else None for region in regions.ids]
        records["variation_p_value"] = _fields(held, {"p_value": float})["p_value"]
    return records


def hotspot_records(subject: Subject) -> Records:
    """A row for each hotspot, numbered as on the map."""
    regions, spots = subject.observations.all_sites, subject.result.hotspots
    names = dict(zip(regions.ids, region_names(regions, subject.language), strict=True))
    return {
        "hotspot": Column(int, list(range(1, len(spots) + 1))),
        "size": Column(int, [len(spot.regions) for spot in spots]),
        **_figures(subject, list(spots)),
        "ids": Column(str, ["; ".join(spot.regions) for spot in spots]),
        "names": Column(str, ["; ".join(names[id] for id in spot.regions) for spot in spots]),
        **_notes(subject, len(spots)),
        **_further(subject, list(spots)),
    }


def period_rows(subject: Subject) -> Iterator[Sequence[Any]]:
    """The header, then a row for each scanned region in each period. There may be millions."""
    regions, periods = subject.observations.regions, subject.observations.periods
    cases, expected = cells_in_time(subject.observations, subject.request.settings)
    numbers = np.full(cases.shape, None)
    for number, hotspot in reversed(list(enumerate(subject.result.hotspots, start=1))):
        members = [regions.position[region] for region in hotspot.regions]
        numbers[np.ix_(members, hotspot_span(periods, hotspot))] = number
    ends = [periods.span(at, at) for at in range(len(periods))]
    notes = _notes(subject, 1)
    yield "id", "name", "start", "end", "observed", "expected", "hotspot", *notes
    # Only on the first row, or they would be most of the file.
    (said,), blank = rows(notes), (None,) * len(notes)
    for id, name, *cells in zip(regions.ids, regions.names, cases, expected, numbers, strict=True):
        for days, *figures in zip(ends, *(row.tolist() for row in cells), strict=True):
            yield id, name, *days, *figures, *said
            said = blank


def rows(records: Records) -> list[tuple[Any, ...]]:
    """The same values, row by row."""
    return list(zip(*(column.values for column in records.values()), strict=True))


def _fields(items: list[Any], types: dict[str, Any]) -> Records:
    def column(name: str, kind: type) -> Column:
        values = (None if item is None else getattr(item, name) for item in items)
        return Column(kind, [None if value is None else kind(value) for value in values])

    return {name: column(name, kind) for name, kind in types.items()}


def _observed_type(subject: Subject) -> type:
    return float if isinstance(subject.observations.cells, MeasuredData) else int


def _region_fields(subject: Subject) -> dict[str, type]:
    fields = {"observed": _observed_type(subject), "expected": float}
    if isinstance(subject.observations.cells, CountData):
        fields |= {"ratio": float, "rate": float, "statistic": float}
    if isinstance(subject.observations.cells, BinaryData):
        fields["tie_share"] = float
    if any(region.edge_share is not None for region in subject.result.regions):
        fields["edge_share"] = float
    return fields


def _crude(observations: Observations) -> Records:
    if (expected := crude_expected(observations)) is None:
        return {}
    cases = observations.data.observed.tolist()
    ratios = [
        seen / due if due else None for seen, due in zip(cases, expected.tolist(), strict=True)
    ]
    places = [observations.regions.position.get(region) for region in observations.map.ids]
    return {
        name: Column(float, [None if at is None else values[at] for at in places])
        for name, values in (("crude_expected", expected.tolist()), ("crude_ratio", ratios))
    }


def _figures(subject: Subject, spots: list[Hotspot | None]) -> Records:
    figures = _fields(spots, {"observed": _observed_type(subject), **HOTSPOT_FIELDS})
    return figures | _fields([spot and as_p_value(spot) for spot in spots], {"upper_bound": bool})


def _further(subject: Subject, spots: list[Hotspot | None]) -> Records:
    """Columns that depend on the kind of scan. They come last, so that the others never move."""
    result, settings = subject.result, subject.request.settings
    further: dict[str, type] = {"side": str}
    if subject.observations.is_space_time:
        further |= {"start": str, "end": str}
    if settings.prospective or settings.replay:
        further["recurrence"] = float
    if isinstance(subject.observations.cells, MeasuredData):
        further |= {"mean_inside": float, "mean_outside": float}
    verdicts = {id(spot): verdict(result, spot).value for spot in result.hotspots}
    records = {"verdict": Column(str, [verdicts.get(id(spot)) for spot in spots])}
    records |= _fields(spots, further)
    if any(spot.ellipse for spot in result.hotspots):
        records |= _fields([spot and spot.ellipse for spot in spots], ELLIPSE_FIELDS)
    return records


def _notes(subject: Subject, count: int) -> Records:
    """On every row, so that they survive sorting, filtering and joining."""
    notes = {
        "outcome": label_of(subject.observations, subject.language),
        "caveat": subject.caveat,
        "credit": subject.credit,
    }
    return {name: Column(str, [text or None] * count) for name, text in notes.items()}
