"""Field types of the model: quantities that arrive with a unit and leave as SI floats, dates and paths."""

import os
from collections.abc import Callable
from datetime import UTC, date, datetime
from pathlib import Path
from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator, GetPydanticSchema, ValidationInfo, WithJsonSchema
from pydantic_core import core_schema

from spacerisk.errors import InputError
from spacerisk.files import parse_date
from spacerisk.files.access import check_access
from spacerisk.files.text import no_such_file
from spacerisk.files.travel import copy_under
from spacerisk.model.units import parse_quantity

_SIGNS: dict[str, tuple[Callable[[float], bool], str]] = {
    "any": (lambda _: True, ""),
    "positive": (lambda number: number > 0, "above zero"),
    "not negative": (lambda number: number >= 0, "zero or more"),
    "share": (lambda number: 0 <= number <= 1, "from 0 to 1, or from 0 % to 100 %"),
}


def quantity(kind: str, unit: str, units: str = "", sign: str = "not negative") -> GetPydanticSchema:
    """Metadata for `Annotated[float, ...]`: text with any unit of this `kind` becomes a number of `unit`.

    `units` lists those that the reference and the messages suggest. The first is the example offered for a bare
    number, so it should be the one that people mean. `sign` is "any", "positive", "not negative" or "share".
    """
    allowed, words = _SIGNS[sign]

    def parse(value: object) -> float:
        number = parse_quantity(value, unit, kind=kind, units=units)
        if not allowed(number):
            raise InputError(f"{value} is out of range", fix=f"Give a value {words}.")
        return number

    json_schema = {"type": "string" if unit else ["number", "string"], "x-kind": kind, "x-units": units or unit}
    return GetPydanticSchema(
        lambda *_: core_schema.no_info_before_validator_function(parse, core_schema.float_schema()),
        lambda *_: dict(json_schema),
    )


# Strictly positive: sizes of things.
Length = Annotated[float, quantity("length", "m", "mm, cm, m, in", "positive")]
LongLength = Annotated[float, quantity("length", "m", "m, km", "positive")]
OrbitLength = Annotated[float, quantity("length", "m", "km, m", "positive")]
Area = Annotated[float, quantity("area", "m2", "m2, cm2", "positive")]
Mass = Annotated[float, quantity("mass", "kg", "kg, g, t", "positive")]
Duration = Annotated[float, quantity("time", "s", "yr, d, h, min, s", "positive")]
ShortDuration = Annotated[float, quantity("time", "s", "s, min, h, d", "positive")]
Density = Annotated[float, quantity("density", "kg/m3", "g/cm3, kg/m3", "positive")]
ArealDensity = Annotated[float, quantity("areal density", "kg/m2", "kg/m2, g/cm2", "positive")]
Stress = Annotated[float, quantity("stress", "Pa", "MPa, ksi", "positive")]
SpecificEnergy = Annotated[float, quantity("energy per mass", "J/kg", "J/g, J/kg", "positive")]
Temperature = Annotated[float, quantity("temperature", "K", "K", "positive")]
Positive = Annotated[float, quantity("number", "", "", "positive")]

# Zero is allowed.
Distance = Annotated[float, quantity("length", "m", "km, m")]
ShortDistance = Annotated[float, quantity("length", "m", "mm, cm, m, in")]
Age = Annotated[float, quantity("time", "s", "yr, d, h")]
Time = Annotated[float, quantity("time", "s", "s, min, h, d, yr")]
Speed = Annotated[float, quantity("speed", "m/s", "m/s, km/s")]
Rate = Annotated[float, quantity("rate", "1/s", "FIT, /h, /yr")]
Ratio = Annotated[float, quantity("ratio", "", "")]
Probability = Annotated[float, quantity("probability", "", "", "share")]

# Either sign.
Altitude = Annotated[float, quantity("length", "m", "km, m", "any")]
Offset = Annotated[float, quantity("length", "m", "m, cm, mm", "any")]
Angle = Annotated[float, quantity("angle", "rad", "deg, rad", "any")]
Number = Annotated[float, quantity("number", "", "", "any")]


def _date(value: Any) -> datetime:
    if isinstance(value, datetime):
        return value.astimezone(UTC) if value.tzinfo else value.replace(tzinfo=UTC)
    moment = parse_date(value.isoformat() if isinstance(value, date) else str(value))
    if not 1900 <= moment.year <= 2500:
        raise InputError(f"the year {moment.year} is out of range", fix="Give a date from 1900 to 2500.")
    return moment


Date = Annotated[datetime, BeforeValidator(_date), WithJsonSchema({"type": "string", "x-kind": "date"})]


def resolve_path(value: Path | str, info: ValidationInfo) -> Path:
    """A path as written in the model, taken from the model file's folder. It must exist."""
    folder = Path((info.context or {}).get("folder", "."))
    if root := (info.context or {}).get("root"):
        value = copy_under(root, value) or value
    try:
        check_access(path := folder / value)
        if not path.exists():
            check_access(path := folder / str(value).replace("\\", "/"))  # written on Windows
        if not path.exists():
            raise InputError(f"no such file: {value}", fix=no_such_file(path).problems[0].fix)
    except OSError as error:
        raise InputError(f"cannot reach '{str(value)[:80]}': {error.strerror}", fix="Check the path.") from None
    plain = Path(os.path.normpath(path))
    return plain if plain.exists() and plain.samefile(path) else path


InputPath = Annotated[Path, AfterValidator(resolve_path), WithJsonSchema({"type": "string", "x-kind": "file"})]
