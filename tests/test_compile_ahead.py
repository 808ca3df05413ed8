"""Kernels that another process compiles ahead of the run."""

import inspect
import json
import os
import subprocess
import sys
from importlib import import_module

import numba
import numpy as np
import pytest

from spacerisk import compile_ahead
from spacerisk.impact.limits import Limits

FROZEN = np.zeros(3)
FROZEN.flags.writeable = False
GRID = np.zeros((3, 5), np.float32)
KERNELS = """
from spacerisk.compiled import kernel

@kernel
def first(x):
    return x + 1

@kernel
def last(x):
    return x[0] * 2
"""
RUN = """
import time
import numpy as np
import kernels
from spacerisk import compile_ahead

compile_ahead.LIST, compile_ahead._KERNELS_A_HELPER = compile_ahead.Path("kernels.txt"), 1
compile_ahead.expect(["impact"], threads=2)
assert kernels.first(1) == 2
deadline = time.monotonic() + 100
while "kernels:last" not in compile_ahead._taken and time.monotonic() < deadline:
    time.sleep(0.05)
print(kernels.last(np.ones(2)), len(kernels.last.dispatcher.stats.cache_hits), *compile_ahead._taken)
"""


@pytest.mark.parametrize(
    "value", [1, 1.5, True, None, np.int32(1), GRID, GRID.T, GRID[:, 1], FROZEN, (1, (2.0, GRID)), Limits(*GRID.T[:4])]
)
def test_a_described_argument_has_the_same_type_to_numba(value):
    sent = json.loads(json.dumps(compile_ahead.described(value)))
    assert numba.typeof(compile_ahead._example(sent)) == numba.typeof(value)


def test_the_list_names_kernels_as_they_are():
    for line in compile_ahead.LIST.read_text(encoding="utf-8").splitlines():
        _, name, types = line.split(" ", 2)
        module, _, function = name.partition(":")
        parameters = inspect.signature(getattr(import_module(module), function)).parameters
        assert len(compile_ahead._example(json.loads(types))) == len(parameters), "run: python -m tools.kernels"


def test_a_helper_compiles_the_expected_kernels_and_passes_over_a_line_that_is_out_of_date(tmp_path):
    (tmp_path / "kernels.py").write_text(KERNELS)
    (tmp_path / "run.py").write_text(RUN)
    rows = ['first ["int64"]', 'gone ["int64"]', 'last ["float64 1 C"]']
    (tmp_path / "kernels.txt").write_text(
        "".join(f"impact kernels:{row}\n" for row in rows) + "launch kernels:other []"
    )
    environment = os.environ | {"SPACERISK_CACHE": str(tmp_path / "cache")}
    done = subprocess.run([sys.executable, "run.py"], cwd=tmp_path, env=environment, capture_output=True, text=True)
    assert done.stdout.split() == ["2.0", "1", "kernels:first", "kernels:gone", "kernels:last"], done.stderr
