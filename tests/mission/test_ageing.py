import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from spacerisk.mission.ageing import over_ages


@given(st.integers(1, 3000), st.floats(0.01, 30), st.floats(0, 1), st.integers(1, 3))
def test_interpolation_matches_direct_values_across_a_kink_and_a_step(size, rate, kink, groups):
    times = np.linspace(0, 1, size)
    truth = np.array([np.exp(-rate * times - np.maximum(times - kink, 0)), 1e-9 * times**3, 0.5 + 0.1 * (times > kink)])
    parts = [np.arange(first, size, groups) for first in range(min(groups, size))]
    found = over_ages(lambda at: truth[:, at], times, parts)
    assert np.all(np.abs(found - truth) <= 1e-8 * truth.max(axis=1, keepdims=True))


def test_a_smooth_curve_is_computed_at_few_times():
    times, asked = np.arange(3653.0), []
    over_ages(lambda at: asked.extend(at) or np.exp(-times[None, at] / 4000), times, [np.arange(3653)])
    assert len(asked) < 30
