import math

import pytest

from spacerisk.study.compare import compare_results
from tests.study.models import SERIES


def test_figures_and_verdicts_stand_side_by_side(cli, write_model, tmp_path, open_report):
    model = write_model(SERIES)
    cli("run", model, "--out", "short")
    cli("run", model, "--out", "long", "--set", "reliability.horizon=20 yr")
    data = cli("compare", "short/results.json", "long", "--json").json
    assert data["names"] == ["short", "long"]
    assert data["figures"]["reliability.survival"]["values"] == pytest.approx([math.exp(-0.3), math.exp(-0.6)])
    assert list(data["verdicts"].values()) == [["met", "missed"]]

    done = cli("compare", "short/results.json", "long/results.json")
    assert all(words in done.out for words in ("0.741", "0.549", "−26 %", "missed"))
    assert "met → missed" in open_report(tmp_path / "comparison-results/comparison.html").inner_text("#summary")


@pytest.mark.parametrize(("other", "noise"), [(1.02, True), (1.04, False)])
def test_a_change_within_two_standard_errors_is_called_noise(other, noise):
    results = {name: {"impact": {"x": x, "x_stderr": 0.01}} for name, x in (("a", 1.0), ("b", other))}
    assert compare_results(results).figures["impact.x"].within_noise is noise


@pytest.mark.parametrize(
    "text",
    ["{", "[]", '{"format": 9, "provenance": {}}', '{"format": 1, "provenance": {}, "compliance": {"clauses": [1]}}'],
)
def test_what_is_no_result_is_refused(cli, tmp_path, text):
    (tmp_path / "a.json").write_text(text)
    done = cli("compare", "a.json", "a.json")
    assert done.code == 2
    assert "a.json" in done.err
