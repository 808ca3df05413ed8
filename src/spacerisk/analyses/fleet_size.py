"""How many satellites fly, from `fleet`, blocks of `separate_spacecraft` and `declared.constellation`."""

from collections.abc import Iterator

from spacerisk.analyses.copies import copies
from spacerisk.errors import Problem
from spacerisk.model.fleet import Fleet
from spacerisk.model.model import Model

_DECLARED = "requirements.declared.constellation"


def settings(model: Model) -> Fleet:
    return model.fleet or Fleet()


def block_sizes(model: Model) -> dict[str, int]:
    """The spacecraft in each block of separate ones, over all its copies, such as orbital planes. Largest first."""
    fleets = {name: block.fitted for name, block in model.blocks.items() if block.separate_spacecraft}
    counts = copies(model, in_fleet=True) if fleets else {}
    sizes = {name: counts[name] * count for name, count in fleets.items()}
    return dict(sorted(sizes.items(), key=lambda entry: (-entry[1], entry[0])))


def _declared(model: Model) -> int | None:
    return model.requirements.declared.constellation if model.requirements else None


def satellites(model: Model) -> int:
    """How many fly at once, spares aside."""
    return settings(model).satellites or _declared(model) or max(block_sizes(model).values(), default=1)


def constellation_size(model: Model) -> int:
    """How many fly at once, spares included: the count that the standards go by."""
    return satellites(model) + settings(model).spares


def count_problems(model: Model) -> Iterator[Problem]:
    """Counts that contradict each other. One that takes in the spares agrees too."""
    given, declared, blocks = settings(model), _declared(model), block_sizes(model)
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
    elif declared and largest and declared < blocks[largest]:
        cause = f"the constellation is declared as {declared}, but the block '{largest}' holds {blocks[largest]}"
        yield Problem(f"{cause} separate spacecraft", "Make them agree, or remove this key.", _DECLARED)
