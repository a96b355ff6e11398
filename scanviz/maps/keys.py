"""A map file's regions by the id column that was given, or by a guess that a table may revise."""

from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

from scanviz.core.errors import InputError
from scanviz.core.messages import say
from scanviz.maps.changes import Changes
from scanviz.maps.columns import RECORD_ID, is_serial, is_unique
from scanviz.maps.features import Features, regions_by
from scanviz.maps.region_map import RegionMap

_MOST_GUESSES = 4


def own_map(features: Features, changes: Changes, origin: dict[str, Any]) -> RegionMap:
    """The map, which keeps the means to change its ids unless a column was asked for."""
    attributes = features.attributes
    columns, guess = attributes.columns, attributes.id_column
    rekey = partial(_by_column, features, changes, origin)
    if "id" in origin or features.is_long:
        return rekey(guess)
    try:
        regions = rekey(guess)
    except InputError:
        # Two points under one name, or neighbours that name no region, fault only the guess.
        others = [h for h, cells in columns.items() if is_unique(cells) and not is_serial(cells)]
        for heading in [other for other in others if other != guess][:_MOST_GUESSES]:
            with suppress(InputError):
                return replace(rekey(heading), rekey=rekey)
        raise
    warnings = regions.warnings
    if guess == RECORD_ID:
        numbered = say(
            "No column of {name} identifies its regions, so they are numbered from 1 in the "
            "file's order.",
            name=features.name,
        )
        warnings = (numbered, *warnings)
    return replace(
        regions,
        warnings=warnings,
        origin=tuple(pair for pair in regions.origin if pair[0] != "id"),
        attributes=attributes,
        rekey=rekey,
    )


def _by_column(
    features: Features, changes: Changes, origin: dict[str, Any], heading: str
) -> RegionMap:
    origin = {"id": heading} | origin
    return changes.applied(replace(regions_by(features, heading), origin=tuple(origin.items())))
