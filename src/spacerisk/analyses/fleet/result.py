"""The results of the fleet analysis. Field names are the JSON keys. Counts are expected values."""

from dataclasses import dataclass

from spacerisk.analyses.disposal.weighted_results import Averages


@dataclass(frozen=True)
class FleetCollisions:
    """Collisions of any satellite with debris of at least that size, over whole lives, with no avoidance."""

    probability_1cm: float | None
    probability_10cm: float | None
    expected_1cm: float | None
    expected_10cm: float | None


@dataclass(frozen=True)
class WithinFleet:
    """Collisions between two members, at least one of them dead or descending.

    `expected` is the sum of the three kinds that follow it, and `probability` is that of one or more.
    """

    probability: float
    probability_per_satellite: float
    expected: float
    dead_with_working: float
    descending_with_working: float
    among_dead_and_descending: float


@dataclass(frozen=True)
class RequiredService:
    """What a mean availability needs: the least spares with their launches, or the lead time with the stated spares."""

    availability: float
    spares: int | None
    launched: float | None
    launch_rate_per_yr: float | None
    longest_lead_time_yr: float | None


@dataclass(frozen=True)
class Availability:
    """The probability that enough satellites work: its mean over the span, and its lowest value."""

    mean: float
    lowest: float
    working_mean: float
    time_yr: list[float]
    curve: list[float]


@dataclass(frozen=True)
class History:
    """Satellites in orbit, by years from the first launch. Those `standing_by` can manoeuvre, and do not serve."""

    time_yr: list[float]
    working: list[float]
    standing_by: list[float]
    descending: list[float]
    dead: list[float]


@dataclass(frozen=True)
class FleetResult:
    """Totals over every satellite that is launched. Only the figures under `per_satellite` are for one.

    `launch_rate_per_yr` is the satellites a year that keep a replenished fleet full, in the long run.
    Object-years stop at the disposal analysis's horizon, at which `derelicts_at_horizon` are still in orbit.
    """

    basis: str
    satellites: int
    spares: int
    need: int
    replenished: bool
    span_yr: float
    launched: float
    launch_rate_per_yr: float | None
    failed_in_orbit: float | None
    availability: Availability | None
    required: RequiredService | None
    derelict_object_years: float | None = None
    descending_object_years: float | None = None
    derelicts_at_horizon: float | None = None
    released_objects: float | None = None
    released_object_years: float | None = None
    reenters: bool | None = None
    expected_casualties: float | None = None
    casualty_probability: float | None = None
    collision: FleetCollisions | None = None
    within: WithinFleet | None = None
    per_satellite: Averages | None = None
    history: History | None = None
