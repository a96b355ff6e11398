import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from scanviz.inference.exact_counts.bound import upper_bound
from scanviz.inference.exact_counts.cost import Cost
from scanviz.inference.exact_counts.recursion import exact_p_value
from tests.inference.exact_counts.plain import AMPLE, RUN, Problem, intervals, problems


def bound(event, limit):
    return upper_bound(event, limit, RUN, RUN.budget())


@given(problems(), st.sampled_from([Cost(0, 0), Cost(1, 2500), Cost(1, 6000), AMPLE]))
def test_the_bound_is_never_below_the_p_value(problem, limit):
    p = bound(problem.event(), limit)
    assert (p.method, p.upper_bound) == ("bound", True)
    assert problem.enumerated() * (1 - 1e-9) <= p.value <= 1


def test_larger_groups_tighten_it_from_bonferronis_to_the_p_value():
    event = Problem((1,) * 16, (40,) + (0,) * 15, intervals(16, 4)).event(6)
    loose, middle, tight = (
        bound(event, limit).value for limit in (Cost(0, 0), Cost(5, 50_000), AMPLE)
    )
    assert loose == pytest.approx(np.exp(event.log_tails).sum())
    assert loose > middle > tight
    assert tight == exact_p_value(event, AMPLE, RUN, RUN.budget()).p.value


@given(problems())
def test_no_window_passes_more_often_than_chernoffs_bound(problem):
    for window in problem.windows[:3]:
        alone = replace(problem, windows=(window,))
        limit = math.exp(alone.model.log_window_bound(alone.observed))
        assert alone.enumerated() <= limit * (1 + 1e-9)
