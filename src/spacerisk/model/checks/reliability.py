"""Cross-references among components, blocks, rules, knowledge bases and fault trees."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from graphlib import CycleError, TopologicalSorter

from spacerisk.errors import InputError, Problem
from spacerisk.model.phases import phase_names
from spacerisk.model.reliability.block import Block
from spacerisk.model.sections import Sections
from spacerisk.names import suggest
from spacerisk.reliability.knowledge import Fitted, fit_rules, read_knowledge
from spacerisk.reliability.open_psa.reader import FaultTree, read_open_psa
from spacerisk.reliability.rules import Rule, names_in, parse_rule

_MOST_PROBLEMS = 50
_DEEPEST_UNITS = 20
Key = tuple[str | int, ...]


@dataclass(frozen=True)
class Imported:
    """What the model takes from knowledge bases and Open-PSA files."""

    tree: FaultTree = field(default_factory=FaultTree)
    knowledge: Fitted = field(default_factory=Fitted)

    @property
    def rules(self) -> tuple[Rule, ...]:
        return (*self.tree.rules, *self.knowledge.rules)


def read_imported(model: Sections) -> Imported:
    if (asked := model.reliability) is None:
        return Imported()
    tree = read_open_psa(asked.open_psa) if asked.open_psa else FaultTree()
    rules = [rule for source in asked.knowledge for rule in read_knowledge(source)]
    defined = {*model.components, *model.blocks, *tree.basic_events, *(rule.outcome for rule in tree.rules)}
    return Imported(tree, fit_rules(rules, defined, _outcomes(model.rules)) if rules else Fitted())


def item_names(model: Sections) -> set[str]:
    """The names of all components, blocks and outcomes."""
    imported = read_imported(model)
    outcomes = {rule.outcome for rule in imported.rules} | _outcomes(model.rules)
    return {*model.components, *model.blocks, *imported.tree.basic_events, *outcomes}


def check(model: Sections) -> Iterator[Problem]:
    asked = model.reliability
    if asked and asked.open_psa and not (model.components or model.blocks or model.rules or asked.knowledge):
        return  # a tree alone is checked as it is read, once, by the analysis
    yield from _check_components(model)
    imported = read_imported(model)
    for gate in imported.tree.gates:
        if gate in model.components or gate in model.blocks:
            section = "components" if gate in model.components else "blocks"
            yield Problem(f"'{gate}' is also a gate of the fault tree", "Rename one.", (section, gate))
    leaves = {*model.components, *(name for name in imported.tree.basic_events if name not in model.blocks)}
    yield from check_logic(leaves, model.blocks, model.rules, imported=imported.rules)
    if asked:
        outcomes = {rule.outcome for rule in imported.rules} | _outcomes(model.rules)
        yield from check_choices(model, {*leaves, *model.blocks, *outcomes})


def _check_components(model: Sections) -> Iterator[Problem]:
    phases = phase_names(model.phases)
    for name, component in model.components.items():
        if isinstance(component.duty_cycle, dict):
            key = ("components", name, "duty_cycle")
            if not phases:
                yield Problem("the model has no phases", "Add phases, or give one share, such as 60 %.", key)
            for phase in (phase for phase in component.duty_cycle if phases and phase not in phases):
                yield Problem(f"'{phase}' is not a phase", suggest(phase, phases), (*key, phase))
        if component.fits_wear and not (model.reliability and model.reliability.flight_log):
            fix = "Add reliability.flight_log, or give the scale and shape."
            yield Problem("there is no flight log to fit the Weibull law to", fix, ("components", name, "wear"))


def check_choices(model: Sections, known: Collection[str]) -> Iterator[Problem]:
    """The items that the `reliability` section names."""
    assert model.reliability is not None
    top, needs = model.reliability.top, model.reliability.disposal.needs or ()
    if top is not None and top not in known:
        yield _unknown(top, known, ("reliability", "top"))
    if (explosion := model.reliability.explosion) is not None and explosion not in known:
        yield _unknown(explosion, known, ("reliability", "explosion"))
    if explosion and model.requirements and model.requirements.declared.explosion_probability is not None:
        fix = f"Remove it, or make it the failure_probability of a component that leads to '{explosion}'."
        key = ("requirements", "declared", "explosion_probability")
        yield Problem("reliability.explosion already gives the probability of an explosion", fix, key)
    yield from (_unknown(name, known, ("reliability", "disposal", "needs")) for name in needs if name not in known)


def check_logic(
    leaves: Collection[str],
    blocks: Mapping[str, Block],
    rules: Sequence[str],
    key: Key = (),
    imported: Sequence[Rule] = (),
) -> Iterator[Problem]:
    """Check `blocks` and `rules`, which stand under `key`, over the components or failure modes named in `leaves`."""
    inputs: dict[str, set[str]] = {name: set(block.members) for name, block in blocks.items()}
    places: dict[str, Key] = {name: (*key, "blocks", name, block.form) for name, block in blocks.items()}
    uses = [(places[name], member) for name, block in blocks.items() for member in block.members]
    yield from (Problem(f"'{n}' is also a component", "Rename one.", places[n][:-1]) for n in blocks if n in leaves)
    for rule in imported:
        inputs.setdefault(rule.outcome, set()).update(names_in(rule.condition))
    for index, text in enumerate(rules):
        place = (*key, "rules", index)
        try:
            rule = parse_rule(text)
        except InputError as error:
            yield Problem(error.problems[0].cause, error.problems[0].fix, place)
            return  # its outcome is unknown, so other names would be reported falsely
        if rule.outcome in leaves or rule.outcome in blocks:
            fix = "A rule leads to an outcome: give that a name of its own."
            yield Problem(f"'{rule.outcome}' is a component or a block", fix, place)
            continue
        inputs.setdefault(rule.outcome, set()).update(names_in(rule.condition))
        places.setdefault(rule.outcome, place)
        uses += [(place, name) for name in dict.fromkeys(names_in(rule.condition))]
    known = {*leaves, *inputs}
    unknown = [(place, name) for place, name in uses if name not in known]
    yield from (_unknown(name, known, place) for place, name in unknown[:_MOST_PROBLEMS])
    try:
        order = list(TopologicalSorter({name: sorted(names) for name, names in inputs.items()}).static_order())
    except CycleError as error:
        yield _cycle(error.args[1][::-1], places, imported)
        return
    depth: dict[str, int] = {}
    for name in order:
        is_unit = name in blocks and blocks[name].unit is not None
        depth[name] = is_unit + max((depth[below] for below in inputs.get(name, ())), default=0)
        if depth[name] > _DEEPEST_UNITS:
            yield Problem(f"unit blocks are nested more than {_DEEPEST_UNITS} deep", "Flatten them.", places[name])
            return


def _outcomes(rules: Sequence[str]) -> set[str]:
    found = set()
    for text in rules:
        with suppress(InputError):
            found.add(parse_rule(text).outcome)
    return found


def _unknown(name: str, known: Collection[str], key: Key) -> Problem:
    return Problem(f"'{name}' is not a component, a block or an outcome", suggest(name, sorted(known)), key)


def _cycle(names: list[str], places: Mapping[str, Key], imported: Sequence[Rule]) -> Problem:
    path = " → ".join(names if len(names) <= 12 else [*names[:10], "...", names[-1]])
    cause, fix = f"these depend on each other in a cycle: {path}", "Take one of them out of the one before it."
    if place := next((places[name] for name in names if name in places), None):
        return Problem(cause, fix, place)
    rule = next(rule for rule in imported if rule.outcome in names)
    return Problem(cause, fix, file=rule.file, line=rule.line)
