"""How solids are grouped, meshed or placed changes no total, and a cable fails at its depth of crater."""

import math
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import HealthCheck, Phase, given, settings
from hypothesis import strategies as st
from scipy.integrate import quad

from spacerisk.errors import InputError
from spacerisk.geometry.mesh import Mesh
from spacerisk.geometry.primitives import Box, Cone
from spacerisk.geometry.scene import Scene
from spacerisk.geometry.thickness import SolidBodies
from spacerisk.rotations import rotation_matrix
from tests.impact.models import ALLOY, YEARS, bare_limit, box, flux, impact, metres, model, plate, power_law, sheet

seeded = settings(
    max_examples=4,
    deadline=None,
    derandomize=True,
    phases=[Phase.generate],
    suppress_health_check=[HealthCheck.function_scoped_fixture],
)
seeds = st.integers(0, 2**32)
BEAMS = power_law() + power_law(7, 50, 20) + power_law(12, -100, -30)
CUBE = Box(1.0, 1.0, 1.0).mesh().triangles


def solids(random):
    """A thin wedge, a block and a blunt cone, which shade each other and whose thicknesses differ tenfold."""
    wedge = CUBE * (0.003, 0.1, 0.2)
    wedge[..., 0] *= 1 + 18 * wedge[..., 1]
    wedge[..., 1] *= 0.1
    shapes = [wedge, CUBE * random.uniform(0.04, 0.08, 3), Cone(0.06, 0.02, 0.01).mesh().triangles]
    return [
        shape @ rotation_matrix(*random.uniform(-0.3, 0.3, 3)).T + (0.15 * place, 0, 0)
        for place, shape in zip(random.permutation(3), shapes, strict=True)
    ]


def quartered(triangles):
    middle = (triangles + np.roll(triangles, -1, axis=1)) / 2
    corners = [np.stack([triangles[:, k], middle[:, k], middle[:, k - 1]], axis=1) for k in range(3)]
    return np.concatenate([*corners, middle])


def drawn(folder, name, bodies, at=(0, 0, 0), **keys):
    points = np.concatenate(bodies).reshape(-1, 3).tolist()
    faces = "".join(f"f {i + 1} {i + 2} {i + 3}\n" for i in range(0, len(points), 3))
    (folder / f"{name}.obj").write_text("".join(f"v {x!r} {y!r} {z!r}\n" for x, y, z in points) + faces)
    return {"shape": {"mesh": str(folder / f"{name}.obj"), "unit": "m", "at": metres(at)}} | (
        keys or {"material": ALLOY}
    )


def totals(folder, components, **keys):
    result = impact(folder, components, BEAMS, accuracy=0.03, **keys)
    return np.array([
        (result.failures.expected, result.failures.expected_stderr),
        (result.impacts.total, result.impacts.total_stderr),
        (result.breakup.expected, result.breakup.expected_stderr),
    ])  # fmt: skip


def assert_alike(first, second):
    assert (np.abs(first[:, 0] - second[:, 0]) <= 4 * np.hypot(first[:, 1], second[:, 1]) + 1e-9 * first[:, 0]).all()


@seeded
@given(seed=seeds, keys=st.sampled_from([{}, {}, {"wall": "one"}]))
def test_splitting_merging_and_remeshing_change_no_total(tmp_path, seed, keys):
    bodies = solids(np.random.default_rng(seed))
    apart = totals(tmp_path, {f"p{i}": drawn(tmp_path, f"p{i}", [body], **keys) for i, body in enumerate(bodies)})

    assert_alike(apart, totals(tmp_path, {"all": drawn(tmp_path, "all", bodies, **keys)}))
    assert_alike(apart, totals(tmp_path, {"all": drawn(tmp_path, "fine", [*map(quartered, bodies)], **keys)}))


def laminate(edges_mm, gap_m=0.0, turn=(0, 0, 0)):
    """Slabs of 50 mm square, which lie between these depths."""
    slabs = [
        CUBE * (1e-3 * (back - front), 0.05, 0.05) + (5e-4 * (back + front) + place * gap_m, 0, 0)
        for place, (front, back) in enumerate(pairwise(edges_mm))
    ]
    return [slab @ rotation_matrix(*turn).T for slab in slabs]


@seeded
@given(seed=seeds)
def test_touching_solids_of_one_component_are_one_body(tmp_path, seed):
    random = np.random.default_rng(seed)
    cuts, turn = np.sort(random.uniform(0.2, 1.8, random.integers(1, 4))), random.uniform(-0.3, 0.3, 3)
    whole = totals(tmp_path, {"slab": drawn(tmp_path, "whole", laminate([0, 2], turn=turn))})

    assert_alike(whole, totals(tmp_path, {"slab": drawn(tmp_path, "cut", laminate([0, *cuts, 2], turn=turn))}))


@pytest.mark.parametrize(("gap_m", "plate_mm"), [(0, 2), (2e-8, 2), (1e-4, 1)])
def test_two_slabs_fail_as_one_plate_only_if_they_touch(tmp_path, gap_m, plate_mm):
    result = impact(tmp_path, {"slabs": drawn(tmp_path, "slabs", laminate([0, 1, 2], gap_m))})

    assert result.failures.expected == pytest.approx(flux(bare_limit(plate_mm)) * 0.05**2 * YEARS, rel=0.01)


def test_the_depth_of_a_solid_goes_on_through_its_own_bodies_alone():
    own, other = laminate([0, 1, 2, 4])[:2], laminate([0, 1, 2, 4])[2]
    meshes = {"own": np.concatenate(own), "other": other}
    scene = Scene.of({name: Mesh.of(each, name=name, closed=True) for name, each in meshes.items()})
    front = np.flatnonzero(scene.normals[:12, 0] < -0.5)

    depth_m = SolidBodies.of(scene, np.array([0, 1])).depth_m(scene.triangles[front].mean(axis=1), front)
    assert depth_m == pytest.approx([0.002, 0.002])


def test_a_chip_off_one_body_does_not_hide_a_hole_in_the_next(tmp_path):
    # Every line that meets the foil has first cut a corner of the block.
    block = CUBE * 0.1 @ rotation_matrix(math.pi / 4, 0, 0).T + (0.2, -0.1 / math.sqrt(2), 0)
    foil = CUBE * (0.0005, 0.001, 0.1) + (0, -0.0005, 0)
    apart = totals(tmp_path, {"block": drawn(tmp_path, "a", [block]), "foil": drawn(tmp_path, "b", [foil])})

    assert_alike(apart, totals(tmp_path, {"both": drawn(tmp_path, "both", [block, foil])}))


@seeded
@given(seed=seeds)
def test_moving_the_whole_model_changes_no_total(tmp_path, seed):
    random = np.random.default_rng(seed)
    bodies = solids(random)

    def placed(at):
        return {
            "bumper": sheet((0.3, 0.3), np.add(at, (0.503, 0, 0)), role="structure"),
            "wall": sheet((0.2, 0.2), np.add(at, (0.5, 0, 0))),
            "solids": drawn(tmp_path, "solids", bodies, at),
        }

    assert_alike(totals(tmp_path, placed(np.zeros(3))), totals(tmp_path, placed(random.uniform(4e3, 2e4, 3))))


@seeded
@given(seed=seeds)
def test_enlarging_a_unit_never_lowers_its_risk(tmp_path, seed):
    random = np.random.default_rng(seed)
    size = random.uniform(0.1, 0.3, 3)

    def risk(size):
        others = {"bus": box((1, 1, 1), role="structure"), "other": box((0.1, 0.3, 0.3), (0.4, 0.1, 0))}
        return impact(tmp_path, others | {"unit": box(size, wall="two")}, BEAMS, accuracy=0.03).components["unit"]

    small, large = risk(size), risk(size * random.uniform(1, 1.5, 3))
    assert large.failures > small.failures - 3 * math.hypot(small.failures_stderr, large.failures_stderr)


@seeded
@given(name=st.sampled_from(["aaa", "zzz"]), like=st.sampled_from(["steel-304", "cfrp"]))
def test_an_unused_material_changes_nothing(tmp_path, name, like):
    parts = {"bus": box((1, 1, 1), role="structure"), "unit": box((0.01, 0.2, 0.2), wall=None, material=ALLOY)}
    unused = {
        "materials": {name: {"like": like}},
        "walls": {name: {"layers": [{"material": name, "thickness": "9 mm"}]}},
    }
    unused["walls"]["one"] = plate(1)

    assert (totals(tmp_path, parts, **unused) == totals(tmp_path, parts)).all()


def test_mean_thickness_is_that_of_each_body_with_its_cavity():
    slab, touching = CUBE * (1, 1, 0.01), np.add(CUBE, (0, 0, 0.505))
    outer, cavity = np.add(CUBE, (5, 0, 0)), (CUBE * 0.9 + (5, 0, 0))[:, ::-1]
    # Finer faces on one side leave T-junctions all round it.
    cracked = np.concatenate([quartered(CUBE[:2]), CUBE[2:]]) * 0.5 + (9, 0, 0)
    pieces = [slab, touching, outer, cavity, cracked]
    bodies = SolidBodies.of(Scene.of({"all": Mesh.of(np.concatenate(pieces), name="all", closed=True)}), np.array([0]))

    hollow = 2 * (1 - 0.9**3) / (6 + 6 * 0.9**2)
    expected = np.repeat([0.02 / 2.04, 1 / 3, hollow, hollow, 1 / 6], [len(piece) for piece in pieces])
    assert bodies.mean_thickness_m[bodies.body] == pytest.approx(expected)


def rod(diameter_mm, length_m, **keys):
    size = {"diameter": f"{diameter_mm} mm", "length": f"{length_m} m"}
    return {"rod": {"shape": {"cylinder": size}, "material": ALLOY, **keys}}


def across_a_rod(diameter_mm, length_m, plate_mm):
    mean = quad(lambda offset: flux(bare_limit(plate_mm, math.sqrt(1 - offset**2))), 0, 1)[0]
    return mean * diameter_mm * 1e-3 * length_m * YEARS


@pytest.mark.parametrize(("diameter_mm", "length_m"), [(1, 4), (1, 4000), (0.3, 20_000)])
def test_a_tether_of_any_length_matches_the_integral_across_it(tmp_path, diameter_mm, length_m):
    result = impact(tmp_path, rod(diameter_mm, length_m))

    assert result.failures.expected == pytest.approx(across_a_rod(diameter_mm, length_m, diameter_mm), rel=0.01)


@pytest.mark.parametrize(("depth_mm", "plate_mm"), [(0.1, 0.18), (0.5, 0.9), (3, 4)])
def test_a_cable_fails_at_its_depth_of_crater_or_when_holed(tmp_path, depth_mm, plate_mm):
    # Cour-Palais: a crater of depth P perforates a plate of 1.8 P.
    result = impact(tmp_path, rod(4, 1, failure_depth=f"{depth_mm} mm"))

    assert result.failures.expected == pytest.approx(across_a_rod(4, 1, plate_mm), rel=0.01)


def test_a_cable_shields_with_its_whole_thickness(tmp_path):
    behind = {"behind": sheet((0.003, 0.9), (-0.1, 0, 0))}
    plain, cable = (impact(tmp_path, rod(4, 1, **keys) | behind) for keys in ({}, {"failure_depth": "0.1 mm"}))

    assert cable.components["behind"].failures == pytest.approx(plain.components["behind"].failures, rel=0.03)


@pytest.mark.parametrize("keys", [{"wall": "one"}, {"material": None}, {"degradation": "battery"}])
def test_a_depth_of_crater_needs_a_plain_solid(tmp_path, keys):
    with pytest.raises(InputError, match="failure_depth"):
        model(tmp_path, rod(4, 1, failure_depth="1 mm", **keys))
