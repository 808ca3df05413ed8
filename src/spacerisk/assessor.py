"""Assessing one design after another, as an editor does: unchanged work is reused, and a rough answer comes first."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from spacerisk.analyses.cache import Cache
from spacerisk.analyses.provenance import warnings_of
from spacerisk.analyses.registry import ANALYSES
from spacerisk.analyses.run import Progress, Run, no_progress
from spacerisk.analyses.scope import asks_for_impacts
from spacerisk.api import Results
from spacerisk.errors import InputError
from spacerisk.model.model import Model
from spacerisk.study.assessment import assessed
from spacerisk.study.full_run import assess_model, check_model

if TYPE_CHECKING:
    from spacerisk.report.part_meshes import PartMeshes

ROUGH_ACCURACY = 0.1
ROUGH_WARNING = "These figures are rough, for a first look. Do not sign or file them."
_ROUGH_SLACK = 5.0  # times the usual tolerance on the errors of shot lines that are scored again


class _Watched(Cache):
    """Every costly step of every variant asks the cache first, which makes that the place to stop at."""

    def __init__(self, checkpoint: Callable[[], None]) -> None:
        super().__init__()
        self._checkpoint = checkpoint

    def get(self, key: bytes) -> Any:
        self._checkpoint()
        return super().get(key)


def _carry_on() -> None:
    pass


class Assessor:
    """Assesses models that differ little, and keeps the work that they share.

    `checkpoint` is called between steps. Whatever it or `progress` raises ends the work, and loses no finished step.
    """

    def __init__(
        self,
        *,
        seed: int = 0,
        threads: int | None = None,
        progress: Progress = no_progress,
        checkpoint: Callable[[], None] = _carry_on,
    ) -> None:
        self._seed, self._threads, self._progress = seed, threads, progress
        self._cache = _Watched(checkpoint)
        self._latest: Run | None = None
        self._first: Run | None = None

    @staticmethod
    def material_names() -> tuple[str, ...]:
        """The built-in materials, for an editor to offer."""
        from spacerisk.disposal.materials import material_names

        return tuple(material_names())

    def check(self, model: Model) -> list[str]:
        """As `spacerisk.check`."""
        check_model(run := self._run(model))
        return warnings_of(run)

    def meshes(self, model: Model) -> PartMeshes | None:
        """The shapes for display, with no analysis; None if there are none."""
        from spacerisk.analyses.geometry.scene import assembly_of
        from spacerisk.report.part_meshes import meshes_of

        with (run := self._run(model)).reporting():
            assembly = assembly_of(run)
        return meshes_of(model, assembly) if assembly else None

    def assess(self, model: Model) -> Results:
        """The results that `spacerisk.assess` gives, to the last digit."""
        check_model(run := self._run(model))
        results = Results(**vars(assess_model(run)), _run=run)
        self._first = self._first if self._origin_for(run) else run
        self._latest = run
        return results

    def rough(self, model: Model) -> Results | None:
        """Quicker results that carry `ROUGH_WARNING`, or None where `assess` is as quick.

        The shot lines of an earlier full assessment are scored again for other walls. For other shapes or orbits,
        few new ones are cast. Decays take longer steps. Other ways of disposal, uncertainty, advice and the
        details that no verdict reads are left out.
        """
        casts = asks_for_impacts(model) and any(component.shape for component in model.components.values())
        if not (casts or model.disposal or model.uncertainty or model.advice):
            return None
        check_model(run := self._run(model))
        if casts and (origin := self._origin_for(run)):
            run = self._run(model, origin)
            run.reuse_slack = _ROUGH_SLACK
        elif casts and (model.impact is None or model.impact.accuracy < ROUGH_ACCURACY):
            run = self._run(model.with_values({"impact.accuracy": ROUGH_ACCURACY}))
        run.is_rough = True
        run.solves_options = run.needs("disposal.options")
        run.warn(ROUGH_WARNING)
        return Results(**vars(assessed(run)), _run=run)

    def _origin_for(self, run: Run) -> Run | None:
        """The full run whose shot lines serve: the latest if its impacts are the same, or else the first with them.

        Scoring lines again starts with scoring them unchanged, which is so done only once.
        """
        from spacerisk.analyses.impact.inputs import inputs_of

        if not (self._latest and self._first and asks_for_impacts(self._latest.model) and asks_for_impacts(run.model)):
            return None
        try:
            with run.reporting():
                own, latest = inputs_of(run), inputs_of(self._latest)
        except InputError:  # a file of the earlier model is gone
            return None
        return self._latest if own.key == latest.key else self._first if own.lines_key == latest.lines_key else None

    def _run(self, model: Model, origin: Run | None = None) -> Run:
        # Other processes would see neither the limits nor the drafts of `file_access`.
        threads = 1 if model.uncertainty else self._threads
        return Run(
            model, ANALYSES, seed=self._seed, threads=threads, progress=self._progress, cache=self._cache, origin=origin
        )
