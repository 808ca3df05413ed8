"""The keys of an object that the mission releases on purpose, such as a lens cap or a clamp band."""

from __future__ import annotations

from typing import Annotated, Self

from pydantic import Field, model_validator

from spacerisk.errors import InputError
from spacerisk.model.base import Section
from spacerisk.model.orbit import OrbitSection
from spacerisk.model.quantities import Area, Date, Length, Mass, quantity

AreaToMass = Annotated[float, quantity("area per mass", "m2/kg", "m2/kg, cm2/g", "positive")]


class ReleasedObject(Section):
    """One kind of object that is released in normal operations."""

    quantity: int = Field(1, ge=1, le=10**9, description="How many are released.")
    date: Date | None = Field(None, description="When they are released. Default: the worst time in the mission.")
    area_to_mass: AreaToMass | None = Field(None, description="The mean cross-section of one, over its mass.")
    mass: Mass | None = Field(None, description="The mass of one, with `cross_section` in place of `area_to_mass`.")
    cross_section: Area | None = Field(None, description="The mean cross-section of one, with `mass`.")
    size: Length | None = Field(
        None, description="Its largest dimension. Default: large enough for every rule to count it."
    )
    orbit: OrbitSection | None = Field(None, description="Its orbit at release. Default: the spacecraft's then.")

    @property
    def area_to_mass_m2_kg(self) -> float:
        return self.area_to_mass or (self.cross_section or 0.0) / (self.mass or 1.0)

    @model_validator(mode="after")
    def _has_a_ratio(self) -> Self:
        if self.area_to_mass and self.cross_section:
            raise InputError("area_to_mass gives this already", fix="Keep one.", key="cross_section")
        if not (self.area_to_mass or (self.mass and self.cross_section)):
            fix = "Add area_to_mass, as in 0.02 m2/kg, or both mass and cross_section."
            raise InputError("the area-to-mass ratio is missing", fix=fix)
        if not 1e-7 <= (ratio := self.area_to_mass_m2_kg) <= 1e3:
            key = "area_to_mass" if self.area_to_mass else "cross_section"
            raise InputError(f"no object has {ratio:.3g} m² for each kg", fix="Check the units.", key=key)
        return self
