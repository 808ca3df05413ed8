"""The results of a model's analyses and studies, with their provenance."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from spacerisk.analyses.compliance import COMPLIANCE
from spacerisk.analyses.disposal import DISPOSAL
from spacerisk.analyses.environment import ENVIRONMENT
from spacerisk.analyses.fleet import FLEET
from spacerisk.analyses.geometry import GEOMETRY
from spacerisk.analyses.impact import IMPACT
from spacerisk.analyses.imported import IMPORTED, ImportedResult
from spacerisk.analyses.launch import LAUNCH
from spacerisk.analyses.mission import MISSION
from spacerisk.analyses.provenance import Provenance, provenance_of, warnings_of
from spacerisk.analyses.records import lookup, to_json_data
from spacerisk.analyses.registry import results_data
from spacerisk.analyses.reliability import RELIABILITY
from spacerisk.analyses.run import Run
from spacerisk.analyses.spread import SPREAD
from spacerisk.analyses.streams import STREAMS
from spacerisk.analyses.views import VIEWS
from spacerisk.compliance.coverage import Coverage, CoverageTable
from spacerisk.model.model import Model
from spacerisk.model.requirements import stated_omissions
from spacerisk.names import Key

if TYPE_CHECKING:
    from spacerisk.analyses.compliance import ComplianceResult
    from spacerisk.analyses.disposal.result import DisposalResult
    from spacerisk.analyses.environment import EnvironmentResult
    from spacerisk.analyses.fleet.result import FleetResult
    from spacerisk.analyses.geometry.result import GeometryResult
    from spacerisk.analyses.impact.result import ImpactResult
    from spacerisk.analyses.launch.result import LaunchResult
    from spacerisk.analyses.mission.result import MissionResult
    from spacerisk.analyses.reliability.result import ReliabilityResult
    from spacerisk.analyses.spread import SpreadResult
    from spacerisk.analyses.streams import StreamsResult
    from spacerisk.analyses.views import ViewsResult
    from spacerisk.study.advice import AdviceResult
    from spacerisk.study.optimise import Optimum
    from spacerisk.study.uncertainty import UncertaintyResult

RESULTS_FORMAT = 1


@dataclass(frozen=True, repr=False)
class Assessment:
    """The typed result of each analysis; None where the model did not ask for it."""

    model: Model
    provenance: Provenance
    warnings: list[str]
    data: dict[str, Any] = field(compare=False)
    environment: EnvironmentResult | None = None
    geometry: GeometryResult | None = None
    impact: ImpactResult | None = None
    reliability: ReliabilityResult | None = None
    disposal: DisposalResult | None = None
    mission: MissionResult | None = None
    launch: LaunchResult | None = None
    compliance: ComplianceResult | None = None
    spread: SpreadResult | None = None
    uncertainty: UncertaintyResult | None = None
    advice: AdviceResult | None = None
    optimum: Optimum | None = None
    views: ViewsResult | None = None
    streams: StreamsResult | None = None
    imported: ImportedResult | None = None
    fleet: FleetResult | None = field(default=None, kw_only=True)
    _coverage: CoverageTable = field(default_factory=CoverageTable, kw_only=True, compare=False)

    def to_dict(self) -> dict[str, Any]:
        """The content of results.json."""
        heading = {"format": RESULTS_FORMAT, "provenance": self.provenance, "warnings": self.warnings}
        return to_json_data(heading | self.data, (), [])

    def __getitem__(self, key: str) -> Any:
        """The value at a dotted key of the JSON, such as "impact.breakup.probability"."""
        return lookup(self.data, key)

    def coverage(self, key: Key) -> Coverage:
        """What the figure at a dotted key leaves out, and the warnings that bear on it."""
        return self._coverage.at(key).accepting(stated_omissions(self.model))

    @property
    def missed(self) -> bool:
        """Whether a requirement is missed."""
        return self.compliance is not None and self.compliance.missed > 0


def assessed(
    run: Run,
    *,
    uncertainty: UncertaintyResult | None = None,
    advice: AdviceResult | None = None,
    optimum: Optimum | None = None,
) -> Assessment:
    """Run every analysis that the model asks for, and join the results to those of the studies given."""
    studies = {"uncertainty": uncertainty, "advice": advice, "optimum": optimum}
    data = results_data(run) | to_json_data({name: each for name, each in studies.items() if each is not None}, (), [])
    return Assessment(
        run.model,
        provenance_of(run),
        warnings_of(run),
        data,
        environment=run.result(ENVIRONMENT),
        geometry=run.result(GEOMETRY),
        impact=run.result(IMPACT),
        reliability=run.result(RELIABILITY),
        disposal=run.result(DISPOSAL),
        fleet=run.result(FLEET),
        mission=run.result(MISSION),
        launch=run.result(LAUNCH),
        compliance=run.result(COMPLIANCE),
        spread=run.result(SPREAD),
        views=run.result(VIEWS),
        streams=run.result(STREAMS),
        imported=run.result(IMPORTED),
        uncertainty=uncertainty,
        advice=advice,
        optimum=optimum,
        _coverage=run.notes.coverage,
    )
