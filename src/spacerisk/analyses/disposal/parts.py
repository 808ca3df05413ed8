"""The model's components as the parts of a re-entry."""

from collections import Counter
from collections.abc import Iterable

from spacerisk.analyses.copies import copies
from spacerisk.analyses.run import Run
from spacerisk.analyses.walls import wall_named
from spacerisk.ballistics.materials import Material
from spacerisk.ballistics.wall import Fabric, Plate
from spacerisk.disposal.materials import is_stand_in, residue_share
from spacerisk.disposal.reentry import Part, ThermalProperties
from spacerisk.disposal.release import RELEASE_TEMPERATURE_K
from spacerisk.errors import InputError, Problem
from spacerisk.model.model import Component, Model
from spacerisk.model.walls import material_named, own_material_name

_HEAT_PROPERTIES = {"specific_heat_j_kg_k", "heat_of_fusion_j_kg", "melting_point_k"}


def parts_of(run: Run) -> tuple[dict[str, Part], dict[str, Material], dict[str, str]]:
    """The components that can be flown, the material of each, and the key that each other body or mass lacks."""
    model, components = run.model, run.model.components
    flown = [name for name, component in components.items() if component.mass is not None]
    listed = set(flown)
    for name in flown:  # a holder is flown too, and weighs what its shape does unless it says
        if (holder := components[name].inside) is not None and holder not in listed:
            flown.append(holder)
            listed.add(holder)
    materials = {name: _material(model, components[name]) for name in flown}
    counts = copies(model) if flown else {}
    parts, problems = {}, []
    for name in flown:
        component, material = components[name], materials[name]
        if material is None or (surface_m2 := _surface_m2(run, name, component)) is None:
            continue
        if (mass_kg := component.mass or _shape_mass_kg(run, name, material)) is None:
            continue
        if material.melting_point_k <= RELEASE_TEMPERATURE_K:
            cause = f"{material.name} is molten at the 300 K from which parts start"
            problems.append(Problem(cause, "Check its melting point.", ("components", name)))
        if not 1e-4 <= mass_kg / surface_m2 <= 1e6:
            cause = f"{mass_kg:.3g} kg over {surface_m2:.3g} m² of surface is no real part"
            problems.append(Problem(cause, "Check the units.", ("components", name, "mass")))
        count = component.pieces or counts.get(name, 1)
        parts[name] = Part(mass_kg, surface_m2, thermal_properties(material), count=count, inside=component.inside)
    for name, part in parts.items():
        if part.inside is not None and part.inside not in parts:
            cause = f"'{part.inside}' lacks a mass, a shape or a material, so its demise cannot be found"
            problems.append(Problem(cause, "Give it all three.", ("components", name, "inside")))
    if problems:
        raise InputError.of(problems)
    used = {name: material for name, material in materials.items() if material and name in parts}
    _review(run, parts, used)
    unflown = {
        name: "mass" if each.mass is None else "material" if each.shape or each.surface else "shape"
        for name, each in components.items()
        if name not in parts and (each.mass or each.shape or each.surface or each.pieces)
    }
    return parts, used, unflown


def thermal_properties(material: Material) -> ThermalProperties:
    heat = material.specific_heat_j_kg_k, material.heat_of_fusion_j_kg, material.melting_point_k
    return ThermalProperties(*heat, material.emissivity, residue_share(material))


def _shape_mass_kg(run: Run, name: str, material: Material) -> float | None:
    from spacerisk.analyses.geometry.scene import measures_of

    wall, measures = run.model.components[name].wall, measures_of(run).get(name)
    if measures is None or not (wall or measures.volume_m3):
        return None
    if wall:
        mass_kg = measures.area_m2 * wall_named(run.model, wall).areal_mass_kg_m2
    else:
        mass_kg = (measures.volume_m3 or 0.0) * material.density_kg_m3
    text = f"It holds other parts and states no mass, so it re-enters as its {'wall' if wall else 'solid shape'}"
    run.warn(f"{text}: {mass_kg:.3g} kg.", key=("components", name), bears_on="disposal.reentry")
    return mass_kg


def _material(model: Model, component: Component) -> Material | None:
    """The component's own material, or else the one that makes up most of its wall's mass."""
    if component.material:
        return material_named(model, component.material)
    mass: dict[Material, float] = {}
    for layer in wall_named(model, component.wall).layers if component.wall else ():
        if isinstance(layer, Plate | Fabric):
            mass[layer.material] = mass.get(layer.material, 0.0) + layer.areal_mass_kg_m2
    return max(mass, key=mass.__getitem__, default=None)


def _surface_m2(run: Run, name: str, component: Component) -> float | None:
    """The surface that the air reaches: both faces of a sheet, and no more of a mesh than its convex hull."""
    if component.shape is None:
        return 2 * component.surface.area if component.surface else None
    if (primitive := component.shape.primitive()) is not None:
        return primitive.area_m2 * (2 if component.shape.plate else 1)

    def of_mesh() -> float:
        from scipy.spatial import ConvexHull, QhullError

        from spacerisk.analyses.geometry.scene import measures_of, scene_of

        measures, scene = measures_of(run)[name], scene_of(run)
        assert scene is not None
        own_m2 = measures.area_m2 * (1 if measures.volume_m3 else 2)
        try:
            return min(own_m2, ConvexHull(scene.triangles_of(scene.names.index(name)).reshape(-1, 3)).area)
        except QhullError:  # flat
            return own_m2

    return run.cached("re-entry surface", component.shape, of_mesh)


def _review(run: Run, parts: dict[str, Part], materials: dict[str, Material]) -> None:
    components = run.model.components
    if composite := [name for name, material in materials.items() if material.base == "kevlar"]:
        text = (
            f"Thick aramid windings often survive where this model melts them: check {some(composite)} by other means."
        )
        run.warn(text, key="disposal.reentry", bears_on="disposal.reentry")
    for name, material in materials.items():
        if (given := components[name].material) and is_stand_in(given) and not own_material_name(run.model, given):
            text = f"The values of {given} are not built in, so it re-enters as the nearest material, {material.name}."
            run.warn(f"{text} Give your own under `materials`.", key="disposal.reentry", bears_on="disposal.reentry")
    if chosen := Counter(each.name for each in materials.values() if each.assumed & _HEAT_PROPERTIES):
        run.assume(f"The heat properties of {some(chosen)} are unconfirmed: from memory, or from like materials.")
    if walled := [name for name in parts if not components[name].material]:
        run.assume(f"In re-entry, the whole mass of {some(walled)} is of the main material of its wall.")


def some(names: Iterable[str], most: int = 6) -> str:
    """The first `most` names, as text for a warning."""
    names = list(names)
    return ", ".join(names[:most]) + (f" and {len(names) - most} more" if len(names) > most else "")
