"""Sweeps, workers and shield sizing, on the demo satellite."""

import json
import tempfile
from pathlib import Path

from benchmarks.common import Row, command_cost
from spacerisk.examples import FOLDER

TITLE = "Studies"

DEMO = FOLDER / "earth-observer" / "model.yaml"
THICKNESS = "walls.panel.layers.0.thickness"
SEPARATE_RUNS = 4

_SMALL = """format: 1
components: {a: {failure_rate: 100 FIT}}
blocks: {pair: {unit: a, count: 2, need: 1}}
reliability: {top: pair, horizon: 5 yr}
"""


def _reuse() -> Row:
    alone = [
        command_cost("run", DEMO, "--json", "--set", f"{THICKNESS}={0.5 + n / 2} mm") for n in range(SEPARATE_RUNS)
    ]
    each_s = sum(cost.seconds for cost in alone) / SEPARATE_RUNS
    swept_s = command_cost("sweep", DEMO, "--json", "--vary", f"{THICKNESS}=0.5 mm..2 mm:100").seconds
    ratio = 100 * each_s / swept_s
    what = f"100 thicknesses of the bus, against 100 times the mean of {SEPARATE_RUNS} separate runs"
    return Row(what, f"{ratio:.1f} times as fast ({swept_s:.0f} s; {each_s:.1f} s a run)", "10 times", ratio >= 10)


def _workers() -> Row:
    sweep = ("sweep", DEMO, "--json", "--vary", f"{THICKNESS}=0.5 mm..2 mm:200", "--threads")
    one, two = command_cost(*sweep, 1), command_cost(*sweep, 2)
    ratio, same = one.seconds / two.seconds, one.output == two.output
    measured = (
        f"{ratio:.2f} times ({one.seconds:.0f} s, {two.seconds:.0f} s), {'same' if same else 'different'} results"
    )
    return Row(
        "200 thicknesses: two workers against one, start-up included", measured, "1.7 times", ratio >= 1.7 and same
    )


def _memory() -> Row:
    with tempfile.TemporaryDirectory() as folder:
        model = Path(folder, "small.yaml")
        model.write_text(_SMALL, encoding="utf-8")
        few, many = (
            command_cost("sweep", model, "--threads", 1, "--vary", f"components.a.failure_rate=1 FIT..9000 FIT:{runs}")
            for runs in (1000, 10_000)
        )
    measured = f"{1000 * many.peak_gb:.0f} MB against {1000 * few.peak_gb:.0f} MB ({many.seconds:.0f} s)"
    return Row(
        "Peak memory: 10,000 runs of a small model against 1,000", measured, "flat", many.peak_gb < 1.15 * few.peak_gb
    )


def _sizing() -> list[Row]:
    with tempfile.TemporaryDirectory() as folder:
        command_cost("new", "earth-observer", folder)
        cost = command_cost("optimise", Path(folder, "model.yaml"), "--json")
    optimum = json.loads(cost.output)["optimum"]
    mass, uniform = optimum["mass_kg"], optimum["uniform_mass_kg"]
    return [
        Row(
            f"{len(optimum['values'])} walls optimised",
            f"{cost.seconds:.0f} s, {optimum['runs']} runs",
            "120 s",
            cost.seconds < 120 and optimum["confirmed"],
        ),
        Row(
            "Their mass against the best uniform thickness",
            f"{mass:.1f} kg against {uniform:.1f} kg: {1 - mass / uniform:.0%} saved",
        ),
    ]


def measure() -> list[Row]:
    command_cost("run", DEMO, "--json")  # compiles
    return [_reuse(), _workers(), _memory(), *_sizing()]
