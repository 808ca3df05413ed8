"""The angles at which each beam meets a flat surface, over the beam's cell of the sky and the spacecraft's poses.

A limit costs far more than a dot product. So a great many directions are pooled into narrow bands of angle, and the
limit is worked out once for each band of each beam.
"""

from __future__ import annotations

import math
from typing import Literal, NamedTuple

import numpy as np

from spacerisk.arrays import Floats, Integers
from spacerisk.compiled import hot_loop
from spacerisk.impact.beams import Beams
from spacerisk.impact.bins import direction_bin
from spacerisk.orbit.attitude import DIMENSIONS, Attitude, Mode, poses
from spacerisk.sobol import BITS, sobol_points

# Shared among a phase's beams: points within their cells, poses, and bands of angle.
_POINTS, _POSES, _BANDS = 2**18, 2**25, 2**16
# Bands of 2.5° or a whole part of it have edges at 45°, 65° and 85°, where limit equations step.
_LEAST_BANDS = 36
_COSINE_STEPS = 2**16


class Incidence(NamedTuple):
    """How the beams meet one surface, with an entry for each band of impact angle of each beam."""

    beam: Integers
    seen: Floats
    """The mean projected area, within this band, of 1 m² of surface."""
    cos: Floats
    """The cosine of the impact angle, averaged over the band's hits."""
    local_bin: Integers
    body_bin: Integers


class PhaseDirections:
    """Even sets of points in the cells of one phase's beams, and of its poses."""

    def __init__(self, beams: Beams, phase: int) -> None:
        exposure = beams.exposures[phase]
        self.beam = np.flatnonzero(beams.spectra.group // 2 == phase).astype(np.int32)
        count = max(len(self.beam), 1)
        spread = any(table.half_width_rad is not None for table in exposure.tables)
        # Many phases share the allowance, in part: their errors average out.
        points = _power_of_two(_POINTS / count / math.sqrt(len(beams.exposures)), 8, 1024) if spread else 1
        uniform = np.tile(_hammersley(points), (len(self.beam), 1))
        self.local = beams.local_directions(np.repeat(self.beam, points), uniform).reshape(-1, points, 3)

        self._exposure, self._poses = exposure, dict[str, Floats]()
        self.bands = _LEAST_BANDS * _power_of_two(_BANDS / _LEAST_BANDS / count, 1, 64)
        angles = np.arccos((np.arange(_COSINE_STEPS + 1) + 0.5).clip(max=_COSINE_STEPS) / _COSINE_STEPS)
        self._band_of = (angles / (math.pi / 2) * self.bands).astype(np.int16)

    def _frame_from_local(self, frame: Mode | Literal["body"]) -> Floats:
        """Equally likely direction cosine matrices from the local orbital frame to the body's axes, or a mode's."""
        if frame not in self._poses:
            phase = self._exposure
            attitude = phase.attitude if frame == "body" else Attitude(frame)
            matrices = attitude.offset[None]
            if attitude.mode != "earth":
                uniform = _even(_power_of_two(_POSES / max(len(self.beam), 1), 2048, 2**17), DIMENSIONS)
                if attitude.mode == "tumbling":  # its three numbers come last, and the first are the most even
                    uniform = np.roll(uniform, 3, axis=1)
                matrices = poses(attitude, phase.orbit, phase.start, phase.duration_s, uniform).body_from_local
            self._poses[frame] = matrices
        return self._poses[frame]

    def on_surface(self, normal: tuple[float, float, float], frame: Mode | Literal["body"] = "body") -> Incidence:
        """The incidence on a one-sided surface with this normal in that frame, whose axes `body_bin` then takes."""
        shape, from_local = (len(self.beam), self.bands), self._frame_from_local(frame)
        seen, squares, example = np.zeros(shape), np.zeros(shape), np.zeros((*shape, 2), np.int64)
        normals = np.ascontiguousarray(np.array(normal) @ from_local)
        _pool(self.local, normals, self._band_of, seen, squares, example)
        beam, band = np.nonzero(seen)
        point, pose = example[beam, band].T
        local, samples = self.local[beam, point], max(self.local.shape[1], len(normals))
        body = np.einsum("nij,nj->ni", from_local[pose], local)
        cos = np.minimum(squares[beam, band] / seen[beam, band], 1.0)
        return Incidence(self.beam[beam], seen[beam, band] / samples, cos, direction_bin(local), direction_bin(body))

    def on_sphere(self) -> Incidence:
        """The incidence on a sphere of 1 m² cross-section. Points within a cell only split the hits by direction."""
        local = self.local[:, :: self.local.shape[1] // 8 + 1]
        bins, ones = direction_bin(local.reshape(-1, 3)), np.ones(local.size // 3)
        return Incidence(np.repeat(self.beam, local.shape[1]), ones / local.shape[1], ones, bins, bins)


def _power_of_two(wanted: float, least: int, most: int) -> int:
    return int(2 ** math.floor(math.log2(min(max(wanted, least), most))))


def _hammersley(count: int) -> Floats:
    """Points of the unit square whose coordinates are each the midpoints of `count` equal steps, a power of two."""
    mirrored = np.arange(count).reshape((2,) * (count.bit_length() - 1)).T.ravel()
    return (np.column_stack([mirrored, np.arange(count)]) + 0.5) / count


def _even(count: int, columns: int) -> Floats:
    return (sobol_points(count, columns)[:count] + 0.5) / 2**BITS


@hot_loop
def _pool(local: Floats, normals: Floats, band_of: Integers, seen: Floats, squares: Floats, example: Integers) -> None:
    """Sum cos and cos² by beam and band, and note one (point, pose) of each. A point meets its own block of poses."""
    points, block = local.shape[1], max(len(normals) // local.shape[1], 1)
    for beam in range(len(local)):
        for point in range(points):
            x, y, z = local[beam, point, 0], local[beam, point, 1], local[beam, point, 2]
            first = (point + 7 * beam) * block % len(normals)
            for pose in range(first, first + block):
                cos = x * normals[pose, 0] + y * normals[pose, 1] + z * normals[pose, 2]
                if cos > 1e-12:
                    band = band_of[int(cos * _COSINE_STEPS)]
                    seen[beam, band] += cos
                    squares[beam, band] += cos * cos
                    example[beam, band, 0], example[beam, band, 1] = point, pose
