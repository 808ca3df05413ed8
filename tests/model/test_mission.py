"""Mistakes in functions, resources and the request each get a clear error."""

import pytest

import spacerisk
from spacerisk.errors import InputError

F = "f: {outcomes: {1 min: 0.5}}"
WINDOW = "{{from: {} h, to: {} h, outcomes: {{1 min: 1}}}}".format
MISTAKES = [
    ("functions: {f: {outcomes: {1 min: 0.6, 2 min: 0.6}}}", "functions.f.outcomes", "add up to 1.2"),
    ("functions: {f: {outcomes: {1 min: 0.2, 60 s: 0.2}}}", "outcomes.60 s", "same as '1 min'"),
    ("functions: {f: {outcomes: {5: 0.2}}}", "outcomes.5", "no unit"),
    ("functions: {a: {meets: [b]}, b: {retry: a, attempts: 2, timeout: 1 s}}", "a → b → a", "cycle"),
    (f"functions: {{f: {{windows: [{WINDOW(0, 2)}, {WINDOW(1, 3)}]}}}}", "windows.1", "overlap"),
    (f"functions: {{f: {{windows: [{WINDOW(0, 30)}], every: 1 d}}}}", "windows.0", "own repetition"),
    ("functions: {f: {outcomes: {90 s: 1, 2 min: 0}}}\nmission: {step: 1 min}", "off the time grid", "step: 30 s"),
    (f"functions: {{{F}}}\nresources: {{power: {{}}}}", "resources.power", "no component supplies"),
    (
        f"functions: {{{F}}}\nresources: {{power: {{}}}}\ncomponents: {{a: {{supplies: {{powr: 1 W}}}}}}",
        "powr",
        "'power'?",
    ),
    ("resources: {p: {}}\ncomponents: {a: {supplies: {p: 1 W}}, b: {uses: {p: 1 kg}}}", "b.uses.p", "another kind"),
    ("resources: {p: {}}\ncomponents: {a: {supplies: {p: 1 W}}, b: {uses: {p: 20}}}", "b.uses.p", "no unit"),
    ("functions: {f: {needs: [gyr], outcomes: {1 s: 1}}}\ncomponents: {gyro: {}}", "f.needs", "'gyro'?"),
    (f"functions: {{{F}, g: {{all: [f, gyro]}}}}\ncomponents: {{gyro: {{}}}}", "g.all", "needs: [gyro]"),
    (f"functions: {{{F}}}\ncomponents: {{f: {{}}}}", "functions.f", "also a component"),
    (f"functions: {{{F}, g: {{meets: [f, f], delay: 1 min}}}}", "g.delay", "goes with before"),
    (f"functions: {{{F}, g: {{retry: f, attempts: 2}}}}", "functions.g", "timeout"),
    (f"functions: {{{F}, g: {{equals: [f, f, f]}}}}", "g.equals", "at most 2"),
    (f"functions: {{{F}, g: {{outcomes: {{1 s: 1}}}}}}", "several functions", "top"),
    (f"functions: {{{F}}}\nmission: {{step: 1 s, every: 1 d, until: 10 yr}}", "mission.step", "limit is 1e7"),
    ("functions: {f: {outcomes: {1 yr: 1}}}\nmission: {step: 1 ms}", "mission.step", "limit is 1e7"),
    (f"functions: {{{F}}}\nmission: {{every: 1 d}}", "mission.every", "until"),
    (f"functions: {{{F}}}\nmission: {{avoidance: {{outage: 1 h}}}}", "mission.avoidance", "rate"),
    (f"functions: {{{F}}}\nmission: {{avoidance: {{rate: 1 /yr, propellant: 1 kg}}}}", "propellant", "no resource"),
]


@pytest.mark.parametrize(("text", "where", "what"), MISTAKES)
def test_mistakes(cli, write_model, text, where, what):
    path = write_model(f"format: 1\n{text}\n")
    for command in ("check", "run"):
        finished = cli(command, path)
        said = " ".join(finished.err.split())
        assert finished.code == 2
        assert "model.yaml:" in said
        assert where in said
        assert what in said


def test_a_tree_that_doubles_at_each_level_is_refused():
    functions = {"f0": {"outcomes": {"0 s": 1}}} | {f"f{i + 1}": {"all": [f"f{i}"] * 2} for i in range(60)}
    with pytest.raises(InputError, match="1e6 trials"):
        spacerisk.load({"functions": functions})


def test_the_deepest_tree_allowed_is_computed():
    leaf = {"windows": [{"from": "0 s", "to": "1 s", "outcomes": {"1 s": 0.99}}], "every": "2 s", "outside": "wait"}
    functions = {"f": leaf, "g0": leaf}
    functions |= {f"g{i + 1}": {"all" if i % 2 else "meets": ["f", f"g{i}"]} for i in range(99)}
    assert spacerisk.assess(spacerisk.load({"functions": functions})).mission.success == pytest.approx(0.99**100)


def test_the_step_and_the_top_may_be_left_out():
    functions = {"f": {"outcomes": {"90 s": 0.5, "0.1 h": 0.5}}, "g": {"meets": ["f", "f"]}}
    mission = spacerisk.assess(spacerisk.load({"functions": functions, "mission": {"deadline": "7.6 min"}})).mission
    assert (mission.top, mission.step_s, mission.success_by_deadline) == ("g", 90, 0.75)


def test_a_step_far_longer_than_a_duration_does_not_round_it_to_nothing():
    with pytest.raises(InputError, match="off the time grid"):
        spacerisk.load({"functions": {"f": {"outcomes": {"1 min": 0.9}}}, "mission": {"step": "1e15 min"}})


def test_one_need_takes_no_brackets():
    model = spacerisk.load({"components": {"gyro": {}}, "functions": {"f": {"needs": "gyro", "outcomes": {"1 s": 1}}}})

    assert model.functions["f"].needs == ("gyro",)
