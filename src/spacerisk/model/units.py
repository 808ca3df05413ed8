"""Quantities with their units, from text to SI floats."""

import math
import re
from collections.abc import Sequence
from functools import lru_cache

from spacerisk.errors import InputError
from spacerisk.files import parse_number
from spacerisk.files.units import find_unit, plain_text

_QUANTITY = re.compile(r"([+\-−–]?(?:\d{1,3}(?:[ '’]\d{3})+(?!\d)[\d.,]*|[\d.,]+)(?:[eE][+\-−]?\d+)?)(.*)")


def parse_quantity(value: object, unit: str, *, kind: str = "this quantity", units: str = "") -> float:
    """`value`, such as "5 cm2", as a number of `unit`. `units` lists what to suggest: "mm, cm, m"."""
    return (_parsed_text if isinstance(value, str) else _parsed)(value, unit, kind, units)


def _parsed(value: object, unit: str, kind: str, units: str) -> float:
    hints = (units or unit).split(", ")
    number, written = _split(value, hints[0])
    if (wanted := find_unit(unit)) is None:
        raise ValueError(f"'{unit}' is not a unit")
    if not written and wanted.kind:
        raise InputError(
            f"{number:g} has no unit", fix=f'Add a unit of {kind} ({units or unit}), as in "{number:g} {hints[0]}".'
        )
    for loosely in (False, True):
        found = find_unit(written, loosely)
        if found is not None and found.kind == wanted.kind:
            return found.zero / wanted.factor + _converted(number, found.factor / wanted.factor, value)
    cause = f"'{written}' is not a unit" + (f" of {kind}" if found or find_unit(written) else "")
    raise InputError(cause, fix=f"Use one such as {units or unit or '%'}.")


_parsed_text = lru_cache(maxsize=4096)(_parsed)  # each run of a study reads the whole model again


def parse_any_quantity(value: object) -> tuple[float, str]:
    """A quantity of any kind: its value in SI base units, and those units as text ("" for a pure number)."""
    number, written = _split(value, "W")
    found = find_unit(written) or find_unit(written, True)
    if found is None:
        raise InputError(f"'{written}' is not a unit", fix="Use one such as W, kg, Wh or Gbit.")
    if abs(size := found.zero + _converted(number, found.factor, value)) > 1e40 or (
        found.kind and 0 < abs(size) < 1e-40
    ):
        raise InputError(f"{str(value)[:40]} is of no real size", fix="Check the exponent and the unit.")
    return size, found.kind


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
    if not (isinstance(value, str) and len(value) < 200 and (parts := _split_text(value))):
        shown = f"'{value[:60]}'" if isinstance(value, str) else "this"
        sample = f"2 {example}".strip()
        raise InputError(f"{shown} is not a quantity", fix=f'Write a number and any unit, as in "{sample}".')
    return parse_number(parts[0]), parts[1]


@lru_cache(maxsize=4096)
def _split_text(text: str) -> tuple[str, str] | None:
    if (match := _QUANTITY.fullmatch(plain_text(text))) is None:
        return None
    return match[1], re.sub(r"(?:°|\bdeg(?:rees?)?) ?([CFK])\b", r"°\1", match[2].strip())


def _converted(number: float, factor: float, value: object) -> float:
    """Rounding noise is dropped, so that "100 um" and "0.1 mm" fall on the same side of a bound."""
    exact = _finite(number * factor, value)
    short = float(f"{exact:.12g}")
    return short if factor != 1 and math.isclose(short, exact, rel_tol=1e-15) else exact


def _finite(number: float, value: object) -> float:
    if abs(number) > 1e300 or math.isnan(number):
        raise InputError(f"{str(value)[:40]} is not a finite number", fix="Give an ordinary number.")
    return float(number)
