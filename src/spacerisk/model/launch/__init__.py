"""The `launch` section: failure modes and their evidence, the flight's phases, and what falls where."""

from __future__ import annotations

import math
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from spacerisk.errors import InputError
from spacerisk.model.base import Section
from spacerisk.model.launch.modes import FlightTime, Mode
from spacerisk.model.quantities import (
    Altitude,
    Angle,
    Area,
    Distance,
    InputPath,
    LongLength,
    Mass,
    Probability,
    Ratio,
    Speed,
    quantity,
)
from spacerisk.model.reliability.block import Block

MOST_INSTANTS = 20_000

PeopleDensity = Annotated[float, quantity("people per area", "1/m2", "/km2")]
Elsewhere = PeopleDensity | Literal["world"]
WindSpeed = Annotated[float, quantity("speed", "m/s", "m/s, km/h, knot", "any")]


class Interval(Section):
    """A part of the flight, from ≤ t < to."""

    from_: FlightTime = Field(0.0, alias="from", description="Its start, from lift-off.")
    to: FlightTime | None = Field(None, description="Its end; by default the end of the flight.")

    def span_s(self, duration_s: float) -> tuple[float, float]:
        return self.from_, duration_s if self.to is None else self.to


def _listed(value: Any) -> Any:
    """One interval, or named ones, stand for a list; and `[from, to]` for an interval."""
    if isinstance(value, dict):
        value = list(value.values()) if all(isinstance(each, dict | list) for each in value.values()) else [value]
    if not isinstance(value, list | tuple):
        return value
    return [
        {"from": each[0], "to": each[1]} if isinstance(each, list | tuple) and len(each) == 2 else each
        for each in value
    ]


Intervals = Annotated[
    tuple[Interval, ...],
    BeforeValidator(_listed, json_schema_input_type=tuple[Interval, ...] | Interval | dict[str, Interval]),
]


class Intact(Section):
    """The whole launcher as a falling body."""

    count: int = Field(1, ge=1, le=1, description="Always 1, as there is one launcher.")
    mass: Mass = Field(description="The mass of one piece.")
    area: Area = Field(description="The mean cross-section of one piece.")
    drag_coefficient: Ratio = Field(
        1.0, description="The drag coefficient, referred to `area` and the same at all speeds."
    )
    velocity_spread: Speed = Field(
        0.0, description="Standard deviation, along each axis, of the velocity that the break-up adds."
    )
    blur: LongLength = Field(
        1000.0, description="Standard deviation of the impact point from all else: guidance, lift, unknown wind."
    )

    @model_validator(mode="after")
    def _can_fall(self) -> Self:
        if self.drag_coefficient * self.area / self.mass > 1000:
            raise InputError("a piece of under 1 g per m² floats, and does not fall", fix="Check its mass and area.")
        if not 1 <= self.blur <= 1e6:
            raise InputError("this is out of range", fix="Give a blur from 1 m to 1000 km.", key="blur")
        if self.velocity_spread > 3000:
            raise InputError("this is out of range", fix="Give at most 3 km/s.", key="velocity_spread")
        return self


class Fragments(Intact):
    """A class of like fragments."""

    count: int = Field(1, ge=0, le=10**9, description="How many there are.")


class Wind(Section):
    """The wind at one altitude, as the velocity of the air."""

    altitude: Distance = Field(0.0, description="The altitude above the ellipsoid.")
    east: WindSpeed = Field(0.0, description="Towards the east: a west wind is positive.")
    north: WindSpeed = Field(0.0, description="Towards the north.")

    @model_validator(mode="after")
    def _is_earthly(self) -> Self:
        if max(abs(self.east), abs(self.north)) > 300:
            raise InputError("this wind is over 300 m/s", fix="Check its unit.")
        return self


class Population(Section):
    """The population under the flight: give `density` or `grid`."""

    density: PeopleDensity | None = Field(None, description="People per area, the same everywhere.")
    grid: InputPath | None = Field(None, description="An ESRI ASCII or GeoTIFF grid, in degrees or projected.")
    cells: Literal["people", "people-per-km2"] = Field("people", description="What the grid's cells hold.")
    no_data: Literal["unknown", "empty"] = Field(
        "unknown", description="How to read cells with no data. Use `empty` if they are all sea."
    )
    elsewhere: Elsewhere | None = Field(
        None, description="The population outside the grid and in its unknown cells: `world`, or a density."
    )

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        if (self.density is None) == (self.grid is None):
            raise InputError("needs one of 'density' and 'grid'", fix="Write {density: 10 /km2} or {grid: FILE}.")
        if self.elsewhere is not None and self.grid is None:
            raise InputError("a density already holds everywhere", fix="Drop it, or give a grid.", key="elsewhere")
        return self


class LaunchPad(Section):
    """Where the pad is, for a simulator's export that counts positions or heights from it."""

    latitude: Angle | None = Field(None, description="Its latitude, positive north.")
    longitude: Angle | None = Field(None, description="Its longitude, positive east.")
    altitude: Altitude | None = Field(None, description="Its height above sea level.")

    @model_validator(mode="after")
    def _on_the_globe(self) -> Self:
        if (self.latitude is None) != (self.longitude is None):
            raise InputError("needs both 'latitude' and 'longitude', or neither", fix="Add the other.")
        for key, most_deg in (("latitude", 90), ("longitude", 360)):
            if abs(math.degrees(getattr(self, key) or 0.0)) > most_deg + 1e-6:
                raise InputError("this is out of range", fix=f"Give -{most_deg} deg to {most_deg} deg.", key=key)
        if not -500 <= (self.altitude or 0.0) <= 50e3:
            raise InputError("this is out of range", fix="Give -500 m to 50 km.", key="altitude")
        return self


class Launch(Section):
    """The risk of losing the launcher at each instant, and from it the risk on the ground."""

    duration: FlightTime = Field(description="The length of the flight, from lift-off.")
    confidence: Probability = Field(0.9, description="The confidence of the lower bound on reliability.")
    modes: dict[str, Mode] = Field(min_length=1, description="The failure modes, by name.")
    blocks: dict[str, Block] = Field({}, description="Redundancy among the modes, in the forms of top-level `blocks`.")
    rules: tuple[str, ...] = Field((), description="Rules over the modes and blocks, such as IF a AND b THEN loss.")
    top: str | None = Field(
        None,
        description="The top event, loss of the launcher. By default, any mode, block or outcome that nothing uses.",
    )
    intervals: dict[str, Interval] = Field({}, description="Parts of the flight to give figures for, by name.")
    blind: Intervals = Field((), description="When no telemetry is received and no command gets through.")
    coasts: Intervals = Field((), description="Ballistic coasts, each up to the next ignition.")
    neutralisation_failure: Probability = Field(
        1.0, description="The chance that flight termination fails; 1 if there is none."
    )
    autonomous_termination: bool = Field(False, description="Flight termination works in blind intervals too.")
    instants: int = Field(600, ge=1, le=MOST_INSTANTS, description="The number of equal time steps in the flight.")
    trajectory: InputPath | None = Field(
        None,
        description="A table of time_s, latitude_deg, longitude_deg, altitude_km, east_m_s, north_m_s, up_m_s, "
        "or an export of RocketPy or OpenRocket.",
    )
    pad: LaunchPad | None = Field(None, description="Where the pad is, if the trajectory's file does not say.")
    fragments: dict[str, Fragments] = Field({}, description="The classes of fragment that fall on a loss, by name.")
    intact: Intact | None = Field(None, description="The whole launcher, which falls instead if termination fails.")
    dry_mass: Mass | None = Field(
        None, description="The launcher's mass without propellant, which the fragments should add up to."
    )
    wind: tuple[Wind, ...] = Field(
        (), description="The wind profile, by rising altitude: linear between rows, and constant beyond them."
    )
    population: Population | Literal["world"] | None = Field(
        None, description="A density, a grid, or `world`: the built-in table of 2020, in cells of 2°."
    )
    damage: InputPath | None = Field(
        None, description="In place of `population`: a table of time_s and the casualties expected from a loss then."
    )
    regions: InputPath | None = Field(None, description="A GeoJSON file of polygons to give the chance of hitting.")


class LaunchKeys(Section):
    launch: Launch | None = Field(None, description="Launch risk: reliability along the flight, and casualties.")
