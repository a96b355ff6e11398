"""What only Python offers: objects as inputs, the result classes and the errors."""

from pathlib import Path

import pandas as pd

import scanviz
from tests.release.harness import brief, members, program


def raised(function, *arguments, **options):
    """The public classes that would catch what a call raises."""
    classes = (scanviz.InputError, scanviz.LimitError, scanviz.ScanvizError, ValueError)
    try:
        function(*arguments, **options)
    except classes as error:
        return members(kind.__name__ for kind in classes if isinstance(error, kind))
    return None


def is_frozen(result, attribute):
    try:
        setattr(result, attribute, None)
    except AttributeError:
        return True
    return False


def scan_towns(regions="towns.geojson", windows="connected:3"):
    return scanviz.scan("towns.csv", regions, binary="yes", windows=windows)


@program
def public_names():
    return members(name for name in scanviz.__all__ if hasattr(scanviz, name))


@program
def data_frame():
    table = pd.DataFrame({"state": ["WA", "OR", "CA", "NV", "ID", "UT"], "yes": [1, 1, 1, 0, 0, 0]})
    result = scanviz.scan(table, "us-states", binary="yes", windows="connected:3")
    return {"result": result, "names_are_a_tuple": isinstance(result.hotspots[0].names, tuple)}


@program
def example_table():
    months = scanviz.example_table(name="trisomy")
    return brief(scanviz.scan(months, time="month", cases="cases", windows="interval:1-5"))


@program
def tables():
    sources = [
        scanviz.read_table(source=Path("towns.csv")),
        scanviz.read_table(pd.read_csv("towns.csv")),
        scanviz.read_table("book.xlsx", sheet=2),
    ]
    options = {"cases": "cases", "population": "people", "windows": "connected:1"}
    results = [scanviz.scan(table, "towns.geojson", **options) for table in sources]
    results.append(scanviz.scan(["satscan.cas", "satscan.ctl", "satscan.geo"], replicates=999))
    return [brief(result) for result in results]


@program
def own_windows():
    lists = (Path("windows.txt"), [["A", "B"], ["Elm", "Fir", "Gorse"], ["M"]])
    return [brief(scan_towns(windows=windows)) for windows in lists]


@program
def maps_in_memory():
    import geopandas
    import networkx
    from libpysal.weights import W

    pairs = list(pd.read_csv("pairs.csv").itertuples(index=False, name=None))
    graph = networkx.Graph(pairs)
    mapping = networkx.to_dict_of_lists(graph)
    maps = [geopandas.read_file("towns.geojson"), Path("towns.geojson")] + [
        scanviz.load_map("towns.geojson", neighbours=neighbours)
        for neighbours in (pairs, graph, mapping, W(mapping))
    ]
    return [[result.window_count, result.p_value] for result in map(scan_towns, maps)]


@program
def built_in_maps():
    names = ("us-states", "nc-counties", "jp-prefectures", "yamagata", "yamagata-2000")
    maps = {name: scanviz.load_map(name) for name in names}
    maps["us-counties"] = scanviz.load_map("us-counties", states=["MA", "CT"])
    return {
        name: [len(regions), scanviz.tail(regions, k=2, p=0.05, windows="connected:2")]
        for name, regions in maps.items()
    }


@program
def batch_frame():
    table = scanviz.example_table("us-teen-traffic")
    options = {"cases": ["nfatal1517"], "population": "pop1517", "by": "year", "sizes": [1]}
    batch = scanviz.scan_batch(table, "us-states", values=[1987, 1988], **options)
    frame = batch.to_frame().drop(columns="warnings")
    return frame.astype(object).where(frame.notna(), None).to_dict("list")


@program
def result_classes():
    grid = {"window": (2, 2), "model": "bernoulli:0.5"}
    results = [
        (scanviz.ScanResult, scan_towns()),
        (scanviz.TailResult, scanviz.tail("towns.geojson", k=2, p=0.2)),
        (scanviz.BatchResult, scanviz.scan_batch("towns.csv", "towns.geojson", binary="yes")),
        (scanviz.GridDistribution, scanviz.grid_distribution((3, 3), **grid)),
        (scanviz.GridScan, scanviz.scan_grid([[0, 1, 1], [0, 1, 1]], **grid)),
    ]
    return [[isinstance(result, kind), is_frozen(result, "warnings")] for kind, result in results]


@program
def errors():
    return {
        "column": raised(scanviz.scan, "towns.csv", "towns.geojson", cases="absent"),
        "option": raised(scanviz.scan, "towns.csv", "towns.geojson", binary="yes", sead=1),
        "file": raised(scanviz.read_table, "absent.csv"),
        "map": raised(scanviz.load_map, "atlantis"),
        "example": raised(scanviz.example_table, "absent"),
        "saved": raised(scanviz.rerun, "towns.geojson"),
        "factor": raised(scanviz.BlockFactor, "bernoulli:0.5"),
        "limit": raised(scanviz.tail, "us-states", k=2, p=0.1, windows="flexible:31"),
    }
