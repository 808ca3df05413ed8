"""Sets of two or more components that one particle defeats together."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import NDArray

from spacerisk.arrays import Floats, Integers
from spacerisk.impact.arrays import offsets_of, sum_by, take_rows
from spacerisk.impact.grouping import add_rows_by, label_keys

Keys = NDArray[np.uint64]


@cache
def component_keys(count: int) -> Keys:
    """A random key for each component. A set's key is the wrapping sum of its members', so order does not matter."""
    return np.random.default_rng(0).integers(0, 2**64, count, dtype=np.uint64)


@dataclass(frozen=True, eq=False)
class KillSets:
    """Set `i` has the members `offsets[i]:offsets[i + 1]`."""

    keys: Keys
    expected: Floats
    """The expected number of kills, shaped (sets, phases × sources × classes of particle)."""
    variance: Floats
    """The variance of each set's total. While replicates are being added up, the sum of its squares."""
    offsets: Integers
    members: Integers

    @classmethod
    def none(cls, columns: int) -> KillSets:
        return cls(np.empty(0, np.uint64), np.empty((0, columns)), np.empty(0), np.zeros(1, int), np.empty(0, int))

    @classmethod
    def sum(cls, parts: Sequence[KillSets]) -> KillSets:
        """All the sets of `parts`, in the order in which they first occur."""
        keys = np.concatenate([p.keys for p in parts])
        first, label = label_keys(keys)
        keys = keys[first]
        offsets, items = take_rows(offsets_of(np.concatenate([np.diff(p.offsets) for p in parts])), first)
        expected = np.zeros((len(keys), parts[0].expected.shape[1]))
        for part, own in zip(parts, np.split(label, np.cumsum([len(p) for p in parts[:-1]], dtype=int)), strict=True):
            add_rows_by(own, part.expected, expected)
        return cls(
            keys,
            expected,
            sum_by(label, np.concatenate([p.variance for p in parts]), len(keys)),
            offsets,
            np.concatenate([p.members for p in parts])[items],
        )

    def __len__(self) -> int:
        return len(self.keys)

    def likeliest(self, count: int) -> KillSets:
        """Up to `count` sets, largest first."""
        totals = self.expected.sum(axis=1)
        rows = _largest(totals, count)
        return self._take(rows[np.argsort(-totals[rows], kind="stable")])

    def pruned(self, count: int) -> KillSets:
        """The same sets as `likeliest`, in their present order."""
        return self._take(_largest(np.einsum("ij->i", self.expected), count))

    def _take(self, rows: Integers) -> KillSets:
        offsets, items = take_rows(self.offsets, rows)
        expected = self.expected.take(rows, axis=0)
        return KillSets(self.keys[rows], expected, self.variance[rows], offsets, self.members[items])


def _largest(totals: Floats, count: int) -> Integers:
    """The places of the `count` largest totals above 0, in order. Of equal ones the first are taken."""
    if np.count_nonzero(totals) <= count:
        return np.flatnonzero(totals)
    least = np.partition(totals, -count)[-count]
    taken = totals > least
    taken[np.flatnonzero(totals == least)[: count - np.count_nonzero(taken)]] = True
    return np.flatnonzero(taken)
