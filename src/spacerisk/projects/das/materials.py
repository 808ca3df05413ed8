"""DAS's materials: the numbers by which its log knows them, and a project's own."""

from spacerisk.names import fold
from spacerisk.projects.das.tables import Row
from spacerisk.projects.materials import OwnMaterial

# In the order of their numbers, from 1. Model-compiled: numbers 5, 7, 19, 23, 38, 39, 50, 54, 59 and 67 are confirmed
# by logs of DAS beside their tables, and the others are from a secondary source.
NAMES = (
    "Alumina", "Aluminum 1145-H19", "Aluminum 2024-T3", "Aluminum 2024-T8xx", "Aluminum (generic)",
    "Aluminum 2219-T8xx", "Aluminum 5052", "Aluminum 6061-T6", "Aluminum 7075-T6", "Barium", "Beryllium", "Beta Cloth",
    "Brass, Red", "Brass, Cartridge", "Brass, Muntz", "Carbon-Carbon Reinforced", "Cobalt", "Cork", "Copper Alloy",
    "Cu/Be (0.5% Be)", "Cu/Be (1.9% Be)", "Fiberfrax", "Fiberglass", "Gallium Arsenide", "Germanium", "Gold",
    "Graphite Epoxy 1", "Graphite Epoxy 2", "Hastelloy c", "Hastelloy 25", "Hastelloy 188", "Hastelloy n", "Inconel x",
    "Inconel 600", "Inconel 601", "Inconel 625", "Inconel 718", "Iron", "Lead Element", "Macor Ceramic",
    "Magnesium AZ31", "Magnesium HK31A", "Molybdenum", "MLI", "MP35N", "Nickel", "Niobium", "NOMEX", "Platinum",
    "Polyamide", "Rene 41", "Silver Element", "Sodium-Iodide", "Stainless Steel (generic)", "Steel 21-6-9",
    "Steel 17-4 ph", "Steel A-286", "Steel AISI 304", "Steel AISI 316", "Steel AISI 321", "Steel AISI 347",
    "Steel AISI 410", "Strontium", "Teflon", "Titanium (6 Al-4 V)", "Titanium (generic)", "Tungsten", "Uranium",
    "Uranium Zirconium Hydride", "Zinc", "Zerodur", "Invar", "FRCI-12", "RCG Coating", "Water", "Acrylic",
    "Polycarbonate", "Aluminum 2195", "Aluminum 2090", "Aluminum A356",
)  # fmt: skip


def name_of(number: str) -> str:
    """The name of the material that the log gives by number."""
    known = number.isdecimal() and len(number) < 4 and 1 <= int(number) <= len(NAMES)
    return NAMES[int(number) - 1] if known else f"number {number}"


def own_materials(rows: list[Row]) -> list[OwnMaterial]:
    """The materials of matprop.csv, whose units are SI."""
    found: dict[str, OwnMaterial] = {}
    for row in rows:
        if earlier := found.get(fold(name := row.text("name"))):
            raise row.error("name", f"'{name}' is defined twice, first on line {earlier.place.line}", "Keep one.")
        heat = row.positive("specific heat"), row.number("heat of fusion"), row.positive("melting point")
        found[fold(name)] = OwnMaterial(name, row.place, row.positive("density"), *heat)
    return list(found.values())
