"""The compiled integration of one fragment's fall, in Earth-fixed axes.

A light fragment relaxes to its terminal speed in a fraction of a second and then sinks for an hour, so the equations
are stiff. Each step extrapolates the linearly implicit Euler method (Hairer and Wanner 1996, section IV.9), with the
drag's dependence on velocity as the only implicit part: that matrix has a closed-form inverse. In thin air
it extrapolates the explicit midpoint rule (Hairer, Nørsett and Wanner 1993, section II.9), which is of sixth order.
"""

import math

import numpy as np
from numpy.typing import NDArray

from spacerisk.arrays import Floats
from spacerisk.compiled import compiler
from spacerisk.constants import MU_EARTH_M3_S2, OMEGA_EARTH_RAD_S, R_EARTH_M
from spacerisk.earth.geodesy import ECCENTRICITY_SQUARED
from spacerisk.earth.standard_atmosphere import STEP_M

Vector = tuple[float, float, float]

LANDED, IN_ORBIT, UNFINISHED = 0, 1, 2
REVOLUTIONS = 1.5  # what is still aloft after these stays in orbit
ORDER = 4  # the corners in the tables of air and wind make higher orders slower
_MOST_STEPS = 200_000
_GONE_M = 2e8  # half way to the Moon, whose pull is not modelled
_GROUND_WITHIN_M = 0.05
_STIFF = 0.5  # the share of its speed that drag may take from a fragment in an explicit step

_compiled = compiler(allocates=False, fastmath=True)


@_compiled
def _altitude_and_up(x: float, y: float, z: float) -> tuple[float, Vector]:
    """One pass towards the geodetic vertical; the altitude's error is of second order in what is left."""
    radius = math.sqrt(x * x + y * y + z * z)
    lifted = z * radius / (radius - ECCENTRICITY_SQUARED * R_EARTH_M)
    scale = 1 / math.sqrt(x * x + y * y + lifted * lifted)
    ux, uy, uz = x * scale, y * scale, lifted * scale
    return x * ux + y * uy + z * uz - R_EARTH_M * math.sqrt(1 - ECCENTRICITY_SQUARED * uz * uz), (ux, uy, uz)


@_compiled
def _wind(altitude_m: float, up: Vector, wind: Floats) -> Vector:
    row = 0
    while row < len(wind) and wind[row, 0] < altitude_m:
        row += 1
    below, above = max(row - 1, 0), min(row, len(wind) - 1)
    share = (altitude_m - wind[below, 0]) / (wind[above, 0] - wind[below, 0]) if above > below else 0.0
    east = wind[below, 1] + share * (wind[above, 1] - wind[below, 1])
    north = wind[below, 2] + share * (wind[above, 2] - wind[below, 2])
    ux, uy, uz = up
    level = math.sqrt(ux * ux + uy * uy)
    scale = 1 / max(level, 0.01)  # the wind dies away within 64 km of a pole, where east has no meaning
    return (-uy * east - ux * uz * north) * scale, (ux * east - uy * uz * north) * scale, level * level * north * scale


@_compiled
def _acceleration(
    r: Vector, v: Vector, drag_m2_kg: float, j2: float, log_density: Floats, wind: Floats
) -> tuple[Vector, Vector, float]:
    """The acceleration, the velocity through the air, and the drag's rate of braking in 1/s."""
    x, y, z = r
    inverse_square = 1 / (x * x + y * y + z * z)
    pull = -MU_EARTH_M3_S2 * inverse_square * math.sqrt(inverse_square)
    bulge = 1.5 * j2 * R_EARTH_M**2 * inverse_square
    level = pull * (1 + bulge * (1 - 5 * z * z * inverse_square))
    ax = (level + OMEGA_EARTH_RAD_S**2) * x + 2 * OMEGA_EARTH_RAD_S * v[1]
    ay = (level + OMEGA_EARTH_RAD_S**2) * y - 2 * OMEGA_EARTH_RAD_S * v[0]
    az = (level + 2 * pull * bulge) * z
    altitude_m, up = _altitude_and_up(x, y, z)
    place = altitude_m / STEP_M
    if not place < len(log_density) - 1:
        return (ax, ay, az), v, 0.0
    place = max(place, -2.0)
    row = max(int(place), 0)
    density = math.exp(log_density[row] + (place - row) * (log_density[row + 1] - log_density[row]))
    wx, wy, wz = _wind(altitude_m, up, wind) if len(wind) else (0.0, 0.0, 0.0)
    ux, uy, uz = v[0] - wx, v[1] - wy, v[2] - wz
    braking = 0.5 * density * drag_m2_kg * math.sqrt(ux * ux + uy * uy + uz * uz)
    return (ax - braking * ux, ay - braking * uy, az - braking * uz), (ux, uy, uz), braking


@_compiled
def _step(
    state: Floats, step_s: float, table: Floats, drag_m2_kg: float, j2: float, log_density: Floats, wind: Floats
) -> tuple[float, float]:
    """Leave the change of state in `table[0]`, and a lower order's in `table[1]`; return its errors in m and m/s."""
    r0, v0 = (state[0], state[1], state[2]), (state[3], state[4], state[5])
    first, (ux, uy, uz), braking = _acceleration(r0, v0, drag_m2_kg, j2, log_density, wind)
    airspeed_squared, is_stiff = ux * ux + uy * uy + uz * uz + 1e-30, braking * step_s > _STIFF
    for count in range(1, ORDER + 1 if is_stiff else ORDER):
        parts = count if is_stiff else 2 * count
        h = step_s / parts
        across = h / (1 + h * braking)
        along = (h / (1 + 2 * h * braking) - across) / airspeed_squared
        dx = dy = dz = 0.0
        vx, vy, vz = v0
        ax, ay, az = first
        before = 0.0, 0.0, 0.0, vx, vy, vz
        for part in range(parts):
            if part:
                r = (r0[0] + dx, r0[1] + dy, r0[2] + dz)
                ax, ay, az = _acceleration(r, (vx, vy, vz), drag_m2_kg, j2, log_density, wind)[0]
            if is_stiff:
                ahead = along * (ax * ux + ay * uy + az * uz)
                vx, vy, vz = vx + across * ax + ahead * ux, vy + across * ay + ahead * uy, vz + across * az + ahead * uz
                dx, dy, dz = dx + h * vx, dy + h * vy, dz + h * vz
            else:
                leap, (px, py, pz, wx, wy, wz), before = 2 * h if part else h, before, (dx, dy, dz, vx, vy, vz)
                dx, dy, dz = px + leap * vx, py + leap * vy, pz + leap * vz
                vx, vy, vz = wx + leap * ax, wy + leap * ay, wz + leap * az
        new = table[count - 1]
        new[0], new[1], new[2], new[3], new[4], new[5] = dx, dy, dz, vx - v0[0], vy - v0[1], vz - v0[2]
        for row in range(count - 1, 0, -1):  # Neville's scheme, towards a substep of zero
            weight = row / (count - row) if is_stiff else row * row / (count * count - row * row)
            for axis in range(6):
                table[row - 1, axis] = table[row, axis] + weight * (table[row, axis] - table[row - 1, axis])
    position_error = velocity_error = 0.0
    for axis in range(3):
        position_error += (table[0, axis] - table[1, axis]) ** 2
        velocity_error += (table[0, axis + 3] - table[1, axis + 3]) ** 2
    # An error of velocity moves the impact point only for as long as the air lets it last.
    memory_s = min(1000.0, 1 / (braking + 1e-30))
    return math.sqrt(position_error), math.sqrt(velocity_error) * max(memory_s, 10.0)


@_compiled
def _fall(
    state: Floats,
    table: Floats,
    drag_m2_kg: float,
    j2: float,
    log_density: Floats,
    wind: Floats,
    ground_m: float,
    tolerance_m: float,
) -> tuple[int, float]:
    """Advance `state` to the ground; return how the fall ended, and after how long."""
    time_s = swept_rad = 0.0
    step_s = 1.0
    for _ in range(_MOST_STEPS):
        x, y, z, vx, vy, vz = state[0], state[1], state[2], state[3], state[4], state[5]
        altitude_m, (ux, uy, uz) = _altitude_and_up(x, y, z)
        height_m, climb_m_s = altitude_m - ground_m, vx * ux + vy * uy + vz * uz
        if height_m < _GROUND_WITHIN_M and climb_m_s <= 1e-6:
            return LANDED, time_s
        if swept_rad > 2 * math.pi * REVOLUTIONS or altitude_m > _GONE_M:
            return IN_ORBIT, time_s
        # No step may leap the air: take at most half of the height, until the last kilometre.
        if climb_m_s < 0:
            step_s = min(step_s, min(height_m, max(0.5 * height_m, 1000.0)) / -climb_m_s)
        position_error, velocity_error = _step(state, step_s, table, drag_m2_kg, j2, log_density, wind)
        error = max(position_error, velocity_error) / tolerance_m
        if not error <= 1:
            step_s *= max(0.1, 0.8 * min(error, 1e30) ** (-1 / ORDER))
            continue
        reached_m = _altitude_and_up(x + table[0, 0], y + table[0, 1], z + table[0, 2])[0] - ground_m
        if reached_m < -_GROUND_WITHIN_M and height_m > -_GROUND_WITHIN_M:
            step_s *= max(0.3, height_m / (height_m - reached_m))
            continue
        for axis in range(6):
            state[axis] += table[0, axis]
        inertial_squared = (vx - OMEGA_EARTH_RAD_S * y) ** 2 + (vy + OMEGA_EARTH_RAD_S * x) ** 2 + vz * vz
        radius_squared = x * x + y * y + z * z
        radial_squared = (x * vx + y * vy + z * vz) ** 2 / radius_squared
        swept_rad += step_s * math.sqrt(max(inertial_squared - radial_squared, 0.0) / radius_squared)
        time_s += step_s
        step_s *= min(4.0, 0.8 * (error + 1e-10) ** (-1 / ORDER))
    return UNFINISHED, time_s


@_compiled
def fall_all(
    states: Floats,
    table: Floats,
    drag_m2_kg: Floats,
    j2: float,
    log_density: Floats,
    wind: Floats,
    ground_m: float,
    tolerance_m: float,
    outcome: NDArray[np.int64],
    time_s: Floats,
) -> None:
    """Advance each row of `states` (position, velocity) to the end of its fall. `table` is room for ORDER of them."""
    for row in range(len(states)):
        outcome[row], time_s[row] = _fall(
            states[row], table, drag_m2_kg[row], j2, log_density, wind, ground_m, tolerance_m
        )
