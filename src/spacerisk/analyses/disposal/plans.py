"""The model's own plan, and the least of each remedy that meets its lifetime requirements."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, partial

from spacerisk.analyses.disposal.inputs import (
    LEO_CEILING_M,
    PLANNED_LIFETIMES,
    STATED,
    in_geo,
    mission_s,
    retired_s,
    settings,
    specific_impulse_s,
)
from spacerisk.analyses.disposal.limits import limits_asked
from spacerisk.analyses.disposal.result import Option, Options
from spacerisk.analyses.run import Run
from spacerisk.analyses.timeline import timeline
from spacerisk.analyses.tracks import down_s, last_state, tracks
from spacerisk.constants import DAY_S, YEAR_S
from spacerisk.disposal import plans
from spacerisk.disposal.decay import HORIZON_S, Decay, OrbitState
from spacerisk.disposal.lifetime import Forces, is_low, unkind_descent
from spacerisk.disposal.manoeuvres import GEO_ALTITUDE_M, graveyard_raise_m
from spacerisk.disposal.plans import Plan
from spacerisk.disposal.reentry import comes_down_in_one_pass
from spacerisk.disposal.solar import SolarActivity
from spacerisk.model.disposal import LEAST, ControlledReentry

Ladder = tuple[Callable[[int], Plan], int]

DEFAULT_LIMIT_S = 25 * YEAR_S
TYPICAL_ELECTRIC_M_S2 = 1e-4
_STEEPER_PERIGEES_M = (ControlledReentry().perigee, 0.0)
# Each lifetime key that a requirement may limit, and the solar activity that it is computed with.
_LIFETIMES = {
    "disposal.lifetime_yr": STATED,
    "disposal.lifetime_from_launch_yr": STATED,
    "disposal.conservative_lifetime_yr": "low",
    "disposal.lifetime_low_activity_yr": "low",
}
_NEAR_A_LIMIT = 0.05


def lifetime_limits_s(run: Run) -> dict[str, float]:
    """The tightest limit on the time from the end of the mission, under each solar activity that has one."""
    model, given = run.model, settings(run.model)
    if given.lifetime_limit is not None:
        return {STATED: given.lifetime_limit}
    limits: dict[str, float] = {}
    for key, sense, limit_yr in limits_asked(run, {}):
        limit_s = limit_yr * YEAR_S - (mission_s(model) if key.endswith("from_launch_yr") else 0.0)
        if key in _LIFETIMES and sense[0] == "<" and limit_s >= DAY_S:
            limits[_LIFETIMES[key]] = min(limit_s, limits.get(_LIFETIMES[key], HORIZON_S))
    return dict(sorted(limits.items(), key=lambda entry: entry[1])) or {STATED: DEFAULT_LIMIT_S}


@dataclass(frozen=True)
class Planner:
    """Plans for one vehicle in one orbit. `idle` is the plan of doing nothing.

    A plan starts when the last phase ends. Lifetimes and limits count from the mission's end, before any retired phase.
    """

    run: Run
    idle: Plan
    activities: dict[str, SolarActivity]
    limits_s: dict[str, float]

    def flown(self, plan: Plan, level: str = STATED, delay_days: float = 0.0) -> Plan:
        """The plan from where the phases end under that solar activity, with the mission delayed by so much."""
        if plan.start != self.idle.start or not (delay_days or (self.sinks and level != STATED)):
            return plan
        return plans.restarted(plan, last_state(tracks(self.run, level, delay_days)))

    def path(self, plan: Plan, level: str = STATED, delay_days: float = 0.0) -> Decay:
        plan = self.flown(plan, level, delay_days)
        path = self._followed(plan, level, delayed=bool(delay_days), rough=self.run.is_rough and is_low(plan.orbit))
        # So near a limit, a rough lifetime could fall on its wrong side.
        lifetime_s = self.retired_s + (path.lifetime_s or 0)
        is_near = any(abs(lifetime_s / each - 1) < _NEAR_A_LIMIT for each in self.limits_s.values())
        return self._followed(plan, level, delayed=bool(delay_days)) if self.run.is_rough and is_near else path

    def _followed(self, plan: Plan, level: str, *, delayed: bool = False, rough: bool = False) -> Decay:
        activity = self.activities.get(level, self.activities[STATED])
        spread = activity == self.activities[STATED] and not delayed

        def descend(orbit: OrbitState, forces: Forces, horizon_s: float) -> Decay:
            return unkind_descent(orbit, replace(forces, rough=rough), horizon_s, spread=spread)

        inputs = plan, activity, spread, rough
        return self.run.cached("decay", inputs, lambda: plans.follow(plan, activity, descend=descend))

    @cached_property
    def sinks(self) -> bool:
        """Whether some phase is left to natural forces."""
        return any(phase.sinks for phase in timeline(self.run.model))

    def down_s(self, level: str = STATED, delay_days: float = 0.0) -> float | None:
        """Time from the first phase in orbit to a re-entry that comes before the phases end."""
        time_s = down_s(flown := tracks(self.run, level, delay_days)) if self.sinks else None
        return None if time_s is None else time_s - flown[0].phase.start_s

    @cached_property
    def retired_s(self) -> float:
        return retired_s(self.run.model)

    def lifetime_yr(self, plan: Plan, level: str = STATED, delay_days: float = 0.0) -> float | None:
        if (early_s := self.down_s(level, delay_days)) is not None:
            return max(early_s - mission_s(self.run.model), 0.0) / YEAR_S
        decay_s = self.path(plan, level, delay_days).lifetime_s
        return None if decay_s is None else (self.retired_s + decay_s) / YEAR_S

    def meets_limits(self, plan: Plan, *, retired_s: float | None = None) -> bool:
        """Whether the plan meets every lifetime limit. Give `retired_s` if it starts before the last phase ends."""
        spent_s = self.retired_s if retired_s is None else retired_s
        lifetimes = {level: self.path(plan, level).lifetime_s for level in self.limits_s}
        return all(
            time_s is not None and spent_s + time_s < self.limits_s[level] for level, time_s in lifetimes.items()
        )

    def least(self, ladder: Ladder) -> Plan | None:
        """The plan of least effort that meets every limit, among plans in order of rising effort."""
        plan_at, most = ladder
        left_s = {level: limit_s - self.retired_s for level, limit_s in self.limits_s.items()}
        if min(left_s.values()) <= 0:
            return None

        def solve() -> Plan | None:
            plan = None
            for level, limit_s in left_s.items():
                if plan is None or not self.meets_limits(plan):
                    if (steps := self._least_steps(ladder, level, limit_s)) is None:
                        return None
                    plan = plan_at(steps)
            return plan

        starts = [self.flown(self.idle, level).start for level in left_s]
        return self.run.cached(
            "least plan", (plan_at(0), plan_at(most), starts, left_s, self.activities, self.run.is_rough), solve
        )

    def _least_steps(self, ladder: Ladder, level: str, limit_s: float) -> int | None:
        activity = self.activities.get(level, self.activities[STATED])
        kept_path = partial(self._followed, level=level) if limit_s < HORIZON_S / 2 else None
        return plans.least_steps(lambda n: self.flown(ladder[0](n), level), ladder[1], limit_s, activity, kept_path)

    def required_raise_m(self) -> float:
        vehicle = self.idle.vehicle
        return graveyard_raise_m(settings(self.run.model).reflectivity, vehicle.cross_section_m2 / vehicle.mass_kg)

    def chosen(self) -> Plan:
        """The plan that the model states."""
        model, given = self.run.model, settings(self.run.model)
        if self.down_s() is not None:
            return self.idle
        sail = given.drag_sail.area if given.drag_sail else 0.0
        plan = plans.with_sail(self.idle, sail) if isinstance(sail, float) else self.idle
        impulse_s = specific_impulse_s(model, electric=given.low_thrust is not None)
        if given.controlled:
            return self._entry(given.controlled.perigee)
        if given.graveyard:
            return self._graveyard(given.graveyard.above_geo)
        if isinstance(given.perigee, float):
            plan = plans.lower_perigee(plan, given.perigee, impulse_s)
        elif given.perigee == LEAST:
            plan = self._solved(plans.perigee_ladder(plan, impulse_s), "perigee")
        elif (spiral := given.low_thrust) and isinstance(spiral.altitude, float):
            plan = plans.spiral_down(plan, spiral.altitude, spiral.thrust, impulse_s)
        elif spiral:
            plan = self._solved(plans.spiral_ladder(plan, spiral.thrust, impulse_s), "low_thrust")
        return self._solved(plans.sail_ladder(plan), "drag_sail") if sail == LEAST else plan

    def _solved(self, ladder: Ladder, key: str) -> Plan:
        if (plan := self.least(ladder)) is not None:
            return plan
        limit_yr = min(self.limits_s.values()) / YEAR_S
        text = f"No value brings the spacecraft down within {limit_yr:.3g} yr. The figures are for the greatest tried."
        self.run.warn(text, key=("disposal", key), bears_on=PLANNED_LIFETIMES)
        return ladder[0](ladder[1])

    def _entry(self, perigee_m: float) -> Plan:
        """A burn to that perigee, which is a controlled re-entry only if it comes down on that pass."""
        plan = plans.lower_perigee(self.idle, perigee_m, specific_impulse_s(self.run.model))
        orbit, vehicle = plan.orbit, plan.vehicle
        flight = orbit.perigee_m, orbit.apogee_m, vehicle.mass_kg, vehicle.cross_section_m2, orbit.inclination_rad
        down = self.run.cached("entry pass", flight, lambda: comes_down_in_one_pass(*flight))
        return replace(plan, method="controlled") if down else plan

    def _graveyard(self, above_geo_m: float | None = None) -> Plan:
        least_m = max(1e3 * math.ceil(self.required_raise_m() / 1e3), self.idle.start.perigee_m - GEO_ALTITUDE_M)
        return plans.raise_to_graveyard(self.idle, above_geo_m or least_m, specific_impulse_s(self.run.model))

    def options(self) -> Options:
        """The least of each disposal method that meets the limits alone. None is needed if natural decay does."""
        model, given, idle = self.run.model, settings(self.run.model), self.idle
        found: dict[str, Plan | None] = dict.fromkeys(("perigee", "drag_sail", "low_thrust", "controlled", "graveyard"))
        chemical_s, electric_s = specific_impulse_s(model), specific_impulse_s(model, electric=True)
        if in_geo(idle.start):
            found["graveyard"] = self._graveyard()
        elif self.down_s() is None and (idle.start.perigee_m < LEO_CEILING_M or given.perigee is not None):
            entries = map(self._entry, ((given.controlled or ControlledReentry()).perigee, *_STEEPER_PERIGEES_M))
            found["controlled"] = next((each for each in entries if each.method == "controlled"), None)
            if self.run.solves_options and not self.meets_limits(idle):
                found["perigee"] = self.least(plans.perigee_ladder(idle, chemical_s))
                found["drag_sail"] = self.least(plans.sail_ladder(idle))
                if idle.start.eccentricity <= 0.1:
                    typical_n = TYPICAL_ELECTRIC_M_S2 * idle.vehicle.mass_kg
                    thrust_n = given.low_thrust.thrust if given.low_thrust else typical_n
                    found["low_thrust"] = self.least(plans.spiral_ladder(idle, thrust_n, electric_s))
        shown = {name: self._option(plan) if plan else None for name, plan in found.items()}
        return Options(min(self.limits_s.values()) / YEAR_S, self._option(idle), **shown)

    def _option(self, plan: Plan) -> Option:
        return Option(
            perigee_km=round(plan.orbit.perigee_m / 1e3, 6),
            apogee_km=round(plan.orbit.apogee_m / 1e3, 6),
            sail_area_m2=plan.sail_m2,
            delta_v_m_s=plan.delta_v_m_s,
            propellant_kg=plan.propellant_kg,
            thrust_time_d=plan.thrust_time_s / DAY_S,
            lifetime_yr=self.lifetime_yr(plan),
        )
