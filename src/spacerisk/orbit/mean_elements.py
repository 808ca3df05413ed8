"""From a position and velocity, or from SGP4's elements, to elements averaged in time over one revolution."""

import math
from datetime import datetime

import numpy as np
from numpy.typing import ArrayLike

from spacerisk.arguments import finite, require
from spacerisk.arrays import Floats
from spacerisk.constants import DAY_S, J2, MU_EARTH_M3_S2, R_EARTH_M
from spacerisk.orbit import ephemeris, vectors
from spacerisk.orbit.elements import Orbit

_POINTS = 721


def mean_orbit(position_m: ArrayLike, velocity_m_s: ArrayLike, epoch: datetime) -> Orbit:
    """Mean elements of one position and velocity: the time averages over the revolution centred on the epoch.

    dh/dt = r × f and de/dt = (f × h + v × (r × f)) / μ are integrated along the osculating ellipse, with f from J2,
    the Sun and the Moon, and the vectors h and e are then averaged in time.

    Parameters
    ----------
    position_m, velocity_m_s : array_like
        One vector each, in the J2000 frame, in m and m/s.
    epoch : datetime
        Their date, with a time zone.

    Returns
    -------
    Orbit
        Mean elements in the J2000 frame.

    Notes
    -----
    Valid range: closed orbits with apogees up to about 100,000 km. The method is of first order in the forces.

    References
    ----------
    .. [1] Rosengren and Scheeres (2014), Celestial Mechanics and Dynamical Astronomy 118, for the equations in h and
       e (not opened).
    """
    position, velocity = finite("position_m", position_m), finite("velocity_m_s", velocity_m_s)
    require(position.shape == velocity.shape == (3,) and position.any(), "one position and one velocity")
    require(epoch.tzinfo is not None, "an epoch with a time zone")
    osculating = vectors.from_motion(position, velocity)
    require(np.linalg.norm(osculating[3:]) < 1 - 1e-9, "a closed orbit")
    time_s, places, speeds = _revolution(position, velocity)
    force = perturbation_m_s2(places, ephemeris.bodies(epoch.timestamp() / DAY_S), time_s)
    torque = np.cross(places, force)
    rates = np.hstack([torque, (np.cross(force, osculating[:3]) + np.cross(speeds, torque)) / MU_EARTH_M3_S2])
    # What changes at a time t holds from then to the nearer end of the revolution.
    held = np.sign(time_s) / 2 - time_s / (time_s[-1] - time_s[0])
    mean = osculating + np.trapezoid(rates * held[:, None], time_s, axis=0)
    low_m, high_m = map(float, vectors.apsides_m(mean))
    tilt, node, argument = map(float, vectors.angles_rad(mean))
    return Orbit((low_m + high_m) / 2, (high_m - low_m) / (high_m + low_m), tilt, node, argument, epoch)


def mean_orbit_of_teme(position_m: ArrayLike, velocity_m_s: ArrayLike, epoch: datetime) -> Orbit:
    """`mean_orbit` for a position and a velocity in SGP4's frame."""
    teme = ephemeris.teme_from_j2000(epoch.timestamp() / DAY_S)
    return mean_orbit(np.asarray(position_m) @ teme, np.asarray(velocity_m_s) @ teme, epoch)


def _revolution(position: Floats, velocity: Floats) -> tuple[Floats, Floats, Floats]:
    """Times, positions and velocities on the ellipse, from half a period before to half a period after."""
    radius_m = float(np.linalg.norm(position))
    axis_m = 1 / (2 / radius_m - velocity @ velocity / MU_EARTH_M3_S2)
    motion = math.sqrt(MU_EARTH_M3_S2 / axis_m**3)
    e_cos, e_sin = 1 - radius_m / axis_m, position @ velocity / (motion * axis_m**2)

    def elapsed_s(turn: Floats) -> Floats:
        return np.asarray((turn - e_cos * np.sin(turn) + e_sin * (1 - np.cos(turn))) / motion)

    wide = np.linspace(-math.tau, math.tau, 8 * _POINTS)
    first, last = np.interp([-math.pi / motion, math.pi / motion], elapsed_s(wide), wide)
    # The weight of a change jumps at the epoch, so a point lies just either side of it.
    turn = np.concatenate([np.linspace(first, -1e-9, _POINTS), np.linspace(1e-9, last, _POINTS)])
    time_s, cos, sin = elapsed_s(turn), np.cos(turn), np.sin(turn)
    distance_m = axis_m * (1 - e_cos * cos + e_sin * sin)
    # Lagrange's f and g, and their rates.
    places = np.outer(1 - axis_m / radius_m * (1 - cos), position) + np.outer(time_s - (turn - sin) / motion, velocity)
    speeds = np.outer(-motion * axis_m**2 * sin / (distance_m * radius_m), position)
    return time_s, places, speeds + np.outer(1 - axis_m / distance_m * (1 - cos), velocity)


def perturbation_m_s2(places: Floats, bodies: Floats, time_s: Floats) -> Floats:
    """The pull of J2, the Sun and the Moon at these places, `time_s` after the day of `ephemeris.bodies`."""
    sun, sun_rate, moon, moon_rate, pole = bodies
    radius_m = np.linalg.norm(places, axis=1, keepdims=True)
    sin_latitude = (places @ pole)[:, None] / radius_m
    bulge = (5 * sin_latitude**2 - 1) * places / radius_m - 2 * sin_latitude * pole
    force = 1.5 * J2 * MU_EARTH_M3_S2 * R_EARTH_M**2 / radius_m**4 * bulge
    for mu, start, rate in ((ephemeris.MU_SUN_M3_S2, sun, sun_rate), (ephemeris.MU_MOON_M3_S2, moon, moon_rate)):
        body = start + np.outer(time_s / DAY_S, rate)
        for sign, to_body in ((1, body - places), (-1, body)):
            force += sign * mu * to_body / np.linalg.norm(to_body, axis=1, keepdims=True) ** 3
    return np.asarray(force)
