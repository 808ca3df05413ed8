import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import cumulative_trapezoid, solve_ivp

from spacerisk.constants import MU_EARTH_M3_S2, R_EARTH_M, YEAR_S
from spacerisk.earth.standard_atmosphere import upper_air_density_kg_m3
from spacerisk.environment import drag, kessler
from spacerisk.environment.transport import GriddedOrbits
from spacerisk.orbit.elements import Orbit, time_below


def one_orbit(perigee_km, apogee_km, inclination_rad=1.0):
    columns = R_EARTH_M + perigee_km * 1e3, R_EARTH_M + apogee_km * 1e3, inclination_rad, 1.0
    return GriddedOrbits.of(*(np.array([value]) for value in columns))


def test_circular_orbits_settle_as_the_closed_form_says():
    # With exponential ages, the share that has sunk past an altitude is exp(−the time to get there ÷ the mean age).
    age_s, altitudes_m = 20 * YEAR_S, np.linspace(812.5e3, 150e3, 2000)
    sink = 2.2 * 0.2 * upper_air_density_kg_m3(altitudes_m) * np.sqrt(MU_EARTH_M3_S2 * (R_EARTH_M + altitudes_m))
    passed = np.exp(-cumulative_trapezoid(1 / sink, -altitudes_m, initial=0) / age_s)

    settled = one_orbit(800, 800).settled([0.2], age_s)

    for altitude_m in (412.5e3, 612.5e3, 762.5e3):
        expected = np.interp(-altitude_m, -altitudes_m, passed) - passed[-1]
        assert settled.count_below(R_EARTH_M + altitude_m) == pytest.approx(expected, rel=0.05)  # 25 km steps


def test_an_eccentric_orbit_settles_as_its_integrated_decay_does():
    orbit, age_s = Orbit.from_altitudes(500e3, 1500e3, 1.0), 20 * YEAR_S

    def down(_, state):
        return state[0] * (1 - abs(state[1])) - R_EARTH_M - 200e3

    def rates(_, state):  # the solver's trial steps can overshoot to where there is no orbit
        axis_m, eccentricity = np.maximum(state[:1], R_EARTH_M), np.clip(state[1:], -0.5, 0.5)
        return np.ravel(drag.decay_rates(axis_m, eccentricity, np.array([0.3])))

    down.terminal = True
    path = solve_ivp(
        rates,
        (0, 10 * age_s),
        [orbit.semi_major_axis_m, orbit.eccentricity],
        events=down,
        dense_output=True,
        rtol=1e-6,
    )
    times_s = np.linspace(0, path.t[-1], 4000)
    axis_m, eccentricity = path.sol(times_s)

    settled = one_orbit(500, 1500).settled([0.3], age_s)

    for radius_m in R_EARTH_M + np.array([612.5e3, 1012.5e3, 2000e3]):
        below = time_below(radius_m, axis_m, np.abs(eccentricity)) * np.exp(-times_s / age_s) / age_s
        assert settled.count_below(radius_m) == pytest.approx(np.trapezoid(below, times_s), rel=0.1)


@settings(max_examples=15)
@given(st.floats(200, 3000), st.floats(0, 40000), st.floats(0, math.pi), st.floats(0.01, 10))
def test_the_grid_keeps_every_object_and_drag_only_takes_them_away(perigee_km, rise_km, inclination_rad, ratio):
    made = one_orbit(perigee_km, perigee_km + rise_km, inclination_rad)

    light, heavy = (made.settled([each], 10 * YEAR_S).count for each in (ratio, ratio / 2))

    assert made.count.sum() == pytest.approx(1)
    assert light.min() >= 0
    assert light.sum() <= heavy.sum() + 1e-12 <= 1 + 1e-9


def test_flux_from_the_grid_is_that_from_the_orbit_itself():
    ours, theirs = Orbit.circular(810e3, 0.5), Orbit.from_altitudes(430e3, 2330e3, math.radians(71))
    elements = (theirs.semi_major_axis_m, theirs.eccentricity, theirs.inclination_rad, 1.0, 0)
    populations = one_orbit(430, 2330, theirs.inclination_rad), kessler.Orbits(*(np.array([x]) for x in elements))

    gridded, exact = (
        each.traffic(ours.semi_major_axis_m, 0.5).streams(ours, ours.semi_major_axis_m, 1.0, None).weight.sum()
        for each in populations
    )

    assert gridded == pytest.approx(exact, rel=0.02)


@given(st.floats(100, 50000), st.floats(0, 400000))
def test_shells_cover_all_of_an_orbits_time(perigee_km, rise_km):
    orbit = Orbit.from_altitudes(perigee_km * 1e3, (perigee_km + rise_km) * 1e3, 1.0)

    shells = kessler.shells(orbit)

    mean_m = orbit.semi_major_axis_m * (1 + orbit.eccentricity**2 / 2)
    assert sum(shell.share for shell in shells) == pytest.approx(1)
    assert sum(shell.share * shell.radius_m for shell in shells) == pytest.approx(mean_m, rel=1e-4)
