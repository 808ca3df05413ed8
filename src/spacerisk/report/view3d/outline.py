"""The creases and open edges of a mesh, which the 3D view draws as lines."""

import numpy as np
from numpy.typing import NDArray

from spacerisk.arrays import Floats

_CREASE_COS = np.cos(np.radians(28))


def outline(vertices: Floats, faces: NDArray[np.integer], most: int) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """The longest creases and open edges of a welded mesh: their vertex pairs, and a face of each."""
    ends = np.sort(faces[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2), axis=1).astype(np.int64)
    corners = vertices[faces]
    normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    normals /= np.maximum(np.linalg.norm(normals, axis=1, keepdims=True), np.finfo(float).tiny)
    _, first, edge, shared = np.unique(
        ends[:, 0] * len(vertices) + ends[:, 1], return_index=True, return_inverse=True, return_counts=True
    )
    alike = np.abs(np.einsum("ij,ij->i", normals.repeat(3, axis=0), normals[first // 3][edge]))
    sharp = first[(shared == 1) | (np.bincount(edge, alike < _CREASE_COS) > 0)]
    lengths = np.linalg.norm(vertices[ends[sharp, 0]] - vertices[ends[sharp, 1]], axis=1)
    kept = sharp[np.argsort(-lengths, kind="stable")[:most]]
    return ends[kept], kept // 3
