"""The position errors that avoidance rests on: the shipped table, the operator's messages, or stated pairs."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from statistics import median

from spacerisk.analyses.disposal.avoidance_results import ErrorSource, PositionErrors
from spacerisk.analyses.disposal.inputs import settings, working_phases
from spacerisk.analyses.run import Run
from spacerisk.compliance.coverage import Omission
from spacerisk.constants import DAY_S, HOUR_S
from spacerisk.disposal.conjunctions import Conjunction, few_of, one_per_event, read_conjunctions, typical_sigmas_m
from spacerisk.errors import InputError
from spacerisk.model import disposal as section

SLOWEST_M_S = 10.0  # below this the paths curve within the errors, and there is no encounter plane (our choice)
FEW_EVENTS = 20  # with fewer, the standard error of a share can pass 10 points
_LOW_ORBIT_M = 2000e3
_KEY = "disposal.avoidance.conjunctions"
_FIGURES = (
    "disposal.avoids_collisions",
    *(f"disposal.avoidance.{name}" for name in ("manoeuvres_per_yr", "removed_per_yr", "residual_per_yr", "levels")),
    *(f"disposal.avoidance.{name}" for name in ("remaining_per_yr", "removed_share", "delta_v_m_s", "propellant_kg")),
    "disposal.avoidance.for_90_percent",
)


def check_position_errors(run: Run) -> None:
    """Read the operator's messages, so that a faulty one is named before any analysis."""
    if (given := settings(run.model).avoidance) and given.conjunctions:
        position_errors(run, given)


def position_errors(run: Run, given: section.Avoidance) -> PositionErrors:
    """The pairs of sigmas, with the warnings and the credit that go with their source."""
    if path := given.conjunctions:
        inputs = path, given.lead_time, given.radius is None
        return run.cached("conjunctions", inputs, lambda: _of_messages(run, path, given))
    if given.sigma is None and not given.classes:
        return _typical(run)
    pairs = list(dict.fromkeys([given.sigma] if given.sigma else [each.sigma for each in given.classes]))
    if len(pairs) == 1:
        run.warn(
            "One pair of position errors stands for every conjunction. Real ones differ a hundredfold, and a single "
            "pair can greatly overstate the share of risk removed. Give your own conjunction messages under "
            "`conjunctions`, or give no errors to use the table of real ones.",
            key="disposal.avoidance.sigma" if given.sigma else "disposal.avoidance.classes",
            bears_on=_FIGURES,
        )
    return _summary("stated", pairs)


def in_low_orbit(run: Run) -> bool:
    """Whether the mission keeps to the orbits that the shipped table is from."""
    return all(orbit.apogee_altitude_m <= _LOW_ORBIT_M for _, orbit in working_phases(run.model))


def _summary(source: ErrorSource, pairs: Sequence[tuple[float, float]]) -> PositionErrors:
    return PositionErrors(source, len(pairs), median(map(min, pairs)), median(map(max, pairs)), pairs_m=tuple(pairs))


def _typical(run: Run) -> PositionErrors:
    pairs = typical_sigmas_m()
    run.cite("Position errors of conjunctions", "NASA CARA, CARA_Analysis_Tools: conjunction messages of 2020 to 2023")
    run.assume(
        f"Avoidance takes its position errors from {len(pairs)} real conjunctions in low orbit, each equally likely. "
        "NASA chose them to test its methods, so they are no random sample, and they were predicted 1 to 7 days ahead."
    )
    if not in_low_orbit(run):
        what = "The default position errors are from low orbit, and this mission goes above 2000 km."
        fix = "Give your own conjunction messages under `conjunctions`, or state `sigma`."
        run.warn(f"{what} {fix}", key="disposal.avoidance", bears_on=_FIGURES)
        run.omit(_FIGURES, Omission(_KEY, what, fix, "unknown"))
    return _summary("typical", pairs)


def _of_messages(run: Run, path: Path, given: section.Avoidance) -> PositionErrors:
    messages = read_conjunctions(path)
    events = one_per_event(messages, given.lead_time)
    if not (fast := [each for each in events if each.speed_m_s >= SLOWEST_M_S]):
        cause = f"every conjunction there is slower than {SLOWEST_M_S:g} m/s, where the method does not hold"
        raise InputError(cause, fix="Add faster ones, or state `sigma`.", key=_KEY)
    hours = f"{given.lead_time / HOUR_S:.3g} h"
    run.assume(
        f"Avoidance takes its position errors from {len(fast)} conjunctions in {len(messages)} messages, each "
        f"conjunction equally likely and as it was last predicted {hours} or more ahead."
    )

    def warn(which: Sequence[Conjunction], text: str) -> None:
        if which:
            names = few_of(list(dict.fromkeys(each.source for each in which)))
            run.warn(f"{len(which)} of {len(events)} conjunctions {text} ({names}).", key=_KEY, bears_on=_FIGURES)

    slow = [each for each in events if each.speed_m_s < SLOWEST_M_S]
    warn(slow, f"are left out: below {SLOWEST_M_S:g} m/s the method does not hold")
    late = [each for each in fast if each.lead_time_s < given.lead_time]
    warn(late, f"have no message made {hours} ahead, so their earliest is used, whose errors may be too small")
    warn([each for each in fast if each.default_covariance], "have a DEFAULT covariance, which is used as it stands")
    if len(fast) < FEW_EVENTS:
        text = f"The messages give too few conjunctions for a spread of position errors: {len(fast)}."
        run.warn(f"{text} Give {FEW_EVENTS} or more.", key=_KEY, bears_on=_FIGURES)
    if given.radius is None and (radii_m := [each.radius_m for each in fast if each.radius_m]):
        text = f"The messages' own hard-body radius (a median of {median(radii_m):.3g} m) is not used."
        run.warn(f"{text} Give `radius` to replace the one from the spacecraft's size.", key=_KEY, bears_on=_FIGURES)
    lead_d = median(each.lead_time_s for each in fast) / DAY_S
    summary = _summary("messages", sorted(each.sigma_m for each in fast))
    return replace(summary, messages=len(messages), median_lead_time_d=lead_d)
