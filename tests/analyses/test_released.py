"""Released objects and the stowed case, against closed forms and against whole runs of like spacecraft."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import spacerisk
from spacerisk.constants import DAY_S, R_EARTH_M
from spacerisk.disposal.decay import Decay, OrbitState
from spacerisk.disposal.dwell import geo_exit_s, time_in_leo_s
from spacerisk.disposal.evolution import Evolution
from spacerisk.errors import InputError
from spacerisk.orbit import vectors

LOW = {"altitude": "500 km", "inclination": "51.6 deg"}
GEO = {"altitude": "35786 km", "inclination": "0 deg"}
CAP = {"area_to_mass": "0.02 m2/kg", "date": "2030-06-01"}


def assess(
    released=None, *, orbit=LOW, declared=None, standards=("nasa-8719",), spacecraft=None, debris="none", **disposal
):
    model = spacerisk.Model(
        format=1,
        spacecraft={"mass": "4 kg", "cross_section": "0.08 m2"} | (spacecraft or {}),
        phases=[{"start": "2030-06-01", "duration": "1 yr", "orbit": orbit}],
        environment={"debris": debris, "meteoroids": "none"},
        disposal={"released": released, "lifetime_limit": "200 yr", **disposal},
        requirements={"standards": list(standards), "declared": declared or {}},
        advice=False,
    )
    return spacerisk.assess(model, threads=1)


def row(results, clause):
    return next(each for each in results.compliance.clauses if each.id.endswith(clause))


def test_an_object_falls_as_a_spacecraft_of_its_ratio_does():
    results = assess({"cap": CAP | {"quantity": 3}}, manoeuvrable=False)

    released = results.disposal.released
    assert released.lifetime_yr == pytest.approx(results.disposal.lifetime_from_launch_yr, rel=0.02)
    assert released.object_years == pytest.approx(3 * released.lifetime_yr)
    assert [row(results, each).verdict for each in ("4.3-1a", "4.3-1b", "4.3-2")] == ["met", "met", "not applicable"]


def test_many_short_lives_miss_the_object_years_alone():
    results = assess({"bolts": CAP | {"quantity": 200}})

    assert (row(results, "4.3-1a").verdict, row(results, "4.3-1b").verdict) == ("met", "missed")


@pytest.mark.parametrize(
    "declared", [{}, {"released_objects": 0}, {"released_lifetime": "1 yr", "released_object_years": 1}]
)
def test_no_declaration_hides_an_object_that_stays_for_centuries(declared):
    results = assess({"cap": CAP | {"orbit": LOW | {"altitude": "1200 km"}}}, declared=declared)

    assert (row(results, "4.3-1a").verdict, row(results, "4.3-1b").verdict) == ("missed", "missed")
    assert row(results, "4.3-1a").figure_over == 200
    assert any("computed figure is judged" in each for each in results.warnings) == bool(declared)


@pytest.mark.parametrize("declared", [{"released_objects": 5}, {"released_lifetime": "40 yr"}])
def test_a_worse_declaration_bars_the_pass_of_a_short_list(declared):
    assert row(assess({"cap": CAP}, declared=declared), "4.3-1a").verdict == "not assessed"


@pytest.mark.parametrize(
    ("released", "declared", "verdict"),
    [
        (None, {"released_objects": 0}, "not applicable"),
        ({}, {}, "not applicable"),
        (None, {}, "not assessed"),
        (None, {"released_lifetime": "3 yr"}, "met"),
        ({}, {"released_lifetime": "30 yr"}, "missed"),
    ],
)
def test_declarations_serve_where_nothing_is_listed(released, declared, verdict):
    results = assess(released, declared=declared)

    assert (row(results, "4.3-1a").verdict, row(results, "4.3-2").verdict) == (verdict, "not applicable")


def test_leaving_out_the_date_or_the_size_is_never_kinder():
    dated = [assess({"cap": CAP | {"date": day}}).disposal.released for day in ("2030-06-01", "2031-06-01")]
    undated = assess({"cap": {"area_to_mass": "0.02 m2/kg"}}).disposal.released
    dust = assess({"cap": CAP | {"size": "0.5 mm"}})

    assert undated.lifetime_yr >= 0.999 * max(each.lifetime_yr for each in dated)
    assert (dust.disposal.released.count, row(dust, "4.3-1a").verdict) == (0, "not applicable")


@pytest.mark.parametrize("standard", ["iso-24113", "esa-2023", "france"])
def test_other_standards_allow_no_object_and_silence_is_not_checked(standard):
    def verdicts(results):
        return [each.verdict for each in results.compliance.clauses if "released" in each.key]

    silent = assess(standards=[standard])

    assert verdicts(assess({"cap": CAP}, standards=[standard], declared={"released_objects": 0})) == ["missed"]
    assert verdicts(assess({}, standards=[standard])) == ["met"]
    assert verdicts(assess(standards=[standard], declared={"released_objects": 3})) == ["not assessed"]
    assert verdicts(silent) == []
    assert any("released" in each.title for each in silent.compliance.not_checked)


@pytest.mark.parametrize(("altitude", "verdict"), [("35786 km", "missed"), ("36400 km", "not applicable")])
def test_an_object_left_in_the_ring_misses_and_one_in_the_graveyard_does_not(altitude, verdict):
    results = assess({"cover": CAP | {"orbit": GEO | {"altitude": altitude}}})

    assert (row(results, "4.3-1a").verdict, row(results, "4.3-2").verdict) == ("not applicable", verdict)


@settings(max_examples=20, deadline=None, derandomize=True)
@given(st.floats(200e3, 1900e3), st.floats(2100e3, 40_000e3))
def test_time_in_low_orbit_matches_a_count_of_positions(perigee_m, apogee_m):
    orbit = OrbitState(0.0, perigee_m, apogee_m, 0.5)
    mean = np.linspace(0, math.pi, 20_001)
    anomaly = np.full_like(mean, math.pi)
    for _ in range(30):
        anomaly -= (anomaly - orbit.eccentricity * np.sin(anomaly) - mean) / (1 - orbit.eccentricity * np.cos(anomaly))
    low = orbit.semi_major_axis_m * (1 - orbit.eccentricity * np.cos(anomaly)) < R_EARTH_M + 2000e3

    path = Decay((orbit, OrbitState(10.0, perigee_m, apogee_m, 0.5)), None)

    assert time_in_leo_s(path) / (10 * DAY_S) == pytest.approx(low.mean(), abs=1e-4)


@pytest.mark.parametrize(
    ("above_km", "days"), [([0, 100, 300, 400], 2), ([0, 300, 100, 400], 3), ([300, 0], math.inf), ([300, -300], None)]
)
def test_the_geo_zone_is_left_after_the_last_visit(above_km, days):
    states = [vectors.from_elements(R_EARTH_M + 35786e3 + 1e3 * each, 0.0, 0.01, 0.0, 0.0) for each in above_km]

    exit_s = geo_exit_s(Evolution(20_000.0 + np.arange(len(states)), np.array(states)))

    assert exit_s == (None if days is None else days * DAY_S)


@pytest.mark.parametrize("disposal", [{}, {"manoeuvrable": False}, {"perigee": "350 km"}])
def test_the_stowed_case_is_the_run_of_the_folded_spacecraft(disposal):
    box = ["10 cm", "10 cm", "34 cm"]  # a quarter of its surface is 0.039 m2
    disposal = disposal | {"debris": "catalogue", "solar_activity": {"f107": 150}}
    stowed = assess(spacecraft={"stowed": {"box": box}}, drag_sail="1 m2", **disposal).disposal.stowed
    folded = assess(spacecraft={"cross_section": "0.039 m2"}, **disposal).disposal

    assert stowed.lifetime_yr == pytest.approx(folded.lifetime_yr)
    assert stowed.lifetime_from_launch_yr == pytest.approx(folded.lifetime_from_launch_yr)
    assert stowed.collision.whole_life.probability_10cm == pytest.approx(folded.collision.whole_life.probability_10cm)


def test_a_pass_that_needs_the_deployment_is_marginal_and_asks_for_its_reliability():
    keys = {"orbit": LOW | {"altitude": "560 km"}, "standards": ["fcc"], "solar_activity": {"f107": 150}}
    deployed = {"cross_section": "0.4 m2"}
    plain, both = assess(spacecraft=deployed, **keys), assess(spacecraft=deployed | {"stowed": "0.02 m2"}, **keys)

    assert (row(plain, "25.283(e)").marginal, row(plain, "-disposal").verdict) == (False, "not applicable")
    assert (row(both, "25.283(e)").marginal, row(both, "-disposal").verdict) == (True, "not assessed")
    assert "if nothing deploys" in row(both, "25.283(e)").remark


def test_the_report_shows_both(tmp_path):
    page = assess({"<b>cap</b>": CAP}, spacecraft={"stowed": "0.039 m2"}).write(tmp_path).read_text(encoding="utf-8")

    assert "&lt;b&gt;cap" in page and "Deployed and stowed" in page
    assert "<b>cap</b>,1,2030-06-01" in (tmp_path / "disposal-released.csv").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("entry", "cause"),
    [({}, "ratio is missing"), ({"area_to_mass": 0.02}, "unit"), (CAP | {"cross_section": "1 m2"}, "gives this")],
)
def test_a_bad_object_is_refused(entry, cause):
    with pytest.raises(InputError, match=cause):
        assess({"cap": entry})
