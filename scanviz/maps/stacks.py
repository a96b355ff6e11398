"""Long files, in which each place's shape comes once for each period or stratum."""

from collections import Counter

import shapely

from scanviz.core.messages import say
from scanviz.core.question import Question
from scanviz.maps.columns import RECORD_ID, Columns, describes, id_column, is_unique
from scanviz.maps.formats.layer import Shapes

# Cases may well share a point. Periods and strata fill each place about as much as any other.
_EVEN = 0.8


def place_column(
    columns: Columns, guess: str, shapes: Shapes, name: str
) -> tuple[str | None, tuple[str, ...]]:
    """The column that names the places if the file is long, and what to say of repeated shapes."""
    drawn = (~shapely.is_missing(shapes) & ~shapely.is_empty(shapes)).nonzero()[0].tolist()
    places = dict(zip(drawn, shapely.to_wkb(shapes[drawn]), strict=True))
    stacks = Counter(places.values())
    stacked = sum(height for height in stacks.values() if height > 1)
    are_most = 2 * stacked > len(drawn)
    are_points = bool((shapely.get_dimensions(shapes) < 2).all())
    if not stacked or (are_points and not (are_most and len(columns) > 1)):
        return None, ()
    steady = {
        heading: cells
        for heading, cells in columns.items()
        if len({(place, cells[at]) for at, place in places.items()}) == len(stacks)
    }
    naming = {
        heading: cells
        for heading, cells in steady.items()
        if len({cells[at] for at in drawn} - {""}) == len(stacks) and describes(heading, cells)
    }
    apart = next((one for one in (guess, *columns) if is_unique(columns[one])), RECORD_ID)
    is_even = len(drawn) >= _EVEN * len(stacks) * max(stacks.values())
    is_long = are_most and len(stacks) > 1 and (is_even or guess in naming or not are_points)
    if is_long and (heading := guess if guess in naming else id_column(naming, None, name)):
        merged = say(
            "{name} repeats its shapes, so each {column} is one region. To keep the features "
            "apart, give --map-id={other}.",
            name=name,
            column=heading,
            other=apart,
        )
        return heading, (merged,)
    text = say(
        "{count:,} features of {name} have the same shape as another, and would each be a region. "
        "If they are periods or strata of one place, give --map-id a column that names the places, "
        "adding one if need be. If they are not, give --map-id={other}.",
        count=stacked,
        name=name,
        other=apart,
    )
    if is_long and not are_points:
        raise Question(text, "map_id", [*(h for h in steady if len(set(steady[h])) > 1), apart])
    return None, () if guess in steady else (text,)
