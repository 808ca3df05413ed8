"""SARA's initial state as an orbit, and the state to which it leads at the break-up."""

import math
from dataclasses import dataclass

from spacerisk.constants import MU_EARTH_M3_S2, OMEGA_EARTH_RAD_S, R_EARTH_M
from spacerisk.names import fold
from spacerisk.projects.draft import Elements
from spacerisk.projects.drama.elements import Element

_PASS_START_M = 200e3


@dataclass(frozen=True)
class InitialState:
    """The orbit through the state, whose perigee may be under the ground. Altitudes are above a sphere."""

    orbit: Elements
    altitude_m: float
    descends: bool


def initial_state(state: Element) -> InitialState:
    """The state of <initialState>. A geodetic speed is relative to the air, and a Cartesian one is inertial."""
    first, second, third, fourth, fifth, sixth = (state.number(f"element{number}") for number in range(1, 7))
    if max(map(abs, (first, second, third, fourth, fifth, sixth))) > 1e7:
        raise state.place.error("this is no state of a re-entry", "Give its position in km, and its speed in km/s.")
    match fold(system := state.need("coordinateSystem").text):
        case "geodetic":
            radius_m = R_EARTH_M + 1e3 * first
            latitude, path, heading = map(math.radians, (second, fifth, sixth))
            level_m_s, ground_m_s = 1e3 * fourth * math.cos(path), OMEGA_EARTH_RAD_S * radius_m * math.cos(latitude)
            east_m_s, north_m_s = level_m_s * math.sin(heading) + ground_m_s, level_m_s * math.cos(heading)
            horizontal_m_s = math.hypot(east_m_s, north_m_s)
            tilt = math.cos(latitude) * east_m_s / (horizontal_m_s or 1.0)
            return _through(state, radius_m, 1e3 * fourth * math.sin(path), horizontal_m_s, tilt)
        case "cartesian" | "j2000" | "cartesianj2000":
            x, y, z, vx, vy, vz = (1e3 * each for each in (first, second, third, fourth, fifth, sixth))
            radius_m = math.hypot(x, y, z) or 1.0
            momentum = math.hypot(y * vz - z * vy, z * vx - x * vz, polar := x * vy - y * vx)
            radial_m_s = (x * vx + y * vy + z * vz) / radius_m
            return _through(state, radius_m, radial_m_s, momentum / radius_m, polar / (momentum or 1.0))
        case "keplerian" | "kepler":
            if not (first > R_EARTH_M / 2e3 and 0 <= second < 1 and 0 <= third <= 180):
                raise state.place.error("this is no orbit", "Give the semi-major axis in km, then e under 1, then i.")
            low_km, high_km = (round(first * (1 + sign * second) - R_EARTH_M / 1e3, 6) for sign in (-1, 1))
            radius_m = 1e3 * first * (1 - second**2) / (1 + second * math.cos(math.radians(sixth)))
            orbit = Elements(low_km, high_km, third, fourth, fifth)
            return InitialState(orbit, radius_m - R_EARTH_M, math.sin(math.radians(sixth)) < 1e-9)
    fix = "Choose from: geodetic, keplerian, cartesian."
    raise state.need("coordinateSystem").place.error(f"'{system[:40]}' is not a coordinate system that is read", fix)


def _through(state: Element, radius_m: float, radial_m_s: float, horizontal_m_s: float, tilt: float) -> InitialState:
    if radius_m < R_EARTH_M + 10e3 or not horizontal_m_s:
        raise state.place.error("this is no state of a re-entry", "Give its position in km, and its speed in km/s.")
    inverse_axis = 2 / radius_m - (math.hypot(radial_m_s, horizontal_m_s) / math.sqrt(MU_EARTH_M3_S2)) ** 2
    if inverse_axis <= 0:
        raise state.place.error("this state is not bound to the Earth", "Give its speed in km/s, under 11.")
    eccentricity = math.sqrt(max(1 - (radius_m * horizontal_m_s) ** 2 * inverse_axis / MU_EARTH_M3_S2, 0.0))
    low_km, high_km = (round(((1 + sign * eccentricity) / inverse_axis - R_EARTH_M) / 1e3, 6) for sign in (-1, 1))
    orbit = Elements(low_km, high_km, round(math.degrees(math.acos(max(-1.0, min(tilt, 1.0)))), 4))
    return InitialState(orbit, radius_m - R_EARTH_M, radial_m_s <= 0)


def state_at(start: InitialState, altitude_m: float, mass_kg: float, area_m2: float) -> tuple[float, float] | None:
    """The speed through the air in m/s and the flight-path angle in degrees; None if it is not there on this pass."""
    if (perigee_m := 1e3 * start.orbit.perigee_km) >= _PASS_START_M:
        return None
    from spacerisk.disposal.entry import air_speed_m_s, controlled_breakup, path_angle_rad

    inclination_rad, apogee_m = math.radians(start.orbit.inclination_deg), 1e3 * start.orbit.apogee_km
    from_m = min(start.altitude_m, _PASS_START_M) if start.descends else _PASS_START_M
    state = controlled_breakup(perigee_m, apogee_m, mass_kg, area_m2, inclination_rad, altitude_m, start_m=from_m)
    if state is None:
        return None
    return air_speed_m_s(state, inclination_rad), math.degrees(path_angle_rad(state, inclination_rad))
