"""Shares of the shot lines stand for them all: in a trial that reads one figure, and under a second debris model."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from spacerisk.analyses.compliance.figures import limited_keys
from spacerisk.analyses.environment.views import under
from spacerisk.analyses.impact import IMPACT, tally
from spacerisk.analyses.impact.inputs import inputs_of
from spacerisk.analyses.registry import start_run
from spacerisk.ballistics.line import wall_diameter
from spacerisk.ballistics.packed import pack_walls
from spacerisk.impact import reuse, sampler
from spacerisk.impact.kills import KillSets
from spacerisk.impact.limit_curves import limit_curves_m
from spacerisk.impact.scoring import FAILURES
from spacerisk.impact.size_ranges import SizeRanges
from spacerisk.impact.transfer import transferred
from spacerisk.model.walls import wall_named
from tests.impact.models import box, model, plate, power_law

BEAMS = power_law(12, 20, 0) + power_law(6, -70, 30)
NESTED = {
    "bus": box((1, 1, 1), role="structure"),
    "a": box((0.2, 0.3, 0.3), (0.15, 0, 0)),
    "b": box((0.2, 0.3, 0.3), (-0.15, 0.1, 0), "two"),
}
THICKER = {"walls.one.layers.0.thickness": "1.3 mm"}


def test_a_trial_for_the_total_matches_a_cast_of_its_own_and_spoils_no_full_run(tmp_path, monkeypatch):
    monkeypatch.setattr(reuse, "_LINES_FOR_TOTALS", 1)
    origin = start_run(model(tmp_path, NESTED, BEAMS), threads=1)
    trial = origin.variant(THICKER)
    trial.sole_figure = "impact.failures.expected"
    quick, full = trial.result(IMPACT), origin.variant(THICKER).result(IMPACT)
    fresh = start_run(trial.model, seed=1, threads=1).result(IMPACT).failures

    error = math.hypot(quick.failures.expected_stderr, fresh.expected_stderr)
    assert quick.sampling.reused
    assert abs(quick.failures.expected - fresh.expected) < 4 * error < 0.03 * fresh.expected
    assert origin.result(IMPACT).failures.expected > 1.1 * fresh.expected
    assert quick.components["a"].failures_by is quick.components["a"].reached is None
    assert full.components["a"].failures_by is not None
    assert full.joint_kills


@pytest.mark.parametrize("most_lines", [1, 40_000, 10**9])
def test_any_share_of_lent_lines_gives_back_the_same_flux(tmp_path, monkeypatch, most_lines):
    monkeypatch.setattr(sampler, "MOST_LINES", most_lines)
    run = start_run(model(tmp_path, NESTED, BEAMS), threads=1)
    encounter = tally._encounter(run, inputs_of(run))
    first = sampler.Sampler(encounter, keeps_debris_lines=True).sample(0.01, 10**6)
    own, lent = (each.estimate.replicates[:, FAILURES, :3, 0] for each in (first, transferred(first, encounter)))

    error = (lent - own).std(axis=0, ddof=1) / math.sqrt(len(own))
    assert (np.abs((lent - own).mean(axis=0)) <= 4 * error + 1e-9 * own.mean(axis=0)).all()
    assert (error < 0.02 * own.mean(axis=0)).all()


@settings(max_examples=30, deadline=None, derandomize=True)
@given(totals=st.lists(st.integers(0, 5), max_size=12), count=st.integers(1, 12))
def test_the_likeliest_kill_sets_are_those_of_a_sort(totals, count):
    size = len(totals)
    sets = KillSets(
        np.arange(size, dtype=np.uint64),
        np.outer(totals, [0.5, 0.5]),
        np.zeros(size),
        np.arange(size + 1),
        np.arange(size),
    )
    expected = sorted((row for row in range(size) if totals[row]), key=lambda row: -totals[row])[:count]

    assert sets.likeliest(count).members.tolist() == expected
    assert sets.pruned(count).members.tolist() == sorted(expected)


def test_ranges_of_size_join_only_where_they_follow_on_along_one_line():
    ranges = SizeRanges(np.array([0, 0, 0, 1]), np.arange(4.0), np.array([9.0, 7, 4, 2]), np.array([7.0, 5, 2, 0]))

    assert [column.tolist() for column in ranges.joined()] == [[0, 0, 1], [0, 2, 3], [9, 4, 2], [5, 2, 0]]


def test_replicates_scored_together_give_what_each_gives_alone(tmp_path, monkeypatch):
    def trial():
        keys = {"blocks": {"pair": {"unit": "b", "count": 2, "need": 1}}, "reliability": {"top": "pair"}}
        variant = start_run(model(tmp_path, NESTED, BEAMS, **keys), threads=2).variant(THICKER)
        variant.sole_figure = "reliability.failure_probability"
        found = variant.result(IMPACT)
        counts = [(each.failures, each.failures_stderr, each.impacts) for each in found.components.values()]
        return np.append(counts, [found.failures.expected, found.failures.expected_stderr, found.joint_kills_expected])

    groups, join = [], reuse.joined_replicates
    monkeypatch.setattr(reuse, "joined_replicates", lambda kept: groups.extend(join(kept)) or groups)
    together = trial()
    monkeypatch.setattr(reuse, "joined_replicates", lambda _: [])
    assert groups
    assert together == pytest.approx(trial(), rel=1e-9)


@pytest.mark.parametrize(
    ("environment", "limited", "whole"),
    [
        ({"debris": "catalogue"}, "impact.failures.expected", False),
        ({"debris": "catalogue"}, "impact.components.a.reached", True),
        ({"meteoroids": "grun"}, "impact.failures.expected", True),
    ],
)
def test_another_view_has_its_breakdowns_wherever_they_can_be_read(tmp_path, environment, limited, whole):
    values = {"environment": environment, "requirements": {"limits": {limited: {"max": 1}}}}
    run = start_run(model(tmp_path, NESTED, BEAMS).with_values(values))
    assert inputs_of(run).breakdowns
    assert inputs_of(under(run, "ordem-like")).breakdowns == whole


@pytest.mark.parametrize("standard", ["esa-2023", "faa-450", "fcc", "france", "iso-24113", "nasa-8719"])
def test_no_built_in_standard_reads_what_a_brief_view_leaves_out(tmp_path, standard):
    run = start_run(model(tmp_path, NESTED, BEAMS).with_values({"requirements": {"standards": [standard]}}))
    keys = limited_keys(run)
    assert keys
    assert not [key for key in keys if key.startswith(("impact.", "reliability.", "mission."))]


@pytest.mark.parametrize("equation", ["stack", "honeycomb"])
def test_limit_curves_are_those_of_the_wall_alone(tmp_path, equation):
    layers = [*plate(0.8)["layers"], {"honeycomb": "25 mm"}, *plate(0.8)["layers"]]
    walls = {"walls.one": {"layers": layers, "equation": equation}}
    wall = wall_named(model(tmp_path, NESTED, BEAMS).with_values(walls), "one")
    speeds_m_s, cosines = np.array([1e3, 5e3, 12e3]), np.array([1.0, 0.6])
    one_by_one = [[wall_diameter(pack_walls([wall]), 0, speed, cos, 2800.0) for speed in speeds_m_s] for cos in cosines]
    assert limit_curves_m(wall, speeds_m_s, cosines, 2800.0) == pytest.approx(np.array(one_by_one), rel=1e-12)


def _sampled(data, key=""):
    """Each figure that has a standard error, with it."""
    for name, value in data.items():
        if isinstance(value, dict):
            yield from _sampled(value, f"{key}{name}.")
        elif value is not None and data.get(f"{name}_stderr") is not None:
            yield f"{key}{name}", (value, data[f"{name}_stderr"])


def test_every_figure_from_reused_lines_matches_a_cast_of_its_own(tmp_path):
    variant = start_run(model(tmp_path, NESTED, BEAMS), threads=1).variant(THICKER)
    reused, fresh = (dict(_sampled(run.data("impact"))) for run in (variant, start_run(variant.model, seed=1)))

    assert variant.result(IMPACT).sampling.reused
    assert {"components.a.reached", "components.a.failures", "failures.expected"} <= reused.keys() == fresh.keys()
    apart = [
        key
        for key, (value, error) in reused.items()
        if abs(value - fresh[key][0]) > 5 * math.hypot(error, fresh[key][1]) + 1e-9 * abs(value)
    ]
    assert apart == []
    # Nothing lies ahead of the outer box.
    assert reused["components.bus.reached"][0] == pytest.approx(reused["components.bus.impacts"][0], rel=1e-3)
