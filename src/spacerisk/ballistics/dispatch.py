"""The choice of a wall's own limit equation in compiled code, made so that a run compiles only those that it uses."""

from typing import Any

from numba import extending

from spacerisk.ballistics.limits.registry import KERNELS
from spacerisk.compiled import helper


def choice_of(index: int) -> tuple[int, ...]:
    """Stands for the kernel at `index` in `KERNELS`. Numba compiles and keeps a function once for each tuple length."""
    if not 0 <= index < len(KERNELS) or KERNELS[index] is None:
        raise ValueError(f"no limit equation has the index {index}")
    return (0,) * index


def named_limit(choice: tuple[int, ...], v: float, cos: float, rho_p: float, inputs: tuple[float, ...]) -> float:
    """The `record.Kernel` that `choice` stands for, applied to a shot."""
    return float(_kernel_of(choice)(v, cos, rho_p, inputs))


def _kernel_of(choice: Any) -> Any:
    make_kernel = KERNELS[len(choice)]
    assert make_kernel is not None
    return make_kernel()


@extending.overload(named_limit, strict=False, jit_options={"error_model": "numpy"})
def _compiled_limit(choice: Any, v: Any, cos: Any, rho_p: Any, inputs: Any) -> Any:
    limit = helper(_kernel_of(choice))
    return lambda choice, v, cos, rho_p, inputs: limit(v, cos, rho_p, inputs)
