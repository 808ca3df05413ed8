"""Every ray against every triangle, by Möller and Trumbore's test: no tree, and no code of the caster's."""

import numpy as np


def crossings(triangles, origin, direction):
    """The distance, triangle and cosine of each crossing of one ray, nearest first."""
    first, second = triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0]
    normal, offset = np.cross(first, second), origin - triangles[:, 0]
    facing, swept = normal @ direction, np.cross(offset, direction)
    with np.errstate(all="ignore"):
        u, v = -(second * swept).sum(axis=1) / facing, (first * swept).sum(axis=1) / facing
        distance = -(offset * normal).sum(axis=1) / facing
    hit = np.flatnonzero((u >= 0) & (v >= 0) & (u + v <= 1) & (distance >= 0))
    hit = hit[np.argsort(distance[hit])]
    return distance[hit], hit, facing[hit] / np.linalg.norm(normal[hit], axis=1)
