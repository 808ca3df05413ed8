"""Collision avoidance: how often a spacecraft must move, and how much of the risk that removes.

Misses are spread evenly over the encounter plane. The spacecraft moves for each tracked object whose predicted miss
gives a collision probability above the accepted level, and each manoeuvre removes that encounter's risk. This follows
the idea of ESA's ARES; it is our own derivation and has not been compared with ARES.
"""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from spacerisk.arguments import finite, non_negative, positive, within
from spacerisk.arrays import Floats

SMALL_BODY = 0.02  # below this share of the smaller sigma, the closed form is within 0.02 % of the integral
_RAYS = 8
_NODES = 48


@dataclass(frozen=True)
class Encounters:
    """Conjunctions with one class of objects.

    Parameters
    ----------
    flux_per_m2_yr : float
        Flux of the class.
    radius_m : float
        Hard-body radius of both objects together, in m.
    sigma_m : (float, float)
        Combined 1-sigma position errors in the encounter plane, in m.
    tracked : float
        Share of the class that is tracked.
    """

    flux_per_m2_yr: float
    radius_m: float
    sigma_m: tuple[float, float]
    tracked: float = 1.0

    def __post_init__(self) -> None:
        non_negative("flux_per_m2_yr", self.flux_per_m2_yr)
        non_negative("radius_m", self.radius_m)
        positive("sigma_m", self.sigma_m)
        # A share that is a ratio of two sums can pass 1 by rounding.
        within("tracked", self.tracked, 0, 1 + 1e-9)

    @property
    def collisions_per_yr(self) -> float:
        return self.flux_per_m2_yr * math.pi * self.radius_m**2


@dataclass(frozen=True)
class Avoided:
    """What collision avoidance costs and gains in a year.

    Attributes
    ----------
    manoeuvres_per_yr : float or ndarray
        Manoeuvres made.
    collisions_per_yr : float or ndarray
        Collisions prevented.
    """

    manoeuvres_per_yr: Any
    collisions_per_yr: Any


def collision_probability(
    x_m: ArrayLike, y_m: ArrayLike, radius_m: ArrayLike, sigma_m: tuple[ArrayLike, ArrayLike]
) -> Floats:
    """Probability of collision in one short conjunction.

    P = ∬ exp(−(u − x)² / (2 σx²) − (v − y)² / (2 σy²)) / (2π σx σy) du dv, over the disc u² + v² ≤ R².

    Parameters
    ----------
    x_m, y_m : array_like
        Predicted miss along the principal axes of the errors in the encounter plane, in m.
    radius_m : array_like
        Hard-body radius R of both objects together, in m.
    sigma_m : (array_like, array_like)
        Combined 1-sigma errors σx and σy, in m.

    Returns
    -------
    ndarray
        The probability.

    Notes
    -----
    Valid range: straight relative motion and Gaussian position errors.

    References
    ----------
    .. [1] Foster and Estes (1992), NASA JSC-25898 (not opened). The quadrature is our own.
    """
    sigma_x, sigma_y = (positive("sigma_m", sigma) for sigma in sigma_m)
    return _disc_integral(finite("x_m", x_m), finite("y_m", y_m), positive("radius_m", radius_m), (sigma_x, sigma_y))


def _disc_integral(
    x_m: ArrayLike, y_m: ArrayLike, disc_m: ArrayLike, sigma_m: tuple[ArrayLike, ArrayLike], nodes: int = _NODES
) -> Floats:
    from scipy.special import ndtr  # slow to import, and most models avoid nothing

    x, y, radius_m, sigma_x, sigma_y = (np.abs(np.asarray(v, float))[..., None] for v in (x_m, y_m, disc_m, *sigma_m))
    narrow, wide = np.where(sigma_x <= sigma_y, x, y), np.where(sigma_x <= sigma_y, y, x)
    narrow_m, wide_m = np.minimum(sigma_x, sigma_y), np.maximum(sigma_x, sigma_y)
    # Exact along the narrow axis; along the wide one, the midpoint rule over the part of the disc that has any mass.
    first, last = (np.arcsin(np.clip((wide + side * 8 * wide_m) / radius_m, -1, 1)) for side in (-1, 1))
    angle = first + (last - first) * (np.arange(nodes) + 0.5) / nodes
    half_chord = radius_m * np.cos(angle)
    across = ndtr((half_chord - narrow) / narrow_m) - ndtr((-half_chord - narrow) / narrow_m)
    along = np.exp(-0.5 * ((radius_m * np.sin(angle) - wide) / wide_m) ** 2) / (math.sqrt(math.tau) * wide_m)
    return np.mean(across * along * half_chord * (last - first), axis=-1)


def avoided(encounters: Encounters, accepted_probability: ArrayLike) -> Avoided:
    """Yearly rate of avoidance manoeuvres, and the collisions that they prevent.

    With flux F, tracked share η and peak probability P = R² / (2 σx σy) above the accepted L, there are η F 2π σx σy
    ln(P / L) manoeuvres a year, which prevent η F π R² (1 − L / P) collisions. Where R is over 2 % of a sigma,
    `collision_probability` is integrated instead.

    Parameters
    ----------
    encounters : Encounters
        The class of objects.
    accepted_probability : array_like
        The probability L above which the spacecraft manoeuvres.

    Returns
    -------
    Avoided
        Both rates, in the shape of `accepted_probability`.

    Notes
    -----
    Valid range: 0 < L < 1. Each manoeuvre is taken to remove all of its conjunction's risk.

    References
    ----------
    .. [1] Our own derivation, after the idea of ESA's ARES, with which it has not been compared:
       docs/methods/disposal.md.
    """
    levels = np.asarray(accepted_probability, dtype=float)
    if not ((levels > 0) & (levels < 1)).all():
        raise ValueError(f"accepted_probability must lie between 0 and 1; got {levels}")
    radius_m, (sigma_x, sigma_y) = encounters.radius_m, encounters.sigma_m
    if radius_m < SMALL_BODY * min(sigma_x, sigma_y):
        excess = np.maximum(radius_m**2 / (2 * sigma_x * sigma_y) / levels, 1.0)
        alert_m2, share = math.tau * sigma_x * sigma_y * np.log(excess), 1 - 1 / excess
    else:
        alert_m2, share = _alert_region(radius_m, (sigma_x, sigma_y), levels)
    flux = encounters.flux_per_m2_yr * encounters.tracked
    rates = flux * alert_m2, flux * math.pi * radius_m**2 * share
    return Avoided(*(rates if levels.ndim else map(float, rates)))


def _alert_region(radius_m: float, sigma_m: tuple[float, float], levels: Floats) -> tuple[Floats, Floats]:
    """Area in m² of the misses whose probability is above each level, and their share of all the risk."""
    area_m2, chance, logarithm, risk_m2 = _along_rays(float(radius_m), (float(sigma_m[0]), float(sigma_m[1])))
    alert_m2 = [np.interp(-np.log(levels), -x, y, left=0.0) for x, y in zip(logarithm, area_m2, strict=True)]
    removed_m2 = [np.interp(-levels, -x, y, left=0.0) for x, y in zip(chance, risk_m2, strict=True)]
    return np.mean(alert_m2, axis=0), np.sum(removed_m2, axis=0) / risk_m2[:, -1].sum()


@lru_cache(maxsize=512)  # each debris model, and each run of a study, asks for the same few
def _along_rays(radius_m: float, sigma_m: tuple[float, float]) -> tuple[Floats, Floats, Floats, Floats]:
    """At misses along each ray: the area within them, their probability and its logarithm, and the risk within them."""
    from scipy.special import exprel

    # The region is convex: follow rays through one quadrant, with the axes scaled to make it near round.
    scale_x, scale_y = (math.hypot(sigma, radius_m / 2) for sigma in sigma_m)
    angle = (np.arange(_RAYS)[:, None] + 0.5) * math.pi / (2 * _RAYS)
    ray_x, ray_y = scale_x * np.cos(angle), scale_y * np.sin(angle)
    reach = np.minimum((radius_m + 7.9 * sigma_m[0]) / ray_x, (radius_m + 7.9 * sigma_m[1]) / ray_y)
    sharpness = max(scale_x / sigma_m[0], scale_y / sigma_m[1])  # a large body's probability falls off at its rim
    distance = reach * np.linspace(0, 1, min(round(40 * sharpness), 800))
    nodes = min(6 + math.ceil(12 * radius_m / min(sigma_m)), _NODES)  # across a small disc, the density is smooth
    chance = _disc_integral(distance * ray_x, distance * ray_y, radius_m, sigma_m, nodes)
    chance = np.minimum.accumulate(np.maximum(chance, 1e-300), axis=1)
    # Between two points the logarithm is taken as linear in the area, which is exact for a small body.
    area_m2, logarithm = math.pi * scale_x * scale_y * distance**2, np.log(chance)
    risk_m2 = np.zeros_like(area_m2)
    risk_m2[:, 1:] = np.cumsum(chance[:, :-1] * exprel(np.diff(logarithm)) * np.diff(area_m2), axis=1)
    return area_m2, chance, logarithm, risk_m2


def manoeuvre_delta_v_m_s(encounters: Encounters, accepted_probability: float, mean_motion_rad_s: float) -> float:
    """Delta-v of one avoidance manoeuvre and its return, to a hundredth of the accepted probability (our choice).

    A burn along the track, half a revolution early, gives a radial offset of 4 Δv / n. The smaller sigma is taken
    as the radial one, and the predicted miss as head-on.
    """
    radius_m, (sigma_x, sigma_y) = encounters.radius_m, encounters.sigma_m
    peak = -math.expm1(-(radius_m**2) / (2 * sigma_x * sigma_y))
    sigmas = math.sqrt(2 * math.log(max(100 * peak / accepted_probability, 1.0)))
    return 2 * (radius_m + sigmas * min(sigma_x, sigma_y)) * mean_motion_rad_s / 4
