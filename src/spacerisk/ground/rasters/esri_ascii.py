"""ESRI ASCII grids."""

import re
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from spacerisk.errors import InputError
from spacerisk.files import parse_number
from spacerisk.files.numbers import find_decimal_mark
from spacerisk.ground.rasters.projection import crs_beside
from spacerisk.ground.rasters.raster import Raster, check_size, held, mark_no_data

MOST_CELLS = 50_000_000
_SAMPLE_CHARACTERS = 2_000_000
_HEADER = re.compile(r"\s*(ncols|nrows|[xy]llcorner|[xy]llcenter|cellsize|d[xy]|nodata_value)\b[\s:=]*(\S*)", re.I)


def read_esri_ascii(text: str, path: Path) -> Raster:
    """The raster of an ESRI ASCII grid, in the projection of the .prj file beside it, or else in degrees."""
    lines = [(number, line) for number, line in enumerate(text.split("\n"), 1) if line.strip()[:1] not in ("", "#")]
    matches = [(number, match) for number, line in lines[:10] if (match := _HEADER.match(line))]
    body = [(number, line) for number, line in lines if not matches or number > matches[-1][0]]
    # GIS programs write the decimal mark of the user's language.
    mark = find_decimal_mark(text[:_SAMPLE_CHARACTERS].split()) if "," in text else None
    header: dict[str, float] = {}
    for number, match in matches:
        key = match[1].lower()
        if key in header:
            raise InputError(f"the header gives {key} twice", fix="Keep one.", file=path, line=number)
        missing = key == "nodata_value" and match[2].lower() in ("nan", "-nan", "-inf")
        header[key] = np.nan if missing else _number(match[2], mark, path, number)

    def entry(*keys: str) -> float:
        if not (given := [key for key in keys if key in header]):
            fix = "An ESRI ASCII grid starts with ncols, nrows, xllcorner, yllcorner and cellsize, one a line."
            raise InputError(f"the header has no {keys[0]}", fix=fix, file=path, line=1)
        return header[given[0]]

    columns, rows = entry("ncols"), entry("nrows")
    check_size(rows, columns, MOST_CELLS, path, "Save it as a GeoTIFF, which is read a window at a time.")
    width, height = entry("cellsize", "dx"), entry("cellsize", "dy")
    west = entry("xllcorner", "xllcenter") - ("xllcorner" not in header) * width / 2
    south = entry("yllcorner", "yllcenter") - ("yllcorner" not in header) * height / 2
    no_data = header.get("nodata_value", -9999.0)
    values = [_values(line, mark, no_data, path, number) for number, line in body]
    if (count := sum(map(len, values))) != rows * columns:
        odd = next((number for (number, _), row in zip(body, values, strict=True) if len(row) != columns), None)
        raise InputError(
            f"the grid has {count} values, but its header promises {rows:.0f} rows of {columns:.0f}",
            fix="Check that the file is whole, with spaces between its values.",
            file=path,
            line=odd or lines[-1][0],
        )
    if min(width, height) <= 0:
        raise InputError("the grid's cells have no size", fix="Give a cellsize above 0.", file=path)
    shape = int(rows), int(columns)
    cells = held(np.concatenate(values).reshape(shape)[::-1])
    return Raster(path, shape, (width, 0.0, west, 0.0, height, south), cells, crs_beside(path))


def _number(text: str, decimal_mark: str | None, path: Path, line: int) -> float:
    try:
        return parse_number(text, decimal_mark=decimal_mark)
    except InputError as error:
        raise InputError(error.problems[0].cause, fix=error.problems[0].fix, file=path, line=line) from None


def _values(line: str, mark: str | None, no_data: float, path: Path, number: int) -> NDArray[np.float64]:
    words = line.split()
    try:
        values = np.array(words, dtype=float)
    except ValueError:
        values = np.array([_number(word, mark, path, number) for word in words])
    if (wrong := mark_no_data(values, no_data)) is not None:
        fix = "Give people per cell, and name the value for no data in the header, as NODATA_value."
        raise InputError(f"a cell holds {wrong:g} people", fix=fix, file=path, line=number)
    return values
