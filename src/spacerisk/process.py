"""The processes that are ours: the command's, a study's workers, and the helpers of a run."""

import gc
import os
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

_started_early: dict[str, "subprocess.Popen[Any]"] = {}
_left_to_others = 0


def tune() -> None:
    """Settings for a whole process, which a library must not make in its user's."""
    os.environ["OPENBLAS_NUM_THREADS"] = "1"  # see analyses/blas.py; this saves starting the threads at all
    sys.setswitchinterval(5e-4)  # a thread that returns from a kernel would wait ten times that for the GIL
    gc.set_threshold(1_000_000, 10, 10)  # a large model is millions of long-lived objects, and hardly a cycle


def start_helper(module: str, **options: Any) -> "subprocess.Popen[Any]":
    """A new interpreter that calls the module's `serve`, with pipes. It does not run the user's script again."""
    if module in _started_early:
        return _started_early.pop(module)
    call = f"from {__name__} import tune; tune(); from {module} import serve; serve()"
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))}
    pipes: dict[str, Any] = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
    return subprocess.Popen([sys.executable, "-P", "-c", call], env=environment, **pipes, **options)


@contextmanager
def started_early(module: str) -> Iterator[None]:
    """Start a helper now, for `start_helper` to give within the block. One that is not asked for ends with it."""
    with suppress(OSError):
        _started_early[module] = start_helper(module)
    try:
        yield
    finally:
        if unused := _started_early.pop(module, None):
            with unused:
                unused.kill()


def available_threads() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def leave_cores(count: int) -> None:
    """From now on, use so many threads fewer than asked: another process of ours is at work on those cores."""
    global _left_to_others
    _left_to_others = count


def free_of(threads: int) -> int:
    """How many of the threads asked for have a core."""
    return max(threads - _left_to_others, 1)


def has_imported_kernels() -> bool:
    """Whether this process has already paid for its slowest imports."""
    return "spacerisk.compiled" in sys.modules
