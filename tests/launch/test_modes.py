import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from scipy.integrate import quad

from spacerisk.launch.ageing import Ageing, Trial, equivalent_missions
from spacerisk.launch.confidence import Convolution, gains_from_testing
from spacerisk.launch.convolution import GammaSum
from spacerisk.launch.launcher import Launcher
from spacerisk.launch.modes import AgeingMode, OneShotMode, absorptions


def ageing(missions, incidents, from_s=0, to_s=100):
    return AgeingMode(missions, incidents, Ageing(from_s, to_s))


@given(st.floats(0.2, 5), st.floats(0, 500), st.floats(20, 100))
def test_hazard_accrues_with_the_entropy(shape, ground_s, time_s):
    def aged(until_s):
        stress = lambda t: np.interp(t, [0, 50], [1, 3]) if t < 50 else 0.5  # noqa: E731
        return (ground_s + quad(stress, 20, until_s, points=[min(50, until_s)])[0]) ** shape

    mission = Ageing(20, 100, shape, ((0, 1), (50, 3), (50, 0.5)), ground_s)
    expected = (aged(time_s) - aged(20)) / (aged(100) - aged(20))
    assert mission.share([0, time_s, 200]) == pytest.approx([0, expected, 1], abs=1e-3 if shape < 1 else 1e-9)


def test_equivalent_missions_are_a_ratio_of_entropies():
    trials = [Trial(200, count=3), Trial(50, stress=4, ground_s=100)]
    expected = (3 * 200**2 + 300**2 - 100**2) / (110**2 - 10**2)
    assert equivalent_missions(Ageing(0, 100, shape=2, ground_s=10), trials) == pytest.approx(expected)


@given(st.floats(1, 1e7), st.integers(1, 40), st.floats(0.01, 0.999))
def test_one_ageing_mode_has_the_slides_confidence(missions, incidents, confidence):
    x = missions * GammaSum.of([ageing(missions, incidents)]).quantile(confidence)  # −E ln r
    slides = 1 - math.exp(-x) * sum(x**j / math.factorial(j) for j in range(incidents))
    assert slides == pytest.approx(confidence, abs=1e-8)


@given(st.integers(1, 10**6), st.sampled_from([0, 1, 2, 7, 64, 500]), st.floats(0.01, 0.999))
def test_one_shot_mode_is_beta(successes, failures, confidence):
    mode = OneShotMode(successes + failures, failures, 0)
    law = stats.beta(successes, max(failures, 1))
    assert GammaSum.of([mode]).quantile(confidence) == pytest.approx(-math.log(law.isf(confidence)), rel=1e-4)
    assert math.exp(mode.log_mean_survival(1)) == pytest.approx(law.mean())


def test_bounds_after_a_campaign_of_fixed_length():
    mode = ageing(1, 1)
    assert [mode.hazard_quantile(0.9), mode.after_fixed_campaign().hazard_quantile(0.9)] == pytest.approx(
        [2.30, 3.89], abs=0.005
    )
    for failures in (0, 3):
        exact = stats.binomtest(40 - failures, 40, alternative="greater").proportion_ci(0.9).low
        assert math.exp(-OneShotMode(40, failures, 0).after_fixed_campaign().hazard_quantile(0.9)) == pytest.approx(
            exact
        )


@given(st.floats(1, 1e3), st.floats(1.5, 1e6), st.floats(0.01, 10))
def test_two_modes_convolve_to_the_hypoexponential_law(slow, ratio, x):
    expected = 1 - (ratio * math.exp(-x) - math.exp(-ratio * x)) / (ratio - 1)
    law = GammaSum.of([ageing(slow, 1), ageing(slow * ratio, 1)])
    assert law.confidence(x / slow) == pytest.approx(expected, abs=1e-8)


def test_many_modes_convolve_to_one_gamma_law():
    law = GammaSum.of([ageing(1e5, 30)] * 300)
    assert law.quantile(0.999) == pytest.approx(stats.gamma(9000, scale=1e-5).ppf(0.999), rel=1e-7)


def test_absorption_needs_weaker_evidence_that_covers_the_interval():
    modes = {
        "seen": ageing(500, 1, 0, 60),
        "equal": ageing(500, 0, 10, 60),
        "weaker": ageing(400, 0, 10, 50),
        "longer": ageing(900, 0),
        "longer-and-weaker": ageing(800, 0),
        "shot": OneShotMode(5000, 0, 20),
    }
    assert absorptions(modes) == {"equal": "seen", "longer": "longer-and-weaker"}


def test_gain_from_a_test_is_the_rise_of_the_closed_form_bound():
    launcher = Launcher({"seen": ageing(50, 1), "absorbed": ageing(900, 0)})
    gains = gains_from_testing(launcher, Convolution(launcher), 0.9)
    assert gains == pytest.approx({"seen": 0.1 ** (1 / 51) - 0.1 ** (1 / 50), "absorbed": 0})
