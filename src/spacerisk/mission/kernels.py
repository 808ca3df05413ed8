"""Compiled loops over rows of sparse distributions. `durations.py` wraps them and keeps the indices in range."""

import numpy as np

from spacerisk.arrays import Floats, Integers
from spacerisk.compiled import compiler, helper, hot_loop

EQUALS, STARTS, ALL, ANY, UNLESS = range(5)
Rows = tuple[Integers, Integers, Integers, Floats]
"""The rows to take, and the starts, steps and chances of all rows."""

# What is left of 1 after certain outcomes is rounding, and must not lengthen the longest duration.
_ROUNDING = 1e-14


@helper
def _rest(chance: float) -> float:
    return 1.0 - chance if chance < 1.0 - _ROUNDING else 0.0


def superpose(
    bounds: Integers, shifts: Integers, weights: Floats, sources: Integers, starts: Integers, steps: Integers,
    chances: Floats,
) -> tuple[Integers, Integers, Floats, bool]:  # fmt: skip
    """Row r of the result adds rows `sources[e]`, each shifted and weighted, for e in bounds[r]:bounds[r + 1].

    The last value tells whether each row's steps are in order. The arrays are made here, since numba takes long to
    compile their making, as it would a sort.
    """
    parts = bounds, shifts, weights, sources, starts, steps
    first, spans, products = np.zeros((3, bounds.size - 1), np.int64)
    room, widest = _measure(*parts, first, spans, products)
    out_starts, out_steps, out_chances = np.zeros(bounds.size, np.int64), np.empty(room, np.int64), np.empty(room)
    in_order = _add(*parts, chances, first, spans, products, np.zeros(widest), out_starts, out_steps, out_chances)
    return out_starts, out_steps[: out_starts[-1]], out_chances[: out_starts[-1]], in_order


@hot_loop
def _measure(
    bounds: Integers, shifts: Integers, weights: Floats, sources: Integers, starts: Integers, steps: Integers,
    first: Integers, spans: Integers, products: Integers,
) -> tuple[int, int]:  # fmt: skip
    """Fill in each row's first step, span and number of products. Gives the room for all, and the widest span."""
    room = widest = 0
    for r in range(len(first)):
        low, high = 1 << 62, -1
        for e in range(bounds[r], bounds[r + 1]):
            a, b = starts[sources[e]], starts[sources[e] + 1]
            if b > a and weights[e] > 0.0:
                low = min(low, shifts[e] + steps[a])
                high = max(high, shifts[e] + steps[b - 1])
                products[r] += b - a
        if high >= 0:
            first[r], spans[r] = low, high - low + 1
            room += min(spans[r], 2 * products[r])
            widest = max(widest, spans[r])
    return room, widest


@compiler(allocates=False, fastmath={"contract"})
def _add(
    bounds: Integers, shifts: Integers, weights: Floats, sources: Integers, starts: Integers, steps: Integers,
    chances: Floats, first: Integers, spans: Integers, products: Integers, total: Floats,
    out_starts: Integers, out_steps: Integers, out_chances: Floats,
) -> bool:  # fmt: skip
    n, in_order = 0, True
    for r in range(len(first)):
        # A long wait leaves a few entries far apart: those are listed, since a scan would cost the whole span.
        scattered = spans[r] > 16 * products[r] + 4096
        found = 0
        for e in range(bounds[r], bounds[r + 1]):
            a, b = starts[sources[e]], starts[sources[e] + 1]
            weight, offset = weights[e], shifts[e] - first[r]
            if b == a or not weight > 0.0:
                continue
            if scattered:
                for j in range(a, b):
                    if total[offset + steps[j]] == 0.0 and weight * chances[j] > 0.0:
                        out_steps[n + found] = offset + steps[j]
                        found += 1
                    total[offset + steps[j]] += weight * chances[j]
            elif steps[b - 1] - steps[a] == b - a - 1:
                target, source = total[offset + steps[a] :], chances[a:b]
                for j in range(b - a):
                    target[j] += weight * source[j]
            else:
                for j in range(a, b):
                    total[offset + steps[j]] += weight * chances[j]
        if scattered:
            in_order = False
        else:
            for j in range(spans[r]):
                found += total[j] > 0.0
            # Zeros are kept in a row that is mostly full, so that it takes the vector loop above.
            full = 2 * found >= spans[r]
            found = 0
            for j in range(spans[r]):
                if full or total[j] > 0.0:
                    out_steps[n + found] = j
                    found += 1
        for j in range(n, n + found):
            out_chances[j] = total[out_steps[j]]
            total[out_steps[j]] = 0.0
            out_steps[j] += first[r]
        n += found
        out_starts[r + 1] = n
    return in_order


def merge(relation: int, f: Rows, g: Rows) -> tuple[Integers, Integers, Floats]:
    """Two independent functions that run side by side, for each pair of rows."""
    room = sum(int((starts[rows + 1] - starts[rows]).sum()) for rows, starts, _, _ in (f, g))
    starts, steps, chances = np.zeros(f[0].size + 1, np.int64), np.empty(room, np.int64), np.empty(room)
    _merge(relation, *f, *g, starts, steps, chances)
    return starts, steps[: starts[-1]], chances[: starts[-1]]


@hot_loop
def _merge(
    relation: int, rows_f: Integers, starts_f: Integers, steps_f: Integers, chances_f: Floats,
    rows_g: Integers, starts_g: Integers, steps_g: Integers, chances_g: Floats,
    out_starts: Integers, out_steps: Integers, out_chances: Floats,
) -> None:  # fmt: skip
    n = 0
    for r in range(len(rows_f)):
        i, end_f = starts_f[rows_f[r]], starts_f[rows_f[r] + 1]
        j, end_g = starts_g[rows_g[r]], starts_g[rows_g[r] + 1]
        done_f = done_g = 0.0
        if relation == UNLESS:
            while i < end_f:
                done_f += chances_f[i]
                i += 1
        while i < end_f or j < end_g:
            step = steps_f[i] if j == end_g or (i < end_f and steps_f[i] < steps_g[j]) else steps_g[j]
            f = g = 0.0
            if i < end_f and steps_f[i] == step:
                f = chances_f[i]
                i += 1
            if j < end_g and steps_g[j] == step:
                g = chances_g[j]
                j += 1
            if relation == EQUALS:
                chance = f * g
            elif relation == STARTS:
                chance = (done_f + f) * g
            elif relation == ALL:
                chance = (done_f + f) * g + done_g * f
            elif relation == ANY:
                chance = _rest(done_f + f) * g + _rest(done_g) * f
            else:
                chance = _rest(done_f) * g
            done_f += f
            done_g += g
            if chance > 0.0:
                out_steps[n], out_chances[n] = step, chance
                n += 1
        out_starts[r + 1] = n
