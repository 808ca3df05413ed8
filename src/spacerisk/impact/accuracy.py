"""The figures that the asked accuracy covers, and their errors."""

from __future__ import annotations

import numpy as np

from spacerisk.arrays import Flags, Floats
from spacerisk.impact.scoring import BREAKUP, FAILURES, HITS, LETHAL, LOSS

LEAST_SHARE = 1e-3
"""The accuracy applies to a component's figure once it is this share of the sum over structure, or over the rest."""


def standard_error(replicates: Floats) -> Floats:
    """The standard error of the mean of independent replicates, which lie along the first axis."""
    return np.asarray(replicates.std(axis=0, ddof=1) / np.sqrt(len(replicates)))


def worst_error(replicates: Floats, structure: Flags, *, components: bool = True) -> float:
    """The largest relative standard error of the covered figures. See `tally.Estimate` for `replicates`."""
    figures, share = component_figures(replicates, structure)
    totals = [_relative_error(total.sum(axis=1)) for total in spacecraft_totals(replicates)]
    return float(max(_relative_error(figures)[(share >= LEAST_SHARE) & components].max(initial=0.0), *totals))


def spacecraft_totals(replicates: Floats) -> list[Floats]:
    """The spacecraft's figures, each with the shape (replicates, components)."""
    hits = replicates[:, HITS]
    return [hits[..., 0], hits[..., 1], *(replicates[:, kind].sum(axis=2) for kind in (HITS, BREAKUP, LETHAL))]


def component_figures(replicates: Floats, structure: Flags) -> tuple[Floats, Floats]:
    """Hits, failures and loss, shaped (replicates, 3, components), and each one's share of those of its kind."""
    figures = replicates[:, [HITS, FAILURES, LOSS]].sum(axis=3)
    mean = figures.mean(axis=0)
    whole = np.where(structure, mean[:, structure].sum(axis=1)[:, None], mean[:, ~structure].sum(axis=1)[:, None])
    return figures, mean / np.where(whole > 0, whole, 1.0)


def _relative_error(replicates: Floats) -> Floats:
    mean = replicates.mean(axis=0)
    return standard_error(replicates / np.where(mean > 0, mean, 1.0))
