"""Quantities with their units, from text to SI floats."""

import math
import re
import unicodedata
from collections.abc import Sequence
from functools import cache, lru_cache
from typing import Any

from spacerisk.errors import InputError
from spacerisk.files import parse_number

_QUANTITY = re.compile(r"([+\-−–]?(?:\d{1,3}(?:[ '’]\d{3})+(?!\d)[\d.,]*|[\d.,]+)(?:[eE][+\-−]?\d+)?)(.*)")
_FACTOR = re.compile(r"\s*(?:(/|per\b)|[*·⋅.]|(\()|(\))|(°[CFK]?|%|‰|1|[^\W\d]+)(?:(?:\^|\*\*)?\s?([+-]?\d)(?!\d))?)")
_SPELLINGS = {  # looked up in lower case, once the exact spelling has failed to fit
    **dict.fromkeys(("y", "yrs", "an", "ans"), "year"),
    **dict.fromkeys(("people", "person", "persons", "inhabitants", "failures", "failure", "1"), "dimensionless"),
    **{name.lower(): name for name in ("FIT", "Pa", "kPa", "MPa", "GPa", "W", "kW", "Wh", "kWh", "Ah", "J", "kJ", "K")},
    **{name.lower(): name for name in ("°C", "°F", "V")},
    "fits": "FIT",
    "mo": "month",
    "wk": "week",
    "mos": "month",
    "mn": "minute",
    "kgs": "kilogram",
    "gm": "gram",
}
# Where pint's meaning is not the one that this field has in mind (an angle, barns, gilberts, nanometres).
_OURS = {
    "mil": "thou",
    "mils": "thou",
    "NM": "nautical_mile",
    "Nm": "newton_metre",
    "Ns": "newton_second",
    "Nms": "newton_metre_second",
    "°": "degree",
    "°K": "K",
    "%": "percent",
    "‰": "permille",
    "kb": "kbit",
    "Mb": "Mbit",
    "Gb": "Gbit",
    "Tb": "Tbit",
    "KB": "kB",
}
_AMBIGUOUS = {
    **dict.fromkeys(("ton", "tons", "mt", "Mt", "MT", "MG"), "kg or t"),
    "Mm": "mm or km",
    "Ms": "ms or s",
    "mPa": "MPa or Pa",
    "mb": "Mbit or MB",
}


def parse_quantity(value: object, unit: str, *, kind: str = "this quantity", units: str = "") -> float:
    """`value`, such as "5 cm2", as a number of `unit`. `units` lists what to suggest: "mm, cm, m"."""
    hints = (units or unit).split(", ")
    number, written = _split(value, hints[0])
    wanted = _root(unit)
    if not written and wanted[1]:
        raise InputError(
            f"{number:g} has no unit", fix=f'Add a unit of {kind} ({units or unit}), as in "{number:g} {hints[0]}".'
        )
    for loosely in (False, True):
        found = _try_root(written, loosely)
        if found is not None and found[1] == wanted[1]:
            zero = _zero_k(written, loosely) / wanted[0] if wanted[1] == "kelvin" else 0.0
            return zero + _converted(number, found[0] / wanted[0], value)
    cause = f"'{written}' is not a unit" + ("" if found is None else f" of {kind}")
    raise InputError(cause, fix=f"Use one such as {units or unit or '%'}.")


def parse_any_quantity(value: object) -> tuple[float, str]:
    """A quantity of any kind: its value in SI base units, and those units as text ("" for a pure number)."""
    number, written = _split(value, "W")
    found = _try_root(written, False) or _try_root(written, True)
    if found is None:
        raise InputError(f"'{written}' is not a unit", fix="Use one such as W, kg, Wh or Gbit.")
    zero = _zero_k(written, _try_root(written, False) is None) if found[1] == "kelvin" else 0.0
    return zero + _converted(number, found[0], value), found[1]


def split_quantity(value: object) -> tuple[float, str]:
    """The number and the unit as written: "5 cm2" gives (5.0, "cm2")."""
    return _split(value, "mm")


def in_one_unit(values: Sequence[object]) -> tuple[list[float], str]:
    """Quantities of one kind as numbers of the first one's unit, and that unit as written."""
    unit = split_quantity(values[0])[1]
    (zero, kind), (one, _) = parse_any_quantity(f"0 {unit}"), parse_any_quantity(f"1 {unit}")
    parsed = [parse_any_quantity(value) for value in values]
    for value, (_, other_kind) in zip(values, parsed, strict=True):
        if other_kind != kind:
            raise InputError(f"'{values[0]}' and '{value}' are not of one kind", fix="Give each its unit.")
    return [_converted(number - zero, 1 / (one - zero), number) for number, _ in parsed], unit


def with_unit(number: float, unit: str, digits: int = 12) -> float | int | str:
    """A value as a model would state it. A whole pure number is an integer, so that it can be a count."""
    text = f"{number:.{digits}g}"
    if unit:
        return f"{text} {unit}"
    return int(text) if text.lstrip("-").isdecimal() else float(text)


def _split(value: object, example: str) -> tuple[float, str]:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return _finite(value, value), ""
    match = None
    if isinstance(value, str) and len(value) < 200:
        # º (an ordinal sign) is typed for degrees, and 10² must not become 102.
        text = re.sub(r"(?<=[\d.])[⁻⁰¹²³⁴-⁹]", "?", value.replace("º", "°"))
        match = _QUANTITY.fullmatch(" ".join(unicodedata.normalize("NFKC", text).split()))
    if match is None:
        shown = f"'{value[:60]}'" if isinstance(value, str) else "this"
        sample = f"2 {example}".strip()
        raise InputError(f"{shown} is not a quantity", fix=f'Write a number and any unit, as in "{sample}".')
    unit = re.sub(r"(?:°|\bdeg(?:rees?)?) ?([CFK])\b", r"°\1", match[2].strip())
    return parse_number(match[1]), unit.replace("−", "-")


def _converted(number: float, factor: float, value: object) -> float:
    """Rounding noise is dropped, so that "100 um" and "0.1 mm" fall on the same side of a bound."""
    exact = _finite(number * factor, value)
    short = float(f"{exact:.12g}")
    return short if factor != 1 and math.isclose(short, exact, rel_tol=1e-15) else exact


def _finite(number: float, value: object) -> float:
    if abs(number) > 1e300 or math.isnan(number):
        raise InputError(f"{str(value)[:40]} is not a finite number", fix="Give an ordinary number.")
    return float(number)


def _try_root(written: str, loosely: bool) -> tuple[float, str] | None:
    try:
        return _root(written, loosely)
    except (LookupError, ArithmeticError):
        return None


@lru_cache(maxsize=1024)
def _root(written: str, loosely: bool = False) -> tuple[float, str]:
    """The factor to SI base units and their text. Radians and bits stay, so that "5 %" is no angle.

    The expression is split here and only names go to pint, whose parser would evaluate `m**9**9**9`.
    """
    if written.startswith("1") and not re.match(r"1\s*/", written):
        raise LookupError(written)
    product = _registry().Quantity(1.0)
    signs, divide, position = [1], False, 0
    while position < len(written):
        if (match := _FACTOR.match(written, position)) is None or (match[3] and len(signs) == 1):
            raise LookupError(written)
        position = match.end()
        sign = signs[-1] * (-1 if divide else 1)
        if match[2]:
            signs.append(sign)
        elif match[3]:
            signs.pop()
        elif match[4]:
            product = product * _step(match[4], loosely) ** (sign * int(match[5] or 1))
        # Read loosely, all that follows a slash divides, as in J/kg K.
        divide = bool(match[1]) or (loosely and divide and not match[2])
    if written.endswith(("/", "per")) or len(signs) > 1:
        raise LookupError(written)
    return float(product.magnitude), " ".join(
        name if power == 1 else f"{name}^{power:g}" for name, power in sorted(product.unit_items())
    )


def _step(name: str, loosely: bool) -> Any:
    """What one more of a unit adds: a kelvin for °C, whose zero is not nothing."""
    zero, one, two = (_in_base_units(number, name, loosely) for number in (0.0, 1.0, 2.0))
    if not math.isclose((two - one).magnitude, (one - zero).magnitude):
        raise InputError(f"the unit '{name}' is logarithmic", fix="Give the plain value, such as a power in W.")
    return one - zero


def _zero_k(written: str, loosely: bool) -> float:
    """Where a scale of temperature starts."""
    try:
        return float(_in_base_units(0.0, written, loosely).magnitude)
    except LookupError:  # a product of units, which has no offset
        return 0.0


def _in_base_units(number: float, name: str, loosely: bool) -> Any:
    import pint

    if name in _AMBIGUOUS:
        raise InputError(f"the unit '{name}' is ambiguous", fix=f"Use {_AMBIGUOUS[name]}.")
    name = _SPELLINGS.get(name.lower(), name.lower()) if loosely or name == "1" else name
    try:
        return _registry().Quantity(number, _registry().get_name(_OURS.get(name, name))).to_base_units()
    except (pint.PintError, ValueError, AttributeError):
        raise LookupError(name) from None


@cache
def _registry() -> Any:
    import pint

    registry: Any = pint.UnitRegistry()
    for definition in (
        "FIT = 1e-9 / hour",
        "newton_metre = N * m",
        "newton_second = N * s",
        "newton_metre_second = N * m * s",
    ):
        registry.define(definition)
    return registry
