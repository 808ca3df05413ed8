"""Delta-v and propellant of disposal manoeuvres. Altitudes are above the equatorial radius."""

import math

from spacerisk.constants import G0_M_S2, MU_EARTH_M3_S2, R_EARTH_M

GEO_ALTITUDE_M = 35_786e3


def apsis_speed_m_s(here_m: float, opposite_m: float) -> float:
    """Speed at one apsis of an orbit, given the altitudes of both (vis-viva)."""
    radius_m = R_EARTH_M + here_m
    return math.sqrt(MU_EARTH_M3_S2 * (2 / radius_m - 2 / (radius_m + R_EARTH_M + opposite_m)))


def apsis_burn_m_s(here_m: float, opposite_m: float, new_opposite_m: float) -> float:
    """One impulse at an apsis, which moves the opposite apsis."""
    return abs(apsis_speed_m_s(here_m, new_opposite_m) - apsis_speed_m_s(here_m, opposite_m))


def circularise_m_s(perigee_m: float, apogee_m: float, altitude_m: float) -> float:
    """Two impulses to a circular orbit (Hohmann), starting at whichever apsis costs less."""
    return min(
        apsis_burn_m_s(here_m, opposite_m, altitude_m) + apsis_burn_m_s(altitude_m, here_m, altitude_m)
        for here_m, opposite_m in ((perigee_m, apogee_m), (apogee_m, perigee_m))
    )


def spiral_m_s(from_m: float, to_m: float) -> float:
    """A slow spiral between circular orbits in one plane costs the difference of their speeds (Edelbaum, 1961)."""
    return abs(apsis_speed_m_s(from_m, from_m) - apsis_speed_m_s(to_m, to_m))


def graveyard_raise_m(reflectivity: float, area_to_mass_m2_kg: float) -> float:
    """Least height of the perigee above GEO: 235 km + 1000 km × Cr × A/m (ISO 24113, 6.3.2)."""
    return 235e3 + 1e6 * reflectivity * area_to_mass_m2_kg


def propellant_kg(delta_v_m_s: float, final_mass_kg: float, specific_impulse_s: float) -> float:
    """The rocket equation, for the mass that is left after the burn."""
    return final_mass_kg * math.expm1(delta_v_m_s / (G0_M_S2 * specific_impulse_s))


def thrust_time_s(burnt_kg: float, thrust_n: float, specific_impulse_s: float) -> float:
    """How long a constant thrust takes to use that much propellant."""
    return burnt_kg * G0_M_S2 * specific_impulse_s / thrust_n
