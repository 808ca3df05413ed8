"""Derive the shipped table of binned counts from the catalogue of January 2023.

    python -m tools.derive_catalogue catalogue_2023.csv.gz

The input has one row per object, with the columns class, a_km, e, i_deg, radius_m and controlled. It was converted
from supporting_data/TLEhistoric/2023.mat in the repository ARCLab-MIT/MOCAT-MC.
"""

import argparse
import csv
import gzip
from pathlib import Path

import numpy as np

from spacerisk.environment.census import Census, binned, census_text, curve_of
from spacerisk.environment.kessler import Orbits

TABLE = Path(__file__).parents[1] / "src/spacerisk/environment/data/catalogue-2023.csv"
YEAR = 2023.003
# The source holds only orbits of more than 3 revolutions a day: no transfer, navigation or geostationary orbits.
CEILING_M = 2000e3
CREDIT = (
    "Binned counts of tracked objects. Written by tools/derive_catalogue.py.",
    "Derived from the catalogue of 1-3 January 2023 in MOCAT-MC (ARCLab-MIT; MIT licence; commit 2296dcd0).",
    "That project took its orbits from Space-Track and its classes and sizes from ESA's DISCOS.",
    "Active means a payload launched in 2015 or later: it is derived and not observed.",
)


def read_objects(path: Path) -> Orbits:
    """Every object by itself. An intact one of unknown size takes the median of its class."""
    with gzip.open(path, "rt", newline="") as file:
        rows = list(csv.DictReader(file))
    classes = np.array([row["class"] for row in rows])
    diameter_m = np.array([2 * float(row["radius_m"] or "nan") for row in rows])
    for name in set(classes):
        sizes = diameter_m[classes == name]
        known = sizes[~np.isnan(sizes)]
        diameter_m[classes == name] = np.nan_to_num(sizes, nan=np.median(known) if len(known) else 0.1)
    axis_km, eccentricity, inclination_deg = np.array(
        [[row[key] for row in rows] for key in ("a_km", "e", "i_deg")], float
    )
    curve = curve_of(map(_population, rows), diameter_m)
    return Orbits(axis_km * 1e3, eccentricity, np.radians(inclination_deg), np.ones(len(rows)), curve)


def _population(row: dict[str, str]) -> str:
    if "Debris" in row["class"] or row["class"] == "Unknown":
        return "fragments"
    return "active" if row["controlled"] == "1" else "intact"


def table_text(path: Path) -> str:
    return census_text(Census(YEAR, CEILING_M, binned(read_objects(path))), CREDIT)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("catalogue", type=Path)
    TABLE.write_text(table_text(parser.parse_args().catalogue), encoding="utf-8")
