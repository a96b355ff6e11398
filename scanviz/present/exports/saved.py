"""A saved analysis: what `--json` prints, and beside it all that is needed to get it again."""

import json
import math
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any

import scanviz
from scanviz.core.errors import InputError, ScanvizError
from scanviz.core.language import translate
from scanviz.core.options import DataOptions
from scanviz.core.results import ScanResult
from scanviz.core.settings import ScanSettings
from scanviz.files.source import Upload, read_source
from scanviz.maps.serial import map_from_json, map_to_json
from scanviz.present.exports.checked import checked, checked_record
from scanviz.present.exports.finding import Finding
from scanviz.studies.examples import EXAMPLES
from scanviz.studies.request import ScanRequest
from scanviz.tables.table import table_from_json, table_to_json

FORMAT = "scanviz-analysis"
VERSION = 1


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


def write_analysis(finding: Finding) -> bytes:
    """The result's own keys, then the request."""
    request = finding.request
    # The file must not depend on which family is the default.
    windows = request.settings.windows or finding.result.windows
    saved = {
        "format": FORMAT,
        "version": VERSION,
        "software": f"scanviz {scanviz.__version__}",
        "caveat": finding.caveat,
        "credit": finding.credit,
        **finding.result.to_dict(),
        "request": {
            "example": request.example,
            "edited": request.edited,
            "options": asdict(request.options),
            "settings": asdict(replace(request.settings, windows=windows)),
            "table": table_to_json(request.table),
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
        raise type(error)(f"{upload.name} cannot be opened. {error}") from None
    except KeyError as error:
        raise _damaged(upload, f"{error} is missing") from None
    except ValueError as error:
        raise _damaged(upload, f"its {error} cannot be read") from None
    except (TypeError, AttributeError):
        raise _damaged(upload, "a part of it has the wrong shape") from None


def _parsed(upload: Upload) -> dict[str, Any]:
    try:
        # NaN and Infinity are not JSON, and `int` refuses them.
        saved = json.loads(upload.content, parse_constant=int)
    except (ValueError, RecursionError):
        if FORMAT.encode() in upload.content[:200]:
            raise _damaged(upload, "it is cut short or is not valid JSON") from None
        saved = None
    if isinstance(saved, dict) and saved.get("format") == FORMAT:
        return saved
    remedy = "Save one with --out NAME.json or from the dashboard."
    if isinstance(saved, dict) and saved.get("type") in ("FeatureCollection", "Topology"):
        remedy = "It is a map: give it with --map, beside a table."
    raise InputError(f"{upload.name} is not a saved analysis. {remedy}")


def _request(saved: dict[str, Any]) -> ScanRequest:
    example = checked(saved["example"], str | None, "example")
    if example is not None and example not in EXAMPLES:
        # Opening it would lose that example's caveat and credit.
        raise InputError("It holds an example from a newer scanviz. Upgrade scanviz to open it.")
    return ScanRequest(
        table=table_from_json(saved["table"]),
        map=None if saved["map"] is None else map_from_json(saved["map"]),
        options=checked_record(saved["options"], DataOptions),
        settings=checked_record(saved["settings"], ScanSettings),
        example=example,
        edited=checked(saved["edited"], bool, "edited"),
    )


def _result(saved: dict[str, Any]) -> SavedResult:
    figures = {key: saved[key] for key in ("statistic", "p_value", "method")}
    members = [hotspot["regions"] for hotspot in saved["hotspots"]]
    return checked_record(figures | {"hotspots": members}, SavedResult)


def _damaged(upload: Upload, cause: str) -> InputError:
    return InputError(
        f"{upload.name} is damaged: {cause}. Use another copy, or save the analysis again."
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
