"""A sample's debris shot lines, kept so that a second debris model needs no rays of its own."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from spacerisk.arrays import Floats, Integers
from spacerisk.impact.arrays import take_rows
from spacerisk.impact.encounter import Encounter
from spacerisk.impact.lines import Lines, Rays

MOST_BYTES = 200_000_000
MOST_LINES = 500_000
"""A larger sample lends an even share of each replicate's lines."""
Cast = tuple[Lines, Rays | None]
"""A batch of shot lines, with their rays if the cloud method needs them."""


class Loan(NamedTuple):
    """Debris lines that stand for all of a replicate but `kept_share`, which its kept lines stand for."""

    batches: list[Cast]
    kept_share: float


@dataclass(eq=False)
class SpareLines:
    """The debris lines of each replicate that are lent besides its kept ones. Past `MOST_BYTES` there are none."""

    replicates: list[Loan] = field(default_factory=list)
    beam_chance: Floats = field(default_factory=lambda: np.empty(0))
    """The probability with which each beam was drawn."""
    size_bytes: int = 0

    def add(self, loan: Loan) -> None:
        self.size_bytes += sum(array.nbytes for lines, _ in loan.batches for array in lines)
        self.replicates.append(loan if self.size_bytes <= MOST_BYTES else Loan([], 1.0))


def debris_lines(encounter: Encounter, lines: Lines, rays: Rays | None) -> Cast:
    """The lines of a batch whose beams are debris."""
    rows = np.flatnonzero(encounter.spectra.group[lines.beam] % 2 == 0)
    return some_lines(lines, rays if encounter.cloud else None, rows)


def scaled(lines: Lines, factor: float) -> Lines:
    """The lines, each standing for so many times the area."""
    return lines._replace(area_m2=lines.area_m2 * factor)


def some_lines(lines: Lines, rays: Rays | None, rows: Integers) -> Cast:
    """These rows of a batch."""
    offsets, at = take_rows(lines.offsets, rows)
    split = Lines._fields.index("offsets")
    columns: list[Any] = [*(each[rows] for each in lines[:split]), offsets, *(each[at] for each in lines[split + 1 :])]
    if rays is not None:
        rays = rays._replace(origins=rays.origins[rows], directions=rays.directions[rows], angles=rays.angles[:, rows])
    return Lines(*columns), rays
