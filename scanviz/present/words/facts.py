"""A result's key figures and its settings, as short named values."""

from dataclasses import replace

from scanviz.core.language import translate
from scanviz.core.messages import Wording
from scanviz.core.option import options_of
from scanviz.core.results import ScanResult
from scanviz.observations import Observations
from scanviz.present.words.explanations import NULL_NAMES
from scanviz.present.words.names import count_of_regions, label_of
from scanviz.present.words.numbers import format_count, format_number, p_kind, p_number
from scanviz.present.words.table import hotspot_columns
from scanviz.studies.request import ScanRequest

# The settings that have a row of their own.
NAMED_ABOVE = ("windows", "method", "replicates", "seed", "label")


def statistic_meaning(result: ScanResult, language: str = "en") -> str:
    """What the statistic is, in a few words."""
    if result.binary is None:
        return translate("Log likelihood ratio", language)
    low = bool(result.hotspots) and result.hotspots[0].side == "low"
    return translate("Most noes in any window" if low else "Most yeses in any window", language)


def hotspot_figures(
    observations: Observations, result: ScanResult, language: str = "en"
) -> dict[str, str]:
    """The first hotspot's main figures, by title, as the table has them."""
    columns = hotspot_columns(observations, replace(result, hotspots=result.hotspots[:1]), language)
    last = "Size" if result.binary else "Statistic"
    wanted = ("Observed", "Expected", "Mean inside", "Mean outside", last)
    titles = (translate(title, language) for title in wanted)
    return {title: columns[title][0] for title in titles if columns.get(title)}


def key_figures(result: ScanResult, language: str = "en") -> list[tuple[str, str, str]]:
    """The name, value and small print of the statistic and of each p-value, the main one first."""
    details = result.binary
    # With a report size, the best window of all may not be listed.
    first = result.hotspots[0] if result.report_size and result.hotspots else result
    statistic = format_number(first.statistic, 4)
    figures = [("Statistic", statistic, statistic_meaning(result, language))]
    names = dict(NULL_NAMES)
    main = names.pop(details.null, "p-value") if details else "p-value"
    figures.append((main, p_number(first), p_kind(first, language)))
    if details:
        for field, name in names.items():
            if (p := getattr(details, field)) is not None:
                figures.append((name, p_number(p), p_kind(p, language)))
    if second := result.variation:
        figures.append(
            ("p-value, with ordinary variation", p_number(second), p_kind(second, language))
        )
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
        ("Scanned", scanned if request.map is None else f"{observations.map.name}, {scanned}"),
        ("Outcome", label_of(observations, language)),
        ("Null hypothesis", result.binary.null if result.binary else result.model),
        ("Windows", result.windows),
        ("Method", f"{settings.method} → {result.method}. {Wording(language)(result.reason)}"),
    ]
    if key := key_line(observations, language):
        rows.insert(2, ("Join", key))
    if result.replicates is not None:
        rows += [("Replicates", f"{result.replicates:,}"), ("Seed", str(result.seed))]
    worded = [(translate(name, language), value) for name, value in rows]
    for record in (request.options, settings):
        known = options_of(type(record))
        for name, value in record.chosen().items():
            if name not in NAMED_ABOVE:
                text = "✓" if value is True else "; ".join(known[name].written(value))
                worded.append((f"--{known[name].flag}", text))
    return worded


def key_line(observations: Observations, language: str = "en") -> str:
    """Which columns joined the table to the map. Empty when there was no join."""
    if (key := observations.key) is None:
        return ""
    return translate(
        "Rows were matched by the column “{column}” to the map's names and codes."
        if key[1] is None
        else "Rows were matched by the column “{column}” to the map's column “{map_column}”.",
        language,
        column=key[0],
        map_column=key[1],
    )
