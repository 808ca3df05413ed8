"""The files that a launch names: its trajectory, population, regions and damage table."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING

from spacerisk.analyses.launch.coverage import CASUALTIES, resting_on_falls
from spacerisk.analyses.run import Run
from spacerisk.compliance.coverage import Coverage, Omission
from spacerisk.ground.grid_files import grid_of, open_raster, suggests_densities
from spacerisk.ground.population import WORLD_SOURCE, PopulationGrid, uniform_population, world_population
from spacerisk.launch.damage import Damage, read_damage
from spacerisk.launch.simulator_exports import Pad
from spacerisk.launch.trajectory import Trajectory, read_trajectory
from spacerisk.model.launch import Launch, Population

if TYPE_CHECKING:
    from spacerisk.ground.regions import Region

_MORE_THAN_ALIVE = 2e10
_SAY_CELLS = "Say which with 'cells: people-per-km2' or 'cells: people'."


@dataclass(frozen=True)
class LaunchFiles:
    trajectory: Trajectory
    population: PopulationGrid | None
    regions: dict[str, Region]


def read_files(run: Run, launch: Launch) -> LaunchFiles | None:
    if (path := launch.trajectory) is None:
        return None
    people, outlines = launch.population, launch.regions
    if people is None and launch.damage is None:
        lacking = "population" if launch.fragments or launch.intact else "fragments and population"
        run.warn(f"With no {lacking}, casualties are not assessed.", key="launch")
    return LaunchFiles(
        run.cached("trajectory", (path, launch.duration, launch.pad), lambda: _trajectory(run, path, launch)),
        run.cached("population", people, lambda: _population(run, people)) if people else None,
        run.cached("regions", outlines, lambda: _regions(run, outlines)) if outlines else {},
    )


def damage_of(run: Run, launch: Launch) -> Damage | None:
    if (path := launch.damage) is None:
        return None
    damage = run.cached("damage", (path, launch.duration), lambda: read_damage(path, launch.duration))
    if not damage.casualties.any():
        run.warn("Every row is zero, so no loss harms anyone.", key="launch.damage", bears_on=CASUALTIES)
    return damage


def _trajectory(run: Run, path: Path, launch: Launch) -> Trajectory:
    pad = None
    if given := launch.pad:
        angles = [None if angle is None else math.degrees(angle) for angle in (given.latitude, given.longitude)]
        pad = Pad(angles[0], angles[1], given.altitude)
    trajectory = read_trajectory(path, launch.duration, pad=pad)
    for warning in trajectory.warnings:
        run.warn(f"{path.name}: {warning}", key="launch.trajectory", bears_on=resting_on_falls(run))
    if mismatch := trajectory.velocity_mismatch():
        run.warn(
            f"From {mismatch[0]:g} s the velocities differ from the change of position by {mismatch[1]:.0f} m/s, so "
            "the footprints may be misplaced. Give velocities in m/s relative to the ground, and altitudes in km.",
            key="launch.trajectory",
            bears_on=resting_on_falls(run),
        )
    return trajectory


def _population(run: Run, population: Population | str) -> PopulationGrid:
    if isinstance(population, str):
        run.cite("Population under the launch", WORLD_SOURCE)
        return world_population()
    if population.grid is None:
        return uniform_population(population.density or 0.0).resampled(1.0)  # cells, to give casualties by place
    raster = open_raster(population.grid, population.no_data == "empty")
    grid = grid_of(raster, population.cells == "people-per-km2")
    total = grid.people.sum() if grid.in_memory else None
    holds = "is read only where debris lands, with its people" if total is None else f"holds {total:,.0f} people,"
    run.assume(f"The population grid {population.grid.name} {holds} spread evenly over each cell.")
    if raster.crs is not None:
        run.assume("The projected grid's people are shared by area among cells of latitude and longitude of like size.")
    if total is not None and not 0 < total < _MORE_THAN_ALIVE:
        text = f"The grid holds {total:.3g} people. Check what its cells stand for."
        run.warn(text, key="launch.population", bears_on=CASUALTIES)
    elif "cells" not in population.model_fields_set and suggests_densities(raster):
        what = "The grid's name or unit suggests densities, but its cells were read as people."
        run.warn(f"{what} {_SAY_CELLS}", key="launch.population")
        run.omit(CASUALTIES, Omission("launch.population.cells", what, _SAY_CELLS, "unknown"))
    elif "cells" not in population.model_fields_set and grid.cell_area_m2.max() > 1e6:
        text = f"The grid's cells were read as people; as densities they would hold more. {_SAY_CELLS}"
        run.cover(CASUALTIES, Coverage(warnings=(text,)))
    if population.no_data == "empty":
        run.assume("Nobody lives in the population grid's cells with no data, as the model states.")
    if population.elsewhere is None:
        return grid
    if isinstance(population.elsewhere, str):
        return replace(grid, elsewhere=_population(run, population.elsewhere))
    return replace(grid, elsewhere=uniform_population(population.elsewhere))


def _regions(run: Run, path: Path) -> dict[str, Region]:
    from spacerisk.ground.geojson import read_regions

    file = read_regions(path)
    for warning in file.warnings:
        run.warn(warning, key="launch.regions", bears_on="launch.ground.regions")
    return file.regions
