"""The particles that arrive at each component (the impact sensitivity of Hu et al. 2020), and what is left of them.

Each wall that a particle passes adds a plug of the particle's own cross-section and takes no momentum, as in the debris
cloud. So the residual mass is that of particle and plugs, and the residual speed that of their centre of mass.
"""

from __future__ import annotations

import math

import numpy as np

from spacerisk.arrays import Floats, Integers
from spacerisk.compiled import hot_loop, int64
from spacerisk.environment.flux import BREAKUP_DENSITY_EXPONENT, BREAKUP_DENSITY_KG_M3
from spacerisk.impact.arrays import row_of, sum_by
from spacerisk.impact.beams import Spectra
from spacerisk.impact.counted import counted_above, counted_each, counted_sizes_m
from spacerisk.impact.limits import Limits
from spacerisk.impact.lines import Lines

# The classes of REACHED: with no wall ahead, and through at least one.
DIRECT, THROUGH_WALLS = range(2)
# Columns of a component's residual sums. Its counts by speed and then by mass follow, if it has breakdowns.
COUNT, SPEED_SUM, LOG_MASS_SUM, MOMENTS = range(4)
# Sizes are summed in bands of this ratio, until this share of the arriving particles is left.
_BAND, _TAIL = 1.4, 1e-4


def add_reached(lines: Lines, limits: Limits, spectra: Spectra, component: Integers, reached: Floats) -> None:
    """Add the particles that pass all the walls ahead to `reached`, shaped (components, groups, classes)."""
    at = np.flatnonzero(limits.swept_kg_m2 >= 0)
    line = row_of(np.searchsorted(at, lines.offsets))
    beam, way = lines.beam.astype(np.int64)[line], np.where(limits.swept_kg_m2[at] > 0, THROUGH_WALLS, DIRECT)
    arriving = lines.area_m2[line] * spectra.fluence[beam] * counted_each(spectra, beam, limits.ahead_m[at])
    _, groups, classes = reached.shape
    cell = (component.take(lines.facet[at]) * np.int64(groups) + spectra.group[beam]) * classes + way
    reached += sum_by(cell, arriving, reached.size).reshape(reached.shape)


@hot_loop
def add_residuals(
    lines: Lines, limits: Limits, spectra: Spectra, component: Integers, speed_m_s: Floats, mass_kg: Floats,
    sums: Floats,
) -> None:  # fmt: skip
    """Add the particles that arrive through a wall to `sums`. The edges are even in speed and in log mass."""
    speeds, masses = len(speed_m_s) - 1, len(mass_kg) - 1
    lightest, mass_step = math.log(mass_kg[0]), math.log(mass_kg[1] / mass_kg[0])
    for line in range(len(lines.beam)):
        beam = int64(lines.beam[line])
        weight, (smallest, largest) = lines.area_m2[line] * spectra.fluence[beam], counted_sizes_m(spectra, beam)
        for at in range(lines.offsets[line], lines.offsets[line + 1]):
            if limits.swept_kg_m2[at] <= 0:
                continue
            owner, low = component[lines.facet[at]], max(limits.ahead_m[at], smallest)
            arriving = upper = counted_above(spectra, beam, low)
            while upper > 0:
                high = max(min(low * _BAND, largest), low)
                lower = counted_above(spectra, beam, high) if high > low and upper > _TAIL * arriving else 0.0
                if upper > lower:
                    # The mean of ln d in a band of a power law, to first order in the band's fall.
                    place = 0.5 - min(math.log(upper / lower) / 12, 0.3) if lower > 0 else 0.5
                    diameter, density = low * (high / low) ** place, spectra.density_kg_m3[beam]
                    if spectra.breakup_law[spectra.table[beam]] and diameter > 1e-3:
                        density = min(density, BREAKUP_DENSITY_KG_M3 * diameter**BREAKUP_DENSITY_EXPONENT)
                    growth = 1 + 1.5 * limits.swept_kg_m2[at] / (density * diameter)
                    count, speed = weight * (upper - lower), spectra.speed_m_s[beam] / growth
                    log_mass = math.log(growth * density * math.pi / 6 * diameter**3)
                    sums[owner, COUNT] += count
                    sums[owner, SPEED_SUM] += count * speed
                    sums[owner, LOG_MASS_SUM] += count * log_mass
                    if sums.shape[1] > MOMENTS:
                        sums[owner, MOMENTS + min(int(speed / speed_m_s[1]), speeds - 1)] += count
                        mass_bin = min(max(int((log_mass - lightest) / mass_step), 0), masses - 1)
                        sums[owner, MOMENTS + speeds + mass_bin] += count
                low, upper = high, lower
