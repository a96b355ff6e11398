"""Sixty-four replicates as one value, which a kernel keeps in vector registers.

Numba vectorises only loops over memory. These few operations hand LLVM whole vectors instead, and
it splits them to suit the processor. Arrays are C-contiguous, with rows of `LANES` numbers.
"""

from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from scanviz.runtime.kernel import cgutils, compiler, ir, types, vector_operation
from scanviz.runtime.processor import line_aligned

LANES = 64


def _lanes(dtype: Any) -> Any:
    return compiler.Vector(dtype, LANES)


def lane_zeros(shape: tuple[int, ...], dtype: DTypeLike) -> NDArray[Any]:
    """An array of `shape` rows, each of which starts on a cache line."""
    return line_aligned(np.zeros, (*shape, LANES), dtype)


def _row_pointer(context: Any, builder: Any, array_type: Any, array: Any, row: Any) -> Any:
    data = context.make_array(array_type)(context, builder, array).data
    vector = context.get_value_type(_lanes(array_type.dtype))
    return builder.gep(builder.bitcast(data, vector.as_pointer()), [row])


def _in_every_lane(builder: Any, value: Any) -> Any:
    index = ir.IntType(32)
    first = builder.insert_element(ir.VectorType(value.type, LANES)(None), value, index(0))
    return builder.shuffle_vector(first, first, ir.VectorType(index, LANES)(None))


def _less_to_zero(builder: Any, first: Any, second: Any) -> Any:
    is_above = builder.icmp_unsigned(">", first, second)
    return builder.select(is_above, builder.sub(first, second), first.type(None))


def _seldom_set(builder: Any, lanes: Any) -> Any:
    """A bit for each 16-bit lane that is not 0. Testing all at once is quicker than gathering."""
    words = builder.bitcast(lanes, ir.VectorType(ir.IntType(64), LANES // 4))
    kind = ir.FunctionType(words.type.element, [words.type])
    name = f"llvm.vector.reduce.or.v{words.type.count}i64"
    joined = builder.call(cgutils.get_or_insert_function(builder.module, kind, name), [words])
    bits = cgutils.alloca_once_value(builder, ir.IntType(LANES)(0))
    with builder.if_then(builder.icmp_unsigned("!=", joined, joined.type(0)), likely=False):
        is_set = builder.icmp_unsigned("!=", lanes, lanes.type(None))
        builder.store(builder.bitcast(is_set, ir.IntType(LANES)), bits)
    return builder.load(bits)


@vector_operation
def load(typing: Any, array: Any, row: Any) -> Any:
    """array[row]"""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(_row_pointer(context, builder, array, *values), align=4)

    return _lanes(array.dtype)(array, types.intp), emit


@vector_operation
def store(typing: Any, array: Any, row: Any, lanes: Any) -> Any:
    """array[row] = lanes"""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        builder.store(values[2], _row_pointer(context, builder, array, *values[:2]), align=4)

    return types.none(array, types.intp, _lanes(array.dtype)), emit


@vector_operation
def add(typing: Any, first: Any, second: Any) -> Any:
    """first + second"""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        is_real = isinstance(first.dtype, types.Float)
        return builder.fadd(*values) if is_real else builder.add(*values)

    return first(first, first), emit


@vector_operation
def repeated(typing: Any, number: Any, like: Any) -> Any:
    """The number in every lane."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return _in_every_lane(builder, values[0])

    return like(like.dtype, like), emit


@vector_operation
def add_to_most(typing: Any, first: Any, second: Any) -> Any:
    """Of unsigned lanes: first + second, or the largest that they hold if that is less."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        sums = builder.add(*values)
        is_past = builder.icmp_unsigned("<", sums, values[0])
        return builder.select(is_past, builder.not_(sums.type(None)), sums)

    return first(first, first), emit


@vector_operation
def subtract_to_zero(typing: Any, first: Any, second: Any) -> Any:
    """Of unsigned lanes: max(first - second, 0)"""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return _less_to_zero(builder, *values)

    return first(first, first), emit


@vector_operation
def larger(typing: Any, first: Any, second: Any) -> Any:
    """Of unsigned lanes: max(first, second)"""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.select(builder.icmp_unsigned(">", *values), *values)

    return first(first, first), emit


@vector_operation
def at_least(typing: Any, first: Any, second: Any) -> Any:
    """A bit for each unsigned lane in which first >= second."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.bitcast(builder.icmp_unsigned(">=", *values), ir.IntType(LANES))

    return types.int64(first, first), emit


@vector_operation
def add_scaled(typing: Any, sums: Any, narrow: Any, factor: Any) -> Any:
    """sums + narrow * factor, where `narrow` has unsigned lanes of fewer bits."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        wide = builder.zext(values[1], values[0].type)
        return builder.add(values[0], builder.mul(wide, _in_every_lane(builder, values[2])))

    return sums(sums, narrow, sums.dtype), emit


@vector_operation
def above_line(typing: Any, sums: Any, base: Any, slope: Any, steps: Any) -> Any:
    """A bit for each lane in which sums > base + slope * steps.

    Where the line is in 16-bit integers, a step is 2^-16 and the product is rounded down.
    """

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        counts, steps = values[0], values[3]
        bases, slopes = (_in_every_lane(builder, value) for value in values[1:3])
        if base == types.uint16:
            wide = ir.VectorType(ir.IntType(32), LANES)
            product = builder.mul(builder.zext(slopes, wide), builder.zext(steps, wide))
            rise = builder.trunc(builder.lshr(product, wide([16] * LANES)), bases.type)
            return _seldom_set(builder, _less_to_zero(builder, counts, builder.add(bases, rise)))
        rise = builder.fmul(slopes, steps, flags=["contract"])
        line = builder.fadd(bases, rise, flags=["contract"])
        to_single = builder.fptrunc if sums.dtype == types.float64 else builder.sitofp
        above = builder.fcmp_ordered(">", to_single(counts, line.type), line)
        return builder.bitcast(above, ir.IntType(LANES))

    return types.int64(sums, base, base, _lanes(base)), emit


@vector_operation
def above_arc(
    typing: Any, sums: Any, weights: Any, rate: Any, whole: Any, slope: Any, steps: Any
) -> Any:
    """A bit for each lane in which sums > rate * weights + slope * steps * arc.

    The arc is sqrt(weights * (whole - weights)). Both sides are squared to avoid the root.
    """

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        sums, weights = values[:2]
        rates, wholes, slopes = (_in_every_lane(builder, value) for value in values[2:5])
        excess = builder.fsub(sums, builder.fmul(rates, weights))
        rise = builder.fmul(slopes, builder.fpext(values[5], sums.type))
        arc = builder.fmul(weights, builder.fsub(wholes, weights))
        limit = builder.fmul(builder.fmul(rise, rise), arc)
        above = builder.and_(
            builder.fcmp_ordered(">", excess, sums.type(None)),
            builder.fcmp_ordered(">", builder.fmul(excess, excess), limit),
        )
        return builder.bitcast(above, ir.IntType(LANES))

    return types.int64(sums, sums, *[types.float64] * 3, steps), emit


@vector_operation
def add_where_above(typing: Any, sums: Any, amount: Any, counts: Any, cap: Any) -> Any:
    """sums + amount in the lanes where counts > cap, and sums in the others."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        sums, amount, counts, cap = values
        above = builder.icmp_unsigned(">", counts, _in_every_lane(builder, cap))
        return builder.select(above, builder.fadd(sums, _in_every_lane(builder, amount)), sums)

    return sums(sums, sums.dtype, counts, counts.dtype), emit
