"""Whole scans under each model and side, against enumeration of every outcome."""

import math
from dataclasses import replace
from itertools import permutations, product

import numpy as np
import pytest
from scipy import optimize, stats
from scipy.special import xlogy

from scanviz.core.errors import InputError, LimitError
from scanviz.core.settings import ScanSettings
from scanviz.inference.analysis import analyse
from scanviz.inference.counts import methods, scan
from scanviz.models.normal import NormalModel
from scanviz.models.poisson import PoissonModel
from scanviz.models.variation import VariationModel, estimate_cv, funnel_limits
from scanviz.observations import BinaryData, CountData, MeasuredData, Observations
from scanviz.search.hull.search import HullSearch
from scanviz.search.trees.counts import TreeSearch
from scanviz.windows.spec import family_of, make_family
from tests.inference.counts.test_scan import series
from tests.inference.counts.test_simulations import Elsewhere
from tests.inference.exact_counts.plain import RUN, Problem
from tests.windows.plain import make_map, north_carolina

TOWNS = make_map(
    6,
    [(0, 0), (1, 0.1), (2.3, 0), (0, 1.2), (1.4, 1.5), (3, 3)],
    [(0, 1), (1, 2), (0, 3), (3, 4), (1, 4), (2, 5)],
)
PEOPLE = np.array([6.0, 4, 7, 5, 9, 12])
CASES = np.array([3, 3, 2, 1, 1, 0])
VALUES = np.array([4.1, 3.0, -1.0, 2.2, 0.4, 0.4])
SIDES = ["high", "low", "both"]


def on_towns(data):
    return Observations.of_sites(TOWNS, TOWNS, data, label="cases")


COUNTS = on_towns(CountData(CASES, PEOPLE, "population"))
CONTROLS = on_towns(CountData(CASES, PEOPLE, "controls"))
MEASURED = on_towns(MeasuredData(VALUES))
YES_NO = on_towns(BinaryData(np.array([1, 0, 0, 1, 0, 1])))


def scanned(observations, run=RUN, **settings):
    return analyse(observations, ScanSettings(**{"windows": "connected:1-3"} | settings), run)


def windows_of(observations, **settings):
    return family_of(observations, ScanSettings(**{"windows": "connected:1-3"} | settings)).listed(
        999
    )


def is_near(found, exact):
    return abs(found.p_value - exact) <= 4 * found.standard_error + 1e-9 * exact


@pytest.mark.parametrize("side", SIDES)
@pytest.mark.parametrize("min_cases", [1, 7])
@pytest.mark.parametrize("model", ["poisson", "case-control", "negative-binomial"])
def test_every_method_of_counts(model, side, min_cases):
    observations = CONTROLS if model == "case-control" else COUNTS
    dispersion = 2.5 if model == "negative-binomial" else None
    windows = tuple(windows_of(observations))
    given = tuple(PEOPLE), tuple(CASES), windows, model == "case-control"
    problem = Problem(*given, side, min_cases, dispersion)
    exact = problem.enumerated()
    for method in problem.model.methods():
        result = scanned(
            observations, method=method, side=side, min_cases=min_cases, dispersion=dispersion
        )
        assert (result.model, result.statistic) == (model, pytest.approx(problem.observed))
        assert result.method == ("exact" if method == "auto" else method)
        assert is_near(result, exact) or (method == "bound" and result.p_value > exact)
        for spot in result.hotspots:
            assert spot.side == ("high" if spot.observed > spot.expected else "low")
            assert side in (spot.side, "both")
            assert spot.side == "low" or spot.observed >= min_cases


def normal_statistics(values, weights, windows, side):
    """From the two sums of squares. Arguments are (arrangements, sites)."""

    def fit(part):
        mean = np.average(values[:, part], axis=1, weights=weights[:, part])
        return mean, np.sum(weights[:, part] * (values[:, part] - mean[:, None]) ** 2, axis=1)

    sites, scores = np.arange(values.shape[1]), []
    for window in windows:
        inside = np.isin(sites, window)
        (mean, squares), (other, rest) = fit(inside), fit(~inside)
        counts = {"high": mean > other, "low": mean < other, "both": True}[side]
        ratio = fit(sites)[1] / (squares + rest)
        scores.append(len(sites) / 2 * np.log(ratio) * counts * (len(window) > 1))
    return np.array(scores)


@pytest.mark.parametrize("side", SIDES)
@pytest.mark.parametrize("weights", [None, PEOPLE**2])
def test_measurements(side, weights):
    data = MeasuredData(VALUES, weights)
    observations, orders = on_towns(data), np.array(list(permutations(range(6))))
    windows, weights = windows_of(observations), np.ones(6) if weights is None else weights
    scores = normal_statistics(VALUES[orders], weights[orders], windows, side)
    maxima, best = scores.max(axis=0), list(windows[scores[:, 0].argmax()])
    result = scanned(observations, side=side)
    assert result.statistic == pytest.approx(maxima[0])
    assert result.hotspots[0].regions == tuple(TOWNS.ids[site] for site in best)
    mean = np.average(VALUES[best], weights=weights[best])
    assert result.hotspots[0].mean_inside == pytest.approx(mean)
    assert is_near(result, np.mean(maxima >= maxima[0] - 1e-9))
    model, family = NormalModel(data, side), make_family("connected:1-3", TOWNS, None)
    for search in (TreeSearch(model, family), HullSearch(model, family.diagram(RUN.budget()))):
        assert search.maxima(orders.T.astype(np.int32)) == pytest.approx(maxima)


@pytest.mark.parametrize("null", ["independent", "conditional"])
@pytest.mark.parametrize("method", ["exact", "monte-carlo"])
def test_a_low_window_of_yes_no_data_is_one_of_noes(null, method):
    noes, p = np.array(list(product([0, 1], repeat=6))), 0.7
    most = np.max([noes[:, window].sum(axis=1) for window in windows_of(YES_NO)], axis=0)
    count = noes.sum(axis=1)
    masses = (1 - p) ** count * p ** (6 - count) if null == "independent" else count == 3
    result = scanned(YES_NO, side="low", null=null, method=method, p=p)
    first = result.hotspots[0]
    assert (result.statistic, first.side, first.observed) == (3, "low", 0)
    assert is_near(result, np.average(most >= 3, weights=masses))


def weighted_statistics(cases, expected, cv, windows, side, min_cases=1):
    """The second scan from its definition, as (windows, replicates), from (sites, replicates)."""
    member = np.array([np.isin(range(len(expected)), window) for window in windows], float)
    weights = 1 / (1 + cv**2 * expected)
    total, c = weights @ cases, member * weights @ cases
    e = np.outer(member @ (weights * expected), total / (weights @ expected))
    rest = np.maximum(total - c, 0)
    scores = xlogy(c, c / e) + xlogy(rest, rest / (total - e))
    high, low = (c > e) & (member @ cases >= min_cases), c < e
    return scores * {"high": high, "low": low, "both": high | low}[side]


@pytest.mark.parametrize("side", SIDES)
@pytest.mark.parametrize(
    "family",
    [
        {"windows": "circular:0.5"},
        {"windows": "flexible:4", "min_cases": 7},
        {"windows": "connected:1-3"},
        {"windows": "elliptic:0.5", "penalty": 1},
        {"windows": "flexible:4", "restrict": 0.3},
    ],
)
def test_the_second_scan(side, family):
    # With equal populations, Gamma rates make the counts Dirichlet-multinomial.
    observations, cv = on_towns(CountData(CASES, np.ones(6), "population")), 0.5
    outcomes = np.array([each for each in product(range(11), repeat=5) if sum(each) <= 10])
    outcomes = np.vstack([CASES, np.column_stack([outcomes, 10 - outcomes.sum(axis=1)])])
    plain = family_of(observations, ScanSettings(**family | {"restrict": None}))
    windows, least, mean = plain.listed(999), family.get("min_cases", 1), 10 / 6
    below = stats.poisson.cdf(outcomes.T, mean) - stats.poisson.pmf(outcomes.T, mean) / 2
    scores = {}
    for each, mid_p in (("high", 1 - below), ("low", below)):
        is_eligible = mid_p < family.get("restrict", 2)
        factors = [plain.factor(window) * is_eligible[list(window)].all(0) for window in windows]
        given = outcomes.T, np.full(6, mean), cv, windows, each, least
        scores[each] = weighted_statistics(*given) * factors * (side in (each, "both"))
    maxima = np.max(list(scores.values()), axis=(0, 1))
    masses = stats.dirichlet_multinomial.pmf(outcomes[1:], np.full(6, cv**-2), 10)
    result = scanned(observations, side=side, variation=cv, **family)
    assert result.variation.statistic == pytest.approx(maxima[0])
    assert is_near(result.variation, masses[maxima[1:] >= maxima[0] - 1e-9].sum())
    for spot in result.hotspots:
        own = scores[spot.side][windows.index(tuple(map(TOWNS.ids.index, spot.regions))), 0]
        exact = masses[maxima[1:] >= own - 1e-9].sum()
        assert abs(spot.variation.value - exact) <= 4 * spot.variation.standard_error
    hotspots = tuple(replace(spot, variation=None) for spot in result.hotspots)
    first = scanned(observations, side=side, variation="none", **family)
    assert replace(result, variation=None, hotspots=hotspots) == first


@pytest.mark.parametrize(("side", "min_cases"), [("high", 1), ("both", 25)])
@pytest.mark.parametrize("total", [40, 667, 10**7])
def test_the_second_scans_maxima_on_unequal_regions(side, min_cases, total):
    regions, _, births = north_carolina()
    first, generator = PoissonModel(births, total, side, min_cases), np.random.default_rng(total)
    first.observed = first.draw(generator, 1)[:, 0]
    model, family = VariationModel(first, 0.4), make_family("connected:1-3", regions, births)
    drawn, expected = model.draw(generator, 130), first.expected(births)
    scores = weighted_statistics(drawn, expected, 0.4, family.listed(9999), side, min_cases)
    for search in (TreeSearch(model, family), HullSearch(model, family.diagram(RUN.budget()))):
        assert search.maxima(drawn) == pytest.approx(scores.max(axis=0), rel=1e-10)


def test_auto_runs_the_second_scan_only_after_a_small_p_value():
    assert scanned(COUNTS).p_value > 0.05
    assert scanned(COUNTS).variation is None
    regions, deaths, births = north_carolina()
    sids = Observations.of_sites(
        regions, regions, CountData(deaths, births, "population"), label=""
    )
    second = scanned(sids, windows="circular:0.5", method="monte-carlo").variation
    # An independent implementation of the method gave these.
    assert second.cv == pytest.approx(0.40, abs=0.005)
    assert is_near(second, 0.02)


def test_an_outbreak_that_hides_itself_is_warned_of():
    outbreak = on_towns(CountData(np.array([0, 0, 0, 0, 0, 50]), PEOPLE, "population"))
    result = scanned(outbreak)
    assert result.p_value < 0.05 < result.variation.p_value
    assert "can detect little" in result.warnings[-1]
    assert scanned(outbreak, variation=0.3).variation.p_value < 0.05


def test_the_long_tails_of_huge_clumps_are_priced_before_they_are_tabled():
    assert scanned(COUNTS, dispersion=1e6).method == "monte-carlo"
    with pytest.raises(LimitError, match="memory limit"):
        scanned(COUNTS, dispersion=1e6, method="exact")


def test_the_coefficient_of_variation_maximises_the_adjusted_likelihood():
    _, deaths, births = north_carolina()
    expected = births * deaths.sum() / births.sum()

    def adjusted(cv):
        def misfit(scale):
            return -stats.nbinom.logpmf(deaths, cv**-2, 1 / (1 + cv**2 * scale * expected)).sum()

        fit = optimize.minimize_scalar(misfit, bounds=(0.5, 2), options={"xatol": 1e-9})
        return fit.fun + math.log(np.sum(1 / (1 / (fit.x * expected) + cv**2))) / 2

    best = optimize.minimize_scalar(adjusted, bounds=(0.01, 2)).x
    assert estimate_cv(deaths, expected) == pytest.approx(best, rel=1e-3)
    assert estimate_cv(expected.round().astype(int), expected) == 0


@pytest.mark.parametrize(("cv", "dispersion"), [(0, None), (0.3, None), (0, 4)])
def test_funnel_limits_lie_within_a_case_of_the_quantiles(cv, dispersion):
    means = np.array([2.0, 30, 5000])
    extra = cv**2 * means + (dispersion or 1) - 1
    law = stats.nbinom(means / extra, 1 / (1 + extra)) if extra.any() else stats.poisson(means)
    limits = np.array(funnel_limits(means, cv, dispersion=dispersion)) * means
    assert limits == pytest.approx(law.ppf([[0.025], [0.975]]), abs=0.51)


@pytest.mark.parametrize(
    ("observations", "settings"),
    [(MEASURED, {}), (COUNTS, {"dispersion": 3}), (COUNTS, {"variation": 0.3, "side": "both"})],
)
def test_threads_and_machines_change_no_number(observations, settings):
    runs = RUN, replace(RUN, threads=3), replace(RUN, cluster=Elsewhere())
    one, *others = (scanned(observations, run, method="monte-carlo", **settings) for run in runs)
    assert others == [one, one]


@pytest.mark.parametrize(
    ("observations", "settings", "words"),
    [
        (MEASURED, {"method": "exact"}, "Normal.*auto, monte-carlo"),
        (MEASURED, {"method": "importance"}, "Normal.*auto, monte-carlo"),
        (MEASURED, {"dispersion": 2}, "--dispersion.*Normal"),
        (MEASURED, {"variation": 0.2}, "--variation.*Normal"),
        (COUNTS, {"dispersion": 2, "method": "importance"}, "Negative binomial.*exact"),
        (COUNTS, {"dispersion": 2, "variation": 0.2}, "--variation.*Negative binomial"),
        (COUNTS, {"dispersion": 2, "null": "poisson"}, "--null poisson.*negative-binomial"),
        (COUNTS, {"null": "nonsense"}, "no null model.*poisson"),
        (COUNTS, {"windows": "flexible:3", "restrict": 0.2, "method": "exact"}, "--restrict"),
        (CONTROLS, {"dispersion": 2}, "--dispersion"),
        (CONTROLS, {"variation": 0.2}, "--variation"),
        (YES_NO, {"side": "both"}, "--side both.*high, low"),
        (YES_NO, {"method": "bound"}, "--method bound"),
        (YES_NO, {"min_cases": 2}, "--min-cases"),
        (series([1, 5, 2]), {"windows": "interval:1", "variation": 0.2}, "periods"),
    ],
)
def test_what_a_model_cannot_do_is_refused(observations, settings, words):
    with pytest.raises(InputError, match=words):
        scanned(observations, **settings)


@pytest.mark.parametrize("kind", ["population", "controls"])
@pytest.mark.parametrize("side", ["high", "both"])
def test_on_a_large_map_auto_bounds_what_is_costly_to_refine(kind, side, monkeypatch):
    observations = on_towns(CountData(CASES * [9, 9, 1, 1, 1, 1], PEOPLE * 100, kind))
    exact = scanned(observations, side=side)
    monkeypatch.setattr(scan, "LARGE_MAP", 5)
    monkeypatch.setattr(methods, "_MOST_EXACT_ON_LARGE_MAP", 0)
    assert scanned(observations, side=side).method == "importance"
    monkeypatch.setattr(methods, "_MOST_SAMPLING_SECONDS", 0)
    bound = scanned(observations, side=side)
    assert (exact.method, bound.method, bound.upper_bound) == ("exact", "bound", True)
    assert exact.p_value < bound.p_value < 1e-12
    assert "--method importance" in bound.reason
    assert is_near(scanned(observations, side=side, method="importance"), exact.p_value)


@pytest.mark.parametrize(("width", "method"), [(1, "exact"), (50, "monte-carlo")])
def test_auto_attempts_yes_no_data_on_a_long_map_but_not_on_a_wide_one(width, method):
    count = max(width**2, 1100)
    edges = [(at, at + width) for at in range(count - width)]
    edges += [(at, at + 1) for at in range(count) if (at + 1) % width]
    regions = make_map(count, [divmod(at, width) for at in range(count)], sorted(edges))
    data = BinaryData((np.arange(count) < 2).astype(int))
    observations = Observations.of_sites(regions, regions, data, label="yes")
    result = scanned(observations, windows="connected:2", replicates=99)
    assert (result.statistic, result.method) == (2, method)
    assert ("too wide" in result.reason) == (method != "exact")
