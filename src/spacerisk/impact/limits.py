"""The critical diameter of each component along each shot line."""

from __future__ import annotations

import math
from typing import NamedTuple, Protocol

import numpy as np

from spacerisk.arrays import Flags, Floats, Integers, Singles
from spacerisk.ballistics.dispatch import choice_of
from spacerisk.ballistics.laws import COS_85
from spacerisk.ballistics.limits.registry import STACK_RULE
from spacerisk.ballistics.line import (
    add_wall,
    areal_mass,
    new_plates,
    own_diameter,
    scatter_factor,
    stack_diameter,
    untested,
)
from spacerisk.ballistics.packed import KERNEL
from spacerisk.compiled import helper, hot_loop, int64
from spacerisk.impact.lines import Lines
from spacerisk.impact.shielding import ShieldArrays

# Columns of a passage through a wall: its crossing, where it ends, and a solid's thickness (0 for a shell).
CROSSING, END, THICKNESS = range(3)
_THINNEST_M = 1e-12


class Limits(NamedTuple):
    """The ballistic limits at each crossing. `critical_m` is 0 except at each component's first wall on the line."""

    critical_m: Floats
    ahead_m: Floats
    """The least diameter that gets through all the walls ahead."""
    untested: Integers
    swept_kg_m2: Singles
    """At each component's first crossing, the areal density along the line of the walls ahead; elsewhere -1."""


class Particles(Protocol):
    """What a limit needs to know of each beam."""

    @property
    def speed_m_s(self) -> Floats: ...
    @property
    def density_kg_m3(self) -> Floats: ...


def limits_of(
    lines: Lines, spectra: Particles, shields: ShieldArrays, before: Limits | None = None, changed: Flags | None = None
) -> Limits:
    """The limits on every line. Given those `before`, only lines through a `changed` facet are worked out."""
    count = len(lines.facet)
    if before is None or changed is None:
        limits = Limits(np.zeros(count), np.zeros(count), np.zeros(count, np.int8), np.empty(count, np.float32))
        rows = np.arange(len(lines.beam))
    elif count and changed.any():
        limits = Limits(*(array.copy() for array in before))  # type: ignore[arg-type]
        rows = np.flatnonzero(np.logical_or.reduceat(changed[lines.facet], lines.offsets[:-1]))
    else:
        return before
    speed_m_s, density_kg_m3 = spectra.speed_m_s[lines.beam], spectra.density_kg_m3[lines.beam]
    longest, named_m = int(np.diff(lines.offsets).max(initial=0)), np.zeros(count)
    for index in set(shields.table[:, 0, KERNEL].astype(int).tolist()) - {STACK_RULE}:
        _fill_named(
            choice_of(index), rows, lines.offsets, lines.facet, lines.cosine, speed_m_s, density_kg_m3,
            shields.table, shields.wall, shields.component, named_m,
        )  # fmt: skip
    first_met, first_wall = np.full((2, len(shields.structure)), -1)
    _fill_limits(
        rows, lines.offsets, lines.facet, lines.distance_m, lines.cosine, lines.thickness_m, named_m,
        speed_m_s, density_kg_m3, lines.deviate, shields.probabilistic, shields.contact_m,
        shields.table, shields.component, shields.wall, shields.solid, shields.closed, shields.crater_plate_m,
        *limits, new_plates(shields.table, longest), np.empty((longest, 3)), first_met, first_wall,
    )  # fmt: skip
    return limits


@helper
def find_passages(
    first: int, last: int, facet: Integers, distance_m: Floats, cosine: Floats,
    component: Integers, wall: Integers, solid: Flags, contact_m: float, passages: Floats,
) -> int:  # fmt: skip
    """Fill `passages` with the walls that the crossings `first:last` pass, and return how many.

    A solid's entry and exit make one plate. Where its bodies overlap or touch, it lasts until the line has left them.
    """
    count = 0
    for at in range(first, last):
        if wall[facet[at]] < 0:
            continue
        owner, end_m, thickness_m = component[facet[at]], distance_m[at], 0.0
        if solid[facet[at]]:
            inside = False
            for earlier in range(count):
                same = component[facet[int(passages[earlier, CROSSING])]] == owner
                inside |= same and passages[earlier, END] > distance_m[at]
            if inside or cosine[at] > 0:
                continue
            depth = 1
            for later in range(at + 1, last):
                if component[facet[later]] == owner and solid[facet[later]]:
                    if depth == 0 and (cosine[later] > 0 or (end_m - distance_m[later]) * cosine[later] > contact_m):
                        break
                    depth += 1 if cosine[later] < 0 else -1
                    end_m = distance_m[later]
            thickness_m = max((end_m - distance_m[at]) * -cosine[at], _THINNEST_M)
        passages[count, CROSSING], passages[count, END], passages[count, THICKNESS] = at, end_m, thickness_m
        count += 1
    return count


@hot_loop
def _fill_named(
    choice: tuple[int, ...], rows: Integers, offsets: Integers, facet: Integers, cosine: Floats, speed_m_s: Floats,
    density_kg_m3: Floats, table: Floats, wall_of: Integers, component: Integers, named_m: Floats,
) -> None:  # fmt: skip
    """The limit of each wall that names the chosen equation, which nothing ahead of the wall changes."""
    for line in rows:
        first, last = offsets[line], offsets[line + 1]
        for at in range(first, last):
            wall = int64(wall_of[facet[at]])
            if wall < 0 or table[wall, 0, KERNEL] != len(choice):
                continue
            # The way out of the last component shields nothing.
            before = facet[at - 1]
            if first < at == last - 1 and wall_of[before] == wall and component[before] == component[facet[at]]:
                continue
            cos = max(math.fabs(cosine[at]), 1e-12)
            named_m[at] = own_diameter(choice, table, wall, speed_m_s[line], cos, density_kg_m3[line])


@hot_loop
def _fill_limits(
    rows: Integers, offsets: Integers, facet: Integers, distance_m: Floats, cosine: Floats, depth_m: Singles,
    named_m: Floats, speed_m_s: Floats, density_kg_m3: Floats, deviate: Floats, probabilistic: bool, contact_m: float,
    table: Floats, component: Integers, wall_of: Integers, solid: Flags, closed: Flags, crater_plate_m: Floats,
    critical_m: Floats, ahead_m: Floats, flags: Integers, swept_kg_m2: Singles,
    plates: Floats, passages: Floats, first_met: Integers, first_wall: Integers,
) -> None:  # fmt: skip
    for line in rows:
        first, last, speed, density = offsets[line], offsets[line + 1], speed_m_s[line], density_kg_m3[line]
        # Walls behind the last crossing that meets a new component, or that can fail one, shield nothing.
        end = first
        for at in range(first, last):
            owner = component[facet[at]]
            critical_m[at], swept_kg_m2[at] = 0.0, -1.0
            if first_met[owner] < first:
                first_met[owner], end = at, at + 1
        count = find_passages(first, last, facet, distance_m, cosine, component, wall_of, solid, contact_m, passages)
        for passage in range(count):
            at = int(passages[passage, CROSSING])
            owner = component[facet[at]]
            if first_wall[owner] < first:
                first_wall[owner] = at
            if at >= end and (first_wall[owner] == at or solid[facet[first_wall[owner]]]):
                end = at + 1

        sheets, ahead, swept, passage = int64(0), 0.0, 0.0, 0
        for at in range(first, end):
            owner = component[facet[at]]
            ahead_m[at] = ahead
            if first_met[owner] == at:
                swept_kg_m2[at] = swept
            if passage == count or passages[passage, CROSSING] != at:
                continue
            thickness, leaves_m, here = passages[passage, THICKNESS], passages[passage, END], distance_m[at]
            wall, cos = int64(wall_of[facet[at]]), max(math.fabs(cosine[at]), 1e-12)
            outward = closed[facet[at]] and cosine[at] > 0
            factor = scatter_factor(table, wall, sheets, deviate[line]) if probabilistic else 1.0
            floor = max(ahead / factor, named_m[at])
            own = stack_diameter(table, wall, thickness, outward, here, plates, sheets, speed, cos, density, floor)
            critical = through = max(ahead, own * factor) if own > ahead / factor else ahead
            if thickness > 0:
                # A line that clips a corner of a solid chips it; to fail, the solid must be holed to its full depth.
                full, crater = np.float64(depth_m[at]), crater_plate_m[owner]
                cratered = crater < max(full, thickness)
                if cratered or full > 1.001 * thickness:
                    plate, floor = (crater, named_m[at]) if cratered else (full, own)
                    own = stack_diameter(table, wall, plate, outward, here, plates, sheets, speed, cos, density, floor)
                    critical = max(ahead if cratered else through, own * factor)
            # A particle that only chips one body of a solid can still hole the next.
            judged = first_wall[owner]
            if judged == at or critical < critical_m[judged]:
                critical_m[judged] = critical
                flags[judged] = untested(table, wall, sheets, speed, cos, density, critical)
            sheets = add_wall(table, wall, thickness, outward, leaves_m, plates, sheets)
            ahead, swept, passage = through, swept + areal_mass(table, wall, thickness) / max(cos, COS_85), passage + 1
