"""How many shot lines each part gets in the next replicates, and how many replicates there are.

After K replicates a figure meets the accuracy a if its squared relative deviations add up to at most a² K (K - 1).
That sum is a budget. Each step shares what is left of it among the replicates to come, so a part that has been unlucky
gets more lines and the others no more than they need. Lines are planned before they are drawn, so nothing is biased.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from spacerisk.arrays import Flags, Floats
from spacerisk.impact.accuracy import LEAST_SHARE, component_figures, spacecraft_totals

REPLICATES, MOST_PLANNED = 32, 64
# The bounds on a step's lines, over those that would just meet the accuracy in every replicate.
_FEWEST, _MOST = 1.1, 4.0
# Quasi-random lines converge faster than random ones: so many times the precision takes this power of the lines.
_GAIN = 0.85
# The trial's estimate of a variance counts for this many replicates of the sample proper.
_TRIAL_WEIGHT = 8
# From this part of the least share up, a figure is planned for in full. Far under it, its error weighs this much.
_NEAR, _UNCOVERED = 0.97, 0.4


@dataclass(frozen=True, eq=False)
class Scatter:
    """The scatter of the covered figures, shaped (kinds of figure, parts), in squared relative deviations."""

    per_line: Floats
    """A replicate's variance times the part's lines in it. A spacecraft total is shared by Neyman's allocation."""
    spent: Floats
    """The sum of the squared deviations so far."""
    replicates: int
    covered: int
    """The number of components' figures that the accuracy covers."""

    @classmethod
    def of(cls, replicates: Floats, counts: Floats, structure: Flags) -> Scatter:
        """From replicates that had these lines, shaped (replicates, parts)."""
        done, parts = counts.shape
        figures, share = component_figures(replicates, structure)
        # A figure just under the least share may prove to be over it, so the aim loosens by degrees.
        nearness = share / LEAST_SHARE
        weight = np.minimum(np.maximum((nearness / _NEAR) ** 4, _UNCOVERED * nearness), 1)
        deviations = (_deviations(figures, figures.mean(axis=0)) * weight)[..., :parts]
        per_line, spent = list(_times_lines(deviations, counts[:, None])), list((deviations**2).sum(axis=0))
        for total in spacecraft_totals(replicates):
            deviations = _deviations(total[:, :parts], total.sum(axis=1).mean())
            whole, apart = (deviations.sum(axis=1) ** 2).sum(), (deviations**2).sum()
            spread = np.sqrt(_times_lines(deviations, counts))
            per_line.append(spread * spread.sum() * (whole / apart if apart else 0.0))
            spent.append(np.full(parts, whole))
        return cls(np.array(per_line) / (done - 1), np.array(spent), done, int((share >= LEAST_SHARE).sum()))

    def afresh(self, accuracy: float, counts: Floats) -> Scatter:
        """What this trial, of `counts` lines a replicate, says of a new sample."""
        factor = np.clip(self.per_line.max(axis=0) / (accuracy**2 * REPLICATES * counts), 1, 4096)
        return Scatter(self.per_line * factor ** (_GAIN - 1), np.zeros(self.spent.shape), 0, self.covered)

    def pooled(self, trial: Scatter) -> Scatter:
        """The same, with the variances steadied by those of the trial."""
        weight = _TRIAL_WEIGHT / (_TRIAL_WEIGHT + self.replicates - 1)
        per_line = weight * trial.per_line + (1 - weight) * self.per_line
        return Scatter(per_line, self.spent, self.replicates, self.covered)

    def budget_used(self, accuracy: float, replicates: int) -> float:
        """The largest share of its budget, for so many replicates in all, that a figure has spent."""
        return float(self.spent.max() / (accuracy**2 * replicates * (replicates - 1)))

    def replicates_needed(self, accuracy: float) -> int:
        """The replicates whose budget holds what the unluckiest figure has spent, and a quarter more."""
        return 8 * math.ceil(math.sqrt(1.25 * self.spent.max()) / accuracy / 8)

    def lines_wanted(self, accuracy: float, replicates: int) -> Floats:
        """Each part's lines in every replicate to come, for all figures to meet `accuracy` after so many in all."""
        left, budget = replicates - self.replicates, accuracy**2 * replicates * (replicates - 1)
        # The scatter to come is uncertain, the more so the fewer the replicates, and the worst of many figures decides.
        margin = 1 + (0.23 + 0.054 * math.log2(min(max(self.covered, 1), 32))) * REPLICATES / left
        even = 1 / (accuracy**2 * replicates)
        factor = np.clip(margin * left / np.maximum(budget - self.spent, 1e-9 * budget), _FEWEST * even, _MOST * even)
        return np.asarray((self.per_line * factor).max(axis=0))

    def replicates_wanted(self, affordable: float) -> int:
        """More replicates give steadier errors, of which the worst is then nearer the rest. Many figures repay that."""
        return int(np.clip(min(self.covered / 3, affordable) // 8 * 8, REPLICATES, MOST_PLANNED))


def _times_lines(deviations: Floats, counts: Floats) -> Floats:
    """Lines times squared deviation, summed about the mean of all lines, which one small replicate hardly moves."""
    centre = (deviations * counts).sum(axis=0) / counts.sum(axis=0)
    return np.asarray(((deviations - centre) ** 2 * counts).sum(axis=0))


def _deviations(replicates: Floats, scale: Floats) -> Floats:
    return np.asarray((replicates - replicates.mean(axis=0)) / np.where(scale > 0, scale, 1.0))
