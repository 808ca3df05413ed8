"""Sobol' points as whole numbers, so that XOR with a random number gives an independent replicate."""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from spacerisk.arrays import Floats
from spacerisk.cache_folder import kept_table

BITS = 30
_MOST_KEPT = 1 << 22


def sobol_points(count: int, columns: int) -> NDArray[np.uint32]:
    """At least the first `count` points. Their scrambling is fixed: the caller's shift makes them random."""
    return _points(max((count - 1).bit_length(), 14), columns)


def sobol_replicates(replicates: int, count: int, columns: int, rng: np.random.Generator) -> Floats:
    """Independent sets of points inside the unit cube, shaped (replicates, count, columns)."""
    shifts = rng.integers(2**BITS, size=(replicates, 1, columns), dtype=np.uint32)
    return np.asarray(((sobol_points(count, columns)[:count] ^ shifts) + 0.5) / 2**BITS)


@lru_cache(maxsize=4)
def _points(power: int, columns: int) -> NDArray[np.uint32]:
    if columns << power > _MOST_KEPT:
        return _scrambled(power, columns)
    return kept_table(f"sobol-{power}-{columns}", lambda: _scrambled(power, columns))


def _scrambled(power: int, columns: int) -> NDArray[np.uint32]:
    from scipy.stats import qmc  # this takes far longer than the points, which is why they are kept

    return np.asarray(qmc.Sobol(columns, bits=BITS, seed=1).random_base2(power) * 2**BITS, np.uint32)
