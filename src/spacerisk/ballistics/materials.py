"""One table of materials, for ballistic limits and for re-entry heating.

Density, hardness, strength and sound speed of the aluminium alloys 6061, 2024, 2219 and 7075 are from Ryan and
Christiansen (NASA/TM-2009-214789, table 1). Heat properties are from the DAS 3.2 User's Guide, table C-4, with the
midpoint where it gives a range. `Material.assumed` names each property that those sources lack and that we chose.
"""

from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Literal

KSI_PA = 6.894757e6

Kind = Literal["aluminium", "metal", "composite", "glass", "fabric"]
CraterLaw = Literal["al", "ti", "steel", "cfrp", "fibreglass", "silica", "quartz"]


@dataclass(frozen=True)
class Material:
    """A material's properties. None marks one that no equation asks of it.

    Attributes
    ----------
    name, kind : str
        The material's name, and its class: aluminium, metal, composite, glass or fabric.
    crater_law : str or None
        Which published law gives the depth of its craters.
    density_kg_m3, brinell_hardness, yield_strength_pa, sound_speed_m_s : float
        Mechanical properties, for ballistic limits, in SI.
    specific_heat_j_kg_k, heat_of_fusion_j_kg, melting_point_k, emissivity : float
        Thermal properties, for re-entry, in SI.
    assumed : frozenset of str
        The properties that are our choice, which no cited source confirms.
    """

    name: str
    kind: Kind
    crater_law: CraterLaw | None
    density_kg_m3: float
    brinell_hardness: float | None
    yield_strength_pa: float | None
    sound_speed_m_s: float | None
    specific_heat_j_kg_k: float
    heat_of_fusion_j_kg: float
    melting_point_k: float
    emissivity: float
    assumed: frozenset[str] = frozenset()
    base: str = ""
    """The built-in material that this one is, or derives from."""

    def derive(self, name: str, **properties: float) -> "Material":
        """A copy with the caller's own values, which then no longer count as assumed."""
        return replace(self, name=name, assumed=self.assumed.difference(properties), **properties)  # type: ignore[arg-type]


_HEAT = "specific_heat_j_kg_k heat_of_fusion_j_kg melting_point_k"
_STRENGTH = "brinell_hardness yield_strength_pa sound_speed_m_s"
_BORROWED = f"crater_law {_STRENGTH}"
_UNSOURCED = f"density_kg_m3 {_HEAT}"

# name, kind, crater law, kg/m³, Brinell, yield ksi, sound m/s, J/kg/K, fusion J/kg, melting K, emissivity, our choices
# fmt: off
_TABLE: list[tuple] = [
    ("al-6061-t6",      "aluminium", "al",         2700,  95,   40,   5050, 896,   386116, 867,  0.14, ""),
    ("al-2024-t3",      "aluminium", "al",         2770,  120,  50,   5110, 896,   386116, 867,  0.14, _HEAT),
    ("al-2219-t87",     "aluminium", "al",         2840,  130,  57,   5100, 896,   386116, 867,  0.14, _HEAT),
    ("al-7075-t6",      "aluminium", "al",         2800,  150,  73,   5040, 896,   386116, 867,  0.14, _HEAT),
    ("al-5052",         "aluminium", "al",         2685,  60,   28,   5100, 900,   386116, 880,  0.14, _STRENGTH),
    ("ti-6al-4v",       "metal",     "ti",         4430,  334,  128,  5070, 780,   393559, 1943, 0.3,  ""),
    ("ti-15-3-3-3",     "metal",     "ti",         4730,  257,  112,  4260, 780,   393559, 1943, 0.3,
     f"yield_strength_pa {_HEAT}"),
    ("steel-304",       "metal",     "steel",      8000,  123,  31,   4900, 600,   270000, 1700, 0.35,
     f"{_UNSOURCED} {_STRENGTH}"),
    ("steel-316",       "metal",     "steel",      8027,  149,  30,   4900, 461,   286098, 1644, 0.35, _STRENGTH),
    ("stainless-steel", "metal",     "steel",      7800,  123,  31,   4900, 600,   270000, 1700, 0.35, _STRENGTH),
    ("inconel-718",     "metal",     "steel",      8190,  331,  150,  4940, 435,   311664, 1571, 0.3,  _BORROWED),
    ("iron",            "metal",     "al",         7865,  80,   19,   5100, 508,   272125, 1812, 0.5,  _BORROWED),
    ("copper",          "metal",     "al",         8938,  45,   10,   3600, 428.5, 204921, 1356, 0.2,  _BORROWED),
    ("lead",            "metal",     "al",         11677, 5,    0.8,  1200, 135,   23958,  600,  0.3,  _BORROWED),
    ("tungsten",        "metal",     "al",         19300, 294,  109,  4600, 157.5, 220040, 3650, 0.3,  _BORROWED),
    ("cfrp",            "composite", "cfrp",       1560,  None, 59.5, None, 879,   233,    700,  0.9,
     "density_kg_m3 yield_strength_pa"),
    ("fibreglass",      "composite", "fibreglass", 1840,  None, None, None, 1047,  233,    1200, 0.9,  ""),
    ("fused-silica",    "glass",     "silica",     2200,  None, None, None, 1100,  142000, 1986, 0.8,  _UNSOURCED),
    ("fused-quartz",    "glass",     "quartz",     2200,  None, None, None, 1100,  142000, 1986, 0.8,  _UNSOURCED),
    ("nextel",          "fabric",    None,         2700,  None, None, None, 1050,  500000, 2073, 0.88, _UNSOURCED),
    ("kevlar",          "fabric",    None,         1440,  None, None, None, 1420,  233,    770,  0.9,  _UNSOURCED),
]
# fmt: on


def _material(row: tuple) -> Material:
    name, kind, law, density, hardness, yield_ksi, sound_speed, heat, fusion, melting, emissivity, assumed = row
    return Material(
        name=name,
        kind=kind,
        crater_law=law,
        density_kg_m3=float(density),
        brinell_hardness=hardness and float(hardness),
        yield_strength_pa=yield_ksi and yield_ksi * KSI_PA,
        sound_speed_m_s=sound_speed and float(sound_speed),
        specific_heat_j_kg_k=float(heat),
        heat_of_fusion_j_kg=float(fusion),
        melting_point_k=float(melting),
        emissivity=emissivity,
        assumed=frozenset([*assumed.split(), "emissivity"]),
        base=name,
    )


MATERIALS: dict[str, Material] = {row[0]: _material(row) for row in _TABLE}

# A bare "aluminium", "steel" or "titanium" is left out: the alloy changes the answer, so the user must pick it.
_OTHER_NAMES = {
    "al-6061-t6": "al-6061",
    "al-2024-t3": "al-2024",
    "al-2219-t87": "al-2219",
    "al-7075-t6": "al-7075",
    "ti-6al-4v": "ti-6-4 ta6v ti-grade-5",
    "ti-15-3-3-3": "ti-15v-3cr-3al-3sn ti-15-3",
    "steel-304": "aisi-304 steel-aisi-304 ss-304 stainless-304 stainless-steel-304",
    "steel-316": "aisi-316 steel-aisi-316 ss-316 stainless-316 stainless-steel-316",
    "stainless-steel": "stainless stainless-steel-generic steel-stainless",
    "inconel-718": "inconel",
    "copper": "copper-alloy",
    "cfrp": "graphite-epoxy carbon-fibre carbon-fiber",
    "fibreglass": "fiberglass gfrp fr-4",
    "fused-silica": "silica fused-silica-glass",
    "fused-quartz": "quartz",
    "nextel": "nextel-312",
}
_PREFIXES = {"aluminium": "al", "aluminum": "al", "aa": "al", "titanium": "ti"}


@lru_cache(maxsize=1024)  # each run of a study names the same few, hundreds of times
def _spelling(name: str) -> str:
    letters = "".join(character for character in name.casefold() if character.isalnum())
    for long, short in _PREFIXES.items():
        if letters.startswith(long):
            return short + letters.removeprefix(long)
    return "al" + letters if letters[:4].isdigit() else letters


_BY_SPELLING = {
    _spelling(spelling): material
    for name, material in MATERIALS.items()
    for spelling in [name, *_OTHER_NAMES.get(name, "").split()]
}


def find_material(name: str) -> Material | None:
    """The built-in material with this name, however it is spelt: "Al 6061-T6", "AA6061-T6", "al-6061-t6".

    Parameters
    ----------
    name : str
        An alloy with no temper means the listed one.

    Returns
    -------
    Material or None
        None if no material has this name.

    Notes
    -----
    Valid range: one value of each property, whatever the temperature. `Material.assumed` names those that we chose.

    References
    ----------
    Ryan and Christiansen (2009), NASA/TM-2009-214789, table 1. NASA, DAS 3.2 User's Guide, table C-4.
    """
    return _BY_SPELLING.get(_spelling(name))
