"""The probability that what disposal needs still works, with and without impacts."""

from dataclasses import replace

import numpy as np

from spacerisk.assess.disposal_parts import some
from spacerisk.assess.disposal_result import Success
from spacerisk.assess.run import Run

_KEY = "disposal.success"


def success(run: Run, end_s: float, gaps: dict[str, str]) -> Success | None:
    """At `end_s` on the mission's clock. None if the model does not say what disposal needs."""
    if run.model.reliability is None:
        gaps[_KEY] = "List the items that disposal needs under reliability.disposal.needs, with their failure rates."
        return None
    from spacerisk.assess.reliability_system import disposal_items, system
    from spacerisk.reliability.design import IMPACTS_ALONE, NO_IMPACTS, NOMINAL, Scenario

    needs, whole, components = disposal_items(run), system(run), run.model.components
    design = whole.design

    def fails(scenario: Scenario) -> float:
        return float(whole.failure_probability(needs, np.array([max(end_s, design.now_s)]), scenario)[0])

    # A zero that comes from missing data must not pass for perfect hardware.
    own_fault = fails(NO_IMPACTS)
    units = [name for name in design.below(needs) if name in design.parts]
    described = {name: components[name] for name in units if name in components}
    rated = any({"failure_rate", "failure_probability"} & each.model_fields_set for each in described.values())
    if not (counts_failures := rated or own_fault > 0):
        gaps[f"{_KEY}.counts_failures"] = f"Give failure rates to the parts of {some(needs)}."
    risks = impact.components if (impact := run.result("impact")) else {}
    exposed = {n: risks[n] for n in units if n in risks and risks[n].failures is not None and not risks[n].structure}
    if not (counts_impacts := design.impacts is not None and bool(exposed)):
        names = ("counts_impacts", "probability", "impact_failure_probability", "small_impact_failure_probability")
        gap = f"To count impacts, add an environment, and give the parts of {some(needs)} shapes and walls."
        gaps.update({f"{_KEY}.{name}": gap for name in names})
    elif hidden := [name for name in units if name not in exposed]:
        run.warn(
            f"Disposal needs {some(hidden)}, on which no impact is counted for want of a shape or a wall.", key=_KEY
        )
    if not run.model.reliability.disposal.needs:
        run.assume(f"Disposal is taken to need {some(needs)}, the reliability's top item.")
    # The kill rates are sampled. Their errors are taken to move together, which overstates the result's.
    kills = sum(risk.failures for risk in exposed.values())
    factor = 1 + (sum(risk.failures_stderr for risk in exposed.values()) / kills if kills else 0.0)

    def with_error(scenario: Scenario) -> tuple[float | None, float | None]:
        if not counts_impacts:
            return None, None
        raised = replace(scenario, trackable=factor * scenario.trackable, untrackable=factor * scenario.untrackable)
        return (chance := fails(scenario)), abs(fails(raised) - chance)

    any_fault, stderr = with_error(NOMINAL)
    return Success(
        list(needs),
        None if any_fault is None else 1 - any_fault,
        stderr,
        1 - own_fault,
        *with_error(IMPACTS_ALONE),
        *with_error(replace(IMPACTS_ALONE, trackable=0.0)),
        counts_failures,
        counts_impacts,
    )


def states_needs(run: Run, odds: Success | None) -> bool:
    """Whether the model itself says that disposal depends on hardware, by a list or by the name of its top event."""
    if odds is None or run.model.reliability is None:
        return False
    return bool(run.model.reliability.disposal.needs) or "disposal" in odds.needs[0].lower()
