"""The one way to compile a function with numba. Importing this takes half a second, so do it only to run a kernel."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cached_property, update_wrapper
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba import extending
from numba.core import event

from spacerisk import compile_ahead
from spacerisk.kernel_cache import Locator, can_keep, seal, take_turn

Function = TypeVar("Function", bound=Callable[..., Any])

int64 = cast(Callable[[Any], int], np.int64)
"""Widens an index inside a loop, so that its helpers are compiled for one type of integer and not for each."""

_NO_ENTRY: dict[str, Any] = {"no_cpython_wrapper": True}
_CHOOSING_LOCATOR = threading.Lock()
_KEPT: dict[Callable[..., Any], bool] = {}  # each kernel that Python has called, and whether its machine code is kept
_UNSEALED: list[Callable[..., Any]] = []


class NotCompiledError(Exception):
    """A kernel's machine code is not at hand, in a process that leaves compiling to others."""

    def __init__(self, *, can_be_kept: bool) -> None:
        self.can_be_kept = can_be_kept


@contextmanager
def without_compiling() -> Iterator[None]:
    """Inside the block, raise `NotCompiledError` in place of compiling."""
    _Compiling.is_forbidden = True
    try:
        yield
    finally:
        _Compiling.is_forbidden = False


class Kernel:
    """A function that is compiled when it is first called, from Python or from another kernel."""

    def __init__(self, function: Callable[..., Any], options: dict[str, Any]) -> None:
        update_wrapper(self, function)
        self.function, self._options = function, options

    def __call__(self, *arguments: Any, **named: Any) -> Any:
        return self.dispatcher(*arguments, **named)

    def compile_for(self, *arguments: Any) -> None:
        """Compile for arguments of these types, without running."""
        self.dispatcher.compile(tuple(map(numba.typeof, arguments)))

    @cached_property
    def dispatcher(self) -> Any:
        """What Python calls. Its machine code is kept."""
        compile_ahead.wait_for(self.function)
        # The setting is numba's for the whole process, so other users of numba get theirs back.
        with _CHOOSING_LOCATOR:
            config: Any = numba.config
            theirs, config.CACHE_LOCATOR_CLASSES = config.CACHE_LOCATOR_CLASSES, f"{Locator.__module__}.Locator"
            try:
                _KEPT[self.function] = can_keep(self.function)
                return numba.njit(cache=_KEPT[self.function], **self._options)(self.function)
            finally:
                config.CACHE_LOCATOR_CLASSES = theirs

    @cached_property
    def inner(self) -> Any:
        """What other kernels call. It is kept inside them, and has no entry from Python, which is slow to compile."""
        return vars(self).get("dispatcher") or numba.njit(**self._options, **_NO_ENTRY)(self.function)


@extending.typeof_impl.register(Kernel)
def _type_in_kernels(kernel: Kernel, _: object) -> Any:
    return numba.typeof(kernel.inner)


class _Compiling(event.Listener):
    """At the first kernel that has to be compiled, says so and sets the other cores to work. Notes each for sealing."""

    is_forbidden = False

    def on_start(self, started: event.Event) -> None:
        if (kept := _KEPT.get(started.data["dispatcher"].py_func)) is None:
            return
        if self.is_forbidden:
            raise NotCompiledError(can_be_kept=kept)
        compile_ahead.announce(kept=kept)
        if kept:
            compile_ahead.start()

    def on_end(self, ended: event.Event) -> None:
        if _KEPT.get(function := ended.data["dispatcher"].py_func) and not self.is_forbidden:
            take_turn(function)
            _UNSEALED.append(function)


class _Saved(event.Listener):
    """Numba saves a kernel after compiling it and before it releases its lock, and has no event for that."""

    def on_start(self, _: event.Event) -> None:
        pass

    def on_end(self, _: event.Event) -> None:
        with suppress(IndexError):  # another thread took the last
            while _UNSEALED:
                seal(_UNSEALED.pop())


event.register("numba:compile", _Compiling())
event.register("numba:compiler_lock", _Saved())


def compiler(
    *, allocates: bool = True, fastmath: bool | set[str] = False, inline: bool = False
) -> Callable[[Function], Function]:
    """A decorator that compiles a function, to run without the GIL, and keeps the machine code.

    A function that `allocates` nothing runs without numba's runtime, whose counting of references to arrays can cost
    more than the sums. Division by zero gives infinity, as in numpy. A `fastmath` function is always inlined, or its
    callers would round one way when just compiled and another when read from the cache.
    """
    options: dict[str, Any] = {"nogil": True, "error_model": "numpy", "fastmath": fastmath, "no_cfunc_wrapper": True}
    options |= {"forceinline": inline or bool(fastmath)} | ({} if allocates else {"_nrt": False})

    def compile_(function: Function) -> Function:
        return cast(Function, Kernel(function, options))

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
