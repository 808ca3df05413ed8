"""Builds an 8-wide bounding volume hierarchy by the binned surface area heuristic (Wald 2007).

The tree only narrows down which triangles a ray may cross, so it is kept in single precision, in coordinates
scaled to the unit ball, with boxes padded by more than any rounding error.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from spacerisk.arrays import Floats, Singles
from spacerisk.compiled import helper, hot_loop
from spacerisk.geometry.simd import LANES

# A node is rows of LANES words: low x, y, z; high x, y, z; children; one spare to fill its cache lines.
# A child >= 0 is a node, and any other is the leaf ~child.
NODE_WORDS = 8 * LANES
CHILDREN = 6 * LANES
# A leaf is rows of LANES words: x, y, z of each corner, then the triangles' indices (-1 in an unused lane).
LEAF_WORDS = 10 * LANES
TRIANGLES = 9 * LANES

_PADDING = 2e-6
_BINS = 16
_FAR = np.float32(1e9)
_INDEX = 6  # A box is low x, y, z; high x, y, z; its triangle's index, as bits.


@dataclass(frozen=True, eq=False)
class Bvh:
    """The tree, in the coordinates (point - centre) / radius. Node 0 is the root."""

    nodes: Singles
    leaves: Singles
    depth: int
    centre: Floats
    radius: float


def build(triangles: Floats, low: Floats, high: Floats) -> Bvh:
    """The tree over triangles that lie between the corners `low` and `high`."""
    count = len(triangles)
    centre, radius = (low + high) / 2, float(np.linalg.norm(high - low)) / 2 or 1.0
    boxes = np.empty((count, 8), np.float32)
    _fill_boxes(triangles, centre, 1 / radius, boxes)
    order = boxes.view(np.int32)[:, _INDEX]
    order[:] = np.arange(count)
    # Sized for the worst case; pages that are never written cost nothing.
    nodes = _aligned((count // 4 + 1) * NODE_WORDS)
    spans = np.empty((count // 4 + 1, 3), np.int64)
    leaf_spans = np.empty((count, 2), np.int64)
    while (built := _grow(boxes, nodes, nodes.view(np.int32), spans, leaf_spans, *_scratch()))[0] < 0:
        nodes, spans = _aligned(2 * len(nodes)), np.empty((2 * len(spans), 3), np.int64)
    node_count, leaf_count, depth = built
    leaves = _aligned(leaf_count * LEAF_WORDS)
    _fill_leaves(triangles, centre, 1 / radius, order, leaf_spans[:leaf_count], leaves, leaves.view(np.int32))
    return Bvh(nodes[: node_count * NODE_WORDS], leaves, depth, centre, radius)


def _aligned(words: int) -> Singles:
    """An array that starts on a cache line."""
    raw = np.empty(words + 16, np.float32)
    skip = -raw.ctypes.data % 64 // 4
    return raw[skip : skip + words]


def _scratch() -> tuple[NDArray[np.int64], Singles, Singles, NDArray[np.int64], Floats]:
    return (
        np.empty((LANES, 2), np.int64),
        np.empty((LANES, 6), np.float32),
        np.empty((_BINS + 1, 6), np.float32),
        np.empty(_BINS, np.int64),
        np.empty(_BINS),
    )


@hot_loop
def _fill_boxes(triangles: Floats, centre: Floats, scale: float, boxes: Singles) -> None:
    for i in range(len(triangles)):
        for axis in range(3):
            a, b, c = triangles[i, 0, axis], triangles[i, 1, axis], triangles[i, 2, axis]
            boxes[i, axis] = (min(a, b, c) - centre[axis]) * scale - _PADDING
            boxes[i, axis + 3] = (max(a, b, c) - centre[axis]) * scale + _PADDING


@hot_loop
def _fill_leaves(
    triangles: Floats,
    centre: Floats,
    scale: float,
    order: NDArray[np.int32],
    spans: NDArray[np.int64],
    leaves: Singles,
    links: NDArray[np.int32],
) -> None:
    for leaf in range(len(spans)):
        for lane in range(LANES):
            at, place = leaf * LEAF_WORDS + lane, spans[leaf, 0] + lane
            used = place < spans[leaf, 1]
            triangle = order[place if used else spans[leaf, 0]]
            links[at + TRIANGLES] = triangle if used else -1
            for corner in range(3):
                for axis in range(3):
                    leaves[at + (3 * corner + axis) * LANES] = (
                        triangles[triangle, corner, axis] - centre[axis]
                    ) * scale


@helper
def _clear(boxes: Singles, row: int) -> None:
    for axis in range(3):
        boxes[row, axis], boxes[row, axis + 3] = _FAR, -_FAR


@helper
def _absorb(boxes: Singles, row: int, others: Singles, other: int) -> None:
    for axis in range(3):
        boxes[row, axis] = min(boxes[row, axis], others[other, axis])
        boxes[row, axis + 3] = max(boxes[row, axis + 3], others[other, axis + 3])


@helper
def _half_area(boxes: Singles, row: int) -> float:
    x, y, z = boxes[row, 3] - boxes[row, 0], boxes[row, 4] - boxes[row, 1], boxes[row, 5] - boxes[row, 2]
    return x * y + y * z + z * x


@helper
def _enclose(out: Singles, row: int, boxes: Singles, start: int, end: int) -> None:
    _clear(out, row)
    for i in range(start, end):
        _absorb(out, row, boxes, i)


@helper
def _split(boxes: Singles, start: int, end: int, bins: Singles, counts: NDArray[np.int64], costs: Floats) -> int:
    """Reorders `boxes[start:end]` into the two groups that are cheapest to search; gives where the second starts."""
    best_cost, best_axis, best_bin, best_low, best_scale = math.inf, -1, 0, _FAR, 0.0
    sweep = _BINS
    for axis in range(3):
        low, high = _FAR, -_FAR
        for i in range(start, end):
            middle = boxes[i, axis] + boxes[i, axis + 3]
            low, high = min(low, middle), max(high, middle)
        if high <= low:
            continue
        scale = _BINS * 0.999 / float(high - low)
        for k in range(_BINS):
            _clear(bins, k)
            counts[k] = 0
        for i in range(start, end):
            k = int((boxes[i, axis] + boxes[i, axis + 3] - low) * scale)
            _absorb(bins, k, boxes, i)
            counts[k] += 1
        # A leaf costs the same however full it is, so triangles are counted in leaves.
        _clear(bins, sweep)
        count = 0
        for k in range(_BINS - 1, 0, -1):
            _absorb(bins, sweep, bins, k)
            count += counts[k]
            costs[k] = _half_area(bins, sweep) * ((count + LANES - 1) // LANES)
        _clear(bins, sweep)
        count = 0
        for k in range(_BINS - 1):
            _absorb(bins, sweep, bins, k)
            count += counts[k]
            cost = _half_area(bins, sweep) * ((count + LANES - 1) // LANES) + costs[k + 1]
            if cost < best_cost and count < end - start:
                best_cost, best_axis, best_bin, best_low, best_scale = cost, axis, k, low, scale
    if best_axis < 0:
        return (start + end) // 2
    left, right = start, end - 1
    while left <= right:
        middle = boxes[left, best_axis] + boxes[left, best_axis + 3]
        if int((middle - best_low) * best_scale) <= best_bin:
            left += 1
        else:
            for word in range(8):
                boxes[left, word], boxes[right, word] = boxes[right, word], boxes[left, word]
            right -= 1
    return left


@hot_loop
def _grow(
    boxes: Singles,
    nodes: Singles,
    links: NDArray[np.int32],
    spans: NDArray[np.int64],
    leaf_spans: NDArray[np.int64],
    groups: NDArray[np.int64],
    group_boxes: Singles,
    bins: Singles,
    counts: NDArray[np.int64],
    costs: Floats,
) -> tuple[int, int, int]:
    """Fills the nodes level by level. Gives the numbers of nodes (-1 if they do not fit), leaves and levels."""
    spans[0, 0], spans[0, 1], spans[0, 2] = 0, len(boxes), 1
    node, node_count, leaf_count = 0, 1, 0
    while node < node_count:
        groups[0, 0], groups[0, 1] = spans[node, 0], spans[node, 1]
        _enclose(group_boxes, 0, boxes, groups[0, 0], groups[0, 1])
        used = 1
        while used < LANES:
            widest, widest_area = -1, -1.0
            for lane in range(used):
                if groups[lane, 1] - groups[lane, 0] > LANES and _half_area(group_boxes, lane) > widest_area:
                    widest, widest_area = lane, _half_area(group_boxes, lane)
            if widest < 0:
                break
            start, end = groups[widest, 0], groups[widest, 1]
            middle = _split(boxes, start, end, bins, counts, costs)
            groups[widest, 1], groups[used, 0], groups[used, 1] = middle, middle, end
            _enclose(group_boxes, widest, boxes, start, middle)
            _enclose(group_boxes, used, boxes, middle, end)
            used += 1
        for lane in range(LANES):
            at, start, end = node * NODE_WORDS + lane, groups[lane, 0], groups[lane, 1]
            if lane >= used:
                _clear(group_boxes, lane)
                links[at + CHILDREN] = 0
            elif end - start <= LANES:
                leaf_spans[leaf_count, 0], leaf_spans[leaf_count, 1] = start, end
                links[at + CHILDREN] = ~leaf_count
                leaf_count += 1
            elif node_count == len(spans):
                return -1, 0, 0
            else:
                spans[node_count, 0], spans[node_count, 1], spans[node_count, 2] = start, end, spans[node, 2] + 1
                links[at + CHILDREN] = node_count
                node_count += 1
            for row in range(6):
                nodes[at + row * LANES] = group_boxes[lane, row]
        node += 1
    return node_count, leaf_count, spans[node_count - 1, 2]
