"""The launch analysis on the ground: footprints, casualties and regions."""

from dataclasses import replace
from typing import Any

import numpy as np

from spacerisk.analyses.launch import result
from spacerisk.analyses.launch.coverage import CASUALTIES
from spacerisk.analyses.launch.files import LaunchFiles
from spacerisk.analyses.launch.ground_coverage import cover_falls, cover_population
from spacerisk.analyses.run import Run
from spacerisk.arrays import Floats
from spacerisk.constants import MEAN_RADIUS_M
from spacerisk.earth.geodesy import ecef_to_geodetic, latitude_longitude_deg
from spacerisk.ground.casualty import casualty_area_m2, casualty_probability, impact_energy_j
from spacerisk.ground.footprint import WIDEST_SIGMA_M
from spacerisk.ground.population import PopulationGrid
from spacerisk.launch.debris import Debris
from spacerisk.launch.fall import Surroundings
from spacerisk.launch.flight import Steps
from spacerisk.launch.ground_risk import GroundRisk, ground_risk
from spacerisk.launch.impact_trace import Fragment, ImpactTrace, trace_impacts
from spacerisk.launch.near_orbit import near_orbit, sample_near_orbit
from spacerisk.launch.trajectory import Trajectory
from spacerisk.model.launch import Intact, Launch, Population
from spacerisk.threads import on_threads

_PLACES = 50


def assess_ground(
    run: Run, launch: Launch, files: LaunchFiles, steps: Steps, loss: Floats, termination_failure: Floats
) -> tuple[dict[str, Any], Floats | None]:
    """The ground fields of `LaunchResult`, and the casualties expected from a loss in each step."""
    bodies: dict[str, Intact] = {**launch.fragments, **({"intact": launch.intact} if launch.intact else {})}
    fragments = [
        Fragment(each.count, each.mass, each.area, each.drag_coefficient, each.velocity_spread, each.blur)
        for each in bodies.values()
    ]
    pad_m = float(ecef_to_geodetic(files.trajectory.at(0.0)[0])[1])  # sea level is up to 106 m under the ellipsoid
    surroundings = Surroundings(tuple((each.altitude, each.east, each.north) for each in launch.wind), min(pad_m, 0.0))
    trace = _trace(run, files.trajectory, steps, fragments, surroundings)
    debris = Debris.of(trace, fragments, steps, loss, termination_failure if launch.intact else None)
    risk = None
    if people := files.population:
        falls = debris, fragments, files.trajectory, surroundings, run.seed
        risk = run.cached(
            "ground risk",
            (falls, launch.population),
            lambda: ground_risk(debris, sample_near_orbit(*falls, run.threads), people, run.seed),
        )
    hits = on_threads(debris.hits, files.regions.values(), run.threads)
    ground = result.Ground(
        orbit_probability=debris.orbit_probability(),
        fragments={name: _fragment(kind, fragments[kind], trace, debris, risk) for kind, name in enumerate(bodies)},
        regions={name: result.RegionResult(*each) for name, each in zip(files.regions, hits, strict=True)},
        trace=trace,
        track=ecef_to_geodetic(files.trajectory.at(trace.time_s)[0])[0],
        outlines=tuple(ring for region in files.regions.values() for ring in region.rings),
    )
    _note_method(run, launch, bodies, ground)
    cover_falls(run, bodies, files.trajectory, trace, debris, lost_at_lift_off=bool(steps.is_event[0] and loss[0]))
    if files.regions and (near := (debris.probability * near_orbit(debris, fragments)).max(axis=1).sum()):
        run.assume(
            "The chance of hitting a region rests on Gaussian footprints. They are rough for losses near orbital speed "
            f"(of probability {near:.1e}): no wider than {WIDEST_SIGMA_M / 1000:.0f} km, and none from orbit."
        )
    if not (risk and files.population):
        return {"ground": ground}, None

    _warn_of_limits(run, launch, files.population, risk)
    cover_population(run, launch, files.population, risk.exposure, float((debris.probability * debris.area_m2).sum()))
    casualties = np.bincount(debris.step, risk.casualties.sum(axis=1), len(steps)).astype(float)
    place = risk.individual_risk_place
    fields = {
        "expected_casualties_stderr": risk.casualties_stderr,
        "casualty_probability": casualty_probability(risk.exposure.casualties),
        "individual_risk": risk.individual_risk,
        "ground": replace(
            ground,
            worst_second_s=steps.worst_second(casualties)[0] if casualties.any() else None,
            individual_risk_place=None if place is None else result.Place(*map(float, latitude_longitude_deg(place))),
            places=_places(risk.exposure.casualties_by_cell, files.population),
            area_by_cell=risk.exposure.area_by_cell,
        ),
    }
    return fields, np.divide(casualties, loss, out=np.zeros(len(steps)), where=loss > 0)


def _trace(
    run: Run, trajectory: Trajectory, steps: Steps, fragments: list[Fragment], surroundings: Surroundings
) -> ImpactTrace:
    inputs = (trajectory, np.union1d(steps.start_s, steps.end_s), fragments, surroundings)

    def compute() -> ImpactTrace:
        with run.progress("Following falling fragments", 1) as advance:
            trace = trace_impacts(*inputs, threads=run.threads)
            advance(1)
        return trace

    return run.cached("impact trace", inputs, compute)


def _fragment(
    kind: int, fragment: Fragment, trace: ImpactTrace, debris: Debris, risk: GroundRisk | None
) -> result.FragmentResult:
    energy_j = impact_energy_j(fragment.mass_kg, (trace.speed_m_s * trace.landed)[:, kind].max())
    return result.FragmentResult(
        casualty_area_m2=float(fragment.count * casualty_area_m2(fragment.area_m2, energy_j)),
        greatest_energy_j=float(energy_j),
        orbit_probability=float(debris.probability[:, kind] @ ~debris.landed[:, kind]),
        expected_casualties=float(risk.casualties[:, kind].sum()) if risk else None,
    )


def _places(casualties: Any, grid: PopulationGrid) -> list[result.Cell]:
    rows, columns = casualties.nonzero()
    if not len(rows):
        return []
    worst = np.argsort(-casualties[rows, columns], kind="stable")[:_PLACES]
    return [
        result.Cell(
            float(grid.latitude_edges_deg[row : row + 2].mean()),
            float((grid.longitude_edges_deg[column : column + 2].mean() + 180) % 360 - 180),
            float(casualties[row, column]),
        )
        for row, column in zip(rows[worst], columns[worst], strict=True)
    ]


def _note_method(run: Run, launch: Launch, bodies: dict[str, Intact], ground: result.Ground) -> None:
    run.cite("Air density for falling fragments", "US Standard Atmosphere 1976")
    run.cite("Casualty area and the 15 J threshold", "NASA-STD-8719.14")
    run.assume(
        "A lost launcher breaks up at once on its planned trajectory, and its fragments fall whole. Stages dropped as "
        "planned, turns off course, blast, toxic gas, aircraft and shelter are not counted."
    )
    if any("blur" not in each.model_fields_set for each in bodies.values()):
        run.assume("Footprints with no stated blur get 1 km (our choice). The individual risk depends strongly on it.")
    if ground.orbit_probability:
        run.assume("Fragments still aloft after 1.5 revolutions stay in orbit; their later re-entry is not counted.")
    if launch.intact and launch.fragments and launch.neutralisation_failure == 1:
        run.warn(
            "With no flight termination (neutralisation_failure is 1) the launcher always falls intact, and its "
            "fragments never count.",
            key="launch.intact",
        )


def _warn_of_limits(run: Run, launch: Launch, grid: PopulationGrid, risk: GroundRisk) -> None:
    exposure = risk.exposure
    uniform = isinstance(launch.population, Population) and launch.population.grid is None
    # A town is thousands of times as dense as its cell, so even a small share may hide most of the risk.
    if not uniform and risk.unresolved_share > 1e-4:
        cell_km = MEAN_RADIUS_M * np.radians(max(grid.cell_height_deg, grid.cell_width_deg)) / 1000
        run.warn(
            f"The grid is too coarse for the footprints: {100 * risk.unresolved_share:.3g} % of the expected "
            f"casualties come from footprints narrower than its cells of {cell_km:.3g} km. They see the mean density "
            "of a cell, be there a town or the sea. Use a finer grid near the pad and the coasts.",
            key="launch.population",
            bears_on=CASUALTIES,
        )
    if risk.casualties_stderr > 0.05 * exposure.casualties:
        run.warn(
            f"The expected casualties have a sampling error of {100 * risk.casualties_stderr / exposure.casualties:.0f}"
            " %, as little of the debris reaches anyone. Allow for it against a limit.",
            key="launch.population",
            bears_on=CASUALTIES,
        )
