"""The public functions that read a table or a map once, for several scans."""

from typing import Unpack

from scanviz.api.calls import given_keywords, in_python_words
from scanviz.api.keywords import MapKeywords, MapSource, TableSource
from scanviz.api.requests import find_example, required_map
from scanviz.maps.region_map import RegionMap
from scanviz.tables import table


@in_python_words
def read_table(
    source: TableSource, *, sheet: str | int | None = None, encoding: str | None = None
) -> table.Table:
    """Read a table from a file, a DataFrame, or a set of SaTScan or FleXScan files.

    `sheet` is a sheet's name, or its number from 1. A case file (.cas) on disk brings along the
    files of the same name beside it; a list of files is taken as it is.
    """
    return table.read_table(source, sheet=sheet, encoding=encoding)


@in_python_words
def load_map(
    source: MapSource | None = None, *, id: str | None = None, **options: Unpack[MapKeywords]
) -> RegionMap:
    """The regions to scan, in an order that depends on their ids alone.

    `source` is a built-in map's name, a geographic file, a GeoDataFrame or a map to change. Leave
    it out to use `neighbours` alone, which is a file, a networkx graph, pairs of regions, or a
    mapping from each region to its neighbours. `id` is the same as `map_id`.

    >>> len(load_map("us-counties", states=["NC", "SC"]))
    146
    """
    given = given_keywords({"map_id": id, **options}, MapKeywords)
    return required_map(given | {"map": source})


@in_python_words
def example_table(name: str) -> table.Table:
    """The data of an example that `scanviz examples` lists, to pass to `scan`."""
    return find_example(name).table()
