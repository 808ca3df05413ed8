"""What clauses read: any result key, the figures that the model declares, and which parts the model has."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import datetime
from pathlib import Path

from spacerisk.analyses.compliance.keys import check_result_key
from spacerisk.analyses.fleet_size import constellation_size
from spacerisk.analyses.run import Run
from spacerisk.analyses.timeline import timeline
from spacerisk.compliance.clauses import DECLARED, Clause, NotChecked, Scaled, Standard, all_hold
from spacerisk.compliance.coverage import Coverage, Omission
from spacerisk.compliance.limits import Reading
from spacerisk.constants import YEAR_S
from spacerisk.errors import InputError, Problem
from spacerisk.model.model import Model
from spacerisk.model.requirements import Declared, Requirements, stated_omissions
from spacerisk.model.standard import built_in_standard, read_standard
from spacerisk.names import join_key, split_key, suggest

# Declared quantities are read like results, with their unit in the key.
_DECLARED_UNITS = {
    "released_lifetime": ("_yr", YEAR_S),
    "distance_to_foreign_land": ("_km", 1e3),
    "distance_to_us_land": ("_km", 1e3),
}
_NEAR_GEO_M = 32_786e3  # 3000 km under it (our choice)
_TO_ADD = {
    "disposal": "Add spacecraft.mass, a cross-section or shapes, a phase with an orbit, and `disposal: {}`.",
    "fleet": "Add spacecraft.mass, a cross-section or shapes, a phase with an orbit, and `fleet: {satellites: N}`.",
    "launch": "Add a launch section with a trajectory, fragments and a population.",
}
_UNDECLARED = {
    "constellation": (
        "This verdict is for a single spacecraft, and a constellation might not pass.",
        "State how many there are as fleet.satellites, or as requirements.declared.constellation.",
    ),
    "disposal_counts_impacts": (
        "This verdict counts no impacts, and with them the clause is not shown to be met.",
        "State requirements.declared.disposal_counts_impacts as true or false.",
    ),
}


def no_figure(why: str) -> Reading:
    return Reading(None, coverage=Coverage(missing=why))


def stated_figures(model: Model) -> dict[str, Reading]:
    """The keys that need no analysis: `declared.*` and `model.*`."""
    declared = (model.requirements or Requirements()).declared
    listed = model.disposal.released if model.disposal else None
    tells_of_some = listed or declared.released_objects or declared.released_lifetime or declared.released_object_years
    releases_nothing = not tells_of_some and (declared.released_objects == 0 or listed is not None)
    figures = {
        "model.has_orbit": _has_orbit(model),
        "model.has_launch": Reading(float(model.launch is not None or declared.stage_drop_risk is not None)),
        "model.has_controlled_reentry": Reading(float(bool(model.disposal and model.disposal.controlled))),
        "model.releases_nothing": Reading(float(releases_nothing)),
        "model.lists_released": Reading(float(bool(listed))),
        "model.states_released": Reading(float(releases_nothing or bool(tells_of_some))),
        "model.names_explosion": Reading(float(bool(model.reliability and model.reliability.explosion))),
        "model.nears_geo": _nears_geo(model),
        "model.declares_foreign_land": Reading(float(declared.distance_to_foreign_land is not None)),
        "model.declares_us_land": Reading(float(declared.distance_to_us_land is not None)),
    }
    for name in Declared.model_fields:
        value, (suffix, scale) = getattr(declared, name), _DECLARED_UNITS.get(name, ("", 1.0))
        value = value.toordinal() if isinstance(value, datetime) else value
        gap = f"Work it out elsewhere, and state it as requirements.declared.{name}."
        if name.startswith("released"):
            gap = "List what is released under disposal.released, or state requirements.declared.released_objects as 0."
        elif name == "explosion_probability":
            gap = f"State it as requirements.declared.{name}, or name its event as reliability.explosion."
        figures[f"{DECLARED}{name}{suffix}"] = no_figure(gap) if value is None else Reading(value / scale)
    if releases_nothing:
        figures[f"{DECLARED}released_objects"] = Reading(0.0)
    figures[f"{DECLARED}constellation"] = Reading(float(constellation_size(model)))
    return figures


def limited_keys(run: Run) -> list[str]:
    """Every result key that the model's standards or its own limits read."""
    keys = [key for standard in standards(run) for clause in standard.clauses for key in keys_of(clause)]
    return [*keys, *(run.model.requirements or Requirements()).limits]


def spare_unread_decays(run: Run, keys: Sequence[str] = ()) -> None:
    """Let a study's run skip the other ways of disposal and the dead satellites, unless it or a limit reads them."""
    extras = "disposal.options", "disposal.weighted"
    run.solves_options = any(key.startswith(extras) for key in (*keys, *limited_keys(run)))


def _has_orbit(model: Model) -> Reading:
    """Whether the mission has an orbit: no for a launch alone, and unknown for another model that states none."""
    if any(phase.orbit for phase in model.phases):
        return Reading(1.0)
    if model.launch and not (model.phases or model.components or model.disposal):
        return Reading(0.0)
    return no_figure("Add a phase with an orbit.")


def _nears_geo(model: Model) -> Reading:
    """Whether some phase reaches so high that what it releases could cross the GEO zone."""
    orbits = [orbit for phase in timeline(model) for orbit in (phase.orbit, phase.final_orbit) if orbit]
    if not orbits:
        return no_figure("Add a phase with an orbit.")
    return Reading(float(any(orbit.apogee_altitude_m > _NEAR_GEO_M for orbit in orbits)))


def undeclared_figures(model: Model) -> dict[str, Omission]:
    """Each `declared.*` key that the model leaves unsaid, as the omission of a verdict that would rest on it."""
    declared = (model.requirements or Requirements()).declared
    said = {name for name in declared.model_fields_set if getattr(declared, name) is not None}
    if model.fleet or constellation_size(model) > 1:
        said.add("constellation")
    found = {}
    for name in (name for name in Declared.model_fields if name not in said):
        key = f"requirements.declared.{name}"
        what, fix = _UNDECLARED.get(name, (f"The verdict depends on {name}, which is not declared.", "State it."))
        (omission,) = Coverage((Omission(key, what, fix),)).accepting(stated_omissions(model)).omissions
        found[f"{DECLARED}{name}{_DECLARED_UNITS.get(name, ('', 1.0))[0]}"] = omission
    return found


def result_figure(run: Run, key: str) -> Reading:
    """The number at a result key. One that this model's results do not hold raises `InputError`."""
    parts = split_key(key)
    name = parts[0]
    if run.result_for(key) is None:
        return no_figure(_TO_ADD.get(name, f"Add the sections that the {name} analysis needs."))
    value = run.figure(key)
    if isinstance(value, dict):
        numbers = [inner for inner, figure in value.items() if not isinstance(figure, list | str)]
        raise InputError(f"{key} is a group of results, not one figure", fix=suggest(".", numbers))
    if isinstance(value, list | str):
        raise InputError(f"{key} is not a number", fix="Choose a single figure; a list's items count from 0.")
    coverage = run.coverage(key).accepting(stated_omissions(run.model))
    if value is None:
        why = coverage.missing or f"{key} has no value in this run: see the warnings."
        return Reading(None, coverage=replace(coverage, missing=why))
    siblings = run.figure(join_key(parts[:-1]))
    stderr = siblings.get(f"{parts[-1]}_stderr") if isinstance(siblings, dict) else None
    return Reading(float(value), stderr if isinstance(stderr, float) else None, coverage)


def standards(run: Run) -> list[Standard]:
    """Each standard that the model names, once."""
    found: dict[str, Standard] = {}
    names = (run.model.requirements or Requirements()).standards
    for name in dict.fromkeys(names):
        standard = _own_standard(run, name) if isinstance(name, Path) else built_in_standard(name)
        if standard.id in found or standard.id == "limits":
            place = ("requirements", "standards", names.index(name))
            raise InputError(f"the name '{standard.id}' is taken", fix="Rename your standard's file.", key=place)
        found[standard.id] = _as_checked(standard, run.model)
    return list(found.values())


def _as_checked(standard: Standard, model: Model) -> Standard:
    """The standard, with each clause on which the model is silent moved to those that are not checked."""
    if not any(clause.checked_if for clause in standard.clauses):
        return standard
    stated = stated_figures(model)
    silent = [clause for clause in standard.clauses if not all_hold(clause.checked_if, stated.__getitem__)[0]]
    topics = (NotChecked(standard.id, clause.id, clause.title, clause.unchecked) for clause in silent)
    checked = tuple(clause for clause in standard.clauses if clause not in silent)
    return replace(standard, clauses=checked, not_checked=(*topics, *standard.not_checked))


def _own_standard(run: Run, path: Path) -> Standard:
    def read() -> Standard:
        standard, lines = read_standard(path)
        stated, problems = stated_figures(run.model), []
        for clause in standard.clauses:
            for key in [key for key in keys_of(clause) if key not in stated]:
                try:
                    if key.startswith((DECLARED, "model.")):
                        raise InputError(f"{key} is not known", fix=suggest(key, stated))
                    check_result_key(key, run.analyses)
                except InputError as error:
                    problems += [Problem(e.cause, e.fix, [clause.id], path, lines[clause.id]) for e in error.problems]
        if problems:
            raise InputError.of(problems)
        return standard

    return run.cached("standard", path, read)


def keys_of(clause: Clause) -> Iterator[str]:
    """Every key that a clause may read."""
    of_cases = (test for case in clause.cases for test in (case.test, *case.when))
    for test in (*clause.provided, *clause.checked_if, *of_cases):
        yield test.key
        if isinstance(test.limit, Scaled):
            yield test.limit.key
