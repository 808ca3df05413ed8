"""The commands as a user meets them, start-up included."""

import tempfile
from pathlib import Path

from benchmarks.common import Row, command_cost
from spacerisk.examples import FOLDER

TITLE = "Commands"

DEMO = FOLDER / "earth-observer" / "model.yaml"


def _best(*arguments: object) -> float:
    return min(command_cost(*arguments).seconds for _ in range(3))


def measure() -> list[Row]:
    help_s, demo_s = _best("--help"), _best("run", DEMO)
    later = ("reliability", "mission", "launch", "disposal", "requirements", "functions")
    impact_s = _best("run", DEMO, *(f"--set={section}=null" for section in later))
    with tempfile.TemporaryDirectory() as folder:
        bomb = Path(folder, "bomb.yaml")
        bomb.write_text("format: 1\nname: [" + "a, " * 5_000_000 + "]\n", encoding="utf-8")
        refusal = command_cost("check", bomb, refused=True)
    return [
        Row("`spacerisk --help`", f"{help_s:.2f} s", "0.4 s", help_s < 0.4),
        Row("The demo's impact risk alone, with its report", f"{impact_s:.1f} s", "10 s", impact_s < 10),
        Row("The demo from launch to re-entry, with its report", f"{demo_s:.1f} s", "30 s", demo_s < 30),
        Row(
            "Refusing a 15 MB model of 5e6 nodes",
            f"{refusal.seconds:.1f} s, {refusal.peak_gb:.2f} GB",
            "seconds, 2 GB",
            refusal.seconds < 10 and refusal.peak_gb < 2,
        ),
    ]
