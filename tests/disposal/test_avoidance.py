import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.signal import fftconvolve
from scipy.stats import ncx2

from spacerisk.disposal.avoidance import Encounters, avoided, collision_probability


def test_a_small_body_matches_the_closed_form_worked_by_hand():
    # The peak is 25 / (2 × 100 × 500) = 2.5e-4, so N = 1e-5 × 2π × 5e4 × ln 2.5, and 1 − 1/2.5 of the risk goes.
    encounters = Encounters(1e-5, 5.0, (100.0, 500.0))
    outcome = avoided(encounters, 1e-4)

    assert encounters.collisions_per_yr == pytest.approx(7.854e-4, rel=1e-4)
    assert outcome.manoeuvres_per_yr == pytest.approx(2.879, rel=1e-3)
    assert outcome.collisions_per_yr == pytest.approx(0.6 * 7.854e-4, rel=1e-3)


@given(st.floats(0, 40), st.floats(0, 40), st.floats(0.5, 30), st.floats(1, 50))
def test_equal_sigmas_give_the_noncentral_chi_square(x, y, radius, sigma):
    expected = ncx2.cdf((radius / sigma) ** 2, 2, (x * x + y * y) / sigma**2)

    assert collision_probability(x, y, radius, (sigma, sigma)) == pytest.approx(expected, rel=2e-3, abs=1e-10)


@pytest.mark.parametrize(("radius", "sigma", "level"), [(20, (10, 40), 1e-3), (40, (4, 8), 1e-4), (6, (30, 15), 1e-2)])
def test_a_large_body_matches_a_disc_blurred_on_a_grid(radius, sigma, level):
    x, y = np.meshgrid(*[np.arange(-200, 200.1, 0.5)] * 2)
    disc = np.clip((radius - np.hypot(x, y)) / 0.5 + 0.5, 0, 1)
    blur = np.exp(-0.5 * ((x / sigma[0]) ** 2 + (y / sigma[1]) ** 2))
    chance = fftconvolve(disc, blur / blur.sum(), mode="same")
    outcome = avoided(Encounters(1.0, radius, sigma), level)

    assert outcome.manoeuvres_per_yr == pytest.approx(0.25 * (chance > level).sum(), rel=0.01)
    assert outcome.collisions_per_yr == pytest.approx(0.25 * chance[chance > level].sum(), rel=0.01)


@given(st.floats(0.1, 50), st.floats(1, 2000), st.floats(1, 2000), st.floats(-7, -2), st.floats(0, 1))
def test_a_stricter_level_moves_more_and_never_removes_more_than_is_tracked(radius, sigma_x, sigma_y, power, tracked):
    encounters = Encounters(1e-5, radius, (sigma_x, sigma_y), tracked)
    lax, strict = avoided(encounters, 10**power), avoided(encounters, 10 ** (power - 1))

    assert strict.manoeuvres_per_yr >= lax.manoeuvres_per_yr >= lax.collisions_per_yr >= 0
    assert strict.collisions_per_yr <= 1.000001 * tracked * 1e-5 * math.pi * radius**2 + 1e-300
