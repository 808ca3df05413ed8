"""When a satellite serves, in which shell, and for how long the fleet does."""

from dataclasses import dataclass

from spacerisk.analyses.fleet_size import settings
from spacerisk.analyses.run import Run
from spacerisk.analyses.timeline import PhaseSpan, timeline
from spacerisk.constants import DAY_S, YEAR_S
from spacerisk.errors import InputError
from spacerisk.orbit.elements import Orbit

_MOST_GENERATIONS = 200


@dataclass(frozen=True)
class Schedule:
    """A satellite is launched at `launch_s` on the model's timeline, and serves from `raising_s` later."""

    launch_s: float
    raising_s: float
    service_life_s: float
    span_s: float
    shell: Orbit | None


def schedule_of(run: Run) -> Schedule:
    """The shell is the orbit in which most of the mission is spent. Service lasts while the satellite is there."""
    given, phases = settings(run.model), [phase for phase in timeline(run.model) if not phase.retired]
    phases = [phase for phase in phases if phase.orbit] or phases
    if not phases:
        if not (life_s := run.model.reliability and run.model.reliability.horizon):
            fix = "Add a phase with a duration, such as 'phases: [{duration: 5 yr}]'."
            raise InputError("the fleet needs the life of a satellite", fix=fix, key="fleet")
        launch_s, from_s, to_s, shell = 0.0, 0.0, life_s, None
    else:
        steady = [phase for phase in phases if phase.final_orbit is None] or phases
        groups = [[other for other in steady if _same_shell(phase, other, given.shell_thickness)] for phase in steady]
        longest = max(reversed(groups), key=lambda group: round(sum(phase.duration_s for phase in group)))
        launch_s, from_s, to_s, shell = phases[0].start_s, longest[0].start_s, longest[-1].end_s, longest[0].orbit
        if any(phase.sinks for phase in phases):
            from spacerisk.analyses.tracks import down_s, tracks

            to_s = fall_s if from_s < (fall_s := down_s(tracks(run)) or to_s) < to_s else to_s
    span_s = given.replenishment.span if given.replenishment else to_s - from_s
    key = "fleet.replenishment.span"
    if span_s > _MOST_GENERATIONS * (to_s - from_s):
        cause = f"a satellite serves for {(to_s - from_s) / DAY_S:.3g} d, so this takes over 200 generations"
        raise InputError(cause, fix="Check the units of the span and of the phases.", key=key)
    if span_s < 0.99 * (to_s - from_s):
        text = f"This is shorter than one satellite's service of {(to_s - from_s) / YEAR_S:.3g} yr."
        run.warn(
            f"{text} Availability and replacements stop there, and each satellite still flies its phases.", key=key
        )
    return Schedule(launch_s, from_s - launch_s, to_s - from_s, span_s, shell)


def _same_shell(first: PhaseSpan, second: PhaseSpan, thickness_m: float) -> bool:
    if first.orbit is None or second.orbit is None:
        return True
    perigee_m = abs(first.orbit.perigee_altitude_m - second.orbit.perigee_altitude_m)
    return max(perigee_m, abs(first.orbit.apogee_altitude_m - second.orbit.apogee_altitude_m)) <= thickness_m
