"""Limits on result keys, as a model or a standard writes them."""

from collections.abc import Iterator
from typing import Annotated, Any, Self

from pydantic import Field, PlainValidator, WithJsonSchema, model_validator

from spacerisk.compliance.limits import Sense
from spacerisk.errors import InputError
from spacerisk.files import parse_date
from spacerisk.model.base import Section
from spacerisk.model.source import checked_key
from spacerisk.model.units import parse_quantity, split_quantity

SENSES: dict[str, Sense] = {"min": ">=", "above": ">", "max": "<=", "below": "<"}

_STATISTICS = ("mean", "median", "low", "high", "min", "max")
_PLAIN_UNITS = "yr d h min s km m cm mm um m2 km2 cm2 m3 cm3 km3 kg g deg rad"
_UNITS = {unit: unit for unit in _PLAIN_UNITS.split()} | {"j": "J", "w": "W", "n": "N", "fit": "FIT", "days": "d"}


def unit_of(key: str) -> str:
    """The unit that a result key ends in: "m/s" for `delta_v_m_s`, "/yr" for `manoeuvres_per_yr`, or ""."""
    parts = [part for part in checked_key(key) if not part.isdecimal()]
    # A statistic takes the unit of the figure that it belongs to.
    last = parts[-2] if parts[1:] and parts[-1] in _STATISTICS else "".join(parts[-1:])
    words = last.removesuffix("_stderr").split("_")[1:]
    tail: list[str] = []
    while words and (words[-1] in _UNITS or words[-1] == "per"):
        tail.insert(0, words.pop())
    units = [_UNITS[word] for word in tail if word != "per"]
    return ("/" if units and tail[0] == "per" else "") + "/".join(units)


def in_unit_of(key: str, written: float | str) -> float:
    """A limit in the unit of its key. A bare number is in that unit already; a date becomes its ordinal."""
    if key.endswith("_date"):
        return float(parse_date(str(written)).toordinal())
    number, unit = split_quantity(written)
    if not unit:
        return number
    own = unit_of(key)
    kind = f"this figure, which is in {own}" if own else "this figure, which is a plain number"
    return parse_quantity(written, own, kind=kind)


def _as_written(value: Any) -> float | str:
    if isinstance(value, bool) or not isinstance(value, int | float | str):
        raise InputError("this is not a limit", fix='Write a number, as in 1e-4, "90 %" or "25 yr".')
    return value


Written = Annotated[
    float | str, PlainValidator(_as_written), WithJsonSchema({"type": ["number", "string"], "x-kind": "quantity"})
]


class Bounds(Section):
    """Limits on one figure: numbers in the unit that its key ends in, percentages, or quantities with a unit."""

    min: Written | None = Field(None, description="The figure must be at least this.")
    max: Written | None = Field(None, description="The figure must be at most this.")
    above: Written | None = Field(None, description="The figure must be more than this.")
    below: Written | None = Field(None, description="The figure must be less than this.")

    @model_validator(mode="after")
    def _has_a_limit(self) -> Self:
        if all(getattr(self, word) is None for word in SENSES):
            raise InputError("no limit is given", fix="Add min, max, above or below, as in {max: 1e-4}.")
        return self

    def limits(self, key: str) -> Iterator[tuple[str, Sense, float]]:
        """Each limit's word, sense and value in the unit of `key`."""
        for word, sense in SENSES.items():
            if (written := getattr(self, word)) is not None:
                yield word, sense, in_unit_of(key, written)
