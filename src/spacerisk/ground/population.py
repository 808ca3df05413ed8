"""People per cell of a grid of latitude and longitude."""

from dataclasses import dataclass
from functools import cache
from importlib.resources import files

import numpy as np
from numpy.typing import ArrayLike, NDArray

from spacerisk.arguments import finite, non_negative, require, within
from spacerisk.constants import MEAN_RADIUS_M

WORLD_SOURCE = (
    "CIESIN, Columbia University (2018), Gridded Population of the World v4, Population Count, Revision 11, "
    "year 2020; NASA SEDAC, doi:10.7927/H4JW8BX5 (CC BY 4.0)"
)


@dataclass(frozen=True, eq=False)
class PopulationGrid:
    """People per cell of a grid of latitude and longitude, spread evenly over each cell of a spherical Earth.

    Parameters
    ----------
    people : ndarray, shape (rows, columns)
        The number in each cell, with rows from south to north and columns from west to east.
    south_deg, west_deg : float
        The grid's south-west corner, in degrees. A grid may cross the date line.
    cell_height_deg, cell_width_deg : float
        The size of a cell, in degrees.
    no_data : ndarray of bool, optional
        The cells whose population is unknown.
    elsewhere : PopulationGrid, optional
        The population outside the grid and in its `no_data` cells. With none, `density_at` finds nobody there.
    """

    people: NDArray[np.float64]
    south_deg: float
    west_deg: float
    cell_height_deg: float
    cell_width_deg: float
    no_data: NDArray[np.bool_] | None = None
    elsewhere: "PopulationGrid | None" = None

    @property
    def in_memory(self) -> bool:
        """False for a large raster that stays in its file. `people` then only takes arrays of rows and columns."""
        return isinstance(self.people, np.ndarray)

    @property
    def latitude_edges_deg(self) -> NDArray[np.float64]:
        return np.clip(self.south_deg + self.cell_height_deg * np.arange(self.people.shape[0] + 1), -90.0, 90.0)

    @property
    def longitude_edges_deg(self) -> NDArray[np.float64]:
        return self.west_deg + self.cell_width_deg * np.arange(self.people.shape[1] + 1)

    @property
    def cell_area_m2(self) -> NDArray[np.float64]:
        """The area of one cell of each row."""
        sines = np.sin(np.radians(self.latitude_edges_deg))
        return MEAN_RADIUS_M**2 * np.radians(self.cell_width_deg) * np.diff(sines)

    def cell_of(
        self, latitude_deg: ArrayLike, longitude_deg: ArrayLike
    ) -> tuple[NDArray[np.intp], NDArray[np.intp], NDArray[np.bool_]]:
        """Row and column of each point, and whether the grid holds it at all (if not, they are 0)."""
        rows, columns = self.people.shape
        # The pole belongs to the last row, and rounding must leave no gap at the date line.
        north_deg = np.minimum(latitude_deg, 90 - 1e-9) - self.south_deg
        east_deg = np.minimum((np.asarray(longitude_deg) - self.west_deg) % 360, 360 - 1e-9)
        row = np.floor(north_deg / self.cell_height_deg).astype(np.intp)
        column = np.floor(east_deg / self.cell_width_deg).astype(np.intp)
        inside = (row >= 0) & (row < rows) & (column < columns)
        return row * inside, column * inside, inside

    def density_at(self, latitude_deg: ArrayLike, longitude_deg: ArrayLike) -> NDArray[np.float64]:
        """People per m² in the cell that holds each point."""
        # Swapped coordinates would otherwise fall off the grid, where there is nobody.
        within("latitude_deg", latitude_deg, -90, 90)
        finite("longitude_deg", longitude_deg)
        row, column, inside = self.cell_of(latitude_deg, longitude_deg)
        density = inside * self.people[row, column] / self.cell_area_m2[row]
        if self.elsewhere is None:
            return density
        unknown = ~inside | self.lacks_data(row, column)
        return np.where(unknown, self.elsewhere.density_at(latitude_deg, longitude_deg), density)

    def lacks_data(self, row: NDArray[np.intp], column: NDArray[np.intp]) -> NDArray[np.bool_]:
        return np.zeros(np.shape(row), bool) if self.no_data is None else self.no_data[row, column]

    def resampled(self, cell_deg: float) -> "PopulationGrid":
        """The same people on a whole-world grid of `cell_deg`, shared out by area."""
        require(self.in_memory, "a grid that is in memory")
        rows = round(180 / cell_deg)
        if rows < 1 or abs(rows * cell_deg - 180) > 1e-9:
            raise ValueError(f"cell_deg must divide 180; got {cell_deg}")
        new_sines = np.sin(np.radians(np.linspace(-90, 90, rows + 1)))
        by_row = interval_shares(np.sin(np.radians(self.latitude_edges_deg)), new_sines)
        edges = self.longitude_edges_deg - 360 * np.floor((self.west_deg + 180) / 360)
        new_edges = np.linspace(-180, 180, 2 * rows + 1)
        by_column = interval_shares(edges, new_edges) + interval_shares(edges - 360, new_edges)
        return PopulationGrid(by_row @ self.people @ by_column.T, -90.0, -180.0, cell_deg, cell_deg)


def interval_shares(old_edges: NDArray[np.float64], new_edges: NDArray[np.float64]) -> NDArray[np.float64]:
    """[new, old]: the share of each old interval that lies in each new one."""
    below = np.clip((new_edges[:, None] - old_edges[:-1]) / np.diff(old_edges), 0.0, 1.0)
    return np.diff(below, axis=0)


def uniform_population(density_per_m2: float) -> PopulationGrid:
    """A population of the same density everywhere on Earth.

        people = density × 4π R²

    Parameters
    ----------
    density_per_m2 : float
        People per m².

    Returns
    -------
    PopulationGrid
        A grid of one cell.

    Notes
    -----
    Valid range: any finite density of zero or more.

    References
    ----------
    None needed: R is the Earth's mean radius, 6,371,008.8 m.
    """
    require(np.ndim(density_per_m2) == 0, "a single density_per_m2")
    non_negative("density_per_m2", finite("density_per_m2", density_per_m2))
    return PopulationGrid(np.array([[density_per_m2 * 4 * np.pi * MEAN_RADIUS_M**2]]), -90.0, -180.0, 180.0, 360.0)


@cache
def world_population() -> PopulationGrid:
    """The world's population in 2020, in cells of 2° [1]_.

    Returns
    -------
    PopulationGrid
        90 rows of 180 cells, read-only.

    Notes
    -----
    Valid range: footprints wider than a cell (222 km). The grid is too coarse near a launch pad or a coast.

    References
    ----------
    .. [1] CIESIN, Columbia University (2018), Gridded Population of the World v4, Population Count, Revision 11; NASA
       SEDAC, doi:10.7927/H4JW8BX5 (CC BY 4.0).
    """
    with files("spacerisk.ground").joinpath("data/people-2deg.csv").open(encoding="utf-8") as table:
        south_deg, west_deg, count = np.loadtxt(table, delimiter=",", unpack=True)
    people = np.zeros((90, 180))
    people[((south_deg + 90) // 2).astype(int), ((west_deg + 180) // 2).astype(int)] = count
    people.flags.writeable = False  # every later run shares this array
    return PopulationGrid(people, -90.0, -180.0, 2.0, 2.0)
