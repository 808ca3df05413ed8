"""The chance of a collision, through the mission and then along the decay."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from itertools import pairwise

import numpy as np

from spacerisk.analyses import environment
from spacerisk.analyses.disposal.inputs import LEO_CEILING_M, date_of, mission_area_m2
from spacerisk.analyses.disposal.result import CollisionRisk, Collisions
from spacerisk.analyses.run import Run
from spacerisk.analyses.timeline import PhaseSpan, timeline
from spacerisk.analyses.tracks import tracks
from spacerisk.arrays import Floats
from spacerisk.compliance.coverage import Coverage, merged
from spacerisk.constants import DAY_S, YEAR_S
from spacerisk.disposal.decay import Decay, OrbitState
from spacerisk.disposal.plans import Plan
from spacerisk.environment import ordem96
from spacerisk.orbit.elements import Orbit

SIZES_M = (0.01, 0.1)
STORAGE_YR = 100.0  # NASA-STD-8719.14 counts no more for an orbit that never comes down
MEAN_IMPACT_KM_S = 10.0
_MOST_SAMPLES_IN_A_PHASE = 12
_HIGH_PIECES, _LOW_PIECES = 6, 3
_ROUGH_PIECES = 16, 2  # in low orbit, and from above it
_LEGS = 10e3, 40  # the change of altitude in one leg of a phase that sinks or climbs, and the most legs
_KEY = "disposal.collision"
_NO_FLUX = "Give environment.debris a model or a file that covers this orbit."


@dataclass(frozen=True)
class Exposure:
    """A span of time in one orbit, centred on `date`."""

    orbit: Orbit
    date: datetime
    duration_yr: float

    def delayed(self, days: float) -> "Exposure":
        return replace(self, date=self.date + timedelta(days=days))


@dataclass(frozen=True)
class LifeHits:
    """The collisions to expect in each exposure of a life, at each of `SIZES_M`. None where there is no flux.

    `exposed` are the exposures that the decay's figure rests on.
    """

    mission: list[Exposure]
    decay: list[Exposure]
    exposed: list[Exposure]
    mission_flux: Floats | None
    in_mission: Floats | None
    in_decay: Floats | None

    @property
    def whole(self) -> Floats | None:
        return _joined(self.in_mission, self.in_decay)


def phase_exposures(run: Run, *, retired: bool = False) -> list[Exposure]:
    """The mission, or the retired phases, in pieces of about a year. A gap is spent in the earlier phase's orbit."""
    flown, exposures = tracks(run), []
    for track, after in zip(flown, [each.phase for each in (*flown[1:], flown[-1])], strict=True):
        phase = track.phase
        for leg in track.legs(*_LEGS) if track.moves else [phase]:
            is_last = leg.end_s > phase.end_s - 1e-6 * leg.duration_s
            end_s = max(leg.end_s, after.start_s) if is_last else leg.end_s
            # The gap that follows the mission's last phase is no part of the mission.
            split_s = leg.start_s if phase.retired else leg.end_s if after.retired else end_s
            exposures += _pieces(leg, *((split_s, end_s) if retired else (leg.start_s, split_s)))
    return exposures


def _pieces(leg: PhaseSpan, from_s: float, to_s: float) -> list[Exposure]:
    if to_s <= from_s or (orbit := leg.orbit) is None:
        return []
    pieces = min(max(math.ceil((to_s - from_s) / YEAR_S - 1e-9), 1), _MOST_SAMPLES_IN_A_PHASE)
    piece_s = (to_s - from_s) / pieces
    shape = Orbit(orbit.semi_major_axis_m, orbit.eccentricity, orbit.inclination_rad)
    start = leg.assumed_start + timedelta(seconds=from_s - leg.start_s)
    return [Exposure(shape, start + timedelta(seconds=(k + 0.5) * piece_s), piece_s / YEAR_S) for k in range(pieces)]


def flux_coverage(run: Run, exposures: Sequence[Exposure], smallest_m: float) -> Coverage:
    """What the debris flux of these exposures leaves out, from `smallest_m` up."""
    return Coverage(
        environment.debris_omissions(run, list(dict.fromkeys(exposure.orbit for exposure in exposures)), smallest_m)
    )


def is_stored(left_in: OrbitState, path: Decay) -> bool:
    """Whether the orbit is above low orbit and never comes down."""
    return left_in.perigee_m > LEO_CEILING_M and path.lifetime_s is None


def decay_exposures(path: Decay, stored: bool, *, rough: bool = False) -> Iterator[Exposure]:
    """Each step of the path. Steps are joined if `rough`, and from above low orbit, where flux is slow to find."""
    states = np.array([(each.day, each.perigee_m, each.apogee_m, each.inclination_rad) for each in path.orbits])
    if stored:
        states = states[states[:, 0] <= states[0, 0] + STORAGE_YR * YEAR_S / DAY_S + 1]
    pieces, high_pieces = _ROUGH_PIECES if rough else (len(states), _HIGH_PIECES)
    edges = np.linspace(0, len(states) - 1, min(len(states), pieces + 1)).round().astype(int)
    if high := int((states[:, 2] > LEO_CEILING_M).sum()):
        low_from, last = min(high, len(states) - 1), len(states) - 1
        ends = np.append(np.linspace(0, low_from, high_pieces + 1), np.linspace(low_from, last, _LOW_PIECES + 1))
        edges = np.unique(ends.round().astype(int))
    for first, last in pairwise(edges.tolist()):
        piece = states[first : last + 1]
        if (days := float(piece[-1, 0] - piece[0, 0])) > 0:
            mean = np.trapezoid(piece[:, 1:], piece[:, 0] - piece[0, 0], axis=0) / days
            orbit = Orbit.from_altitudes(float(mean[0]), float(mean[:2].max()), float(piece[:, 3].mean()))
            yield Exposure(orbit, date_of(float(piece[0, 0]) + days / 2), days * DAY_S / YEAR_S)


def fluxes_per_m2_yr(run: Run, exposures: Sequence[Exposure], sizes_m: Sequence[float]) -> Floats | None:
    """Cumulative debris flux, by exposure and size; None if the environment lacks data for one of the exposures."""
    given = environment.settings(run.model)
    sources = given.debris.phases.values() if given.debris.phases else [given.debris]
    left_out = "" if any(source.active_satellites for source in sources) else "active"
    if left_out:
        run.assume("Collision figures leave out active satellites, which manoeuvre, unless `active_satellites: true`.")

    def compute() -> Floats | None:
        if not all(environment.has_debris(run, exposure.orbit, exposure.date) for exposure in exposures):
            return None
        found = [environment.debris_flux(run, exposure.orbit, exposure.date, sizes_m) for exposure in exposures]
        nothing = np.zeros(len(sizes_m))
        flux = np.array([sum((f for name, f in each.items() if name != left_out), nothing) for each in found])
        # A catalogue in which nothing passes an orbit does not make that orbit empty.
        return flux if flux.any() or not environment.flux_scale(run.model, "debris") else None

    # Which file serves an orbit depends on the phases.
    phases = timeline(run.model) if given.debris.model is None else None
    return run.cached("collision flux", (given, phases, exposures, sizes_m), compute)


def life_hits(run: Run, plan: Plan, path: Decay, delay_days: float = 0.0) -> LifeHits:
    """The hits through the phases, delayed by so much, and then along the path. Retired phases count with the decay."""
    mission, retired = ([e.delayed(delay_days) for e in phase_exposures(run, retired=after)] for after in (False, True))
    fall = list(decay_exposures(path, is_stored(plan.orbit, path)))
    mission_flux = fluxes_per_m2_yr(run, mission, SIZES_M)
    fall_flux = fluxes_per_m2_yr(run, fall, SIZES_M) if fall else None
    # A sail opens when the spiral ends.
    opened, own_m2 = date_of(plan.orbit.day), plan.vehicle.cross_section_m2
    in_mission = _hits(mission, mission_flux, [mission_area_m2(run)] * len(mission))
    in_decay = _hits(
        fall, fall_flux, [plan.cross_section_m2 if exposure.date >= opened else own_m2 for exposure in fall]
    )
    decay = exposed = retired + fall
    if in_decay is None and in_mission is not None and path.lifetime_s is not None and path.lifetime_s < 30 * DAY_S:
        in_decay, exposed = np.zeros((len(fall), 2)), retired or mission[-1:]  # so low that the air has swept it clean
    if retired:
        in_decay = _joined(_hits(retired, fluxes_per_m2_yr(run, retired, SIZES_M), [own_m2] * len(retired)), in_decay)
    return LifeHits(mission, decay, exposed, mission_flux, in_mission, in_decay)


def collisions(run: Run, plan: Plan, path: Decay) -> Collisions:
    """Collision probabilities of the mission, the decay and the whole life."""
    met = life_hits(run, plan, path)
    mission, decay, exposed, mission_flux = met.mission, met.decay, met.exposed, met.mission_flux
    in_mission, in_decay, whole = met.in_mission, met.in_decay, met.whole
    unfinished = path.lifetime_s is None and not is_stored(plan.orbit, path)
    of_mission, of_decay = (
        [flux_coverage(run, exposures, size_m) for size_m in SIZES_M] for exposures in (mission, exposed)
    )

    def risk(part: str, hits: Floats | None, partial: bool, *left_out: list[Coverage]) -> CollisionRisk:
        found = [None, None] if hits is None else (-np.expm1(-hits.sum(axis=0))).tolist()
        for size, probability, *records in zip(("1cm", "10cm"), found, *left_out, strict=True):
            if probability is None:
                records.append(Coverage(missing=_NO_FLUX))
            elif partial:
                why = "The decay outlasts the 200 years that are followed. Shorten it."
                records.append(Coverage(missing=why, over=probability))
            run.cover(f"disposal.collision.{part}.probability_{size}", merged(records))
        return CollisionRisk(None, None) if partial else CollisionRisk(*found)

    density = replace(of_mission[0], missing=_NO_FLUX if mission_flux is None else "")
    run.cover("disposal.collision.density_1cm_per_km3", density)
    if in_mission is not None or in_decay is not None:
        _review(run, mission + decay)
    return Collisions(
        mission=risk("mission", in_mission, False, of_mission),
        decay=risk("decay", in_decay, unfinished, of_decay),
        whole_life=risk("whole_life", whole, unfinished, of_mission, of_decay),
        density_1cm_per_km3=None
        if mission_flux is None
        else float(mission_flux[:, 0].max()) * 1e6 / (MEAN_IMPACT_KM_S * YEAR_S),
        time_yr=np.cumsum([0.0] + [exposure.duration_yr for exposure in mission + decay]).tolist(),
        cumulative=[] if whole is None else np.pad(-np.expm1(-whole.cumsum(axis=0)), ((1, 0), (0, 0))).T.tolist(),
    )


def _hits(exposures: Sequence[Exposure], flux: Floats | None, areas_m2: Sequence[float]) -> Floats | None:
    return (
        None
        if flux is None
        else flux * np.multiply([exposure.duration_yr for exposure in exposures], areas_m2)[:, None]
    )


def _joined(first: Floats | None, then: Floats | None) -> Floats | None:
    return None if first is None or then is None else np.concatenate([first, then])


def _review(run: Run, exposures: Sequence[Exposure]) -> None:
    run.assume(
        "Collision probability is flux × mean cross-section × time, as in DAS. The other object's own size is not "
        "added, which understates the risk for a small spacecraft; avoidance does add it."
    )
    debris, last_year = environment.settings(run.model).debris, exposures[-1].date.year
    if debris.model == "ordem96" and last_year > ordem96.LAST_YEAR:
        run.warn(f"ORDEM96 is published up to 2030, and is extrapolated to {last_year}.", key=_KEY, bears_on=_KEY)
    elif debris.model != "none" and last_year > 2050:
        run.warn(f"Debris is extrapolated to {last_year}, so collision figures are rough.", key=_KEY, bears_on=_KEY)
    if any(exposure.orbit.apogee_altitude_m > LEO_CEILING_M for exposure in exposures) and debris.model not in (
        None,
        "none",
    ):
        text = "Above 2000 km the built-in debris models hold little under 1 m: collision figures are rough and low."
        run.warn(text, key=_KEY, bears_on=_KEY)
