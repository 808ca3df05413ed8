import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from spacerisk.ballistics import equations
from spacerisk.ballistics.materials import KSI_PA
from spacerisk.ballistics.wall import EsaCoefficients, EsaEquation
from tests.ballistics import naive

SHOTS = st.tuples(st.floats(0.5, 72), st.floats(0, 90), st.floats(0.5, 9))


def si(shot):
    v, theta, rho_p = shot
    return v * 1000, math.radians(theta), rho_p * 1000


def whipple(t_b, rho_b, s, t_w, sigma):
    sizes = {"bumper_m": t_b / 100, "gap_m": s / 100, "wall_m": t_w / 100}
    return sizes | {"bumper_density_kg_m3": rho_b * 1000, "yield_strength_pa": sigma * KSI_PA}


@pytest.mark.parametrize(
    ("v", "theta", "second_gap_cm", "read_cm"),
    [(3, 0, 0, 0.20), (3, 0, 30, 0.20), (7, 0, 0, 0.19), (7, 0, 10, 0.26), (7, 0, 30, 0.34),
     (9.9, 45, 0, 0.24), (9.9, 45, 10, 0.47), (9.9, 45, 30, 0.72)],
)  # fmt: skip
def test_srl_matches_schafer_2008_figure_7(v, theta, second_gap_cm, read_cm):
    diameter_m = equations.srl(
        *si((v, theta, 2.7)),
        outer_m=0.00041,
        first_gap_m=0.035,
        inner_m=0.00041,
        second_gap_m=second_gap_cm / 100,
        wall_m=0.0015,
        yield_strength_pa=250e6,
        blanket_kg_m2=0.447,
    )
    assert diameter_m * 100 == pytest.approx(read_cm, abs=0.01)  # read off a plot


def test_crater_depth_and_width_match_values_worked_from_the_formulas():
    depth = equations.penetration_depth
    assert depth(0.001, *si((7, 0, 2.8)), material="Al 6061-T6") == pytest.approx(0.18697e-2, rel=5e-5)
    assert depth(0.001, *si((10, 45, 7.9)), material="Al 6061-T6") == pytest.approx(0.37814e-2, rel=5e-5)
    width = equations.glass_crater_diameter
    assert width(1e-4, *si((7, 0, 2.8))) == pytest.approx(0.25035e-2, rel=5e-5)
    assert width(1e-4, *si((10, 45, 2.8)), glass="quartz") == pytest.approx(0.12289e-2, rel=5e-5)


@pytest.mark.parametrize(
    ("material", "mode", "depths"),
    [("al-2024-t3", "perforation", 1.8), ("al-2024-t3", "incipient-spall", 3), ("ti-6al-4v", "detached-spall", 2.4),
     ("cfrp", "detached-spall", 3), ("fused-silica", "cracking", 7), ("fibreglass", "perforation", 1.8)],
)  # fmt: skip
@given(shot=SHOTS)
def test_a_critical_particle_digs_the_depth_that_its_failure_mode_names(material, mode, depths, shot):
    critical_m = equations.single_wall(*si(shot), material=material, wall_m=0.003, failure_mode=mode)
    assert depths * equations.penetration_depth(critical_m, *si(shot), material=material) == pytest.approx(0.003)


@pytest.mark.parametrize("form", ["reimerdes", "jsc", "jsc_mod"])
@settings(max_examples=200)
@given(
    shot=SHOTS,
    shield=st.tuples(
        st.floats(-3.5, 0).map(lambda x: 10**x),
        st.floats(1.4, 8),
        st.floats(-2, 2.5).map(lambda x: 10**x),
        st.floats(0.01, 2),
        st.floats(10, 130),
    ),
)
def test_thin_bumper_roots_match_plain_bisection(form, shot, shield):
    ours_m = getattr(equations, f"whipple_{form}")(*si(shot), **whipple(*shield))
    assert ours_m * 100 == pytest.approx(naive.thin_bumper(form, *shot, *shield), rel=1e-8)


def test_a_root_on_the_step_of_q_is_found():
    # At these speeds the root of the JSC equation sits where S/d = 30, and no Newton step lands there.
    found = [equations.whipple_jsc(v, 0, 2800, **whipple(0.03, 2.7, 8, 0.2, 73)) for v in range(7000, 20000, 25)]
    assert sum(d == pytest.approx(0.08 / 30, rel=1e-9) for d in found) >= 2


@given(v=st.floats(0.5, 72), theta=st.floats(0, 65))
def test_the_esa_form_with_christiansens_coefficients_is_nno(v, theta):
    low = EsaCoefficients(k1=0.6, k2=1, lambda_=19 / 18, beta=0.5, gamma=2 / 3, xi=5 / 3)
    high = EsaCoefficients(
        k1=3.918**-1.5 * (70 / 40) ** 0.5, lambda_=1.5, beta=0.5, gamma=1, xi=1, delta=-0.5, nu1=1 / 6
    )
    shot = si((v, theta, 2.8))
    general = equations.esa_general(*shot, coefficients=EsaEquation(low, high), wall_m=0.003, bumper_m=0.001, gap_m=0.1)
    assert general == pytest.approx(equations.whipple_nno(*shot, **whipple(0.1, 2.7, 10, 0.3, 40)))


@pytest.mark.parametrize(
    ("shot", "change", "says"),
    [((0, 0, 2800), {}, "speed_m_s"), ((7e3, 45, 2800), {}, "angle_rad"), ((7e3, 0, math.nan), {}, "density_kg_m3"),
     ((7e3, 0, 2800), {"gap_m": 0}, "gap_m"), ((7e3, 0, 2800), {"blanket_kg_m2": -1}, "blanket_kg_m2")],
)  # fmt: skip
def test_a_bad_argument_is_named(shot, change, says):
    with pytest.raises(ValueError, match=says):
        equations.whipple_nno(*shot, **whipple(0.1, 2.7, 10, 0.3, 40) | change)
