"""The headline risk under each agency's view of debris."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

from spacerisk.analyses.disposal import DISPOSAL
from spacerisk.analyses.environment.views import depends_on_debris, other_views, own_view, pass_on_sources, under
from spacerisk.analyses.headlines import label_of, number_at
from spacerisk.analyses.impact import IMPACT
from spacerisk.analyses.records import present
from spacerisk.analyses.run import Analysis, Run, analysis_named
from spacerisk.analyses.scope import asks_for_impacts
from spacerisk.errors import InputError
from spacerisk.model.model import Model

_SYSTEM = "reliability.failure_probability"
HEADLINE_RISKS = (
    "impact.no_failure_probability",
    "impact.failures.expected",
    "impact.breakup.probability",
    _SYSTEM,
    "disposal.success.impact_failure_probability",
    "disposal.collision.whole_life.probability_10cm",
)


@dataclass(frozen=True)
class FigureViews:
    """One figure by debris model."""

    title: str
    values: dict[str, float | None]
    values_stderr: dict[str, float | None]


@dataclass(frozen=True)
class ViewsResult:
    """The first of `models` gives all other results. `refused` says why a view could not be taken.

    `warnings` holds, by view, those that bear on its figures and are not among the run's own.
    """

    models: list[str]
    figures: dict[str, FigureViews]
    refused: dict[str, str]
    warnings: dict[str, list[str]]


def wanted(model: Model) -> bool:
    return bool(other_views(model)) and (asks_for_impacts(model) or DISPOSAL.wanted(model))


def check(run: Run) -> None:
    """The views have no inputs of their own."""


def _headlines(run: Run) -> Iterator[str]:
    for key in HEADLINE_RISKS:
        name = key.partition(".")[0]
        if depends_on_debris(run.model, key) and analysis_named(name, run.analyses).wanted(run.model):
            judges_units = name != "impact" or "fail" not in key or run.figure("impact.no_failure_probability")
            if judges_units is not None and _reading(run, key)[0] is not None:
                yield key


def _reading(run: Run, key: str) -> tuple[float | None, float | None]:
    if key == _SYSTEM and run.viewed is not None:
        from spacerisk.analyses.reliability.system import top_failure_probability

        return top_failure_probability(run), None
    name = key.partition(".")[0]
    data = {name: run.data(name)}
    return number_at(data, key), number_at(data, f"{key}_stderr")


def assess_impacts_under_views(run: Run) -> None:
    """The slow part of each view, which waits for no other analysis."""
    for view in other_views(run.model):
        with suppress(InputError):  # `assess` meets the refusal again, and reports it
            under(run, view).result(IMPACT)


def assess(run: Run) -> ViewsResult | None:
    if not (keys := list(_headlines(run))):
        return None
    readings, refused = {present(own_view(run.model)): {key: _reading(run, key) for key in keys}}, {}
    for view in other_views(run.model):
        try:
            readings[view] = {key: _reading(under(run, view), key) for key in keys}
        except InputError as error:
            refused[view] = error.problems[0].cause
        else:
            pass_on_sources(run, view)
    figures, warnings = {}, {view: dict[str, None]() for view in readings}
    for key in keys:
        values, errors = ({view: each[key][part] for view, each in readings.items()} for part in (0, 1))
        figures[key] = FigureViews(label_of(key), values, errors)
        for view in readings:
            # The system's failure probability is worked out alone, and leaves out the same under every view.
            coverage = (run if key == _SYSTEM else under(run, view)).coverage(key)
            run.cover([("views", "figures", key, "values", view)], coverage)
            warnings[view] |= {text: None for text in coverage.warnings if text not in run.notes.warnings}
    return ViewsResult(list(readings), figures, refused, {view: list(each) for view, each in warnings.items() if each})


def _result_type() -> type[ViewsResult]:
    return ViewsResult


VIEWS: Analysis[ViewsResult] = Analysis("views", wanted, check, assess, _result_type)
