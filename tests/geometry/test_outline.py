"""The closed forms of a convex outline, against rays."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.spatial import ConvexHull

from spacerisk.geometry.cross_section import CrossSections
from spacerisk.geometry.outline import convex_outline
from spacerisk.geometry.scene import Scene


def scene_of(*parts):
    part = np.repeat(np.arange(len(parts), dtype=np.int32), [len(each) for each in parts])
    return Scene(np.concatenate(parts), part, tuple("abc"[: len(parts)]), part < 0, np.full(len(part), -1, np.int32))


def hull_of(points):
    return points[ConvexHull(points).simplices]


CUBE = hull_of(np.array([(x, y, z) for x in (-1.0, 1) for y in (-1.0, 1) for z in (-1.0, 1)]))


@settings(max_examples=15)
@given(st.integers(0, 10**6))
def test_areas_are_those_of_the_projected_hull_and_hits_those_of_the_caster(seed):
    rng = np.random.default_rng(seed)
    points = rng.normal(size=(20, 3)) + 5 * rng.normal(size=3)
    scene = scene_of(hull_of(points), hull_of((points + points.mean(axis=0)) / 2))
    outline, (direction, *across) = convex_outline(scene), np.linalg.qr(rng.normal(size=(3, 3)))[0]
    assert outline.projected_m2(direction) == pytest.approx(ConvexHull(points @ np.transpose(across)).volume)

    origins = points.mean(axis=0) + rng.normal(size=(200, 3)) - 30 * direction
    (hit, distance_m, cosine), cast = outline.first_hits(origins, direction), scene.cast(origins, direction)
    assert (hit == (np.diff(cast.offsets) > 0)).all()
    assert distance_m == pytest.approx(cast.distance[cast.offsets[:-1][hit]], rel=1e-5)
    assert cosine == pytest.approx(np.abs(cast.cosine[cast.offsets[:-1][hit]]), abs=1e-5)


def test_a_box_has_its_exact_mean_and_extremes():
    sections = CrossSections(scene_of(CUBE * (0.5, 1, 1.5)))
    found = [sections.mean().m2, sections.least()[0].m2, sections.greatest()[0].m2]
    assert found == pytest.approx([(2 + 3 + 6) / 2, 2, 7], rel=1e-4)


TUBE = CUBE[np.ptp(CUBE[:, :, 2], axis=1) > 0]


@pytest.mark.parametrize(
    "parts",
    [
        [CUBE[1:]],
        [TUBE],
        [CUBE[:1]],
        [np.concatenate([CUBE, CUBE])],
        [CUBE, CUBE * (0.1, 0.1, 1.01)],
        [np.concatenate([CUBE, CUBE + 3])],
        [hull_of(np.vstack([np.eye(3), -np.eye(3)])), 0.1 * CUBE + 0.8],
    ],
    ids=["hole", "tube", "flat", "doubled", "boom", "two bodies", "outside, within the bounds"],
)
def test_any_other_outline_is_left_to_rays(parts):
    assert convex_outline(scene_of(*parts)) is None
