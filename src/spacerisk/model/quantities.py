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

# The least and the greatest size, in the unit of the key, that anything in a mission could have. Zero is apart.
_SIZES = {
    "m": (1e-9, 1e13),
    "m2": (1e-14, 1e15),
    "kg": (1e-24, 1e12),
    "s": (1e-9, 1e17),
    "1/s": (1e-40, 1e6),
    "m/s": (1e-9, 3e8),
    "kg/m3": (1e-6, 1e7),
    "kg/m2": (1e-9, 1e9),
    "K": (1e-3, 1e6),
    "Pa": (1e-3, 1e15),
    "J/kg": (1e-6, 1e15),
    "J/kg/K": (1e-3, 1e9),
    "rad": (0.0, 1e6),
}
_ANY_SIZE = (1e-30, 1e18)


def checked_size(number: float, unit: str, written: object, *, may_vanish: bool = False) -> float:
    """A number of `unit`, unless it is absurdly large or small. What `may_vanish` is never too small."""
    least, most = _SIZES.get(unit, _ANY_SIZE)
    if abs(number) > most or (0 < abs(number) < least and not may_vanish):
        limit = f"at most {most:g}" if abs(number) > most else f"at least {least:g}"
        cause = f"{str(written)[:40]} is too {'large' if abs(number) > most else 'small'} to be real"
        raise InputError(cause, fix=f"Check the exponent and the unit. It must be {limit} {unit}".strip() + ".")
    return number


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
        # A program writes 6e-17 m for a position of zero, and a probability may be of any smallness.
        return checked_size(number, unit, value, may_vanish=sign in ("any", "share"))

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
    context = info.context or {}
    return path_from(Path(context.get("folder", ".")), value, context.get("root"))


def path_from(folder: Path, value: Path | str, root: Path | None) -> Path:
    """The path that `value` means in a model in `folder`. See `Source` for `root`."""
    if root:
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
