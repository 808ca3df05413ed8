"""From critical diameters to the sizes that kill each component, and the function lost to smaller ones."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from spacerisk.arrays import Floats, Integers
from spacerisk.ballistics.line import damage_degree, diameter_at_degree
from spacerisk.compiled import helper, hot_loop, int64
from spacerisk.impact.arrays import row_of
from spacerisk.impact.beams import Spectra
from spacerisk.impact.counted import counted_above, counted_sizes_m
from spacerisk.impact.limits import Limits
from spacerisk.impact.lines import FailedComponents, Lines
from spacerisk.impact.shielding import ShieldArrays

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(6)
# A Gauss rule spans at most this factor in diameter, since flux is steep and has kinks.
_WIDEST = math.log(2.5)


def failed_components(lines: Lines, limits: Limits, spectra: Spectra, shields: ShieldArrays) -> FailedComponents:
    """The components on each line, each with the least diameter that kills it."""
    at = np.flatnonzero(limits.critical_m)
    critical_m, count = limits.critical_m[at], len(at)
    offsets = np.searchsorted(at, lines.offsets)
    failed = FailedComponents(
        offsets, lines.facet[at], critical_m.copy(), np.full(count, np.inf), critical_m, np.zeros(count),
        limits.untested[at],
    )  # fmt: skip
    if len(shields.degrees):
        _degrade(failed, lines.beam[row_of(offsets)], limits.ahead_m[at], spectra, shields)
    return failed


def joined(first: FailedComponents, second: FailedComponents) -> FailedComponents:
    """Two lists of failed components, merged line by line."""
    order = np.argsort(np.concatenate([row_of(first.offsets), row_of(second.offsets)]), kind="stable")
    columns: list[Any] = [np.concatenate(pair)[order] for pair in zip(first[1:], second[1:], strict=True)]
    return FailedComponents(first.offsets + second.offsets, *columns)


@hot_loop
def _degrade(
    failed: FailedComponents, beam: Integers, ahead_m: Floats, spectra: Spectra, shields: ShieldArrays
) -> None:
    for failure in range(len(failed.facet)):
        owner, wall = shields.component[failed.facet[failure]], int64(shields.wall[failed.facet[failure]])
        if shields.fatal_degree[owner] > 0:
            critical = failed.critical_m[failure]
            fatal = diameter_at_degree(shields.table, wall, shields.fatal_degree[owner], critical)
            failed.low_m[failure] = max(fatal, ahead_m[failure])
            failed.loss[failure] = _loss(spectra, beam[failure], shields, owner, wall, critical, ahead_m[failure])


@helper
def _loss(
    spectra: Spectra, beam: int, shields: ShieldArrays, owner: int, wall: int, critical: float, ahead: float
) -> float:
    """∫ loss dN over the particles that arrive, by parts: each rise of the loss times the flux above it.

    Below the size curve's first knot the flux is level and above its last it is zero, so those stretches are exact.
    """
    table, (smallest, largest) = shields.table, counted_sizes_m(spectra, beam)
    smallest = max(ahead, smallest)
    arriving = counted_above(spectra, beam, smallest)
    least, most = damage_degree(table, wall, smallest, critical), damage_degree(table, wall, largest, critical)
    total = 0.0
    for point in range(shields.curve_starts[owner] + 1, shields.curve_starts[owner + 1]):
        start, end = shields.degrees[point - 1], shields.degrees[point]
        before, after = shields.losses[point - 1], shields.losses[point]
        if after == before:
            continue
        if least > start:
            total += arriving * (loss_between(before, after, (min(least, end) - start) / (end - start)) - before)
        low, high = max(start, least), min(end, most)
        if high <= low:
            continue
        pieces = int(math.log(high / low) / _WIDEST) + 1
        step = (high / low) ** (1 / pieces)
        for _ in range(pieces):
            top, mean, norm = min(low * step, end), 0.0, 0.0
            for node in range(len(_NODES)):
                degree = low + (top - low) * (_NODES[node] + 1) / 2
                slope = loss_between(before, after, (degree - start) / (end - start)) if before > 0 else 1.0
                diameter = diameter_at_degree(table, wall, degree, critical)
                mean += _WEIGHTS[node] * slope * counted_above(spectra, beam, diameter)
                norm += _WEIGHTS[node] * slope
            rise = loss_between(before, after, (top - start) / (end - start))
            total += (rise - loss_between(before, after, (low - start) / (end - start))) * mean / norm
            low = top
    return total


@helper
def loss_between(before: float, after: float, part: float) -> float:
    """The loss part of the way from one point of a degradation curve to the next."""
    return before * (after / before) ** part if before > 0 else after * part
