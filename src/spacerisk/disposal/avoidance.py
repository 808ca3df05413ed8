"""Collision avoidance: how often a spacecraft must move, and how much of the risk that removes.

Misses are spread evenly over the encounter plane. The spacecraft moves for each tracked object whose predicted miss
gives a collision probability above the accepted level, and each manoeuvre removes that encounter's risk. This follows
the idea of ESA's ARES; it is our own derivation and has not been compared with ARES.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import ndtr

SMALL_BODY = 0.02  # below this share of the smaller sigma, the closed form is within 0.02 % of the integral


@dataclass(frozen=True)
class Encounters:
    """One class of objects. `radius_m` and the 1-sigma errors in the encounter plane are of both bodies together."""

    flux_per_m2_yr: float
    radius_m: float
    sigma_m: tuple[float, float]
    tracked: float = 1.0

    @property
    def collisions_per_yr(self) -> float:
        return self.flux_per_m2_yr * math.pi * self.radius_m**2


@dataclass(frozen=True)
class Avoided:
    manoeuvres_per_yr: float
    collisions_per_yr: float


def collision_probability(
    x_m: ArrayLike, y_m: ArrayLike, radius_m: float, sigma_m: tuple[float, float]
) -> NDArray[np.float64]:
    """Mass of a Gaussian centred on the predicted miss (x, y) that lies within `radius_m` of the origin."""
    x, y = np.abs(np.asarray(x_m, float))[..., None], np.abs(np.asarray(y_m, float))[..., None]
    (narrow, narrow_m), (wide, wide_m) = sorted(zip((x, y), sigma_m, strict=True), key=lambda pair: pair[1])
    # Exact along the narrow axis; along the wide one, the midpoint rule over the part of the disc that has any mass.
    first, last = (np.arcsin(np.clip((wide + side * 8 * wide_m) / radius_m, -1, 1)) for side in (-1, 1))
    angle = first + (last - first) * (np.arange(48) + 0.5) / 48
    half_chord = radius_m * np.cos(angle)
    across = ndtr((half_chord - narrow) / narrow_m) - ndtr((-half_chord - narrow) / narrow_m)
    along = np.exp(-0.5 * ((radius_m * np.sin(angle) - wide) / wide_m) ** 2) / (math.sqrt(math.tau) * wide_m)
    return np.mean(across * along * half_chord * (last - first), axis=-1)


def avoided(encounters: Encounters, accepted_probability: float) -> Avoided:
    """Manoeuvres a year, and the collisions a year that they prevent."""
    if not 0 < accepted_probability < 1:
        raise ValueError(f"accepted_probability must lie between 0 and 1; got {accepted_probability}")
    radius_m, (sigma_x, sigma_y) = encounters.radius_m, encounters.sigma_m
    if radius_m < SMALL_BODY * min(sigma_x, sigma_y):
        excess = max(radius_m**2 / (2 * sigma_x * sigma_y) / accepted_probability, 1.0)
        alert_m2 = math.tau * sigma_x * sigma_y * math.log(excess)
        prevented_m2 = math.pi * radius_m**2 * (1 - 1 / excess)
    else:
        alert_m2, prevented_m2 = _alert_region_m2(radius_m, encounters.sigma_m, accepted_probability)
    flux = encounters.flux_per_m2_yr * encounters.tracked
    return Avoided(flux * alert_m2, flux * prevented_m2)


def _alert_region_m2(radius_m: float, sigma_m: tuple[float, float], level: float) -> tuple[float, float]:
    """Area of the misses whose probability is above `level`, and the integral of the probability over them."""
    if collision_probability(0.0, 0.0, radius_m, sigma_m) <= level:
        return 0.0, 0.0
    # The region is convex: find its edge along rays through one quadrant, with the axes scaled to make it near round.
    scale_x, scale_y = (math.hypot(sigma, radius_m / 2) for sigma in sigma_m)
    angle = (np.arange(8) + 0.5) * math.pi / 16
    ray_x, ray_y = scale_x * np.cos(angle), scale_y * np.sin(angle)
    inner, outer = np.zeros(8), np.full(8, 16.0)
    for _ in range(24):
        edge = (inner + outer) / 2
        alert = collision_probability(edge * ray_x, edge * ray_y, radius_m, sigma_m) > level
        inner, outer = np.where(alert, edge, inner), np.where(alert, outer, edge)
    area_m2 = math.pi * scale_x * scale_y * edge**2
    nodes, weights = np.polynomial.legendre.leggauss(48)
    share = (nodes[:, None] + 1) / 2
    inside = collision_probability(share * edge * ray_x, share * edge * ray_y, radius_m, sigma_m)
    prevented_m2 = float(np.mean(area_m2 * (weights @ (inside * share))))
    return float(area_m2.mean()), min(prevented_m2, math.pi * radius_m**2)


def manoeuvre_delta_v_m_s(encounters: Encounters, accepted_probability: float, mean_motion_rad_s: float) -> float:
    """There and back, to pass at a distance where the probability is a hundredth of the accepted one (our choice).

    A burn along the track, half a revolution early, gives a radial offset of 4 Δv / n. The smaller sigma is taken
    as the radial one, and the predicted miss as head-on.
    """
    radius_m, (sigma_x, sigma_y) = encounters.radius_m, encounters.sigma_m
    peak = -math.expm1(-(radius_m**2) / (2 * sigma_x * sigma_y))
    sigmas = math.sqrt(2 * math.log(max(100 * peak / accepted_probability, 1.0)))
    return 2 * (radius_m + sigmas * min(sigma_x, sigma_y)) * mean_motion_rad_s / 4
