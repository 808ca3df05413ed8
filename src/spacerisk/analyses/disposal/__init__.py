"""The end of life: the plan, the decay, collisions on the way down, and the risk on the ground."""

from __future__ import annotations

from typing import TYPE_CHECKING

from spacerisk.analyses.run import Analysis, Run
from spacerisk.model.checks.disposal import missing_for_decay
from spacerisk.model.model import Model

if TYPE_CHECKING:
    from spacerisk.analyses.disposal.result import DisposalResult


def wanted(model: Model) -> bool:
    """Whether to run the disposal analysis.

    With no `disposal` section, it runs when a requirement may read it and the model has what it needs.
    """
    if model.disposal is not None or model.spacecraft.stowed:
        return True
    if model.fleet is not None:
        return not any(missing_for_decay(model))
    if (requirements := model.requirements) is None:
        return False
    needed = set(requirements.standards) - {"faa-450"} or any(
        key.startswith(("disposal.", "fleet.")) for key in requirements.limits
    )
    return bool(needed) and not any(missing_for_decay(model))


def check(run: Run) -> None:
    from spacerisk.analyses.disposal.inputs import checked_start
    from spacerisk.analyses.disposal.position_errors import check_position_errors
    from spacerisk.analyses.disposal.reentry import check_reentry
    from spacerisk.analyses.drag import activities

    activities(run)
    checked_start(run)
    check_position_errors(run)
    check_reentry(run)


def assess(run: Run) -> DisposalResult:
    from spacerisk.analyses.disposal.chain import end_of_life

    return end_of_life(run)


def ahead(run: Run) -> None:
    """Impacts bear on disposal only through the reliability, so a model without that has all the same flights."""
    from spacerisk.analyses.disposal.outcomes import life_of
    from spacerisk.analyses.environment.views import other_views, under

    unfailing = run.of_model(run.model.model_copy(update={"reliability": None}))
    result = assess(unfailing)
    if run.model.reliability:
        life_of(unfailing, result)
    for view in other_views(run.model):
        under(unfailing, view).result(DISPOSAL)


def _result_type() -> type[DisposalResult]:
    from spacerisk.analyses.disposal.result import DisposalResult

    return DisposalResult


DISPOSAL: Analysis[DisposalResult] = Analysis("disposal", wanted, check, assess, _result_type, ahead)
