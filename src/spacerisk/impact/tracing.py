"""Draw shot lines, cast them, and find the area that each stands for.

Every bounding box draws its own lines. A line is weighted by the summed density of all the boxes whose triangles it
crosses (the balance heuristic of multiple importance sampling), so it counts once whichever of them drew it.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtri

from spacerisk.arrays import Floats, Integers
from spacerisk.compiled import helper, hot_loop, int64
from spacerisk.impact.arrays import row_of, take_rows
from spacerisk.impact.bins import direction_bin
from spacerisk.impact.bounding_boxes import BoundingBoxes
from spacerisk.impact.encounter import Encounter
from spacerisk.impact.importance import Mixture, Strata
from spacerisk.impact.lines import Lines, Rays
from spacerisk.sobol import BITS, sobol_points

# Columns of a line's uniform numbers. The Sobol' sequence is most even in its first ones.
_BEAM, _PLACE, _POSE, _DEVIATE, _CELL = 0, slice(1, 3), [3, 4, 5, 9, 10, 11], 6, slice(7, 9)
_COLUMNS = 12
_LINES_PER_BATCH = 30_000


@dataclass(frozen=True, eq=False)
class Plan:
    """One replicate's lines: `counts` through each bounding box, with beams drawn from its part's mixture."""

    boxes: BoundingBoxes
    strata: Strata
    mixture: Mixture
    counts: Integers


def trace(
    encounter: Encounter, plan: Plan, seed: tuple[int, ...], start: Integers, stop: Integers
) -> Iterator[tuple[Lines, Rays]]:
    """Each bounding box's lines from `start` up to `stop`, in batches. `seed` names the replicate."""
    random = np.random.default_rng(seed)
    shifts = random.integers(0, 2**BITS, (len(plan.counts), _COLUMNS), dtype=np.uint32)
    points = sobol_points(int(stop.max()), _COLUMNS)
    ends = np.cumsum(stop - start)
    for first in range(0, ends[-1], _LINES_PER_BATCH):
        number = np.arange(first, min(first + _LINES_PER_BATCH, ends[-1]))
        box = np.searchsorted(ends, number, side="right")
        uniform = ((points.take(number + (stop - ends)[box], axis=0) ^ shifts.take(box, axis=0)) + 0.5) * 2.0**-BITS
        cloud_seed = int(np.random.default_rng([*seed, int(start[0]), first]).integers(2**63))
        yield _batch(encounter, plan, box, uniform, cloud_seed)


def _batch(encounter: Encounter, plan: Plan, box: Integers, uniform: Floats, seed: int) -> tuple[Lines, Rays]:
    target, beams, boxes = encounter.target, encounter.beams, plan.boxes
    slot, body_of = plan.mixture.slot[boxes.part], target.body_of[boxes.part]
    strata, beam = plan.strata, np.empty(len(box), np.int32)
    _draw_beams(
        plan.mixture.cumulative, slot[box], strata.cumulative, strata.cell_starts, strata.order,
        uniform[:, _BEAM].copy(), beam,
    )  # fmt: skip
    local = beams.local_directions(beam, uniform[:, _CELL])
    tracking = any(body.tracker for body in target.bodies)
    source, sun = beams.in_body(beam, local, uniform[:, _POSE], with_sun=tracking)
    angles, directions = target.angles(sun), -source
    as_drawn = np.array([body.turn(directions, -angle) for body, angle in zip(target.bodies, angles, strict=True)])

    points = np.empty((len(box), 3))
    _draw_points(boxes.centre, boxes.axes, boxes.size, body_of, box, as_drawn, uniform[:, _PLACE].copy(), points)
    for index, body in enumerate(target.bodies):
        if body.tracker:
            rows = np.flatnonzero(body_of[box] == index)
            points[rows] = body.carry(points[rows], angles[index, rows])
    origins = points - target.reach_m * directions
    found = target.cast(origins, directions, angles, as_drawn)
    origins_as_drawn = as_drawn  # read only for padded boxes
    if boxes.first_padded < len(plan.counts):
        origins_as_drawn = np.array(
            [body.carry(origins, -angle) for body, angle in zip(target.bodies, angles, strict=True)]
        )
    area_m2 = np.zeros(len(box))
    _fill_weights(
        strata.cell, strata.within, plan.mixture.chance, slot, plan.counts,
        boxes.centre, boxes.axes, boxes.size, boxes.of_triangle, boxes.first_padded, body_of, box, beam,
        origins_as_drawn, as_drawn, found.offsets, found.triangle, np.full(len(plan.counts), -1), area_m2,
    )  # fmt: skip

    rows = np.flatnonzero(area_m2)
    offsets, at = take_rows(found.offsets, rows)
    deviate = ndtri(uniform[rows, _DEVIATE])
    local_bin = direction_bin(local)[rows]
    body_bin = local_bin if source is local else direction_bin(source)[rows]
    lines = Lines(
        beam[rows], area_m2[rows], local_bin, body_bin, deviate,
        offsets, found.triangle[at], found.distance[at], found.cosine[at], np.zeros(len(at), np.float32),
    )  # fmt: skip
    rays = Rays(origins.take(rows, axis=0), directions.take(rows, axis=0), angles.take(rows, axis=1), seed)
    if encounter.shielding.arrays.solid.any():
        measure_solids(encounter, lines, rays)
    return lines, rays


def measure_solids(encounter: Encounter, lines: Lines, rays: Rays) -> None:
    """Fill in `lines.thickness_m` wherever a line enters a solid."""
    target, shields = encounter.target, encounter.shielding.arrays
    owner = target.component[lines.facet]
    at = np.flatnonzero(shields.solid[lines.facet] & (lines.cosine < 0))
    line = row_of(lines.offsets)[at]
    points = rays.origins[line] + lines.distance_m[at, None] * rays.directions[line]
    for index, body in enumerate(target.bodies):
        rows = np.flatnonzero(target.body_of[owner[at]] == index)
        points[rows] = body.carry(points[rows], -rays.angles[index, line[rows]])
    lines.thickness_m[at] = target.thickness_m(points, lines.facet[at], encounter.shielding.solids)


@helper
def _first_above(cumulative: Floats, low: int, high: int, value: float) -> int:
    """The first of `low:high` whose running sum passes `value`, which is below the last."""
    high -= 1
    while low < high:
        middle = (low + high) // 2
        if cumulative[middle] > value:
            high = middle
        else:
            low = middle + 1
    return low


@hot_loop
def _draw_beams(
    of_mixture: Floats, slot: Integers, of_level: Floats, cell_starts: Integers, order: Integers, uniform: Floats,
    beam: NDArray[np.int32],
) -> None:  # fmt: skip
    """Draw a cell and a level from the running sums `of_mixture`, then a beam from those `of_level`."""
    levels, count = len(of_level), of_mixture.shape[1]
    for line in range(len(slot)):
        running = of_mixture[slot[line]]
        value = uniform[line] * running[-1]
        pick = _first_above(running, 0, count, value)
        below = running[pick - 1] if pick else 0.0
        # What is left of the number picks the beam, so that the two choices are even together.
        rest = min((value - below) / (running[pick] - below), 1 - 1e-12)
        running, cell = of_level[pick % levels], pick // levels
        low, high = cell_starts[cell], cell_starts[cell + 1]
        beam[line] = order[_first_above(running, low, high, rest * running[high - 1])]


@helper
def _projected_faces(axes: Floats, size: Floats, box: int, x: float, y: float, z: float) -> tuple[float, float, float]:
    """The projected area of a box's three pairs of faces, signed by the side that a ray along (x, y, z) sees."""
    a, b, c = size[box, 0], size[box, 1], size[box, 2]
    return (
        b * c * (axes[box, 0, 0] * x + axes[box, 0, 1] * y + axes[box, 0, 2] * z),
        c * a * (axes[box, 1, 0] * x + axes[box, 1, 1] * y + axes[box, 1, 2] * z),
        a * b * (axes[box, 2, 0] * x + axes[box, 2, 1] * y + axes[box, 2, 2] * z),
    )


@hot_loop
def _draw_points(
    centre: Floats, axes: Floats, size: Floats, body_of: Integers, box: Integers, directions: Floats, uniform: Floats,
    points: Floats,
) -> None:  # fmt: skip
    """Fill `points` with points on the boxes' near faces, uniform over each box's projected area."""
    for line in range(len(box)):
        w = box[line]
        body = body_of[w]
        seen = _projected_faces(
            axes, size, w, directions[body, line, 0], directions[body, line, 1], directions[body, line, 2]
        )
        face, value = 0, uniform[line, 0] * (math.fabs(seen[0]) + math.fabs(seen[1]) + math.fabs(seen[2]))
        while face < 2 and value >= math.fabs(seen[face]):
            face, value = face + 1, value - math.fabs(seen[face])
        across, up = (face + 1) % 3, (face + 2) % 3
        depth = -math.copysign(0.5, seen[face]) * size[w, face]
        side = (value / math.fabs(seen[face]) - 0.5) * size[w, across] if seen[face] else 0.0
        height = (uniform[line, 1] - 0.5) * size[w, up]
        for k in range(3):
            points[line, k] = (
                centre[w, k] + depth * axes[w, face, k] + side * axes[w, across, k] + height * axes[w, up, k]
            )


@helper
def _crosses_box(centre: Floats, size: Floats, w: int, origin: Floats, direction: Floats) -> bool:
    """Whether a line goes through a padded box, whose axes are the body's."""
    near, far = -math.inf, math.inf
    for k in range(3):
        to_centre, half = centre[w, k] - origin[k], size[w, k] / 2
        if direction[k] != 0:
            near = max(near, (to_centre - math.copysign(half, direction[k])) / direction[k])
            far = min(far, (to_centre + math.copysign(half, direction[k])) / direction[k])
        elif math.fabs(to_centre) > half:
            return False
    return near <= far + 1e-12 * math.fabs(far)


@hot_loop
def _fill_weights(
    cell_of: Integers, within: Floats, chances: Floats, slot_of: Integers, counts: Integers,
    centre: Floats, axes: Floats, size: Floats, box_of: Integers, first_padded: int,
    body_of: Integers, box: Integers, beam: Integers, origins: Floats, directions: Floats, offsets: Integers,
    triangle: Integers, met_on: Integers, area_m2: Floats,
) -> None:  # fmt: skip
    """The importance weight of each shot line, in m²: 1 / its sampling density, or 0 if it misses its own part."""
    for line in range(len(box)):
        density, cell, first, last = 0.0, cell_of[beam[line]], offsets[line], offsets[line + 1]
        for at in range(first, last + len(counts) - first_padded if last > first else last):
            w = int64(box_of[triangle[at]]) if at < last else first_padded + at - last
            body, slot, chance = body_of[w], slot_of[w], 0.0
            if met_on[w] == line or (
                at >= last and not _crosses_box(centre, size, w, origins[body, line], directions[body, line])
            ):
                continue
            x, y, z = directions[body, line, 0], directions[body, line, 1], directions[body, line, 2]
            a, b, c = _projected_faces(axes, size, w, x, y, z)
            outline = math.fabs(a) + math.fabs(b) + math.fabs(c)
            if outline > 0:
                met_on[w] = line
                for level in range(chances.shape[2]):
                    chance += chances[slot, cell, level] * within[beam[line], level]
                density += counts[w] * chance / outline
        if met_on[box[line]] == line and density > 0:
            area_m2[line] = 1 / density
