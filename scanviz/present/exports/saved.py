"""A saved analysis: what `--json` prints, and beside it all that is needed to get it again."""

import json
import math
from contextlib import suppress
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any, Literal

import scanviz
from scanviz.core.errors import InputError, LimitError, ScanvizError
from scanviz.core.language import translate
from scanviz.core.messages import say
from scanviz.core.options import DataOptions
from scanviz.core.results import ScanResult
from scanviz.core.settings import ScanSettings
from scanviz.files.columns import Cells
from scanviz.files.source import Upload, read_source
from scanviz.maps.serial import map_from_json, map_to_json
from scanviz.present.exports.checked import checked, checked_record
from scanviz.present.exports.subject import Subject
from scanviz.studies.examples import EXAMPLES
from scanviz.studies.request import ScanRequest
from scanviz.tables.periods.order import order_periods
from scanviz.tables.table import table_from_json, table_to_json

FORMAT = "scanviz-analysis"
VERSION = 2


@dataclass(frozen=True)
class SavedResult:
    """As much of the saved result as tells whether a new run repeats it."""

    statistic: float
    p_value: float
    method: str
    hotspots: tuple[tuple[str, ...], ...]


@dataclass(frozen=True, eq=False)
class SavedAnalysis:
    """The request to run again. The saved numbers are only ever compared, never shown as new."""

    request: ScanRequest
    result: SavedResult


def write_analysis(subject: Subject) -> bytes:
    """The result's own keys, then the request."""
    request = subject.request.keyed()
    # The file must not depend on which family is the default.
    windows = request.settings.windows or subject.result.windows
    saved = {
        "format": FORMAT,
        "version": VERSION,
        "software": f"scanviz {scanviz.__version__}",
        "caveat": subject.caveat,
        "credit": subject.credit,
        **subject.result.to_dict(),
        "request": {
            "example": request.example,
            "edited": request.edited,
            "options": asdict(request.options),
            "settings": asdict(replace(request.settings, windows=windows)),
            "table": table_to_json(request.table),
            "population_table": None
            if (table := request.population_table) is None
            else table_to_json(table),
            "map": None if request.map is None else map_to_json(request.map),
        },
    }
    # A line a key: readable at the top, and small however long the table is.
    lines = (f' "{key}": {_dumps(value)}' for key, value in saved.items())
    return ("{\n" + ",\n".join(lines) + "\n}\n").encode(errors="backslashreplace")


def _dumps(value: object) -> str:
    # A caller's settings may hold numpy's numbers.
    return json.dumps(value, ensure_ascii=False, allow_nan=False, default=lambda v: v.item())


def open_analysis(source: str | Path | Upload) -> SavedAnalysis:
    """Read a saved analysis. Nothing in it is trusted, and no file that it names is opened."""
    upload = read_source(source)
    saved = _parsed(upload)
    try:
        if checked(saved["version"], int, "version") > VERSION:
            raise InputError("It was saved by a newer scanviz. Upgrade scanviz to open it.")
        if saved["version"] < 1:
            raise ValueError("version")
        return SavedAnalysis(_request(saved["request"]), _result(saved))
    except ScanvizError as error:
        raise (LimitError if isinstance(error, LimitError) else InputError)(
            say("{name} cannot be opened. {cause}", name=upload.name, cause=error.message)
        ) from None
    except KeyError as error:
        raise _damaged(upload, say("{part} is missing", part=str(error))) from None
    except ValueError as error:
        raise _damaged(upload, say("its {part} cannot be read", part=str(error))) from None
    except (TypeError, AttributeError):
        raise _damaged(upload, say("a part of it has the wrong shape")) from None


def _parsed(upload: Upload) -> dict[str, Any]:
    try:
        # NaN and Infinity are not JSON, and `int` refuses them.
        saved = json.loads(upload.content, parse_constant=int)
    except (ValueError, RecursionError):
        if FORMAT.encode() in upload.content[:200]:
            raise _damaged(upload, say("it is cut short or is not valid JSON")) from None
        saved = None
    if isinstance(saved, dict) and saved.get("format") == FORMAT:
        return saved
    remedy = say("Save one with --out=NAME.json or from the dashboard.")
    if isinstance(saved, dict) and saved.get("type") in ("FeatureCollection", "Topology"):
        remedy = say("It is a map: scan it in the table's place, or give it with --map.")
    raise InputError("{name} is not a saved analysis. {remedy}", name=upload.name, remedy=remedy)


def _request(saved: dict[str, Any]) -> ScanRequest:
    example = checked(saved["example"], str | None, "example")
    if example is not None and example not in EXAMPLES:
        # Opening it would lose that example's caveat and credit.
        raise InputError("It holds an example from a newer scanviz. Upgrade scanviz to open it.")
    population = saved.get("population_table")
    request = ScanRequest(
        table=table_from_json(saved["table"]),
        map=None if saved["map"] is None else map_from_json(saved["map"]),
        options=checked_record(saved["options"], DataOptions),
        settings=checked_record(saved["settings"], ScanSettings),
        example=example,
        edited=checked(saved["edited"], bool, "edited"),
        population_table=None if population is None else table_from_json(population),
    )
    return _in_time(request) if saved["map"] and saved["map"].get("is_time") else request


def _in_time(request: ScanRequest) -> ScanRequest:
    """Version 1 held an edited time series on a map of its periods. Now they are its rows."""
    assert request.map is not None
    table, periods, column = request.table, request.map.ids, str(request.options.id)
    frame = table.frame.set_index(column).reindex(periods, fill_value="").reset_index()
    cells = Cells.of(frame.to_dict("list"), range(2, len(frame) + 2))

    def in_order(date_order: Literal["dmy", "mdy"]) -> bool:
        with suppress(InputError):
            series = order_periods(list(periods), column, date_order=date_order, fill_gaps=False)
            return tuple(series.labels) == periods
        return False

    date_order: Literal["dmy", "mdy"] = "dmy" if in_order("dmy") else "mdy"
    options = replace(request.options, id=None, time=column, date_order=date_order)
    return replace(request, table=replace(table, cells=cells), map=None, options=options)


def _result(saved: dict[str, Any]) -> SavedResult:
    figures = {key: saved[key] for key in ("statistic", "p_value", "method")}
    members = [hotspot["regions"] for hotspot in saved["hotspots"]]
    return checked_record(figures | {"hotspots": members}, SavedResult)


def _damaged(upload: Upload, cause: str) -> InputError:
    return InputError(
        "{name} is damaged: {cause}. Use another copy, or save the analysis again.",
        name=upload.name,
        cause=cause,
    )


def changes_since_saved(saved: SavedResult, result: ScanResult, language: str = "en") -> list[str]:
    """A warning if running a saved analysis again gave another answer; else nothing."""
    if (
        math.isclose(saved.p_value, result.p_value)
        and math.isclose(saved.statistic, result.statistic)
        and saved.method == result.method
        and saved.hotspots == tuple(hotspot.regions for hotspot in result.hotspots)
    ):
        return []
    return [
        translate(
            "This run does not repeat the saved result (statistic {statistic}, p-value {p}, "
            "{method}) and its hotspots. The file was edited, or was made with other limits or "
            "another version of scanviz.",
            language,
            statistic=f"{saved.statistic:g}",
            p=f"{saved.p_value:g}",
            method=saved.method[:20],
        )
    ]
