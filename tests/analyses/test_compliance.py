import contextlib
import csv
import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

import spacerisk
from spacerisk.analyses.compliance import COMPLIANCE
from spacerisk.analyses.compliance.figures import keys_of, stated_figures
from spacerisk.analyses.compliance.keys import check_result_key
from spacerisk.analyses.registry import ANALYSES, start_run
from spacerisk.analyses.spread import SPREAD
from spacerisk.errors import InputError
from spacerisk.model.bounds import in_unit_of
from spacerisk.model.requirements import STANDARDS
from spacerisk.model.standard import built_in_standard, read_standard
from tools.paths import ROOT

CUBESAT = ROOT / "src/spacerisk/examples/cubesat/model.yaml"
SATELLITE = """
format: 1
spacecraft: {mass: 2100 kg, cross_section: 5 m2}
phases:
  - {name: operations, start: 2027-01-01, duration: 5 yr, orbit: {altitude: 400 km, inclination: 98.2 deg}}
disposal: {perigee: 300 km, solar_activity: 150}
"""
OWN = """\
title: House rules
clauses:
  - {id: H-1, key: disposal.delta_v_m_s, max: 0.02 km/s, grade: A}
  - id: H-2
    key: disposal.lifetime_yr
    when: {disposal.crosses_leo: true}
    cases:
      - {when: {disposal.mission_yr: {below: 6 month}}, max: 1 d}
      - {max: {key: disposal.mission_yr, times: 2, cap: 8 yr}}
  - {id: H-3, key: launch.expected_casualties, below: 1e-4}
"""


def rows(results):
    return {row.id: row for row in results.compliance.clauses}


@pytest.mark.parametrize(
    ("key", "written", "expected"),
    [
        ("disposal.lifetime_yr", "730.5 d", 2),
        ("disposal.lifetime_yr", 5, 5),
        ("disposal.delta_v_m_s", "0.2 km/s", 200),
        ("disposal.avoidance.manoeuvres_per_yr", "1 /month", 12),
        ("environment.phases.a.debris.flux_per_m2_yr", "1 /cm2/yr", 1e4),
        ("disposal.reentry.components.tank_m.impact_energy_j", "2 kJ", 2000),
        ("impact.no_failure_probability", "90 %", 0.9),
        ("disposal.collision.decay.probability_1cm", "0.1%", 1e-3),
    ],
)
def test_a_limit_is_read_in_the_unit_of_its_key(key, written, expected):
    assert in_unit_of(key, written) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("key", "bounds", "words"),
    [
        ("disposal.lifetme_yr", {"max": 5}, "Did you mean 'lifetime_yr'"),
        ("disposl.lifetime_yr", {"max": 5}, "Did you mean 'disposal'"),
        ("disposal.reentry.casualty_area", {"max": 5}, "Did you mean 'casualty_area_m2'"),
        ("disposal.lifetime_yr", {"max": "5 kg"}, "not a unit"),
        ("disposal.lifetime_yr", {"max": "5 %"}, "not a unit"),
        ("disposal.lifetime_yr", {}, "no limit"),
        ("disposal.lifetime_yr", {"min": 9, "max": 5}, "above the upper"),
        ("disposal.success.probability", {"min": 90}, "between 0 and 1"),
        ("disposal.orbit", {"max": 5}, "group of results"),
        ("disposal.method", {"max": 5}, "not a number"),
        ("launch.expected_casualties", {"max": 1}, "no launch analysis"),
        ("compliance.missed", {"max": 0}, "not an analysis"),
    ],
)
def test_a_bad_limit_is_an_input_error(assess_text, key, bounds, words):
    with pytest.raises(InputError, match=words):
        assess_text(SATELLITE, {"requirements.limits": {key: bounds}})


def test_a_probability_near_1_has_its_margin_on_the_risk_allowed_and_a_quantity_does_not(assess_text):
    limits = {"disposal.success.without_impacts": {"min": "90 %"}, "disposal.mission_yr": {"min": 0.8}}
    values = {"components.valve.failure_probability": 0.05, "reliability": {}, "requirements.limits": limits}

    assert [row.margin for row in assess_text(SATELLITE, values).compliance.clauses] == pytest.approx([0.5, 5.25])


def test_check_finds_a_misspelt_key_on_its_line(cli, write_model):
    done = cli("check", write_model(SATELLITE + "requirements:\n  limits:\n    disposal.lifetme_yr: {max: 5}\n"))

    assert done.code == 2 and "model.yaml:8" in done.err


def test_exit_code_and_met_tell_met_missed_and_not_assessed_apart(cli, write_model):
    def run(setting):
        done = cli("run", write_model(SATELLITE), "--json", "--set", setting)
        return done.code, done.json["compliance"]["met"], "Not assessed" in done.err

    assert run("requirements.limits.disposal.lifetime_yr.max=5 yr") == (0, True, False)
    assert run('requirements.limits."disposal.lifetime_yr".max=1 d') == (1, False, False)
    assert run("requirements.limits.disposal.reentry.casualty_area_m2.max=8") == (1, False, False)
    assert run("requirements.standards=[FCC]") == (0, None, True)


def test_a_sampled_figure_within_its_error_of_the_limit_is_flagged():
    shapes = {
        name: {"shape": {"box": ["1 m"] * 3, "at": [at, "0 m", "0 m"]}} for name, at in (("a", "0 m"), ("b", "2 m"))
    }
    area = start_run(spacerisk.load({"components": shapes})).figure("geometry.cross_section")
    limits = {"geometry.cross_section.mean_m2": {"max": area["mean_m2"] + area["mean_m2_stderr"] / 2}}
    run = start_run(spacerisk.load({"components": shapes, "requirements": {"limits": limits}}))

    assert run.result(COMPLIANCE).clauses[0].within_stderr
    assert any("standard error" in warning for warning in run.notes.warnings)


@pytest.mark.parametrize("name", STANDARDS)
def test_each_built_in_clause_is_graded_and_reads_keys_that_exist(name):
    stated = stated_figures(spacerisk.load(CUBESAT))
    for clause in built_in_standard(name).clauses:
        assert clause.grade in ("A", "B", "C")
        for key in set(keys_of(clause)) - set(stated):
            check_result_key(key, ANALYSES)


def test_a_model_that_answers_nothing_passes_nothing():
    compliance = spacerisk.assess(spacerisk.load({"requirements": {"standards": list(STANDARDS)}})).compliance

    assert (compliance.met, compliance.passed, compliance.missed) == (None, 0, 0)
    assert all(row.note for row in compliance.clauses)


def test_the_cubesat_example_meets_all_three_and_from_700_km_misses_each_lifetime(cli, tmp_path):
    assert len(CUBESAT.read_text(encoding="utf-8").partition("filing:")[0].splitlines()) <= 20
    assert cli("run", CUBESAT, "--out", "out").code == 0
    with (tmp_path / "out/compliance.csv").open(encoding="utf-8-sig") as file:
        assert {row["verdict"] for row in csv.DictReader(file)} == {"met", "not applicable"}

    high = rows(spacerisk.assess(spacerisk.load(CUBESAT, {"phases.0.orbit.altitude": "700 km"})))
    missed = {name for name, row in high.items() if row.verdict == "missed"}
    assert missed == {"fcc/25.283(e)", "nasa-8719/4.6-1", "esa-2023/5.4.2.3a(1)"}
    assert high["esa-2023/5.3.2.2c"].limit == 0.95


def test_esa_counts_impacts_in_disposal_and_nasa_does_not(assess_text):
    tank = {"surface": {"area": "3 m2"}, "wall": "foil", "failure_rate": "0.01 /yr"}
    values = {
        "walls.foil.layers": [{"material": "al-6061-t6", "thickness": "2 mm"}],
        "environment": {"debris": "ordem96"},
        "components.tank": tank,
        "reliability": {"top": "tank"},
        "requirements.standards": ["esa-2023", "nasa-8719", "iso-24113"],
    }
    results = assess_text(SATELLITE, values)
    found, unharmed = rows(results), results["impact.no_failure_probability"]

    assert unharmed < 0.9
    assert found["nasa-8719/4.6-4"].figure == found["iso-24113/6.3.1.1"].figure == pytest.approx(math.exp(-0.05))
    assert found["esa-2023/5.4.1.1a"].figure == pytest.approx(math.exp(-0.05) * unharmed, rel=1e-3)
    assert found["nasa-8719/4.5-2"].figure == pytest.approx(1 - unharmed, rel=1e-2)
    assert (found["nasa-8719/4.6-4"].verdict, found["esa-2023/5.4.1.1a"].verdict) == ("met", "missed")


@pytest.mark.parametrize(
    ("thruster", "esa", "nasa"),
    [
        ({}, "not assessed", "not assessed"),
        ({"failure_rate": "0.01 /yr"}, "not assessed", "met"),
        ({"failure_rate": "0.1 /yr"}, "missed", "missed"),
    ],
)
def test_a_cause_with_no_data_never_passes_for_a_harmless_one(assess_text, thruster, esa, nasa):
    values = {"components.thruster": thruster, "reliability": {}, "requirements.standards": ["esa-2023", "nasa-8719"]}
    found = rows(assess_text(SATELLITE, values))

    assert (found["esa-2023/5.4.1.1a"].verdict, found["nasa-8719/4.6-4"].verdict) == (esa, nasa)
    assert found["nasa-8719/4.5-2"].verdict == "not assessed"


@pytest.mark.parametrize(
    ("duration", "declared", "limits"),
    [
        ("6 month", {"constellation": 1}, (3, 0.9, None)),
        ("5 yr", {"constellation": 20}, (15, 0.9, 0.92)),
        ("10 yr", {"constellation": 500}, (25, 0.9, 0.95)),
        ("5 yr", {"constellation": 20, "application_date": "2026-12-31"}, (25, 0.85, 0.87)),
        ("5 yr", {"constellation": 1, "application_date": "2027-01-01"}, (15, 0.9, None)),
    ],
)
def test_french_limits_follow_the_mission_the_fleet_and_the_date(assess_text, duration, declared, limits):
    values = {"phases.0.duration": duration, "requirements": {"standards": "france", "declared": declared}}
    found = rows(assess_text(SATELLITE, values))
    clauses = (found[f"france/{article}"] for article in ("41-9", "41-12", "48-1"))

    assert tuple(None if row.verdict == "not applicable" else row.limit for row in clauses) == pytest.approx(limits)


def test_a_geostationary_craft_must_reach_the_graveyard(assess_text):
    geo = {"phases.0.orbit": {"altitude": "35786 km", "inclination": "0 deg"}, "requirements.standards": "iso-24113"}
    left, moved = (rows(assess_text(SATELLITE, geo | {"disposal": plan})) for plan in ({}, {"graveyard": True}))

    assert (left["iso-24113/6.3.2"].verdict, moved["iso-24113/6.3.2"].verdict) == ("missed", "met")
    assert moved["iso-24113/6.3.3.1"].verdict == "not applicable"


def test_a_users_own_standard(assess_text):
    results = assess_text(SATELLITE, {"requirements.standards": ["house.yaml"]}, house_yaml=OWN)

    found = [(row.id, row.limit, row.verdict) for row in results.compliance.clauses]
    assert found == [("house/H-1", 20, "missed"), ("house/H-2", 8, "met"), ("house/H-3", 1e-4, "not assessed")]
    assert "house.yaml" in results.provenance.inputs


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("delta_v_m_s, max: 0.02 km/s", "delta_v, max: 20", "house.yaml:3:(.|\n)*Did you mean 'delta_v_m_s'"),
        ("0.02 km/s", "2 kg", "house.yaml:3:.*not a unit"),
        ("    when:", "    whn:", "house.yaml:6:(.|\n)*Did you mean 'when'"),
        ("H-3", "H-1", "house.yaml:10:.*two clauses"),
        (", below: 1e-4", "", "house.yaml:10:.*0 limits"),
    ],
)
def test_a_fault_in_it_is_named_with_its_line(assess_text, old, new, words):
    with pytest.raises(InputError, match=words):
        assess_text(SATELLITE, {"requirements.standards": ["house.yaml"]}, house_yaml=OWN.replace(old, new))


@given(st.integers(0, len(OWN)), st.integers(0, 200), st.text(":{}[],.-\n 01ax", max_size=4))
def test_a_damaged_standard_gives_clauses_or_an_input_error(tmp_path, at, cut, junk):
    (path := tmp_path / "damaged.yaml").write_text(OWN[:at] + junk + OWN[at + cut :], encoding="utf-8")
    with contextlib.suppress(InputError):
        assert read_standard(path)[0].clauses


@pytest.mark.parametrize("name", ["esa-2023", "nasa-8719", "fcc", "france"])
def test_no_standard_passes_a_craft_left_in_geo(assess_text, name):
    geo = {"phases.0.orbit": {"altitude": "35786 km", "inclination": "0 deg"}, "requirements.standards": name}
    left, moved = (rows(assess_text(SATELLITE, geo | {"disposal": plan})) for plan in ({}, {"graveyard": True}))

    assert (left[f"{name}/GEO"].verdict, moved[f"{name}/GEO"].verdict) == ("missed", "met")


def test_an_ellipse_through_geo_misses_the_100_year_test(assess_text):
    orbit = {"perigee": "2500 km", "apogee": "35786 km", "inclination": "3 deg"}
    values = {"phases.0.orbit": orbit, "disposal": {}, "requirements.standards": "iso-24113"}
    row = rows(assess_text(SATELLITE, values))["iso-24113/6.3.2"]

    assert (row.verdict, row.key) == ("missed", "disposal.long_term.geo_distance_km")


def test_in_a_constellation_each_spacecraft_disposes_of_itself(assess_text):
    values = {
        "components.thruster.failure_rate": "0.015 /yr",
        "blocks.plane": {"unit": "thruster", "count": 12, "need": 2, "separate_spacecraft": True},
        "blocks.fleet": {"unit": "plane", "count": 10, "need": 5},
        "reliability.top": "fleet",
        "requirements.standards": ["esa-2023", "nasa-8719"],
    }
    found = rows(assess_text(SATELLITE, values))
    behind_a_rule = rows(assess_text(SATELLITE, values | {"rules": ["IF fleet THEN down"], "reliability.top": "down"}))

    assert found["nasa-8719/4.6-4"].figure == pytest.approx(math.exp(-0.075))
    assert found["esa-2023/5.4.1.1b"].verdict == "missed"  # 120 craft must each reach 0.95
    assert behind_a_rule["nasa-8719/4.6-4"].verdict == "not assessed"


@pytest.mark.parametrize(
    ("environment", "verdict"),
    [({}, "met"), ({"debris": "none"}, "not assessed"), ({"meteoroids": "none"}, "not assessed")],
)
def test_a_clause_on_debris_and_meteoroids_is_not_met_with_one_alone(assess_text, environment, verdict):
    values = {
        "walls.armour.layers": [{"material": "al-6061-t6", "thickness": "2 cm"}],
        "environment": {"debris": "ordem96"} | environment,
        "components.tank": {"surface": {"area": "0.1 m2"}, "wall": "armour", "failure_rate": "0.001 /yr"},
        "reliability": {"top": "tank"},
        "requirements.standards": ["esa-2023", "nasa-8719", "fcc"],
    }
    found = rows(assess_text(SATELLITE, values))

    assert {found[name].verdict for name in ("esa-2023/5.4.1.1a", "nasa-8719/4.5-2", "fcc/25.114(d)(14)(ii)")} == {
        verdict
    }


@pytest.mark.parametrize(("sigma", "counted"), [("50 m", "decay"), ("5 km", "whole_life")])
def test_the_fcc_credits_only_avoidance_that_removes_risk(assess_text, sigma, counted):
    values = {"disposal.avoidance.sigma": [sigma, sigma], "requirements.standards": "fcc"}
    row = rows(assess_text(SATELLITE, values))["fcc/25.114(d)(14)(iv)(A)(1)"]

    assert row.key == f"disposal.collision.{counted}.probability_10cm"


def test_a_limit_inside_the_solar_band_is_marginal(assess_text):
    values = {"disposal.solar_activity": "mean"}
    band = assess_text(SATELLITE, values).disposal
    between = (band.lifetime_yr + band.lifetime_low_activity_yr) / 2
    limits = {"disposal.lifetime_yr": {"max": between, "below": 25, "min": 1e-3}}
    results = assess_text(SATELLITE, values | {"requirements.limits": limits})

    assert results.compliance.met
    assert [row.limit for row in results.compliance.clauses if row.marginal] == [between]
    assert any("missed with low solar activity" in warning for warning in results.warnings)


def test_a_limit_on_part_of_the_data_is_not_met_and_says_what_is_left_out(assess_text):
    values = {
        "components.bolt": {"shape": {"sphere": {"diameter": "1 cm"}}, "material": "lead", "mass": "5 g"},
        "reliability": {},
        "requirements.limits": {
            "disposal.reentry.expected_casualties": {"max": 1e-4},
            "disposal.success.without_impacts": {"min": 0.9},
        },
    }
    casualties, success = assess_text(SATELLITE, values).compliance.clauses

    assert (casualties.verdict, success.verdict) == ("not assessed", "not assessed")
    assert "0 % of the mass" in casualties.note
    assert [each.key for each in success.omissions] == ["components.bolt.failure_rate"]


@pytest.mark.parametrize("name", STANDARDS)
def test_each_built_in_standard_reads_the_record_alone_and_says_what_it_does_not_check(name):
    standard = built_in_standard(name)

    assert standard.not_checked and not any(clause.provided for clause in standard.clauses)


def test_failures_alone_can_miss_a_clause_that_counts_impacts_too(cli, write_model, tmp_path):
    model = SATELLITE + "components: {thruster: {failure_rate: 0.1 /yr}}\nreliability: {}\n"
    assert cli("run", write_model(model), "--out", "out", "--set", "requirements.standards=esa-2023").code == 1
    with (tmp_path / "out/compliance.csv").open(encoding="utf-8-sig") as file:
        row = next(row for row in csv.DictReader(file) if row["clause"] == "5.4.1.1a")

    assert (row["verdict"], row["figure"], float(row["figure_under"])) == ("missed", "", pytest.approx(math.exp(-0.5)))
    assert "under 0.607" in (tmp_path / "out/report.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("clause", "key", "harsh", "kind", "verdicts"),
    [
        ("esa-2023/5.4.1.1b", "constellation", 200, 1, ["missed", "not applicable"]),
        ("france/48-1", "constellation", 200, 1, ["missed", "not applicable"]),
        ("iso-24113/6.3.1.1", "disposal_counts_impacts", True, False, ["not assessed", "met"]),
    ],
)
def test_a_pass_that_rests_on_a_default_says_so(assess_text, clause, key, harsh, kind, verdicts):
    values = {"components.thruster.failure_rate": "0.015 /yr", "reliability": {}}  # 0.928 after five years

    def row(declared):
        requirements = {"standards": clause.split("/")[0], "declared": declared}
        return rows(assess_text(SATELLITE, values | {"requirements": requirements}))[clause]

    unkind, unsaid, stated = (row(each) for each in ({key: harsh}, {}, {key: kind}))
    assert [unkind.verdict, stated.verdict] == verdicts and unsaid.verdict == stated.verdict
    assert [f"declared.{key}" in " ".join(each.warnings) for each in (unsaid, stated)] == [True, False]


def test_a_spacecraft_with_no_orbit_is_not_free_of_the_french_rules(assess_text):
    values = {"phases": None, "disposal": None, "requirements.standards": "france"}

    assert rows(assess_text(SATELLITE, values))["france/41-9"].verdict == "not assessed"


def test_the_spread_passes_on_the_coverage_of_each_run_behind_it():
    model = {
        "phases": [
            {"start": "2027-01-01", "duration": "1 yr", "orbit": {"altitude": "500 km", "inclination": "50 deg"}}
        ],
        "environment": {"debris": "ordem96", "compare": {"bare": {"debris": "none"}}},
        "walls": {"skin": {"layers": [{"material": "al-6061-t6", "thickness": "2 mm"}]}},
        "components": {"tank": {"surface": {"area": "1 m2"}, "wall": "skin"}},
    }
    run = start_run(spacerisk.load(model))
    figure = ("spread", "figures", "impact.failures.expected")
    own, bare = (run.coverage((*figure, "values", name)) for name in run.result(SPREAD).environments)

    assert (own.too_kind, bare.too_kind, run.coverage((*figure, "ratio")).too_kind) == (False, True, True)
