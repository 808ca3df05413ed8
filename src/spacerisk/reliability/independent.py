"""Part of a structure rewritten over events that are independent of each other, with the kill sets brought in."""

from collections import defaultdict
from collections.abc import Callable, Collection, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from spacerisk.arrays import Floats
from spacerisk.reliability.design import NOMINAL, Design, Scenario
from spacerisk.reliability.events import Clock, Event, stack
from spacerisk.reliability.kills import Kill, Kills
from spacerisk.reliability.lifetimes import CERTAIN, hazard_of
from spacerisk.reliability.logic import FALSE, TRUE, Logic, Node
from spacerisk.reliability.standby import dependent_groups, with_triggers
from spacerisk.reliability.standby_group import Group
from spacerisk.reliability.structure import Structure, always_on_caveat, never_rest_caveat


class Coupling(NamedTuple):
    """Events of the structure that turn each other on, and the independent events that stand for them."""

    origins: list[int]
    events: range
    work: int = 0
    """The values that following its resting spares takes, for one case and one span of time."""


class Independent:
    """Logic over independent basic events, in which `roots` stand for the given nodes of the structure.

    `kills` are those among the events that they depend on. With `spares_on`, standby spares are taken as on, so that
    every event is a physical one.
    """

    def __init__(
        self, design: Design, structure: Structure, nodes: Sequence[Node], kills: Kills, spares_on: bool = False
    ) -> None:
        self.design, self._structure = design, structure
        self.logic = Logic()
        self.events: list[Event] = []
        self.origins: dict[int, int] = {}
        """For each event that is one of the structure's, its number there."""
        self.coupled: list[Coupling] = []
        self.leading: list[Node] = []
        self.warnings: list[str] = []
        support = structure.logic.support(nodes)
        numbers = support if spares_on else with_triggers(structure, support)
        self._last: tuple[float, Floats] = np.nan, np.empty(0)
        self.kills = kills
        self._own: dict[int, Node] = {}
        self._kills_of: dict[int, list[Node]] = defaultdict(list)
        self._add_kills()
        self._pools = [_Pool(self, pool) for pool in kills.pools]
        for clusters, denials in [] if spares_on else dependent_groups(structure, nodes, numbers):
            self._couple(Group(design, structure, clusters, denials, kills.joint, self._hazard))
        events = {number: self.logic.any([self._own_node(number), self._killed([number])]) for number in support}
        gates = [2 * index for index in structure.logic.below(nodes)]
        copies = structure.logic.copy_into(self.logic, [*nodes, *gates], events)
        self.roots = copies[: len(nodes)]
        if kills.fatal is not None:
            fatal = Event(
                "joint kill", "rarer sets", partial(Clock.by_impact, rates_per_s=kills.fatal), 1, "one particle"
            )
            self.roots = [self.logic.any([*self.roots, self.add(fatal)])]
        self.copies = dict(zip(gates, copies[len(nodes) :], strict=True))
        """The node here of each gate and event of the structure."""

    @property
    def labels(self) -> list[tuple[str, str]]:
        return [(event.kind, event.name) for event in self.events]

    def probabilities(self, times_s: ArrayLike, scenario: Scenario = NOMINAL) -> tuple[Floats, Floats]:
        """The chance that each event has occurred, and that it has not, shaped (events, ..., times)."""
        return self.at(Clock(self.design, np.atleast_1d(np.asarray(times_s, float)), scenario))

    def at(self, clock: Clock, numbers: range | None = None) -> tuple[Floats, Floats]:
        # An analysis comes back to the horizon again and again.
        is_usual = clock.scenario is NOMINAL and numbers is None and clock.times_s.size == 1
        if is_usual and self._last[0] == clock.times_s[0]:
            hazards = self._last[1]
        else:
            hazards = stack([self.events[number].law(clock) for number in numbers or range(len(self.events))], clock)
            self._last = (clock.times_s[0], hazards) if is_usual else self._last
        return -np.expm1(-hazards), np.exp(-hazards)

    def add(self, event: Event) -> Node:
        self.events.append(event)
        return self.logic.event()

    def _hazard(self, clock: Clock, number: int, on: bool = True) -> Floats | float:
        event, scenario = self._structure.events[number], clock.scenario
        is_off = not on and number in self._structure.switched_on
        hazard = (event.dormant_law if is_off and event.dormant_law else event.law)(clock)
        if number in self.kills.single:
            hazard = hazard + clock.by_impact(self.kills.single[number])
        if (lost := scenario.further_losses.get(self._structure.lost_with.get(number, ""))) is not None:
            hazard = hazard + CERTAIN * lost
        if (forced := scenario.forced.get(number)) is not None:
            hazard = np.where(np.isnan(forced), hazard, CERTAIN * forced)
        return hazard

    def _own_node(self, number: int) -> Node:
        if number not in self._own:
            event = self._structure.events[number]
            self.origins[len(self.events)] = number
            law = partial(self._hazard, number=number)
            self._own[number] = self.add(
                Event(event.kind, event.name, law, event.failures, event.detail, copy=event.copy)
            )
        return self._own[number]

    def _add_kills(self) -> None:
        # In an order that no rate changes, so that the runs of a study have the same logic, and share its diagrams.
        for numbers, rates in sorted(self.kills.exact, key=lambda kill: kill[0]):
            names = tuple(self._structure.events[number].name for number in numbers)
            law, copy = partial(Clock.by_impact, rates_per_s=rates), self._structure.events[numbers[0]].copy
            node = self.add(Event("joint kill", " + ".join(names), law, 1, "one particle", copy=copy, members=names))
            for number in numbers:
                self._kills_of[number].append(node)

    def _killed(self, numbers: Collection[int]) -> Node:
        exact = [node for number in numbers for node in self._kills_of.get(number, ())]
        return self.logic.any([*exact, *(pool.takes(numbers) for pool in self._pools)])

    def _couple(self, group: Group) -> None:
        structure = self._structure
        spares = [cluster for cluster in group.clusters if cluster.switched_on != TRUE]
        first = structure.events[spares[0].events[0] if spares else group.denials[0]]
        name = first.copy[0][0] if first.copy else self._standby_block_above(first.name) if spares else first.name
        if group.is_too_large:
            self.warnings.append(always_on_caveat(name, "too many failures depend on each other there"))
            self._deny_statically(group.denials)
            return
        if group.resting and not group.process:
            self.warnings.append(never_rest_caveat(name))
        start = len(self.events)
        killed = [self._killed(group.clusters[place].events) for place in group.killable]
        always_on = [cluster for cluster in group.clusters if cluster.switched_on == TRUE]
        occurred = [self.logic.any(map(self._own_node, cluster.events)) for cluster in always_on]
        nodes = group.encode(self.logic, self.add, killed, occurred, name)
        for numbers, node in zip([*(c.events for c in spares), *zip(group.denials)], nodes, strict=True):
            self._own |= dict.fromkeys(numbers, FALSE) | {numbers[0]: node}
        origins = [number for cluster in group.clusters for number in cluster.events]
        self.coupled.append(
            Coupling(origins, range(start, len(self.events)), group.process.work if group.process else 0)
        )

    def _deny_statically(self, denials: Sequence[int]) -> None:
        logic, stand_ins = self._structure.logic, [self._structure.static_denials[number] for number in denials]
        events = {n: self.logic.any([self._own_node(n), self._killed([n])]) for n in logic.support(stand_ins)}
        self._own |= dict(zip(denials, logic.copy_into(self.logic, stand_ins, events), strict=True))

    def _standby_block_above(self, name: str) -> str:
        while (parent := self.design.parents.get(name)) and not self.design.blocks[parent].standby:
            name = parent
        return parent or name


class _Pool:
    """Rare joint kills as one event, and a tree of events that picks which of them came first."""

    def __init__(self, owner: Independent, kills: Sequence[Kill]) -> None:
        self.logic, self.kills = owner.logic, sorted(kills, key=lambda kill: sorted(kill[0]))
        self.places: dict[int, list[int]] = defaultdict(list)
        self.forks: dict[tuple[int, int], Node] = {}
        for place, (numbers, _) in enumerate(self.kills):
            for number in numbers:
                self.places[number].append(place)
        rates = np.array([rates for _, rates in self.kills])
        auxiliary: Callable[..., Event] = partial(Event, "auxiliary", "rare joint kills")
        self.occurs = owner.add(auxiliary(partial(Clock.by_impact, rates_per_s=rates.sum(0))))
        ranges = [(0, len(kills))]
        for start, end in ranges:
            if end - start > 1:
                middle = (start + end) // 2
                law = partial(_comes_first, rates=rates[start:middle].sum(0), rivals=rates[middle:end].sum(0))
                self.forks[start, end] = owner.add(auxiliary(law))
                ranges += [(start, middle), (middle, end)]
        owner.leading += [self.occurs, *self.forks.values()]

    def takes(self, numbers: Collection[int]) -> Node:
        places = sorted({place for number in numbers for place in self.places.get(number, ())})
        return self.logic.all([self.occurs, self._is_one_of(places, 0, len(self.kills))]) if places else FALSE

    def _is_one_of(self, places: list[int], start: int, end: int) -> Node:
        if len(places) in (0, end - start):
            return TRUE if places else FALSE
        middle = (start + end) // 2
        first = self._is_one_of([place for place in places if place < middle], start, middle)
        second = self._is_one_of([place for place in places if place >= middle], middle, end)
        return self.logic.choice(self.forks[start, end], first, second)


def _comes_first(clock: Clock, rates: Floats, rivals: Floats) -> Floats:
    mine, theirs = clock.by_impact(rates), clock.by_impact(rivals)
    total = np.maximum(mine + theirs, 1e-300)
    return hazard_of(mine / total, theirs / total)
