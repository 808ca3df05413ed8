"""How long a drifting object stays in low orbit, and how long it takes to leave the GEO zone."""

import math

import numpy as np

from spacerisk.constants import DAY_S, R_EARTH_M
from spacerisk.disposal.decay import Decay
from spacerisk.disposal.evolution import LOW_ORBIT_M, Evolution
from spacerisk.disposal.manoeuvres import GEO_ALTITUDE_M
from spacerisk.disposal.zones import GEO_HALF_WIDTH_M, geo_distance_m
from spacerisk.orbit.elements import time_below


def time_in_leo_s(path: Decay) -> float:
    """Time that the object itself spends below 2000 km along a path, by Kepler's equation on each orbit."""
    day, axis_m, e = np.array([(each.day, each.semi_major_axis_m, each.eccentricity) for each in path.orbits]).T
    return float(np.trapezoid(time_below(R_EARTH_M + LOW_ORBIT_M, axis_m, e), day - day[0])) * DAY_S


def geo_exit_s(path: Evolution, margin_m: float = 0.0) -> float | None:
    """Time to leave the GEO zone for good, with the zone widened by `margin_m`; None if the orbit never enters it.

    The orbit must come to lie wholly above or below the zone's altitudes, and not enter the zone again along the
    path. If it does not, the time is infinite.
    """
    half_width_m = GEO_HALF_WIDTH_M + margin_m
    if not (inside := np.flatnonzero(geo_distance_m(path) < half_width_m)).size:
        return None
    perigee_m, apogee_m = path.altitudes_m
    clear = (apogee_m <= GEO_ALTITUDE_M - half_width_m) | (perigee_m >= GEO_ALTITUDE_M + half_width_m)
    clear[: inside[-1] + 1] = False
    return float(path.day[clear.argmax()] - path.day[0]) * DAY_S if clear.any() else math.inf
