"""The fleet's launches, grouped by date, and the satellites that they keep in orbit over the years."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from spacerisk.analyses.disposal.outcomes import Life, life_of, share_before
from spacerisk.analyses.disposal.result import DisposalResult
from spacerisk.analyses.fleet.result import History
from spacerisk.analyses.fleet.schedule import Schedule
from spacerisk.analyses.run import Run
from spacerisk.arrays import Floats
from spacerisk.constants import DAY_S, YEAR_S
from spacerisk.fleet.renewal import SlotHistory

_BETWEEN_COHORTS_S, _MOST_COHORTS = 2.5 * YEAR_S, 16  # enough to follow the solar cycle (our choice)
_HISTORY_POINTS, _LONGEST_TAIL_S = 500, 25 * YEAR_S


@dataclass(frozen=True, eq=False)
class Cohort:
    """The launches, at `times_s` after the first, that are taken to lead one life."""

    life: Life
    times_s: Floats
    launches: Floats

    @property
    def launched(self) -> float:
        return float(self.launches.sum())

    def by_step(self, step_s: float, steps: int) -> Floats:
        """The launches at the start of each of these steps. One between two is shared by them."""
        place, part = np.divmod(self.times_s / step_s, 1.0)
        places, weights = np.append(place, place + 1), np.append(1 - part, part) * np.tile(self.launches, 2)
        return np.bincount(places.astype(int), weights, steps)[:steps].astype(float)


def cohorts_of(run: Run, disposal: DisposalResult, schedule: Schedule, slot: SlotHistory, slots: int) -> list[Cohort]:
    """Later satellites meet another Sun, more debris and more people, so a life is worked out every few years."""
    times_s, life_s = slot.launch_times_s, schedule.service_life_s
    between_s = life_s / math.ceil(life_s / _BETWEEN_COHORTS_S - 0.01)
    between_s *= math.ceil(max(times_s[-1] / between_s, 1) / _MOST_COHORTS)
    found = []
    for place in range(math.ceil(times_s[-1] / between_s) + 1):
        launches = slots * slot.launches * np.maximum(1 - np.abs(np.round(times_s / between_s, 9) - place), 0.0)
        if launches.any():
            found.append(Cohort(life_of(run, disposal, place * between_s / DAY_S), times_s, launches))
    return found


def history(cohorts: Sequence[Cohort], schedule: Schedule, slot: SlotHistory, working: Floats) -> History:
    """`working` is the number that serve in each step of the slot's history."""
    outcomes = [each for cohort in cohorts for each in cohort.life.outcomes if each.probability > 0]
    last_s = max(float(cohort.times_s[cohort.launches > 0][-1]) for cohort in cohorts)
    after_s = max(each.to_s + min(each.stay_s, _LONGEST_TAIL_S) for each in outcomes)
    step_s = 1.02 * (last_s + after_s) / _HISTORY_POINTS
    ages_s = step_s * (np.arange(_HISTORY_POINTS) + 0.5)
    counts = np.zeros((3, _HISTORY_POINTS))
    for cohort in cohorts:
        life, launches = cohort.life, cohort.by_step(step_s, _HISTORY_POINTS)
        alive, in_mission = 1 - life.dead_by(ages_s), ages_s < life.mission_s
        aloft = ages_s < life.disposed.age_s + life.disposed.stay_s
        dead = np.zeros(_HISTORY_POINTS)
        for each in life.deaths:
            dead += each.probability * (share_before(each, ages_s) - share_before(each, ages_s - each.stay_s))
        for row, shares in enumerate((alive * in_mission, alive * (aloft & ~in_mission), dead)):
            counts[row] += np.convolve(launches, shares)[:_HISTORY_POINTS]
    since_s = ages_s - schedule.raising_s
    serving = np.interp(since_s, slot.launch_times_s + slot.step_s / 2, working)
    serving *= (since_s >= 0) & (since_s < len(working) * slot.step_s)
    # Past the span, the last satellites stand by until their phases end.
    curves = (serving, np.maximum(counts[0] - serving, 0.0), *counts[1:])
    return History((ages_s / YEAR_S).tolist(), *(each.round(9).tolist() for each in curves))
