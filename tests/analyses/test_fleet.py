"""A fleet's totals and one satellite's weighted figures, against closed forms and figures of single satellites."""

import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.stats import binom

import spacerisk
from spacerisk.analyses.cache import Cache
from spacerisk.analyses.compliance.figures import spare_unread_decays
from spacerisk.analyses.disposal import DISPOSAL
from spacerisk.analyses.disposal.derelicts import Site, with_shared_paths
from spacerisk.analyses.fleet_size import constellation_size
from spacerisk.analyses.registry import start_run
from spacerisk.constants import YEAR_S
from spacerisk.disposal.decay import OrbitState
from spacerisk.fleet import kessler_pair_rate_per_s
from spacerisk.ground.growth import population_growth
from spacerisk.report.contents import sections
from spacerisk.study.assessment import assessed
from tools.validation.fleet import SERVICES, derelict_years_pair, service_pair
from tools.validation.fleet_simulation import simulate

ORBIT = {"altitude": "550 km", "inclination": "53 deg"}
ONE = {
    "spacecraft": {"mass": "250 kg", "cross_section": "4 m2"},
    "phases": [{"start": "2028-01-01", "duration": "5 yr", "orbit": ORBIT}],
    "components": {
        "units": {"shape": {"box": ["10 cm", "10 cm", "5 cm"]}, "material": "al-6061-t6", "mass": "0.5 kg"}
        | {"pieces": 452, "role": "structure"},
        "tank": {"shape": {"sphere": {"diameter": "0.5 m"}, "at": ["1 m", "0 m", "0 m"]}, "material": "ti-6al-4v"}
        | {"mass": "8 kg", "pieces": 3, "role": "structure"},
        "bus": {"failure_rate": "0.01 /yr"},
    },
    "reliability": {"top": "bus"},
    "disposal": {"perigee": "300 km", "solar_activity": 140, "reentry_samples": 20},
    "fleet": {"satellites": 300},
    "requirements": {"standards": ["france"], "declared": {"application_date": "2027-01-15"}},
    "advice": False,
}
FAILS = -math.expm1(-0.05)
NO_RATES = {"reliability": None, "components.bus": None}
BLOCK = {"blocks.all": {"unit": "bus", "count": 300, "need": 290, "separate_spacecraft": True}}
CACHE = Cache()
# The burn from 550 km to a perigee of 300 km takes 70.0 m/s. The dead keep its propellant, and stay that much longer.
WITH_PROPELLANT = math.exp(70.0 / (9.80665 * 220))


def assess(values=None):
    run = start_run(spacerisk.Model(**ONE).with_values(values or {}), cache=CACHE)
    run.weighs_other_views = False
    return assessed(run)


def verdict(results, clause):
    return next(row.verdict for row in results.compliance.clauses if clause in row.id)


@pytest.fixture(scope="module")
def base():
    return assess()


def test_failures_are_binomial_and_each_dead_satellite_decays_by_itself(base):
    assert base.fleet.launched == 300
    assert base.fleet.failed_in_orbit == pytest.approx(300 * FAILS)
    # The seasons move a decay of some years by a few percent.
    each_yr = WITH_PROPELLANT * base.disposal.natural_lifetime_yr
    assert base.fleet.derelict_object_years == pytest.approx(300 * FAILS * each_yr, rel=0.02)
    assert base.fleet.expected_casualties == pytest.approx(300 * base.disposal.reentry.expected_casualties, rel=0.01)


def test_satellites_that_each_pass_can_miss_together(base):
    assert (verdict(base, "france/44"), verdict(base, "48-2")) == ("met", "missed")


def test_the_history_adds_up_to_the_object_years(base):
    years = {name: np.trapezoid(curve, base.fleet.history.time_yr) for name, curve in vars(base.fleet.history).items()}

    assert years["dead"] == pytest.approx(base.fleet.derelict_object_years, rel=0.01)
    assert years["working"] == pytest.approx(300 * FAILS / 0.01, rel=0.01)
    assert years["descending"] == pytest.approx(base.fleet.descending_object_years, rel=0.1)  # a dozen steps long


def test_one_satellite_is_weighted_by_the_chance_that_disposal_fails(base):
    disposal, weighted = base.disposal, base.disposal.weighted
    left = assess({"disposal.perigee": None, "fleet": None}).disposal

    assert weighted.failure_probability == pytest.approx(FAILS)
    assert weighted.on_success.lifetime_yr == pytest.approx(disposal.lifetime_yr)
    assert weighted.on_success.expected_casualties == pytest.approx(disposal.reentry.expected_casualties)
    for part in ("decay", "whole_life"):
        assert vars(getattr(weighted.on_success.collision, part)) == pytest.approx(
            vars(getattr(disposal.collision, part))
        )
    assert weighted.lifetime_yr == pytest.approx(
        (1 - FAILS) * disposal.lifetime_yr + FAILS * WITH_PROPELLANT * left.lifetime_yr, rel=0.02
    )
    # Those that die do so earlier, among fewer debris.
    assert 0.85 < weighted.on_failure.collision.decay.probability_10cm / left.collision.decay.probability_10cm < 1.03


@pytest.mark.parametrize("count", [1, 10_000])
def test_totals_scale_with_the_count_and_collisions_within_with_the_pairs(base, count):
    fleet, one = assess({"fleet": count}).fleet, base.disposal.weighted.collision.whole_life

    assert fleet.derelict_object_years == pytest.approx(base.fleet.derelict_object_years * count / 300)
    assert fleet.collision.probability_10cm == pytest.approx(1 - (1 - one.probability_10cm) ** count)
    assert fleet.within.expected == pytest.approx(base.fleet.within.expected * count * (count - 1) / (300 * 299))


@pytest.mark.parametrize(
    "values",
    [{"requirements.declared.constellation": 300}, BLOCK | {"reliability.top": "all"}],
    ids=["declared", "block"],
)
def test_a_count_that_is_stated_elsewhere_binds_too(base, values):
    results = assess({"fleet": None} | values)

    assert results.fleet.expected_casualties == pytest.approx(base.fleet.expected_casualties)
    assert verdict(results, "48-2") == "missed"


@pytest.mark.parametrize(
    ("values", "key", "words"),
    [
        ({"requirements.declared.constellation": 200}, "fleet.satellites", "is 200"),
        (BLOCK | {"fleet.satellites": 40}, "fleet.satellites", "'all' holds 300"),
        (BLOCK | {"fleet": None, "requirements.declared.constellation": 1}, "declared.constellation", "holds 300"),
        (BLOCK | {"fleet": None, "requirements.declared.constellation": 289}, "declared.constellation", "holds 300"),
        ({"fleet": {"spares": 2}}, "fleet", "missing"),
        ({"fleet.need": 301}, "fleet.need", "only 300"),
        ({"fleet": 0}, "fleet", "1"),
        ({"fleet": True}, "fleet", ""),
        ({"fleet.required_availability": "100 %"}, "required_availability", "below 100 %"),
        ({"fleet.replenishment": {"span": "20 yr"}}, "replenishment", "lead_time"),
        ({"fleet.replenishment": {"span": "20 yr", "lead_time": 6}}, "lead_time", "unit"),
    ],
)
def test_a_bad_fleet_is_refused_with_its_key(values, key, words):
    with pytest.raises(spacerisk.InputError) as caught:
        assess(values)

    assert key in str(caught.value)
    assert words in str(caught.value)


def plane(count, need=None, unit="bus"):
    return {"unit": unit, "count": count, "need": need or count, "separate_spacecraft": True}


@pytest.mark.parametrize(
    ("blocks", "values", "warned"),
    [
        ({"east": plane(150), "west": plane(150)}, {}, True),
        ({"east": plane(200), "west": plane(100)}, {"requirements.declared.constellation": 200}, True),
        ({"plane": plane(30), "all": plane(10, unit="plane")}, {}, False),
        ({"all": plane(300, 280)}, {"requirements.declared.constellation": 280}, True),
        ({"all": plane(300, 280)}, {"requirements.declared.constellation": 280, "fleet": {"spares": 20}}, False),
    ],
    ids=["two blocks", "one declared", "nested", "declared without spares", "with the spares stated"],
)
def test_every_spacecraft_in_the_blocks_counts(base, blocks, values, warned):
    results = assess({"fleet": None, "blocks": blocks} | values)

    assert results.fleet.launched == 300
    assert results.fleet.expected_casualties == pytest.approx(base.fleet.expected_casualties)
    assert any("taken as 300" in text for text in results.warnings) == warned


@settings(max_examples=60, derandomize=True, deadline=None)
@given(st.lists(st.integers(1, 200), min_size=1, max_size=3), st.none() | st.integers(1, 600), st.integers(0, 20))
def test_no_count_hides_a_spacecraft_that_another_states(counts, declared, spares):
    values = {"blocks": {f"shell{place}": plane(count, 1) for place, count in enumerate(counts)}}
    values |= {"fleet": {"spares": spares}, "requirements.declared.constellation": declared}

    assert constellation_size(spacerisk.Model(**ONE).with_values(values)) >= max(sum(counts), declared or 0)


def test_a_count_may_take_in_the_spares():
    values = {"fleet": {"satellites": 290, "spares": 10}, "requirements.declared.constellation": 300}
    fleet = assess(values | BLOCK | {"reliability.top": "all"}).fleet

    assert (fleet.launched, fleet.need) == (300, 290)
    assert fleet.availability.lowest == pytest.approx(binom.cdf(10, 300, FAILS), rel=0.02)  # half a step from the end


def test_planes_each_need_their_own_satellites():
    blocks = {"plane": {"unit": "bus", "count": 10, "need": 9, "separate_spacecraft": True}}
    blocks["all"] = {"unit": "plane", "count": 6, "need": 6}
    fleet = assess({"fleet": {}, "blocks": blocks, "reliability.top": "all"}).fleet

    assert fleet.launched == 60
    assert fleet.availability.lowest == pytest.approx(binom.cdf(1, 10, FAILS) ** 6, rel=2e-3)


def test_with_no_failure_rates_a_fleet_is_not_free_of_failures():
    small = {"fleet": 100}
    known, unknown = assess(small), assess(small | NO_RATES)

    assert (verdict(known, "48-4"), verdict(unknown, "48-4")) == ("met", "not assessed")
    assert (unknown.fleet.failed_in_orbit, unknown.fleet.derelict_object_years, unknown.disposal.weighted) == (
        None,
    ) * 3
    assert any("if every disposal works" in text for text in unknown.warnings)
    assert verdict(unknown, "48-2") == "met"  # dead or not, each lands
    assert verdict(assess(NO_RATES), "48-2") == "missed"


def test_a_controlled_reentry_that_fails_lands_uncontrolled():
    values = {"disposal.perigee": None, "disposal.controlled": True}
    results, unknown = assess(values), assess(values | NO_RATES)

    uncontrolled = results.disposal.reentry.uncontrolled_casualties
    assert results.fleet.expected_casualties == pytest.approx(300 * FAILS * uncontrolled, rel=0.03)  # the year differs
    assert (verdict(results, "48-2"), verdict(unknown, "48-2")) == ("met", "not assessed")
    assert unknown.fleet.expected_casualties is None


def test_a_little_mass_with_no_part_bars_a_pass_only_if_it_could_decide():
    verdicts = [verdict(assess({"fleet": 100, "spacecraft.mass": mass}), "48-2") for mass in ("250.05 kg", "255 kg")]

    assert verdicts == ["met", "not assessed"]


def test_dead_satellites_at_1200_km_stay_in_their_shell():
    values = {"phases.0.orbit.altitude": "1200 km", "fleet.stagger": "2 month", "fleet.shell_thickness": "60 km"}
    results = assess(values | {"disposal.perigee": "150 km"})
    fleet, pair = results.fleet, kessler_pair_rate_per_s(16.0, 1200e3, 60e3, math.radians(53)) * YEAR_S

    dead_and_alive_yr = FAILS / 0.01 + math.expm1(-0.1) / 0.02
    assert fleet.within.dead_with_working == pytest.approx(300 * 299 * pair * dead_and_alive_yr, rel=0.04)
    assert fleet.within.among_dead_and_descending == pytest.approx(300 * 299 / 2 * FAILS**2 * pair * 200, rel=0.04)
    assert fleet.derelict_object_years == pytest.approx(200 * fleet.failed_in_orbit)
    assert fleet.derelicts_at_horizon == pytest.approx(fleet.failed_in_orbit)
    assert results.coverage("fleet.derelict_object_years").too_kind
    assert results.disposal.weighted.lifetime_yr is None
    assert verdict(results, "48-4") == "missed"


def test_a_satellite_can_die_in_its_spiral():
    results = assess({"disposal.perigee": None, "disposal.low_thrust": {"thrust": "1 mN", "altitude": "450 km"}})

    spiral_yr = results.disposal.thrust_time_d / 365.25
    assert spiral_yr > 0.3
    assert results.fleet.failed_in_orbit == pytest.approx(-300 * math.expm1(-0.01 * (5 + spiral_yr)))


def test_a_satellite_that_dies_while_raising_decays_from_there():
    ours, one_by_one = derelict_years_pair(12)

    assert ours == pytest.approx(one_by_one, rel=0.04)


def test_a_failure_on_demand_strands_the_satellite_in_its_shell(base):
    low = {"start": "2027-12-01", "duration": "31 d", "orbit": ORBIT | {"altitude": "300 km"}}
    values = {"phases": [low, *ONE["phases"]], "components.bus": {"failure_probability": 0.1}}
    weighted = assess(values | {"fleet": None}).disposal.weighted

    assert weighted.on_failure.lifetime_yr == pytest.approx(
        WITH_PROPELLANT * base.disposal.natural_lifetime_yr, rel=0.03
    )


def test_a_failed_deployment_leaves_the_stowed_area(base):
    values = {"components.bus": {"failure_probability": 0.1}, "spacecraft.stowed": "1 m2", "fleet": None}
    on_demand, in_time = assess(values), assess({"spacecraft.stowed": "1 m2", "fleet": None})

    deployed_yr = base.disposal.weighted.on_failure.lifetime_yr
    assert on_demand.disposal.weighted.on_failure.lifetime_yr == pytest.approx(4 * deployed_yr, rel=0.03)
    assert in_time.disposal.weighted.on_failure.lifetime_yr == pytest.approx(deployed_yr)


@pytest.mark.parametrize(
    "values",
    [{"disposal.drag_sail": "20 m2"}, {"disposal.cross_section": "24 m2"}, {"disposal.cross_section": "10 m2"}],
    ids=["sail", "opened", "turned broadside"],
)
def test_a_dead_satellite_gains_no_area_after_its_mission(base, values):
    assert assess(values).fleet.derelict_object_years == pytest.approx(base.fleet.derelict_object_years)


def test_a_dead_satellite_keeps_its_measured_area():
    body = {"body": {"shape": {"box": ["2 m", "2 m", "1 m"]}}, "bus": ONE["components"]["bus"]}  # 4 m² as it tumbles
    values = {"components": body, "spacecraft.cross_section": None, "disposal.cross_section": "24 m2"}
    measured, stated = assess(values), assess(values | {"spacecraft.cross_section": "4 m2"})

    assert measured.fleet.derelict_object_years == pytest.approx(stated.fleet.derelict_object_years, rel=0.02)


def test_a_dead_satellite_that_never_comes_down_is_hit_at_its_larger_area():
    values = {"phases.0.orbit.altitude": "1200 km", "fleet": None}
    small, large = (assess(values | {"disposal.cross_section": area}).disposal.weighted for area in ("4 m2", "8 m2"))

    ratio = large.on_failure.collision.decay.probability_10cm / small.on_failure.collision.decay.probability_10cm
    assert ratio == pytest.approx(2, rel=0.1)  # it also sinks a little faster


def test_rare_deaths_in_high_orbits_share_the_lowest_path_on_their_side_of_the_air():
    perigees_km = [250, 400, 5000, 20_000, 35_786]
    places = [Site(0, 1, OrbitState(0, 1e3 * each, 35_786e3, 0.1), 1) for each in perigees_km]

    def flown_from(chances):
        return [site.orbit.perigee_m / 1e3 for site in with_shared_paths(places, chances, rare=0.01)]

    assert flown_from([0.001, 0.001, 0.001, 0.001, 0.996]) == [250, 250, 5000, 5000, 35_786]
    assert flown_from([0.009, 0.009, 0.009, 0.009, 0.964]) == perigees_km


def test_a_study_flies_the_dead_only_if_it_reads_them():
    def weighted(keys, values=None):
        run = start_run(spacerisk.Model(**ONE).with_values(values or {}), cache=CACHE)
        spare_unread_decays(run, keys)
        return run.result(DISPOSAL).weighted

    assert weighted(["disposal.lifetime_yr"]) is None
    assert weighted(["disposal.weighted.lifetime_yr"]).failure_probability == pytest.approx(FAILS)
    assert weighted([], {"requirements.limits": {"disposal.weighted.lifetime_yr": {"max": "5 yr"}}}) is not None


def test_released_objects_are_summed_and_their_casualties_bar_a_pass():
    values = {"fleet": 100, "disposal.released": {"cover": {"quantity": 2, "area_to_mass": "0.05 m2/kg"}}}
    results = assess(values)
    accepted = assess(values | {"requirements.omissions": {"disposal.released": "The covers are foil."}})

    assert results.fleet.released_objects == 200
    assert results.fleet.released_object_years == pytest.approx(200 * results.disposal.released.lifetime_yr)
    assert (verdict(results, "48-2"), verdict(accepted, "48-2")) == ("not assessed", "met")


def test_naming_the_debris_model_bars_no_pass_unless_there_are_walls():
    values = {"fleet": 100, "environment": {"debris": "catalogue", "meteoroids": "none"}, "impact.accuracy": 0.3}
    wall = {"layers": [{"material": "al-6061-t6", "thickness": "2 mm"}]}
    walled = values | {"walls.skin": wall, "components.tank.wall": "skin"}

    assert (verdict(assess(values), "48-4"), verdict(assess(walled), "48-4")) == ("met", "not assessed")


def test_taking_the_wall_off_what_disposal_needs_earns_no_pass():
    values = {"fleet": 100, "environment": {"debris": "catalogue", "meteoroids": "none"}, "impact.accuracy": 0.3}
    bare = values | {"components.bus.shape": {"box": ["20 cm"] * 3, "at": ["0 m", "1 m", "0 m"]}}

    assert verdict(assess(bare), "48-4") == "not assessed"


def test_later_generations_land_among_more_people():
    values = {"fleet.replenishment": {"span": "20 yr", "lead_time": "1 yr"}, "components.bus.failure_rate": "0 FIT"}
    results = assess(values)

    growth = sum(population_growth(year) for year in (2033, 2038, 2043, 2048)) / population_growth(2033)
    assert results.fleet.launched == 1200
    assert results.fleet.launch_rate_per_yr == pytest.approx(60)
    assert results.fleet.expected_casualties == pytest.approx(
        300 * growth * results.disposal.reentry.expected_casualties
    )


def test_a_graveyard_fleet_never_lands_and_counts_100_years_there():
    orbit = {"altitude": "35786 km", "inclination": "0 deg"}
    results = assess({"phases.0.orbit": orbit, "disposal": {"graveyard": True}, "fleet": 120})

    assert (results.fleet.reenters, results.fleet.expected_casualties) == (False, 0)
    assert results.fleet.within.among_dead_and_descending > results.fleet.within.dead_with_working > 0
    assert (verdict(results, "48-2"), verdict(results, "48-4")) == ("not applicable", "met")


def test_a_fleet_that_sinks_serves_only_until_it_is_down():
    results = assess({"phases.0.orbit.altitude": "400 km", "disposal": {"manoeuvrable": False, "solar_activity": 140}})

    aloft_yr = results.disposal.lifetime_from_launch_yr
    assert results.fleet.span_yr == pytest.approx(aloft_yr)
    assert results.fleet.failed_in_orbit == pytest.approx(-300 * math.expm1(-0.01 * aloft_yr))


def test_only_satellites_that_can_manoeuvre_avoid_the_dead(base):
    adrift, dodging = {"disposal": {"manoeuvrable": False, "solar_activity": 140}}, {"fleet.avoided_share": 0.9}

    assert assess(dodging).fleet.within.dead_with_working == pytest.approx(0.1 * base.fleet.within.dead_with_working)
    assert assess(adrift | dodging).fleet.within == assess(adrift).fleet.within


def test_splitting_a_phase_changes_nothing(base):
    first = ONE["phases"][0] | {"duration": "2 yr"}
    fleet = assess({"phases": [first, {"duration": "3 yr"}]}).fleet

    assert fleet.availability.mean == pytest.approx(base.fleet.availability.mean)
    assert fleet.derelict_object_years == pytest.approx(base.fleet.derelict_object_years)
    assert fleet.within.expected == pytest.approx(base.fleet.within.expected)


def test_the_required_spares_and_lead_time_hold_in_a_simulation():
    model, scenario = service_pair(SERVICES["Wear-out"], required_availability=0.97)
    needed = spacerisk.assess(model).fleet.required

    enough, fewer = (simulate(replace(scenario, slots=24 + needed.spares - less), 400) for less in (0, 1))
    prompt = simulate(replace(scenario, lead_time=needed.longest_lead_time_yr), 400)
    assert fewer[0][1] < 0.97 < enough[0][1]
    assert needed.launched == pytest.approx(enough[0][0], abs=4 * enough[1][0])
    assert prompt[0][1] == pytest.approx(0.97, abs=4 * prompt[1][1])


def test_advice_finds_the_spares_that_meet_a_limit():
    model, _ = service_pair(SERVICES["Random failures"], required_availability=0.99)
    values = {"requirements.limits": {"fleet.availability.mean": {"min": 0.99}}, "advice": None}
    results = spacerisk.assess(model.with_values(values)).remedied

    changes = [remedy["values"] for remedy in results["advice.misses"][0]["remedies"]]
    assert {"fleet.spares": results.fleet.required.spares} in changes


def test_every_figure_says_whether_it_is_of_one_satellite_or_of_all(base):
    found = {section.name: section for section in sections(base)}

    assert all("per fleet" in figure.note for figure in found["fleet"].summary.figures)
    assert found["disposal"].title.endswith("per satellite")
    assert "Satellites in orbit" in [getattr(block, "title", "") for block in found["fleet"].blocks]
