"""The Vega example against the slides, and against throwing fragments one by one."""

import pytest

import spacerisk
from tools.validation.launch import VEGA, against_throws


def test_first_stage_hazard_of_the_example_matches_the_slides():
    no_ground = dict.fromkeys(f"launch.{key}" for key in ("trajectory", "fragments", "intact", "population", "regions"))
    launch = spacerisk.assess(spacerisk.load(VEGA / "model.yaml", no_ground | {"requirements": None})).launch
    assert launch.intervals["first-stage"].cumulative_hazard == pytest.approx(7.1189e-4, abs=5e-9)  # as printed
    assert launch.modes["inertial-unit"].absorbed_by == "roll-control"


@pytest.mark.parametrize("span_s", [(20, 335), (345, 646)], ids=["Gaussian footprints", "near orbit"])
def test_expected_casualties_match_brute_force(span_s):
    ours, our_error, thrown, their_error = against_throws(span_s, throws=20_000)
    assert ours == pytest.approx(thrown, abs=3 * (our_error**2 + their_error**2) ** 0.5)
    assert max(our_error, their_error) < 0.04 * thrown
