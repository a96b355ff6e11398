"""Which map and which source of data are chosen, and how each choice moves the other."""

from scanviz.dashboard.analysis_state import (
    holds_example_table,
    is_built_in,
    open_example,
    starting_request,
)
from scanviz.dashboard.titles import later
from scanviz.dashboard.words import t
from scanviz.dashboard.workspace import workspace
from scanviz.maps.builtin import BUILT_IN_MAPS
from scanviz.studies.examples import DEFAULT_EXAMPLE, EXAMPLES
from scanviz.studies.request import ScanRequest

MAP = "scan.map"
SOURCE = "scan.source"
# Whether the visitor chose the map. If not, an upload may choose another.
MAP_PICKED = "scan.map_picked"
OWN_SOURCES = ("upload", "typed")
OTHER_MAPS = {
    "file": later("My own map file"),
    "neighbours": later("Only a file of neighbours"),
    "centres": later("No map: centres in the table"),
    "time": later("No map: a time series"),
}


def map_titles() -> dict[str, str]:
    titles = {name: t(title) for name, title in (BUILT_IN_MAPS | OTHER_MAPS).items()}
    start = starting_request()
    if start.map is not None and starting_map(start) == "opened":
        titles["opened"] = t("From the analysis: {name}", name=start.map.name)
    return titles


def starting_map(start: ScanRequest) -> str:
    if start.map is None:
        is_placed = start.options.x or start.options.lon or start.table.neighbours is not None
        return "centres" if is_placed else "time"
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
    workspace()[MAP_PICKED] = True


def after_source_change() -> None:
    """Each source returns with the map that it had."""
    source = chosen_source()
    if source in OWN_SOURCES:
        workspace()[MAP] = workspace().get(f"own.{source}.map", chosen_map())
    elif source == starting_source(starting_request()):
        workspace().pop(MAP, None)
    else:
        open_example(_example_on(chosen_map()) or DEFAULT_EXAMPLE)


def _example_on(choice: str) -> str | None:
    for key in (DEFAULT_EXAMPLE, *EXAMPLES):
        example = EXAMPLES[key]
        if choice == (example.map or ("time" if example.options.time else "centres")):
            return key
    return None
