"""The flight of tumbling bodies through the air, the heat that they take up and the mass that they shed (compiled).

Heat is counted as a share of what melts the whole body. Up to the share `SENSIBLE` it warms the body. Past that it
removes mass, so the greatest share ever held tells how much is left.
"""

import math

import numpy as np

from spacerisk.arrays import Floats
from spacerisk.compiled import hot_loop, inlined
from spacerisk.constants import G0_M_S2, MU_EARTH_M3_S2, OMEGA_EARTH_RAD_S, R_EARTH_M
from spacerisk.disposal.release import RELEASE_TEMPERATURE_K
from spacerisk.earth.standard_atmosphere import STEP_M

STEFAN_BOLTZMANN = 5.670374419e-8
AIR_HEAT_J_KG_K = 1005.0
AIR_TEMPERATURE_K = 220.0
SEA_LEVEL_KG_M3 = 1.225
CONTINUUM_SHARE = 0.25  # surface mean over stagnation flux; fitted to DAS's results for two CubeSats
_LONGEST_FLIGHT_S = 30_000.0
HIGHEST_M = 2000e3
_DRIFTING_M_S = 20.0  # a body that lands slower than this is within 0.5 % of its terminal speed

# Places in the array that describes a body. It sheds mass until the share LEAST is left, and is then gone if DEMISES.
MASS, LOAD, SURFACE, SUBSONIC_DRAG, HEAT_TO_MELT, SENSIBLE, MELTING_POINT, EMISSIVITY, HEATING = range(9)
LEAST, DEMISES = 9, 10
# Places in a state: m, m/s, inertial m/s, heat now and at most, the angle flown round the Earth, and the time.
RADIUS, RADIAL, HORIZONTAL, HEAT, PEAK_HEAT, ANGLE, TIME = range(7)
# How a flight ends. A part that is still inside another is HELD.
LANDED, DEMISED, ALOFT, HELD = range(4)


@inlined
def _share_left(peak: float, body: Floats) -> float:
    return max(1.0 - max(peak - body[SENSIBLE], 0.0) / (1.0 - body[SENSIBLE]), body[LEAST])


@inlined
def _terminal_speed_m_s(mass_kg: float, body: Floats) -> float:
    drag_m2 = body[SUBSONIC_DRAG] * body[SURFACE] / 4
    return math.sqrt(2 * mass_kg * MU_EARTH_M3_S2 / R_EARTH_M**2 / (SEA_LEVEL_KG_M3 * drag_m2))


@hot_loop
def flight_rates(
    radius: float,
    radial: float,
    horizontal: float,
    heat: float,
    peak: float,
    heated: bool,
    body: Floats,
    spin_rad_s: float,
    log_density: Floats,
) -> tuple[float, float, float, float, float]:
    """Rates of the two speeds and of the heat; then the rates, per second, at which speed and temperature settle."""
    row = min(max((radius - R_EARTH_M) / STEP_M, 0.0), log_density.size - 1.001)
    below = int(row)
    density = math.exp(log_density[below] + (row - below) * (log_density[below + 1] - log_density[below]))
    headwind = horizontal - spin_rad_s * radius
    speed = math.sqrt(radial**2 + headwind**2)

    nose = math.sqrt(body[SURFACE] / (4 * math.pi))
    drag = 0.92
    knudsen = 8.1e-8 / (2 * density * nose)
    if knudsen > 0.01:
        drag += 1.08 * math.sin(math.pi * (min(math.log10(knudsen), 1.0) + 2) / 6) ** 2
    drag += (body[SUBSONIC_DRAG] - drag) * min(max((400.0 - speed) / 150.0, 0.0), 1.0)
    drag_per_s = density * speed * drag * body[SURFACE] / (8 * (body[MASS] * _share_left(peak, body) + body[LOAD]))
    climb = (horizontal**2 - MU_EARTH_M3_S2 / radius) / radius - drag_per_s * radial
    forward = -radial * horizontal / radius - drag_per_s * headwind

    enthalpy = speed**2 / 2 + AIR_HEAT_J_KG_K * AIR_TEMPERATURE_K
    if not heated or enthalpy <= 1.01 * AIR_HEAT_J_KG_K * RELEASE_TEMPERATURE_K:
        return climb, forward, 0.0, drag_per_s, 0.0
    rise_k = body[MELTING_POINT] - RELEASE_TEMPERATURE_K
    stored = heat - max(peak - body[SENSIBLE], 0.0)  # the rest left with the melt
    wall = RELEASE_TEMPERATURE_K + rise_k * min(max(stored / body[SENSIBLE], 0.0), 1.0)
    # Detra, Kemp and Riddell (1957), with a hot wall, bridged to the free-molecular flux.
    cold = CONTINUUM_SHARE * 1.1035e8 * math.sqrt(density / (SEA_LEVEL_KG_M3 * nose)) * (speed / 7925.0) ** 3.15
    per_enthalpy = cold / (enthalpy - AIR_HEAT_J_KG_K * RELEASE_TEMPERATURE_K)
    continuum = per_enthalpy * max(enthalpy - AIR_HEAT_J_KG_K * wall, 0.0)
    molecular = 0.25 * 0.9 * 0.5 * density * speed**3
    gained = body[HEATING] * continuum * molecular / math.sqrt(continuum**2 + molecular**2)
    per_kelvin = body[EMISSIVITY] * STEFAN_BOLTZMANN * wall**3
    per_flux = body[SURFACE] / body[HEAT_TO_MELT]
    net = gained - per_kelvin * wall
    settling = (4 * per_kelvin + body[HEATING] * per_enthalpy * AIR_HEAT_J_KG_K) * per_flux * rise_k / body[SENSIBLE]
    return climb, forward, per_flux * net if stored > 0.0 or net > 0.0 else 0.0, drag_per_s, settling


@hot_loop
def fly(
    state: Floats,
    body: Floats,
    cos_inclination: float,
    floor_m: float,
    ceiling_m: float,
    rough: bool,
    log_density: Floats,
) -> int:
    """Move `state` on, by Runge-Kutta steps, until the body has demised or has left the heights between the bounds.

    A `rough` flight takes longer steps, and once no more mass can be lost it lands at its terminal speed.
    """
    spin, stride = OMEGA_EARTH_RAD_S * cos_inclination, 4.0 if rough else 1.0
    latent = 1.0 - body[SENSIBLE]
    last_heat = 1.0 - body[LEAST] * latent
    heated = body[HEATING] > 0.0 and body[LEAST] < 1.0
    melting_j_kg = AIR_HEAT_J_KG_K * (body[MELTING_POINT] - AIR_TEMPERATURE_K)
    while state[RADIUS] > R_EARTH_M + floor_m:
        radius, radial, horizontal, heat, peak = state[0], state[1], state[2], state[3], state[4]
        height, left = radius - R_EARTH_M, _share_left(peak, body)
        if height > ceiling_m or (state[TIME] > _LONGEST_FLIGHT_S and height > 80e3):
            return ALOFT
        if floor_m == 0.0 and height < 80e3:
            speed_squared = radial**2 + (horizontal - spin * radius) ** 2
            terminal = _terminal_speed_m_s(body[MASS] * left + body[LOAD], body)
            drifts = terminal < _DRIFTING_M_S and speed_squared < 300.0**2
            spent = speed_squared / 2 + G0_M_S2 * height < (melting_j_kg if heated else 1e7)
            if drifts or (rough and spent):
                state[RADIUS], state[RADIAL], state[HORIZONTAL] = R_EARTH_M, -terminal, spin * R_EARTH_M
                break

        slope = flight_rates(radius, radial, horizontal, heat, peak, heated, body, spin, log_density)
        step = stride * min(2.0, 0.15 / max(slope[3], 1e-9), 250.0 / max(abs(radial), 1.0))
        step = min(step, stride * 0.03 / max(abs(slope[2]), 1e-9))
        to_melting = max(peak, body[SENSIBLE]) - heat
        melting = to_melting <= 0.0 and slope[2] > 0.0
        if melting:
            step = min(step, stride * 0.12 * left * latent / slope[2])
        else:
            # A foil settles to its temperature in far less time than it takes to slow down.
            step = min(step, (1.5 if rough else 1.0) / max(slope[4], 1e-30))
            if slope[2] > 0.0:
                step = min(step, (to_melting + 0.01 * left * latent) / slope[2])

        trial_radial, turning = radial, horizontal / radius
        rise, climb, forward, warming = radial, slope[0], slope[1], slope[2]
        for stage in range(3):
            ahead, weight = (step, 1.0) if stage == 2 else (step / 2, 2.0)
            trial_radius = radius + ahead * trial_radial
            trial_radial, trial_horizontal = radial + ahead * slope[0], horizontal + ahead * slope[1]
            trial_heat = heat + ahead * slope[2]
            trial_peak = max(peak, trial_heat) if melting else peak
            slope = flight_rates(
                trial_radius, trial_radial, trial_horizontal, trial_heat, trial_peak, heated, body, spin, log_density
            )
            rise, turning = rise + weight * trial_radial, turning + weight * trial_horizontal / trial_radius
            climb, forward, warming = (
                climb + weight * slope[0],
                forward + weight * slope[1],
                warming + weight * slope[2],
            )
        to_last = (last_heat - heat) / (step * warming / 6) if warming > 0.0 else 2.0
        to_floor = (height - floor_m) / (-step * rise / 6) if rise < 0.0 else 2.0
        share = min(1.0, to_last, to_floor)
        sixth = share * step / 6
        state[RADIUS] += sixth * rise
        state[RADIAL] += sixth * climb
        state[HORIZONTAL] += sixth * forward
        state[HEAT] += sixth * warming
        state[PEAK_HEAT] = max(peak, state[HEAT])
        state[ANGLE] += sixth * turning
        state[TIME] += 6 * sixth
        if share == to_last:
            if body[DEMISES]:
                return DEMISED
            heated = False
        elif share == to_floor:
            break
    return LANDED


def fly_parts(
    bodies: Floats, holders: Floats, breakups: Floats, cos_inclination: float, rough: bool, log_density: Floats
) -> Floats:
    """Fly `bodies[case, part]` from `breakups[case]`. A part's holder comes before it, or is -1.

    Returns `[case, part]` rows: the last radius and two speeds, the peak heat, the share of mass left and the ending.
    """
    ends = np.zeros((*bodies.shape[:2], 6))
    _fly_parts(bodies, holders, breakups, cos_inclination, rough, log_density, np.empty(7), ends)
    return ends


@hot_loop
def _fly_parts(
    bodies: Floats, holders: Floats, breakups: Floats, cos_inclination: float, rough: bool, log_density: Floats,
    state: Floats, ends: Floats,
) -> None:  # fmt: skip
    for case in range(bodies.shape[0]):
        for part in range(bodies.shape[1]):
            holder, end = int(holders[part]), ends[case, part]
            if holder >= 0 and ends[case, holder, 5] != DEMISED:
                end[4], end[5] = 1.0, HELD
                continue
            for k in range(7):
                state[k] = 0.0 if k >= 3 else breakups[case, k] if holder < 0 else ends[case, holder, k]
            end[5] = fly(state, bodies[case, part], cos_inclination, 0.0, HIGHEST_M, rough, log_density)
            for k in range(3):
                end[k] = state[k]
            end[3] = state[PEAK_HEAT]
            end[4] = 0.0 if end[5] == DEMISED else _share_left(state[PEAK_HEAT], bodies[case, part])
