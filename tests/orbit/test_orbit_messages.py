import math
from contextlib import suppress
from datetime import UTC, datetime, timedelta

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import solve_ivp

import spacerisk
from spacerisk.errors import InputError
from spacerisk.files.ccsds import Block
from spacerisk.files.ledger import Ledger, recording
from spacerisk.model.orbit import OrbitSection
from spacerisk.orbit.element_sets import parse_element_sets, read_element_sets
from spacerisk.orbit.reference_systems import inertial_state
from tests.environment.samples import damaged
from tests.orbit.ccsds_samples import INJECTION, KEYS, MU, START, as_xml, oem, omm, opm

XP = (
    "1 90001U 27001A   27060.00000000 +.00000000  15000-1  20000-1 4  999\n"
    "2 90001   6.0000 100.0000 0010000  40.0000 320.0000 15.40000000   10\n"
)
ALPHA5 = XP.replace("90001", "A0534").replace("-1 4", "-1 0").replace("27001A", "26200A")
KEPLER_M = 1e3 * (MU * (86400 / math.tau / 15.4) ** 2) ** (1 / 3)
# To first order, Brouwer's axis is Kepler's for Kozai's mean motion, times 1 + J2 (R / a)² (3 cos²i − 1) / 2.
KOZAI_STEP_M = 1.0826e-3 * 6378137**2 / KEPLER_M * (3 * math.cos(math.radians(6)) ** 2 - 1) / 2
BURN = "MAN_EPOCH_IGNITION = 2027-03-02T00:00:00\nMAN_DV_1 = 0.003 [km/s]\nMAN_DV_2 = 4 [m/s]\nMAN_DV_3 = 0\n"
COVARIANCE = "COVARIANCE_START\nEPOCH = 2027-03-01T00:00:00\n1e-4\n1e-5 1e-4\nCOVARIANCE_STOP\n"


def resolved(text, minutes=0, **keys):
    """The orbit of a phase that starts so long after the samples' epoch, and the warnings."""
    with recording(Ledger()) as ledger:
        section = OrbitSection(omm=text.splitlines(), **keys)
        orbit = section.resolved(START.replace(tzinfo=UTC) + timedelta(minutes=minutes))
    return orbit, "\n".join(ledger.warnings)


def shape(orbit):
    return orbit.perigee_altitude_m, orbit.apogee_altitude_m, 1e6 * orbit.inclination_rad


@pytest.mark.parametrize("wanted", ["100534", "A0534", "a0534", "2026-200A"])
def test_an_alpha5_object_is_picked_by_either_form_of_its_number(wanted):
    orbit, _ = resolved(XP + ALPHA5, object=wanted)

    assert orbit.semi_major_axis_m == pytest.approx(KEPLER_M + KOZAI_STEP_M, abs=50)


@pytest.mark.parametrize(
    ("text", "step"),
    [
        (XP, 0),
        (XP.replace("-1 4", "-1 2"), 0),
        (XP.replace("-1 4", "-1 0"), 1),
        (XP.replace("-1 4", "-1  "), 1),
        (omm(), 1),
        (omm(MEAN_ELEMENT_THEORY="SGP/SGP4"), 1),
        (omm(MEAN_ELEMENT_THEORY=None), 1),
        (omm(EPHEMERIS_TYPE=4), 0),
        (omm(MEAN_ELEMENT_THEORY="sgp4-xp", EPHEMERIS_TYPE=0), 0),
        (omm(MEAN_ELEMENT_THEORY="DSST"), 0),
        (as_xml(omm(MEAN_ELEMENT_THEORY="USM", MEAN_MOTION="5544 [deg/day]")), 0),
        (omm(MEAN_ELEMENT_THEORY="DSST", MEAN_MOTION=None, SEMI_MAJOR_AXIS=f"{KEPLER_M} [m]"), 0),
    ],
)
def test_only_kozais_mean_motion_takes_the_step_to_brouwers(text, step):
    assert resolved(text)[0].semi_major_axis_m == pytest.approx(KEPLER_M + step * KOZAI_STEP_M, abs=50)


def test_a_high_orbit_is_the_same_under_brouwers_mean_motion_as_under_kozais():
    transfer = {"ECCENTRICITY": 0.72, "INCLINATION": 27}
    [kozai] = parse_element_sets(omm(MEAN_MOTION=2.3, **transfer))
    motion = 86400 / math.tau * math.sqrt(MU / (kozai.orbit.semi_major_axis_m / 1e3) ** 3)

    brouwer, _ = resolved(omm(MEAN_MOTION=motion, EPHEMERIS_TYPE=2, **transfer))

    assert shape(brouwer) == pytest.approx(shape(kozai.averaged()), abs=1)


def test_an_opms_mean_axis_is_the_time_mean_of_an_integration_under_j2():
    def rates(_, state):
        place, radius = state[:3], np.linalg.norm(state[:3])
        bulge = 1.5 * 1.08262668e-3 * (6378.137 / radius) ** 2 * (np.array([1, 1, 3]) - 5 * (place[2] / radius) ** 2)
        return [*state[3:], *(-MU * place / radius**3 * (1 + bulge))]

    path = solve_ivp(rates, (0, 5620), INJECTION, t_eval=np.arange(5, 5620, 10), rtol=1e-10, atol=1e-9).y
    axis_km = 1 / (2 / np.linalg.norm(path[:3], axis=0) - np.square(path[3:]).sum(axis=0) / MU)

    orbit, said = resolved(opm())

    assert orbit.semi_major_axis_m == pytest.approx(1e3 * axis_km.mean(), abs=50)
    assert "OPM is osculating" in said and "456.6 × 463.4 km" in said and "converted to mean elements" in said


KEPLERIAN = {"SEMI_MAJOR_AXIS": 6838.137, "ECCENTRICITY": 0.0005, "INCLINATION": 97.2, "RA_OF_ASC_NODE": 0}
KEPLERIAN |= {"ARG_OF_PERICENTER": 0, "TRUE_ANOMALY": 0}


@pytest.mark.parametrize(
    "text",
    [
        as_xml(opm()),
        opm(**KEPLERIAN),
        opm(None, **KEPLERIAN),
        opm(X="6834717.932 [m]", Z_DOT="7578.426 [m*s**-1]", Y_DOT="-0.957378 KM/SEC"),
        opm(EPOCH="2027-060T00:00:00Z", REF_FRAME="icrf", CENTER_NAME="Earth"),
        opm().split("\n", 1)[1].lower(),
        opm() + BURN + BURN,
        as_xml(opm() + BURN + BURN),
    ],
)
def test_every_spelling_of_an_opm_gives_one_orbit(text):
    assert shape(resolved(text)[0]) == pytest.approx(shape(resolved(opm())[0]), abs=5)


@settings(max_examples=20)
@given(st.floats(0.01, 0.7), st.floats(0, 360))
def test_keplerian_elements_give_the_orbit_of_their_state(eccentricity, anomaly_deg):
    semi_latus, angle = 7000 * (1 + eccentricity), math.radians(anomaly_deg)
    radius, speed = semi_latus / (1 + eccentricity * math.cos(angle)), math.sqrt(MU / semi_latus)
    cos, sin = math.cos(angle), math.sin(angle)
    state = radius * cos, 0, radius * sin, -speed * sin, 0, speed * (eccentricity + cos)
    elements = {"SEMI_MAJOR_AXIS": 7000 / (1 - eccentricity), "ECCENTRICITY": eccentricity, "INCLINATION": 90}

    of_elements, _ = resolved(opm(None, **KEPLERIAN | elements | {"TRUE_ANOMALY": anomaly_deg}))

    assert shape(of_elements) == pytest.approx(shape(resolved(opm(state))[0]), abs=1)


# The state of 2004-04-06 07:51:28.386 UTC in Vallado's Fundamentals of Astrodynamics. UT1 − UTC of −0.44 s is 260 m.
@pytest.mark.parametrize(
    ("frame", "state", "within_m"),
    [
        ("ITRF2000", (-1033.4793830, 7901.2952754, 6380.3565958, -3.225636520, -2.872451450, 5.531924446), 300),
        ("TEME", (5094.18016210, 6127.64465950, 6380.34453270, -4.746131487, 0.785818041, 5.531931288), 3),
        ("TOD", (5094.5147804, 6127.3664612, 6380.3445328, -4.746088567, 0.786077222, 5.531931288), 3),
        ("MOD", (5094.0283745, 6127.8708164, 6380.2485164, -4.746263052, 0.786014045, 5.531790562), 3),
    ],
)
def test_frames_match_vallados_worked_example(frame, state, within_m):
    block = Block.of({"REF_FRAME": frame, **dict(zip(KEYS, state, strict=True))})

    position, velocity = inertial_state(block, block, datetime(2004, 4, 6, 7, 51, 28, 386009, UTC))

    assert position == pytest.approx([5102508.958, 6123011.401, 6378136.928], abs=within_m)
    assert velocity == pytest.approx([-4743.22016, 790.53650, 5533.75528], abs=within_m / 1e3)


def test_mean_elements_in_another_frame_are_turned_into_j2000():
    in_the_ecliptic = omm(MEAN_ELEMENT_THEORY="DSST", REF_FRAME="ECLIPJ2000", INCLINATION=0)
    held = omm(MEAN_ELEMENT_THEORY="DSST", REF_FRAME="MOD", REF_FRAME_EPOCH="2100-01-01T12:00:00", INCLINATION=0)

    assert math.degrees(resolved(in_the_ecliptic)[0].inclination_rad) == pytest.approx(23.4393, abs=1e-4)
    # The pole precesses by 2004 arcseconds in a century.
    assert math.degrees(resolved(held)[0].inclination_rad) * 3600 == pytest.approx(2004, abs=1)


@pytest.mark.parametrize(("system", "ahead_s"), [("UT1", 0), ("TAI", 37), ("GPS", 18), ("TT", 69.184), ("TCB", 89.4)])
def test_a_time_system_is_turned_into_utc(system, ahead_s):
    orbit, _ = resolved(opm(TIME_SYSTEM=system, EPOCH="2018-06-01T00:00:00"))

    assert (datetime(2018, 6, 1, tzinfo=UTC) - orbit.epoch).total_seconds() == pytest.approx(ahead_s, abs=0.1)


@pytest.mark.parametrize("form", [str, as_xml, lambda text: text + COVARIANCE])
@pytest.mark.parametrize(("minutes", "altitude_km"), [(-999, 500), (50, 500), (60, 600), (999, 600)])
def test_an_oem_gives_the_state_nearest_the_phases_start(form, minutes, altitude_km):
    orbit, said = resolved(form(oem(500, 600)), minutes)

    # In the equator, J2 changes the osculating axis only at second order.
    assert orbit.mean_altitude_m == pytest.approx(1e3 * altitude_km, abs=100)
    assert "OEM is osculating" in said and "the mean orbit changes along the OEM" in said


def test_an_oems_states_outside_its_usable_span_are_passed_over():
    orbit, said = resolved(oem(500, USEABLE_START_TIME="2027-03-01T00:20:00"))

    assert orbit.epoch.minute == 30 and "changes" not in said


@pytest.mark.parametrize(
    ("text", "says"),
    [
        (opm() + BURN, "manoeuvres are not applied (5 m/s at 2027-03-02"),
        (opm(MASS="12 [kg]", DRAG_COEFF=2.5), "MASS = 12 [kg], DRAG_COEFF = 2.5"),
        (opm(**KEPLERIAN | {"SEMI_MAJOR_AXIS": 6900}), "SEMI_MAJOR_AXIS 6900 against 6838.1"),
        (opm(GM=4902.8), "GM = 4902.8"),
        (opm(USER_DEFINED_THRUST=3), "not used: USER_DEFINED_THRUST"),
        (opm() + "Z_DOT 7.6\n", "are not read: 16"),
        (omm(RA_OF_ASC_NODE=None, RA_OF_ASC_NOD=100), "not used: RA_OF_ASC_NOD"),
        (omm(MEAN_ELEMENT_THEORY="MINE"), "'MINE' is not known"),
        (omm(REF_FRAME="EME2000"), "SGP4's elements are in TEME"),
        (omm(SEMI_MAJOR_AXIS=7000), "176 km apart"),
        (omm(MEAN_ELEMENT_THEORY="SGP4-XP", MEAN_MOTION=2), "periodic terms"),
        (omm() + omm(EPOCH="2027-03-05T00:00:00"), "2 times, and the latest, of 2027-03-05"),
        (omm() + "CCSDS_AEM_VERS = 1.0\n", "AEM messages are not read"),
        (XP.replace("-1 4", "-1 2"), "Some programs write 2 for Kozai's"),
        (XP.replace("-1 4", "-1 6"), "osculating"),
        ("lost\nNAME\n" + XP, "are not read: 1."),
        (oem(500).rsplit("\n", 3)[0], "may be cut short"),
    ],
)
def test_what_is_not_used_is_named(text, says):
    assert says in resolved(text)[1]


@pytest.mark.parametrize("text", [XP, ALPHA5, omm(BSTAR="1e-4 [1/ER]", GM=398600.8, CX_X=1), as_xml(omm())])
def test_an_ordinary_element_set_gets_no_warning(text):
    assert resolved(text)[1] == ""


@pytest.mark.parametrize(
    ("text", "says"),
    [
        (opm(CENTER_NAME="MOON"), r":6: TESTSAT: CENTER_NAME: the orbit is about MOON"),
        (oem(500) + oem(500, CENTER_NAME="MARS BARYCENTER").split("\n", 2)[2], "about MARS BARYCENTER"),
        (opm(REF_FRAME="RTN"), ":7: .*'RTN' is not a frame"),
        (opm(REF_FRAME=None), "no REF_FRAME"),
        (opm(TIME_SYSTEM="MET"), ":8: .*'MET' cannot be placed"),
        (opm(Z_DOT=None), "no Z_DOT"),
        (opm(X="6834 [kg]"), ":10: .*'kg' is not a unit"),
        (opm(X=6834717.9), "a position is in km"),
        (opm(Z_DOT=12), "not on a closed orbit"),
        (opm(Z_DOT=6), "below the ground"),
        (opm(EPOCH="2027-400T00:00:00"), "not a date"),
        (opm() + "X = 7000\n", ":16: X comes twice"),
        (oem(500)[:-30], ":16: .*not 7 or 10"),
        (oem(500) + COVARIANCE[:-16], "no COVARIANCE_STOP"),
        (as_xml(oem(500))[:-50], "not a whole OEM"),
        ('<!DOCTYPE a [<!ENTITY b "c">]><opm>&b;</opm>', "DOCTYPE"),
        ("CCSDS_OCM_VERS = 3.0\n", "this is a CCSDS OCM"),
    ],
)
def test_a_faulty_message_is_refused_at_its_line(tmp_path, text, says):
    (tmp_path / "orbit").write_text(text, encoding="utf-8")

    with pytest.raises(InputError, match=says):
        read_element_sets(tmp_path / "orbit")


SOUND = [opm(**KEPLERIAN) + BURN, opm(None, **KEPLERIAN), oem(500, 600), omm(MEAN_ELEMENT_THEORY="DSST")]


@settings(max_examples=400)
@given(st.sampled_from([XP, XP.replace("-1 4", "-1 2"), *SOUND, *map(as_xml, SOUND)]).flatmap(damaged))
@pytest.mark.filterwarnings("error")
def test_a_damaged_message_gives_an_orbit_or_an_input_error(tmp_path, text):
    (tmp_path / "orbit").write_text(text, encoding="utf-8")

    with suppress(InputError):
        assert all(math.isfinite(each.averaged().period_s) for each in read_element_sets(tmp_path / "orbit"))


@pytest.mark.parametrize(
    ("case", "apsides_km", "says"),
    [
        ("exports/type-4", (439.287, 452.936), ""),
        ("exports/injection", (450.5, 450.5), "OPM"),
        ("exports/separation", (450.5, 450.5), "OPM"),
        ("exports/ephemeris", (450.5, 450.5), "OEM"),
        ("saved-files/alpha5", (332.98, 337.31), ""),  # as sgp4's own parser gives them
    ],
)
def test_the_reference_cases(shared, case, apsides_km, says):
    results = spacerisk.assess(spacerisk.load(shared / f"cases/{case}.yaml"))
    phase = results.to_dict()["environment"]["phases"]["op"]

    assert (phase["perigee_km"], phase["apogee_km"]) == pytest.approx(apsides_km, abs=0.2)
    assert says in "".join(results.warnings)


def test_the_models_key_says_that_elements_with_no_version_line_are_osculating():
    bare = opm(None, **KEPLERIAN | {"TRUE_ANOMALY": None, "MEAN_ANOMALY": 0}).splitlines()[1:]

    assert shape(OrbitSection(opm=bare).resolved(None)) == pytest.approx(shape(resolved(opm())[0]), abs=5)


def test_an_opm_may_be_written_in_the_model():
    keywords = {"REF_FRAME": "GCRF", "EPOCH": START, **dict(zip(KEYS, INJECTION, strict=True))}

    assert shape(OrbitSection(opm=keywords).resolved(None)) == pytest.approx(shape(resolved(opm())[0]))
