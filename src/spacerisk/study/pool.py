"""This machine's worker processes for a study."""

import atexit
import gc
import os
import pkgutil
import signal
import threading
import time
from concurrent.futures import Executor
from importlib import import_module

from spacerisk.analyses.run import Run
from spacerisk.process import tune

# loky replaces a worker that has grown by 300 MB, which it takes for a leak. Ours is a cache, with its own bound.
_SETTINGS = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1", "LOKY_MAX_MEMORY_LEAK_SIZE": "1e15"}


def start_pool(run: Run, scratch: str) -> Executor:
    """One process for each thread of the run but its own. They begin at once to import what the model needs."""
    # Unlike multiprocessing's, loky's workers do not run the user's script again.
    from loky import ProcessPoolExecutor

    processes = max(run.threads - 1, 1)
    pool: Executor = ProcessPoolExecutor(
        processes, env=_SETTINGS | {"TMPDIR": scratch}, initializer=_set_up, initargs=(os.getpid(),)
    )
    for _ in range(processes):
        pool.submit(_import_analyses, [each.name for each in run.analyses if each.wanted(run.model)])
    return pool


def _import_analyses(names: list[str]) -> None:
    for name in names:
        package = import_module(f"spacerisk.analyses.{name}")
        for module in pkgutil.iter_modules(getattr(package, "__path__", [])):
            import_module(f"{package.__name__}.{module.name}")


def _set_up(parent: int) -> None:
    tune()
    atexit.register(gc.freeze)
    _end_with(parent)


def _end_with(parent: int) -> None:
    """Make a worker exit silently on Ctrl-C, and when its parent process is killed."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.5)
        os._exit(1)

    signal.signal(signal.SIGINT, lambda *_: os._exit(130))
    if os.name == "posix":  # on Windows a launcher stands between the two
        threading.Thread(target=watch, daemon=True).start()
