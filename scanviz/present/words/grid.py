"""A grid result in words."""

import math
from decimal import ROUND_CEILING, Context

from scanviz.core.language import translate
from scanviz.core.results import PValue
from scanviz.grid.results import GridDistribution, GridMethod, GridRow, GridScan
from scanviz.grid.shapes import Shape, shape_text
from scanviz.present.words.numbers import LEVEL, p_number, p_relation


def method_title(method: GridMethod, language: str = "en") -> str:
    return {
        "simulate": translate("Simulated", language),
        "approximate": translate("Approximate", language),
        "exact": translate("Exact", language),
    }[method]


def error_text(error: float | None, language: str = "en") -> str:
    """Two digits, rounded up so that the figure shown is still a bound."""
    if error is None:
        return translate("no bound", language)
    rounded = Context(prec=2, rounding=ROUND_CEILING).create_decimal(f"{error:.12g}").normalize()
    return f"{rounded:e}" if 0 < error < 1e-5 else f"{rounded:f}"


def scan_p_text(scan: GridScan) -> str:
    return p_number(_p_value(scan.p_value, scan.error, scan.upper_bound))


def p_kind(found: GridScan | GridRow, language: str = "en") -> str:
    """How a probability was got, with its error."""
    error = error_text(found.error)
    if found.error == 0:
        return translate("exact", language)
    if found.upper_bound:
        return translate("upper bound", language)
    if found.error is None:
        return translate("approximate; no error bound holds", language)
    if found.approximation is None:
        return translate("simulated, ± {error} at 95%", language, error=error)
    if found.approximation.q_method == "exact":
        return translate("approximate, error at most {error}", language, error=error)
    return translate("approximate, ± {error} at 95%", language, error=error)


def scan_headline(scan: GridScan, language: str = "en") -> str:
    """What was found, where, and how surprising it is."""
    height, width = scan.window
    found = translate(
        "The fullest {window} window holds {statistic}, in {rows} and {columns}.",
        language,
        window=shape_text(scan.window),
        statistic=f"{scan.statistic:,}",
        rows=translate(
            "rows {span}" if height > 1 else "row {span}", language, span=_span(scan.top, height)
        ),
        columns=translate(
            "columns {span}" if width > 1 else "column {span}",
            language,
            span=_span(scan.left, width),
        ),
    )
    p = _p_with_kind(scan.p_value, scan, language)
    error = math.inf if scan.error is None else scan.error
    highest = scan.p_value if scan.upper_bound else scan.p_value + error
    if highest < LEVEL:
        meaning = translate(
            "That is more than chance explains under this model: {p}.", language, p=p
        )
    elif scan.p_value - error >= LEVEL:
        meaning = translate("Chance alone can give a window this full: {p}.", language, p=p)
    else:
        meaning = translate("The error leaves it open whether that is chance: {p}.", language, p=p)
    return f"{found} {meaning}"


def threshold_headline(row: GridRow, window: Shape, language: str = "en") -> str:
    """What would be a finding, where there is no grid to scan."""
    return translate(
        "A {window} window that holds more than {n} would be more than chance explains: {p}.",
        language,
        window=shape_text(window),
        n=f"{row.n:,}",
        p=_p_with_kind(row.tail, row, language),
    )


def setting_fields(result: GridDistribution | GridScan) -> dict[str, str]:
    """What a result was computed from, for the command line."""
    estimated = isinstance(result, GridScan) and result.estimated
    drawn = f", {result.replicates:,} replicates, seed {result.seed}" if result.replicates else ""
    fields = {
        "Grid": shape_text(result.size),
        "Window": shape_text(result.window),
        "Model": result.model + (" (estimated from the grid)" if estimated else ""),
        "Method": result.method + drawn,
    }
    if isinstance(result, GridScan) and result.tie_count > 1:
        fields["Ties"] = f"{result.tie_count:,} windows are as full; the first by rows is named"
    return fields


def tail_text(row: GridRow) -> str:
    """P(S > n), with every digit where it is exact."""
    if row.error == 0:
        return f"{row.tail:.9g}"
    return p_number(_p_value(row.tail, row.error, row.upper_bound))


def _p_with_kind(value: float, found: GridScan | GridRow, language: str) -> str:
    relation = p_relation(_p_value(value, found.error, found.upper_bound))
    return translate("{p} ({kind})", language, p=relation, kind=p_kind(found, language))


def _p_value(value: float, error: float | None, upper_bound: bool) -> PValue:
    return PValue(value, "exact" if error == 0 else "monte-carlo", upper_bound=upper_bound)


def _span(first: int, length: int) -> str:
    return f"{first}–{first + length - 1}" if length > 1 else str(first)
