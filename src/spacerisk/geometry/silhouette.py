"""Unbiased estimates of a scene's projected area along one direction, by rays."""

from __future__ import annotations

import math
from functools import lru_cache

import numpy as np

from spacerisk.arrays import Flags, Floats
from spacerisk.geometry.mesh import area_vectors
from spacerisk.geometry.outline import convex_outline
from spacerisk.geometry.scene import Scene
from spacerisk.threads import on_threads

GOLDEN = (math.sqrt(5) - 1) / 2
# A ray that finds every crossing costs about as much as this many that stop at one, or miss.
_FACE_RAY_COST = 8
_RAYS_A_TASK, _MOST_RAYS_AT_ONCE = 1 << 14, 1 << 18
_MOST_CLIPPING_PLANES = 64


class Silhouettes:
    """Measures projected areas with the one of two estimators that scatters less on this scene.

    A lattice of rays over the bounding rectangle suits a compact body. Long booms and wires leave that rectangle
    almost empty, so there the rays are aimed at the faces instead. A convex outline has a closed form, and needs none.
    """

    def __init__(self, scene: Scene, rng: np.random.Generator, threads: int = 1) -> None:
        self.scene, self.rng, self._threads = scene, rng, threads
        self.convex = convex_outline(scene)
        if self.convex:
            self.rough_mean_m2 = float(self.convex.areas_m2.sum() / 4)
            return
        low, high = scene.bounds[:, 0].min(axis=0), scene.bounds[:, 1].max(axis=0)
        self._centre, self._sides = (low + high) / 2, high - low
        self._reach = float(np.linalg.norm(self._sides))
        self.scene.blocked(self._centre, (1.0, 0.0, 0.0))  # Builds the tree before threads race to.
        self._area_vectors = area_vectors(scene.triangles)
        trials = np.repeat(hemisphere(8, rng), 3, axis=0)
        variances = []
        for estimate in (self._through_rectangles, self._at_faces):
            self._estimate = estimate
            areas = self.areas(trials, 4096).reshape(-1, 3)
            # Rays that all miss show no scatter.
            variances.append(areas.var(axis=1, ddof=1).mean() if (areas > 0).all() else math.inf)
        # Aiming at faces costs a pass over all of them for each direction.
        use_rectangle = variances[0] < variances[1] * (2 + len(scene.triangles) / 20_000)
        self._estimate = self._through_rectangles if use_rectangle else self._at_faces
        self.rough_mean_m2 = float(areas.mean())

    def areas(self, directions: Floats, rays: int) -> Floats:
        """An independent estimate for each unit vector, at about the cost of `rays` rays each."""
        if self.convex:
            return self.convex.projected_m2(directions)
        batches = -(-rays // _MOST_RAYS_AT_ONCE)
        shifts = self.rng.random((len(directions) * batches, 3))
        each, every = rays // batches, np.repeat(directions, batches, axis=0)
        together = max(_RAYS_A_TASK // each, 1)
        tasks = [slice(start, start + together) for start in range(0, len(every), together)]
        areas_m2 = on_threads(lambda rows: self._estimate(every[rows], shifts[rows], each), tasks, self._threads)
        return np.concatenate([np.empty(0), *areas_m2]).reshape(-1, batches).mean(axis=1)

    def _through_rectangles(self, directions: Floats, shifts: Floats, rays: int) -> Floats:
        # Each rectangle lies along the side of the bounding box that looks longest.
        longest = np.eye(3)[np.argmax(self._sides**2 * (1 - directions**2), axis=1)]
        across = longest - (longest * directions).sum(axis=1, keepdims=True) * directions
        lengths = np.linalg.norm(across, axis=1, keepdims=True)
        across = np.divide(across, lengths, out=np.zeros(across.shape), where=lengths > 1e-9)
        axes = np.stack([across, np.cross(directions, across)], axis=1)
        spans = np.abs(axes) @ self._sides
        # The third coordinate is 1, so that one product places the rectangle too.
        points = np.ones((len(directions), 3, rays))
        points[:, :2] = _lattice(rays) + shifts[:, :2, None]
        points[:, :2] -= np.floor(points[:, :2]) + 0.5
        frames = np.hstack([axes * spans[..., None], (self._centre - self._reach * directions)[:, None]])
        origins = (points.transpose(0, 2, 1) @ frames).reshape(-1, 3)
        blocked = self.scene.blocked(origins, directions if len(directions) == 1 else directions.repeat(rays, axis=0))
        return np.asarray(spans.prod(axis=1) * np.count_nonzero(blocked.reshape(-1, rays), axis=1) / rays)

    def _at_faces(self, directions: Floats, shifts: Floats, rays: int) -> Floats:
        return np.array([self._at_faces_along(*each, rays) for each in zip(directions, shifts, strict=True)])

    def _at_faces_along(self, direction: Floats, shift: Floats, rays: int) -> float:
        """The projected area from rays aimed at faces. A line that crosses n faces has the weight 1 / n."""
        count = max(rays // _FACE_RAY_COST, 1)
        summed = np.cumsum(np.abs(self._area_vectors @ direction))
        if not summed[-1] > 0:
            return 0.0
        steps = np.arange(count)
        aimed = np.minimum(np.searchsorted(summed, (steps + shift[0]) * (summed[-1] / count)), len(summed) - 1)
        points = points_on(self.scene.triangles[aimed], (steps[:, None] * (GOLDEN, math.sqrt(2)) + shift[1:]) % 1)
        crossings = self.scene.cast(points - 2 * self._reach * direction, direction)
        faces = np.diff(crossings.offsets)
        # A doubled face is not among the crossings, and must not count.
        met = np.repeat(aimed, faces) == crossings.triangle
        return float(summed[-1] * (1 / np.repeat(faces, faces)[met]).sum() / count)


def first_hits(scene: Scene, origins: Floats, direction: Floats) -> tuple[Flags, Floats, Floats]:
    """Which parallel rays from outside meet the scene, and for those the distance and the cosine of incidence."""
    if (convex := convex_outline(scene)) and len(convex.normals) <= _MOST_CLIPPING_PLANES:
        return convex.first_hits(origins, direction)
    found = scene.cast(origins, direction)
    hit = np.diff(found.offsets) > 0
    first = found.offsets[:-1][hit]
    return hit, found.distance[first], np.abs(found.cosine[first])


def points_on(triangles: Floats, uniform: Floats) -> Floats:
    """A point of each triangle, even over it, from a point of the unit square."""
    weights = np.where(uniform.sum(axis=1, keepdims=True) > 1, 1 - uniform, uniform)
    return triangles[:, 0] + np.einsum("ij,ijk->ik", weights, triangles[:, 1:] - triangles[:, :1])


def hemisphere(count: int, rng: np.random.Generator) -> Floats:
    """Unit vectors that, with their opposites, cover the sphere evenly: a Fibonacci lattice, turned at random."""
    height = (np.arange(count) + 0.5) / count
    around, level = math.tau * GOLDEN * np.arange(count), np.sqrt(1 - height**2)
    turn, triangular = np.linalg.qr(rng.normal(size=(3, 3)))
    return (
        np.stack([level * np.cos(around), level * np.sin(around), height], axis=1)
        @ (turn * np.sign(np.diag(triangular))).T
    )


@lru_cache(maxsize=8)
def _lattice(count: int) -> Floats:
    """The x and y of even points of the unit square, no two on one row or column, and neighbours next to each other."""
    steps = np.arange(count)
    points = np.stack([steps / count, steps * GOLDEN % 1], axis=1)
    return points[np.argsort(steps // (3 * math.isqrt(count)) + points[:, 1])].T.copy()
