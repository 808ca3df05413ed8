"""Collisions within the fleet: its dead and descending members against the working ones, and against each other."""

import math
from collections.abc import Sequence

import numpy as np

from spacerisk.analyses.disposal.collisions import STORAGE_YR
from spacerisk.analyses.disposal.inputs import LEO_CEILING_M, mission_area_m2
from spacerisk.analyses.disposal.outcomes import Life, Outcome
from spacerisk.analyses.disposal.result import DisposalResult
from spacerisk.analyses.fleet.cohorts import Cohort
from spacerisk.analyses.fleet.result import WithinFleet
from spacerisk.analyses.fleet_size import settings
from spacerisk.analyses.run import Run
from spacerisk.arrays import Floats
from spacerisk.compliance.coverage import Omission
from spacerisk.constants import DAY_S, YEAR_S
from spacerisk.fleet.encounters import kessler_pair_rate_per_s, time_in_bands_s
from spacerisk.orbit.elements import Orbit

KEY = "fleet.within"
_STEPS_IN_THE_STAGGER, _MOST_STEPS = 12, 2500
_LOWEST_M, _NEAR_M, _WIDE_BAND_M = 120e3, 500e3, 200e3
_MOST_ECCENTRIC = 0.1


def within_fleet(run: Run, disposal: DisposalResult, shell: Orbit, cohorts: Sequence[Cohort]) -> WithinFleet:
    """Kessler's rate for a pair, times the pairs that share each band of altitude, summed over bands and time."""
    given, launched = settings(run.model), sum(cohort.launched for cohort in cohorts)
    edges_m = _band_edges_m(shell, disposal, cohorts, given.shell_thickness)
    step_s, (working, descending, dead) = _populations(cohorts, edges_m, given.stagger)
    middles_m = (edges_m[1:] + edges_m[:-1]) / 2
    per_m2 = step_s * kessler_pair_rate_per_s(1.0, middles_m, np.diff(edges_m), shell.inclination_rad)
    per_m2 *= 1 - 1 / launched  # no satellite meets itself
    of_working, of_descending = math.sqrt(mission_area_m2(run)), math.sqrt(disposal.cross_section_m2)
    of_dead = _mean_size_m(cohorts[0].life.deaths)

    def expected(first: Floats, second: Floats, size_m: float) -> float:
        return size_m**2 * float((first * second).sum(axis=0) @ per_m2)

    unavoided = 1 - _avoided_share(run)
    kinds = (
        unavoided * expected(dead, working, of_dead + of_working),
        unavoided * expected(descending, working, of_descending + of_working),
        expected(dead, descending, of_dead + of_descending)
        + (expected(dead, dead, 2 * of_dead) + expected(descending, descending, 2 * of_descending)) / 2,
    )
    _review(run, disposal, shell)
    # A collision of two that no longer work ends two such stays in orbit.
    each = (sum(kinds) + kinds[2]) / launched
    return WithinFleet(-math.expm1(-sum(kinds)), -math.expm1(-each), sum(kinds), *kinds)


def _avoided_share(run: Run) -> float:
    share, disposal = settings(run.model).avoided_share, run.model.disposal
    if share and disposal and disposal.manoeuvrable is False:
        run.warn("It earns no credit, since disposal.manoeuvrable is false.", key="fleet.avoided_share", bears_on=KEY)
        return 0.0
    return share


def _mean_size_m(deaths: Sequence[Outcome]) -> float:
    """The square root of a dead satellite's area, as a mean over the time that the dead spend in orbit."""
    stays_s = [each.probability * each.stay_s for each in deaths]
    return float(np.average(np.sqrt([each.area_m2 for each in deaths]), weights=stays_s)) if any(stays_s) else 0.0


def _band_edges_m(shell: Orbit, disposal: DisposalResult, cohorts: Sequence[Cohort], thickness_m: float) -> Floats:
    """Bands as thick as the shell and in step with it. They are wider in the high orbits where few stay."""
    paths = [each.path for cohort in cohorts for each in cohort.life.outcomes]
    top_m = max(cohorts[0].life.track[:, 2].max(), *(state.apogee_m for path in paths for state in path.orbits))
    below, above = (shell.mean_altitude_m - _LOWEST_M) / thickness_m, (top_m - shell.mean_altitude_m) / thickness_m
    places = np.arange(-max(math.floor(below), 0), max(math.ceil(above), 0) + 2)
    edges_m = shell.mean_altitude_m + (places - 0.5) * thickness_m
    crowded_m = [shell.perigee_altitude_m, shell.apogee_altitude_m, 1e3 * disposal.orbit.apogee_km]
    kept = (edges_m < LEO_CEILING_M) | (np.abs(edges_m[:, None] - crowded_m).min(axis=1) < _NEAR_M)
    kept |= (places % math.ceil(_WIDE_BAND_M / thickness_m) == 0) | (places == places[-1])
    return edges_m[kept]


def _rows(outcome: Outcome) -> Floats:
    """An outcome's path as time, perigee and apogee. A storage orbit counts for 100 years."""
    first = outcome.path.orbits[0]
    rows = np.array([((each.day - first.day) * DAY_S, each.perigee_m, each.apogee_m) for each in outcome.path.orbits])
    rows[:, 1] = np.maximum(rows[:, 1], 0.0)
    if not outcome.is_stored:
        return rows
    times_s = np.unique(np.minimum(rows[:, 0], STORAGE_YR * YEAR_S))
    return np.column_stack([np.interp(times_s, rows[:, 0], column) for column in rows.T])


def _populations(cohorts: Sequence[Cohort], edges_m: Floats, stagger_s: float) -> tuple[float, Floats]:
    """The step, and the mean numbers of working, descending and dead satellites, shaped (3, steps, bands)."""
    longest_s = max(each.to_s + each.stay_s for cohort in cohorts for each in cohort.life.outcomes if each.probability)
    end_s = float(cohorts[0].times_s[-1]) + stagger_s + longest_s
    in_stagger = max(min(_STEPS_IN_THE_STAGGER, math.floor(_MOST_STEPS * stagger_s / end_s)), 2)
    step_s = stagger_s / in_stagger
    steps = math.ceil(end_s / step_s) + 2
    ages_s, size = step_s * np.arange(steps + 1.0), 1 << steps.bit_length()
    spent: dict[bytes, tuple[Floats, Floats]] = {}
    spectrum = np.zeros((3, size // 2 + 1, len(edges_m) - 1), complex)
    for cohort in cohorts:
        launches = np.convolve(cohort.by_step(step_s, steps), np.full(in_stagger, 1 / in_stagger))[:steps]
        shares = _time_by_step_s(cohort.life, edges_m, ages_s, spent) / step_s
        spectrum += np.fft.rfft(launches, size)[:, None] * np.fft.rfft(shares, size, axis=1)
    counts = np.fft.irfft(spectrum, size, axis=1)[:, :steps]
    return step_s, np.where(counts > 1e-13 * counts.max(), counts, 0.0)


def _time_by_step_s(life: Life, edges_m: Floats, ages_s: Floats, spent: dict[bytes, tuple[Floats, Floats]]) -> Floats:
    """The time that one satellite is expected to spend working, descending and dead, by step of age and band."""

    def between(rows: Floats, times_s: Floats) -> Floats:
        if (key := rows.tobytes()) not in spent:
            spent[key] = time_in_bands_s(rows, edges_m)
        known_s, so_far_s = spent[key]
        place = np.interp(times_s, known_s, np.arange(len(known_s)))
        before = place.astype(int)
        after, part = np.minimum(before + 1, len(known_s) - 1), (place - before)[:, None]
        return np.diff((1 - part) * so_far_s[before] + part * so_far_s[after], axis=0)

    found = np.zeros((3, len(ages_s) - 1, len(edges_m) - 1))
    found[0] = between(life.track, np.minimum(ages_s, life.mission_s))
    found[1] = between(life.track, np.maximum(ages_s, life.mission_s))
    found[1] += between(_rows(life.disposed), ages_s - life.disposed.age_s)
    found[0] *= 1 - life.dead_by(np.minimum((ages_s[1:] + ages_s[:-1]) / 2, life.mission_s))[:, None]
    found[1] *= 1 - life.dead_by(np.maximum((ages_s[1:] + ages_s[:-1]) / 2, life.mission_s + 1))[:, None]
    for each in (each for each in life.deaths if each.probability):
        first, last = np.searchsorted(ages_s, [each.age_s, each.age_s + each.stay_s], side="right").tolist()
        found[2, first - 1 : last] += each.probability * between(_rows(each), ages_s[first - 1 : last + 1] - each.age_s)
    return found


def _review(run: Run, disposal: DisposalResult, shell: Orbit) -> None:
    given = settings(run.model)
    run.cite("Collisions within a fleet", "Kessler (1981), Icarus 48: spatial densities of orbits with random nodes")
    run.assume(
        f"Within the fleet, satellites are spread over {given.shell_thickness / 1e3:g} km of altitude with random "
        f"nodes and phases, and a generation leaves over {given.stagger / YEAR_S:.3g} yr. Working satellites never hit "
        f"each other, and avoid {100 * _avoided_share(run):g} % of their collisions with the others."
    )
    if (eccentricity := max(shell.eccentricity, disposal.orbit.eccentricity)) > _MOST_ECCENTRIC:
        what = f"Collisions within the fleet take the speeds of circular orbits, and one has e = {eccentricity:.2f}."
        run.warn(f"{what} The figure is rough.", key=KEY, bears_on=KEY)
        if shell.eccentricity > _MOST_ECCENTRIC:
            run.omit(KEY, Omission(KEY, what, "Assess such a shell with a conjunction study.", "unknown"))
    if not disposal.manoeuvrable and any(phase.control == "sinks" for phase in disposal.phases.values()):
        text = "These satellites cannot manoeuvre, yet collisions between two that still work are not counted."
        run.warn(text, key=KEY, bears_on=KEY)
