"""The cloud method against sums over the fragments of one cloud."""

import math

import numpy as np
import pytest

from spacerisk.ballistics.cloud import debris_cloud
from spacerisk.ballistics.equations import stack
from tests.impact.models import ALLOY, YEARS, bare_limit, box, impact, one_size, plate, power_law, sheet

CLOUD = {"method": "cloud"}


def test_chance_of_a_kill_is_that_of_one_lethal_fragment(tmp_path):
    # The cover stops the beam's own particles, and lies off the cloud's way to the unit.
    side, at = 0.006, np.array([-0.5, 0.15, 0])
    components = {
        "window": sheet((0.02, 0.02), role="structure"),
        "cover": sheet((0.01, 0.01), (0.1, 0.15, 0), "thick", role="structure"),
        "unit": sheet((side, side), at, "foil"),
    }
    walls = {"one": plate(1), "foil": plate(0.5), "thick": plate(90)}
    result = impact(tmp_path, components, one_size(0.005, 1.0, 7), settings=CLOUD, walls=walls, accuracy=0.02)

    cloud = debris_cloud(0.005, 7000.0, 0.0, 2800.0, thickness_m=0.001, plate_density_kg_m3=2700.0)
    cos = -at[0] / np.linalg.norm(at)
    lethal = cloud.counts @ [
        d > bare_limit(0.5, cos, v / 1e3) for d, v in zip(cloud.diameters_m, cloud.speeds_m_s, strict=True)
    ]
    on_unit = lethal * side**2 * cos / (at @ at) / (math.tau * (1 - math.cos(cloud.half_angle_rad)))
    assert 0.05 < on_unit < 1
    assert result.components["unit"].failures == pytest.approx(0.02**2 * YEARS * -math.expm1(-on_unit), rel=0.05)


@pytest.mark.parametrize(("speed", "aside_m"), [(7, 0.6), (2, 0.15)], ids=["outside the cone", "particle stays whole"])
def test_no_fragment_reaches_the_unit(tmp_path, speed, aside_m):
    components = {"window": sheet((0.02, 0.02), role="structure"), "unit": sheet((0.05, 0.05), (-0.5, aside_m, 0))}
    result = impact(tmp_path, components, one_size(0.005, 1.0, speed), settings=CLOUD, accuracy=0.1)

    assert [way.component for way in result.components["unit"].entries] == ["unit"]
    assert result.components["unit"].failures == pytest.approx(0.05**2 * YEARS, rel=0.02)


def test_fragments_do_not_defeat_walls_that_would_stop_their_whole_particle(tmp_path):
    slanted = sheet((0.08, 0.02), role="structure")
    slanted["shape"]["rotate"] = {"yaw": "75 deg"}
    components = {
        "window": slanted,
        "cover": sheet((0.05, 0.05), (0.1, 0.06, 0), "ten", role="structure"),
        "unit": sheet((0.04, 0.04), (-0.5, 0.06, 0)),
    }
    small, large = (
        impact(tmp_path, components, one_size(size_m, 1.0, 14), settings=CLOUD, accuracy=0.1).components["unit"]
        for size_m in (0.0015, 0.004)
    )

    cloud = debris_cloud(0.0015, 14e3, math.radians(75), 2800.0, thickness_m=0.001, plate_density_kg_m3=2700.0)
    assert any(d > bare_limit(1, 0.99, v / 1e3) for d, v in zip(cloud.diameters_m, cloud.speeds_m_s, strict=True))
    assert 0.0015 < stack(14e3, 0.12, 2800.0, material=ALLOY, wall_m=0.001, ahead=[(0.001, 2700.0, 0.5)]) < 0.004
    assert small.failures == 0
    assert "window" in [way.component for way in large.entries]


def test_cloud_adds_joint_kills_of_units_side_by_side(tmp_path):
    components = {
        "bus": box((1, 1, 1), role="structure"),
        "a": box((0.2, 0.2, 0.2), (0, 0.12, 0)),
        "b": box((0.2, 0.2, 0.2), (0, -0.12, 0)),
    }
    line, cloud = (impact(tmp_path, components, power_law(6), settings=each, accuracy=0.05) for each in ({}, CLOUD))

    assert line.joint_kills == ()
    assert cloud.joint_kills[0].components == ("a", "b")
    a, b = (cloud.components[name].failures for name in "ab")
    assert a > 1.2 * line.components["a"].failures
    assert a + b - cloud.joint_kills[0].expected == pytest.approx(cloud.failures.expected)
    assert cloud.failures.by.diameter.sum() == pytest.approx(cloud.failures.expected)
    assert cloud.components["bus"].failures == pytest.approx(line.components["bus"].failures, rel=0.02)
