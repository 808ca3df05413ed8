"""The distribution of the hazard of modes in series: a sum of independent Gamma variables."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import comb, gammaincinv

from spacerisk.arguments import require, within
from spacerisk.arrays import Floats
from spacerisk.launch.modes import Mode

_DAMPING = 22.0  # aliasing of e⁻²², against rounding errors that grow by e¹¹
_AVERAGED = 14
_EULER_WEIGHTS = comb(_AVERAGED, np.arange(_AVERAGED + 1)) / 2**_AVERAGED


def gamma_quantile(mean: float, variance: float, confidence: float) -> float:
    """The quantile of the Gamma (or scaled χ²) law of this mean and variance."""
    return float(gammaincinv(mean**2 / variance, confidence) * variance / mean) if variance > 0 else mean


@dataclass(frozen=True, eq=False)
class GammaSum:
    """A sum of independent Gamma variables of these shapes and rates."""

    shapes: Floats
    rates: Floats

    @classmethod
    def of(cls, modes: Iterable[Mode]) -> "GammaSum":
        shapes, rates = zip(*(mode.gammas() for mode in modes), strict=True)
        return cls(np.concatenate(shapes), np.concatenate(rates))

    @property
    def mean(self) -> float:
        return float((self.shapes / self.rates).sum())

    @property
    def variance(self) -> float:
        return float((self.shapes / self.rates**2).sum())

    def confidence(self, hazard: float) -> float:
        """The chance that the sum is at most `hazard`, to about 1e-9.

        Its Laplace transform is a plain product, inverted here by Abate and Whitt's (1995) Euler algorithm.
        """
        if hazard <= 0:
            return 0.0
        order = np.arange(25 + _AVERAGED + math.ceil(2.5 * hazard / math.sqrt(self.variance)))
        s = (_DAMPING / 2 + 1j * np.pi * order) / hazard
        real, imaginary = s.real[:, None] / self.rates, s.imag[:, None] / self.rates
        log_size = 0.5 * np.log1p(real * (2 + real) + imaginary**2) @ self.shapes
        phase = np.arctan2(imaginary, 1 + real) @ self.shapes
        terms = (np.exp(_DAMPING / 2 - log_size - 1j * phase) / (s * hazard)).real * (-1.0) ** order
        sums = np.cumsum(terms) - terms[0] / 2
        return min(max(float(sums[-_AVERAGED - 1 :] @ _EULER_WEIGHTS), 0.0), 1.0)

    def quantile(self, confidence: float) -> float:
        if not 1e-6 <= confidence <= 1 - 1e-7:
            raise ValueError(f"confidence must be from 1e-6 to 1 − 1e-7; got {confidence}")
        from scipy.optimize import brentq  # slow to import

        low = high = gamma_quantile(self.mean, self.variance, confidence)
        while self.confidence(low := low / 1.1) > confidence:
            high = low
        while self.confidence(high := high * 1.1) < confidence:
            low = high
        return float(brentq(lambda hazard: self.confidence(hazard) - confidence, low, high, xtol=1e-13 * low))


def series_lower_bound(modes: Iterable[Mode], confidence: ArrayLike = 0.9) -> Floats | float:
    """Lower confidence bound on the reliability of failure modes in series, by convolution over all of them [1]_.

    The bound r solves P(Σ H_i <= −ln r) = C, where H_i = −ln R_i. The sum is one of Gamma variables, so its Laplace
    transform is Π (1 + s / rate_j)^(−shape_j), which is inverted numerically [2]_.

    Parameters
    ----------
    modes : iterable of AgeingMode or OneShotMode
        The modes. Each counts as given: leave out those that `absorptions` names.
    confidence : array_like
        C.

    Returns
    -------
    float or ndarray
        The bound r.

    Notes
    -----
    Valid range: independent modes whose testing stopped at the last failure, and C from 1e-6 to 1 − 1e-7. The use of
    the Laplace transform is our choice.

    References
    ----------
    .. [1] Baudet, J.-P. and Panicucci, M., Instantaneous reliability and ground risk evaluation of a rocket launcher
       with blind and ballistic phases (slides on the MARTA tool).
    .. [2] Abate, J. and Whitt, W. (1995), Numerical inversion of Laplace transforms of probability distributions, ORSA
       Journal on Computing 7, 36 (not opened).
    """
    modes, levels = list(modes), within("confidence", confidence, 1e-6, 1 - 1e-7)
    require(bool(modes), "at least one mode")
    bounds = np.exp(-np.vectorize(GammaSum.of(modes).quantile, otypes=[float])(levels))
    return bounds if levels.ndim else float(bounds)
