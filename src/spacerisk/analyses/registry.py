"""Every analysis, in the order of the results, and what is done with all of them at once."""

from typing import Any

from spacerisk import compile_ahead
from spacerisk.analyses.cache import Cache
from spacerisk.analyses.compliance import COMPLIANCE
from spacerisk.analyses.disposal import DISPOSAL
from spacerisk.analyses.environment import ENVIRONMENT
from spacerisk.analyses.fleet import FLEET
from spacerisk.analyses.geometry import GEOMETRY
from spacerisk.analyses.impact import IMPACT
from spacerisk.analyses.imported import IMPORTED
from spacerisk.analyses.launch import LAUNCH
from spacerisk.analyses.mission import MISSION
from spacerisk.analyses.reliability import RELIABILITY
from spacerisk.analyses.run import Analysis, Progress, Run, no_progress
from spacerisk.analyses.spread import SPREAD
from spacerisk.analyses.streams import STREAMS
from spacerisk.analyses.timeline import any_orbit_moves
from spacerisk.analyses.views import VIEWS, assess_impacts_under_views
from spacerisk.errors import InputError, Problem
from spacerisk.model.model import Model

ANALYSES: tuple[Analysis[object], ...] = (
    ENVIRONMENT,
    GEOMETRY,
    IMPACT,
    STREAMS,
    RELIABILITY,
    DISPOSAL,
    FLEET,
    MISSION,
    LAUNCH,
    IMPORTED,
    COMPLIANCE,
    VIEWS,
    SPREAD,
)


def start_run(
    model: Model,
    *,
    seed: int = 0,
    threads: int | None = None,
    progress: Progress = no_progress,
    cache: Cache | None = None,
) -> Run:
    """A run of the model that knows every analysis. Nothing is computed until a result is asked for."""
    return Run(model, ANALYSES, seed=seed, threads=threads, progress=progress, cache=cache)


def check(run: Run) -> None:
    """Read every input as the analyses would, and raise all their errors at once."""
    problems: list[Problem] = []
    wanted = _wanted(run.model)
    compile_ahead.expect([analysis.name for analysis in wanted], run.threads)
    for analysis in wanted:
        try:
            with run.reporting():
                analysis.check(run)
        except InputError as error:
            problems += error.problems
    if problems:
        raise InputError.of(problems)


def _wanted(model: Model) -> list[Analysis[object]]:
    wanted = [analysis for analysis in ANALYSES if analysis.wanted(model)]
    if not wanted:
        problem = Problem(
            "the model asks for no analysis",
            "Add a section such as environment, reliability, mission, launch or disposal. See: spacerisk new",
        )
        raise InputError.of([model.source.located(problem)])
    return wanted


def results_data(run: Run) -> dict[str, Any]:
    """Run every analysis that the model asks for, and give the results as they stand in the JSON."""
    if any_orbit_moves(run.model):  # an early re-entry bears on analyses that never read the orbit, too
        from spacerisk.analyses.tracks import review_tracks

        with run.reporting():
            review_tracks(run)
    wanted = _wanted(run.model)
    # The impacts come first and the launch last, which gives a helper the most time to work ahead.
    run.result(ENVIRONMENT)
    if run.result(IMPACT) is not None:
        assess_impacts_under_views(run)
    for analysis in sorted(wanted, key=lambda each: each is LAUNCH):
        run.result(analysis)
    names = [analysis.name for analysis in wanted if run.result(analysis) is not None]
    return {name: run.data(name) for name in names}
