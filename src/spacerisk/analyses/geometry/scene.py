"""The model's shapes as one scene, with a part for each component."""

from __future__ import annotations

from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np

from spacerisk.analyses.cache import fingerprint
from spacerisk.analyses.geometry.files import MeshFile, mended, read_files, solid_material
from spacerisk.analyses.run import Run
from spacerisk.arrays import Integers
from spacerisk.errors import InputError
from spacerisk.geometry.mesh import Mesh, Shell, bounds
from spacerisk.geometry.readers.assembly import check_count
from spacerisk.geometry.scene import Scene
from spacerisk.geometry.tracking import Tracker, broadest_face
from spacerisk.model.model import Model
from spacerisk.model.shapes import Shape
from spacerisk.rotations import rotation_matrix

# The fingerprint of hundreds of shapes is slow, and a run asks for its assembly many times.
_KEYS: WeakKeyDictionary[Run, bytes] = WeakKeyDictionary()


@dataclass(frozen=True)
class Measures:
    """A component's size, exact for a primitive.

    A sheet's area is that of one side, and it has no volume. `size_m` is its bounding box in the body axes.
    """

    area_m2: float
    volume_m3: float | None
    size_m: tuple[float, ...]
    triangles: int


@dataclass(frozen=True, eq=False)
class Assembly:
    """The scene and what it was made from."""

    scene: Scene
    measures: dict[str, Measures]
    files: list[MeshFile]
    file_parts: dict[str, tuple[tuple[str, ...], Integers]]
    """For a component from a file: the file's part names, and which of them each of its triangles is from."""
    solid_materials: dict[str, Shell]
    """For a component whose solids are all rods of a finite-element file: their material."""


def shapes_of(model: Model) -> dict[str, Shape]:
    """The shape of each component that has one."""
    return {name: component.shape for name, component in model.components.items() if component.shape}


def assembly_of(run: Run) -> Assembly | None:
    """The components' shapes assembled into a scene, or None if no component has a shape."""
    if not (shapes := shapes_of(run.model)):
        return None
    if run not in _KEYS:
        _KEYS[run] = fingerprint(shapes)
    return run.cached("assembly", _KEYS[run], lambda: _assemble(run, shapes))


def scene_of(run: Run) -> Scene | None:
    """The shapes as drawn, or None if there are none."""
    assembly = assembly_of(run)
    return assembly.scene if assembly else None


def measures_of(run: Run) -> dict[str, Measures]:
    """The size of each component that has a shape."""
    assembly = assembly_of(run)
    return assembly.measures if assembly else {}


def solid_materials_of(run: Run) -> dict[str, Shell]:
    """The material that a file gives to a component's solids, where it gives one."""
    assembly = assembly_of(run)
    return assembly.solid_materials if assembly else {}


def trackers_of(run: Run) -> tuple[Tracker, ...]:
    """The scene's parts that follow the Sun."""
    if (scene := scene_of(run)) is None:
        return ()
    trackers = []
    for part, name in enumerate(scene.names):
        if tracking := run.model.components[name].tracks_sun:
            face = tracking.face or tuple(broadest_face(scene.triangles_of(part), tracking.axis).tolist())
            pivot = tracking.pivot or tuple(scene.bounds[part].mean(axis=0).tolist())
            trackers.append(Tracker(part, pivot, tracking.axis, face))
    return tuple(trackers)


def _assemble(run: Run, shapes: dict[str, Shape]) -> Assembly:
    files = read_files(run, shapes)
    file_of = {name: file for file in files for name in file.picked}
    primitives = {name: primitive for name, shape in shapes.items() if (primitive := shape.primitive())}
    drawn = sum(np.diff(file.cad.starts)[parts].sum() for file in files for parts in file.picked.values())
    try:
        check_count(int(drawn) + sum(primitive.triangles for primitive in primitives.values()))
    except InputError as error:
        raise InputError(error.problems[0].cause, fix=error.problems[0].fix, key="components") from None

    meshes, measures, file_parts = {}, {}, {}
    for name, shape in shapes.items():
        primitive = primitives.get(name)
        mesh = primitive.mesh() if primitive else mended(run, name, file_of[name])
        if not primitive:
            file_parts[name] = mesh.names, mesh.part
        meshes[name] = placed = _placed(name, mesh, shape)
        exact = primitive or mesh
        measures[name] = Measures(exact.area_m2, exact.volume_m3, tuple(placed.size_m.tolist()), len(mesh.triangles))
    materials = {name: material for name, file in file_of.items() if (material := solid_material(file, name))}
    return Assembly(Scene.of(meshes), measures, files, file_parts, materials)


def _placed(name: str, mesh: Mesh, shape: Shape) -> Mesh:
    turn = shape.rotate
    corners = bounds(mesh.triangles)
    size_m, reach_m = np.ptp(corners, axis=0).max(), max(np.abs(corners).max(), *map(abs, shape.at))
    if reach_m > 1e6 or size_m < max(1e-7, 1e-6 * reach_m):
        cause = f"the shape is {size_m:.3g} m across and reaches {reach_m:.3g} m from the origin"
        raise InputError(f"{cause}: too extreme to trace", fix="Check its units.", key=("components", name, "shape"))
    return mesh.placed(shape.at, rotation_matrix(turn.yaw, turn.pitch, turn.roll) if turn else None)
