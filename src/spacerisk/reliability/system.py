"""A design compiled to decision diagrams, which give the probability that any of its items has failed, at any time."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from copy import copy
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from spacerisk.arrays import Floats
from spacerisk.errors import InputError
from spacerisk.reliability.bounds import probability_bounds
from spacerisk.reliability.copies import Subsystem
from spacerisk.reliability.design import NOMINAL, Design, Scenario
from spacerisk.reliability.diagram import Diagram
from spacerisk.reliability.events import Clock
from spacerisk.reliability.independent import Independent
from spacerisk.reliability.kept_diagrams import KeptDiagrams
from spacerisk.reliability.kills import Kills, find_kills, likeliest, pooled, split
from spacerisk.reliability.lifetimes import hazard_of
from spacerisk.reliability.logic import Node
from spacerisk.reliability.node_table import Budget, BudgetError
from spacerisk.reliability.standby import with_triggers
from spacerisk.reliability.structure import BuildContext, Structure, build_structure

_VALUES_AT_ONCE = 4_000_000
_MOST_KILLS_TRIED = 600
_KILLS_KEPT = (64, 24, 8)
_NODES_FOR_A_TRY = 1 << 18
_SHARE_FOR_BOUNDS = 0.3


class TooLargeError(InputError):
    def __init__(self, limit: str) -> None:
        super().__init__(
            f"the decision diagram is too large: it outgrew its budget of {limit}, so no probability can be given",
            fix="Raise reliability.budget.nodes or reliability.budget.time, or name a smaller part as reliability.top.",
            key="reliability.budget",
        )


@dataclass(frozen=True)
class Compiled:
    events: Independent
    diagram: Diagram

    def at(self, clock: Clock) -> tuple[Floats, Floats]:
        """Failure probability and survival of each root, shaped (roots, ..., times)."""
        return self.diagram.probability(*self.events.at(clock))


class System:
    """A design's fault tree, with the decision diagrams that have been built for it.

    `items` holds the node, in `logic`, that is true when a component or block has failed or an outcome has occurred.
    `members[block]` holds a node for each member, true when it is lost; for a counted unit block, node j is true when
    more than j copies are. `warn` is called once for each approximation that is made.
    """

    def __init__(
        self,
        design: Design,
        budget: Budget | None = None,
        warn: Callable[[str], None] | None = None,
        *,
        kept: KeptDiagrams | None = None,
    ) -> None:
        self._diagram_of = Diagram if kept is None else kept.of
        self.design, self.budget, self.warn = design, budget or Budget(), warn
        self.warnings: list[str] = []
        self._spent_s = self._error_bound = 0.0
        self._compiled: dict[tuple[tuple[Node, ...], bool], Compiled] = {}
        self._subsystems: dict[str, Subsystem] = {}
        self._context = BuildContext(design, self._subsystem, self._warn_once)
        self.structure = build_structure(self._context)
        self.logic, self.items, self.members = self.structure.logic, self.structure.items, self.structure.members

    def node(self, names: str | Sequence[str]) -> Node:
        """True when any of `names` has failed."""
        return self.items[names] if isinstance(names, str) else self.logic.any(self.items[name] for name in names)

    def failure_probability(
        self, names: str | Sequence[str], times_s: ArrayLike, scenario: Scenario = NOMINAL
    ) -> Floats:
        return self.probabilities([self.node(names)], times_s, scenario)[0][0]

    def survival(self, names: str | Sequence[str], times_s: ArrayLike, scenario: Scenario = NOMINAL) -> Floats:
        return self.probabilities([self.node(names)], times_s, scenario)[1][0]

    def given(self, name: str, failure_probabilities: Mapping[str, ArrayLike]) -> tuple[Floats, Floats]:
        """Failure probability and survival of an item, with these fixed chances in place of the components' own."""
        shape = np.broadcast_shapes(*map(np.shape, failure_probabilities.values()))
        columns = {part: np.asarray(chance, float)[..., None] for part, chance in failure_probabilities.items()}
        failure, survival = self.probabilities([self.node(name)], 0.0, Scenario(failure_probabilities=columns))
        return np.broadcast_to(failure[0], shape).copy(), np.broadcast_to(survival[0], shape).copy()

    def probabilities(
        self, nodes: Sequence[Node], times_s: ArrayLike, scenario: Scenario = NOMINAL
    ) -> tuple[Floats, Floats]:
        """The chance that each node is true, and that it is false, shaped (nodes, [cases,] *times)."""
        compiled, times = self.compile(nodes), np.asarray(times_s, float)
        columns = (*scenario.rate_factors.values(), *scenario.further_losses.values())
        cases = max((np.size(column) for column in columns), default=1)
        pieces = max(1, min(times.size, times.size * cases * len(compiled.events.events) // _VALUES_AT_ONCE))
        found = [compiled.at(Clock(self.design, some, scenario)) for some in np.array_split(times.ravel(), pieces)]
        true, false = (np.concatenate(side, -1) for side in zip(*found, strict=True))
        shape = (*true.shape[:-1], *times.shape)
        return true.reshape(shape), false.reshape(shape)

    def of_items(self, names: Sequence[str], time_s: float) -> dict[str, tuple[float, float]]:
        """Failure probability and survival of each of these items."""
        structure = self.structure
        nodes = {name: structure.intact.get(name, self.items[name]) for name in names}
        spares = {structure.events[number].name for number in structure.switched_on}
        # Asked about together, the components of a spare string could not be lumped.
        batches = [[name] for name in nodes if name in spares]
        always_on = [name for name in nodes if name in self.design.parts and name not in spares]
        batches += [always_on, [name for name in nodes if name not in self.design.parts]]
        impacts, clock = self.design.impacts, Clock(self.design, np.array([time_s]), NOMINAL)
        breakup = float(np.sum(clock.by_impact(impacts.breakup_rates_per_s if impacts else None)))
        found = {}
        for batch in filter(None, batches):
            compiled = (self._each_alone if batch is always_on else self.compile)([nodes[name] for name in batch])
            failed, working = compiled.at(clock)
            for name, q, p in zip(batch, failed[:, 0].tolist(), working[:, 0].tolist(), strict=True):
                hazard = breakup if name in structure.intact else 0.0
                found[name] = float(q - p * np.expm1(-hazard)), float(p * np.exp(-hazard))
        return {name: found[name] for name in nodes}

    def independent(self, nodes: Sequence[Node]) -> Independent:
        return self.compile(nodes).events

    def compile(self, nodes: Sequence[Node], spares_on: bool = False) -> Compiled:
        """The diagram of `nodes`; `spares_on` is as in `Independent`."""
        nodes = self.structure.physical(nodes) if spares_on else nodes
        key = tuple(nodes), spares_on
        exact = self._compiled.get((key[0], False))
        if spares_on and exact and not exact.events.coupled and not exact.events.kills.n_simplified:
            return exact
        if key not in self._compiled:
            self._compiled[key] = self._cut_from_larger(nodes, spares_on) or self._compile(
                self.structure, nodes, spares_on
            )
        return self._compiled[key]

    @contextmanager
    def spending(self) -> Iterator[Budget]:
        """What is left of the budget, which all the diagrams of one system share. A small one is always allowed."""
        start = time.thread_time()
        try:
            yield replace(self.budget, time_s=max(self.budget.time_s - self._spent_s, self.budget.time_s / 20))
        finally:
            self._spent_s += time.thread_time() - start

    @contextmanager
    def within(self, share: float) -> Iterator[None]:
        """Keep all but this share of the time for later."""
        self._spent_s += (kept_s := (1 - share) * self.budget.time_s)
        try:
            yield
        finally:
            self._spent_s -= kept_s

    def has_diagram(self, node: Node) -> bool:
        """Whether this node's exact diagram has been built."""
        return ((node,), False) in self._compiled

    def bounds(self, nodes: Sequence[Node], time_s: float) -> tuple[Floats, Floats]:
        """The least and the most that each node's chance can be. They take time of their own, beyond the budget's."""
        found = find_kills(
            self.design.impacts, self.structure, with_triggers(self.structure, self.logic.support(nodes))
        )
        events = Independent(
            self.design, self.structure, nodes, _simplifications(found, self.structure, nodes, False)[-1]()
        )
        self._note_approximations(events)
        budget = replace(self.budget, time_s=_SHARE_FOR_BOUNDS * self.budget.time_s)
        return probability_bounds(events.logic, events.roots, events.probabilities(time_s)[0][:, 0], budget)

    def _cut_from_larger(self, nodes: Sequence[Node], spares_on: bool) -> Compiled | None:
        """Reuse a diagram that is already built, if the one node that is asked for is its last root."""
        if len(nodes) == 1 and self.design.impacts is None and not spares_on:
            for (roots, has_spares_on), compiled in self._compiled.items():
                if roots[-1:] == tuple(nodes) and not has_spares_on and not compiled.events.warnings:
                    events = copy(compiled.events)
                    events.roots = events.roots[-1:]
                    return Compiled(events, compiled.diagram.only(len(roots) - 1))
        return None

    def _compile(self, structure: Structure, nodes: Sequence[Node], spares_on: bool = False) -> Compiled:
        """Joint kills tie everything to everything, so the rarest are simplified until the diagram is small."""
        support = structure.logic.support(nodes)
        found = find_kills(self.design.impacts, structure, support if spares_on else with_triggers(structure, support))
        *tries, last = _simplifications(found, structure, nodes, spares_on)
        for simplified in tries:
            with suppress(BudgetError):
                return self._build(
                    Independent(self.design, structure, nodes, simplified(), spares_on), _NODES_FOR_A_TRY
                )
        try:
            return self._build(Independent(self.design, structure, nodes, last(), spares_on), self.budget.nodes)
        except BudgetError as error:
            raise TooLargeError(self.outgrown(error)) from None

    def _build(self, events: Independent, most_nodes: int) -> Compiled:
        with self.spending() as left:
            budget = replace(left, nodes=min(left.nodes, most_nodes))
            diagram = self._diagram_of(events.logic, events.roots, budget, events.leading)
        self._note_approximations(events)
        return Compiled(events, diagram)

    def _note_approximations(self, events: Independent) -> None:
        for warning in events.warnings:
            self._warn_once(warning)
        if events.kills.error_bound > self._error_bound:
            self._error_bound = events.kills.error_bound
            self._warn_once(events.kills.warning())

    def _each_alone(self, nodes: Sequence[Node]) -> Compiled:
        """A diagram of always-on components, each taken alone, so that joint kills can count as single ones."""
        found = find_kills(self.design.impacts, self.structure, self.logic.support(nodes))
        for numbers, rates in found.exact:
            found.single.update({number: found.single.get(number, 0) + rates for number in numbers})
        return self._build(Independent(self.design, self.structure, nodes, Kills(found.single, [])), self.budget.nodes)

    def outgrown(self, error: BudgetError) -> str:
        """The limit of the budget that a diagram exceeded, as text."""
        return f"{self.budget.nodes:,} nodes" if error.args[0] == "nodes" else f"{self.budget.time_s:g} s"

    def _subsystem(self, name: str) -> Subsystem:
        if name not in self._subsystems:
            structure = build_structure(self._context, unit_of=name)
            root = structure.logic.any(structure.items[member] for member in self.design.blocks[name].members)
            compiled = self._compile(structure, [root])
            self._subsystems[name] = Subsystem(lambda clock: hazard_of(*compiled.at(clock))[0])
        return self._subsystems[name]

    def _warn_once(self, text: str) -> None:
        if text not in self.warnings:
            self.warnings.append(text)
            if self.warn:
                self.warn(text)


def _simplifications(
    found: Kills, structure: Structure, nodes: Sequence[Node], spares_on: bool
) -> list[Callable[[], Kills]]:
    """Ways to treat the joint kills, from the exact one to the one that always gives a small diagram."""
    count = len(found.exact)
    ways: list[Callable[[], Kills]] = [lambda: found] if count <= _MOST_KILLS_TRIED else []
    fewer = [most for most in _KILLS_KEPT if most < count]
    if spares_on:
        return ways + [partial(likeliest, found, most) for most in fewer]
    ways += [partial(pooled, found, most) for most in fewer if count <= _MOST_KILLS_TRIED]
    return ways + [partial(split, found, most, structure, nodes) for most in ((_KILLS_KEPT[-1], 0) if fewer else ())]
