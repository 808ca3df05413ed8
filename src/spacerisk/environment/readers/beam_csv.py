"""Our own flux table, as CSV or a workbook: rows that share speed, direction and density are one beam."""

from __future__ import annotations

from collections import defaultdict
from itertools import pairwise
from pathlib import Path

import numpy as np

from spacerisk.environment.flux import FluxTable, MassLaw, SizeCurves
from spacerisk.environment.readers.common import FluxFile, Options
from spacerisk.errors import InputError
from spacerisk.files.tables import Row, read_table
from spacerisk.names import fold

COLUMNS = ("diameter_m", "speed_km_s", "azimuth_deg", "elevation_deg", "density_g_cm3", "flux_per_m2_yr")
MASS_LAW = "mass_law"
# Wide enough for any real particle, and narrow enough to catch the usual slips of unit.
_RANGES = {
    "diameter_m": (1e-12, 200.0, "The diameter is in metres, and above zero."),
    "speed_km_s": (1e-9, 300.0, "The speed is in km/s, and above zero."),
    "azimuth_deg": (-360.0, 360.0, "The azimuth is in degrees."),
    "elevation_deg": (-90.0, 90.0, "The elevation runs from -90 to 90 degrees."),
    "density_g_cm3": (1e-6, 25.0, "The density is in g/cm3, and above zero."),
    "flux_per_m2_yr": (0.0, 1e30, "The flux cannot be negative."),
}
Knot = tuple[float, float, Row]


def read_beam_csv(path: Path, options: Options) -> FluxFile:
    beams: dict[MassLaw, dict[tuple[float, ...], list[Knot]]] = defaultdict(lambda: defaultdict(list))
    rows = read_table(path, required=COLUMNS, optional=[MASS_LAW])
    rows.warn_of_unread()
    for row in rows:
        diameter, *beam, flux = (_number(row, column) for column in COLUMNS)
        beams[_mass_law(row)][tuple(beam)].append((diameter, flux, row))
    tables, emptied = [], []
    for law, rows_of in beams.items():
        curves = {beam: _curve(knots) for beam, knots in rows_of.items()}
        emptied += [knots[-1][2].line for knots in curves.values() if knots[0][1] > 0 == knots[-1][1]]
        if live := {beam: knots for beam, knots in curves.items() if knots[0][1] > 0}:
            speed, azimuth, elevation, density = np.array(list(live)).T
            sizes = SizeCurves.of(([knot[0] for knot in knots], [knot[1] for knot in knots]) for knots in live.values())
            azimuth, elevation = np.radians(azimuth), np.radians(elevation)
            name = options.source if len(beams) == 1 else f"{options.source} ({law})"
            each = speed * 1e3, density * 1e3, np.ones(len(live)), np.arange(len(live))
            tables.append(FluxTable(options.source, name, azimuth, elevation, *each, sizes, law))
    warnings = [] if tables else ["Every flux in the file is zero."]
    if emptied:
        warnings.append(
            f"Line {emptied[0]} has a flux of zero, which a log-log line never reaches. "
            "The beam's largest particles are taken to have the size of its last row above zero."
        )
    return FluxFile("flux table", tuple(tables), warnings=tuple(warnings))


def _number(row: Row, column: str) -> float:
    value, (low, high, fix) = row.number(column), _RANGES[column]
    if not low <= value <= high:
        raise row.error(column, f"{value:g} is out of range", fix)
    return value


def _mass_law(row: Row) -> MassLaw:
    word = fold(row.text(MASS_LAW)) if row.has(MASS_LAW) else "sphere"
    if word not in ("sphere", "breakup"):
        raise row.error(MASS_LAW, f"unknown: {row.text(MASS_LAW)}", "Use sphere or breakup.")
    return "sphere" if word == "sphere" else "breakup"


def _curve(knots: list[Knot]) -> list[Knot]:
    ordered = sorted(knots, key=lambda knot: knot[0])
    for (smaller, before, other), (diameter, flux, row) in pairwise(ordered):
        if diameter == smaller:
            cause = f"line {other.line} has the same beam and diameter"
            raise row.error("diameter_m", cause, "Keep one row, with the sum of the two if both count.")
        if flux > before:
            raise InputError(
                f"the flux rises from {before:g} at {smaller:g} m to {flux:g} at {diameter:g} m",
                fix="The flux is cumulative: it counts particles of that diameter or larger, so it cannot rise.",
                file=row.table.path,
                line=row.line,
            )
    return ordered
