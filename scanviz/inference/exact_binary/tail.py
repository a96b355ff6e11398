"""The exact P(K >= k), from one sweep of the weight BDD."""

import contextlib
from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace

import numpy as np

from scanviz.core.arrays import Floats
from scanviz.core.errors import LimitError
from scanviz.core.messages import say
from scanviz.diagrams.automaton import weight_automaton
from scanviz.diagrams.bdd import WeightBdd, reduced_bdd
from scanviz.diagrams.counting import counts_by_ones, outcome_counts
from scanviz.diagrams.probability import Draw, accepted_mass, carry
from scanviz.diagrams.sweep import Level, sweep
from scanviz.diagrams.zdd import Zdd
from scanviz.models.bernoulli import BinaryNull, IndependentNull
from scanviz.runtime import cache
from scanviz.runtime.budget import Budget
from scanviz.runtime.run import Run
from scanviz.windows.family import WindowFamily

WORK = say("The exact p-value")
# Up to here, one pass counts outcomes by their number of ones, which answers every later p too.
_MOST_REGIONS_FOR_ROW = 61
# Past this a count of outcomes has over 600 digits, and takes a pass for every 19 of them.
_MOST_REGIONS_FOR_COUNT = 2000


@dataclass(frozen=True)
class ExactTail:
    """Whatever follows the first probability is None if it did not fit the budget."""

    # One for each null that was asked about.
    probabilities: list[float | None]
    outcome_count: int | None = None
    bdd_nodes: int | None = None
    looked_up: bool = False


def tail_from_counts(counts: list[int], bdd_nodes: int, nulls: Sequence[BinaryNull]) -> ExactTail:
    """From one row of a count table. It says nothing where regions' probabilities differ."""
    probabilities = [null.probability(counts) for null in nulls]
    return ExactTail(probabilities, sum(counts), bdd_nodes, looked_up=True)


def exact_tail(family: WindowFamily, k: int, nulls: Sequence[BinaryNull], run: Run) -> ExactTail:
    """Raises LimitError if the first null's probability is past the budget."""
    row_key = cache.content_key("binary row", family.key(), k)
    tail_key = cache.content_key("binary tail", row_key, [null.key() for null in nulls])
    if run.cache:
        if row := cache.recall(row_key):
            tail = tail_from_counts(row["counts"], row["bdd_nodes"], nulls)
            if None not in tail.probabilities:
                return tail
        if fields := cache.recall(tail_key):
            return replace(ExactTail(**fields), looked_up=True)
    budget = run.budget()
    tail, counts = _computed_tail(family.diagram(budget), k, nulls, budget, run)
    if run.cache and counts:
        cache.store(row_key, {"counts": counts, "bdd_nodes": tail.bdd_nodes})
    # A fuller answer may be within a later run's budget.
    if run.cache and None not in (*tail.probabilities, tail.bdd_nodes):
        cache.store(tail_key, asdict(tail))
    return tail


def carried_mass(bdd: WeightBdd, draws: Sequence[Draw], budget: Budget) -> Floats:
    """The [rejected or accepted, last lane] probabilities under the diagram's one root."""
    cells = [
        level.next_width * draw.next_lanes for level, draw in zip(bdd.levels, draws, strict=True)
    ]
    memory = bdd.memory + 16 * max(cells)
    mass = np.ones((1, 1))
    for level, draw in zip(bdd.levels, draws, strict=True):
        budget.check(WORK, memory=memory)
        mass = carry(mass, level, draw)
    return mass


def _computed_tail(
    zdd: Zdd, k: int, nulls: Sequence[BinaryNull], budget: Budget, run: Run
) -> tuple[ExactTail, list[int] | None]:
    """The tail, and the row of counts if that was the way to it."""
    independent = next((null for null in nulls if isinstance(null, IndependentNull)), None)
    swept, levels = _sweep(zdd, k, independent, independent is not nulls[0], budget, run)
    found = [swept if null is independent else None for null in nulls]
    counts = outcome_count = bdd_nodes = None
    with contextlib.suppress(*([] if found[0] is None else [LimitError])):
        if levels:
            run.progress("Reducing the diagram", 0)
            bdd = reduced_bdd(levels, budget, run.local)
            bdd_nodes = sum(bdd.nodes_per_level())
            if None in found and zdd.element_count <= _MOST_REGIONS_FOR_ROW:
                counts = counts_by_ones(bdd, budget, run.local)[0]
            for index, null in enumerate(nulls):
                if counts and (probability := null.probability(counts)) is not None:
                    found[index] = probability
                elif found[index] is None:
                    mass = carried_mass(bdd, list(null.draws(zdd.order)), budget)
                    found[index] = float(mass[1, 0])
            if counts:
                outcome_count = sum(counts)
            elif zdd.element_count <= _MOST_REGIONS_FOR_COUNT:
                with contextlib.suppress(LimitError):
                    outcome_count = outcome_counts(bdd, budget, run.local)[0]
    return ExactTail(found, outcome_count, bdd_nodes), counts


def _sweep(
    zdd: Zdd, k: int, null: IndependentNull | None, needs_arcs: bool, budget: Budget, run: Run
) -> tuple[float | None, list[Level]]:
    """The probability under `null`, and every level; none if they outgrow their room."""
    room = budget.memory // 3
    draws = None if null is None else null.draws(zdd.order)
    mass, levels, held = np.ones((1, 1)), [], 0
    automaton = weight_automaton(zdd, [k], budget)
    for done, level in enumerate(sweep(automaton, replace(budget, reserved=room), run.local), 1):
        run.progress("Sweeping the diagram", done / zdd.element_count)
        levels.append(level)
        held += level.children.nbytes
        if held > room:
            if needs_arcs or draws is None:
                raise budget.out_of_memory(WORK)
            while levels:
                mass = carry(mass, levels.pop(0), next(draws))
    if null is None:
        return None, levels
    if levels:
        return accepted_mass(levels, null.means[zdd.order], run.local), levels
    return float(mass[1, 0]), levels
