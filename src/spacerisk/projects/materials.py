"""The materials of a project's parts: the project's own, the built-in ones, and those that are unknown."""

from dataclasses import dataclass
from typing import Any

from spacerisk.ballistics.materials import Material
from spacerisk.disposal.materials import library_material
from spacerisk.projects.text import Inline, Place, Sourced, amount

_LIGHT_ALLOYS_MELT_K = 1000.0
_LEAST_SPECIFIC_HEAT_J_KG_K = 20.0  # no solid is under 100, and none in kJ/kg/K or BTU/lb/°F is over 5


def lender_of(name: str, melting_point_k: float) -> Material:
    """The built-in material that gives what a project's own lacks: its namesake, or else aluminium or steel."""
    usual = "al-generic" if melting_point_k < _LIGHT_ALLOYS_MELT_K else "steel-316"
    return next(filter(None, map(library_material, (name, usual))))


@dataclass(frozen=True)
class OwnMaterial:
    """The thermal properties that a project gives for a material."""

    name: str
    place: Place
    density_kg_m3: float
    specific_heat_j_kg_k: float
    heat_of_fusion_j_kg: float
    melting_point_k: float
    emissivity: float | None = None

    @property
    def seems_in_other_units(self) -> bool:
        return self.specific_heat_j_kg_k < _LEAST_SPECIFIC_HEAT_J_KG_K

    def written(self) -> Sourced:
        """Its entry under `materials`."""
        like = lender_of(self.name, self.melting_point_k).name
        entry: dict[str, Any] = Inline(
            like=like,
            density=amount(self.density_kg_m3, "kg/m3"),
            specific_heat=amount(self.specific_heat_j_kg_k, "J/kg/K"),
            heat_of_fusion=amount(self.heat_of_fusion_j_kg, "J/kg"),
            melting_point=amount(self.melting_point_k, "K"),
        )
        if self.emissivity is None:
            return Sourced(entry, self.place, f"The project gives no emissivity, so it is that of {like}.")
        entry["emissivity"] = self.emissivity
        return Sourced(entry, self.place)
