"""Collisions between the satellites of one fleet, from their spatial density (Kessler, 1981)."""

import math

import numpy as np
from numpy.typing import ArrayLike

from spacerisk.arguments import finite, non_negative, positive, require, within
from spacerisk.arrays import Floats
from spacerisk.constants import MU_EARTH_M3_S2, R_EARTH_M

# Exactly polar planes would meet head-on all round the orbit. No fleet holds its planes closer than this (our choice).
_INCLINATION_SPREAD_RAD = math.radians(0.1)
_PIECES_IN_A_BAND, _MOST_PIECES = 8, 600
_VALUES_AT_ONCE = 500_000


def kessler_pair_rate_per_s(
    collision_area_m2: ArrayLike, altitude_m: ArrayLike, thickness_m: ArrayLike, inclination_rad: ArrayLike
) -> Floats:
    """Collision rate of two satellites of one inclination, at random places in one thin shell.

    Kessler's rate σ ∫ S₁ S₂ V dU, for circular orbits spread evenly over the thickness Δ at the radius r, is
    σ v K(sin² i) / (π³ r² Δ). K is the complete elliptic integral of the first kind, and v the orbital speed.

    Parameters
    ----------
    collision_area_m2 : array_like
        σ: (√A₁ + √A₂)² for the mean cross-sections A₁ and A₂, in m².
    altitude_m : array_like
        Altitude of the middle of the shell, in m.
    thickness_m : array_like
        Δ, in m.
    inclination_rad : array_like
        i, in radians.

    Returns
    -------
    ndarray
        Collisions per second, for one pair.

    Notes
    -----
    Valid range: near-circular orbits, with random nodes and phases, in a shell that is much thicker than the
    satellites and much thinner than r. The closed form is our reduction of the paper's integral. It is infinite at
    90°, so an inclination within 0.1° of that is taken as 89.9° (our choice).

    References
    ----------
    .. [1] Kessler (1981), Derivation of the collision probability between orbiting objects, Icarus 48 (not opened).
    """
    from scipy.special import ellipkm1

    area_m2 = non_negative("collision_area_m2", finite("collision_area_m2", collision_area_m2))
    radius_m = R_EARTH_M + positive("altitude_m", altitude_m)
    cosine = np.abs(np.cos(within("inclination_rad", inclination_rad, 0.0, math.pi)))
    crossing = ellipkm1(np.maximum(cosine, math.sin(_INCLINATION_SPREAD_RAD)) ** 2)
    volume_m3 = math.pi**3 * radius_m**2 * positive("thickness_m", thickness_m)
    return np.asarray(area_m2 * np.sqrt(MU_EARTH_M3_S2 / radius_m) * crossing / volume_m3)


def time_share_below(altitude_m: ArrayLike, perigee_m: ArrayLike, apogee_m: ArrayLike) -> Floats:
    """Share of its time that a satellite spends below an altitude.

    It is (E − e sin E) / π, where r = a (1 − e cos E): the integral of Kessler's radial density.

    Parameters
    ----------
    altitude_m : array_like
        The altitude, in m.
    perigee_m, apogee_m : array_like
        Altitudes of the orbit's apsides, in m.

    Returns
    -------
    ndarray
        The share, from 0 to 1.

    Notes
    -----
    Valid range: any ellipse, with perigee_m <= apogee_m.
    """
    low_m, high_m = finite("perigee_m", perigee_m), finite("apogee_m", apogee_m)
    require((low_m <= high_m) & (low_m > -R_EARTH_M), "an ellipse", perigee_m=low_m, apogee_m=high_m)
    middle_m, swing_m = (low_m + high_m) / 2, np.maximum((high_m - low_m) / 2, 1e-9)
    cosine = np.clip((middle_m - finite("altitude_m", altitude_m)) / swing_m, -1.0, 1.0)
    return np.asarray((np.arccos(cosine) - swing_m / (R_EARTH_M + middle_m) * np.sqrt(1 - cosine**2)) / math.pi)


def time_in_bands_s(path: Floats, edges_m: Floats) -> tuple[Floats, Floats]:
    """Times along a path, and the time spent in each band of altitude up to each, shaped (times, bands).

    The rows of `path` are (time in s, perigee in m, apogee in m), and the apsides move evenly between them.
    """
    places = np.column_stack([np.interp(path[:, side], edges_m, np.arange(len(edges_m))) for side in (1, 2)])
    crossed = np.abs(np.diff(places, axis=0)).max(axis=1, initial=0.0)
    in_a_band = min(_PIECES_IN_A_BAND, _MOST_PIECES / max(float(crossed.sum()), 1e-9))
    ends = np.append(0, np.cumsum(np.maximum(np.ceil(in_a_band * crossed), 1)))
    times_s, perigee_m, apogee_m = (np.interp(np.arange(ends[-1] + 1), ends, column) for column in path[:, :3].T)
    first = max(int(np.searchsorted(edges_m, perigee_m.min())) - 1, 0)
    last = min(int(np.searchsorted(edges_m, apogee_m.max(), side="right")) + 1, len(edges_m))
    spent_s, rows = np.zeros((len(times_s), len(edges_m) - 1)), max(_VALUES_AT_ONCE // len(edges_m), 1)
    for row in range(0, len(times_s) - 1, rows):
        some = slice(row, row + rows + 1)
        shares = np.diff(_share_below(edges_m[first:last], perigee_m[some, None], apogee_m[some, None]), axis=1)
        spent_s[row + 1 : row + rows + 1, first : last - 1] = shares * np.diff(times_s[some])[:, None]
    return times_s, spent_s.cumsum(axis=0)


def _share_below(edges_m: Floats, perigee_m: Floats, apogee_m: Floats) -> Floats:
    """`time_share_below` over each piece of a path. A circle that sinks sweeps its range of altitudes evenly."""
    low_m, high_m = ((each[:-1] + each[1:]) / 2 for each in (perigee_m, np.maximum(apogee_m, perigee_m)))
    bottom_m, top_m = np.minimum(perigee_m[:-1], perigee_m[1:]), np.maximum(apogee_m[:-1], apogee_m[1:])
    swept = np.clip((edges_m - bottom_m) / np.maximum(top_m - bottom_m, 1e-9), 0.0, 1.0)
    return np.where(top_m - bottom_m > 2 * (high_m - low_m), swept, time_share_below(edges_m, low_m, high_m))
