"""The flat surfaces that a model's disposal needs, as DAS's critical surfaces."""

import math

from spacerisk.analyses.disposal import inputs
from spacerisk.analyses.disposal.result import DisposalResult
from spacerisk.analyses.run import Run
from spacerisk.ballistics.wall import Core, Gap, Plate, Wall
from spacerisk.model.walls import wall_named
from spacerisk.projects.das.surfaces import WALL_MATERIAL
from spacerisk.projects.draft import quoted, unique_names
from spacerisk.report.das.rows import Cells, plain_name

_ORIENTATIONS = {"tumbling": "Random Tumbling", "earth": "Fixed Oriented"}
_G_CM2, _CM = 0.1, 100.0  # in a kg/m², and in a metre


def surface_rows(run: Run, result: DisposalResult, not_held: list[str]) -> list[Cells]:
    """A row for each outer wall of each surface, or one for a surface that has none."""
    if result.success is None:
        return []
    from spacerisk.analyses.reliability.system import system

    model, below = run.model, set(system(run).design.below(tuple(result.success.needs)))
    needed = {name: each for name, each in model.components.items() if name in below}
    flat = {name: (each.surface, each.wall) for name, each in needed.items() if each.surface and each.wall}
    if others := [name for name in needed if name not in flat]:
        not_held.append(f"Disposal needs {quoted(others)}: give DAS their critical surfaces, which are flat, by hand.")
    attitudes = [model.phases[phase.index].attitude for phase, _ in inputs.working_phases(model)]
    tumbles = attitudes[0] == "tumbling"
    turned = any(surface.frame != "body" for surface, _ in flat.values())
    if flat and not tumbles:
        simple = all(attitude == "earth" for attitude in attitudes) and not turned
        text = (
            "The unit vectors have X up, Y along the velocity and Z to port, which is unconfirmed: check them in DAS."
        )
        not_held.append(text if simple else f"DAS holds the surfaces as if the spacecraft pointed at the Earth. {text}")
    rows: list[Cells] = []
    unlike = []
    for label, (name, (surface, wall)) in zip(unique_names(list(map(plain_name, flat))), flat.items(), strict=True):
        *outer, (g_cm2, _) = _sheets(layers := wall_named(model, wall))
        level = math.cos(surface.elevation)
        facing = math.sin(surface.elevation), level * math.cos(surface.azimuth), -level * math.sin(surface.azimuth)
        row: Cells = {"orientation": _ORIENTATIONS["tumbling" if tumbles else "earth"], "name": label}
        row |= {"density": g_cm2, "area": surface.area, "pressurised": False}
        row |= {axis: round(value, 12) for axis, value in zip("xyz", facing, strict=True)}
        walls = [{"wall": f"wall {n}", "wall density": mass, "separation": cm} for n, (mass, cm) in enumerate(outer, 1)]
        rows += [row | each for each in walls] or [row]
        unlike += [] if _is_plain(layers) else [name]
    if unlike:
        not_held.append(f"DAS holds only the masses per area and the gaps of the walls of {quoted(unlike)}.")
    return rows


def _sheets(wall: Wall) -> list[tuple[float, float]]:
    """Each layer that has a mass, from the outside in: its g/cm², and the cm of gaps between it and the last."""
    sheets, behind_m = list[tuple[float, float]](), 0.0
    for layer in reversed(wall.layers):
        if isinstance(layer, Gap | Core):
            behind_m += layer.depth_m if sheets else 0.0
        else:
            sheets.append((_G_CM2 * layer.areal_mass_kg_m2, _CM * behind_m))
    return sheets[::-1]


def _is_plain(wall: Wall) -> bool:
    """Whether a wall is what DAS's table reads back as."""
    usual = (wall.equation, wall.failure_mode) == ("stack", "perforation")
    solid = [layer for layer in wall.layers if not isinstance(layer, Gap)]
    return usual and all(isinstance(layer, Plate) and layer.material.name == WALL_MATERIAL for layer in solid)
