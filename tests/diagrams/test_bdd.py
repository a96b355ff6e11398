"""The weight BDD agrees with enumeration, and with the paper's Algorithm 1 on OxiDD."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from oxidd.bdd import BDDManager

from benchmarks.algorithm_one import weight_bdds
from scanviz.diagrams import sweep, sweep_kernels
from scanviz.diagrams.automaton import weight_automaton
from scanviz.diagrams.bdd import whole_bdd
from scanviz.diagrams.counting import counts_by_ones, outcome_counts
from scanviz.diagrams.listed import zdd_from_sets
from scanviz.diagrams.probability import tail_and_rest
from scanviz.runtime.budget import Budget
from scanviz.runtime.executor import ThreadExecutor
from scanviz.windows.connected import ConnectedWindows
from tests.diagrams.plain import RUN, chances, every_outcome, families, lattice, most_ones


def built(zdd, thresholds, threads=1, rival=()):
    automaton = weight_automaton(zdd, thresholds, RUN.budget(), rival)
    return whole_bdd(automaton, RUN.budget(), ThreadExecutor(threads), lambda done: None)


def inner_nodes(functions):
    seen, waiting = set(), list(functions)
    while waiting:
        function = waiting.pop()
        if function not in seen and (children := function.cofactors()):
            seen.add(function)
            waiting += children
    return len(seen)


def assert_sizes_match_algorithm_one(zdd, thresholds):
    bdd = built(zdd, thresholds)
    theirs = weight_bdds(zdd, thresholds, BDDManager(2**18, 2**14, 1))
    assert [bdd.nodes_under(root) for root in bdd.roots] == [inner_nodes([f]) for f in theirs]
    assert sum(bdd.nodes_per_level()) == inner_nodes(theirs)


@given(families())
def test_counts_equal_enumeration_for_every_k(family):
    count, sets, order = family
    outcomes, thresholds = every_outcome(count), range(count + 2)
    most, ones = most_ones(sets, outcomes), outcomes.sum(axis=1)
    expected = [np.bincount(ones[most >= k], minlength=count + 1).tolist() for k in thresholds]

    bdd = built(zdd_from_sets(sets, order, RUN.budget()), thresholds)

    assert counts_by_ones(bdd, RUN.budget(), RUN.local) == expected
    assert outcome_counts(bdd, RUN.budget(), RUN.local) == list(map(sum, expected))


@given(families(), st.data())
def test_tail_and_rest_equal_enumeration(family, data):
    count, sets, order = family
    p = np.array(data.draw(st.lists(st.floats(1e-20, 1), min_size=count, max_size=count)))
    k = data.draw(st.integers(0, count))
    outcomes = every_outcome(count)
    reached, mass = most_ones(sets, outcomes) >= k, chances(outcomes, p)

    found = tail_and_rest(zdd_from_sets(sets, order, RUN.budget()), k, p, RUN.budget(), RUN.local)

    assert found == pytest.approx((mass[reached].sum(), mass[~reached].sum()), rel=1e-12, abs=0)


@given(families(), st.data())
def test_a_rival_is_beaten_in_the_outcomes_that_enumeration_finds(family, data):
    count, sets, order = family
    rival = sorted(data.draw(st.sets(st.integers(0, count - 1))))
    outcomes, margins = every_outcome(count), range(-2, 3)
    lead = most_ones(sets, outcomes) - outcomes[:, rival].sum(axis=1)

    bdd = built(zdd_from_sets(sets, order, RUN.budget()), margins, rival=rival)

    assert outcome_counts(bdd, RUN.budget(), RUN.local) == [(lead >= k).sum() for k in margins]


@given(families())
def test_the_reduced_bdd_has_the_size_of_algorithm_ones(family):
    count, sets, order = family
    assert_sizes_match_algorithm_one(zdd_from_sets(sets, order, RUN.budget()), range(1, count + 1))


def test_sizes_match_algorithm_one_on_a_lattice():
    zdd = ConnectedWindows(lattice(4, 6), 8, 8).diagram(RUN.budget())
    assert_sizes_match_algorithm_one(zdd, range(1, 9))


def test_threads_and_pieces_change_nothing(monkeypatch):
    zdd = ConnectedWindows(lattice(4, 7), 9, 9).diagram(RUN.budget())
    whole = built(zdd, [6, 8])
    monkeypatch.setattr(sweep, "_SMALLEST_PIECE", 50)
    monkeypatch.setattr("scanviz.runtime.executor._CELLS_PER_THREAD", 50)

    one, three = built(zdd, [6, 8], threads=1), built(zdd, [6, 8], threads=3)

    assert [level.children.tolist() for level in one.levels] == [
        level.children.tolist() for level in three.levels
    ]
    assert three.nodes_per_level() == whole.nodes_per_level()
    assert counts_by_ones(three, RUN.budget(), ThreadExecutor(3)) == counts_by_ones(
        whole, RUN.budget(), RUN.local
    )


def test_threads_are_fewer_where_their_pieces_would_not_fit(monkeypatch):
    zdd = ConnectedWindows(lattice(4, 7), 9, 9).diagram(RUN.budget())
    automaton, used = weight_automaton(zdd, [6], RUN.budget()), []
    monkeypatch.setattr(sweep, "ThreadExecutor", lambda count: used.append(count) or RUN.local)

    def swept(memory):
        used.clear()
        levels = sweep.sweep(automaton, Budget(60, memory), ThreadExecutor(8))
        return [level.children.tolist() for level in levels], max(used)

    (roomy, many), (tight, few) = swept(2**30), swept(3 * 2**19)
    assert tight == roomy
    assert few < many


def plain_levels(automaton):
    """Each level's children, from Python's sets, with all 0-children numbered first."""
    nodes = [frozenset([start]) for start in automaton.starts.tolist()]
    for moves, (states, bounds, nearest) in zip(automaton.moves, automaton.rankings, strict=True):
        above = {}
        for state, first, end in zip(states.tolist(), bounds[:-1], bounds[1:], strict=True):
            others = nearest[first:end].tolist()
            above[state] = set(others).union(*(above[other] for other in others))
        numbers, arcs = {}, []
        for successors in moves.transpose(1, 0, 2).tolist():
            for node in nodes:
                reached = {state for member in node for state in successors[member]} - {0}
                child = frozenset(state for state in reached if not above[state] & reached)
                arcs.append(numbers.setdefault(child, len(numbers)))
        yield np.reshape(arcs, (2, -1)).T.tolist()
        nodes = list(numbers)


@pytest.mark.parametrize("hashes_collide", [False, True])
def test_the_sweep_equals_one_on_plain_sets(monkeypatch, hashes_collide):
    # All 20 sets stay open together, so levels span several batches and sets two vectors.
    sets = [(at // 2, 10 + at % 2, 12 + at) for at in range(20)]
    zdd = zdd_from_sets(sets, np.arange(32), RUN.budget())
    automaton = weight_automaton(zdd, [3], RUN.budget())
    if hashes_collide:
        merge = sweep_kernels.merge
        monkeypatch.setattr(
            sweep_kernels, "merge", lambda sets, keys, *rest: merge(sets, keys >> 32 << 32, *rest)
        )

    levels = sweep.sweep(automaton, RUN.budget(), RUN.local)

    assert [level.children.tolist() for level in levels] == list(plain_levels(automaton))


def test_counts_past_64_bits_are_exact():
    # A row of 150 has no two adjacent ones in C(151 - m, m) of the outcomes with m ones.
    pairs = [(at, at + 1) for at in range(149)]
    bdd = built(zdd_from_sets(pairs, np.arange(150), RUN.budget()), [2])
    expected = [math.comb(150, m) - math.comb(151 - m, m) for m in range(151)]
    assert counts_by_ones(bdd, RUN.budget(), RUN.local) == [expected]
    assert outcome_counts(bdd, RUN.budget(), RUN.local) == [sum(expected)]
