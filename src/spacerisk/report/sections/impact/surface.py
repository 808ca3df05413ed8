"""From counts on single triangles to what a picture needs: rates over patches."""

import numpy as np

from spacerisk.arrays import Floats
from spacerisk.geometry.scene import Scene

_NORMAL_CELL = 0.45


def pooled_per_m2(scene: Scene, counts: Floats, patches: Floats) -> Floats:
    """Counts per area, averaged over neighbours that face the same way, since one triangle meets too few rays.

    `counts` has a row for each quantity. `patches` is about how many patches to cut each part into by position;
    a part with 0 is pooled by direction alone. Each part keeps its total. Shifted grids are averaged, to hide seams.
    """
    area, part = scene.areas_m2, scene.part
    cells_per_m = np.sqrt(patches / np.maximum(np.bincount(part, area), np.finfo(float).tiny))
    place = (scene.triangles.mean(axis=1) - scene.bounds[part, 0]) * cells_per_m[part, None]
    features = np.hstack([place, (scene.normals + 1) / _NORMAL_CELL]).astype(np.float32)
    grids = int(np.clip(3e6 // len(area), 1, 12))
    pooled = np.zeros(counts.shape)
    for shift in np.random.default_rng(0).random((grids, 6), np.float32):
        key = part.astype(np.int64)
        for column, size in zip((features + shift).T, (4096, 4096, 4096, 6, 6, 6), strict=True):
            key = key * size + np.minimum(column.astype(np.int64), size - 1)
        patch = np.unique(key, return_inverse=True)[1]
        patch_area = np.maximum(np.bincount(patch, area), np.finfo(float).tiny)
        pooled += [(np.bincount(patch, row) / patch_area)[patch] for row in counts]
    return pooled / grids
