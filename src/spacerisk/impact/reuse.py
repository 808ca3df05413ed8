"""The counts for other walls, another mass or another scale of flux, from shot lines already cast.

The kept lines are scored for the old encounter and for the new. Each figure of the whole sample then moves by their
ratio, which is far steadier than either count. So the result is continuous in every thickness, equals the sample's
where nothing has changed, and leaves alone each figure that the change does not reach.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from spacerisk.arrays import Floats
from spacerisk.impact.encounter import Detail, Encounter
from spacerisk.impact.joined import Joined, joined_replicates
from spacerisk.impact.kills import KillSets
from spacerisk.impact.limits import Limits, limits_of
from spacerisk.impact.lines import FailedComponents, Lines
from spacerisk.impact.sampler import RESIDUAL_REPLICATES, Batch, Sample, all_failed_components
from spacerisk.impact.scoring import FAILURES, HITS, LETHAL
from spacerisk.impact.size_ranges import CLASSES
from spacerisk.impact.tally import Estimate, Tally
from spacerisk.threads import in_order

# The spacecraft's totals need only so many of the kept lines.
_LINES_FOR_TOTALS, _LEAST_REPLICATES = 40_000, 16


class KeptLines:
    """A sample's shot lines, to be scored again for other walls. Target, beams and solids must stay the same."""

    def __init__(self, sample: Sample, threads: int = 1) -> None:
        self.sample, self.threads = sample, threads
        self._before: dict[Detail, Estimate] = {}
        self._joined: dict[int, list[Joined]] = {}

    def estimate(self, encounter: Encounter) -> Estimate | None:
        """The counts for a changed encounter, or None if the sample kept no lines."""
        if self.sample.kept is None:
            return None
        whole, old, new = self.sample.estimate, self._unchanged(encounter.detail), self._scored(encounter)
        before, after, total = old.tally.by_source, new.tally.by_source, whole.tally.by_source
        # A figure too rare for the kept lines to see can only follow the flux.
        scale = _quotient(np.array(encounter.flux_scale), np.array(self.sample.encounter.flux_scale), 1.0)
        ratio = np.where(before > 0, _quotient(after, before, 0.0), scale)
        # What the kept lines miss of each figure, in each replicate, moves with the ratio.
        replicates, scored = whole.replicates * ratio, len(new.replicates)
        replicates[:scored] += (new.replicates - old.replicates * ratio) * (len(replicates) / scored)
        tally = new.tally
        repeat = tally.sums.figures.shape[2] // 2
        tally.sums.figures[...] = _rescaled(
            whole.tally.sums.figures, old.tally.sums.figures, tally.sums.figures, np.tile(ratio, repeat)[..., None]
        )
        expected = after + (total - before) * ratio
        tally.sums.figures[...] *= np.tile(_quotient(expected, tally.by_source, 1.0), repeat)[..., None]
        rescale_breakdowns(encounter, tally, self.sample)
        # What the kept lines are too few to see, the whole sample may have seen.
        tally.uncounted = np.where(old.tally.uncounted > 0, tally.uncounted, tally.uncounted + whole.tally.uncounted)
        if encounter.detail.joint_kills:
            tally.kills = _rescaled_sets(whole.tally.kills, old.tally.kills, tally.kills, ratio[FAILURES])
        return Estimate(tally, replicates, whole.lines, reused=True)

    def _unchanged(self, detail: Detail) -> Estimate:
        """In the same detail as the new counts: a figure that it lacked would be added to the sample's, not moved."""
        if detail not in self._before:
            self._before[detail] = self._scored(replace(self.sample.encounter, detail=detail))
        return self._before[detail]

    def _joined_of(self, kept: list[list[Batch]]) -> list[Joined]:
        """`kept` is always the sample's first so many replicates, so their number names them."""
        if len(kept) not in self._joined:
            self._joined[len(kept)] = joined_replicates(kept)
        return self._joined[len(kept)]

    def _scored(self, encounter: Encounter) -> Estimate:
        changed, kept = encounter.shielding.changed_facets(self.sample.encounter.shielding), self.sample.kept or []
        if not encounter.detail.components:
            lines = np.cumsum([sum(len(batch.lines.beam) for batch in batches) for batches in kept])
            kept = kept[: max(int(np.searchsorted(lines, _LINES_FOR_TOTALS)), _LEAST_REPLICATES)]

        def judged(batch: Batch) -> tuple[Lines, FailedComponents, Limits]:
            limits = limits_of(batch.lines, encounter.spectra, encounter.shielding.arrays, batch.limits, changed)
            return batch.lines, all_failed_components(encounter, batch.lines, batch.rays, limits), limits

        def one(number: int) -> tuple[Tally, Floats]:
            tally = Tally(encounter)
            for lines, failed, limits in map(judged, kept[number]):
                tally.score(encounter, lines, failed, limits)
                if number < RESIDUAL_REPLICATES:
                    tally.score_residuals(encounter, lines, limits)
            return tally.as_replicate(), tally.by_source[None]

        def several(joined: Joined) -> tuple[Tally, Floats]:
            tally = Tally(encounter)
            figures = tally.score_replicates(encounter, *judged(joined.batch), joined.replicate)
            return tally.gather(), figures

        if not encounter.detail.breakdowns and (together := self._joined_of(kept)):
            scored = in_order(several, together, self.threads)
        else:
            scored = in_order(one, range(len(kept)), self.threads)
        total, figures = Tally(encounter), []
        for tally, by_source in scored:
            total.add(tally)
            figures.append(by_source)
        return Estimate(total.average(len(kept)), np.concatenate(figures))


def rescale_breakdowns(encounter: Encounter, tally: Tally, whole: Sample | None = None) -> None:
    """Make the kept lines' breakdowns add up to the moved figures."""
    figures, rows, layout = tally.by_source.sum(axis=2), tally.sums.breakdowns, encounter.layout
    spacecraft = figures[:, layout.outline].sum(axis=1)
    spacecraft[HITS] = (figures[HITS] * encounter.counts)[layout.outline].sum()
    spacecraft[LETHAL] = figures[LETHAL].sum()
    used = layout.row >= 0
    wanted = np.column_stack([figures, spacecraft])[used]
    if whole is not None:
        # Where the kept lines saw nothing, the whole sample's row is the best there is.
        old_row = whole.encounter.layout.row[used]
        blind = ~rows.any(axis=1) & (old_row >= 0)
        rows[blind] = whole.estimate.tally.sums.breakdowns[old_row[blind]]
    rows *= _quotient(wanted, rows[:, : layout.starts[1]].sum(axis=1), 0.0)[:, None]


def _quotient(top: Floats, bottom: Floats, otherwise: float) -> Floats:
    return np.asarray(np.divide(top, bottom, out=np.full(top.shape, otherwise), where=bottom > 0))


def _rescaled(whole: Floats, before: Floats, after: Floats, ratio: Floats) -> Floats:
    """A rare count, rescaled by the steadier `ratio` of a larger one, which is capped to keep the count positive."""
    ratio = np.minimum(ratio, _quotient(after, before, np.inf))
    return np.maximum(after + (whole - before) * ratio, 0.0)


def _rescaled_sets(whole: KillSets, before: KillSets, after: KillSets, failure_ratio: Floats) -> KillSets:
    """The joint kills, each set rescaled by the ratio of the member whose failures fell the most."""
    union = KillSets.sum([whole, before, after])
    if not len(union):
        return union
    expected, variance = np.zeros((3, *union.expected.shape)), np.zeros((3, len(union)))
    order = np.argsort(union.keys)
    for index, sets in enumerate((whole, before, after)):
        rows = order[np.searchsorted(union.keys[order], sets.keys)]
        expected[index, rows], variance[index, rows] = sets.expected, sets.variance
    ratio = np.minimum.reduceat(failure_ratio[union.members], union.offsets[:-1])
    by_column = np.tile(np.repeat(ratio, CLASSES, axis=1), union.expected.shape[1] // (2 * CLASSES))
    moved = _rescaled(expected[0], expected[1], expected[2], by_column)
    # The whole sample's error moves with the set, and the kept lines' error applies to what the ratio leaves over.
    after_total = expected[2].sum(axis=1)
    left_over = _quotient(after_total - (by_column * expected[1]).sum(axis=1), after_total, 0.0)
    scale = _quotient(moved.sum(axis=1), expected[0].sum(axis=1), 0.0)
    return replace(union, expected=moved, variance=variance[0] * scale**2 + variance[2] * np.minimum(left_over**2, 1))
