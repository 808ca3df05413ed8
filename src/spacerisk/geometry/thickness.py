"""The separate bodies of a scene's solids, and how thick each is."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from spacerisk.arrays import Flags, Floats, Integers
from spacerisk.geometry.crossings import Crossings, contact_m
from spacerisk.geometry.scene import Scene
from spacerisk.geometry.topology import components, edge_keys, leaks, row_labels

_PARALLEL = np.cos(np.radians(10))
# A ray starts this share of the largest coordinate inside its face: far above rounding, far below any wall.
_INSET = 1e-11
_LEAK = 1e-4


@dataclass(frozen=True, eq=False)
class SolidBodies:
    """A body is one connected piece of material with its cavities, whichever other pieces share its part."""

    scene: Scene
    body: Integers
    """The body of each triangle; -1 for an open sheet, or a part that was not asked for."""
    mean_thickness_m: Floats
    """Twice each body's volume over its area."""

    @classmethod
    def of(cls, scene: Scene, parts: Integers) -> SolidBodies:
        """The bodies of these parts."""
        rows, body = np.flatnonzero(scene.closed & np.isin(scene.part, parts)), np.full(len(scene.part), -1)
        if not len(rows):
            return cls(scene, body, np.empty(0))
        patch, sealed = _patches(scene, rows)
        # A cavity, or a patch between cracks in the mesh, belongs with the face across the material from it.
        loose = np.flatnonzero(~(sealed & (_volumes_m3(scene, rows, patch) > 0))[patch])
        body[rows] = patch
        far = _far_faces(scene, scene.triangles[rows[loose]].mean(axis=1), rows[loose], scene.part)[0]
        joined = components(patch.max() + 1, patch[loose][far >= 0], body[far[far >= 0]])[patch]
        body[rows] = _sealed_or_pooled(scene, rows, joined)
        area_m2 = np.maximum(np.bincount(body[rows], scene.areas_m2[rows]), np.finfo(float).tiny)
        return cls(scene, body, 2 * np.abs(_volumes_m3(scene, rows, body[rows])) / area_m2)

    def depth_m(self, points: Floats, triangle: Integers) -> Floats:
        """How deep a solid runs along the inward normal, from points on these triangles.

        The depth goes on through other bodies of the part that touch the far face.

        Toward a sharp edge that depth falls to nothing, and dust that nicks the edge would swamp all other failures.
        So where the far face is not nearly parallel, the depth is at least the body's mean thickness.
        """
        far, distance_m, cosine = _far_faces(self.scene, points, triangle, self.body, through_contacts=True)
        least_m = np.where((far >= 0) & (cosine > _PARALLEL), 0.0, self.mean_thickness_m[self.body[triangle]])
        return np.maximum(distance_m, least_m)


def _patches(scene: Scene, rows: Integers) -> tuple[Integers, Flags]:
    """The connected patch of each of these triangles, and whether each patch is a closed surface."""
    corners = scene.triangles[rows].reshape(-1, 3)
    keys = edge_keys(row_labels(np.column_stack([corners, np.repeat(scene.part[rows], 3)])).reshape(-1, 3))
    # Where bodies touch, four faces share an edge. Files list them body by body, so they pair up in their order.
    order = np.argsort(keys, kind="stable")
    place = np.arange(len(keys)) - np.searchsorted(keys[order], keys[order])
    second = np.flatnonzero(place % 2)
    patch = components(len(rows), order[second - 1] // 3, order[second] // 3)
    return patch, _is_sealed(scene, rows, patch)


def _is_sealed(scene: Scene, rows: Integers, group: Integers) -> Flags:
    """Whether each group of triangles has no hole. Edges that run back over each other cancel."""
    start = scene.triangles[rows].reshape(-1, 3)
    end, owner = np.roll(scene.triangles[rows], -1, axis=1).reshape(-1, 3), np.repeat(group, 3)
    vertex = row_labels(np.column_stack([start, owner])).reshape(-1, 3)
    edge = np.unique(edge_keys(vertex), return_inverse=True)[1]
    rim = np.bincount(edge, np.sign(np.roll(vertex, -1, axis=1) - vertex).ravel())[edge] != 0
    area_m2 = np.bincount(group, scene.areas_m2[rows]).astype(float)
    return np.asarray(leaks(start[rim], end[rim], owner[rim], area_m2) < _LEAK)


def _sealed_or_pooled(scene: Scene, rows: Integers, group: Integers) -> Integers:
    """The groups, with those that still have holes pooled into one for each part."""
    sealed = _is_sealed(scene, rows, group)[group]
    return np.unique(np.where(sealed, group, -1 - scene.part[rows]), return_inverse=True)[1]


def _volumes_m3(scene: Scene, rows: Integers, group: Integers) -> Floats:
    anchor = np.empty((group.max() + 1, 3))
    anchor[group] = scene.triangles[rows, 0]
    height_m = np.einsum("nj,nj->n", scene.triangles[rows, 0] - anchor[group], scene.normals[rows])
    return np.asarray(np.bincount(group, height_m * scene.areas_m2[rows]) / 3)


def _far_faces(
    scene: Scene, points: Floats, triangle: Integers, label: Integers, *, through_contacts: bool = False
) -> tuple[Integers, Floats, Floats]:
    """Along each inward normal, the first exit that has the triangle's label: its triangle or -1, distance, cosine."""
    inset_m, inward = _INSET * float(np.abs(scene.bounds).max()), -scene.normals[triangle]
    far, distance_m, cosine = np.full(len(points), -1), np.zeros(len(points)), np.zeros(len(points))
    if len(points):
        found = scene.cast(points + inset_m * inward, inward)
        ray = np.repeat(np.arange(len(points)), np.diff(found.offsets))
        leaves = (label[found.triangle] == label[triangle][ray]) & (found.cosine > 0) & scene.closed[found.triangle]
        rays, first = np.unique(ray[leaves], return_index=True)
        at = np.flatnonzero(leaves)[first]
        if through_contacts:
            at = _past_contacts(
                scene, found, ray, at, (found.part == scene.part[triangle][ray]) & (label[found.triangle] >= 0)
            )
        far[rays], distance_m[rays], cosine[rays] = found.triangle[at], found.distance[at] + inset_m, found.cosine[at]
    return far, distance_m, cosine


def _past_contacts(scene: Scene, found: Crossings, ray: Integers, exits: Integers, own: Flags) -> Integers:
    """For each of these exits, the first from it on that no entry touches. Only the crossings that are `own` count."""
    at = np.flatnonzero(own)
    cosine = found.cosine[at]
    gap_m = np.diff(found.distance[at]) * np.maximum(np.abs(cosine[1:]), np.abs(cosine[:-1]))
    # Faces that touch may come in either order.
    touch = (np.diff(ray[at]) == 0) & (cosine[1:] * cosine[:-1] < 0) & (gap_m <= contact_m(scene.bounds))
    if not touch.any() or not len(free := at[(cosine > 0) & ~np.append(touch, False) & ~np.append(False, touch)]):
        return exits
    last = free[np.minimum(np.searchsorted(free, exits), len(free) - 1)]
    return np.where((last >= exits) & (ray[last] == ray[exits]), last, exits)
