"""The command line and the Python that give a request's result again."""

import json
import shlex
from dataclasses import dataclass, fields
from typing import Any

from scanviz.present.exports.checked import checked
from scanviz.present.exports.finding import file_stem, is_edited
from scanviz.studies.examples import EXAMPLES, Example
from scanviz.studies.request import ScanRequest

Arguments = dict[str, Any]

# The options that are not simply their keyword with hyphens.
MAP_FLAGS = {"source": "map", "id": "map-id", "links": "link"}
MAP_TYPES: dict[str, Any] = {
    **dict.fromkeys(("id", "neighbours", "adjacency", "crs", "layer", "coordinates"), str),
    "source": str | tuple[str, ...],
    "states": tuple[str, ...],
    "links": tuple[tuple[str, str], ...],
}
PAIRED = ("where", "match", "link")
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
    try:
        if is_edited(request):
            raise _NoWayToSayError
        return Reproduction(_command(request), _python(request), needs_saved=False)
    except _NoWayToSayError:
        name = f"{file_stem(request)}.json"
        python = _script(f"scanviz.rerun({_literal(name)})")
        return Reproduction(f"scanviz scan {shlex.quote(name)}", python, needs_saved=True)


def _chosen(record: Any, base: Any = None) -> Arguments:
    """The fields of a dataclass that differ from those of `base`, or else from their defaults."""
    base = base or type(record)()
    values = {field.name: getattr(record, field.name) for field in fields(record)}
    return {name: value for name, value in values.items() if value != getattr(base, name)}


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


def _command(request: ScanRequest) -> str:
    regions = _map_arguments(request)
    arguments = _chosen(request.options) | _chosen(request.settings)
    if example := EXAMPLES.get(request.example or ""):
        words = ["--example", example.key]
        if _adds_to(example, request):
            arguments = _chosen(request.settings, example.settings)
        if regions == ({"source": example.map} if example.map else {}):
            regions = {}
        elif not regions:
            raise _NoWayToSayError
    else:
        files, reading = _table_arguments(request)
        words = [f"./{name}" if name.startswith(("-", "~")) else name for name in files]
        arguments = reading | arguments
    options = {MAP_FLAGS.get(name, name): value for name, value in regions.items()} | arguments
    for name, value in options.items():
        words += _option(name.replace("_", "-"), value)
    return shlex.join(["scanviz", "scan", *words])


def _adds_to(example: Example, request: ScanRequest) -> bool:
    """Whether options can be laid over the example's own. None of them unsets one.

    Otherwise all are given: naming the data's column makes the command forget the example's.
    """
    changes = _chosen(request.settings, example.settings).values()
    return request.options == example.options and not any(
        value is None or value is False for value in changes
    )


def _option(name: str, value: Any) -> list[str]:
    if value is True:
        return [f"--{name}"]
    if name in PAIRED:
        texts = [_pair(name, *pair) for pair in value]
    elif name == "states":
        texts = [",".join(value)]
    elif isinstance(value, tuple | list):
        raise _NoWayToSayError
    else:
        texts = [str(value)]
    # A separate word that starts with a hyphen would be read as another option.
    return [
        word
        for text in texts
        for word in ([f"--{name}={text}"] if text.startswith("-") else [f"--{name}", text])
    ]


def _pair(name: str, left: str, right: str) -> str:
    """--match is split at its last equals sign, and the others at their first."""
    if not left or "=" in (right if name == "match" else left) or left.startswith("="):
        raise _NoWayToSayError
    return f"{left}={right}"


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
    return _script(_call("scan", given, _chosen(request.options) | _chosen(request.settings)))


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
    if not isinstance(value, str):
        return str(value)
    return json.dumps(value, ensure_ascii=False) if value.isprintable() else repr(value)
