"""The inner loops of the exact recursion.

A table row holds the mass, among the pools summed out so far, in which some window has passed its
cap. Their whole mass, `free`, is the same in every row. Two tables join as
    passed = passed_1 free_2 + (free_1 - passed_1) passed_2,
which is never a small difference of large terms, so a tiny p-value keeps its digits.

Both summing kernels take, for one step:
    rows[r, c]   where child c's entries for row r begin
    lumped[c]    how many states beyond the first share child c's first entry
    kept[r]      the first state that is past no limit here, and the one after the last
    masses[s]    the mass of state s
    passed[s]    the whole mass of the states from s up, times the children's
    under[s]     the same for the states below s
    free[c]      child c's whole mass; before[c] is the product of those before it
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from scanviz.core.arrays import Floats, Ints
from scanviz.inference.exact_counts.quads import QUAD, minus, plus, put_quad, quad_at, times
from scanviz.runtime.kernel import kernel

# Polynomials in the number of cases, along the last axis: real coefficients or complex values.
Masses = NDArray[Any]


# `sums` is always `start` plus, for each axis, the row of `terms` at that axis's digit. Its first
# columns are the children's rows. The others are how many states each high window has room for,
# and from `lows` on, how many each low window falls short at.
@kernel
def locate_rows(
    first: int,
    shape: Ints,
    terms: Ints,
    start: Ints,
    lows: int,
    states: int,
    rows: Ints,
    kept: Ints,
) -> None:
    children = rows.shape[1]
    digits = np.empty(len(shape), np.int64)
    sums = start.copy()
    for axis in range(len(shape) - 1, -1, -1):
        first, digits[axis] = divmod(first, shape[axis])
        for column in range(len(sums)):
            sums[column] += terms[axis, digits[axis], column]
    for row in range(len(kept)):
        for child in range(children):
            rows[row, child] = sums[child]
        room, short = states, 0
        for column in range(children, lows):
            room = min(room, sums[column])
        for column in range(lows, len(sums)):
            short = max(short, sums[column])
        kept[row, 1] = max(room, 0)
        kept[row, 0] = min(short, kept[row, 1])
        for axis in range(len(shape) - 1, -1, -1):
            old = digits[axis]
            new = old + 1 if old + 1 < shape[axis] else 0
            digits[axis] = new
            for column in range(len(sums)):
                sums[column] += terms[axis, new, column] - terms[axis, old, column]
            if new:
                break


# Each lane is the polynomial's value at one root of unity, so products are lane by lane.
@kernel
def sum_out_values(
    tables: Masses,
    first_row: int,
    rows: Ints,
    kept: Ints,
    lumped: Ints,
    masses: Masses,
    passed: Masses,
    under: Masses,
    free: Masses,
    before: Masses,
) -> None:
    children = len(lumped)
    for row in range(len(kept)):
        least, end = kept[row, 0], kept[row, 1]
        for lane in range(0, tables.shape[1], QUAD):
            total = plus(quad_at(passed, end, lane), quad_at(under, least, lane))
            for state in range(least, end if children else 0):
                joined = quad_at(tables, rows[row, 0] + max(state - lumped[0], 0), lane)
                for child in range(1, children):
                    entry = quad_at(tables, rows[row, child] + max(state - lumped[child], 0), lane)
                    unbroken = minus(quad_at(before, child, lane), joined)
                    joined = plus(times(quad_at(free, child, lane), joined), times(unbroken, entry))
                total = plus(total, times(quad_at(masses, state, lane), joined))
            put_quad(tables, first_row + row, lane, total)


# Adds the product of two polynomials, up to the degree that `out` holds.
@kernel
def add_product(out: Floats, sparse: Floats, other: Floats) -> None:
    low, high = 0, len(other)
    while high > 0 and other[high - 1] == 0:
        high -= 1
    while low < high and other[low] == 0:
        low += 1
    for degree in range(len(out) - low):
        factor = sparse[degree]
        if factor != 0:
            source, target = other[low:high], out[degree + low : degree + high]
            for index in range(len(target)):
                target[index] += factor * source[index]


# Each row is the polynomial's coefficients, so products are convolutions.
@kernel
def sum_out_coefficients(
    tables: Floats,
    first_row: int,
    rows: Ints,
    kept: Ints,
    lumped: Ints,
    masses: Floats,
    passed: Floats,
    under: Floats,
    free: Floats,
    before: Floats,
) -> None:
    width, children = tables.shape[1], len(lumped)
    for row in range(len(kept)):
        total, least, end = tables[first_row + row], kept[row, 0], kept[row, 1]
        for degree in range(width):
            total[degree] = passed[end, degree] + under[least, degree]
        for state in range(least, end if children else 0):
            first = tables[rows[row, 0] + max(state - lumped[0], 0)]
            for child in range(1, children):
                entry = tables[rows[row, child] + max(state - lumped[child], 0)]
                joined, unbroken = np.zeros(width), np.empty(width)
                for degree in range(width):
                    unbroken[degree] = before[child, degree] - first[degree]
                add_product(joined, free[child], first)
                add_product(joined, unbroken, entry)
                first = joined
            add_product(total, masses[state], first)
