"""Which map and which source of data are chosen, and how each choice moves the other."""

from scanviz.dashboard.analysis_state import (
    OPENING_EXAMPLE,
    holds_example_table,
    is_built_in,
    open_example,
    starting_request,
)
from scanviz.dashboard.workspace import workspace
from scanviz.studies.examples import EXAMPLES
from scanviz.studies.request import ScanRequest

MAP = "scan.map"
SOURCE = "scan.source"
OWN_SOURCES = ("upload", "typed")


def starting_map(start: ScanRequest) -> str:
    if start.map is None:
        return "time" if start.options.time else "centres"
    return start.map.name if is_built_in(start.map) else "opened"


def starting_source(start: ScanRequest) -> str:
    return "example" if holds_example_table(start) else "opened"


def chosen_map() -> str:
    return str(workspace().get(MAP) or starting_map(starting_request()))


def chosen_source() -> str:
    return str(workspace().get(SOURCE) or starting_source(starting_request()))


def scope_of(source: str) -> str:
    """How the keys of a source's columns, windows and method start."""
    return f"own.{source}." if source in OWN_SOURCES else "scan."


def after_map_change() -> None:
    """An example gives way to one on the new map, or if there is none to the visitor's data."""
    if chosen_source() == "example" and chosen_map() != "opened":
        if example := _example_on(chosen_map()):
            open_example(example)
        else:
            workspace()[SOURCE] = "upload"


def after_source_change() -> None:
    """Each source returns with the map that it had."""
    source = chosen_source()
    if source in OWN_SOURCES:
        workspace()[MAP] = workspace().get(f"own.{source}.map", chosen_map())
    elif source == starting_source(starting_request()):
        workspace().pop(MAP, None)
    else:
        open_example(_example_on(chosen_map()) or OPENING_EXAMPLE)


def _example_on(choice: str) -> str | None:
    for key, example in EXAMPLES.items():
        if choice == (example.map or ("time" if example.options.time else "centres")):
            return key
    return None
