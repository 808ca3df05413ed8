"""Expected casualties under Gaussian footprints: in all, by place, and as a map."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from spacerisk.arrays import Floats
from spacerisk.constants import MEAN_RADIUS_M
from spacerisk.earth.geodesy import latitude_longitude_deg, up_vector
from spacerisk.ground.footprint import REPLICATES, Footprints, scatter
from spacerisk.ground.population import PopulationGrid

_POINTS = 400_000
_MORE_POINTS = 3_000_000
_GOOD_RELATIVE_ERROR = 0.005
_MAP_CELLS = 160


@dataclass(frozen=True, eq=False)
class Exposure:
    """The people under each footprint, and the casualties expected among them."""

    density_per_m2: Floats  # the mean density of people under each footprint
    casualties: float
    casualties_stderr: float
    share_off_grid: float  # of the casualty area
    casualties_by_cell: Any  # on the population's grid; a sparse array if that is not in memory
    area_by_cell: PopulationGrid  # expected casualty area in m², on a grid fitted to the footprints
    nearest_people: Floats  # the peopled place nearest each footprint's centre...
    nearest_sigmas: Floats  # ...and how far out it is; infinite if there is none
    share_no_data: float = 0.0  # of the casualty area, on the grid's cells with no data


def expose(footprints: Footprints, area_m2: Floats, population: PopulationGrid, seed: int = 0) -> Exposure:
    """Expected casualties, Σ casualty area × density of people, by sampling each footprint.

    `area_m2` is each footprint's casualty area times its probability. If a first pass is not good to 0.5 %, a second
    spends more points where the first found people. The first only guides it, so the estimate stays unbiased.
    """
    rng = np.random.default_rng(seed)
    first = _sample(footprints, area_m2, population, area_m2, _POINTS, rng)
    if first.casualties_stderr <= _GOOD_RELATIVE_ERROR * first.casualties:
        return first
    found = area_m2 * first.density_per_m2
    importance = found / found.sum() + 0.3 * area_m2 / area_m2.sum()
    return _sample(footprints, area_m2, population, importance, _MORE_POINTS, rng)


def _sample(
    footprints: Footprints,
    area_m2: Floats,
    population: PopulationGrid,
    importance: Floats,
    count: int,
    rng: np.random.Generator,
) -> Exposure:
    density = np.zeros((len(footprints), REPLICATES))
    by_cell = _no_casualties(population)
    chart = _blank_map(footprints)
    nearest = footprints.place.copy()
    sigmas = np.where(population.density_at(*latitude_longitude_deg(nearest)) > 0, 0.0, np.inf)
    cell_area_m2 = population.cell_area_m2
    off_grid_m2 = no_data_m2 = 0.0
    for points in scatter(footprints, importance, count, rng):
        row, column, inside = population.cell_of(points.latitude_deg, points.longitude_deg)
        people = inside * population.people[row, column] / cell_area_m2[row]
        harm_m2 = area_m2[points.footprint] * points.weight / REPLICATES
        off_grid_m2 += harm_m2[~inside].sum()
        no_data_m2 += harm_m2[inside & population.lacks_data(row, column)].sum()
        if population.elsewhere:
            people = population.density_at(points.latitude_deg, points.longitude_deg)
        np.add.at(density.ravel(), points.footprint * REPLICATES + points.replicate, points.weight * people)
        if population.in_memory:
            np.add.at(by_cell.ravel(), row * population.people.shape[1] + column, harm_m2 * people * inside)
        else:
            by_cell += type(by_cell)((harm_m2 * people * inside, (row, column)), shape=by_cell.shape)
        row, column, inside = chart.cell_of(points.latitude_deg, points.longitude_deg)
        np.add.at(chart.people.ravel(), row * chart.people.shape[1] + column, harm_m2 * inside)

        radius = np.where(people > 0, points.radius_sigmas, np.inf)
        np.minimum.at(sigmas, points.footprint, radius)
        best = (people > 0) & (radius == sigmas[points.footprint])
        nearest[points.footprint[best]] = up_vector(points.latitude_deg[best], points.longitude_deg[best])
    mean = density.mean(axis=1)
    stderr = np.sqrt(area_m2**2 @ density.var(axis=1, ddof=1) / REPLICATES)
    off_grid, no_data = (float(each / (area_m2.sum() or 1.0)) for each in (off_grid_m2, no_data_m2))
    return Exposure(mean, float(area_m2 @ mean), float(stderr), off_grid, by_cell, chart, nearest, sigmas, no_data)


def _no_casualties(population: PopulationGrid) -> Any:
    if population.in_memory:
        return np.zeros(population.people.shape)
    from scipy.sparse import csr_array

    return csr_array(population.people.shape)


def _blank_map(footprints: Footprints) -> PopulationGrid:
    """An empty grid over the footprints, or over the world if they span much of it."""
    world = PopulationGrid(np.zeros((120, 240)), -90.0, -180.0, 1.5, 1.5)
    if not len(footprints):
        return world
    latitude, longitude = latitude_longitude_deg(footprints.place)
    longitude = longitude[0] + (longitude - longitude[0] + 180) % 360 - 180
    reach = np.degrees(4 * footprints.axes[0][:, 1] / MEAN_RADIUS_M)
    south, north = (latitude - reach).min(), (latitude + reach).max()
    if max(-south, north) >= 88:
        return world
    reach /= np.cos(np.radians(max(-south, north)))
    west, east = (longitude - reach).min(), (longitude + reach).max()
    if east - west > 150:
        return world
    cell_deg = max(north - south, east - west) / _MAP_CELLS
    shape = int((north - south) / cell_deg) + 1, int((east - west) / cell_deg) + 1
    return PopulationGrid(np.zeros(shape), float(south), float(west), float(cell_deg), float(cell_deg))
