"""A result's key figures and its settings, as short named values."""

from dataclasses import asdict

from scanviz.core.language import translate
from scanviz.core.results import ScanResult
from scanviz.observations import Observations
from scanviz.present.words.names import count_of_regions
from scanviz.present.words.numbers import format_count, format_number, p_kind, p_number
from scanviz.studies.request import ScanRequest


def key_figures(result: ScanResult, language: str = "en") -> list[tuple[str, str, str]]:
    """The name, value and small print of the statistic and of each p-value, the main one first."""
    details = result.binary
    meaning = "Most yeses in any window" if details else "Log likelihood ratio"
    figures = [("Statistic", format_number(result.statistic, 4), translate(meaning, language))]
    names = {"independent": "The paper's p-value", "conditional": "Conditional p-value"}
    main = names.pop(details.null) if details else "p-value"
    figures.append((main, p_number(result), p_kind(result, language)))
    if details:
        for field, name in (names | {"selective": "Post-selection p-value"}).items():
            if (p := getattr(details, field)) is not None:
                figures.append((name, p_number(p), p_kind(p, language)))
    if result.window_count is not None:
        figures.append(("Windows searched", format_count(result.window_count), ""))
    return [(translate(name, language), value, note) for name, value, note in figures]


def setting_rows(
    request: ScanRequest, observations: Observations, result: ScanResult, language: str = "en"
) -> list[tuple[str, str]]:
    """What was scanned and how. Choices about the table go by the names of their options."""
    regions, settings = observations.sites, request.settings
    scanned = count_of_regions(len(regions), regions, language)
    rows = [
        ("Table", request.table.name),
        ("Scanned", scanned if request.map is None else f"{request.map.name}, {scanned}"),
        ("Outcome", observations.label),
        ("Windows", result.windows),
        ("Method", f"{settings.method} → {result.method}. {translate(result.reason, language)}"),
    ]
    if result.binary:
        rows.append(("Null hypothesis", result.binary.null))
    if result.replicates is not None:
        rows += [("Replicates", f"{result.replicates:,}"), ("Seed", str(result.seed))]
    rows = [(translate(name, language), value) for name, value in rows]
    unset = asdict(type(request.options)()) | {"p": None, "overlap": False}
    for name, value in (asdict(request.options) | asdict(settings)).items():
        if name in unset and value != unset[name]:
            rows.append((f"--{name.replace('_', '-')}", _option_text(value)))
    return rows


def _option_text(value: object) -> str:
    if isinstance(value, tuple):
        return "; ".join("=".join(pair) for pair in value)
    return "✓" if value is True else str(value)
