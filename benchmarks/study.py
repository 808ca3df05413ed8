"""Sweeps, workers and shield sizing, on the demo satellite."""

import json
import tempfile
from pathlib import Path

from benchmarks.common import Row, command_cost
from spacerisk.examples import FOLDER

TITLE = "Studies"

DEMO = FOLDER / "earth-observer" / "model.yaml"
THICKNESS = "walls.panel.layers.0.thickness"
SEPARATE_RUNS = 3


def _sweeps() -> list[Row]:
    alone = [
        command_cost("run", DEMO, "--json", "--set", f"{THICKNESS}={0.5 + n / 2} mm") for n in range(SEPARATE_RUNS)
    ]
    each_s = sum(cost.seconds for cost in alone) / SEPARATE_RUNS
    sweep = ("sweep", DEMO, "--json", "--vary", f"{THICKNESS}=0.5 mm..2 mm:100", "--threads")
    one, two = command_cost(*sweep, 1), command_cost(*sweep, 2)
    reuse, workers, same = 100 * each_s / two.seconds, one.seconds / two.seconds, one.output == two.output
    return [
        Row(
            f"A sweep of 100 thicknesses of the bus, against 100 times the mean of {SEPARATE_RUNS} separate runs",
            f"{reuse:.1f} × as fast ({two.seconds:.0f} s; {each_s:.1f} s a separate run)",
            "10 ×",
            reuse >= 10,
        ),
        Row(
            "That sweep on two workers against one, start-up included",
            f"{workers:.2f} × ({two.seconds:.0f} s and {one.seconds:.0f} s), {'same' if same else 'different'} results",
            "1.8 ×",
            workers >= 1.8 and same,
        ),
    ]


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
    return [*_sweeps(), *_sizing()]
