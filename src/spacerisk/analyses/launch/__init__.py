"""Launch risk: the launcher's reliability, its risk along the flight, and the risk on the ground."""

from importlib import import_module

from spacerisk.analyses.launch.result import LaunchResult
from spacerisk.analyses.run import Analysis, Run
from spacerisk.model.model import Model

_IMPORTED_BY_ASSESS = (
    "scipy.interpolate",
    "scipy.optimize",
    "spacerisk.analyses.launch.flight",
    "spacerisk.analyses.launch.ground",
    "spacerisk.launch.fall_kernel",
)


def wanted(model: Model) -> bool:
    return model.launch is not None


def check(run: Run) -> None:
    from spacerisk.analyses.launch.files import damage_of, read_files
    from spacerisk.analyses.launch.launcher import launcher_of, show_modes

    if launch := run.model.launch:
        show_modes(run, launcher_of(run, launch))
        read_files(run, launch)
        damage_of(run, launch)


def assess(run: Run) -> LaunchResult:
    from spacerisk.analyses.launch.coverage import cover_stated
    from spacerisk.analyses.launch.flight import assess_flight

    launch = run.model.launch
    assert launch is not None
    cover_stated(run, launch)
    return run.cached("launch", (launch, run.seed), lambda: assess_flight(run, launch))


def prepare_ahead(model: Model) -> bool:
    """The fragments' falls free the GIL. Two threads that import at once can meet a package half loaded."""
    if not (model.launch and model.launch.fragments):
        return False
    for name in _IMPORTED_BY_ASSESS:
        import_module(name)
    return True


def _result_type() -> type[LaunchResult]:
    return LaunchResult


LAUNCH: Analysis[LaunchResult] = Analysis("launch", wanted, check, assess, _result_type, prepare_ahead)
