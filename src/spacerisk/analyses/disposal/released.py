"""The objects released in normal operations: their lifetimes, their object-years and their time near GEO."""

import math
from dataclasses import dataclass, replace

from spacerisk.analyses.disposal import inputs
from spacerisk.analyses.disposal.inputs import HORIZON_YR, LEO_CEILING_M, STATED
from spacerisk.analyses.disposal.lifetimes import in_words
from spacerisk.analyses.disposal.limits import limits_asked, within
from spacerisk.analyses.disposal.long_term import resonance_error_km
from spacerisk.analyses.disposal.released_results import Released, ReleasedFate
from spacerisk.analyses.disposal.releases import release_orbits
from spacerisk.analyses.run import Run
from spacerisk.compliance.coverage import Coverage, Omission
from spacerisk.constants import DAY_S, YEAR_S
from spacerisk.disposal.decay import OrbitState
from spacerisk.disposal.dwell import geo_exit_s, time_in_leo_s
from spacerisk.disposal.lifetime import Forces, is_low, orientations, unkind_descent, unknown_angles
from spacerisk.disposal.manoeuvres import GEO_ALTITUDE_M
from spacerisk.disposal.solar import SolarActivity
from spacerisk.model.released import ReleasedObject
from spacerisk.model.requirements import Requirements
from spacerisk.names import join_key

_KEY = "disposal.released"
_LEO_SIZE_M, _GEO_SIZE_M = 1e-3, 5e-3
_DRAG_COEFFICIENT, _REFLECTIVITY = 2.2, 1.5
_GEO_EXIT_YR, _GEO_SPAN_YR = 25.0, 125.0  # the time allowed to leave, and 100 years more
_ORIENTATIONS_FOR_AN_ANGLE = 6
# These three are our choice.
_MAY_REACH_GEO_M, _INVALID_APOGEE_M, _AGREES = GEO_ALTITUDE_M / 2, 200_000e3, 1.5


@dataclass(frozen=True)
class _Stay:
    """One object's stay in orbit, in years. Past the horizon the lifetime is infinite, and `leo_yr` a lower bound."""

    start: OrbitState
    lifetime_yr: float
    leo_yr: float
    crosses_leo: bool
    highest_m: float


def released(run: Run, activities: dict[str, SolarActivity]) -> Released | None:
    """The fate of each object that the model lists, or None if it lists none."""
    if not (listed := inputs.settings(run.model).released):
        why = "List the objects under disposal.released, or declare released_objects as 0."
        if count := (run.model.requirements or Requirements()).declared.released_objects:
            why = f"The model declares the release of {count}, and lists none. List them under disposal.released."
        run.cover(_KEY, Coverage(missing=why))
        return None
    objects, in_leo, exits_yr = {}, [], []
    for name, given in listed.items():
        forces, starts = _forces(given, activities[STATED]), release_orbits(run, name, given)
        stays = [_stay(run, start, forces) for start in starts]
        stay = max(stays, key=lambda each: (each.crosses_leo, each.lifetime_yr))
        stay = replace(stay, leo_yr=max(each.leo_yr for each in stays))
        exit_yr = _geo_exit_yr(run, name, stays, forces)
        if stay.crosses_leo and _is_at_least(given, _LEO_SIZE_M):
            quiet = _stay(run, stay.start, _forces(given, activities["low"])) if "low" in activities else stay
            in_leo.append((given.quantity, stay, quiet))
        if exit_yr is not None and _is_at_least(given, _GEO_SIZE_M):
            exits_yr.append(exit_yr)
        objects[name] = _fate(given, stay, exit_yr)
        _review(run, name, given, stay, exit_yr)
    lifetime_yr = max((stay.lifetime_yr for _, stay, _ in in_leo), default=0.0)
    object_years = sum(count * stay.leo_yr for count, stay, _ in in_leo)
    found = Released(
        count=sum(each.quantity for each in listed.values() if _is_at_least(each, _LEO_SIZE_M)),
        crosses_leo=bool(in_leo),
        crosses_geo=bool(exits_yr),
        lifetime_yr=_finite(lifetime_yr),
        object_years=float(object_years) if math.isfinite(lifetime_yr) else None,
        geo_exit_yr=_finite(max(exits_yr, default=0.0)),
        objects=objects,
    )
    _cover(run, found, object_years, [(count, quiet) for count, _, quiet in in_leo])
    _set_against_declared(run, found)
    return found


def _is_at_least(given: ReleasedObject, size_m: float) -> bool:
    return given.size is None or given.size >= size_m * (1 - 1e-9)


def _finite(time_yr: float | None) -> float | None:
    return time_yr if time_yr is not None and math.isfinite(time_yr) else None


def _forces(given: ReleasedObject, activity: SolarActivity) -> Forces:
    return Forces(_DRAG_COEFFICIENT * given.area_to_mass_m2_kg, _REFLECTIVITY * given.area_to_mass_m2_kg, activity)


def _stay(run: Run, start: OrbitState, forces: Forces) -> _Stay:
    def fly() -> _Stay:
        path = unkind_descent(start, forces)
        lifetime_yr = math.inf if path.lifetime_s is None else path.lifetime_s / YEAR_S
        crosses = min(each.perigee_m for each in path.orbits) < LEO_CEILING_M
        highest_m = max(each.apogee_m for each in path.orbits)
        return _Stay(start, lifetime_yr, time_in_leo_s(path) / YEAR_S, crosses, highest_m)

    return run.cached("released object", (start, forces), fly)


def _geo_exit_yr(run: Run, name: str, stays: list[_Stay], forces: Forces) -> float | None:
    """The longest time to leave the GEO zone, over the releases and their unknown angles; None if it never enters."""
    exits_yr, doubts_yr = [], []
    for start in (each.start for each in stays if each.highest_m > _MAY_REACH_GEO_M):
        for case in orientations(start, _ORIENTATIONS_FOR_AN_ANGLE * max(len(unknown_angles(start)), 1)):
            exit_yr, doubt_yr = _geo_case(run, case, forces)
            if exit_yr == math.inf:
                return exit_yr
            exits_yr += [] if exit_yr is None else [exit_yr]
            doubts_yr.append(doubt_yr or 0.0)
    if max(exits_yr, default=0.0) <= _GEO_EXIT_YR < max(doubts_yr, default=0.0):
        what = f"'{name}' clears the GEO zone by less than its unknown angles or the Earth's longitude terms move it."
        omission = Omission(_orbit_key(name), what, "Give its angles, or leave more room.", "unknown")
        run.omit([f"{_KEY}.crosses_geo", f"{_KEY}.geo_exit_yr"], omission)
    return max(exits_yr, default=None)


def _geo_case(run: Run, start: OrbitState, forces: Forces) -> tuple[float | None, float | None]:
    """The years to leave the GEO zone, and to leave one that is wider by what the propagator leaves out."""

    def fly() -> tuple[float | None, float | None]:
        path = forces.evolution(start, _GEO_SPAN_YR * YEAR_S)
        fell_s = (path.day[-1] - path.day[0]) * DAY_S if path.altitudes_m[0][-1] < 200e3 else math.inf
        times_s = (geo_exit_s(path, margin_m) for margin_m in (0.0, 1e3 * resonance_error_km(start)))
        exit_yr, doubt_yr = (None if each is None else float(min(each, fell_s)) / YEAR_S for each in times_s)
        return exit_yr, doubt_yr

    return run.cached("released near GEO", (start, forces), fly)


def _orbit_key(name: str) -> str:
    return join_key(("disposal", "released", name, "orbit"))


def _fate(given: ReleasedObject, stay: _Stay, exit_yr: float | None) -> ReleasedFate:
    start = stay.start
    return ReleasedFate(
        quantity=given.quantity,
        release_date=given.date.date() if given.date else inputs.day_of(start.day),
        perigee_km=round(start.perigee_m / 1e3, 6),
        apogee_km=round(start.apogee_m / 1e3, 6),
        inclination_deg=round(math.degrees(start.inclination_rad), 9),
        area_to_mass_m2_kg=given.area_to_mass_m2_kg,
        lifetime_yr=_finite(stay.lifetime_yr),
        leo_yr=stay.leo_yr if math.isfinite(stay.lifetime_yr) or not stay.crosses_leo else None,
        geo_exit_yr=_finite(exit_yr),
        crosses_leo=stay.crosses_leo,
        crosses_geo=exit_yr is not None,
    )


def _review(run: Run, name: str, given: ReleasedObject, stay: _Stay, exit_yr: float | None) -> None:
    key = ("disposal", "released", name)
    own = [(*key[:2], "objects", name, figure) for figure in ("lifetime_yr", "leo_yr", "geo_exit_yr")]
    figures = [f"{_KEY}.lifetime_yr", f"{_KEY}.object_years", *own[:2]]
    if math.isinf(stay.lifetime_yr):
        missing = f"The decay is followed for {HORIZON_YR:g} years only."
        run.cover([own[0]], Coverage(missing=missing, over=HORIZON_YR))
        run.cover([own[1]] if stay.crosses_leo else [], Coverage(missing=missing, over=stay.leo_yr))
    if exit_yr is None:
        run.cover([own[2]], Coverage(missing="It never enters the GEO zone.", under=0.0))
    elif math.isinf(exit_yr):
        run.cover([own[2]], _still_near_geo())
    if given.date is None:
        run.assume(f"'{name}' has no release date, so it is released at the worst time tried in the mission.")
    if is_low(stay.start) and given.area_to_mass_m2_kg > 0.2 and stay.start.perigee_m > 700e3:
        text = "Sunlight pushes so light a body about as hard as the air does here, and is left out."
        run.warn(text, key=key, bears_on=figures)
    if not 2e-4 <= given.area_to_mass_m2_kg <= 100:
        text = f"{given.area_to_mass_m2_kg:.2g} m² for each kg is unusual: check the units."
        run.warn(text, key=key, bears_on=figures)
    if stay.highest_m > _INVALID_APOGEE_M:
        what = f"The apogee of '{name}' reaches {stay.highest_m / 1e3:,.0f} km, where the averaged orbit fails."
        run.omit(_KEY, Omission(_orbit_key(name), what, "Show its future by a step-by-step integration.", "unknown"))
        run.warn(what, key=key, bears_on=_KEY)


def _still_near_geo() -> Coverage:
    return Coverage(missing=f"It has not left the GEO zone for good in {_GEO_SPAN_YR:g} years.", over=_GEO_SPAN_YR)


def _cover(run: Run, found: Released, object_years: float, quiet: list[tuple[int, _Stay]]) -> None:
    run.assume(
        f"Released objects decay as the spacecraft does, with a drag coefficient of {_DRAG_COEFFICIENT:g} and a "
        f"reflectivity of {_REFLECTIVITY:g}. Their figures are for one spacecraft."
    )
    if found.lifetime_yr is None:
        missing = f"An object outlasts the {HORIZON_YR:g} years that are followed."
        run.cover(f"{_KEY}.lifetime_yr", Coverage(missing=missing, over=HORIZON_YR))
        run.cover(f"{_KEY}.object_years", Coverage(missing=missing, over=object_years))
    elif quiet:
        longest_yr = max(stay.lifetime_yr for _, stay in quiet)
        total = sum(count * stay.leo_yr for count, stay in quiet) if math.isfinite(longest_yr) else math.inf
        worst = {"lifetime_yr": (longest_yr, in_words(_finite(longest_yr))), "object_years": (total, f"{total:.3g}")}
        for name, (value, words) in worst.items():
            run.cover(f"{_KEY}.{name}", Coverage(worst=((value, f"with low solar activity ({words})"),)))
    if found.geo_exit_yr is None:
        run.cover(f"{_KEY}.geo_exit_yr", _still_near_geo())


def _set_against_declared(run: Run, found: Released) -> None:
    """The computed figure is judged. A declared one that is worse may tell of objects that the list lacks."""
    declared = (run.model.requirements or Requirements()).declared
    limits = limits_asked(run, {f"{_KEY}.crosses_leo": True})
    lifetime_yr = None if declared.released_lifetime is None else declared.released_lifetime / YEAR_S
    for name, figure, stated in (
        ("released_objects", "count", declared.released_objects),
        ("released_lifetime", "lifetime_yr", lifetime_yr),
        ("released_object_years", "object_years", declared.released_object_years),
    ):
        if stated is None:
            continue
        key, computed = f"requirements.declared.{name}", getattr(found, figure)
        value, slack = math.inf if computed is None else computed, 1.0 if figure == "count" else _AGREES
        outcomes = [within(limits, f"{_KEY}.{figure}", each) for each in (stated, value)]
        if value / slack <= stated <= value * slack and outcomes[0] == outcomes[1]:
            continue
        gives = "more than can be followed" if computed is None else f"{computed:.3g}"
        what = f"{stated:.3g} is declared, and the objects under disposal.released give {gives}."
        bears_on = _KEY if figure == "count" else f"{_KEY}.{figure}"
        run.warn(f"{what} The computed figure is judged.", key=key, bears_on=bears_on)
        if stated > value and (figure == "count" or outcomes[0] is False):
            run.omit(_KEY, Omission(key, what, "List every object, or remove the declaration."))
