"""Checks that materials and walls are defined, and that each wall's layers suit its limit equation."""

from collections.abc import Iterator

from spacerisk.ballistics.materials import MATERIALS
from spacerisk.ballistics.reduction import UnsuitedLayers, reduce_wall
from spacerisk.disposal.materials import is_stand_in, library_material, material_names
from spacerisk.errors import Problem
from spacerisk.model.sections import Sections
from spacerisk.model.walls import (
    material_named,
    own_material_name,
    wall_named,
)
from spacerisk.names import Key, closest, fold, join_key, suggest

_FAMILIES = {"al": "aluminium aluminum alu al", "ti": "titanium ti", "steel": "steel"}


def _alloys(prefix: str) -> str:
    return f"Choose from: {', '.join(alloy for alloy in MATERIALS if alloy.startswith(prefix))}."


def unknown_material(model: Sections, name: str, key: Key) -> Problem:
    """The error for a material that is not defined."""
    for prefix, words in _FAMILIES.items():
        if fold(name) in words.split():
            return Problem(f"'{name}' names no alloy, and the alloy changes the result", _alloys(prefix), key)
    known = [*(own for own in model.materials if own != name), *material_names()]
    families = {word: prefix for prefix, words in _FAMILIES.items() for word in words.split() if len(word) > 3}
    if (meant := closest(name, [*families, *known])) in families and meant not in known:
        fix = f"Did you mean {meant}? {_alloys(families[meant])}"
    else:
        fix = suggest(name, known)
    return Problem(f"unknown material '{name}'", f"{fix} Or define it under 'materials', with 'like'.", key)


def check(model: Sections) -> Iterator[Problem]:
    def unknown(name: str | None, *key: str | int) -> Iterator[Problem]:
        if name is not None and own_material_name(model, name) is None and library_material(name) is None:
            yield unknown_material(model, name, key)

    for name, material in model.materials.items():
        key = ("materials", name, "like")
        yield from unknown(material.like, *key)
        if _in_a_loop(model, name):
            yield Problem(f"'{name}' is defined by itself", "Follow 'like' to a built-in material.", key)
    for name, wall in model.walls.items():
        for index, layer in enumerate(wall.layers):
            yield from unknown(layer.material, "walls", name, "layers", index, "material")
        if all(layer.material is None or material_named(model, layer.material) for layer in wall.layers):
            try:
                reduce_wall(wall_named(model, name))
            except UnsuitedLayers as error:
                yield Problem(error.cause, error.fix, ("walls", name, error.field))
    for name, component in model.components.items():
        if component.wall is not None and component.wall not in model.walls:
            fix = suggest(component.wall, model.walls)
            yield Problem(f"unknown wall '{component.wall}'", fix, ("components", name, "wall"))
        yield from unknown(component.material, "components", name, "material")
        if component.min_efficiency is not None and component.degradation is None:
            fix = "Add a `degradation` curve, such as `battery`, or remove `min_efficiency`."
            yield Problem("nothing lowers this component's efficiency", fix, ("components", name, "min_efficiency"))


def stand_ins(model: Sections) -> Iterator[str]:
    """Warnings of materials for which another stands in. The re-entry warns of the parts that it flies."""
    named: dict[tuple[str | int, ...], str | None] = {
        ("materials", n): each.like for n, each in model.materials.items()
    }
    named |= {("components", name): each.material for name, each in model.components.items() if not each.mass}
    for name, wall in model.walls.items():
        named |= {("walls", name, "layers", index): layer.material for index, layer in enumerate(wall.layers)}
    for key, given in named.items():
        is_own = given and own_material_name(model, given) not in (None, key[1] if key[0] == "materials" else None)
        if given and is_stand_in(given) and not is_own and (nearest := library_material(given)):
            yield f"{join_key(key)}: the values of {given} are not built in, so those of {nearest.name} are used."


def _in_a_loop(model: Sections, name: str) -> bool:
    own: str | None = name
    for _ in model.materials:
        own = own and own_material_name(model, model.materials[own].like)
        if own == name:
            return material_named(model, name) is None
    return False
