"""The compiled ray cast: walk the tree, test the triangles exactly, and put the crossings in order."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from spacerisk.arrays import Flags, Floats, Integers, Singles
from spacerisk.compiled import helper, hot_loop
from spacerisk.geometry.bvh import CHILDREN, LEAF_WORDS, NODE_WORDS, TRIANGLES
from spacerisk.geometry.simd import boxes_met, lowest_bit, prefetch, product_error, triangles_near

Triple = tuple[float, float, float]

LEAF_BATCH = 32


class Target(NamedTuple):
    """A scene and its tree. The `links` are the tree's arrays again, read as integers."""

    nodes: Singles
    node_links: Integers
    leaves: Singles
    leaf_links: Integers
    centre: Floats
    radius: float
    triangles: Floats
    part: Integers
    closed: Flags
    size_rank: NDArray[np.int64]
    contact: float


class Hits(NamedTuple):
    """The output buffers for crossings. `rank` is scratch space for sorting those that coincide."""

    distance: Floats
    triangle: Integers
    part: Integers
    cosine: Floats
    rank: NDArray[np.int64]


@hot_loop
def cast_rays(
    target: Target,
    origins: Floats,
    directions: Floats,
    first_only: bool,
    stack: Integers,
    hits: Hits,
    offsets: NDArray[np.int64],
) -> int:
    """Writes ray i's crossings at `offsets[i]:offsets[i + 1]` of `hits`. Gives how many rays found room, or -1."""
    count = offsets[0]
    for ray in range(len(origins)):
        row = ray if len(directions) > 1 else 0
        origin = origins[ray, 0], origins[ray, 1], origins[ray, 2]
        dx, dy, dz = directions[row, 0], directions[row, 1], directions[row, 2]
        scale = 1 / math.sqrt(dx * dx + dy * dy + dz * dz)
        # The tree is read unchecked, so a ray that is not finite must not reach it.
        if not (0 < scale < math.inf and math.isfinite(origin[0] + origin[1] + origin[2])):
            return -1
        end = _collect(target, origin, (dx * scale, dy * scale, dz * scale), first_only, stack, hits, count)
        if end < 0:
            return ray
        if end - count > 1:
            _sort(hits, count, end)
            end = _settle_contacts(target, hits, count, end)
        offsets[ray + 1] = count = end
    return len(origins)


@helper
def _inverse(component: float) -> np.float32:
    return np.float32(1) / np.float32(math.copysign(max(abs(component), 1e-20), component))


@helper
def _collect(
    target: Target, origin: Triple, direction: Triple, first_only: bool, stack: Integers, hits: Hits, count: int
) -> int:
    """Appends one ray's crossings, in no order. Gives the new count, or -1 if they do not fit."""
    dx, dy, dz = direction
    # Single precision is enough once the ray is taken from its point nearest the centre.
    scale = 1 / target.radius
    x, y, z = origin[0] - target.centre[0], origin[1] - target.centre[1], origin[2] - target.centre[2]
    begin = (x * dx + y * dy + z * dz) * scale
    x, y, z = x * scale - begin * dx, y * scale - begin * dy, z * scale - begin * dz
    if x * x + y * y + z * z > 1.001:
        return count
    point = np.float32(x), np.float32(y), np.float32(z)
    inverse = _inverse(dx), _inverse(dy), _inverse(dz)
    near_rows = 3 * (inverse[0] < 0), 1 + 3 * (inverse[1] < 0), 2 + 3 * (inverse[2] < 0)

    # Nodes stack up from the bottom of `stack` and leaves from the top: batches branch less than a mix.
    size = len(stack)
    stack[0], top, waiting = 0, 1, size
    while top > 0:
        while top > 0 and size - waiting < (1 if first_only else LEAF_BATCH):
            top -= 1
            at = stack[top] * NODE_WORDS
            lanes = boxes_met(target.nodes, at, near_rows, point, inverse, np.float32(begin))
            while lanes:
                child = target.node_links[np.uint64(at + CHILDREN + lowest_bit(lanes))]
                lanes &= lanes - 1
                is_leaf = child < 0
                stack[np.uint64(top)], stack[np.uint64(waiting - 1)] = child, ~child
                top += 1 - is_leaf
                waiting -= is_leaf
        if waiting == size:
            break

        # Woop, Benthin and Wald (2013): shear space so that the ray runs along its longest axis.
        if abs(dx) > max(abs(dy), abs(dz)):
            axes, along, across, foot = (1, 2, 0), dx, (dy, dz), (y, z, x)
            start = origin[1], origin[2], origin[0]
        elif abs(dy) > abs(dz):
            axes, along, across, foot = (2, 0, 1), dy, (dz, dx), (z, x, y)
            start = origin[2], origin[0], origin[1]
        else:
            axes, along, across, foot = (0, 1, 2), dz, (dx, dy), (x, y, z)
            start = origin
        shear = across[0] / along, across[1] / along
        rough_shear = np.float32(shear[0]), np.float32(shear[1])
        rough_foot = np.float32(foot[0] - shear[0] * foot[2]), np.float32(foot[1] - shear[1] * foot[2])
        found = count
        while waiting < size:
            at = stack[np.uint64(waiting)] * LEAF_WORDS
            waiting += 1
            lanes = triangles_near(target.leaves, at, axes, rough_shear, rough_foot)
            while lanes:
                triangle = target.leaf_links[np.uint64(at + TRIANGLES + lowest_bit(lanes))]
                lanes &= lanes - 1
                if triangle < 0:
                    break
                if found == len(hits.triangle):
                    return -1
                prefetch(target.triangles, 9 * np.int64(triangle))
                prefetch(target.triangles, 9 * np.int64(triangle) + 8)
                hits.triangle[np.uint64(found)] = triangle
                found += 1
        for candidate in range(count, found):
            index = np.uint64(hits.triangle[np.uint64(candidate)])
            distance, cosine = _cross(target.triangles, index, start, axes, shear, along)
            if distance >= 0:
                slot = np.uint64(count)
                hits.distance[slot], hits.cosine[slot] = distance, cosine
                hits.triangle[slot], hits.part[slot] = index, target.part[index]
                count += 1
                if first_only:
                    return count
    return count


@helper
def _side(ax: float, ay: float, bx: float, by: float) -> float:
    """Twice the area between the origin and the edge ab, with its exact sign.

    An origin on the edge is nudged by (ε, ε²), the same way for every edge. Of the triangles that share an edge
    or a vertex, just one then holds it (Edelsbrunner and Mücke 1990).
    """
    area = ax * by - ay * bx
    if area == 0:
        area = product_error(ax, by) - product_error(ay, bx)
        if area == 0:
            nudge = ay - by if ay != by else bx - ax
            return math.copysign(1e-290, nudge) if nudge else 0.0
    return area


@helper
def _cross(
    triangles: Floats,
    index: np.uint64,
    start: Triple,
    axes: tuple[int, int, int],
    shear: tuple[float, float],
    along: float,
) -> tuple[float, float]:
    """The distance to a triangle (negative for a miss) and the cosine to its normal."""
    i, j, k = np.uint64(axes[0]), np.uint64(axes[1]), np.uint64(axes[2])
    ax, ay, az = triangles[index, 0, i] - start[0], triangles[index, 0, j] - start[1], triangles[index, 0, k] - start[2]
    bx, by, bz = triangles[index, 1, i] - start[0], triangles[index, 1, j] - start[1], triangles[index, 1, k] - start[2]
    cx, cy, cz = triangles[index, 2, i] - start[0], triangles[index, 2, j] - start[1], triangles[index, 2, k] - start[2]
    ex, ey, ez, fx, fy, fz = bx - ax, by - ay, bz - az, cx - ax, cy - ay, cz - az
    ax, ay = ax - shear[0] * az, ay - shear[1] * az
    bx, by = bx - shear[0] * bz, by - shear[1] * bz
    cx, cy = cx - shear[0] * cz, cy - shear[1] * cz
    u, v, w = _side(bx, by, cx, cy), _side(cx, cy, ax, ay), _side(ax, ay, bx, by)
    if not ((min(u, v, w) > 0) | (max(u, v, w) < 0)):
        return -1.0, 0.0
    total = u + v + w
    normal = math.sqrt((ey * fz - ez * fy) ** 2 + (ez * fx - ex * fz) ** 2 + (ex * fy - ey * fx) ** 2)
    return (u * az + v * bz + w * cz) / (total * along), max(-1.0, min(1.0, total * along / normal))


@helper
def _sort(hits: Hits, start: int, end: int) -> None:
    """Shell sort by distance: an insertion sort for the usual few crossings, and not quadratic for thousands."""
    gap = 1
    while gap < (end - start) // 9:
        gap = 3 * gap + 1
    while gap > 0:
        for i in range(start + gap, end):
            at = np.uint64(i)
            distance, triangle, part, cosine = hits.distance[at], hits.triangle[at], hits.part[at], hits.cosine[at]
            while i - gap >= start and hits.distance[np.uint64(i - gap)] > distance:
                _move(hits, i - gap, i)
                i -= gap
            at = np.uint64(i)
            hits.distance[at], hits.triangle[at], hits.part[at], hits.cosine[at] = distance, triangle, part, cosine
        gap //= 3


@helper
def _move(hits: Hits, source: int, to: int) -> None:
    i, j = np.uint64(source), np.uint64(to)
    hits.distance[j], hits.cosine[j] = hits.distance[i], hits.cosine[i]
    hits.triangle[j], hits.part[j] = hits.triangle[i], hits.part[i]


@helper
def _settle_contacts(target: Target, hits: Hits, start: int, end: int) -> int:
    """Orders each run of crossings whose faces touch, and drops doubled sheets. Gives the new end."""
    first = start
    while first < end - 1:
        last = first + 1
        while last < end:
            i, j = np.uint64(last - 1), np.uint64(last)
            if (hits.distance[j] - hits.distance[i]) * max(abs(hits.cosine[i]), abs(hits.cosine[j])) > target.contact:
                break
            last += 1
        if last - first > 1:
            doubled = _order_contact(target, hits, start, first, last)
            if doubled:
                for source in range(last, end):
                    _move(hits, source, source - doubled)
                last, end = last - doubled, end - doubled
        first = last
    return end


@helper
def _order_contact(target: Target, hits: Hits, start: int, first: int, last: int) -> int:
    """Sorts the coincident crossings `first:last` by rank, doubled sheets last. Gives how many those are."""
    parts, doubled = len(target.size_rank), 0
    for i in range(first, last):
        part, leaving = hits.part[i], hits.cosine[i] > 0
        closed = target.closed[hits.triangle[i]]
        twin = opposite = False
        for j in range(first, last):
            if j != i and hits.part[j] == part:
                other_closed = target.closed[hits.triangle[j]]
                twin |= other_closed or hits.triangle[j] < hits.triangle[i]
                opposite |= other_closed and (hits.cosine[j] > 0) != leaving
        size = target.size_rank[part]
        if twin and not closed:
            rank = 4 * parts
            doubled += 1
        elif not closed or (opposite and _depth(target, hits, start, first, part) <= 0):
            # A foil, or a grazed corner, is entered before it is left.
            rank = parts + 2 * size + leaving
        else:
            rank = size if leaving else 4 * parts - 1 - size
        hits.rank[i - first] = rank
    # The distances stay put, so that they still rise.
    for i in range(first + 1, last):
        j = i
        while j > first and hits.rank[j - first - 1] > hits.rank[j - first]:
            hits.rank[j - first - 1], hits.rank[j - first] = hits.rank[j - first], hits.rank[j - first - 1]
            hits.triangle[j - 1], hits.triangle[j] = hits.triangle[j], hits.triangle[j - 1]
            hits.part[j - 1], hits.part[j] = hits.part[j], hits.part[j - 1]
            hits.cosine[j - 1], hits.cosine[j] = hits.cosine[j], hits.cosine[j - 1]
            j -= 1
    return doubled


@helper
def _depth(target: Target, hits: Hits, start: int, end: int, part: int) -> int:
    """How many of a part's bodies the crossings `start:end` have entered and not left."""
    depth = 0
    for i in range(start, end):
        if hits.part[i] == part and target.closed[hits.triangle[i]]:
            depth += -1 if hits.cosine[i] > 0 else 1
    return depth
