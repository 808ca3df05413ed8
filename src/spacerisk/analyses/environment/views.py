"""The agencies' views of debris: the same model under each built-in that follows an agency's, and what that moves."""

from __future__ import annotations

from pathlib import Path

from spacerisk.analyses.environment.sources import names_debris, settings
from spacerisk.analyses.run import Run
from spacerisk.analyses.scope import asks_for_impacts
from spacerisk.model.environment import AGENCY_VIEWS, FluxSource
from spacerisk.model.model import Model
from spacerisk.names import split_key

_NEVER = ("declared", "model", "geometry", "imported", "launch", "streams", "views")
_BY_IMPACTS = ("probability", "impact_failure_probability", "small_impact_failure_probability")


def _built_ins(given: FluxSource) -> list[str]:
    sources = given.phases.values() if given.phases else [given]
    return list(dict.fromkeys(each.model for each in sources if each.model not in (None, "none")))


def own_view(model: Model) -> str | None:
    """The built-in debris model that gives the results, or several joined by "and". None for files or no debris."""
    return " and ".join(_built_ins(settings(model).debris)) or None


def other_views(model: Model) -> tuple[str, ...]:
    """The agencies' views that are not the model's own. A user's flux file is taken as it is, and has none."""
    own = own_view(model)
    return tuple(name for name in AGENCY_VIEWS if name != own) if own and model.phases else ()


def under(run: Run, view: str) -> Run:
    """The run of the same model under this debris model, made once. Any name but another view's gives `run` itself."""
    if view not in other_views(run.model):
        return run
    if view not in run.views:
        given = settings(run.model)
        model = run.model.with_environment(given.model_copy(update={"debris": given.debris.as_model(view)}))
        run.add_view(view, model, None if run.origin is run else under(run.origin, view))
        run.views[view].is_brief = not _may_show_views(run.model)
    return run.views[view]


def _may_show_views(model: Model) -> bool:
    """Whether another view may give a verdict, stand beside another tool's figure, or be read by a user's standard."""
    standards = model.requirements.standards if model.requirements else ()
    return not names_debris(model) or model.imported is not None or any(isinstance(each, Path) for each in standards)


def depends_on_debris(model: Model, key: str) -> bool:
    """Whether the debris model can move the figure at a result key. A figure that cannot needs no second view."""
    name, *parts = split_key(key)
    if name in _NEVER:
        return False
    impacts, plan = asks_for_impacts(model), model.disposal
    if name == "reliability":
        return impacts
    if name == "mission":
        return impacts or bool(plan and plan.avoidance)
    if name == "fleet" or (name == "disposal" and parts[:1] == ["weighted"]):
        serves = parts[:1] in (["availability"], ["required"])
        return impacts or "collision" in parts or (serves and bool(plan and plan.avoidance))
    if name != "disposal" or not parts:
        return True
    if parts[0] == "success":
        return impacts and parts[-1].removesuffix("_stderr") in _BY_IMPACTS
    if parts[0] == "reentry":  # a controlled one fails with the parts that it needs
        return impacts and bool(plan and plan.controlled)
    if parts[0] == "avoids_collisions":
        return bool(plan and (plan.avoidance or plan.manoeuvrable))
    if parts[0] == "stowed":
        return "collision" in parts
    return parts[0] in ("collision", "avoidance")


def pass_on_sources(run: Run, view: str) -> None:
    """Cite in `run` the methods and assumptions that only another view's figures rest on."""
    notes = under(run, view).notes
    for method in list(notes.methods):
        run.cite(*method)
    for text in list(notes.assumptions):
        if text not in run.notes.assumptions:
            run.assume(f"Under {view}: {text}")
