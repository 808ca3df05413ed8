"""People on a map projection, moved to cells of latitude and longitude without losing any.

GDAL's own summing warp loses the people beyond the date line and at the rim of a world map. Here each cell becomes a
box of its true area on the globe, which is shared among the cells that it overlaps.
"""

import math
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from spacerisk.arrays import Floats
from spacerisk.constants import MEAN_RADIUS_M
from spacerisk.errors import InputError, missing_extra
from spacerisk.files import read_text
from spacerisk.ground.rasters.raster import GIVE_PLACE, Raster, WindowReader, note

_BATCH_CELLS = 100_000
_NUDGE = 1e-3  # of a cell, for derivatives
_DEGREES = "EPSG:4326"


def import_rasterio(purpose: str, path: Path) -> Any:
    try:
        import rasterio
    except ImportError:
        raise missing_extra("geotiff", purpose, file=path) from None
    return rasterio


def crs_beside(path: Path) -> Any:
    """The projection in the .prj file beside a raster; None if there is none, or it is of plain degrees."""
    if not (beside := next(filter(Path.is_file, map(path.with_suffix, (".prj", ".PRJ"))), None)):
        return None
    text = read_text(beside, max_bytes=100_000).strip()
    plain = re.match(r'GEOGCS\[.*PRIMEM\["Greenwich".*UNIT\["Degree|Projection\s+GEOGRAPHIC', text, re.I | re.S)
    if plain or not text:
        return None
    rasterio = import_rasterio("reading a map projection", beside)
    _refuse_other_files(text, beside)
    try:
        with rasterio.Env():
            return checked_crs(rasterio.CRS.from_wkt(text), beside)
    except rasterio.errors.CRSError:
        raise InputError("this is no map projection in WKT", fix="Save the grid as a GeoTIFF.", file=beside) from None


def checked_crs(crs: Any, path: Path) -> Any:
    """`crs`, or None if it is of degrees from Greenwich. Their datums differ by a few hundred metres at most."""
    _refuse_other_files(crs.to_wkt(), path)
    terms = crs.to_dict()
    if terms.get("proj") == "longlat" and "pm" not in terms and math.isclose(crs.units_factor[1], math.pi / 180):
        return None
    if not (crs.is_projected or crs.is_geographic):
        raise InputError("the grid's coordinates are not tied to the Earth", fix=GIVE_PLACE, file=path)
    return crs


def _refuse_other_files(definition: str, path: Path) -> None:
    if re.search(r"grids\s*=(?!@null\b(?!,))|PROJ4_GRIDS|\b(init|file|model)\s*=|PARAMETERFILE", definition, re.I):
        fix = "Save it in a projection that has an EPSG code."
        raise InputError("the grid's projection refers to another file", fix=fix, file=path)


@contextmanager
def _offline() -> Iterator[None]:
    """PROJ fetches datum grids if its environment lets it, and has no other switch that rasterio reaches."""
    before, os.environ["PROJ_NETWORK"] = os.environ.get("PROJ_NETWORK"), "OFF"
    try:
        yield
    finally:
        if before is None:
            os.environ.pop("PROJ_NETWORK", None)
        else:
            os.environ["PROJ_NETWORK"] = before


def _converted(raster: Raster, x: Floats, y: Floats, *, to_degrees: bool) -> tuple[Floats, Floats]:
    """Map coordinates as longitude and latitude, or the reverse; NaN where there is no such place."""
    if raster.crs is None or not x.size:
        return x, y
    import rasterio
    from rasterio._err import CPLE_BaseError, CPLE_NotSupportedError
    from rasterio.warp import transform

    ends = (raster.crs, _DEGREES) if to_degrees else (_DEGREES, raster.crs)
    with _offline(), rasterio.Env():
        for _ in range(25):  # GDAL raises for its first 20 points off the map, and then gives infinity
            try:
                found = np.array(transform(*ends, x.ravel(), y.ravel())).reshape(2, *x.shape)
            except CPLE_NotSupportedError:
                break
            except CPLE_BaseError:
                continue
            found[:, ~np.isfinite(found).all(axis=0)] = np.nan
            return found[0], found[1]
    raise InputError("the grid's projection cannot be turned into degrees", fix=GIVE_PLACE, file=raster.path)


def _degrees_at(raster: Raster, row: Floats, column: Floats) -> tuple[Floats, Floats]:
    a, b, c, d, e, f = raster.transform
    longitude, latitude = _converted(raster, a * column + b * row + c, d * column + e * row + f, to_degrees=True)
    return longitude, np.where(np.abs(latitude) <= 90, latitude, np.nan)


def _cell_at(raster: Raster, longitude: Floats, latitude: Floats) -> tuple[Floats, Floats]:
    a, b, c, d, e, f = raster.transform
    middle = 0.0 if raster.crs else c + (a * raster.shape[1] + b * raster.shape[0]) / 2
    x, y = _converted(raster, middle + _wrapped(longitude - middle), np.clip(latitude, -90, 90), to_degrees=False)
    return (a * (y - f) - d * (x - c)) / (a * e - b * d), (e * (x - c) - b * (y - f)) / (a * e - b * d)


def _wrapped(degrees: Floats) -> Floats:
    return (degrees + 180) % 360 - 180


def _patches(raster: Raster, row: Floats, column: Floats) -> Floats:
    """[2, 3, n]: longitude and latitude at each point, then their change for a step of one row and of one column."""
    rows, columns = row + _NUDGE * np.array([[0], [1], [0]]), column + _NUDGE * np.array([[0], [0], [1]])
    patches = np.array(_degrees_at(raster, rows, columns))
    patches[:, 1:] = _wrapped(patches[:, 1:] - patches[:, :1]) / _NUDGE
    return patches


def _area_deg2(patches: Floats) -> Floats:
    return np.abs(patches[0, 1] * patches[1, 2] - patches[0, 2] * patches[1, 1])


def reprojected(raster: Raster, per_km2: bool) -> Raster:
    """People per cell of latitude and longitude, in cells about the size of the raster's own."""
    a, b, _, d, e, _ = raster.transform
    if not (np.isfinite(raster.transform).all() and abs(a * e - b * d) > 0):
        raise InputError("the grid's cells have no size", fix=GIVE_PLACE, file=raster.path)
    shape, west, south, width, height = _lattice(raster)
    turn = round(360 / width)

    def people(read: WindowReader, rows: slice, columns: slice) -> Floats:
        longitude, latitude = np.meshgrid(
            west + width * (np.arange(columns.start, columns.stop) + 0.5),
            south + height * (np.arange(rows.start, rows.stop) + 0.5),
        )
        row, column = _cell_at(raster, longitude, latitude)
        found: Floats = np.zeros((rows.stop - rows.start, columns.stop - columns.start))
        if (window := _window(raster, row, column)) is None:
            return found + np.nan
        values = read(*window)
        for weight, x, y, across, up in _boxes(raster, values, window, per_km2):
            box, at_row, share = _overlaps((y - south) / height, up / height, shape[0])
            kept = (at_row >= rows.start) & (at_row < rows.stop)
            box, at_row, share = box[kept], at_row[kept], share[kept]
            part, at_column, more = _overlaps((x[box] - west) % 360 / width, across[box] / width)
            at_column = at_column % turn - columns.start
            kept = (at_column >= 0) & (at_column < columns.stop - columns.start)
            cells = (at_row[part][kept] - rows.start, at_column[kept])
            np.add.at(found, cells, ((weight[box] * share)[part] * more)[kept])
        # A cell that got nobody is unknown if the raster says nothing of its middle.
        row, column = row - window[0].start, column - window[1].start
        known = (row >= 0) & (row < values.shape[0]) & (column >= 0) & (column < values.shape[1])
        known[known] = ~np.isnan(values[row[known].astype(int), column[known].astype(int)])
        return np.where(known | (found > 0), found, np.nan)

    return raster.through(people, shape=shape, transform=(width, 0.0, west, 0.0, height, south), crs=None)


def _lattice(raster: Raster) -> tuple[tuple[int, int], float, float, float, float]:
    """The shape, west and south edges, and cell width and height in degrees, of a grid that holds the raster."""
    rows, columns = raster.shape
    row, column = np.meshgrid(np.linspace(0, rows, 65), np.linspace(0, columns, 65))
    patches = _patches(raster, row.ravel(), column.ravel())
    on_map = np.isfinite(patches).all(axis=(0, 1)) & (_area_deg2(patches) > 0)
    if not on_map.any():
        raise InputError("the grid does not fit on the globe in its projection", fix=GIVE_PLACE, file=raster.path)
    longitude, latitude = patches[:, 0, on_map]
    cosine = np.cos(np.radians(latitude))
    sizes = np.sqrt(_area_deg2(patches)[on_map] * cosine)
    size = float(np.clip(np.median(sizes), 1e-6, 10.0))
    height, width = 180 / math.ceil(180 / size), 360 / math.ceil(360 * max(cosine.max(), 0.05) / size)
    margin = 2 * sizes.max() + np.ptp(latitude) / 64
    south, north = max(latitude.min() - margin, -90), min(latitude.max() + margin, 90)
    pole_row, pole_column = _cell_at(raster, np.zeros(2), np.array([-90.0, 90.0]))
    poles = (pole_row >= 0) & (pole_row <= rows) & (pole_column >= 0) & (pole_column <= columns)
    south, north = -90 if poles[0] else south, 90 if poles[1] else north
    # The raster spans all longitudes but the widest gap between those of its points.
    ordered = np.sort(longitude % 360)
    gaps = np.diff(ordered, append=ordered[0] + 360)
    margin /= max(cosine.min(), 1e-3)
    west, span = float(_wrapped(ordered[(gaps.argmax() + 1) % len(gaps)] - margin)), 360 - gaps.max() + 2 * margin
    if poles.any() or span > 300 or not on_map.all():
        west, span = -180.0, 360.0
    if not on_map.all():
        south, north = -90, 90
    first, last = math.floor((south + 90) / height), min(math.ceil((north + 90) / height), round(180 / height))
    return (last - first, math.ceil(span / width - 1e-6)), west, first * height - 90, width, height


def _window(raster: Raster, row: Floats, column: Floats) -> tuple[slice, slice] | None:
    """The raster's rows and columns around these points, with room for what lies between them; None if empty."""
    if not np.isfinite(row).any():
        return None
    spans = []
    for places, size in zip((row, column), raster.shape, strict=True):
        steps = np.abs(np.concatenate([np.diff(places, axis=0).ravel(), np.diff(places, axis=1).ravel(), [0.0]]))
        margin = 2 + 2 * min(float(np.nanmax(steps)), 32.0)
        ends = np.clip([np.nanmin(places) - margin, np.nanmax(places) + margin + 1], 0, size)
        spans.append(slice(int(ends[0]), int(ends[1])))
    return (spans[0], spans[1]) if all(span.stop > span.start for span in spans) else None


def _boxes(raster: Raster, values: Floats, window: tuple[slice, slice], per_km2: bool) -> Iterator[tuple[Floats, ...]]:
    """Batches of the peopled cells as boxes: people, longitude and latitude of the middle, width and height."""
    peopled = np.argwhere(values > 0)
    for start in range(0, len(peopled), _BATCH_CELLS):
        row, column = peopled[start : start + _BATCH_CELLS].T
        people, row, column = values[row, column], row + window[0].start + 0.5, column + window[1].start + 0.5
        patches = _patches(raster, row, column)
        for down, right in ((-0.49, -0.49), (-0.49, 0.49), (0.49, -0.49), (0.49, 0.49)):  # cells on a world map's rim
            off = ~np.isfinite(patches).all(axis=(0, 1))
            patches[:, :, off] = _patches(raster, row[off] + down, column[off] + right)
        if not (on := np.isfinite(patches).all(axis=(0, 1))).all():
            note(raster.path, "some cells with people lie off the globe in its projection, and are not counted.")
        patches, people = patches[:, :, on], people[on]
        area_deg2, steps = _area_deg2(patches), np.abs(patches[1, 1:])
        if per_km2:
            people = people * area_deg2 * np.cos(np.radians(patches[1, 0])) * math.radians(MEAN_RADIUS_M / 1e3) ** 2
        up = np.maximum(np.hypot(*steps), 1e-9)
        split = 3 if (steps.min(axis=0) > 0.1 * up).any() else 1  # small boxes follow a turned cell better
        across = np.clip(area_deg2 / up / split, 1e-9, 360)
        offsets = (np.arange(split) + 0.5) / split - 0.5
        for down in offsets:
            for right in offsets:
                x, y = patches[:, 0] + down * patches[:, 1] + right * patches[:, 2]
                yield people / split**2, x, y, across, np.minimum(up / split, 180)


def _overlaps(middle: Floats, size: Floats, count: int | None = None) -> tuple[NDArray[np.intp], Any, Floats]:
    """Each interval's index, once for each unit cell that it overlaps, with that cell and its share of the interval.

    With a `count`, what lies beyond the cells from 0 to `count` goes to the nearest.
    """
    low, high = middle - size / 2, middle + size / 2
    first = np.floor(low).astype(np.intp)
    cells = np.maximum(np.ceil(high).astype(np.intp) - first, 1)
    interval = np.repeat(np.arange(len(low)), cells)
    cell = first[interval] + np.arange(len(interval)) - (np.cumsum(cells) - cells)[interval]
    share = (np.minimum(high[interval], cell + 1) - np.maximum(low[interval], cell)) / size[interval]
    return interval, cell if count is None else np.clip(cell, 0, count - 1), share
