import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from spacerisk.environment.beams import Cells, Streams, gather
from spacerisk.environment.flux import SizeCurves, particle_diameter_m, particle_mass_kg
from spacerisk.environment.lookup import flux_above

CURVES = SizeCurves.of([([1e-4, 1e-2], [50, 5e-4]), ([2e-3], [3]), ([1e-3, 1e-2, 1e-1], [8, 8, 2])])


@pytest.mark.parametrize(
    ("curve", "diameter_m", "expected"),
    [
        (0, 0.0, 50),
        (0, 1e-3, (50 * 5e-4) ** 0.5),
        (0, 1e-2, 5e-4),
        (0, 1.0001e-2, 0),
        (1, 1e-6, 3),
        (1, 2e-3 * (1 + 1e-13), 3),
        (1, 2.001e-3, 0),
        (2, 10**-1.5, 4),
        (2, np.inf, 0),
    ],
)
def test_a_curve_is_level_below_log_log_between_and_zero_above(curve, diameter_m, expected):
    compiled = flux_above(CURVES.starts, CURVES.log_diameter_m, CURVES.log_flux, curve, diameter_m)

    assert (CURVES.above(curve, diameter_m), compiled) == pytest.approx((expected, expected))


def test_a_rising_curve_is_refused():
    with pytest.raises(ValueError, match="must not"):
        SizeCurves.of([([1, 2], [1, 2])])


def test_a_fragment_of_10_cm_weighs_270_g_and_one_of_1_mm_is_solid():
    assert particle_mass_kg(0.1, 2800, "breakup") == pytest.approx(0.27, abs=0.005)
    assert particle_mass_kg(1e-3, 2800, "breakup") == pytest.approx(2800 * np.pi / 6 * 1e-9)


@given(st.floats(-6, 1), st.floats(500, 8000), st.sampled_from(["sphere", "breakup"]))
def test_diameter_inverts_mass(power, density, law):
    assert particle_diameter_m(particle_mass_kg(10**power, density, law), density, law) == pytest.approx(10**power)


@given(st.integers(0, 1000), st.sampled_from(["", "sides", "sides and vertical"]), st.sampled_from([0.0, 0.01]))
def test_gathering_keeps_the_flux_at_every_size(seed, mirror, least_share):
    random = np.random.default_rng(seed)
    flux = np.sort(random.random((3, 2, 4)))[..., ::-1]
    streams = Streams(random.normal(size=(300, 3)) * 1e4, random.random(300), random.integers(0, 3, 300), flux)

    beams = gather([streams], Cells(0.3, 1.2, mirror, least_share), np.array([1.0, 3.0]))

    expected = streams.weight @ (0.25 * flux[:, 0] + 0.75 * flux[:, 1])[streams.curve]
    assert beams.flux.sum(axis=0) == pytest.approx(expected)
