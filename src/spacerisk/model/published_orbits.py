"""The orbit that a model gives as a TLE or a CCSDS message: the object picked, and its mean elements at a date."""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from datetime import datetime
from pathlib import Path
from typing import Any

from spacerisk.errors import InputError
from spacerisk.names import fold, suggest
from spacerisk.orbit.element_sets import (
    PublishedObject,
    parse_published,
    published_by_keywords,
    read_published,
    warn_of,
)
from spacerisk.orbit.elements import Orbit
from spacerisk.orbit.ephemeris_messages import Ephemeris
from spacerisk.orbit.manoeuvres import ManoeuvringOrbit
from spacerisk.orbit.theories import LOW_ORBIT_M, ElementSet, catalogue_number


class PublishedOrbit:
    """Reads a file, lines or keywords under the model's `key`, and keeps one object's ephemeris or latest set."""

    def __init__(self, key: str, given: Path | list[str] | dict[str, Any], wanted: str | None) -> None:
        self._key, self._file = key, given if isinstance(given, Path) else None
        kind = "OPM" if key == "opm" else "OMM"
        with self.placing_errors():
            if isinstance(given, dict):
                published = published_by_keywords(given, kind)
            elif isinstance(given, Path):
                published = read_published(given, kind)
            else:
                published = parse_published("\n".join(given), kind)
        sets = _picked(list(published.orbits), wanted, key)
        self._found, self._notes = max(sets, key=_recency), list(published.notes)
        if len(sets) > 1:
            found = self._found
            used = "its OEM" if isinstance(found, Ephemeris) else f"the latest, of {_epoch(found):%Y-%m-%d %H:%M},"
            self._notes.append(f"it gives the object's orbit {len(sets)} times, and {used} is used.")

    @property
    def depends_on_date(self) -> bool:
        return not isinstance(self._found, ElementSet)

    def at(self, date: datetime | None) -> Orbit:
        """The mean orbit. What was converted or left unused becomes a warning."""
        with self.placing_errors():
            found = self._found if isinstance(self._found, ElementSet) else self._found.at(date)
        warn_of(self._file.name if self._file else self._key, [*found.notes, *self._notes])
        # The decay in low orbit has no periodic terms either, so there SGP4's own elements suit it.
        return found.averaged() if found.orbit.apogee_altitude_m > LOW_ORBIT_M else found.orbit

    @contextmanager
    def placing_errors(self) -> Iterator[None]:
        """Give an error the file, or the model's key where there is no file."""
        try:
            yield
        except InputError as error:
            place: dict[str, Any] = {"file": self._file} if self._file else {"key": self._key, "line": None}
            raise InputError.of(replace(each, **place) for each in error.problems) from None


def _picked(sets: list[PublishedObject], wanted: str | None, key: str) -> list[PublishedObject]:
    if wanted is not None:
        labels = list(dict.fromkeys(each.name or each.number for each in sets))
        names = {fold(wanted), fold(wanted).lstrip("0"), fold(catalogue_number(wanted))} - {""}
        sets = [each for each in sets if names & set(map(fold, (each.name, _number(each), each.designator)))]
        if not sets:
            raise InputError(f"no object '{wanted}' there", fix=suggest(wanted, labels), key="object")
    if (count := len({_number(each) or each.name for each in sets})) > 1:
        fix = f"Pick one by its name or number, as in `object: {sets[0].number or sets[0].name}`."
        raise InputError(f"it holds {count} objects", fix=fix, key=key)
    return sets


def _number(found: PublishedObject) -> str:
    return catalogue_number(found.number)


def _recency(found: PublishedObject) -> float:
    if isinstance(found, Ephemeris):
        return math.inf
    return epoch.timestamp() if (epoch := _epoch(found)) else -math.inf


def _epoch(found: ElementSet | ManoeuvringOrbit) -> datetime | None:
    return found.orbit.epoch if isinstance(found, ElementSet) else found.epoch
