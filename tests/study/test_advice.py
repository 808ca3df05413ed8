import math

import numpy as np
import pytest

from tests.study.models import BEAM, plate_failures, plates


def test_walls_are_ranked_by_the_risk_that_a_kilogram_removes(assess_text):
    areas, azimuths = np.array([3, 0.5]), np.array([70, 0])
    advice = assess_text(plates(areas, azimuths), beam_csv=BEAM).advised.advice
    before, after = (math.exp(-plate_failures(areas, azimuths, mm).sum()) for mm in ([2, 2], [2, 2.5]))
    assert [change.subject for change in advice.walls] == ["w1", "w0"]
    assert advice.walls[0].gain_per_kg == pytest.approx((after - before) / (0.5 * 2.7 * 0.5), rel=1e-4)


def test_one_more_spare_gains_what_the_binomial_law_says(assess_text, tmp_path):
    text = """
        format: 1
        components: {gyro: {failure_probability: 0.1}}
        blocks: {gyros: {unit: gyro, count: 2, need: 1}}
        reliability: {top: gyros, horizon: 1 yr}
    """
    assert assess_text(text, {"advice": {}})["advice.spares.0.gain"] == pytest.approx(0.1**2 - 0.1**3)
    assert "One more spare in gyros" in assess_text(text).write(tmp_path / "a").read_text()
    assert "One more spare in gyros" not in assess_text(text, {"advice": False}).write(tmp_path / "b").read_text()


def test_a_list_of_named_units_gains_a_twin_of_its_last(assess_text):
    text = """
        format: 1
        components: {a: {failure_probability: 0.1}, b: {failure_probability: 0.2}}
        blocks: {pair: {any: [a, b]}}
        reliability: {top: pair, horizon: 1 yr}
    """
    assert assess_text(text).advised.advice.spares[0].figure == pytest.approx(0.1 * 0.2**2)


def test_where_failure_is_certain_walls_are_ranked_on_the_number_of_failures(assess_text):
    advice = assess_text(plates([1e7], [0]), beam_csv=BEAM).advised.advice
    assert advice.figure_key == "impact.failures.expected"
    assert advice.walls[0].figure == pytest.approx(plate_failures(1e7, 0, 2.5), rel=0.005)
