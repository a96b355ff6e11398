"""Four complex numbers as one value, which a kernel keeps in a vector register.

Large tables leave room for only a few roots of unity at a pass, and numba's own loops over so few
are several times slower. Arrays are C-contiguous and complex, in rows of whole quads.
"""

from typing import Any

from scanviz.runtime.kernel import compiler, ir, types, vector_operation

QUAD = 4
_PARTS = 2 * QUAD


def _quad() -> Any:
    return compiler.Vector(types.float64, _PARTS)


def _of_two() -> Any:
    return _quad()(_quad(), _quad())


def _pointer(context: Any, builder: Any, array_type: Any, array: Any, row: Any, lane: Any) -> Any:
    held = context.make_array(array_type)(context, builder, array)
    place = builder.add(builder.mul(row, builder.extract_value(held.shape, 1)), lane)
    return builder.bitcast(
        builder.gep(held.data, [place]), context.get_value_type(_quad()).as_pointer()
    )


@vector_operation
def quad_at(typing: Any, array: Any, row: Any, lane: Any) -> Any:
    """array[row, lane : lane + 4]"""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(_pointer(context, builder, array, *values), align=8)

    return _quad()(array, types.intp, types.intp), emit


@vector_operation
def put_quad(typing: Any, array: Any, row: Any, lane: Any, quad: Any) -> Any:
    """array[row, lane : lane + 4] = quad"""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        builder.store(values[3], _pointer(context, builder, array, *values[:3]), align=8)

    return types.none(array, types.intp, types.intp, _quad()), emit


@vector_operation
def plus(typing: Any, first: Any, second: Any) -> Any:
    return _of_two(), lambda context, builder, signature, values: builder.fadd(*values)


@vector_operation
def minus(typing: Any, first: Any, second: Any) -> Any:
    return _of_two(), lambda context, builder, signature, values: builder.fsub(*values)


@vector_operation
def times(typing: Any, first: Any, second: Any) -> Any:
    """(a, b) (c, d) = (a c - b d, a d + b c), with real parts in the even places."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        def mixed(one: Any, other: Any, places: list[int]) -> Any:
            return builder.shuffle_vector(one, other, ir.VectorType(ir.IntType(32), _PARTS)(places))

        first, second = values
        parts = range(_PARTS)
        straight = builder.fmul(mixed(first, first, [at & ~1 for at in parts]), second)
        swapped = mixed(second, second, [at ^ 1 for at in parts])
        crossed = builder.fmul(mixed(first, first, [at | 1 for at in parts]), swapped)
        real, imaginary = builder.fsub(straight, crossed), builder.fadd(straight, crossed)
        return mixed(real, imaginary, [at + at % 2 * _PARTS for at in parts])

    return _of_two(), emit
