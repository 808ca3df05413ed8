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
LATER_RUNS = 5


def _seconds(example: str) -> list[tuple[float, float]] | None:
    """Ours and the release's, for a first run and for later ones. Each runs its own example, and they take turns."""
    with tempfile.TemporaryDirectory() as folder:
        if (released := released_source(Path(folder))) is None:
            return None
        sources = PACKAGE.parent, released
        for source in sources:
            compileall.compile_dir(source, quiet=1)  # as pip does
        with mock.patch.dict(os.environ, {"SPACERISK_CACHE": f"{folder}/ours", "XDG_CACHE_HOME": f"{folder}/cache"}):
            model = Path("spacerisk", "examples", example, "model.yaml")
            runs = [
                tuple(command_cost("run", source / model, source=source).seconds for source in sources)
                for _ in range(1 + LATER_RUNS)
            ]
    return [runs[0], tuple(map(min, *runs[1:]))]


def measure() -> list[Row]:
    rows = []
    for example, name in EXAMPLES.items():
        if (seconds := _seconds(example)) is None:
            return [Row(f"Runs against commit {COMMIT}", "not measured: the project's history is absent")]
        kinds = (f"The first run of {name}, with nothing compiled", 0.5), (f"Later runs, the best of {LATER_RUNS}", 0.7)
        for (what, target), (ours, theirs) in zip(kinds, seconds, strict=True):
            measured = f"{ours / theirs:.2f} × the time of commit {COMMIT} ({ours:.1f} s against {theirs:.1f} s)"
            rows.append(Row(what, measured, f"{target} ×", ours <= target * theirs))
    return rows
