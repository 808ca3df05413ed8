"""The fleet's totals: each satellite's outcomes, summed over all that are launched."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from spacerisk.analyses.disposal import DISPOSAL
from spacerisk.analyses.disposal.outcomes import Outcome, counts_failures
from spacerisk.analyses.disposal.result import DisposalResult, Success
from spacerisk.analyses.disposal.success import success
from spacerisk.analyses.disposal.weighted import averages, mean_of, review
from spacerisk.analyses.fleet import coverage
from spacerisk.analyses.fleet.cohorts import Cohort, cohorts_of, history
from spacerisk.analyses.fleet.result import FleetCollisions, FleetResult
from spacerisk.analyses.fleet.schedule import Schedule, schedule_of
from spacerisk.analyses.fleet.service import availability, required, service_of, serving, slot_of
from spacerisk.analyses.fleet.within import within_fleet
from spacerisk.analyses.fleet_size import constellation_size, satellites, settings
from spacerisk.analyses.records import present
from spacerisk.analyses.run import Run
from spacerisk.constants import YEAR_S


def fleet_result(run: Run) -> FleetResult:
    given, slots, schedule = settings(run.model), constellation_size(run.model), schedule_of(run)
    odds = disposal.success if (disposal := run.result(DISPOSAL)) else _success(run, schedule)
    survival, of_service = serving(run, schedule, odds)
    slot, service = slot_of(run, schedule, survival), service_of(run)
    launched = slots * float(slot.launches.sum())
    works = odds and (odds.without_impacts if odds.probability is None else odds.probability)
    found = FleetResult(
        basis="per fleet",
        satellites=satellites(run.model),
        spares=given.spares,
        need=service.need,
        replenished=given.replenishment is not None,
        span_yr=schedule.span_s / YEAR_S,
        launched=launched,
        launch_rate_per_yr=slots * YEAR_S / slot.mean_cycle_s if given.replenishment else None,
        failed_in_orbit=launched * (1 - (works or 0.0)) if counts_failures(odds) else None,
        availability=availability(run, schedule, service, slot) if survival else None,
        required=required(run, schedule, service, survival) if survival else None,
    )
    coverage.cover_launches(run, found, odds, of_service)
    if disposal is None:
        coverage.cover_no_disposal(run)
        return found
    cohorts = cohorts_of(run, disposal, schedule, slot, slots)
    found = _with_risks(run, found, disposal, schedule, cohorts)
    if not counts_failures(odds):
        return found
    return replace(found, history=history(cohorts, schedule, slot, slots * (1 - slot.empty)))


def _success(run: Run, schedule: Schedule) -> Success | None:
    return success(run, schedule.launch_s + schedule.raising_s + schedule.service_life_s)


def _counted(cohorts: Sequence[Cohort]) -> tuple[list[Outcome], list[Outcome]]:
    """The disposals and the deaths of the whole fleet, each with its expected number in place of its probability."""

    def of_all(cohort: Cohort, outcome: Outcome) -> Outcome:
        return replace(outcome, probability=cohort.launched * outcome.probability)

    disposed = [of_all(cohort, cohort.life.disposed) for cohort in cohorts]
    return disposed, [of_all(cohort, each) for cohort in cohorts for each in cohort.life.deaths]


def _with_risks(
    run: Run, found: FleetResult, disposal: DisposalResult, schedule: Schedule, cohorts: Sequence[Cohort]
) -> FleetResult:
    disposed, deaths = _counted(cohorts)
    outcomes, launched, known = disposed + deaths, found.launched, counts_failures(disposal.success)
    mean, hits = averages(outcomes), mean_of(outcomes, [each.hits for each in outcomes])
    if disposal.controlled and not known:  # nearly all of its risk is that of failing
        mean = replace(mean, expected_casualties=None, casualty_probability=None)
    dead_s = sum(each.probability * each.stay_s for each in deaths)
    retired_s = sum(each.probability * each.lifetime_s for each in outcomes)
    risk, released = mean.collision.whole_life, disposal.released
    found = replace(
        found,
        failed_in_orbit=sum(each.probability for each in deaths) if known else None,
        derelict_object_years=dead_s / YEAR_S if known else None,
        descending_object_years=(retired_s - dead_s) / YEAR_S,
        derelicts_at_horizon=float(sum(e.probability for e in deaths if e.outlasts_horizon)) if known else None,
        released_objects=launched * released.count if released else None,
        released_object_years=_times(launched, released.object_years if released else None),
        reenters=disposal.crosses_leo or not all(each.is_stored for each in deaths),
        expected_casualties=_times(launched, mean.expected_casualties),
        casualty_probability=at_least_one(mean.casualty_probability, launched),
        collision=FleetCollisions(
            at_least_one(risk.probability_1cm, launched),
            at_least_one(risk.probability_10cm, launched),
            *((None, None) if hits is None else np.multiply(launched, hits).tolist()),
        ),
        within=within_fleet(run, disposal, present(schedule.shell), cohorts),
        per_satellite=mean,
    )
    review(run, cohorts[0].life, disposal.success, "fleet")
    coverage.cover_risks(run, found, disposal, outcomes)
    return found


def _times(count: float, each: float | None) -> float | None:
    return None if each is None else count * each


def at_least_one(probability: float | None, count: float) -> float | None:
    """The probability of one event or more, among so many satellites that each have this one."""
    if probability is None or probability >= 1:
        return probability
    return -math.expm1(count * math.log1p(-probability))
