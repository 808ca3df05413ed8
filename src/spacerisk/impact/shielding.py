"""The wall on each facet of a target, and what defeating it means."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from spacerisk.arrays import Flags, Floats, Integers
from spacerisk.ballistics.degradation import Curve
from spacerisk.ballistics.laws import depths_to_fail
from spacerisk.ballistics.limits.layers import as_plate
from spacerisk.ballistics.packed import pack_walls
from spacerisk.impact.arrays import offsets_of
from spacerisk.impact.protection import Protection
from spacerisk.impact.target import Target


class ShieldArrays(NamedTuple):
    """A target's shielding as flat arrays, which compiled kernels can read."""

    table: Floats
    """One row for each distinct wall, from `pack_walls`."""
    probabilistic: bool
    contact_m: float
    """Faces that are nearer than this touch."""
    # By facet
    component: Integers
    closed: Flags
    wall: Integers
    """A row of `table`, or -1 where nothing stops a particle."""
    solid: Flags
    # By component
    structure: Flags
    fatal_degree: Floats
    """The damage degree that leaves nothing; 0 for a component with no degradation curve."""
    crater_plate_m: Floats
    """The plate that a crater of a solid's failure depth would just perforate; infinite with no such depth."""
    curve_starts: Integers
    # The points of the degradation curves
    degrees: Floats
    losses: Floats


class Shielding:
    """The walls of a whole target, facet by facet. `protections` has one entry for each part and surface."""

    def __init__(self, target: Target, protections: Sequence[Protection], *, probabilistic: bool = False) -> None:
        if len(protections) != target.components - 1:
            raise ValueError(f"need {target.components - 1} protections, one for each part and surface")
        self.protections = each = (*protections, Protection())
        self.walls = list(dict.fromkeys(wall for one in each for wall in (one.wall, *one.shells.values()) if wall))
        row = {wall: index for index, wall in enumerate(self.walls)}
        wall = np.array([row[one.wall] if one.wall else -1 for one in each], np.int32)[target.component]
        solid = np.array([one.solid for one in each])[target.component]
        wall[solid & ~target.closed] = -1  # an open sheet encloses no material
        for part, one in enumerate(each):
            if one.shells and target.scene:
                facets = np.arange(*target.scene.starts[part : part + 2])
                facets = facets[target.scene.shell[facets] >= 0]
                shells, shell = np.unique(target.scene.shell[facets], return_inverse=True)
                wall[facets], solid[facets] = np.array([row[one.shells[index]] for index in shells])[shell], False
        curves = [one.degradation or Curve((), ()) for one in each]
        self.arrays = ShieldArrays(
            table=pack_walls(self.walls),
            probabilistic=probabilistic,
            contact_m=target.contact_m,
            component=target.component,
            closed=target.closed,
            wall=wall,
            solid=solid & (wall >= 0),
            structure=np.array([one.structure for one in each]),
            fatal_degree=np.array([one.degradation.fatal_degree if one.degradation else 0.0 for one in each]),
            crater_plate_m=np.array([_crater_plate_m(one) for one in each]),
            curve_starts=offsets_of(np.array([len(curve.degrees) for curve in curves])),
            degrees=np.array([degree for curve in curves for degree in curve.degrees], float),
            losses=np.array([loss for curve in curves for loss in curve.losses], float),
        )
        self.walled = np.bincount(target.component[wall >= 0], minlength=target.components) > 0
        self.solids = tuple(np.unique(target.component[self.arrays.solid]).tolist())

    def changed_facets(self, before: Shielding) -> Flags:
        """Which facets have a different wall here than in `before`."""
        if self.arrays.probabilistic != before.arrays.probabilistic:
            return np.ones(len(self.arrays.wall), bool)
        row = {wall: index for index, wall in enumerate(before.walls)}
        old_row = np.array([*(row.get(wall, -math.inf) for wall in self.walls), -1])
        other_depth = (self.arrays.crater_plate_m != before.arrays.crater_plate_m)[self.arrays.component]
        return np.asarray((old_row[self.arrays.wall] != before.arrays.wall) | other_depth)


def _crater_plate_m(protection: Protection) -> float:
    if protection.failure_depth_m is None or protection.wall is None:
        return math.inf
    material = as_plate(protection.wall.sheets()[-1].sheet).material
    return protection.failure_depth_m * depths_to_fail(material, "perforation")
