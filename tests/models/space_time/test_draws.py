"""Each sampler's margins, means and variances, case by case and cell by cell."""

import numpy as np
import pytest

from scanviz.models.space_time.draws import Labelling, Multinomial, Shuffle

SHARES = np.array([[1, 0, 3], [4, 0, 2], [0, 0, 0], [5, 0, 5]]) / 20
TILES = 30
# Few cases are drawn one by one, and many cell by cell.
sizes = pytest.mark.parametrize("total", [40, 200_000])


def drawn(sampler, periods=3):
    tiles = [np.zeros((len(SHARES), periods, 64), np.uint32) for _ in range(TILES)]
    for seed, counts in enumerate(tiles):
        assert sampler.fill(np.random.default_rng(seed), counts) == counts.sum((0, 1)).max()
    return np.concatenate(tiles, axis=2).astype(float)


def check_moments(counts, mean, variance):
    draws = counts.shape[-1]
    assert np.all(np.abs(counts.mean(-1) - mean) <= 4.5 * np.sqrt(variance / draws))
    assert np.all(np.abs(counts.var(-1) - variance) <= 5 * variance * np.sqrt(2 / draws))


@sizes
@pytest.mark.parametrize("first", [0, 2])
def test_poisson_counts_are_multinomial_over_the_whole_study(total, first):
    shares = SHARES[:, first:]
    counts = drawn(Multinomial(total * shares, total, shares.sum()), 3 - first)
    check_moments(counts, total * shares, total * shares * (1 - shares))
    assert first or np.all(counts.sum((0, 1)) == total)


@sizes
def test_stratified_counts_keep_each_periods_total(total):
    totals, shares = np.array([total // 4, 0, 3 * total // 4]), 2 * SHARES
    counts = drawn(Multinomial(totals * shares, total, 1.0, totals))
    assert np.all(totals == counts.sum(0).T)
    check_moments(counts, totals * shares, totals * shares * (1 - shares))


@sizes
@pytest.mark.parametrize("first", [0, 2])
def test_shuffled_dates_are_hypergeometric_within_strata(total, first):
    strata = np.rint(total * np.array([SHARES, SHARES[::-1, ::-1]])).astype(np.int64)
    by_region, by_period = strata.sum(2), strata.sum(1)[:, first:]
    counts = drawn(Shuffle(by_region, by_period), 3 - first)
    assert np.all(by_period.sum(0) == counts.sum(0).T)
    assert first or np.all(by_region.sum(0) == counts.sum(1).T)
    shares, hands = by_region[:, :, None] / total, by_period[:, None, :]
    variances = hands * shares * (1 - shares) * (total - hands) / (total - 1)
    check_moments(counts, (hands * shares).sum(0), variances.sum(0))


@sizes
@pytest.mark.parametrize("first", [0, 2])
def test_cases_are_a_sample_of_everyone(total, first):
    everyone, shares = 2 * total, SHARES[:, first:]
    people = np.rint(everyone * shares).astype(np.int64)
    counts = drawn(Labelling(people, everyone - int(people.sum()), total), 3 - first)
    check_moments(counts, total * shares, total * shares * (1 - shares) * total / (everyone - 1))
