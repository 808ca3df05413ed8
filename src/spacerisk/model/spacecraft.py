"""The spacecraft as a whole."""

from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, model_validator

from spacerisk.errors import InputError
from spacerisk.model.base import Section
from spacerisk.model.quantities import Area, Length, Mass


class Stowed(Section):
    """The spacecraft with nothing deployed. Short form: its cross-section alone."""

    cross_section: Area | None = Field(None, description="Its mean projected area, as it tumbles.")
    box: tuple[Length, Length, Length] | None = Field(None, description="Its three sides, in place of the area.")

    @property
    def cross_section_m2(self) -> float:
        """As stated, or a quarter of the box's surface."""
        x, y, z = self.box or (0.0, 0.0, 0.0)
        return self.cross_section or (x * y + y * z + z * x) / 2

    @model_validator(mode="after")
    def _one_size(self) -> Self:
        if (self.cross_section is None) == (self.box is None):
            cause = "it has both a cross-section and a box" if self.box else "it has no size"
            raise InputError(cause, fix="Give one, as in cross_section: 0.035 m2 or box: [10 cm, 10 cm, 34 cm].")
        return self


def _stowed(value: Any) -> Any:
    return {"cross_section": value} if isinstance(value, str | int | float) else value


class Spacecraft(Section):
    """What is true of the whole spacecraft."""

    mass: Mass | None = Field(None, description="Its mass, for break-up, drag and propellant.")
    cross_section: Area | None = Field(None, description="Its mean projected area. Left out, the shapes give it.")
    drag_coefficient: float = Field(2.2, gt=0, le=10, description="The drag coefficient in orbit, on that area.")
    stowed: Annotated[Stowed | None, BeforeValidator(_stowed, json_schema_input_type=Stowed | str | None)] = Field(
        None, description="Its size if nothing deploys, which adds the stowed case to the disposal analysis."
    )
