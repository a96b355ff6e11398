"""The maximum of a stationary 1-dependent sequence, by Haiman's and Amărioarei's theorem.

If q1 and q2 are the chances that one term and two terms stay at or below a level, m terms do so
with chance (2 q1 - q2) / (1 + q1 - q2 + 2 (q1 - q2)^2)^m, to within m E (1 - q1)^2. This needs
1 - q1 <= 0.1 and m > 3. Everything here is written in tails, 1 - q, which keep their digits.
"""

import math
from dataclasses import astuple, dataclass

LARGEST_TAIL = 0.1
FEWEST_STRIPS = 4


@dataclass(frozen=True)
class Tail:
    """An estimate of P(some window passes the level), with the slides' three errors.

    The truth is within `simulation + approximation_limit` of `value`. An error is infinite where
    the theorem's condition fails.
    """

    value: float
    # E_sf: what the errors of the simulated Q's do to the formula.
    simulation: float = 0.0
    # E_app: the theorem's error, at the estimated Q's.
    approximation: float = 0.0
    # E_sapp: the theorem's error, at the Q's confidence limits.
    approximation_limit: float = 0.0


def constants(alpha: float) -> tuple[float, float]:
    """K and Gamma, for tails of at most `alpha`."""
    a, root = alpha, 1.0
    for _ in range(60):  # Rises to the smallest positive root of a t^3 - t + 1.
        root = 1 + a * root**3
    ell = root**3 + 1e-4
    e = 1 + ell * a
    d = 1 - a * e**2
    s = 1 + a + 3 * a**2
    k = (
        (11 - 3 * a) / (1 - a) ** 2
        + 2 * ell * (1 + 3 * a) * (2 + 3 * ell * a - a * (2 - ell * a) * e**2) / d**3
    ) / (1 - 2 * a * e / d**2)
    polynomial = 3 * k * s * (s + k * a**3) + a**6 * k**3 + 9 * a * (4 + 3 * a + 3 * a**2) + 55.1
    above = e**5 * (1 + (1 - 2 * a) * e) ** 4 * (1 + a * (e - 2)) * (1 + e + (1 - 3 * a) * e**2)
    below = 2 * d**4 * (d**2 - a * e**2 * (1 + e - 2 * a * e) ** 2)
    return k, polynomial + above / below


def theorem_error(tail: float, strips: float) -> float:
    """m E (1 - q1)^2, which rises with both its arguments."""
    if tail > LARGEST_TAIL:
        return math.inf
    k, gamma = constants(tail)
    return (strips + 3 + (k * strips + gamma) * tail) * tail**2


def across_strips(one: Tail, two: Tail, strips: float) -> Tail:
    """The tail of this many strips, from those of one strip and of two neighbours.

    While two's tail is at least one's, the formula moves by at most `strips` times the change in
    either, which is how their errors are carried forward.
    """
    if two.value < one.value:
        two = Tail(*map(max, astuple(one), astuple(two)))
    rise = two.value - one.value
    value = 1.0
    if one.value - rise < 1:
        value = -math.expm1(math.log1p(rise - one.value) - strips * math.log1p(rise + 2 * rise**2))
    return Tail(
        value,
        strips * (one.simulation + two.simulation),
        strips * (one.approximation + two.approximation)
        + theorem_error(one.value + one.approximation, strips),
        strips * (one.approximation_limit + two.approximation_limit)
        + theorem_error(one.value + one.simulation + one.approximation_limit, strips),
    )


def across_independent(one: Tail, lines: float) -> Tail:
    """The tail of this many independent lines of windows. The step adds no error of its own."""
    value = -math.expm1(lines * math.log1p(-one.value)) if one.value < 1 else 1.0
    return Tail(value, *(lines * error for error in astuple(one)[1:]))
