"""Output of NASA's ORDEM 3.x in spacecraft mode: IGLOOFLUX_SC.OUT, and SIZEFLUX_SC.OUT as a bare spectrum."""

from __future__ import annotations

import math
import re
from pathlib import Path

import numpy as np

from spacerisk.arrays import Floats
from spacerisk.environment.readers.common import (
    CUT_SHORT,
    FluxFile,
    Options,
    cell_table,
    number_rows,
    refuse_rows,
    spectrum_table,
    stated_orbit,
)
from spacerisk.errors import InputError
from spacerisk.orbit.elements import Orbit

CLASSES = {
    "NK": ("sodium-potassium", 900.0),
    "LD": ("low density", 1400.0),
    "MD": ("medium density", 2800.0),
    "HD": ("high density", 7900.0),
    "IN": ("intact", 2800.0),
}
KNOTS_PER_COLUMN = 25
_NOTHING = 1e-30
_USE_IGLOO = "Give IGLOOFLUX_SC.OUT from the same run."
_NUMBER = r"\s*(\d{1,9}\.?\d*)"


def read_ordem(path: Path, text: str, options: Options) -> FluxFile:
    lines = [(number, line) for number, line in enumerate(text.split("\n"), 1) if line.strip()]
    heading = " ".join(line for _, line in lines[:3])
    if "SIGMA" in path.name.upper() or re.search(r"sigma|uncertaint|deviation|variance", heading, re.IGNORECASE):
        raise InputError("this ORDEM file holds uncertainties, not flux", fix=_USE_IGLOO, file=path)
    if options.source != "debris":
        raise InputError("ORDEM has debris and no meteoroids", fix="Give it as environment.debris.", file=path)
    if re.search(r"/yr/|telescope", heading, re.IGNORECASE):
        raise InputError("this ORDEM file is not flux by size and direction", fix=_USE_IGLOO, file=path)
    rule = next((k for k, (_, line) in enumerate(lines[:40]) if line.lstrip().startswith("---")), None)
    if not rule:
        raise InputError("no table follows the ORDEM heading", fix=f"{CUT_SHORT} {_USE_IGLOO}", file=path)
    found = re.search(r"Year:\s*(\d{4})", heading)
    years = (float(found[1]), float(found[1]) + 1) if found else None
    read = _read_igloo if "az_low" in lines[rule - 1][1].lower() else _read_sizes
    return read(path, heading, lines[rule - 1], lines[rule + 1 :], options, years)


def _read_igloo(
    path: Path,
    heading: str,
    header: tuple[int, str],
    lines: list[tuple[int, str]],
    options: Options,
    years: tuple[float, float] | None,
) -> FluxFile:
    names = header[1].split()[7:]
    columns = [re.fullmatch(rf"Flux_({'|'.join(CLASSES)})([0-7]\d)", name, re.IGNORECASE) for name in names]
    if not names or not all(columns):
        cause = "the columns are not ORDEM's fluxes, Flux_NK10 to Flux_IN60, and may be uncertainties"
        raise InputError(cause, fix=_USE_IGLOO, file=path, line=header[0])
    if len({name.upper() for name in names}) < len(names):
        raise InputError("two columns have the same name", fix=CUT_SHORT, file=path, line=header[0])
    rows = number_rows(path, lines, 7 + len(names))
    count = re.search(r"Elements:\s*(\d{1,9})", heading)
    if not count or int(count[1]) != len(rows):
        cause = f"the file has {len(rows)} rows, and its heading promises {count[1] if count else 'no number'}"
        raise InputError(cause, fix=CUT_SHORT, file=path, line=lines[-1][0])
    edges = rows[:, 1:7].reshape(-1, 3, 2)
    faulty = (edges[:, :, 1] <= edges[:, :, 0]).any(axis=1) | (np.abs(edges[:, 1]) > 90).any(axis=1)
    refuse_rows(path, lines, faulty | (edges[:, 2, 0] < 0), "the edges of the row's cell are out of order")
    refuse_rows(path, lines, (rows[:, 7:] < 0).any(axis=1), "the row has a negative flux")

    tables, smallest_m = [], math.inf
    for code, (population, density) in CLASSES.items():
        place = {int(name[2]): 7 + k for k, name in enumerate(columns) if name and name[1].upper() == code}
        if len(place) < 2:
            raise InputError(f"the columns of the class {code} are missing", fix=CUT_SHORT, file=path, line=header[0])
        sizes = sorted(place)
        flux = rows[:, [place[size] for size in sizes]]
        rising = (np.diff(flux, axis=1) > 1e-3 * flux[:, :-1] + _NOTHING).any(axis=1)
        refuse_rows(path, lines, rising, "the row's flux rises with size, so it is not cumulative flux")
        live = flux[:, 0] > _NOTHING
        smallest_m = min(smallest_m, 10.0 ** (sizes[0] / 10 - 6))
        if live.any():
            diameters_m, curves = _resampled(np.array(sizes) / 10 - 6, flux[live])
            densities = np.full(len(curves), density)
            tables.append(cell_table(options, population, edges[live], densities, diameters_m, curves))
    found = re.search(rf"\ba ={_NUMBER}\s+e ={_NUMBER}\s+inc ={_NUMBER}", heading)
    assumptions = ["ORDEM's classes have densities of 0.9, 1.4, 2.8 and 7.9 g/cm³, and its intact objects 2.8 g/cm³."]
    if options.elevation == "horizon":
        assumptions.append(
            "Debris in ORDEM's row of cells about the horizon arrives level. Spread over the row (`elevation: even`), "
            "it would put 10 to 20 times as many hits on faces that look straight up or down."
        )
    orbit = stated_orbit(*map(float, found.groups())) if found else None
    return FluxFile("ORDEM 3 igloo", tuple(tables), orbit, years, smallest_m, assumptions=tuple(assumptions))


def _resampled(log_diameter: Floats, flux: Floats) -> tuple[Floats, Floats]:
    """Interpolate flux to finer sizes by a monotone cubic, like ORDEM. Straight lines would err by half near 2 mm."""
    from scipy.interpolate import PchipInterpolator

    steps = np.arange((len(log_diameter) - 1) * KNOTS_PER_COLUMN + 1) / KNOTS_PER_COLUMN
    fine = np.interp(steps, np.arange(len(log_diameter)), log_diameter)
    log_flux = np.log(np.maximum(np.minimum.accumulate(flux, axis=1), _NOTHING))
    curves = np.minimum.accumulate(np.exp(PchipInterpolator(log_diameter, log_flux, axis=1)(fine)), axis=1)
    return 10.0**fine, np.where(curves > 2 * _NOTHING, curves, 0.0)


def _read_sizes(
    path: Path,
    heading: str,
    header: tuple[int, str],
    lines: list[tuple[int, str]],
    options: Options,
    years: tuple[float, float] | None,
) -> FluxFile:
    if not re.match(r"\s*Size \(m\)\s+Flux", header[1], re.IGNORECASE):
        raise InputError("this ORDEM file is not flux by size", fix=_USE_IGLOO, file=path, line=header[0])
    diameters_m, flux = number_rows(path, lines, 4)[:, :2].T
    refuse_rows(path, lines, (np.diff(diameters_m, prepend=0) <= 0) | (flux < 0), "the sizes are out of order")
    refuse_rows(path, lines, np.diff(flux, prepend=np.inf) > 0.02 * flux, "the flux rises with size")
    if diameters_m[-1] < 0.999 or flux[0] <= 0:
        raise InputError("the sizes stop short of 1 m", fix=CUT_SHORT, file=path, line=lines[-1][0])
    found = re.search(rf"Perigee Altitude ={_NUMBER}\s+Apogee Altitude ={_NUMBER}\s+inc ={_NUMBER}", heading)
    orbit = None
    if found and float(found[1]) <= float(found[2]) and float(found[3]) <= 180:
        orbit = Orbit.from_altitudes(float(found[1]) * 1e3, float(found[2]) * 1e3, math.radians(float(found[3])))
    table = spectrum_table(options, diameters_m, np.minimum.accumulate(flux))
    warning = f"The file has no density classes, so it misses the steel that does most of the harm. {_USE_IGLOO}"
    return FluxFile("ORDEM 3 size spectrum", (table,), orbit, years, diameters_m[0], False, (warning,))
