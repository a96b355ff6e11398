"""From a source and options to a request. The command and the Python functions both come here."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from scanviz.core.all_options import OPTIONS
from scanviz.core.errors import InputError
from scanviz.core.messages import flag
from scanviz.core.option import Pairs, options_of
from scanviz.core.options import DataOptions, MapOptions
from scanviz.core.phrases import suggestion
from scanviz.core.settings import ScanSettings, WindowSpec
from scanviz.files.stored import cell_text
from scanviz.maps.formats.kinds import holds_map, is_saved_analysis
from scanviz.maps.loading import load_map
from scanviz.maps.region_map import RegionMap
from scanviz.studies.examples import EXAMPLES, Example
from scanviz.studies.request import ScanRequest
from scanviz.tables.layout.frames import heading_parts, is_frame
from scanviz.tables.peers.file_set import is_parameter_set
from scanviz.tables.table import read_table
from scanviz.tables.window_list import read_window_list
from scanviz.windows.spec import window_file

if TYPE_CHECKING:
    from scanviz.present.exports import SavedResult

Given = Mapping[str, Any]
# Naming the data anew keeps only the table and the map of an example or saved analysis.
OUTCOMES = {"binary", "cases", "value", "count_rows", "across"}
# The options of the map that `load_map` calls otherwise.
MAP_KEYWORDS = {"map_id": "id", "link": "links"}


def read_request(
    source: Any, given: Given, varied: Collection[str] = ()
) -> tuple[ScanRequest, "SavedResult | None"]:
    """The request, and the result that it was saved with if no option has changed it.

    `source` is a table, files or an `Example`. `varied` names the options that a batch will set.
    """
    options = {name: _as_text(name, value) for name, value in DataOptions.among(given).items()}
    settings = read_settings(given)
    start, saved_result = _starting_point(source, given)
    regions = read_map(given, source if _is_own_map(source, given) else start.map)
    population = given.get("population_table")
    if options or settings or regions is not start.map or population is not None:
        saved_result = None
    if OUTCOMES & {*options, *varied}:
        start = replace(start, options=DataOptions(), settings=ScanSettings())
    if population is not None:
        start = replace(start, population_table=read_table(population))
    displaced = _displaced(start.options, given)
    request = replace(
        start,
        map=regions,
        options=replace(start.options, **DataOptions.among(displaced) | options),
        settings=replace(start.settings, **ScanSettings.among(displaced) | settings),
    )
    return request, saved_result


def read_settings(given: Given) -> dict[str, Any]:
    """The settings that were given, checked, with a file of windows read in."""
    settings = ScanSettings.among(given)
    ScanSettings(**settings)
    if "windows" in settings:
        settings["windows"] = read_windows(settings["windows"])
    return settings


def read_windows(windows: Any) -> WindowSpec:
    """A file of windows is read here, so that the engine never opens a path."""
    if isinstance(windows, str | Path):
        path = windows if isinstance(windows, Path) else window_file(windows)
        return str(windows) if path is None else read_window_list(path)
    members = list(windows) if isinstance(windows, Iterable) else [windows]
    if any(isinstance(window, str) or not isinstance(window, Iterable) for window in members):
        raise InputError(
            "--windows must be a family such as connected:1-5, or a list of lists of regions."
        )
    return tuple(tuple(str(region) for region in window) for window in members)


def read_map(given: Given, default: Any = None) -> RegionMap | None:
    """The map that the options describe, or `default` as they change it."""
    changes = {MAP_KEYWORDS.get(name, name): v for name, v in MapOptions.among(given).items()}
    source = changes.pop("map", default)
    for name in changes.keys() & {"states", "prefectures"}:
        names = [changes[name]] if isinstance(changes[name], str) else changes[name]
        parts = (part.strip() for text in names for part in str(text).split(","))
        changes[name] = [part for part in parts if part]
    return None if source is None and not changes else load_map(source, **changes)


def required_map(given: Given) -> RegionMap:
    """The map of a calculation that has no table."""
    regions = read_map(given)
    if regions is None:
        raise InputError("Say which regions: give --map or --neighbours.")
    return regions


def input_files(source: Any, given: Given) -> list[str]:
    """Everything named that may be a file to read, so that no export replaces one."""
    named = [source, *map(given.get, ("map", "neighbours", "population_table"))]
    named += [
        window_file(spec) if isinstance(spec, str) else spec for spec in _each(given.get("windows"))
    ]
    files = [str(file) for each in named for file in _each(each) if isinstance(file, str | Path)]
    if is_parameter_set(source):
        from scanviz.tables.peers.parameters import parameter_inputs

        files += parameter_inputs(source)
    return files


def find_example(name: str) -> Example:
    if name not in EXAMPLES:
        raise InputError(
            "There is no example {name!r}. {remedy}", name=name, remedy=suggestion(name, EXAMPLES)
        )
    return EXAMPLES[name]


def _displaced(held: DataOptions, given: Given) -> dict[str, None]:
    """The options that give way to a rival. In space and time, the two axes are no rivals."""
    has_both = held.time and (held.x or held.lon)
    rivals = [e for e in OPTIONS.values() if e.rivals and not (has_both and e.name == "time")]
    sets = {each.rivals for each in rivals if each.name in given}
    return {each.name: None for each in rivals if each.rivals in sets}


def _starting_point(source: Any, given: Given) -> tuple[ScanRequest, "SavedResult | None"]:
    reading = {name: given[name] for name in ("sheet", "encoding") if name in given}
    files = _each(source)
    is_saved = any(map(is_saved_analysis, files))
    if not (is_saved or isinstance(source, Example)):
        return _from_files(source, given, reading), None
    if reading:
        raise InputError(
            "An example or saved analysis holds its table already read. "
            "Leave out --sheet and --encoding."
        )
    if not is_saved:
        return source.request(), None
    if len(files) > 1:
        raise InputError("A .json file is a saved analysis, which holds its table. Give it alone.")
    from scanviz.present.exports import open_analysis

    saved = open_analysis(files[0])
    return saved.request, saved.result


def _is_own_map(source: Any, given: Given) -> bool:
    """A GeoDataFrame given with centres, or one that may be a time series, is just a table."""
    if "time" in given and is_frame(source) and source.ndim == 2 and "map_id" not in given:
        repeats = given["time"] in source and source.duplicated([given["time"]]).any()
        if "id" not in given or not repeats or {"where", "sum_rows"} & {*given}:
            return False
    return not {"x", "lon"} & {*given} and holds_map(source)


def _from_files(source: Any, given: Given, reading: dict[str, Any]) -> ScanRequest:
    if is_parameter_set(source):
        from scanviz.tables.peers.parameters import read_parameters

        if "sheet" in reading:
            raise InputError("A .prm names text files, which have no sheets. Leave out --sheet.")
        table, population, options, settings = read_parameters(source, **reading)
        return ScanRequest(table, None, options, settings, population_table=population)
    if holds_map(source) and "layer" in given and "map" not in given:
        reading["layer"] = given["layer"]
    return ScanRequest(read_table(source, **reading), None, DataOptions(), ScanSettings())


def _each(source: Any) -> list[Any]:
    return list(source) if isinstance(source, list | tuple) else [source]


def _as_text(name: str, value: Any) -> Any:
    """Python may name a column or a cell by any value. A request holds text, to be saved."""
    each = options_of(DataOptions)[name]
    if str in each.types and not isinstance(value, str):
        return " ".join(heading_parts(value)) if each.metavar == "COL" else cell_text(value)
    if Pairs not in each.types:
        return value
    pairs = list(value.items()) if isinstance(value, Mapping) else value or ()
    if not all(isinstance(pair, list | tuple) and len(pair) == 2 for pair in _each(pairs)):
        raise InputError(
            "{option} is {value!r}. Give pairs, such as [('year', 2016)].",
            option=flag(name),
            value=value,
        )
    return tuple((cell_text(left), cell_text(right)) for left, right in pairs)
