"""OSCAR's spacecraft, orbit, disposal and solar activity as a model, with OSCAR's lifetime."""

import math
import re
from collections.abc import Iterable

from spacerisk.constants import R_EARTH_M
from spacerisk.projects.draft import INSTANT, LIFETIMES, Draft, Elements, date_text
from spacerisk.projects.drama.oscar_input import OscarInput
from spacerisk.projects.folder import File
from spacerisk.projects.manoeuvres import GEO_KM, LEO_CEILING_KM, add_move, is_near_geo
from spacerisk.projects.text import Inline, Sourced, amount

DIRECT, DELAYED, REORBIT, NONE = range(1, 5)
_CHEMICAL, _ELECTRIC, _TETHER, _SAIL = range(1, 5)
_BEST_AND_WORST, _CONSTANT = 2, 3
_SCENARIOS = {1: "latest prediction", 2: "best and worst case", 4: "ECSS sample cycle", 5: "Monte Carlo sampling"}
_EQUIVALENT_FLUX_APOGEE_KM = 2200.0
_ECHOED = {
    "semi-major axis": "semi-major axis",
    "eccentricity": "eccentricity",
    "inclination": "inclination",
    "cross-section": "cross-sectional area",
    "mass": r"(?:dry |wet )?mass",
    "drag coefficient": "drag coefficient",
}


def orbit_of(given: OscarInput) -> Elements:
    axis_km, eccentricity = given["semi-major axis"], given["eccentricity"]
    low_km, high_km = (round(axis_km * (1 + sign * eccentricity) - R_EARTH_M / 1e3, 6) for sign in (-1, 1))
    return Elements(low_km, high_km, given["inclination"], given["node"], given["argument of perigee"])


def comes_down(given: OscarInput) -> bool:
    """Whether the spacecraft is meant to re-enter."""
    return given["disposal option"] == DIRECT or (
        given["disposal option"] != REORBIT and orbit_of(given).perigee_km < LEO_CEILING_KM
    )


def add_oscar(draft: Draft, given: OscarInput) -> None:
    """Write the spacecraft at the end of its mission, and what is done with it then."""
    at = given.places
    draft.sections["spacecraft"] = {
        "mass": Sourced(amount(given["mass"], "kg"), at["mass"]),
        "cross_section": Sourced(amount(given["cross-section"], "m2"), at["cross-section"]),
        "drag_coefficient": Sourced(given["drag coefficient"], at["drag coefficient"]),
    }
    phase = {
        "name": "end of mission",
        "start": Sourced(date_text(given.start), at["date"]),
        "duration": Sourced(INSTANT, comment="OSCAR starts where the mission ends. Put the mission's own phases here."),
        "orbit": Sourced(orbit_of(given).written(), at["semi-major axis"]),
    }
    draft.sections["phases"] = [Sourced(phase, at["date"])]
    what = "OSCAR's input has no mission, so the figures that count from the launch leave the mission out."
    counted = ("mission_yr", "lifetime_from_launch_yr", "collision.mission", "collision.whole_life")
    draft.leave("mission", what, at["date"], may_flatter=[f"disposal.{name}" for name in counted])
    limit = amount(min(given["lifetime limit"] / (1 + given["lifetime margin"] / 100), 200), "yr")
    if given["disposal option"] != NONE:
        _add_plan(draft, given, limit)
    draft.section("disposal")["reflectivity"] = Sourced(given["reflectivity"], at["reflectivity"])
    _add_activity(draft, given)
    if comes_down(given) or given["disposal option"] == DELAYED or _reorbit_km(given) < LEO_CEILING_KM:
        comment = f"{given['lifetime limit']:g} yr, less OSCAR's margin of {given['lifetime margin']:g} %"
        draft.limit("disposal.lifetime_yr", {"max": limit}, at["lifetime limit"], comment)
    else:
        what = "OSCAR's check of the protected regions is not made. Name a standard under `requirements` for one."
        draft.leave("protected-regions", what, at["disposal option"])


def _reorbit_km(given: OscarInput) -> float:
    moves = given["disposal option"] == REORBIT and not is_near_geo(orbit_of(given))
    return given["re-orbit altitude"] if moves and given["disposal system"] <= _ELECTRIC else math.inf


def _add_plan(draft: Draft, given: OscarInput, limit: str) -> None:
    disposal, at = draft.section("disposal"), given.places
    option, system, place = given["disposal option"], given["disposal system"], at["disposal option"]
    if system == _TETHER or (system == _SAIL and option == REORBIT):
        what = "A tether is not modelled" if system == _TETHER else "A sail cannot raise an orbit"
        draft.leave("disposal", f"{what}, so the spacecraft is left to decay from its orbit.", at["disposal system"])
        return
    if option == DIRECT and system != _CHEMICAL:
        draft.leave("direct", "A direct de-orbit takes a chemical engine, so this one is flown as delayed.", place)
    if system == _SAIL:
        _add_sail(draft, given)
        return
    if option == REORBIT:
        _add_reorbit(draft, given)
    elif system == _ELECTRIC:
        spiral = Inline(thrust=amount(given["thrust"], "mN"), altitude="least")
        disposal["low_thrust"] = Sourced(spiral, at["thrust"])
        if given["thruster life"] > 0:
            life = {"max": amount(given["thruster life"], "h")}
            draft.limit("disposal.thrust_time_d", life, at["thruster life"], "the thruster's life")
    elif option == DIRECT:
        disposal["controlled"] = Sourced(Inline(perigee=amount(given["direct perigee"], "km")), at["direct perigee"])
    else:
        disposal["perigee"] = Sourced("least", place, "the least burn that meets the limit")
    if "low_thrust" in disposal or "perigee" in disposal:
        disposal["lifetime_limit"] = Sourced(limit, at["lifetime limit"])
    engine = "chemical impulse" if system == _CHEMICAL else "electric impulse"
    disposal["specific_impulse"] = Sourced(amount(given[engine], "s"), at[engine])
    if not given["dry mass switch"]:
        what = "The mass is a wet one, and is taken as that left after disposal, which overstates the propellant."
        draft.leave("wet-mass", what, at["dry mass switch"])
    if system == _CHEMICAL and given["number of burns"] > 1:
        draft.leave("burns", "The manoeuvre is not split into several burns.", at["number of burns"])


def _add_sail(draft: Draft, given: OscarInput) -> None:
    """The device's area is read as the whole spacecraft's once it is open, which gives the longer lifetime."""
    own_m2, place = given["cross-section"], given.places["sail area"]
    open_m2 = given["sail area"] * given["sail drag coefficient"] / given["drag coefficient"]
    comment = f"With the spacecraft's own area, it drags as {given['sail area']:g} m2 do at the device's coefficient."
    added_m2, comment = (open_m2 - own_m2, comment) if open_m2 > own_m2 else (open_m2, "")
    draft.section("disposal")["drag_sail"] = Sourced(amount(added_m2, "m2"), place, comment)


def _add_reorbit(draft: Draft, given: OscarInput) -> None:
    orbit, altitude_km, place = orbit_of(given), given["re-orbit altitude"], given.places["re-orbit altitude"]
    if not is_near_geo(orbit):
        add_move(draft, orbit, Elements(altitude_km, altitude_km, orbit.inclination_deg), place, held=True)
        return
    stated = altitude_km > GEO_KM
    graveyard = Inline(above_geo=amount(altitude_km - GEO_KM, "km")) if stated else True
    comment = (
        "" if stated else f"The least height that the rules allow: the input's {altitude_km:g} km is not above GEO."
    )
    draft.section("disposal")["graveyard"] = Sourced(graveyard, place, comment)
    if given["disposal system"] == _ELECTRIC:
        what = "The move to the graveyard is made at once, and not on low thrust."
        draft.leave("low-thrust", what, given.places["disposal system"], may_flatter=["disposal.thrust_time_d"])


def equivalent_flux(given: OscarInput) -> float:
    """The constant F10.7 that OSCAR takes by itself, from the ballistic coefficient and the apogee (ISO 27852)."""
    ballistic_m2_kg = given["drag coefficient"] * given["cross-section"] / given["mass"]
    return 201 + 3.25 * math.log(ballistic_m2_kg) - 7 * math.log(max(orbit_of(given).apogee_km, 100.0))


def _add_activity(draft: Draft, given: OscarInput) -> None:
    disposal, at, scenario = draft.section("disposal"), given.places, int(given["solar scenario"])
    if scenario == _CONSTANT and given["constant flux switch"] == 1:
        constant = Inline(f107=round(equivalent_flux(given), 4), ap=15)
        comment = "OSCAR's automatic flux for this orbit, area and mass"
        disposal["solar_activity"] = Sourced(constant, at["constant flux switch"], comment)
        if orbit_of(given).apogee_km > _EQUIVALENT_FLUX_APOGEE_KM and comes_down(given):
            what = "The rule for the automatic solar flux is used above the apogee of 2200 km up to which it holds."
            draft.leave("solar-activity", what, at["constant flux switch"])
    elif scenario == _CONSTANT:
        disposal["solar_activity"] = Sourced(Inline(f107=given["F10.7"], ap=given["Ap"]), at["F10.7"])
    else:
        level = "low" if scenario == _BEST_AND_WORST else "mean"
        disposal["solar_activity"] = Sourced(level, at["solar scenario"])
        own = given["solar data"] == 2
        data = "your own solar data" if own else "ESA's solar data"
        what = f"OSCAR's {_SCENARIOS[scenario]} rests on {data}, and the built-in {level} cycle takes its place."
        draft.leave("solar-activity", what, at["solar scenario"], may_flatter=LIFETIMES if own else ())


def add_oscar_result(draft: Draft, given: OscarInput, outputs: Iterable[File]) -> None:
    """Record the lifetime, without its margin, of the output (.oop) whose inputs are the project's."""
    outputs = sorted(outputs, key=lambda file: file.inner.stem != given.run.lower())
    for file in outputs:
        if not _echoes(text := draft.text_of_results(file), given):
            continue
        if found := re.search(r"^# *(\d+\.\d+) - Remaining lifetime of target orbit.*\n(.*)", text, re.MULTILINE):
            margin = re.search(r"margin of +(\d+\.?\d*) *%", found[2])
            years = float(found[1]) / (1 + float(margin[1]) / 100 if margin else 1)
            key = "disposal.lifetime_yr" if given["disposal option"] == NONE else "disposal.natural_lifetime_yr"
            if years < 0.999 * given["span"]:  # or else the propagation was stopped first
                line = text.count("\n", 0, found.start()) + 1
                draft.result(key, round(years, 4), f"{file.at(line)}, without its margin" if margin else file.at(line))
        return
    if outputs:
        what = "OSCAR's output is for other inputs than the project's present ones, so it is not set beside ours."
        draft.leave("stale-lifetime", what, outputs[0].at())


def _echoes(text: str, given: OscarInput) -> bool:
    """Whether an output repeats these inputs, to the digits that it prints."""
    constant = given["solar scenario"] == _CONSTANT
    expected = {label: given[name] for name, label in _ECHOED.items()}
    if constant and given["constant flux switch"] != 1:
        expected["Constant solar flux level"] = given["F10.7"]
    for label, value in expected.items():
        found = re.search(rf"^# *(\d+\.(\d+)) - {label}", text, re.MULTILINE)
        if not found or abs(float(found[1]) - value) > 0.51 * 10.0 ** -min(len(found[2]), 1 if "flux" in label else 9):
            return False
    return f"{given.start:%Y-%m-%d %H:%M}" in text and constant == ("Scenario: Constant" in text)
