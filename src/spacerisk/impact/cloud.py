"""The cloud method: the units that the fragments of a shot line's particle defeat (after Hu et al. 2020).

Fragments are thrown one by one and cast through the spacecraft. A unit fails if one of them defeats it, and the whole
particle would also defeat the walls along that fragment's path. A unit on the line fails by the line's own limit or
by a fragment, and counts once.
"""

from __future__ import annotations

import numpy as np

from spacerisk.arrays import Floats, Integers
from spacerisk.ballistics.cloud import COUNT, DIAMETER, SPEED
from spacerisk.impact.arrays import offsets_of, row_of, sum_by, take_rows
from spacerisk.impact.counted import counted_each
from spacerisk.impact.encounter import Encounter
from spacerisk.impact.fragmentation import Clouds, clouds_of
from spacerisk.impact.harmless import harmless_sizes
from spacerisk.impact.kills import Keys
from spacerisk.impact.lethal import lethal_diameters_m
from spacerisk.impact.limits import Limits, limits_of
from spacerisk.impact.lines import FailedComponents, Lines, Rays
from spacerisk.impact.roulette import representatives
from spacerisk.impact.spare_lines import some_lines
from spacerisk.impact.throw import Aims, Fragments, Sites, fill_last_ranks, throw
from spacerisk.impact.tracing import measure_solids

MOST_CAST = 4096
"""A unit that has survived this many fragments of a cloud is taken to survive the rest."""
# Roulette starts for a unit once a round adds under this share to its failures, or after so many casts.
_SETTLED, _MOST_WITHOUT_ROULETTE = 0.15, 256
_LEAST_CAST, _ONE_IN = 8, 10
_AIMS_AT_ONCE, _LINES_AT_ONCE, _FRAGMENTS_AT_ONCE = 100_000, 4096, 50_000

_Found = tuple[Integers, Integers, Floats, Floats, Integers]


def failed_by_cloud(
    encounter: Encounter, lines: Lines, rays: Rays, limits: Limits, on_line: FailedComponents
) -> FailedComponents:
    """The units that each line's fragments defeat, with the sizes of particle that do it and are not `on_line`."""
    count, units = len(lines.beam), len(harmless_sizes(encounter).units)
    seeds = np.random.default_rng(rays.seed).integers(0, 2**64, (count, 2), dtype=np.uint64)
    uniform = (seeds[:, 0] >> np.uint64(12)) / 2.0**52
    found: list[_Found] = [(np.empty(0, int), np.empty(0, np.int32), np.empty(0), np.empty(0), np.empty(0, np.int8))]
    batches = -(-count // max(min(_AIMS_AT_ONCE // units, _LINES_AT_ONCE), 1)) if units else 0
    for first in range(batches):
        rows = np.arange(first, count, batches)
        clouds = clouds_of(encounter, lines, limits, on_line, rows, uniform)
        if len(clouds.line):
            found.append(_Throw(encounter, lines, rays, on_line, clouds, seeds[:, 1]).failures())
    line, facet, low_m, high_m, untested = (np.concatenate(column) for column in zip(*found, strict=True))
    order = np.argsort(line, kind="stable")
    offsets = offsets_of(np.bincount(line, minlength=count))
    beam, facet, low_m, high_m = lines.beam[line[order]], facet[order], low_m[order], high_m[order]
    shields, spectra = encounter.shielding.arrays, encounter.spectra
    # A unit that degrades loses all its function to a fragment that fails it.
    loss = (counted_each(spectra, beam, low_m) - counted_each(spectra, beam, high_m)) * (
        shields.fatal_degree[shields.component[facet]] > 0
    )
    return FailedComponents(offsets, facet, low_m, high_m, low_m, loss, untested[order])


class _Throw:
    """The throw of some lines' clouds, in rounds, until each unit's fate under each cloud is decided."""

    def __init__(
        self, encounter: Encounter, lines: Lines, rays: Rays, on_line: FailedComponents, clouds: Clouds, seeds: Keys
    ) -> None:
        target, harmless = encounter.target, harmless_sizes(encounter)
        self.encounter, self.lines, self.rays, self.clouds, self.units = encounter, lines, rays, clouds, harmless.units
        self.unit_row = np.full(target.components, -1)
        self.unit_row[self.units] = np.arange(len(self.units))
        first = np.flatnonzero(np.diff(clouds.line, prepend=-1) | (np.diff(clouds.distance_m, prepend=0) != 0))
        line, starts = clouds.line[first], np.append(first, len(clouds.line))
        self.distance_m = clouds.distance_m[first] + 2 * target.contact_m
        point, along = rays.origins[line] + self.distance_m[:, None] * rays.directions[line], rays.directions[line]
        self.sites = Sites(starts, starts, line, point, along, np.zeros(len(line)), seeds[line])
        self.aims = aims = self._aims(on_line)
        self.sites = self.sites._replace(aims=offsets_of(np.bincount(aims.site, minlength=len(line))))
        fill_last_ranks(self.sites, aims, clouds, harmless, encounter.shielding.arrays, lines.beam, lines.deviate)
        self.aim_at = np.full((len(line), len(self.units)), -1)
        self.aim_at[aims.site, aims.unit] = np.arange(len(aims.site))
        self.facet = np.full(aims.last_rank.shape, -1, np.int32)
        """By aim and band: the facet that a fragment has defeated."""
        self.untested = np.zeros(aims.last_rank.shape, np.int8)
        self.found, self.latest = self._on_line_failures(on_line), np.zeros(len(self.units))
        """By unit: its failures on these lines so far, and those of the last round."""
        self.settled = np.zeros(len(self.units), bool)
        self.weight = clouds.particles[
            np.minimum(starts[aims.site, None] + np.arange(aims.last_rank.shape[1]), starts[-1] - 1)
        ]
        """By aim and band: the particles that the trial stands for."""
        self.stand_ins: list[tuple[Integers, Integers]] = []
        """By round: the trials that roulette dropped, and those whose outcome they take, as flat indices."""
        self.random = np.random.default_rng(int(self.sites.random[0]))

    def failures(self) -> _Found:
        """The line, facet, least and greatest size, and untested flags of each run of sizes that defeats a unit."""
        sites, aims, target = self.sites, self.aims, self.encounter.target
        assert target.scene is not None
        boxes = target.scene.bounds[self.units] + np.array([[-1.0], [1.0]]) * (4 * target.contact_m + 1e-12)
        turns = np.array([body.tracker is not None for body in target.bodies])[target.body_of[self.units]]
        boxes[turns] = [[-np.inf], [np.inf]]
        scratch = np.empty(len(self.units), np.int64), np.empty(len(self.units))
        live, each = np.arange(len(aims.site)), 2
        while len(live := self._undecided(live)):
            self.latest[:] = 0.0
            open_sites = np.unique(aims.site[live])
            for rows in np.array_split(open_sites, -(-each * len(open_sites) // _FRAGMENTS_AT_ONCE)):
                room = each * len(rows)
                thrown = Fragments(np.empty(room, np.int64), np.empty(room), np.empty((room, 3)), np.empty(room))
                if count := throw(sites, aims, self.clouds.cos_cone, boxes, rows, each, thrown, *scratch):
                    self._judge(Fragments._make(column[:count] for column in thrown))
            self.found += self.latest
            self.settled |= (self.latest < _SETTLED * self.found) & (each >= _LEAST_CAST)
            each = min(3 * each, MOST_CAST // 2)
        for dropped, kept in reversed(self.stand_ins):
            self.facet.flat[dropped], self.untested.flat[dropped] = self.facet.flat[kept], self.untested.flat[kept]

        aim, band = np.nonzero(self.facet >= 0)
        cloud = sites.clouds[aims.site[aim]] + band
        low_m, high_m = self.clouds.low_m[cloud], self.clouds.high_m[cloud]
        starts = np.ones(len(aim), bool)
        starts[1:] = (aim[1:] != aim[:-1]) | (low_m[1:] != high_m[:-1])
        run = aim[starts], band[starts]
        line = self.clouds.line[cloud[starts]]
        return line, self.facet[run], low_m[starts], high_m[np.roll(starts, -1)], self.untested[run]

    def _aims(self, on_line: FailedComponents) -> Aims:
        """The units whose bounding sphere meets the widest cone of each site."""
        target, lines, sites = self.encounter.target, self.lines, self.sites
        assert target.scene is not None
        low, high = target.scene.bounds[self.units].transpose(1, 0, 2)
        centres = np.tile((low + high) / 2, (len(sites.line), 1, 1))
        for row, body in enumerate(target.body_of[self.units].tolist()):
            centres[:, row] = target.bodies[body].carry(centres[:, row], self.rays.angles[body, sites.line])
        toward = centres - sites.point[:, None]
        distance, radius = np.maximum(np.linalg.norm(toward, axis=2), 1e-12), np.linalg.norm(high - low, axis=1) / 2
        toward /= distance[..., None]
        reach = np.where(distance > radius, np.arcsin(np.minimum(radius / distance, 1)), np.pi)
        apart = np.arccos(np.clip(np.einsum("suj,sj->su", toward, sites.along), -1, 1))
        near = apart < reach + np.arccos(np.minimum.reduceat(self.clouds.cos_cone, sites.clouds[:-1]))[:, None]

        # A unit that the whole particle has met was judged at that wall, which is its first.
        offsets, at = take_rows(lines.offsets, sites.line)
        site, unit = row_of(offsets), self.unit_row[target.component[lines.facet[at]]]
        passed = (unit >= 0) & (lines.distance_m[at] <= self.distance_m[site])
        passed &= self.encounter.shielding.arrays.wall[lines.facet[at]] >= 0
        near[site[passed], unit[passed]] = False
        offsets, at = take_rows(on_line.offsets, sites.line)
        on_line_m = np.full((len(sites.line), len(self.units) + 1), np.inf)  # the last column takes the structure
        on_line_m[row_of(offsets), self.unit_row[target.component[on_line.facet[at]]]] = on_line.low_m[at]

        site, unit = np.nonzero(near)
        last_rank = np.zeros((len(site), np.diff(sites.clouds).max()))
        return Aims(
            site.copy(), unit.copy(), toward[near], np.cos(reach[near]), on_line_m[site, unit], last_rank,
            np.zeros(len(site)),
        )  # fmt: skip

    def _on_line_failures(self, on_line: FailedComponents) -> Floats:
        encounter, lines, spectra = self.encounter, self.lines, self.encounter.spectra
        rows = np.unique(self.sites.line)
        offsets, at = take_rows(on_line.offsets, rows)
        line = rows[row_of(offsets)]
        beam = lines.beam[line]
        counts = lines.area_m2[line] * spectra.fluence[beam] * counted_each(spectra, beam, on_line.low_m[at])
        return sum_by(encounter.target.component[on_line.facet[at]], counts, len(self.unit_row))[self.units]

    def _undecided(self, live: Integers) -> Integers:
        """Those of the `live` aims that more fragments could still decide, and that roulette keeps.

        A hidden unit takes every fragment of a cloud to decide. Few such trials end in failure, so some stand for all.
        """
        aims = self.aims
        aims.last_rank[live[aims.effort[live] >= MOST_CAST]] = 0.0
        is_open, effort = aims.last_rank[live] > self.sites.rank[aims.site[live], None], aims.effort[live]
        enough = np.where(self.settled[aims.unit[live]], _LEAST_CAST, _MOST_WITHOUT_ROULETTE)
        row, band = np.nonzero(is_open & (effort >= enough)[:, None])
        if len(row):
            trial = live[row] * is_open.shape[1] + band
            weight = self.weight.flat[trial]
            kept = representatives(aims.unit[live[row]], weight, _ONE_IN, self.random)
            gone = kept != np.arange(len(kept))
            self.weight.flat[trial] = sum_by(kept, weight, len(kept))
            self.stand_ins.append((trial[gone], trial[kept[gone]]))
            aims.last_rank.flat[trial[gone]], is_open[row[gone], band[gone]] = 0.0, False
        return live[is_open.any(axis=1)]

    def _judge(self, thrown: Fragments) -> None:
        """Cast these fragments, and record each unit that one defeats under each cloud that it belongs to."""
        encounter, clouds, aims = self.encounter, self.clouds, self.aims
        shields, spectra = encounter.shielding.arrays, encounter.spectra
        paths, source = self._paths(thrown), self.sites.line[thrown.site]
        deflected, place = _deflected_paths(self.lines, source, self.distance_m[thrown.site], paths)
        whole = limits_of(deflected, spectra, shields)
        ray, unit = row_of(paths.offsets), self.unit_row[shields.component[paths.facet]]
        aim = self.aim_at[thrown.site[ray], unit]
        at = np.flatnonzero((unit >= 0) & (aim >= 0) & (whole.critical_m[place] > 0))
        floor_m = lethal_diameters_m(deflected, whole, shields)[place]

        hit, band = np.nonzero(aims.last_rank[aim[at]] > thrown.rank[ray[at], None])
        at = at[hit]
        cloud = self.sites.clouds[thrown.site[ray[at]]] + band
        able = (thrown.cos_off[ray[at]] >= clouds.cos_cone[cloud]) & (clouds.diameter_m[cloud] > floor_m[at])
        at, band, cloud = at[able], band[able], cloud[able]
        if not len(at):
            return
        group = (clouds.groups[cloud, :, COUNT] <= thrown.rank[ray[at], None]).sum(axis=1)
        fragment = clouds.groups[cloud, group]
        shots = some_lines(paths, None, ray[at])[0]._replace(beam=np.arange(len(at), dtype=np.int32))
        density = spectra.density_kg_m3[paths.beam[ray[at]]]
        limits = limits_of(shots, spectra._replace(speed_m_s=fragment[:, SPEED].copy(), density_kg_m3=density), shields)
        lethal_m = lethal_diameters_m(shots, limits, shields)[shots.offsets[:-1] + at - paths.offsets[ray[at]]]
        lethal = np.flatnonzero((fragment[:, DIAMETER] > lethal_m) & (lethal_m > 0))
        trial: Integers = aim[at[lethal]] * aims.last_rank.shape[1] + band[lethal]
        lethal = lethal[np.unique(trial, return_index=True)[1]]
        at, cell = at[lethal], (aim[at[lethal]], band[lethal])
        self.facet[cell], self.untested[cell], aims.last_rank[cell] = paths.facet[at], whole.untested[place[at]], 0.0
        self.latest += sum_by(unit[at], self.weight[cell], len(self.units))

    def _paths(self, thrown: Fragments) -> Lines:
        """Each fragment's crossings, up to its last one with a unit in reach. A fragment may have none."""
        target, lines, source = self.encounter.target, self.lines, self.sites.line[thrown.site]
        rays = Rays(self.sites.point[thrown.site], thrown.direction, self.rays.angles[:, source], 0)
        found = target.cast(rays.origins, rays.directions, rays.angles)
        ray, unit = row_of(found.offsets), self.unit_row[target.component[found.triangle]]
        met = np.flatnonzero((unit >= 0) & (self.aim_at[thrown.site[ray], unit] >= 0))
        last = np.full(len(source), -1)
        np.maximum.at(last, ray[met], met)
        at = np.flatnonzero(np.arange(len(ray)) <= last[ray])
        paths = Lines(
            lines.beam[source], lines.area_m2[source], lines.local_bin[source], lines.body_bin[source],
            lines.deviate[source], offsets_of(np.bincount(ray[at], minlength=len(source))),
            found.triangle[at], found.distance[at], found.cosine[at], np.zeros(len(at), np.float32),
        )  # fmt: skip
        if self.encounter.shielding.arrays.solid[paths.facet].any():
            measure_solids(self.encounter, paths, rays)
        return paths


def _deflected_paths(lines: Lines, source: Integers, site_m: Floats, fragments: Lines) -> tuple[Lines, Integers]:
    """Each fragment's path from its line's start, and the place in it of each of the fragment's own crossings."""
    offsets, at = take_rows(lines.offsets, source)
    before, after = row_of(offsets), row_of(fragments.offsets)
    passed = (lines.distance_m[at] <= site_m[before]) & (np.diff(fragments.offsets) > 0)[before]
    at, ray = at[passed], np.concatenate([before[passed], after])
    order = np.argsort(ray, kind="stable")
    deflected = fragments._replace(
        offsets=offsets_of(np.bincount(ray, minlength=len(source))),
        facet=np.concatenate([lines.facet[at], fragments.facet])[order],
        distance_m=np.concatenate([lines.distance_m[at], fragments.distance_m + site_m[after]])[order],
        cosine=np.concatenate([lines.cosine[at], fragments.cosine])[order],
        thickness_m=np.concatenate([lines.thickness_m[at], fragments.thickness_m])[order],
    )
    return deflected, np.flatnonzero(order >= len(at))
