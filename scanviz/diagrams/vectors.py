"""What the diagrams' kernels need of the processor and numba cannot say.

Numba neither vectorises loops this short nor keeps their sums in registers, so these are written
in LLVM's portable vectors. Arrays are C-contiguous, and are indexed as if they were flat.
"""

from typing import Any

from scanviz.runtime.kernel import cgutils, ir, types, vector_operation

# A mask has one bit for each node of a batch, in this many 64-bit words.
MASK_WORDS = 8
# Sets are moved this many members at a time, so every array of sets has as many to spare.
SET_LANES = 16

_MIXERS = [0x133111EB, 0x14D049BB, 0x1CE4E5B9, 0x3F58476D]
_MIXERS += [0x6659FD93, 0x56E8FEB9, 0x7F4A7C15, 0x1E3779B9]


def _data(context: Any, builder: Any, signature: Any, values: Any) -> list[Any]:
    """The arguments, with each array as a pointer to its first item and each index in 64 bits."""
    return [
        context.make_array(kind)(context, builder, value).data
        if isinstance(kind, types.Array)
        else context.cast(builder, value, kind, types.uint64)
        for kind, value in zip(signature.args, values, strict=True)
    ]


def _vectors(builder: Any, pointer: Any, lanes: int) -> Any:
    return builder.bitcast(pointer, ir.VectorType(pointer.type.pointee, lanes).as_pointer())


def _nonzero_lanes(builder: Any, vector: Any) -> Any:
    flags = builder.icmp_unsigned("!=", vector, vector.type(None))
    return builder.zext(builder.bitcast(flags, ir.IntType(vector.type.count)), ir.IntType(64))


def _members(builder: Any, sets: Any, start: Any, done: Any, length: Any) -> Any:
    """The lanes of a set from `done` on, with zeros past its length."""
    place = builder.gep(sets, [builder.add(start, done)])
    lanes = builder.load(_vectors(builder, place, SET_LANES), align=2)
    left = builder.trunc(builder.sub(length, done), lanes.type.element)
    left = builder.insert_element(lanes.type(None), left, ir.IntType(32)(0))
    left = builder.shuffle_vector(left, left, ir.VectorType(ir.IntType(32), SET_LANES)(None))
    inside = builder.icmp_unsigned("<", lanes.type(list(range(SET_LANES))), left)
    return builder.select(inside, lanes, lanes.type(None))


def _fold(builder: Any, first: Any, end: Any, stride: int, total: Any, step: Any) -> Any:
    """total = step(total, index) for index in range(first, end, stride), never unrolled.

    These loops take a turn or two, so unrolling them would only use up registers.
    """
    module, total = builder.module, cgutils.alloca_once_value(builder, total)
    with cgutils.for_range_slice(builder, first, end, end.type(stride)) as (index, _):
        builder.store(step(builder.load(total), index), total)
        body = builder.block
    option = module.add_metadata([ir.MetaDataString(module, "llvm.loop.unroll.disable")])
    loop = ir.MDValue(module, [], name=str(len(module.metadata)))
    loop.operands = (loop, option)
    body.terminator.set_metadata("llvm.loop", loop)
    return builder.load(total)


def _fold_set(builder: Any, length: Any, total: Any, step: Any) -> Any:
    """The fold over a set and its closing zero. Most sets never enter the loop."""
    first, end = length.type(SET_LANES), builder.add(length, length.type(1))
    return _fold(builder, first, end, SET_LANES, step(total, length.type(0)), step)


@vector_operation
def prefetch(typing: Any, array: Any, index: Any) -> Any:
    """Start to bring array[index] into the cache."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> None:
        array, index = _data(context, builder, signature, values)
        place = builder.bitcast(builder.gep(array, [index]), cgutils.voidptr_t)
        kind = ir.FunctionType(ir.VoidType(), [place.type, *[cgutils.int32_t] * 3])
        function = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        builder.call(function, [place, *map(cgutils.int32_t, (0, 3, 1))])

    return types.void(array, index), emit


@vector_operation
def pass_mask(typing: Any, masks: Any, state: Any, moves: Any, reached: Any) -> Any:
    """reached[moves[state, bit, side], bit] |= masks[state] for all four, and clear that mask."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> None:
        masks, state, moves, reached = _data(context, builder, signature, values)
        source = builder.gep(_vectors(builder, masks, MASK_WORDS), [state])
        mask, number = builder.load(source, align=8), state.type
        with builder.if_then(cgutils.is_not_null(builder, _nonzero_lanes(builder, mask))):
            builder.store(mask.type(None), source, align=8)
            for move in range(4):
                place = builder.add(builder.mul(state, number(4)), number(move))
                successor = builder.zext(builder.load(builder.gep(moves, [place])), number)
                row = builder.add(builder.mul(successor, number(2)), number(move // 2))
                target = builder.gep(_vectors(builder, reached, MASK_WORDS), [row])
                builder.store(builder.or_(builder.load(target, align=8), mask), target, align=8)

    return types.void(masks, state, moves, reached), emit


@vector_operation
def drop_covered(
    typing: Any, reached: Any, covered: Any, state: Any, above: Any, first: Any, end: Any
) -> Any:
    """With c the OR of covered[above[first:end]]: covered[state] = c | reached[state], and
    reached[state] &= ~c. A row is two masks. Returns a bit for each word that is left nonzero.
    """

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        reached, covered, state, above, first, end = _data(context, builder, signature, values)
        reached, covered = (_vectors(builder, rows, 2 * MASK_WORDS) for rows in (reached, covered))

        def step(cover: Any, index: Any) -> Any:
            other = builder.zext(builder.load(builder.gep(above, [index])), state.type)
            return builder.or_(cover, builder.load(builder.gep(covered, [other]), align=8))

        cover = _fold(builder, first, end, 1, covered.type.pointee(None), step)
        own = builder.load(builder.gep(reached, [state]), align=8)
        left = builder.and_(own, builder.not_(cover))
        builder.store(builder.or_(own, cover), builder.gep(covered, [state]), align=8)
        builder.store(left, builder.gep(reached, [state]), align=8)
        return _nonzero_lanes(builder, left)

    return types.uint64(reached, covered, state, above, first, end), emit


@vector_operation
def copy_set(typing: Any, target: Any, write: Any, source: Any, read: Any, length: Any) -> Any:
    """Copy source[read : read + length] to target[write:], with zeros after. Returns a digest."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        target, write, source, read, length = _data(context, builder, signature, values)
        pairs = ir.VectorType(ir.IntType(32), len(_MIXERS))

        def step(digest: Any, done: Any) -> Any:
            members = _members(builder, source, read, done, length)
            place = builder.gep(target, [builder.add(write, done)])
            builder.store(members, _vectors(builder, place, SET_LANES), align=2)
            digest = builder.add(digest, builder.bitcast(members, pairs))
            digest = builder.mul(digest, pairs(_MIXERS))
            return builder.xor(digest, builder.lshr(digest, pairs([15] * pairs.count)))

        words = ir.VectorType(length.type, pairs.count // 2)
        digest = builder.bitcast(_fold_set(builder, length, pairs(None), step), words)
        kind, name = ir.FunctionType(length.type, [words]), "llvm.vector.reduce.add.v4i64"
        return builder.call(cgutils.get_or_insert_function(builder.module, kind, name), [digest])

    return types.uint64(target, write, source, read, length), emit


@vector_operation
def same_set(typing: Any, one: Any, start: Any, other: Any, other_start: Any, length: Any) -> Any:
    """Whether two sets are equal, given the length of either."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        one, start, other, other_start, length = _data(context, builder, signature, values)
        with_zero = builder.add(length, length.type(1))

        def step(differing: Any, done: Any) -> Any:
            first = _members(builder, one, start, done, with_zero)
            second = _members(builder, other, other_start, done, with_zero)
            return builder.or_(differing, builder.xor(first, second))

        differing = _fold_set(builder, length, ir.VectorType(ir.IntType(16), SET_LANES)(None), step)
        return cgutils.is_null(builder, _nonzero_lanes(builder, differing))

    return types.boolean(one, start, other, other_start, length), emit
