"""How many satellites fly, from `fleet`, blocks of `separate_spacecraft` and `declared.constellation`."""

import math
from collections.abc import Iterator

from spacerisk.analyses.copies import copies
from spacerisk.errors import Problem
from spacerisk.model.fleet import Fleet
from spacerisk.model.model import Model

_DECLARED = "requirements.declared.constellation"


def settings(model: Model) -> Fleet:
    return model.fleet or Fleet()


def block_sizes(model: Model) -> dict[str, int]:
    """The spacecraft in each block of separate ones, over all its copies, such as orbital planes. Largest first.

    A block whose copies are themselves groups of spacecraft adds none, and is left out.
    """
    separate = {name for name, block in model.blocks.items() if block.separate_spacecraft}
    counts = copies(model, in_fleet=True) if separate else {}
    sizes = {name: counts[name] * model.blocks[name].fitted for name in separate if not separate & _below(model, name)}
    return dict(sorted(sizes.items(), key=lambda entry: (-entry[1], entry[0])))


def _below(model: Model, name: str) -> set[str]:
    found: set[str] = set()
    waiting = [name]
    while waiting:
        members = set(block.members) - found if (block := model.blocks.get(waiting.pop())) else set()
        found |= members
        waiting += members
    return found


def block_tiers(model: Model, name: str) -> list[tuple[int, int]]:
    """The (count, need) of a block of spacecraft, then of each block of its copies, such as orbital planes."""
    names = [name]
    while holder := next((outer for outer, block in model.blocks.items() if block.unit == (names[-1],)), None):
        names.append(holder)
    return [(model.blocks[each].fitted, model.blocks[each].needed) for each in names]


def declared_size(model: Model) -> int | None:
    return model.requirements.declared.constellation if model.requirements else None


def satellites(model: Model) -> int:
    """How many fly at once, spares aside. With no count under `fleet`, the larger of the other two stands."""
    given, declared, in_blocks = settings(model), declared_size(model), sum(block_sizes(model).values())
    return given.satellites or (max(declared, in_blocks - given.spares) if declared else in_blocks) or 1


def constellation_size(model: Model) -> int:
    """How many fly at once, spares included: the count that the standards go by."""
    return satellites(model) + settings(model).spares


def count_problems(model: Model) -> Iterator[Problem]:
    """Counts that contradict each other. One that takes in the spares agrees too."""
    given, declared, blocks = settings(model), declared_size(model), block_sizes(model)
    largest = next(iter(blocks), None)
    if model.fleet is not None and not (given.satellites or declared or blocks):
        yield Problem("the number of satellites is missing", "Add it, as in 'satellites: 300'.", "fleet")
    elif given.need and given.need > constellation_size(model):
        cause = f"the service needs {given.need} satellites, and only {constellation_size(model)} fly"
        yield Problem(cause, "Lower need, or add satellites.", "fleet.need")
    if given.satellites:
        agreed, fix = {given.satellites, given.satellites + given.spares}, "Make them agree, or remove one."
        stated = f"the fleet has {given.satellites} satellites" + (f" and {given.spares} spares" * bool(given.spares))
        if declared and declared not in agreed:
            yield Problem(f"{stated}, but {_DECLARED} is {declared}", fix, "fleet.satellites")
        if largest and agreed.isdisjoint((blocks[largest], sum(blocks.values()))):
            cause = f"{stated}, but the block '{largest}' holds {blocks[largest]} separate spacecraft"
            yield Problem(cause, fix, "fleet.satellites")
    elif declared and largest and declared < _least_in_service(model, largest, blocks[largest] - given.spares):
        cause = f"the constellation is declared as {declared}, but the block '{largest}' holds {blocks[largest]}"
        yield Problem(f"{cause} separate spacecraft", "Make them agree, or remove this key.", _DECLARED)


def _least_in_service(model: Model, name: str, size: int) -> float:
    """The lowest count that can stand for a block without its spares: its need, and half of it (our choice)."""
    return max(min(math.prod(need for _, need in block_tiers(model, name)), size), size / 2)
