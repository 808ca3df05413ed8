"""The memory of a long sweep."""

import tempfile
from pathlib import Path

from benchmarks.common import Row, command_cost

TITLE = "A long sweep"

_SMALL = """format: 1
components: {a: {failure_rate: 100 FIT}}
blocks: {pair: {unit: a, count: 2, need: 1}}
reliability: {top: pair, horizon: 5 yr}
"""


def _memory() -> Row:
    with tempfile.TemporaryDirectory() as folder:
        model = Path(folder, "small.yaml")
        model.write_text(_SMALL, encoding="utf-8")
        few, many = (
            command_cost("sweep", model, "--threads", 1, "--vary", f"components.a.failure_rate=1 FIT..9000 FIT:{runs}")
            for runs in (1000, 10_000)
        )
    measured = f"{1000 * many.peak_gb:.0f} MB against {1000 * few.peak_gb:.0f} MB"
    return Row(
        "Peak memory: 10,000 runs of a small model against 1,000", measured, "flat", many.peak_gb < 1.15 * few.peak_gb
    )


def measure() -> list[Row]:
    return [_memory()]
