"""Today's debris from a catalogue of tracked objects, carried down to small sizes.

From 10 cm up the flux is the catalogue's, by Kessler's method. From 1 mm to 10 cm it is that of small fragments and of
debris on transfer orbits, calibrated at two MASTER-8 points. From 0.1 mm down it is ORDEM96's, and between 0.1 mm and
1 mm the total is straight on logarithmic axes.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, field, replace
from functools import cache

import numpy as np
from numpy.typing import ArrayLike

from spacerisk.arguments import finite, positive
from spacerisk.arrays import Floats
from spacerisk.cache_folder import kept_table
from spacerisk.environment import kessler
from spacerisk.environment.beams import Beams, Streams, at_diameters, gather
from spacerisk.environment.census import Census, shipped_census
from spacerisk.environment.cloud import Cloud
from spacerisk.environment.families import Family, family_streams, member_flux, whole_object_streams
from spacerisk.environment.flux import FluxTable
from spacerisk.environment.ordem96 import CEILING_M, DENSITY_KG_M3, DIAMETERS_M, Ordem96
from spacerisk.environment.period import Period
from spacerisk.orbit.elements import Orbit

SOURCE = "Kessler 1981, Icarus 48"
GROWTH_PER_YR = 0.02
DUST_M, FRAGMENT_M, TRACKED_M = 1e-4, 1e-3, 0.1
LARGEST_FRAGMENT_M = 2.0
FRAGMENT_SLOPE = -1.6

# The calibration: MASTER-8 on a sphere in 2026, per m² per year, at 1 mm to 1 cm and at 1 cm to 10 cm.
CALIBRATION_ORBIT = Orbit.circular(800e3, math.radians(98))
CALIBRATION_YEAR = 2026.5
CALIBRATION_FLUX = (1.355e-2, 3.157e-4)
# Drag clears most fragments from this low an orbit, so it measures the debris on transfer orbits.
LOW_CALIBRATION_ORBIT = Orbit.circular(400e3, math.radians(97.4))
LOW_CALIBRATION_FLUX = (6.038e-4, 1.178e-5)
_BANDS: tuple[Family, Family] = ("millimetre", "centimetre")


def growth_factor(years_since_census: Floats, growth_per_yr: float) -> Floats:
    """Linear growth from the census on. Before it, and for a negative rate, a decline that never reaches zero."""
    change = growth_per_yr * years_since_census
    return np.where(change >= 0, 1 + np.abs(change), 1 / (1 + np.abs(change)))


def tracked_sizes(diameters_m: Floats) -> Floats:
    """The share of tracked fragments that are of each diameter or more. Their sizes are not measured."""
    share = np.maximum(diameters_m / TRACKED_M, 1.0) ** FRAGMENT_SLOPE
    return np.where(diameters_m <= LARGEST_FRAGMENT_M, share, 0.0)


def _calibration_flux(family: Family, orbit: Orbit) -> float:
    name = f"calibration-{family}-{orbit.perigee_altitude_m:.0f}-{orbit.inclination_rad:.6f}"
    return kept_table(name, lambda: _flux_in_calibration_year(family, orbit))


def _flux_in_calibration_year(family: Family, orbit: Orbit) -> float:
    census = shipped_census()
    growth = growth_factor(np.array(CALIBRATION_YEAR - census.year), GROWTH_PER_YR)
    return float(growth * member_flux(census, family, orbit, CALIBRATION_YEAR))


@cache
def _multiples() -> Floats:
    """Particles per member, in each of `_BANDS`: of that family of fragments, and of the transfer family."""
    orbits, wanted = (CALIBRATION_ORBIT, LOW_CALIBRATION_ORBIT), np.array([CALIBRATION_FLUX, LOW_CALIBRATION_FLUX]).T
    fluxes = [[[_calibration_flux(each, orbit) for each in (band, "transfer")] for orbit in orbits] for band in _BANDS]
    return np.linalg.solve(fluxes, wanted[:, :, None])[:, :, 0]


def small_fragment_multiples() -> tuple[float, float]:
    """Fragments of 1 mm to 1 cm, and of 1 cm to 10 cm, per catalogued fragment, before drag."""
    return float(_multiples()[0, 0]), float(_multiples()[1, 0])


def small_fragment_survival(altitude_m: float) -> float:
    """Fragments of 1 mm to 1 cm per catalogued fragment, as a share of what it would be if they kept its orbit."""
    census, orbit = shipped_census(), Orbit.circular(altitude_m, CALIBRATION_ORBIT.inclination_rad)
    small, large = (member_flux(census, family, orbit, census.year) for family in (_BANDS[0], "tracked"))
    return small / large if large else 1.0


@cache
def _calibration_curve() -> Floats:
    """The logarithm of the fragments' flux at the calibration orbit, from 1 mm, 1 cm and 10 cm up."""
    return np.log(np.cumsum([_calibration_flux("tracked", CALIBRATION_ORBIT), *CALIBRATION_FLUX[::-1]])[::-1])


def _fragment_counts(diameters_m: Floats) -> dict[Family, Floats]:
    """Particles of each diameter or more, per member of each family."""
    counts: dict[Family, Floats] = {"tracked": tracked_sizes(diameters_m), "transfer": np.zeros(len(diameters_m))}
    place, curve = np.log10(diameters_m / FRAGMENT_M).round(12), _calibration_curve()
    for k, (band, (own, transfer)) in enumerate(zip(_BANDS, _multiples(), strict=True)):
        # Within a band, sizes follow the power law that joins its ends at the calibration orbit.
        fall = curve[k] - curve[k + 1]
        larger = np.expm1(fall * np.clip(k + 1 - place, 0, 1)) / np.expm1(fall)
        counts[band], counts["transfer"] = own * larger, counts["transfer"] + transfer * larger
    return counts


@dataclass(frozen=True)
class Catalogue:
    """Debris model built on a catalogue of tracked objects, and extended to small sizes.

    From 10 cm up the flux is the catalogue's, by Kessler's method. The extension below that is our own: see
    docs/methods/environment.md. `tables(orbit, period)` gives the directional flux.

    Parameters
    ----------
    census : Census
        Binned counts of tracked objects; by default those of January 2023, with the high orbits of August 2022.
    growth_per_yr : float
        Linear growth, as a share of the census each year (our choice).
    density_kg_m3 : float
        Particle density.
    clouds : tuple of Cloud
        Break-ups to add.

    Notes
    -----
    Valid range: from 1 µm, and from 200 km up. Above 2000 km, sizes under 1 m are extrapolated. It is for design, and
    does not replace ORDEM or MASTER.

    References
    ----------
    .. [1] Kessler (1981), Icarus 48 (not opened).
    """

    census: Census = field(default_factory=shipped_census)
    growth_per_yr: float = GROWTH_PER_YR
    density_kg_m3: float = DENSITY_KG_M3
    clouds: tuple[Cloud, ...] = ()

    def __post_init__(self) -> None:
        finite("growth_per_yr", self.growth_per_yr)
        positive("density_kg_m3", self.density_kg_m3)

    def streams(self, orbit: Orbit, period: Period, diameters_m: Floats) -> dict[str, list[Streams]]:
        """Impacts by population, from 1 mm up."""
        growth = growth_factor(period.years - self.census.year, self.growth_per_yr)
        counts = {family: np.outer(growth, count) for family, count in _fragment_counts(diameters_m).items()}
        found = {"fragments": list(family_streams(self.census, orbit, period.years, counts))}
        for name in ("intact", "active"):
            found[name] = whole_object_streams(self.census, name, orbit, growth, diameters_m)
        return found

    def _dust_streams(self, orbit: Orbit, period: Period) -> list[Streams]:
        """ORDEM96's flux. Above its ceiling, dust keeps the ratio to millimetre fragments that it has there."""

        def of_ordem96(where: Orbit) -> list[Streams]:
            return [part for parts in Ordem96().streams(where, period, DIAMETERS_M).values() for part in parts]

        if orbit.apogee_altitude_m <= CEILING_M + 1.0:
            return of_ordem96(orbit)
        top = Orbit.circular(CEILING_M, orbit.inclination_rad)
        dust = np.sum([part.history() for part in of_ordem96(top)], axis=0)
        ratio = dust / member_flux(shipped_census(), _BANDS[0], top, period.start_year)
        return [
            *of_ordem96(orbit),
            *family_streams(self.census, orbit, period.years, {_BANDS[0]: ratio}, CEILING_M + 1),
        ]

    def tables(self, orbit: Orbit, period: Period) -> tuple[FluxTable, ...]:
        """Mean flux over the period: "dust", "fragments", "intact", "active", and each cloud by its name."""
        streams = self.streams(orbit, period, DIAMETERS_M)
        beams = {name: gather(parts, kessler.CELLS) for name, parts in streams.items()}
        if dust := gather(self._dust_streams(orbit, period), kessler.CELLS):
            beams["dust"], beams["fragments"] = _joined(dust, beams["fragments"])
        tables = [
            found.table("debris", name, DIAMETERS_M, self.density_kg_m3, "breakup", period.edges_s)
            for name, found in beams.items()
            if found
        ]
        clouds = (cloud.table(orbit, period, DIAMETERS_M, self.density_kg_m3) for cloud in self.clouds)
        return (*tables, *(table for table in clouds if table))

    def totals(self, orbit: Orbit, year: float, diameters_m: ArrayLike) -> dict[str, Floats]:
        """Cumulative flux on a sphere by population. It is quick from 1 mm up, where no beams need be made."""
        return at_diameters(lambda rising_m: self._totals(orbit, year, rising_m), diameters_m)

    def _totals(self, orbit: Orbit, year: float, diameters_m: Floats) -> dict[str, Floats]:
        if diameters_m.min() < FRAGMENT_M:
            return {table.population: table.total(diameters_m) for table in self.tables(orbit, Period(year))}
        streams = self.streams(orbit, Period(year), diameters_m)
        streams |= {cloud.name: cloud.streams(orbit, Period(year), diameters_m)[0] for cloud in self.clouds}
        nothing = np.zeros(len(diameters_m))
        return {name: sum((part.history()[0] for part in parts), nothing) for name, parts in streams.items()}


def _joined(dust: Beams, fragments: Beams | None) -> tuple[Beams, Beams | None]:
    """End ORDEM96's sizes at 0.1 mm and bridge the gap to the fragments at 1 mm."""
    low, high = (int(np.abs(np.log(DIAMETERS_M / size_m)).argmin()) for size_m in (DUST_M, FRAGMENT_M))
    # Where no catalogued fragment passes, ORDEM96's own count at 1 mm ends the bridge.
    top = (fragments or dust).history[:, high, None]
    bottom = np.maximum(dust.history[:, low, None], top)
    place = np.clip((np.arange(len(DIAMETERS_M)) - low) / (high - low), 0, 1)
    total = top * np.divide(bottom, top, out=np.ones_like(top), where=top > 0) ** (1 - place)
    between = -np.diff(total, axis=1, append=total[:, -1:])
    # Directions pass from the dust's to the fragments' along the bridge.
    as_fragments = np.clip(place + 0.5 / (high - low), 0, 1) if fragments else np.zeros_like(place)

    def bridged(beams: Beams, at: int, share: Floats, keep: Floats) -> Beams:
        added = np.cumsum((between * share)[:, ::-1], axis=1)[:, ::-1]
        portion = beams.flux[:, at, None] / beams.flux[:, at].sum()
        flux, history = (np.maximum(x - keep * x[:, at, None], 0.0) for x in (beams.flux, beams.history))
        return replace(beams, flux=flux + portion * added.mean(axis=0), history=history + added)

    dust = bridged(dust, low, 1 - as_fragments, np.ones_like(place))
    return dust, fragments and bridged(fragments, high, as_fragments, np.zeros_like(place))
