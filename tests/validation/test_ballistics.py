import pytest

from spacerisk.ballistics.scatter import FITTED
from tools.validation.ballistics_cases import our_diameter_cm, read_cases
from tools.validation.ballistics_shots import is_clean, predict, read_rows

# Right, missed and false alarms, from a separate implementation of the same formulas.
SCORES = {
    "whipple-nno": (830, 127, 178),
    "whipple-ck2001": (822, 70, 243),
    "whipple-reimerdes": (842, 62, 231),
    "whipple-jsc": (864, 84, 187),
    "whipple-jsc-mod": (865, 86, 184),
    "stack": (866, 87, 182),
    "honeycomb": (249, 4, 51),
}


def test_all_210_computed_critical_diameters(shared):
    rows = read_cases(shared / "data/shots/critical-diameters.csv")
    assert len(rows) == 210
    assert [our_diameter_cm(row) for row in rows] == pytest.approx([float(row["d_c_cm"]) for row in rows], rel=1e-6)


@pytest.mark.parametrize("equation", SCORES)
def test_scores_and_scatter_on_the_public_shots(shared, equation):
    rows = read_rows(shared / "data/shots", "HCSP" if equation == "honeycomb" else "whipple")
    shots = predict([row for row in rows if is_clean(row)], equation)
    assert shots.score() == SCORES[equation]

    fit = shots.fit()
    assert (FITTED[equation].mu, FITTED[equation].sigma) == pytest.approx((fit.mu, fit.sigma), abs=0.005)

    chance, base_rate, _ = shots.held_out()
    assert shots.brier(chance) < min(shots.brier(base_rate), shots.brier(shots.log_ratio > 0))
