"""The plan of shot lines, tried on normal deviates whose variances are known."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from spacerisk.impact.allocation import Scatter
from spacerisk.impact.scoring import FAILURES, KINDS


def scatter_of(random, per_line, counts):
    replicates = np.zeros((len(counts), KINDS, len(per_line), 2))
    replicates[:, FAILURES, :, 0] = 1 + random.normal(size=counts.shape) * np.sqrt(per_line / counts)
    return Scatter.of(replicates, counts, np.zeros(len(per_line), bool))


@settings(max_examples=10, deadline=None, derandomize=True)
@given(seed=st.integers(0, 2**32))
def test_the_variance_of_a_line_is_found_from_replicates_of_any_size(seed):
    random = np.random.default_rng(seed)
    per_line = random.uniform(0.1, 3, 5)
    scatter = scatter_of(random, per_line, random.uniform(500, 20_000, (2000, 5)))

    assert scatter.per_line.max(axis=0) == pytest.approx(per_line, rel=0.15)


def test_a_figure_far_under_the_least_share_gets_fewer_lines():
    shares = np.array([1, 1.05e-3, 0.99e-3, 0.5e-3])
    replicates = np.zeros((16, KINDS, 4, 2))
    replicates[:, FAILURES, :, 0] = shares * (1 + 0.1 * np.resize([1, -1], 16)[:, None])
    _, over, near, far = Scatter.of(replicates, np.full((16, 4), 100.0), np.zeros(4, bool)).lines_wanted(0.01, 32)

    assert near == pytest.approx(over)
    assert far < over / 4


def test_an_unlucky_figure_gets_more_lines_and_replicates():
    scatter = Scatter(np.ones((1, 2)), np.array([[0.02, 0.2]]), replicates=16, covered=2)
    lucky, unlucky = scatter.lines_wanted(0.01, 32)

    # At 1 %, a variance of 1 needs 10,000 lines in all, and a sum of squares of 0.2 needs K (K - 1) over 2,000.
    assert 10_000 < 32 * lucky < 32 * unlucky / 2
    assert 46 <= scatter.replicates_needed(0.01) <= 56
