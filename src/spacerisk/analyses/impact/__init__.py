"""Hits, failures, joint kills and break-up, from the model's flux, shapes and walls."""

from __future__ import annotations

from typing import TYPE_CHECKING

from spacerisk.analyses.run import Analysis, Run
from spacerisk.analyses.scope import asks_for_impacts

if TYPE_CHECKING:
    from spacerisk.analyses.impact.result import ImpactResult


def check(run: Run) -> None:
    from spacerisk.analyses.impact.inputs import inputs_of
    from spacerisk.analyses.impact.review import review_inputs

    review_inputs(run, inputs_of(run))


def assess(run: Run) -> ImpactResult:
    from spacerisk.analyses.impact.coverage import record_omissions
    from spacerisk.analyses.impact.figures import result_of
    from spacerisk.analyses.impact.file_coverage import record_file_omissions
    from spacerisk.analyses.impact.inputs import inputs_of
    from spacerisk.analyses.impact.review import review_inputs, review_result
    from spacerisk.analyses.impact.tally import detail_of, estimate_of

    inputs = inputs_of(run)
    review_inputs(run, inputs)
    # A variant may judge the shot lines of its origin again, so its result depends on both and on no other run.
    may_reuse = run.origin is not run and inputs.scene and asks_for_impacts(run.origin.model)
    first = inputs_of(run.origin) if may_reuse else inputs
    origin = first if first.lines_key == inputs.lines_key else None
    result = run.cached(
        "impact",
        (inputs.key, origin and origin.key, run.reuse_slack, detail_of(run, inputs, origin)),
        lambda: result_of(inputs, *estimate_of(run, inputs, origin)),
    )
    review_result(run, inputs, result)
    record_omissions(run, inputs, result)
    record_file_omissions(run, inputs)
    return result


def _result_type() -> type[ImpactResult]:
    from spacerisk.analyses.impact.result import ImpactResult

    return ImpactResult


IMPACT: Analysis[ImpactResult] = Analysis("impact", asks_for_impacts, check, assess, _result_type)
