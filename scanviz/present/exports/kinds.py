"""The kinds of file that a result can be written as. A new one is a writer and a line here."""

from dataclasses import dataclass
from importlib import import_module
from pathlib import Path

from scanviz.core.errors import InputError
from scanviz.core.language import translate
from scanviz.core.results import ScanResult
from scanviz.observations import Observations
from scanviz.present.exports.finding import Finding, file_stem
from scanviz.present.words.names import region_names
from scanviz.studies.request import ScanRequest


@dataclass(frozen=True)
class Kind:
    """One kind of file."""

    title: str
    extension: str
    mime: str
    # "module.function" in this package, from a Finding to bytes. Some are slow to import.
    writer: str


KINDS = {
    kind.extension.removeprefix("."): kind
    for kind in (
        Kind("Report (HTML)", ".html", "text/html", "report.write_report"),
        Kind("Regions (CSV)", ".csv", "text/csv", "spreadsheet.write_regions"),
        Kind("Hotspots (CSV)", ".hotspots.csv", "text/csv", "spreadsheet.write_hotspots"),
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
        raise InputError(f"{name} is no kind of file that scanviz writes. End it in {extensions}.")
    return max(fitting, key=len)


def kinds_for(observations: Observations) -> list[str]:
    """The kinds that these data can be written as."""
    regions = observations.map
    placed = regions.outlines is not None or regions.centres is not None
    return [key for key in KINDS if key not in GEOGRAPHIC or placed]


def check_kind(kind: str, observations: Observations) -> None:
    """Refuse a kind that these data cannot be written as."""
    if kind not in KINDS:
        raise InputError(f"There is no export {kind!r}. Choose one of {', '.join(KINDS)}.")
    if kind not in kinds_for(observations):
        raise InputError(
            f"A {KINDS[kind].extension} file needs outlines or centres, and these "
            f"{observations.sites.unit[1]} have none. Write .csv instead."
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
    *,
    view: str | None = None,
    highlight: int | None = None,
    graph: bool = False,
) -> bytes:
    """The file's content. The keywords say how to draw the map, as in `result_scene`."""
    check_kind(kind, observations)
    finding = Finding(request, observations, result, language, view, highlight, graph)
    module, function = KINDS[kind].writer.split(".")
    return bytes(getattr(import_module(f"{__package__}.{module}"), function)(finding))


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
    words = (observations.label, translate("Expected", language), *region_names(regions, language))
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
