"""A batch in words."""

from scanviz.core.language import translate
from scanviz.core.messages import Wording
from scanviz.core.phrases import name_list
from scanviz.core.results import PValue
from scanviz.present.words.explanations import sentences
from scanviz.present.words.numbers import format_number, p_number, significance
from scanviz.studies.batch.results import BatchResult, BatchRow

CHANGES = {"rise": "{name}: rise from {since}", "fall": "{name}: fall from {since}"}
ADJUSTED_FROM = {
    "exact": "Every p-value is exact, and so are the adjusted ones.",
    "simulated": "Some p-values are simulated, so every adjusted one is an estimate.",
    "bounds": "Some p-values are only upper bounds, or were past a limit and count as 1, so "
    "every adjusted one is an upper bound.",
}


def series_name(row: BatchRow, language: str = "en") -> str:
    """What a row scanned: 'deaths 1988', or 'pop1999: rise from pop1998'."""
    name = row.column if row.value is None else f"{row.column} {row.value}"
    if row.change is None:
        return name
    return translate(CHANGES[row.change], language, name=name, since=row.since)


def adjusted_number(result: BatchResult, value: float | None) -> str:
    """An adjusted p-value, marked where it is not exact."""
    if value is None:
        return format_number(None)
    if result.adjusted_from == "simulated":
        return f"≈ {format_number(value, digits=2)}"
    return p_number(PValue(value, "exact" if result.adjusted_from == "exact" else "bound"))


def batch_headline(result: BatchResult, language: str = "en") -> str:
    """How many scans stand out, before and after adjustment."""
    alone = sum(_is_small(row.p_value) for row in result.rows)
    strict = sum(_is_small(row.p_holm) for row in result.rows)
    lenient = sum(_is_small(row.p_benjamini_hochberg) for row in result.rows)
    if not alone:
        sentence = "No clear hotspot: no p-value is below 0.05 (scans: {tests})."
    elif not lenient:
        sentence = (
            "No clear hotspot: p is below 0.05 in {alone} of {tests} scans, but in none once the "
            "number of scans is allowed for."
        )
    else:
        sentence = (
            "The p-value is below 0.05 in {alone} of {tests} scans. Allowing for the number of "
            "scans leaves {strict} by Holm's method and {lenient} by Benjamini and Hochberg's."
        )
    counts = {"alone": alone, "tests": result.tests, "strict": strict, "lenient": lenient}
    parts = [translate(sentence, language, **{name: f"{n:,}" for name, n in counts.items()})]
    second = [
        row.variation_p_value
        for row in result.rows
        if row.variation_p_value is not None and _is_small(row.p_benjamini_hochberg)
    ]
    if second:
        parts.append(
            translate(
                "Of {count} that remain and had a second scan, its p-value is below 0.05 in "
                "{small}. It allows for ordinary variation, but not for the number of scans.",
                language,
                count=f"{len(second):,}",
                small=f"{sum(map(_is_small, second)):,}",
            )
        )
    return sentences(parts, language)


def _is_small(p: float | None) -> bool:
    return p is not None and significance(PValue(p, "exact")) == "unusual"


def certainty_line(result: BatchResult, language: str = "en") -> str:
    """Whether the adjusted p-values are exact."""
    return translate(ADJUSTED_FROM[result.adjusted_from], language)


def row_notes(result: BatchResult, language: str = "en") -> list[str]:
    """Each error, then each warning that only some scans have, after the series that have it."""
    errors: dict[str, dict[str, None]] = {}
    warnings: dict[str, dict[str, None]] = {}
    for row in result.rows:
        for notes, texts in ((errors, [row.error] if row.error else []), (warnings, row.warnings)):
            for text in texts:
                notes.setdefault(Wording(language)(text), {})[series_name(row, language)] = None
    return [
        translate(sentence, language, names=name_list(names, 3), text=text)
        for notes, sentence in (
            (errors, "Not scanned ({names}): {text}"),
            (warnings, "({names}) {text}"),
        )
        for text, names in notes.items()
    ]
