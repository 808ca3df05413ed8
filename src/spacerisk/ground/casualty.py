"""Casualty area of falling fragments (NASA-STD-8719.14, requirement 4.7-1). No credit is taken for shelter."""

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray

HARMFUL_ENERGY_J = 15.0
PERSON_WIDTH_M = 0.6  # the square root of a standing person's 0.36 m²


def impact_energy_j(mass_kg: ArrayLike, speed_m_s: ArrayLike) -> NDArray[np.float64]:
    """Kinetic energy at the ground."""
    return 0.5 * np.asarray(mass_kg, dtype=float) * np.asarray(speed_m_s, dtype=float) ** 2


def casualty_area_m2(cross_section_m2: ArrayLike, energy_j: ArrayLike = math.inf) -> NDArray[np.float64]:
    """(0.6 m + √A)² for a fragment of mean cross-section A that lands with over 15 J; otherwise 0."""
    area_m2 = (PERSON_WIDTH_M + np.sqrt(np.asarray(cross_section_m2, dtype=float))) ** 2
    return np.where(np.asarray(energy_j) > HARMFUL_ENERGY_J, area_m2, 0.0)


def casualty_probability(expected_casualties: float) -> float:
    """Chance of at least one victim, for a Poisson number of them."""
    return -math.expm1(-expected_casualties)
