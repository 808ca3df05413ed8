"""NASTRAN's shell properties and materials, in SI units.

Bulk data states no units. Given the unit of length, the customary units of mass and stress lie so far apart that
just one of each makes the densest and the stiffest material real ones.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from spacerisk.geometry.mesh import Shell
from spacerisk.geometry.readers.nastran_cards import Card

# The fields of Young's modulus, density and tensile limit.
_MATERIAL_FIELDS = {"MAT1": (1, 4, 8), "MAT2": (1, 7, 13), "MAT8": (1, 7, 11)}
_LAMINATES = ("PCOMP", "PCOMPG")
PROPERTY_CARDS = {"PSHELL", "PSHEAR", *_LAMINATES, *_MATERIAL_FIELDS}

_POUND_KG, _POUND_FORCE_N = 0.45359237, 4.4482216152605
_IMPERIAL_M = (0.0254, 0.3048)
_DENSEST_KG_M3 = (800.0, 23_000.0)
_STIFFEST_PA = (1.5e9, 1.2e12)


class Shells:
    """The shell that each property stands for, by its number, with what had to be assumed."""

    def __init__(self, cards: Sequence[Card], unit_m: float) -> None:
        self.laminates: list[int] = []
        self._unit_m = unit_m
        self._materials = _materials([card for card in cards if card.name in _MATERIAL_FIELDS], unit_m)
        self._cards: dict[int, Card] = {}
        for card in cards:
            if card.name in PROPERTY_CARDS and card.name.startswith("P"):
                first = self._cards.setdefault(card.integer(0), card)
                if first.fields != card.fields:
                    raise card.error(f"already defined at {first.path.name}:{first.line}", "Renumber one of the two.")

    def card_name(self, number: int) -> str:
        """The kind of card that defines a property."""
        return self._cards[number].name if number in self._cards else "PSHELL"

    def shell(self, number: int) -> Shell | None:
        """The property's shell. Its thickness is 0 if the elements give their own."""
        if (card := self._cards.get(number)) is None:
            return None
        if card.name in _LAMINATES:
            return self._laminate(card)
        if card.real(2) < 0:
            raise card.error("its thickness is negative", "Give a thickness above zero.")
        material = card.integer(1, 0) or (card.integer(3, 0) if card.name == "PSHELL" else 0)
        return self._of(material, card.real(2))

    def _of(self, material: int, thickness: float) -> Shell:
        return replace(
            self._materials.get(material, Shell(0.0, f"MAT {material}")), thickness_m=thickness * self._unit_m
        )

    def _laminate(self, card: Card) -> Shell | None:
        """One sheet of the densest ply with the mass of all, so that a sandwich's core does not count as solid."""
        first, step = (8, 4) if card.name == "PCOMP" else (9, 8)
        plies, material, thickness = [], 0, 0.0
        for at in range(first, len(card.fields), step):
            if any(card.text(at + k) for k in range(4)):
                # A blank field repeats the ply before.
                material, thickness = card.integer(at, material), card.real(at + 1, thickness)
                plies.append(self._of(material, thickness * (2 if card.text(7) == "SYM" else 1)))
        if len({ply.material for ply in plies}) == 1:
            return replace(plies[0], thickness_m=sum(ply.thickness_m for ply in plies))
        densest = max(plies, key=lambda ply: ply.density_kg_m3 or 0.0, default=None)
        if densest is None or densest.density_kg_m3 is None:
            return None
        self.laminates.append(card.integer(0))
        mass = sum(ply.thickness_m * (ply.density_kg_m3 or 0.0) for ply in plies)
        return replace(densest, thickness_m=mass / densest.density_kg_m3)


def _materials(cards: Sequence[Card], unit_m: float) -> dict[int, Shell]:
    written = [[card.real(field) for field in _MATERIAL_FIELDS[card.name]] for card in cards]
    if any(abs(unit_m / each - 1) < 1e-6 for each in _IMPERIAL_M):
        masses_kg, forces_n = [_POUND_KG, _POUND_FORCE_N / unit_m], [_POUND_FORCE_N, 1e3 * _POUND_FORCE_N]
    else:
        masses_kg, forces_n = [1e-3, 1.0, 1e3], [1e-3, 1.0, 1e3]
    stress_pa = _unit([row[0] for row in written], [force / unit_m**2 for force in forces_n], _STIFFEST_PA)
    density = _unit([row[1] for row in written], [mass / unit_m**3 for mass in masses_kg], _DENSEST_KG_M3)
    return {
        card.integer(0): Shell(
            thickness_m=0.0,
            material=f"{card.name} {card.integer(0)}",
            density_kg_m3=max(rho, 0.0) * density or None,
            yield_strength_pa=max(limit, 0.0) * stress_pa or None,
            youngs_modulus_pa=max(modulus, 0.0) * stress_pa or None,
        )
        for card, (modulus, rho, limit) in zip(cards, written, strict=True)
    }


def _unit(values: Sequence[float], units: Sequence[float], span: tuple[float, float]) -> float:
    """The one unit that brings the greatest value within `span`, or 0."""
    fitting = [unit for unit in units if span[0] <= max(values, default=0.0) * unit <= span[1]]
    return fitting[0] if len(fitting) == 1 else 0.0
