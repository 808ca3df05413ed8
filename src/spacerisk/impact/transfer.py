"""The counts under a second debris model, from the shot lines that were cast for the first.

What a line crosses depends on its direction alone. So each debris line is handed to a beam of the second model that
comes from nearly the same direction, and is scored with that beam's speed, density and sizes. The meteoroids are the
same under both models, and keep their counts.
"""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from spacerisk.arrays import Floats, Integers
from spacerisk.impact.arrays import offsets_of, sum_by
from spacerisk.impact.beams import Beams
from spacerisk.impact.encounter import Encounter
from spacerisk.impact.kills import KillSets
from spacerisk.impact.limits import limits_of
from spacerisk.impact.reuse import rescale_breakdowns
from spacerisk.impact.sampler import RESIDUAL_REPLICATES, Batch, Sample, all_failed_components
from spacerisk.impact.size_ranges import CLASSES
from spacerisk.impact.spare_lines import Cast, debris_lines, scaled, some_lines
from spacerisk.impact.tally import Estimate, Tally
from spacerisk.threads import in_order

NEAR_RAD = math.radians(2.0)
"""The width of the Gaussian kernel over which a beam borrows lines."""
FAR_RAD, MOST_FAR_SHARE = math.radians(15.0), 0.05
"""Lines cannot be shared if more than this share of the second flux, at any size, has to reach that far."""
# The share of the lines that goes to the particles from each size up: hits, then failures, then break-up.
_SHARE_BY_SIZE_M = {0.0: 0.08, 3e-4: 0.12, 1e-3: 0.35, 3e-3: 0.3, 1e-2: 0.07, 0.1: 0.08}
_LEAST_LINES = 0.5
"""A beam reaches out until its lenders hold this much of the share of lines that it is due."""
_GOLDEN = (math.sqrt(5) - 1) / 2
_BEAMS_AT_ONCE = 256


class Transfer:
    """Which beams of the second flux each beam of the first lends its lines to, and at what weight."""

    def __init__(self, first: Beams, second: Beams, beam_chance: Floats) -> None:
        old_group, new_group = first.spectra.group, second.spectra.group
        self.meteoroid = np.zeros(len(first), np.int32)
        self.meteoroid[old_group % 2 == 1] = np.flatnonzero(new_group % 2 == 1)
        shares = _shares_by_size(second)
        self.importance = np.array(list(_SHARE_BY_SIZE_M.values())) @ shares
        # A beam under the cut-off counts nothing, and still shows what harm the cut-off hides.
        self.importance[self.importance == 0] = 0.1 / max(len(second), 1)

        far = np.zeros(len(second), bool)
        pairs = [(np.empty(0, np.int64), np.empty(0, np.int64), np.empty(0))]
        old_place, new_place = _places(first), _places(second)
        for group in range(0, 2 * len(second.exposures), 2):
            old, wanted = (
                np.flatnonzero((old_group == group) & (beam_chance > 1e-12)),
                np.flatnonzero(new_group == group),
            )
            far[wanted] = True
            needed = _LEAST_LINES * beam_chance[old].sum() * len(second.exposures) * self.importance
            for start in range(0, len(wanted) if len(old) else 0, _BEAMS_AT_ONCE):
                new = wanted[start : start + _BEAMS_AT_ONCE]
                row, column, share, gap_rad = _borrowed(new_place[new], old_place[old], beam_chance[old], needed[new])
                pairs.append((old[column], new[row], share * self.importance[new[row]]))
                far[new] = gap_rad > FAR_RAD
        self.possible = bool((shares @ far).max() <= MOST_FAR_SHARE)

        lender, borrower, weight = (np.concatenate(each) for each in zip(*pairs, strict=True))
        order = np.flatnonzero(weight > 0)[np.argsort(lender[weight > 0], kind="stable")]
        self.total = sum_by(lender, weight, len(first))
        self.borrower = borrower[order].astype(np.int32)
        self.starts = offsets_of(np.bincount(lender, minlength=len(first)))
        # Each lender's choices fill one unit of this running sum, so one search serves them all.
        self.running = np.append(0.0, np.cumsum(weight[order] / self.total[lender[order]]))

    def of_debris(self, cast: Cast, random: np.random.Generator) -> Cast:
        """Debris lines of the first flux as lines of the second. Those that no beam borrows are dropped."""
        lines, rays = cast
        if not (lent := self.total[lines.beam] > 0).all():
            lines, rays = some_lines(lines, rays, np.flatnonzero(lent))
        uniform = np.empty(len(lines.beam))
        uniform[np.argsort(lines.beam, kind="stable")] = (random.random() + _GOLDEN * np.arange(len(uniform))) % 1
        low, high = self.starts[lines.beam], self.starts[lines.beam + 1]
        pick = np.searchsorted(self.running, self.running[low] + uniform, side="right") - 1
        beam = self.borrower[np.clip(pick, low, high - 1)]
        area_m2 = lines.area_m2 * self.total[lines.beam] / self.importance[beam]
        return lines._replace(beam=beam, area_m2=area_m2), rays


def _shares_by_size(beams: Beams) -> Floats:
    """Each beam's share of the debris from each size up, shaped (sizes, beams). Every phase counts alike."""
    group = beams.spectra.group
    counts = np.array([beams.particles_per_m2(size_m) for size_m in _SHARE_BY_SIZE_M]) * (group % 2 == 0)
    totals = np.array([sum_by(group, each)[group] for each in counts]) * len(beams.exposures)
    return np.asarray(np.divide(counts, totals, out=np.zeros(counts.shape), where=totals > 0))


def _places(beams: Beams) -> Floats:
    """Each beam's direction and its spread in elevation, which alone feeds a face that looks straight up or down."""
    spreads = [np.zeros(len(t)) if t.half_width_rad is None else t.half_width_rad[:, 1] for t in beams.tables]
    return np.column_stack([beams.centres, np.concatenate([np.empty(0), *spreads]) / math.sqrt(3)])


def _borrowed(new: Floats, old: Floats, chance: Floats, needed: Floats) -> tuple[Integers, Integers, Floats, Floats]:
    """The share of each new beam (row) that each old beam (column) stands for, and how far each row has to reach.

    Near beams stand in as often as they were drawn, which puts all their lines to equal use. Beams that were hardly
    ever drawn cannot stand in alone, so a row reaches out until its lenders have the `needed` chance.
    """
    squared = (new**2).sum(axis=1)[:, None] + (old**2).sum(axis=1) - 2 * new @ old.T
    reach = squared.min(axis=1)
    if len(short := np.flatnonzero((squared < reach[:, None] + NEAR_RAD**2) @ chance < needed)):
        order = np.argsort(squared[short], axis=1, kind="stable")
        last = (np.cumsum(chance[order], axis=1) < needed[short, None]).sum(axis=1).clip(max=len(old) - 1)
        reach[short] = squared[short, order[np.arange(len(short)), last]]
    row, column = np.nonzero(squared < reach[:, None] + (3 * NEAR_RAD) ** 2)
    weight = chance[column] * np.exp(np.minimum(reach[row] - squared[row, column], 0.0) / (2 * NEAR_RAD**2))
    return row, column, weight / sum_by(row, weight)[row], np.sqrt(np.maximum(reach, 0.0))


def transferred(sample: Sample, encounter: Encounter, *, seed: int = 0, threads: int = 1) -> Sample | None:
    """The sample for an encounter that differs in its debris alone; None if the first's lines cannot stand for it."""
    if sample.kept is None or sample.spare is None:
        return None
    first, kept, spare = sample.encounter, sample.kept, sample.spare
    transfer = Transfer(first.beams, encounter.beams, spare.beam_chance)
    if not transfer.possible:
        return None

    def with_limits(cast: Cast) -> Batch:
        return Batch(*cast, limits_of(cast[0], encounter.spectra, encounter.shielding.arrays))

    def replicate(number: int) -> tuple[Tally, list[Batch]]:
        random, tally = np.random.default_rng([seed, number]), Tally(encounter)

        def debris(casts: list[Cast]) -> list[Batch]:
            return [with_limits(transfer.of_debris(cast, random)) for cast in casts]

        few = debris([debris_lines(first, batch.lines, batch.rays) for batch in kept[number]])
        meteoroids = [with_limits(_meteoroids(first, batch, transfer)) for batch in kept[number]]
        loan = spare.replicates[number]
        lent = [replace(batch, lines=scaled(batch.lines, loan.kept_share)) for batch in few]
        for batch in (*lent, *debris(loan.batches), *meteoroids):
            if len(batch.lines.beam):
                failed = all_failed_components(encounter, batch.lines, batch.rays, batch.limits)
                tally.score(encounter, batch.lines, failed, batch.limits)
        own = [batch for batch in (*few, *meteoroids) if len(batch.lines.beam)]
        for batch in own if number < RESIDUAL_REPLICATES else ():
            tally.score_residuals(encounter, batch.lines, batch.limits)
        return tally.as_replicate(), own

    total, figures, batches = Tally(encounter), [], []
    for tally, own in in_order(replicate, range(len(kept)), threads):
        total.add(tally)
        figures.append(tally.by_source)
        batches.append(own)
    estimate = Estimate(total.average(len(figures)), np.array(figures), sample.estimate.lines, reused=True)
    _take_meteoroids(estimate, sample.estimate)
    rescale_breakdowns(encounter, estimate.tally)
    return Sample(encounter, estimate, batches)


def _meteoroids(first: Encounter, batch: Batch, transfer: Transfer) -> Cast:
    lines, rays = some_lines(batch.lines, batch.rays, np.flatnonzero(first.spectra.group[batch.lines.beam] % 2))
    return lines._replace(beam=transfer.meteoroid[lines.beam]), rays


def _take_meteoroids(second: Estimate, first: Estimate) -> None:
    """Put the whole sample's meteoroid counts in place of those of its kept lines, which gave the breakdowns."""
    second.tally.sums.figures[:, :, 1::2] = first.tally.sums.figures[:, :, 1::2]
    second.replicates[..., 1] = first.replicates[..., 1]
    # What the kept lines are too few to see, the whole sample may have seen.
    second.tally.uncounted = np.where(second.tally.uncounted > 0, second.tally.uncounted, first.tally.uncounted)
    second.tally.kills = KillSets.sum([_of_source(second.tally.kills, 0), _of_source(first.tally.kills, 1)])


def _of_source(kills: KillSets, source: int) -> KillSets:
    """The joint kills by one source. Each set's variance is shared out as its count is."""
    expected = kills.expected * (np.arange(kills.expected.shape[1]) // CLASSES % 2 == source)
    totals = kills.expected.sum(axis=1)
    return replace(
        kills, expected=expected, variance=kills.variance * expected.sum(axis=1) / np.maximum(totals, 1e-300)
    )
