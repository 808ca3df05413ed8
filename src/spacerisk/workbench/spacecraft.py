"""What the 3D view draws, and the edits that start from a part picked in it."""

from __future__ import annotations

import base64
import math
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from spacerisk.errors import InputError
from spacerisk.names import join_key
from spacerisk.report.words import number
from spacerisk.workbench.project import Project

if TYPE_CHECKING:
    from spacerisk.report.part_meshes import PartMeshes, PartRisks

CAD_WITH_UNIT = (".step", ".stp", ".glb", ".gltf", ".3mf")
CAD_WITHOUT_UNIT = (".stl", ".obj", ".ply", ".bdf", ".nas", ".blk", ".bulk", ".fem", ".dat")
SHARED_WITH_A_PART = ("wall", "material", "role", "tracks_sun")
_DECADES = 3


def geometry_data(meshes: PartMeshes) -> dict[str, Any]:
    """About its own centre, since 32 bits would blur a small body that is drawn far from the origin."""
    centred = meshes.vertices - (meshes.vertices.min(axis=0) + meshes.vertices.max(axis=0)) / 2
    arrays = {"vertices": centred.astype("<f4"), "faces": meshes.faces.astype("<u4")}
    arrays["piece"] = meshes.piece.astype("<u4")
    encoded = {name: base64.b64encode(array.tobytes()).decode() for name, array in arrays.items()}
    return encoded | {"digest": meshes.digest}


def colouring(risks: PartRisks | None) -> dict[str, Any]:
    """Each component's place on a scale of three powers of ten below the worst, from 0 to 1."""
    if risks is None:
        return {"title": "", "levels": {}, "texts": {}, "ticks": []}
    top = max(risks.values.values())
    levels = {name: max(0.0, 1 + math.log10(v / top) / _DECADES) if v > 0 else 0.0 for name, v in risks.values.items()}
    ticks = [f"≤ {number(top / 10**_DECADES, 2)}", number(top, 2)] if top > 0 else ["0 for every part"]
    texts = {name: number(value) for name, value in risks.values.items()}
    return {"title": risks.title, "levels": levels, "texts": texts, "ticks": ticks}


def unused_name(wanted: str, taken: Mapping[str, Any]) -> str:
    return next(name for n in range(1, len(taken) + 2) if (name := wanted + f"-{n}" * (n > 1)) not in taken)


def cad_component(file: str, unit: str) -> dict[str, Any]:
    """The component that takes the whole of a CAD file. Where the file needs a `unit` and has none, the check asks."""
    return {"shape": {"mesh": file} | ({"unit": unit} if unit else {})}


def add_component(project: Project, name: str, entry: Mapping[str, Any]) -> str:
    """Add a component under this name or one like it, and give the name."""
    name = unused_name(name, project.value_at("components") or {})
    project.set_values({join_key(("components", name)): entry})
    return name


def separate_part(project: Project, component: str, part: str) -> str:
    """Make one part of a CAD file a component of its own, in the same place with the same wall. Gives its name."""
    entry = project.value_at(("components", component)) or {}
    if not isinstance(shape := entry.get("shape"), dict) or "mesh" not in shape:
        raise InputError(f"'{component}' no longer comes from a CAD file", fix="Pick the part again.")
    name = unused_name(part.rpartition("/")[2].strip() or "part", project.value_at("components"))
    own = {key: value for key, value in shape.items() if key not in ("parts", "exclude")} | {"parts": [part]}
    excluded = shape.get("exclude", [])
    shared = {key: entry[key] for key in SHARED_WITH_A_PART if key in entry}
    project.set_values(
        {
            join_key(("components", component, "shape", "exclude")): [
                *(excluded if isinstance(excluded, list) else [excluded]),
                part,
            ],
            join_key(("components", name)): {"shape": own} | shared,
        }
    )
    return name
