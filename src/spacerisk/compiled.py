"""The one way to compile a function with numba. Importing this takes half a second, so do it only to run a kernel."""

import logging
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import Any, ClassVar, TypeVar, cast

import numba
import numpy as np
from numba import extending
from numba.core import event

from spacerisk.kernel_cache import Locator, can_keep, seal

Function = TypeVar("Function", bound=Callable[..., Any])

int64 = cast(Callable[[Any], int], np.int64)
"""Widens an index inside a loop, so that its helpers are compiled for one type of integer and not for each."""

_CHOOSING_LOCATOR = threading.Lock()
_KEPT: dict[Callable[..., Any], bool] = {}  # each of our kernels, and whether its machine code is kept


class _Compiling(event.Listener):
    """Says that the first of our kernels is being compiled, and notes each that has been."""

    announced = False
    unsealed: ClassVar[list[Callable[..., Any]]] = []

    def on_start(self, started: event.Event) -> None:
        if (kept := _KEPT.get(started.data["dispatcher"].py_func)) is not None and not self.announced:
            self.announced = True
            later = (
                "Later runs reuse it." if kept else "To keep it, set SPACERISK_CACHE to a folder that you can write."
            )
            logging.getLogger("spacerisk").info("Compiling the code that this model needs. %s", later)

    def on_end(self, ended: event.Event) -> None:
        if _KEPT.get(function := ended.data["dispatcher"].py_func):
            self.unsealed.append(function)


class _Saved(event.Listener):
    """Numba saves a kernel after compiling it and before it releases its lock, and has no event for that."""

    def on_start(self, _: event.Event) -> None:
        pass

    def on_end(self, _: event.Event) -> None:
        with suppress(IndexError):  # another thread took the last
            while _Compiling.unsealed:
                seal(_Compiling.unsealed.pop())


event.register("numba:compile", _Compiling())
event.register("numba:compiler_lock", _Saved())


def compiler(
    *, allocates: bool = True, fastmath: bool | set[str] = False, inline: bool = False
) -> Callable[[Function], Function]:
    """A decorator that compiles a function, to run without the GIL, and keeps the machine code.

    A function that `allocates` nothing runs without numba's runtime, whose counting of references to arrays can cost
    more than the sums. Division by zero gives infinity, as in numpy.
    """
    options: dict[str, Any] = {"nogil": True, "error_model": "numpy", "fastmath": fastmath, "no_cfunc_wrapper": True}
    options |= {"forceinline": inline} | ({} if allocates else {"_nrt": False})

    def compile_(function: Function) -> Function:
        # The setting is numba's for the whole process, so other users of numba get theirs back.
        with _CHOOSING_LOCATOR:
            config: Any = numba.config
            theirs, config.CACHE_LOCATOR_CLASSES = config.CACHE_LOCATOR_CLASSES, f"{Locator.__module__}.Locator"
            try:
                _KEPT[function] = can_keep(function)
                return cast(Function, numba.njit(cache=_KEPT[function], **options)(function))
            finally:
                config.CACHE_LOCATOR_CLASSES = theirs

    return compile_


kernel = compiler()
"""Compiles any function of arrays and numbers."""
hot_loop = compiler(allocates=False)
"""Compiles a function that allocates nothing."""
inlined = compiler(allocates=False, inline=True)
"""Compiles a function that allocates nothing into each of its callers."""
helper = cast(
    Callable[[Function], Function],
    extending.register_jitable(error_model="numpy", forceinline=True, no_cfunc_wrapper=True, _nrt=False),
)
"""Lets kernels call a function that allocates nothing. Python calls it uncompiled, which spares a wrapper."""
pasted: Callable[[Any], Any] = numba.njit(inline="always")
"""Pastes a function into its caller before that is compiled, so that it takes the caller's options and cache."""
