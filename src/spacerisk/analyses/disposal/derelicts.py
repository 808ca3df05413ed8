"""Where a satellite may die, and the natural decay that follows from there."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from spacerisk.analyses.disposal.collisions import SIZES_M, decay_exposures, fluxes_per_m2_yr, is_stored
from spacerisk.analyses.disposal.inputs import LEO_CEILING_M, STATED, mission_area_m2
from spacerisk.analyses.disposal.plans import Planner
from spacerisk.analyses.run import Run
from spacerisk.analyses.tracks import Track, tracks
from spacerisk.arrays import Floats
from spacerisk.constants import DAY_S, YEAR_S
from spacerisk.disposal import plans
from spacerisk.disposal.decay import Decay, OrbitState
from spacerisk.disposal.lifetime import descent, is_low
from spacerisk.disposal.plans import Plan
from spacerisk.disposal.solar import ConstantActivity

# These are all our choice.
_MOST_PIECES_IN_TIME, _MOST_PIECES_IN_HEIGHT, _PIECE_M = 16, 8, 30e3
_AVERAGES_THE_CYCLE_S = 30 * YEAR_S  # a longer decay hardly depends on its date
_SLOW_DAYS = 5 * YEAR_S / DAY_S  # between the dates at which a slowly changing figure is worked out
_SLOWER_DAYS = 5 * _SLOW_DAYS  # the same above low orbit, where flux is slow to find and a stay is long
_AREA_BY_ATTITUDE = 3.0  # a larger area after the mission has to be deployed
_MOST_HIGH_PIECES, _FEELS_AIR_M = 3, 600e3


@dataclass(frozen=True)
class Site:
    """A span of ages in one orbit. Its decay is flown from `orbit.day`, or a whole number of `period_days` from it.

    A failure `on_demand` has no time of its own, and may be that of a deployment.
    """

    from_s: float
    to_s: float
    orbit: OrbitState
    period_days: float
    on_demand: bool = False


@dataclass(frozen=True, eq=False)
class Derelict:
    """The natural decay of a dead satellite, and the collisions to expect in it at each of `SIZES_M`."""

    path: Decay
    area_m2: float
    hits: Floats | None


def sites(planner: Planner, plan: Plan, until_s: float) -> list[Site]:
    """The satellite's life up to an age, in pieces. Ages count from the start of the first phase in orbit."""
    flown = [track for track in tracks(planner.run) if track.states]
    stretches = [flown[0].states]
    for before, after in pairwise(flown):
        if _carries_on(before, after):
            stretches[-1] += after.states
        else:
            stretches.append(after.states)
    stretches += [_spiral(plan)] if plan.thrust_time_s > 0 else []
    first_day = stretches[0][0].day
    # A gap between two phases is spent in the earlier one's orbit.
    days = [states[0].day for states in stretches] + [stretches[-1][-1].day]
    ages_s = np.minimum((np.array(days) - first_day) * DAY_S, until_s).tolist()
    spans = zip(stretches, ages_s, ages_s[1:], strict=False)
    return [site for states, *span in spans if span[1] > span[0] + 1e-3 for site in _pieces(states, first_day, *span)]


def _carries_on(before: Track, after: Track) -> bool:
    """Whether two phases hold one orbit, or sink along one path, so that their boundary means nothing to a death."""
    if before.phase.final_orbit or after.phase.final_orbit or before.phase.sinks != after.phase.sinks:
        return False
    ends = [(s.perigee_m, s.apogee_m, s.inclination_rad) for s in (before.states[-1], after.states[0])]
    return bool(np.allclose(ends[0], ends[1], rtol=1e-7))


def _spiral(plan: Plan) -> tuple[OrbitState, ...]:
    return replace(plan.start, node_rad=None, perigee_argument_rad=None), plan.orbit


def _pieces(states: Sequence[OrbitState], first_day: float, from_s: float, to_s: float) -> Iterator[Site]:
    days, *columns = np.array([(s.day, s.perigee_m, s.apogee_m, s.inclination_rad) for s in states]).T
    change_m = max(np.ptp(columns[0]), np.ptp(columns[1]))
    count = min(max(round((to_s - from_s) / YEAR_S), 1), _MOST_PIECES_IN_TIME)
    if moves := change_m > 1.0:
        count = min(max(count, math.ceil(change_m / _PIECE_M)), _MOST_PIECES_IN_HEIGHT)
    edges_s = np.linspace(from_s, to_s, count + 1).tolist()
    if change_m > LEO_CEILING_M:
        # Flux is slow to find on a long ellipse, and what matters there is whether the perigee feels the air.
        rising = np.argsort(columns[0])
        clear_s = (float(np.interp(_FEELS_AIR_M, columns[0][rising], days[rising])) - first_day) * DAY_S
        edges_s = np.linspace(from_s, to_s, _MOST_HIGH_PIECES + 1).tolist()
        edges_s = sorted({*edges_s, clear_s}) if from_s + 1 < clear_s < to_s - 1 else edges_s
    for piece in range(len(edges_s) - 1):
        # The pieces of a held orbit share one, so that they can share its decays.
        dated = piece if moves else count // 2
        day = first_day + (edges_s[dated] + edges_s[dated + 1]) / 2 / DAY_S
        low_m, high_m, tilt_rad = (float(np.interp(day, days, column)) for column in columns)
        near = states[int(np.abs(days - day).argmin())]
        orbit = replace(near, day=day, perigee_m=low_m, apogee_m=max(low_m, high_m), inclination_rad=tilt_rad)
        period_days = _SLOW_DAYS if moves else max(edges_s[1] - edges_s[0], 0.75 * YEAR_S) / DAY_S
        yield Site(edges_s[piece], edges_s[piece + 1], orbit, period_days)


def with_shared_paths(places: Sequence[Site], chances: Sequence[float], rare: float) -> list[Site]:
    """The sites, with fewer decays to fly from those above low orbit if their chances add up to `rare` or less.

    Each of those takes the orbit with the lowest perigee among them, on its own side of where the air is felt.
    """
    by_orbit: dict[OrbitState, float] = {}
    for site, chance in zip(places, chances, strict=True):
        by_orbit[site.orbit] = by_orbit.get(site.orbit, 0.0) + chance
    high = [orbit for orbit, chance in by_orbit.items() if chance <= rare and not is_low(orbit)]
    if sum(by_orbit[orbit] for orbit in high) > rare:
        return list(places)

    def shared(orbit: OrbitState) -> OrbitState:
        alike = [each for each in high if (each.perigee_m < _FEELS_AIR_M) == (orbit.perigee_m < _FEELS_AIR_M)]
        return min(alike, key=lambda each: each.perigee_m)

    return [replace(site, orbit=shared(site.orbit)) if site.orbit in high else site for site in places]


def _dead_areas_m2(run: Run, after_m2: float, *, on_demand: bool) -> tuple[float, float]:
    """The least and the greatest area that a dead satellite may have, if `after_m2` is that after the mission."""
    own_m2, stowed = mission_area_m2(run), run.model.spacecraft.stowed
    areas_m2 = [own_m2, after_m2] if after_m2 <= _AREA_BY_ATTITUDE * own_m2 else [own_m2]
    areas_m2 += [stowed.cross_section_m2] if stowed and on_demand else []
    return min(areas_m2), max(areas_m2)


def depends_on_date(planner: Planner, path: Decay) -> bool:
    """Whether a decay must be flown again for another date, or can be moved there."""
    if isinstance(planner.activities[STATED], ConstantActivity) or not is_low(path.orbits[0]):
        return False
    return path.lifetime_s is not None and path.lifetime_s < _AVERAGES_THE_CYCLE_S


def delayed(path: Decay, days: float) -> Decay:
    return replace(path, orbits=tuple(replace(each, day=each.day + days) for each in path.orbits)) if days else path


def derelict(planner: Planner, plan: Plan, site: Site, day: float) -> Derelict:
    """The decay of a satellite that dies at this site before it makes the plan, flown from a date near to `day`.

    It has the area that is worse: the least, which stays up longest, unless even the greatest never comes down.
    """
    run, activity = planner.run, planner.activities[STATED]
    mass_kg = max(plan.vehicle.mass_kg + plan.propellant_kg, run.model.spacecraft.mass or 0.0)

    def flown(area_m2: float, days: float = 0.0) -> Decay:
        vehicle = replace(plan.vehicle, mass_kg=mass_kg, cross_section_m2=area_m2)
        idle = plans.natural_decay(vehicle, replace(site.orbit, day=site.orbit.day + days))
        return run.cached("derelict", (idle, activity), lambda: plans.follow(idle, activity, descend=descent))

    area_m2, greatest_m2 = _dead_areas_m2(run, plan.vehicle.cross_section_m2, on_demand=site.on_demand)
    path = flown(area_m2)
    if path.lifetime_s is None and greatest_m2 > area_m2 and flown(greatest_m2).lifetime_s is None:
        area_m2, path = greatest_m2, flown(greatest_m2)
    dated = depends_on_date(planner, path)
    period_days = site.period_days if dated else _SLOW_DAYS if is_low(site.orbit) else _SLOWER_DAYS
    days = period_days * round((day - site.orbit.day) / period_days)
    path = flown(area_m2, days) if dated else path
    exposures = list(decay_exposures(path, is_stored(path.orbits[0], path), rough=True))
    exposures = exposures if dated else [each.delayed(days) for each in exposures]
    flux = fluxes_per_m2_yr(run, exposures, SIZES_M) if exposures else None
    if flux is not None:
        return Derelict(path, area_m2, area_m2 * np.array([each.duration_yr for each in exposures]) @ flux)
    swept_clean = path.lifetime_s is not None and path.lifetime_s < 30 * DAY_S
    return Derelict(path, area_m2, np.zeros(len(SIZES_M)) if swept_clean else None)
