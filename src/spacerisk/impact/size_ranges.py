"""Ranges of particle size on shot lines, and the kernels that count their particles by class and by breakdown."""

from __future__ import annotations

import copy
import math
from typing import NamedTuple

import numpy as np

from spacerisk.arrays import Floats, Integers
from spacerisk.compiled import helper, hot_loop
from spacerisk.impact.beams import Spectra
from spacerisk.impact.bins import DIAMETER, DIRECTION, MASS, SIZE_BINS_PER_DECADE, SPEED, TABLE

# Classes of particle: under 10 cm and from 10 cm up, then the same two for catastrophic hits.
CLASSES = 4


class SizeRanges(NamedTuple):
    """Each range is the particles of one line from `least_m` up, where its curve is from `upper` to `lower`."""

    line: Integers
    least_m: Floats
    upper: Floats
    lower: Floats

    def take(self, rows: Integers | slice) -> SizeRanges:
        return SizeRanges._make(column[rows] for column in self)

    def joined(self) -> SizeRanges:
        """The same particles, with each run of ranges that follow on from each other as one range."""
        breaks = np.ones(len(self.line) + 1, bool)
        breaks[1:-1] = (self.line[1:] != self.line[:-1]) | (self.upper[1:] != self.lower[:-1])
        edges = np.flatnonzero(breaks)
        return self.take(edges[:-1])._replace(lower=self.lower[edges[1:] - 1])


class LineFlux:
    """The flux on each shot line: `weight` times the size curve of its beam."""

    def __init__(self, spectra: Spectra, beam: Integers, area_m2: Floats, catastrophic: Floats) -> None:
        self.spectra, self.beam = spectra, beam.astype(np.int64)
        self.weight = area_m2 * spectra.fluence[self.beam]
        self.group, self.spectrum = spectra.group[self.beam], spectra.spectrum[self.beam]
        self.trackable, self.catastrophic = spectra.trackable[self.spectrum], catastrophic[self.beam]
        self.table, self.speed_bin = spectra.table[self.beam], spectra.speed_bin[self.beam]
        self.column = self.group
        """Each line's place along the second axis of the sums."""

    def in_columns(self, column: Integers) -> LineFlux:
        """The same lines, counted in these columns."""
        moved = copy.copy(self)
        moved.column = column
        return moved

    def times(self, factor: Floats) -> LineFlux:
        """The same lines, each with so many times the particles."""
        scaled = copy.copy(self)
        scaled.weight = self.weight * factor
        return scaled

    def count(self, ranges: SizeRanges, row: Integers, sums: Floats) -> Floats:
        """Add each range to its `row` of `sums`, shaped (rows, columns, CLASSES), and return its particles."""
        particles = np.empty(len(row))
        _add_classes(
            ranges.line, ranges.upper, ranges.lower, np.asarray(row, np.int64),
            self.weight, self.column, self.trackable, self.catastrophic, sums, particles,
        )  # fmt: skip
        return particles

    def break_down(
        self, ranges: SizeRanges, row: Integers, direction: Integers, starts: Integers, sums: Floats
    ) -> None:
        """Add each range to its `row` of the breakdowns, unless that is -1. `direction` is each line's bin."""
        spectra = self.spectra
        _add_breakdowns(
            *ranges, row, self.weight, self.spectrum, self.table, self.speed_bin, direction,
            spectra.at_diameter, spectra.at_mass, spectra.time_share, spectra.first_step, spectra.min_diameter_m,
            starts, sums,
        )  # fmt: skip


@hot_loop
def _add_classes(
    line_of: Integers, uppers: Floats, lowers: Floats, row_of: Integers, weights: Floats, column_of: Integers,
    trackable: Floats, catastrophic: Floats, sums: Floats, particles: Floats,
) -> None:  # fmt: skip
    for each in range(len(line_of)):
        line, upper, lower = line_of[each], uppers[each], lowers[each]
        large, heavy = min(max(trackable[line], lower), upper), min(max(catastrophic[line], lower), upper)
        classes, weight = sums[row_of[each], column_of[line]], weights[line]
        classes[0] += weight * (upper - max(large, heavy))
        classes[1] += weight * max(large - heavy, 0.0)
        classes[2] += weight * max(heavy - large, 0.0)
        classes[3] += weight * (min(large, heavy) - lower)
        particles[each] = weight * (upper - lower)


@helper
def _spread_over_size(bins: Floats, at_edge: Floats, weight: float, upper: float, lower: float) -> None:
    """Add the part of the size curve between the values `upper` and `lower`."""
    for each in range(len(at_edge) - 1):
        top = at_edge[each] if at_edge[each] < upper else upper
        bottom = at_edge[each + 1] if at_edge[each + 1] > lower else lower
        bins[each] += weight * (top - bottom if top > bottom else 0.0)


@hot_loop
def _add_breakdowns(
    line_of: Integers, least_m: Floats, uppers: Floats, lowers: Floats, row_of: Integers,
    weights: Floats, spectrum: Integers, table_of: Integers, speed_bin: Integers, direction: Integers,
    at_diameter: Floats, at_mass: Floats, time_share: Floats, first_step: Integers, min_diameter_m: float,
    starts: Integers, sums: Floats,
) -> None:  # fmt: skip
    for each in range(len(line_of)):
        line, upper, lower = line_of[each], uppers[each], lowers[each]
        if row_of[each] < 0 or upper <= lower:
            continue
        row, weight, table, size = sums[row_of[each]], weights[line], table_of[line], 0
        if least_m[each] > min_diameter_m:
            decades = math.log10(least_m[each] / min_diameter_m)
            size = int(min(SIZE_BINS_PER_DECADE * decades + 0.5, time_share.shape[1] - 1.0))
        count, share, steps = weight * (upper - lower), time_share[table, size], row[first_step[table] :]
        for step in range(len(share)):
            steps[step] += count * share[step]
        _spread_over_size(row[starts[DIAMETER] :], at_diameter[spectrum[line]], weight, upper, lower)
        _spread_over_size(row[starts[MASS] :], at_mass[spectrum[line]], weight, upper, lower)
        row[starts[SPEED] + speed_bin[line]] += count
        row[starts[DIRECTION] + direction[line]] += count
        row[starts[TABLE] + table] += count
