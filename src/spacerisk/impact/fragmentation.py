"""The debris clouds of each shot line: one for each band of particle sizes, at the first wall that shatters it.

A band is stood for by one size, drawn from its flux, so the width of the bands biases nothing.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from spacerisk.arrays import Floats, Integers
from spacerisk.ballistics.cloud import COUNT, DIAMETER, SHELLS, SPEED, fill_cloud
from spacerisk.ballistics.line import areal_mass
from spacerisk.compiled import helper, hot_loop, int64
from spacerisk.environment.lookup import flux_above
from spacerisk.impact.beams import Spectra
from spacerisk.impact.counted import counted_above, counted_sizes_m
from spacerisk.impact.encounter import Encounter
from spacerisk.impact.limits import CROSSING, END, THICKNESS, Limits, find_passages
from spacerisk.impact.lines import FailedComponents, Lines
from spacerisk.impact.shielding import ShieldArrays

_BANDS, _BAND_RATIO = 18, 1.6


class Clouds(NamedTuple):
    """Debris clouds, by line and then by size. Each stands for its line's particles from `low_m` up to `high_m`."""

    line: Integers
    low_m: Floats
    high_m: Floats
    particles: Floats
    """The expected number of those particles."""
    diameter_m: Floats
    """The size drawn for the band."""
    distance_m: Floats
    """The fragmentation point: how far along the line the particle leaves the wall that shatters it."""
    cos_cone: Floats
    groups: Floats
    """Shape (clouds, SHELLS, 3): the groups of fragments, largest first, with their DIAMETER and SPEED. COUNT is the
    running sum of their number per steradian."""


def clouds_of(
    encounter: Encounter, lines: Lines, limits: Limits, on_line: FailedComponents, rows: Integers, uniform: Floats
) -> Clouds:
    """The clouds of the lines `rows`. Each line's number in `uniform` picks the size that stands for each band."""
    room = _BANDS * len(rows) + int(np.diff(on_line.offsets)[rows].sum())
    clouds = Clouds(np.empty(room, np.int64), *np.empty((6, room)), np.empty((room, SHELLS, 3)))  # type: ignore[call-arg]
    passages = np.empty((int(np.diff(lines.offsets).max(initial=0)), 3))
    count = _fill_clouds(
        lines, rows, uniform, limits, on_line.offsets, on_line.low_m, encounter.spectra,
        encounter.shielding.arrays, 4 * encounter.target.contact_m, clouds, passages,
    )  # fmt: skip
    return Clouds._make(column[:count] for column in clouds)


@hot_loop
def _fill_clouds(
    lines: Lines, rows: Integers, uniform: Floats, limits: Limits, cut_offsets: Integers, cuts_m: Floats,
    spectra: Spectra, shields: ShieldArrays, touching_m: float, clouds: Clouds, passages: Floats,
) -> int:  # fmt: skip
    count = 0
    for line in rows:
        beam, first, last = int64(lines.beam[line]), lines.offsets[line], lines.offsets[line + 1]
        walls = find_passages(
            first, last, lines.facet, lines.distance_m, lines.cosine, shields.component, shields.wall, shields.solid,
            shields.contact_m, passages,
        )  # fmt: skip
        if walls == 0:
            continue
        curve, speed, density = spectra.curve[beam], spectra.speed_m_s[beam], spectra.density_kg_m3[beam]
        smallest, largest = counted_sizes_m(spectra, beam)
        low = max(_least_through(limits, passages, walls), smallest)
        upper, edge, band = counted_above(spectra, beam, low), low * _BAND_RATIO, 1
        beyond = flux_above(spectra.starts, spectra.log_diameter_m, spectra.log_flux, curve, low) - upper
        while upper > 0:
            high = edge if band < _BANDS and edge < largest else math.inf
            # A band also ends where a component on the line starts to fail, so that the two never count one particle.
            for cut in range(cut_offsets[line], cut_offsets[line + 1]):
                if low < cuts_m[cut] < high:
                    high = cuts_m[cut]
            if high == edge:
                edge, band = edge * _BAND_RATIO, band + 1
            lower = counted_above(spectra, beam, high)
            if upper > lower:
                diameter = max(_size_at(spectra, curve, beyond + upper - uniform[line] * (upper - lower)), low)
                distance, cos_cone = _shatter(
                    lines, shields, passages, walls, diameter, speed, density, touching_m, clouds.groups[count]
                )
                if cos_cone < 1:
                    clouds.line[count], clouds.low_m[count], clouds.high_m[count] = line, low, high
                    clouds.particles[count] = lines.area_m2[line] * spectra.fluence[beam] * (upper - lower)
                    clouds.diameter_m[count], clouds.distance_m[count] = diameter, distance
                    clouds.cos_cone[count] = cos_cone
                    count += 1
            low, upper = high, lower
    return count


@helper
def _least_through(limits: Limits, passages: Floats, walls: int) -> float:
    """A diameter under which nothing gets through the first wall. A solid's corner lets through what only chips it."""
    critical_m = float(limits.critical_m[int(passages[0, CROSSING])])
    through_m = float(limits.ahead_m[int(passages[1, CROSSING])]) if walls > 1 else 0.0
    return through_m if through_m > 0 else critical_m


@helper
def _size_at(spectra: Spectra, curve: int, flux: float) -> float:
    """The diameter above which a size curve has this flux."""
    knots, log_flux, level = spectra.log_diameter_m, spectra.log_flux, math.log(flux)
    low, high = spectra.starts[curve], spectra.starts[curve + 1] - 1
    if level <= log_flux[high]:
        return math.exp(knots[high])
    if level >= log_flux[low]:
        return math.exp(knots[low])
    while high - low > 1:
        middle = (low + high) // 2
        if log_flux[middle] >= level:
            low = middle
        else:
            high = middle
    share = (level - log_flux[low]) / (log_flux[high] - log_flux[low])
    return math.exp(knots[low] + share * (knots[high] - knots[low]))


@helper
def _shatter(
    lines: Lines, shields: ShieldArrays, passages: Floats, walls: int, diameter_m: float, speed: float,
    density: float, touching_m: float, groups: Floats,
) -> tuple[float, float]:  # fmt: skip
    """Fill `groups` at the first wall that shatters a particle. Returns the distance and the cone's cosine, or 1."""
    swept, mass, cos = 0.0, 0.0, 1.0
    for passage in range(walls):
        at = int(passages[passage, CROSSING])
        cos = cos if mass else max(math.fabs(lines.cosine[at]), 1e-12)
        mass += areal_mass(shields.table, int64(shields.wall[lines.facet[at]]), passages[passage, THICKNESS])
        end_m = passages[passage, END]
        if passage + 1 < walls and lines.distance_m[int(passages[passage + 1, CROSSING])] <= end_m + touching_m:
            continue  # walls that touch are one plate
        # The walls passed intact have slowed the particle and added their plugs to it.
        kept = 1 / (1 + 1.5 * swept / (density * diameter_m))
        count, cos_cone = fill_cloud(diameter_m / kept ** (1 / 3), speed * kept, cos, density, mass, groups)
        if cos_cone < 1:
            _rank(groups, count, math.tau * (1 - cos_cone))
            return end_m, cos_cone
        swept, mass = swept + mass / cos, 0.0
    return 0.0, 1.0


@helper
def _rank(groups: Floats, count: int, solid_angle: float) -> None:
    """Put the first `count` groups in the form of `Clouds.groups`, and blank the rest."""
    for place in range(count):
        best = place
        for other in range(place + 1, count):
            best = other if groups[other, DIAMETER] > groups[best, DIAMETER] else best
        for column in range(3):
            groups[place, column], groups[best, column] = groups[best, column], groups[place, column]
        groups[place, COUNT] = groups[place, COUNT] / solid_angle + (groups[place - 1, COUNT] if place else 0.0)
    for place in range(count, SHELLS):
        groups[place, COUNT], groups[place, DIAMETER] = groups[count - 1, COUNT], 0.0
        groups[place, SPEED] = groups[count - 1, SPEED]
