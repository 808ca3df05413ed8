"""What a reliability figure leaves out: parts with no failure rate, impacts that are not counted, uncovered time."""

from __future__ import annotations

from collections.abc import Iterable

from spacerisk.analyses.impact import IMPACT
from spacerisk.analyses.records import present
from spacerisk.analyses.reliability.system import LOGIC, design_record, disposal_items
from spacerisk.analyses.run import Run
from spacerisk.analyses.scope import asks_for_impacts
from spacerisk.analyses.timeline import timeline
from spacerisk.compliance.coverage import Coverage, Omission, merged
from spacerisk.constants import DAY_S, YEAR_S
from spacerisk.files.equipment import KEY as EQUIPMENT
from spacerisk.model.model import Model
from spacerisk.names import join_key

_OF_THE_TOP = ("survival", "failure_probability", "mttf_yr", "importance", "causes", "curve", "cut_sets", "update")
_OF_A_TREE = ("bounds", "sampled")
_OF_DISPOSAL = ("probability", "last_yr", "after_loss", "curve", "band")


def coverage_of(run: Run, items: Iterable[str], end_s: float) -> Coverage:
    """What the failure probability of these items at `end_s` leaves out. It counts impacts if the model has any."""
    items = list(items)
    impacts = impact_coverage(run, items, end_s) if speaks_of_impacts(run.model) else Coverage()
    return merged([fault_coverage(run, items), impacts])


def speaks_of_impacts(model: Model) -> bool:
    """Whether the model mentions impacts. If not, it asks for reliability alone, and missing shapes are no omission."""
    return model.environment is not None or model.impact is not None or bool(model.walls) or asks_for_impacts(model)


def fault_coverage(run: Run, items: Iterable[str]) -> Coverage:
    """What the items' probability of random failure and wear-out leaves out."""
    below = design_record(run).design.below(items) if run.model.components else ()
    parts = (_faults(run, name) for name in below)
    fix = "Give it the headings of an equipment list, or hide the sheet."
    unread = tuple(Omission(key, text, fix) for text, key in run.model.source.ledger.gaps.items() if key == EQUIPMENT)
    return merged([run.notes.coverage.at(LOGIC), Coverage(unread), *parts])


def impact_coverage(run: Run, items: Iterable[str], end_s: float) -> Coverage:
    """What the items' probability of failure by impact and by break-up, up to `end_s`, leaves out."""
    parts = (_impacts(run, name) for name in design_record(run).design.below(items))
    return merged([*parts, _whole_spacecraft(run, end_s)])


def cover_results(run: Run, top: str, items: Iterable[str], end_s: float) -> None:
    """Record the coverage of every figure of the reliability analysis."""
    run.cover([("reliability", name) for name in (*_OF_THE_TOP, *_OF_A_TREE)], coverage_of(run, [top], end_s))
    needs = disposal_items(run)
    faults, whole = fault_coverage(run, needs), coverage_of(run, needs, end_s)
    run.cover([("reliability", "decision", name) for name in _OF_DISPOSAL], whole)
    for names, coverage in (("all_causes", "without_wear"), whole), (("without_impacts", "random_only"), faults):
        run.cover([("reliability", "decision", "cases", "*", name) for name in names], coverage)

    with_impacts, below = speaks_of_impacts(run.model), dict[str, Coverage]()
    # Only components can leave anything out, and a large fault tree has none.
    for name, inputs in design_record(run).design.inputs.items() if run.model.components else ():
        own = [_faults(run, name), _impacts(run, name) if with_impacts else Coverage()]
        if found := [each for each in (*own, *map(below.get, inputs)) if each and each != Coverage()]:
            below[name] = merged(found)
    for name in below.keys() & items:
        run.cover(
            [("reliability", "items", name, each) for each in ("survival", "failure_probability", "bounds")],
            below[name],
        )
    common = merged([fault_coverage(run, ()), _whole_spacecraft(run, end_s) if with_impacts else Coverage()])
    run.cover(["reliability.items", "reliability.defeated_sets"], common)


def has_failure_law(run: Run, name: str) -> bool:
    """Whether the model says how the component fails by itself. A rate of zero says so too."""
    component = run.model.components[name]
    stated = component.failure_rate is not None or "failure_probability" in component.model_fields_set
    return stated or component.wear is not None


def _faults(run: Run, name: str) -> Coverage:
    if name not in run.model.components or has_failure_law(run, name):
        return Coverage()
    omission = Omission(
        join_key(("components", name, "failure_rate")),
        f"Nothing says how '{name}' fails by itself.",
        "Give it a failure_rate (0 FIT if it cannot fail), a failure_probability or wear.",
    )
    return Coverage((omission,))


def _impacts(run: Run, name: str) -> Coverage:
    if (component := run.model.components.get(name)) is None:
        return Coverage()
    risk = result.components.get(name) if (result := run.result(IMPACT)) else None
    if risk is not None and risk.failures is not None:
        failures = run.coverage(("impact", "components", name, "failures")).passed_on
        return merged([failures, _degradation(run, name)]) if risk.degrades else failures
    placed = component.shape or component.surface
    if placed and result is None:
        return Coverage()  # the whole analysis is missing, which is said once
    key, fix = ("wall", "Give it a wall.") if placed else ("shape", "Give it a shape and a wall.")
    return Coverage((Omission(join_key(("components", name, key)), f"No impact on '{name}' is counted.", fix),))


def _degradation(run: Run, name: str) -> Coverage:
    """What a degrading component's wear-out leaves out: all of it, if no `min_efficiency` says when it has failed."""
    from spacerisk.analyses.impact.degradation import WORN_OUT, worn_out_chance

    component = run.model.components[name]
    if component.min_efficiency:
        return run.coverage(("impact", "components", name, "expected_efficiency")).passed_on
    # The mission follows a supplier's efficiency itself.
    followed = component.min_efficiency == 0 or (component.supplies and run.model.reliability is None)
    if followed or not worn_out_chance(present(run.result(IMPACT)), name, WORN_OUT):
        return Coverage()
    what, fix = (
        f"Hits can wear '{name}' out, which is not counted as a failure.",
        "Give it a min_efficiency (0 % if any will do).",
    )
    return Coverage((Omission(join_key(("components", name, "min_efficiency")), what, fix),))


def _whole_spacecraft(run: Run, end_s: float) -> Coverage:
    if run.result(IMPACT) is None:
        fix = "Add an environment, phases with orbits, and shapes with walls."
        return Coverage((Omission("impact", "No impact is counted at all.", fix),))
    late = time_past_the_phases(run, end_s, "Impacts then go on at the last phase's rate, whatever the orbit.")
    return merged([run.coverage("impact.breakup.probability").passed_on, late])


def time_past_the_phases(run: Run, end_s: float, consequence: str) -> Coverage:
    """An omission if `end_s` is after the last phase. A day is allowed, since years and dates differ by that."""
    if (late_s := end_s - timeline(run.model)[-1].end_s) <= DAY_S:
        return Coverage()
    what = f"No phase covers the last {late_s / YEAR_S:.3g} yr of the horizon. {consequence}"
    return Coverage((Omission("reliability.horizon", what, "Add a phase for that time, or shorten the horizon."),))
