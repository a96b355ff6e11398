"""The sweep's inner loops.

A state is a set of automaton states, none of which dominates another, in no particular order.
Sets lie end to end in a 16-bit array, each as its length and then its members. Indices are
unsigned throughout, which spares numba a test for negative ones at every access.
"""

from typing import Any

import numpy as np

from scanviz.core.arrays import Ints
from scanviz.runtime.kernel import cgutils, ir, kernel, types, vector_operation

# Bit rows are padded to whole blocks of this many words, which fit in vector registers.
BLOCK_WORDS = 16
# Sets are copied this many words at a time, so every array of sets has as many to spare at its end.
SPARE_WORDS = 16

_ZERO, _ONE, _TWO, _SIX = (np.uint64(number) for number in (0, 1, 2, 6))
_WORD_MASK = np.uint64(63)
_BLOCK = np.uint64(BLOCK_WORDS)
_MIXERS = (0x7FEB352D, 0x2C1B3C6D)
_SPARE = np.uint64(SPARE_WORDS)


def _vector_at(context: Any, builder: Any, kind: Any, array: Any, index: Any, lanes: int) -> Any:
    """A pointer to `lanes` items of an array, as one LLVM vector."""
    item = builder.gep(context.make_array(kind)(context, builder, array).data, [index])
    return builder.bitcast(item, ir.VectorType(ir.IntType(kind.dtype.bitwidth), lanes).as_pointer())


# Numba neither vectorises loops this short nor keeps their sums in registers, so these three are
# written in LLVM's portable vectors.
@vector_operation
def or_rows(
    typing: Any, target: Any, rows: Any, block: Any, stride: Any, sets: Any, first: Any, end: Any
) -> Any:
    """Set one block of `target` to the OR of that block of the rows named by sets[first:end]."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        target, rows, block, stride, sets, first, end = arguments
        words = signature.args[0]
        names = context.make_array(signature.args[4])(context, builder, sets).data
        zeros = ir.Constant(ir.VectorType(ir.IntType(64), BLOCK_WORDS), None)
        total = cgutils.alloca_once_value(builder, zeros)
        with cgutils.for_range(builder, end, start=first) as loop:
            name = builder.zext(builder.load(builder.gep(names, [loop.index])), stride.type)
            start = builder.add(builder.mul(name, stride), block)
            row = builder.load(
                _vector_at(context, builder, words, rows, start, BLOCK_WORDS), align=8
            )
            builder.store(builder.or_(builder.load(total), row), total)
        into = _vector_at(context, builder, words, target, block, BLOCK_WORDS)
        builder.store(builder.load(total), into, align=8)

    return types.void(target, rows, block, stride, sets, first, end), generate


@vector_operation
def copy_words(typing: Any, target: Any, write: Any, source: Any, read: Any, length: Any) -> Any:
    """target[write:] = source[read : read + length], and on to the end of the last 16 words."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        target, write, source, read, length = arguments
        words, step = signature.args[0], length.type(SPARE_WORDS)

        def copy(done: Any) -> None:
            out = _vector_at(context, builder, words, source, builder.add(read, done), SPARE_WORDS)
            into = _vector_at(
                context, builder, words, target, builder.add(write, done), SPARE_WORDS
            )
            builder.store(builder.load(out, align=2), into, align=2)

        copy(length.type(0))
        with cgutils.for_range_slice(builder, step, length, step) as (done, _):
            copy(done)

    return types.void(target, write, source, read, length), generate


@vector_operation
def hash_words(typing: Any, source: Any, read: Any, length: Any) -> Any:
    """A 32-bit hash of source[read : read + length]. It is a sum, so their order is free."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        source, read, length = arguments
        words, step = signature.args[0], length.type(SPARE_WORDS)
        narrow, wide = (ir.VectorType(ir.IntType(bits), SPARE_WORDS) for bits in (16, 32))

        def mixed(done: Any) -> Any:
            place = _vector_at(
                context, builder, words, source, builder.add(read, done), SPARE_WORDS
            )
            left = builder.trunc(builder.sub(length, done), narrow.element)
            left = builder.insert_element(narrow(None), left, wide.element(0))
            left = builder.shuffle_vector(left, left, wide(None))
            inside = builder.icmp_unsigned("<", narrow(list(range(SPARE_WORDS))), left)
            bits = builder.select(inside, builder.load(place, align=2), narrow(None))
            bits = builder.zext(bits, wide)
            for factor in _MIXERS:
                bits = builder.mul(bits, wide([factor] * SPARE_WORDS))
                bits = builder.xor(bits, builder.lshr(bits, wide([15] * SPARE_WORDS)))
            return bits

        total = cgutils.alloca_once_value(builder, mixed(length.type(0)))
        with cgutils.for_range_slice(builder, step, length, step) as (done, _):
            builder.store(builder.add(builder.load(total), mixed(done)), total)
        kind, name = (
            ir.FunctionType(wide.element, [wide]),
            f"llvm.vector.reduce.add.v{SPARE_WORDS}i32",
        )
        add_lanes = cgutils.get_or_insert_function(builder.module, kind, name)
        return builder.call(add_lanes, [builder.load(total)])

    return types.uint32(source, read, length), generate


@kernel
def expand(sets: Ints, count: int, moves: Ints, covers: Ints, children: Ints) -> int:
    """Write each set's child for bit 0 and for bit 1. Returns the length written.

    `covers[state, bit]` marks all that the state's two successors strictly dominate. A successor
    survives if no row marks it and it is not a repeat.
    """
    words = np.uint64(covers.shape[2])
    rows, successors = covers.reshape(-1), moves.reshape(-1)
    covered = np.empty(2 * covers.shape[2], np.uint64)
    seen = np.zeros(64 * covers.shape[2], np.uint32)
    read = write = arc = _ZERO
    while arc < _TWO * np.uint64(count):
        first, end = read + _ONE, read + _ONE + sets[read]
        block = _ZERO
        while block < words + words:
            or_rows(covered, rows, block, words + words, sets, first, end)
            block += _BLOCK
        for bit in range(_ZERO, _TWO):
            cursor, stamp = write + _ONE, arc + _ONE
            seen[0] = stamp  # The state that accepts nothing is never kept.
            for place in range(first, end):
                move = (_TWO * sets[place] + bit) * _TWO
                for side in range(_ZERO, _TWO):
                    state = np.uint64(successors[move + side])
                    marks = covered[bit * words + (state >> _SIX)]
                    survives = ~(marks >> (state & _WORD_MASK)) & np.uint64(seen[state] != stamp)
                    seen[state] = stamp
                    children[cursor] = state
                    cursor += survives
            children[write] = cursor - write - _ONE
            write, arc = cursor, arc + _ONE
        read = end
    return int(write)


@kernel
def scatter(
    children: Ints, count: int, shift: int, pool: Ints, arcs: Ints, keys: Ints, bounds: Ints
) -> None:
    """Group children by the top bits of their hash, keeping their order within a group.

    `bounds[group]` comes in as (first arc, first pool word) of this piece in row 0, and zeros.
    It leaves as the start of each group, with the piece's end in the last row.
    """
    hashes, read = np.empty(count, np.uint32), _ZERO
    for arc in range(len(hashes)):
        hashes[arc] = hash_words(children, read + _ONE, np.uint64(children[read]))
        group = (np.uint64(hashes[arc]) >> np.uint64(shift)) + _ONE
        length = _ONE + children[read]
        bounds[group, 0] += _ONE
        bounds[group, 1] += length
        read += length
    for row in range(1, len(bounds)):
        bounds[row, 0] += bounds[row - 1, 0]
        bounds[row, 1] += bounds[row - 1, 1] + _SPARE
    cursors = bounds.copy()
    read = _ZERO
    for arc in range(len(hashes)):
        group = np.uint64(hashes[arc]) >> np.uint64(shift)
        slot, write, length = cursors[group, 0], cursors[group, 1], _ONE + children[read]
        arcs[slot], keys[slot] = arc, hashes[arc]
        copy_words(pool, write, children, read, length)
        cursors[group, 0], cursors[group, 1] = slot + _ONE, write + length
        read += length


@kernel
def merge(
    pool: Ints, keys: Ints, starts: Ints, ends: Ints, width: int, table: Ints, sets: Ints
) -> tuple[int, int]:
    """Write one group's distinct sets, and replace each child's key by its set's number.

    Returns how many sets and words were written. `table` comes zeroed, a power of two long; an
    entry is (hash, number, place in `sets` + 1). Equal hashes are compared in full: two sets of
    one length are equal when every member of one is marked as a member of the other.
    """
    mask = np.uint64(len(table) - 1)
    marked = np.zeros(width, np.uint32)
    count = write = stamp = _ZERO
    for piece in range(len(starts)):
        read = starts[piece, 1]
        for arc in range(starts[piece, 0], ends[piece, 0]):
            length, slot = _ONE + pool[read], keys[arc] & mask
            while table[slot, 2]:
                if table[slot, 0] == keys[arc] and sets[table[slot, 2] - _ONE] == pool[read]:
                    stamp += _ONE
                    other, missing = table[slot, 2] - _ONE, _ZERO
                    for member in range(_ONE, length):
                        marked[pool[read + member]] = stamp
                    for member in range(_ONE, length):
                        missing |= marked[sets[other + member]] ^ stamp
                    if not missing:
                        break
                slot = (slot + _ONE) & mask
            if not table[slot, 2]:
                table[slot, 0], table[slot, 1], table[slot, 2] = keys[arc], count, write + _ONE
                copy_words(sets, write, pool, read, length)
                count, write = count + _ONE, write + length
            keys[arc] = table[slot, 1]
            read += length
    return int(count), int(write)


@kernel
def sort_by_length(
    sets: Ints, count: int, width: int, numbers: Ints, starts: Ints, ends: Ints, ordered: Ints
) -> None:
    """Copy one group's sets, shortest first, and renumber its children to match.

    The processor then foresees the end of every loop over a set's members.
    """
    cursors = np.zeros(width + 2, np.uint32)
    read = _ZERO
    for _ in range(count):
        cursors[_ONE + sets[read]] += 1
        read += _ONE + sets[read]
    for length in range(1, len(cursors)):
        cursors[length] += cursors[length - 1]
    rank, source = np.empty(count, np.uint32), np.empty(count, np.uint32)
    read = _ZERO
    for number in range(count):
        rank[number] = cursors[sets[read]]
        source[rank[number]] = read
        cursors[sets[read]] += 1
        read += _ONE + sets[read]
    write = _ZERO
    for number in range(count):
        read = np.uint64(source[number])
        copy_words(ordered, write, sets, read, _ONE + sets[read])
        write += _ONE + sets[read]
    for piece in range(len(starts)):
        for arc in range(starts[piece, 0], ends[piece, 0]):
            numbers[arc] = rank[numbers[arc]]


@kernel
def link(arcs: Ints, numbers: Ints, bounds: Ints, firsts: Ints, children: Ints) -> None:
    """Put one piece's arcs back in their parents' order, numbering children across groups."""
    for group in range(len(bounds) - 1):
        for slot in range(bounds[group, 0], bounds[group + 1, 0]):
            children[arcs[slot]] = firsts[group] + numbers[slot]
