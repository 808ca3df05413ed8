"""The sphere and flat surfaces against closed forms."""

import math

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.stats import norm

from spacerisk.ballistics.degradation import BATTERY, Curve
from spacerisk.ballistics.scatter import BORROWED
from tests.impact.models import YEARS, bare_limit, flux, impact, one_size, phase, power_law, surface

SPHERE = {"mass": "500 kg", "cross_section": "2 m2"}


def test_sphere_counts_hits_and_catastrophic_hits(tmp_path):
    result = impact(tmp_path, {}, spacecraft=SPHERE)

    breakup_m = (2 * 40e3 * 500 / 1e4**2 / (2800 * math.pi / 6)) ** (1 / 3)
    assert result.impacts.total == pytest.approx(2 * YEARS * flux(1e-5), rel=1e-12)
    assert result.breakup.expected == pytest.approx(2 * YEARS * flux(breakup_m), rel=1e-12)
    assert result.breakup.untrackable == pytest.approx(2 * YEARS * (flux(breakup_m) - flux(0.1)), rel=1e-12)
    assert result.no_failure_probability is None
    assert result.sampling is None


def test_hits_by_size_and_mass_follow_the_size_curve(tmp_path):
    result = impact(tmp_path, {}, power_law(azimuth=35, elevation=-15), spacecraft=SPHERE)

    by, bins = result.impacts.by, result.bins
    assert by.diameter[:20] == pytest.approx(-np.diff(2 * YEARS * flux(bins.diameter_m[:21])))
    diameters = np.cbrt(bins.mass_kg[6:20] / (2800 * math.pi / 6))
    assert by.mass[6:19] == pytest.approx(-np.diff(2 * YEARS * flux(diameters)))
    (row,), (column,) = np.nonzero(by.direction)
    assert (bins.elevation_deg[row], bins.azimuth_deg[column], bins.speed_km_s[by.speed.argmax()]) == (-20, 30, 10)


def test_surface_is_one_sided_and_exact(tmp_path):
    parts = impact(tmp_path, {"slant": surface(60), "wake": surface(180)}, spacecraft=SPHERE).components

    assert parts["slant"].failures == pytest.approx(0.5 * YEARS * flux(bare_limit(1, 0.5)), rel=1e-9)
    assert (parts["slant"].failures_stderr, parts["wake"].impacts) == (0, 0)


def test_attitude_offset_turns_the_body(tmp_path):
    # Yawed 40° to starboard, the body sees the ram direction 40° to port.
    parts = impact(tmp_path, {"port": surface(-40)}, attitude={"mode": "earth", "yaw": "40 deg"}).components

    assert parts["port"].impacts == pytest.approx(YEARS * flux(1e-5), rel=1e-12)


def test_tumbling_surface_matches_the_integral_over_angle(tmp_path):
    part = impact(tmp_path, {"panel": surface(20, 30)}, attitude="tumbling").components["panel"]

    assert part.impacts == pytest.approx(YEARS * flux(1e-5) / 4, rel=2e-4)
    assert part.failures == pytest.approx(YEARS * quad(lambda c: c / 2 * flux(bare_limit(1, c)), 0, 1)[0], rel=2e-4)


def test_inertial_surface_faces_a_head_on_beam_for_half_an_orbit(tmp_path):
    parts = impact(tmp_path, {"x": surface(), "pole": surface(0, 90)}, attitude="inertial").components

    assert parts["x"].impacts == pytest.approx(YEARS * flux(1e-5) / math.pi, rel=2e-4)
    assert parts["pole"].impacts == pytest.approx(0, abs=1e-6)


def test_phases_add_up_and_keep_their_own_rates(tmp_path):
    phases = [phase(name="a", years=1, start="2027-01-01"), phase("tumbling", "b", 3, start="2030-01-01")]
    result = impact(tmp_path, {"panel": surface()}, one_size(0.01, 0.02), phases=phases)

    assert result.components["panel"].failures_by_phase == pytest.approx({"a": 0.02, "b": 0.015}, rel=1e-3)
    assert result.kill_rates.per_yr[0, :, 0, 0] == pytest.approx([0.02, 0.005], rel=1e-3)
    in_the_gap = np.interp([1.01, 2.99], result.bins.time_yr, result.components["panel"].efficiency_over_time)
    assert in_the_gap == pytest.approx(math.exp(-0.02))


def test_probabilistic_limit_is_the_log_normal_moment_of_a_power_law(tmp_path):
    part = impact(tmp_path, {"panel": surface(wall="two")}, settings={"limit": "probabilistic"}).components["panel"]

    gain = math.exp(-2 * BORROWED.mu + 2 * BORROWED.sigma**2)
    assert part.failures == pytest.approx(YEARS * flux(bare_limit(2)) * gain, rel=1e-6)


def test_probabilistic_limit_lets_a_small_particle_through_sometimes(tmp_path):
    beam = one_size(0.7 * bare_limit(2), 1.0)
    part = impact(tmp_path, {"panel": surface(wall="two")}, beam, settings={"limit": "probabilistic"}).components

    assert part["panel"].failures == pytest.approx(YEARS * norm.cdf(math.log(0.7) / BORROWED.sigma), rel=2e-3)


@pytest.mark.parametrize("points", ["battery", {0.01: 1.0, 0.1: 0.7, 0.3: 0.5, 0.65: 0.0}, {0.2: 0.5, 2.0: 0.1}])
def test_expected_efficiency_is_the_integral_of_the_loss(tmp_path, points):
    beams = power_law(scale=1e-4)
    part = impact(tmp_path, {"cell": surface(wall="ten", degradation=points)}, beams).components["cell"]

    curve, critical_m = BATTERY if points == "battery" else Curve.through(points), bare_limit(10)
    edges = np.geomspace(1e-5, 1, 400_001)
    counts = -np.diff(1e-4 * YEARS * flux(edges))
    left = curve.remaining((np.sqrt(edges[1:] * edges[:-1]) / critical_m) ** (19 / 18))
    assert -math.log(part.expected_efficiency) == pytest.approx(counts @ (1 - left), rel=1e-3)
    assert part.failures == pytest.approx(counts[left == 0].sum(), rel=1e-3)
    assert part.efficiency_over_time[[0, -1]] == pytest.approx([1, part.expected_efficiency])
