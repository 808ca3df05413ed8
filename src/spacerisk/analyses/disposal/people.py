"""The people under a re-entry: the built-in world, or the model's own grid, scaled to the year of the fall."""

from dataclasses import replace

from spacerisk.analyses.run import Run
from spacerisk.compliance.coverage import Omission
from spacerisk.ground.bands import LatitudeBands, mean_density_per_m2, world_bands
from spacerisk.ground.growth import population_growth
from spacerisk.ground.population import PopulationGrid, world_population
from spacerisk.model.reentry import ReentryPopulation

_KEY = "disposal.population"
_FIGURES = [
    *(f"disposal.reentry.{name}" for name in ("expected_casualties", "casualty_probability", "people_per_km2")),
    "disposal.reentry.uncontrolled_casualties",
    "disposal.reentry.footprint.expected_casualties",
    *(f"disposal.reentry.sampled.{end}_expected_casualties" for end in ("low", "mean", "high")),
]
_DOUBT = 0.25  # a grid whose people differ from the built-in world's by more than this is queried (our choice)
_CHECK = "Check what its cells hold (`cells`), its `year`, and `no_data`."


def own_population(run: Run) -> ReentryPopulation | None:
    return run.model.disposal.population if run.model.disposal else None


def people_per_m2(run: Run, inclination_rad: float, year: float) -> float:
    """The mean density of people under an orbit in that year."""
    return growth_to(run, year) * mean_density_per_m2(inclination_rad, bands_of_people(run))


def growth_to(run: Run, year: float) -> float:
    """The people of that year over those of the grid in use."""
    given = own_population(run)
    return population_growth(year) / (population_growth(given.year) if given else 1.0)


def bands_of_people(run: Run) -> LatitudeBands:
    given = own_population(run)
    return run.cached("people by latitude", given, lambda: _bands(run, given)) if given else world_bands()


def grid_of_people(given: ReentryPopulation | None) -> PopulationGrid:
    """The people by place, for a footprint. The built-in world stands in where the model's grid says nothing."""
    if given is None:
        return world_population()
    from spacerisk.ground.grid_files import read_population_grid

    grid = read_population_grid(given.grid, per_km2=given.per_km2, no_data_is_empty=given.no_data == "empty")
    world = world_population()
    return replace(grid, elsewhere=replace(world, people=population_growth(given.year) * world.people))


def _bands(run: Run, given: ReentryPopulation) -> LatitudeBands:
    from spacerisk.ground.grid_files import bands_of, open_raster, suggests_densities

    raster, growth = open_raster(given.grid, given.no_data == "empty"), population_growth(given.year)
    own, stand_in = bands_of(raster, given.per_km2)
    total, elsewhere = float(own.people.sum()), growth * float(stand_in.sum())
    run.cite("People under the re-entry", given.grid.name)
    run.assume(
        f"Under the re-entry, {given.grid.name} gives {total:,.0f} people in {given.year}. The built-in world adds "
        f"{elsewhere:,.0f} outside it and in its cells with no data."
    )
    expected = growth * float(world_population().people.sum()) - elsewhere
    if abs(total - expected) > _DOUBT * expected:
        what = f"The grid holds {total:.3g} people, where the built-in world has {expected:.3g}."
        run.warn(f"{what} {_CHECK}", key=_KEY, bears_on=_FIGURES)
        if total < expected:
            run.omit(_FIGURES, Omission(f"{_KEY}.grid", what, _CHECK))
    elif "cells" not in given.model_fields_set and suggests_densities(raster):
        what = "The grid's name or unit suggests densities, but its cells were read as people."
        run.warn(f"{what} {_CHECK}", key=_KEY, bears_on=_FIGURES)
        run.omit(_FIGURES, Omission(f"{_KEY}.cells", what, _CHECK, "unknown"))
    return LatitudeBands(own.edges_deg, own.people + growth * stand_in)
