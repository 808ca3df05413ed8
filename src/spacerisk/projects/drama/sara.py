"""A SARA project as a model of a re-entry."""

import math
from collections.abc import Iterable
from dataclasses import replace

from spacerisk.errors import InputError
from spacerisk.files import parse_date
from spacerisk.names import fold
from spacerisk.projects.draft import CASUALTIES, INSTANT, LIFETIMES, Draft, Elements, date_text
from spacerisk.projects.drama.elements import Element
from spacerisk.projects.drama.entry_state import InitialState, initial_state, state_at
from spacerisk.projects.drama.materials import project_materials
from spacerisk.projects.drama.objects import Objects
from spacerisk.projects.folder import File
from spacerisk.projects.parts import add_parts
from spacerisk.projects.text import Inline, Place, Sourced, amount

_USUAL_BREAKUP_M = 78e3
_LOWEST_ORBIT_KM, _STAND_IN_ORBIT_KM = 130.0, 200.0
_MOST_PEOPLED_DEG = 35.0
_AREA_TO_MASS = (1e-7, 1e3)  # m²/kg. Far outside these, the flight down would never end.
_HARMFUL_J = 15.0
_SAME_INCLINATION_DEG = 1.0
_SAME_PEOPLE = 1.05


def add_sara(
    draft: Draft,
    objects: Objects,
    settings: Element | None,
    materials: Iterable[File],
    place: Place,
    oscar_deg: float | None,
) -> None:
    """Write the parts and the break-up and, unless OSCAR gave them and its inclination, the spacecraft and an orbit."""
    parts = list(objects.parts.values())
    metals, composites = project_materials(draft, materials, [part.material for part in parts])
    for part in (part for part in parts if fold(part.material) in composites):
        part.material = "cfrp"
    add_parts(draft, parts, metals)
    state = settings.find("sesam/initialState") if settings else None
    start = initial_state(state) if state else None
    if oscar_deg is None:
        mass = Sourced(amount(objects.mass_kg, "kg"), place, "All the objects. Their shapes give the cross-section.")
        draft.sections["spacecraft"] = {"mass": mass}
        _add_orbit(draft, settings, start, state.place if state else place)
    elif settings and start:
        _compare_inclinations(draft, oscar_deg, *_risk_inclination_deg(settings, start.orbit))
    _add_breakup(draft, objects, start, state.place if state else place)
    if settings:
        _leave_settings(draft, settings)


def _risk_inclination_deg(settings: Element, orbit: Elements) -> tuple[float, Place]:
    """The inclination at which SARA counts people: that of its risk settings if it runs them, else the state's."""
    runs_risk = fold(settings.word("runMode")) != "reentryonly"
    stated = settings.find(path := "seram/inclinationAngle")
    if stated and runs_risk and fold(settings.word("seram/reentryType")) == "uncontrolled":
        return settings.number(path, orbit.inclination_deg), stated.place
    return orbit.inclination_deg, settings.need("sesam/initialState").place


def _compare_inclinations(draft: Draft, oscar_deg: float, sara_deg: float, place: Place) -> None:
    from spacerisk.ground.bands import mean_density_per_m2

    if abs(sara_deg - oscar_deg) > _SAME_INCLINATION_DEG:
        ratio = mean_density_per_m2(math.radians(sara_deg)) / mean_density_per_m2(math.radians(oscar_deg))
        what = (
            f"SARA has an inclination of {sara_deg:.1f} deg, and OSCAR one of {oscar_deg:.1f} deg, which the model "
            f"takes. Under SARA's, {ratio:.2g} times as many people live."
        )
        draft.leave("inclination", what, place, may_flatter=CASUALTIES if ratio > _SAME_PEOPLE else ())


def _add_orbit(draft: Draft, settings: Element | None, start: InitialState | None, place: Place) -> None:
    orbit, comment = start.orbit if start else Elements(0.0, 0.0, _MOST_PEOPLED_DEG), ""
    if orbit.perigee_km < _LOWEST_ORBIT_KM:
        comment = "Only its inclination is the project's."
        orbit = Elements(_STAND_IN_ORBIT_KM, _STAND_IN_ORBIT_KM, orbit.inclination_deg)
    if start is None:
        what = f"No sara.xml gives the initial state, so the inclination is taken as {_MOST_PEOPLED_DEG:g} deg."
        draft.leave("initial-state", what, place, may_flatter=CASUALTIES)
    elif settings and fold(settings.word("seram/reentryType")) == "uncontrolled":
        stated_deg = settings.number("seram/inclinationAngle", orbit.inclination_deg)
        if abs(stated_deg - orbit.inclination_deg) > _SAME_INCLINATION_DEG:
            used_deg, _ = _risk_inclination_deg(settings, orbit)
            what = (
                f"The initial state has an inclination of {orbit.inclination_deg:.1f} deg, and the risk settings one "
                f"of {stated_deg:g} deg. The model has {used_deg:.1f} deg."
            )
            draft.leave("inclination", what, settings.need("seram/inclinationAngle").place)
            orbit = replace(orbit, inclination_deg=used_deg)
    phase: dict[str, object] = {"name": "last orbit"}
    if settings and (date := settings.find("sesam/initialState/initialDate") or settings.find("beginDate")):
        try:
            phase["start"] = Sourced(date_text(parse_date(date.text)), date.place)
        except InputError as error:
            raise date.place.error(error.problems[0].cause, error.problems[0].fix, date.tag) from None
    phase |= {"duration": INSTANT, "orbit": Sourced(orbit.written(), place, comment)}
    draft.sections["phases"] = [Sourced(phase, place)]
    what = "SARA's input has no mission, so the lifetimes and the collision risk are those of the last orbit alone."
    what += f" Its altitude of {_STAND_IN_ORBIT_KM:g} km is a stand-in, and not the project's." if comment else ""
    draft.leave("mission", what, place, may_flatter=(*LIFETIMES, "disposal.collision", "disposal.needs_action"))


def _add_breakup(draft: Draft, objects: Objects, start: InitialState | None, place: Place) -> None:
    altitude_m, place = objects.breakup or (_USUAL_BREAKUP_M, place)
    comment = "" if objects.breakup else "The project gives no altitude, so this is the usual one."
    state = None
    if start:
        altitude_m = min(altitude_m, start.altitude_m) if start.descends else altitude_m
        if not _AREA_TO_MASS[0] <= objects.outer_area_m2 / objects.mass_kg <= _AREA_TO_MASS[1]:
            cause = f"{objects.outer_area_m2:.3g} m² on {objects.mass_kg:.3g} kg is no spacecraft"
            raise next(iter(objects.parts.values())).place.error(cause, "Give the sizes in m, and the masses in kg.")
        state = state_at(start, altitude_m, objects.mass_kg, objects.outer_area_m2)
        if state is None and start.orbit.perigee_km < _LOWEST_ORBIT_KM < _STAND_IN_ORBIT_KM < start.orbit.apogee_km:
            what = "The initial state does not come down on its first pass, and a circular decay is flown in its place."
            draft.leave("initial-state", what, place, may_flatter=CASUALTIES)
    breakup = Inline(altitude=amount(round(altitude_m / 1e3, 6), "km"))
    if state:
        speed, angle = amount(round(state[0], 1), "m/s"), amount(min(round(state[1], 3), 0.0), "deg")
        breakup |= {"speed": speed, "flight_path_angle": angle}
        comment += " The speed and the angle come from flying the whole spacecraft down from the initial state."
    draft.section("disposal")["breakup"] = Sourced(breakup, place, comment.strip())


def _leave_settings(draft: Draft, settings: Element) -> None:
    def leave(name: str, path: str, what: str, *, flatters: bool = True) -> None:
        place = (settings.find(path) or settings).place
        draft.leave(name, what, place, may_flatter=CASUALTIES if flatters else ())

    if fold(settings.word(path := "seram/reentryType")) == "controlled":
        what = "The risk is that of an uncontrolled re-entry at this inclination, and not that under SARA's footprint."
        leave("controlled", path, what)
    for path, whose in (("sesam/attitude", "spacecraft"), ("sesam/fragmentsAttitudeAfterBreakup", "fragments")):
        if settings.find(f"{path}/fixed"):
            leave("attitude", path, f"The fixed attitude of the {whose} is not applied: everything tumbles.")
    for path in ("sesam/energyThreshold", "seram/casualtyThreshold"):
        if (joules := settings.number(path, _HARMFUL_J)) != _HARMFUL_J:
            what = f"Fragments are harmful from {_HARMFUL_J:g} J here, and not from {joules:g} J."
            leave("energy-threshold", path, what, flatters=joules < _HARMFUL_J)
    if settings.number(path := "sesam/environment/densityScalingFactor", 1.0) != 1:
        leave("air-density", path, "The factor on the air's density is not applied.")
    if fold(settings.word(path := "sesam/environment/useEnvCSV")) in ("yes", "true"):
        leave("atmosphere", path, "The project's own atmosphere is not used.")
    if fold(settings.word(path := "sesam/environment/useWind")) in ("yes", "true"):
        leave("wind", path, "Wind is not applied.", flatters=False)
    if (growth := fold(settings.word(path := "seram/growthScenario"))) not in ("", "mediumvariant"):
        what = f"The population grows as in the UN's medium variant, and not by '{settings.word(path)}'."
        leave("population", path, what, flatters=not growth.startswith("low"))
    if fold(settings.word("monteCarlo")) in ("yes", "true"):
        what = "SARA's Monte Carlo settings are not read: the sampled re-entries have spreads of our own."
        leave("monte-carlo", "monteCarlo", what, flatters=False)
