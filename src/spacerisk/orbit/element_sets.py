"""Orbits as they are published: TLE and 3LE; OMM in KVN, XML, JSON or CSV; OPM and OEM in KVN or XML."""

from __future__ import annotations

import json
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path

from spacerisk.errors import InputError
from spacerisk.files import read_text
from spacerisk.files.ccsds import Block, Message, is_ccsds, kind_by_keywords, parse_messages
from spacerisk.files.ledger import Ledger, record
from spacerisk.files.tables import read_table
from spacerisk.orbit.ephemeris_messages import Ephemeris, ephemerides
from spacerisk.orbit.manoeuvres import ManoeuvringOrbit
from spacerisk.orbit.orbit_messages import OMM_KEYS, OMM_NEEDS, of_omm, of_opm
from spacerisk.orbit.theories import ElementSet as ElementSet
from spacerisk.orbit.two_line import two_line_sets

PublishedObject = ElementSet | Ephemeris | ManoeuvringOrbit
"""One object's orbit. The last two give an element set `at` a date."""

_FORMATS = "Give a TLE or a 3LE; an OMM in KVN, XML, JSON or CSV; or an OPM or an OEM in KVN or XML."
_MOST_NOTES = 10


@dataclass(frozen=True)
class Published:
    """All the orbits of one file or text, with notes on what else it holds."""

    orbits: Sequence[PublishedObject]
    notes: list[str] = field(default_factory=list)

    def element_sets(self, source: str) -> list[ElementSet]:
        """Each orbit as an element set. The notes become warnings about `source`."""
        sets = [each if isinstance(each, ElementSet) else each.at(None) for each in self.orbits]
        warn_of(source, [*self.notes, *(note for each in sets for note in each.notes)])
        return sets


def read_element_sets(path: Path) -> list[ElementSet]:
    """Read every orbit in a TLE, 3LE, OMM, OPM or OEM file, as mean elements.

    The format is told from the content. The semi-major axis is SGP4's mean one for SGP4's elements, and follows from
    Kepler's law under other theories. The state of an OPM, and the first of an OEM, are converted by `mean_orbit`.
    A faulty file raises `InputError`.

    Parameters
    ----------
    path : Path
        The file. A CCSDS message may be KVN or XML, and an OMM also JSON or CSV.

    Returns
    -------
    list of ElementSet
        In the file's order.

    Notes
    -----
    Valid range: closed orbits about the Earth, of 0.01 to 20 revolutions a day.

    References
    ----------
    .. [1] CCSDS 502.0-B-3 (2023), Orbit Data Messages.
    """
    with in_file(path):
        return read_published(path).element_sets(Path(path).name)


def parse_element_sets(text: str) -> list[ElementSet]:
    """As `read_element_sets`, for text in any of its formats but CSV."""
    return parse_published(text).element_sets("element sets")


def from_omm(record: Mapping[str, object], line: int | None = None, decimal_mark: str | None = ".") -> ElementSet:
    """From the keywords of an Orbit Mean-Elements Message (CCSDS 502.0-B-3), in its units."""
    return of_omm(Block.of(record, line, decimal_mark))


def read_published(path: Path, kind: str = "OMM") -> Published:
    """A message is of this `kind` unless its version line or its keywords show another."""
    text = read_text(path)
    with in_file(path):
        header = re.search(r"^.*ECCENTRICITY.*$", text[:20_000], re.MULTILINE | re.IGNORECASE)
        is_table = header and "INCLINATION" in header[0].upper() and not re.search(r"[{<=]", header[0])
        if is_table and not re.search(r"CCSDS_..._VERS\s*=|<\w", text[:20_000]):  # a comment may name both
            rows = read_table(path, required=OMM_NEEDS, optional=OMM_KEYS)
            return _some([from_omm(row.cells, row.line, rows.decimal_mark) for row in rows], [])
        return parse_published(text, kind)


def parse_published(text: str, kind: str = "OMM") -> Published:
    if text.lstrip()[:1] in ("[", "{"):
        return _of_json(text, kind)
    if is_ccsds(text):
        return _of_messages(parse_messages(text, kind))
    stray: list[int] = []
    sets = list(two_line_sets(text, stray))
    return _some(sets, _stray_note(stray, "part of no element set"))


def published_by_keywords(keywords: Mapping[str, object], kind: str = "OMM") -> Published:
    """One message as a mapping. It is of this `kind` unless its keywords show another."""
    block = Block.of(keywords)
    return _of_messages([Message(kind_by_keywords(block) or kind, block)])


def warn_of(source: str, notes: Iterable[str]) -> None:
    distinct = list(dict.fromkeys(notes))
    more = [f"and {len(distinct) - _MOST_NOTES} more notes of that kind."] * (len(distinct) > _MOST_NOTES)
    record(Ledger(warnings={f"{source}: {note}": None for note in (*distinct[:_MOST_NOTES], *more)}))


@contextmanager
def in_file(path: Path) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError.of(replace(problem, file=path) for problem in error.problems) from None


def _of_json(text: str, kind: str) -> Published:
    try:
        data = json.loads(text)
    except (ValueError, RecursionError) as error:
        line = getattr(error, "lineno", None)
        raise InputError("this is not whole JSON", fix="Download it again.", line=line) from None
    items = data if isinstance(data, list) else [data]
    blocks = [Block.of(item) for item in items if isinstance(item, dict)]
    found = _of_messages([Message(kind_by_keywords(block) or kind, block) for block in blocks])
    if skipped := len(items) - len(blocks):
        found.notes.append(f"{skipped} of its items are not records of keywords, and are not read.")
    return found


def _of_messages(messages: Sequence[Message]) -> Published:
    orbits: list[PublishedObject] = [
        of_omm(each.main) if each.kind == "OMM" else of_opm(each) for each in messages if each.kind in ("OMM", "OPM")
    ]
    orbits += ephemerides([each for each in messages if each.kind == "OEM"])
    notes = _stray_note([line for each in messages for line in each.stray_lines], "not of the form KEYWORD = value")
    if others := " and ".join(sorted({each.kind for each in messages} - {"OMM", "OPM", "OEM"})):
        if not orbits:
            raise InputError(f"this is a CCSDS {others}, from which no orbit is read", fix=_FORMATS)
        notes.append(f"its {others} messages are not read.")
    return _some(orbits, notes)


def _some(orbits: Sequence[PublishedObject], notes: list[str]) -> Published:
    if not orbits:
        raise InputError("no element set found", fix=_FORMATS)
    return Published(orbits, notes)


def _stray_note(lines: Sequence[int], why: str) -> list[str]:
    more = f" and {len(lines) - 5} more" if len(lines) > 5 else ""
    return [f"these lines are {why}, and are not read: {', '.join(map(str, lines[:5]))}{more}."] if lines else []
