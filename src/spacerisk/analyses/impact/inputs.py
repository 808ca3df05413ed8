"""All that the impact analysis takes from the model, with the keys under which its work is reused."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np

from spacerisk.analyses.cache import fingerprint
from spacerisk.analyses.copies import copies
from spacerisk.analyses.environment import PhaseFlux, flux_scale, phase_fluxes
from spacerisk.analyses.environment.interval import size_interval
from spacerisk.analyses.environment.views import other_views
from spacerisk.analyses.geometry.scene import scene_of, solid_materials_of, trackers_of
from spacerisk.analyses.impact.shells import shell_material, shell_wall
from spacerisk.analyses.run import Run
from spacerisk.analyses.walls import curve_of, walls_of
from spacerisk.arrays import Floats
from spacerisk.ballistics.wall import Wall
from spacerisk.environment.size_interval import SizeInterval
from spacerisk.errors import InputError
from spacerisk.geometry.mesh import Shell
from spacerisk.geometry.scene import Scene
from spacerisk.geometry.tracking import Tracker
from spacerisk.impact.protection import Protection
from spacerisk.model.impact import Impact
from spacerisk.model.model import Model
from spacerisk.model.shapes import Surface
from spacerisk.model.walls import material_named
from spacerisk.names import split_key

# Any thickness will do for a solid's plate: the geometry gives the real one.
_NOMINAL_M = 1e-3
_TOTALS = ("impact.no_failure_probability", "impact.failures.expected", "impact.breakup.probability")


@dataclass(frozen=True, eq=False)
class Inputs:
    """The inputs of the impact analysis. `names` and `protections` list the shapes, then the surfaces."""

    fluxes: tuple[PhaseFlux, ...]
    sizes: SizeInterval
    flux_scale: tuple[float, float]
    scene: Scene | None
    trackers: tuple[Tracker, ...]
    surfaces: tuple[Surface, ...]
    cross_section_m2: float | None
    names: tuple[str, ...]
    protections: tuple[Protection, ...]
    mass_kg: float | None
    settings: Impact
    seed: int
    copies: tuple[int, ...] = ()
    """The number of copies of each component in its blocks."""
    fitted: tuple[int, ...] = ()
    """The number of each component on board: its `pieces`, or its copies if they are more."""
    has_views: bool = False
    """Whether another debris model may want the shot lines."""
    breakdowns: bool = True
    """Whether anything can read more than the counts."""
    cast_for: Inputs | None = None
    """Under another debris model, the inputs whose shot lines are scored again."""

    @property
    def min_diameter_m(self) -> float:
        return self.sizes.min_diameter_m

    @cached_property
    def pieces_per_copy(self) -> Floats:
        """The number of pieces in one copy of each component, followed by 1 for the sphere."""
        return np.append(np.divide(self.fitted, self.copies) if self.fitted else np.ones(len(self.names)), 1.0)

    @cached_property
    def beams_key(self) -> bytes:
        return fingerprint(([(flux.key, flux.phase, flux.sizes) for flux in self.fluxes], self.sizes))

    @cached_property
    def target_key(self) -> bytes:
        outline = self.scene.digest if self.scene else self.cross_section_m2
        return fingerprint((outline, self.trackers, self.surfaces, self.names))

    @cached_property
    def lines_key(self) -> bytes:
        """A key that is equal for inputs that can share shot lines: walls, mass and the flux's scale may differ."""
        roles = [(each.wall is None, each.solid, each.structure, list(each.shells)) for each in self.protections]
        sampling = self.settings.accuracy, self.settings.budget, self.settings.method, self.seed
        views = self.has_views, self.breakdowns, self.cast_for and self.cast_for.beams_key
        return fingerprint((self.beams_key, self.target_key, repr(roles), sampling, views))

    @cached_property
    def key(self) -> bytes:
        # Text is far quicker to make than a fingerprint, but a wall's holds a set, whose order each process picks.
        key_of = cache(fingerprint)
        shields = [
            vars(each) | {"wall": key_of(each.wall), "shells": {n: key_of(wall) for n, wall in each.shells.items()}}
            for each in self.protections
        ]
        judged = repr(shields), self.mass_kg, self.flux_scale, self.settings, self.copies, self.fitted
        return fingerprint((self.lines_key, *judged))


def inputs_of(run: Run) -> Inputs:
    model, scene, trackers, fluxes = run.model, scene_of(run), trackers_of(run), phase_fluxes(run)
    surfaces = {name: each.surface for name, each in model.components.items() if each.surface}
    frames = {surface.frame for surface in surfaces.values()}
    for flux in fluxes:
        if flux.phase.orbit is None and (trackers or {flux.phase.attitude.mode, *frames} & {"sun", "inertial"}):
            cause = "the phase has no orbit, so the direction of the Sun and the stars is unknown"
            raise InputError(cause, fix="Add its `orbit`.", key=("phases", flux.phase.index))
    names, walls = (*(scene.names if scene else ()), *surfaces), walls_of(model)
    in_blocks, rods = copies(model), solid_materials_of(run)
    return Inputs(
        fluxes=fluxes,
        sizes=size_interval(model),
        flux_scale=(flux_scale(model, "debris"), flux_scale(model, "meteoroids")),
        scene=scene,
        trackers=trackers,
        surfaces=tuple(surfaces.values()),
        cross_section_m2=model.spacecraft.cross_section,
        names=names,
        protections=tuple(_protection(model, walls, name, scene, part, rods) for part, name in enumerate(names)),
        mass_kg=model.spacecraft.mass,
        settings=model.impact or Impact(),
        seed=run.seed,
        has_views=run.viewed is None and bool(other_views(model)),
        breakdowns=_needs_breakdowns(run),
        cast_for=inputs_of(run.viewed) if run.viewed and scene else None,
        copies=tuple(in_blocks.get(name, 1) for name in names),
        fitted=tuple(max(in_blocks.get(name, 1), model.components[name].pieces or 1) for name in names),
    )


def _needs_breakdowns(run: Run) -> bool:
    limits = run.model.requirements.limits if run.model.requirements else ()
    return not run.is_brief or any(split_key(key)[0] == "impact" and key not in _TOTALS for key in limits)


def _protection(
    model: Model, walls: dict[str, Wall], name: str, scene: Scene | None, part: int, rods: dict[str, Shell]
) -> Protection:
    component = model.components[name]
    structure, curve = component.role == "structure", curve_of(component)
    if component.wall or not (scene and component.shape):
        return Protection(walls[component.wall] if component.wall else None, False, structure, curve)
    material = material_named(model, component.material) if component.material else None
    if material and material.crater_law is None:
        cause = f"{material.name} is a fabric, and no limit equation judges a solid of it"
        raise InputError(cause, fix="Give the component a `wall`.", key=("components", name, "material"))
    shells = {
        int(index): shell_wall(scene.shells[index], material)
        for index in (np.unique(scene.shell[scene.starts[part] : scene.starts[part + 1]]) if scene.shells else ())
        if index >= 0
    }
    material = material or (shell_material(rods[name]) if name in rods else None)
    plate = Wall.plate(material, _NOMINAL_M) if material else None
    return Protection(plate, material is not None, structure, curve, shells, component.failure_depth)
