"""The beams of every phase and population, packed for the kernels."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import astuple, dataclass
from datetime import datetime
from typing import NamedTuple

import numpy as np

from spacerisk.arrays import Flags, Floats, Integers
from spacerisk.constants import YEAR_S
from spacerisk.environment.flux import FluxTable, SizeCurves, particle_diameter_m
from spacerisk.environment.size_interval import JUST_OVER, SizeInterval
from spacerisk.environment.size_range import SizeRange
from spacerisk.impact.arrays import groups, offsets_of
from spacerisk.impact.bins import Bins
from spacerisk.impact.formulas import mass_with_energy_kg
from spacerisk.orbit.attitude import Attitude, poses
from spacerisk.orbit.elements import Orbit

SOURCES = ("debris", "meteoroids")
TRACKABLE_M = 0.1


@dataclass(frozen=True, eq=False)
class Exposure:
    """One phase: its mean flux, for how long, and how the spacecraft lies in it."""

    tables: tuple[FluxTable, ...]
    start_s: float
    duration_s: float
    attitude: Attitude
    orbit: Orbit
    start: datetime
    sizes: tuple[SizeRange, ...] = (SizeRange(), SizeRange())
    """The range of particle sizes that the debris flux covers, and that of the meteoroid flux."""


class Spectra(NamedTuple):
    """The beams as flat arrays for the kernels. Beams that share a size curve and a density share a spectrum."""

    # By beam
    speed_m_s: Floats
    density_kg_m3: Floats
    fluence: Floats
    """The factor that turns the beam's size curve into particles per m² over its phase."""
    group: Integers
    """The index of the beam's phase and source: 2 × phase, plus 0 for debris or 1 for meteoroids."""
    table: Integers
    curve: Integers
    spectrum: Integers
    speed_bin: Integers
    # By spectrum: the sizes that are counted, and the size curve just above them
    low_m: Floats
    high_m: Floats
    beyond: Floats
    # By spectrum: the particles that are counted, from `low_m`, from TRACKABLE_M, and from the edges of the bins up
    smallest: Floats
    trackable: Floats
    at_diameter: Floats
    at_mass: Floats
    # By table
    breakup_law: Flags
    """Whether mass follows the NASA breakup model, and not a solid sphere."""
    first_step: Integers
    time_share: Floats
    """Shape (tables, diameter bins, steps): when in the phase the particles from that size up arrive."""
    least_m: Floats
    """By group, the smallest particle that is counted."""
    # The size curves
    starts: Integers
    log_diameter_m: Floats
    log_flux: Floats
    min_diameter_m: float


class Beams:
    """All beams in one list, table after table."""

    def __init__(self, exposures: Sequence[Exposure], sizes: SizeInterval) -> None:
        self.exposures, min_diameter_m = tuple(exposures), sizes.min_diameter_m
        placed = [(phase, table) for phase, each in enumerate(exposures) for table in each.tables if len(table)]
        self.tables = [table for _, table in placed]
        spans_s = [(each.start_s, each.start_s + each.duration_s) for each in exposures]
        self.bins = Bins.of(spans_s, min_diameter_m, len(placed))
        self.table_phase = np.array([phase for phase, _ in placed], np.int64)
        self.table_starts = offsets_of(np.array([len(table) for table in self.tables], np.int64))
        self.centres = np.concatenate([np.empty((0, 3)), *(table.directions for table in self.tables)])
        spread = any(table.half_width_rad is not None for table in self.tables)
        self._cells = np.hstack([_cells(table) for table in self.tables]) if spread else None
        knots = _joined([np.diff(table.curves.starts) for table in self.tables], np.int64)
        self.curves = SizeCurves(
            np.asarray(offsets_of(knots), np.int64),
            _joined([table.curves.log_diameter_m for table in self.tables]),
            _joined([table.curves.log_flux for table in self.tables]),
        )
        self.spectra = self._spectra(sizes)
        self.sizes = np.array([astuple(sizes) for each in exposures for sizes in each.sizes], float)
        """By group, the fields of its `SizeRange`."""

    def __len__(self) -> int:
        return len(self.centres)

    def particles_per_m2(self, diameter_m: float | Floats) -> Floats:
        """Each beam's counted particles of that diameter or larger, over its phase."""
        return self.spectra.fluence * self.counted_above(diameter_m)

    def counted_above(self, diameter_m: float | Floats) -> Floats:
        """Each beam's size curve at that diameter, less the particles outside the size interval."""
        spectra = self.spectra
        above = self.curves.above(spectra.curve, np.maximum(diameter_m, spectra.low_m[spectra.spectrum]))
        return np.maximum(above - spectra.beyond[spectra.spectrum], 0.0)

    def breakup_diameter_m(self, energy_j: float | None) -> Floats:
        """The least diameter in each beam that carries this kinetic energy; infinite for None."""
        if energy_j is None:
            return np.full(len(self), np.inf)
        with np.errstate(divide="ignore"):
            return _joined(
                [
                    particle_diameter_m(mass_with_energy_kg(energy_j, t.speed_m_s), t.density_kg_m3, t.mass_law)
                    for t in self.tables
                ]
            )

    def local_directions(self, beam: Integers, uniform: Floats) -> Floats:
        """Where particles come from in the local orbital frame. `uniform`, shape (n, 2), spreads a beam's cell."""
        if self._cells is None:
            return self.centres[beam]
        azimuth, width, low, rise = self._cells.take(beam, axis=1)
        azimuth, up = azimuth + width * uniform[:, 0], low + rise * uniform[:, 1]
        level = np.sqrt((1 - up) * (1 + up))
        directions = np.stack([level * np.cos(azimuth), level * np.sin(azimuth), -up], axis=1)
        sharp = np.flatnonzero((width == 0) & (rise == 0))
        directions[sharp] = self.centres[beam[sharp]]
        return directions

    def in_body(self, beam: Integers, local: Floats, uniform: Floats, *, with_sun: bool) -> tuple[Floats, Floats]:
        """The `local` directions and the Sun's direction, in body axes.

        Each row of `uniform` picks a pose. Its first three columns matter most, so they should be the most even.
        """
        body, sun = np.empty_like(local), np.zeros_like(local)
        attitudes = [each.attitude for each in self.exposures]
        if not with_sun and all(each.mode == "earth" and (each.offset == np.eye(3)).all() for each in attitudes):
            return local, sun
        rows: Integers | slice
        for phase, rows in groups(self.spectra.group[beam] // 2) if len(attitudes) > 1 else [(0, slice(None))]:
            each = self.exposures[phase]
            if each.attitude.mode == "earth":
                body[rows] = local[rows] @ each.attitude.offset.T
                if not with_sun:
                    continue
            numbers = np.roll(uniform[rows], 3, axis=1) if each.attitude.mode == "tumbling" else uniform[rows]
            pose = poses(each.attitude, each.orbit, each.start, each.duration_s, numbers)
            sun[rows] = pose.sun_body
            if each.attitude.mode != "earth":
                body[rows] = np.einsum("nij,nj->ni", pose.body_from_local, local[rows])
        return body, sun

    def _spectra(self, sizes: SizeInterval) -> Spectra:
        bins, tables, min_diameter_m = self.bins, self.tables, sizes.min_diameter_m
        ends = [np.empty((3, 0))]
        curve, spectrum, values = [], [], [np.empty((0, len(bins.diameter_m) + len(bins.mass_kg) + 1))]
        curves = spectra = 0
        for table in tables:
            kinds, kind = np.unique(table.curve + 1j * table.density_kg_m3, return_inverse=True)
            at_mass = particle_diameter_m(bins.mass_kg, kinds.imag[:, None], table.mass_law)
            shared = np.tile([TRACKABLE_M, *bins.diameter_m], (len(kinds), 1))
            own, (low_m, high_m) = kinds.real.astype(np.int64), sizes.diameters_m(kinds.imag, table.mass_law)
            beyond = table.curves.above(own, high_m * JUST_OVER)
            above = table.curves.above(own[:, None], np.maximum(np.hstack([shared, at_mass]), low_m[:, None]))
            values.append(np.maximum(above - beyond[:, None], 0.0))
            ends.append(np.array([low_m, high_m, beyond]))
            curve.append(table.curve + curves)
            spectrum.append(kind + spectra)
            curves, spectra = curves + len(table.curves), spectra + len(kinds)
        trackable, at_diameter, at_mass = np.split(np.vstack(values), [1, 1 + len(bins.diameter_m)], axis=1)
        at_mass[:, 0] = at_diameter[:, 0]
        at_diameter[:, -1] = at_mass[:, -1] = 0.0

        index = np.repeat(np.arange(len(tables)), np.diff(self.table_starts))
        duration_s = np.array([each.duration_s for each in self.exposures])[self.table_phase]
        source = np.array([SOURCES.index(table.source) for table in tables], np.int64)
        speed = _joined([table.speed_m_s for table in tables])
        shares = [_time_share(table, span, bins) for table, span in zip(tables, duration_s, strict=True)]
        least_m = np.full(2 * len(self.exposures), np.inf)
        np.minimum.at(least_m, 2 * self.table_phase + source, [table.diameter_range_m[0] for table in tables])
        low_m, high_m, beyond = np.hstack(ends)
        return Spectra(
            speed_m_s=speed,
            density_kg_m3=_joined([table.density_kg_m3 for table in tables]),
            fluence=_joined([table.weight for table in tables]) * duration_s[index] / YEAR_S,
            group=(2 * self.table_phase + source)[index],
            table=index,
            curve=_joined(curve, np.int64),
            spectrum=_joined(spectrum, np.int64),
            speed_bin=np.searchsorted(bins.speed_m_s[1:-1], speed, side="right"),
            low_m=low_m,
            high_m=high_m,
            beyond=beyond,
            smallest=at_diameter[:, 0].copy(),
            trackable=trackable[:, 0].copy(),
            at_diameter=at_diameter.copy(),
            at_mass=at_mass.copy(),
            breakup_law=np.array([table.mass_law == "breakup" for table in tables], bool),
            first_step=bins.first_step[self.table_phase],
            time_share=np.array(shares).reshape(len(tables), len(bins.diameter_m) - 1, bins.steps),
            least_m=np.maximum(least_m, min_diameter_m),
            starts=self.curves.starts,
            log_diameter_m=self.curves.log_diameter_m,
            log_flux=self.curves.log_flux,
            min_diameter_m=float(min_diameter_m),
        )


def _joined(arrays: Sequence[np.ndarray], dtype: type = np.float64) -> np.ndarray:
    return np.concatenate([np.empty(0, dtype), *arrays]).astype(dtype)


def _cells(table: FluxTable) -> Floats:
    """Rows of the start and width of each beam's cell in azimuth, then in the sine of elevation."""
    across, up = np.zeros((2, len(table))) if table.half_width_rad is None else table.half_width_rad.T
    low, high = (np.sin(np.clip(table.elevation_rad + side * up, -np.pi / 2, np.pi / 2)) for side in (-1, 1))
    return np.array([table.azimuth_rad - across, 2 * across, low, high - low])


def _time_share(table: FluxTable, duration_s: float, bins: Bins) -> Floats:
    shares = np.full((len(bins.diameter_m) - 1, bins.steps), 1 / bins.steps)
    if table.trend is not None:
        trend, edges_s = table.trend, np.linspace(0, duration_s, bins.steps + 1)
        for row, diameter_m in zip(shares, bins.diameter_m, strict=False):
            arrived = np.append(0.0, np.cumsum(trend.at(diameter_m) * np.diff(trend.edges_s)))
            steps = np.diff(np.interp(edges_s, trend.edges_s, arrived))
            if steps.sum() > 0:
                row[:] = steps / steps.sum()
    return shares
