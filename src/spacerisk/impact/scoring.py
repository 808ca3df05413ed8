"""Turns shot lines and their failed components into expected counts, integrating over size."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from spacerisk.arrays import Flags, Floats, Integers
from spacerisk.compiled import hot_loop
from spacerisk.impact.arrays import row_of
from spacerisk.impact.beams import Spectra
from spacerisk.impact.counted import counted_each
from spacerisk.impact.kills import Keys
from spacerisk.impact.lines import FailedComponents, Lines
from spacerisk.impact.shielding import ShieldArrays
from spacerisk.impact.size_ranges import LineFlux, SizeRanges

# Kinds of figure. HITS and BREAKUP go to the component that a line meets first. LETHAL counts particles that defeat
# any component bar structure, and JOINT those that defeat several; both go to the first of them. LOSS sums the
# function lost to degradation. REACHED counts the particles that arrive at a component; see `reach.py`.
HITS, BREAKUP, FAILURES, LETHAL, JOINT, LOSS, REACHED = range(7)
KINDS = 7
# Rows of `Sums.facets`.
STRUCK, HOLED, ENTERED = range(3)
UNTESTED_FLAGS = 16
_FAR_ABOVE = 1e300  # any size curve


class Sums(NamedTuple):
    """The arrays in which expected counts are summed."""

    figures: Floats
    """The main counts, shaped (KINDS, components, 2 × phase + source, CLASSES)."""
    breakdowns: Floats
    """Rows laid out by `Bins.starts`; see `Layout`."""
    facets: Floats
    untested: Floats
    """Shape (components + 1, flags): failures by what lay outside the tested range. The last row is LETHAL."""
    at_smallest: Floats
    """By component, failures on lines where even the source's smallest particle is enough."""


class Layout(NamedTuple):
    """The lookup tables that say where in `Sums` each count belongs."""

    row: Integers
    """Shape (KINDS, components + 1): the row of `Sums.breakdowns`, or -1. The last column is the spacecraft."""
    starts: Integers
    outline: Flags
    keys: Keys
    breakup_m: Floats
    catastrophic: Floats
    """By beam, the least catastrophic diameter, and the size curve there."""


class Scores(NamedTuple):
    """What each line and each failure added, for the sums that are not plain arrays."""

    hits: Floats
    breakup: Floats
    entry: Integers
    """By line, the crossing of the first wall."""
    failures: Floats
    """By failure."""
    flux: LineFlux
    joint: SizeRanges
    key: Keys
    """The sizes that defeat several components together, and the key of each such set."""


def score_lines(
    lines: Lines, failed: FailedComponents, spectra: Spectra, shields: ShieldArrays, layout: Layout, sums: Sums,
    copies: Floats, first_column: Integers | int = 0,
) -> Scores:  # fmt: skip
    """Add the lines to `sums`. The spacecraft's counts include all the `copies` of each component.

    In `sums.figures`, each line's phases and sources begin at its `first_column`.
    """
    flux = LineFlux(spectra, lines.beam, lines.area_m2, layout.catastrophic)
    scorer = _Scorer(lines, flux.in_columns(flux.group + first_column), shields, layout, sums)
    hits, breakup = scorer.add_hits(copies)
    owner = shields.component.take(failed.facet).astype(np.int64)
    fatal, failures = scorer.add_failures(failed, owner)
    if failed.loss.any():
        scorer.add_loss(failed, owner, fatal.line)
    # A hole in structure is no failure of the spacecraft.
    fatal = fatal._replace(upper=np.where(shields.structure[owner], fatal.lower, fatal.upper))
    entry = _first_walls(lines, shields)
    joint, key = scorer.add_lethal(failed, owner, fatal, lines.facet[entry])
    if copies.max() > 1:
        scorer.add_copies(failed, owner, fatal, copies)
    return Scores(hits, breakup, entry, failures, flux, joint, key)


@dataclass(frozen=True, eq=False)
class _Scorer:
    lines: Lines
    flux: LineFlux
    shields: ShieldArrays
    layout: Layout
    sums: Sums

    def add_hits(self, copies: Floats) -> tuple[Floats, Floats]:
        """Each line's hits on one copy, and its catastrophic hits on all."""
        flux, facet = self.flux, self.lines.facet[self.lines.offsets[:-1]].astype(np.int64)
        owner, line, none = self.shields.component[facet].astype(np.int64), np.arange(len(facet)), np.zeros(len(facet))
        every = SizeRanges(line, none, flux.spectra.smallest[flux.spectrum], none)
        hits = flux.count(every, owner, self.sums.figures[HITS])
        np.add.at(self.sums.facets[STRUCK], facet, hits)
        self._break_down(HITS, every, owner)

        whole = flux.times((copies * self.layout.outline)[owner])
        heavy = SizeRanges(line, self.layout.breakup_m[flux.beam], flux.catastrophic, none)
        self._break_down_for_spacecraft(HITS, every, whole)
        self._break_down_for_spacecraft(BREAKUP, heavy, whole)
        return hits, whole.count(heavy, owner, self.sums.figures[BREAKUP])

    def add_failures(self, failed: FailedComponents, owner: Integers) -> tuple[SizeRanges, Floats]:
        """The sizes that cause each failure, and their number."""
        spectra, sums, line = self.flux.spectra, self.sums, row_of(failed.offsets)
        beam, bounded = self.flux.beam[line], np.flatnonzero(failed.high_m < np.inf)
        upper, lower = counted_each(spectra, beam, failed.low_m), np.zeros(len(line))
        lower[bounded] = np.minimum(counted_each(spectra, beam[bounded], failed.high_m[bounded]), upper[bounded])
        fatal = SizeRanges(line, failed.low_m, upper, lower)
        failures = self.flux.count(fatal, owner, sums.figures[FAILURES])
        np.add.at(sums.facets[HOLED], failed.facet, failures)
        np.add.at(sums.untested.reshape(-1), owner * UNTESTED_FLAGS + failed.untested, failures)
        smallest = np.flatnonzero(failed.low_m <= spectra.least_m[self.flux.group][line])
        np.add.at(sums.at_smallest, owner[smallest], failures[smallest])
        self._break_down(FAILURES, fatal, owner)
        return fatal, failures

    def add_loss(self, failed: FailedComponents, owner: Integers, line: Integers) -> None:
        """Of the function lost, only the total and the breakdown over time have a meaning."""
        at = np.flatnonzero(failed.loss)
        onset_m = np.minimum(failed.low_m[at], failed.critical_m[at])
        lost = SizeRanges(line[at], onset_m, failed.loss[at], np.zeros(len(at)))
        where = owner[at], self.flux.column[lost.line]
        np.add.at(self.sums.figures[LOSS, ..., 0], where, self.flux.weight[lost.line] * lost.upper)
        self._break_down(LOSS, lost, owner[at])

    def add_lethal(
        self, failed: FailedComponents, owner: Integers, fatal: SizeRanges, entry_facet: Integers
    ) -> tuple[SizeRanges, Keys]:
        """The sizes that defeat several components together, and the key of each such set."""
        room = len(owner) + np.count_nonzero(fatal.lower)
        line, least_m, upper, lower = np.empty(room, np.int64), np.empty(room), np.empty(room), np.empty(room)
        lead, dead, key = np.empty(room, np.int64), np.empty(room, np.int64), np.empty(room, np.uint64)
        count = _find_sets(
            failed.offsets, fatal.least_m, fatal.upper, fatal.lower, self.layout.keys[owner],
            line, least_m, upper, lower, lead, dead, key,
        )  # fmt: skip
        sets, lead, sums = SizeRanges(line, least_m, upper, lower).take(slice(count)), lead[:count], self.sums
        lethal = self.flux.count(sets, owner[lead], sums.figures[LETHAL])
        np.add.at(sums.facets[ENTERED], entry_facet[sets.line], lethal)
        np.add.at(sums.untested[-1], failed.untested[lead], lethal)
        self._break_down_for_spacecraft(LETHAL, sets.joined(), self.flux)

        several = np.flatnonzero(dead[:count] > 1)
        joint = sets.take(several)
        self.flux.count(joint, owner[lead[several]], sums.figures[JOINT])
        return joint, key[several]

    def add_copies(self, failed: FailedComponents, owner: Integers, fatal: SizeRanges, copies: Floats) -> None:
        """The copies past the first fail as often as the one that is placed, and each on its own."""
        at = np.flatnonzero(copies[owner] > 1)
        line, spectra = fatal.line[at], self.flux.spectra
        area_m2 = self.lines.area_m2[line] * (copies[owner[at]] - 1)
        flux = LineFlux(spectra, self.flux.beam[line], area_m2, self.layout.catastrophic)
        flux = flux.in_columns(self.flux.column[line])
        ranges = fatal.take(at)._replace(line=np.arange(len(at)))
        lethal = flux.count(ranges, owner[at], self.sums.figures[LETHAL])
        np.add.at(self.sums.untested[-1], failed.untested[at], lethal)
        row = np.full(len(at), self.layout.row[LETHAL, -1])
        flux.break_down(ranges, row, self.lines.local_bin[line], self.layout.starts, self.sums.breakdowns)

    def _break_down(self, kind: int, ranges: SizeRanges, owner: Integers) -> None:
        row = self.layout.row[kind][owner]
        self.flux.break_down(ranges, row, self.lines.body_bin, self.layout.starts, self.sums.breakdowns)

    def _break_down_for_spacecraft(self, kind: int, ranges: SizeRanges, flux: LineFlux) -> None:
        row = np.full(len(ranges.line), self.layout.row[kind, -1])
        flux.break_down(ranges, row, self.lines.local_bin, self.layout.starts, self.sums.breakdowns)


def _first_walls(lines: Lines, shields: ShieldArrays) -> Integers:
    """Each line's first crossing of a wall, or else its last crossing."""
    at, rows = lines.offsets[:-1].copy(), np.arange(len(lines.beam))
    while len(rows := rows[(shields.wall[lines.facet[at[rows]]] < 0) & (at[rows] + 1 < lines.offsets[rows + 1])]):
        at[rows] += 1
    return at


@hot_loop
def _find_sets(
    offsets: Integers, low_m: Floats, upper: Floats, lower: Floats, keys: Keys,
    line_of: Integers, least_m: Floats, tops: Floats, bottoms: Floats, leads: Integers, sizes: Integers, key_of: Keys,
) -> int:  # fmt: skip
    """Walk down each line's size curve. Between one component's critical size and the next, the same set dies."""
    count = 0
    for line in range(len(offsets) - 1):
        top = _FAR_ABOVE
        while top > 0:
            bottom, key, dead, lead, least = 0.0, np.uint64(0), 0, 0, 0.0
            for failure in range(offsets[line], offsets[line + 1]):
                if upper[failure] <= lower[failure]:
                    continue
                if upper[failure] < top:
                    bottom = max(bottom, upper[failure])
                elif lower[failure] < top:
                    bottom, least = max(bottom, lower[failure]), max(least, low_m[failure])
                    key, lead, dead = key + keys[failure], lead if dead else failure, dead + 1
            if dead:
                line_of[count], least_m[count], tops[count], bottoms[count] = line, least, top, bottom
                leads[count], sizes[count], key_of[count] = lead, dead, key
                count += 1
            top = bottom
    return count
