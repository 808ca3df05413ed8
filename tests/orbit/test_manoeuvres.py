"""An OPM's manoeuvres, against vis-viva and Gauss's equations."""

import math
from contextlib import suppress
from datetime import timedelta

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pydantic import ValidationError

from spacerisk.errors import InputError
from tests.environment.samples import damaged
from tests.orbit.ccsds_samples import MU, START, circling, kvn, opm
from tests.orbit.test_orbit_messages import resolved

HEIGHT_KM = 8000.0  # high enough for J2 to move the mean orbit by under 10 km
RADIUS_KM = 6378.137 + HEIGHT_KM
SPEED_KM_S = math.sqrt(MU / RADIUS_KM)
CIRCLE = opm(circling(HEIGHT_KM, 0))


def burn(delta_v_km_s, frame="RTN", after_s=0.0, duration_s=0):
    head = {"MAN_EPOCH_IGNITION": (START + timedelta(seconds=after_s)).isoformat(), "MAN_DURATION": f"{duration_s} [s]"}
    return kvn(head | {"MAN_REF_FRAME": frame} | {f"MAN_DV_{n}": each for n, each in enumerate(delta_v_km_s, 1)})


def axis_gain_km(text, minutes=2000):
    return (resolved(text, minutes)[0].semi_major_axis_m - resolved(CIRCLE)[0].semi_major_axis_m) / 1e3


def vis_viva_gain_km(along_km_s):
    return 1 / (2 / RADIUS_KM - (SPEED_KM_S + along_km_s) ** 2 / MU) - RADIUS_KM


@pytest.mark.parametrize(
    "text",
    [
        burn((0, 0.1, 0), after_s=5000),
        burn((0, 0.1, 0), "RSW_ROTATING", duration_s=120),
        burn((0.1, 0, 0), "TNW", after_s=90_000),
        burn((0.1, 0, 0), "VNC"),
        burn((0, 0.1, 0), "EME2000"),
        burn((-0.1, 0, 0), "EME2000", after_s=math.pi / 2 * RADIUS_KM / SPEED_KM_S),
    ],
)
def test_a_burn_along_the_velocity_raises_the_axis_as_vis_viva_says(text):
    assert axis_gain_km(CIRCLE + text) == pytest.approx(vis_viva_gain_km(0.1), rel=3e-3)


@settings(max_examples=8, derandomize=True, deadline=None)
@given(st.floats(100, 3000))
def test_hohmanns_two_burns_end_on_the_higher_circle(climb_km):
    high_km, axis_km = RADIUS_KM + climb_km, RADIUS_KM + climb_km / 2
    first = SPEED_KM_S * (math.sqrt(high_km / axis_km) - 1)
    second = math.sqrt(MU / high_km) * (1 - math.sqrt(RADIUS_KM / axis_km))
    text = CIRCLE + burn((0, first, 0)) + burn((0, second, 0), after_s=math.pi * math.sqrt(axis_km**3 / MU))

    orbit, said = resolved(text, 2000)

    assert "manoeuvres are applied" in said
    assert (orbit.perigee_altitude_m, orbit.apogee_altitude_m) == pytest.approx(
        [1e3 * (HEIGHT_KM + climb_km)] * 2, abs=15e3
    )


@pytest.mark.parametrize(("frame", "delta_v"), [("RTN", (0, 0, 0.5)), ("TNW", (0, 0, 0.5)), ("VNC", (0, 0.5, 0))])
def test_a_burn_along_the_normal_tilts_the_plane(frame, delta_v):
    orbit, _ = resolved(CIRCLE + burn(delta_v, frame), 60)

    assert orbit.inclination_rad == pytest.approx(math.atan(0.5 / SPEED_KM_S), rel=2e-3)
    assert math.cos(orbit.raan_rad) > 0.999  # it climbs north from the x axis


@pytest.mark.parametrize(
    ("text", "minutes", "says"),
    [
        (burn((0, 0.1, 0), after_s=7200), 60, "they end after 2027-03-01 01:00"),
        (burn((0, 0.1, 0), "SC_BODY_1"), 60, "MAN_REF_FRAME is 'SC_BODY_1'"),
        (burn((0, 0.1, 0), after_s=11 * 86400), 20_000, "over 10 days after EPOCH"),
        (burn((0, 0.1, 0), after_s=-60), 60, "taken to hold the manoeuvres before its EPOCH"),
    ],
)
def test_a_burn_that_is_not_applied_is_named_with_the_reason(text, minutes, says):
    assert axis_gain_km(CIRCLE + text, minutes) == 0
    assert says in resolved(CIRCLE + text, minutes)[1]


def test_a_burn_into_the_ground_is_an_input_error():
    with pytest.raises(InputError, match="after its manoeuvres"):
        resolved(CIRCLE + burn((0, -3, 0)), 60)


@settings(max_examples=60, derandomize=True, deadline=None)
@given(damaged(burn((0, 0.1, 0), after_s=60, duration_s=30) + burn((0.01, 0, 0), "TNW", after_s=600)))
def test_a_damaged_manoeuvre_gives_an_orbit_or_an_input_error(text):
    with suppress(InputError, ValidationError):
        assert resolved(CIRCLE + text, 60)[0].perigee_altitude_m > 0
