"""The command line and the Python that give a request's result again."""

import contextlib
import json
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from scanviz.core.all_options import OPTIONS
from scanviz.core.errors import InputError
from scanviz.core.option import Option, Pairs
from scanviz.core.shell import command_line, flag_words
from scanviz.present.exports.checked import checked
from scanviz.present.exports.subject import file_stem, is_edited
from scanviz.studies.examples import EXAMPLES, Example
from scanviz.studies.request import ScanRequest

Arguments = dict[str, Any]

# The options that are not simply their keyword with hyphens.
MAP_FLAGS = {"source": "map", "id": "map_id", "links": "link"}
MAP_TYPES: dict[str, Any] = {
    **dict.fromkeys(("id", "neighbours", "adjacency", "crs", "layer", "coordinates"), str),
    "source": str | tuple[str, ...],
    **dict.fromkeys(("states", "prefectures"), tuple[str, ...]),
    "links": tuple[tuple[str, str], ...],
}
LONGEST_LINE = 88


@dataclass(frozen=True)
class Reproduction:
    """Code to run in the folder that holds the files it names."""

    command: str
    python: str
    # The code opens the saved analysis, under the name that `file_name` gives it.
    needs_saved: bool


class _NoWayToSayError(Exception):
    """The request holds something that is in no file and fits no option."""


def reproduction(request: ScanRequest) -> Reproduction:
    """Spelt out in options where they can say it all, and else by way of the saved analysis."""
    if (words := spelt_out(request)) is not None:
        return Reproduction(command_line(["scanviz", "scan", *words]), _python(request), False)
    name = f"{file_stem(request)}.json"
    python = _script(f"scanviz.rerun({_literal(name)})")
    return Reproduction(command_line(["scanviz", "scan", name]), python, needs_saved=True)


def spelt_out(request: ScanRequest) -> list[str] | None:
    """The table and flags that make the request, or None if flags cannot say it all."""
    try:
        return None if is_edited(request) else _words(request)
    except _NoWayToSayError:
        return None


def _map_arguments(request: ScanRequest) -> Arguments:
    if request.map is None:
        return {}
    try:
        # A saved analysis may hold anything here, and this goes into code that someone will run.
        arguments = {
            name: checked(value, MAP_TYPES[name], name) for name, value in request.map.origin
        }
    except (KeyError, ValueError):
        raise _NoWayToSayError from None
    if not arguments:
        raise _NoWayToSayError
    if "layer" in arguments and request.table.is_map_attributes:
        # The table does not know its layer, and beside --map it would be read from the largest.
        raise _NoWayToSayError
    if isinstance(files := arguments.get("source"), tuple):
        # A shapefile on disk brings along its other parts.
        arguments["source"] = next((n for n in files if n.lower().endswith(".shp")), files)
    return arguments


def _table_arguments(request: ScanRequest) -> tuple[tuple[str, ...], Arguments]:
    table = request.table
    if not table.files:
        raise _NoWayToSayError
    arguments = {
        "sheet": table.sheet if len(table.sheets) > 1 else None,
        "encoding": table.encoding,
    }
    return table.files, {name: value for name, value in arguments.items() if value is not None}


def _population_argument(request: ScanRequest) -> Arguments:
    table = request.population_table
    if table is None:
        return {}
    if len(table.files) != 1 or table.encoding or table.sheets[:1] not in ((), (table.sheet,)):
        raise _NoWayToSayError
    return {"population_table": table.files[0]}


def _words(request: ScanRequest) -> list[str]:
    regions = _map_arguments(request)
    arguments = request.options.chosen() | request.settings.chosen()
    if example := EXAMPLES.get(request.example or ""):
        words = ["--example", example.key]
        if _adds_to(example, request):
            arguments = request.settings.chosen(example.settings)
        if regions == ({"source": example.map} if example.map else {}):
            regions = {}
        elif not regions:
            raise _NoWayToSayError
    else:
        files, reading = _table_arguments(request)
        words = [f"./{name}" if name.startswith(("-", "~")) else name for name in files]
        arguments = reading | arguments
    options = {MAP_FLAGS.get(name, name): value for name, value in regions.items()} | arguments
    for name, value in (options | _population_argument(request)).items():
        words += _flag_words(name, value)
    return words


def _adds_to(example: Example, request: ScanRequest) -> bool:
    """Whether options can be laid over the example's own. None of them unsets one.

    Otherwise all are given: naming the data's column makes the command forget the example's.
    """
    changes = request.settings.chosen(example.settings).values()
    return request.options == example.options and not any(
        value is None or value is False for value in changes
    )


def _flag_words(name: str, value: Any) -> list[str]:
    each = OPTIONS[name.strip("_").replace("_", "-")]
    if each.group is None or (isinstance(value, tuple) and not each.repeats):
        raise _NoWayToSayError
    if value is True:
        return [f"--{each.flag}"]
    texts = each.written(value)
    if Pairs in each.types:
        _check_pairs(each, value, texts)
    return [word for text in texts for word in flag_words(each.flag, text)]


def _check_pairs(each: Option, value: Any, texts: list[str]) -> None:
    """A part that holds an equals sign may be split there when it is read again."""
    pairs = value.items() if isinstance(value, Mapping) else value
    with contextlib.suppress(InputError):
        if [each.read(text) for text in texts] == [(str(a), str(b)) for a, b in pairs]:
            return
    raise _NoWayToSayError


def _python(request: ScanRequest) -> str:
    if request.example in EXAMPLES:
        table = _call("example_table", [_literal(request.example)], {})
    else:
        files, reading = _table_arguments(request)
        table = _literal(files[0] if len(files) == 1 else files)
        table = _call("read_table", [table], reading) if reading else table
    given = [table]
    if regions := _map_arguments(request):
        source = [_literal(regions.pop("source"))] if "source" in regions else []
        given += [_call("load_map", source, regions)] if regions else source
    keywords = request.options.chosen() | _population_argument(request) | request.settings.chosen()
    return _script(_call("scan", given, keywords))


def _call(function: str, given: list[str], keywords: Arguments) -> str:
    parts = [*given, *(f"{name}={_literal(value)}" for name, value in keywords.items())]
    call = f"scanviz.{function}({', '.join(parts)})"
    if function != "scan" or len(f"result = {call}") <= LONGEST_LINE:
        return call
    return "scanviz.scan(\n" + "".join(f"    {part},\n" for part in parts) + ")"


def _script(call: str) -> str:
    shown = "print(result.statistic, result.p_value, result.method)"
    return f"import scanviz\n\nresult = {call}\n{shown}\n"


def _literal(value: Any) -> str:
    """Python for a value, with text in double quotes."""
    if isinstance(value, tuple | list):
        return f"[{', '.join(map(_literal, value))}]"
    if isinstance(value, Mapping):
        return _literal(list(value.items()))
    if not isinstance(value, str):
        return str(value)
    return json.dumps(value, ensure_ascii=False) if value.isprintable() else repr(value)
