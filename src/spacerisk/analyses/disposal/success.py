"""The probability that what disposal needs still works, with and without impacts."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from spacerisk.analyses import environment
from spacerisk.analyses.disposal.parts import some
from spacerisk.analyses.disposal.result import Success
from spacerisk.analyses.environment import ENVIRONMENT
from spacerisk.analyses.impact import IMPACT
from spacerisk.analyses.records import present
from spacerisk.analyses.reliability import RELIABILITY
from spacerisk.analyses.run import Run
from spacerisk.compliance.coverage import Coverage
from spacerisk.constants import DAY_S, YEAR_S

if TYPE_CHECKING:
    from spacerisk.reliability.design import Design

_KEY = "disposal.success"
_OF_IMPACTS = ("probability", "impact_failure_probability", "small_impact_failure_probability")
_NO_NEEDS = Coverage(
    missing="List the items that disposal needs under reliability.disposal.needs, with their failure rates."
)


def success(run: Run, end_s: float, *, thrust_time_s: float = 0.0) -> Success | None:
    """Probability of a successful disposal that starts `end_s` into the mission.

    It is None if the model does not say which items disposal needs.
    """
    if run.model.reliability is None:
        run.cover(_KEY, _NO_NEEDS)
        return None
    from spacerisk.analyses.reliability.coverage import has_failure_law
    from spacerisk.analyses.reliability.system import disposal_items, is_of_explosion_alone, system
    from spacerisk.reliability.design import IMPACTS_ALONE, NO_IMPACTS, NOMINAL, Scenario

    if is_of_explosion_alone(run):
        run.cover(_KEY, _NO_NEEDS)
        return None
    run.result(RELIABILITY)  # its warnings about the logic bear on these figures too
    whole, components = system(run), run.model.components
    design = whole.design
    needs = on_one_spacecraft(design, disposal_items(run))
    if not needs or design.fleets.intersection(needs):
        why = "Each spacecraft disposes of itself: list the items of one under reliability.disposal.needs."
        run.cover(_KEY, Coverage(missing=why))
        return None
    end_s = end_of_service_s(run, design, end_s)

    def fails(scenario: Scenario) -> float:
        return float(whole.failure_probability(needs, np.array([end_s + thrust_time_s]), scenario)[0])

    own_fault = fails(NO_IMPACTS)
    units = [name for name in design.below(needs) if name in components]
    counts_failures = own_fault > 0 or any(has_failure_law(run, name) for name in units)
    if not counts_failures:
        run.warn(f"No failure is counted. Give failure rates to the parts of {some(needs)}.", key=_KEY)
    risks = impact.components if (impact := run.result(IMPACT)) else {}
    exposed = {name: risks[name] for name in units if name in risks and risks[name].failures is not None}
    counts_impacts = design.impacts is not None and bool(exposed)
    _cover(run, needs, end_s)
    _note_fitted_wear(run, needs, end_s + thrust_time_s, counts_impacts=counts_impacts)
    if not counts_impacts:
        why = f"To count impacts, add an environment, and give the parts of {some(needs)} shapes and walls."
        run.cover([f"{_KEY}.{name}" for name in _OF_IMPACTS], Coverage(missing=why))
        run.cover(f"{_KEY}.probability", Coverage(under=1 - own_fault))
    elif hidden := [name for name in units if name not in exposed]:
        run.warn(
            f"Disposal needs {some(hidden)}, on which no impact is counted for want of a shape or a wall.", key=_KEY
        )
    if not run.model.reliability.disposal.needs:
        run.assume(f"Disposal is taken to need {some(needs)}, the reliability's top item.")
    # The kill rates are sampled. Their errors are taken to move together, which overstates the result's.
    kills = sum(risk.failures or 0.0 for risk in exposed.values())
    factor = 1 + (sum(risk.failures_stderr or 0.0 for risk in exposed.values()) / kills if kills else 0.0)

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
        counts_impacts and not _absent_sources(run),
    )


def end_of_service_s(run: Run, design: Design, end_s: float) -> float:
    """The mission's end or, for a spacecraft in flight whose horizon runs past that, the horizon's."""
    from spacerisk.analyses.reliability.system import horizon_s

    asked = run.model.reliability
    if design.age_s and asked and asked.horizon is not None and (late_s := horizon_s(run) - end_s) > DAY_S:
        text = f"The horizon ends {late_s / YEAR_S:.3g} yr after the mission, so disposal is taken to start then."
        run.warn(text, key=_KEY, bears_on=_KEY)
        return end_s + late_s
    return max(end_s, design.now_s)


def _cover(run: Run, needs: tuple[str, ...], end_s: float) -> None:
    from spacerisk.analyses.reliability.coverage import fault_coverage, impact_coverage, time_past_the_phases
    from spacerisk.analyses.reliability.system import horizon_s

    run.cover([f"{_KEY}.probability", f"{_KEY}.without_impacts"], fault_coverage(run, needs))
    if run.result(IMPACT) is not None:
        run.cover([f"{_KEY}.{name}" for name in _OF_IMPACTS], impact_coverage(run, needs, end_s))
    if horizon_s(run) > end_s + DAY_S:
        late = time_past_the_phases(run, horizon_s(run), "Disposal is taken to start before that time.")
        run.cover([f"{_KEY}.{name}" for name in (*_OF_IMPACTS, "without_impacts")], late)


def _note_fitted_wear(run: Run, needs: tuple[str, ...], time_s: float, *, counts_impacts: bool) -> None:
    from spacerisk.analyses.reliability.posterior import highest_failure_probability, note_bad_end, rests_on_a_fit
    from spacerisk.analyses.reliability.system import system
    from spacerisk.reliability.design import NO_IMPACTS, NOMINAL

    if not rests_on_a_fit(run, whole := system(run), needs):
        return
    figures = {"without_impacts": NO_IMPACTS} | ({"probability": NOMINAL} if counts_impacts else {})
    for name, causes in figures.items():
        note_bad_end(run, f"{_KEY}.{name}", 1 - highest_failure_probability(run, whole, needs, time_s, causes))


def on_one_spacecraft(design: Design, items: tuple[str, ...]) -> tuple[str, ...]:
    """The items, with each constellation replaced by one member: spares cannot deorbit a failed spacecraft."""
    found: list[str] = []
    for item in items:
        if item in design.fleets and (block := design.blocks.get(item)) and block.is_unit:
            found += on_one_spacecraft(design, block.members)
        else:
            found.append(item)
    return tuple(dict.fromkeys(found))


def _absent_sources(run: Run) -> list[str]:
    """The sources, of debris and meteoroids, for which some phase has no flux."""
    phases = present(run.result(ENVIRONMENT)).phases.values()
    return [name for name in environment.SOURCES if not all(getattr(each, name).flux_per_m2_yr for each in phases)]


def states_needs(run: Run, odds: Success | None) -> bool:
    """Whether the model itself says that disposal depends on hardware, by a list or by the name of its top event."""
    if odds is None or run.model.reliability is None:
        return False
    return bool(run.model.reliability.disposal.needs) or "disposal" in odds.needs[0].lower()
