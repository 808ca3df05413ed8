"""The cells of a raster too large for memory, read in tiles as they are asked for."""

import threading
from collections import OrderedDict
from contextlib import ExitStack
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from spacerisk.arrays import Floats
from spacerisk.ground.rasters.raster import Raster

TILE = 512
MOST_TILES = 600  # of 1 MB each

Cells = tuple[NDArray[np.intp], NDArray[np.intp]]


class Tiles:
    """The tiles of a raster that were used last."""

    def __init__(self, raster: Raster) -> None:
        self.raster = raster
        self._held: OrderedDict[tuple[int, int], NDArray[np.float32]] = OrderedDict()
        self._lock = threading.Lock()

    def at(self, row: NDArray[np.intp], column: NDArray[np.intp]) -> Floats:
        """The value of each cell, to single precision; NaN where there is no data."""
        shape = np.broadcast_shapes(np.shape(row), np.shape(column))
        row, column = (np.broadcast_to(each, shape).ravel() for each in (row, column))
        (rows, columns), values = self.raster.shape, np.empty(row.size)
        if ((row < 0) | (row >= rows) | (column < 0) | (column >= columns)).any():
            raise IndexError(f"need rows from 0 to {rows - 1} and columns from 0 to {columns - 1}")
        tile = row // TILE * columns + column // TILE
        order = np.argsort(tile, kind="stable")
        with self._lock, ExitStack() as stack:
            read = None
            for group in np.split(order, np.flatnonzero(np.diff(tile[order])) + 1) if row.size else ():
                key = top, left = int(row[group[0]]) // TILE * TILE, int(column[group[0]]) // TILE * TILE
                if key not in self._held:
                    read = read or stack.enter_context(self.raster.opened())
                    window = slice(top, min(top + TILE, rows)), slice(left, min(left + TILE, columns))
                    self._held[key] = read(*window).astype(np.float32)
                self._held.move_to_end(key)
                values[group] = self._held[key][row[group] - top, column[group] - left]
                if len(self._held) > MOST_TILES:
                    self._held.popitem(last=False)
        return values.reshape(shape)

    def any_people(self) -> bool:
        if any((tile > 0).any() for tile in list(self._held.values())):
            return True
        return any((values > 0).any() for _, values in self.raster.strips())


@dataclass(frozen=True)
class TiledPeople:
    """Stands for the array `PopulationGrid.people`, as far as `shape`, `[rows, columns]` and `any()` go."""

    tiles: Tiles

    @property
    def shape(self) -> tuple[int, int]:
        return self.tiles.raster.shape

    def __getitem__(self, cells: Cells) -> Floats:
        return np.nan_to_num(self.tiles.at(*cells))

    def any(self) -> bool:
        return self.tiles.any_people()


@dataclass(frozen=True)
class TiledNoData:
    """Stands for the array `PopulationGrid.no_data`."""

    tiles: Tiles

    def __getitem__(self, cells: Cells) -> Any:
        return np.isnan(self.tiles.at(*cells))
