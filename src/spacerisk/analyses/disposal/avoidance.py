"""Collision avoidance through the mission: manoeuvres, the risk that they remove, and their propellant."""

import math
from collections.abc import Sequence
from dataclasses import asdict, replace

import numpy as np

from spacerisk.analyses.disposal.avoidance_results import Avoidance, AvoidanceLevel
from spacerisk.analyses.disposal.collisions import flux_coverage, fluxes_per_m2_yr, phase_exposures
from spacerisk.analyses.disposal.inputs import (
    AVOIDANCE_RATES,
    mission_area_m2,
    settings,
    specific_impulse_s,
    vehicle_of,
    working_phases,
)
from spacerisk.analyses.disposal.limits import limits_asked, within
from spacerisk.analyses.disposal.position_errors import in_low_orbit, position_errors
from spacerisk.analyses.disposal.result import Collisions
from spacerisk.analyses.geometry import GEOMETRY
from spacerisk.analyses.run import Run
from spacerisk.arrays import Floats
from spacerisk.compliance.coverage import Coverage, Omission
from spacerisk.constants import G0_M_S2, HOUR_S
from spacerisk.disposal.avoidance import Encounters, avoided, manoeuvre_delta_v_m_s
from spacerisk.disposal.conjunctions import typical_sigmas_m
from spacerisk.disposal.manoeuvres import propellant_kg
from spacerisk.errors import InputError
from spacerisk.model import disposal as section
from spacerisk.model import mission

TRACKED_FROM_M = 0.1
# Lower edges of the classes of size. Each stands for its geometric middle, and the last for bodies of 3 m.
_SIZES_M = (0.01, TRACKED_FROM_M, 0.316, 1.0)
_TYPICAL_M = (0.0316, 0.178, 0.562, 3.0)
_EFFECTIVE_SHARE = 0.5  # of the risk from objects of 10 cm and more, for avoidance to count as effective (our choice)
_ADD = "Add disposal.avoidance, with the accepted probability."
_LEVELS = (1e-6, 3e-6, 1e-5, 3e-5, 1e-4, 3e-4, 1e-3)
_ESA_SHARE = 0.9
# Every accepted probability of two digits, from the least that a model may state to just below ESA's limit of 1e-4.
_THRESHOLDS = tuple(float(f"{digits}e{power}") for power in range(-13, -5) for digits in range(10, 100))


def avoidance(run: Run) -> Avoidance | None:
    """Manoeuvre rate, propellant and residual risk of collision avoidance, or None if the model states none.

    It needs no decay, so the mission analysis can call it cheaply.
    """
    given = settings(run.model).avoidance
    if given is None:
        run.cover("disposal.avoidance", Coverage(missing=_ADD))
        return None
    run.cite("Collision avoidance", "Our own method, after ESA's ARES; not compared with its output")
    errors = position_errors(run, given)
    classes = _classes(run, given, errors.pairs_m[0])
    samples = [classes] if given.classes else _under(classes, errors.pairs_m)
    if errors.events == 1 and in_low_orbit(run):
        _weigh_typical_errors(run, classes, given.accepted_probability)
    mass_kg, mission_yr = vehicle_of(run).mass_kg, sum(exposure.duration_yr for exposure in phase_exposures(run))
    impulse_s = specific_impulse_s(run.model, electric=settings(run.model).low_thrust is not None)
    longest = max(working_phases(run.model), key=lambda pair: pair[0].duration_s)[1]
    inputs = (samples, given, math.tau / longest.period_s, mission_yr, mass_kg, impulse_s, _outage_s(run, given))
    return replace(run.cached("avoidance", inputs, lambda: _assessed(*inputs)), position_errors=errors)


def avoids_collisions(run: Run, avoiding: Avoidance | None, collision: Collisions, *, in_geo: bool) -> bool:
    """Whether the mission earns the credit for effective avoidance. No pass may rest on `manoeuvrable` alone."""
    given = settings(run.model)
    if avoiding and given.avoidance:
        return (avoiding.removed_share or 0.0) * given.avoidance.tracked >= _EFFECTIVE_SHARE
    if not given.manoeuvrable:
        return False
    flag, key = "disposal.avoids_collisions", "disposal.collision.whole_life.probability_10cm"
    limits, uncredited = limits_asked(run, {flag: False, "disposal.in_geo": in_geo}), collision.whole_life
    if uncredited.probability_10cm is not None and within(limits, key, uncredited.probability_10cm):
        run.cover(flag, run.notes.coverage.at(key).passed_on)
    else:
        what = "The credit for avoidance rests on `manoeuvrable` alone: nothing shows how much risk it removes."
        run.omit(flag, Omission("disposal.avoidance", what, _ADD))
    return True


def _classes(run: Run, given: section.Avoidance, sigma_m: tuple[float, float]) -> list[Encounters]:
    if given.classes:
        return [Encounters(each.flux, each.radius, each.sigma, each.tracked) for each in given.classes]
    exposures = phase_exposures(run)
    if (flux := fluxes_per_m2_yr(run, exposures, _SIZES_M)) is None:
        fix = "Give environment.debris a model or a file for this orbit, or list the classes with their fluxes."
        raise InputError("there is no debris flux to avoid", fix=fix, key="disposal.avoidance")
    run.cover(AVOIDANCE_RATES, flux_coverage(run, exposures, _SIZES_M[0]))
    above = np.average(flux, axis=0, weights=[exposure.duration_yr for exposure in exposures])
    radius_m = given.radius or _enclosing_radius_m(run)
    run.assume(
        f"Avoidance takes the spacecraft as a sphere of radius {radius_m:.3g} m, objects of 10 cm and more as "
        f"{100 * given.tracked:g} % tracked, those over 1 m as 3 m across, and every manoeuvre as fully effective."
    )
    return [
        Encounters(float(own), radius_m + typical_m / 2, sigma_m, given.tracked * (size_m >= TRACKED_FROM_M))
        for own, size_m, typical_m in zip(
            np.maximum(-np.diff(above, append=0.0), 0.0), _SIZES_M, _TYPICAL_M, strict=True
        )
    ]


def _enclosing_radius_m(run: Run) -> float:
    of_area_m = math.sqrt(mission_area_m2(run) / math.pi)
    if (geometry := run.result(GEOMETRY)) is None:
        return of_area_m
    return max(of_area_m, math.hypot(*geometry.size_m) / 2)


def _under(classes: Sequence[Encounters], pairs_m: Sequence[tuple[float, float]]) -> list[list[Encounters]]:
    """The classes once for each pair of sigmas."""
    return [[replace(each, sigma_m=pair) for each in classes] for pair in pairs_m]


def _weigh_typical_errors(run: Run, classes: Sequence[Encounters], level: float) -> None:
    """A clause that one stated pair meets, and that the errors of real conjunctions would miss, is marginal."""
    if trackable := sum(each.collisions_per_yr * each.tracked for each in classes):
        samples = _under(classes, typical_sigmas_m())
        removed = run.cached("typical errors", (classes, level), lambda: _rates(samples, np.array([level]))[1].sum())
        worst = float(removed / len(samples) / trackable), "with the position errors of real conjunctions"
        run.cover("disposal.avoidance.removed_share", Coverage(worst=(worst,)))


def _outage_s(run: Run, given: section.Avoidance) -> float | None:
    """The outage of one manoeuvre, if it is stated. As in the mission analysis, the mission's own comes first."""
    stated = run.model.mission.avoidance
    if isinstance(stated, mission.Avoidance) and stated.outage is not None:
        return stated.outage
    return given.outage if "outage" in given.model_fields_set else None


def _rates(samples: Sequence[Sequence[Encounters]], levels: Floats) -> tuple[Floats, Floats]:
    """Manoeuvres and collisions prevented in a year, each of shape (samples, tracked classes, levels)."""
    outcomes = [[avoided(each, levels) for each in classes if each.tracked] for classes in samples]
    shape = len(samples), len(outcomes[0]), levels.size
    return (
        np.reshape([[each.manoeuvres_per_yr for each in row] for row in outcomes], shape),
        np.reshape([[each.collisions_per_yr for each in row] for row in outcomes], shape),
    )


def _stderr(values: Floats) -> float | None:
    return float(values.std(ddof=1) / math.sqrt(values.size)) if values.size > 1 else None


def _assessed(
    samples: Sequence[Sequence[Encounters]],
    given: section.Avoidance,
    mean_motion_rad_s: float,
    mission_yr: float,
    mass_kg: float,
    impulse_s: float,
    outage_s: float | None,
) -> Avoidance:
    """Each of `samples` holds every class, under the errors of one conjunction. The figures are means over them."""
    everything = sum(each.collisions_per_yr for each in samples[0])
    trackable = sum(each.collisions_per_yr * each.tracked for each in samples[0])
    levels = sorted({*_LEVELS, *_THRESHOLDS, given.accepted_probability})
    by_class, prevented = _rates(samples, np.array(levels))
    moves, prevented = by_class.sum(axis=1), prevented.sum(axis=1)
    tracked = [each for classes in samples for each in classes if each.tracked]
    removed_at = dict(zip(levels, prevented.mean(axis=0).tolist(), strict=True))

    def at(level: float) -> AvoidanceLevel:
        index, removed = levels.index(level), removed_at[level]
        manoeuvres = float(moves[:, index].mean())
        one_m_s = [
            manoeuvre_delta_v_m_s(each, level, mean_motion_rad_s) if given.delta_v is None else given.delta_v
            for each in tracked
        ]
        delta_v_m_s = float(by_class[..., index].ravel() @ np.array(one_m_s)) / len(samples) * mission_yr
        if delta_v_m_s > 700 * G0_M_S2 * impulse_s:  # the rocket equation overflows
            cause = f"a threshold of {level:g} takes {manoeuvres:.3g} manoeuvres a year, and {delta_v_m_s:.3g} m/s"
            raise InputError(cause, fix="Check the flux, the radius and the delta-v.", key="disposal.avoidance")
        return AvoidanceLevel(
            accepted_probability=level,
            manoeuvres_per_yr=manoeuvres,
            removed_per_yr=removed,
            residual_per_yr=max(trackable - removed, 0.0),
            remaining_per_yr=max(everything - removed, 0.0),
            removed_share=removed / trackable if trackable else None,
            delta_v_m_s=delta_v_m_s,
            propellant_kg=propellant_kg(delta_v_m_s, mass_kg, impulse_s),
            outage_h_per_yr=None if outage_s is None else manoeuvres * outage_s / HOUR_S,
            manoeuvres_per_yr_stderr=_stderr(moves[:, index]),
            removed_share_stderr=_stderr(prevented[:, index] / trackable) if trackable else None,
        )

    own = at(given.accepted_probability)
    count = own.manoeuvres_per_yr * mission_yr
    enough = [level for level in _THRESHOLDS if trackable and removed_at[level] / trackable >= _ESA_SHARE]
    return Avoidance(
        **asdict(own),
        collisions_per_yr=everything,
        false_alarm_share=1 - own.removed_per_yr / own.manoeuvres_per_yr if count else None,
        delta_v_each_m_s=own.delta_v_m_s / count if count else 0.0,
        propellant_each_kg=own.propellant_kg / count if count else 0.0,
        outage_s=given.outage,
        levels=[at(level) for level in sorted({*_LEVELS, given.accepted_probability})],
        for_90_percent=at(max(enough)) if enough else None,
    )
