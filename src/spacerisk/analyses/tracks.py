"""Each phase as it is flown: held in its orbit, sinking under natural forces, or climbing on low thrust."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from datetime import timedelta
from itertools import pairwise

import numpy as np

from spacerisk.analyses import drag
from spacerisk.analyses.run import Run
from spacerisk.analyses.timeline import UNDATED_START, PhaseSpan, timeline
from spacerisk.compliance.coverage import Omission
from spacerisk.constants import DAY_S, YEAR_S
from spacerisk.disposal.decay import OrbitState
from spacerisk.disposal.lifetime import Forces, descent, is_low, unknown_angles
from spacerisk.disposal.orbit_control import climb
from spacerisk.errors import InputError
from spacerisk.orbit.elements import Orbit

_ANALYSES = ("environment", "impact", "reliability", "disposal", "fleet", "mission")
_LOWEST_FLUX_M = 200e3  # the debris models end here, and a spacecraft is lower for days at most
_HIGH_SPAN_M, _MOST_HIGH_LEGS = 2000e3, 6  # the flux on a long ellipse changes slowly, and is slow to find
_BRIEF_S = 30 * DAY_S
_LEAST_GAIN_M = 5e3  # less may be the rounding of a stated altitude


@dataclass(frozen=True)
class Track:
    """A phase's orbits from its start to its end or to re-entry. There are none if the spacecraft is down already."""

    phase: PhaseSpan
    states: tuple[OrbitState, ...]
    comes_down: bool = False

    @property
    def aloft_s(self) -> float:
        if not self.states:
            return 0.0
        return (self.states[-1].day - self.states[0].day) * DAY_S if self.comes_down else self.phase.duration_s

    @property
    def moves(self) -> bool:
        """Whether the phase is flown in anything but the one orbit that the timeline gives it."""
        orbit = self.phase.orbit
        stated = orbit and (orbit.perigee_altitude_m, orbit.apogee_altitude_m, orbit.inclination_rad)
        return {(each.perigee_m, each.apogee_m, each.inclination_rad) for each in self.states} != {stated}

    def legs(self, height_m: float, most: int) -> list[PhaseSpan]:
        """The time aloft in equal parts, each in its mean orbit: one for each `height_m` of change, up to `most`."""
        if not self.aloft_s:
            return []
        days, *columns = np.array([(s.day, s.perigee_m, s.apogee_m, s.inclination_rad) for s in self.states]).T
        count = min(math.ceil(max(np.ptp(columns[0]), np.ptp(columns[1]), 1.0) / height_m), most)
        if columns[1].max() - columns[0].min() > _HIGH_SPAN_M:
            count = min(count, _MOST_HIGH_LEGS)
        middles = days[0] + (days[-1] - days[0]) * (np.arange(8 * count) + 0.5) / (8 * count)
        means = np.array([np.interp(middles, days, column).reshape(count, 8).mean(axis=1) for column in columns])
        means[:2] = np.maximum(means[:2], min(_LOWEST_FLUX_M, self.states[0].perigee_m))
        spans = pairwise(np.linspace(0, self.aloft_s, count + 1).tolist())
        return [
            self._leg(*span, Orbit.from_altitudes(*mean)) for span, mean in zip(spans, means.T.tolist(), strict=True)
        ]

    def _leg(self, from_s: float, to_s: float, orbit: Orbit) -> PhaseSpan:
        phase = self.phase
        start, end = (phase.start and phase.start + timedelta(seconds=each) for each in (from_s, to_s))
        return replace(
            phase, start_s=phase.start_s + from_s, end_s=phase.start_s + to_s, start=start, end=end, orbit=orbit
        )


def tracks(run: Run, level: str = drag.STATED, delay_days: float = 0.0) -> tuple[Track, ...]:
    """The track of each phase that has an orbit, under that solar activity, with the mission delayed by so much."""
    found: list[Track] = []
    for phase in timeline(run.model):
        if (orbit := phase.orbit) is None:
            continue
        if found and (found[-1].comes_down or not found[-1].states):
            found.append(Track(phase, ()))
            continue
        if found and found[-1].moves and found[-1].phase.final_orbit is None and _carries_on(run, phase):
            orbit = _orbit_of(found[-1].states[-1], delay_days)
        dates = phase.assumed_start, phase.assumed_start + timedelta(seconds=phase.duration_s)
        ends = map(OrbitState.of, (orbit, phase.final_orbit or orbit), dates)
        first, last = (replace(state, day=state.day + delay_days) for state in ends)
        if phase.sinks:
            found.append(_sinking(run, phase, first, level))
        else:
            found.append(Track(phase, climb(first, last) if phase.final_orbit else (first, last)))
    return tuple(found)


def _carries_on(run: Run, phase: PhaseSpan) -> bool:
    """Whether a phase starts where the last one ended. With no thrust, to repeat an orbit is not to regain it."""
    *before, stated = (each.orbit for each in run.model.phases[: phase.index + 1])
    if stated is None:
        return True
    return _cannot_manoeuvre(run) and stated == next(filter(None, reversed(before)), None)


def _cannot_manoeuvre(run: Run) -> bool:
    return drag.settings(run.model).manoeuvrable is False


def last_state(flown: tuple[Track, ...]) -> OrbitState:
    """The orbit at the end of the last phase, or at re-entry if that comes first."""
    return next(track.states[-1] for track in reversed(flown) if track.states)


def down_s(flown: tuple[Track, ...]) -> float | None:
    """The time of re-entry on the timeline, if it comes before the phases end."""
    return next((track.phase.start_s + track.aloft_s for track in flown if track.comes_down), None)


def forces_in(run: Run, phase: PhaseSpan, level: str = drag.STATED) -> Forces:
    spacecraft, given, activities = run.model.spacecraft, drag.settings(run.model), drag.activities(run)
    mass_kg = spacecraft.mass or given.mass
    area_m2 = (given.cross_section if phase.retired else None) or drag.mission_area_m2(run)
    key = ("phases", phase.index, "station_keeping")
    if not (mass_kg and area_m2):
        fix = "Add spacecraft.mass, and spacecraft.cross_section or shapes."
        raise InputError("an orbit that sinks needs the spacecraft's mass and area", fix=fix, key=key)
    drag.check_area_to_mass(area_m2, mass_kg)
    activity = activities.get(level, activities[drag.STATED])
    return Forces(spacecraft.drag_coefficient * area_m2 / mass_kg, given.reflectivity * area_m2 / mass_kg, activity)


def review_tracks(run: Run) -> None:
    """Say how the orbit moves, and in every analysis that the spacecraft comes down before its phases end."""
    flown = tracks(run)
    for track in filter(lambda each: each.states and (each.phase.sinks or each.phase.final_orbit), flown):
        phase, first, last = track.phase, track.states[0], track.states[-1]
        how = "sinks, with no thrust," if phase.sinks else "moves on low thrust"
        ends = (f"{each.perigee_m / 1e3:.0f} × {each.apogee_m / 1e3:.0f} km" for each in (first, last))
        run.assume(f"In '{phase.name}' the orbit {how} from {' to '.join(ends)}. The flux follows it.")
        if phase.sinks and not is_low(first) and unknown_angles(first) and phase.duration_s > _BRIEF_S:
            what = f"The Moon and the Sun move the orbit of '{phase.name}' by its angles, which are taken as zero."
            fix = f"Give its {' and '.join(f'`{name}`' for name in unknown_angles(first))}."
            run.omit("disposal", Omission(f"phases.{phase.index}.orbit", what, fix, "unknown"))
            run.warn(f"{what} {fix}", key=("phases", phase.index), bears_on=_ANALYSES)
    for before, after in pairwise(each for each in flown if each.states and _cannot_manoeuvre(run)):
        if (gain_m := after.states[0].semi_major_axis_m - before.states[-1].semi_major_axis_m) > _LEAST_GAIN_M:
            text = (
                f"The spacecraft cannot manoeuvre, yet '{after.phase.name}' starts {gain_m / 1e3:.0f} km above where "
                "the phase before ends. Leave its `orbit` out to carry on from there."
            )
            run.warn(text, key=("phases", after.phase.index, "orbit"), bears_on=_ANALYSES)
    if (time_s := down_s(flown)) is not None:
        _warn_of_fall(run, next(track.phase for track in flown if track.comes_down), time_s, flown)


def _warn_of_fall(run: Run, phase: PhaseSpan, time_s: float, flown: tuple[Track, ...]) -> None:
    date = phase.assumed_start + timedelta(seconds=time_s - phase.start_s)
    what = (
        f"With no thrust, the spacecraft re-enters {(time_s - flown[0].phase.start_s) / YEAR_S:.3g} yr after its "
        f"release{f', about {date:%Y-%m-%d}' if phase.start else ''}, before its last phase ends."
    )
    text = f"{what} No impacts or collisions count after that."
    if not phase.retired:
        text += " Reliability and service are given as if it flew on."
        fix = "Shorten the phases, start higher, or hold the orbit with `station_keeping: true`."
        run.omit(["mission", "reliability"], Omission(f"phases.{phase.index}.duration", what, fix))
    run.warn(text, key=("phases", phase.index), bears_on=_ANALYSES)


def _sinking(run: Run, phase: PhaseSpan, first: OrbitState, level: str) -> Track:
    forces, span_s = forces_in(run, phase, level), phase.duration_s
    path = run.cached("sinking", (first, forces, span_s), lambda: descent(first, forces, span_s))
    *before, last = path.orbits
    # An angle that stood in for an unknown one is still unknown at the end.
    if first.node_rad is None:
        last = replace(last, node_rad=None)
    if first.perigee_argument_rad is None:
        last = replace(last, perigee_argument_rad=None)
    return Track(phase, (first, *before[1:], last), path.lifetime_s is not None)


def _orbit_of(state: OrbitState, delay_days: float) -> Orbit:
    epoch = UNDATED_START + timedelta(days=state.day - delay_days - UNDATED_START.timestamp() / DAY_S)
    shape = state.semi_major_axis_m, state.eccentricity, state.inclination_rad
    return Orbit(*shape, state.node_rad, state.perigee_argument_rad, epoch)
