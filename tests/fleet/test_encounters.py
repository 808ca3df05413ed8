"""Kessler's rate in a shell, against his integral and against counted passes; and time by altitude, against Kepler."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad

from spacerisk.constants import MU_EARTH_M3_S2, R_EARTH_M
from spacerisk.fleet import kessler_pair_rate_per_s, time_share_below
from spacerisk.fleet.encounters import time_in_bands_s
from tools.validation.fleet_simulation import counted_pair_rate


@given(st.floats(5, 88), st.floats(300e3, 36000e3))
def test_the_closed_form_is_kesslers_integral_over_latitude(degrees, altitude_m):
    tilt, r = math.radians(degrees), R_EARTH_M + altitude_m

    def at(angle):  # the latitude is tilt × sin(angle), which removes the singular end
        latitude = tilt * math.sin(angle)
        density = 1 / (2 * math.pi**2 * r**2 * 1e4 * math.sqrt(math.sin(tilt) ** 2 - math.sin(latitude) ** 2))
        # Half of the pairs head the same way, and half cross at twice the heading.
        speed = math.sqrt(MU_EARTH_M3_S2 / r) * math.sin(math.acos(math.cos(tilt) / math.cos(latitude)))
        return density**2 * speed * math.tau * r**2 * 1e4 * math.cos(latitude) * tilt * math.cos(angle)

    rates = kessler_pair_rate_per_s(16.0, altitude_m, 1e4, [tilt, math.pi - tilt])
    assert rates == pytest.approx([16 * 2 * quad(at, 0, math.pi / 2)[0]] * 2, rel=1e-6, abs=0)


def test_the_rate_matches_passes_counted_between_orbits():
    shell = 800e3, 400e3, math.radians(53)
    counted, error = counted_pair_rate(12e3, *shell, count=40_000, steps=20)

    assert error < 0.05 * counted
    assert kessler_pair_rate_per_s(math.pi * 12e3**2, *shell) == pytest.approx(counted, abs=3 * error)


def test_a_polar_shell_has_a_finite_rate():
    polar, near = kessler_pair_rate_per_s(1.0, 1e6, 1e4, np.radians([90, 89.9]))

    assert polar == pytest.approx(near, rel=1e-6, abs=0)


@given(st.floats(200e3, 2000e3), st.floats(1e3, 40000e3), st.floats(-0.1, 1.1))
def test_the_time_below_an_altitude_follows_keplers_equation(perigee_m, rise_m, share):
    axis_m, mean = R_EARTH_M + perigee_m + rise_m / 2, np.pi * (np.arange(2000) + 0.5) / 2000
    eccentricity, anomaly = rise_m / 2 / axis_m, mean
    for _ in range(60):
        anomaly = mean + eccentricity * np.sin(anomaly)
    below = axis_m * (1 - eccentricity * np.cos(anomaly)) - R_EARTH_M < perigee_m + share * rise_m

    found = time_share_below(perigee_m + share * rise_m, perigee_m, perigee_m + rise_m)
    assert found == pytest.approx(below.mean(), abs=1e-3)


def test_a_circle_that_sinks_evenly_spends_the_same_time_in_each_band():
    path = np.array([[0, 550e3, 550e3], [100, 500e3, 500e3]])

    _, spent_s = time_in_bands_s(path, np.arange(485e3, 566e3, 10e3))

    assert spent_s[-1] == pytest.approx([0, 10, 20, 20, 20, 20, 10, 0], abs=1e-6)


@given(st.lists(st.tuples(st.floats(1, 1e6), st.floats(200e3, 900e3), st.floats(0, 900e3)), min_size=2, max_size=5))
def test_no_time_is_lost_between_the_bands(steps):
    times_s, perigee_m, rise_m = np.array(steps).T
    path = np.column_stack([times_s.cumsum(), perigee_m, perigee_m + rise_m])

    assert time_in_bands_s(path, np.arange(105e3, 2e6, 50e3))[1][-1].sum() == pytest.approx(times_s[1:].sum())


@pytest.mark.parametrize(
    "call", [lambda: kessler_pair_rate_per_s(1, 550e3, 1e4, 53), lambda: time_share_below(1e5, 6e5, 5e5)]
)
def test_nonsense_is_refused(call):
    with pytest.raises(ValueError, match="need"):
        call()
