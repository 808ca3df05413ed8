"""SESAM's fate of each object, from the last line of its history."""

import re
from collections.abc import Iterable, Mapping

from spacerisk.projects.draft import Draft, quoted
from spacerisk.projects.folder import File
from spacerisk.projects.parts import Part
from spacerisk.projects.text import Place

_HEAT, _PATH = "_aerothermalhistory.txt", "_trajectory.txt"
_GROUND_KM = 0.1
_GONE = 0.01  # of the mass
_SAME_MASS = 1.01
_PART = ("disposal", "reentry", "components")
_NUMBERS = re.compile(r"(?:\s*-?\d+\.?\d*(?:[eE][-+]?\d\d?)?(?!\S))+\s*")

Line = tuple[dict[str, float], Place]


def add_fates(draft: Draft, parts: Mapping[str, Part], files: Iterable[File]) -> None:
    """Record SESAM's results. An object's own files are RUN.NAME.ID_...; a compound's have more before the ID."""
    by_id: dict[tuple[str, str], File] = {}
    for file in files:
        for kind in (kind for kind in (_HEAT, _PATH) if file.inner.name.endswith(kind)):
            by_id[file.inner.name.removesuffix(kind).rpartition(".")[2], kind] = file
    unclear: dict[str, Place] = {}
    for identity, part in parts.items():
        own = by_id.get((identity.lower(), _HEAT)) or by_id.get((identity.lower(), _PATH))
        if own and not _add_fate(draft, part, _ends(own, draft.text_of_results(own))):
            unclear[part.name] = own.at()
    if unclear:
        what = f"SESAM's history of {quoted(unclear)} ends in flight or is of another mass, and is not set beside ours."
        draft.leave("histories", what, next(iter(unclear.values())))


def _ends(file: File, history: str) -> list[Line]:
    """The first and the last whole line of a history, by the names of its columns."""
    lines = list(enumerate(history.split("\n"), 1))
    heading = next((text for _, text in lines if text.startswith("#") and "Altitude [km]" in text), "")
    names = re.findall(r"(\w+) \[", heading)[:4]  # time, altitude and, in a history of heat, temperature and mass
    rows = [(line, text) for line, text in lines if text.strip() and not text.startswith("#")]
    ends = [(line, text) for line, text in rows[:1] + rows[-1:] if _NUMBERS.fullmatch(text)]
    if len(ends) < 2 or "Altitude" not in names or len(ends[0][1].split()) != len(ends[1][1].split()):
        return []
    return [(dict(zip(names, map(float, text.split()), strict=False)), file.at(line)) for line, text in ends]


def _add_fate(draft: Draft, part: Part, ends: list[Line]) -> bool:
    if not ends or "Altitude" not in ends[1][0] or ends[0][0].get("Mass", 0.0) > _SAME_MASS * part.mass_kg + 1e-3:
        return False
    last, place = ends[1]
    source = f"SESAM's history, line {place.line}"
    if last["Altitude"] < _GROUND_KM:
        draft.result((*_PART, part.name, "survives"), True, source)
        if "Mass" in last:
            draft.result((*_PART, part.name, "landed_mass_kg"), last["Mass"], source)
    elif last.get("Mass", part.mass_kg) <= _GONE * part.mass_kg:
        draft.result((*_PART, part.name, "demise_altitude_km"), last["Altitude"], source)
    else:
        return False
    return True
