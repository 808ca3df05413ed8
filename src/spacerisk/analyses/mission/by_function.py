"""The availability of each function, and the probability of each configuration (Kervarc et al. 2018, 3.2)."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from spacerisk.analyses.mission.result import ConfigurationResult, FunctionResult, History
from spacerisk.analyses.mission.setting import Setting
from spacerisk.analyses.mission.tree import spread
from spacerisk.arrays import Integers
from spacerisk.constants import YEAR_S
from spacerisk.mission.conditions import TooManyStatesError
from spacerisk.mission.estimates import Estimate
from spacerisk.mission.functions import Elementary, Function, Operation
from spacerisk.mission.service import Method, Service
from spacerisk.model.mission import Avoidance

if TYPE_CHECKING:
    from spacerisk.analyses.run import Run

_MOST_FUNCTIONS = 50
_MOST_REQUESTS = 2000
_POINTS, _SAMPLED_POINTS = 60, 20
_WORK_PER_FUNCTION = 2e8
_STATES_UNDER_SAMPLED = 500


def by_function(run: Run, setting: Setting, requests: Integers, of_top: Estimate) -> dict[str, FunctionResult]:
    """Each function's figures, from the top down. `of_top` is the mission's own availability."""
    functions, seen = [setting.top], {setting.top}
    for function in functions:
        new = [each for each in dict.fromkeys(_operands(function)) if each not in seen]
        functions += new
        seen.update(new)
    if len(functions) > _MOST_FUNCTIONS:
        run.assume(f"Of {len(functions):,} functions, the {_MOST_FUNCTIONS} nearest the top have their own figures.")
    some, clock = requests[spread(requests.size, _MOST_REQUESTS)], setting.single.clock
    steps = requests[np.unique(np.linspace(0, requests.size - 1, _POINTS + 1).astype(int))]
    listed, found = functions[:_MOST_FUNCTIONS], {}
    inputs = (run.model.functions, run.model.mission, setting.hardware.architecture.definition, some, run.seed)
    services = run.cached("function plans", inputs, lambda: [_service(run, setting, each, some) for each in listed])
    for function, service in zip(listed, services, strict=True):
        is_known = function is setting.top and setting.deadline is None
        estimate = of_top if is_known else service.availability(some, setting.nominal)
        bins = estimate.binned(_SAMPLED_POINTS if estimate.sampled else _POINTS)
        history = History(
            np.array([clock.times_s(each.requests).mean() for each in bins]) / YEAR_S,
            np.array([each.mean for each in bins]),
            availability_stderr=np.array([each.stderr for each in bins]) if estimate.sampled else None,
        )
        result = FunctionResult(availability=estimate.mean, availability_stderr=estimate.stderr, over_time=history)
        if isinstance(function, Elementary) and any(way.needs for way in function.configurations):
            chances, errors = service.probabilities(service.architecture.applicable(function), steps, setting.nominal)
            ways = tuple(
                ConfigurationResult(
                    needs=way.needs,
                    probability=chances[rank],
                    probability_stderr=None if errors is None else errors[rank],
                )
                for rank, way in enumerate(function.configurations)
            )
            times_yr = clock.times_s(steps) / YEAR_S
            result = replace(result, time_yr=times_yr, configurations=ways, no_configuration=chances[-1])
        found[function.name] = result
    return found


def _operands(function: Function) -> tuple[Function, ...]:
    return function.operands if isinstance(function, Operation) else ()


def _service(run: Run, setting: Setting, function: Function, requests: Integers) -> Service:
    mission, whole = run.model.mission, setting.repeated
    if function is setting.top:
        return whole
    suspended = (mission.avoidance.suspends if isinstance(mission.avoidance, Avoidance) else None) or ()

    # Under a top that has to be sampled many functions have to be too, and each would take long to find that out.
    max_states = min(mission.max_states, _STATES_UNDER_SAMPLED) if whole.method == "sampled" else mission.max_states

    def service(method: Method) -> Service:
        limits = {"max_states": max_states, "samples": max(whole.samples // 10, 100), "seed": run.seed}
        return Service(function, whole.architecture, whole.clock, method, suspended=suspended, **limits)

    with suppress(TooManyStatesError):
        listed = service(mission.method)
        if mission.method == "atlas" or listed.work(requests) <= _WORK_PER_FUNCTION:
            return listed
    return service("sampled")
