"""The probability that what disposal needs still works, with and without impacts."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from spacerisk.assess import environment
from spacerisk.assess.disposal.parts import some
from spacerisk.assess.disposal.result import Success
from spacerisk.assess.run import Run

if TYPE_CHECKING:
    from spacerisk.reliability.design import Design

_KEY = "disposal.success"
_WITH_IMPACTS = (
    "counts_impacts",
    "counts_both_sources",
    "probability",
    "impact_failure_probability",
    "small_impact_failure_probability",
)


def success(run: Run, end_s: float, gaps: dict[str, str]) -> Success | None:
    """At `end_s` on the mission's clock. None if the model does not say what disposal needs."""
    if run.model.reliability is None:
        gaps[_KEY] = "List the items that disposal needs under reliability.disposal.needs, with their failure rates."
        return None
    from spacerisk.assess.reliability.system import disposal_items, system
    from spacerisk.reliability.design import IMPACTS_ALONE, NO_IMPACTS, NOMINAL, Scenario

    whole, components = system(run), run.model.components
    design = whole.design
    needs = _on_one_spacecraft(design, disposal_items(run))
    if not needs or design.fleets.intersection(needs):
        gaps[_KEY] = "Each spacecraft disposes of itself: list the items of one under reliability.disposal.needs."
        return None

    def fails(scenario: Scenario) -> float:
        return float(whole.failure_probability(needs, np.array([max(end_s, design.now_s)]), scenario)[0])

    # A zero that comes from missing data must not pass for perfect hardware.
    own_fault = fails(NO_IMPACTS)
    units = [name for name in design.below(needs) if name in design.parts]
    described = {name: components[name] for name in units if name in components}
    rated = any({"failure_rate", "failure_probability"} & each.model_fields_set for each in described.values())
    if not (counts_failures := rated or own_fault > 0):
        gap = f"No failure is counted. Give failure rates to the parts of {some(needs)}."
        gaps.update({f"{_KEY}.{name}": gap for name in ("counts_failures", "without_impacts", "probability")})
        run.warn(gap, key=_KEY)
    risks = impact.components if (impact := run.result("impact")) else {}
    exposed = {n: risks[n] for n in units if n in risks and risks[n].failures is not None and not risks[n].structure}
    counts_impacts = design.impacts is not None and bool(exposed)
    absent = _absent_sources(run) if counts_impacts else []
    if not counts_impacts:
        gap = f"To count impacts, add an environment, and give the parts of {some(needs)} shapes and walls."
    else:
        gap = f"The environment has no {' and no '.join(absent)} in some phase: give it a source. " if absent else ""
        if hidden := [name for name in units if name not in exposed]:
            gap += f"Disposal needs {some(hidden)}, on which no impact is counted for want of a shape or a wall."
        if gap := gap.strip():
            run.warn(gap, key=_KEY)
    if gap:
        gaps.update({f"{_KEY}.{name}": gap for name in _WITH_IMPACTS})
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
        counts_impacts and not absent,
    )


def _on_one_spacecraft(design: Design, items: tuple[str, ...]) -> tuple[str, ...]:
    """A constellation stands for one of its members: spare spacecraft do not help a failed one down."""
    found: list[str] = []
    for item in items:
        if item in design.fleets and (block := design.blocks.get(item)) and block.is_unit:
            found += _on_one_spacecraft(design, block.members)
        else:
            found.append(item)
    return tuple(dict.fromkeys(found))


def _absent_sources(run: Run) -> list[str]:
    """Of debris and meteoroids, those that some phase has no flux of."""
    phases = run.result("environment").phases.values()
    return [name for name in environment.SOURCES if not all(getattr(each, name).flux_per_m2_yr for each in phases)]


def states_needs(run: Run, odds: Success | None) -> bool:
    """Whether the model itself says that disposal depends on hardware, by a list or by the name of its top event."""
    if odds is None or run.model.reliability is None:
        return False
    return bool(run.model.reliability.disposal.needs) or "disposal" in odds.needs[0].lower()
