"""A catalogue of tracked objects as binned counts: making, writing and reading the table."""

from __future__ import annotations

import csv
import math
import re
from collections.abc import Iterable
from dataclasses import astuple, dataclass
from functools import cache
from importlib import resources
from pathlib import Path

import numpy as np

from spacerisk.arrays import Floats
from spacerisk.constants import R_EARTH_M
from spacerisk.environment.beams import sum_by
from spacerisk.environment.kessler import GEOSTATIONARY_M, Orbits
from spacerisk.errors import InputError
from spacerisk.files import read_text
from spacerisk.files.tables import Row, read_table
from spacerisk.names import fold

POPULATIONS = ("fragments", "intact", "active")
SIZE_EDGES_M = np.array([0.1, 0.3, 1.0, 3.0, 10.0, 30.0])
SIZE_CLASSES = len(SIZE_EDGES_M) - 1
COLUMNS = ("population", "diameter_from_m", "perigee_km", "apogee_km", "inclination_deg", "count")
ALTITUDE_BIN_M = 40e3
INCLINATION_BIN_RAD = math.radians(2.0)
EVERY_ORBIT_M = 2e9
"""The ceiling of a catalogue that leaves no family of orbits out: past the Earth's sphere of influence."""


@dataclass(frozen=True, eq=False)
class Census:
    """Tracked objects at one date. An orbit's `curve` is its population × SIZE_CLASSES + its size class."""

    year: float
    ceiling_m: float
    """The altitude above which the catalogue leaves whole families of orbits out."""
    orbits: Orbits

    def count(self, population: str) -> int:
        return round(self.orbits.count[self.orbits.curve // SIZE_CLASSES == POPULATIONS.index(population)].sum())


def curve_of(population: Iterable[str], diameter_m: Floats) -> np.ndarray:
    """The index of each object's size curve in a `Census`. Fragments have no measured sizes, and share one class."""
    index = np.array([POPULATIONS.index(name) for name in population], dtype=np.int64)
    size = np.clip(np.searchsorted(SIZE_EDGES_M, diameter_m, side="right") - 1, 0, SIZE_CLASSES - 1)
    return np.asarray(index * SIZE_CLASSES + size * (index > 0))


def binned(objects: Orbits) -> Orbits:
    """Pool objects of like perigee, apogee, inclination and kind, at their mean orbit."""
    perigee_m, apogee_m = _altitudes_m(objects)
    # Constellations and the geostationary ring are thin and crowded shells, at any height.
    thin = (perigee_m > 2000e3) & (apogee_m - perigee_m < 2000e3)
    keys = [objects.curve, thin, _altitude_bin(perigee_m, thin), _altitude_bin(apogee_m, thin)]
    keys.append(np.floor(objects.inclination_rad / INCLINATION_BIN_RAD))
    _, first, group = np.unique(np.stack(keys, -1), axis=0, return_index=True, return_inverse=True)
    count = sum_by(group.ravel(), objects.count)
    perigee_m, apogee_m, inclination_rad = (
        sum_by(group.ravel(), objects.count * values) / count
        for values in (perigee_m, apogee_m, objects.inclination_rad)
    )
    return _orbits(perigee_m, apogee_m, inclination_rad, count, objects.curve[first])


def _altitude_bin(altitude_m: Floats, thin: np.ndarray) -> Floats:
    """Even bins up to 2000 km and for thin shells, and otherwise bins that widen with height."""
    stretched_m = np.minimum(altitude_m, 2000e3) + 400e3 * np.log(np.maximum(altitude_m / 2000e3, 1.0))
    even = thin | (np.abs(altitude_m - GEOSTATIONARY_M) < 1000e3)
    return np.asarray(np.floor(np.where(even, altitude_m, stretched_m) / ALTITUDE_BIN_M))


def _altitudes_m(orbits: Orbits) -> tuple[Floats, Floats]:
    reach_m = orbits.semi_major_axis_m * orbits.eccentricity
    return orbits.semi_major_axis_m - reach_m - R_EARTH_M, orbits.semi_major_axis_m + reach_m - R_EARTH_M


def _orbits(perigee_m: Floats, apogee_m: Floats, inclination_rad: Floats, count: Floats, curve: np.ndarray) -> Orbits:
    axis_m = R_EARTH_M + (perigee_m + apogee_m) / 2
    return Orbits(axis_m, (apogee_m - perigee_m) / (2 * axis_m), inclination_rad, count, curve)


def census_text(census: Census, credit: Iterable[str] = ()) -> str:
    """The table as CSV, under comment lines that give its date, its ceiling and its credit."""
    orbits = census.orbits
    lines = [f"# {line}" for line in credit] + [f"# epoch: {census.year:.3f}"]
    lines += [f"# objects: {round(orbits.count.sum())}", f"# complete up to: {census.ceiling_m / 1e3:.0f} km"]
    lines.append(",".join(COLUMNS))
    for curve, perigee_m, apogee_m, inclination_rad, count in zip(
        orbits.curve, *_altitudes_m(orbits), orbits.inclination_rad, orbits.count, strict=True
    ):
        lines.append(
            f"{POPULATIONS[curve // SIZE_CLASSES]},{SIZE_EDGES_M[curve % SIZE_CLASSES]:g},"
            f"{perigee_m / 1e3:.1f},{apogee_m / 1e3:.1f},{math.degrees(inclination_rad):.1f},{count:.0f}"
        )
    return "\n".join(lines) + "\n"


@cache
def shipped_census() -> Census:
    """The catalogue of January 2023, with the high orbits of August 2022. Their files give the credit."""
    low, high = _shipped_table("catalogue-2023.csv"), _shipped_table("high-orbits-2022.csv")
    columns = zip(astuple(low.orbits), astuple(high.orbits), strict=True)
    return Census(low.year, high.ceiling_m, Orbits(*map(np.concatenate, columns)))


def _shipped_table(name: str) -> Census:
    text = (resources.files(__package__) / "data" / name).read_text(encoding="utf-8")
    _, *rows = csv.reader(line for line in text.splitlines() if not line.startswith("#"))
    return _census(text, [row[0] for row in rows], np.array([row[1:] for row in rows], dtype=float), None)


def read_census(path: Path) -> Census:
    """Read a binned catalogue from the CSV table that `census_text` writes."""
    rows = read_table(path, required=COLUMNS)
    rows.warn_of_unread()
    numbers = np.array([_numbers(row) for row in rows])
    return _census(read_text(path), [fold(row.text("population")) for row in rows], numbers, path)


def _numbers(row: Row) -> list[float]:
    if fold(row.text("population")) not in POPULATIONS:
        raise row.error("population", f"unknown: {row.text('population')}", f"Use {', '.join(POPULATIONS)}.")
    diameter, perigee, apogee, inclination, count = (row.number(column) for column in COLUMNS[1:])
    if not (-R_EARTH_M / 2e3 < perigee <= apogee < 1e7 and 0 <= inclination <= 180 and 0 <= count < 1e9):
        raise row.error("perigee_km", "the row is not an orbit with a count", "Build the table again.")
    return [diameter, perigee, apogee, inclination, count]


def _census(text: str, populations: list[str], numbers: Floats, path: Path | None) -> Census:
    def stated(label: str) -> float:
        found = re.search(rf"#\s*{label}:\s*(\d{{1,9}}(?:[.,]\d+)?)", text, re.IGNORECASE)
        if not found:
            fix = "Keep the comment lines that `spacerisk catalogue build` writes."
            raise InputError(f"no line '# {label}: ...'", fix=fix, file=path)
        return float(found[1].replace(",", "."))

    diameter_m, perigee_km, apogee_km, inclination_deg, count = numbers.T
    if abs(count.sum() - stated("objects")) > 0.5:
        cause = f"the rows hold {count.sum():.0f} objects, and the heading says {stated('objects'):.0f}"
        raise InputError(cause, fix="If the file is not cut short, correct its '# objects' line.", file=path)
    curve = curve_of(populations, diameter_m)
    orbits = _orbits(perigee_km * 1e3, apogee_km * 1e3, np.radians(inclination_deg), count, curve)
    return Census(stated("epoch"), stated("complete up to") * 1e3, orbits)
