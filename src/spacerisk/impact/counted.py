"""The flux within the size interval, for compiled kernels."""

import math

import numpy as np

from spacerisk.arrays import Floats, Integers
from spacerisk.compiled import helper, hot_loop
from spacerisk.environment.lookup import flux_above
from spacerisk.impact.beams import Spectra


def counted_each(spectra: Spectra, beam: Integers, diameter_m: Floats) -> Floats:
    """`counted_above` for each beam and its diameter."""
    above = np.empty(len(beam))
    _fill_counted(spectra, np.asarray(beam, np.int64), diameter_m, above)
    return above


@hot_loop
def _fill_counted(spectra: Spectra, beam: Integers, diameter_m: Floats, above: Floats) -> None:
    for row in range(len(beam)):
        above[row] = counted_above(spectra, beam[row], diameter_m[row])


@helper
def counted_above(spectra: Spectra, beam: int, diameter_m: float) -> float:
    """The beam's size curve at that diameter, less the particles outside the size interval."""
    spectrum = spectra.spectrum[beam]
    if diameter_m <= spectra.low_m[spectrum]:
        return spectra.smallest[spectrum]
    if diameter_m == math.inf:
        return 0.0
    above = flux_above(spectra.starts, spectra.log_diameter_m, spectra.log_flux, spectra.curve[beam], diameter_m)
    return max(above - spectra.beyond[spectrum], 0.0)


@helper
def counted_sizes_m(spectra: Spectra, beam: int) -> tuple[float, float]:
    """The beam's smallest and largest particle within the size interval."""
    spectrum, curve, knots = spectra.spectrum[beam], spectra.curve[beam], spectra.log_diameter_m
    return (
        max(spectra.low_m[spectrum], math.exp(knots[spectra.starts[curve]])),
        min(spectra.high_m[spectrum], math.exp(knots[spectra.starts[curve + 1] - 1])),
    )
