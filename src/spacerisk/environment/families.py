"""The families of debris that the built-in models make out of a catalogue, each with orbits of its own.

A family gives where particles are and how they move. How many there are of each size is each model's calibration.
The ages, the sources and the spreads here are our own choices: docs/methods/environment.md gives the reasons.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cache, lru_cache
from statistics import NormalDist
from typing import Literal

import numpy as np

from spacerisk.arrays import Floats
from spacerisk.cache_folder import kept_table
from spacerisk.constants import MU_EARTH_M3_S2, R_EARTH_M, YEAR_S
from spacerisk.environment import drag, kessler
from spacerisk.environment.beams import Streams
from spacerisk.environment.census import POPULATIONS, SIZE_CLASSES, SIZE_EDGES_M, Census, shipped_census
from spacerisk.environment.transport import GriddedOrbits
from spacerisk.orbit.elements import Orbit

Family = Literal["tracked", "centimetre", "millimetre", "flakes", "transfer", "dust"]
"""Fragments of break-ups, in three sizes; then what surfaces shed in low orbits, in transfer orbits, and as dust."""

LOW_ORBIT_M = 2000e3
# The mean age of fragments: the largest share of them comes from the break-ups of 2007 and 2009.
FRAGMENT_AGE_S = 20 * YEAR_S
# One solar cycle: long enough for the short-lived fragments of a snapshot to fall, and for others to take their place.
SETTLING_S = 11 * YEAR_S
# A shell is refilled from the air above it, so it keeps its snapshot for as long as that takes to fall.
REFILL_HEIGHT_M = 100e3
_LENGTHS_M = {"tracked": 0.1, "centimetre": 0.03, "millimetre": 0.003}
# Sunlight makes the orbits of 10 µm grains eccentric, by up to this much.
DUST_ECCENTRICITY = 0.1
# A sphere of 1 mm, in aluminium.
FLAKE_M2_KG = 0.5


def _normal_quantiles(count: int) -> Floats:
    return np.array([NormalDist().inv_cdf((k + 0.5) / count) for k in range(count)])


@lru_cache(maxsize=16)
def _population(census: Census, name: str) -> kessler.Orbits:
    return census.orbits.where(census.orbits.curve // SIZE_CLASSES == POPULATIONS.index(name))


def _apsides_m(orbits: kessler.Orbits) -> Floats:
    """Radii of perigee and apogee, shape (2, orbits)."""
    return np.asarray(orbits.semi_major_axis_m * (1 + np.array([[-1.0], [1.0]]) * orbits.eccentricity))


def _along_track_m_s(length_m: float) -> Floats:
    """Equally likely ejection speeds along the track, by the NASA breakup model, half for each kind of break-up."""
    chi = math.log10(drag.median_area_to_mass_m2_kg(length_m))
    speeds = 10 ** (np.array([[0.2 * chi + 1.85], [0.9 * chi + 2.9]]) + 0.4 * _normal_quantiles(40))
    # A random direction has a cosine that is even from −1 to 1.
    along = np.outer(speeds, np.linspace(-0.975, 0.975, 40))
    return np.asarray(np.quantile(along, (np.arange(24) + 0.5) / 24))


def _ejected(parents: kessler.Orbits, length_m: float) -> GriddedOrbits:
    """Fragments thrown from either apsis of each parent, which moves the opposite one."""
    radius_m, kicks = _apsides_m(parents), _along_track_m_s(length_m)[:, None, None]
    speed = np.sqrt(MU_EARTH_M3_S2 * (2 / radius_m - 1 / parents.semi_major_axis_m)) + kicks
    inverse_axis = np.maximum(2 / radius_m - speed**2 / MU_EARTH_M3_S2, 1e-12)
    count = parents.count / (2 * len(kicks))
    return GriddedOrbits.of(radius_m, 2 / inverse_axis - radius_m, parents.inclination_rad, count)


def _shed(census: Census, family: Family) -> GriddedOrbits:
    """Particles that leave the surfaces of uncontrolled objects which cross low orbit."""
    perigee_m, apogee_m = _apsides_m(census.orbits) - R_EARTH_M
    chosen = (perigee_m < LOW_ORBIT_M) & (census.orbits.curve // SIZE_CLASSES != POPULATIONS.index("active"))
    parents = census.orbits.where(chosen & ((apogee_m > LOW_ORBIT_M) == (family == "transfer")))
    eccentricities = DUST_ECCENTRICITY * (np.arange(16)[:, None] + 0.5) / 16 if family == "dust" else np.zeros((1, 1))
    (perigee_m, apogee_m), swing_m = _apsides_m(parents), parents.semi_major_axis_m * eccentricities
    count = parents.count / len(eccentricities)
    made = GriddedOrbits.of(perigee_m - swing_m, apogee_m + swing_m, parents.inclination_rad, count)
    # Sunlight moves the perigees of dust, and the Moon and Sun those of transfer orbits, faster than drag sorts them.
    return made.settled([FLAKE_M2_KG], SETTLING_S) if family == "flakes" else made


@lru_cache(maxsize=24)
def settled_orbits(census: Census, family: Family) -> GriddedOrbits:
    """The family's orbits once its making and its decay are in balance."""
    if census is shipped_census():
        return kept_table(f"settled-{family}", lambda: _settled_orbits(census, family))
    return _settled_orbits(census, family)


def _settled_orbits(census: Census, family: Family) -> GriddedOrbits:
    if family not in _LENGTHS_M:
        return _shed(census, family)
    parents, length_m = _population(census, "fragments"), _LENGTHS_M[family]
    ratios = drag.median_area_to_mass_m2_kg(length_m) * 10 ** (
        drag.area_to_mass_scatter(length_m) * _normal_quantiles(3)
    )
    if family != "tracked":
        # The catalogue's orbits have felt drag already: only what a smaller fragment feels beyond that is added.
        tracked, own = drag.median_area_to_mass_m2_kg([_LENGTHS_M["tracked"], length_m])
        return _ejected(parents, length_m).settled(ratios.tolist(), FRAGMENT_AGE_S * (1 - tracked / own))
    perigee_m, apogee_m = _apsides_m(parents)
    made = GriddedOrbits.of(perigee_m, apogee_m, parents.inclination_rad, parents.count)
    left = made.settled(ratios.tolist(), SETTLING_S)
    # New break-ups make up for what falls: the number in low orbit changes only by the model's growth.
    before, after = (each.count_below(R_EARTH_M + LOW_ORBIT_M) for each in (made, left))
    return replace(left, count=left.count * before / after) if after else left


@cache
def _fall_times() -> tuple[Floats, Floats]:
    altitudes_m = np.arange(drag.REENTRY_ALTITUDE_M, 5000e3, 10e3)
    area_to_mass = np.full(len(altitudes_m), drag.median_area_to_mass_m2_kg(_LENGTHS_M["tracked"]))
    sink_m_s = -drag.decay_rates(R_EARTH_M + altitudes_m, np.zeros(len(altitudes_m)), area_to_mass)[0]
    return altitudes_m, np.cumsum(10e3 / sink_m_s)


def snapshot_share(altitude_m: float, years_from_census: Floats) -> Floats:
    """How far the tracked fragments at an altitude are still those of the census, before it or after."""
    fall_s = np.interp(altitude_m + REFILL_HEIGHT_M, *_fall_times())
    return np.asarray(np.exp(-np.abs(years_from_census) * YEAR_S / fall_s))


@lru_cache(maxsize=4096)
def _settled_traffic(census: Census, family: Family, radius_m: float, inclination_rad: float) -> kessler.Traffic | None:
    return settled_orbits(census, family).traffic(radius_m, inclination_rad)


@lru_cache(maxsize=4096)
def _census_traffic(
    census: Census, name: str, radius_m: float, thickness_m: float, inclination_rad: float
) -> kessler.Traffic | None:
    return _population(census, name).traffic(radius_m, inclination_rad, thickness_m)


def _rounded(radius_m: float) -> float:
    """To the nearest 500 m of altitude, so that the orbits of a decay or a sweep can share the work."""
    return R_EARTH_M + round((radius_m - R_EARTH_M) / 500) * 500


def family_streams(
    census: Census, orbit: Orbit, years: Floats, counts: Mapping[Family, Floats], above_m: float = -math.inf
) -> Iterator[Streams]:
    """Impacts from families, on the part of the orbit above an altitude.

    `counts` gives each family's particles of each size or larger, per member, in the shape (years, diameters).
    """
    wanted = {family: count for family, count in counts.items() if count.any()}
    for shell in kessler.shells(orbit):
        if shell.radius_m - R_EARTH_M <= above_m:
            continue
        for family, count in wanted.items():
            kept = np.zeros((len(years), 1))
            if family == "tracked":
                kept = snapshot_share(shell.radius_m - R_EARTH_M, years - census.year).round(4)[:, None]
            if kept.any() and (traffic := _tracked(census, "fragments", orbit, shell)):
                yield traffic.streams(orbit, shell.radius_m, shell.share, (kept * count)[None])
            place = _rounded(shell.radius_m), orbit.inclination_rad
            if (kept < 1).any() and (traffic := _settled_traffic(census, family, *place)):
                yield traffic.streams(orbit, shell.radius_m, shell.share, ((1 - kept) * count)[None])


def _tracked(census: Census, name: str, orbit: Orbit, shell: kessler.Shell) -> kessler.Traffic | None:
    return _census_traffic(census, name, _rounded(shell.centre_m), shell.thickness_m, orbit.inclination_rad)


def whole_object_streams(census: Census, name: str, orbit: Orbit, growth: Floats, diameters_m: Floats) -> list[Streams]:
    """Impacts from the "intact" or the "active" objects of the census, which launches keep where they are."""
    # Sizes are even in logarithm within a class.
    log_edges = np.log(SIZE_EDGES_M)
    larger = np.clip((log_edges[1:, None] - np.log(diameters_m)) / np.diff(log_edges)[:, None], 0, 1)
    flux, found = larger[:, None, :] * growth[:, None], []
    for shell in kessler.shells(orbit):
        if traffic := _tracked(census, name, orbit, shell):
            part = traffic.streams(orbit, shell.radius_m, shell.share, flux)
            found.append(replace(part, curve=part.curve % SIZE_CLASSES))
    return found


def member_flux(census: Census, family: Family, orbit: Orbit, year: float) -> float:
    """Flux of the family's members on a sphere, per m² per year, with no growth."""
    parts = family_streams(census, orbit, np.array([year]), {family: np.ones((1, 1))})
    return sum(float(part.history()[0, 0]) for part in parts)
