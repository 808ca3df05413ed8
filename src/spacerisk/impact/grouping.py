"""Sums by key, compiled: a large model has millions of joint kills to add up."""

import numpy as np
from numpy.typing import NDArray

from spacerisk.arrays import Floats, Integers
from spacerisk.compiled import hot_loop


def label_keys(keys: NDArray[np.uint64]) -> tuple[Integers, Integers]:
    """Where each distinct key first occurs, and each key's place in that list. The keys are random, so hash well."""
    table = np.full(2 ** (3 * len(keys) // 2 + 1).bit_length(), -1, np.int32)
    first, label = np.empty(len(keys), np.int64), np.empty(len(keys), np.int64)
    return first[: _fill_labels(keys.view(np.int64), table, first, label)], label


def sum_rows_by(label: Integers, count: int, values: Floats) -> Floats:
    """The rows of `values` added up under `count` labels."""
    sums = np.zeros((count, values.shape[1]))
    add_rows_by(np.asarray(label, np.int64), values, sums)
    return sums


@hot_loop
def _fill_labels(keys: Integers, table: Integers, first: Integers, label: Integers) -> int:
    count, mask = 0, len(table) - 1
    for at in range(len(keys)):
        slot = (keys[at] >> 20) & mask
        while table[slot] >= 0 and keys[first[table[slot]]] != keys[at]:
            slot = (slot + 1) & mask
        if table[slot] < 0:
            table[slot], first[count] = count, at
            count += 1
        label[at] = table[slot]
    return count


@hot_loop
def add_rows_by(label: Integers, values: Floats, sums: Floats) -> None:
    """Add each row of `values` to the row of `sums` that its label names."""
    for row in range(len(label)):
        for column in range(values.shape[1]):
            sums[label[row], column] += values[row, column]
