"""The sphere and flat surfaces, summed beam by beam with no random numbers."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from spacerisk.impact.arrays import Floats, Integers, offsets_of, row_of
from spacerisk.impact.beams import Beams
from spacerisk.impact.bins import direction_bin
from spacerisk.impact.encounter import Encounter
from spacerisk.impact.limits import limits_of
from spacerisk.impact.lines import Lines
from spacerisk.impact.sobol import BITS, sobol_points
from spacerisk.impact.tally import Tally
from spacerisk.impact.victims import victims_of

_NODES = 2**16
"""Points of the quadrature over attitude and over the cells of beams, shared among the beams that need one."""
_DEVIATES = 2**19
"""Points of the quadrature over the probabilistic limit, shared among a surface's lines."""


class Quadrature:
    """Directions that stand for the beams: one for a single direction in a fixed attitude, otherwise many."""

    def __init__(self, beams: Beams) -> None:
        counts = _node_counts(beams)
        offsets = offsets_of(counts)
        self.beam = row_of(offsets).astype(np.int32)
        self.share = 1 / counts[self.beam]
        uniform = np.full((len(self.beam), 8), 0.5)
        if counts.max(initial=1) > 1:
            # Aligned blocks of a Sobol' sequence are even on their own, so the largest blocks go first.
            order = np.argsort(-counts, kind="stable")
            start = np.empty_like(counts)
            start[order] = offsets_of(counts[order])[:-1]
            index = np.arange(len(self.beam)) + (start - offsets[:-1])[self.beam]
            uniform = (sobol_points(len(index), 8)[index] + 0.5) / 2**BITS
        fixed = np.array([each.attitude.mode == "earth" for each in beams.exposures])[beams.spectra.group // 2]
        cell = np.where(fixed[self.beam, None], uniform[:, :2], uniform[:, 3:5])
        local = beams.local_directions(self.beam, cell)
        self.source, _ = beams.in_body(self.beam, local, uniform[:, [0, 1, 2, 5, 6, 7]], with_sun=False)
        self.local_bin, self.body_bin = direction_bin(local), direction_bin(self.source)


def flat_tally(encounter: Encounter, quadrature: Quadrature) -> Tally:
    """The counts of the sphere and of each surface."""
    tally, plating = Tally(encounter), encounter.armour.plating
    for lines in _lines(encounter, quadrature):
        limits = limits_of(lines, encounter.spectra, plating)
        tally.score(encounter, lines, victims_of(lines, limits, encounter.spectra, plating))
    return tally.gather()


def _lines(encounter: Encounter, nodes: Quadrature) -> Iterator[Lines]:
    target = encounter.target
    for index, surface in enumerate(target.surfaces):
        cos = np.einsum("nj,j->n", nodes.source, surface.normal)
        rows = np.flatnonzero(cos > 1e-12)
        deviates, chances = _normal_rule(len(rows)) if encounter.armour.plating.probabilistic else ([0.0], [1.0])
        for deviate, chance in zip(np.array_split(deviates, 8), np.array_split(chances, 8), strict=True):
            if len(rows) and len(deviate):
                node = np.tile(rows, len(deviate))
                area_m2 = surface.area_m2 * cos[node] * np.repeat(chance, len(rows))
                yield _one_wall(
                    nodes, node, target.triangles + index, area_m2, cos[node], np.repeat(deviate, len(rows))
                )
    if target.sphere_m2:
        node, ones = np.arange(len(nodes.beam)), np.ones(len(nodes.beam))
        yield _one_wall(nodes, node, len(target.component) - 1, target.sphere_m2 * ones, ones, 0 * ones)


def _one_wall(nodes: Quadrature, node: Integers, facet: int, area_m2: Floats, cos: Floats, deviate: Floats) -> Lines:
    count = len(node)
    return Lines(
        nodes.beam[node], area_m2 * nodes.share[node], nodes.local_bin[node], nodes.body_bin[node], deviate,
        np.arange(count + 1), np.full(count, facet, np.int32), np.zeros(count), -cos, np.zeros(count, np.float32),
    )  # fmt: skip


def _normal_rule(lines: int) -> tuple[Floats, Floats]:
    """Even steps, which suit the kinks and jumps of size curves better than Gauss's points do."""
    deviates = np.linspace(-7, 6, int(np.clip(_DEVIATES / max(lines, 1), 27, 20_001)))
    density = np.exp(-(deviates**2) / 2)
    return deviates, density / density.sum()


def _node_counts(beams: Beams) -> Integers:
    """Powers of two, larger for the beams that carry more of the particles of some size."""
    spectra = beams.spectra
    turning = np.array([each.attitude.mode != "earth" for each in beams.exposures])[spectra.group // 2]
    spread = turning | np.array([table.half_width_rad is not None for table in beams.tables], bool)[spectra.table]
    need = np.zeros(len(beams))
    for diameter_m in (0.0, 1e-4, 3e-4, 1e-3, 3e-3, 1e-2, 1e-1):
        particles = beams.particles_per_m2(diameter_m)
        totals = np.bincount(spectra.group, particles)
        need = np.maximum(need, particles / np.maximum(totals, 0.1 * totals.sum() + 1e-300)[spectra.group])
    need = np.where(spread, need ** (2 / 3), 0.0)
    wanted = np.maximum(_NODES * need / max(need.sum(), 1e-300), 1)
    return np.asarray(2 ** np.ceil(np.log2(wanted) - 1e-9), np.int64)
