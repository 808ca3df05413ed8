"""A fleet of like satellites: its launches, its derelicts, its total risk and its service."""

from __future__ import annotations

from typing import TYPE_CHECKING

from spacerisk.analyses.disposal import DISPOSAL
from spacerisk.analyses.fleet_size import constellation_size, count_problems
from spacerisk.analyses.run import Analysis, Run
from spacerisk.errors import InputError
from spacerisk.model.model import Model

if TYPE_CHECKING:
    from spacerisk.analyses.fleet.result import FleetResult


def wanted(model: Model) -> bool:
    """With no `fleet` section, a count that is stated elsewhere asks for it wherever disposal is assessed."""
    if model.fleet is not None or any(count_problems(model)):
        return True
    return constellation_size(model) > 1 and DISPOSAL.wanted(model)


def check(run: Run) -> None:
    from spacerisk.analyses.fleet.schedule import schedule_of

    if problems := list(count_problems(run.model)):
        raise InputError.of(problems)
    schedule_of(run)


def assess(run: Run) -> FleetResult:
    from spacerisk.analyses.fleet.totals import fleet_result

    check(run)
    return fleet_result(run)


def _result_type() -> type[FleetResult]:
    from spacerisk.analyses.fleet.result import FleetResult

    return FleetResult


FLEET: Analysis[FleetResult] = Analysis("fleet", wanted, check, assess, _result_type)
