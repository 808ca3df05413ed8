"""Laws of wear-out, as cumulative hazards: the survival to an age is exp(−hazard).

Formulas: NIST/SEMATECH e-Handbook of Statistical Methods, section 8.1.6.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
CERTAIN = 1e4
"""A cumulative hazard that leaves no survival at all in floating point, yet can still be added and subtracted."""


def hazard_of(failure_probability: Floats | float, survival: Floats | float | None = None) -> Floats:
    """−ln(survival), from whichever of the two holds it more precisely."""
    if survival is None and isinstance(failure_probability, float):  # numpy is slow on single numbers
        return np.array(-math.log1p(-failure_probability) if failure_probability < 1 else CERTAIN)
    q = np.asarray(failure_probability, float)
    with np.errstate(divide="ignore", invalid="ignore"):
        hazard = -np.log1p(-q) if survival is None else np.where(q < 0.5, -np.log1p(-q), -np.log(survival))
    return np.minimum(hazard, CERTAIN)


@dataclass(frozen=True)
class Weibull:
    scale_s: float
    shape: float

    def hazard(self, age_s: Floats) -> Floats:
        with np.errstate(over="ignore"):
            return np.minimum((age_s / self.scale_s) ** self.shape, 1e300)


@dataclass(frozen=True)
class Normal:
    """A normal life, cut off at age zero so that every unit works at launch."""

    mean_s: float
    deviation_s: float

    def hazard(self, age_s: Floats) -> Floats:
        from scipy.special import log_ndtr

        return log_ndtr(self.mean_s / self.deviation_s) - log_ndtr((self.mean_s - age_s) / self.deviation_s)


@dataclass(frozen=True)
class Lognormal:
    """`sigma` is the standard deviation of the natural logarithm of the life."""

    median_s: float
    sigma: float

    def hazard(self, age_s: Floats) -> Floats:
        from scipy.special import log_ndtr

        with np.errstate(divide="ignore"):
            return -log_ndtr((math.log(self.median_s) - np.log(age_s)) / self.sigma)


Wear = Weibull | Normal | Lognormal
