"""Which uncertain inputs matter, from the samples already run."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray


def first_order_shares(
    uniforms: NDArray[np.float64], figure: NDArray[np.float64], choices: Sequence[int] = ()
) -> NDArray[np.float64] | None:
    """The share of the figure's variance that each input explains alone: its first-order index (Sobol 2001).

    `uniforms[sample, input]` are the numbers from which the inputs were drawn, and `choices` gives each input's
    count of values (0 where it is continuous). The figure is fitted as a sum of one Legendre series per input.
    Gives None where the samples are too few for that.
    """
    samples, inputs = uniforms.shape
    degree = int(np.clip(samples // (8 * inputs), 1, 8))
    bases = [_basis(column, degree, count) for column, count in zip(uniforms.T, choices or [0] * inputs, strict=True)]
    design = np.hstack(bases)
    if samples < 2 * design.shape[1]:
        return None
    if np.ptp(figure) <= 1e-12 * np.abs(figure).max():
        return np.zeros(inputs)
    scaled = (figure - figure.mean()) / figure.std()
    weights = np.linalg.lstsq(design, scaled)[0]
    parts = np.split(weights, np.cumsum([basis.shape[1] for basis in bases])[:-1])
    return np.array([min(1.0, np.var(basis @ part)) for basis, part in zip(bases, parts, strict=True)])


def _basis(uniform: NDArray[np.float64], degree: int, choices: int) -> NDArray[np.float64]:
    if choices:
        columns = np.eye(choices)[(uniform * choices).astype(int)][:, 1:]
    else:
        columns = np.polynomial.legendre.legvander(2 * uniform - 1, degree)[:, 1:]
    return columns - columns.mean(axis=0)
