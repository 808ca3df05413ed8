"""Attitude: how the body axes lie in the local orbital frame, over the orbit and the year."""

from __future__ import annotations

import math
from dataclasses import dataclass
from datetime import datetime
from typing import Literal, get_args

import numpy as np

from spacerisk.arrays import Floats
from spacerisk.orbit.elements import Orbit
from spacerisk.orbit.frames import local_from_inertial
from spacerisk.orbit.sun import ECLIPTIC_NORTH, mean_sun_rad, sun_direction
from spacerisk.rotations import direction_cosine_matrix

Mode = Literal["earth", "sun", "inertial", "tumbling"]
DIMENSIONS = 6
"""Uniform numbers per pose: place along the orbit, time, node, and three for a tumble."""


@dataclass(frozen=True)
class Attitude:
    """A pointing law, and the body's rotation away from that law's axes.

    Parameters
    ----------
    mode : {"earth", "sun", "inertial", "tumbling"}
        `earth` is the local orbital frame and `inertial` is J2000. Under `sun`, −z faces the Sun and +y the south
        pole of the ecliptic (our choice). `tumbling` takes every orientation equally often.
    yaw_rad, pitch_rad, roll_rad : float
        The 3-2-1 Euler angles of the body, in radians.
    """

    mode: Mode = "earth"
    yaw_rad: float = 0.0
    pitch_rad: float = 0.0
    roll_rad: float = 0.0

    def __post_init__(self) -> None:
        if self.mode not in get_args(Mode):
            raise ValueError(f"need a mode among {get_args(Mode)}; got {self.mode!r}")

    @property
    def offset(self) -> Floats:
        """Direction cosine matrix from the pointing law's axes to the body's."""
        return direction_cosine_matrix(self.yaw_rad, self.pitch_rad, self.roll_rad)


@dataclass(frozen=True, eq=False)
class Poses:
    """Equally likely samples of the spacecraft's orientation during a phase."""

    body_from_local: Floats
    """Shape (n, 3, 3): `body_from_local[k] @ v` is the local vector v in body axes."""
    sun_body: Floats
    """Shape (n, 3): unit vectors toward the Sun in body axes, for parts that track it."""


def poses(attitude: Attitude, orbit: Orbit, start: datetime, duration_s: float, uniform: Floats) -> Poses:
    """One pose per row of `uniform`, shape (n, DIMENSIONS) in [0, 1): random, or `even_points`.

    The place along the orbit is even in angle, as it is over a turn of the line of apsides.
    """
    time_s = uniform[:, 1] * duration_s
    node = _node_rad(orbit, start, time_s) if orbit.raan_rad is not None else math.tau * uniform[:, 2]
    local = local_from_inertial(orbit.inclination_rad, node, math.tau * uniform[:, 0])
    sun = sun_direction(start, time_s)
    sun_local = np.einsum("nij,nj->ni", local, sun)
    if attitude.mode == "earth":
        offset = attitude.offset
        return Poses(np.broadcast_to(offset, local.shape), sun_local @ offset.T)
    if attitude.mode == "inertial":
        law = local.transpose(0, 2, 1)
    elif attitude.mode == "sun":
        south = np.broadcast_to(-ECLIPTIC_NORTH, sun.shape)
        law = np.stack([np.cross(south, -sun), south, -sun], -2) @ local.transpose(0, 2, 1)
    else:
        law = _any_orientation(uniform[:, 3:])
    body = attitude.offset @ law
    return Poses(body, np.einsum("nij,nj->ni", body, sun_local))


def even_points(count: int) -> Floats:
    """`count` points spread evenly over the unit cube, for sums that need no random numbers."""
    index = np.arange(count)[:, None] + 0.5
    steps = np.array([1 / count, (math.sqrt(5) - 1) / 2, *np.sqrt([2.0, 3.0, 7.0, 11.0])])
    return np.asarray(index * steps % 1.0)


def _node_rad(orbit: Orbit, start: datetime, time_s: Floats) -> Floats:
    epoch = orbit.epoch or start
    if orbit.sun_synchronous:
        drift = mean_sun_rad(start, time_s) - mean_sun_rad(epoch)
    else:
        drift = orbit.node_rate_rad_s * ((start - epoch).total_seconds() + time_s)
    return np.asarray((orbit.raan_rad or 0.0) + drift)


def _any_orientation(uniform: Floats) -> Floats:
    """Rotations even over all orientations: a pole even over the sphere, then an even spin."""
    height = 2 * uniform[:, 0] - 1
    level = np.sqrt(1 - height**2)
    around, spin = math.tau * uniform[:, 1], math.tau * uniform[:, 2:3]
    pole = np.stack([level * np.cos(around), level * np.sin(around), height], -1)
    east = np.stack([-np.sin(around), np.cos(around), np.zeros_like(around)], -1)
    second = np.cos(spin) * east + np.sin(spin) * np.cross(pole, east)
    return np.stack([pole, second, np.cross(pole, second)], -1)
