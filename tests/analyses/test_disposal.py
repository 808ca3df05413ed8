import math
import textwrap

import pytest

from spacerisk.errors import InputError

SATELLITE = """
format: 1
spacecraft: {mass: 2100 kg, cross_section: 5 m2}
phases:
  - {name: operations, start: 2027-01-01, duration: 5 yr, orbit: {altitude: 700 km, inclination: 98.2 deg}}
disposal: {perigee: 200 km, lifetime_limit: 0.5 yr, solar_activity: {f107: 150}}
"""
LOW = {"phases.0.orbit.altitude": "350 km", "disposal.perigee": None}
GEO = {"phases.0.orbit": {"altitude": "35786 km", "inclination": "0 deg"}, "disposal.perigee": None}
TANK = {"shape": {"cylinder": {"diameter": "1.74 m", "length": "2.7 m"}}, "material": "steel-316", "mass": "250 kg"}
TANK_AREA_M2 = (0.6 + math.sqrt(math.pi * 1.74 * (2.7 + 0.87) / 4)) ** 2
THRUSTER = {
    "components.thruster": {"failure_rate": "0.01 /yr"},
    "reliability": {"top": "thruster", "disposal": {"needs": ["thruster"]}},
}


@pytest.fixture
def disposal(assess_text):
    def assess(*changes, **files):
        return assess_text(SATELLITE, {key: value for each in changes for key, value in each.items()}, **files)

    return assess


def warned(results, words):
    return any(words in warning for warning in results.warnings)


def test_a_burn_costs_what_vis_viva_and_the_rocket_equation_say(disposal):
    result = disposal({"disposal.specific_impulse": "300 s"}).disposal

    assert result.delta_v_m_s == pytest.approx(138.659, abs=1e-3)
    assert result.propellant_kg == pytest.approx(2100 * (math.exp(138.659 / 2941.995) - 1), rel=1e-5)
    assert result.lifetime_from_launch_yr == pytest.approx(5 + result.lifetime_yr)


def test_past_the_horizon_figures_are_null_and_say_so(disposal):
    results = disposal(LOW, {"phases.0.orbit.altitude": "1400 km"})

    assert (results["disposal.lifetime_yr"], results["disposal.lifetime"]) == (None, "over 200 yr")
    assert results["disposal.collision.decay.probability_1cm"] is None
    assert warned(results, "too high to decay")


def test_a_graveyard_is_not_warned_that_it_lasts(disposal):
    results = disposal(GEO, {"disposal.graveyard": True})

    assert results["disposal.lifetime_yr"] is None and not warned(results, "too high to decay")
    assert any("null in the JSON" in each for each in results.provenance.assumptions)


def test_a_craft_that_falls_before_its_burn_is_told_so(disposal):
    results = disposal(LOW, {"disposal.controlled": True, "phases.0.station_keeping": False})

    assert warned(results, "the burn is never made") and not warned(results, "Aim lower")


@pytest.mark.parametrize("plan", [{"perigee": "least"}, {"drag_sail": "least"}, {"low_thrust": {"thrust": "80 mN"}}])
def test_least_just_meets_the_tightest_lifetime_requirement(disposal, plan):
    result = disposal({"disposal": plan, "requirements.standards": ["fcc", "iso-24113"]}).disposal

    assert 4.7 < result.lifetime_yr < 5 == result.options.lifetime_limit_yr


def test_least_for_nasa_is_solved_on_the_mean_cycle(disposal):
    result = disposal({"disposal": {"perigee": "least"}, "requirements.standards": ["nasa-8719"]}).disposal

    assert result.lifetime_yr == pytest.approx(24.5, abs=0.5) and result.conservative_lifetime_yr > 25


def test_a_sail_acts_as_that_much_more_area(disposal):
    with_sail, larger = (
        disposal(LOW, each).disposal for each in ({"disposal.drag_sail": "10 m2"}, {"disposal.cross_section": "15 m2"})
    )

    assert (with_sail.lifetime_yr, with_sail.collision) == (larger.lifetime_yr, larger.collision)
    assert with_sail.needs_action and not larger.needs_action


def test_a_craft_with_no_thrust_sinks_from_its_release(disposal):
    results = disposal(LOW)
    released = disposal(LOW, {"phases.0.duration": "1 s"}).disposal

    assert results.disposal.lifetime_from_launch_yr == pytest.approx(released.lifetime_yr, rel=0.01)
    assert warned(results, "before its last phase ends")


def test_the_graveyard_is_the_least_that_iso_allows(disposal):
    result = disposal(GEO, {"disposal.graveyard": True, "disposal.reflectivity": 2}).disposal

    assert result.graveyard.required_raise_km == pytest.approx(235 + 2000 * 5 / 2100)
    assert (result.graveyard.raise_km, result.reentry) == (240, None)
    assert result.collision.whole_life.probability_10cm > result.collision.mission.probability_10cm > 0


def test_collision_in_the_mission_is_the_environment_s_flux_times_area_and_time(disposal):
    results = disposal({"environment.flux_scale": 3})
    flux = results["environment.phases.operations.debris.flux_from_size_per_m2_yr"]
    collision = results.disposal.collision

    assert collision.mission.probability_1cm == pytest.approx(-math.expm1(-flux["1cm"] * 25), rel=0.02)
    assert collision.mission.probability_10cm == pytest.approx(-math.expm1(-flux["10cm"] * 25), rel=0.02)
    # Most of the decay is spent in thinner debris than the mission.
    assert 0 < collision.decay.probability_10cm < 0.5 * flux["10cm"] * 5 * results.disposal.lifetime_yr


def test_avoidance_with_stated_classes(disposal):
    met = {"flux": "1e-5 /m2/yr", "radius": "5 m", "sigma": ["100 m", "500 m"]}
    avoidance = {"classes": [met, met | {"tracked": 0}], "delta_v": "0.1 m/s"}
    result = disposal({"disposal.avoidance": avoidance}).disposal.avoidance

    assert (result.manoeuvres_per_yr, result.removed_share) == pytest.approx((2.879, 0.6), rel=1e-3)
    assert (result.residual_per_yr, result.remaining_per_yr) == pytest.approx((3.142e-4, 10.996e-4), rel=1e-3)
    assert result.delta_v_m_s == pytest.approx(2.879 * 5 * 0.1, rel=1e-3)


def test_avoidance_follows_the_environment(disposal):
    plain = {"disposal.avoidance": {"sigma": ["50 m", "200 m"], "accepted_probability": 1e-5}}
    once, twice = (disposal(plain, {"environment.flux_scale": scale}).disposal.avoidance for scale in (1, 2))

    assert twice.manoeuvres_per_yr == pytest.approx(2 * once.manoeuvres_per_yr) and once.manoeuvres_per_yr > 0.1


def test_casualties_are_area_times_the_people_under_the_orbit(disposal):
    results = disposal({"components.tank": TANK, "phases.0.orbit.inclination": "51.6 deg"})

    assert results.disposal.reentry.expected_casualties == pytest.approx(
        TANK_AREA_M2 * 17.78e-6 * 8.62 / 7.97, rel=2e-3
    )
    assert not results.disposal.reentry.complete and warned(results, "12 % of the mass")


def test_each_copy_in_a_block_re_enters(disposal):
    blocks = {"pair": {"unit": "tank", "count": 2, "need": 1}, "sets": {"unit": "pair", "count": 3, "need": 1}}
    reentry = disposal({"components.tank": TANK, "blocks": blocks}).disposal.reentry

    assert reentry.casualty_area_m2 == pytest.approx(6 * TANK_AREA_M2)


def test_a_mesh_flies_as_its_primitive_does(disposal):
    corners = "".join(f"v {x} {y} {z}\n" for x in (0, 1) for y in (0, 1) for z in (0, 1))
    cube = corners + "f 1 2 4 3\nf 5 7 8 6\nf 1 5 6 2\nf 3 4 8 7\nf 1 3 7 5\nf 2 6 8 4\n"
    shapes = {"mesh": {"mesh": "cube.obj", "unit": "m"}, "box": {"box": ["1 m"] * 3}}
    parts = {name: {"shape": shape, "material": "al-5052", "mass": "20 kg"} for name, shape in shapes.items()}
    fates = disposal({"components": parts}, cube_obj=cube).disposal.reentry.components

    assert fates["mesh"].demise_altitude_km == pytest.approx(fates["box"].demise_altitude_km)


def test_a_holder_with_no_mass_weighs_what_its_wall_does_and_a_massless_part_bars_a_pass(disposal):
    bus = {"shape": {"box": ["3 m"] * 3}, "material": None, "wall": "panel"}
    values = {
        "walls.panel.layers": [{"material": "al-6061-t6", "thickness": "1 mm"}],
        "components": {"bus": bus, "tank": TANK | {"inside": "bus"}},
        "spacecraft.mass": "400 kg",
        "environment": {"debris": "none", "meteoroids": "none"},
    }
    whole = disposal(values).disposal.reentry
    partial = disposal(values, {"components.ball": {"shape": {"sphere": {"diameter": "1 cm"}}, "wall": "panel"}})

    assert whole.components["bus"].mass_kg == pytest.approx(54 * 2.7)
    assert whole.complete and not partial.disposal.reentry.complete


def test_a_part_near_the_edge_is_flagged(disposal):
    ball = {"shape": {"sphere": {"diameter": "10 cm"}}, "material": "steel-316"}
    parts = {f"{kg} kg": ball | {"mass": f"{kg} kg"} for kg in (0.5, 4)} | {"tank": TANK}
    parts["edge"] = {"shape": {"sphere": {"diameter": "30 cm"}}, "material": "steel-316", "mass": "8 kg"}
    reentry = disposal({"components": parts}).disposal.reentry

    assert reentry.components["edge"].marginal and not reentry.components["tank"].marginal
    assert reentry.casualty_area_low_m2 < reentry.casualty_area_high_m2


def test_a_controlled_re_entry_is_weighted_by_the_chance_that_it_fails(disposal):
    controlled = {"disposal": {"controlled": True, "solar_activity": 150}, "components.tank": TANK}
    known, unknown = disposal(controlled, THRUSTER).disposal, disposal(controlled).disposal

    assert known.success.without_impacts == pytest.approx(math.exp(-0.05))
    assert known.reentry.expected_casualties == pytest.approx(
        -math.expm1(-0.05) * known.reentry.uncontrolled_casualties
    )
    assert known.success.probability is None and unknown.reentry.expected_casualties is None


def test_a_space_weather_file_is_used_and_its_end_is_named(disposal, shared):
    file = {"disposal.solar_activity": str(shared / "data/earth/SW-All.txt"), "phases.0.duration": "1 d"}
    # The maximum of 1958 was twice as strong as the minimum of 1964.
    active, quiet = (disposal(LOW, file, {"phases.0.start": f"{year}-01-01"}).disposal for year in (1958, 1964))

    assert quiet.lifetime_yr > 3 * active.lifetime_yr == 3 * active.lifetime_low_activity_yr
    assert warned(disposal(LOW, file, {"phases.0.start": "2041-09-01"}), "to 2041-10-01")


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"disposal.perigee": "800 km"}, "disposal.perigee: this is above"),
        ({"disposal.perigee": 200}, "no unit"),
        ({"disposal.controlled": True}, "two ways"),
        ({"disposal": {"graveyard": True}}, "geostationary"),
        ({"disposal.solar_activity": "hgih"}, "low, mean, high"),
        ({"disposal.solar_activity": "none.txt"}, "no such file"),
        ({"disposal.avoidance": {"lead_time": "2 d"}}, "no conjunction messages"),
        ({"spacecraft.mass": None}, "Add spacecraft.mass"),
        ({"components": {"tank": TANK, "valve": TANK | {"inside": "tnak"}}}, "Did you mean 'tank'"),
        ({"components": {"a": TANK | {"inside": "b"}, "b": TANK | {"inside": "a"}}}, "inside itself"),
        ({"components": {"bus": {}, "tank": TANK | {"inside": "bus"}}}, "lacks a mass"),
    ],
)
def test_bad_input_is_named(disposal, change, words):
    with pytest.raises(InputError, match=words):
        disposal(change)


def test_the_report_opens_with_every_part_of_the_section(cli, write_model, open_report, tmp_path):
    more = """
    disposal: {perigee: least, lifetime_limit: 5 yr, avoidance: {sigma: [50 m, 200 m]}}
    components:
      <b>tank</b>: {shape: {sphere: {diameter: 1 m}}, material: ti-6al-4v, mass: 60 kg}
      =frame(): {shape: {box: [1 m, 1 m, 1 m]}, material: al-5052, mass: 10 kg}
    requirements: {standards: [fcc]}
    """
    model = write_model(SATELLITE[: SATELLITE.index("disposal:")] + textwrap.dedent(more))
    assert cli("run", model, "--out", "out").code == 0

    text = open_report(tmp_path / "out/report.html").inner_text("body")
    assert all(words in text for words in ("Ways to dispose", "Collision avoidance", "<b>tank</b>", "not assessed"))
    assert "\n=frame" not in (tmp_path / "out/disposal-reentry.csv").read_text(encoding="utf-8-sig")


@pytest.mark.parametrize(("tanks", "short"), [(2, True), (3, False)])
def test_a_plan_that_the_tanks_cannot_pay_for_brings_a_warning(disposal, tanks, short):
    # 138.7 m/s at 220 s takes 139 kg.
    loaded = {
        "resources.propellant.consumed": True,
        "components.tank.supplies.propellant": "50 kg",
        "blocks.tanks": {"unit": "tank", "count": tanks, "need": tanks},
    }

    assert warned(disposal(loaded), "only if the plan can be flown") == short


def test_a_casualty_limit_inside_the_band_of_heating_is_marginal(disposal):
    ballast = {"shape": {"sphere": {"diameter": "30 cm"}}, "material": "al-6061-t6", "mass": "12 kg"}
    limit = {"disposal.reentry.expected_casualties": {"max": 1e-6}}
    alone = {"disposal.mass": "The rest is assessed elsewhere"}
    results = disposal({"components.ballast": ballast, "requirements": {"limits": limit, "omissions": alone}})

    assert results["disposal.reentry.components.ballast.marginal"]
    assert [(row.verdict, row.marginal) for row in results.compliance.clauses] == [("met", True)]


@pytest.mark.parametrize(("first", "needs_action"), [("1500 km", True), ("260 km", False)])
def test_a_lower_last_phase_can_be_the_disposal(disposal, first, needs_action):
    phases = [{"duration": "1 d", "orbit": {"altitude": at, "inclination": "98 deg"}} for at in (first, "250 km")]

    assert disposal({"phases": phases, "disposal.perigee": None}).disposal.needs_action == needs_action
