"""The 3D view of a design that has no map of impact risk: its shapes as drawn, or a parts list laid out in rows."""

from typing import Any

import numpy as np

from spacerisk.analyses.records import present
from spacerisk.arrays import Floats
from spacerisk.geometry.scene import Scene
from spacerisk.model.model import Model
from spacerisk.report.blocks import Widget
from spacerisk.report.view3d import MOST_CARDS, Colouring, view_3d
from spacerisk.report.words import counted, number, percent
from spacerisk.study.assessment import Assessment

_MOST_LABELS, _LONGEST_LABEL = 36, 14
_LABEL_SHARES = np.array([1 / 6.01, 0.05])  # its width and height, over the picture's width
_ROOM = 1.25  # of a part's cell, over its size
_ASPECT = 1.8  # of the picture, width over height


def is_parts_list(model: Model) -> bool:
    """Whether several weighed parts have no place: all the shapes, or more than could share one centre."""
    shapes = {name: each.shape for name, each in model.components.items() if each.shape}
    unplaced = [name for name, shape in shapes.items() if not (shape.mesh or any(shape.at))]
    weighed = [name for name in unplaced if model.components[name].mass is not None]
    return len(weighed) > 1 and (len(unplaced) == len(shapes) or len(weighed) > 3)


def laid_out(sizes_m: Floats) -> Floats:
    """The centre of each box [n, 3] on a wall that faces +x, in the rows that let them be drawn largest."""
    cells_m = _ROOM * sizes_m[:, 1:]
    label = _LABEL_SHARES * (len(sizes_m) <= _MOST_LABELS)
    width_m = max(cells_m[:, 0].max(), np.sqrt(_ASPECT * cells_m.prod(axis=1).sum()), 1e-9)
    while True:
        # A cell leaves room for its label, which is a fixed share of the picture.
        padded_m = np.column_stack([np.maximum(cells_m[:, 0], label[0] * width_m), cells_m[:, 1] + label[1] * width_m])
        centres_m, used_m, floor_m = np.zeros(sizes_m.shape), np.inf, 0.0
        for index in np.argsort(-sizes_m[:, 2], kind="stable"):
            if used_m + padded_m[index, 0] > width_m:
                used_m, floor_m = 0.0, floor_m + padded_m[index, 1]
            # Seen from ahead, −y is to the right and +z is down.
            centres_m[index] = -sizes_m[index, 0] / 2, -used_m - padded_m[index, 0] / 2, floor_m - sizes_m[index, 2] / 2
            used_m += padded_m[index, 0]
        if floor_m <= width_m / _ASPECT:
            return centres_m
        width_m *= 1.1


def widget(results: Assessment) -> Widget | None:
    scene, as_list = present(results.geometry).scene, is_parts_list(results.model)
    if results.impact and results.impact.risk_map is not None and not as_list:
        return None
    triangles, more = scene.triangles, dict[str, Any]()
    caption = "Drag to turn, scroll to zoom, and click a part for its figures."
    if as_list:
        sizes_m = scene.bounds[:, 1] - scene.bounds[:, 0]
        centres_m = laid_out(sizes_m)
        triangles = triangles + (centres_m - scene.bounds.mean(axis=1))[scene.part][:, None]
        below_m = centres_m + sizes_m / 2 * [1, 0, 1]
        named = zip(scene.names, below_m, strict=True) if len(scene.names) <= _MOST_LABELS else ()
        more["labels"] = [[_short(name), point] for name, point in named]
        caption += " The list gives no places, so one piece of each part is laid out, all to one scale."
    components = [results.model.components[name] for name in scene.names]
    structure = [not as_list and each.role == "structure" for each in components]
    cards = [_card(results, name, index) for index, name in enumerate(scene.names[:MOST_CARDS])]
    return view_3d(
        "The parts, side by side" if as_list else "The spacecraft",
        triangles,
        scene.part,
        _colourings(results, scene),
        caption,
        cards=[_overview(results, scene), *cards],
        structure=structure,
        topShare=1.0,  # each part has one exact value, so the smallest part may set the top of the scale
        inner=[each.inside is not None and not as_list for each in components],
        **more,
    )


def _short(name: str) -> str:
    return name if len(name) <= _LONGEST_LABEL else f"{name[: _LONGEST_LABEL - 1]}…"


def _fates(results: Assessment) -> dict[str, Any]:
    return results.disposal.reentry.components if results.disposal and results.disposal.reentry else {}


def _colourings(results: Assessment, scene: Scene) -> list[Colouring]:
    def on_triangles(by_name: dict[str, float]) -> Floats:
        return np.array([by_name.get(name, 0.0) for name in scene.names])[scene.part]

    found = []
    if fates := _fates(results):
        areas = on_triangles({name: fate.casualty_area_m2 for name, fate in fates.items()})
        grey = "no harm" if fates.keys() >= set(scene.names) else "no harm, or not flown"
        found.append(Colouring("casualty", "casualty area at re-entry", "Casualty area (m²)", "m²", areas, grey))
    if masses := {name: each.mass for name, each in results.model.components.items() if each.mass}:
        found.append(Colouring("mass", "mass", "Mass of one piece (kg)", "kg", on_triangles(masses), "no mass given"))
    surfaces = on_triangles({name: each.area_m2 for name, each in present(results.geometry).components.items()})
    return [*found, Colouring("surface", "surface", "Surface of one piece (m²)", "m²", surfaces, "none")]


def _card(results: Assessment, name: str, index: int) -> dict[str, Any]:
    component, fate = results.model.components[name], _fates(results).get(name)
    sides_m = present(results.geometry).components[name].size_m
    figures = {
        "Size (m)": " × ".join(number(round(side, 9)) for side in sides_m),
        "Material": fate.material if fate else component.material,
        "Mass of one piece": component.mass and f"{number(component.mass)} kg",
        "Pieces": f"{fate.pieces if fate else component.pieces or 1:,}",
        "Inside": component.inside,
    }
    if fate:
        figures |= {
            "At re-entry": "lands" if fate.survives else f"demises at {number(fate.demise_altitude_km)} km",
            "Chance of survival": percent(fate.survival_probability),
            "Casualty area": f"{number(fate.casualty_area_m2, 2)} m²",
        }
    return {
        "name": name,
        "part": index,
        "figures": [each for each in figures.items() if each[1]],
        "layers": [],
        "bars": [],
    }


def _overview(results: Assessment, scene: Scene) -> dict[str, Any]:
    fates, parts = _fates(results), {name: index for index, name in enumerate(scene.names)}
    figures = [["Drawn", counted(len(parts), "part")]]
    title, amounts = "Share of the casualty area", {name: fate.casualty_area_m2 for name, fate in fates.items()}
    if fates:
        masses = {name: fate.mass_kg * fate.pieces for name, fate in fates.items()}
        figures += [
            ["Mass of the parts flown", f"{number(sum(masses.values()))} kg"],
            ["Parts that land", f"{sum(fate.survives for fate in fates.values()):,}"],
            ["Casualty area", f"{number(sum(amounts.values()), 2)} m²"],
        ]
        if not any(amounts.values()):
            title, amounts = "Share of that mass", masses
    total, largest = sum(amounts.values()), sorted(amounts.items(), key=lambda entry: -entry[1])[:8]
    bars = [
        {"label": name, "share": amount / total, "text": percent(amount / total), "part": parts.get(name)}
        for name, amount in largest
        if amount
    ]
    return {"name": "All parts", "part": -1, "figures": figures, "layers": [], "barsTitle": title, "bars": bars}
