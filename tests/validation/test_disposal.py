import pytest

from tools.validation import das
from tools.validation.disposal import ORBITS, against_steps


@pytest.mark.parametrize("case", [ORBITS[1], ORBITS[3], ORBITS[4], ORBITS[5]], ids=str)
def test_averaged_decay_matches_a_step_by_step_integration(case):
    ours, stepped = against_steps(case)

    assert ours == pytest.approx(stepped, rel=0.03)


@pytest.mark.parametrize(("craft", "area_to_mass", "years"), das.LIFETIMES)
def test_lifetime_matches_das(craft, area_to_mass, years):
    # DAS's solar forecast and drag coefficient are not in its logs.
    assert das.disposal(1.0, area_to_mass, {}).lifetime_yr == pytest.approx(years, rel=0.3)


@pytest.mark.parametrize("craft", das.CRAFT)
def test_demise_altitudes_match_das(craft):
    _, theirs, ours = zip(*das.demise_altitudes_km(craft), strict=True)

    assert ours == pytest.approx(theirs, abs=2)
