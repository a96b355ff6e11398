"""From options to a request: a table, an example or a saved analysis, with its map."""

import argparse
from collections.abc import Collection
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from scanviz.cli.output import print_notice
from scanviz.cli.parsing import given, suggestion
from scanviz.core.errors import InputError
from scanviz.core.options import DataOptions
from scanviz.core.settings import ScanSettings, WindowSpec
from scanviz.maps.loading import load_map
from scanviz.maps.region_map import RegionMap
from scanviz.studies.examples import EXAMPLES
from scanviz.studies.request import ScanRequest
from scanviz.tables.table import read_table
from scanviz.tables.window_list import read_window_list

if TYPE_CHECKING:
    from scanviz.present.exports import SavedResult

# An option in one of these sets displaces the others that an example or saved analysis holds.
RIVALS = (
    {"ones", "above", "below", "rise_from", "fall_from"},
    {"population", "expected", "controls"},
    {"p", "p_column"},
    {"x", "y", "lon", "lat", "time"},
)
# Each option of the map, and its keyword in load_map.
MAP_KEYWORDS = {"map_id": "id", "link": "links"} | {
    name: name for name in ("layer", "crs", "adjacency", "coordinates", "neighbours", "states")
}


def read_request(
    arguments: argparse.Namespace, varied: Collection[str] = ()
) -> tuple[ScanRequest, "SavedResult | None"]:
    """The request, and the result that it was saved with if no option has changed it.

    The options in `varied` hold a batch's lists, and are left out of the request.
    """
    single = argparse.Namespace(**vars(arguments) | dict.fromkeys(varied))
    options, settings = given(single, DataOptions), read_settings(single)
    start, saved_result = _starting_point(arguments)
    regions = read_map(arguments, start.map)
    if options or settings or regions is not start.map:
        saved_result = None
    if {"binary", "cases"} & {*options, *varied}:
        start = replace(start, options=DataOptions(), settings=ScanSettings())
    displaced = {name for names in RIVALS if names & {*options, *settings} for name in names}

    def overridden(record: Any, values: dict[str, Any]) -> Any:
        cleared = {name: None for name in displaced if hasattr(record, name)}
        return replace(record, **cleared | values)

    request = replace(
        start,
        map=regions,
        options=overridden(start.options, options),
        settings=overridden(start.settings, settings),
    )
    return request, saved_result


def read_settings(arguments: argparse.Namespace) -> dict[str, Any]:
    """The settings that were given, checked, with a file of windows read in."""
    settings = given(arguments, ScanSettings)
    ScanSettings(**settings)
    if "windows" in settings:
        settings["windows"] = read_windows(settings["windows"])
    return settings


def read_windows(spec: str) -> WindowSpec:
    """A family's description as it is, or the windows of the file that it names."""
    path = _window_file(spec)
    return read_window_list(path) if path else spec


def read_map(arguments: argparse.Namespace, default: RegionMap | None = None) -> RegionMap | None:
    """The map that the options describe, or `default` as they change it."""
    named = {keyword: getattr(arguments, option) for option, keyword in MAP_KEYWORDS.items()}
    changes = {keyword: value for keyword, value in named.items() if value is not None}
    if arguments.map is None and not changes:
        return default
    return load_map(default if arguments.map is None else arguments.map, **changes)


def required_map(arguments: argparse.Namespace) -> RegionMap:
    """The map of a command that has no table."""
    regions = read_map(arguments)
    if regions is None:
        raise InputError("Say which regions: give --map or --neighbours.")
    return regions


def print_caveat(request: ScanRequest) -> None:
    """Say what must be said of an example's data, such as that they are simulated."""
    example = EXAMPLES.get(request.example or "")
    if example and example.caveat:
        print_notice(f"Note: {example.caveat}")


def input_files(arguments: argparse.Namespace) -> list[str]:
    """Everything named in the options that may be a file to read."""
    specs = arguments.windows if isinstance(arguments.windows, list) else [arguments.windows or ""]
    named = [*arguments.tables, arguments.map, arguments.neighbours, *map(_window_file, specs)]
    return [name for name in named if name]


def _window_file(spec: str) -> str | None:
    family, _, path = spec.partition(":")
    return path if family.strip().lower() == "file" else None


def _starting_point(arguments: argparse.Namespace) -> tuple[ScanRequest, "SavedResult | None"]:
    tables: list[str] = arguments.tables
    if bool(tables) == (arguments.example is not None):
        raise InputError(
            "Give either a table to scan or --example NAME. `scanviz examples` lists the names."
        )
    if tables and not any(table.lower().endswith(".json") for table in tables):
        table = read_table(tables, sheet=arguments.sheet, encoding=arguments.encoding)
        return ScanRequest(table, None, DataOptions(), ScanSettings(), None), None
    if arguments.sheet is not None or arguments.encoding is not None:
        raise InputError(
            "An example or saved analysis holds its table already read. "
            "Leave out --sheet and --encoding."
        )
    if not tables:
        return _example_request(arguments.example), None
    if len(tables) > 1:
        raise InputError("A .json file is a saved analysis, which holds its table. Give it alone.")
    from scanviz.present.exports import open_analysis

    saved = open_analysis(tables[0])
    return saved.request, saved.result


def _example_request(name: str) -> ScanRequest:
    if name not in EXAMPLES:
        remedy = suggestion(name, EXAMPLES) or f"Choose one of {', '.join(EXAMPLES)}."
        raise InputError(f"There is no example {name!r}. {remedy}")
    return EXAMPLES[name].request()
