"""Ways to leave an orbit: what each costs, how long the spacecraft then stays, and the least that meets a limit."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache
from typing import Literal

import numpy as np

from spacerisk.constants import DAY_S, MU_EARTH_M3_S2, YEAR_S
from spacerisk.disposal import manoeuvres
from spacerisk.disposal.decay import HORIZON_S, REENTRY_PERIGEE_M, Decay, OrbitState
from spacerisk.disposal.lifetime import Forces, descent, is_low, unkind_descent
from spacerisk.disposal.solar import SolarActivity

Method = Literal["none", "perigee", "drag sail", "low thrust", "controlled", "graveyard"]

LOWEST_PERIGEE_M = 90e3
LOWEST_SPIRAL_M = 250e3  # below this, drag outdoes an electric thruster
LARGEST_SAIL_M2_KG = 10.0
_ROUGH_WITHIN = 0.01  # a rough lifetime is no better than this

_Excess = Callable[[int], float]
"""The logarithm of a lifetime over its limit, after so many steps of effort."""


@dataclass(frozen=True)
class Vehicle:
    """The spacecraft once it has been disposed of."""

    mass_kg: float
    cross_section_m2: float
    drag_coefficient: float = 2.2
    reflectivity: float = 1.5


@dataclass(frozen=True)
class Plan:
    """A disposal: from the orbit at the end of the mission to the one in which the spacecraft is left."""

    method: Method
    vehicle: Vehicle
    start: OrbitState
    orbit: OrbitState
    delta_v_m_s: float = 0.0
    propellant_kg: float = 0.0
    sail_m2: float = 0.0

    @property
    def cross_section_m2(self) -> float:
        return self.vehicle.cross_section_m2 + self.sail_m2

    @property
    def drag_area_m2_kg(self) -> float:
        return self.vehicle.drag_coefficient * self.cross_section_m2 / self.vehicle.mass_kg

    def forces(self, activity: SolarActivity) -> Forces:
        light_area_m2_kg = self.vehicle.reflectivity * self.cross_section_m2 / self.vehicle.mass_kg
        return Forces(self.drag_area_m2_kg, light_area_m2_kg, activity)

    @property
    def acts(self) -> bool:
        return self.delta_v_m_s > 0 or self.sail_m2 > 0

    @property
    def thrust_time_s(self) -> float:
        return (self.orbit.day - self.start.day) * DAY_S


def natural_decay(vehicle: Vehicle, start: OrbitState) -> Plan:
    """The plan of no action: the spacecraft is left to decay where it is."""
    return Plan("none", vehicle, start, start)


def with_sail(plan: Plan, sail_m2: float) -> Plan:
    """The plan, with a sail opened at its end."""
    method = "drag sail" if plan.method == "none" and sail_m2 else plan.method
    return replace(plan, method=method, sail_m2=sail_m2)


def _burn(plan: Plan, method: Method, orbit: OrbitState, delta_v_m_s: float, specific_impulse_s: float) -> Plan:
    burnt_kg = manoeuvres.propellant_kg(delta_v_m_s, plan.vehicle.mass_kg, specific_impulse_s)
    return replace(plan, method=method, orbit=orbit, delta_v_m_s=delta_v_m_s, propellant_kg=burnt_kg)


def lower_perigee(plan: Plan, perigee_m: float, specific_impulse_s: float, *, controlled: bool = False) -> Plan:
    """The plan with one burn at the apogee, or with none if the perigee is already that low."""
    start = plan.start
    orbit = replace(start, perigee_m=min(perigee_m, start.perigee_m))
    if start.eccentricity < 1e-3:  # on a circle, the operator picks the place of the burn
        orbit = replace(orbit, perigee_argument_rad=None)
    delta_v_m_s = manoeuvres.apsis_burn_m_s(start.apogee_m, start.perigee_m, orbit.perigee_m)
    return _burn(plan, "controlled" if controlled else "perigee", orbit, delta_v_m_s, specific_impulse_s)


def spiral_down(plan: Plan, altitude_m: float, thrust_n: float, specific_impulse_s: float) -> Plan:
    """A spiral to a circular orbit, with no help from drag. Rounding the orbit adds 0.649 v e (Edelbaum, 1961)."""
    start = plan.start
    mean_m = (start.perigee_m + start.apogee_m) / 2
    altitude_m = min(altitude_m, mean_m)
    rounding_m_s = 0.649 * start.eccentricity * manoeuvres.apsis_speed_m_s(mean_m, mean_m)
    plan = _burn(
        plan, "low thrust", start, manoeuvres.spiral_m_s(mean_m, altitude_m) + rounding_m_s, specific_impulse_s
    )
    day = start.day + manoeuvres.thrust_time_s(plan.propellant_kg, thrust_n, specific_impulse_s) / DAY_S
    return replace(plan, orbit=OrbitState(day, altitude_m, altitude_m, start.inclination_rad))


def raise_to_graveyard(plan: Plan, above_geo_m: float, specific_impulse_s: float) -> Plan:
    start, altitude_m = plan.start, manoeuvres.GEO_ALTITUDE_M + above_geo_m
    delta_v_m_s = manoeuvres.circularise_m_s(start.perigee_m, start.apogee_m, altitude_m)
    orbit = replace(start, perigee_m=altitude_m, apogee_m=altitude_m, perigee_argument_rad=None)
    return _burn(plan, "graveyard", orbit, delta_v_m_s, specific_impulse_s)


def restarted(plan: Plan, start: OrbitState) -> Plan:
    """The same plan from another orbit or day. Its costs are left as they were."""
    orbit = replace(plan.orbit, day=plan.orbit.day + start.day - plan.start.day)
    if plan.method in ("none", "drag sail"):
        orbit = start
    elif plan.method in ("perigee", "controlled"):
        orbit = replace(orbit, perigee_m=min(orbit.perigee_m, start.perigee_m), apogee_m=start.apogee_m)
    return replace(plan, start=start, orbit=orbit)


def follow(
    plan: Plan,
    activity: SolarActivity,
    horizon_s: float = HORIZON_S,
    descend: Callable[[OrbitState, Forces, float], Decay] = unkind_descent,
) -> Decay:
    """The path from the end of the mission: the spiral if there is one, and then the decay."""
    start, orbit, thrust_s = plan.start, plan.orbit, plan.thrust_time_s
    fall_s = math.pi * math.sqrt(orbit.semi_major_axis_m**3 / MU_EARTH_M3_S2)  # from apogee to perigee
    if orbit.perigee_m <= REENTRY_PERIGEE_M:
        return Decay((orbit, replace(orbit, day=orbit.day + fall_s / DAY_S)), fall_s)
    spiral: tuple[OrbitState, ...] = ()
    if thrust_s > 0:
        ends = [(state.day, state.perigee_m, state.apogee_m) for state in (start, orbit)]
        steps = np.linspace(ends[0], ends[1], 12, endpoint=False)
        if thrust_s >= horizon_s:
            steps = steps[0] + (steps - steps[0]) * (12 / 11 * horizon_s / thrust_s)
        spiral = tuple(OrbitState(day, low, high, start.inclination_rad) for day, low, high in steps.tolist())
    if thrust_s >= horizon_s:
        return Decay(spiral, None)
    rest = descend(orbit, plan.forces(activity), horizon_s - thrust_s)
    lifetime_s = None if rest.lifetime_s is None else thrust_s + max(rest.lifetime_s, fall_s)
    return Decay(spiral + rest.orbits, lifetime_s, rest.spread_s)


def least(plan_at: Callable[[int], Plan], most_steps: int, limit_s: float, activity: SolarActivity) -> Plan | None:
    """The plan of `least_steps`, if there is one."""
    steps = least_steps(plan_at, most_steps, limit_s, activity)
    return None if steps is None else plan_at(steps)


def least_steps(
    plan_at: Callable[[int], Plan],
    most_steps: int,
    limit_s: float,
    activity: SolarActivity,
    kept_path: Callable[[Plan], Decay] | None = None,
) -> int | None:
    """The fewest steps of effort, up to `most_steps`, whose plan comes down inside the limit, if any does.

    Steps are whole so that the answer, typed back into a model, gives the very lifetime that was checked. Where a
    lifetime is chaotic, more effort need not shorten it, and the answer is enough but may not be the least.
    `kept_path` stands in for `follow` on the last few plans in low orbit, for a caller that keeps their paths.
    """
    if (steps := _least_nominal_steps(plan_at, most_steps, limit_s, activity, kept_path)) is None:
        return None
    stride = 2
    while not is_low(plan_at(steps).orbit):
        if (follow(plan_at(steps), activity, _horizon_s(limit_s)).lifetime_s or math.inf) < limit_s:
            break
        if steps == most_steps:
            return None
        steps, stride = min(steps + stride, most_steps), 2 * stride
    return steps


def _horizon_s(limit_s: float) -> float:
    return min(2 * YEAR_S + 3 * limit_s, max(HORIZON_S, limit_s))


def _least_nominal_steps(
    plan_at: Callable[[int], Plan],
    most_steps: int,
    limit_s: float,
    activity: SolarActivity,
    kept_path: Callable[[Plan], Decay] | None,
) -> int | None:
    """Rough decays find about where the answer lies, and full ones alone decide it."""
    horizon_s = _horizon_s(limit_s)

    def excess_of(path_of: Callable[[Plan], Decay]) -> _Excess:
        @cache
        def excess(steps: int) -> float:
            lifetime_s = path_of(plan_at(steps)).lifetime_s
            return math.log(max(lifetime_s, 1.0) / limit_s if lifetime_s is not None else 1.01 * horizon_s / limit_s)

        return excess

    def rough_descent(orbit: OrbitState, forces: Forces, horizon_s: float) -> Decay:
        return descent(orbit, replace(forces, rough=True), horizon_s)

    exact = excess_of(lambda plan: follow(plan, activity, horizon_s, descent))
    if is_low(plan_at(0).orbit):
        rough = excess_of(lambda plan: follow(plan, activity, horizon_s, rough_descent))
        near = _first_enough(rough, most_steps, _ROUGH_WITHIN)
        if near and (steps := _enough_near(excess_of(kept_path) if kept_path else exact, near, most_steps)):
            return steps
    return _first_enough(exact, most_steps)


def _first_enough(excess: _Excess, most_steps: int, within: float = 0.0) -> int | None:
    if excess(0) < 0:
        return 0
    # The greatest effort need not be the quickest: a weak thruster can spend longer on a spiral than drag would.
    enough = next((steps for k in range(8, 0, -1) if excess(steps := most_steps * k // 8) < 0), None)
    return None if enough is None else _narrowed(excess, 0, enough, within)


def _enough_near(excess: _Excess, steps: int, most_steps: int) -> int | None:
    """The fewest steps that are enough, by ever longer strides from a guess. None if they reach either end."""
    is_enough, stride = excess(steps) < 0, 1
    while (further := min(max(steps - stride if is_enough else steps + stride, 0), most_steps)) != steps:
        if (excess(further) < 0) != is_enough:
            return _narrowed(excess, min(steps, further), max(steps, further))
        steps, stride = further, 2 * stride
    return None


def _narrowed(excess: _Excess, too_few: int, enough: int, within: float = 0.0) -> int:
    """The fewest steps that are enough, between two bounds; or the first found whose excess is `within` of zero."""
    # Between two efforts the excess is nearly straight, and a line through the last two trials soon finds its zero.
    tried = [too_few, enough]
    while enough - too_few > 1:
        (a, at_a), (b, at_b) = ((steps, excess(steps)) for steps in tried[-2:])
        guess = math.ceil(b - at_b * (b - a) / (at_b - at_a)) if at_a != at_b else -1
        is_sound = too_few <= guess <= enough and len(tried) < 12
        tried.append(min(max(guess, too_few + 1), enough - 1) if is_sound else (too_few + enough) // 2)
        if abs(excess(tried[-1])) < within:
            return tried[-1]
        too_few, enough = (too_few, tried[-1]) if excess(tried[-1]) < 0 else (tried[-1], enough)
    return enough


def _lowered_m(from_m: float, kilometres: int) -> float:
    return min(from_m, 1e3 * (math.ceil(from_m / 1e3 - 1e-9) - kilometres))


def perigee_ladder(plan: Plan, specific_impulse_s: float) -> tuple[Callable[[int], Plan], int]:
    """For `least`: perigees at each whole kilometre below the present one."""
    top_m = plan.start.perigee_m
    most = max(math.ceil((top_m - LOWEST_PERIGEE_M) / 1e3), 0)
    return lambda steps: lower_perigee(plan, _lowered_m(top_m, steps), specific_impulse_s), most


def spiral_ladder(plan: Plan, thrust_n: float, specific_impulse_s: float) -> tuple[Callable[[int], Plan], int]:
    """For `least`: spirals to each whole kilometre below the present mean altitude."""
    top_m = (plan.start.perigee_m + plan.start.apogee_m) / 2
    most = max(math.ceil((top_m - LOWEST_SPIRAL_M) / 1e3), 0)
    return lambda steps: spiral_down(plan, _lowered_m(top_m, steps), thrust_n, specific_impulse_s), most


def sail_ladder(plan: Plan) -> tuple[Callable[[int], Plan], int]:
    """For `least`: sails that each add 1 % to the whole cross-section, given to three digits."""
    own_m2 = plan.vehicle.cross_section_m2
    most = math.ceil(math.log1p(LARGEST_SAIL_M2_KG * plan.vehicle.mass_kg / own_m2) / math.log(1.01))
    return lambda steps: with_sail(plan, float(f"{own_m2 * (1.01**steps - 1):.3g}")), most
