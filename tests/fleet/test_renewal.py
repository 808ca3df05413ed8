"""Replenishment and availability, against closed forms and a discrete-event simulation."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from spacerisk.fleet import replenished_slot, service_availability
from spacerisk.fleet.service import least_count
from tools.validation.fleet_simulation import Scenario, simulate


def exponential(rate):
    return lambda age: np.exp(-rate * age)


def test_instant_replacement_of_random_failures_is_a_poisson_process():
    slot = replenished_slot(exponential(0.3), 100.0, 20.0, 0.0)

    assert slot.launches.sum() == pytest.approx(1 + 0.3 * 20, rel=2e-3)  # half a step is lost at the end
    assert slot.empty.max() == 0


def test_a_slot_settles_at_the_mean_outage_over_the_mean_cycle():
    slot = replenished_slot(exponential(0.5), 40.0, 30.0, 0.75, raising_s=0.25)

    working = math.exp(-0.5 * 0.25) / 0.5
    assert slot.mean_cycle_s == pytest.approx(2.75, rel=5e-3)  # the lead time is rounded to a step
    assert slot.empty[-1] == pytest.approx(1 - working / 2.75, rel=0.02)


@pytest.mark.parametrize(("life", "span", "launched"), [(5, 20, 4), (1826 / 365.25, 20, 4), (5, 20.5, 5), (5, 2, 1)])
def test_satellites_that_never_fail_are_launched_once_a_generation(life, span, launched):
    slot = replenished_slot(np.ones_like, life, span, 0.5, raising_s=0.2)

    assert slot.launches.sum() == launched
    assert not slot.empty.any()


@settings(max_examples=12)
@given(st.floats(3, 30), st.floats(0.5, 5), st.floats(2, 8), st.floats(5, 20), st.floats(0.05, 2), st.floats(0, 0.5))
def test_launches_and_availability_match_a_simulation(scale, shape, life, span, lead, raising):
    span = life * (math.floor(span / life) + 0.6)  # clear of the slack round a whole number of lives
    slot = replenished_slot(lambda age: np.exp(-((age / scale) ** shape)), life, span, lead, raising_s=raising)
    mean, error = simulate(Scenario(6, 5, life, span, lead, raising, lambda rng: scale * rng.weibull(shape)), 500)

    assert 6 * slot.launches.sum() == pytest.approx(mean[0], abs=4 * error[0] + 0.02)
    assert service_availability(slot.empty, 6, 5).mean() == pytest.approx(mean[1], abs=4 * error[1] + 2e-3)


@given(st.floats(0, 1), st.integers(1, 30), st.integers(0, 29))
def test_availability_is_the_binomial_tail(empty, slots, spare):
    need = max(slots - spare, 1)
    tail = sum(math.comb(slots, j) * (1 - empty) ** j * empty ** (slots - j) for j in range(need, slots + 1))

    assert service_availability([empty], slots, need)[0] == pytest.approx(tail, abs=1e-12)


@given(st.integers(0, 120))
def test_the_least_count_is_the_first_that_is_enough(first):
    assert least_count(lambda count: count >= first, 100) == (first if first <= 100 else None)


@pytest.mark.parametrize(
    "call",
    [
        lambda: service_availability(0.1, 5, 6),
        lambda: service_availability(1.1, 5, 4),
        lambda: service_availability(0.1, 5.5, 4),
        lambda: replenished_slot(np.ones_like, 0.0, 1.0, 1.0),
        lambda: replenished_slot(np.ones_like, 1.0, 1.0, math.nan),
        lambda: replenished_slot(np.zeros_like, 1.0, 2.0, 0.0),
    ],
)
def test_nonsense_is_refused(call):
    with pytest.raises(ValueError, match="need"):
        call()
