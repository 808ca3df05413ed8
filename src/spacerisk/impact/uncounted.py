"""The harm done by particles that the counts leave out: those outside the size interval or a flux file's sizes.

Outside the interval the flux is known, so that part is exact. Beyond a file's sizes it is carried on by a power
law, which serves only to judge whether the loss matters.
"""

from __future__ import annotations

import math

import numpy as np

from spacerisk.arrays import Floats, Integers
from spacerisk.ballistics.line import damage_degree
from spacerisk.impact.arrays import groups, row_of
from spacerisk.impact.counted import counted_each
from spacerisk.impact.encounter import Encounter
from spacerisk.impact.limits import Limits
from spacerisk.impact.lines import FailedComponents, Lines
from spacerisk.impact.scoring import BREAKUP, FAILURES, LOSS

# Columns of the sums: under the least diameter, under the least mass, over either greatest, and then one for the file
# of each phase and source.
CUT_OFF, TOO_LIGHT, TOO_LARGE, FILES = range(4)
# Columns of `Beams.sizes`.
_SMALLEST, _LARGEST, _BINNED = range(3)
_FINEST_M = 1e-6
# Exponents of the cumulative flux. Our choice for small particles, a steep one; the NASA breakup model's for large
# debris (Johnson et al. 2001); Grün et al. (1985) for large meteoroids.
_SMALL_SLOPE, _DEBRIS_SLOPE, _METEOROID_SLOPE = 3.0, 1.6, 4.0
_BAND = 1.3


class Uncounted:
    """Adds one batch of lines to `sums`, which has the shape (KINDS, components, FILES + groups)."""

    def __init__(self, encounter: Encounter, lines: Lines, sums: Floats) -> None:
        self.encounter, self.lines, self.sums, spectra = encounter, lines, sums, encounter.spectra
        self.all_sizes = spectra._replace(low_m=np.zeros(len(spectra.low_m)), beyond=np.zeros(len(spectra.beyond)))
        self.beam = lines.beam.astype(np.int64)
        self.group, spectrum = spectra.group[self.beam], spectra.spectrum[self.beam]
        self.weight = lines.area_m2 * spectra.fluence[self.beam]
        self.low_m, self.high_m, self.beyond = (
            spectra.low_m[spectrum],
            spectra.high_m[spectrum],
            spectra.beyond[spectrum],
        )
        self.least_m = np.maximum(self.low_m, encounter.beams.sizes[:, _SMALLEST][self.group])

    def add_harm(self, failed: FailedComponents) -> None:
        """Failures and catastrophic hits."""
        component, layout = self.encounter.target.component, self.encounter.layout
        met = component.take(self.lines.facet[self.lines.offsets[:-1]])
        line = np.flatnonzero(layout.outline.take(met))
        low_m = layout.breakup_m[self.beam[line]]
        self._add_harm(self.sums[BREAKUP], line, met[line], low_m, np.full(len(line), np.inf))

        line, low_m = row_of(failed.offsets), failed.low_m
        self._add_harm(self.sums[FAILURES], line, component.take(failed.facet), low_m, failed.high_m)

    def _add_harm(self, sums: Floats, line: Integers, owner: Integers, low_m: Floats, high_m: Floats) -> None:
        if len(at := np.flatnonzero(low_m < self.least_m[line] * (1 + 1e-9))):
            # The cloud method tries no size under the least, so a kill at that size stands for the band below too.
            start_m = np.where(low_m[at] > self.least_m[line[at]] * (1 - 1e-9), low_m[at] / _BAND, low_m[at])
            self._add_small(sums, line[at], owner[at], self.weight[line[at]], start_m, np.full(len(at), np.inf))
        if self.beyond.any():
            self._add_over_limit(sums, line, owner, self.weight[line], low_m, high_m)
        if (ends := np.isfinite(self.encounter.beams.sizes[:, _LARGEST])).any():
            at = np.flatnonzero(ends[self.group[line]] & (high_m == np.inf))
            self._add_large(sums, line[at], owner[at], low_m[at])

    def add_loss(self, limits: Limits) -> None:
        """The function lost, in bands of size that each take the loss at their middle."""
        shields = self.encounter.shielding.arrays
        owners = shields.component.take(self.lines.facet)
        worn = np.flatnonzero((limits.critical_m > 0) & (shields.fatal_degree.take(owners) > 0))
        line_of = row_of(self.lines.offsets)

        def weights(at: Integers, diameter_m: Floats) -> Floats:
            wall, loss = shields.wall.take(self.lines.facet[at]), np.empty(len(at))
            degree = np.asarray(damage_degree(shields.table, wall, diameter_m, limits.critical_m[at]))  # type: ignore[arg-type]
            for owner, rows in groups(owners[at]):
                curve = self.encounter.shielding.protections[owner].degradation
                assert curve is not None
                loss[rows] = 1 - curve.remaining(degree[rows])
            return loss * self.weight[line_of[at]]

        at, high_m, finest_m = worn, self.least_m[line_of[worn]], np.maximum(limits.ahead_m, _FINEST_M)
        going = high_m > finest_m[at]
        while going.any():
            at, high_m = at[going], high_m[going]
            low_m = np.maximum(high_m / _BAND, finest_m[at])
            weight = weights(at, np.sqrt(low_m * high_m))
            self._add_small(self.sums[LOSS], line_of[at], owners[at], weight, low_m, high_m)
            high_m, going = low_m, (low_m > finest_m[at]) & (weight > 0)

        at = worn[self.beyond[line_of[worn]] > 0]
        low_m = np.maximum(self.high_m[line_of[at]], limits.ahead_m[at])
        while (going := self._flux(line_of[at], low_m) > 0).any():
            at, low_m = at[going], low_m[going]
            weight = weights(at, low_m * math.sqrt(_BAND))
            self._add_over_limit(self.sums[LOSS], line_of[at], owners[at], weight, low_m, low_m * _BAND)
            low_m = low_m * _BAND

    def _flux(self, line: Integers, diameter_m: Floats) -> Floats:
        return counted_each(self.all_sizes, self.beam[line], diameter_m)

    def _add_small(
        self, sums: Floats, line: Integers, owner: Integers, weight: Floats, low_m: Floats, high_m: Floats
    ) -> None:
        """Add the particles from `low_m` up to `high_m` that are too small to be counted."""
        cut_m = np.minimum(self.all_sizes.min_diameter_m, high_m)
        too_light = np.maximum(low_m, cut_m), np.minimum(self.low_m[line], high_m)
        for column, (start_m, end_m) in {CUT_OFF: (low_m, cut_m), TOO_LIGHT: too_light}.items():
            if len(at := np.flatnonzero(start_m < end_m)):
                between = self._flux(line[at], start_m[at]) - self._flux(line[at], end_m[at])
                np.add.at(sums[:, column], owner[at], weight[at] * between)
        group = self.group[line]
        smallest_m = self.encounter.beams.sizes[:, _SMALLEST][group]
        start_m, end_m = np.maximum(low_m, _FINEST_M), np.minimum(high_m, smallest_m)
        if len(at := np.flatnonzero(start_m < end_m)):
            more = (smallest_m[at] / start_m[at]) ** _SMALL_SLOPE - (smallest_m[at] / end_m[at]) ** _SMALL_SLOPE
            _add_to_files(sums, owner[at], group[at], weight[at] * self._flux(line[at], smallest_m[at]) * more)

    def _add_over_limit(
        self, sums: Floats, line: Integers, owner: Integers, weight: Floats, low_m: Floats, high_m: Floats
    ) -> None:
        """Add the particles from `low_m` up to `high_m` that are too large to be counted."""
        upper, lower = (np.minimum(self._flux(line, size_m), self.beyond[line]) for size_m in (low_m, high_m))
        np.add.at(sums[:, TOO_LARGE], owner, weight * (upper - lower))

    def _add_large(self, sums: Floats, line: Integers, owner: Integers, low_m: Floats) -> None:
        """Add the particles from `low_m` up that a file lacks, or takes to be of its largest size."""
        sizes, group, every = self.encounter.beams.sizes, self.group, np.arange(len(self.beam))
        largest_m, slope = sizes[group, _LARGEST], np.where(group % 2, _METEOROID_SLOPE, _DEBRIS_SLOPE)
        beyond = (np.where(sizes[group, _BINNED], self._flux(every, largest_m / 2), 0.0) / (2**slope - 1))[line]
        at = np.flatnonzero(low_m > largest_m[line])
        past = line[at]
        beyond[at] = (beyond[at] + self._flux(past, largest_m[past])) * (largest_m[past] / low_m[at]) ** slope[past]
        _add_to_files(sums, owner, group[line], self.weight[line] * beyond)


def _add_to_files(sums: Floats, owner: Integers, group: Integers, amounts: Floats) -> None:
    np.add.at(sums.reshape(-1), owner * np.int64(sums.shape[1]) + FILES + group, amounts)
