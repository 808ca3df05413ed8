"""The spacecraft's shapes as light meshes for display, and the risk of each component."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from spacerisk.study.assessment import Assessment

if TYPE_CHECKING:
    from spacerisk.analyses.geometry.scene import Assembly
    from spacerisk.model.model import Model

_MOST_FACES = 120_000


@dataclass(frozen=True)
class Piece:
    """A primitive, or one `part` of a CAD file. A piece that `encloses` others hides them from the eye."""

    component: str
    part: str
    encloses: bool


@dataclass(frozen=True, eq=False)
class PartMeshes:
    """Triangles in the body frame, in metres. `piece` gives each face's place in `pieces`."""

    vertices: NDArray[np.floating[Any]]
    faces: NDArray[np.integer[Any]]
    piece: NDArray[np.integer[Any]]
    pieces: tuple[Piece, ...]
    digest: str


@dataclass(frozen=True)
class PartRisks:
    """One figure for each component that has it."""

    title: str
    values: dict[str, float]


def meshes_of(model: Model, assembly: Assembly) -> PartMeshes:
    from spacerisk.geometry.decimate import decimate

    scene, pieces = assembly.scene, list[Piece]()
    piece = np.empty(len(scene.triangles), np.int32)
    holders = {component.inside for component in model.components.values()}
    for index, name in enumerate(scene.names):
        labels, part = assembly.file_parts.get(name, (("",), np.zeros(1, np.int32)))
        taken, part = np.unique(part, return_inverse=True)  # the labels are those of the whole file
        piece[scene.starts[index] : scene.starts[index + 1]] = len(pieces) + part
        encloses = name in holders or model.components[name].role == "structure"
        pieces += [Piece(name, labels[each], encloses) for each in taken]
    vertices, faces, source = decimate(scene.triangles, piece, _MOST_FACES)
    return PartMeshes(vertices, faces, piece[source], tuple(pieces), scene.digest)


def part_risks(results: Assessment) -> list[PartRisks]:
    """Each figure by which the components can be coloured, the most telling first."""
    found = []
    if results.impact is not None:
        units = {name: risk for name, risk in results.impact.components.items() if not risk.structure}
        failures = {name: risk.failures for name, risk in units.items() if risk.failures is not None}
        found.append(PartRisks("Expected failures by impact", failures))
    if results.disposal is not None and (reentry := results.disposal.reentry) is not None:
        areas = {name: fragment.casualty_area_m2 for name, fragment in reentry.components.items()}
        found.append(PartRisks("Casualty area at re-entry (m²)", areas))
    if results.reliability is not None:
        items = {name: item for name, item in results.reliability.items.items() if name in results.model.components}
        chances = {name: item.failure_probability for name, item in items.items()}
        found.append(PartRisks("Probability of failure", {name: p for name, p in chances.items() if p is not None}))
    return [each for each in found if each.values]
