"""A project's re-entry parts as components."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from spacerisk.disposal.materials import library_material
from spacerisk.names import fold
from spacerisk.projects.draft import CASUALTIES, Draft, quoted, unique_names
from spacerisk.projects.materials import OwnMaterial
from spacerisk.projects.text import Inline, Place, Sourced, amount


@dataclass(eq=False)
class Part:
    """One row of a parts table. `mass_kg` is of one piece without its contents, and `pieces` the number in all."""

    name: str
    place: Place
    shape: dict[str, Any]
    material: str
    mass_kg: float
    pieces: int
    parent: "Part | None" = field(default=None, repr=False)


def check_nesting(parts: Sequence[Part]) -> None:
    """Refuse a part that is, through its parents, inside itself."""
    reached_from: dict[Part, Part] = {}
    for start in parts:
        at: Part | None = start
        while at is not None and at not in reached_from:
            reached_from[at] = start
            at = at.parent
        if at is not None and reached_from[at] is start:
            raise at.place.error(f"'{at.name}' ends up inside itself", "Give it another parent.")


def add_parts(
    draft: Draft, parts: Sequence[Part], own: Sequence[OwnMaterial], *, extra: Mapping[str, Any] = {}
) -> None:
    """Write the parts, and the project's own materials that they use. A part that repeats a name is renamed."""
    for part, name in zip(parts, unique_names([part.name for part in parts]), strict=True):
        part.name = name
    defined, materials = {fold(each.name): each for each in own}, dict[str, str | None]()
    for name in dict.fromkeys(part.material for part in parts):
        if material := defined.get(fold(name)):
            draft.section("materials")[material.name] = material.written()
            if material.seems_in_other_units:
                what = (
                    f"'{material.name}' has a specific heat of {material.specific_heat_j_kg_k:g} J/kg/K, which no "
                    "solid has. If its figures are not in J, kg and K, it melts far too easily."
                )
                draft.leave("material-units", what, material.place, may_flatter=CASUALTIES)
        materials[name] = material.name if material else name if library_material(name) else None
    for part in parts:
        entry = Inline(shape=part.shape)
        if materials[part.material]:
            entry["material"] = materials[part.material]
        entry["mass"] = amount(part.mass_kg, "kg")
        if part.pieces > 1:
            entry["pieces"] = part.pieces
        holder = part.parent
        while holder and not materials[holder.material]:  # a holder that cannot be flown shelters nothing
            holder = holder.parent
        if holder:
            entry["inside"] = holder.name
        entry.update(extra)
        draft.section("components")[part.name] = Sourced(entry, part.place)
    for name in (name for name, known in materials.items() if not known):
        made = [part for part in parts if part.material == name]
        what = (
            f"The properties of the material '{name}' are neither built in nor in the project, so the re-entry leaves "
            f"out {quoted(part.name for part in made)}, and the shelter that this gives to other parts."
        )
        draft.leave("material", what, made[0].place, may_flatter=CASUALTIES)
