"""The hits that degrade a component without failing it, counted by their damage degree."""

from __future__ import annotations

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from spacerisk.arrays import Floats, Integers
from spacerisk.ballistics.degradation import Curve
from spacerisk.ballistics.line import damage_degree, diameter_at_degree
from spacerisk.compiled import helper, hot_loop, int64
from spacerisk.impact.arrays import offsets_of
from spacerisk.impact.beams import Spectra
from spacerisk.impact.counted import counted_above, counted_sizes_m
from spacerisk.impact.encounter import Encounter
from spacerisk.impact.limits import Limits
from spacerisk.impact.lines import Lines
from spacerisk.impact.shielding import ShieldArrays, Shielding

# Bins end where -ln(efficiency left) reaches each of these. One heavy hit can decide, so heavy hits are told apart.
_LOG_LOSSES = np.append(np.geomspace(1e-7, 0.01, 40, endpoint=False), np.geomspace(0.01, 6, 100))
_WIDEST_RATIO = 1.5
_POINTS_IN_A_BIN = 8


class DamageBins(NamedTuple):
    """Component `i` has the bins `starts[i]:starts[i + 1]`, each from its `low` damage degree up to its `high`."""

    starts: Integers
    low: Floats
    high: Floats


def damage_bins(shielding: Shielding) -> DamageBins:
    return _bins(tuple(each.degradation for each in shielding.protections))


def no_damage(encounter: Encounter) -> Floats:
    """Zeros of the shape (bins, phases, 3), for the hits and their sums of ln(degree) and of its square."""
    bins = len(damage_bins(encounter.shielding).low) if len(encounter.shielding.arrays.degrees) else 0
    return np.zeros((bins, len(encounter.beams.exposures), 3))


def add_damage(encounter: Encounter, lines: Lines, limits: Limits, sums: Floats) -> None:
    """Add these lines' hits to `sums`, which began as `no_damage`."""
    _add_damage(lines, limits, encounter.spectra, encounter.shielding.arrays, damage_bins(encounter.shielding), sums)


def degrading_hits(shielding: Shielding, sums: Floats, component: int) -> tuple[Floats, Floats]:
    """The kinds of hit on a component: the efficiency that each leaves, and their number, shaped (kinds, phases).

    A bin becomes evenly spaced kinds with its own mean and variance, so hits that are all alike stay exact.
    """
    bins, curve = damage_bins(shielding), shielding.protections[component].degradation
    assert curve is not None
    own = np.arange(*bins.starts[component : component + 2])
    own = own[sums[own, :, 0].any(axis=1)]
    hits, first, second = sums[own].sum(axis=1).T
    variance = second / hits - (first / hits) ** 2
    steps = np.arange(_POINTS_IN_A_BIN) - (_POINTS_IN_A_BIN - 1) / 2
    spread = np.sqrt(np.where(variance > 1e-10, variance, 0.0))[:, None] * steps / steps.std()
    degrees = np.exp((first / hits)[:, None] + spread).clip(bins.low[own, None], bins.high[own, None] * (1 - 1e-12))
    left = curve.remaining(degrees.ravel())
    wears = (left > 0) & (left < 1)
    return left[wears], np.repeat(sums[own, :, 0] / _POINTS_IN_A_BIN, _POINTS_IN_A_BIN, axis=0)[wears]


@lru_cache(maxsize=8)
def _bins(curves: tuple[Curve | None, ...]) -> DamageBins:
    edges = {curve: _edges(curve) if curve else np.zeros(1) for curve in set(curves)}
    return DamageBins(
        offsets_of(np.array([len(edges[curve]) - 1 for curve in curves])),
        np.concatenate([edges[curve][:-1] for curve in curves]),
        np.concatenate([edges[curve][1:] for curve in curves]),
    )


def _edges(curve: Curve) -> Floats:
    """Damage degrees from the last that costs nothing to the first that leaves nothing."""
    harmless = max(degree for degree, loss in zip(curve.degrees, curve.losses, strict=True) if loss == 0)
    low, high = np.zeros(len(_LOG_LOSSES)), np.full(len(_LOG_LOSSES), curve.degrees[-1])
    for _ in range(60):
        past = curve.remaining(middle := (low + high) / 2) <= np.exp(-_LOG_LOSSES)
        low, high = np.where(past, low, middle), np.where(past, middle, high)
    even = curve.degrees[-1] / _WIDEST_RATIO ** np.arange(25)
    edges = np.unique([*curve.degrees, *high, *even, math.inf])
    return edges[(edges >= harmless) & (edges <= curve.fatal_degree)]


@hot_loop
def _add_damage(
    lines: Lines, limits: Limits, spectra: Spectra, shields: ShieldArrays, bins: DamageBins, sums: Floats
) -> None:
    for line in range(len(lines.beam)):
        beam = int64(lines.beam[line])
        weight, phase = lines.area_m2[line] * spectra.fluence[beam], spectra.group[beam] // 2
        for at in range(lines.offsets[line], lines.offsets[line + 1]):
            owner, critical = shields.component[lines.facet[at]], limits.critical_m[at]
            if critical == 0 or shields.fatal_degree[owner] == 0:
                continue
            wall, (smallest, largest) = int64(shields.wall[lines.facet[at]]), counted_sizes_m(spectra, beam)
            smallest = max(smallest, limits.ahead_m[at])
            if smallest > largest:
                continue
            least = damage_degree(shields.table, wall, smallest, critical)
            most, lower = damage_degree(shields.table, wall, largest, critical), -1.0
            for each in range(bins.starts[owner], bins.starts[owner + 1]):
                if bins.high[each] <= least:
                    continue
                if bins.low[each] > most:
                    break
                low, high, upper = max(bins.low[each], least), min(bins.high[each], most), lower
                if upper < 0:
                    start = diameter_at_degree(shields.table, wall, low, critical) if low > least else smallest
                    upper = counted_above(spectra, beam, start)
                end = diameter_at_degree(shields.table, wall, high, critical) if high < most else largest
                lower = counted_above(spectra, beam, end)
                if upper > lower:
                    # The flux falls across the bin, which draws its mean below its middle.
                    width = math.log(high / low)
                    mean = math.log(low) + width * (0.5 - (upper - lower) / (upper + lower) / 6)
                    _add(sums[each, phase], weight * (upper - lower), mean, width**2 / 12)
                if bins.high[each] > most:  # what is left of the flux is all of the largest size
                    _add(sums[each, phase], weight * lower, math.log(most), 0.0)


@helper
def _add(sums: Floats, hits: float, mean: float, variance: float) -> None:
    sums[0] += hits
    sums[1] += hits * mean
    sums[2] += hits * (mean**2 + variance)
