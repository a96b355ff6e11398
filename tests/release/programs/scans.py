"""Scans, tails and batches. Each is stated once, and run both in Python and as a command."""

import shlex
from functools import partial

import scanviz
from tests.release.harness import answer, brief, register

# The flags that Python gives to `load_map`, under their names there.
MAP_KEYWORDS = {"map": "source", "map_id": "id", "link": "links"} | {
    name: name for name in ("layer", "crs", "adjacency", "coordinates", "neighbours", "states")
}
FUNCTIONS = {"scan": "scan", "tail": "tail", "batch": "scan_batch"}

TOWNS = {"table": "towns.csv", "map": "towns.geojson"}
MONTHS = {"table": "months.csv", "time": "month"}
MODELS = {
    "binary": {"binary": "yes"},
    "poisson": {"cases": "cases", "population": "people"},
    "case-control": {"cases": "cases", "controls": "controls"},
}
FAMILIES = {
    "connected": TOWNS | {"windows": "connected:1-3"},
    "connected-one-size": TOWNS | {"windows": "connected:4"},
    "circular": TOWNS | {"windows": "circular:0.35"},
    "flexible": TOWNS | {"windows": "flexible:4"},
    "listed": TOWNS | {"windows": "file:windows.txt"},
    "interval": MONTHS | {"windows": "interval:1-4"},
}
YES_NO, COUNTS = TOWNS | MODELS["binary"], TOWNS | MODELS["poisson"]
# Several blocks of replicates, the last of them short.
SIMULATED = {"method": "monte-carlo", "replicates": 4500, "seed": 7}
IMPORTANCE = {"method": "importance", "replicates": 2200, "seed": 7}
LIMITS = {"max_seconds": 100, "max_memory": 1024, "cache": False}

MAPS = {
    "shapefile": {"map": "towns.zip", "map_id": "name"},
    "layer": {"map": "layers.topojson", "layer": "south", "crs": "none"},
    "corners": {"map": "towns.geojson", "adjacency": "corner", "link": [("D", "M")]},
    "gal": {"map": "centres.geo", "coordinates": "xy", "neighbours": "towns.gal"},
    "neighbours-alone": {"neighbours": "pairs.csv"},
    "counties": {"map": "us-counties", "states": "DE,RI"},
}
# The options that read a table, which a scan and a batch share.
READINGS = {
    "ones": TOWNS | {"binary": "party", "ones": "D", "id": "name"},
    "above": TOWNS | {"binary": "cases", "above": 2},
    "below": TOWNS | {"binary": "people", "below": 1200},
    "rise": TOWNS | {"binary": "cases", "rise_from": "before"},
    "fall": TOWNS | {"binary": "cases", "fall_from": "before"},
    "p": YES_NO | {"null": "independent", "p": 0.25},
    "p-column": YES_NO | {"p_column": "chance"},
    "conditional": YES_NO | {"null": "conditional"},
    "expected": TOWNS | {"cases": "cases", "expected": "expected"},
    "controls": TOWNS | MODELS["case-control"],
    "xy": {"table": "towns.csv", "cases": "cases", "x": "x", "y": "y"},
    "lon-lat": {"table": "towns.csv", "binary": "yes", "lon": "lon", "lat": "lat"},
    "days": {"table": "months.csv", "cases": "cases", "time": "day", "date_order": "dmy"},
    "where": COUNTS | {"table": "long.csv", "where": {"year": 2022}},
    "sum-rows": COUNTS | {"table": "long.csv", "sum_rows": True},
    "match": TOWNS
    | {"table": "gaps.csv", "cases": "cases", "match": {"Brich": "B", "Elsewhere": ""}}
    | {"missing": "zero"},
    "decimal": TOWNS | {"table": "commas.csv", "binary": "level", "above": 2.35, "decimal": ","},
    "xlsx": COUNTS | {"table": "book.xlsx", "sheet": "after"},
    "encoding": TOWNS | {"table": "sjis.csv", "encoding": "cp932", "cases": "患者"},
}


def flags(options):
    """Python's options as the words of a command line."""
    words = []
    for name, value in options.items():
        flag = f"--{name.replace('_', '-')}"
        if name == "table":
            words.append(value)
        elif name == "cache":
            words.append("--no-cache")
        elif value is True:
            words.append(flag)
        elif isinstance(value, dict | list):
            for item in value.items() if isinstance(value, dict) else value:
                words += [flag, item if isinstance(item, str) else f"{item[0]}={item[1]}"]
        else:
            words += [flag, str(value)]
    return shlex.join(words)


def in_python(name, options):
    options = dict(options)
    regions = {new: options.pop(old) for old, new in MAP_KEYWORDS.items() if old in options}
    reading = {key: options.pop(key) for key in ("sheet", "encoding") if key in options}
    if reading:
        options["table"] = scanviz.read_table(options["table"], **reading)
    if regions.keys() == {"source"}:
        options["map"] = regions["source"]
    elif regions:
        options["map"] = scanviz.load_map(**regions)
    return getattr(scanviz, FUNCTIONS[name])(**options)


def as_command(name, options):
    return answer(f"{name} {flags(options)}")


def pin(name, title, options, *, whole=False):
    """Python and the command must agree, and a simulation must at 1 thread and at 2."""

    def run(way, **resources):
        result = way(name, options | resources)
        return result if whole else brief(result)

    ways = {
        "python-1-thread": partial(run, in_python, threads=1),
        "command-2-threads": partial(run, as_command, threads=2),
    }
    register("scans", f"{name}-{title}", ways)


for model, columns in MODELS.items():
    for family, windows in FAMILIES.items():
        chosen, whole = columns | windows, family in ("connected", "interval")
        pin("scan", f"{model}-{family}-monte-carlo", chosen | SIMULATED, whole=whole)
        if model != "binary":
            pin("scan", f"{model}-{family}-importance", chosen | IMPORTANCE)
        if model != "binary" and family not in ("listed", "interval"):
            chosen |= {"cases": "rare"}  # These are quickly exact only with a handful of cases.
        whole = family == "listed"
        pin("scan", f"{model}-{family}-exact", chosen | {"method": "exact"}, whole=whole)

PAIRS = {"windows": "connected:1-2"}
TRIPLES = {"windows": "connected:3"}
for title, options in {
    "bound": COUNTS | PAIRS | {"method": "bound"},
    "equal-expectations": TOWNS | PAIRS | {"cases": "cases", "method": "auto"} | LIMITS,
    "recursion-case-control": TOWNS | MODELS["case-control"] | PAIRS | {"method": "exact"},
    "overlap-counts": COUNTS | PAIRS | {"overlap": True, "hotspots": 3},
    "overlap-binary": YES_NO | TRIPLES | {"overlap": True, "hotspots": 3},
    "selective": YES_NO | TRIPLES | {"selective": True},
    "selective-monte-carlo": YES_NO | TRIPLES | SIMULATED | {"selective": True},
    "conditional-monte-carlo": READINGS["conditional"] | SIMULATED,
    "p-column-monte-carlo": READINGS["p-column"] | SIMULATED,
    "default-interval": MONTHS | MODELS["binary"],
    "default-of-neighbours": {"table": "towns.csv", "cases": "rare", "neighbours": "pairs.csv"},
    "omit": TOWNS | {"table": "gaps.csv", "cases": "cases", "missing": "omit"},
    "satscan": {"table": "satscan.cas"},
    "satscan-controls": {"table": "satscan.cas", "controls": "controls"},
    "flexscan": {"table": "flexscan.cas", "windows": "flexible:5"},
}.items():
    pin("scan", title, options)

for title, options in READINGS.items():
    for name in ("scan", "batch"):
        pin(name, title, options, whole=name == "batch")

TAIL = {"k": 3, "p": 0.25} | TRIPLES
for title, options in MAPS.items():
    table = "counties.csv" if title == "counties" else "towns.csv"
    data = {"table": table, "binary": "yes"} | options | TRIPLES
    pin("scan", f"map-{title}", data)
    pin("batch", f"map-{title}", data, whole=True)
    pin("tail", f"map-{title}", options | TAIL, whole=True)

for title, options in {
    "shipped-table": {"map": "us-states", "windows": "connected:9", "k": 9, "p": 9 / 48},
    "monte-carlo": {"map": "towns.geojson"} | TAIL | SIMULATED,
    "circular": {"map": "towns.geojson"} | TAIL | {"windows": "circular:0.35"} | LIMITS,
}.items():
    pin("tail", title, options, whole=True)

BY_YEAR = TOWNS | {"table": "long.csv", "by": "year"}
for title, options in {
    "columns": COUNTS | {"cases": "cases..rare", "sizes": "1,2"} | LIMITS,
    "monte-carlo": COUNTS | SIMULATED | {"windows": ["circular:0.35", "flexible:4"], "sizes": 2},
    "bounds": COUNTS | {"cases": ["cases", "before"], "sizes": 2, "method": "bound"},
    "values": BY_YEAR | MODELS["poisson"] | {"values": "2022,2021", "sizes": "1-2"},
    "changes": BY_YEAR | {"binary": "cases", "changes": "both", "sizes": "2-4:2"},
    "refused-row": TOWNS | {"binary": "yes,party", "sizes": 3},
}.items():
    pin("batch", title, options, whole=True)
