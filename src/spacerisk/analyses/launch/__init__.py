"""Launch risk: the launcher's reliability, its risk along the flight, and the risk on the ground."""

from spacerisk.analyses.launch.result import LaunchResult
from spacerisk.analyses.run import Analysis, Run
from spacerisk.model.model import Model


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


def _result_type() -> type[LaunchResult]:
    return LaunchResult


LAUNCH: Analysis[LaunchResult] = Analysis("launch", wanted, check, assess, _result_type, ahead=assess)
