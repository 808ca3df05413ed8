"""A century in an orbit that is left above low orbit: its extremes, and the protected zones that it meets."""

import math
from dataclasses import asdict, replace

import numpy as np

from spacerisk.analyses.disposal import inputs
from spacerisk.analyses.disposal.inputs import LEO_CEILING_M, LIFETIMES, STATED
from spacerisk.analyses.disposal.orbit_results import LongTerm, ZoneYears
from spacerisk.analyses.disposal.plans import Planner
from spacerisk.analyses.disposal.result import GraveyardHeight
from spacerisk.analyses.run import Run
from spacerisk.arrays import Floats
from spacerisk.compliance.coverage import Coverage, Omission
from spacerisk.constants import DAY_S, MU_EARTH_M3_S2, OMEGA_EARTH_RAD_S, YEAR_S
from spacerisk.disposal import zones
from spacerisk.disposal.decay import HORIZON_S, OrbitState
from spacerisk.disposal.evolution import Evolution
from spacerisk.disposal.lifetime import Forces, descent_after, is_low, orientations, unknown_angles
from spacerisk.disposal.manoeuvres import GEO_ALTITUDE_M
from spacerisk.disposal.plans import Plan

CENTURY_S = 100 * YEAR_S
_KEY = "disposal.long_term"
_ORIENTATIONS_FOR_AN_ANGLE = 12
_ECCENTRIC, _ROUND = 0.1, 0.003
_RESONANCE_WIDTH_M = 150e3
_ROUGH_APOGEE_M, _INVALID_APOGEE_M = 100_000e3, 200_000e3
# Each altitude that a rule reads, the limits on it in km, and whether more is kinder.
_LIMITS_KM = {
    "least_perigee_km": ((LEO_CEILING_M / 1e3, (GEO_ALTITUDE_M + zones.GEO_HALF_WIDTH_M) / 1e3), 1),
    "greatest_apogee_km": (((GEO_ALTITUDE_M - zones.GEO_HALF_WIDTH_M) / 1e3,), -1),
    "geo_distance_km": ((zones.GEO_HALF_WIDTH_M / 1e3,), 1),
    "gnss_distance_km": ((zones.GNSS_HALF_WIDTH_M / 1e3,), 1),
}


def long_term(planner: Planner, plan: Plan) -> LongTerm | None:
    """The orbit's next 100 years. With unknown angles, each figure is the worst over a sample of them."""
    run, orbit = planner.run, plan.orbit
    if orbit.perigee_m < LEO_CEILING_M:
        run.cover(_KEY, Coverage(missing="The orbit is left with its perigee in low orbit."))
        return None
    forces, unknown = plan.forces(planner.activities[STATED]), unknown_angles(orbit)
    dwells = orbit.eccentricity >= _ECCENTRIC or inputs.settings(run.model).long_term_reentry
    starts = orientations(orbit, _ORIENTATIONS_FOR_AN_ANGLE * max(len(unknown), 1))
    cases = run.cached("long term", (starts, forces, dwells), lambda: _cases(starts, forces, dwells))
    found = _worst(cases)
    if not dwells:
        run.cover(f"{_KEY}.years_in_zones", Coverage(missing="It is for eccentric orbits and long-term re-entry."))
    for name in ("enters_leo_yr", "enters_geo_zone_yr"):
        if getattr(found, name) is None:
            run.cover(f"{_KEY}.{name}", Coverage(missing="It stays clear for 100 years.", over=CENTURY_S / YEAR_S))
    if unknown:
        angles = " and ".join(f"`{name}`" for name in unknown)
        run.assume(f"The last orbit has no {angles}, so each long-term figure is the worst of {len(starts)} cases.")
        what = f"The orbit has no {angles}, and the sampled cases clear a zone by little beside their own spread."
        doubts_km = {name: np.ptp([getattr(each, name) for each in cases]) / 4 for name in _LIMITS_KM}
        _doubt(run, found, doubts_km, what, "Give the angles, or leave more room.")
    if error_km := resonance_error_km(orbit):
        what = f"The Earth's longitude terms are left out, and could move this orbit by {error_km:g} km, into a zone."
        _doubt(run, found, dict.fromkeys(_LIMITS_KM, error_km), what, "Leave more room, or move off the resonance.")
    return found


def takes_the_100_year_test(orbit: OrbitState, future: LongTerm | None, height: GraveyardHeight | None) -> bool:
    """Whether ISO 24113 judges the orbit by staying out of the GEO zone, and not by a graveyard's height."""
    if future is None:
        return False
    if height is None or orbit.eccentricity >= _ROUND or orbit.inclination_rad > zones.GEO_LATITUDE_RAD:
        return True
    return height.raise_km < height.required_raise_km and future.enters_geo_zone_yr is None


def review_averaging(run: Run, orbit: OrbitState, highest_m: float) -> None:
    """Cite the propagator, and warn where averaging over a revolution fails."""
    if is_low(orbit):
        return
    run.cite(
        "Orbits above 2000 km: J2 to J4, Sun, Moon, radiation pressure and drag, averaged over a revolution",
        "Our own propagator, in the vectors h and e",
    )
    run.cite("Sun, Moon and precession", "ERFA, through pyerfa: plan94, moon98 and pmat76")
    figures, key = (*LIFETIMES, _KEY), ("phases", inputs.orbital_phases(run.model)[-1][0].index)
    if error_km := resonance_error_km(orbit):
        text = "An orbit of 12 h or 24 h resonates with the Earth's longitude terms, which are left out. They can move"
        run.warn(f"{text} its perigee by about {error_km:g} km.", key=key, bears_on=figures)
    if highest_m > _ROUGH_APOGEE_M:
        what = f"The apogee reaches {highest_m / 1e3:,.0f} km, where the Moon moves much in one revolution."
        run.warn(f"{what} The averaged orbit is rough.", key=key, bears_on=figures)
        if highest_m > _INVALID_APOGEE_M:
            fix = "Show the orbit's future by a step-by-step integration."
            flags = ("disposal.crosses_leo", "disposal.crosses_geo", "disposal.collision")
            run.omit((*figures, *flags), Omission(_orbit_key(run), what, fix, "unknown"))


def _orbit_key(run: Run) -> str:
    return f"phases.{inputs.orbital_phases(run.model)[-1][0].index}.orbit"


def resonance_error_km(orbit: OrbitState) -> float:
    """How far the longitude terms may move the perigee: that of a Molniya orbit, or of a geostationary one."""
    for revolutions in (1, 2):
        axis_m = (MU_EARTH_M3_S2 / (revolutions * OMEGA_EARTH_RAD_S) ** 2) ** (1 / 3)
        if abs(orbit.semi_major_axis_m - axis_m) < _RESONANCE_WIDTH_M:
            return 200.0 if orbit.eccentricity >= _ECCENTRIC else 25.0
    return 0.0


def _doubt(run: Run, found: LongTerm, doubts_km: dict[str, float], what: str, fix: str) -> None:
    """Record an omission on each altitude that clears a zone by less than the doubt in it."""
    flags = {"least_perigee_km": "disposal.crosses_leo", "geo_distance_km": "disposal.crosses_geo"}
    for name, (limits_km, sign) in _LIMITS_KM.items():
        for limit_km in limits_km:
            if 0 <= sign * (getattr(found, name) - limit_km) < doubts_km[name]:
                decides = [flags[name]] if name in flags and limit_km == limits_km[0] else []
                run.omit([f"{_KEY}.{name}", *decides], Omission(_orbit_key(run), what, fix, "unknown"))


def _cases(starts: list[OrbitState], forces: Forces, dwells: bool) -> list[LongTerm]:
    cases = [_case(start, forces, dwells) for start in starts]
    lowest = min(cases, key=lambda each: each.least_perigee_km)
    return [each if each is lowest else replace(each, history={}) for each in cases]


def _case(start: OrbitState, forces: Forces, dwells: bool) -> LongTerm:
    span_s = HORIZON_S if dwells else CENTURY_S
    whole = forces.evolution(start, span_s)
    fall, end_day = descent_after(whole, forces, span_s), start.day + CENTURY_S / DAY_S
    path = whole.until(end_day)
    (perigee_m, apogee_m), geo_m = path.altitudes_m, zones.geo_distance_m(path)
    in_zones = None
    if dwells:
        leo_s, *others_s = zones.time_in_zones_s(whole)
        leo_s += (fall.orbits[-1].day - float(whole.day[-1])) * DAY_S
        in_zones = ZoneYears(*(each / YEAR_S for each in (leo_s, *others_s)))
    return LongTerm(
        least_perigee_km=min(float(perigee_m.min()), *(s.perigee_m for s in fall.orbits if s.day <= end_day)) / 1e3,
        greatest_apogee_km=float(apogee_m.max()) / 1e3,
        greatest_inclination_deg=math.degrees(path.angles_rad[0].max()),
        enters_leo_yr=_first_yr(path, perigee_m < LEO_CEILING_M),
        enters_geo_zone_yr=_first_yr(path, geo_m < zones.GEO_HALF_WIDTH_M),
        geo_distance_km=float(geo_m.min()) / 1e3,
        gnss_distance_km=float(zones.gnss_distance_m(path).min()) / 1e3,
        years_in_zones=in_zones,
        history=_history(path),
    )


def _first_yr(path: Evolution, inside: np.ndarray) -> float | None:
    return float(path.day[inside.argmax()] - path.day[0]) * DAY_S / YEAR_S if inside.any() else None


def _history(path: Evolution, points: int = 600) -> dict[str, Floats]:
    """The path in short spans, each with its extremes, so that a plot shows what the figures say."""
    starts = np.unique(np.linspace(0, len(path.day), points, endpoint=False).astype(int))
    return {
        "time_yr": (path.day[starts] - path.day[0]) * DAY_S / YEAR_S,
        "perigee_km": np.minimum.reduceat(path.altitudes_m[0], starts) / 1e3,
        "apogee_km": np.maximum.reduceat(path.altitudes_m[1], starts) / 1e3,
        "inclination_deg": np.degrees(np.maximum.reduceat(path.angles_rad[0], starts)),
    }


def _worst(cases: list[LongTerm]) -> LongTerm:
    def earliest(name: str) -> float | None:
        return min((time_yr for each in cases if (time_yr := getattr(each, name)) is not None), default=None)

    dwells = [asdict(each.years_in_zones).values() for each in cases if each.years_in_zones]
    return replace(
        min(cases, key=lambda each: each.least_perigee_km),
        greatest_apogee_km=max(each.greatest_apogee_km for each in cases),
        greatest_inclination_deg=max(each.greatest_inclination_deg for each in cases),
        enters_leo_yr=earliest("enters_leo_yr"),
        enters_geo_zone_yr=earliest("enters_geo_zone_yr"),
        geo_distance_km=min(each.geo_distance_km for each in cases),
        gnss_distance_km=min(each.gnss_distance_km for each in cases),
        years_in_zones=ZoneYears(*map(max, zip(*dwells, strict=True))) if dwells else None,
        cases=len(cases),
    )
