"""The first run after installing, and later ones, beside the first release."""

import compileall
import os
import tempfile
from pathlib import Path
from unittest import mock

from benchmarks.common import Row, command_cost
from benchmarks.released import COMMIT, released_source
from spacerisk.content_key import PACKAGE

TITLE = "Start-up"

EXAMPLES = {"cubesat": "the CubeSat", "earth-observer": "the demo"}
FIRST_RUNS, LATER_RUNS = 3, 6


def _seconds(example: str, later_runs: int) -> list[tuple[float, ...]] | None:
    """Ours and the release's, for a first run and for later ones. Each runs its own example, and they take turns."""
    with tempfile.TemporaryDirectory() as folder:
        if (released := released_source(Path(folder))) is None:
            return None
        sources = PACKAGE.parent, released
        for source in sources:
            compileall.compile_dir(source, quiet=1)  # as pip does
        with mock.patch.dict(os.environ, {"SPACERISK_CACHE": f"{folder}/ours", "XDG_CACHE_HOME": f"{folder}/cache"}):
            model = Path("spacerisk", "examples", example, "model.yaml")
            return [
                tuple(command_cost("run", source / model, source=source).seconds for source in sources)
                for _ in range(1 + later_runs)
            ]


def measure() -> list[Row]:
    rows = []
    for example, name in EXAMPLES.items():
        first, later = [], []
        for _ in range(FIRST_RUNS):
            if (seconds := _seconds(example, LATER_RUNS // FIRST_RUNS)) is None:
                return [Row(f"Runs against commit {COMMIT}", "not measured: the project's history is absent")]
            first, later = first + seconds[:1], later + seconds[1:]
        kinds = (f"The first run of {name}, with nothing compiled", 0.5, first), ("Later runs", 0.7, later)
        for what, target, pairs in kinds:
            (ours, theirs), ratios = map(min, *pairs), [one / other for one, other in pairs]
            measured = (
                f"{ours / theirs:.2f} × the time of commit {COMMIT} ({ours:.1f} s against {theirs:.1f} s); "
                f"pair by pair, {min(ratios):.2f} to {max(ratios):.2f}"
            )
            rows.append(Row(f"{what}: the best of {len(pairs)}", measured, f"{target} ×", ours <= target * theirs))
    return rows
