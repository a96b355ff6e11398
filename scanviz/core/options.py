"""The options that say where the data are: in which files, on which map and in which cells."""

from dataclasses import dataclass
from typing import Literal

from scanviz.core.option import OptionRecord, Pairs, Texts, option

# The headings of the help, in its order.
REGIONS, OWN_PLACES = "regions", "regions from the table, with no map"
YES_NO, COUNTS, MEASUREMENTS = "yes/no data", "counts", "measurements"
CHANCE, TIME, METHOD = "what chance means", "time", "windows and method"
SHAPE, HOTSPOTS, READING = "shape of the windows", "hotspots", "reading the table"
GROUPS = (
    *(REGIONS, YES_NO, COUNTS, MEASUREMENTS, CHANCE, TIME),
    *(METHOD, SHAPE, HOTSPOTS, READING, OWN_PLACES),
)
# The columns of which a batch takes lists.
LISTED_ROLES = ("binary", "cases", "value", "population", "expected", "controls")


# Each option reads: default, group, metavar, help, and the label of its widget.
# fmt: off
@dataclass(frozen=True, kw_only=True)
class MapOptions(OptionRecord):
    """What `load_map` is given."""

    map: str | None = option(None, REGIONS, "NAME|FILE",
        "us-states, us-states-all, us-counties, nc-counties, jp-prefectures, jp-municipalities, "
        "yamagata, yamagata-2000, or a GeoJSON, TopoJSON, GeoPackage or shapefile", "Map")
    map_id: str | None = option(None, REGIONS, "COL",
        "the id column of that file (default: the one that fits the table)", "Id column of the map")
    layer: str | None = option(None, REGIONS, "NAME",
        "the layer of that file (default: the largest)", "Layer")
    crs: str | None = option(None, REGIONS, "CODE|none",
        "its coordinate system, where the file's is wrong", "Coordinate system")
    adjacency: Literal["border", "corner"] | None = option(None, REGIONS, "",
        "what its neighbours share: a border (default), or at least a corner", "Neighbours share")
    coordinates: Literal["xy", "latlon", "lonlat"] | None = option(None, REGIONS, "",
        "the columns of a file of centres that has no header", "Coordinates")
    neighbours: str | None = option(None, REGIONS, "FILE",
        "adjacency as a two-column CSV, .gal, .gwt, .graph or .mtr; replaces the map's own, or "
        "stands alone", "Neighbours file")
    states: Texts = option((), REGIONS, "A,B", "keep only these states of us-counties", "States")
    prefectures: Texts = option((), REGIONS, "A,B",
        "keep only these prefectures of jp-municipalities", "Prefectures")
    link: Pairs = option((), REGIONS, "A=B",
        "make two regions neighbours, such as an island and its port", "Link two regions")


@dataclass(frozen=True, kw_only=True)
class FileOptions(OptionRecord):
    """How the tables are read."""

    sheet: str | None = option(None, READING, "NAME", "the sheet of a workbook", "Sheet")
    encoding: str | None = option(None, READING, "NAME",
        "such as utf-8 or cp932 (default: detected)", "Encoding")
    population_table: str | None = option(None, COUNTS, "FILE",
        "--population or --expected is a column of this table", "Population table")


@dataclass(frozen=True, kw_only=True)
class DataOptions(OptionRecord):
    """Which cells of a table are the data. They reach the cache key through the observations."""

    id: str | None = option(None, READING, "COL",
        "the region column (default: the one that matches best)", "Region column")
    where: Pairs = option((), READING, "COL=VALUE",
        "keep these rows; also 'COL>=VALUE', and >, <, <= and !=", "Keep rows by")
    sum_rows: bool = option(False, READING, "",
        "add up the rows of each region", "Add up the rows of each region")
    match: Pairs = option((), READING, "TEXT=ID",
        "read TEXT as that region; with no ID, leave its row out", "Check the data")
    missing: Literal["omit", "zero"] = option("omit", READING, "",
        "regions with no value: left out and named in a warning, or 0", "Regions with no value")
    missing_text: Texts = option((), READING, "TEXT",
        "one more way to write a missing value", "Text that means missing")
    decimal: Literal[".", ","] | None = option(None, READING, "",
        "the decimal mark, if it is unclear", "Decimal mark")
    date_order: Literal["dmy", "mdy"] | None = option(None, READING, "",
        "for dates such as 03/04/2020", "Order of dates")
    label: str | None = option(None, READING, "TEXT",
        "what is counted, in words for the result", "What is counted")

    binary: str | None = option(None, YES_NO, "COL", "the outcome", "Outcome column")
    ones: str | None = option(None, YES_NO, "VALUE", "yes is this value", "Yes is", rivals="rule")
    above: float | None = option(None, YES_NO, "X",
        "yes is a number above X", "A number above…", rivals="rule")
    below: float | None = option(None, YES_NO, "X",
        "yes is a number below X", "A number below…", rivals="rule")
    rise_from: str | None = option(None, YES_NO, "COL",
        "yes is a rise from this column", "A rise from another column", rivals="rule")
    fall_from: str | None = option(None, YES_NO, "COL",
        "yes is a fall from this column", "A fall from another column", rivals="rule")
    p_column: str | None = option(None, YES_NO, "COL",
        "each region's own probability of yes", "Each region's own probability", rivals="p")

    cases: str | None = option(None, COUNTS, "COL",
        "the counts; alone, every region expects the same", "Cases column")
    population: str | None = option(None, COUNTS, "COL",
        "cases are expected in proportion to this column", "Population", rivals="baseline")
    expected: str | None = option(None, COUNTS, "COL",
        "expected counts, scaled to the total of the cases", "Expected cases", rivals="baseline")
    controls: str | None = option(None, COUNTS, "COL",
        "controls, for a case-control study", "Controls", rivals="baseline")
    count_rows: bool = option(False, COUNTS, "", "each row is one case", "Each row is one case")
    case_if: Pairs = option((), COUNTS, "COL=VALUE",
        "with --count-rows: these rows are cases, and the others controls", "A row is a case when")
    across: Literal["regions", "periods"] | None = option(None, COUNTS, "",
        "the counts lie in one column for each region, or for each period", "One column for each")
    cumulative: bool = option(False, COUNTS, "", "the counts are running totals", "Running totals")

    value: str | None = option(None, MEASUREMENTS, "COL",
        "a number for each region, such as a published rate", "Measurement column")
    weight: str | None = option(None, MEASUREMENTS, "COL",
        "how much each counts, such as its population", "Weight column")
    adjust: Texts = option((), CHANCE, "COL",
        "allow for the strata of this column, such as age; weekday needs no column", "Allow for")

    x: str | None = option(None, OWN_PLACES, "COL",
        "centres on a plane, with --y", "x column", rivals="centres")
    y: str | None = option(None, OWN_PLACES, "COL", "", "y column", rivals="centres")
    lon: str | None = option(None, OWN_PLACES, "COL",
        "centres on the globe, with --lat", "Longitude column", rivals="centres")
    lat: str | None = option(None, OWN_PLACES, "COL", "", "Latitude column", rivals="centres")

    time: str | None = option(None, TIME, "COL",
        "the rows' dates or periods: with regions scans space-time, and alone scans time",
        "Period column", rivals="centres")
    from_: str | None = option(None, TIME, "DATE", "the study's first day or period", "From")
    to: str | None = option(None, TIME, "DATE", "its last", "To")
    period: str | None = option(None, TIME, "day|week|month|year|Nd",
        "gather the dates into these periods", "Gather dates by")
# fmt: on
