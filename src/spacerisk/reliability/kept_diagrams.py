"""Small diagrams, kept by their logic. The runs of a study mostly differ in their rates alone."""

from collections import OrderedDict
from collections.abc import Sequence

from spacerisk.reliability.diagram import Diagram
from spacerisk.reliability.logic import Logic, Node
from spacerisk.reliability.node_table import Budget

_MOST_DIAGRAMS, _MOST_GATES, _MOST_ROWS = 64, 10_000, 100_000


class KeptDiagrams:
    """The diagrams that were last asked for."""

    def __init__(self) -> None:
        self._kept: OrderedDict[object, Diagram] = OrderedDict()

    def of(self, logic: Logic, roots: Sequence[Node], budget: Budget, leading: Sequence[Node]) -> Diagram:
        """`Diagram` of these arguments."""
        if len(logic.gates) > _MOST_GATES:
            return Diagram(logic, roots, budget, leading)
        key = tuple(logic.gates), tuple(roots), budget.nodes, tuple(leading)
        if (diagram := self._kept.pop(key, None)) is None:
            diagram = Diagram(logic, roots, budget, leading)
        if len(diagram) <= _MOST_ROWS:
            self._kept[key] = diagram
        if len(self._kept) > _MOST_DIAGRAMS:
            self._kept.popitem(last=False)
        return diagram
