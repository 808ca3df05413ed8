"""The results of the disposal analysis. Field names are the JSON keys."""

from __future__ import annotations

from dataclasses import dataclass, field
from datetime import date
from typing import TYPE_CHECKING

from spacerisk.analyses.disposal.avoidance_results import Avoidance as Avoidance
from spacerisk.analyses.disposal.avoidance_results import AvoidanceLevel as AvoidanceLevel
from spacerisk.analyses.disposal.orbit_results import LifetimeSpread, LongTerm, PhaseOrbit, StationKeeping
from spacerisk.analyses.disposal.reentry_results import Fragment as Fragment
from spacerisk.analyses.disposal.reentry_results import Reentry as Reentry
from spacerisk.analyses.disposal.released_results import Released
from spacerisk.analyses.disposal.weighted_results import Weighted
from spacerisk.analyses.records import internal

if TYPE_CHECKING:
    from spacerisk.disposal.decay import Decay, OrbitState


@dataclass(frozen=True)
class DisposalOrbit:
    """The orbit in which the spacecraft is left."""

    perigee_km: float
    apogee_km: float
    inclination_deg: float
    eccentricity: float


@dataclass(frozen=True)
class Option:
    """One way to dispose. `lifetime_yr` is null past the horizon."""

    perigee_km: float
    apogee_km: float
    sail_area_m2: float
    delta_v_m_s: float
    propellant_kg: float
    thrust_time_d: float
    lifetime_yr: float | None


@dataclass(frozen=True)
class Options:
    """Doing nothing, and the least of each remedy that meets `lifetime_limit_yr`; null if not needed or no use."""

    lifetime_limit_yr: float
    none: Option
    perigee: Option | None
    drag_sail: Option | None
    low_thrust: Option | None
    controlled: Option | None
    graveyard: Option | None


@dataclass(frozen=True)
class GraveyardHeight:
    """Planned and required height of the perigee above the geostationary altitude."""

    raise_km: float
    required_raise_km: float


@dataclass(frozen=True)
class CollisionRisk:
    """Probability of being hit by an object of at least that size, with no credit for avoidance."""

    probability_1cm: float | None
    probability_10cm: float | None


@dataclass(frozen=True)
class Collisions:
    """Collision risk by stage of life. `density_1cm_per_km3` is the greatest over the mission's phases."""

    mission: CollisionRisk
    decay: CollisionRisk
    whole_life: CollisionRisk
    density_1cm_per_km3: float | None
    time_yr: list[float] = internal(default_factory=list)
    cumulative: list[list[float]] = internal(default_factory=list)


@dataclass(frozen=True)
class StowedCase:
    """The same mission if nothing deploys. Each figure means what its namesake in `DisposalResult` does."""

    cross_section_m2: float
    area_to_mass_m2_kg: float
    reentry_date: date | None
    collision: Collisions
    lifetime_yr: float | None
    lifetime_low_activity_yr: float | None
    lifetime_high_activity_yr: float | None
    conservative_lifetime_yr: float | None
    natural_lifetime_yr: float | None
    lifetime_from_launch_yr: float | None
    history: tuple[OrbitState, ...] = internal()
    """The orbit from the start of the first phase."""


@dataclass(frozen=True)
class Success:
    """Probability that the items needed for disposal still work when it ends.

    The flags say which causes have any data: failures, impacts, and both debris and meteoroids among those.
    """

    needs: list[str]
    probability: float | None
    probability_stderr: float | None
    without_impacts: float
    impact_failure_probability: float | None
    impact_failure_probability_stderr: float | None
    small_impact_failure_probability: float | None
    small_impact_failure_probability_stderr: float | None
    counts_failures: bool
    counts_impacts: bool
    counts_both_sources: bool


@dataclass(frozen=True)
class Explosion:
    """Probability of `event` from on-board causes, over the `span_yr` up to the end of disposal."""

    event: str
    probability: float
    span_yr: float


@dataclass(frozen=True)
class DisposalResult:
    """Results of the end-of-life analysis.

    Lifetimes run from the mission's end, `start_date`, and are null past `horizon_yr`. `lifetime` is in words.
    """

    method: str
    start_date: date
    mission_yr: float
    orbit: DisposalOrbit
    mass_kg: float
    cross_section_m2: float
    delta_v_m_s: float
    propellant_kg: float
    thrust_time_d: float
    solar_activity: str
    lifetime: str
    lifetime_yr: float | None
    lifetime_low_activity_yr: float | None
    lifetime_high_activity_yr: float | None
    conservative_lifetime_yr: float | None
    natural_lifetime_yr: float | None
    lifetime_from_launch_yr: float | None
    horizon_yr: float
    reentry_date: date | None
    crosses_leo: bool
    in_geo: bool
    crosses_geo: bool
    controlled: bool
    manoeuvrable: bool
    avoids_collisions: bool
    needs_action: bool
    graveyard: GraveyardHeight | None
    options: Options
    collision: Collisions | None
    avoidance: Avoidance | None
    reentry: Reentry | None
    success: Success | None
    retired_yr: float = 0.0
    left_above_leo: bool = False
    long_term_reentry: bool = False
    geo_100_year_test: bool = False
    comes_down_early: bool = False
    long_term: LongTerm | None = None
    lifetime_spread: LifetimeSpread | None = None
    phases: dict[str, PhaseOrbit] = field(default_factory=dict)
    station_keeping: StationKeeping | None = None
    paths: dict[str, Decay] = internal(default_factory=dict)
    released: Released | None = None
    stowed: StowedCase | None = None
    weighted: Weighted | None = None
    explosion: Explosion | None = None
