"""The flight of a spacecraft in one piece, from its orbit down to its break-up."""

import math

import numpy as np
from numpy.typing import ArrayLike

from spacerisk.arguments import positive, within
from spacerisk.arrays import Floats
from spacerisk.constants import MU_EARTH_M3_S2, OMEGA_EARTH_RAD_S, R_EARTH_M
from spacerisk.earth.oblateness import inclination
from spacerisk.earth.standard_atmosphere import LOG_DENSITY

ENTRY_ALTITUDE_M = 122e3
ENTRY_ANGLE_RAD = math.radians(-0.1)
BREAKUP_ALTITUDE_M = 78e3
_PASS_START_M, _PASS_END_M = 200e3, 40e3


def breakup_state(
    mass_kg: float, cross_section_m2: float, inclination_rad: float, altitude_m: ArrayLike = BREAKUP_ALTITUDE_M
) -> Floats:
    """State of a re-entering spacecraft when it breaks up.

    It flies whole, with drag ρ v² Cd A / (2 m) and no lift, from 122 km at circular speed and a flight-path angle of
    −0.1°.

    Parameters
    ----------
    mass_kg : float
        Mass, in kg.
    cross_section_m2 : float
        Mean cross-section, in m².
    inclination_rad : float
        Inclination, in radians.
    altitude_m : array_like
        Altitude of the break-up, in m.

    Returns
    -------
    ndarray, shape (..., 3)
        Radius in m, radial speed and horizontal inertial speed in m/s, for `fates`.

    Notes
    -----
    Valid range: natural decay from a near-circular orbit, and a break-up between 1 and 122 km.

    References
    ----------
    .. [1] The conventions of NASA's ORSAT and DAS (not opened): docs/methods/re-entry.md.
    """
    from spacerisk.disposal.aerothermal import HIGHEST_M, fly

    positive("mass_kg", mass_kg)
    positive("cross_section_m2", cross_section_m2)
    inclination(inclination_rad)
    within("altitude_m", altitude_m, 1e3, ENTRY_ALTITUDE_M)
    floors_m = np.asarray(altitude_m, dtype=float)
    radius_m = R_EARTH_M + ENTRY_ALTITUDE_M
    speed_m_s = math.sqrt(MU_EARTH_M3_S2 / radius_m)
    state = np.zeros(7)
    state[:3] = radius_m, speed_m_s * math.sin(ENTRY_ANGLE_RAD), speed_m_s * math.cos(ENTRY_ANGLE_RAD)
    body, states = _unheated(mass_kg, cross_section_m2), np.empty((floors_m.size, 3))
    for index in np.argsort(-floors_m.ravel()):
        fly(state, body, math.cos(inclination_rad), float(floors_m.flat[index]), HIGHEST_M, False, LOG_DENSITY)
        states[index] = state[:3]
    return states.reshape(*floors_m.shape, 3)


def release_state(altitude_m: float, speed_m_s: float, path_angle_rad: float, inclination_rad: float) -> Floats:
    """The state for `fates` of a speed through the air, at a flight-path angle that is negative downward."""
    radius_m = R_EARTH_M + altitude_m
    wind_m_s = OMEGA_EARTH_RAD_S * math.cos(inclination_rad) * radius_m
    return np.array([radius_m, speed_m_s * math.sin(path_angle_rad), speed_m_s * math.cos(path_angle_rad) + wind_m_s])


def air_speed_m_s(state: Floats, inclination_rad: float) -> float:
    return math.hypot(state[1], state[2] - OMEGA_EARTH_RAD_S * math.cos(inclination_rad) * state[0])


def path_angle_rad(state: Floats, inclination_rad: float) -> float:
    return math.asin(state[1] / air_speed_m_s(state, inclination_rad))


def _pass_start(perigee_m: float, apogee_m: float, start_m: float = _PASS_START_M) -> Floats:
    """The state at `start_m` on the way down, with the angle and the time since the apogee."""
    low_m, high_m = R_EARTH_M + perigee_m, R_EARTH_M + apogee_m
    radius_m, axis_m = min(high_m, R_EARTH_M + start_m), (low_m + high_m) / 2
    horizontal_m_s = math.sqrt(MU_EARTH_M3_S2 * low_m * high_m / axis_m) / radius_m
    radial_m_s = -math.sqrt(max(MU_EARTH_M3_S2 * (2 / radius_m - 1 / axis_m) - horizontal_m_s**2, 0.0))
    eccentricity = max(high_m / axis_m - 1, 1e-12)
    eccentric = math.acos(min(max((radius_m / axis_m - 1) / eccentricity, -1.0), 1.0))
    angle = 2 * math.atan(math.sqrt((1 - eccentricity) / (1 + eccentricity)) * math.tan(eccentric / 2))
    time_s = (eccentric + eccentricity * math.sin(eccentric)) * math.sqrt(axis_m**3 / MU_EARTH_M3_S2)
    return np.array([radius_m, radial_m_s, horizontal_m_s, 0.0, 0.0, angle, time_s])


def controlled_breakup(
    perigee_m: float,
    apogee_m: float,
    mass_kg: float,
    cross_section_m2: float,
    inclination_rad: float,
    floor_m: float,
    *,
    start_m: float = _PASS_START_M,
) -> Floats | None:
    """Radius, radial speed, horizontal speed, angle and time at `floor_m`, after a burn at apogee.

    None if the spacecraft is not down there within one revolution of the burn. The air acts from `start_m` down.
    """
    from spacerisk.disposal.aerothermal import ANGLE, HIGHEST_M, LANDED, TIME, fly

    if perigee_m >= _PASS_START_M:
        return None
    state = _pass_start(perigee_m, apogee_m, max(start_m, floor_m))
    coast_s, state[TIME] = state[TIME], 0.0
    body = _unheated(mass_kg, cross_section_m2)
    ending = fly(state, body, math.cos(inclination_rad), floor_m, HIGHEST_M, False, LOG_DENSITY)
    state[TIME] += coast_s
    return state[[0, 1, 2, ANGLE, TIME]] if ending == LANDED and state[ANGLE] < math.tau else None


def comes_down_in_one_pass(
    perigee_m: float, apogee_m: float, mass_kg: float, cross_section_m2: float, inclination_rad: float
) -> bool:
    """Whether the craft, flown whole from 200 km on its way to the perigee, falls to 40 km on that pass.

    It does not if it climbs back out through 122 km, or is still up after one revolution. The air is the US Standard
    Atmosphere 1976 over a sphere, and there is no lift.
    """
    from spacerisk.disposal.aerothermal import HIGHEST_M, LANDED, TIME, fly

    if perigee_m >= _PASS_START_M:
        return False
    state, body = _pass_start(perigee_m, apogee_m), _unheated(mass_kg, cross_section_m2)
    state[TIME], period_s = 0.0, math.tau * math.sqrt(state[0] ** 3 / MU_EARTH_M3_S2)
    for floor_m, ceiling_m in ((ENTRY_ALTITUDE_M, HIGHEST_M), (_PASS_END_M, ENTRY_ALTITUDE_M + 100.0)):
        if fly(state, body, math.cos(inclination_rad), floor_m, ceiling_m, False, LOG_DENSITY) != LANDED:
            return False
    return bool(state[TIME] < period_s)


def _unheated(mass_kg: float, cross_section_m2: float) -> Floats:
    return np.array([mass_kg, 0.0, 4 * cross_section_m2, 1.0, 1.0, 0.5, 1.0, 0.0, 0.0, 1.0, 0.0])
