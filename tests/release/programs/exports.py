"""The files that `--out` writes, as other software reads them."""

import codecs
import csv
import json
from pathlib import Path
from xml.etree import ElementTree

from tests.release.harness import printed, program

TOWNS = "towns.csv --map towns.geojson"
COUNTS = f"scan {TOWNS} --cases cases --population people --windows connected:1-2"
# Columns of digits that are not numbers.
CODES = ("id", "ids", "hotspots")


def read_csv(name, rows=None):
    """The cells by column, with numbers as numbers."""
    content = Path(name).read_bytes()
    lines = list(csv.DictReader(content.decode("utf-8-sig").splitlines()))
    return {
        "byte_order_mark": content.startswith(codecs.BOM_UTF8),
        "row_count": len(lines),
        "rows": [{key: cell(key, text) for key, text in line.items()} for line in lines[:rows]],
    }


def cell(column, text):
    try:
        return text if column in CODES else float(text)
    except ValueError:
        return text


def both_tables(line, rows):
    printed(f"{line} --out out.csv --out out.hotspots.csv")
    return [read_csv("out.csv", rows), read_csv("out.hotspots.csv", rows)]


@program
def csv_of_counts():
    return both_tables(f"{COUNTS} --overlap", 3)


@program
def csv_of_yes_no_data():
    return both_tables(f"scan {TOWNS} --binary yes", 3)


@program
def csv_with_missing_regions():
    return both_tables("scan gaps.csv --map towns.geojson --cases cases", 2)


@program
def csv_of_an_example():
    return both_tables("scan --example jp-growth-1999", 2)


@program
def csv_of_periods():
    return both_tables("scan months.csv --time month --cases cases --windows interval:1-3", 2)


@program
def csv_of_a_batch():
    printed(f"batch {TOWNS} --binary yes,party --sizes 2,3 --out out.csv")
    return read_csv("out.csv")


@program
def geojson():
    printed(f"{COUNTS} --out degrees.geojson")
    printed("scan towns.csv --x x --y y --binary yes --out plane.geojson")
    files = [json.loads(Path(f"{name}.geojson").read_bytes()) for name in ("degrees", "plane")]
    return [file | {"features": file["features"][:2]} for file in files]


@program
def geopackage():
    import geopandas

    printed(f"{COUNTS} --map towns.zip --out out.gpkg")
    layers = {name: geopandas.read_file("out.gpkg", layer=name) for name in ("regions", "hotspots")}
    printed("scan towns.csv --map out.gpkg --layer regions --binary yes")
    return {
        name: {
            "epsg": layer.crs.to_epsg(),
            "bounds": layer.total_bounds.round().tolist(),
            "row_count": len(layer),
            "first": next(layer.iterfeatures())["properties"],
        }
        for name, layer in layers.items()
    }


@program
def report_and_pictures():
    printed(f"{COUNTS} --out out.html --out out.png --out out.svg")
    return {
        "html": Path("out.html").read_bytes().lower().startswith(b"<!doctype html"),
        "png": Path("out.png").read_bytes().startswith(b"\x89PNG"),
        "svg": ElementTree.parse("out.svg").getroot().tag,
    }


@program
def saved_analysis():
    """The version, and the layout of the table and the map, may change: `stored` opens old ones."""
    printed(f"{COUNTS} --seed 3 --out out.json")
    saved = json.loads(Path("out.json").read_bytes())
    request = saved["request"] | {"table": {}, "map": {}}
    return saved | {"version": saved["version"] >= 1, "request": request}
