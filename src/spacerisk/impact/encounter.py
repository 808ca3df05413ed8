"""A target, its walls and the flux that it meets: everything needed to score a shot line."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from spacerisk.arrays import Floats
from spacerisk.impact.beams import Beams, Spectra
from spacerisk.impact.kills import component_keys
from spacerisk.impact.scoring import BREAKUP, FAILURES, HITS, KINDS, LETHAL, LOSS, Layout
from spacerisk.impact.shielding import Shielding
from spacerisk.impact.target import Target

MOST_BROKEN_DOWN = 2000
"""With more components than this, only the spacecraft's counts are broken down."""


@dataclass(frozen=True)
class Detail:
    """What is summed besides the counts. A trial of a design that reads one figure can do without it."""

    breakdowns: bool = True
    """The breakdowns, and each component's ways in and the particles that reach it."""
    joint_kills: bool = True
    components: bool = True
    """Whether each component's figures must be accurate, or only the spacecraft's."""


@dataclass(frozen=True, eq=False)
class Encounter:
    """The inputs of one impact assessment. A hit of `breakup_energy_j` or more is catastrophic, if that is given."""

    target: Target
    beams: Beams
    shielding: Shielding
    breakup_energy_j: float | None = None
    flux_scale: tuple[float, float] = (1.0, 1.0)
    """Factors on debris and on meteoroids."""
    cloud: bool = False
    fitted: tuple[int, ...] = ()
    """How many there are of each part and surface; by default, one. Each is hit as often as the one placed."""
    detail: Detail = Detail()

    @cached_property
    def counts(self) -> Floats:
        """The number of copies of every component of the target: `fitted`, padded with ones."""
        return np.append(self.fitted, np.ones(self.target.components - len(self.fitted)))

    @cached_property
    def spectra(self) -> Spectra:
        """The beams' spectra with `flux_scale` applied."""
        spectra = self.beams.spectra
        return spectra._replace(fluence=spectra.fluence * np.array(self.flux_scale)[spectra.group % 2])

    @cached_property
    def layout(self) -> Layout:
        components = self.target.components
        wanted = np.zeros((KINDS, components + 1), bool)
        wanted[[HITS, BREAKUP, LETHAL], -1] = True
        if components - 1 <= MOST_BROKEN_DOWN:
            wanted[[HITS, FAILURES], : components - 1] = self.detail.breakdowns
            wanted[LOSS, :-1] = self.shielding.arrays.fatal_degree > 0
        row = np.where(wanted, np.cumsum(wanted).reshape(wanted.shape) - 1, -1)
        breakup_m = self.beams.breakup_diameter_m(self.breakup_energy_j)
        catastrophic = self.beams.counted_above(breakup_m)
        starts, outline = self.beams.bins.starts, self.target.outline
        return Layout(row, starts, outline, component_keys(components), breakup_m, catastrophic)
