"""The pruned search against brute force, on random trees, baselines and counts."""

from dataclasses import dataclass

import numpy as np
import pytest

from scanviz.search.cylinders.search import CentreSearch, Criterion, CylinderSearch
from scanviz.search.cylinders.sweep import Runs
from scanviz.search.trees.lanes import LANES
from scanviz.windows.family import WindowTree
from tests.search.cylinders import plain

MODELS = ["poisson", "each-period", "case-control"]


@dataclass
class Given:
    """A sampler of counts that are already drawn."""

    cases: np.ndarray

    def fill(self, generator, counts):
        counts += self.cases.astype(counts.dtype)
        return int(self.cases.sum((0, 1)).max())


def random_tree(random, regions):
    forks, path, nodes = random.random() < 0.5, [], []
    for _ in range(random.integers(1, 25)):
        if len(path) == regions or random.random() < 0.25:
            del path[random.integers(len(path) or 1) if forks else 0 :]
        path.append(random.choice([at for at in range(regions) if at not in path]))
        nodes.append((path[-1], len(path) - 1, random.random() < 0.8))
    region, depth, is_window = map(np.array, zip(*nodes, strict=True))
    is_window[-1] = True
    return WindowTree(region.astype(np.int32), depth.astype(np.int32), is_window)


def random_problem(seed, model):
    """Baselines span many scales and hold zeros. Half of the lanes are far from the null."""
    random = np.random.default_rng(seed)
    regions, periods = random.integers(2, 9), random.integers(1, 25)
    # Some studies are longer than the stretch of periods that the sweep checks at once.
    periods += 25 * (seed % 10 == 0)
    total = int(10 ** random.uniform(0, 6.5))
    spread = random.choice([0, 0.5, 4])
    weights = np.exp(spread * random.normal(size=(regions, periods)))
    weights *= np.exp(random.choice([0, 0, -3]) * np.arange(periods))
    if random.random() < 0.5:
        for shape in [(regions, 1), (1, periods), (regions, periods)]:
            weights *= random.random(shape) > 0.2
        weights[0, 0] += 1
    weights /= weights.sum()
    risks = np.exp(random.normal(size=(LANES, regions, periods)) * random.choice([0.1, 1]))
    risks[::2] = 1
    chances, people, totals = weights * risks, 0.0, None
    if model == "case-control":
        everyone = random.multinomial(int(total * random.choice([1.1, 2, 50])) + 1, weights.ravel())
        cases = random.multivariate_hypergeometric(everyone, total, LANES)
        cases, people = cases.reshape(LANES, regions, periods), everyone.sum() / total
        expected = everyone.reshape(regions, periods) / people
    elif model == "each-period":
        totals = random.multinomial(total, weights.sum(0).clip(max=1))
        chances = (chances / np.maximum(chances.sum(1, keepdims=True), 1e-300)).transpose(0, 2, 1)
        cases = random.multinomial(totals, chances).transpose(0, 2, 1)
        expected, totals = totals * weights / np.maximum(weights.sum(0), 1e-300), totals * 1.0
    else:
        chances = (chances / chances.sum((1, 2), keepdims=True)).reshape(LANES, -1)
        cases = random.multinomial(total, chances).reshape(LANES, regions, periods)
        expected = total * weights
    signs = [(1,), (-1,), (1, -1)][random.integers(3)]
    criterion = Criterion(expected, total, people, totals, signs, random.choice([1, 1, 2, 5]))
    shortest, longest = sorted(random.integers(1, periods + 1, 2).tolist())
    shortest = shortest if random.random() < 0.4 else 1
    runs = Runs(0, int(periods), shortest, longest, random.random() < 0.3, random.random() < 0.2)
    trees = [(factor, random_tree(random, regions)) for factor in (1.0, 0.8)]
    return criterion, trees, runs, cases.transpose(1, 2, 0)


def check_maxima(seed, model):
    criterion, trees, runs, cases = random_problem(seed, model)
    found = CylinderSearch(criterion, trees, runs).maxima(Given(cases), [None])
    spans = plain.runs_of(runs)
    wanted = np.max(
        [
            factor * plain.scores(criterion, plain.windows_of(tree), spans, cases).max((0, 1))
            for factor, tree in trees
        ],
        axis=0,
    )
    assert found == pytest.approx(wanted, rel=1e-9, abs=1e-7), seed


@pytest.mark.parametrize("model", MODELS)
def test_maxima_equal_brute_force(model):
    for seed in range(60):
        check_maxima(seed, model)


@pytest.mark.slow
@pytest.mark.parametrize("model", MODELS)
def test_maxima_equal_brute_force_on_many_inputs(model):
    for seed in range(60, 2500):
        check_maxima(seed, model)


@pytest.mark.parametrize("model", MODELS)
def test_each_centre_offers_its_best_cylinder_within_given_periods(model):
    for seed in range(40):
        criterion, trees, runs, cases = random_problem(seed, model)
        tree, cases = trees[0][1], cases[:, :, 1:2]
        roots = np.flatnonzero(tree.depth == 0)
        search = CylinderSearch(criterion, trees[:1], runs)
        data = CentreSearch(search, [tree], [tree.region[roots]], cases[:, :, 0])
        among = runs._replace(first=seed % 3, stop=runs.stop - seed % 2, whole=False)
        if not (spans := plain.runs_of(among)):
            continue
        owners = np.repeat(tree.region[roots], np.diff([*roots, len(tree.depth)]))[tree.is_window]
        windows = plain.windows_of(tree)
        scores = plain.scores(criterion, windows, spans, cases)[:, :, 0]
        for centre in set(owners.tolist()):
            best = data.best(centre, among) if centre in data.centres else None
            wanted = pytest.approx(scores[owners == centre].max(), rel=1e-9, abs=1e-7)
            assert (best.statistic if best else 0) == wanted
            if best:
                span = spans.index((best.periods.start, best.periods.stop))
                assert scores[windows.index(best.window), span] == wanted
