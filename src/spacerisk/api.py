"""The Python interface: assess, sweep, optimise and compare."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from concurrent.futures import Executor
from contextlib import nullcontext
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

from spacerisk.analyses.provenance import warnings_of
from spacerisk.analyses.records import to_json_data
from spacerisk.analyses.registry import start_run
from spacerisk.analyses.run import Progress, Run, no_progress
from spacerisk.errors import InputError
from spacerisk.files.ledger import Ledger, recording
from spacerisk.model.model import Model
from spacerisk.study.ahead import working_ahead
from spacerisk.study.assessment import Assessment, assessed
from spacerisk.study.cases import combined, read_cases
from spacerisk.study.checkpoint import Checkpoint
from spacerisk.study.compare import Comparison, compare_results, read_results
from spacerisk.study.full_run import assess_model, check_model
from spacerisk.study.sweep import SweptRuns, swept

if TYPE_CHECKING:
    from spacerisk.analyses.compliance import ComplianceResult
    from spacerisk.analyses.disposal.result import DisposalResult
    from spacerisk.analyses.environment import EnvironmentResult
    from spacerisk.analyses.fleet.result import FleetResult
    from spacerisk.analyses.geometry.result import GeometryResult
    from spacerisk.analyses.impact.result import ImpactResult
    from spacerisk.analyses.imported import ImportedResult
    from spacerisk.analyses.launch.result import LaunchResult
    from spacerisk.analyses.mission.result import MissionResult
    from spacerisk.analyses.reliability.result import ReliabilityResult
    from spacerisk.analyses.spread import SpreadResult
    from spacerisk.analyses.streams import StreamsResult
    from spacerisk.analyses.views import ViewsResult
    from spacerisk.filings.writing import WrittenFiling
    from spacerisk.report.das.folder import DasFolder
    from spacerisk.report.overview import Overview
    from spacerisk.report.part_meshes import PartRisks
    from spacerisk.report.studies.sweep import SweepTable
    from spacerisk.study.advice import AdviceResult
    from spacerisk.study.optimise import Optimum
    from spacerisk.study.remedies.search import Miss
    from spacerisk.study.uncertainty import UncertaintyResult

# As in typeshed. A script knows which analyses its model asks for, so a type checker checks the fields of each result
# but does not demand a test for None. Inside the package, `Assessment` does demand it.
MaybeNone: TypeAlias = Any


@dataclass(frozen=True, repr=False)
class Results(Assessment):
    """The typed result of each analysis, with the ways to save and show them."""

    environment: EnvironmentResult | MaybeNone = None
    geometry: GeometryResult | MaybeNone = None
    impact: ImpactResult | MaybeNone = None
    reliability: ReliabilityResult | MaybeNone = None
    disposal: DisposalResult | MaybeNone = None
    mission: MissionResult | MaybeNone = None
    launch: LaunchResult | MaybeNone = None
    compliance: ComplianceResult | MaybeNone = None
    spread: SpreadResult | MaybeNone = None
    uncertainty: UncertaintyResult | MaybeNone = None
    advice: AdviceResult | MaybeNone = None
    optimum: Optimum | MaybeNone = None
    views: ViewsResult | MaybeNone = None
    streams: StreamsResult | MaybeNone = None
    imported: ImportedResult | MaybeNone = None
    fleet: FleetResult | MaybeNone = field(default=None, kw_only=True)
    _run: Run = field(kw_only=True, compare=False)

    @cached_property
    def remedied(self) -> Results:
        """These results with `advice.misses` in their JSON. It takes further runs only if a requirement is missed."""
        if self.advice is not None or self.model.advice is False or not self.missed:
            return self
        return replace(self, data=self.data | {"advice": {"misses": to_json_data(self._misses, (), [])}})

    @cached_property
    def _misses(self) -> list[Miss]:
        from spacerisk.study.remedies.search import misses_of

        with self._run.reporting():
            return misses_of(self._run)

    @cached_property
    def advised(self) -> Results:
        """These results with `advice` on what to change, which takes further runs."""
        if self.advice is not None or self.model.advice is False:
            return self
        from spacerisk.study.advice import advise

        with self._run.reporting():
            return replace(self.remedied, advice=advise(self._run, self._misses))

    def write(self, folder: Path | str) -> Path:
        """Write results.json, the CSV tables and report.html, all or none. Gives the report's path."""
        from spacerisk.report.folder import write_results

        return write_results(self.advised, Path(folder))

    def overview(self) -> Overview:
        """The matrix, the headline figures and any advice as plain data, in the report's words."""
        from spacerisk.report.overview import overview_of

        return overview_of(self)

    def part_risks(self) -> list[PartRisks]:
        """The figures by which a picture can colour the components."""
        from spacerisk.report.part_meshes import part_risks

        return part_risks(self)

    def fault_tree_svg(self) -> str | None:
        """The report's drawing of the fault tree, where the model has one."""
        from spacerisk.report.overview import fault_tree_svg

        return fault_tree_svg(self)

    def filing(self, kind: str, path: Path | str) -> WrittenFiling:
        """Write the "odar", "fcc" or "esa" document as a Word file. Gives its `path`, and the `blanks` left in it."""
        from spacerisk.filings.writing import write_filing

        return write_filing(self._run, kind, Path(path))

    def model_text(self) -> str:
        """The model's file with the values set for this run written in, and its comments kept."""
        from spacerisk.model.rewriting import rewritten

        return rewritten(self.model.source)

    def __repr__(self) -> str:
        from spacerisk.report.terminal import summary_text

        return summary_text(self)

    def _repr_html_(self) -> str:
        from spacerisk.report.html import notebook_view

        return notebook_view(self)


class Sweep(SweptRuns):
    """The runs of a sweep, in order. Each is `{"set": ..., "results": ...}`, as in the JSON."""

    @cached_property
    def table(self) -> SweepTable:
        from spacerisk.report.studies.sweep import SweepTable

        return SweepTable.of(self)

    def write(self, folder: Path | str) -> Path:
        """Write sweep.csv, sweep.json and report.html. Gives the report's path."""
        from spacerisk.report.studies.sweep import write_sweep

        return write_sweep(self, self.table, Path(folder))


def assess(
    model: Model,
    *,
    seed: int = 0,
    threads: int | None = None,
    executor: Executor | None = None,
    progress: Progress = no_progress,
) -> Results:
    """Run every analysis that the model asks for. The same model and seed give the same results on any threads."""
    run = start_run(model, seed=seed, threads=threads, progress=progress)
    with working_ahead(run):
        check_model(run)
        return Results(**vars(assess_model(run, executor)), _run=run)


def check(model: Model) -> list[str]:
    """Read the model's files without analysing. Gives the warnings, or raises `InputError` with every error."""
    run = start_run(model)
    check_model(run)
    return warnings_of(run)


def sweep(
    model: Model,
    vary: Mapping[str, Sequence[Any]] | None = None,
    *,
    cases: Sequence[Mapping[str, Any]] | Path | str = ({},),
    figures: Sequence[str] = (),
    resume_in: Path | str | None = None,
    seed: int = 0,
    threads: int | None = None,
    executor: Executor | None = None,
    progress: Progress = no_progress,
) -> Sweep:
    """Run each of `cases` (a list, or a table's path) with every combination of `vary`.

    `figures` adds result keys to the table and plots. Finished runs are kept in the folder `resume_in`, and are
    not made again while the model, its files and the seed stay as they are.
    """
    run = start_run(model, seed=seed, threads=threads, progress=progress)
    with recording(Ledger()) as read:
        every_case = combined(vary or {}, read_cases(Path(cases), model) if isinstance(cases, Path | str) else cases)
    checkpoint = Checkpoint(None if resume_in is None else Path(resume_in))
    with working_ahead(run, every_case[0]) if every_case and executor is None else nullcontext():
        return Sweep(**swept(run, every_case, figures, checkpoint, executor), warnings=list(read.warnings))


def optimise(
    model: Model,
    *,
    seed: int = 0,
    threads: int | None = None,
    executor: Executor | None = None,
    progress: Progress = no_progress,
) -> Results:
    """Size the walls that the model's `optimise` section names. Gives that design's results, with `optimum`."""
    from spacerisk.study.optimise import optimum_of

    run = start_run(model, seed=seed, threads=threads, progress=progress)
    check_model(run)
    with run.reporting():
        optimum, confirming = optimum_of(run, executor)
    check_model(confirming)
    return Results(**vars(assessed(confirming, optimum=optimum)), _run=confirming)


def export_das(model: Model, folder: Path | str, *, overwrite: bool = False) -> DasFolder:
    """Write the model as a project of NASA's DAS 3. Gives its `path`, and under `not_held` what DAS cannot hold.

    Files of the folder that hold anything else are replaced only with `overwrite`.
    """
    from spacerisk.report.das.folder import write_das_folder

    run = start_run(model)
    run.solves_options = False
    check_model(run)
    return write_das_folder(run, Path(folder), overwrite=overwrite)


def compare(*results: Results | Path | str) -> Comparison:
    """Every figure of two or more results (or their results.json files) side by side."""
    if len(results) < 2:
        raise InputError("there is nothing to compare with", fix="Give two results or more.")
    data = [each.to_dict() if isinstance(each, Results) else read_results(Path(each)) for each in results]
    names = [str(each["provenance"].get("model")) for each in data]
    if len(set(names)) < len(names):
        paths = [Path(name if isinstance(each, Results) else each) for name, each in zip(names, results, strict=True)]
        names = [path.absolute().parent.name if path.name == "results.json" else path.name for path in paths]
    if len(set(names)) < len(names):
        names = [f"{number}: {name}" for number, name in enumerate(names, 1)]
    return compare_results(dict(zip(names, data, strict=True)))
