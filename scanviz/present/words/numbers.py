"""Numbers as a reader sees them. Rounding never changes what a p-value means."""

import math
from collections.abc import Sequence
from decimal import ROUND_CEILING, ROUND_HALF_EVEN, Context, Decimal
from typing import Literal

from scanviz.core.language import translate
from scanviz.core.results import Hotspot, PValue, ScanResult, TailResult, Variation

AnyP = PValue | Hotspot | ScanResult | TailResult | Variation
Significance = Literal["unusual", "borderline", "chance", "undecided"]

LEVEL = 0.05
# Readers compare a p-value with these, so rounding must neither reach nor cross one.
LANDMARKS = tuple(Decimal(text) for text in ("0.001", "0.01", "0.05", "0.1", "1"))
SMALLEST_SHOWN = 1e-300
NEARLY_ONE = 0.9999
# Digits past these are the noise of floating point: 1/20 summed in pieces is still 0.05.
TRUSTED_DIGITS = 12
MOST_DECIMALS = 6


def as_p_value(p: AnyP) -> PValue:
    """The p-value of a hotspot or result, with how far to trust it."""
    if isinstance(p, PValue):
        return p
    return PValue(p.p_value, p.method, p.standard_error, p.upper_bound or p.method == "bound")


def p_number(p: AnyP) -> str:
    """The figure alone: '0.528', '< 0.0001', '> 0.9999'."""
    p = as_p_value(p)
    value = _trusted(p.value)
    if p.value < SMALLEST_SHOWN:
        return f"< {SMALLEST_SHOWN:g}"
    if _is_bound(p) and not has_too_few_replicates(p):
        rounded = _round_clear_of_landmarks(value, ROUND_CEILING)
        return "≤ 1" if value > NEARLY_ONE else f"< {_written(rounded.normalize())}"
    if value > NEARLY_ONE and p.method != "exact":
        return "≈ 1"
    if value > NEARLY_ONE:
        return "1" if value >= 1 else f"> {NEARLY_ONE}"
    rounded = _round_clear_of_landmarks(value, ROUND_HALF_EVEN)
    return _written(rounded.normalize() if rounded == value else rounded)


def p_kind(p: AnyP, language: str = "en", *, short: bool = False) -> str:
    """How the figure was got: exact, simulated with its error, or an upper bound."""
    p = as_p_value(p)
    if p.method == "exact":
        return translate("exact", language)
    if p.method == "bound":
        return translate("upper bound", language)
    if p.upper_bound and p.method == "monte-carlo" and not short:
        return translate("simulated, no replicate was as extreme", language)
    if p.upper_bound or p.standard_error == 0:
        return translate("simulated", language)
    error = _written(Context(prec=2).create_decimal(repr(float(p.standard_error))).normalize())
    if short:
        return f"{translate('simulated', language)} ±\u00a0{error}"
    if p.method == "importance":
        return translate(
            "simulated by importance sampling, standard error {error}", language, error=error
        )
    return translate("simulated, standard error {error}", language, error=error)


def p_relation(p: AnyP) -> str:
    """'p = 0.528' or 'p < 0.0001'."""
    number = p_number(p)
    return f"p = {number}" if number[0].isdigit() else f"p {number}"


def format_p(p: AnyP, language: str = "en") -> str:
    """The figure and its kind: 'p = 0.528 (exact)'."""
    return translate("{p} ({kind})", language, p=p_relation(p), kind=p_kind(p, language))


def significance(p: AnyP) -> Significance:
    """What the p-value shows at the 0.05 level, allowing for how it was got."""
    p = as_p_value(p)
    below = float(_trusted(p.value)) < LEVEL
    if _is_bound(p) and not below:
        return "undecided"
    if p.method in ("monte-carlo", "importance") and abs(p.value - LEVEL) <= 2 * p.standard_error:
        return "borderline"
    return "unusual" if below else "chance"


def has_too_few_replicates(p: AnyP) -> bool:
    """Whether a simulation gave its smallest possible p-value, and that is not below 0.05."""
    return p.method == "monte-carlo" and significance(p) == "undecided"


def format_number(value: float | None, digits: int = 3) -> str:
    """At least `digits` significant digits and every whole one; a dash where there is no value."""
    if value is None or math.isnan(value):
        return "–"
    if math.isinf(value):
        return "∞" if value > 0 else "-∞"
    if abs(value) >= 10 ** (digits - 1) or value == int(value):
        return f"{round(value):,}"
    return _written(Context(prec=digits).create_decimal(repr(float(value))))


def format_column(values: Sequence[float | None], digits: int = 3) -> list[str]:
    """One number of decimals, which gives the smallest value `digits` significant digits."""
    sizes = [abs(value) for value in values if value and math.isfinite(value)]
    decimals = digits - 1 - math.floor(math.log10(min(sizes, default=1)))
    if all(size == int(size) for size in sizes):
        decimals = 0
    if decimals > MOST_DECIMALS:
        return [format_number(value, digits) for value in values]
    # As a decimal, so that 56.55 rounds as it does in `format_number`.
    return [
        f"{Decimal(repr(float(value))):,.{max(decimals, 0)}f}"
        if value is not None and math.isfinite(value)
        else format_number(value)
        for value in values
    ]


def format_share(share: float) -> str:
    """A whole percentage. Only none is 0% and only all is 100%."""
    if 0 < share < 0.01:
        return "< 1%"
    return "> 99%" if 0.99 < share < 1 - 1e-12 else f"{share:.0%}"


def digits_apart(first: float, second: float) -> int:
    """As few significant digits as tell two numbers apart, and at least three."""
    enough = (n for n in range(3, 8) if format_number(first, n) != format_number(second, n))
    return next(enough, 3)


def format_count(count: int | None) -> str:
    """A whole number in full, or to two digits once it is too long to read. None is past 1e300."""
    if count is None:
        return "> 1e300"
    if count < 10**12:
        return f"{count:,}"
    return f"{Context(prec=2).create_decimal(count):e}".replace("+", "")


def _is_bound(p: PValue) -> bool:
    return p.upper_bound or p.method == "bound"


def _trusted(value: float) -> Decimal:
    return Context(prec=TRUSTED_DIGITS).create_decimal(repr(float(value)))


def _round_clear_of_landmarks(value: Decimal, rounding: str) -> Decimal:
    """Three digits, or as many more as keep the figure on its own side of each landmark."""
    for digits in range(3, TRUSTED_DIGITS):
        rounded = Context(prec=digits, rounding=rounding).create_decimal(value)
        if all(rounded.compare(mark) == value.compare(mark) for mark in LANDMARKS):
            return rounded
    return value


def _written(number: Decimal) -> str:
    return f"{number:e}" if 0 < abs(number) < Decimal("0.0001") else f"{number:f}"
