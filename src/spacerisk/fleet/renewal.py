"""One slot of a fleet, refilled after each failure and each retirement: a renewal process."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from spacerisk.arguments import finite, non_negative, positive, probability, require
from spacerisk.arrays import Floats

_STEPS_IN_A_LIFE, _STEPS_IN_AN_OUTAGE, _MOST_STEPS = 400, 8, 8000
# Whole years miss the calendar's by up to a day each, which must not launch one more generation.
_SLACK = 0.003


@dataclass(frozen=True)
class SlotHistory:
    """What is expected of one slot, in even steps through the span of the service.

    Attributes
    ----------
    step_s : float
        Length of a step, in s.
    launches : ndarray
        Expected launches at the start of each step. The first satellite is among those of the first step.
    empty : ndarray
        Probability that the slot has no working satellite, in the middle of each step of the service.
    mean_cycle_s : float
        Mean time from one launch to the next, in s.
    """

    step_s: float
    launches: Floats
    empty: Floats
    mean_cycle_s: float

    @property
    def launch_times_s(self) -> Floats:
        return self.step_s * np.arange(len(self.launches), dtype=float)


def replenished_slot(
    survival: Callable[[Floats], Floats],
    service_life_s: float,
    span_s: float,
    lead_time_s: float,
    *,
    raising_s: float = 0.0,
) -> SlotHistory:
    """Launches and outages of one slot whose satellite is replaced when it fails or retires.

    A satellite that fails at the age X is followed by a launch C = min(X + τ, D) after its own, for a lead time τ
    and a service life D: a retirement is foreseen, and leaves no gap. The launches u solve the renewal equation
    u = δ + u * f_C. The slot is empty with the probability u * (P(C > y) − S(a + y)), for 0 ≤ y < D.

    Parameters
    ----------
    survival : callable
        S: the probability that a satellite still serves, for an array of ages since its launch, in s.
    service_life_s : float
        D: time from a satellite's entry into service to its retirement, in s.
    span_s : float
        Length of the service, in s. No satellite is launched that would enter service after it.
    lead_time_s : float
        τ: time from a failure to the launch of the replacement, in s. Infinite if failures are not replaced.
    raising_s : float
        a: time from a satellite's launch to its entry into service, in s.

    Returns
    -------
    SlotHistory
        Expected launches, and the probability that the slot is empty, by step.

    Notes
    -----
    Valid range: like satellites that fail independently, and launches that never fail or queue. Times are rounded to
    a step: 1/400 of the life or 1/8 of an outage, unless the span would then take over 8000 steps (our choice).

    References
    ----------
    .. [1] Barlow and Proschan (1965), Mathematical Theory of Reliability, age replacement (not opened).
    """
    positive("service_life_s", service_life_s), positive("span_s", span_s)
    non_negative("lead_time_s", lead_time_s), non_negative("raising_s", finite("raising_s", raising_s))
    require(span_s <= 1000 * service_life_s, "span_s <= 1000 service_life_s", span_s=span_s)
    lives = span_s / service_life_s
    lives = round(lives) if lives > 0.5 and abs(lives - round(lives)) < _SLACK * min(lives, 4) else lives
    outage_s = lead_time_s + raising_s
    wanted = max(_STEPS_IN_A_LIFE / min(lives, 1), _STEPS_IN_AN_OUTAGE * service_life_s / outage_s if outage_s else 0)
    in_life = math.ceil(min(wanted, _MOST_STEPS / lives, 10 * _MOST_STEPS))
    step_s, steps = service_life_s / in_life, max(round(lives * in_life), 1)

    ages_s = step_s * (np.arange(in_life) + 0.5)
    serves = probability("survival", survival(raising_s + ages_s))
    unreplaced = np.where(ages_s < lead_time_s, 1.0, survival(np.maximum(ages_s - lead_time_s, 0.0)))
    require(unreplaced[0] > 1e-6, "satellites that outlast one step, or a longer lead time")
    cycle = -np.diff(unreplaced, prepend=1.0, append=0.0)

    launches = np.zeros(steps)
    launches[0] = 1 / unreplaced[0]
    backward = cycle[:0:-1] / unreplaced[0]
    for step in range(1, steps):
        reach = min(step, in_life)
        launches[step] = launches[step - reach : step] @ backward[in_life - reach :]
    empty = np.convolve(launches, np.maximum(unreplaced - serves, 0.0)[:steps])[:steps]
    return SlotHistory(step_s, launches, np.minimum(empty, 1.0), float(unreplaced.sum()) * step_s)
