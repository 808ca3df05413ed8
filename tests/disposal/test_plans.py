import math
from unittest import mock

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from spacerisk.constants import YEAR_S
from spacerisk.disposal import manoeuvres, plans
from spacerisk.disposal.decay import Decay, OrbitState
from spacerisk.disposal.solar import SolarCycle

IDLE = plans.natural_decay(plans.Vehicle(2100, 5), OrbitState(22_000, 700e3, 700e3, math.radians(98.2)))


def test_hohmann_transfer_matches_vallado_example_6_1():
    assert manoeuvres.circularise_m_s(191.34411e3, 191.34411e3, 35_781.34857e3) == pytest.approx(3935.224, abs=0.01)


def test_a_graveyard_300_km_up_costs_the_known_11_m_s():
    # For a small raise, Δv = v Δa / 2a.
    geo_m = manoeuvres.GEO_ALTITUDE_M
    assert manoeuvres.circularise_m_s(geo_m, geo_m, geo_m + 300e3) == pytest.approx(3074.7 * 150 / 42_164, rel=0.01)
    assert manoeuvres.graveyard_raise_m(1.5, 0.02) == pytest.approx(265e3)


def test_a_burn_of_one_exhaust_speed_takes_e_minus_1_of_the_final_mass():
    assert manoeuvres.propellant_kg(9.80665 * 300, 100, 300) == pytest.approx(100 * (math.e - 1))


@given(st.floats(200e3, 2000e3), st.floats(200e3, 2000e3))
def test_a_spiral_is_the_limit_of_many_small_transfers(from_m, to_m):
    rungs = [from_m + (to_m - from_m) * step / 50 for step in range(51)]
    hops = sum(manoeuvres.circularise_m_s(rungs[k], rungs[k], rungs[k + 1]) for k in range(50))

    assert manoeuvres.spiral_m_s(from_m, to_m) == pytest.approx(hops, rel=1e-5, abs=1e-8)


def test_a_spiral_lasts_mass_times_delta_v_over_thrust_and_counts_in_the_lifetime():
    plan = plans.spiral_down(IDLE, 300e3, 0.05, 1e6)

    assert plan.thrust_time_s == pytest.approx(2100 * (7725.76 - 7504.29) / 0.05, rel=1e-3)
    assert plan.thrust_time_s < plans.follow(plan, SolarCycle()).lifetime_s < plan.thrust_time_s + YEAR_S


def test_a_spiral_that_outlasts_the_horizon_never_comes_down():
    assert plans.follow(plans.spiral_down(IDLE, 300e3, 1e-6, 1500), SolarCycle()).lifetime_s is None


@pytest.mark.parametrize("remedy", ["perigee", "sail", "spiral"])
def test_the_least_plan_meets_the_limit_and_a_slightly_lesser_one_does_not(remedy):
    ladder, lesser = {
        "perigee": (plans.perigee_ladder(IDLE, 220), lambda p: plans.lower_perigee(IDLE, p.orbit.perigee_m + 2e3, 220)),
        "sail": (plans.sail_ladder(IDLE), lambda p: plans.with_sail(IDLE, 0.97 * p.sail_m2)),
        "spiral": (
            plans.spiral_ladder(IDLE, 0.1, 1500),
            lambda p: plans.spiral_down(IDLE, p.orbit.perigee_m + 2e3, 0.1, 1500),
        ),
    }[remedy]
    plan = plans.least(*ladder, 5 * YEAR_S, SolarCycle())

    assert (
        plans.follow(plan, SolarCycle()).lifetime_s < 5 * YEAR_S < plans.follow(lesser(plan), SolarCycle()).lifetime_s
    )


def test_a_weak_thruster_stops_early_and_lets_drag_finish():
    ladder, most = plans.spiral_ladder(IDLE, 0.0033, 1500)

    assert ladder(most).thrust_time_s > 5 * YEAR_S
    assert plans.least(ladder, most, 5 * YEAR_S, SolarCycle()).orbit.perigee_m > 300e3


def test_least_gives_nothing_where_nothing_works():
    assert plans.least(*plans.spiral_ladder(IDLE, 1e-4, 1500), 5 * YEAR_S, SolarCycle()) is None


@given(answer=st.integers(0, 41), error=st.integers(-45, 45))
@settings(derandomize=True, deadline=None)
def test_rough_decays_never_decide_the_least_plan(answer, error):
    """A made-up lifetime that first meets the limit at `answer` steps, and a rough one that is off by `error`."""
    ladder = [plans.with_sail(IDLE, float(steps)) for steps in range(41)]

    def descent(orbit, forces, horizon_s):
        steps = [plan.drag_area_m2_kg for plan in ladder].index(forces.drag_area_m2_kg)
        return Decay((orbit,), YEAR_S * 1.02 ** (answer - 0.5 - steps + error * forces.rough))

    with mock.patch.object(plans, "descent", descent):
        found = plans.least_steps(ladder.__getitem__, 40, YEAR_S, SolarCycle())

    assert found == (answer if answer <= 40 else None)
