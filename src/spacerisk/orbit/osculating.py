"""Osculating states from users' files: checked, converted to mean elements, and the conversion put in words."""

import math
from datetime import datetime

import numpy as np

from spacerisk.arrays import Floats
from spacerisk.constants import MU_EARTH_M3_S2, R_EARTH_M
from spacerisk.errors import InputError
from spacerisk.orbit import vectors
from spacerisk.orbit.elements import Orbit
from spacerisk.orbit.mean_elements import mean_orbit

_AVERAGING_HOLDS_M = 100_000e3


def converted(position_m: Floats, velocity_m_s: Floats, epoch: datetime) -> tuple[Orbit, str]:
    """The mean orbit of a state in J2000, and a note that gives it beside the osculating one."""
    fix = "Check the state's units and frame, and that it is one in orbit."
    state = vectors.from_motion(position_m, velocity_m_s)
    if not np.linalg.norm(state[3:]) < 0.999:
        raise InputError("the state is not on a closed orbit about the Earth", fix=fix)
    low_m, high_m = (float(radius_m) - R_EARTH_M for radius_m in vectors.apsides_m(state))
    if low_m < 0:
        raise InputError(f"the state's orbit has its perigee {-low_m / 1e3:.0f} km below the ground", fix=fix)
    try:
        mean = mean_orbit(position_m, velocity_m_s, epoch)
    except ValueError:
        raise InputError(
            "the Sun and the Moon bend this orbit too much for it to have mean elements", fix=fix
        ) from None
    note = (
        f"The state of {epoch:%Y-%m-%d %H:%M:%S} UTC, on {low_m / 1e3:.1f} × {high_m / 1e3:.1f} km, was converted to "
        f"mean elements: {mean.perigee_altitude_m / 1e3:.1f} × {mean.apogee_altitude_m / 1e3:.1f} km."
    )
    if high_m > _AVERAGING_HOLDS_M:
        note += " With an apogee above 100,000 km, that conversion is rough."
    return mean, note


def state_on(orbit: Orbit, mean_anomaly_rad: float) -> tuple[Floats, Floats]:
    """Position and velocity on a Kepler ellipse."""
    axis_m, eccentricity = orbit.semi_major_axis_m, orbit.eccentricity
    angles = orbit.inclination_rad, orbit.raan_rad or 0.0, orbit.argument_of_perigee_rad or 0.0
    normal, to_perigee = (v / np.linalg.norm(v) for v in vectors.from_elements(axis_m, 0.5, *angles).reshape(2, 3))
    anomaly = math.pi  # from here, Newton's method on Kepler's equation always converges
    for _ in range(50):
        error = anomaly - eccentricity * math.sin(anomaly) - mean_anomaly_rad % math.tau
        anomaly -= error / (1 - eccentricity * math.cos(anomaly))
    cos, sin, across = math.cos(anomaly), math.sin(anomaly), np.cross(normal, to_perigee)
    across *= math.sqrt(1 - eccentricity**2)
    speed_m_s = math.sqrt(MU_EARTH_M3_S2 / axis_m) / (1 - eccentricity * cos)
    return axis_m * ((cos - eccentricity) * to_perigee + sin * across), speed_m_s * (cos * across - sin * to_perigee)
