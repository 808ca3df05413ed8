"""The materials of NASA's DAS and ESA's DRAMA, under their names there.

A name that means one of `ballistics.materials` gives that material, so that spelling changes no figure. The others
have their own density and thermal properties, and borrow their ballistic ones.
"""

import csv
from dataclasses import replace
from functools import cache
from importlib.resources import files

from spacerisk.ballistics.materials import MATERIALS, Material, find_material

_OWN = ("density_kg_m3", "specific_heat_j_kg_k", "heat_of_fusion_j_kg", "melting_point_k", "emissivity")
_HEAT = frozenset(_OWN[1:4])
_BALLISTIC = frozenset({"crater_law", "brinell_hardness", "yield_strength_pa", "sound_speed_m_s"})
_RESIDUE = {"cfrp": 2 / 3, "carbon-carbon": 1.0, "silicon-carbide": 1.0}
# Materials for which we have no values, and the nearest that we have (our choice).
_STAND_INS = {
    "steel-316": "drama-Bat-Li|drama-Bat-NiCd|drama-BatCell|drama-A316_Semi-Empirical|"
    "Li-ion|Lithium-ion|LiPo|Battery|Steel 21-6-9",
    "steel-321": "Steel AISI 347",
    "fibreglass": "drama-El-Mat|drama-SolarPanel-Mat|Electronics|PCB|Printed circuit board|Beta Cloth",
    "al-7075-t6": "drama-HC-AA7075",
    "al-2024-t3": "Aluminum 2024-T8xx",
    "al-2195": "Aluminum 2090",
    "al-generic": "Aluminum 1145-H19|Aluminum honeycomb|AlSi10Mg",
    "cfrp": "drama-HC-CFRP-4ply|drama-HC-CFRP-8ply|Graphite Epoxy 2",
    "carbon-carbon": "Graphite",
    "iron": "drama-HiperCo|Hiperco",
    "invar": "Kovar|Mu-metal|Permalloy|HyMu 80",
    "tungsten": "drama-Inermet|Inermet|Densimet|Tungsten carbide",
    "ti-6al-4v": "drama-TiAl6v4_Semi-Empirical",
    "haynes-25": "drama-Haynes25Thin|Hastelloy 188|Haynes 188|MP35N",
    "inconel-600": "Inconel 601|Inconel X|Inconel X-750",
    "inconel-625": "Hastelloy C|Hastelloy N",
    "inconel-718": "drama-Inconel|Rene 41",
    "brass": "Brass, Muntz",
    "bronze": "Brass, Red",
    "copper": "Cu/Be (0.5% Be)",
    "magnesium": "Magnesium HK31A",
    "zirconium": "Uranium Zirconium Hydride|UZrH",
    "fused-silica": "Fiberfrax|FRCI-12|FRCI-12 shuttle tiles|RCG Coating",
    "borosilicate": "Glass|Optical glass|BK7|N-BK7|Cover glass",
    "polyimide": "MLI|Multi-layer insulation|Nomex",
    "polycarbonate": "ABS|PLA|PETG|PVC",
    "germanium": "Solar cell|Solar cells",
    "polyamide": "Plastic|Polymer",
    "ndfeb": "Neodymium",
}


def _spelling(name: str) -> str:
    letters = "".join(character for character in name.casefold() if character.isalnum())
    return letters.replace("aluminium", "al").replace("aluminum", "al")


@cache
def _library() -> tuple[dict[str, Material], dict[str, Material]]:
    """The materials by short name, and by every spelling."""
    lines = files("spacerisk.disposal").joinpath("materials.csv").read_text(encoding="utf-8").splitlines()
    named = dict(MATERIALS)
    spelt: dict[str, Material] = {}
    for row in csv.DictReader(line for line in lines if not line.startswith("#")):
        name = row["name"]
        if row["like"]:
            values: dict = {key: float(row[key]) for key in _OWN}
            borrowed = named[name].assumed - _HEAT if name in named else _BALLISTIC
            assumed = borrowed | {"emissivity"} | (_HEAT if "M" in row["mark"] else frozenset())
            named[name] = replace(MATERIALS[row["like"]], name=name, base=name, assumed=assumed, **values)
        spelt |= {_spelling(each): named[name] for each in (name, *row["other_names"].split("|")) if each}
    return named, spelt | {spelling: named[name] for spelling, name in _stand_ins().items()}


@cache
def _stand_ins() -> dict[str, str]:
    return {_spelling(each): name for name, theirs in _STAND_INS.items() for each in theirs.split("|")}


def material_names() -> list[str]:
    """The short name of every built-in material."""
    return list(_library()[0])


def library_material(name: str) -> Material | None:
    """The built-in material of this short name, DAS name or DRAMA name. Case and punctuation do not matter."""
    named, spelt = _library()
    return named[found.name] if (found := find_material(name)) else spelt.get(_spelling(name))


def is_stand_in(name: str) -> bool:
    """Whether this is the name of a material for which another stands in."""
    return _spelling(name) in _stand_ins()


def residue_share(material: Material) -> float:
    """The share of a material's mass that re-entry does not remove: carbon fibre, and ceramics that do not melt."""
    return _RESIDUE.get(material.base, 0.0)
