"""What was assessed, for the top of the report: the spacecraft, its orbit, its mass and its dates."""

import math
from collections.abc import Iterator, Sequence

from spacerisk.analyses.timeline import PhaseSpan, timeline
from spacerisk.constants import DAY_S, YEAR_S
from spacerisk.model.model import Model
from spacerisk.orbit.elements import Orbit
from spacerisk.report.blocks import Figure
from spacerisk.report.words import counted, number
from spacerisk.study.assessment import Assessment


def subject(results: Assessment) -> list[Figure]:
    """The facts that a reviewer looks for first. Those that the model has no use for are left out."""
    phases = timeline(results.model)
    return [*_spacecraft(results), *_orbit(results.model, phases), *_dates(phases), *_launch(results)]


def altitude_text(orbit: Orbit) -> str:
    ends = dict.fromkeys(f"{each / 1e3:,.0f}" for each in (orbit.perigee_altitude_m, orbit.apogee_altitude_m))
    return f"{' × '.join(ends)} km"


def inclination_text(orbit: Orbit) -> str:
    return f"{round(math.degrees(orbit.inclination_rad), 2):g}°"


def duration_text(seconds: float) -> str:
    return f"{number(seconds / YEAR_S)} yr" if seconds >= YEAR_S / 2 else f"{number(seconds / DAY_S)} d"


def _spacecraft(results: Assessment) -> Iterator[Figure]:
    model, geometry = results.model, results.geometry
    area_m2 = model.spacecraft.cross_section or (geometry and geometry.cross_section.mean_m2)
    parts = counted(len(model.components), "component") if model.components else ""
    area = f"{number(area_m2)} m² mean cross-section" if area_m2 else ""
    if model.phases or model.spacecraft.mass or area or parts:
        yield Figure("Spacecraft", model.title, ", ".join(filter(None, (parts, area))))
    if mass_kg := model.spacecraft.mass:
        left_kg = model.disposal and model.disposal.mass
        yield Figure("Mass", f"{number(mass_kg, 4)} kg", f"{number(left_kg, 4)} kg after disposal" if left_kg else "")
    elif model.phases:
        yield Figure("Mass", "not stated")


def _orbit(model: Model, phases: Sequence[PhaseSpan]) -> Iterator[Figure]:
    if not (flown := [(phase, phase.orbit) for phase in phases if phase.orbit]):
        return
    # A phase that sinks from where an earlier one left it has no orbit of its own to show.
    placed = [each for each in flown if not each[0].sinks or model.phases[each[0].index].orbit] or flown
    phase, orbit = max(placed, key=lambda each: (not each[0].retired, each[0].duration_s))
    notes = ["Sun-synchronous"] if orbit.sun_synchronous else []
    if phase.final_orbit:
        notes.append(f"then to {altitude_text(phase.final_orbit)}")
    elif phase.sinks:
        notes.append("at first, then left to decay")
    if len({(altitude_text(each), inclination_text(each)) for _, each in flown}) > 1:
        notes.append(f"in {phase.name}; the other orbits are under Inputs")
    yield Figure("Orbit", f"{altitude_text(orbit)}, inclined {inclination_text(orbit)}", ", ".join(notes))


def _dates(phases: Sequence[PhaseSpan]) -> Iterator[Figure]:
    if not phases:
        return
    last = next((phase for phase in reversed(phases) if not phase.retired), phases[-1])
    note = duration_text(last.end_s) + (f" in {last.index + 1} phases" if last.index else "")
    note += f", then retired for {duration_text(phases[-1].end_s - last.end_s)}" if last is not phases[-1] else ""
    start, end = phases[0].start, last.end
    yield Figure("Mission", f"{start:%Y-%m-%d} to {end:%Y-%m-%d}" if start and end else "no date stated", note)


def _launch(results: Assessment) -> Iterator[Figure]:
    if launch := results.model.launch:
        yield Figure("Launch", f"{number(launch.duration, 4)} s of flight", counted(len(launch.modes), "failure mode"))
