"""The built-in material that a name in a parts list or in another tool's project means."""

import re
import unicodedata
from typing import NamedTuple

from spacerisk.disposal.materials import is_stand_in, library_material

# Words that tell of a finish, a form or a standard. Any other may make it another substance, as "nitride" does.
_QUALIFIERS = re.compile(
    r"alloys?|generic|pure|element|metal|solid|grade|gr|type|series|aisi|astm|sae|en|aw|din|uns|cp|eli|ofhc|annealed|"
    r"(?:hard)?anodi[sz]ed|hard|black|clear|alodined?|passivated|machined|cast|forged|printed|3d|"
    r"sheet|plate|foil|film|tape|wire|rod|bar|tube|laminate|substrate|board|pcb|magnet|[th]\d{1,4}x*|t\d+xx|[lo]|ph"
)
_FAMILIES = {
    "al": "al alu aluminium aluminum aluminio alluminio aa",
    "steel": "steel stainless ss sst sus cres a2 a4 inox acier stahl edelstahl",
    "ti": "ti titanium titane titan",
}
_GENERIC = {"al": "al-generic", "steel": "stainless-steel", "ti": "ti-generic"}
_ALUMINIUM_SERIES = {"2": "al-2024-t3", "5": "al-5052", "6": "al-6061-t6", "7": "al-7075-t6"}


class MaterialMatch(NamedTuple):
    """A built-in material's short name. `warning` is empty only if the name that was written is that material's."""

    name: str
    warning: str


def match_material(written: str) -> MaterialMatch | None:
    """The built-in material for a name as people, DAS or DRAMA write it; None if none is near enough.

    "Aluminum (generic)", "drama-AA7075" and "PTFE" are exact. "Aluminium", "Al 6082-T651" and "MLI" give the nearest
    material, with a warning that the caller must pass on. A mixture or an unknown substance gives None.
    """
    exact = library_material(written)
    if exact and not is_stand_in(written):
        return MaterialMatch(exact.name, "")
    name = exact.name if exact else _nearest(written)
    if name is None:
        return None
    return MaterialMatch(name, f"'{written}' is not a built-in material, and is taken as the nearest, {name}.")


def _nearest(written: str) -> str | None:
    text = unicodedata.normalize("NFKC", written[:200]).casefold()
    text = re.sub(r"\b(al|aa|aw|ss|sus|aisi|gr|grade)(?=\d{3}|\d\b)|(?<=\d{3})(?=[thl]\d*\b)", r"\g<0> ", text)
    words = [word for word in re.findall(r"[^\W_]+", text) if not _QUALIFIERS.fullmatch(word)]
    numbers = [word for word in words if word.isdecimal()]
    names = [word for word in words if not word.isdecimal()]
    if found := library_material("".join(words)) or library_material("".join(reversed(words))):
        return found.name
    family = next((key for key, known in _FAMILIES.items() if names and set(names) <= set(known.split())), None)
    if family is None and not names and len(numbers) == 1:  # "316L", "EN AW-6082"
        family = "steel" if re.fullmatch(r"[34]\d\d", numbers[0]) else "al" if re.search(r"aw|t\d", text) else None
    if family:
        return _alloy(family, numbers)
    # "Copper 101" is copper. "Nylon (PA66)" names one material twice.
    each = [library_material(name) for name in names]
    found = library_material("".join(names)) or (each[0] if len(set(each)) == 1 else None)
    return found.name if found else None


def _alloy(family: str, numbers: list[str]) -> str:
    """The listed alloy of this number, or else the nearest of its series, or else the family's generic one."""
    number = "".join(numbers)
    spellings = (f"{family}{number}", f"{family}{number}ph", f"{family}grade{number}")
    if found := next(filter(None, map(library_material, spellings)), None):
        return found.name
    if family == "al" and len(number) == 4:
        return _ALUMINIUM_SERIES.get(number[0], _GENERIC[family])
    return _GENERIC[family]
