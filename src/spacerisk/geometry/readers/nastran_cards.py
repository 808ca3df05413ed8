"""The cards of a NASTRAN bulk data file: small, large and free fields, continuations and INCLUDE."""

from __future__ import annotations

import math
import re
from collections import Counter
from collections.abc import Container, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path

from spacerisk.errors import InputError
from spacerisk.files import read_text
from spacerisk.files.access import check_access, may_access
from spacerisk.files.travel import linked_path
from spacerisk.geometry.readers.assembly import Skipped

_MAX_INCLUDE_DEPTH = 100
_BEGIN_BULK = re.compile(
    r"^[ \t]*BEGIN[ \t]+BULK\b(?![ \t]*(?:SUPER|MODULE)[ \t=]*[1-9])", re.IGNORECASE | re.MULTILINE
)
_NAME = re.compile(r"\s*([A-Z][A-Z0-9]{0,7}+)", re.IGNORECASE | re.ASCII)
_NUMBERED = re.compile(_NAME.pattern + r"[*\s,;]*[0-9]", re.IGNORECASE | re.ASCII)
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


@dataclass
class Deck:
    """A file's bulk data."""

    cards: list[Card] = field(default_factory=list)
    comments: list[tuple[str, Card | None]] = field(default_factory=list)
    """Each whole-line comment, with the card that follows it."""
    others: Counter[str] = field(default_factory=Counter)
    """The numbers of the cards that were not asked for."""
    unread: list[Skipped] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


class Remarks:
    """What was assumed about properties, gathered so that each assumption is said once."""

    def __init__(self) -> None:
        self._cards: dict[str, dict[str, None]] = {}

    def add(self, predicate: str, card: Card) -> None:
        self._cards.setdefault(predicate, {})[f"{card.name} {card.text(0)}"] = None

    def sentences(self) -> Iterator[str]:
        for predicate, names in self._cards.items():
            more = f" and {len(names) - 8} more" if len(names) > 8 else ""
            yield f"the elements of {', '.join(list(names)[:8])}{more} {predicate}."


def counted(counts: Mapping[str, int]) -> str:
    return ", ".join(f"{count:,} {name}" for name, count in counts.items())


def by_number(cards: Iterable[Card]) -> dict[int, Card]:
    """Cards by their first field. One may be repeated, as when two files each bring a copy, but not changed."""
    found: dict[int, Card] = {}
    for card in cards:
        first = found.setdefault(card.integer(0), card)
        if first is not card and (first.name != card.name or _values(first) != _values(card)):
            raise card.error(f"already defined at {first.path.name}:{first.line}", "Renumber one of the two.")
    return found


def _values(card: Card) -> dict[int, float | str]:
    texts = {index: text for index in range(len(card.fields)) if (text := card.text(index))}
    return {index: card.real(index) if _REAL.fullmatch(text) else text for index, text in texts.items()}


def read_deck(path: Path, wanted: Container[str]) -> Deck:
    """The bulk data up to the first ENDDATA, where NASTRAN stops too. Only the `wanted` cards are kept."""
    deck = Deck()
    card: Card | None = None
    awaited: dict[str, Card] = {}
    pending: list[str] = []
    before: list[str] = []
    begun = False
    lines = _lines(path, set(), 0, path, before)
    for file, number, line in lines:
        if "$" in line:
            line, _, comment = line.partition("$")
            if not line.strip():
                pending.append(comment)
        if not line.strip():
            continue
        head, fields, marker = _split(line)
        if head.startswith("BEGIN"):
            _check_section(line, file, number)
            begun = True
        elif head.startswith("ENDDATA"):
            _note_rest(deck, lines, wanted, f"{file.name}:{number}")
            break
        elif head.startswith("=") and card and card.name in wanted:
            fix = "Have NASTRAN write the cards out in full, with ECHO=PUNCH."
            raise InputError("replication with '=' is not read", fix=fix, file=file, line=number)
        elif not head or head[0] in "+*":
            if not head and (first_word := _name_of(line)) in wanted:
                fix = "Start the card's name in column 1."
                raise InputError(f"this {first_word} is out of line", fix=fix, file=file, line=number)
            # A continuation that repeats its parent's marker need not follow it.
            card = awaited.pop(head[1:], card)
            if card:
                card.fields += [""] * (-len(card.fields) % 8 if len(fields) >= 8 else 0) + fields
        else:
            card = Card(head.rstrip("* "), fields, file, number)
            if card.name in wanted:
                deck.cards.append(card)
            elif (first_word := _name_of(line)) in wanted:
                fix = "Start the first field in column 9, or part the fields with commas."
                raise InputError(f"the fields of this {first_word} are out of line", fix=fix, file=file, line=number)
            elif _NUMBERED.match(line):
                deck.others[first_word] += 1
            if pending:
                deck.comments += [(comment, card if card.name in wanted else None) for comment in pending]
                pending = []
        if card and len(marker) > 1:
            awaited[marker[1:]] = card
    else:
        if begun:
            deck.warnings.append(f"{path.name} has BEGIN BULK but no ENDDATA. Check that it is not cut short.")
    deck.comments += [(comment, None) for comment in pending]
    if early := _count_cards(before, wanted):
        what = f"{path.name}: {counted(early)} cards come before BEGIN BULK, and are not read."
        deck.unread.append(Skipped(what, "Move them after it."))
    return deck


def _name_of(line: str) -> str:
    found = _NAME.match(line)
    return found[1].upper() if found else ""


def _count_cards(lines: Iterable[str], wanted: Container[str]) -> Counter[str]:
    return Counter(name for line in lines if (name := _name_of(line)) in wanted and _NUMBERED.match(line))


def _check_section(line: str, file: Path, number: int) -> None:
    """Refuses a section that has its own numbers and place. Superelement 0 is the main one."""
    words = " ".join(line.split()).upper()[:60]
    if not re.fullmatch(r"BEGIN[ ,]*(BULK)?[ ,]*((SUPER|MODULE) ?=? ?0)?", words.rstrip(", ")):
        part = re.search(r"SUPER\w* ?=? ?(\d+)", words)
        if not part and words.startswith("BEGIN BULK") and not re.search("=|SUPER|MODULE|AUX", words):
            return
        cause = f"the part superelement {part[1]}" if part else "a module, superelement or auxiliary model"
        fix = "Export the model as one bulk data section, or give each part a file and a component of its own."
        raise InputError(f"{cause} starts here ('{words}'), and is not read", fix=fix, file=file, line=number)


def _note_rest(deck: Deck, lines: Iterable[tuple[Path, int, str]], wanted: Container[str], place: str) -> None:
    rest, lost = [], []
    try:
        for _, _, line in lines:
            rest.append(line)
    except InputError:
        lost = ["an INCLUDE that cannot be read"]
    counts = _count_cards(rest, wanted)
    if found := [f"{counted(counts)} cards"] * bool(counts) + lost:
        what = f"The ENDDATA at {place} ends the deck early, as it does for NASTRAN, before {' and '.join(found)}."
        deck.unread.append(Skipped(what, "Remove it, or else what follows it."))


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


def _lines(path: Path, seen: set[Path], depth: int, top: Path, before: list[str]) -> Iterator[tuple[Path, int, str]]:
    """The lines from BEGIN BULK on, or all if there is none, with each INCLUDE replaced by its file's lines.

    The lines that come before BEGIN BULK are added to `before`.
    """
    seen.add(path.resolve())
    text = read_text(path)
    lines = enumerate(text.split("\n"), 1)
    begin = _BEGIN_BULK.search(text)
    first = text.count("\n", 0, begin.start()) + 1 if begin else 0
    for number, line in lines:
        if number < first:
            if line.lstrip()[:5].upper() == "BEGIN":
                _check_section(line.partition("$")[0], path, number)
            before.append(line)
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
        included = _find(name.strip().replace("\\", "/"), path, top, number)
        if included.resolve() in seen or depth >= _MAX_INCLUDE_DEPTH:
            cause = f"{included.name} is included twice, or more than {_MAX_INCLUDE_DEPTH} deep"
            raise InputError(cause, fix="Remove this INCLUDE.", file=path, line=number)
        yield from _lines(included, seen, depth + 1, top, before)


def _find(name: str, parent: Path, top: Path, line: int) -> Path:
    # Solvers differ on which file a relative path starts from.
    for folder in (top.parent, parent.parent):
        try:
            if may_access(path := linked_path(folder, name)) and path.is_file():
                return path
        except OSError:
            continue
    check_access(parent.parent / name)
    fix = f"Give its path from the folder of {top.name}."
    raise InputError(f"the included file '{name[:200]}' is not there", fix=fix, file=parent, line=line)
