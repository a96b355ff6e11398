"""An example and its changes as URL parameters, which are named as the command line's options."""

from dataclasses import replace
from typing import Any

from scanviz.core.errors import InputError
from scanviz.core.option import options_of
from scanviz.core.options import DataOptions
from scanviz.core.settings import ScanSettings
from scanviz.dashboard.address import Parameters
from scanviz.dashboard.analysis_state import example_request
from scanviz.studies.examples import EXAMPLES
from scanviz.studies.request import ScanRequest
from scanviz.windows.spec import parse_spec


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
        for name, value in record.chosen(original).items():
            each = options_of(type(record))[name]
            parameters[each.flag] = ";".join(each.written(value))
    return parameters


def linked_request(parameters: Parameters) -> ScanRequest:
    """The request that `link_parameters` described."""
    if parameters["example"] not in EXAMPLES:
        raise InputError(
            "The link names the example {name!r}, which does not exist. "
            "The Gallery lists those that do.",
            name=parameters["example"],
        )
    example = example_request(parameters["example"])
    return replace(
        example,
        options=replace(example.options, **_read_fields(DataOptions, parameters)),
        settings=replace(example.settings, **_read_fields(ScanSettings, parameters)),
    )


def _read_fields(record: type, parameters: Parameters) -> dict[str, Any]:
    values: dict[str, Any] = {}
    for name, each in options_of(record).items():
        if (text := parameters.get(each.flag)) is not None:
            try:
                if each.repeats:
                    values[name] = tuple(each.read(part) for part in text.split(";") if part)
                else:
                    values[name] = each.checked(each.read(text) if text else None)
                if name == "windows":  # A link may not name a file.
                    parse_spec(text)
            except InputError:
                raise _unreadable(each.flag, parameters) from None
    return values


def _unreadable(name: str, parameters: Parameters) -> InputError:
    return InputError(
        "The link gives {name} as {value!r}, which cannot be used. Check that it was copied whole.",
        name=name,
        value=parameters[name],
    )
