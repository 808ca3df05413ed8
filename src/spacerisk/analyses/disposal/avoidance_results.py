"""The results of collision avoidance."""

from dataclasses import KW_ONLY, dataclass
from typing import Literal

from spacerisk.analyses.records import internal, optional

ErrorSource = Literal["typical", "messages", "stated"]


@dataclass(frozen=True)
class PositionErrors:
    """The 1-sigma errors in the encounter plane that the figures rest on: one pair for each of `events`.

    `source` is the shipped table, the operator's `messages`, or the model's own `stated` pairs.
    """

    source: ErrorSource
    events: int
    median_minor_m: float
    median_major_m: float
    messages: int | None = optional()
    median_lead_time_d: float | None = optional()
    pairs_m: tuple[tuple[float, float], ...] = internal(())


@dataclass(frozen=True)
class AvoidanceLevel:
    """Yearly figures, as means over the mission. Residual risk is of tracked objects, remaining risk of all.

    `outage_h_per_yr` is left out where the model gives no outage for a manoeuvre.
    """

    accepted_probability: float
    manoeuvres_per_yr: float
    removed_per_yr: float
    residual_per_yr: float
    remaining_per_yr: float
    removed_share: float | None
    delta_v_m_s: float
    propellant_kg: float
    _: KW_ONLY
    outage_h_per_yr: float | None = optional()
    manoeuvres_per_yr_stderr: float | None = optional()
    removed_share_stderr: float | None = optional()


@dataclass(frozen=True)
class Avoidance(AvoidanceLevel):
    """Collision avoidance at the accepted probability.

    `delta_v_m_s` and `propellant_kg` are for the whole mission. `levels` holds other accepted probabilities, and
    `for_90_percent` the highest below 1e-4, to two digits, that removes 90 % of the risk, as ESA asks.
    """

    collisions_per_yr: float
    false_alarm_share: float | None
    delta_v_each_m_s: float
    propellant_each_kg: float
    outage_s: float
    levels: list[AvoidanceLevel]
    for_90_percent: AvoidanceLevel | None = None
    position_errors: PositionErrors | None = None
