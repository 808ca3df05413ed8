import math

import numpy as np
import pytest

import spacerisk
from spacerisk.disposal.avoidance import collision_probability
from spacerisk.disposal.conjunctions import typical_sigmas_m
from spacerisk.errors import InputError
from tests.orbit.ccsds_samples import as_xml, cdm

SATELLITE = """
format: 1
spacecraft: {mass: 500 kg, cross_section: 20 m2}
phases:
  - {start: 2027-01-01, duration: 2 yr, orbit: {altitude: 450 km, inclination: 98 deg}}
environment: {debris: catalogue, meteoroids: none}
disposal: {solar_activity: {f107: 250}, avoidance: {radius: 5 m, outage: 6 h, delta_v: 0.1 m/s}}
requirements: {limits: {disposal.avoidance.removed_share: {min: 0.9}}}
advice: false
"""
LEVEL = "disposal.avoidance.accepted_probability"


def row_of(results):
    [row] = results.to_dict()["compliance"]["clauses"]
    return row


def test_hubble_lies_near_nasas_record(shared):
    # NASA CARA saw 0.5 events a year above 1e-4, which held 74 % of the risk. They are five, so the bounds are wide.
    avoidance = spacerisk.assess(spacerisk.load(shared / "cases/fleet/hubble.yaml")).disposal.avoidance

    assert 0.55 < avoidance.removed_share < 0.9
    assert 0.5 / 3.5 < avoidance.manoeuvres_per_yr < 0.5 * 3.5


def test_a_spread_of_errors_matches_conjunctions_drawn_one_by_one(assess_text):
    # Draw conjunctions that end in a collision: the true miss is on the disc, and the errors move the predicted one.
    random, count, radius_m = np.random.default_rng(1), 20_000, 6.0
    sigma = np.array(typical_sigmas_m())[random.integers(len(typical_sigmas_m()), size=count)].T
    true = radius_m * np.sqrt(random.random(count)) * np.exp(1j * math.tau * random.random(count))
    seen = collision_probability(*([true.real, true.imag] + sigma * random.normal(size=(2, count))), radius_m, sigma)
    classes = [{"flux": "1e-7 /m2/yr", "radius": "6 m", "sigma": [f"{x} m", f"{y} m"]} for x, y in typical_sigmas_m()]

    result = assess_text(SATELLITE, {"disposal.avoidance": {"classes": classes}}).disposal.avoidance

    assert result.removed_share == pytest.approx(np.mean(seen > 1e-4), abs=0.012)  # over 3 standard errors
    assert np.mean(seen > result.for_90_percent.accepted_probability) == pytest.approx(0.9, abs=0.01)


def test_the_solved_threshold_meets_90_percent_and_a_higher_one_misses(assess_text):
    first = assess_text(SATELLITE)
    solved = first.disposal.avoidance.for_90_percent
    at, above = (assess_text(SATELLITE, {LEVEL: factor * solved.accepted_probability}) for factor in (1, 1.1))

    assert [row_of(each)["verdict"] for each in (first, at, above)] == ["missed", "met", "missed"]
    assert solved.outage_h_per_yr == pytest.approx(6 * solved.manoeuvres_per_yr)
    delta_v_m_s = 2 * 0.1 * solved.manoeuvres_per_yr
    assert solved.propellant_kg == pytest.approx(500 * math.expm1(delta_v_m_s / (220 * 9.80665)))


def test_messages_count_once_for_each_event_and_match_the_closed_form(assess_text):
    # Combined sigmas of 500 × 1000 m and 1000 × 2000 m. The update that comes too late to act on is far tighter.
    narrow, wide = ((300 * k, 1000 * k, 1000 * k) for k in (1, 2))
    files = {
        "a.cdm": cdm(narrow, (400, 0, 0)) + cdm((3, 3, 3), (3, 3, 3), ahead_h=3),
        "b.xml": as_xml(cdm(wide, (800, 0, 0), day=20)),
    }
    own = assess_text(SATELLITE, {"disposal.avoidance.conjunctions": ".", LEVEL: 1e-6}, **files)
    pairs = (["500 m", "1000 m"], ["1000 m", "2000 m"])
    stated = [assess_text(SATELLITE, {"disposal.avoidance.sigma": pair, LEVEL: 1e-6}) for pair in pairs]
    avoidance, shares = own.disposal.avoidance, [each.disposal.avoidance.removed_share for each in stated]

    assert (avoidance.position_errors.events, avoidance.position_errors.messages) == (2, 3)
    assert avoidance.removed_share == pytest.approx(np.mean(shares))
    assert avoidance.removed_share_stderr == pytest.approx(np.ptp(shares) / 2)
    assert 1 - 1e-6 * 2 * 500 * 1000 / 5**2 < shares[0] < 1 - 1e-6 * 2 * 500 * 1000 / 6.5**2  # radii of 5 to 6.5 m
    assert any("too few conjunctions" in warning for warning in own.warnings)
    assert {"a.cdm", "b.xml"} <= set(own.provenance.inputs)


def test_a_single_pair_warns_and_its_pass_is_marginal_where_real_errors_miss(assess_text):
    results = assess_text(SATELLITE, {"disposal.avoidance.sigma": ["20 m", "200 m"]})

    assert any("One pair of position errors" in warning for warning in results.warnings)
    assert (row_of(results)["verdict"], row_of(results)["marginal"]) == ("met", True)


def test_the_table_of_low_orbit_shows_no_pass_above_it(assess_text):
    high = {"phases.0.orbit": {"perigee": "200 km", "apogee": "2100 km", "inclination": "98 deg"}, LEVEL: 1e-8}

    assert row_of(assess_text(SATELLITE, high))["verdict"] == "not assessed"


def test_check_names_a_message_with_no_covariance(write_model, cli):
    model = write_model(SATELLITE.replace("radius: 5 m", "conjunctions: a.cdm"), a_cdm=cdm(CR_R=None))

    finished = cli("check", model)

    assert finished.code == 2 and "a.cdm:20: OBJECT2 (B) has no covariance" in finished.err


def test_an_absurd_flux_is_an_input_error(assess_text):
    classes = [{"flux": "100 /m2/yr", "radius": "6 m", "sigma": ["50 m", "500 m"]}]

    with pytest.raises(InputError, match="manoeuvres a year"):
        assess_text(SATELLITE, {"disposal.avoidance": {"classes": classes}})


def test_two_sources_of_errors_are_refused(assess_text):
    with pytest.raises(InputError, match="Keep one"):
        assess_text(SATELLITE, {"disposal.avoidance": {"sigma": ["1 m", "2 m"], "conjunctions": "."}})


def test_the_report_gives_the_threshold_and_the_errors(assess_text, tmp_path):
    assess_text(SATELLITE).write(tmp_path / "out")

    page = (tmp_path / "out/report.html").read_text(encoding="utf-8")

    assert all(words in page for words in ("as ESA asks, move above", "h of outage", "no random sample"))
