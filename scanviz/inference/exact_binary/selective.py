"""The post-selection p-value: P(H holds >= k ones, given that no window holds more than H).

Ishihata and Maehara join one BDD for each number of ones. Here one automaton measures every
window against H. Most outcomes soon show a better window, so its diagram is far smaller.
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from scanviz.core.arrays import Bools, Ints
from scanviz.core.errors import LimitError
from scanviz.core.results import PValue
from scanviz.diagrams.automaton import weight_automaton
from scanviz.diagrams.bdd import whole_bdd
from scanviz.diagrams.probability import Draw
from scanviz.diagrams.zdd import Zdd
from scanviz.inference.binary.simulation import Simulation
from scanviz.inference.exact_binary.precision import SMALLEST, exact_p_value
from scanviz.inference.exact_binary.tail import carried_mass
from scanviz.inference.replicates import simulated_p_value
from scanviz.models.bernoulli import BinaryNull
from scanviz.runtime import cache
from scanviz.runtime.run import Run
from scanviz.search.binary.search import BinarySearch
from scanviz.windows.family import Window, WindowFamily


def exact_selective(
    family: WindowFamily, hotspot: Window, k: int, null: BinaryNull, run: Run
) -> PValue:
    """Raises LimitError past the budget."""
    key = cache.content_key("selective", family.key(), hotspot, k, null.key())
    masses = cache.recall(key) if run.cache else None
    if masses is None:
        budget = run.budget()
        zdd = family.diagram(budget)
        beaten = weight_automaton(zdd, [1], budget, rival=hotspot)
        progress = partial(run.progress, "Sweeping the post-selection diagram")
        bdd = whole_bdd(beaten, budget, run.local, progress)
        draws = list(_counting_draws(zdd, null, hotspot, k))
        selected = carried_mass(bdd, draws, budget)[0]
        masses = [float(selected[:-1].sum()), float(selected[-1])]
        if run.cache:
            cache.store(key, masses)
    reaching, short = masses
    if reaching + short < SMALLEST:
        raise LimitError(
            "The null hypothesis gives this hotspot a chance below {least:g} of being the best",
            least=SMALLEST,
        )
    p = exact_p_value(reaching)
    return replace(p, value=min(p.value / (reaching + short), 1.0))


def simulated_selective(
    search: BinarySearch, hotspot: Window, k: int, simulation: Simulation, run: Run
) -> PValue | None:
    """From the replicates in which the hotspot is a best window; None if there are none."""
    tallies = simulation.summaries(partial(_tally, search, hotspot, k), run)
    reached, selected = np.sum(list(tallies), axis=0).tolist()
    return simulated_p_value(reached, selected) if selected else None


def _counting_draws(zdd: Zdd, null: BinaryNull, hotspot: Window, k: int) -> Iterator[Draw]:
    """The null's draws, also counting the hotspot's zeros until there are too many for k."""
    counts = len(hotspot) - k + 2
    zeros = np.arange(counts)
    for level, draw in enumerate(null.draws(zdd.order)):
        inside = zdd.order[level] in hotspot
        after = np.column_stack([np.minimum(zeros + inside, counts - 1), zeros])
        after = after if level else after[:1]
        successor = (draw.successor[:, None] * counts + after).reshape(-1, 2).astype(np.uint32)
        chance = np.repeat(draw.chance, len(after), axis=0)
        yield Draw(chance, successor, draw.next_lanes * counts)


def _tally(search: BinarySearch, hotspot: Window, k: int, outcomes: Bools) -> Ints:
    held = outcomes[list(hotspot)].sum(axis=0)
    selected = held == search.maxima(outcomes)
    return np.array([np.count_nonzero(selected & (held >= k)), np.count_nonzero(selected)])
