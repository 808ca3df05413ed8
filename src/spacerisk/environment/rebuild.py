"""A census from a current catalogue of element sets, which give orbits and names but no sizes."""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np

from spacerisk.constants import R_EARTH_M
from spacerisk.environment.census import EVERY_ORBIT_M, Census, binned, curve_of, shipped_census
from spacerisk.environment.kessler import GEOSTATIONARY_M, Orbits
from spacerisk.environment.period import decimal_year
from spacerisk.errors import InputError
from spacerisk.orbit.theories import ElementSet, catalogue_number

WORKING_LIFE_YR = 8
STALE_YR = 0.25
# A diameter in the commonest size class of each kind in the shipped catalogue.
DIAMETERS_M = {"debris": 0.1, "rocket body": 3.0, "payload": 3.0}
# Numbers are given in order of discovery, but the last pieces of a launch may be found this many numbers late.
LATE_NUMBERS = 300


def census_of(sets: Sequence[ElementSet], active: Collection[str] | None = None) -> tuple[Census, list[str]]:
    """Bin element sets into a census, with warnings. `active` holds the numbers of working satellites, if known."""
    census, warnings = unbinned_census(sets, active)
    census = replace(census, orbits=binned(census.orbits))
    return census, warnings + shortfalls(census)


def unbinned_census(sets: Sequence[ElementSet], active: Collection[str] | None = None) -> tuple[Census, list[str]]:
    """A census with one orbit for each object, from its latest element set, and warnings."""
    by_date = sorted(enumerate(sets), key=lambda pair: _year(pair[1]))
    latest = {catalogue_number(each.number) or str(k): each for k, each in by_date}
    active = None if active is None else set(map(catalogue_number, active))
    year = float(np.median([_year(each) for each in latest.values()])) if latest else 0.0
    objects = [each for each in latest.values() if _year(each) > year - STALE_YR and each.orbit.perigee_altitude_m > 0]
    if not objects:
        raise InputError("there is no object in orbit", fix="Give a whole current catalogue.")
    first_numbers = _first_numbers(objects)
    kinds = [_named_kind(each) or _numbered_kind(each, first_numbers) for each in objects]
    populations = [_population(each, kind, year, active) for each, kind in zip(objects, kinds, strict=True)]
    elements = np.array([(o.orbit.semi_major_axis_m, o.orbit.eccentricity, o.orbit.inclination_rad) for o in objects])
    curve = curve_of(populations, np.array([DIAMETERS_M[kind] for kind in kinds]))
    axis_m, eccentricity, inclination_rad = elements.T
    # A whole catalogue has well over a thousand objects near the geostationary ring.
    reaches_high = (np.abs(axis_m - R_EARTH_M - GEOSTATIONARY_M) < 1000e3).sum() >= 300
    orbits = Orbits(axis_m, eccentricity, inclination_rad, np.ones(len(objects)), curve)
    census = Census(year, EVERY_ORBIT_M if reaches_high else 2000e3, orbits)

    warnings = []
    if len(objects) < len(latest):
        warnings.append(f"{len(latest) - len(objects)} objects were left out as decayed or over three months stale.")
    if unnamed := sum(not _named_kind(each) for each in objects):
        warnings.append(
            f"{unnamed} objects have no name or type. Those numbered long after their launch are taken for fragments, "
            "and the rest for payloads, which misses the fragments of prompt break-ups. A 3LE or an OMM is better."
        )
    return census, warnings


def shortfalls(census: Census) -> list[str]:
    """A warning if the census looks like a part of the catalogue, such as the satellites without the debris."""
    found, usual = census.count("fragments"), shipped_census().count("fragments")
    if found >= usual / 2:
        return []
    return [
        f"The catalogue has {found} fragments, against {usual} in the shipped one of 2023. If it is only a part of "
        "what is tracked, all flux from 1 mm up is too low."
    ]


def _year(element_set: ElementSet) -> float:
    return decimal_year(element_set.orbit.epoch) if element_set.orbit.epoch else 0.0


def _named_kind(element_set: ElementSet) -> str | None:
    name, stated = element_set.name.upper(), element_set.object_type.upper()
    if stated.startswith("DEB") or re.search(r"\b(DEB|DEBRIS|COOLANT|WESTFORD NEEDLES)\b", name):
        return "debris"
    if stated.startswith(("ROCKET", "R/B")) or re.search(r"R/B|\b[AP]KM\b", name):
        return "rocket body"
    if stated.startswith("PAY") or (name and not re.match(r"TBA|UNKNOWN|OBJECT\b|\d+$", name)):
        return "payload"
    return None


def _number(text: str) -> int | None:
    """A catalogue number, which past 99999 starts with a letter in a TLE."""
    digits = catalogue_number(text)
    return int(digits) if re.fullmatch(r"[0-9]{1,9}", digits) else None


def _first_numbers(objects: Sequence[ElementSet]) -> dict[int, int]:
    """For each launch year, the lowest catalogue number of any later launch."""
    lowest: dict[int, int] = {}
    for each in objects:
        if each.launch_year and (number := _number(each.number)):
            lowest[each.launch_year] = min(number, lowest.get(each.launch_year, number))
    return {year: min(n for later, n in lowest.items() if later > year) for year in lowest if year < max(lowest)}


def _numbered_kind(element_set: ElementSet, first_numbers: dict[int, int]) -> str:
    if element_set.launch_year is None:
        return "debris"  # of unknown origin
    next_first = first_numbers.get(element_set.launch_year)
    return "debris" if next_first and (_number(element_set.number) or 0) > next_first + LATE_NUMBERS else "payload"


def _population(element_set: ElementSet, kind: str, year: float, active: Collection[str] | None) -> str:
    if active is not None and catalogue_number(element_set.number) in active:
        return "active"
    if kind == "debris":
        return "fragments"
    young = active is None and (element_set.launch_year or 0) >= int(year) - WORKING_LIFE_YR
    return "active" if kind == "payload" and young else "intact"
