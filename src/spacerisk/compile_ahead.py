"""Compiling on the other cores. Numba compiles one function at a time in a process, so it takes more processes.

`kernels.txt` lists the kernels of each analysis in the order of their use, with the types of their arguments. A run
compiles from the top of that list, and its helpers from the bottom. They meet only in the cache, so a list that is out
of date costs time and nothing else. `python -m tools.kernels` writes it.
"""

import atexit
import json
import logging
import sys
import threading
from collections.abc import Callable, Collection
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import Any

import numpy as np

from spacerisk.process import free_of, start_helper

LIST = Path(__file__).with_name("kernels.txt")
_KERNELS_A_HELPER = 4  # a helper takes as long to start as a small kernel does to compile
_LONGEST_WAIT_S = 120

_lock = threading.Lock()
_expected: tuple[Collection[str], int] = (), 1
_taken: dict[str, threading.Event] = {}  # kernels that a process has taken on; set once it is done with them
_waiting: list[tuple[str, str]] = []
_announced = threading.Event()


def expect(analyses: Collection[str], threads: int) -> None:
    """Name the analyses that are about to run, and the cores that they may use."""
    global _expected
    _expected = analyses, threads


def announce(*, kept: bool = True) -> None:
    """Say, once, that the run is compiling."""
    if not _announced.is_set():
        _announced.set()
        later = "Later runs reuse it." if kept else "To keep it, set SPACERISK_CACHE to a folder you can write."
        logging.getLogger("spacerisk").info("Compiling the code that this model needs. %s", later)


def start() -> None:
    """Set helpers to compile the kernels of the expected analyses, once."""
    global _expected
    with _lock:
        (analyses, threads), _expected = _expected, ((), 1)
        rows = [line.split(" ", 2) for line in LIST.read_text(encoding="utf-8").splitlines()] if analyses else []
        new = [(name, types) for analysis, name, types in rows if analysis in analyses and name not in _taken]
        _waiting[:] = new or _waiting
    for _ in range(min(free_of(threads) - 1, len(new) // _KERNELS_A_HELPER)):
        threading.Thread(target=_feed_helper, daemon=True).start()


def hand_out(compile_there: Callable[[str, str], object]) -> None:
    """Have another process compile the waiting kernels, one by one, with the arguments of `compile_listed`."""
    while taken := _take_last():
        name, signatures, done = taken
        try:
            compile_there(name, f"[{','.join(signatures)}]")
        finally:
            done.set()


def wait_for(function: Callable[..., Any]) -> None:
    """Wait if a helper is compiling this kernel, and else keep the helpers from it."""
    (done := threading.Event()).set()
    with _lock:
        done = _taken.setdefault(name_of(function), done)
    done.wait(_LONGEST_WAIT_S)


def name_of(function: Callable[..., Any]) -> str:
    return f"{function.__module__}:{function.__qualname__}"


def _feed_helper() -> None:
    def answered(*words: str) -> None:
        assert helper.stdin and helper.stdout
        if words:
            print(*words, file=helper.stdin, flush=True)
        if not helper.stdout.readline():
            raise EOFError

    # Whatever goes wrong here, the run compiles for itself.
    with suppress(OSError, EOFError), start_helper(__name__, encoding="utf-8") as helper:
        atexit.register(helper.kill)
        answered()
        hand_out(answered)


def _take_last() -> tuple[str, list[str], threading.Event] | None:
    with _lock:
        if not (names := [name for name, _ in _waiting if name not in _taken]):
            return None
        # Within a module the order of use holds, so that a kernel is ready before another that calls it.
        name = next(name for name in names if name.partition(":")[0] == names[-1].partition(":")[0])
        _taken[name] = threading.Event()
        return name, [types for each, types in _waiting if each == name], _taken[name]


def serve() -> None:
    """A helper: compile each kernel that is named on standard input, and answer with a line."""
    import_module("spacerisk.compiled")
    print(flush=True)
    for line in sys.stdin:
        with suppress(Exception):  # the list is out of date
            compile_listed(*line.split(" ", 1))
        print(flush=True)


def compile_listed(name: str, signatures: str) -> None:
    """Compile a kernel for each list of described arguments in the JSON `signatures`."""
    members = vars(import_module(name.partition(":")[0])).values()
    kernel = next(each for each in members if hasattr(type(each), "compile_for") and name_of(each.function) == name)
    for arguments in json.loads(signatures):
        kernel.compile_for(*map(_example, arguments))


def described(value: Any) -> Any:
    """The type of a kernel's argument, as JSON data."""
    if isinstance(value, np.ndarray):
        order = "C" if value.flags.c_contiguous else "F" if value.flags.f_contiguous else "strided"
        return f"{value.dtype.name} {value.ndim} {order}{'' if value.flags.writeable else ' read-only'}"
    if isinstance(value, tuple):
        items = list(map(described, value))
        return {name_of(type(value)): items} if hasattr(value, "_fields") else items
    return None if value is None else np.dtype(np.int64 if type(value) is int else type(value)).name


def _example(description: Any) -> Any:
    """A value of a `described` type."""
    if isinstance(description, dict):
        ((name, items),) = description.items()
        module, _, record = name.partition(":")
        return getattr(import_module(module), record)(*_example(items))
    if isinstance(description, list):
        return tuple(map(_example, description))
    if description is None or " " not in description:
        return description and np.zeros((), description)[()]
    dtype, dimensions, order, *read_only = description.split()
    array = np.zeros((4,) * int(dimensions), dtype, "F" if order == "F" else "C")[
        ..., :: 2 if order == "strided" else 1
    ]
    array.flags.writeable = not read_only
    return array
