"""The number of copies of each component and block, from the blocks of identical units that hold it."""

from graphlib import TopologicalSorter

from spacerisk.model.model import Model


def copies(model: Model, *, in_fleet: bool = False) -> dict[str, int]:
    """The copies of each item on one spacecraft or, with `in_fleet`, in the whole constellation."""
    holders: dict[str, list[tuple[str, int]]] = {}
    for name, block in model.blocks.items():
        count = block.count if block.unit and (in_fleet or not block.separate_spacecraft) else 1
        for member in block.members:
            holders.setdefault(member, []).append((name, count or 1))
    counts: dict[str, int] = {}
    for name in TopologicalSorter({item: [each for each, _ in of] for item, of in holders.items()}).static_order():
        # Each block of like units has copies of its own; other blocks only refer to an item.
        copied = [counts[block] * count for block, count in holders.get(name, ()) if model.blocks[block].unit]
        named = [counts[block] for block, _ in holders.get(name, ()) if not model.blocks[block].unit]
        counts[name] = max(sum(copied), *named, 1)
    return counts
