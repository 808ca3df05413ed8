"""The spacecraft as a whole."""

from pydantic import Field

from spacerisk.model.base import Section
from spacerisk.model.quantities import Area, Mass


class Spacecraft(Section):
    """What is true of the whole spacecraft."""

    mass: Mass | None = Field(None, description="Its mass, for break-up, drag and propellant.")
    cross_section: Area | None = Field(None, description="Its mean projected area. Left out, the shapes give it.")
    drag_coefficient: float = Field(2.2, gt=0, le=10, description="The drag coefficient in orbit, on that area.")
