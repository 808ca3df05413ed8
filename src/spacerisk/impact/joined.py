"""Small replicates joined into a few batches. Scoring a thousand lines costs more in calls than in sums."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from spacerisk.arrays import Integers
from spacerisk.impact.arrays import offsets_of
from spacerisk.impact.limits import Limits
from spacerisk.impact.lines import Lines
from spacerisk.impact.sampler import Batch

_LINES_AT_ONCE = 12_000


class Joined(NamedTuple):
    """The lines of replicates that follow each other, and each line's replicate, counted from 0."""

    batch: Batch
    replicate: Integers


def joined_replicates(replicates: Sequence[Sequence[Batch]]) -> list[Joined]:
    """The replicates in even groups. There are none if each is large or empty, or has rays with their own seed."""
    counts = np.array([sum(len(batch.lines.beam) for batch in batches) for batches in replicates])
    groups = 2 * -(-counts.sum() // (2 * _LINES_AT_ONCE))
    if not counts.all() or 2 * groups > len(replicates) or replicates[0][0].rays is not None:
        return []
    return [
        Joined(
            _one_batch([batch for number in numbers for batch in replicates[number]]),
            np.repeat(np.arange(len(numbers)), counts[numbers]),
        )
        for numbers in np.array_split(np.arange(len(replicates)), groups)
    ]


def _one_batch(batches: Sequence[Batch]) -> Batch:
    lines: list[Any] = list(map(np.concatenate, zip(*(batch.lines for batch in batches), strict=True)))
    limits: list[Any] = list(map(np.concatenate, zip(*(batch.limits for batch in batches), strict=True)))
    offsets = offsets_of(np.concatenate([np.diff(batch.lines.offsets) for batch in batches]))
    return Batch(Lines(*lines)._replace(offsets=offsets), None, Limits(*limits))
