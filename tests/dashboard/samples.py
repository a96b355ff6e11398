"""Small tables and maps whose p-values are known from independent programs."""

import json

import shapely

from scanviz.maps.builtin import built_in_map

# The states that lost population in 2016, and their p-value in connected windows of 5.
SHRANK = ("CT", "IL", "MS", "NY", "PA", "VT", "WV", "WY")
SHRANK_P = 0.107950599355
# The same for a 4 x 4 grid, with cells numbered by rows.
GRID_ONES = (0, 1, 2, 5, 6, 15)
GRID_P = 0.294463039889447


def states_table(ones=SHRANK):
    states = built_in_map("us-states")
    rows = [f"{name},{int(id in ones)}" for id, name in zip(states.ids, states.names, strict=True)]
    return "\n".join(["state,shrank", *rows])


def grid_table():
    return "\n".join(["cell,yes", *(f"c{cell},{int(cell in GRID_ONES)}" for cell in range(16))])


def grid_squares():
    corners = [(135 + cell % 4 / 10, 35 - cell // 4 / 10) for cell in range(16)]
    return [shapely.set_precision(shapely.box(x, y, x + 0.1, y + 0.1), 1e-6) for x, y in corners]


def grid_geojson(island=False):
    shapes = {f"c{cell}": square for cell, square in enumerate(grid_squares())}
    if island:
        shapes["island"] = shapely.box(135.6, 35, 135.7, 35.1)
    features = [
        {"type": "Feature", "properties": {"id": id}, "geometry": shapely.geometry.mapping(shape)}
        for id, shape in shapes.items()
    ]
    return json.dumps({"type": "FeatureCollection", "features": features})
