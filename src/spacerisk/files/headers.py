"""Telling a table's header from its titles and rows, and joining a header that takes two lines."""

import re
import unicodedata
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from itertools import zip_longest

from spacerisk.errors import InputError
from spacerisk.files.sheets import trimmed
from spacerisk.files.units import is_unit
from spacerisk.names import fold

_BRACKETED = re.compile(r"[(\[]\s*(?:in )?(.*?)\s*[)\]]")
_LAST_BRACKET = re.compile(r"(.*?)\s*[(\[]\s*(?:in )?([^()\[\]]*?)\s*[)\]]")
_NO_UNIT = ("", "unit", "units", "text", "pcs", "utc", "date", "yyyymmdd", "ddmmyyyy")
_UNIT_WORDS = ("m", "km", "cm", "mm", "kg", "g", "m2", "km2", "cm2", "m3", "cm3", "deg", "rad", "j")


@dataclass(frozen=True)
class HeaderRule:
    """What a header looks like.

    It names every `required` column or, with none required, has a cell that passes `is_heading`; and its names pass
    `is_complete`. `known` maps folded headings to column names, with the better heading of a column first.
    With `has_groups`, a heading may stand over several, as "Mass (g)" does over "Each" and "Total".
    For headings that are not read, `gap_in` gives the model's key of the list if their rows seem to belong to it.
    """

    required: Sequence[str]
    known: Mapping[str, str]
    is_heading: Callable[[str], object]
    is_complete: Callable[[Sequence[str]], bool] = any
    has_groups: bool = False
    gap_in: Callable[[Sequence[str]], str] = lambda _: ""

    def names(self, cells: Sequence[str]) -> list[str]:
        """The caller's name for each known heading, and the others as written."""
        folded = [fold(cell[:200]) for cell in cells]
        best = {name: heading for heading, name in reversed(list(self.known.items())) if heading in folded}
        return [
            self.known[heading] if heading in self.known and best[self.known[heading]] == heading else trimmed(cell)
            for heading, cell in zip(folded, cells, strict=True)
        ]

    def recognises(self, heading: str) -> bool:
        return bool(heading) and (fold(heading) in self.known or (not self.required and bool(self.is_heading(heading))))

    def score(self, names: Sequence[str]) -> tuple[bool, int, int]:
        """Whether these names make a header, how many required columns they have, and how many known ones."""
        found, known = len(set(self.required) & set(names)), sum(map(self.recognises, names))
        return found == len(self.required) and known > 0 and self.is_complete(names), found, known

    def with_line_below(self, header: Sequence[str], below: Sequence[str]) -> list[str] | None:
        """The header joined with a row of units or of subheadings; None if the line below is a row of the table."""
        joined, group, says_more = [], "", False
        for index, (upper, lower) in enumerate(zip_longest(header, below, fillvalue="")):
            group = upper or group
            unit = match[1] if (match := _BRACKETED.fullmatch(lower)) else lower
            spans = not upper or (not any(header[index + 1 : index + 2]) and any(below[index + 1 : index + 2]))
            if lower == upper or (fold(unit) in _NO_UNIT and unit != "%") or (match and unit == "1"):
                heading: str | None = upper
                says_more |= bool(lower) and self.recognises(upper)
            elif heading := (spans and not match and self._under(group, lower)) or self._with_unit(upper, unit):
                says_more = True
            elif upper and not self.recognises(upper) and not lower[0].isdigit():
                heading = upper  # a remark under a column that is not read
            if heading is None:
                return None
            joined.append(heading)
        return joined if says_more else None

    def with_line_above(self, header: Sequence[str], above: Sequence[str]) -> list[str]:
        """The header with what the group headings above it add."""
        joined, group = [], ""
        for index, heading in enumerate(header):
            group = (above[index] if 0 < index < len(above) else "") or group  # the first cell is a title
            joined.append((heading and group and self._under(group, heading)) or heading)
        return joined

    def _under(self, group: str, lower: str) -> str | None:
        if not self.has_groups:
            return None
        match = _LAST_BRACKET.fullmatch(group)
        stem, unit = (match[1], f" ({match[2]})") if match and is_unit(match[2]) else (group, "")
        unit = "" if _LAST_BRACKET.fullmatch(lower) else unit
        return next(filter(self.recognises, (f"{stem} {lower}{unit}", f"{lower}{unit}", lower)), None)

    def _with_unit(self, heading: str, unit: str) -> str | None:
        name = self.known.get(fold(heading), heading)
        if is_unit_of(name, unit):
            return heading
        if not is_unit(unit):
            return None
        if self.recognises(joined := f"{heading} ({unit})"):
            return joined
        own = match[2] if (match := _LAST_BRACKET.fullmatch(heading)) else name.partition("_")[2].rpartition("_")[2]
        if self.recognises(heading) and is_unit(own):
            raise InputError(f"the row of units has '{unit}' under '{heading}'", fix="Make the two agree.")
        return None


def is_unit_of(column: str, text: str) -> bool:
    """Whether a cell repeats the unit that ends its column's name, as "km/s" does under speed_km_s, or has none."""
    name, unit = (
        [word for word in re.findall(r"[^\W_]+|%", unicodedata.normalize("NFKC", each).lower()) if word != "per"]
        for each in (column, re.sub(r"1\s*/|\^", "", text.replace("°", "deg")))
    )
    if not unit:
        return len(text) <= 3
    unit = [{"sec": "s", "degrees": "deg", "seconds": "s"}.get(word, word) for word in unit]
    before = name[: -len(unit)]
    return name[-len(unit) :] == unit and not unit[0].isdigit() and bool(before) and before[-1] not in _UNIT_WORDS
