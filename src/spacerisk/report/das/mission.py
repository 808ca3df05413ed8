"""A model's mission, disposal and released objects as DAS's one payload and its debris."""

import math
from collections.abc import Iterator
from datetime import datetime

from spacerisk.analyses.disposal import inputs
from spacerisk.analyses.disposal.result import DisposalResult
from spacerisk.analyses.run import Run
from spacerisk.constants import YEAR_S
from spacerisk.model.model import Model
from spacerisk.orbit.elements import Orbit
from spacerisk.projects.draft import quoted, unique_names
from spacerisk.report.das.rows import Cells, plain_name

_DRAG_COEFFICIENT = 2.2  # DAS's, which a project cannot change
_MOMENT_S = 60.0  # a phase under this only states an orbit
_SECTIONS = {
    "environment": "DAS takes ORDEM, and not the model's `environment`.",
    "reliability": "DAS holds no failure rates or redundancy, and fails disposal with any one critical surface.",
    "functions": "DAS does not assess the mission's `functions`.",
    "launch": "DAS does not assess the `launch`.",
    "fleet": "DAS holds one spacecraft of the `fleet`.",
}
_DISPOSAL_KEYS = {
    "solar_activity": "DAS takes its own table of solar flux, and not `disposal.solar_activity`.",
    "reflectivity": "DAS takes its own reflectivity.",
    "breakup": "DAS breaks the spacecraft up at 78 km after a natural decay, and not as `disposal.breakup` says.",
    "avoidance": "DAS gives no credit for `disposal.avoidance`.",
    "controlled": "DAS holds a controlled re-entry's perigee, and neither its target nor its chance of success.",
    "low_thrust": "DAS makes the low-thrust spiral at once, so its lifetime lacks the time under thrust.",
    "drag_sail": "DAS has the open sail in the area-to-mass ratio, as if it always opened and lasted to the break-up.",
}


def launch_date(model: Model) -> datetime:
    return inputs.orbital_phases(model)[0][0].assumed_start


def payload_row(run: Run, result: DisposalResult, not_held: list[str]) -> Cells:
    """DAS has one orbit for the mission, which is that of the longest phase, and one for after it."""
    model, phases = run.model, inputs.orbital_phases(run.model)
    main, orbit = max(inputs.working_phases(model), key=lambda each: each[0].duration_s)
    last = phases[-1][0].final_orbit or phases[-1][1]
    area_m2 = inputs.mission_area_m2(run)
    one_area = math.isclose(area_m2, result.cross_section_m2)
    # With its one area, DAS would let a craft with a sail sink as if that were open from the launch.
    held_for_it = main.sinks and not one_area and not result.comes_down_early
    held = held_for_it or not main.sinks
    moves = (_size(last) != _size(orbit) or result.delta_v_m_s > 0 or held_for_it) and not result.comes_down_early
    moments_s = sum(each.duration_s for each, _ in inputs.working_phases(model) if each.duration_s < _MOMENT_S)
    row: Cells = {
        "duration": result.mission_yr - moments_s / YEAR_S if inputs.mission_s(model) >= _MOMENT_S else 0,
        **_columns(orbit),
        "manoeuvre": moves,
        "initial mass": model.spacecraft.mass or result.mass_kg,
        "mass": result.mass_kg,
        "area to mass": result.cross_section_m2 / result.mass_kg,
        "held": held,
        "long term": result.long_term_reentry,
        "break-up": False,
    }
    if moves:
        left = result.orbit
        final = _columns(last) if result.left_above_leo and not result.delta_v_m_s else {}
        final |= {"perigee": left.perigee_km, "apogee": left.apogee_km, "inclination": left.inclination_deg}
        row |= {f"disposal {name}": value for name, value in final.items()}
    lasting = [(phase, each) for phase, each in phases if phase.duration_s >= _MOMENT_S and not phase.retired]
    if other := [
        p.name for p, each in lasting if p.final_orbit or (_size(each), p.sinks) != (_size(orbit), main.sinks)
    ]:
        not_held.append(f"DAS flies the whole mission in the first orbit of '{main.name}', {quoted(other)} too.")
    if result.retired_yr:
        not_held.append(f"DAS has no retired phases, so its lifetime lacks their {result.retired_yr:.3g} yr.")
    if main.start is None:
        not_held.append(f"The model has no date, so the launch year is {launch_date(model).year}.")
    if orbit.sun_synchronous:
        not_held.append("DAS holds the node at the launch, and not its local time all through the mission.")
    if (
        not main.sinks
        and row["duration"]
        and model.phases[main.index].station_keeping is None
        and not result.manoeuvrable
    ):
        not_held.append(
            "Station keeping is on, since the model holds its orbit until the mission ends. Turn it off in DAS for the "
            "lifetime from launch of a spacecraft with no thrust."
        )
    if held_for_it:
        not_held.append("The orbit is held in DAS, and the one that the spacecraft sinks to is its disposal orbit.")
    if not one_area:
        not_held.append(
            f"DAS has one area, the final {result.cross_section_m2:.4g} m², and not the {area_m2:.4g} m² before."
        )
    return row


def _size(orbit: Orbit) -> tuple[float, float, float]:
    """Rounded as the results round the disposal orbit, so that what a burn leaves unchanged is the same in both."""
    low_km, high_km = (round(metres / 1e3, 6) for metres in (orbit.perigee_altitude_m, orbit.apogee_altitude_m))
    return low_km, high_km, round(math.degrees(orbit.inclination_rad), 9)


def _columns(orbit: Orbit) -> Cells:
    angles = {"raan": orbit.raan_rad, "argument": orbit.argument_of_perigee_rad}
    size: Cells = dict(zip(("perigee", "apogee", "inclination"), _size(orbit), strict=True))
    return size | {name: math.degrees(rad) % 360 for name, rad in angles.items() if rad is not None}


def released_rows(run: Run, result: DisposalResult, not_held: list[str]) -> list[Cells]:
    """Each released object, at the date and in the orbit for which it was assessed."""
    if result.released is None:
        declared = run.model.requirements.declared.released_objects if run.model.requirements else None
        if declared != 0:
            not_held.append("The model lists no released objects, which DAS takes to mean that there are none.")
        return []
    rows: list[Cells] = []
    given, fates = inputs.settings(run.model).released or {}, result.released.objects
    for label, (name, fate) in zip(unique_names([plain_name(name) for name in fates]), fates.items(), strict=True):
        entry = given[name]
        row: Cells = {"name": label, "year": entry.date or fate.release_date, "quantity": fate.quantity}
        row |= _columns(entry.orbit.resolved(entry.date)) if entry.orbit else {}
        row |= {"perigee": fate.perigee_km, "apogee": fate.apogee_km, "inclination": fate.inclination_deg}
        rows.append(row | {"area to mass": fate.area_to_mass_m2_kg})
    if sized := [name for name, entry in given.items() if entry.size]:
        not_held.append(f"DAS holds no size for {quoted(sized)}, and counts them under every rule.")
    return rows


def settings_not_held(model: Model) -> Iterator[str]:
    """The sections and keys of a model for which DAS has no place."""
    given = inputs.settings(model)
    if model.spacecraft.drag_coefficient != _DRAG_COEFFICIENT:
        yield f"DAS takes a drag coefficient of {_DRAG_COEFFICIENT:g}, and not {model.spacecraft.drag_coefficient:g}."
    if model.spacecraft.stowed:
        yield "DAS holds the deployed spacecraft. Change its area-to-mass ratio there for the stowed case."
    yield from (text for key, text in _DISPOSAL_KEYS.items() if key in given.model_fields_set and getattr(given, key))
    yield from (text for name, text in _SECTIONS.items() if name in model.model_fields_set)
    if (asked := model.requirements) and (asked.limits or set(asked.standards) - {"nasa-8719"}):
        yield "DAS judges by NASA-STD-8719.14 alone, and not by the model's other requirements."
    if asked and asked.declared.model_fields_set - {"released_objects"}:
        yield "DAS holds none of the figures under `requirements.declared`."
    if model.imported and model.imported.others:
        yield f"The project's other spacecraft are not written: {quoted(model.imported.others)}."
    for entry in model.imported.not_carried.values() if model.imported else ():
        if entry.may_flatter:
            yield f"The import left this behind: {entry.what}"
