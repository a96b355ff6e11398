"""Small maps, and the files that GDAL writes of them."""

import io
import json
import zipfile

import geopandas
import shapely

from scanviz.files.source import Upload

# Three by two cells, named by row and column, near Yamagata.
GRID_BORDERS = {"a1-a2", "a2-a3", "b1-b2", "b2-b3", "a1-b1", "a2-b2", "a3-b3"}
GRID_CORNERS = {"a1-b2", "a2-b1", "a2-b3", "a3-b2"}
GRID_NAMES = ["山形市", "米沢市", "鶴岡市", "酒田市", "新庄市", "髙畠町"]


def grid():
    cells = {
        f"{letter}{column + 1}": shapely.box(
            140 + column / 8, 38 + row / 8, 140 + (column + 1) / 8, 38 + (row + 1) / 8
        )
        for row, letter in enumerate("ab")
        for column in range(3)
    }
    columns = {"people": [50, 40, 30, 20, 10, 60], "name": GRID_NAMES, "code": list(cells)}
    return geopandas.GeoDataFrame(columns, geometry=list(cells.values()), crs=4326)


def frame(shapes, **columns):
    """Planar features from a mapping of ids to shapes, or from shapes and their columns."""
    if isinstance(shapes, dict):
        shapes, columns = list(shapes.values()), {"id": list(shapes)}
    return geopandas.GeoDataFrame(columns, geometry=list(shapes))


def borders(regions, edges=None):
    edges = regions.edges if edges is None else edges
    return {f"{regions.ids[first]}-{regions.ids[second]}" for first, second in edges}


def text(name, content):
    return Upload(name, content.encode())


def as_json(document, name="map.geojson"):
    return text(name, json.dumps(document))


def geojson(features=None):
    return json.loads((grid() if features is None else features).to_json())


def shapefile_parts(features, folder, stem="towns", **options):
    features.to_file(folder / f"{stem}.shp", **options)
    return {path.name: path.read_bytes() for path in sorted(folder.glob(f"{stem}.*"))}


def uploads(files):
    return [Upload(name, content) for name, content in files.items()]


def zipped(files, name="towns.zip", compression=zipfile.ZIP_DEFLATED):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", compression) as archive:
        for path, content in files.items():
            archive.writestr(zipfile.ZipInfo(path), content, compression)
    return Upload(name, buffer.getvalue())


def topology():
    """Two unit squares side by side, quantised, and their union as a second object."""
    return {
        "type": "Topology",
        "transform": {"scale": [0.5, 0.25], "translate": [140.1, 38.1]},
        "arcs": [
            [[2, 0], [0, 4]],
            [[2, 4], [-2, 0], [0, -4], [2, 0]],
            [[2, 0], [2, 0], [0, 4], [-2, 0]],
        ],
        "objects": {
            "all": {"type": "Polygon", "arcs": [[1, 2]], "id": "whole"},
            "halves": {
                "type": "GeometryCollection",
                "geometries": [
                    {
                        "type": "Polygon",
                        "arcs": [[0, 1]],
                        "id": "W",
                        "properties": {"name": "West"},
                    },
                    {"type": "MultiPolygon", "arcs": [[[2, -1]]], "id": "E"},
                ],
            },
        },
    }
