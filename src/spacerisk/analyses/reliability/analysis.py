"""The reliability analysis, step by step."""

import math
from dataclasses import replace

from spacerisk.analyses.reliability import drivers
from spacerisk.analyses.reliability.bounds import item_chances, note_bounds
from spacerisk.analyses.reliability.coverage import cover_results
from spacerisk.analyses.reliability.decision import FIT_PER_S, curve_of, decision, survival_curve, update
from spacerisk.analyses.reliability.design import DesignRecord, settings
from spacerisk.analyses.reliability.notes import note_methods, warn_of_input
from spacerisk.analyses.reliability.posterior import highest_failure_probability, note_bad_end, rests_on_a_fit
from spacerisk.analyses.reliability.result import FlightRecord, Item, ReliabilityResult, RuleChange, Tree
from spacerisk.analyses.reliability.sampled import sampled_top
from spacerisk.analyses.reliability.sequences import sequences
from spacerisk.analyses.reliability.system import (
    depends_on_time,
    design_record,
    horizon_s,
    is_of_explosion_alone,
    system,
    top_item,
)
from spacerisk.analyses.reliability.tree_results import Bounds
from spacerisk.analyses.reliability.wear import fitted_wear, warn_of_step_error
from spacerisk.analyses.run import Run
from spacerisk.constants import YEAR_S
from spacerisk.errors import InputError
from spacerisk.reliability.life import mean_time_to_failure_s
from spacerisk.reliability.logic import Node
from spacerisk.reliability.system import System, TooLargeError


def analyse(run: Run) -> ReliabilityResult:
    name, end_s, asked, recorded = top_item(run), horizon_s(run), settings(run), design_record(run)
    assert name is not None
    whole = system(run)
    design, top = whole.design, whole.node(name)
    warn_of_input(run)
    note_methods(run, design)
    unknown, fitted = _without_probability(run, recorded), fitted_wear(run, design, end_s)
    items = _items(run, whole, name, end_s, unknown)
    of_top = items.get(name, Item(None, None))  # event trees may come with no gate
    has_diagram = name in items and whole.has_diagram(top)
    listed, is_known = asked.listed_cut_sets, of_top.failure_probability is not None
    has_cut_sets = asked.cut_sets and has_diagram and run.needs("reliability.cut_sets")
    found = ReliabilityResult(
        top=name,
        horizon_yr=(end_s - design.now_s) / YEAR_S,
        survival=of_top.survival,
        failure_probability=of_top.failure_probability,
        bounds=of_top.bounds,
        mttf_yr=None,
        items=items,
        single_points=drivers.single_points(whole, top, end_s) if has_diagram else None,
        importance=[],
        causes={},
        defeated_sets=drivers.defeated_sets(whole, items, end_s),
        start_date=recorded.date and recorded.date.date(),
        age_yr=design.age_s / YEAR_S or None,
        cut_sets=drivers.minimal_cut_sets(run, whole, top, end_s, listed, is_known) if has_cut_sets else None,
        sequences=sequences(run, whole, end_s, unknown),
        fitted_wear=dict(fitted) or None,
        flight_record=_flight_record(recorded),
        changed_rules=_changed_rules(recorded) if asked.knowledge else None,
        design=design,
    )
    found = _quantified(run, whole, found, end_s) if is_known and has_diagram else found
    cover_results(run, name, items, end_s)
    return found


def _quantified(run: Run, whole: System, found: ReliabilityResult, end_s: float) -> ReliabilityResult:
    top, span_s = whole.node(found.top), end_s - whole.design.now_s
    is_tree_alone = bool(settings(run).open_psa) and not run.model.components
    warn_of_step_error(run, whole, top, end_s)
    if rests_on_a_fit(run, whole, [found.top]):
        highest = highest_failure_probability(run, whole, [found.top], end_s)
        note_bad_end(run, "reliability.failure_probability", highest)
        note_bad_end(run, "reliability.survival", 1 - highest)
    in_time = depends_on_time(whole.design) and span_s > 0
    return replace(
        found,
        sampled=sampled_top(run, whole, found.top, end_s),
        mttf_yr=_mttf_yr(run, whole, found.top),
        importance=drivers.importance(run, whole, top, end_s) if run.needs("reliability.importance") else [],
        causes={} if is_tree_alone or not run.needs("reliability.causes") else drivers.causes(whole, top, end_s),
        curve=survival_curve(run, whole, top, span_s) if in_time and run.needs("reliability.curve") else None,
        update=update(run, whole, top, span_s),
        decision=decision(run, whole, end_s)
        if in_time and (not is_tree_alone or settings(run).disposal.needs) and not is_of_explosion_alone(run)
        else None,
        tree=None if is_tree_alone else _tree(whole, top, end_s),
    )


def _without_probability(run: Run, recorded: DesignRecord) -> set[str]:
    """Basic events that neither the fault tree nor the model gives a probability, and all that rests on them."""
    given = {*run.model.components, *run.model.blocks}
    unknown = {
        name for name, event in recorded.imported.tree.basic_events.items() if event is None and name not in given
    }
    if unknown:
        first = ", ".join(sorted(unknown)[:5])
        run.warn(f"{len(unknown)} basic events have no probability ({first}): what rests on them has cut sets only.")
        for name, inputs in recorded.design.inputs.items():
            if not unknown.isdisjoint(inputs):
                unknown.add(name)
    return unknown


def _items(run: Run, whole: System, top: str, end_s: float, unknown: set[str]) -> dict[str, Item]:
    design, helpers = whole.design, design_record(run).imported.tree.helpers
    names = [name for name in (*design.parts, *design.blocks, *design.rules_for) if name not in helpers]
    needed = dict.fromkeys(design.below([top]))
    chances = item_chances(run, whole, top, [name for name in needed if name not in helpers], end_s)
    note_bounds(run, top, {name: chances[name] for name in names if name in chances and name not in unknown})
    try:
        chances |= whole.of_items([name for name in names if name not in needed], end_s)
    except TooLargeError:
        run.warn(f"Items that '{top}' does not use outgrew the budget and are left out.", key="reliability.budget")
    items = {}
    for name in (name for name in names if name in chances):
        component = run.model.components.get(name)
        rate = (
            design.parts[name].failure_rate_per_s / FIT_PER_S
            if component and component.failure_rate is not None
            else None
        )
        if name in design.blocks and (seen := design_record(run).evidence.get(name)):
            rate = seen.posterior.rate_per_s / FIT_PER_S
        if name in unknown:
            items[name] = Item(None, None)
        elif isinstance(chance := chances[name], Bounds):
            items[name] = Item(None, None, bounds=chance, rate_fit=rate)
        else:
            items[name] = Item(*chance[::-1], rate_fit=rate)
        if fit := design_record(run).fits.get(name):
            items[name] = replace(items[name], weibull_shape=fit.law.shape, weibull_scale_yr=fit.law.scale_s / YEAR_S)
    return items


def _mttf_yr(run: Run, whole: System, top: str) -> float | None:
    events = design_record(run).imported.tree.basic_events
    if any((event := events.get(name)) and event.expression.repairs for name in whole.design.below([top])):
        run.warn("It is null, as the fault tree has components that are repaired.", key="reliability.mttf_yr")
        return None
    if not depends_on_time(whole.design):
        mttf_s = math.inf if whole.survival(top, whole.design.now_s) > 0 else 0.0
    else:
        tolerance = 1e-5 if whole.structure.resting_spares else 1e-7  # their curve is no smoother than that
        try:
            mttf_s = mean_time_to_failure_s(curve_of(whole, whole.node(top)), tolerance)
        except InputError:
            run.warn("It is null, as an expression is no probability past the horizon.", key="reliability.mttf_yr")
            return None
    if math.isinf(mttf_s):
        run.warn(f"It is infinite, and so null: '{top}' has a chance never to fail.", key="reliability.mttf_yr")
        return None
    return mttf_s / YEAR_S


def _tree(whole: System, top: Node, end_s: float) -> Tree:
    events = whole.independent([top])
    names = {
        events.copies[node]: name
        for name, node in (*whole.structure.intact.items(), *whole.items.items())
        if node in events.copies
    }
    labels = [event.label for event in events.events]
    return Tree(events.logic, events.roots[0], labels, events.probabilities(end_s)[0][:, 0].tolist(), names)


def _flight_record(recorded: DesignRecord) -> FlightRecord | None:
    if (record := recorded.record) is None:
        return None
    return FlightRecord(record.spacecraft, record.fleet, record.launch.date(), dict(record.lost))


def _changed_rules(recorded: DesignRecord) -> list[RuleChange]:
    return [
        RuleChange(
            str(c.rule), str(c.now) if c.now else None, c.reason, f"{c.rule.file and c.rule.file.name}:{c.rule.line}"
        )
        for c in recorded.imported.knowledge.changes
    ]
