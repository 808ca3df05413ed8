"""The model's keys for a fleet of like satellites, and its size as the sections state it."""

from __future__ import annotations

from typing import Annotated, Any

from pydantic import BeforeValidator, Field, field_validator

from spacerisk.constants import DAY_S, YEAR_S
from spacerisk.errors import InputError
from spacerisk.model.base import Section
from spacerisk.model.quantities import Age, Duration, OrbitLength, Probability

MOST_SATELLITES = 10_000_000


def _ranged(value: float, low: float, high: float, words: str) -> float:
    if not low <= value <= high:
        raise InputError("this is out of range", fix=f"Give {words}.")
    return value


class Replenishment(Section):
    """Each satellite that fails or retires is replaced, for as long as the service lasts."""

    span: Duration = Field(description="The length of the service, from when the first satellites enter it.")
    lead_time: Age = Field(description="The time from a failure to the launch of the replacement.")

    @field_validator("span")
    @classmethod
    def _span(cls, value: float) -> float:
        return _ranged(value, DAY_S, 100 * YEAR_S, "1 d to 100 yr")


class Fleet(Section):
    """A fleet of like satellites in one shell. Each flies the model's phases, and disposes of itself."""

    satellites: int | None = Field(
        None,
        ge=1,
        le=MOST_SATELLITES,
        description="How many fly at once, spares aside. Default: from `separate_spacecraft` or `declared`.",
    )
    spares: int = Field(0, ge=0, le=MOST_SATELLITES, description="More that fly in the shell, to stand in at once.")
    need: int | None = Field(
        None, ge=1, description="How many must work for the service. Default: the block's `need`, or `satellites`."
    )
    replenishment: Replenishment | None = Field(None, description="Default: one generation, with none replaced.")
    required_availability: Probability | None = Field(
        None, description="The mean availability for which spares, launch rate and lead time are solved."
    )
    shell_thickness: OrbitLength = Field(
        10e3, description="The range of altitude over which the satellites are spread. Default: 10 km."
    )
    stagger: Duration = Field(
        YEAR_S, description="The time over which a generation leaves, for collisions within the fleet. Default: 1 yr."
    )
    avoided_share: Probability = Field(
        0.0, description="The share of collisions with dead and descending members that working ones avoid."
    )

    @field_validator("shell_thickness")
    @classmethod
    def _thickness(cls, value: float) -> float:
        return _ranged(value, 1e3, 200e3, "1 km to 200 km")

    @field_validator("stagger")
    @classmethod
    def _stagger(cls, value: float) -> float:
        return _ranged(value, 28 * DAY_S, 20 * YEAR_S, "1 month to 20 yr")

    @field_validator("required_availability")
    @classmethod
    def _reachable(cls, value: float | None) -> float | None:
        return value if value is None else _ranged(value, 1e-9, 1 - 1e-9, "a share above 0 % and below 100 %")


def _count_alone(value: Any) -> Any:
    return {"satellites": value} if isinstance(value, int) else value


class FleetKeys(Section):
    fleet: Annotated[Fleet | None, BeforeValidator(_count_alone, json_schema_input_type=Fleet | int | None)] = Field(
        None, description="A fleet of these satellites: its total risk and its service. Short form: the count alone."
    )
