"""The probability that enough of a fleet's slots hold a working satellite."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from spacerisk.arguments import probability, require
from spacerisk.arrays import Floats


def service_availability(empty_probability: ArrayLike, slots: ArrayLike, need: ArrayLike) -> Floats:
    """Probability that at least `need` of a fleet's independent slots hold a working satellite.

    A = Σ C(n, j) (1 − q)^j q^(n − j) for j from k to n, which is the incomplete beta function I(1 − q; k, n − k + 1).

    Parameters
    ----------
    empty_probability : array_like
        q: the probability that one slot has no working satellite.
    slots : array_like
        n: the number of slots, those of spares included.
    need : array_like
        k: how many must work.

    Returns
    -------
    ndarray
        The availability.

    Notes
    -----
    Valid range: 1 <= need <= slots, both whole. Any satellite can stand in for any other at once, and none share a
    cause of failure.
    """
    from scipy.special import betaincc

    empty, count, needed = probability("empty_probability", empty_probability), np.asarray(slots), np.asarray(need)
    whole = (count == np.floor(count)) & (needed == np.floor(needed))
    require(whole & (needed >= 1) & (needed <= count), "whole numbers 1 <= need <= slots", need=needed, slots=count)
    return np.asarray(betaincc(count - needed + 1, needed, empty))


def least_count(is_enough: Callable[[int], bool], most: int) -> int | None:
    """The least count from 0 to `most` that is enough, where more is never worse. None if even `most` is not."""
    if not is_enough(most):
        return None
    short, enough = -1, most
    while enough - short > 1:
        middle = (short + enough) // 2
        short, enough = (short, middle) if is_enough(middle) else (middle, enough)
    return enough
