"""The kinds of file that a result can be written as. A new one is a writer and a line here."""

from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from typing import Unpack

from scanviz.core.errors import InputError
from scanviz.core.language import translate
from scanviz.core.messages import say
from scanviz.core.results import ScanResult
from scanviz.observations import Observations
from scanviz.present.exports.subject import MapChoices, Subject, file_stem, is_placed
from scanviz.present.words.names import label_of, region_names
from scanviz.studies.request import ScanRequest


@dataclass(frozen=True)
class Kind:
    """One kind of file."""

    title: str
    extension: str
    mime: str
    # "module.function" in this package, from a Subject to bytes. Some are slow to import.
    writer: str


KINDS = {
    kind.extension.removeprefix("."): kind
    for kind in (
        Kind("Report (HTML)", ".html", "text/html", "report.write_report"),
        Kind("Regions (CSV)", ".csv", "text/csv", "spreadsheet.write_regions"),
        Kind("Hotspots (CSV)", ".hotspots.csv", "text/csv", "spreadsheet.write_hotspots"),
        Kind("Regions by period (CSV)", ".periods.csv", "text/csv", "spreadsheet.write_periods"),
        Kind("GeoJSON", ".geojson", "application/geo+json", "geographic.write_geojson"),
        Kind("GeoPackage", ".gpkg", "application/geopackage+sqlite3", "geographic.write_gpkg"),
        Kind("Picture (PNG)", ".png", "image/png", "pictures.write_png"),
        Kind("Picture (SVG)", ".svg", "image/svg+xml", "pictures.write_svg"),
        Kind("Saved analysis (JSON)", ".json", "application/json", "saved.write_analysis"),
    )
}
GEOGRAPHIC = ("geojson", "gpkg")
PICTURES = ("png", "svg")


def kind_of(name: str | Path) -> str:
    """The key in `KINDS` that a file's name asks for."""
    fitting = [key for key, kind in KINDS.items() if str(name).lower().endswith(kind.extension)]
    if not fitting:
        extensions = ", ".join(kind.extension for kind in KINDS.values())
        raise InputError(
            "{name} is no kind of file that scanviz writes. End it in {extensions}.",
            name=str(name),
            extensions=extensions,
        )
    return max(fitting, key=len)


def kinds_for(observations: Observations) -> list[str]:
    """The kinds that these data can be written as."""
    fits = dict.fromkeys(GEOGRAPHIC, is_placed(observations))
    fits["periods.csv"] = observations.is_space_time
    return [key for key in KINDS if fits.get(key, True)]


def check_kind(kind: str, observations: Observations) -> None:
    """Refuse a kind that these data cannot be written as."""
    if kind not in KINDS:
        raise InputError(
            "There is no export {kind!r}. Choose one of {kinds}.", kind=kind, kinds=", ".join(KINDS)
        )
    if kind == "periods.csv" and not observations.is_space_time:
        raise InputError("A .periods.csv file needs a scan of space and time. Write .csv instead.")
    if kind not in kinds_for(observations):
        raise InputError(
            "A {extension} file needs outlines or centres, and these {units} have none. Write "
            ".csv instead.",
            extension=KINDS[kind].extension,
            units=say(observations.sites.unit[1]),
        )


def file_name(request: ScanRequest, kind: str) -> str:
    """A name to offer for the file. It is never the name of the table itself."""
    return file_stem(request) + KINDS[kind].extension


def export(
    request: ScanRequest,
    observations: Observations,
    result: ScanResult,
    kind: str,
    language: str = "en",
    **drawing: Unpack[MapChoices],
) -> bytes:
    """The file's content. The keywords say how to draw the map, as in `result_scene`."""
    check_kind(kind, observations)
    subject = Subject(request, observations, result, language, drawing)
    module, function = KINDS[kind].writer.split(".")
    return bytes(getattr(import_module(f"{__package__}.{module}"), function)(subject))


def export_warnings(observations: Observations, kind: str, language: str = "en") -> list[str]:
    """What to know before using a file of this kind."""
    regions = observations.map
    if kind in GEOGRAPHIC and regions.crs is None and not regions.geographic:
        return [
            translate(
                "The coordinate system is unknown, so the file holds plain x and y. "
                "Set the system in your GIS.",
                language,
            )
        ]
    label = label_of(observations, language)
    words = (
        label,
        translate("Expected", language),
        *region_names(observations.all_sites, language),
    )
    # Looking through the fonts is slow, and matplotlib's own covers the alphabets up to Cyrillic.
    if kind in PICTURES and max(text := "".join(words)) > "\u04ff":
        from scanviz.present.pictures.fonts import fonts_for

        if missing := fonts_for(text)[1]:
            return [
                translate(
                    "No installed font has {characters}, so the picture may show boxes. Install "
                    "one that does, such as Noto Sans CJK or IPAexGothic.",
                    language,
                    characters=missing[:5],
                )
            ]
    return []
