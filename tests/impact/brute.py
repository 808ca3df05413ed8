"""Impacts on boxes by slab tests on a lattice: no ray caster, no importance sampling and no tally of ours."""

import math
from collections import Counter

import numpy as np
from scipy.spatial.transform import Rotation

from spacerisk.ballistics.equations import stack
from tests.impact.models import ALLOY, YEARS, flux


def kill_sets(boxes, azimuth_deg, elevation_deg, speed_km_s, steps=110):
    """Expected particles by the exact set of boxes that they defeat. A box is (size, centre, yaw-pitch-roll, mm)."""
    az, el = math.radians(azimuth_deg), math.radians(elevation_deg)
    along = -np.array([math.cos(el) * math.cos(az), math.cos(el) * math.sin(az), -math.sin(el)])
    across = np.linalg.svd(along[None])[2][1:]
    turns = {name: Rotation.from_euler("ZYX", box[2], degrees=True).as_matrix() for name, box in boxes.items()}
    signs = np.array([[x, y, z] for x in (-0.5, 0.5) for y in (-0.5, 0.5) for z in (-0.5, 0.5)])
    outline = np.vstack([(signs * box[0]) @ turns[name].T + box[1] for name, box in boxes.items()]) @ across.T
    low, span = outline.min(axis=0), np.ptp(outline, axis=0)
    index = np.arange(steps**2) + 0.5
    points = (low + span * np.column_stack([index / steps**2, index * (math.sqrt(5) - 1) / 2 % 1])) @ across

    crossings = [[] for _ in points]
    for name, (size, centre, _, mm) in boxes.items():
        start, heading = (points - centre) @ turns[name], along @ turns[name]
        ends = np.sort([(side * np.array(size) / 2 - start) / heading for side in (-1, 1)], axis=0)
        for line in np.flatnonzero(ends[0].max(axis=1) < ends[1].min(axis=1)):
            for face, distances in ((ends[0, line].argmax(), ends[0, line]), (ends[1, line].argmin(), ends[1, line])):
                crossings[line].append((distances[face], abs(heading[face]), mm * 1e-3, name))

    sets = Counter()
    for walls in map(sorted, crossings):
        limits, through = {}, 0.0
        for count, (distance, cos, thickness, name) in enumerate(walls):
            ahead = [(t, 2700.0, (distance - s) * cos) for s, _, t, _ in walls[:count]]
            own = stack(speed_km_s * 1e3, math.acos(cos), 2800.0, material=ALLOY, wall_m=thickness, ahead=ahead)
            through = max(through, own)
            limits.setdefault(name, through)
        above = [*map(flux, limits.values()), 0.0]
        for count in range(len(limits)):
            sets[frozenset(list(limits)[: count + 1])] += (
                (above[count] - above[count + 1]) * YEARS * span.prod() / steps**2
            )
    return sets
