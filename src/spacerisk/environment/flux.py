"""The flux table that every model and reader gives.

A table is a list of beams. A beam has a direction, a speed and a density, and a cumulative flux
against diameter: its `weight` times one of the table's size curves. Flux is per m² held square to
the beam, per year, and is the mean over the time that the table stands for.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal, get_args

import numpy as np
from numpy.typing import ArrayLike, NDArray

from spacerisk.arguments import non_negative, positive
from spacerisk.arrays import Floats
from spacerisk.orbit.frames import direction

Source = Literal["debris", "meteoroids"]
MassLaw = Literal["sphere", "breakup"]

# Bulk density of a fragment of length L in metres is 92.937 L^-0.74 kg/m³ (Johnson et al. 2001).
BREAKUP_DENSITY_KG_M3 = 92.937
BREAKUP_DENSITY_EXPONENT = -0.74
# A diameter this close to a knot, in logarithm, is on it: "0.1 mm" and "100 um" differ by rounding.
KNOT_TOLERANCE = 1e-9


def _check_law(law: str) -> None:
    if law not in get_args(MassLaw):
        raise ValueError(f"need a law among {get_args(MassLaw)}; got {law!r}")


def particle_mass_kg(diameter_m: ArrayLike, density_kg_m3: ArrayLike, law: MassLaw) -> Floats:
    """Mass of a debris particle or a meteoroid of a given diameter.

    m = ρ π d³ / 6. Under the breakup law, ρ is at most 92.937 d^−0.74 kg/m³, with d in m.

    Parameters
    ----------
    diameter_m : array_like
        Diameter d, in m.
    density_kg_m3 : array_like
        Density ρ of the solid, in kg/m³.
    law : {"sphere", "breakup"}
        A solid sphere, or a fragment of the NASA breakup model.

    Returns
    -------
    ndarray
        Mass in kg.

    Notes
    -----
    Valid range: any size. The cap at the solid density is our choice.

    References
    ----------
    .. [1] Johnson, Krisko, Liou and Anz-Meador (2001), Advances in Space Research 28 (not opened: the constants are
       unconfirmed in the paper itself).
    """
    _check_law(law)
    diameter, density = non_negative("diameter_m", diameter_m), positive("density_kg_m3", density_kg_m3)
    if law == "breakup":
        density = np.minimum(density, BREAKUP_DENSITY_KG_M3 * diameter**BREAKUP_DENSITY_EXPONENT)
    return np.asarray(density * np.pi / 6 * diameter**3)


def particle_diameter_m(mass_kg: ArrayLike, density_kg_m3: ArrayLike, law: MassLaw) -> Floats:
    """Diameter of a debris particle or a meteoroid of a given mass.

    d = (6 m / (π ρ))^(1/3). Under the breakup law, d is at least (6 m / (92.937 π))^(1/2.26), in SI units.

    Parameters
    ----------
    mass_kg : array_like
        Mass m, in kg.
    density_kg_m3 : array_like
        Density ρ of the solid, in kg/m³.
    law : {"sphere", "breakup"}
        A solid sphere, or a fragment of the NASA breakup model.

    Returns
    -------
    ndarray
        Diameter in m.

    Notes
    -----
    Valid range: any size. The cap at the solid density is our choice.

    References
    ----------
    .. [1] Johnson, Krisko, Liou and Anz-Meador (2001), Advances in Space Research 28 (not opened: the constants are
       unconfirmed in the paper itself).
    """
    _check_law(law)
    volume_factor = 6 / np.pi * non_negative("mass_kg", mass_kg)
    diameter = np.cbrt(volume_factor / positive("density_kg_m3", density_kg_m3))
    if law == "breakup":
        hollow = (volume_factor / BREAKUP_DENSITY_KG_M3) ** (1 / (3 + BREAKUP_DENSITY_EXPONENT))
        diameter = np.maximum(diameter, hollow)
    return np.asarray(diameter)


@dataclass(frozen=True, eq=False)
class SizeCurves:
    """Cumulative flux against diameter, for several curves packed end to end.

    Curve c has the knots `starts[c]:starts[c + 1]`, at least one, in natural logarithms, with
    diameter rising and flux never rising. It is straight between knots. Nothing is smaller than
    the first knot, so the curve is level below it. Nothing is larger than the last, so the flux
    at the last knot is all of that one size, and the curve is zero above it.
    """

    starts: NDArray[np.int64]
    log_diameter_m: Floats
    log_flux: Floats

    @classmethod
    def on_grid(cls, diameters_m: ArrayLike, cumulative: ArrayLike) -> SizeCurves:
        """Pack a curve for each row of `cumulative`, dropping the knots at which its flux has run out."""
        diameter, flux = np.asarray(diameters_m, float), np.asarray(cumulative, float)
        if not (np.isfinite(flux).all() and (flux[:, 0] > 0).all() and diameter[0] > 0):
            raise ValueError("a size curve must be finite and start above zero")
        if (np.diff(diameter) <= 0).any() or (np.diff(flux) > 1e-9 * flux[:, :-1]).any():
            raise ValueError("along a size curve, diameter must rise and flux must not")
        kept = flux > 0
        starts = np.concatenate([[0], np.cumsum(kept.sum(axis=1))]).astype(np.int64)
        knots = np.broadcast_to(np.log(diameter), flux.shape)[kept]
        return cls(starts, knots, np.log(np.minimum.accumulate(flux, axis=1)[kept]))

    @classmethod
    def of(cls, curves: Iterable[tuple[ArrayLike, ArrayLike]]) -> SizeCurves:
        """Pack one or more (diameters, cumulative flux) pairs, each with its own knots."""
        parts = [cls.on_grid(diameters_m, np.asarray(flux)[None, :]) for diameters_m, flux in curves]
        return cls(
            np.cumsum([0, *(len(part.log_flux) for part in parts)], dtype=np.int64),
            np.concatenate([part.log_diameter_m for part in parts]),
            np.concatenate([part.log_flux for part in parts]),
        )

    def __len__(self) -> int:
        return len(self.starts) - 1

    def knots(self, curve: int) -> tuple[Floats, Floats]:
        """Diameters and cumulative flux of one curve."""
        span = slice(self.starts[curve], self.starts[curve + 1])
        return np.exp(self.log_diameter_m[span]), np.exp(self.log_flux[span])

    @cached_property
    def _keys(self) -> NDArray[np.complex128]:
        """Complex numbers sort by real part and then imaginary, so one search serves every curve."""
        return np.repeat(np.arange(len(self)), np.diff(self.starts)) + 1j * self.log_diameter_m

    def above(self, curve: ArrayLike, diameter_m: ArrayLike) -> Floats:
        """Flux of that diameter or larger on each given curve; the arguments broadcast."""
        with np.errstate(divide="ignore"):
            index, x = np.broadcast_arrays(np.asarray(curve, np.int64), np.log(diameter_m))
        first, last = self.starts[index], self.starts[index + 1] - 1
        knots = self.log_diameter_m
        inside = np.clip(x, knots[first], knots[last])
        low = np.searchsorted(self._keys, index + 1j * inside, side="right") - 1
        high = np.minimum(low + 1, last)
        share = (inside - knots[low]) / np.where(high > low, knots[high] - knots[low], 1.0)
        flux = np.exp(self.log_flux[low] + share * (self.log_flux[high] - self.log_flux[low]))
        return np.where(x > knots[last] + KNOT_TOLERANCE, 0.0, flux)


@dataclass(frozen=True, eq=False)
class Trend:
    """How a table's flux departs from its mean through a phase, step by step and size by size."""

    edges_s: Floats
    """Steps' edges, from 0 at the start of the phase to its duration."""
    diameters_m: Floats
    factors: Floats
    """Shape (steps, diameters): flux of that diameter or larger ÷ its mean over the phase."""

    def at(self, diameter_m: float) -> Floats:
        """Each step's factor for particles of that diameter or larger. Their time mean is 1."""
        knots = np.log(self.diameters_m)
        low, share = divmod(float(np.interp(np.log(diameter_m), knots, np.arange(len(knots)))), 1.0)
        below, above = self.factors[:, int(low)], self.factors[:, min(int(low) + 1, len(knots) - 1)]
        return np.asarray(below + share * (above - below))


@dataclass(frozen=True, eq=False)
class FluxTable:
    """Directional flux of one population of particles, as a list of beams.

    A beam is one bin of direction, speed and density. Its flux is per m² normal to the beam, per year.

    Attributes
    ----------
    source : {"debris", "meteoroids"}
        The kind of particle.
    population : str
        The name of the population.
    azimuth_rad, elevation_rad : ndarray
        Where each beam comes from, in the local orbital frame.
    speed_m_s, density_kg_m3 : ndarray
        Impact speed and particle density of each beam.
    weight, curve : ndarray
        A beam's cumulative flux is its weight times the size curve of that index.
    curves : SizeCurves
        Cumulative flux against diameter.
    mass_law : {"sphere", "breakup"}
        How mass follows from diameter.
    half_width_rad : ndarray or None
        Shape (beams, 2): each beam fills azimuth ± [0] and elevation ± [1], evenly in solid angle. None where every
        beam is a single direction.
    trend : Trend or None
        The change through the phase. None where the flux is steady.
    """

    source: Source
    population: str
    azimuth_rad: Floats
    elevation_rad: Floats
    speed_m_s: Floats
    density_kg_m3: Floats
    weight: Floats
    curve: NDArray[np.int64]
    curves: SizeCurves
    mass_law: MassLaw = "sphere"
    half_width_rad: Floats | None = None
    trend: Trend | None = None

    def __len__(self) -> int:
        return len(self.weight)

    @cached_property
    def directions(self) -> Floats:
        """Unit vectors toward where each beam's centre comes from, in the local orbital frame."""
        return direction(self.azimuth_rad, self.elevation_rad)

    @property
    def diameter_range_m(self) -> tuple[float, float]:
        """The smallest and the largest particle."""
        knots = self.curves.log_diameter_m
        return float(np.exp(knots.min())), float(np.exp(knots.max()))

    def above(self, diameter_m: ArrayLike) -> Floats:
        """Each beam's flux of that diameter or larger. The last axis runs over the beams."""
        return np.asarray(self.weight * self.curves.above(self.curve, diameter_m))

    def total(self, diameter_m: ArrayLike) -> Floats:
        """Flux through a sphere's cross-section, for one diameter or an array of them."""
        count = len(self.curves)
        weights = np.bincount(self.curve, self.weight, count)
        diameters = non_negative("diameter_m", diameter_m)[..., None]
        return np.asarray(self.curves.above(np.arange(count), diameters) @ weights)

    def sample_directions(self, beam: NDArray[np.int64], uniform: Floats) -> Floats:
        """A direction within each given beam's cell, from `uniform` of shape (n, 2) in [0, 1)."""
        if self.half_width_rad is None:
            return self.directions[beam]
        across, up = self.half_width_rad[beam].T
        low, high = (np.sin(np.clip(self.elevation_rad[beam] + side * up, -np.pi / 2, np.pi / 2)) for side in (-1, 1))
        azimuth = self.azimuth_rad[beam] + (2 * uniform[:, 0] - 1) * across
        return direction(azimuth, np.arcsin(low + uniform[:, 1] * (high - low)))

    def scaled(self, factor: float) -> FluxTable:
        """The same beams with `factor` times the flux."""
        return replace(self, weight=self.weight * non_negative("factor", factor))


def total_flux(tables: Sequence[FluxTable], diameter_m: ArrayLike) -> Floats:
    """Cumulative flux through a sphere's cross-section, summed over flux tables.

    F(d) = Σ F_k(d) over all beams k. One side of a tumbling plate takes F / 4.

    Parameters
    ----------
    tables : sequence of FluxTable
        From a model or a file.
    diameter_m : array_like
        Least diameter d, in m.

    Returns
    -------
    ndarray
        Particles per m² per year.

    Notes
    -----
    Valid range: the tables' own sizes. The flux is constant below their smallest diameter and zero above their
    largest.

    References
    ----------
    .. [1] Our own convention: see docs/environment.md.
    """
    non_negative("diameter_m", diameter_m)
    return sum((table.total(diameter_m) for table in tables), np.zeros(np.shape(diameter_m)))
