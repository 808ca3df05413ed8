"""The fragments that are sure to stay in orbit, whose long and fruitless falls need not be followed."""

import math

import numpy as np

from spacerisk.arrays import Flags, Floats
from spacerisk.constants import MU_EARTH_M3_S2, OMEGA_EARTH_RAD_S, R_EARTH_M
from spacerisk.earth.standard_atmosphere import ALTITUDE_M, LOG_DENSITY

_OBLATENESS_M = 30e3  # more than J2 can take off the perigee of a low, round orbit
_DRAG_M = 20e3
_LOWEST_M = 100e3
_ROUNDEST, _AIR_AND_WIND = 0.1, 1.2  # the greatest eccentricity, and the airspeed over the speed at perigee


def surely_stays(states: Floats, drag_m2_kg: Floats, revolutions: float) -> Flags:
    """Whether each Earth-fixed state, of position and velocity, is too high to come down in so many revolutions.

    Even the air far under its perigee, met all the way round, must lower it by less than `_DRAG_M`. A loss of speed Δv
    lowers an apsis by at most 4 a Δv / v.
    """
    position_m = states[:, :3]
    velocity_m_s = states[:, 3:] + np.cross((0.0, 0.0, OMEGA_EARTH_RAD_S), position_m)
    with np.errstate(all="ignore"):
        axis_m = 1 / (2 / np.linalg.norm(position_m, axis=1) - (velocity_m_s**2).sum(axis=1) / MU_EARTH_M3_S2)
        latus_m = (np.cross(position_m, velocity_m_s) ** 2).sum(axis=1) / MU_EARTH_M3_S2
        eccentricity = np.sqrt(np.maximum(1 - latus_m / axis_m, 0.0))
        lowest_m = latus_m / (1 + eccentricity) - R_EARTH_M - _OBLATENESS_M - _DRAG_M
        density_kg_m3 = np.exp(np.interp(lowest_m, ALTITUDE_M, LOG_DENSITY))
        airspeed = _AIR_AND_WIND * (1 + eccentricity) / (1 - eccentricity)  # over the least speed
        speed_lost = 0.5 * density_kg_m3 * drag_m2_kg * airspeed**2 * math.tau * axis_m * math.ceil(revolutions)
        return np.asarray((eccentricity < _ROUNDEST) & (lowest_m > _LOWEST_M) & (4 * axis_m * speed_lost < _DRAG_M))
