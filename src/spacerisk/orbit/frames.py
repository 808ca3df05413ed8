"""The CCSDS local orbital frame (+x ahead, +y starboard, +z nadir), and rotations."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from spacerisk.arrays import Floats
from spacerisk.rotations import axis_rotation, direction_cosine_matrix, rotation_matrix

__all__ = [
    "axis_rotation",
    "azimuth_elevation_rad",
    "direction",
    "direction_cosine_matrix",
    "local_from_inertial",
    "rotation_matrix",
    "turned_axes",
]


def direction(azimuth_rad: ArrayLike, elevation_rad: ArrayLike) -> Floats:
    """Unit vectors in the local orbital frame, shape (..., 3). Azimuth runs from +x to +y, elevation to the zenith."""
    azimuth, elevation = np.broadcast_arrays(azimuth_rad, elevation_rad)
    level = np.cos(elevation)
    return np.stack([level * np.cos(azimuth), level * np.sin(azimuth), -np.sin(elevation)], -1)


def azimuth_elevation_rad(vectors: ArrayLike) -> tuple[Floats, Floats]:
    """The inverse of `direction`, for vectors of any length."""
    x, y, z = np.moveaxis(np.asarray(vectors, dtype=float), -1, 0)
    return np.arctan2(y, x), np.arctan2(-z, np.hypot(x, y))


turned_axes = direction_cosine_matrix  # its released name


def local_from_inertial(inclination_rad: float, raan_rad: Floats, argument_of_latitude_rad: Floats) -> Floats:
    """Direction cosine matrices, shape (n, 3, 3), whose rows are the local orbital axes in the J2000 frame."""
    cos_i, sin_i = np.cos(inclination_rad), np.sin(inclination_rad)
    cos_n, sin_n = np.cos(raan_rad), np.sin(raan_rad)
    cos_u, sin_u = np.cos(argument_of_latitude_rad), np.sin(argument_of_latitude_rad)
    cos_i_cos_n, cos_i_sin_n = cos_i * cos_n, cos_i * sin_n
    rows = [
        [-sin_u * cos_n - cos_u * cos_i_sin_n, cos_u * cos_i_cos_n - sin_u * sin_n, cos_u * sin_i],
        [-sin_i * sin_n, sin_i * cos_n, np.full_like(cos_n, -cos_i)],
        [sin_u * cos_i_sin_n - cos_u * cos_n, -cos_u * sin_n - sin_u * cos_i_cos_n, -sin_u * sin_i],
    ]
    return np.moveaxis(np.array(rows), -1, 0)
