"""The ways in which one satellite's life can end: it disposes of itself, or it dies where it is."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from spacerisk.analyses.disposal import inputs, people
from spacerisk.analyses.disposal.collisions import is_stored, life_hits
from spacerisk.analyses.disposal.derelicts import Site, delayed, depends_on_date, derelict, sites, with_shared_paths
from spacerisk.analyses.disposal.inputs import LEO_CEILING_M, STATED
from spacerisk.analyses.disposal.parts import parts_of
from spacerisk.analyses.disposal.plans import Planner, lifetime_limits_s
from spacerisk.analyses.disposal.reentry import reentry
from spacerisk.analyses.disposal.reentry_results import Reentry
from spacerisk.analyses.disposal.result import DisposalResult, Success
from spacerisk.analyses.run import Run
from spacerisk.analyses.tracks import tracks
from spacerisk.arrays import Floats
from spacerisk.constants import DAY_S, YEAR_S
from spacerisk.disposal import plans
from spacerisk.disposal.decay import HORIZON_S, Decay
from spacerisk.disposal.plans import Plan
from spacerisk.ground.growth import PEAK_YEAR, population_growth

RARE_SHARE = 0.01  # of all deaths: a rarer site's decay is flown from one date only (our choice)


@dataclass(frozen=True, eq=False)
class Outcome:
    """One end of a satellite's life. Ages count from the start of the first phase in orbit.

    `path` starts between the ages `from_s` and `to_s`: at a death, or when the plan of disposal does. `lifetime_s`
    counts from the end of the satellite's work, and stops at the horizon. Hits are the collisions to expect from
    1 cm and from 10 cm, in the whole life and after that work. `area_m2` is the mean cross-section along the path.
    """

    probability: float
    from_s: float
    to_s: float
    path: Decay
    area_m2: float
    lifetime_s: float
    hits: Floats | None
    hits_after: Floats | None
    casualties: float | None

    @property
    def age_s(self) -> float:
        return (self.from_s + self.to_s) / 2

    @property
    def stay_s(self) -> float:
        return HORIZON_S if self.path.lifetime_s is None else self.path.lifetime_s

    @property
    def outlasts_horizon(self) -> bool:
        return self.path.lifetime_s is None

    @property
    def is_stored(self) -> bool:
        """Whether it stays above low orbit for good."""
        return is_stored(self.path.orbits[-1], self.path) and self.path.orbits[0].perigee_m > LEO_CEILING_M


@dataclass(frozen=True, eq=False)
class Life:
    """Every outcome of one satellite. The rows of `track` are the age, perigee and apogee through its phases."""

    track: Floats
    mission_s: float
    disposed: Outcome
    deaths: Sequence[Outcome]

    @property
    def outcomes(self) -> list[Outcome]:
        return [self.disposed, *self.deaths]

    def dead_by(self, ages_s: Floats) -> Floats:
        """The probability of having died by each age."""
        return sum((each.probability * share_before(each, ages_s) for each in self.deaths), np.zeros(ages_s.shape))


def share_before(outcome: Outcome, ages_s: Floats) -> Floats:
    """The share of an outcome's span of ages that lies before each age."""
    return np.clip((ages_s - outcome.from_s) / max(outcome.to_s - outcome.from_s, 1e-3), 0.0, 1.0)


def counts_failures(odds: Success | None) -> bool:
    return odds is not None and odds.counts_failures


def life_of(run: Run, disposal: DisposalResult, delay_days: float = 0.0) -> Life:
    """The outcomes of a satellite that is launched so much later than the model's.

    Where the model does not say how it fails, each death has the probability zero, and serves only as a bound.
    """
    idle = plans.natural_decay(inputs.vehicle_of(run), inputs.checked_start(run))
    planner = Planner(run, idle, inputs.activities(run), lifetime_limits_s(run))
    plan, path = planner.chosen(), disposal.paths[STATED]
    places = sites(planner, plan, _needed_until_s(planner, plan))
    on_demand, *chances = _death_probabilities(run, disposal.success, places)
    if places:  # nothing shows such a failure until the satellite tries to leave its highest orbit
        highest = max(reversed(places), key=lambda site: round(site.orbit.perigee_m, -3))
        places.append(replace(highest, from_s=highest.to_s, on_demand=on_demand > 0))
        chances.append(on_demand)
    if rare := RARE_SHARE * sum(chances):
        places = with_shared_paths(places, chances, rare)

    if delay_days and (planner.sinks or depends_on_date(planner, path)):
        path = planner.path(plan, STATED, delay_days)
    else:
        path = delayed(path, delay_days)
    states = [state for track in tracks(run, STATED, delay_days) for state in track.states]
    track = np.array([((each.day - states[0].day) * DAY_S, each.perigee_m, each.apogee_m) for each in states])
    track[:, 0] = np.maximum.accumulate(track[:, 0])
    mission_s, plan_s = min(inputs.mission_s(run.model), float(track[-1, 0])), float(track[-1, 0])
    met = life_hits(run, planner.flown(plan, STATED, delay_days), path, delay_days)
    ages_s = YEAR_S * np.cumsum([0.0] + [each.duration_yr for each in met.mission + met.decay])
    so_far = None if met.whole is None else np.pad(met.whole.cumsum(axis=0), ((1, 0), (0, 0)))

    def hits_by(age_s: float) -> Floats:
        return np.array([np.interp(age_s, ages_s, column) for column in (() if so_far is None else so_far.T)])

    def outcome(
        chance: float, span_s: tuple[float, float], rest: Decay, area_m2: float, hits: Floats | None
    ) -> Outcome:
        age_s = sum(span_s) / 2
        ended_s = min(age_s, mission_s)
        lifetime_s = age_s - ended_s + (HORIZON_S if rest.lifetime_s is None else rest.lifetime_s)
        whole = None if so_far is None or hits is None else hits_by(age_s) + hits
        after = None if whole is None else whole - hits_by(ended_s)
        return Outcome(chance, *span_s, rest, area_m2, lifetime_s, whole, after, casualties=None)

    deaths = []
    for site, chance in zip(places, chances, strict=True):
        day = states[0].day + (site.from_s + site.to_s) / 2 / DAY_S
        dead = derelict(planner, plan, site, day if chance > rare else site.orbit.day)
        deaths.append(outcome(chance, (site.from_s, site.to_s), dead.path, dead.area_m2, dead.hits))
    after = None if so_far is None else so_far[-1] - hits_by(plan_s)
    disposed = outcome(max(1 - sum(chances), 0.0), (plan_s, plan_s), path, plan.cross_section_m2, after)

    landing = disposal.reentry or _stray_reentry(run, plan, disposal.success, deaths)
    aimed = landing.footprint if landing and disposal.controlled else None
    disposed, *deaths = (_landed(run, each, landing, states[0].day) for each in (disposed, *deaths))
    if aimed:
        growth = (population_growth(inputs.day_of(plan.start.day + days).year) for days in (delay_days, 0.0))
        disposed = replace(disposed, casualties=aimed.expected_casualties * next(growth) / next(growth))
    elif not disposal.crosses_leo:
        disposed = replace(disposed, casualties=0.0)
    return Life(track, mission_s, disposed, deaths)


def _needed_until_s(planner: Planner, plan: Plan) -> float:
    """The age after which a death changes nothing: the end of the mission or of the last manoeuvre."""
    phases = inputs.orbital_phases(planner.run.model)
    origin_s = phases[0][0].start_s
    if plan.acts:
        return phases[-1][0].end_s - origin_s + plan.thrust_time_s
    climbs_s = [phase.end_s for phase, _ in phases if phase.final_orbit]
    burns_s = [phase.start_s for (_, before), (phase, orbit) in pairwise(phases) if orbit != before]
    return max([inputs.mission_s(planner.run.model), *(each - origin_s for each in (*climbs_s, *burns_s))])


def _death_probabilities(run: Run, odds: Success | None, places: Sequence[Site]) -> list[float]:
    """The probability of a failure that has no time, such as one on demand, and then that of a death at each site."""
    if odds is None or not odds.counts_failures or not places:
        return [0.0] * (len(places) + 1)
    from spacerisk.analyses.reliability.system import system
    from spacerisk.reliability.design import NO_IMPACTS, NOMINAL

    whole, origin_s = system(run), inputs.orbital_phases(run.model)[0][0].start_s
    times_s = np.maximum(origin_s + np.array([0.0, *(site.to_s for site in places)]), whole.design.now_s)
    failed = whole.failure_probability(odds.needs, times_s, NOMINAL if odds.counts_impacts else NO_IMPACTS)
    failed = np.maximum.accumulate(failed)
    # Disposal may be judged later still, at the end of a horizon. A satellite that is down by then cannot fail it.
    judged = 1 - (odds.without_impacts if odds.probability is None else odds.probability)
    late = 0.0 if any(track.comes_down for track in tracks(run)) else max(judged - float(failed[-1]), 0.0)
    return [float(failed[0]) + (late if late > 1e-12 else 0.0), *np.diff(failed).tolist()]


def _stray_reentry(run: Run, plan: Plan, odds: Success | None, deaths: Sequence[Outcome]) -> Reentry | None:
    """The re-entry of a satellite that is meant to stay aloft, and dies on its way up."""
    if (fall := next((each for each in deaths if not each.is_stored), None)) is None or not parts_of(run)[0]:
        return None
    return reentry(run, plans.natural_decay(plan.vehicle, fall.path.orbits[0]), odds, fall.path)


def _landed(run: Run, outcome: Outcome, landing: Reentry | None, launch_day: float) -> Outcome:
    """The outcome with the casualties of an uncontrolled re-entry, among the people of its year."""
    if outcome.is_stored or landing is None:
        return replace(outcome, casualties=0.0 if outcome.is_stored else None)
    day = launch_day + (outcome.age_s + outcome.stay_s) / DAY_S
    year = PEAK_YEAR if outcome.outlasts_horizon else inputs.day_of(day).year
    people_per_m2 = people.people_per_m2(run, outcome.path.orbits[0].inclination_rad, year)
    return replace(outcome, casualties=landing.casualty_area_m2 * people_per_m2)
