"""A controlled re-entry's footprint, the casualties under it and its distance from land."""

import math
from collections.abc import Mapping

import numpy as np

from spacerisk.analyses.disposal import dispersion, inputs, people
from spacerisk.analyses.disposal.reentry_results import Footprint
from spacerisk.analyses.run import Run
from spacerisk.arrays import Floats
from spacerisk.compliance.coverage import Coverage
from spacerisk.disposal.entry import BREAKUP_ALTITUDE_M
from spacerisk.disposal.plans import Plan
from spacerisk.disposal.reentry import Fate, Part, StaysAloftError, fates
from spacerisk.earth.geodesy import latitude_longitude_deg
from spacerisk.errors import InputError
from spacerisk.ground.coastlines import SOURCE
from spacerisk.ground.exposure import expose
from spacerisk.ground.land import distance_to_land_m, farthest_from_land
from spacerisk.model.reentry import ReentryPopulation, Target

KEY = "disposal.reentry.footprint"
_OCEAN_LATITUDE_RAD = math.radians(-45)
_HYPERSONIC_DRAG = 0.92


def check_target(run: Run) -> None:
    """Refuses a target that the orbit never passes over."""
    controlled = inputs.settings(run.model).controlled
    if not (controlled and controlled.target):
        return
    reach_rad = math.asin(math.sin(inputs.orbital_phases(run.model)[-1][1].inclination_rad))
    if abs(controlled.target.latitude) > reach_rad + 1e-6:
        raise InputError(
            f"the orbit reaches no farther than {math.degrees(reach_rad):.4g} deg from the equator",
            fix="Aim at a latitude under the orbit.",
            key=("disposal", "controlled", "target", "latitude"),
        )


def footprint(run: Run, plan: Plan, parts: Mapping[str, Part], growth: float) -> Footprint | None:
    """The footprint of a burn that works; None if its errors leave the place of the fall open."""
    given = inputs.settings(run.model)
    target = given.controlled.target if given.controlled else None
    breakup_m = given.breakup.altitude if given.breakup else BREAKUP_ALTITUDE_M
    case = plan, parts, breakup_m, target, growth, given.population, run.seed
    if (found := run.cached("footprint", case, lambda: _footprint(*case))) is None:
        why = "The entry is so shallow that small errors scatter its pieces round much of the Earth. Aim lower."
        run.warn(why, key="disposal.controlled.perigee", bears_on="disposal.reentry")
        run.cover(KEY, Coverage(missing=why))
        return None
    run.cite("Coasts", SOURCE)
    run.assume(
        "The footprint holds three standard deviations of each class of debris, for errors of 1 % in the burn, 10 % in "
        "the air's density, 2.5 km in the break-up and 30 m/s on each axis there. There is no lift and no wind."
    )
    if target is None:
        run.assume(
            f"The controlled re-entry is aimed at open ocean, {abs(found.latitude_deg):.0f}° S, "
            f"{found.longitude_deg:.0f}° E. State disposal.controlled.target to aim elsewhere."
        )
    if found.distance_to_land_km == 0:
        run.warn("The footprint reaches land, or comes too near to tell.", key="disposal.controlled", bears_on=KEY)
    if given.breakup and (given.breakup.speed or given.breakup.flight_path_angle is not None):
        text = "The footprint takes its speed and path from the burn. The stated ones decide only the parts' fates."
        run.warn(text, key="disposal.breakup", bears_on=KEY)
    return found


def _footprint(
    plan: Plan,
    parts: Mapping[str, Part],
    breakup_m: float,
    target: Target | None,
    growth: float,
    population: ReentryPopulation | None,
    seed: int,
) -> Footprint | None:
    if (entries := dispersion.sample_entries(plan, breakup_m, seed)) is None:
        return None
    reach_rad = math.asin(math.sin(entries.inclination_rad))
    latitude_rad = target.latitude if target else max(_OCEAN_LATITUDE_RAD, -reach_rad)
    heading = target.heading if target else "south"
    if (classes := dispersion.aimed_footprints(entries, latitude_rad, heading == "north")) is None:
        return None
    try:
        area_m2 = _area_by_class(parts, fates(parts, entries.states[0, :3], entries.inclination_rad))
    except StaysAloftError:
        return None
    outline = dispersion.outline_of(classes)
    east_rad = target.longitude if target else _farthest_from_land_rad(outline)
    classes, outline = dispersion.moved_east(classes, east_rad), dispersion.turned(outline, east_rad)
    exposure = expose(classes, area_m2, people.grid_of_people(population), seed) if area_m2.any() else None
    length_m, width_m = dispersion.size_m(classes, outline)
    latitude_deg, longitude_deg = latitude_longitude_deg(dispersion.middle_of(classes.place))
    return Footprint(
        latitude_deg=round(float(latitude_deg), 4),
        longitude_deg=round(float(longitude_deg), 4),
        heading=heading,
        length_km=length_m / 1e3,
        width_km=width_m / 1e3,
        distance_to_land_km=distance_to_land_m(outline) / 1e3,
        casualty_area_m2=float(area_m2.sum()),
        expected_casualties=growth * exposure.casualties if exposure else 0.0,
        expected_casualties_stderr=growth * exposure.casualties_stderr if exposure else 0.0,
        outline=outline,
        classes=classes,
        ballistic_kg_m2=dispersion.BALLISTIC_KG_M2,
        class_area_m2=area_m2,
    )


def _farthest_from_land_rad(outline: Floats) -> float:
    """The longitude, in steps of 10°, at which a rough copy of the outline lies farthest from land."""
    rough, longitudes_rad = outline[:: max(1, len(outline) // 24)], np.radians(np.arange(-180.0, 180.0, 10.0))
    return float(longitudes_rad[farthest_from_land([dispersion.turned(rough, each) for each in longitudes_rad])])


def _area_by_class(parts: Mapping[str, Part], found: Mapping[str, Fate]) -> Floats:
    """Each survivor's casualty area, in the class nearest to it at the mean of its first and its landed mass."""
    area_m2 = np.zeros(len(dispersion.BALLISTIC_KG_M2))
    for name, fate in found.items():
        if fate.casualty_area_m2:
            landed_kg = 2 * fate.impact_energy_j / fate.impact_speed_m_s**2  # with its contents
            mean_kg = landed_kg + (parts[name].mass_kg - fate.landed_mass_kg) / 2
            own_kg_m2 = mean_kg / (_HYPERSONIC_DRAG * parts[name].surface_m2 / 4)
            area_m2[np.abs(np.log(dispersion.BALLISTIC_KG_M2 / own_kg_m2)).argmin()] += fate.casualty_area_m2
    return area_m2
