"""What the reliability analysis has to say beside its figures: warnings, assumptions and sources."""

from collections.abc import Collection

from spacerisk.analyses.reliability.coverage import has_failure_law
from spacerisk.analyses.reliability.decision import FIT_PER_S
from spacerisk.analyses.reliability.design import settings
from spacerisk.analyses.reliability.system import LOGIC, candidate_tops, design_record, horizon_s, system, top_item
from spacerisk.analyses.run import Run
from spacerisk.model.phases import phase_names
from spacerisk.reliability.design import Design
from spacerisk.reliability.system import System


def review(run: Run) -> None:
    """Read every file and build the logic, with no probability worked out."""
    design = design_record(run).design
    System(design, warn=run.warn)
    horizon_s(run)
    warn_of_input(run)
    if settings(run).equipment or design_record(run).evidence:
        rows = [
            (name, part.failure_rate_per_s / FIT_PER_S, part.dormant_rate_per_s / FIT_PER_S, part.duty_cycle)
            for name, part in design.parts.items()
            if part.failure_rate_per_s
        ]
        run.show("Failure rates, after any update", ("Component", "On (FIT)", "Off (FIT)", "Duty cycle"), rows)


def warn_of_input(run: Run) -> None:
    design, top = design_record(run).design, top_item(run)
    assert top is not None
    for text in design_record(run).imported.tree.warnings:
        run.warn(text, bears_on=LOGIC)
    if settings(run).top is None and len(tops := candidate_tops(run)) > 1:
        text = f"The tree has {len(tops)} top gates ({_some(tops)}). The first is assessed; all are under items."
        run.warn(text, key="reliability.top")
    used = design.below([top, *(settings(run).disposal.needs or ()), *filter(None, [settings(run).explosion])])
    components = run.model.components
    perfect = [name for name in used if name in components and not _can_fail(run, design, name)]
    if perfect:
        run.warn(f"With no failure rate, probability, wear or wall, these never fail by themselves: {_some(perfect)}.")
    if structure := [name for name in used if name in components and components[name].role == "structure"]:
        run.warn(f"These are structure, yet the logic names them, so any penetration fails them: {_some(structure)}.")
    for name, block in design.blocks.items():
        if block.count - block.lost < block.need:
            run.warn(
                f"It has already failed: {block.count - block.lost} are left of {block.need} needed.",
                key=("blocks", name),
            )
    named = {member for block in design.blocks.values() if not block.is_unit for member in block.members}
    named |= {name for outcome in design.rules_for for name in design.inputs[outcome]}
    copied = [m for name, block in design.blocks.items() if block.is_unit and name in used for m in block.members]
    if twice := [
        name for name in dict.fromkeys(copied) if name in named and name in design.below([top], into_units=False)
    ]:
        run.warn(
            f"Named by themselves as well as copied in a unit block, these count as one unit more: {_some(twice)}."
        )
    if design_record(run).evidence and (update := settings(run).update) and update.confidence < 0.5:
        text = "Below 50 %, the updated rates are lower than the record makes likely. The usual value is 60 %."
        run.warn(text, key="reliability.update.confidence", bears_on=LOGIC)
    if "satellite" in settings(run).knowledge:
        text = "The shipped rules are a starting point, not flight data: check each against your design."
        run.warn(text, key="reliability.knowledge", bears_on=LOGIC)
    if settings(run).knowledge:
        _warn_of_knowledge(run, design)


def _warn_of_knowledge(run: Run, design: Design) -> None:
    if changes := design_record(run).imported.knowledge.changes:
        dropped = sum(change.now is None for change in changes)
        text = (
            f"Rules that do not fit this spacecraft's equipment: {len(changes) - dropped} reduced, {dropped} dropped."
        )
        run.warn(text, key="reliability.knowledge", bears_on=LOGIC)
    named = {name for inputs in design.inputs.values() for name in inputs}
    named.add(top_item(run) or "")
    unused = [name for name in design.blocks if name not in named]
    unused += [name for name in run.model.components if name not in named and design.parts[name].failure_rate_per_s]
    if unused:
        text = f"No rule names these, so their failure has no effect: {_some(unused)}."
        run.warn(text, key="reliability.knowledge", bears_on=LOGIC)


def _can_fail(run: Run, design: Design, name: str) -> bool:
    component = run.model.components[name]
    placed = component.shape or component.surface
    return bool(has_failure_law(run, name) or placed or design.parts[name].dormant_rate_per_s)


def note_methods(run: Run, design: Design) -> None:
    run.cite(
        "Exact probabilities from a binary decision diagram, cut into modules", "Bryant 1986; Dutuit and Rauzy 1996"
    )
    run.cite("Minimal cut sets and importance measures on the diagram", "Rauzy 1993; Dutuit and Rauzy 2001")
    if design.blocks:
        run.cite("Active and standby redundancy", "CAB TP 56, Potentiel restant d'un satellite en orbite")
        run.assume("Nothing is repaired in orbit, and failures are detected at once.")
    if run.model.rules or settings(run).knowledge:
        run.cite("Rules with certainty factors", "Hu et al. 2020, section 6")
    if settings(run).open_psa:
        run.cite("Fault tree format", "Open-PSA Model Exchange Format 2.0")
        run.assume("In the fault tree, times with no unit are in hours, and each random deviate stands for its mean.")
    if any(block.standby for block in design.blocks.values()):
        run.assume("A standby spare whose call fails is lost, and the next is called.")
    _note_spares_and_wear(run, design)
    if design.impacts is not None:
        run.assume("Units fail by impact at each phase's mean rate, on or off; past the last phase its rate goes on.")
    if design_record(run).evidence and (update := settings(run).update):
        run.cite("Bayesian update of failure rates by a virtual test", "CAB TP 56, section 2")
        run.assume(
            f"Failure rates are updated from the flight record at {100 * update.confidence:g} % confidence, with "
            f"{update.virtual_failures:g} virtual failures. The credible band covers these rates and any fitted "
            "wear."
        )
    elif _has_record(run):
        run.assume("The failure rates are the predicted ones: the flight record does not update them.")


def _has_record(run: Run) -> bool:
    of_components = any(component.experience for component in run.model.components.values())
    return (
        of_components or any(block.experience for block in run.model.blocks.values()) or bool(settings(run).flight_log)
    )


def _note_spares_and_wear(run: Run, design: Design) -> None:
    if system(run).structure.claims:
        run.assume("A shared spare serves the first block that calls it, for good. Calls at one instant draw lots.")
    if any(part.wear for part in design.parts.values()):
        run.assume("Wear goes by age since launch, whether a unit is on or off, unless its clock is 'operating'.")
    if any(part.operating_wear for part in design.parts.values()):
        run.assume(
            "Operating wear goes by time in use × duty cycle. A unit in use at the start of the horizon has been so "
            "since launch, unless the flight log tells when it was called."
        )
    phases = phase_names(run.model.phases)
    for name, component in run.model.components.items():
        duty = component.duty_cycle
        if isinstance(duty, dict) and (unnamed := [phase for phase in phases if phase not in duty]):
            run.assume(f"'{name}' is on all the time in the phases that its duty_cycle leaves out: {_some(unnamed)}.")
    if any(part.duty_by_phase for part in design.parts.values()):
        run.assume("A phase's duty cycle lasts until the next phase starts, and the last one's for ever.")
    if fits := design_record(run).fits:
        run.cite("Weibull fit by censored maximum likelihood, and its intervals", "Cohen 1965; Lawless 1978")
        run.assume(
            f"Every logged failure of {_some(fits)} is fitted as wear, and updates no failure rate. Figures use the "
            "maximum-likelihood law; the decision also gives the interval."
        )


def _some(names: Collection[str]) -> str:
    return ", ".join(list(names)[:8]) + (f" and {len(names) - 8} more" if len(names) > 8 else "")
