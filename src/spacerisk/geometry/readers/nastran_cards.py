"""The cards of a NASTRAN bulk data file: small, large and free fields, continuations and INCLUDE."""

from __future__ import annotations

import math
import re
from collections.abc import Container, Iterator
from dataclasses import dataclass
from pathlib import Path

from spacerisk.errors import InputError
from spacerisk.files import read_text

_MAX_INCLUDE_DEPTH = 100
_BEGIN_BULK = re.compile(r"^[ \t]*BEGIN[ \t]+BULK\b", re.IGNORECASE | re.MULTILINE)
_INCLUDE = re.compile(r"\s*INCLUDE\b\s*", re.IGNORECASE)
# NASTRAN lets the E of an exponent go: 1.5-3.
_REAL = re.compile(r"([+-]?(?:\d+\.?\d*|\.\d+))(?:[ED]([+-]?\d+)|([+-]\d+))?", re.IGNORECASE | re.ASCII)


@dataclass(slots=True)
class Card:
    """One entry. `fields[0]` is the first field after its name, and each line adds eight."""

    name: str
    fields: list[str]
    path: Path
    line: int

    def text(self, index: int) -> str:
        return self.fields[index].strip().upper() if index < len(self.fields) else ""

    def integer(self, index: int, default: int | None = None) -> int:
        text = self.text(index)
        if not text and default is not None:
            return default
        if not (text.isascii() and text.removeprefix("+").isdigit() and len(text) <= 16):
            raise self._bad_field(index, "a whole number")
        return int(text)

    def real(self, index: int, default: float = 0.0) -> float:
        if not (text := self.text(index)):
            return default
        match = _REAL.fullmatch(text)
        if not match or not math.isfinite(value := float(f"{match[1]}e{match[2] or match[3] or 0}")):
            raise self._bad_field(index, "a number")
        return value

    def error(self, cause: str, fix: str) -> InputError:
        return InputError(f"{self.name} {self.text(0)[:20]}: {cause}", fix=fix, file=self.path, line=self.line)

    def _bad_field(self, index: int, wanted: str) -> InputError:
        place = f"field {index % 8 + 2}" + (f" of continuation {index // 8}" if index >= 8 else "")
        return self.error(
            f"{place} should be {wanted}, but is '{self.text(index)[:20]}'",
            "Keep each field within its 8 columns (16 after a *), or part the fields with commas.",
        )


def read_cards(path: Path, wanted: Container[str], comments: list[str]) -> list[Card]:
    """The bulk data's cards whose names are `wanted`. Whole-line comments are added to `comments`."""
    cards: list[Card] = []
    card: Card | None = None
    awaited: dict[str, Card] = {}
    for file, number, line in _lines(path, set(), 0):
        if "$" in line:
            line, _, comment = line.partition("$")
            if not line.strip():
                comments.append(comment)
        if not line.strip():
            continue
        head, fields, marker = _split(line)
        if head.startswith("BEGIN"):
            if not _BEGIN_BULK.match(line):
                cause = "part superelements and modules are not read"
                raise InputError(cause, fix="Export the model as one bulk data section.", file=file, line=number)
        elif head.startswith("ENDDATA"):
            break
        elif head.startswith("=") and card and card.name in wanted:
            fix = "Have NASTRAN write the cards out in full, with ECHO=PUNCH."
            raise InputError("replication with '=' is not read", fix=fix, file=file, line=number)
        elif not head or head[0] in "+*":
            # A continuation that repeats its parent's marker need not follow it.
            card = awaited.pop(head[1:], card)
            if card:
                card.fields += [""] * (-len(card.fields) % 8 if len(fields) >= 8 else 0) + fields
        else:
            card = Card(head.rstrip("* "), fields, file, number)
            if card.name in wanted:
                cards.append(card)
            elif (first_word := card.name.split()[0]) in wanted:
                fix = "Start the first field in column 9, or part the fields with commas."
                raise InputError(f"the fields of this {first_word} are out of line", fix=fix, file=file, line=number)
        if card and len(marker) > 1:
            awaited[marker[1:]] = card
    return cards


def _split(line: str) -> tuple[str, list[str], str]:
    """A line's first field, its data fields and its continuation marker."""
    if "," in line[:10] or ("," in line[:72] and len(line.partition(",")[0].split()) < 2):
        head, *fields = line.split(",")
        head = head.strip().upper()
        count = 4 if "*" in head else 8
        marker = fields[count].strip() if len(fields) == count + 1 else ""
        if len(fields) == count + 1 and not (marker.isdigit() or "." in marker):
            return head, fields[:count], marker.upper()
        # A longer line runs on, with no markers, into the fields of its continuations.
        return head, fields + [""] * (-len(fields) % count if fields else count), ""
    line = line.expandtabs(8)
    head = line[:8].strip().upper()
    width = 16 if "*" in head else 8
    return head, [line[start : start + width] for start in range(8, 72, width)], line[72:80].strip().upper()


def _lines(path: Path, seen: set[Path], depth: int, top: Path | None = None) -> Iterator[tuple[Path, int, str]]:
    """The lines from BEGIN BULK on, or all if there is none, with each INCLUDE replaced by its file's lines."""
    seen.add(path.resolve())
    text = read_text(path)
    lines = enumerate(text.split("\n"), 1)
    begin = _BEGIN_BULK.search(text)
    first = text.count("\n", 0, begin.start()) + 1 if begin else 0
    for number, line in lines:
        if number < first:
            continue
        if not (include := _INCLUDE.match(line)):
            yield path, number, line
            continue
        name = line[include.end() :].strip()
        if (quote := name[:1]) in ("'", '"'):
            while quote not in name[1:] and len(name) < 1000 and (more := next(lines, None)):
                name += more[1].strip()
            name = name[1:].partition(quote)[0]
        else:
            name = name.partition("$")[0]
        included = _find(name.strip().replace("\\", "/"), path, top or path, number)
        if included.resolve() in seen or depth >= _MAX_INCLUDE_DEPTH:
            cause = f"{included.name} is included twice, or more than {_MAX_INCLUDE_DEPTH} deep"
            raise InputError(cause, fix="Remove this INCLUDE.", file=path, line=number)
        yield from _lines(included, seen, depth + 1, top or path)


def _find(name: str, parent: Path, top: Path, line: int) -> Path:
    # Solvers differ on which file a relative path starts from.
    for folder in (top.parent, parent.parent):
        try:
            if (folder / name).is_file():
                return folder / name
        except OSError:
            continue
    fix = f"Give its path from the folder of {top.name}."
    raise InputError(f"the included file '{name[:200]}' is not there", fix=fix, file=parent, line=line)
