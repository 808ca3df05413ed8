"""Two-line element sets, with or without a line for the name."""

import re
from collections.abc import Iterator
from dataclasses import replace
from datetime import UTC, datetime, timedelta

from spacerisk.errors import InputError
from spacerisk.orbit.theories import Elements, ElementSet, element_set, theory_of

_TLE_LINE = re.compile(r"[12] [ \dA-Z][ \d]{3}\d[A-Z ] ?")
_FETCH_AGAIN = "Copy the element set again from its source, with its spaces."


def two_line_sets(text: str, unused_lines: list[int]) -> Iterator[ElementSet]:
    """Each set in the text. A line that is neither part of one nor its name is added to `unused_lines`."""
    name, first, name_line = "", None, 0
    for line, raw in enumerate(text.replace("\xa0", " ").split("\n"), 1):
        content = raw.strip()
        if not content or content.startswith("#"):
            continue
        kind = content[0] if _TLE_LINE.match(content) else ""
        if (kind == "2") != (first is not None):
            raise InputError(f"line {2 if first else 1} of an element set is missing", fix=_FETCH_AGAIN, line=line)
        if kind:
            _check_line(content, line)
        if first:
            yield _two_line_set(name, first, content, line)
            name, first = "", None
        elif kind:
            first = content
        else:
            unused_lines += [name_line] if name else []
            name, name_line = content.removeprefix("0 "), line
    if first:
        raise InputError("the file ends between the two lines of an element set", fix=_FETCH_AGAIN, line=line)
    unused_lines += [name_line] if name else []


def _check_line(content: str, line: int) -> None:
    if len(content) not in (68, 69):
        raise InputError(f"a TLE line has 69 characters, and this has {len(content)}", fix=_FETCH_AGAIN, line=line)
    total = sum(digit * content.count(str(digit), 0, 68) for digit in range(1, 10)) + content.count("-", 0, 68)
    if content[68:] not in ("", str(total % 10)):
        fix = f"{_FETCH_AGAIN} If you changed it on purpose, end the line with {total % 10}."
        raise InputError("the line's checksum is wrong", fix=fix, line=line)


def _two_line_set(name: str, first: str, second: str, line: int) -> ElementSet:
    number = first[2:7].strip().lstrip("0")
    if number != second[2:7].strip().lstrip("0"):
        raise InputError("the two lines are of different objects", fix=_FETCH_AGAIN, line=line)
    try:
        epoch = datetime(_full_year(first[18:20]), 1, 1, tzinfo=UTC) + timedelta(days=float(first[20:32]) - 1)
        shape = float("0." + second[26:33].replace(" ", "0")), float(second[8:16])
        angles_deg = float(second[17:25]), float(second[34:42]), float(second[43:51])
        found = element_set(Elements(epoch, float(second[52:63]), None, *shape, *angles_deg), *theory_of(first[62]))
        year = _full_year(first[9:11]) if first[9:11].isdigit() else None
    except InputError as error:
        raise InputError.of(replace(each, line=line) for each in error.problems) from None
    except (ValueError, OverflowError):
        raise InputError("the element set's numbers are not an orbit", fix=_FETCH_AGAIN, line=line) from None
    designator = f"{year}-{first[11:17].strip()}" if year else ""
    return replace(found, number=number, name=name, launch_year=year, designator=designator)


def _full_year(digits: str) -> int:
    return int(digits) + (1900 if int(digits) >= 57 else 2000)
