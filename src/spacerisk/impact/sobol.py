"""Sobol' points as whole numbers, so that XOR with a random number gives an independent replicate."""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

BITS = 30


def sobol_points(count: int, columns: int) -> NDArray[np.uint32]:
    """At least the first `count` points. Their scrambling is fixed: the caller's shift makes them random."""
    return _points(max((count - 1).bit_length(), 14), columns)


@lru_cache(maxsize=4)
def _points(power: int, columns: int) -> NDArray[np.uint32]:
    from scipy.stats import qmc  # slow to import, and not every model needs it

    return np.asarray(qmc.Sobol(columns, bits=BITS, seed=1).random_base2(power) * 2**BITS, np.uint32)
