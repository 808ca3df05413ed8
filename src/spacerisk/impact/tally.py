"""Expected counts, summed over shot lines."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from spacerisk.arrays import Floats, Integers
from spacerisk.impact.arrays import offsets_of, row_of, sum_by, take_rows
from spacerisk.impact.damage import add_damage, no_damage
from spacerisk.impact.encounter import Encounter
from spacerisk.impact.grouping import label_keys
from spacerisk.impact.kills import KillSets
from spacerisk.impact.limits import Limits
from spacerisk.impact.lines import FailedComponents, Lines
from spacerisk.impact.reach import MOMENTS, add_reached, add_residuals
from spacerisk.impact.scoring import (
    HITS,
    KINDS,
    REACHED,
    UNTESTED_FLAGS,
    Scores,
    Sums,
    score_lines,
)
from spacerisk.impact.size_ranges import CLASSES
from spacerisk.impact.target import FACES
from spacerisk.impact.uncounted import FILES, Uncounted

# The rarest joint kills are dropped once the table holds this many numbers.
_MOST_NUMBERS = 2_000_000


@dataclass(frozen=True, eq=False)
class Entries:
    """Failures by entry wall. A key is (failed component × components + outermost component) × 6 + face."""

    keys: Integers
    expected: Floats

    @classmethod
    def sum(cls, parts: Sequence[Entries]) -> Entries:
        keys, label = np.unique(np.concatenate([part.keys for part in parts]), return_inverse=True)
        return cls(keys, sum_by(label, np.concatenate([part.expected for part in parts]), len(keys)))


class Tally:
    """Running sums of expected counts. Add lines or tallies, then `gather` before reading `kills` and `entries`."""

    def __init__(self, encounter: Encounter) -> None:
        target, layout, groups = encounter.target, encounter.layout, 2 * len(encounter.beams.exposures)
        self.sums = Sums(
            figures=np.zeros((KINDS, target.components, groups, CLASSES)),
            breakdowns=np.zeros((layout.row.max() + 1, layout.starts[-1])),
            facets=np.zeros((3, len(target.component))),
            untested=np.zeros((target.components + 1, UNTESTED_FLAGS)),
            at_smallest=np.zeros(target.components),
        )
        self.uncounted = np.zeros((KINDS, target.components, FILES + groups))
        """What particles outside the sizes counted would add, for one copy of each component."""
        bins = encounter.beams.bins
        splits = len(bins.speed_m_s) + len(bins.mass_kg) - 2 if layout.row[HITS, 0] >= 0 else 0
        self.residuals = np.zeros((target.components, MOMENTS + splits))
        """The sums of `reach.add_residuals`. They are from a part of the lines, so only their ratios count."""
        self.residual_products = np.zeros((target.components, MOMENTS, MOMENTS))
        """The products of each replicate's first residual sums, from which the errors of the ratios follow."""
        self.kills = KillSets.none(groups * CLASSES)
        self.entries = Entries(np.empty(0, np.int64), np.empty(0))
        self.damage = no_damage(encounter)
        """The hits that degrade each component, by damage degree."""
        self._kills: list[KillSets] = []
        self._entries: list[Entries] = []

    @property
    def by_source(self) -> Floats:
        """The figures with the shape (KINDS, components, source)."""
        return _by_source(self.sums.figures)

    def score(
        self, encounter: Encounter, lines: Lines, failed: FailedComponents, limits: Limits | None = None
    ) -> Scores:
        """Add these lines, and return what each added. What arrives, and uncounted loss, need their `limits`."""
        return self._score(encounter, lines, failed, limits, self.sums)

    def score_replicates(
        self, encounter: Encounter, lines: Lines, failed: FailedComponents, limits: Limits, replicate: Integers
    ) -> Floats:
        """Add the lines of several replicates in one pass, and return `by_source` of each.

        It serves only an encounter without breakdowns, and leaves the joint kills with no variance.
        """
        kinds, components, groups, _ = self.sums.figures.shape
        apart = np.zeros((kinds, components, replicate[-1] + 1, groups, CLASSES))
        sums = self.sums._replace(figures=apart.reshape(kinds, components, -1, CLASSES))
        self._score(encounter, lines, failed, limits, sums, replicate * groups)
        self.sums.figures[...] += apart.sum(axis=2)
        return _by_source(np.moveaxis(apart, 2, 0))

    def _score(
        self, encounter: Encounter, lines: Lines, failed: FailedComponents, limits: Limits | None, sums: Sums,
        first_column: Integers | int = 0,
    ) -> Scores:  # fmt: skip
        shields, spectra, layout = encounter.shielding.arrays, encounter.spectra, encounter.layout
        if not encounter.detail.breakdowns:
            layout = layout._replace(row=layout.row.copy())
            layout.row[:, -1] = -1  # the spacecraft's
        scores = score_lines(lines, failed, spectra, shields, layout, sums, encounter.counts, first_column)
        uncounted = Uncounted(encounter, lines, self.uncounted)
        uncounted.add_harm(failed)
        if limits is not None and encounter.detail.breakdowns:
            add_reached(lines, limits, spectra, shields.component, self.sums.figures[REACHED])
        if limits is not None and len(shields.degrees):
            uncounted.add_loss(limits)
            add_damage(encounter, lines, limits, self.damage)
        if encounter.detail.breakdowns:
            self._entries.append(_entries(encounter, lines, failed, scores))
        if encounter.detail.joint_kills and len(scores.key):
            self._kills.append(_kill_sets(encounter, failed, scores))
        if len(self._kills) >= 16 or len(self._entries) >= 16:
            self.gather()
        return scores

    def score_residuals(self, encounter: Encounter, lines: Lines, limits: Limits) -> None:
        """Add the residual speed and mass of the particles that these lines bring through a wall."""
        if not encounter.detail.breakdowns:
            return
        bins, component = encounter.beams.bins, encounter.target.component
        add_residuals(lines, limits, encounter.spectra, component, bins.speed_m_s, bins.mass_kg, self.residuals)

    def add(self, other: Tally) -> None:
        for mine, theirs in zip(self.sums, other.sums, strict=True):
            mine += theirs
        self.uncounted += other.uncounted
        self.residuals += other.residuals
        self.residual_products += other.residual_products
        self._kills.append(other.kills)
        self._entries.append(other.entries)
        self.damage += other.damage
        if sum(part.expected.size for part in self._kills) > 1.5 * _MOST_NUMBERS or len(self._entries) >= 32:
            self.gather()

    def gather(self) -> Tally:
        """Merge the joint kills and the entries that have been added."""
        if self._kills:
            self.kills = KillSets.sum([self.kills, *self._kills])
            if self.kills.expected.size > _MOST_NUMBERS:
                self.kills = self.kills.pruned(_MOST_NUMBERS // self.kills.expected.shape[1])
        if self._entries:
            self.entries = Entries.sum([self.entries, *self._entries])
        self._kills, self._entries = [], []
        return self

    def as_replicate(self) -> Tally:
        """Close one of several independent estimates, whose scatter `average` turns into variances."""
        self.gather()
        self.kills = replace(self.kills, variance=self.kills.expected.sum(axis=1) ** 2)
        self.residual_products = self.residuals[:, :MOMENTS, None] * self.residuals[:, None, :MOMENTS]
        return self

    def average(self, replicates: int) -> Tally:
        """Turn a sum of replicates into their mean."""
        self.gather()
        for array in (*self.sums, self.uncounted, self.residuals, self.residual_products):
            array /= replicates
        self.damage /= replicates
        expected = self.kills.expected / replicates
        variance = np.maximum(self.kills.variance / replicates - expected.sum(axis=1) ** 2, 0) / (replicates - 1)
        self.kills = replace(self.kills, expected=expected, variance=variance)
        self.entries = replace(self.entries, expected=self.entries.expected / replicates)
        return self


@dataclass(frozen=True, eq=False)
class Estimate:
    """A tally, with the replicates of its figures: shape (replicates, KINDS, components, source)."""

    tally: Tally
    replicates: Floats
    lines: int = 0
    reused: bool = False


def _by_source(figures: Floats) -> Floats:
    return np.asarray(figures.reshape(*figures.shape[:-2], -1, 2, CLASSES).sum(axis=(-3, -1)))


def _entries(encounter: Encounter, lines: Lines, failed: FailedComponents, scores: Scores) -> Entries:
    target = encounter.target
    outer = lines.facet[scores.entry]
    # The face is the side that the particle sees, whichever way the facet's normal points.
    way_in = target.component[outer] * len(FACES) + (target.face[outer] ^ (lines.cosine[scores.entry] > 0))
    # Few of the ways in are taken, so a table of those by component is usually small.
    taken = np.bincount(way_in) > 0
    ways, way = np.flatnonzero(taken), (np.cumsum(taken) - 1)[way_in]
    cell = target.component.take(failed.facet) * np.int64(len(ways)) + np.repeat(way, np.diff(failed.offsets))
    if target.components * len(ways) > 8 * len(cell):
        cells, label = np.unique(cell, return_inverse=True)
        expected = sum_by(label, scores.failures)
    else:
        expected = sum_by(cell, scores.failures)
        cells, expected = np.flatnonzero(expected), expected[expected > 0]
    owner, way = np.divmod(cells, max(len(ways), 1))
    return Entries(owner * target.components * len(FACES) + ways[way], expected)


def _kill_sets(encounter: Encounter, failed: FailedComponents, scores: Scores) -> KillSets:
    shields, groups = encounter.shielding.arrays, 2 * len(encounter.beams.exposures)
    first, label = label_keys(scores.key)
    keys, expected = scores.key[first], np.zeros((len(first), groups, CLASSES))
    scores.flux.count(scores.joint, label, expected)

    offsets, failure = take_rows(failed.offsets, scores.joint.line[first])
    row, owner = row_of(offsets), shields.component[failed.facet[failure]]
    diameter_m = scores.joint.least_m[first][row]
    dead = (failed.low_m[failure] <= diameter_m) & (diameter_m < failed.high_m[failure]) & ~shields.structure[owner]
    sizes = np.bincount(row[dead], minlength=len(keys))
    return KillSets(keys, expected.reshape(len(keys), -1), np.zeros(len(keys)), offsets_of(sizes), owner[dead])
