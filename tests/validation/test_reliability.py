import pytest

from tools.validation.reliability import PRINTED, aralia, tp56


def test_tp56_to_every_printed_digit():
    predicted, updated, logged = tp56()

    for name, printed in PRINTED.items():
        assert (predicted.items[name].survival, updated.items[name].survival) == pytest.approx(printed, abs=5.1e-9)
    assert logged.flight_record.lost == {"radio": 1}  # the sister satellite's solar section is not ours to lose


def test_aralia_trees_match_their_reference(shared):
    solved = aralia(most_seconds=0.1)

    assert len(solved) >= 20
    for row, ours in solved:
        by_order = [int(count) for count in row["cut_sets_by_order"].split(";")][:8]
        assert ours.failure_probability == pytest.approx(float(row["top_probability"]), rel=1e-8, abs=0), row["tree"]
        assert ours.cut_sets.count == int(row["minimal_cut_sets"]), row["tree"]
        assert ours.cut_sets.by_order[: len(by_order)] == by_order, row["tree"]
