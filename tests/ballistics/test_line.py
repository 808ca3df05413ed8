import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from spacerisk.ballistics import equations, line
from spacerisk.ballistics.materials import MATERIALS
from spacerisk.ballistics.packed import pack_walls
from spacerisk.ballistics.wall import Blanket, Core, Gap, Plate, Wall
from tests.ballistics import naive
from tests.ballistics.test_equations import SHOTS, si

AL = MATERIALS["al-6061-t6"]
PLATE = st.tuples(st.floats(-3, -0.3).map(lambda x: 10**x), st.floats(1, 8), st.just(0.0) | st.floats(0.01, 200))
PLATES = st.lists(PLATE, max_size=6).map(lambda plates: sorted(plates, key=lambda plate: -plate[2]))


def stack_cm(shot, t_w, ahead):
    plates = [(t / 100, rho * 1000, gap / 100) for t, rho, gap in ahead]
    return 100 * equations.stack(*si(shot), material=AL, wall_m=t_w / 100, ahead=plates)


def along(walls, crossings, shot):
    """The critical diameter in cm at each (wall, solid thickness, outward, distance), with no floor."""
    table, (speed, angle, density) = pack_walls(walls), si(shot)
    plates, n, found = line.new_plates(table, len(crossings)), 0, []
    for crossing in crossings:
        found.append(100 * line.line_diameter(table, *crossing, plates, n, speed, math.cos(angle), density, 0.0))
        n = line.add_wall(table, *crossing, plates, n)
    return found


@settings(max_examples=400)
@given(shot=SHOTS, t_w=st.floats(0.02, 1), ahead=PLATES)
def test_the_pruned_stack_rule_matches_trying_every_candidate(shot, t_w, ahead):
    assert stack_cm(shot, t_w, ahead) == pytest.approx(naive.stack(*shot, t_w, ahead), rel=1e-8)


@settings(max_examples=200)
@given(shot=SHOTS, ahead=PLATES, added=PLATE)
def test_adding_a_plate_never_lowers_the_limit(shot, ahead, added):
    more = sorted([*ahead, added], key=lambda plate: -plate[2])
    assert stack_cm(shot, 0.2, more) >= stack_cm(shot, 0.2, ahead) * (1 - 1e-9)


@given(shot=SHOTS)
def test_a_foil_earns_almost_nothing(shot):
    assert stack_cm(shot, 0.2, [(1e-7, 2.7, 30)]) == pytest.approx(stack_cm(shot, 0.2, []), rel=1e-3)


@given(shot=SHOTS, rounding_m=st.floats(0, 5e-6))
def test_walls_that_touch_but_for_rounding_are_one_plate(shot, rounding_m):
    crossings = [(0, 0.0, False, 1.0), (1, 0.0, False, 1.0 + rounding_m)]
    found = along([Wall.plate(AL, 0.001), Wall.plate(AL, 0.002)], crossings, shot)[1]
    assert found == pytest.approx(naive.stack(*shot, 0.3, []))


@given(shot=SHOTS)
def test_a_panel_ahead_counts_as_its_sheets_in_the_order_met(shot):
    panel = Wall((Blanket(0.54), Plate(AL, 0.0004), Core(0.02), Plate(AL, 0.001)))
    walls, gap = [panel, Wall.plate(AL, 0.002)], 30 * math.cos(math.radians(shot[1]))

    inward = along(walls, [(0, 0.0, False, 1.0), (1, 0.0, False, 1.3)], shot)
    blanket = (1e-12, 0.054 / 1e-12)
    assert inward[0] == pytest.approx(naive.stack(*shot, 0.1, [(*blanket, 2.04), (0.04, 2.7, 2)], core=True))
    sheets = [(*blanket, gap + 2.14), (0.04, 2.7, gap + 2.1), (0.1, 2.7, gap)]
    assert inward[1] == pytest.approx(naive.stack(*shot, 0.2, sheets))

    outward = along(walls, [(0, 0.0, True, 1.0), (1, 0.0, False, 1.3)], shot)
    assert outward[1] == pytest.approx(
        naive.stack(*shot, 0.2, [(0.1, 2.7, gap + 2.04), (0.04, 2.7, gap), (*blanket, gap)])
    )


@given(shot=SHOTS, material=st.sampled_from(["al-7075-t6", "cfrp", "kevlar", "fused-silica"]))
def test_a_solid_is_a_plate_of_its_own_thickness(shot, material):
    walls = [Wall.plate(MATERIALS[material], thickness_m) for thickness_m in (1.0, 0.002, 0.003)]
    solids = along(walls, [(0, 0.002, False, 0.0), (0, 0.003, False, 0.1)], shot)
    assert solids == pytest.approx(along(walls, [(1, 0.0, False, 0.0), (2, 0.0, False, 0.1)], shot))


def test_a_named_equation_sets_the_limit_alone_and_is_a_floor_behind_others():
    layers = (Plate(AL, 0.0008), Gap(0.1), Plate(AL, 0.003))
    walls = [Wall(layers, "whipple-nno"), Wall(layers, "srl"), Wall(layers), Wall.plate(AL, 1e-8)]
    nno, srl, stack = (along(walls, [(w, 0.0, False, 0.0)], (10, 0, 2.8))[0] for w in range(3))
    assert srl < stack < nno

    behind = [along(walls, [(3, 0.0, False, 0.0), (w, 0.0, False, 0.0)], (10, 0, 2.8))[1] for w in range(3)]
    assert behind[0] == nno
    assert behind[1] == behind[2] >= stack


@given(shot=SHOTS, floor_m=st.floats(1e-4, 0.02))
def test_a_floor_changes_nothing_but_the_minimum(shot, floor_m):
    table, (speed, angle, density) = pack_walls([Wall.plate(AL, 0.001)]), si(shot)
    plates, n = line.new_plates(table, 3), 0
    for distance_m in (0.0, 0.2, 0.25):
        n = line.add_wall(table, 0, 0.0, False, distance_m, plates, n)
    free, floored = (
        line.line_diameter(table, 0, 0.0, False, 0.5, plates, n, speed, math.cos(angle), density, floor)
        for floor in (0.0, floor_m)
    )
    assert floored == pytest.approx(max(free, floor_m), rel=1e-12)


@pytest.mark.parametrize(
    ("ahead", "shot", "diameter_m", "flags"),
    [
        (0, (7, 70, 7.9), 0.001, 0),
        (0, (10, 0, 2.8), 0.001, line.SPEED),
        (0, (7, 0, 1.0), 0.0001, line.SIZE + line.PARTICLE_DENSITY),
        (1, (7, 70, 7.9), 0.01, line.PARTICLE_DENSITY),
        (2, (7, 70, 2.8), 0.01, line.ANGLE + line.SIZE),
    ],
)
def test_the_tested_range_is_that_of_the_plate_count(ahead, shot, diameter_m, flags):
    speed, angle, density = si(shot)
    assert (
        line.untested(pack_walls([Wall.plate(AL, 0.002)]), 0, ahead, speed, math.cos(angle), density, diameter_m)
        == flags
    )


@pytest.mark.parametrize("mode", ["perforation", "incipient-spall"])
@given(shot=SHOTS, diameter_m=st.floats(1e-5, 1e-2))
def test_the_damage_degree_is_the_share_of_the_plate_perforated(mode, shot, diameter_m):
    table, (speed, angle, density) = pack_walls([Wall((Plate(AL, 0.004),), failure_mode=mode)]), si(shot)
    critical_m = line.wall_diameter(table, 0, speed, math.cos(angle), density)
    degree = line.damage_degree(table, 0, diameter_m, critical_m)
    assert degree == pytest.approx(1.8 * equations.penetration_depth(diameter_m, *si(shot), material=AL) / 0.004)
    assert line.diameter_at_degree(table, 0, degree, critical_m) == pytest.approx(diameter_m)
