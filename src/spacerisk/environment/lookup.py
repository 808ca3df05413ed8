"""`SizeCurves.above` for compiled kernels."""

import math

import numpy as np
from numpy.typing import NDArray

from spacerisk.arrays import Floats
from spacerisk.compiled import helper
from spacerisk.environment.flux import KNOT_TOLERANCE


@helper
def flux_above(
    starts: NDArray[np.int64],
    log_diameter_m: Floats,
    log_flux: Floats,
    curve: int,
    diameter_m: float,
) -> float:
    """Flux of that diameter or larger on one curve. Multiply it by the beam's weight."""
    low, high = starts[curve], starts[curve + 1] - 1
    x = math.log(diameter_m) if diameter_m > 0 else -math.inf
    if x <= log_diameter_m[low]:
        return math.exp(log_flux[low])
    if x >= log_diameter_m[high]:
        return math.exp(log_flux[high]) if x <= log_diameter_m[high] + KNOT_TOLERANCE else 0.0
    # Most curves have even knots, where this guess is right and spares the search.
    guess = low + int((x - log_diameter_m[low]) / (log_diameter_m[high] - log_diameter_m[low]) * (high - low))
    if low <= guess < high and log_diameter_m[guess] <= x < log_diameter_m[guess + 1]:
        low, high = guess, guess + 1
    while high - low > 1:
        middle = (low + high) // 2
        if log_diameter_m[middle] <= x:
            low = middle
        else:
            high = middle
    share = (x - log_diameter_m[low]) / (log_diameter_m[high] - log_diameter_m[low])
    return math.exp(log_flux[low] + share * (log_flux[high] - log_flux[low]))
