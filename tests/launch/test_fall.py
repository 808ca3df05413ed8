import contextlib

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from spacerisk.earth.geodesy import angle_between, latitude_longitude_deg
from spacerisk.errors import InputError
from spacerisk.ground.footprint import Footprints
from spacerisk.launch.fall import Surroundings, fall
from spacerisk.launch.impact_trace import Fragment, trace_impacts
from spacerisk.launch.staying import surely_stays
from spacerisk.launch.trajectory import COLUMNS, Trajectory, read_trajectory
from tools.validation.launch_integration import integrated_impact
from tools.validation.launch_references import keplerian_impact, state

WIND = ((0, -5, 0), (12e3, 30, 10), (30e3, -10, 0))
TABLE = ",".join(COLUMNS) + "\n0,0,179.999,0,100,0,100\n5,0,-179.9965,0.5,100,0,100\n10,0,-179.992,1,100,0,100\n"


def miss_m(one, other):
    return 6371e3 * angle_between(one, other)


@given(st.floats(-90, 90), st.floats(1, 400), st.floats(-4500, 4500), st.floats(-4500, 4500), st.floats(-500, 2000))
def test_fall_in_a_vacuum_ends_at_the_keplerian_impact_point(latitude, altitude_km, east, north, up):
    start = state(latitude, 179, altitude_km, east, north, up)
    place, time_s = keplerian_impact(*start)
    impact = fall(*start, 0.0, Surroundings(j2=0))
    assert miss_m(impact.place, place) < 10
    assert impact.time_s == pytest.approx(time_s, abs=0.01)


@pytest.mark.parametrize("drag_m2_kg", [0.05, 1, 1000])
def test_a_light_fragment_lands_at_its_terminal_speed(drag_m2_kg):
    impact = fall(*state(45, 0, 30, 800, 0, 300), drag_m2_kg)
    assert impact.speed_m_s == pytest.approx(np.sqrt(2 * 9.806 / (1.225 * drag_m2_kg)), rel=0.002)


def test_wind_carries_a_light_fragment_along():
    impact = fall(*state(0, 0, 1, 0, 0, 0), 5.0, Surroundings(((0, 10, -5),)))
    north_m, east_m = np.radians(latitude_longitude_deg(impact.place)) * [6335439, 6378137]  # radii of curvature
    assert [east_m, north_m] == pytest.approx([10 * impact.time_s, -5 * impact.time_s], rel=0.002)


@settings(max_examples=12)
@given(st.floats(-75, 75), st.floats(0.05, 1), st.floats(-3.5, 0))
def test_fall_in_air_matches_scipy_in_inertial_axes(latitude, progress, log_drag):
    start = state(latitude, -50, 200 * progress, 3000 * progress**2, 6000 * progress**2, 900 * np.sin(3 * progress))
    place, _ = integrated_impact(*start, 10**log_drag, WIND, rtol=1e-9)
    assert miss_m(fall(*start, 10**log_drag, Surroundings(WIND)).place, place) < 50


@pytest.mark.parametrize(
    ("altitude_km", "east", "up", "lands"),
    [(400, 7174, 0, False), (400, 6900, 0, True), (110, 7365, 0, True), (300, 0, 12e3, False), (0, 0, 0, True)],
)
def test_what_stays_in_orbit_is_told_apart(altitude_km, east, up, lands):
    assert fall(*state(0, 0, altitude_km, east, 0, up), 0.01).landed == lands


@given(st.floats(-90, 90), st.floats(-1, 1e5), st.floats(-2e4, 2e4), st.floats(-2e4, 2e4), st.floats(-6, 3))
def test_every_fall_that_a_model_allows_comes_to_an_end(latitude, altitude_km, east, up, log_drag):
    impact = fall(*state(latitude, 0, altitude_km, east, 0, up), 10**log_drag, Surroundings(WIND))
    assert np.isfinite([*impact.place, impact.speed_m_s]).all()


def test_blur_in_a_vacuum_is_the_spread_times_the_time_of_fall():
    hovering = Trajectory.from_rows([[time_s, 0, 0, 20, 0, 0, 0] for time_s in (0, 1)])
    trace = trace_impacts(hovering, np.array([0.0, 1]), [Fragment(1, 1, 1, 0, 10, blur_m=300)], Surroundings())
    sigma_m = Footprints(trace.place[0], trace.blur_m2[0]).axes[0][0]
    assert sigma_m == pytest.approx([np.hypot(300, 10 * np.sqrt(2 * 20e3 / 9.73))] * 2, rel=0.005)


def test_a_trajectory_crosses_the_date_line_the_short_way(tmp_path):
    (tmp_path / "t.csv").write_text(TABLE + "10,0,-179.992,1,100,0,100\n")  # a repeated row, as at a staging
    trajectory = read_trajectory(tmp_path / "t.csv", 10)
    position_m, velocity_m_s = trajectory.at(2.5)
    expected = state(0, -179.99875, 0.25, 100, 0, 100)
    assert [*position_m, *velocity_m_s] == pytest.approx([*expected[0], *expected[1]], abs=0.1)
    assert trajectory.velocity_mismatch() is None


@given(st.lists(st.tuples(st.integers(0, len(TABLE)), st.text("0123456789,.-e\n;x ", max_size=4)), max_size=3))
def test_a_damaged_trajectory_gives_states_or_a_clear_error(tmp_path, damage):
    text = TABLE
    for start, patch in damage:
        text = text[:start] + patch + text[start + 1 :]
    (tmp_path / "t.csv").write_text(text)
    with contextlib.suppress(InputError):
        assert np.isfinite(read_trajectory(tmp_path / "t.csv", 10).at([0, 3, 10])).all()


def test_no_piece_that_is_sure_to_stay_comes_down_when_it_is_followed(monkeypatch):
    random = np.random.default_rng(0)
    heading, speed = random.uniform(0, 2 * np.pi, 3000), random.uniform(7000, 8300, 3000)
    draws = random.uniform((-90, 120, -60), (90, 500, 60), (3000, 3)), speed * np.cos(heading), speed * np.sin(heading)
    states = np.array([np.hstack(state(lat, 0, km, *level, up)) for (lat, km, up), *level in zip(*draws, strict=True)])
    drag_m2_kg = 10 ** random.uniform(-3, 1.5, len(states))
    sure = surely_stays(states, drag_m2_kg, 1.5)
    monkeypatch.setattr("spacerisk.launch.fall.surely_stays", lambda states, *_: np.zeros(len(states), bool))
    landed = fall(states[:, :3], states[:, 3:], drag_m2_kg, tolerance_m=30).landed

    assert not (sure & landed).any()
    assert landed.sum() > 500
    assert sure.sum() > 200


def test_a_long_coast_through_thin_air_matches_scipy():
    start = state(20, -50, 300, 5000, 5000, 600)
    place, time_s = integrated_impact(*start, 0.01, (), rtol=1e-10)
    assert time_s > 1500
    assert miss_m(fall(*start, 0.01).place, place) < 200
