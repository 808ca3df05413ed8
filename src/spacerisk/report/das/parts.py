"""A model's parts as DAS's re-entry table, with the materials that DAS lacks."""

import math
from collections import defaultdict

from spacerisk.analyses.disposal import inputs
from spacerisk.analyses.disposal.parts import parts_of
from spacerisk.analyses.disposal.result import DisposalResult
from spacerisk.analyses.geometry.scene import measures_of
from spacerisk.analyses.run import Run
from spacerisk.ballistics.materials import Material
from spacerisk.disposal.materials import is_stand_in, library_material, residue_share
from spacerisk.model.model import Model
from spacerisk.model.walls import own_material_name
from spacerisk.names import fold
from spacerisk.projects.das.materials import NAMES
from spacerisk.projects.draft import quoted, unique_names
from spacerisk.projects.materials import lender_of
from spacerisk.report.das.rows import Cells, plain_name

_ROOT_MATERIAL = "Aluminum (generic)"
_DAS_NAMES = {fold(name): name for name in NAMES}


def reentry_rows(run: Run, result: DisposalResult, craft: str, not_held: list[str]) -> tuple[list[Cells], list[Cells]]:
    """The rows of reentry.csv, each after its parent, and those of matprop.csv."""
    parts, materials, unflown = parts_of(run)
    side_m = float(f"{math.sqrt(inputs.mission_area_m2(run) / 1.5):.3g}")  # the cube of that mean cross-section
    rows: list[Cells] = [
        {"number": 1, "name": craft, "parent": 0, "quantity": 1, "material": _ROOT_MATERIAL, "mass": result.mass_kg}
        | _box(side_m, side_m, side_m)
    ]
    contents: dict[str | None, list[str]] = defaultdict(list)
    for name, part in parts.items():
        contents[part.inside].append(name)
    labels = dict(zip(parts, unique_names([plain_name(name) for name in parts]), strict=True))
    own: dict[str, Material] = {}
    reshaped: list[str] = []
    waiting = [(name, 1) for name in reversed(contents[None])]
    while waiting:
        name, parent = waiting.pop()
        part, material = parts[name], _material_name(run.model, name, materials[name], own)
        row = {"number": len(rows) + 1, "name": labels[name], "parent": parent, "quantity": part.count}
        rows.append(row | {"material": material, "mass": part.mass_kg} | _body(run, name, part.surface_m2, reshaped))
        waiting += [(child, len(rows)) for child in reversed(contents[name])]
    if reshaped:
        not_held.append(f"DAS has no cone, ring or mesh: {quoted(reshaped)} are simpler bodies of the same surface.")
    if renamed := [name for name, label in labels.items() if label != name]:
        not_held.append(f"The names {quoted(renamed)} are written without their commas and quotes.")
    if left_out := [name for name in unflown if not (run.model.components[name].surface and unflown[name] == "mass")]:
        not_held.append(f"The re-entry table lacks {quoted(left_out)}, for want of a mass, a shape or a material.")
    if not parts:
        not_held.append("The re-entry table has no parts, so DAS's casualty risk of zero will mean nothing.")
    if unlike := [name for name, material in own.items() if not _keeps_its_surface(name, material)]:
        not_held.append(f"DAS holds no emissivity or char for the materials {quoted(unlike)}.")
    return rows, [_material_row(name, material) for name, material in own.items()]


def _box(*sides_m: float) -> Cells:
    """DAS's tables give a box's longest side as its length, and its shortest as its height."""
    height, width, length = sorted(sides_m)
    return {"body": "Box", "width": width, "length": length, "height": height}


def _body(run: Run, name: str, surface_m2: float, reshaped: list[str]) -> Cells:
    """A part's body type and sizes. Our re-entry knows a shape by its surface, which a stand-in keeps."""
    shape = run.model.components[name].shape
    if shape is None or shape.plate:
        width_m, length_m = sorted(shape.plate) if shape and shape.plate else [math.sqrt(surface_m2 / 2)] * 2
        return {"body": "Flat Plate", "width": width_m, "length": length_m}
    if shape.box:
        return _box(*shape.box)
    if shape.sphere:
        return {"body": "Sphere", "width": shape.sphere.diameter}
    if shape.cylinder:
        return {"body": "Cylinder", "width": shape.cylinder.diameter, "length": shape.cylinder.length}
    reshaped.append(name)
    if size := shape.cone or shape.ring:
        scale = math.sqrt(surface_m2 / (math.pi * size.diameter * (size.diameter / 2 + size.length)))
        return {"body": "Cylinder", "width": scale * size.diameter, "length": scale * size.length}
    x, y, z = sorted(measures_of(run)[name].size_m)
    scale = math.sqrt(surface_m2 / (2 * (x * y + y * z + z * x)))
    if x < 1e-6 * z:
        return {"body": "Flat Plate", "width": scale * y, "length": scale * z}
    return _box(scale * x, scale * y, scale * z)


def _material_name(model: Model, part: str, material: Material, own: dict[str, Material]) -> str:
    """DAS's name for a material, or else that under which it is added to `own`."""
    given = model.components[part].material or ""
    if fold(given) in _DAS_NAMES and not own_material_name(model, given):
        return plain_name(_DAS_NAMES[fold(given)])
    if same := [name for name in NAMES if not is_stand_in(name) and library_material(name) == material]:
        return plain_name(same[0])
    name = plain_name(material.name)
    while fold(name) in _DAS_NAMES or any(fold(name) == fold(key) and each != material for key, each in own.items()):
        name += " (own)"
    own[name] = material
    return name


def _keeps_its_surface(name: str, material: Material) -> bool:
    """Whether a material that is read back from matprop.csv has the emissivity and the char that it had."""
    lender = lender_of(name, material.melting_point_k)
    return (lender.emissivity, residue_share(lender)) == (material.emissivity, residue_share(material))


def _material_row(name: str, material: Material) -> Cells:
    return {
        "name": name,
        "density": material.density_kg_m3,
        "specific heat": material.specific_heat_j_kg_k,
        "heat of fusion": material.heat_of_fusion_j_kg,
        "melting point": material.melting_point_k,
    }
