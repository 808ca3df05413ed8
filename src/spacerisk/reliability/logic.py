"""Boolean logic over basic events: the one form that blocks, rules and fault trees are all turned into."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Node = int
"""A statement that is true or false: twice an index into `Logic.gates`, plus one if negated (so `node ^ 1` is NOT)."""

FALSE: Node = 0
TRUE: Node = 1
CHOICE = -1


class Gate(NamedTuple):
    """True when at least `minimum` inputs are. With `minimum` CHOICE: if the first input, the second, else the third.

    A basic event has no inputs, and `minimum` is its number.
    """

    minimum: int
    inputs: tuple[Node, ...]

    @property
    def is_or(self) -> bool:
        return self.minimum == 1 and bool(self.inputs)

    @property
    def is_and(self) -> bool:
        return self.minimum == len(self.inputs) > 0


class Logic:
    """A growing graph of gates. Equal gates are stored once, constants fold away, and inputs precede their gates."""

    def __init__(self) -> None:
        self.gates: list[Gate] = [Gate(-1, ())]
        self.events: list[Node] = []
        self._known: dict[Gate, Node] = {}

    def event(self) -> Node:
        """A new basic event. Events are numbered in the order of their making."""
        self.gates.append(Gate(len(self.events), ()))
        self.events.append(2 * len(self.gates) - 2)
        return self.events[-1]

    def any(self, inputs: Iterable[Node]) -> Node:
        return self.at_least(1, list(inputs))

    def all(self, inputs: Iterable[Node]) -> Node:
        nodes = list(inputs)
        return self.at_least(len(nodes), nodes)

    def at_least(self, minimum: int, inputs: Sequence[Node]) -> Node:
        minimum -= sum(node == TRUE for node in inputs)
        nodes = [node for node in inputs if node > TRUE]
        if minimum <= 0:
            return TRUE
        if minimum > len(nodes):
            return FALSE
        if minimum in (1, len(nodes)):
            nodes = list(dict.fromkeys(nodes))
            minimum = min(minimum, len(nodes))
        return nodes[0] if len(nodes) == 1 else self._store(Gate(minimum, tuple(nodes)))

    def choice(self, condition: Node, then: Node, otherwise: Node) -> Node:
        if condition == TRUE or then == otherwise:
            return then
        if condition == FALSE:
            return otherwise
        if then <= TRUE or otherwise <= TRUE:
            return self.any([self.all([condition, then]), self.all([condition ^ 1, otherwise])])
        return self._store(Gate(CHOICE, (condition, then, otherwise)))

    def like(self, gate: Gate, inputs: Sequence[Node]) -> Node:
        """A gate of the same kind as `gate`, on other inputs."""
        return self.choice(*inputs) if gate.minimum == CHOICE else self.at_least(gate.minimum, inputs)

    def below(self, roots: Iterable[Node]) -> list[int]:
        """Indices of the gates and events that `roots` depend on, themselves included, inputs first."""
        seen = {root >> 1 for root in roots}
        stack = list(seen)
        while stack:
            for node in self.gates[stack.pop()].inputs:
                if node >> 1 not in seen:
                    seen.add(node >> 1)
                    stack.append(node >> 1)
        return sorted(seen - {0})

    def support(self, roots: Iterable[Node]) -> list[int]:
        """Numbers of the events that `roots` depend on."""
        return [self.gates[index].minimum for index in self.below(roots) if not self.gates[index].inputs]

    def copy_into(self, target: "Logic", roots: Sequence[Node], events: Mapping[int, Node]) -> list[Node]:
        """Rebuild `roots` in `target`, with event number n replaced by `events[n]`."""
        copies = {0: FALSE}
        for index in self.below(roots):
            gate = self.gates[index]
            inputs = [copies[node >> 1] ^ (node & 1) for node in gate.inputs]
            copies[index] = target.like(gate, inputs) if inputs else events[gate.minimum]
        return [copies[root >> 1] ^ (root & 1) for root in roots]

    def evaluate(self, roots: Sequence[Node], occurred: Any, n_states: int | None = None) -> NDArray[np.bool_]:
        """Truth of each root in each state, shaped (roots, states).

        `occurred[n]` is a row of booleans, one per state, for event n: a 2-D array, or a mapping with `n_states`.
        """
        values = {0: np.zeros(occurred.shape[1] if n_states is None else n_states, bool)}

        def value(node: Node) -> NDArray[np.bool_]:
            return ~values[node >> 1] if node & 1 else values[node >> 1]

        for index in self.below(roots):
            gate = self.gates[index]
            if not gate.inputs:
                values[index] = np.asarray(occurred[gate.minimum], bool)
            elif gate.minimum == CHOICE:
                values[index] = np.where(*map(value, gate.inputs))
            else:
                count = np.zeros(values[0].shape, np.min_scalar_type(len(gate.inputs)))
                for node in gate.inputs:
                    count += value(node)
                values[index] = count >= gate.minimum
        return np.array([value(root) for root in roots], bool).reshape(len(roots), values[0].size)

    def _store(self, gate: Gate) -> Node:
        if gate not in self._known:
            self._known[gate] = 2 * len(self.gates)
            self.gates.append(gate)
        return self._known[gate]
