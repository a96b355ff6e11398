"""Operations on unsigned lanes that a running sum over time needs. See `search.trees.lanes`."""

from typing import Any

from scanviz.runtime.kernel import ir, types, vector_operation
from scanviz.search.trees.lanes import LANES


@vector_operation
def repeated(typing: Any, number: Any, like: Any) -> Any:
    """The number in every lane."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        index = ir.IntType(32)
        first = builder.insert_element(values[1].type(None), values[0], index(0))
        return builder.shuffle_vector(first, first, ir.VectorType(index, LANES)(None))

    return like(like.dtype, like), emit


@vector_operation
def subtract_to_zero(typing: Any, first: Any, second: Any) -> Any:
    """max(first - second, 0)"""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        is_above = builder.icmp_unsigned(">", *values)
        return builder.select(is_above, builder.sub(*values), values[0].type(None))

    return first(first, first), emit


@vector_operation
def larger(typing: Any, first: Any, second: Any) -> Any:
    """max(first, second)"""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.select(builder.icmp_unsigned(">", *values), *values)

    return first(first, first), emit


@vector_operation
def at_least(typing: Any, first: Any, second: Any) -> Any:
    """A bit for each lane in which first >= second."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.bitcast(builder.icmp_unsigned(">=", *values), ir.IntType(LANES))

    return types.int64(first, first), emit
