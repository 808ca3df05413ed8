import math
from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from spacerisk.disposal.avoidance import collision_probability
from spacerisk.disposal.conjunctions import one_per_event, read_conjunctions
from spacerisk.errors import InputError
from spacerisk.files.ledger import Ledger, recording
from tests.environment.samples import damaged
from tests.orbit.ccsds_samples import as_xml, cdm, opm, state_keywords
from tools import derive_conjunction_errors

SIGMAS = st.tuples(*[st.floats(1, 5000)] * 3)


def read(folder, **files):
    for name, text in files.items():
        (folder / name.replace("_", ".")).write_text(text, encoding="utf-8")
    return read_conjunctions(folder)


@given(SIGMAS, SIGMAS, st.sampled_from([str, as_xml]))
def test_a_crossing_at_right_angles_matches_the_projection_by_hand(tmp_path, first, second, form):
    # The plane holds the radial axis, and one at 45 degrees to each craft's transverse and normal axes.
    radial, level = math.hypot(first[0], second[0]), math.hypot(*first[1:], *second[1:]) / math.sqrt(2)

    [found] = read(tmp_path, a_cdm=form(cdm(first, second)))

    assert found.sigma_m == pytest.approx(sorted((radial, level)))
    assert (found.speed_m_s, math.hypot(*found.miss_m)) == pytest.approx((7500 * math.sqrt(2), 100))


def test_a_frame_that_turns_with_the_earth_gives_the_same_encounter(tmp_path):
    west_km_s, text = 7000 * 7.292115e-5, cdm().replace("EME2000", "ITRF")
    for north, east in ((0, 7.5), (7.5, 0)):
        inertial, fixed = (state_keywords((0, 0, 0, 0, east - less, north)) for less in (0, west_km_s))
        text = text.replace(f"Y_DOT = {inertial['Y_DOT']}", f"Y_DOT = {fixed['Y_DOT']}")

    turning, still = read(tmp_path, a_cdm=text, b_cdm=cdm())

    assert (*turning.sigma_m, turning.speed_m_s) == pytest.approx((*still.sigma_m, still.speed_m_s), rel=1e-5)


def test_nasas_own_probabilities_are_reproduced(shared):
    messages = read_conjunctions(shared / "data/conjunctions")
    ours = [collision_probability(*each.miss_m, each.radius_m, each.sigma_m) for each in messages]

    assert len(messages) == 53
    assert np.divide(ours, [each.probability for each in messages]) == pytest.approx(1, abs=0.005)


def test_the_shipped_table_is_what_its_tool_derives(shared):
    derived = derive_conjunction_errors.table_text(shared / "data/conjunctions")

    assert derived == derive_conjunction_errors.TABLE.read_text(encoding="utf-8")


@pytest.mark.parametrize(("lead_h", "used_h"), [(24, 30), (0, 2), (48, 72), (100, 72)])
def test_an_event_counts_once_as_it_was_known_at_the_decision(tmp_path, lead_h, used_h):
    updates = "".join(cdm(ahead_h=hours, late_s=hours / 10) for hours in (30, -1, 72, 2, 30))
    messages = read(tmp_path, a_kvn=updates, b_xml=as_xml(cdm(late_s=2900)), c_txt=cdm(other=7))

    events = one_per_event(messages, 3600 * lead_h)

    assert [(each.objects[1], each.lead_time_s / 3600) for each in events] == [("7", 30), ("99", used_h), ("99", 30)]


def test_what_a_folder_holds_besides_is_named(tmp_path):
    (tmp_path / "2027").mkdir()
    (tmp_path / "2027/photo.png").write_bytes(b"\x89PNG\0\0")
    (tmp_path / "2027/b.CDM").write_bytes(cdm(day=11).replace("\n", "\r\n").encode("utf-16"))

    with recording(Ledger()) as ledger:
        found = read(tmp_path, a_cdm=cdm() + "lost\n", orbit_txt=opm(), _hidden="")

    assert len(found) == 2
    assert [warning.split(": ")[-1] for warning in ledger.warnings] == ["36.", "photo.png, orbit.txt."]


NO_COVARIANCE = dict.fromkeys(("CR_R", "CT_R", "CT_T", "CN_R", "CN_T", "CN_N"))


@pytest.mark.parametrize(
    ("text", "says"),
    [
        (cdm(**NO_COVARIANCE), r"a.cdm:20: OBJECT2 \(B\) has no covariance"),
        (as_xml(cdm(**NO_COVARIANCE)), "has no covariance"),
        (cdm(CT_T="NaN [m**2]"), "has no covariance in its RTN axes: no CT_T"),
        (cdm(CT_T="[m**2]"), "no CT_T"),
        (cdm(second=(0, 0, 0)), "every term is zero"),
        (cdm(CT_R=1e6), "negative"),
        (cdm(CR_R="4 [m]"), "'m' is not a unit"),
        (cdm(ORBIT_CENTER="MOON"), "about MOON"),
        (cdm().split("OBJECT = OBJECT2")[0], "this has 1"),
        (opm(), "not a conjunction message"),
        ("", "not a conjunction message"),
    ],
)
def test_a_faulty_message_is_refused(tmp_path, text, says):
    with pytest.raises(InputError, match=says):
        read(tmp_path, a_cdm=text)


@settings(max_examples=300)
@given(st.sampled_from([cdm(), as_xml(cdm())]).flatmap(damaged))
@pytest.mark.filterwarnings("error")
def test_a_damaged_message_gives_sound_errors_or_an_input_error(tmp_path, text):
    with suppress(InputError):
        assert all(0 < each.sigma_m[0] <= each.sigma_m[1] < math.inf for each in read(tmp_path, a_cdm=text))
