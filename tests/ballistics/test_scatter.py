import numpy as np
import pytest
from scipy.stats import norm

from spacerisk.ballistics.line import scatter_factor
from spacerisk.ballistics.materials import MATERIALS
from spacerisk.ballistics.packed import pack_walls
from spacerisk.ballistics.scatter import Scatter
from spacerisk.ballistics.wall import Core, Gap, Plate, Wall

SHEET = Plate(MATERIALS["al-6061-t6"], 0.001)


@pytest.mark.parametrize(
    ("wall", "ahead", "mu", "sigma"),
    [
        (Wall((SHEET, Gap(0.1), SHEET), "whipple-nno"), 0, 0.04, 0.48),
        (Wall((SHEET, Core(0.02), SHEET), "honeycomb"), 0, 0.29, 0.77),
        (Wall((SHEET, Gap(0.1), SHEET)), 0, 0.07, 0.33),
        (Wall((SHEET,)), 1, 0.07, 0.33),
        (Wall((SHEET,)), 0, 0.0, 0.33),
        (Wall((SHEET,)), 3, 0.0, 0.33),
    ],
)
def test_drawn_limits_fail_as_often_as_the_fitted_law_says(wall, ahead, mu, sigma):
    table = pack_walls([wall])
    limits = np.array([scatter_factor(table, 0, ahead, z) for z in norm.ppf((np.arange(1000) + 0.5) / 1000)])
    for diameter in (0.6, 1.0, 1.5):
        chance = norm.cdf(np.log(diameter), mu, sigma)
        assert np.mean(diameter > limits) == pytest.approx(chance, abs=1e-3)
        assert Scatter(mu, sigma).failure_probability(diameter, 1.0) == pytest.approx(chance)
