"""Sample the shapes until the figures reach the asked accuracy.

A replicate is one randomly shifted copy of a plan's quasi-random lines, and an unbiased estimate on its own. The
scatter between replicates gives the standard errors. One thread works out a whole replicate and they are added in
order, so the number of threads changes nothing.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from spacerisk.arrays import Flags, Floats, Integers
from spacerisk.impact.accuracy import worst_error
from spacerisk.impact.allocation import MOST_PLANNED, REPLICATES, Scatter
from spacerisk.impact.arrays import sum_by
from spacerisk.impact.bounding_boxes import bounding_boxes, with_padded_boxes
from spacerisk.impact.encounter import Encounter
from spacerisk.impact.failures import failed_components, joined
from spacerisk.impact.importance import Importance, Mixture
from spacerisk.impact.limits import Limits, limits_of
from spacerisk.impact.lines import FailedComponents, Lines, Rays
from spacerisk.impact.spare_lines import MOST_LINES, Loan, SpareLines, debris_lines, scaled
from spacerisk.impact.tally import Estimate, Tally
from spacerisk.impact.tracing import Plan, trace
from spacerisk.threads import in_order

RESIDUAL_REPLICATES = 8
"""Residual speeds and masses cost more than all the counts. A large sample, or a study, takes them from so many."""
_FEW_LINES = 600_000
# The first eighth of each bounding box's lines, an even sample on its own, is kept for other walls. A sample of many
# lines keeps a sixteenth.
_KEPT_ONE_IN, _MANY_LINES = 8, 1_500_000
_MOST_KEPT_BYTES = 500_000_000
_TRIAL_REPLICATES, _STEP_REPLICATES, _MOST_REPLICATES = 16, 8, 512
# Lines a replicate, before any are added for accuracy: enough for a risk map, and for a figure on every part.
_LEAST_LINES, _LEAST_PER_PART = 4096, 48
_CLOUD_FEWER = 8  # a line with its cloud costs tens of lines


@dataclass(frozen=True, eq=False)
class Batch:
    """Kept lines, weighted to stand for their whole replicate, and their limits."""

    lines: Lines
    rays: Rays | None
    limits: Limits


@dataclass(frozen=True, eq=False)
class Sample:
    """An estimate of the shapes' counts. `kept` holds each replicate's kept lines, or is None if they were too many."""

    encounter: Encounter
    estimate: Estimate
    kept: list[list[Batch]] | None
    spare: SpareLines | None = None
    """The debris lines, for a second debris model."""


@dataclass(eq=False)
class _Round:
    """The replicates that will be averaged."""

    number: int
    tally: Tally
    figures: list[Floats] = field(default_factory=list)
    counts: list[Floats] = field(default_factory=list)
    """Each replicate's lines for each part."""
    kept: list[list[Batch]] | None = field(default_factory=list)
    kept_bytes: int = 0
    lines: int = 0
    spare: SpareLines = field(default_factory=SpareLines)

    def scatter(self, structure: Flags) -> Scatter:
        return Scatter.of(np.array(self.figures), np.array(self.counts), structure)


def all_failed_components(encounter: Encounter, lines: Lines, rays: Rays | None, limits: Limits) -> FailedComponents:
    """The components that fail on each line and, by the cloud method, those that fail off it."""
    failed = failed_components(lines, limits, encounter.spectra, encounter.shielding.arrays)
    if rays is None or not encounter.cloud:
        return failed
    from spacerisk.impact.cloud import failed_by_cloud

    return joined(failed, failed_by_cloud(encounter, lines, rays, limits, failed))


class Sampler:
    """The Monte Carlo driver for one encounter. `advance` is called with each replicate's share of the whole work."""

    def __init__(
        self,
        encounter: Encounter,
        *,
        seed: int = 0,
        threads: int = 1,
        advance: Callable[[float], None] = lambda _: None,
        keeps_debris_lines: bool = False,
    ) -> None:
        if encounter.target.scene is None:
            raise ValueError("only shapes are sampled, and the target has none")
        self.encounter, self.seed, self.threads, self.advance = encounter, seed, threads, advance
        self.boxes = bounding_boxes(encounter.target.scene)
        if encounter.cloud:
            units = (encounter.shielding.walled & ~encounter.shielding.arrays.structure)[: encounter.target.parts]
            self.boxes = with_padded_boxes(self.boxes, encounter.target.scene, np.flatnonzero(units))
        self.importance = Importance(encounter.beams, encounter.target.parts)
        self.spent, self._shown, self.keeps_debris_lines = 0, 0.0, keeps_debris_lines
        self._planned = REPLICATES

    def sample(self, accuracy: float, most_lines: int) -> Sample:
        """Stop at `accuracy`, a relative standard error, or at about `most_lines`, whichever comes first."""
        parts, structure = self.encounter.target.parts, self.encounter.shielding.arrays.structure
        if not self.encounter.beams.spectra.fluence.any():
            tally = Tally(self.encounter)
            return Sample(self.encounter, Estimate(tally, np.array([tally.by_source] * 2)), None)
        fewer = _CLOUD_FEWER if self.encounter.cloud else 1
        least = max(_LEAST_LINES * min(0.01 / accuracy, 1) / parts / fewer, _LEAST_PER_PART)
        counts = self._affordable(np.full(parts, least), most_lines, REPLICATES)
        # Many parts make for a large pilot, in which each part also learns from the lines of the others.
        spared = _STEP_REPLICATES // 2 if counts.sum() > 4 * _LEAST_LINES else 0
        pilot = _Round(0, Tally(self.encounter))
        self._extend(pilot, self.importance.mixture(), counts, _STEP_REPLICATES - spared, learn=True)

        # A trial shows the scatter. It stays as the start of the sample, unless far more lines are needed.
        current, mixture, trial, planned = _Round(1, Tally(self.encounter)), self.importance.mixture(), None, REPLICATES
        self._extend(current, mixture, counts, _TRIAL_REPLICATES - spared, learn=True)
        scatter, fewest = current.scatter(structure), counts
        afresh = scatter.afresh(accuracy, counts)
        wanted = np.maximum(afresh.lines_wanted(accuracy, REPLICATES), counts)
        gain = self._affordable(wanted, most_lines - self.spent, REPLICATES).sum() / counts.sum()
        if gain > 1.5 or (gain > 1 and scatter.budget_used(accuracy, REPLICATES) > 1):
            current, mixture = _Round(2, Tally(self.encounter)), self.importance.mixture()
            scatter, trial, planned = afresh, afresh, afresh.replicates_wanted(gain * REPLICATES)
            fewest = counts * np.interp(planned, [REPLICATES, MOST_PLANNED], [1, 1 / 3])

        while True:
            done = len(current.figures)
            # One unlucky figure can need many more replicates. The other parts then spread their lines over them all.
            end = max(planned, min(scatter.replicates_needed(accuracy), 2 * planned, _MOST_REPLICATES))
            end = end if done < end else done + max(_STEP_REPLICATES, done // 8)
            wanted = np.maximum(scatter.lines_wanted(accuracy, end), fewest)
            # Near the end of the budget, replicates of ever fewer lines would add more error than they remove.
            floor = np.minimum(wanted, counts if done else fewest)
            counts = np.maximum(self._affordable(wanted, most_lines - self.spent, end - done), floor)
            # From the planned number on, any step may be the last.
            more = _STEP_REPLICATES * (2 if done < planned and end - done > 2 * _STEP_REPLICATES else 1)
            self._planned = end
            self._extend(current, mixture, counts, more)
            figures, done = np.array(current.figures), len(current.figures)
            exhausted = self.spent >= most_lines or done >= _MOST_REPLICATES
            if (done >= REPLICATES and exhausted) or (done >= planned and worst_error(figures, structure) <= accuracy):
                break
            scatter = current.scatter(structure).pooled(trial) if trial else current.scatter(structure)
        self.advance(1 - self._shown)
        current.spare.beam_chance = self.importance.beam_chance(mixture, np.sum(current.counts, axis=0))
        estimate = Estimate(current.tally.average(done), figures, current.lines)
        return Sample(self.encounter, estimate, current.kept, current.spare)

    def _affordable(self, counts: Floats, lines: float, replicates: int) -> Floats:
        return np.asarray(np.maximum(counts * min(lines / (1.1 * replicates * counts.sum()), 1), 1))

    def _extend(self, into: _Round, mixture: Mixture, counts: Floats, more: int, *, learn: bool = False) -> None:
        by_box = counts[self.boxes.part] * self.boxes.share
        plan = Plan(self.boxes, self.importance.strata, mixture, _rounded(by_box, self._kept_one_in(by_box.sum())))
        done, lines = len(into.figures), int(plan.counts.sum())
        into.counts += [
            sum_by(self.boxes.part, plan.counts.astype(float)) / sum_by(self.boxes.part, self.boxes.share)
        ] * more
        seeds = [(self.seed, into.number, replicate) for replicate in range(done, done + more)]
        replicates = in_order(lambda seed: self._replicate(plan, seed, learn), seeds, self.threads)
        for tally, kept, pilot_scores, spare in replicates:
            into.spare.add(spare)
            into.tally.add(tally)
            into.figures.append(tally.by_source)
            into.lines, self.spent = into.lines + lines, self.spent + lines
            into.kept_bytes += sum(array.nbytes for batch in kept for array in (*batch.lines, *batch.limits))
            if into.kept is None or into.kept_bytes > _MOST_KEPT_BYTES:
                into.kept = None
            else:
                into.kept.append(kept)
            for pilot_score in pilot_scores:
                self.importance.learn(*pilot_score)
            step = (1 - self._shown) / (400 if learn else max(self._planned + 8 - len(into.figures), 8))
            self._shown += step
            self.advance(step)

    def _replicate(
        self, plan: Plan, seed: tuple[int, ...], learn: bool
    ) -> tuple[Tally, list[Batch], list[tuple[Integers, Floats]], Loan]:
        encounter, one_in = self.encounter, math.gcd(self._kept_one_in(plan.counts.sum()), *plan.counts.tolist())
        first = plan.counts // one_in
        tally, kept, pilot_scores, spare = Tally(encounter), [], [], []
        _, round_number, number = seed
        few = self._planned * plan.counts.sum() <= _FEW_LINES
        with_residuals = round_number > 0 and (number < RESIDUAL_REPLICATES or few)
        lent = self._lent(plan, one_in) if self.keeps_debris_lines and round_number > 0 else 1
        for start, stop in pairwise(sorted({0, 1, lent, one_in})):
            for lines, rays in trace(encounter, plan, seed, start * first, stop * first):
                limits = limits_of(lines, encounter.spectra, encounter.shielding.arrays)
                failed = all_failed_components(encounter, lines, rays, limits)
                scores = tally.score(encounter, lines, failed, limits)
                if learn:
                    pilot_scores.append(self.importance.pilot_score(encounter, lines, failed, scores))
                if start == 0:
                    if with_residuals:
                        tally.score_residuals(encounter, lines, limits)
                    kept.append(Batch(scaled(lines, one_in), rays if encounter.cloud else None, limits))
                elif stop == lent:
                    spare.append(debris_lines(encounter, scaled(lines, one_in / lent), rays))
        return tally.as_replicate(), kept, pilot_scores, Loan(spare, 1 / lent)

    def _lent(self, plan: Plan, one_in: int) -> int:
        """How many times its kept lines a replicate lends to a second debris model."""
        lent = one_in
        while lent > 1 and self._planned * plan.counts.sum() * lent / one_in > MOST_LINES:
            lent //= 2
        return lent

    def _kept_one_in(self, lines: float) -> int:
        return _KEPT_ONE_IN * (2 if self._planned * lines > _MANY_LINES else 1)


def _rounded(counts: Floats, kept_one_in: int) -> Integers:
    """Line counts rounded up to a few binary digits, so that Sobol' points are even and the kept share is whole."""
    step = np.maximum(2 ** np.floor(np.log2(np.maximum(counts, 1)) - 2), kept_one_in)
    return np.asarray(np.maximum(np.ceil(counts / step), 1) * step, np.int64)
