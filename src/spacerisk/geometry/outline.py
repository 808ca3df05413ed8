"""Scenes that lie wholly inside one convex part, such as a box with its units. Their outline needs no rays."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from spacerisk.arrays import Flags, Floats
from spacerisk.geometry.mesh import area_vectors
from spacerisk.geometry.scene import Scene

_MOST_TRIANGLES = 512
_TOLERANCE = 1e-9  # of the scene's size


@dataclass(frozen=True, eq=False)
class ConvexOutline:
    """The faces of the part that holds all others: outward unit normals, their planes' offsets and their areas."""

    normals: Floats
    offsets_m: Floats
    areas_m2: Floats

    def projected_m2(self, directions: Floats) -> Floats:
        """The area seen along each unit vector: every line through a convex body crosses its surface twice."""
        return np.asarray(np.abs(directions @ self.normals.T) @ self.areas_m2 / 2)

    def first_hits(self, origins: Floats, direction: Floats) -> tuple[Flags, Floats, Floats]:
        """Which parallel rays meet the outline, and for those the distance and the cosine of incidence."""
        enter, leave = np.full(len(origins), -np.inf), np.full(len(origins), np.inf)
        cosine = np.zeros(len(origins))
        for normal, offset_m in zip(self.normals, self.offsets_m, strict=True):
            gap_m, slope = offset_m - origins @ normal, float(direction @ normal)
            if slope < -_TOLERANCE:
                cosine[gap_m / slope > enter] = -slope
                enter = np.maximum(enter, gap_m / slope)
            else:
                leave = np.minimum(leave, gap_m / slope if slope > _TOLERANCE else np.where(gap_m < 0, -np.inf, np.inf))
        hit = enter < leave
        return hit, enter[hit], cosine[hit]


def convex_outline(scene: Scene) -> ConvexOutline | None:
    """The scene's outline, if one small, closed and convex part holds all the rest."""
    low, high = scene.bounds[:, 0].min(axis=0), scene.bounds[:, 1].max(axis=0)
    slack_m = _TOLERANCE * float(np.linalg.norm(high - low))
    for part in np.flatnonzero((np.abs(scene.bounds - (low, high)) <= slack_m).all(axis=(1, 2))):
        if len(triangles := scene.triangles_of(int(part))) > _MOST_TRIANGLES:
            continue
        centre, vectors = triangles.mean(axis=(0, 1)), area_vectors(triangles)
        areas_m2 = np.linalg.norm(vectors, axis=1)
        triangles, vectors, areas_m2 = (each[areas_m2 > slack_m**2] for each in (triangles, vectors, areas_m2))
        heights_m = np.einsum("ij,ij->i", triangles[:, 0] - centre, vectors) / areas_m2
        if not len(triangles) or np.abs(heights_m).min() <= slack_m:
            continue
        normals = vectors * (np.sign(heights_m) / areas_m2)[:, None]
        # Faces that turn outward, balance and fill the sky once leave no hole.
        if np.abs(areas_m2 @ normals).max() > _TOLERANCE * areas_m2.sum() or not _fill_the_sky(triangles - centre):
            continue
        offsets_m, corners = np.abs(heights_m) + normals @ centre, scene.triangles.reshape(-1, 3)
        planes = zip(normals, offsets_m, strict=True)
        if all((corners @ normal).max() <= offset_m + slack_m for normal, offset_m in planes):
            return ConvexOutline(normals, offsets_m, areas_m2)
    return None


def _fill_the_sky(triangles: Floats) -> bool:
    """Whether their solid angles at the origin add up to 4π (Van Oosterom and Strackee 1983, not opened)."""
    a, b, c = (triangles / np.linalg.norm(triangles, axis=2, keepdims=True)).transpose(1, 0, 2)
    volume = np.abs((a * np.cross(b, c)).sum(axis=1))
    angles = 2 * np.arctan2(volume, 1 + (a * b + b * c + c * a).sum(axis=1))
    return math.isclose(angles.sum(), 4 * math.pi, rel_tol=1e-7)
