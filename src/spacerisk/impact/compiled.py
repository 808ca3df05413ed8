"""How the hot loops are compiled."""

import hashlib
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np

Function = TypeVar("Function", bound=Callable[..., Any])

int64 = cast(Callable[[Any], int], np.int64)
"""Widens an index inside a loop, so that its helpers are compiled for one type of integer and not for each."""

_OPTIONS: dict[str, Any] = {"cache": True, "nogil": True, "error_model": "numpy", "_nrt": False}
_PACKAGE = Path(__file__).parents[1]
# The files whose functions and constants get compiled into the loops.
_CALLED = [
    *(f"ballistics/{name}.py" for name in ("cloud", "kernels", "laws", "line", "packed", "reduction", "scatter")),
    *("environment/lookup.py", "impact/bins.py", "impact/bursts.py", "impact/limits.py"),
]
CALLED_DIGEST = hashlib.sha256(b"".join((_PACKAGE / name).read_bytes() for name in _CALLED)).hexdigest()


def hot_loop(function: Function) -> Function:
    """Compile a loop that allocates nothing.

    These loops hand tuples of arrays to their helpers. Counting those references, atomically and from several
    threads, would cost more than the sums themselves, so numba's runtime is left out.
    """
    compiled = numba.njit(**_OPTIONS)(function)
    # Numba's cache watches only the function's own file, and would keep an old limit equation after an update.
    with suppress(AttributeError):  # there is no cache with NUMBA_DISABLE_JIT
        index = compiled._cache._cache_file
        index._source_stamp = (index._source_stamp, CALLED_DIGEST)
    return cast(Function, compiled)
