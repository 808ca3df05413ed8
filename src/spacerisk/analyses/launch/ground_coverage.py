"""What the launch's figures on the ground leave out, as the falls and their footprints show it."""

from collections.abc import Mapping

import numpy as np

from spacerisk.analyses.launch.coverage import CASUALTIES, INDIVIDUAL, resting_on_falls
from spacerisk.analyses.run import Run
from spacerisk.arrays import Floats
from spacerisk.compliance.coverage import Coverage, Omission
from spacerisk.constants import MU_EARTH_M3_S2, OMEGA_EARTH_RAD_S, R_EARTH_M
from spacerisk.earth.geodesy import ecef_to_geodetic
from spacerisk.ground.exposure import Exposure
from spacerisk.ground.population import PopulationGrid
from spacerisk.launch.debris import Debris
from spacerisk.launch.impact_trace import ImpactTrace
from spacerisk.launch.trajectory import Trajectory
from spacerisk.model.launch import Intact, Launch, Population
from spacerisk.names import join_key

# All our choice. Ground with no population data is ignored if, even as dense as a city, it would add next to nothing.
_NEARLY_ALL = 0.999  # a grid that takes next to none of the debris is in the wrong place
_CITY_PER_M2 = 0.01
_NEGLIGIBLE_SHARE = 0.01
_NEGLIGIBLE_CASUALTIES = 1e-9
_ORBIT_PERIGEE_M = 100e3
_LANDED_M = 500.0
_NO_DATA = ("no_data", "on cells with no data", "If they are sea, set 'no_data: empty'")


def cover_falls(
    run: Run,
    bodies: Mapping[str, Intact],
    trajectory: Trajectory,
    trace: ImpactTrace,
    debris: Debris,
    *,
    lost_at_lift_off: bool,
) -> None:
    """Record the flight after its stated end, and what the fragments' defaults hide."""
    end_s = float(trace.time_s[-1])
    if not _flight_has_ended(trajectory, end_s):
        what = f"At {end_s:g} s, where the flight ends, the launcher is neither in orbit nor down."
        fix = "Carry launch.duration, the trajectory and the modes on to orbit or to the ground."
        run.omit(resting_on_falls(run), Omission("launch.duration", what, fix))
    still = (trace.speed_m_s[0] == 0) & lost_at_lift_off
    if still.any():
        run.warn(
            "After a loss at lift-off, pieces with no velocity_spread lie still on the pad and harm nobody. Blast and "
            "fire are not modelled.",
            key="launch.fragments",
        )
    harmful = (debris.probability * debris.area_m2).sum(axis=0) > 0
    for kind, (name, body) in enumerate(bodies.items()):
        place = ("launch", "intact") if debris.is_intact[kind] else ("launch", "fragments", name)
        if still[kind] and not debris.is_intact[kind]:
            what = f"After a loss at lift-off, the class {name} lies still on the pad."
            run.omit(
                resting_on_falls(run),
                Omission(join_key((*place, "velocity_spread")), what, "Give it a velocity_spread."),
            )
        if harmful[kind] and "blur" not in body.model_fields_set:
            what = f"The class {name} has no blur, and a footprint tighter than the default raises the peak risk."
            run.cover(INDIVIDUAL, Coverage(warnings=(what,)))
    if not harmful[~debris.is_intact].any() and debris.probability[:, ~debris.is_intact].any():
        what = "No fragment lands with over 15 J."
        run.omit(CASUALTIES, Omission("launch.fragments", what, "List the launcher's heavy pieces."))


def _flight_has_ended(trajectory: Trajectory, time_s: float) -> bool:
    """Whether the launcher is in orbit at `time_s`, or back at the height of its pad."""
    position_m, velocity_m_s = trajectory.at(time_s)
    pad_m, height_m = (float(ecef_to_geodetic(each)[1]) for each in (trajectory.at(0.0)[0], position_m))
    return height_m < max(pad_m, 0.0) + _LANDED_M or _perigee_m(position_m, velocity_m_s) > _ORBIT_PERIGEE_M


def _perigee_m(position_m: Floats, velocity_m_s: Floats) -> float:
    """The altitude of the osculating perigee, h² / μ(1 + e), from an Earth-fixed state."""
    inertial_m_s = velocity_m_s + np.cross([0.0, 0.0, OMEGA_EARTH_RAD_S], position_m)
    momentum = np.cross(position_m, inertial_m_s)
    eccentricity = np.cross(inertial_m_s, momentum) / MU_EARTH_M3_S2 - position_m / np.linalg.norm(position_m)
    return float(momentum @ momentum / MU_EARTH_M3_S2 / (1 + np.linalg.norm(eccentricity)) - R_EARTH_M)


def cover_population(run: Run, launch: Launch, grid: PopulationGrid, exposure: Exposure, area_m2: float) -> None:
    """Record the debris that lands where the grid says nothing. `area_m2` is the casualty area expected to fall."""
    negligible = max(_NEGLIGIBLE_SHARE * exposure.casualties, _NEGLIGIBLE_CASUALTIES)
    said_empty = isinstance(launch.population, Population) and launch.population.no_data == "empty"
    # What is unknown even so lies between the edge of a projected grid and the meridians around it.
    no_data = ("grid", "beyond the grid's edge", "Widen the grid") if said_empty else _NO_DATA
    unknown = (
        ("grid", exposure.share_off_grid, "outside the grid", "Check the grid's place and widen it"),
        (no_data[0], exposure.share_no_data, *no_data[1:]),
    )
    for key, share, where, fix in unknown:
        if share * area_m2 * _CITY_PER_M2 <= negligible:
            continue
        lands = f"{100 * share:.3g} % of the harmful debris lands {where}"
        if grid.elsewhere is None:
            what = f"{lands}, where nobody is taken to live."
            fix += ", or give launch.population.elsewhere: world or a density."
            run.warn(f"{what} {fix}", key="launch.population")
            run.omit(CASUALTIES, Omission(f"launch.population.{key}", what, fix))
        elif isinstance(launch.population, Population) and launch.population.elsewhere == "world":
            text = f"{lands}, where the built-in cells of 2° stand in. They are too coarse near a pad or a coast."
            run.warn(text, key="launch.population.elsewhere", bears_on=CASUALTIES)
        elif share > _NEARLY_ALL and not grid.elsewhere.people.any():
            what = f"{lands}, where launch.population.elsewhere says that nobody lives."
            run.warn(f"{what} {fix}.", key="launch.population")
            run.omit(CASUALTIES, Omission(f"launch.population.{key}", what, f"{fix}."))
        else:
            text = f"{lands}, where launch.population.elsewhere gives the density of people."
            run.assume(text)
            run.cover(CASUALTIES, Coverage(warnings=(text,)))
    if not (grid.people.any() or (grid.elsewhere and grid.elsewhere.people.any())):
        what = "The population holds nobody at all."
        run.omit(CASUALTIES, Omission("launch.population", what, "Give the people under the flight."))
