import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from spacerisk.ballistics.cloud import SHELLS, debris_cloud, fill_cloud

PLATE = {"thickness_m": 0.001, "plate_density_kg_m3": 2700}


@pytest.mark.parametrize(
    ("speed", "angle_deg", "worked"),
    [(7000, 0, (0.23627, 6.1649, 28.274, 3338.8)), (10000, 45, (0.25823, 8.4242, 32.604, 3038.9))],
)
def test_the_cloud_matches_values_worked_from_the_formulas(speed, angle_deg, worked):
    cloud = debris_cloud(0.005, speed, math.radians(angle_deg), 2800, **PLATE)
    ours = cloud.mass_kg * 1e3, cloud.front_speed_m_s / 1e3, math.degrees(cloud.half_angle_rad), cloud.fragments
    assert ours == pytest.approx(worked, rel=5e-5)


def test_a_slow_particle_stays_whole():
    cloud = debris_cloud(0.005, 2000, 0, 2800, **PLATE)
    assert (cloud.fragments, cloud.half_angle_rad) == (1, 0)
    assert cloud.speeds_m_s == pytest.approx([1551.2], abs=0.05)


@settings(max_examples=400)
@given(
    diameter=st.floats(-5, 0).map(lambda x: 10**x),
    speed=st.floats(100, 72000),
    angle=st.floats(0, math.pi / 2),
    density=st.floats(500, 9000),
    thickness=st.floats(-6, -1).map(lambda x: 10**x),
)
def test_mass_and_momentum_are_conserved_and_energy_never_grows(diameter, speed, angle, density, thickness):
    cloud = debris_cloud(diameter, speed, angle, density, thickness_m=thickness, plate_density_kg_m3=2700)
    particle = math.pi / 6 * density * diameter**3
    plug = math.pi / 4 * diameter**2 * 2700 * thickness / math.cos(min(angle, math.radians(85)))
    masses = cloud.counts * math.pi / 6 * density * cloud.diameters_m**3
    mean_cos = (1 + math.cos(cloud.half_angle_rad)) / 2

    assert masses.sum() / (particle + plug) == pytest.approx(1, rel=1e-9)
    assert masses @ cloud.speeds_m_s * mean_cos / (particle * speed) == pytest.approx(1, rel=1e-7)
    assert masses @ cloud.speeds_m_s**2 <= particle * speed**2
    assert cloud.half_angle_rad + min(angle, math.radians(85)) <= math.pi / 2 + 1e-7  # nothing flies back


def test_the_compiled_form_gives_the_same_fragments():
    shells = np.empty((SHELLS, 3))
    n, cos_cone = fill_cloud(0.005, 7000.0, 1.0, 2800.0, 2.7, shells)
    assert (shells[:n, 0].sum(), math.degrees(math.acos(cos_cone))) == pytest.approx((3338.8, 28.274), rel=5e-5)
