"""Cross-sections as DRAMA's CROC defines them: the area of the outline, with shadowing, in m²."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from spacerisk.arrays import Floats
from spacerisk.geometry.mesh import area_vectors
from spacerisk.geometry.scene import Scene
from spacerisk.geometry.silhouette import Silhouettes, hemisphere

# The relative standard error to reach: 0.3 % is then four of them.
ACCURACY = 7.5e-4

_REPLICATES = 16
_MOST_GROWTH = 256
_SURVEY_DIRECTIONS, _SURVEY_RAYS = 384, 1024
_MOST_SEARCH_EFFORT = 6.0
_BROAD_FACES = 12
# Each round of a search: directions kept, new ones tried near each, how near in radians, and rays for each.
_ROUNDS = (
    (16, 3, 0.1, 2048),
    (10, 4, 0.06, 4096),
    (6, 5, 0.04, 4096),
    (4, 6, 0.025, 8192),
    (3, 6, 0.012, 16_384),
    (3, 4, 0.005, 16_384),
    (10, 0, 0.0, 32_768),
    (4, 0, 0.0, 65_536),
)


@dataclass(frozen=True)
class Area:
    """A sampled area and its standard error.

    Attributes
    ----------
    m2, stderr_m2 : float
        The estimate and its standard error, in m².
    """

    m2: float
    stderr_m2: float


class CrossSections:
    """The cross-sections of a scene: its projected areas with shadowing, measured by rays.

    Each is refined until its standard error is 0.075 %, or the effort has grown 256 times.

    Parameters
    ----------
    scene : Scene
        The shapes, in metres.
    seed : int
        The same seed and calls give the same figures on any number of threads.
    threads : int
        How many threads cast rays.
    """

    def __init__(self, scene: Scene, *, seed: int = 0, threads: int = 1) -> None:
        self._rng = np.random.default_rng(seed)
        self._silhouettes = Silhouettes(scene, self._rng, threads)
        # A plate seen almost edge on has an area near zero, which no number of rays gives to a share of itself.
        self._negligible_m2 = 1e-3 * self._silhouettes.rough_mean_m2

    def along(self, direction: ArrayLike) -> Area:
        """The area seen along a direction."""
        repeated = np.tile(_unit(direction), (_REPLICATES, 1))
        return self._converged(lambda effort: self._silhouettes.areas(repeated, round(2048 * effort)))

    def mean(self) -> Area:
        """The area averaged over all directions, as for a body that tumbles at random."""
        if convex := self._silhouettes.convex:
            return Area(float(convex.areas_m2.sum() / 4), 0.0)  # Cauchy's theorem

        def replicates(effort: float) -> Floats:
            directions, areas = self._sample(lambda count: hemisphere(count, self._rng), 32, effort)
            # Control variates: broad faces cause most of the swing, and the mean of |cos| is known to be 1/2.
            swing = np.abs(directions @ self._broad_normals.T) - 0.5
            weights = np.linalg.lstsq(swing - swing.mean(axis=0), areas - areas.mean(), rcond=1e-3)[0]
            return areas - swing @ weights

        return self._converged(replicates)

    def turning_about(self, axis: ArrayLike, along: ArrayLike | None = None) -> Area:
        """The area averaged over a whole turn about `axis`, seen `along` a direction or else square to the axis."""
        height = 0.0 if along is None else float(_unit(along) @ _unit(axis))
        return self._converged(
            lambda effort: self._sample(lambda count: circle(axis, count, height, self._rng.random()), 15, effort)[1]
        )

    def least(self) -> tuple[Area, Floats]:
        """The least area that a search over directions finds, and its direction."""
        return self._extreme(1.0)

    def greatest(self) -> tuple[Area, Floats]:
        """The greatest area that a search over directions finds, and its direction."""
        return self._extreme(-1.0)

    def _sample(self, directions: Callable[[int], Floats], count: int, effort: float) -> tuple[Floats, Floats]:
        """A set of directions for each replicate, one after another, and the area along each."""
        # An odd count does not fall into step with the symmetries of a box.
        every = np.concatenate([directions(round(count * effort**0.6) | 1) for _ in range(_REPLICATES)])
        return every, self._silhouettes.areas(every, round(2048 * effort**0.4))

    def _converged(self, replicates: Callable[[float], Floats]) -> Area:
        """Draws independent replicates afresh, with more effort each time, until their mean is good enough."""
        effort = 1.0
        while True:
            values = replicates(effort).reshape(_REPLICATES, -1).mean(axis=1)
            area = Area(float(values.mean()), float(values.std(ddof=1)) / math.sqrt(len(values)))
            goal = ACCURACY * max(area.m2, self._negligible_m2)
            if area.stderr_m2 <= goal or effort >= _MOST_GROWTH:
                return area
            # On a lattice the error falls about as the effort to the power -0.75. The margin saves a third try.
            effort = min(effort * 1.7 * (area.stderr_m2 / goal) ** (4 / 3), _MOST_GROWTH)

    @cached_property
    def _broad_normals(self) -> Floats:
        return _broad_normals(self._silhouettes.scene)

    @cached_property
    def _survey(self) -> tuple[Floats, Floats]:
        """Rough areas all around, square to each broad face, and edge on to each two."""
        normals = self._broad_normals
        edge_on = np.cross(normals[:, None], normals)[np.triu_indices(len(normals), 1)]
        directions = np.concatenate([hemisphere(_SURVEY_DIRECTIONS, self._rng), normals, _unit(edge_on)])
        return directions, self._silhouettes.areas(directions, _SURVEY_RAYS)

    def _extreme(self, sign: float) -> tuple[Area, Floats]:
        """Search for the direction of least `sign` × area. Every direction tried keeps its pooled estimate."""
        directions, areas = self._survey
        scores, weights = sign * areas, np.full(len(areas), float(_SURVEY_RAYS))
        # The rounds suit estimates from 4096 rays that scatter by 0.4 %; a more ragged outline needs more.
        trials = self._silhouettes.areas(directions[np.argsort(scores)[:4]].repeat(4, axis=0), 4096).reshape(4, 4)
        scatter = math.sqrt(trials.var(axis=1, ddof=1).mean()) / max(trials.mean(), self._negligible_m2)
        effort = min(max(scatter / 0.004, 1.0) ** (4 / 3), _MOST_SEARCH_EFFORT)
        for kept, tried, spread_rad, rays in _ROUNDS:
            leaders = _apart(directions, np.argsort(scores), kept, spread_rad)
            steps = spread_rad * self._rng.normal(size=(len(leaders) * tried, 3))
            near = _unit(directions[leaders].repeat(tried, axis=0) + steps)
            if sign > 0:
                near[::2] = self._edge_on(near[::2])
            rows = np.append(leaders, len(directions) + np.arange(len(near)))
            directions = np.concatenate([directions, near])
            scores, weights = (np.append(each, np.zeros(len(near))) for each in (scores, weights))
            count = round(rays * effort)
            weights[rows] += count
            scores[rows] += (
                (sign * self._silhouettes.areas(directions[rows], count) - scores[rows]) * count / weights[rows]
            )
        # Measured again, since the winner's own figure is biased by having won.
        direction = directions[rows[np.argmin(scores[rows])]]
        return self.along(direction), direction * np.sign(direction[np.abs(direction).argmax()]) + 0.0

    def _edge_on(self, directions: Floats) -> Floats:
        """Each direction moved into the plane of the nearest broad face: least areas lie in such creases."""
        heights = directions @ self._broad_normals.T
        nearest = np.abs(heights).argmin(axis=1)
        return _unit(directions - heights[np.arange(len(heights)), nearest, None] * self._broad_normals[nearest])


def circle(axis: ArrayLike, count: int, height: float = 0.0, phase: float = 0.0) -> Floats:
    """Unit vectors evenly around `axis`, whose component along it is `height`. `phase` is a share of one step."""
    pole = _unit(axis)
    first = _unit(np.cross(pole, np.roll(np.eye(3)[np.abs(pole).argmax()], 1)))
    angles = math.tau * (np.arange(count)[:, None] + phase) / count
    level = math.sqrt(max(1 - height**2, 0.0))
    return height * pole + level * (np.cos(angles) * first + np.sin(angles) * np.cross(pole, first))


def _unit(vectors: ArrayLike) -> Floats:
    lengths = np.linalg.norm(np.asarray(vectors, dtype=float), axis=-1, keepdims=True)
    if not (lengths > 0).all():
        raise ValueError("a direction cannot be zero")
    return np.asarray(vectors / lengths)


def _apart(directions: Floats, ranking: NDArray[np.intp], count: int, angle_rad: float) -> NDArray[np.intp]:
    """The first `count` of the ranked directions that lie more than an angle from each better one."""
    kept: list[int] = []
    while len(ranking) and len(kept) < count:
        kept.append(ranking[0])
        ranking = ranking[np.abs(directions[ranking] @ directions[ranking[0]]) < math.cos(angle_rad) - 1e-12]
    return np.array(kept)


def _broad_normals(scene: Scene) -> Floats:
    """The body axes, and the normals that the most area shares."""
    stride = len(scene.triangles) // 200_000 + 1
    vectors = area_vectors(scene.triangles[::stride])
    areas = np.maximum(np.linalg.norm(vectors, axis=1), np.finfo(float).tiny)
    normals = vectors / areas[:, None]
    # A normal and its opposite are one. The weights are irregular so that no usual normal is square to them.
    normals = normals * np.where(normals @ (0.83, 0.47, 0.31) < 0, -1, 1)[:, None]
    cell = np.unique(np.round(normals * 200) @ (1, 1e3, 1e6), return_inverse=True)[1]
    sums = np.stack([np.bincount(cell, areas * normals[:, axis]) for axis in range(3)], axis=1)
    broadest = sums[np.argsort(-np.linalg.norm(sums, axis=1))[:_BROAD_FACES]]
    ranked = np.concatenate([_unit(broadest[broadest.any(axis=1)]), np.eye(3)])
    return ranked[_apart(ranked, np.arange(len(ranked)), len(ranked), 1e-3)]
