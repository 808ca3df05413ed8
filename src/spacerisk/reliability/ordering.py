"""Heuristics for the order in which a decision diagram tests a module's variables. Its size hangs on this."""

from collections import Counter
from collections.abc import Callable, Sequence
from functools import partial

from spacerisk.reliability.logic import CHOICE, Gate
from spacerisk.reliability.modules import Module

Heuristic = Callable[[dict[int, Gate], Module], list[int]]
_WIDE_GATE = 40
_MOST_WORK = 100_000


def variable_order(gates: dict[int, Gate], module: Module, heuristic: Heuristic, leading: Sequence[int]) -> list[int]:
    """The module's variables from the root down: those in `leading`, then the rest as `heuristic` has them."""
    order = module.variables if len(module.gates) <= 1 else heuristic(gates, module)
    if not leading:
        return order
    present = set(order)
    return list(dict.fromkeys([*(index for index in leading if index in present), *order]))


def depth_first(gates: dict[int, Gate], module: Module) -> list[int]:
    """Depth first, entering next the input that shares most with what is placed, or else the largest."""
    if len(module.variables) * len(module.gates) > 10**9:  # the supports would not fit in memory
        return module.variables
    support = {index: 1 << bit for bit, index in enumerate(module.variables)}
    uses = Counter(node >> 1 for index in module.gates for node in gates[index].inputs)
    for index in module.gates:
        support[index] = 0
        for node in gates[index].inputs:
            support[index] |= support[node >> 1]
    sizes = {index: bits.bit_count() for index, bits in support.items()}
    order, seen, placed, inner = [], set(), 0, set(module.gates)

    def rank(index: int) -> tuple[float, int, int]:
        return (support[index] & placed).bit_count() / sizes[index], sizes[index], uses[index]

    stack = [(sorted(module.tops, key=rank), True)]
    while stack:
        waiting, may_sort = stack[-1]
        if not waiting:
            stack.pop()
            continue
        if may_sort and len(waiting) <= _WIDE_GATE:
            waiting.sort(key=rank)
        if (index := waiting.pop()) in seen:
            continue
        seen.add(index)
        if index in inner:
            inputs = [node >> 1 for node in reversed(gates[index].inputs)]
            is_choice = gates[index].minimum == CHOICE  # its condition must come before its branches
            stack.append((inputs if is_choice else sorted(inputs, key=rank), not is_choice))
        else:
            order.append(index)
            placed |= support[index]
    return order


def by_weight(gates: dict[int, Gate], module: Module, affinity: float) -> list[int]:
    """Take the variable that gets most of a weight shared out from the top, remove it, and repeat (Minato et al. 1990).

    Our addition: an input with a variable already placed gets `affinity` times its share, which finishes one branch
    before another is opened.
    """
    inputs = {index: [node >> 1 for node in gates[index].inputs] for index in module.gates}
    left = list(module.variables)
    per_round = 1 + len(left) * sum(map(len, inputs.values())) // _MOST_WORK
    order: list[int] = []
    opened: set[int] = set()
    finished: set[int] = set()
    while left:
        weight = dict.fromkeys([*left, *inputs], 0.0) | dict.fromkeys(module.tops, 1.0)
        for index in reversed(inputs):
            share = weight[index] / len(inputs[index])
            for child in inputs[index]:
                weight[child] += share * affinity if child in opened else share
        left.sort(key=weight.__getitem__, reverse=True)
        taken, left = left[:per_round], left[per_round:]
        order += taken
        finished.update(taken)
        opened.update(taken)
        for index, children in list(inputs.items()):
            if not opened.isdisjoint(children):
                opened.add(index)
                if not finished.isdisjoint(children):
                    inputs[index] = [child for child in children if child not in finished]
                    if not inputs[index]:
                        finished.add(index)
                        del inputs[index]
    return order


ORDERS: tuple[Heuristic, ...] = (depth_first, partial(by_weight, affinity=2.0), partial(by_weight, affinity=1.3))
