"""Shot lines against closed forms and a brute-force lattice."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import quad

from spacerisk.ballistics.equations import single_wall, stack
from spacerisk.geometry.primitives import Box
from spacerisk.geometry.scene import Scene
from spacerisk.geometry.tracking import Tracker, posed
from spacerisk.impact.target import Target
from tests.impact import brute
from tests.impact.models import ALLOY, YEARS, bare_limit, box, flux, impact, metres, one_size, power_law, sheet, surface

BOXES = {
    "bus": ((1.0, 0.8, 0.7), (0, 0, 0), (25, -15, 10), 1),
    "front": ((0.2, 0.4, 0.4), (0.15, 0.05, 0), (5, 0, 0), 2),
    "back": ((0.2, 0.35, 0.3), (-0.15, 0, 0.03), (-10, 8, 20), 1),
}


def counts_by_set(result):
    rates = result.kill_rates
    return dict(zip(rates.sets, rates.per_yr.sum(axis=(1, 2, 3)) * YEARS, strict=True))


@pytest.mark.parametrize(("azimuth", "elevation", "speed"), [(20, 5, 14), (200, -20, 5)])
def test_kill_sets_match_slab_tests_on_a_lattice(tmp_path, azimuth, elevation, speed):
    components = {
        name: box(
            size,
            at,
            {1: "one", 2: "two"}[mm],
            {k: f"{a} deg" for k, a in zip(("yaw", "pitch", "roll"), turn, strict=True)},
        )
        for name, (size, at, turn, mm) in BOXES.items()
    }
    found = counts_by_set(impact(tmp_path, components, power_law(speed, azimuth, elevation)))

    expected = brute.kill_sets(BOXES, azimuth, elevation, speed)
    assert len(expected) == 4
    assert {frozenset(members): count for members, count in found.items()} == pytest.approx(dict(expected), rel=0.04)


def test_structure_shields_and_stays_out_of_the_sets(tmp_path):
    components = {
        "shield": sheet((1, 1), (0.3, 0, 0), role="structure"),
        "a": sheet((0.5, 0.5), (0.2, 0, 0)),
        "b": sheet((0.5, 0.5), (0, 0.25, 0), "two"),
    }
    result = impact(tmp_path, components)

    def behind(wall_mm, *gaps_m):
        ahead = [(1e-3, 2700.0, gap) for gap in gaps_m]
        return YEARS * flux(stack(1e4, 0.0, 2800.0, material=ALLOY, wall_m=wall_mm * 1e-3, ahead=ahead))

    a, b, both = behind(1, 0.1), behind(2, 0.3), behind(2, 0.3, 0.2)
    expected = {("a",): a / 4 - both / 8, ("b",): b / 8, ("a", "b"): both / 8}
    assert counts_by_set(result) == pytest.approx(expected, rel=5e-3)
    assert -math.log(result.no_failure_probability) == pytest.approx(a / 4 + b / 8, rel=5e-3)
    assert result.components["a"].impacts == 0
    assert [(way.component, way.face) for way in result.components["b"].entries] == [("shield", "+x")]
    assert result.risk_map.failures.sum() == pytest.approx(sum(part.failures for part in result.components.values()))


def test_catastrophic_and_trackable_hits_are_told_apart(tmp_path):
    pair = {"a": box((0.2, 1, 1), (0.2, 0, 0)), "b": box((0.2, 1, 1), (-0.2, 0, 0))}
    rates = impact(tmp_path, pair, one_size(0.03, 0.01) + one_size(0.2, 0.002, speed=11)).kill_rates

    assert rates.sets == (("a", "b"),)
    assert rates.per_yr[0, 0, 0] == pytest.approx([0.01, 0.002], rel=3e-3)
    assert rates.catastrophic_per_yr[0, 0, 0] == pytest.approx([0, 0.002], rel=3e-3)
    assert rates.breakup_per_yr[0, 0] == pytest.approx([0, 0.002], rel=3e-3)


def test_solid_panel_fails_as_a_plate_and_not_by_chips_off_its_edges(tmp_path):
    panel = box((0.002, 1, 1), wall=None, material=ALLOY)
    part = impact(tmp_path, {"panel": panel}, power_law(azimuth=60)).components["panel"]

    assert part.failures == pytest.approx(0.5 * YEARS * flux(bare_limit(2, 0.5)), rel=3e-3)


def test_sharp_edge_of_a_solid_does_not_swamp_its_failures(tmp_path):
    cone = {"shape": {"cone": {"diameter": "0.1 m", "length": "0.03 m"}}, "material": ALLOY}
    result = impact(tmp_path, {"cone": cone}, power_law(elevation=80), settings={"max_shot_lines": 200_000})

    # Between a plate as thick as the cone is tall, and one of its mean thickness, 2 V / A = 9.2 mm.
    assert result.sampling.converged
    assert flux(bare_limit(30)) / 2 < result.failures.expected / (YEARS * math.pi * 0.05**2) < flux(bare_limit(9.2))


def test_sphere_shell_matches_the_integral_over_its_disc(tmp_path):
    ball = {"shape": {"sphere": {"diameter": "1 m"}}, "wall": "one"}
    part = impact(tmp_path, {"ball": ball}, power_law(azimuth=33, elevation=21)).components["ball"]

    expected = YEARS * math.pi / 4 * quad(lambda c: 2 * c * flux(bare_limit(1, c)), 0, 1)[0]
    assert part.failures == pytest.approx(expected, rel=5e-3)


def test_shape_with_no_wall_is_hit_but_neither_fails_nor_shields(tmp_path):
    parts = impact(tmp_path, {"cover": box((1, 1, 1), wall=None), "unit": box((0.5, 0.5, 0.5))}).components

    assert (parts["cover"].failures, parts["cover"].no_failure_probability) == (None, None)
    assert parts["unit"].failures == pytest.approx(0.25 * YEARS * flux(bare_limit(1)), rel=3e-3)


def test_surfaces_beside_shapes_are_not_shadowed(tmp_path):
    result = impact(tmp_path, {"bus": box((1, 2, 2)), "radiator": surface()})

    assert result.components["radiator"].impacts == pytest.approx(YEARS * flux(1e-5))
    assert result.impacts.total == pytest.approx(4 * YEARS * flux(1e-5))
    assert result.failures.expected == pytest.approx(5 * YEARS * flux(bare_limit(1)))


def test_small_scattered_pieces_of_one_part_converge(tmp_path):
    corners = [(x, y, z) for x in (-5, 5) for y, z in ((-5, 4), (5, 5), (1, -5))]
    triangles = np.vstack([Box(0.01, 0.01, 0.01).mesh().triangles + corner for corner in corners]).reshape(-1, 3)
    faces = "".join(f"f {i} {i + 1} {i + 2}\n" for i in range(1, len(triangles), 3))
    (tmp_path / "pods.obj").write_text("".join(f"v {x} {y} {z}\n" for x, y, z in triangles) + faces)
    pods = {"shape": {"mesh": str(tmp_path / "pods.obj"), "unit": "m"}, "wall": "one"}
    result = impact(tmp_path, {"pods": pods}, attitude="tumbling")

    assert result.impacts.total == pytest.approx(6 * 1.5e-4 * YEARS * flux(1e-5), rel=5e-3)
    assert result.sampling.shot_lines < 200_000


@pytest.mark.parametrize(("keys", "alloy"), [({}, ALLOY), ({"material": "ti-6al-4v"}, "ti-6al-4v")])
def test_nastran_shells_keep_their_own_thickness(tmp_path, keys, alloy):
    grid = "".join(f"GRID,{1 + y + 3 * z},,0.,{y}.,{z}.\n" for z in range(2) for y in range(3))
    cards = "CQUAD4,1,1,1,2,5,4\nCQUAD4,2,2,2,3,6,5\nPSHELL,1,1,.001\nPSHELL,2,1,.003\nMAT1,1,6.9E10,,.33,2700.\n"
    (tmp_path / "deck.bdf").write_text(f"BEGIN BULK\n{grid}{cards}ENDDATA\n")
    deck = {"shape": {"mesh": str(tmp_path / "deck.bdf"), "unit": "m"}, **keys}
    part = impact(tmp_path, {"deck": deck}).components["deck"]

    expected = sum(YEARS * flux(single_wall(1e4, 0.0, 2800.0, material=alloy, wall_m=t)) for t in (0.001, 0.003))
    assert part.failures == pytest.approx(expected, rel=3e-3)


def test_wing_that_tracks_the_sun_turns_once_an_orbit(tmp_path):
    wing = sheet((2, 1), (0, 3, 0), tracks_sun={"axis": "y", "pivot": metres((0, 3, 0.5))})
    parts = impact(tmp_path, {"bus": box((1, 1, 1)), "wing": wing}).components

    assert parts["wing"].impacts == pytest.approx(2 * (2 / math.pi) * YEARS * flux(1e-5), rel=5e-3)
    assert parts["bus"].impacts == pytest.approx(YEARS * flux(1e-5), rel=1e-3)


def test_sun_pointing_plate_sees_the_ram_direction_sweep_past(tmp_path):
    flat = {"shape": {"plate": metres((1, 1)), "rotate": {"pitch": "90 deg"}}, "wall": "one"}
    part = impact(tmp_path, {"panel": flat}, attitude="sun").components["panel"]

    # In an equatorial orbit the mean of |cos| is 2/π times the cosine of the Sun's declination.
    level = quad(lambda season: math.sqrt(1 - (math.sin(math.radians(23.44)) * math.sin(season)) ** 2), 0, math.pi)[0]
    assert part.impacts == pytest.approx(2 / math.pi * level / math.pi * YEARS * flux(1e-5), rel=3e-3)


def test_turning_the_rays_equals_turning_the_parts():
    scene = Scene.of({str(i): Box(0.6, 1, 0.4).mesh().placed((0.9 * i, 0.1 * i, 0.2), None) for i in range(3)})
    trackers = [Tracker(0, (0.1, 0, 0), (0, 1, 0), (1, 0, 0)), Tracker(2, (1.8, 0, 0.3), (0.6, 0, 0.8), (0, 1, 0))]
    random = np.random.default_rng(3)
    directions = np.array([1, 0, 0]) + 0.1 * random.normal(size=(500, 3))
    directions /= np.linalg.norm(directions, axis=1, keepdims=True)
    origins = random.uniform(-0.3, 0.6, (500, 3)) - 5 * directions

    found = Target(scene, trackers).cast(origins, directions, np.repeat([[0.7], [0.0], [-1.9]], 500, axis=1))

    expected = posed(scene, trackers, [0.7, -1.9]).cast(origins, directions)
    assert np.diff(expected.offsets).max() == 6
    assert np.array_equal(found.triangle, expected.triangle)
    assert found.distance == pytest.approx(expected.distance)
    assert found.cosine == pytest.approx(expected.cosine)


lengths, places = st.tuples(*[st.floats(0.05, 1)] * 3), st.tuples(*[st.floats(-0.4, 0.4)] * 3)


@settings(max_examples=8)
@given(
    st.lists(st.tuples(lengths, places, st.sampled_from(["one", "two"])), min_size=2, max_size=5),
    st.sampled_from(["earth", "tumbling", "sun"]),
)
def test_every_split_adds_up(tmp_path_factory, boxes, attitude):
    components = {f"u{index}": box(*each) for index, each in enumerate(boxes)}
    beams = power_law(12, 20, 0) + power_law(4, -70, 30, 7.9)
    result = impact(tmp_path_factory.mktemp("boxes"), components, beams, attitude, accuracy=0.1)

    sets = counts_by_set(result)
    assert sum(sets.values()) == pytest.approx(result.failures.expected)
    assert sum(part.impacts for part in result.components.values()) == pytest.approx(result.impacts.total)
    splits = [(result.impacts.by, result.impacts.total), (result.failures.by, result.failures.expected)]
    for name, part in result.components.items():
        assert sum(count for members, count in sets.items() if name in members) == pytest.approx(part.failures)
        splits += [(part.impacts_by, part.impacts), (part.failures_by, part.failures)]
    for by, total in [*splits, (result.breakup.by, result.breakup.expected)]:
        sums = [
            sum(by.source.values()),
            sum(by.phase.values()),
            *map(np.sum, (by.time, by.diameter, by.mass, by.speed, by.direction)),
        ]
        assert sums == pytest.approx([total] * 7)


def test_a_unit_bolted_to_a_panel_gains_no_bumper_from_rounding(tmp_path):
    # The faces miss each other by 0.1 µm, as those of a mesh file do.
    bus = box((1, 1, 1), role="structure")
    components = {"bus": bus, "unit": box((0.3, 0.3, 0.3), (0.35 - 1e-7, 0, 0), "two")}
    result = impact(tmp_path, components, power_law(speed=2))
    expected = 0.09 * YEARS * flux(bare_limit(3, speed=2))
    assert result.components["unit"].failures == pytest.approx(expected, rel=0.02)
