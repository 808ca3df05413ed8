"""Names and dotted keys: comparing them loosely, and suggesting the one that was meant."""

import difflib
import re
import unicodedata
from collections.abc import Iterable, Sequence
from itertools import islice

Key = str | Sequence[str | int]

_KEY_PART = re.compile(r"""(?:"((?:[^"]|"")*)"|'([^']*)'|([^.]+))(?:\.(?!$)|$)""")
_MOST_COMPARED = 2000  # difflib is slow, and a model may hold 1e5 names


def fold(name: str) -> str:
    """The name without case, spaces or punctuation: "Al 6061-T6" and "al-6061-t6" fold alike."""
    return "".join(letter for letter in unicodedata.normalize("NFKC", name).casefold() if letter.isalnum())


def closest(name: str, known: Iterable[str]) -> str | None:
    """The known name that `name` most resembles, if any is close."""
    folded = {fold(candidate)[:100]: candidate for candidate in islice(known, _MOST_COMPARED)}
    matches = difflib.get_close_matches(fold(name)[:100], folded, n=1, cutoff=0.65)
    return folded[matches[0]] if matches else None


def suggest(name: str, known: Iterable[str]) -> str:
    """A sentence that tells the user what to write in place of an unknown name."""
    names = list(islice(known, _MOST_COMPARED))
    if (match := closest(str(name), names)) is not None:
        return f"Did you mean '{match}'?"
    if not names:
        return "Define it first: the model has none."
    return f"Choose from: {', '.join(names[:24])}{', ...' if len(names) > 24 else '.'}"


def split_key(key: Key) -> tuple[str, ...]:
    """The parts of a dotted key. A part that holds dots is quoted: `components."v1.2".wall`."""
    if not isinstance(key, str):
        return tuple(map(str, key))
    parts: list[str] = []
    position = 0
    while position < len(key) or not parts:
        match = _KEY_PART.match(key, position)
        if match is None:
            raise ValueError(f"'{key}' is not a dotted key")
        parts.append(match[1].replace('""', '"') if match[1] is not None else match[2] or match[3] or "")
        position = match.end()
    return tuple(parts)


def join_key(parts: Iterable[str | int]) -> str:
    """The inverse of `split_key`."""
    return ".".join(_quoted(str(part)) for part in parts)


def _quoted(part: str) -> str:
    return '"' + part.replace('"', '""') + '"' if "." in part or part[:1] in "\"'" else part
