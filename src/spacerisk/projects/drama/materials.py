"""The materials that a SARA project defines."""

import re
from collections.abc import Collection, Iterable
from itertools import pairwise

from spacerisk.disposal.materials import library_material
from spacerisk.names import fold
from spacerisk.projects.draft import CASUALTIES, Draft, tidy
from spacerisk.projects.drama.elements import Element, read_xml
from spacerisk.projects.folder import File
from spacerisk.projects.materials import OwnMaterial

_START_K = 300.0
_BEFORE_MELTING = 0.99  # the tables step down at the melting point

Curve = list[tuple[float, float]]


def project_materials(draft: Draft, files: Iterable[File], used: Collection[str]) -> tuple[list[OwnMaterial], set[str]]:
    """The `used` metals, and the names of the used composites. Of two files that define one, the first holds."""
    metals, composites, wanted = [], set(), {fold(name) for name in used}
    for file in files:
        for entry in read_xml(file, "materialList").children:
            if fold(name := tidy(entry.word("name"))) not in wanted:
                continue
            wanted.remove(fold(name))
            if entry.tag == "metalMaterial":
                metals.append(_metal(name, entry))
            elif entry.tag == "CFRPMaterial":
                composites.add(fold(name))
                what = f"The values of the composite '{name}' are not read: it chars as the built-in cfrp does."
                draft.leave("composite", what, entry.place, may_flatter=() if library_material(name) else CASUALTIES)
    return metals, composites


def _metal(name: str, entry: Element) -> OwnMaterial:
    """One specific heat and one emissivity stand for the tables: the mean up to melting, and the value near it."""
    melting_k, heat = entry.positive("meltingTemperature"), _curve(entry.need("specificHeatCapacity"))
    knots = sorted({_START_K, melting_k, *(kelvin for kelvin, _ in heat if _START_K < kelvin < melting_k)})
    to_melting = sum((high - low) * (_at(heat, low) + _at(heat, high)) / 2 for low, high in pairwise(knots))
    mean = to_melting / (knots[-1] - knots[0]) if len(knots) > 1 else _at(heat, _START_K)
    emissivity = _at(_curve(entry.need("emissivity")), _BEFORE_MELTING * melting_k)
    density, fusion = entry.positive("density"), entry.number("meltingHeat")
    return OwnMaterial(name, entry.place, density, round(mean, 1), fusion, melting_k, round(emissivity, 3))


def _curve(table: Element) -> Curve:
    """A table "T,value;T,value;", or one value for every temperature."""
    written = table.find("values") or table
    rows = [re.split(r"\s*,\s*", row.strip()) for row in written.text.split(";") if row.strip()]
    rows = [["300", *rows[0]]] if len(rows) == len(rows[0] if rows else ()) == 1 else rows
    if not rows or any(len(row) != 2 for row in rows):
        raise written.place.error("this is not a table", "Write it as 300,880;800,1080;", table.tag)
    numbers = ([Element(table.tag, written.place, cell).value() for cell in row] for row in rows)
    return sorted((kelvin, value) for kelvin, value in numbers)


def _at(curve: Curve, kelvin: float) -> float:
    for (low_k, low), (high_k, high) in pairwise(curve):
        if low_k <= kelvin < high_k:
            return low + (high - low) * (kelvin - low_k) / (high_k - low_k)
    return curve[0 if kelvin < curve[0][0] else -1][1]
