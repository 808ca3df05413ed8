"""The model's system of components, blocks and rules, for the reliability analysis and for those that build on it."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from weakref import WeakKeyDictionary, ref

from spacerisk.analyses.reliability.design import DesignRecord, impacts_of, plain_design, read_design_record, settings
from spacerisk.analyses.reliability.evidence import LOGIC as LOGIC
from spacerisk.analyses.run import Run
from spacerisk.analyses.timeline import mission_end_s
from spacerisk.constants import HOUR_S
from spacerisk.errors import InputError
from spacerisk.model.reliability import Block
from spacerisk.reliability.design import Design, Part
from spacerisk.reliability.kept_diagrams import KeptDiagrams
from spacerisk.reliability.node_table import Budget
from spacerisk.reliability.system import System

OPEN_PSA_HORIZON_S = 8760 * HOUR_S  # as in SCRAM


@dataclass
class _Cached:
    design_record: DesignRecord
    systems: dict[frozenset[str], System] = field(default_factory=dict)


_CACHE: WeakKeyDictionary[Run, _Cached] = WeakKeyDictionary()


def design_record(run: Run) -> DesignRecord:
    if run not in _CACHE:
        with run.reporting():
            _CACHE[run] = _Cached(read_design_record(run))
    return _CACHE[run].design_record


def system(run: Run, counted: Collection[str] = ()) -> System:
    """The model's system, with impacts and the flight record. `counted` unit blocks give how many copies work."""
    design, key = design_record(run).design, frozenset(counted)
    systems = _CACHE[run].systems
    if key not in systems:
        design = replace(design, impacts=impacts_of(run, design), counted=key)
        budget = Budget(settings(run).budget.nodes, settings(run).budget.time)
        systems[key] = System(design, budget, partial(_warn, ref(run)), kept=run.cached("diagrams", (), KeptDiagrams))
        _warn_of_copies(run, design)
    return systems[key]


def _warn(owner: ref[Run], text: str) -> None:
    """Pass a system's warning to its run. The reference is weak, or the cached systems would keep the run alive."""
    if run := owner():
        run.warn(text, bears_on=LOGIC)


def structure(failure_probabilities: Mapping[str, float], blocks: Mapping[str, Block], rules: Sequence[str]) -> System:
    """A system of blocks and rules over the caller's own events, for `System.given`."""
    parts = {name: Part(failure_probability=chance) for name, chance in failure_probabilities.items()}
    return System(plain_design(parts, blocks, rules))


def candidate_tops(run: Run) -> list[str]:
    """The blocks, outcomes and gates that nothing else uses or, if the model has none, its components."""
    design, tree = design_record(run).design, design_record(run).imported.tree
    used = {name for inputs in design.inputs.values() for name in inputs}
    not_gates = {rule.outcome for rule in tree.rules}.difference(tree.gates)
    tops = [name for name in (*design.blocks, *design.rules_for) if name not in used and name not in not_gates]
    tops = tops or [name for name, component in run.model.components.items() if component.role != "structure"]
    tops = [name for name in tops if name != settings(run).explosion] or tops
    return tops or list(filter(None, [tree.stand_in]))


def top_item(run: Run) -> str | None:
    """`reliability.top`, or the only candidate, or a fault tree's first; None with no `reliability` section."""
    if (asked := run.model.reliability) is None or asked.top is not None:
        return asked.top if asked else None
    tops = candidate_tops(run)
    if len(tops) == 1 or (tops and tops[0] in design_record(run).imported.tree.gates):
        return tops[0]
    fix = f"Add 'top', such as one of: {', '.join(tops[:12])}. To need several, put them in a block with 'all'."
    raise InputError("it is not clear what to assess", fix=fix if tops else "Add components.", key="reliability")


def disposal_items(run: Run) -> tuple[str, ...]:
    return settings(run).disposal.needs or tuple(filter(None, [top_item(run)]))


def is_of_explosion_alone(run: Run) -> bool:
    """Whether the top item is the explosion, which then says nothing of what disposal needs."""
    return not settings(run).disposal.needs and top_item(run) == settings(run).explosion


def depends_on_time(design: Design) -> bool:
    return design.impacts is not None or any(
        part.working_rate_per_s or part.dormant_rate_per_s or part.wears or part.probability_at
        for part in design.parts.values()
    )


def horizon_s(run: Run) -> float:
    """The mission time at which the horizon ends."""
    design, asked, key = design_record(run).design, settings(run), "reliability.horizon"
    if asked.horizon is not None:
        return design.now_s + asked.horizon
    if run.model.phases:
        if (end_s := mission_end_s(run.model)) > design.now_s:
            return end_s
        raise InputError("the last phase has already ended", fix="Say how far ahead to look: 'horizon: 3 yr'.", key=key)
    if asked.open_psa:
        return design.now_s + OPEN_PSA_HORIZON_S
    if depends_on_time(design):
        raise InputError("there is no horizon", fix="Add one, as in 'horizon: 10 yr', or add phases.", key=key)
    return design.now_s


def top_failure_probability(run: Run) -> float:
    """`reliability.failure_probability` alone, at a small part of the cost of the whole analysis."""
    with run.reporting():
        return float(system(run).failure_probability(top_item(run) or (), horizon_s(run)))


def _warn_of_copies(run: Run, design: Design) -> None:
    if design.impacts is None:
        return
    for name, block in design.blocks.items():
        if not block.is_unit or block.count == 1 or name in design.fleets:
            continue
        if design.impacts.among(set(design.below(block.members))):
            run.warn(
                "Its copies are each hit independently, at the rate of the one that is placed. Only units placed one "
                "by one can shield each other or die together.",
                key=("blocks", name),
                bears_on=LOGIC,
            )
        if design.impacts.breakup_rates_per_s.any() and any(
            member in design.inputs.keys() - design.parts for member in block.members
        ):
            text = (
                "Break-up takes all its copies at once. If they are a constellation, add 'separate_spacecraft: true'."
            )
            run.warn(text, key=("blocks", name))
