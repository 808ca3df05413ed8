"""How often to draw each beam for each part: in proportion to the damage that it does there.

Beams are sorted into cells by source and direction. At each of several levels of size, a cell's beams are weighted
by their particles from that size up. A part's mixture over (level, cell) is learnt from pilot lines.
"""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np

from spacerisk.arrays import Floats, Integers
from spacerisk.impact.arrays import offsets_of, row_of, sum_by
from spacerisk.impact.beams import Beams
from spacerisk.impact.encounter import MOST_BROKEN_DOWN, Encounter
from spacerisk.impact.lines import FailedComponents, Lines
from spacerisk.impact.scoring import Scores

_LEVELS_M = np.append(0.0, 10 ** np.arange(-4.5, -0.4, 0.5))
_AZIMUTHS, _BANDS = 12, 3
_CELLS = 2 * _BANDS * _AZIMUTHS
# The figures that pilot lines score, each of which a part's mixture should sample well.
_DEBRIS_HITS, _METEOROID_HITS, _BREAKUP, _FAILURES, _LOSS = range(5)


class Strata(NamedTuple):
    """The beams, sorted into cells by source and direction."""

    cell: Integers
    """The cell of each beam."""
    within: Floats
    """Shape (beams, levels): the beam's share of its cell."""
    order: Integers
    cell_starts: Integers
    cumulative: Floats
    """Shape (levels, beams): the running share within each cell, with the beams in `order`."""


class Mixture(NamedTuple):
    """The probabilities with which each part's shot lines draw a cell and a level of size."""

    slot: Integers
    """Each part's row of `chance`. In a very large model all parts share one row."""
    chance: Floats
    """The probability of each cell and level, shaped (slots, cells, levels)."""
    cumulative: Floats
    """The running sum of `chance`, shaped (slots, cells × levels)."""


class Importance:
    """The strata of a set of beams, and what pilot lines have shown of them."""

    def __init__(self, beams: Beams, parts: int) -> None:
        spectra = beams.spectra
        # Roughly how a critical diameter moves with speed and density. Under 7 km/s a bumper shatters less of the
        # particle, so behind one the limit hardly rises as the speed falls.
        speed = np.maximum(spectra.speed_m_s, 100) / 7000
        self._size_scale = 1.2 * speed ** np.where(speed > 1, -0.55, -0.1) * (spectra.density_kg_m3 / 2800) ** -0.45
        x, y, z = beams.centres.T
        azimuth = np.minimum((np.arctan2(y, x) / math.tau + 0.5) * _AZIMUTHS, _AZIMUTHS - 1).astype(np.int64)
        cell = ((spectra.group % 2) * _BANDS + np.digitize(z, [-0.45, 0.45])) * _AZIMUTHS + azimuth
        order = np.lexsort([spectra.speed_m_s, cell])
        starts = offsets_of(np.bincount(cell, minlength=_CELLS))

        weight = np.array([_phases_evened(beams, size * self._size_scale) for size in _LEVELS_M])
        weight[0] += _under_cut_off(beams, weight[0])
        mass = np.array([sum_by(cell, level, _CELLS) for level in weight])
        within = _shares(weight, mass[:, cell])
        cumulative = np.hstack([np.cumsum(each, axis=1) for each in np.split(within[:, order], starts[1:-1], axis=1)])
        self.strata = Strata(cell, within.T.copy(), order, starts, np.ascontiguousarray(cumulative))
        self._prior = _normalised(_shares(mass, mass.sum(axis=1, keepdims=True)).T)
        self._slot = np.arange(parts) if parts <= MOST_BROKEN_DOWN else np.zeros(parts, np.int64)
        self.pilot_scores = np.zeros((5, self._slot.max() + 1, _CELLS, len(_LEVELS_M)))

    def pilot_score(
        self, encounter: Encounter, lines: Lines, failed: FailedComponents, scores: Scores
    ) -> tuple[Integers, Floats]:
        """What these pilot lines add to `pilot_scores`, as flat indices and amounts."""
        component, spectra = encounter.target.component, encounter.spectra
        met, line = component[lines.facet[lines.offsets[:-1]]], row_of(failed.offsets)
        beam, failure = lines.beam[line], component[failed.facet]
        loss = failed.loss * lines.area_m2[line] * spectra.fluence[beam]
        records: list[tuple[Any, Integers, Integers, Floats, Floats]] = [
            (_DEBRIS_HITS + spectra.group[lines.beam] % 2, met, lines.beam, np.zeros(len(met)), scores.hits),
            (_BREAKUP, met, lines.beam, encounter.layout.breakup_m[lines.beam], scores.breakup),
            (_FAILURES, failure, beam, failed.low_m, scores.failures),
            (_LOSS, failure, beam, failed.critical_m / 30, loss),
        ]
        places = []
        for kind, part, beams, diameter_m, _ in records:
            level = np.searchsorted(_LEVELS_M, diameter_m / self._size_scale[beams], side="right") - 1
            places.append(
                np.ravel_multi_index((kind, self._slot[part], self.strata.cell[beams], level), self.pilot_scores.shape)
            )
        return np.concatenate(places), np.concatenate([record[-1] for record in records])

    def learn(self, places: Integers, amounts: Floats) -> None:
        np.add.at(self.pilot_scores.reshape(-1), places, amounts)

    def mixture(self) -> Mixture:
        """The mixture: mostly a part's own pilot scores, then all parts', and a prior so that no beam is left out."""
        pilot_scores = self.pilot_scores * (self._prior > 0)
        totals = pilot_scores.sum(axis=(2, 3))
        share = _shares(totals, totals.sum(axis=1, keepdims=True))
        priority = np.array([0.15, 0.15, 0.15, 1.0, 1.0])[:, None] * np.ones_like(share)
        priority[_BREAKUP] *= np.sqrt(share[_BREAKUP])
        own = _normalised(np.einsum("ks,kscl->scl", priority, _normalised(pilot_scores)))
        # The powers lift the rare cells, from which one line can otherwise outweigh thousands. Cells that the pilot
        # missed are drawn at the sizes that proved harmful elsewhere.
        pooled, cells = own.sum(axis=0), np.sqrt(self._prior)
        unseen = _normalised(_shares(cells, cells.sum(axis=0)) * pooled.sum(axis=0) ** 0.6)
        chance = _normalised(0.77 * own + 0.1 * _normalised(pooled**0.6) + 0.1 * unseen + 0.03 * self._prior)
        return Mixture(self._slot, chance, np.cumsum(chance.reshape(len(chance), -1), axis=1))

    def beam_chance(self, mixture: Mixture, counts: Floats) -> Floats:
        """The probability that a line is of each beam, when each part draws `counts` lines from this mixture."""
        chance = np.tensordot(sum_by(self._slot, counts / counts.sum()), mixture.chance, 1)
        return np.asarray((chance[self.strata.cell] * self.strata.within).sum(axis=1))


def _phases_evened(beams: Beams, diameter_m: Floats) -> Floats:
    """Particles by beam, raised in phases and sources that would get too few lines for a rate of their own."""
    weight, group = _streams_evened(beams, beams.particles_per_m2(diameter_m)), beams.spectra.group
    totals = sum_by(group, weight)
    least = 0.1 * totals.sum() / max(np.count_nonzero(totals), 1)
    return np.asarray(weight * _shares(np.maximum(totals, least), totals)[group])


def _streams_evened(beams: Beams, weight: Floats) -> Floats:
    """Particles by beam, raised in meteoroid streams, each of which needs lines enough for a figure of its own."""
    streams = np.array([table.source == "meteoroids" and table.trend is not None for table in beams.tables], bool)
    if not streams.any():
        return weight
    totals = sum_by(beams.spectra.table, weight)
    least = 0.5 * weight[beams.spectra.group % 2 == 1].sum() / streams.sum()
    return np.asarray(weight * _shares(np.maximum(totals, least * streams), totals)[beams.spectra.table])


def _under_cut_off(beams: Beams, counted: Floats) -> Floats:
    """A weight for the beams that lie wholly under the cut-off, so that lines still show what harm they would do."""
    dropped = np.where(counted > 0, 0.0, beams.spectra.fluence)
    if not dropped.any():
        return dropped
    dropped *= beams.curves.above(beams.spectra.curve, 0.0)
    return np.asarray(dropped * 0.1 * (counted.sum() or 1.0) / dropped.sum())


def _shares(parts: Floats, whole: Floats) -> Floats:
    return np.asarray(np.divide(parts, whole, out=np.zeros(parts.shape), where=whole > 0))


def _normalised(array: Floats) -> Floats:
    """Each (cells, levels) table scaled to a sum of 1, or left at 0."""
    return _shares(array, array.sum(axis=(-2, -1), keepdims=True))
