"""Kernels that start in plain Python and move to numba once they have done enough work to repay its import."""

from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from spacerisk.process import has_imported_kernels

# About a fifth of a second in the interpreter; importing numba and loading a kernel takes three times that.
INTERPRETED_STEPS = 100_000
_STEPS_TO_LOAD = 10_000  # what loading alone takes


class Kernel:
    """A function of flat arrays and numbers that gives the same result interpreted or compiled."""

    steps_interpreted = 0

    def __init__(self, function: Callable[..., Any], *helpers: Callable[..., Any]) -> None:
        self.function, self._helpers = function, helpers

    @classmethod
    def spend(cls, steps: int) -> None:
        cls.steps_interpreted += steps
        if _STEPS_TO_LOAD <= cls.steps_interpreted < INTERPRETED_STEPS and _is_at_hand():
            cls.steps_interpreted = INTERPRETED_STEPS

    @classmethod
    def is_compiled(cls) -> bool:
        return cls.steps_interpreted >= INTERPRETED_STEPS

    def compile_for(self, *arguments: Any) -> None:
        """Compile for arguments of these types, without running."""
        _compile(self.function, self._helpers).compile_for(*arguments)

    def __call__(self, *arguments: Any) -> Any:
        if self.is_compiled():
            return _compile(self.function, self._helpers)(*arguments)
        # A memoryview gives Python numbers, which are quicker than numpy's and cannot overflow.
        return self.function(*(value.data if isinstance(value, np.ndarray) else value for value in arguments))


def _is_at_hand() -> bool:
    """Whether numba is imported already, and an earlier run has compiled the diagrams' kernels."""
    if not has_imported_kernels():
        return False
    from spacerisk.kernel_cache import has_kernels

    return has_kernels(Path(__file__).with_name("node_kernels.py"))


@cache
def _compile(function: Callable[..., Any], helpers: tuple[Callable[..., Any], ...]) -> Any:
    from spacerisk.compiled import hot_loop

    for helper in helpers:
        _register(helper)
    return hot_loop(function)


@cache
def _register(helper: Callable[..., Any]) -> None:
    from numba.extending import register_jitable

    register_jitable(no_cfunc_wrapper=True)(helper)
