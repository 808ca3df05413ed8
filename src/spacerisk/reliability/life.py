"""Figures read off a survival curve: the mean time to failure, and until when a probability is met."""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from spacerisk import arguments
from spacerisk.arrays import Floats
from spacerisk.constants import YEAR_S
from spacerisk.reliability.lifetimes import hazard_of

Curve = Callable[[Floats], tuple[Floats, Floats]]
"""From elapsed times to the failure probability and the survival, each shaped ([cases,] times)."""

FARTHEST_S = 1000 * YEAR_S
_MOST_REFINEMENTS = 4
# Lobatto's rule has a node at each end, so a sharp wear-out cannot hide between the last node and a panel's edge.
_LEGENDRE = np.polynomial.Legendre.basis(6)
_NODES = np.concatenate([[-1.0], _LEGENDRE.deriv().roots().real, [1.0]])
_WEIGHTS = 2 / (7 * 6 * _LEGENDRE(_NODES) ** 2)


def mean_time_to_failure_s(curve: Curve, tolerance: float = 1e-7) -> float:
    """Mean time to failure of a survival curve, by adaptive Gauss–Lobatto quadrature.

    With R the survival::

        MTTF = ∫ R(t) dt    from 0 to infinity

    Parameters
    ----------
    curve : callable
        Takes a 1-D array of times in seconds, and gives the failure probability and the survival at each, as
        `active_redundancy` does.
    tolerance : float, default 1e-7
        Relative error allowed in each panel of the quadrature.

    Returns
    -------
    float
        The mean time to failure in seconds; infinite if the survival levels off above zero.

    Notes
    -----
    Valid range: one curve of a system that is not repaired, which can be evaluated at any time from 0 up.

    References
    ----------
    CAB, TP 56, Potentiel restant d'un satellite en orbite, section 1, which gives this figure for its satellite.
    The quadrature is our choice.
    """
    arguments.positive("tolerance", tolerance)
    edges = np.concatenate([[0.0], YEAR_S * 4.0 ** np.arange(-14, 200)])
    survival = curve(edges[:24])[1]  # to 65,000 years: enough for most
    if survival[-1] > 1e-30 * survival[0]:
        survival = curve(edges[:42])[1]
        if survival[-1] > 0.9 * survival[-2]:
            return math.inf
        if survival[-1] * edges[41] > 1e-2 * tolerance * np.max(survival * edges[:42]):  # a heavy tail
            survival = curve(edges)[1]
    edges = edges[: len(survival)]
    scale = float(np.max(survival * edges))
    if scale == 0:
        return 0.0
    # Only panels in which something happens, and which could matter, are worth integrating.
    first = int(np.flatnonzero(np.abs(survival - survival[0]) * edges > 1e-2 * tolerance * scale)[0]) - 1
    last = int(np.flatnonzero(survival * edges > 1e-2 * tolerance * scale)[-1]) + 1
    edges = np.unique([0.0, *edges[first : last + 1]])
    starts, ends, total = edges[:-1], edges[1:], 0.0
    whole = _panels(curve, starts, ends)
    for _ in range(24):
        middles = (starts + ends) / 2
        halves = _panels(curve, np.concatenate([starts, middles]), np.concatenate([middles, ends])).reshape(2, -1)
        is_rough = np.abs(halves.sum(0) - whole) > tolerance * scale
        total += float(halves[:, ~is_rough].sum())
        starts, ends = np.stack([[starts, middles], [middles, ends]])[:, :, is_rough].reshape(2, -1)
        whole = halves[:, is_rough].ravel()
        if not 0 < len(whole) <= 200:
            break
    return total + float(whole.sum())


def _panels(curve: Curve, starts: Floats, ends: Floats) -> Floats:
    half = (ends - starts) / 2
    times = (starts + half)[:, None] + half[:, None] * _NODES
    return curve(times.ravel())[1].reshape(times.shape) @ _WEIGHTS * half


def last_time_s(curve: Curve, required: ArrayLike) -> Floats:
    """The last time at which a survival curve still meets a required probability, such as that of disposal.

    With R the survival::

        t = inf {t ≥ 0 : R(t) < required}

    Parameters
    ----------
    curve : callable
        Takes a 1-D array of times in seconds, and gives the failure probability and the survival at each, as
        `active_redundancy` does. It may give several curves, shaped (cases, times).
    required : array_like
        The required survival, from 0 to 1.

    Returns
    -------
    ndarray
        Times in seconds, shaped like `required` with a last axis of cases. A time is 0 if the survival is already
        too low, and infinite if it stays high enough for 1,000 years.

    Notes
    -----
    Valid range: a survival that does not rise. The crossing is bracketed, and then interpolated linearly in the
    cumulative hazard (our choice).

    References
    ----------
    CAB, TP 56, Potentiel restant d'un satellite en orbite, which bases the decision to deorbit on this curve.
    """
    levels = arguments.probability("required", required)
    return np.reshape([_first_crossing_s(curve, level) for level in levels.ravel().tolist()], (*levels.shape, -1))


def _first_crossing_s(curve: Curve, required: float) -> Floats:
    limit = float(hazard_of(1 - required, required))
    coarse = np.concatenate([[0.0], FARTHEST_S * 2.0 ** np.arange(-30, 1)])
    missed = np.atleast_2d(hazard_of(*curve(coarse))) > limit
    first = missed.argmax(1)
    found = np.where(missed.any(1), 0.0, np.inf)
    if not (falls := np.flatnonzero(first > 1)).size:
        return found
    starts_s, ends_s = coarse[first[falls] - 1], coarse[first[falls]]
    for _ in range(_MOST_REFINEMENTS):
        times = np.unique(np.geomspace(starts_s, ends_s, 49))
        hazards = np.atleast_2d(hazard_of(*curve(times)))[falls]
        is_over = hazards > limit
        after = np.clip(np.where(is_over.any(1), is_over.argmax(1), len(times)), 1, len(times) - 1)
        starts_s, ends_s = times[after - 1], times[after]
        low, high = np.take_along_axis(hazards, np.stack([after - 1, after], 1), 1).T
        share = np.clip((limit - low) / np.maximum(high - low, 1e-300), 0, 1)
        found[falls] = starts_s + share * (ends_s - starts_s)
        # A straight line will not do across a sharp wear-out.
        if not (is_steep := high > 1.2 * low).any():
            break
        falls, starts_s, ends_s = falls[is_steep], starts_s[is_steep], ends_s[is_steep]
    return found
