"""An example and its changes as URL parameters, which are named as the command line's options."""

from dataclasses import fields, replace
from typing import Any, get_args, get_type_hints

from scanviz.core.errors import InputError
from scanviz.core.options import DataOptions
from scanviz.core.settings import ScanSettings
from scanviz.dashboard.address import Parameters
from scanviz.dashboard.analysis_state import example_request
from scanviz.dashboard.views.scan.windows_choice import parse_spec
from scanviz.studies.examples import EXAMPLES
from scanviz.studies.request import ScanRequest

_FLAGS = {"1": True, "0": False}


def link_parameters(request: ScanRequest) -> Parameters | None:
    """What differs from the request's example. None if a URL cannot say it."""
    example = example_request(str(request.example))
    windows = request.settings.windows
    own_list = isinstance(windows, tuple) and windows != example.settings.windows
    if own_list or request.map is not example.map:
        return None
    parameters = {"example": str(request.example)}
    for record, original in (
        (request.options, example.options),
        (request.settings, example.settings),
    ):
        for field in fields(record):
            value = getattr(record, field.name)
            if value != getattr(original, field.name):
                parameters[field.name.replace("_", "-")] = _written(value)
    return parameters


def linked_request(parameters: Parameters) -> ScanRequest:
    """The request that `link_parameters` described."""
    if parameters["example"] not in EXAMPLES:
        raise InputError(
            f"The link names the example {parameters['example']!r}, which does not exist. "
            "The Gallery lists those that do."
        )
    example = example_request(parameters["example"])
    if "windows" in parameters and not parse_spec(parameters["windows"])[0]:
        raise _unreadable("windows", parameters)
    return replace(
        example,
        options=replace(example.options, **_read_fields(DataOptions, parameters)),
        settings=replace(example.settings, **_read_fields(ScanSettings, parameters)),
    )


def _written(value: object) -> str:
    if isinstance(value, tuple):
        return ";".join("=".join(pair) for pair in value)
    if isinstance(value, bool):
        return str(int(value))
    return "" if value is None else str(value)


def _read_fields(record: type, parameters: Parameters) -> dict[str, Any]:
    values = {}
    for field, kind in get_type_hints(record).items():
        name = field.replace("_", "-")
        if name in parameters:
            try:
                values[field] = _read(parameters[name], kind)
            except (KeyError, ValueError):
                raise _unreadable(name, parameters) from None
    return values


def _read(text: str, kind: Any) -> Any:
    kinds = (kind, *get_args(kind))
    if not text and type(None) in kinds:
        return None
    if bool in kinds:
        return _FLAGS[text]
    for simple in (int, float, str):
        if simple in kinds:
            return simple(text)
    if Ellipsis in kinds:
        pairs = (part.split("=", 1) for part in text.split(";") if part)
        return tuple((first, second) for first, second in pairs)
    # What is left is a Literal, perhaps beside None.
    if text not in (*kinds, *(choice for inner in kinds for choice in get_args(inner))):
        raise ValueError(text)
    return text


def _unreadable(name: str, parameters: Parameters) -> InputError:
    return InputError(
        f"The link gives {name} as {parameters[name]!r}, which cannot be used. "
        "Check that it was copied whole."
    )
