"""The keys of re-entry: where the spacecraft breaks up, where a controlled one is aimed, and who lives below."""

from __future__ import annotations

import math
from typing import Literal, Self

from pydantic import Field, model_validator

from spacerisk.errors import InputError
from spacerisk.model.base import Section
from spacerisk.model.quantities import Angle, Distance, InputPath, Speed


class Breakup(Section):
    """The state in which the parts are released. What is left out comes from a natural decay."""

    altitude: Distance = Field(78e3, description="Where the spacecraft breaks up. Default: 78 km.")
    speed: Speed | None = Field(None, description="The speed there, relative to the air.")
    flight_path_angle: Angle | None = Field(None, description="The angle of the path there, negative downward.")

    @model_validator(mode="after")
    def _in_range(self) -> Self:
        if self.altitude < 10e3:
            raise InputError(
                "this is too low for a break-up", fix="Give 10 km or more; 78 km is usual.", key="altitude"
            )
        if self.speed is not None and not 100 <= self.speed <= 15e3:
            raise InputError("this is out of range", fix="Give 100 m/s to 15 km/s.", key="speed")
        if self.flight_path_angle is not None and not -math.pi / 2 - 1e-9 <= self.flight_path_angle <= 0:
            fix = "Give -90 deg to 0 deg: the angle is negative downward."
            raise InputError("this is no descent", fix=fix, key="flight_path_angle")
        return self


class ReentryPopulation(Section):
    """A population grid of your own. The built-in world stands in wherever it says nothing."""

    grid: InputPath = Field(description="An ESRI ASCII or GeoTIFF grid, in degrees or projected.")
    cells: Literal["people", "people-per-km2"] = Field("people", description="What the grid's cells hold.")
    no_data: Literal["unknown", "empty"] = Field(
        "unknown", description="How to read cells with no data. Use `empty` if they are all sea."
    )
    year: int = Field(2020, ge=2020, le=2200, description="The grid's year, from which it is scaled to the re-entry's.")

    @property
    def per_km2(self) -> bool:
        return self.cells == "people-per-km2"


class Target(Section):
    """Where the middle of a controlled re-entry's footprint is to lie."""

    latitude: Angle = Field(description="Its latitude, positive north.")
    longitude: Angle = Field(description="Its longitude, positive east.")
    heading: Literal["south", "north"] = Field("south", description="Which way the last pass crosses that latitude.")

    @model_validator(mode="after")
    def _on_the_globe(self) -> Self:
        for key, most_deg in (("latitude", 90), ("longitude", 360)):
            if abs(math.degrees(getattr(self, key))) > most_deg + 1e-6:
                raise InputError("this is out of range", fix=f"Give -{most_deg} deg to {most_deg} deg.", key=key)
        return self
