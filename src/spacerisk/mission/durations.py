"""F(s, t) stored by request and duration, and the arithmetic of the operators on it.

Only non-zero entries are kept, and requests that behave alike share one row, so there is never an s × t matrix.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from spacerisk.arrays import Floats, Integers
from spacerisk.mission import kernels
from spacerisk.mission.functions import Outcomes, Schedule

_RELATIONS = {
    "equals": kernels.EQUALS,
    "starts": kernels.STARTS,
    "all": kernels.ALL,
    "any": kernels.ANY,
    "unless": kernels.UNLESS,
}


@dataclass(frozen=True)
class Durations:
    """For each request, the chance of succeeding after each duration.

    Request i has row `rows[i]`, whose entries are `starts[row]:starts[row + 1]` of `steps` (ascending) and `chances`.
    """

    rows: Integers
    starts: Integers
    steps: Integers
    chances: Floats

    @property
    def count(self) -> int:
        return self.starts.size - 1

    def select(self, requests: Integers) -> Durations:
        return replace(self, rows=self.rows[requests])

    def success(self, deadline: int | None = None) -> Floats:
        """The chance of success of each request, within `deadline` steps if that is given."""
        return self._sums(self.chances if deadline is None else np.where(self.steps <= deadline, self.chances, 0.0))

    def moment(self) -> Floats:
        """Σ duration · chance for each request: the mean duration times the chance of success."""
        return self._sums(self.steps * self.chances)

    def _sums(self, values: Floats) -> Floats:
        sums = np.add.reduceat(np.append(values, 0.0), self.starts[:-1])
        return np.where(np.diff(self.starts) > 0, sums, 0.0)[self.rows]

    def entries(self) -> tuple[Integers, Integers, Floats]:
        """The requests laid end to end: where each one's entries start, then the steps and the chances."""
        lengths = np.diff(self.starts)[self.rows]
        bounds = _bounds(lengths)
        index = np.arange(bounds[-1]) + np.repeat(self.starts[self.rows] - bounds[:-1], lengths)
        return bounds, self.steps[index], self.chances[index]


def _bounds(lengths: Integers | NDArray[np.bool_]) -> Integers:
    bounds = np.zeros(lengths.size + 1, np.int64)
    np.cumsum(lengths, out=bounds[1:])
    return bounds


def classes(*keys: Integers) -> tuple[Integers, Integers]:
    """Group the positions that agree on every non-negative key: one member of each group, and each one's group."""
    size = keys[0].size
    group, count = np.zeros(size, np.int64), min(size, 1)
    for key in keys:
        if count == size:
            break
        limit = int(key.max()) + 1
        if limit == 1:
            continue
        if limit > 1 << 31:
            key, limit = np.unique(key, return_inverse=True)[1], size
        joint = group * limit + key
        if count * limit <= 8 * size + 64:
            present = np.zeros(count * limit, bool)
            present[joint] = True
            group = (np.cumsum(present) - 1)[joint]
        else:
            group = np.unique(joint, return_inverse=True)[1]
        count = int(group.max()) + 1
    members = np.empty(count, np.int64)
    members[group] = np.arange(size)
    return members, group


def equal_columns(values: Floats) -> Integers:
    """A number for each column, the same for columns that are equal."""
    if np.all((values == 0) | (values == 1)):
        return classes(*values.astype(np.int64))[1]
    columns = np.ascontiguousarray(values.T).view(f"V{8 * len(values)}")[:, 0]
    return np.unique(columns, return_inverse=True)[1]


def _listed(tables: Sequence[Outcomes], rows: Integers) -> Durations:
    pairs = [pair for outcomes in tables for pair in sorted(outcomes)]
    return Durations(
        rows,
        _bounds(np.array([len(outcomes) for outcomes in tables], np.int64)),
        np.array([step for step, _ in pairs], np.int64),
        np.array([chance for _, chance in pairs], np.float64),
    )


def elementary(timing: Outcomes | Schedule, requests: Integers) -> Durations:
    """An elementary function, requested at each of the steps `requests`."""
    if not isinstance(timing, Schedule):
        return _listed([timing], np.zeros(requests.size, np.int64))
    opens = np.array([window.opens for window in timing.windows], np.int64)
    closes = np.array([window.closes for window in timing.windows], np.int64)
    local = requests
    if timing.every:
        local = np.where(requests < opens[0], requests, opens[0] + (requests - opens[0]) % timing.every)
    window = np.searchsorted(closes, local, side="right")
    wait = np.maximum(np.append(opens, opens[0] + (timing.every or 0))[window] - local, 0)
    if timing.every:
        window %= opens.size
    if not timing.wait:
        window[wait > 0] = opens.size
        wait[:] = 0
    members, rows = classes(window, wait)
    outcomes = _listed([*(window.outcomes for window in timing.windows), ()], window[members])
    bounds, steps, chances = outcomes.entries()
    return Durations(rows, bounds, steps + np.repeat(wait[members], np.diff(bounds)), chances)


def superposed(rows: Integers, bounds: Integers, shifts: Integers, weights: Floats, parts: Durations) -> Durations:
    """Sums of shifted, weighted requests of `parts`: row r takes those from bounds[r] to bounds[r + 1]."""
    if not shifts.size == weights.size == parts.rows.size == bounds[-1]:
        raise ValueError("each part needs one shift and one weight")
    starts, steps, chances, in_order = kernels.superpose(
        bounds, shifts, weights, parts.rows, parts.starts, parts.steps, parts.chances
    )
    if not in_order:
        order = np.lexsort((steps, np.repeat(np.arange(len(starts) - 1), np.diff(starts))))
        steps, chances = steps[order], chances[order]
    return Durations(rows, starts, steps, chances)


def convolved(first: Durations, second: Durations) -> Durations:
    """`first`, then `second`, where it does not matter to `second` when it starts."""
    # The sum is symmetric, and the inner loop is the faster one.
    if first.steps.size * second.count > second.steps.size * first.count:
        first, second = second, first
    members, rows = classes(first.rows, second.rows)
    bounds, shifts, weights = first.select(members).entries()
    return superposed(rows, bounds, shifts, weights, second.select(np.repeat(members, np.diff(bounds))))


def side_by_side(relation: str, f: Durations, g: Durations) -> Durations:
    """Two independent functions, both timed from the same request.

    `equals`: they end together. `starts`: f ends no later than g, and g's end counts. `all`: the later end.
    `any`: the first success. `unless`: g, provided that f never succeeds.
    """
    members, rows = classes(f.rows, g.rows)
    pairs = ((each.rows[members], each.starts, each.steps, each.chances) for each in (f, g))
    merged = kernels.merge(_RELATIONS[relation], *pairs)
    return Durations(rows, *merged)


def clipped(durations: Durations, shortest: int, longest: int) -> Durations:
    """Success counts only if it takes from `shortest` to `longest` steps."""
    kept = (durations.steps >= shortest) & (durations.steps <= longest)
    return Durations(durations.rows, _bounds(kept)[durations.starts], durations.steps[kept], durations.chances[kept])


def joined(parts: Sequence[Durations]) -> Durations:
    """The requests of all the parts, one part after another."""
    if len(parts) == 1:
        return parts[0]
    offsets = np.cumsum([0, *(part.count for part in parts)])
    return Durations(
        np.concatenate([part.rows + offset for part, offset in zip(parts, offsets, strict=False)]),
        _bounds(np.concatenate([np.diff(part.starts) for part in parts])),
        np.concatenate([part.steps for part in parts]),
        np.concatenate([part.chances for part in parts]),
    )


def mixed(parts: Sequence[Durations], weights: Floats) -> Durations:
    """For each request, the sum of the parts times `weights[part, request]`."""
    size = weights.shape[1]
    together = joined(parts)
    # Requests with the same weights on the same rows share the result: sampled states, or one age at many hours.
    picks = np.where(weights > 0, together.rows.reshape(weights.shape) + 1, 0)
    members, rows = classes(equal_columns(weights), *picks)
    order = (members[:, None] + size * np.arange(len(parts))).ravel()
    bounds = np.arange(members.size + 1) * len(parts)
    return superposed(rows, bounds, np.zeros(order.size, np.int64), weights.ravel()[order], together.select(order))
