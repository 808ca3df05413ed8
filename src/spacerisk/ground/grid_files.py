"""Population grids from ESRI ASCII and GeoTIFF files: by cell for a launch, and by latitude for a re-entry."""

import math
import re
from pathlib import Path
from typing import Any

import numpy as np

from spacerisk.arrays import Floats
from spacerisk.errors import InputError
from spacerisk.files import read_text
from spacerisk.files.text import no_such_file
from spacerisk.ground.bands import LatitudeBands
from spacerisk.ground.population import PopulationGrid, interval_shares, world_population
from spacerisk.ground.rasters.esri_ascii import MOST_CELLS, read_esri_ascii
from spacerisk.ground.rasters.geotiff import MARKS, open_geotiff
from spacerisk.ground.rasters.projection import reprojected
from spacerisk.ground.rasters.raster import Raster, coarsened, people_in_degrees
from spacerisk.ground.rasters.tiles import TiledNoData, TiledPeople, Tiles

_MOST_PROJECTED_CELLS = 1_000_000  # to be moved to degrees at once


def read_population_grid(path: Path, *, per_km2: bool = False, no_data_is_empty: bool = False) -> PopulationGrid:
    """Read a population grid from an ESRI ASCII or GeoTIFF [1]_ file.

    Parameters
    ----------
    path : Path
        The file. GeoTIFF and map projections need the extra `geotiff`.
    per_km2 : bool
        Whether the cells hold people per km², and not people.
    no_data_is_empty : bool
        Whether nobody lives in the cells with no data, as where they mark the sea.

    Returns
    -------
    PopulationGrid
        People per cell of latitude and longitude. Cells with no data hold 0, and are marked in `no_data`. A grid of
        over 50 million cells, or a projected one of over a million, stays in its file: `density_at` reads the tiles
        that it needs, and `in_memory` is False.

    Notes
    -----
    Valid range: one band, of up to 5e7 cells as ESRI ASCII or 1e11 as GeoTIFF. A projected grid keeps its number of
    people, and each is moved by up to a cell.

    References
    ----------
    .. [1] OGC GeoTIFF Standard 1.1 (2019) (not opened), as GDAL reads it.
    """
    return grid_of(open_raster(path, no_data_is_empty), per_km2)


def read_population_bands(path: Path, *, per_km2: bool = False, no_data_is_empty: bool = False) -> LatitudeBands:
    """Sum a population grid over bands of latitude, reading it a strip at a time.

    Parameters
    ----------
    path : Path
        The file, as for `read_population_grid`.
    per_km2 : bool
        Whether the cells hold people per km², and not people.
    no_data_is_empty : bool
        Whether nobody lives in the cells with no data, as where they mark the sea.

    Returns
    -------
    LatitudeBands
        A band for each row of the grid, and bands of 2° beyond it. Outside the grid, and in its unknown cells, the
        people of `world_population` [1]_ stand in.

    Notes
    -----
    Valid range: as for `read_population_grid`. A projected grid is first summed into at most a million cells.

    References
    ----------
    .. [1] CIESIN, Columbia University (2018), Gridded Population of the World v4, Population Count, Revision 11; NASA
       SEDAC, doi:10.7927/H4JW8BX5 (CC BY 4.0).
    """
    own, stand_in = bands_of(open_raster(path, no_data_is_empty), per_km2)
    return LatitudeBands(own.edges_deg, own.people + stand_in)


def open_raster(path: Path, no_data_is_empty: bool = False) -> Raster:
    """The raster in a file, whose format is told from its first bytes."""
    try:
        if not path.is_file():
            raise no_such_file(path)
        with path.open("rb") as file:
            start = file.read(200)
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}", fix="Check its name and rights.", file=path) from None
    if start.startswith((b"PK\x03\x04", b"\x1f\x8b")):
        raise InputError("this is an archive", fix="Unpack it, and give the grid inside.", file=path)
    if b"<VRTDataset" in start or start.startswith((b"CDF", b"\x89HDF", b"EHFA", b"SQLite")):
        cause = "this is neither a GeoTIFF nor an ESRI ASCII grid"
        raise InputError(cause, fix="Save it as one GeoTIFF: gdal_translate FILE people.tif.", file=path)
    raster = open_geotiff(path) if start.startswith(MARKS) else read_esri_ascii(read_text(path), path)
    if no_data_is_empty:
        return raster.through(lambda read, *window: np.nan_to_num(read(*window), copy=False))
    return raster


def suggests_densities(raster: Raster) -> bool:
    """Whether the file's name, or the unit or description of its band, speaks of people per area."""
    per_area = r"dens|(/|per)[ _]*(sq|km|ha\b|hectare|m\^?[2²])|km\^?-2"
    return re.search(per_area, f"{raster.path.name} {raster.label}", re.IGNORECASE) is not None


def _is_in_degrees(raster: Raster) -> bool:
    a, b, _, d, _, _ = raster.transform
    return raster.crs is None and a > 0 and b == d == 0


def _people(raster: Raster, per_km2: bool) -> Raster:
    return people_in_degrees(raster, per_km2) if _is_in_degrees(raster) else reprojected(raster, per_km2)


def _projection_work(raster: Raster, counts: Raster) -> float:
    """The work of moving a whole raster to degrees, over the most that is done at once."""
    return 0.0 if _is_in_degrees(raster) else max(raster.cell_count, counts.cell_count / 4) / _MOST_PROJECTED_CELLS


def grid_of(raster: Raster, per_km2: bool) -> PopulationGrid:
    """A raster's people by cell: in memory, or read in tiles if it is large."""
    counts = _people(raster, per_km2)
    width, _, west, _, height, south = counts.transform
    if counts.cell_count > MOST_CELLS or _projection_work(raster, counts) > 1:
        tiles = Tiles(counts)
        in_file: tuple[Any, Any] = TiledPeople(tiles), TiledNoData(tiles)
        return PopulationGrid(in_file[0], south, west, height, width, in_file[1])
    people = np.empty(counts.shape)
    for rows, values in counts.strips():
        people[rows] = values
    no_data = np.isnan(people)
    people[no_data] = 0.0
    return PopulationGrid(people, south, west, height, width, no_data if no_data.any() else None)


def bands_of(raster: Raster, per_km2: bool) -> tuple[LatitudeBands, Floats]:
    """A raster's own people by latitude, and those of the built-in world in the rest of each band."""
    counts, world = _people(raster, per_km2), world_population()
    if (excess := _projection_work(raster, counts)) > 1:
        counts = _people(coarsened(raster, math.ceil(math.sqrt(excess)), per_km2), per_km2)
    (rows, columns), (width, _, west, _, height, south) = counts.shape, counts.transform
    own_edges = np.clip(south + height * np.arange(rows + 1), -90, 90)
    # Sums of the world's people from its south-west corner give those of any box, over two turns of longitude.
    world_sines = np.sin(np.radians(world.latitude_edges_deg))
    running = np.pad(np.tile(world.people, 2).cumsum(axis=1), ((0, 0), (1, 0)))
    east_deg = (west - world.west_deg) % 360 + width * np.arange(columns + 1)
    corners_deg = world.cell_width_deg * np.arange(running.shape[1])
    by_column = np.diff([np.interp(east_deg, corners_deg, each) for each in running])

    own, replaced = np.zeros(rows), np.zeros(rows)
    for strip, values in counts.strips():
        own[strip] = np.nansum(values, axis=1)
        shares = interval_shares(world_sines, np.sin(np.radians(own_edges[strip.start : strip.stop + 1])))
        used = shares.any(axis=0)
        replaced[strip] = (shares[:, used] * (~np.isnan(values) @ by_column[used].T)).sum(axis=1)
    beyond = world.latitude_edges_deg
    below, above = beyond[beyond < own_edges[0] - 1e-6], beyond[beyond > own_edges[-1] + 1e-6]
    edges = np.concatenate([below, own_edges, above])
    everyone = interval_shares(world_sines, np.sin(np.radians(edges))) @ world.people.sum(axis=1)
    own, replaced = (np.pad(each, (len(below), len(above))) for each in (own, replaced))
    return LatitudeBands(edges, own), np.where(everyone - replaced > 1e-3, everyone - replaced, 0.0)
