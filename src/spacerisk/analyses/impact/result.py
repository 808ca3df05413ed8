"""What the impact analysis gives. Counts are expected numbers over all phases."""

from __future__ import annotations

from dataclasses import dataclass, field

from spacerisk.analyses.records import internal, optional
from spacerisk.arrays import Floats
from spacerisk.reliability.degradation import Degradation


@dataclass(frozen=True, eq=False)
class Bins:
    """The edges that all breakdowns share. The end bins also hold whatever lies beyond them."""

    time_yr: Floats
    """The time since the start of the first phase. Every phase starts and ends on an edge."""
    diameter_m: Floats
    mass_kg: Floats
    speed_km_s: Floats
    azimuth_deg: Floats
    elevation_deg: Floats


@dataclass(frozen=True, eq=False)
class Breakdown:
    """One count, split eight ways. Each split adds up to the count."""

    source: dict[str, float]
    phase: dict[str, float]
    time: Floats
    diameter: Floats
    mass: Floats
    speed: Floats
    direction: Floats
    """Shape (elevation, azimuth): where particles come from. The spacecraft's are in the local orbital frame, and a
    component's in body axes."""
    population: dict[str, dict[str, float]] = field(default_factory=dict)
    """By source, then by population: fragments, a break-up's cloud, a file's density class or a meteoroid stream."""
    population_by_phase: dict[tuple[int, str, str], float] = internal(default_factory=dict)
    """By the phase's index, the source and the population."""


@dataclass(frozen=True)
class Impacts:
    """Hits on the spacecraft, within the environment's limits on diameter and mass."""

    debris: float
    debris_stderr: float
    meteoroids: float
    meteoroids_stderr: float
    total: float
    total_stderr: float
    by: Breakdown


@dataclass(frozen=True)
class Breakup:
    """Catastrophic hits. The figures are None where the spacecraft has no mass."""

    expected: float | None
    expected_stderr: float | None
    probability: float | None
    probability_stderr: float | None
    untrackable: float | None
    """The part of `expected` that no manoeuvre avoids: meteoroids, and debris under 10 cm."""
    threshold_j_g: float
    by: Breakdown | None


@dataclass(frozen=True)
class Failures:
    """Particles that defeat at least one component, structure aside. Each counts once."""

    expected: float
    expected_stderr: float
    untested_share: float | None
    """The share judged outside the range on which its limit equation was tested."""
    untested_share_by: dict[str, float]
    """The untested share by cause, such as speed. A particle can be outside the range for several causes."""
    by: Breakdown


@dataclass(frozen=True)
class Entry:
    """A way in: the outermost wall that the particles which defeat a component pass."""

    component: str
    face: str
    """The body axis nearest to that wall's outward normal: +x, -x, +y, -y, +z or -z."""
    share: float


@dataclass(frozen=True, eq=False)
class Residual:
    """The particles that reach a component through at least one wall, as they arrive."""

    particles: float
    speed_km_s: float
    speed_km_s_stderr: float
    """The mean speed of the centre of mass of a particle and the wall material that it carries along."""
    mass_kg: float
    mass_kg_stderr: float
    """The geometric mean of that mass. The plain mean would be that of the few largest objects."""
    by_speed: Floats | None
    by_mass: Floats | None
    """`particles` between the edges of `bins`; None in a model of more than 2,000 components."""


@dataclass(frozen=True, eq=False)
class Cumulative:
    """A component's figures at each edge of `bins`. The last two are None with no wall or material."""

    impacts: Floats
    failures: Floats | None
    no_failure_probability: Floats | None


@dataclass(frozen=True, eq=False)
class Against:
    """A component's figures up to each time, and from each diameter and each mass up."""

    time: Cumulative
    diameter: Cumulative
    mass: Cumulative


@dataclass(frozen=True)
class EfficiencyPercentiles:
    """The efficiency at the end of the last phase is at most these with a chance of 5, 50 and 95 %."""

    p05: float
    p50: float
    p95: float


@dataclass(frozen=True)
class ComponentRisk:
    """The risk to one copy of a component, with all its pieces. Failure figures are None with no wall or material."""

    structure: bool
    impacts: float
    impacts_stderr: float
    failures: float | None
    failures_stderr: float | None
    no_failure_probability: float | None
    no_failure_probability_stderr: float | None
    expected_efficiency: float | None
    expected_efficiency_stderr: float | None
    failures_by_source: dict[str, float]
    failures_by_phase: dict[str, float]
    untested_share: float | None
    entries: tuple[Entry, ...]
    """The main ways in, largest first."""
    share_at_smallest: float = internal()
    """The share of the failures that lie on shot lines where even the smallest particle counted is enough."""
    degrades: bool = internal()
    efficiency_over_time: Floats = internal()
    """Expected efficiency at each edge of `bins.time_yr`, hits that leave none included."""
    impacts_by: Breakdown | None = internal()
    failures_by: Breakdown | None = internal()
    """The breakdowns of impacts and of failures are None in a model of more than 2,000 components."""
    copies: int = 1
    """The number of copies in the component's blocks. The spacecraft's figures count them all."""
    efficiency_percentiles: EfficiencyPercentiles | None = optional()
    degradation: Degradation | None = internal(None)
    """The hits that wear the component without failing it. Both are None with no degradation curve."""
    impacts_by_population: dict[str, dict[str, float]] = field(default_factory=dict, kw_only=True)
    failures_by_population: dict[str, dict[str, float]] = field(default_factory=dict, kw_only=True)
    """Both are by source, then by population. They are empty in a model of more than 2,000 components."""
    reached: float | None = 0.0
    reached_stderr: float | None = 0.0
    """Particles that arrive at it, directly or through every wall ahead: the impact sensitivity of Hu et al. (2020)."""
    residual: Residual | None = None
    """None where no particle comes through a wall."""
    against: Against | None = None
    """None in a model of more than 2,000 components."""


@dataclass(frozen=True)
class JointKill:
    """Particles that defeat exactly these components, structure aside."""

    components: tuple[str, ...]
    expected: float
    expected_stderr: float
    rate_per_yr: float


@dataclass(frozen=True, eq=False)
class KillRates:
    """Independent Poisson events for the reliability model, as each phase's mean rate per year.

    The last three axes of each array are phase, source (debris, meteoroids) and size class (under
    10 cm, 10 cm and up). A catastrophic hit is also counted in the set that it defeats; take away
    `catastrophic_per_yr` to make the sets independent of break-up.
    """

    sets: tuple[tuple[str, ...], ...]
    """Each exact set of components that one particle defeats, single ones too; no structure."""
    per_yr: Floats
    catastrophic_per_yr: Floats
    """Both have the shape (sets, phases, 2, 2)."""
    structure: tuple[str, ...]
    structure_per_yr: Floats
    structure_catastrophic_per_yr: Floats
    """Both have the shape (structure, phases, 2, 2): penetrations, which overlap the sets above."""
    breakup_per_yr: Floats
    """Shape (phases, 2, 2); zeros where the spacecraft has no mass."""


@dataclass(frozen=True, eq=False)
class RiskMap:
    """Counts on each triangle of the scene. Divide by its area and the duration for a rate."""

    impacts: Floats
    failures: Floats
    """Failures of the triangle's own component, where the particle meets its wall."""
    entries: Floats
    """Particles that defeat any component, structure aside, at the first wall that they pass."""


@dataclass(frozen=True, eq=False)
class Uncounted:
    """What particles outside the sizes counted would add. The last axis has the columns of `impact.uncounted`."""

    failures: Floats
    loss: Floats
    """The uncounted failures and loss of function each have a row for each component."""
    breakup: Floats


@dataclass(frozen=True)
class Sampling:
    """How the shapes were sampled."""

    shot_lines: int
    accuracy: float
    """The relative standard error asked for."""
    worst_error: float
    """The largest relative standard error among the figures that `accuracy` covers."""
    converged: bool
    reused: bool
    """Whether a study scored the shot lines of the unchanged model again, in place of casting new ones."""


@dataclass(frozen=True)
class ImpactResult:
    method: str
    limit: str
    duration_yr: float
    impacts: Impacts
    breakup: Breakup
    failures: Failures
    no_failure_probability: float | None
    """None where no component, structure aside, has a wall or a material."""
    no_failure_probability_stderr: float | None
    components: dict[str, ComponentRisk]
    joint_kills: tuple[JointKill, ...]
    """The likeliest sets of two or more, largest first."""
    joint_kills_expected: float
    joint_kills_expected_stderr: float
    """Particles that defeat two components or more, over all sets."""
    bins: Bins
    sampling: Sampling | None = optional()
    """None where the model has no shapes, and so nothing is sampled."""
    kill_rates: KillRates = internal()
    risk_map: RiskMap | None = internal()
    uncounted: Uncounted | None = internal(None)
