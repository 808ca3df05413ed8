"""The cloud method: components off a shot line that the fragments of its particle reach (after Hu et al. 2020).

The line bursts at the first wall that shatters a just-critical particle; before that the particle goes on whole and
slower. Sub-rays are aimed from the burst at each unit within the cone. For each band of sizes they give the expected
number of fragments that defeat the unit, and so the chance that at least one does. A unit on the line itself is
judged by the limit equations alone.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from spacerisk.ballistics.cloud import COUNT, DIAMETER, SHELLS, SPEED, fill_cloud
from spacerisk.ballistics.line import areal_mass, diameter_at_degree, scatter_factor, wall_diameter
from spacerisk.impact.armour import Plating
from spacerisk.impact.arrays import Floats, Integers, offsets_of, row_of
from spacerisk.impact.beams import Spectra
from spacerisk.impact.compiled import hot_loop
from spacerisk.impact.encounter import Encounter
from spacerisk.impact.limits import CROSSING, END, THICKNESS, Limits, find_passages, limits_of
from spacerisk.impact.lines import Lines, Rays, Victims
from spacerisk.impact.tracing import measure_solids

SUB_RAYS = 16
"""From each burst toward each unit."""
_SPEED_SHARES = np.linspace(0.1, 1.0, 7)
"""Of the particle's speed: where a sub-ray's limit is worked out, to be interpolated for each group of fragments."""
_BANDS, _BAND_RATIO = 20, 1.3
# Flux falls steeply, so a band's typical particle lies below its middle.
_TYPICAL = _BAND_RATIO**0.45
_PAIRS_PER_BATCH = 2048


class _Bursts(NamedTuple):
    """By line. `least_m` is 0 where the particle never shatters."""

    least_m: Floats
    distance_m: Floats
    cos: Floats
    areal_mass: Floats
    swept_mass: Floats
    """The kg/m² along the line that the particle has swept up before, while whole."""
    cos_cone: Floats
    """The widest cone, which is that of the least diameter."""


def cloud_victims(encounter: Encounter, lines: Lines, rays: Rays, limits: Limits) -> Victims:
    """The units off each line that its cloud defeats, with the sizes of particle that do it."""
    plating, count = encounter.armour.plating, len(lines.beam)
    bursts = _Bursts(*np.zeros((6, count)))
    scratch = np.empty((len(lines.facet), 3)), np.empty((SHELLS, 3))
    _find_bursts(lines, limits.critical_m, encounter.spectra, plating, _weak_walls(encounter), bursts, *scratch)
    points = rays.origins + (bursts.distance_m + 2 * encounter.target.contact_m)[:, None] * rays.directions
    random = np.random.default_rng(rays.seed)
    found = [(np.empty(0, np.int64), np.empty(0, np.int32), np.empty(0), np.empty(0), np.empty(0, np.int8))]
    for unit in np.flatnonzero((encounter.armour.walled & ~plating.structure)[: encounter.target.parts]):
        line, axis, cos_reach = _in_reach(encounter, lines, rays, bursts, points, int(unit))
        for first in range(0, len(line), _PAIRS_PER_BATCH):
            some = slice(first, first + _PAIRS_PER_BATCH)
            fan = _fan(rays.directions[line[some]], bursts.cos_cone[line[some]], axis[some], cos_reach[some], random)
            found.append(_defeats(encounter, lines, rays, bursts, points, int(unit), line[some], fan, random))
    line, facet, low_m, high_m, untested = (np.concatenate(column) for column in zip(*found, strict=True))
    order = np.argsort(line, kind="stable")
    offsets = offsets_of(np.bincount(line, minlength=count))
    return Victims(offsets, facet[order], low_m[order], high_m[order], low_m[order], 0 * low_m, untested[order])


def _in_reach(
    encounter: Encounter, lines: Lines, rays: Rays, bursts: _Bursts, points: Floats, unit: int
) -> tuple[Integers, Floats, Floats]:
    """The lines whose cone meets the ball round a unit, and that ball's axis and cosine as each burst sees it."""
    target = encounter.target
    assert target.scene is not None
    low, high = target.scene.bounds[unit]
    on_line = np.zeros(len(lines.beam), bool)
    on_line[row_of(lines.offsets)[target.component[lines.facet] == unit]] = True
    line = np.flatnonzero((bursts.least_m > 0) & ~on_line)
    body = target.body_of[unit]
    toward = (
        target.bodies[body].carry(np.tile((low + high) / 2, (len(line), 1)), rays.angles[body, line]) - points[line]
    )
    distance, radius = np.maximum(np.linalg.norm(toward, axis=1), 1e-12), np.linalg.norm(high - low) / 2
    axis = toward / distance[:, None]
    reach = np.where(distance > radius, np.arcsin(np.minimum(radius / distance, 1)), math.pi)
    apart = np.arccos(np.clip(np.einsum("nj,nj->n", axis, rays.directions[line]), -1, 1))
    near = apart < reach + np.arccos(bursts.cos_cone[line])
    return line[near], axis[near], np.cos(reach[near])


def _fan(
    along: Floats, cos_cone: Floats, toward: Floats, cos_reach: Floats, random: np.random.Generator
) -> tuple[Floats, Floats]:
    """Sub-rays, shape (bursts, SUB_RAYS, 3), that fill the narrower of the two cones, and the solid angle of each."""
    own = (cos_cone > cos_reach)[:, None]
    axis, cos_edge = np.where(own, along, toward), np.maximum(cos_cone, cos_reach)[:, None]
    outward = (np.arange(SUB_RAYS) + random.random((len(axis), 1))) / SUB_RAYS
    around = math.tau * (np.arange(SUB_RAYS) * (math.sqrt(5) - 1) / 2 + random.random((len(axis), 1)))
    # The cloud's own cone narrows as the particle grows, so its rays are crowded toward the line.
    cos = 1 - (1 - cos_edge) * np.where(own, outward**2, outward)
    solid_angle = math.tau * (1 - cos_edge) * np.where(own, 2 * outward, 1.0) / SUB_RAYS
    side = np.cross(axis, np.eye(3)[np.abs(axis).argmin(axis=1)])
    side /= np.linalg.norm(side, axis=1, keepdims=True)
    sin = np.sqrt(1 - cos**2)
    parts = np.stack([cos, sin * np.cos(around), sin * np.sin(around)], axis=2)
    return parts @ np.stack([axis, side, np.cross(axis, side)], axis=1), solid_angle


def _defeats(
    encounter: Encounter, lines: Lines, rays: Rays, bursts: _Bursts, points: Floats, unit: int, line: Integers,
    fan: tuple[Floats, Floats], random: np.random.Generator,
) -> tuple[Integers, Integers, Floats, Floats, Integers]:  # fmt: skip
    """Cast the fans of these lines at one unit: the line, facet, sizes and untested flags of each defeat."""
    target, plating, spectra = encounter.target, encounter.armour.plating, encounter.spectra
    parent, directions = np.repeat(line, SUB_RAYS), fan[0].reshape(-1, 3)
    cos_off = np.einsum("nj,nj->n", directions, rays.directions[parent])
    ray = np.flatnonzero(cos_off >= bursts.cos_cone[parent])
    found = target.cast(points[parent[ray]], directions[ray], rays.angles[:, parent[ray]])

    # Keep the sub-rays that meet the unit's wall, each up to its last crossing of it.
    of_ray = row_of(found.offsets)
    met = np.flatnonzero((target.component[found.triangle] == unit) & (plating.wall[found.triangle] >= 0))
    last = np.full(len(ray), -1)
    last[of_ray[met]] = met
    at = np.flatnonzero(np.arange(len(of_ray)) <= last[of_ray])
    ray, offsets = ray[last >= 0], offsets_of((last + 1 - found.offsets[:-1])[last >= 0])
    source = parent[ray]
    fragments = Lines(
        np.arange(len(ray), dtype=np.int32), lines.area_m2[source], lines.local_bin[source], lines.body_bin[source],
        lines.deviate[source], offsets, found.triangle[at], found.distance[at], found.cosine[at],
        np.zeros(len(at), np.float32),
    )  # fmt: skip
    if encounter.armour.protections[unit].solid:
        measure_solids(encounter, fragments, Rays(points[source], directions[ray], rays.angles[:, source], 0))

    speed, density = spectra.speed_m_s[lines.beam[source]], spectra.density_kg_m3[lines.beam[source]]
    limits = [
        limits_of(fragments, spectra._replace(speed_m_s=share * speed, density_kg_m3=density), plating)
        for share in _SPEED_SHARES
    ]
    wall = np.flatnonzero((limits[0].critical_m > 0) & (target.component[fragments.facet] == unit))
    ray, facet = ray[row_of(offsets)[wall]], fragments.facet[wall]
    critical_m = np.array([each.critical_m[wall] for each in limits]).T.copy()
    ahead_m = np.array([each.ahead_m[wall] for each in limits]).T.copy()

    burst_starts = offsets_of(np.bincount(ray // SUB_RAYS, minlength=len(line)))
    runs = np.empty((len(line) * (_BANDS // 2 + 1), 4))
    count = _lethal_sizes(
        spectra, plating, bursts, unit, line, lines.beam[line], burst_starts, facet, cos_off[ray], fan[1].ravel()[ray],
        critical_m, ahead_m, random.exponential(size=len(line)), runs, np.empty((SHELLS, 3)),
    )  # fmt: skip
    burst, worst = runs[:count, :2].T.astype(np.int64)
    return line[burst], facet[worst], runs[:count, 2], runs[:count, 3], limits[-1].untested[wall[worst]]


@hot_loop
def _cloud(
    bursts: _Bursts, line: int, diameter_m: float, speed: float, density: float, shells: Floats
) -> tuple[int, float]:
    kept = 1 / (1 + 1.5 * bursts.swept_mass[line] / (density * diameter_m))
    return fill_cloud(
        diameter_m / kept ** (1 / 3), speed * kept, bursts.cos[line], density, bursts.areal_mass[line], shells
    )


def _weak_walls(encounter: Encounter) -> Floats:
    """Rows of (wall, fatal damage degree) for the units. A solid's wall is -1: it may be of any thickness."""
    plating, shapes = encounter.armour.plating, slice(encounter.target.triangles)
    owner, wall = plating.component[shapes], plating.wall[shapes]
    pairs = np.where(plating.solid[shapes], -1, wall) + 1j * np.minimum(plating.fatal_degree[owner], 1e30)
    kinds = np.unique(pairs[(wall >= 0) & ~plating.structure[owner]])
    return np.column_stack([kinds.real, kinds.imag])


@hot_loop
def _harmless_m(plating: Plating, weak: Floats, speed: float, density: float, deviate: float) -> float:
    """A diameter of fragment safely under what could defeat any unit, even a bare one."""
    table, least = plating.table, math.inf
    for kind in range(len(weak)):
        wall = np.int64(weak[kind, 0])
        if wall < 0:
            return 0.0
        limit = math.inf
        for share in _SPEED_SHARES:
            limit = min(limit, wall_diameter(table, wall, share * speed, 1.0, density))
        if plating.probabilistic:
            limit *= min(
                scatter_factor(table, wall, np.int64(0), deviate), scatter_factor(table, wall, np.int64(2), deviate)
            )
        least = min(least, diameter_at_degree(table, wall, weak[kind, 1], limit) if weak[kind, 1] > 0 else limit)
    return 0.8 * least


@hot_loop
def _find_bursts(
    lines: Lines, critical_m: Floats, spectra: Spectra, plating: Plating, weak: Floats, bursts: _Bursts,
    passages: Floats, shells: Floats,
) -> None:  # fmt: skip
    for line in range(len(lines.beam)):
        beam, first, last = lines.beam[line], lines.offsets[line], lines.offsets[line + 1]
        curve, speed, density = spectra.curve[beam], spectra.speed_m_s[beam], spectra.density_kg_m3[beam]
        smallest = max(spectra.min_diameter_m, math.exp(spectra.log_diameter_m[spectra.starts[curve]]))
        largest = math.exp(spectra.log_diameter_m[spectra.starts[curve + 1] - 1])
        least = math.inf
        for passage in range(
            find_passages(first, last, lines.facet, lines.distance_m, lines.cosine, plating, passages)
        ):
            at = int(passages[passage, CROSSING])
            wall, through = np.int64(plating.wall[lines.facet[at]]), max(critical_m[at], smallest)
            bursts.cos[line] = max(math.fabs(lines.cosine[at]), 1e-12)
            bursts.areal_mass[line] = areal_mass(plating.table, wall, passages[passage, THICKNESS])
            if critical_m[at] > 0 and _cloud(bursts, line, through, speed, density, shells)[1] < 1:
                least, bursts.distance_m[line] = through, passages[passage, END]
                break
            bursts.swept_mass[line] += bursts.areal_mass[line] / bursts.cos[line]

        # Skip the sizes whose fragments are all harmless: theirs are the widest cones.
        harmless = _harmless_m(plating, weak, speed, density, lines.deviate[line]) if least <= largest else 0.0
        while least <= largest:
            groups, cos_cone = _cloud(bursts, line, min(least * _TYPICAL, largest), speed, density, shells)
            if cos_cone == 1:
                break
            biggest = 0.0
            for group in range(groups):
                biggest = max(biggest, shells[group, DIAMETER])
            if biggest > harmless:
                bursts.least_m[line], bursts.cos_cone[line] = least, cos_cone
                break
            least *= _BAND_RATIO


@hot_loop
def _lethal_sizes(
    spectra: Spectra, plating: Plating, bursts: _Bursts, unit: int, lines: Integers, beams: Integers, starts: Integers,
    facet: Integers, cos_off: Floats, solid_angle: Floats, critical_m: Floats, ahead_m: Floats, luck: Floats, runs: Floats,
    shells: Floats,
) -> int:  # fmt: skip
    """Fill `runs` with (burst, sub-ray, least size, greatest size) wherever the lethal fragments outnumber `luck`.

    `luck` is exponential, so that happens with the chance that a Poisson count of them is not 0.
    """
    if plating.fatal_degree[unit] > 0:
        for ray in range(len(facet)):
            for node in range(len(_SPEED_SHARES)):
                wall = np.int64(plating.wall[facet[ray]])
                fatal = diameter_at_degree(
                    plating.table, wall, min(plating.fatal_degree[unit], 1e30), critical_m[ray, node]
                )
                critical_m[ray, node] = max(fatal, ahead_m[ray, node])
    count = 0
    for burst in range(len(lines)):
        if starts[burst] == starts[burst + 1]:
            continue
        line, beam = lines[burst], beams[burst]
        speed, largest = (
            spectra.speed_m_s[beam],
            math.exp(spectra.log_diameter_m[spectra.starts[spectra.curve[beam] + 1] - 1]),
        )
        low, dead = bursts.least_m[line], False
        for band in range(_BANDS):
            typical = min(low * _TYPICAL, largest)
            groups, cos_cone = _cloud(bursts, line, typical, speed, spectra.density_kg_m3[beam], shells)
            lethal, worst, most = 0.0, 0, 0.0
            for ray in range(starts[burst], starts[burst + 1]):
                if cos_off[ray] <= cos_cone:
                    continue
                fragments = 0.0
                for group in range(groups):
                    place = max(shells[group, SPEED] / speed - _SPEED_SHARES[0], 0.0) / (
                        _SPEED_SHARES[1] - _SPEED_SHARES[0]
                    )
                    node = min(int(place), len(_SPEED_SHARES) - 2)
                    limit = critical_m[ray, node] + (place - node) * (critical_m[ray, node + 1] - critical_m[ray, node])
                    fragments += shells[group, COUNT] * (shells[group, DIAMETER] > limit)
                fragments *= solid_angle[ray] / (math.tau * (1 - cos_cone))
                lethal += fragments
                if fragments > most:
                    worst, most = ray, fragments
            if lethal > luck[burst] and not dead:
                runs[count, 0], runs[count, 1], runs[count, 2], runs[count, 3] = burst, worst, low, math.inf
                count += 1
            elif dead and lethal <= luck[burst]:
                runs[count - 1, 3] = low
            dead, low = lethal > luck[burst], low * _BAND_RATIO
            if low > largest:
                break
            if dead and band == _BANDS - 1:
                runs[count - 1, 3] = low
    return count
