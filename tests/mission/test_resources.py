import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import poisson

from spacerisk.mission.resources import Resource


def test_a_supply_that_just_meets_the_need_is_enough():
    assert Resource("r").performance(np.array([0.1 + 0.2, 0.31]), np.array([0.3, 0.3])).tolist() == [1, 0]


def test_shortfall_is_linear_between_its_points_and_nothing_below():
    resource = Resource("power", shortfall=((0.5, 0.2), (0.8, 0.8)))
    supplies = np.array([49.0, 50, 65, 90, 100, 150])
    assert resource.performance(np.full(6, 100.0), supplies) == pytest.approx([0, 0.2, 0.5, 0.9, 1, 1])


@given(st.floats(0.1, 5), st.floats(0, 40), st.floats(0, 60), st.booleans())
def test_manoeuvres_match_a_plain_poisson_sum(need, supply, expected, gradual):
    resource = Resource("gas", consumed=True, shortfall=((0.0, 0.0),) if gradual else (), per_manoeuvre=0.7)
    counts = np.arange(400)
    ratios = np.clip((supply - 0.7 * counts) / need, 0, 1)
    plain = poisson.pmf(counts, expected) @ (ratios if gradual else ratios > 1 - 1e-9)
    found = resource.performance_after_manoeuvres(np.array([need]), np.array([supply]), np.array([expected]))
    assert found[0] == pytest.approx(plain, abs=1e-8)
