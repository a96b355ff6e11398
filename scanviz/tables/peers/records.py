"""The lines of a SaTScan set as long tables: one of cases, and one of censuses."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from scanviz.core.errors import InputError
from scanviz.core.options import DataOptions
from scanviz.files.limits import check_regions
from scanviz.maps.names.matching import index_of
from scanviz.maps.order import natural_key
from scanviz.maps.region_map import RegionMap
from scanviz.tables.layout.frames import frame_layout
from scanviz.tables.layout.sources import Reading
from scanviz.tables.peers.file_set import FileSet
from scanviz.tables.peers.rows import PeerFile

AMOUNTS = ("cases", "controls", "population", "expected", "value", "weight")
_CENTRES = ("x", "y", "lon", "lat")


def covariate_names(count: int) -> list[str]:
    """What covariates are called when the files have no header."""
    return [f"covariate {number + 1}" for number in range(count)]


def records(
    file: PeerFile, roles: list[str], places: RegionMap | None, lost: set[str] | None = None
) -> pd.DataFrame:
    """A row for each line, with `id` and then a column for each role.

    An id that is not among the places is refused, or else is left out and added to `lost`.
    """
    columns: dict[str, Any] = {"id": file.texts(0)}
    for place, role in enumerate(roles, 1):
        if role in AMOUNTS:
            whole, signed = role in ("cases", "controls"), role == "value"
            columns[role] = file.numbers(place, whole=whole, signed=signed)
        else:
            columns[role] = file.texts(place)
    file.check_widths()
    frame = pd.DataFrame(columns)
    if places is None:
        return frame
    found = {text: index_of(places).find(text) for text in sorted(set(columns["id"]))}
    unknown = [text for text, positions in found.items() if len(positions) != 1]
    if unknown and lost is None:
        raise InputError(
            "{region} has a line in {name}, but is not in {places}. Add it there, or correct "
            "its id.",
            region=unknown[0],
            name=file.name,
            places=places.name,
        )
    if lost is not None:
        lost.update(unknown)
    frame = frame[~frame["id"].isin(unknown)]
    return frame.assign(id=[places.ids[found[text][0]] for text in frame["id"]])


def region_ids(files: FileSet, *frames: pd.DataFrame | None) -> list[str]:
    """The places, or else every id that these tables have."""
    named = {region for frame in frames if frame is not None for region in frame["id"].unique()}
    ids = list(files.places.ids) if files.places else sorted(named, key=natural_key)
    check_regions(len(ids), files.cases.name)
    return ids


def with_controls(cases: pd.DataFrame, controls: pd.DataFrame) -> pd.DataFrame:
    """The lines of both files, each with none of the other kind."""
    both = pd.concat([cases.assign(controls=0.0), controls.assign(cases=0.0)], ignore_index=True)
    return both.fillna("")


def with_every_region(cases: pd.DataFrame, ids: list[str]) -> pd.DataFrame:
    """Add a row with no cases, at the time and in the stratum of a case, for each absent region."""
    absent = sorted(set(ids).difference(cases["id"].unique()), key=natural_key)
    if not absent:
        return cases
    pattern = cases.nlargest(1, "cases").iloc[[0] * len(absent)]
    zeros = {column: 0.0 for column in cases if column in AMOUNTS}
    return pd.concat([cases, pattern.assign(id=absent, **zeros)], ignore_index=True)


def observations(cases: pd.DataFrame, name: str, places: RegionMap | None) -> pd.DataFrame:
    """A row for each measurement. Those after the first at one place are sites of their own."""
    if cases["cases"].sum() > len(cases):
        check_regions(int(cases["cases"].sum()), name)
    each = cases.iloc[np.repeat(np.arange(len(cases)), cases["cases"].to_numpy(int))]
    each = each.drop(columns="cases").sort_values(list(each.columns.drop("cases")))
    if places is None or places.centres is None:
        return each
    repeat = each.groupby("id").cumcount().to_numpy()
    sites = [f"{id} #{n + 1}" if n else id for id, n in zip(each["id"], repeat, strict=True)]
    return with_centres(each, places).assign(id=sites)


def with_centres(frame: pd.DataFrame, places: RegionMap | None) -> pd.DataFrame:
    """The table with its regions' coordinates, unless it has them."""
    if places is None or places.centres is None or frame.columns.isin(_CENTRES).any():
        return frame
    centres = places.centres[[places.position[region] for region in frame["id"]]]
    axes = ("lon", "lat") if places.geographic else ("x", "y")
    return frame.assign(**dict(zip(axes, centres.T, strict=True)))


def roles_of(frame: pd.DataFrame) -> dict[str, Any]:
    """The options that a table's columns are named after. A population comes before controls."""
    roles = [role for role in ("id", *AMOUNTS, *_CENTRES) if role in frame]
    return {role: role for role in roles if role != "controls" or "population" not in frame}


def as_reading(
    frame: pd.DataFrame, name: str, places: RegionMap | None, defaults: DataOptions, **details: Any
) -> Reading:
    """A table with the set's neighbours, and its `warnings` and `notes` if there are any."""
    told: dict[str, Any] = {key: tuple(details.pop(key, ())) for key in ("warnings", "notes")}
    layout = replace(frame_layout(frame.reset_index(drop=True), name), **told)
    if places and places.edges is not None:
        details["neighbours"] = tuple((places.ids[a], places.ids[b]) for a, b in places.edges)
    details |= {"defaults": defaults, "place_warnings": places.warnings if places else ()}
    return Reading(name, layout, details | {"is_peer_set": True})
