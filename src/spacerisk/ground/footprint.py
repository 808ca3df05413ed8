"""Gaussian footprints on the globe, and the people under them.

A footprint is Gaussian in the distance and bearing from its centre. Every point of it is therefore a point of the
globe, and nothing is lost at the poles or the date line.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from spacerisk.arrays import Floats
from spacerisk.constants import MEAN_RADIUS_M
from spacerisk.earth.geodesy import displaced, east_north, latitude_longitude_deg

REACH_SIGMAS = 6.0  # all but 1.5e-8 of a footprint
WIDEST_SIGMA_M = 1e6  # six of these stay well inside one hemisphere
REPLICATES = 4
_FEWEST_POINTS = 16
_BATCH_POINTS = 200_000
_GOLDEN_ANGLE_RAD = np.pi * (3 - np.sqrt(5))


@dataclass(frozen=True, eq=False)
class Footprints:
    """Centres `[n, 3]` (see `geodesy.up_vector`), and covariances `[n, 3, 3]` in Earth-fixed axes.

    Only the level part of a covariance counts.
    """

    place: Floats
    covariance_m2: Floats

    def __len__(self) -> int:
        return len(self.place)

    @cached_property
    def axes(self) -> tuple[Floats, Floats]:
        """Standard deviations `[n, 2]` in m, the smaller first, and their directions `[n, 2, 3]`."""
        level = np.stack(east_north(self.place), axis=1)
        variance_m2, turn = np.linalg.eigh(level @ self.covariance_m2 @ level.transpose(0, 2, 1))
        return np.sqrt(np.maximum(variance_m2, 1e-6)), turn.transpose(0, 2, 1) @ level

    def at(self, footprint: NDArray[np.intp] | int, radius_sigmas: Floats | float, angle_rad: Floats) -> Floats:
        """Places on a footprint's ellipse of so many standard deviations."""
        sigma_m, direction = self.axes
        footprint, radius_sigmas, angle_rad = np.broadcast_arrays(footprint, radius_sigmas, angle_rad)
        # With the three axes first in memory, numpy's loops run over the points.
        first, second = (direction * (sigma_m / MEAN_RADIUS_M)[..., None]).transpose(1, 2, 0)
        offset = first.take(footprint, axis=1) * (radius_sigmas * np.cos(angle_rad))
        offset += second.take(footprint, axis=1) * (radius_sigmas * np.sin(angle_rad))
        return displaced(np.moveaxis(self.place.T.take(footprint, axis=1), 0, -1), np.moveaxis(offset, 0, -1))


@dataclass(frozen=True, eq=False)
class Points:
    """Weighted points of some footprints. The weights of one footprint's `replicate` add up to 1."""

    footprint: NDArray[np.intp]
    replicate: NDArray[np.intp]
    weight: Floats
    radius_sigmas: Floats
    latitude_deg: Floats
    longitude_deg: Floats


def scatter(footprints: Footprints, importance: Floats, points: int, rng: np.random.Generator) -> Iterator[Points]:
    """Cover each footprint with `REPLICATES` spirals, each shifted at random, in batches.

    Footprints share the `points` by their `importance`. The radii are evenly spaced, so that the far tail, which may
    be all that reaches a coast, is sampled as often as the middle.
    """
    share = importance / (importance.sum() or 1.0)
    counts = np.repeat(np.clip(share * points / REPLICATES, _FEWEST_POINTS, _BATCH_POINTS).astype(int), REPLICATES)
    shifts = rng.random((2, len(counts)))
    batch_of = np.cumsum(counts) // _BATCH_POINTS
    for spirals in np.split(np.arange(len(counts)), np.flatnonzero(np.diff(batch_of)) + 1):
        if not spirals.size:
            continue
        starts = np.cumsum(counts[spirals]) - counts[spirals]
        local = np.repeat(np.arange(len(spirals)), counts[spirals])
        spiral, turn = spirals[local], np.arange(len(local)) - starts[local]
        radius = REACH_SIGMAS * (turn + shifts[0, spiral]) / counts[spiral]
        weight = radius * np.exp(-0.5 * radius**2)
        weight /= np.add.reduceat(weight, starts)[local]
        footprint, replicate = np.divmod(spiral, REPLICATES)
        place = footprints.at(footprint, radius, _GOLDEN_ANGLE_RAD * turn + 2 * np.pi * shifts[1, spiral])
        yield Points(footprint, replicate, weight, radius, *latitude_longitude_deg(place))
