"""A grid distribution as tables: rounded for reading, or in full."""

import math
from collections.abc import Sequence
from dataclasses import astuple, fields

from scanviz.core.language import translate
from scanviz.grid.results import Approximation, GridDistribution, GridRow
from scanviz.grid.shapes import shape_text
from scanviz.present.words.grid import error_text, method_title, tail_text

Columns = dict[str, list[str]]

_MOST_DECIMALS = 12


def distribution_columns(result: GridDistribution) -> Columns:
    """One method's table."""
    rows = result.rows
    columns = {
        "n": [str(row.n) for row in rows],
        "P(S <= n)": cdf_column(rows),
        "P(S > n)": [tail_text(row) for row in rows],
    }
    return columns | error_columns(result)


def comparison_columns(
    results: Sequence[GridDistribution], twins: Sequence[GridDistribution], language: str = "en"
) -> Columns:
    """The slides' table: each method with its errors, then the same for independent cells."""
    values = [row.n for row in results[0].rows]
    columns = {"n": [str(n) for n in values]}
    for result in results:
        columns[method_title(result.method, language)] = cdf_column(result.rows)
        columns |= error_columns(result, language)
    for twin in twins:
        method = method_title(twin.method, language)
        title = translate("{method}, independent", language, method=method)
        columns[title] = cdf_column([row for row in twin.rows if row.n in values])
    return columns


def q_columns(result: GridDistribution, language: str = "en") -> Columns:
    """What the approximation was built from, at each n that needed it."""
    parts = {row.n: row.approximation for row in result.rows if row.approximation}
    ways = {
        "exact": translate("exact", language),
        "importance": translate("importance sampling", language),
        "simulate": translate("direct simulation", language),
    }
    columns = {"n": [str(n) for n in parts]}
    for name in ("q22", "q23", "q32", "q33"):
        values = [getattr(part, name) for part in parts.values()]
        if None not in values:
            columns[name.upper()] = [f"{value:.9f}" for value in values]
    columns[translate("Found by", language)] = [ways[part.q_method] for part in parts.values()]
    for name in ("e_sf", "e_sapp"):
        errors = [error_text(getattr(part, name), language) for part in parts.values()]
        columns[name.capitalize()] = errors
    return columns


def cdf_column(rows: Sequence[GridRow]) -> list[str]:
    """Each probability to the decimals that its error supports."""
    texts = []
    for row in rows:
        if 0 < row.tail < 1e-9:
            texts.append("> 0.999999999")
        elif row.error == 0:
            texts.append(f"{row.cdf:.9g}")
        else:
            decimals = 1 - math.floor(math.log10(row.error or 1))
            texts.append(f"{row.cdf:.{min(max(decimals, 3), _MOST_DECIMALS)}f}")
    return texts


def error_columns(result: GridDistribution, language: str = "en") -> Columns:
    """The half-width of a simulation, or the approximation's errors under the slides' names."""
    total = [error_text(row.error, language) for row in result.rows]
    if result.method != "approximate":
        return {"± 95%": total} if result.method == "simulate" else {}
    parts = [row.approximation for row in result.rows]
    simulation = [part and part.e_sapp is not None and part.e_sf + part.e_sapp for part in parts]
    columns = {
        "E_app": [
            error_text(part.e_app) if part and part.e_app is not None else "–" for part in parts
        ],
        "E_sim": [error_text(error) if isinstance(error, float) else "–" for error in simulation],
    }
    if any(part and part.e_size for part in parts):
        columns["E_size"] = [error_text(part.e_size) if part else "–" for part in parts]
    return columns | {"E_total": total}


def full_table(results: Sequence[GridDistribution]) -> tuple[list[str], list[list[object]]]:
    """A header, and a line for each model, method and n with every digit."""
    own = ["n", "cdf", "error", "tail", "upper_bound"]
    parts = [field.name for field in fields(Approximation)]
    lines = []
    for result in results:
        shapes = shape_text(result.size), shape_text(result.window)
        setting = [*shapes, result.model, result.method, result.replicates, result.seed]
        for row in result.rows:
            details = astuple(row.approximation) if row.approximation else [None] * len(parts)
            lines.append([*setting, *(getattr(row, name) for name in own), *details])
    return ["size", "window", "model", "method", "replicates", "seed", *own, *parts], lines
