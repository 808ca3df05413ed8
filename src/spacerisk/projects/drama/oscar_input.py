"""OSCAR's input file, in which a value is known by its position alone."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime, timedelta

from spacerisk.constants import R_EARTH_M
from spacerisk.errors import InputError
from spacerisk.files import parse_number
from spacerisk.projects.folder import File
from spacerisk.projects.text import Place

_Check = tuple[Callable[[float], bool], str]
_ANY: _Check = math.isfinite, ""
_POSITIVE: _Check = (lambda value: value > 0), "above zero"
_NAME = None
_NUMBER = re.compile(r"[-+]?[\d.]+(?:[edED][-+]?\d+)?")
_LAYOUT = "A line may be missing or added, as in another version. Open the project in DRAMA 3, and save it."


def _switch(least: int, most: int) -> _Check:
    return (lambda value: value in range(least, most + 1)), f"a whole number from {least} to {most}"


# What follows the date, the run's name and two comments. The plot switches come last, and are not read.
_VALUES: dict[str, _Check | None] = {
    "semi-major axis": ((lambda km: km > R_EARTH_M / 1e3), "in km from the Earth's centre"),
    "eccentricity": ((lambda value: 0 <= value < 1), "from 0 to under 1"),
    "inclination": ((lambda deg: 0 <= deg <= 180), "from 0 to 180 deg"),
    **dict.fromkeys(("node", "argument of perigee", "mean anomaly"), _ANY),
    **dict.fromkeys(("cross-section", "mass"), _POSITIVE),
    "dry mass switch": _switch(0, 1),
    "drag coefficient": _POSITIVE,
    "reflectivity": _ANY,
    "disposal option": _switch(1, 4),
    "disposal system": _switch(1, 4),
    **dict.fromkeys(("number of burns", "direct perigee", "re-orbit altitude"), _ANY),
    "lifetime limit": _POSITIVE,
    "lifetime margin": ((lambda percent: percent >= 0), "0 % or more"),
    "chemical engine": _NAME,
    "chemical impulse": _ANY,
    "electric engine": _NAME,
    **dict.fromkeys(("electric impulse", "thrust", "thruster life"), _ANY),
    **dict.fromkeys(("tether length", "tether resistance", "tether angle"), _ANY),
    **dict.fromkeys(("sail area", "sail drag coefficient", "sail reflectivity", "span"), _ANY),
    "solar scenario": _switch(1, 5),
    "solar data": _switch(0, 2),
    "confidence": _ANY,
    "constant flux switch": _switch(0, 2),
    **dict.fromkeys(("F10.7", "Ap", "sampled cycles"), _ANY),
}


@dataclass(frozen=True)
class OscarInput:
    """The values by our names for them, and the place of each."""

    run: str
    start: datetime
    values: dict[str, float]
    places: dict[str, Place]

    def __getitem__(self, name: str) -> float:
        return self.values[name]


def read_oscar_input(file: File) -> OscarInput:
    """The values of an oscar.inp. Each switch is checked, so that a shifted line cannot pass for another."""
    numbered = enumerate(map(str.strip, file.text().split("\n")), 1)
    lines = [(file.at(line), text) for line, text in numbered if text and not text.startswith("#")]
    if not lines:
        raise file.at(1).error("the file is cut short: it holds no value", "Copy it again.")
    start, faults = _date(*lines[0]), []
    for texts in (3, 2, 1):  # a comment may be blank
        try:
            values, places = _values(lines[1 + texts :], lines[-1][0])
        except InputError as error:
            faults.append(error)
        else:
            return OscarInput(lines[1][1].split()[0], start, values, places | {"date": lines[0][0]})
    raise max(faults, key=lambda fault: fault.problems[0].line or 0)  # that of the reading that got furthest


def _date(place: Place, text: str) -> datetime:
    if match := re.match(r"(\d{4})" + r"\s+(\d\d?)\b" * 5, text):
        year, month, day, hour, minute, second = map(int, match.groups())
        try:
            return datetime(year, month, day) + timedelta(hours=hour, minutes=minute, seconds=second)
        except (ValueError, OverflowError) as error:
            raise place.error(f"this is not a date: {error}", "Write it as 2028 05 01 09 00 00.") from None
    cause = "this is not an input of OSCAR in DRAMA 3, which starts with a date such as 2028 05 01 09 00 00"
    raise place.error(cause, "Give the oscar.inp of a DRAMA 3 project.")


def _values(lines: list[tuple[Place, str]], last: Place) -> tuple[dict[str, float], dict[str, Place]]:
    values, places = {}, {}
    for (name, check), (place, text) in zip(_VALUES.items(), lines, strict=False):
        places[name], first = place, re.split(r"[\s!#]", text)[0].rstrip(",")
        if check is _NAME:
            if re.fullmatch(r"[-+]?\d+\.\d*", first) and not re.match(r"\S+\s*m?N\b", text):  # not "0.5 N thruster"
                raise place.error(f"the {name}'s name belongs here, and this is a number", _LAYOUT)
            continue
        try:
            values[name] = parse_number(first if _NUMBER.fullmatch(first) else f"{first} ?")
        except InputError:
            raise place.error(f"'{first[:40]}' is not a number", f"Write one with a point. {_LAYOUT}", name) from None
        if not check[0](values[name]):
            raise place.error(f"{first} is not {check[1]}", f"Correct it. {_LAYOUT}", name)
    if len(places) < len(_VALUES):
        missing = list(_VALUES)[len(places)]
        raise last.error(
            f"the file is cut short: it ends before the {missing}", "Copy it again, or save it in DRAMA 3."
        )
    return values, places
