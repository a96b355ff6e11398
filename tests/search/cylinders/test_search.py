"""The pruned search against brute force, on random trees, baselines and counts."""

from dataclasses import dataclass

import numpy as np
import pytest

from scanviz.search.cylinders.centres import CentreSearch
from scanviz.search.cylinders.search import Criterion, CylinderSearch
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
    for seed in range(80):
        criterion, trees, runs, cases = random_problem(seed, model)
        cases, centres = cases[:, :, 1:2], [tree.region[tree.depth == 0] for _, tree in trees]
        data = CentreSearch(criterion, trees, centres, cases[:, :, 0])
        among = runs._replace(first=seed % 3, stop=runs.stop - seed % 2)
        if among.first >= among.stop or not (spans := plain.runs_of(among)):
            continue
        owners, windows, scores = [], [], []
        for (factor, tree), roots in zip(trees, centres, strict=True):
            owners += roots[np.cumsum(tree.depth == 0) - 1][tree.is_window].tolist()
            windows += (listed := plain.windows_of(tree))
            scores.extend(factor * plain.scores(criterion, listed, spans, cases)[:, :, 0])
        for centre in set(owners):
            own = [at for at, owner in enumerate(owners) if owner == centre]
            best = data.best(centre, among)
            wanted = pytest.approx(max(scores[at].max() for at in own), rel=1e-9, abs=1e-7)
            assert (best.statistic if best else 0) == wanted, seed
            if best:
                span = spans.index((best.periods.start, best.periods.stop))
                assert wanted in [scores[at][span] for at in own if windows[at] == best.window]
                assert data.best(centre, among, best.statistic * 1.001) is None


def test_among_equal_cylinders_the_smallest_and_then_the_earliest_is_offered():
    # Region 1 and the even periods expect nothing, and periods 3 and 9 are alike.
    expected = np.outer([1, 0, 3], np.arange(12) % 2) / 2
    cases = np.zeros((3, 12), np.int64)
    cases[0, [3, 9]], cases[2, 1::2] = 3, 1
    region, depth = np.array([[0, 1, 0], [0, 1, 0]], np.int32)
    tree = WindowTree(region, depth, np.array([False, True, True]))
    data = CentreSearch(Criterion(expected, 12), [(1.0, tree)], [np.zeros(2, int)], cases)
    best = data.best(0, Runs(0, 12, 1, 4, False, False))
    assert best == (pytest.approx(plain.statistic(3, 0.5, 12)), (0,), range(3, 4))
