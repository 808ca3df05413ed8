"""People by band of latitude, which is all that an uncontrolled re-entry can tell apart."""

from dataclasses import dataclass
from functools import cache
from importlib.resources import files

import numpy as np
from numpy.typing import ArrayLike, NDArray

from spacerisk.ground.population import MEAN_RADIUS_M, PopulationGrid


@dataclass(frozen=True, eq=False)
class LatitudeBands:
    """`people[i]` live between `edges_deg[i]` and `edges_deg[i + 1]`, from south to north."""

    edges_deg: NDArray[np.float64]
    people: NDArray[np.float64]

    @classmethod
    def of(cls, grid: PopulationGrid) -> "LatitudeBands":
        return cls(grid.latitude_edges_deg, grid.people.sum(axis=1))

    @property
    def area_m2(self) -> NDArray[np.float64]:
        return 2 * np.pi * MEAN_RADIUS_M**2 * np.diff(np.sin(np.radians(self.edges_deg)))

    @property
    def density_per_m2(self) -> NDArray[np.float64]:
        return self.people / self.area_m2


@cache
def world_bands() -> LatitudeBands:
    """The world of 2020 in bands of 1°, summed from `population.WORLD_SOURCE`."""
    with files("spacerisk.ground").joinpath("data/people-by-latitude.csv").open(encoding="utf-8") as table:
        south_deg, people = np.loadtxt(table, delimiter=",", unpack=True)
    return LatitudeBands(np.append(south_deg, 90.0), people)


def band_probabilities(edges_deg: ArrayLike, inclination_rad: float) -> NDArray[np.float64]:
    """Share of its time that a circular orbit spends over each band: Δ asin(sin φ / sin i) / π."""
    reach = max(abs(np.sin(inclination_rad)), 1e-12)  # an equatorial orbit is shared by the bands that meet there
    return np.diff(np.arcsin(np.clip(np.sin(np.radians(edges_deg)) / reach, -1.0, 1.0))) / np.pi


def mean_density_per_m2(inclination_rad: float, bands: LatitudeBands | None = None) -> float:
    """Mean density of people under a circular orbit; by default those of `world_bands`."""
    bands = bands or world_bands()
    return float(band_probabilities(bands.edges_deg, inclination_rad) @ bands.density_per_m2)
