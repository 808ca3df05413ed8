"""Independent answers for a fall: Kepler's ellipse, and scipy's integrators in inertial axes."""

import math

import numpy as np
from scipy.integrate import solve_ivp
from scipy.optimize import brentq

from spacerisk.constants import J2, MU_EARTH_M3_S2, OMEGA_EARTH_RAD_S, R_EARTH_M
from spacerisk.ground.air import ALTITUDE_M, LOG_DENSITY
from spacerisk.launch.fall import fall
from spacerisk.launch.trajectory import Trajectory

POLAR_RADIUS_M = 6356752.314245
SPIN = np.array([0.0, 0.0, OMEGA_EARTH_RAD_S])


def state(latitude_deg, longitude_deg, altitude_km, east_m_s, north_m_s, up_m_s):
    """Earth-fixed position and velocity."""
    row = Trajectory.from_rows([[0, latitude_deg, longitude_deg, altitude_km, east_m_s, north_m_s, up_m_s]])
    return row.position_m[0], row.velocity_m_s[0]


def bowring(x, y, z):
    """Geodetic latitude in radians and altitude, by Bowring's (1976) formula."""
    a, b = R_EARTH_M, POLAR_RADIUS_M
    p = math.hypot(x, y)
    u = math.atan2(z * a, p * b)
    latitude = math.atan2(z + (a * a - b * b) / b * math.sin(u) ** 3, p - (a * a - b * b) / a * math.cos(u) ** 3)
    sine, cosine = math.sin(latitude), math.cos(latitude)
    return latitude, p * cosine + z * sine - math.hypot(a * cosine, b * sine)


def place_of(inertial_m, time_s):
    latitude = bowring(*inertial_m)[0]
    longitude = math.atan2(inertial_m[1], inertial_m[0]) - OMEGA_EARTH_RAD_S * time_s
    return np.array([np.cos(latitude) * np.cos(longitude), np.cos(latitude) * np.sin(longitude), np.sin(latitude)])


def keplerian_impact(position_m, velocity_m_s):
    """Place and time at which the two-body ellipse meets the ellipsoid, from Lagrange's f and g."""
    velocity = velocity_m_s + np.cross(SPIN, position_m)
    radius = np.linalg.norm(position_m)
    axis = 1 / (2 / radius - velocity @ velocity / MU_EARTH_M3_S2)
    motion = math.sqrt(MU_EARTH_M3_S2 / axis**3)
    e_sin, e_cos = position_m @ velocity / math.sqrt(MU_EARTH_M3_S2 * axis), 1 - radius / axis

    def at(anomaly):
        time_s = (anomaly - e_cos * math.sin(anomaly) + e_sin * (1 - math.cos(anomaly))) / motion
        f, g = 1 - axis / radius * (1 - math.cos(anomaly)), time_s - (anomaly - math.sin(anomaly)) / motion
        return f * position_m + g * velocity, time_s

    def altitude(anomaly):
        return bowring(*at(anomaly)[0])[1]

    anomalies = np.linspace(0, 2 * np.pi, 721)
    under = next(index for index, anomaly in enumerate(anomalies) if altitude(anomaly) < 0)
    point, time_s = at(brentq(altitude, anomalies[under - 1], anomalies[under], xtol=1e-14))
    return place_of(point, time_s), time_s


def integrated_impact(position_m, velocity_m_s, drag_m2_kg, wind=(), method="LSODA", rtol=1e-11):
    """Place and time of impact by `solve_ivp`, in inertial axes, where the air turns with the Earth."""
    wind = np.transpose(wind)

    def slope(_, state):
        x, y, z, vx, vy, vz = state.tolist()
        r2 = x * x + y * y + z * z
        pull, bulge = -MU_EARTH_M3_S2 / r2**1.5, 1.5 * J2 * R_EARTH_M**2 / r2
        level, polar = pull * (1 + bulge * (1 - 5 * z * z / r2)), pull * (1 + bulge * (3 - 5 * z * z / r2))
        latitude, altitude = bowring(x, y, z)
        ux, uy, uz = vx + OMEGA_EARTH_RAD_S * y, vy - OMEGA_EARTH_RAD_S * x, vz
        if len(wind):
            east, north = float(np.interp(altitude, wind[0], wind[1])), float(np.interp(altitude, wind[0], wind[2]))
            longitude = math.atan2(y, x)
            ux += east * math.sin(longitude) + north * math.sin(latitude) * math.cos(longitude)
            uy += north * math.sin(latitude) * math.sin(longitude) - east * math.cos(longitude)
            uz -= north * math.cos(latitude)
        density = math.exp(np.interp(altitude, ALTITUDE_M, LOG_DENSITY, right=-np.inf))
        braking = 0.5 * density * drag_m2_kg * math.sqrt(ux * ux + uy * uy + uz * uz)
        return vx, vy, vz, level * x - braking * ux, level * y - braking * uy, polar * z - braking * uz

    def ground(_, state):
        return bowring(*state[:3])[1]

    ground.terminal, ground.direction = True, -1
    start = np.concatenate([position_m, velocity_m_s + np.cross(SPIN, position_m)])
    scale = np.repeat([R_EARTH_M, 1e3], 3)
    solution = solve_ivp(slope, (0, 1e6), start, method, events=ground, rtol=rtol, atol=rtol * scale)
    return place_of(solution.y[:3, -1], solution.t[-1]), solution.t[-1]


def thrown_casualties(trajectory, time_s, loss, fragment, surroundings, population, throws, rng):
    """Expected casualties and their standard error by brute force: no footprint, but one fall for each throw.

    `loss[i]` is the chance of a loss between `time_s[i]` and `time_s[i + 1]`.
    """
    step = rng.choice(len(loss), throws, p=loss / loss.sum())
    position, velocity = trajectory.at(rng.uniform(time_s[step], time_s[step + 1]))
    velocity = velocity + rng.normal(0, fragment.velocity_spread_m_s, (throws, 3))
    impacts = fall(position, velocity, fragment.drag_area_per_mass_m2_kg, surroundings, tolerance_m=10, threads=2)
    x, y, z = (6371e3 * impacts.place + rng.normal(0, fragment.blur_m, (throws, 3))).T
    density = population.density_at(np.degrees(np.arctan2(z, np.hypot(x, y))), np.degrees(np.arctan2(y, x)))
    harmful = impacts.landed & (0.5 * fragment.mass_kg * impacts.speed_m_s**2 > 15)
    harm = loss.sum() * fragment.count * (0.6 + math.sqrt(fragment.area_m2)) ** 2 * harmful * density
    return harm.mean(), harm.std() / math.sqrt(throws)
