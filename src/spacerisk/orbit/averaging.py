"""Compiled rates of the vectors h and e, averaged over one revolution, and their integration in time.

For a perturbing acceleration f, dh/dt = r × f and de/dt = (f × h + v × (r × f)) / μ. Each force is summed on the
points that suit it, in the perifocal frame: x to the perigee, z along h.
"""

import math
from typing import NamedTuple

import numpy as np

from spacerisk.arrays import Floats
from spacerisk.compiled import compiler
from spacerisk.constants import DAY_S, FLATTENING, J2, MU_EARTH_M3_S2, OMEGA_EARTH_RAD_S, R_EARTH_M
from spacerisk.orbit.ephemeris import AU_M, MU_MOON_M3_S2, MU_SUN_M3_S2, NODE_DAYS

J3, J4 = -2.5326565e-6, -1.6196216e-6
SOLAR_PRESSURE_PA = 4.56e-6
AIR_DATUM_M = 50e3
"""The logarithm of the air's density is nearly straight in that of the height above this."""

# Twelve points are exact for J2 to J4 in true anomaly, and for a third body's first nine orders in eccentric anomaly.
_POINTS = 12
_COS, _SIN = (function(math.tau * np.arange(_POINTS) / _POINTS) for function in (np.cos, np.sin))
_GAUSS_POINTS, _GAUSS_WEIGHTS = np.polynomial.legendre.leggauss(4)
_DRAG_POINTS, _DRAG_SCALE_HEIGHTS = 12, 16.0

_FAST = {"contract", "reassoc", "arcp", "nsz"}
_kernel = compiler(fastmath=_FAST)
_function = compiler(allocates=False, fastmath=_FAST)

Vector = tuple[float, float, float]
Sums = tuple[float, float, float, float, float, float]


class Ellipse(NamedTuple):
    axis: float
    e: float
    eta: float
    semi_latus: float
    h: float


@_function
def _dot(a: Vector, b: Vector) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@_function
def _cross(a: Vector, b: Vector) -> Vector:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


@_function
def _scaled(a: Vector, by: float) -> Vector:
    return a[0] * by, a[1] * by, a[2] * by


@_function
def _added(sums: Sums, orbit: Ellipse, radius: float, cos: float, sin: float, f: Vector) -> Sums:
    """The sums, plus dh/dt and μ de/dt from the weighted acceleration f at this true anomaly."""
    x, y, speed = radius * cos, radius * sin, MU_EARTH_M3_S2 / orbit.h
    vx, vy = -speed * sin, speed * (orbit.e + cos)
    tx, ty, tz = y * f[2], -x * f[2], x * f[1] - y * f[0]
    ex, ey, ez = f[1] * orbit.h + vy * tz, -f[0] * orbit.h - vx * tz, vx * ty - vy * tx
    return sums[0] + tx, sums[1] + ty, sums[2] + tz, sums[3] + ex, sums[4] + ey, sums[5] + ez


@_function
def _zonal(sums: Sums, orbit: Ellipse, pole: Vector) -> Sums:
    for k in range(_POINTS):
        cos, sin = _COS[k], _SIN[k]
        radius = orbit.semi_latus / (1 + orbit.e * cos)
        s, ratio = pole[0] * cos + pole[1] * sin, R_EARTH_M / radius
        # Slopes of the Legendre polynomials: degree n pulls outward by P′ of n + 1, and to the equator by P′ of n.
        d2, d3, d4 = 3 * s, 7.5 * s * s - 1.5, s * (17.5 * s * s - 7.5)
        d5 = 39.375 * s**4 - 26.25 * s * s + 1.875
        weight = MU_EARTH_M3_S2 * ratio * ratio / (orbit.axis**2 * orbit.eta * _POINTS)
        out = weight * (J2 * d3 + ratio * (J3 * d4 + ratio * J4 * d5))
        down = weight * (J2 * d2 + ratio * (J3 * d3 + ratio * J4 * d4))
        force = out * cos - down * pole[0], out * sin - down * pole[1], -down * pole[2]
        sums = _added(sums, orbit, radius, cos, sin, force)
    return sums


@_function
def _third_body(sums: Sums, orbit: Ellipse, body: Vector, mu: float) -> Sums:
    squared = _dot(body, body)
    on_earth = 1 / (squared * math.sqrt(squared))
    for k in range(_POINTS):
        share = 1 - orbit.e * _COS[k]
        x, y = orbit.axis * (_COS[k] - orbit.e), orbit.axis * orbit.eta * _SIN[k]
        squared = (body[0] - x) ** 2 + (body[1] - y) ** 2 + body[2] ** 2
        weight, direct = mu * share / _POINTS, 1 / (squared * math.sqrt(squared))
        tide, radius = weight * (direct - on_earth), orbit.axis * share
        force = tide * body[0] - weight * direct * x, tide * body[1] - weight * direct * y, tide * body[2]
        sums = _added(sums, orbit, radius, x / radius, y / radius, force)
    return sums


@_function
def _shadow_edge_rad(orbit: Ellipse, cos: float, sin: float, level: float, side: float) -> float:
    """How far the Earth's cylindrical shadow reaches to one side of midnight, whose true anomaly is given."""
    low, high = 0.0, 1.0
    for _ in range(11):
        across = (low + high) / 2
        along = math.sqrt(1 - across * across)
        ratio = R_EARTH_M / orbit.semi_latus * (1 + orbit.e * (cos * along - side * sin * across))
        if 1 - (level * along) ** 2 < ratio * ratio:
            low = across
        else:
            high = across
    return side * math.asin((low + high) / 2)


@_function
def _sunlight(sums: Sums, orbit: Ellipse, sun: Vector, area_m2_kg: float) -> Sums:
    """A steady push in closed form, less its part on the arc in shadow."""
    squared = _dot(sun, sun)
    away = _scaled(sun, -1 / math.sqrt(squared))
    f = _scaled(away, SOLAR_PRESSURE_PA * area_m2_kg * AU_M**2 / squared)
    arm, turn = 1.5 * orbit.axis * orbit.e, 1.5 * orbit.h
    sums = sums[0], sums[1] + arm * f[2], sums[2] - arm * f[1], sums[3] + turn * f[1], sums[4] - turn * f[0], sums[5]
    level = math.sqrt(away[0] ** 2 + away[1] ** 2) + 1e-30
    cos, sin = away[0] / level, away[1] / level
    if abs(away[2]) * orbit.semi_latus >= R_EARTH_M * (1 + orbit.e * cos):
        return sums
    first, last = _shadow_edge_rad(orbit, cos, sin, level, -1.0), _shadow_edge_rad(orbit, cos, sin, level, 1.0)
    for k in range(len(_GAUSS_POINTS)):
        angle = (first + last + (last - first) * _GAUSS_POINTS[k]) / 2
        along, across = math.cos(angle), math.sin(angle)
        cos_here, sin_here = cos * along - sin * across, sin * along + cos * across
        radius = orbit.semi_latus / (1 + orbit.e * cos_here)
        share = _GAUSS_WEIGHTS[k] * (last - first) / 2 * (radius / orbit.axis) ** 2 / (math.tau * orbit.eta)
        sums = _added(sums, orbit, radius, cos_here, sin_here, _scaled(f, -share))
    return sums


@_function
def _log_density(air: Floats, height_m: float) -> tuple[float, float]:
    """The logarithm of the density, and the scale height: a parabola over the fitted heights, and straight beyond."""
    above_m = max(height_m - AIR_DATUM_M, 1e4)
    x = math.log(above_m) - air[0]
    fitted = min(max(x, -0.25 * air[1]), air[1])
    slope = min(air[3] + 2 * air[4] * fitted, -1.0)
    return air[2] + fitted * (air[3] + air[4] * fitted) + slope * (x - fitted), -above_m / slope


@_function
def _drag(sums: Sums, orbit: Ellipse, pole: Vector, air: Floats, area_m2_kg: float) -> Sums:
    """Drag on the arc about the perigee, at the true radius and above the ellipsoid, in air that turns."""
    e, speed = orbit.e, MU_EARTH_M3_S2 / orbit.h
    scale_m = _log_density(air, orbit.axis * (1 - e) - R_EARTH_M)[1]
    arc = math.acos(max(-1.0, 1 - _DRAG_SCALE_HEIGHTS * scale_m / max(orbit.axis * e, 1.0)))
    ripple_m, tilt = J2 * R_EARTH_M**2 / (4 * orbit.semi_latus), 1 - pole[2] ** 2
    for k in range(_DRAG_POINTS // 2):
        anomaly = arc * (2 * k + 1) / _DRAG_POINTS
        share = 1 - e * math.cos(anomaly)
        radius, cos = orbit.axis * share, (math.cos(anomaly) - e) / share
        swell = (2 - 3 * tilt) * (1 + e * cos / (1 + orbit.eta) + 2 * orbit.eta / (1 + e * cos))
        for side in (-1.0, 1.0):
            sin = side * orbit.eta * math.sin(anomaly) / share
            polar = (pole[0] * cos + pole[1] * sin) ** 2
            height_m = radius + ripple_m * (tilt - 2 * polar - swell) - R_EARTH_M * (1 - FLATTENING * polar)
            wind = _scaled(_cross(pole, (cos, sin, 0.0)), OMEGA_EARTH_RAD_S * radius)
            v = -speed * sin - wind[0], speed * (e + cos) - wind[1], -wind[2]
            braking = area_m2_kg / 2 * math.exp(_log_density(air, height_m)[0]) * math.sqrt(_dot(v, v))
            sums = _added(sums, orbit, radius, cos, sin, _scaled(v, -braking * share * arc / (math.pi * _DRAG_POINTS)))
    return sums


@_function
def _position(sky: Floats, row: int, body: int, t: float) -> Vector:
    """Hermite's cubic between two rows of the ephemeris."""
    far = t * t * (3 - 2 * t)
    leave, arrive = NODE_DAYS * t * (1 - t) ** 2, NODE_DAYS * t * t * (t - 1)
    a, b, u, v = sky[row, body], sky[row + 1, body], sky[row, body + 1], sky[row + 1, body + 1]
    return (
        a[0] + far * (b[0] - a[0]) + leave * u[0] + arrive * v[0],
        a[1] + far * (b[1] - a[1]) + leave * u[1] + arrive * v[1],
        a[2] + far * (b[2] - a[2]) + leave * u[2] + arrive * v[2],
    )


@_function
def _ellipse(state: Floats) -> Ellipse:
    squared = state[0] ** 2 + state[1] ** 2 + state[2] ** 2
    e = min(math.sqrt(state[3] ** 2 + state[4] ** 2 + state[5] ** 2), 0.9999)
    semi_latus = squared / MU_EARTH_M3_S2
    return Ellipse(semi_latus / (1 - e * e), e, math.sqrt(1 - e * e), semi_latus, math.sqrt(squared))


@_function
def _rates(state: Floats, day: float, sky: Floats, air: Floats, drag: float, light: float, out: Floats) -> None:
    """The state's change in a day, `day` days after the first row of `sky`."""
    orbit = _ellipse(state)
    z = _scaled((state[0], state[1], state[2]), 1 / orbit.h)
    y = _cross(z, (state[3], state[4], state[5]))
    if _dot(y, y) < 1e-26:  # a circle has no perigee, so any direction in its plane will do
        y = _cross(z, (1.0, 0.0, 0.0) if abs(z[0]) < 0.7 else (0.0, 1.0, 0.0))
    y = _scaled(y, 1 / math.sqrt(_dot(y, y)))
    x = _cross(y, z)
    row = min(max(int(day / NODE_DAYS), 0), len(sky) - 2)
    sun, moon = _position(sky, row, 0, day / NODE_DAYS - row), _position(sky, row, 2, day / NODE_DAYS - row)
    pole = sky[row, 4, 0], sky[row, 4, 1], sky[row, 4, 2]
    sun, pole = (_dot(sun, x), _dot(sun, y), _dot(sun, z)), (_dot(pole, x), _dot(pole, y), _dot(pole, z))
    sums = _zonal((0.0, 0.0, 0.0, 0.0, 0.0, 0.0), orbit, pole)
    sums = _third_body(sums, orbit, sun, MU_SUN_M3_S2)
    sums = _third_body(sums, orbit, (_dot(moon, x), _dot(moon, y), _dot(moon, z)), MU_MOON_M3_S2)
    if light > 0:
        sums = _sunlight(sums, orbit, sun, light)
    if drag > 0:
        sums = _drag(sums, orbit, pole, air, drag)
    for k in range(3):
        out[k] = DAY_S * (sums[0] * x[k] + sums[1] * y[k] + sums[2] * z[k])
        out[3 + k] = DAY_S / MU_EARTH_M3_S2 * (sums[3] * x[k] + sums[4] * y[k] + sums[5] * z[k])


@_function
def _longest_step_days(state: Floats, rates: Floats, air: Floats, drag: float) -> float:
    """A step in which J2 turns the orbit little, and drag changes little."""
    orbit = _ellipse(state)
    turning = 1.5 * J2 * math.sqrt(MU_EARTH_M3_S2 / orbit.axis**3) * (R_EARTH_M / orbit.semi_latus) ** 2 * DAY_S
    pace = max(turning / 0.07, 1 / NODE_DAYS)
    if drag > 0:
        growth = 2 * (state[0] * rates[0] + state[1] * rates[1] + state[2] * rates[2]) / orbit.h**2
        stretch = (state[3] * rates[3] + state[4] * rates[4] + state[5] * rates[5]) / max(orbit.e, 1e-9)
        perigee = orbit.axis * (1 - orbit.e)
        sinking = perigee * abs(growth - stretch / (1 + orbit.e)) / _log_density(air, perigee - R_EARTH_M)[1]
        pace = max(pace, sinking / 0.3, abs(growth + stretch / (1 - orbit.e)) / 0.02)
    return 1 / min(pace, 1e3)


@_kernel
def advance(
    start: Floats,
    days: Floats,
    sky: Floats,
    air: Floats,
    drag_m2_kg: float,
    light_m2_kg: float,
    floor_m: tuple[float, float],
    stride: float,
) -> tuple[Floats, float]:
    """The state on each of `days`, by fourth-order Runge-Kutta, and the day of the last state given.

    Days count from the first row of `sky`. Row k of `air`, or else its last, holds from day k to day k + 1: the
    logarithm of the lowest fitted height above `AIR_DATUM_M`, the span of that logarithm, and three coefficients. It
    stops where the perigee or the apogee sinks to its altitude in `floor_m`. `stride` lengthens the steps.
    """
    states, slopes, state, trial = np.empty((len(days), 6)), np.empty((4, 6)), start.copy(), np.empty(6)
    day = days[0]
    for k in range(6):
        states[0, k] = start[k]
    for index in range(1, len(days)):
        profile = air[min(index, len(air)) - 1]
        while day < days[index]:
            _rates(state, day, sky, profile, drag_m2_kg, light_m2_kg, slopes[0])
            left = days[index] - day
            steps = math.ceil(left / (stride * _longest_step_days(state, slopes[0], profile, drag_m2_kg)) - 1e-6)
            step = left / max(steps, 1)
            for stage in range(1, 4):
                ahead = step if stage == 3 else step / 2
                for k in range(6):
                    trial[k] = state[k] + ahead * slopes[stage - 1, k]
                _rates(trial, day + ahead, sky, profile, drag_m2_kg, light_m2_kg, slopes[stage])
            for k in range(6):
                state[k] += step / 6 * (slopes[0, k] + 2 * (slopes[1, k] + slopes[2, k]) + slopes[3, k])
                states[index, k] = state[k]
            day = days[index] if steps <= 1 else day + step
            orbit = _ellipse(state)
            perigee_m, apogee_m = orbit.axis * (1 - orbit.e) - R_EARTH_M, orbit.axis * (1 + orbit.e) - R_EARTH_M
            if not (perigee_m > floor_m[0] and apogee_m > floor_m[1] and orbit.e < 0.9999):
                return states[: index + 1], day
    return states, day
