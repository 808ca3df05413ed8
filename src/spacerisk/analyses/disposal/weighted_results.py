"""The figures of one satellite, weighted by the chance that its disposal fails. Field names are the JSON keys."""

from dataclasses import dataclass


@dataclass(frozen=True)
class WeightedRisk:
    """Probability of being hit by an object of at least that size, with no credit for avoidance."""

    probability_1cm: float | None
    probability_10cm: float | None


@dataclass(frozen=True)
class WeightedCollisions:
    """`decay` runs from the end of the mission, or from an earlier death."""

    decay: WeightedRisk
    whole_life: WeightedRisk


@dataclass(frozen=True)
class Averages:
    """Means over some outcomes of one satellite.

    `lifetime_yr` runs from the end of the mission, or from an earlier death. It is null if the satellite may outlast
    the horizon, at which `lifetime_within_horizon_yr` and the collision figures stop.
    """

    lifetime_yr: float | None
    lifetime_within_horizon_yr: float
    outlasts_horizon_probability: float
    collision: WeightedCollisions
    expected_casualties: float | None
    casualty_probability: float | None


@dataclass(frozen=True)
class Weighted(Averages):
    """The means over all outcomes, beside those if disposal works and those if the satellite dies first."""

    failure_probability: float
    on_success: Averages
    on_failure: Averages | None
