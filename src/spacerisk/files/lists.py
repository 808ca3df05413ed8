"""Lists that people keep by hand, such as equipment and parts: free headings, and a unit in the heading or the cell."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from spacerisk.errors import InputError
from spacerisk.files.headers import HeaderRule
from spacerisk.files.numbers import is_number, parse_number
from spacerisk.files.rows import Row, Table
from spacerisk.files.sheet_tables import REPEAT_MARK
from spacerisk.files.tables import find_tables
from spacerisk.files.units import is_unit, plain_text
from spacerisk.names import fold

_BRACKET = re.compile(r"\[([^\]]*)\]|\(((?:[^()]|\([^()]*\))*)\)")
_BREAK = re.compile(r"[\s_,]+|(?=[/%])")
_NUMBER_FIRST = re.compile(
    r"[~≈]?\s*([+\-−]?[\d.,]*\d(?:[ \u00a0\u202f'’]\d{3})*[\d.,]*(?:[eE][+\-−]?\d+)?)\s*(.*)", re.DOTALL
)
_BLANKS = ("", "-", "--", "–", "—", "n/a", "na", "n.a.")
_TOTAL = r"(?:(?:grand|sub)[\s-]?)?totals?|sum|summe|gesamt|sous-total|totale"
_ONLY_TOTAL = re.compile(
    rf"(?:{_TOTAL})(?:\W+(?:with|without|incl|excl|including|excluding|w|o|and|dry|wet|launch|mass|weight|margins?|"
    r"spacecraft|satellite|system|platform|bus|failure|rate|fit|all|kg|g|\d+))*\W*|sub[\s-]?total\W.*|.*\Wsub[\s-]?total\W*",
    re.IGNORECASE,
)
_WITH_TOTAL = re.compile(rf"(?:{_TOTAL})\W.*|.*\W(?:{_TOTAL})(?:\s*\(.*\))?\W*", re.IGNORECASE)
_SCALE = re.compile(r"[x×*] ?1\S+|10 ?[\^-]\S+|1?e[+-]?\d+|(?:thousand|million|billion)s?|'?000s?", re.IGNORECASE)
_LAST_SCALE = re.compile(r"\s([x×*] ?(?:10\^?|1e)-\d+)$", re.IGNORECASE)
_CONDITION = re.compile(r"(?:@|\bat\b) ?[+-]?\d+ ?(?:°|deg)? ?[CK]\b")
PIECES = re.compile(r"[x×]\s*(?=\d)|(?<=\d)\s*(?:[x×]|pcs?\.?|pieces?|off|ea\.?|units?)$", re.IGNORECASE)
"""What stands round the number in a quantity such as "2x" or "4 pcs"."""
_UNIT_HEADINGS = ("unit", "units", "uom", "unitofmeasure")
_MISSPELT = 0.85  # a heading this like a known one is taken for a slip, not for a column of the user's own


class Heading(NamedTuple):
    """A column's other headings, the better first, and a unit of its kind: "" for a number, None for text."""

    others: str = ""
    like: str | None = None


class Column(NamedTuple):
    """A heading as written, its unit, and any column that gives each row's unit."""

    heading: str
    unit: str = ""
    units_in: str = ""


@dataclass(frozen=True)
class Layout:
    """The columns that a kind of list may have. It has a `name`, and one of the columns that it `needs`.

    A heading that is only a unit of the column `named_by_unit`, such as "FIT", is that column's.
    """

    headings: Mapping[str, Heading]
    needs: Collection[str]
    named_by_unit: str = ""

    @cached_property
    def known(self) -> dict[str, tuple[str, int]]:
        """Each folded heading's column, and its rank there."""
        return {
            fold(heading) or heading: (column, rank)
            for column, entry in self.headings.items()
            for rank, heading in enumerate((column, *filter(None, entry.others.split("|"))))
        }

    def column_of(self, heading: str) -> tuple[str, int, str] | None:
        """A heading's column, rank and unit: "Failure rate (FIT)", "failure_rate_per_h", "Mass, each [g]"."""
        text = plain_text(heading.partition(REPEAT_MARK)[0][:200] if re.search(r" #\d+$", heading) else heading[:200])
        notes = [note.strip().removeprefix("in ") for match in _BRACKET.findall(text) for note in match if note]
        notes = [part for note in notes for part in ([note] if is_unit(note) else re.split("[,;] ", note))]
        stem, unit = _BRACKET.sub(" ", text).strip(), next(filter(is_unit, reversed(notes)), "")
        words = [note for note in notes if note != unit and fold(note)] + _CONDITION.findall(stem)
        stem = _CONDITION.sub("", stem).strip()
        if unit and (match := _LAST_SCALE.search(stem)):
            stem, words = stem[: match.start()], [*words, match[1]]
        # A power of ten beside the unit is no remark: "MTBF (thousands) [h]".
        if scales := [each for each in (*words, unit) if _SCALE.fullmatch(each)]:
            others = [note for note in notes if note not in scales and is_unit(note)]
            unit, words = " ".join([*scales, *others[-1:]]), [w for w in words if w not in (*scales, *others[-1:])]
        if found := self._known(f"{stem} {' '.join(words)}"):
            return *found, unit
        if found := self._known(stem):
            # "(CBE)" and "(with margin)" are remarks. What may be a mistyped unit is kept, for the cells to refuse.
            doubtful = [word for word in words if re.search(r"[/^]|^\W*[^\W\d]{1,2}\W*$", word)]
            has_unit = self.headings[found[0]].like is not None
            return found[0], found[1] + 100 * bool(words), unit or (doubtful[0] if doubtful and has_unit else "")
        for gap in () if unit else _BREAK.finditer(stem):
            ending = stem[gap.end() :].removeprefix("in ").removeprefix("in_").replace("_", " ")
            found = self._known(f"{stem[: gap.start()]} {' '.join(words)}")
            if found and self._suits(found[0], ending):
                return *found, ending
        whole = re.sub(r"(?i) rate$", "", f"{stem} {unit}".strip())  # "FIT rate"
        if self.named_by_unit and not words and self._suits(self.named_by_unit, whole.replace("_", " ")):
            return self.named_by_unit, 50, whole.replace("_", " ")
        return None

    def is_heading(self, heading: str) -> bool:
        """Whether the heading is a column's, with no unit of another kind."""
        found = self.column_of(heading)
        return found is not None and (not is_unit(found[2]) or self._suits(found[0], found[2]))

    def is_complete(self, headings: Sequence[str]) -> bool:
        columns = {found[0] for found in map(self.column_of, headings) if found}
        return "name" in columns and not columns.isdisjoint(self.needs)

    def _known(self, heading: str) -> tuple[str, int] | None:
        return self.known.get(fold(heading) or heading.strip())

    def _suits(self, column: str, unit: str) -> bool:
        like = self.headings[column].like
        return like is not None and any(is_unit(unit, like=each) for each in like.split("|"))


@dataclass(frozen=True)
class Listing:
    """One table of a list. Cells are asked for by the caller's column names, whatever their headings."""

    table: Table
    columns: dict[str, Column]
    other_sheets: Collection[str] = ()

    def heading(self, column: str) -> str:
        """The column's heading as written, for messages."""
        return self.columns[column].heading if column in self.columns else column

    def has(self, row: Row, column: str) -> bool:
        """Whether a cell says anything: a dash or "n/a" does not."""
        return column in self.columns and row.cells.get(self.heading(column), "").lower() not in _BLANKS

    def text(self, row: Row, column: str) -> str:
        """A cell as written; empty if it is blank or the list has no such column."""
        return row.text(self.heading(column)) if self.has(row, column) else ""

    def name(self, row: Row) -> str:
        """The row's name, on one line. A part may well be called NA."""
        text = row.text(self.heading("name"))
        return " ".join(text.split()) if "\n" in text or "\u00a0" in text else text

    def value(self, row: Row, column: str) -> str | float | None:
        """A cell as a number, a quantity such as "1500 FIT", or a word. Its own unit prevails over the heading's."""
        return self.parsed(row, column, text) if (text := self.text(row, column)) else None

    def parsed(self, row: Row, column: str, text: str) -> str | float:
        """As `value`, of some of a cell's text."""
        if (match := _NUMBER_FIRST.fullmatch(plain_text(text))) is None:
            return text
        # Between semicolons, 1.700 FIT may well mean 1700: too great a difference to guess at.
        is_doubtful = row.table.separator == ";" and row.table.decimal_mark is None and "." in match[1]
        try:
            number = parse_number(match[1], decimal_mark=",") if is_doubtful else row.table.number(match[1])
        except InputError as error:
            raise row.placed(self.heading(column), error) from None
        given = self.columns[column]
        unit = row.cells.get(given.units_in) or given.unit
        if match[2] and not re.fullmatch(r"[x×*] ?10\^?\W?\d+", match[2]):
            unit = match[2]
        elif match[2]:
            unit = f"{match[2]} {unit}"
        whole = int(number) if number.is_integer() and abs(number) < 1e15 else number
        return f"{whole!r} {unit}" if unit else whole

    def number(self, row: Row, column: str) -> float | None:
        """A cell's number in whatever unit, if it has one that can be read."""
        try:
            return float(str(self.value(row, column)).split()[0])
        except ValueError:
            return None

    def sums_up_sheet(self, row: Row) -> bool:
        """Whether a row bears the name of another sheet of the list, as those of a summary do."""
        return row.line in self._summary_lines

    @cached_property
    def _summary_lines(self) -> set[int]:
        """One such row alone is no summary: the harness of one subsystem may stand beside a sheet for the harness."""
        name = self.heading("name")
        lines = {row.line for row in self.table if _subsystem(row.cells.get(name, "")) in self.other_sheets}
        return lines if len(lines) > 1 else set()

    def error(self, row: Row, column: str, cause: str, fix: str) -> InputError:
        return row.error(self.heading(column), cause, fix)

    def items(self, is_total: Callable[[Row], bool]) -> Iterator[Row]:
        """The rows but those of titles and totals, which leave a warning.

        `is_total` decides for a row with no name, or with one such as "Total power" or "Total dose monitor".
        """
        for row in self.table:
            name = row.cells.get(self.heading("name"), "")
            label = name or next((cell for cell in row.cells.values() if speaks_of_total(cell)), "")
            if _ONLY_TOTAL.fullmatch(label) or (label and not name):
                row.warn(f"'{label}' was taken for a total, and left out.")
            elif (not name or speaks_of_total(name)) and is_total(row):
                row.warn(f"{repr(name) if name else 'this row'} was taken for a total, and left out.")
            elif name or any(self.number(row, each) is not None for each in self.columns if each != "id"):
                yield row
            else:
                text = next(filter(None, row.cells.values()))
                row.warn(f"the row '{text[:60]}' has no name and no figure, and is left out.")


def speaks_of_total(label: str) -> bool:
    """Whether a row's name starts or ends with a word such as "total"."""
    return len(label) < 200 and bool(_ONLY_TOTAL.fullmatch(label) or _WITH_TOTAL.fullmatch(label))


def read_listings(
    path: Path, layout: Layout, *, text: str | None = None, gap_in: Callable[[Sequence[str]], str] = lambda _: ""
) -> list[Listing]:
    """The tables of a list, from every sheet of a file or from `text`. Columns that are not read leave a warning."""
    rule = HeaderRule((), {}, layout.is_heading, layout.is_complete, has_groups=True, gap_in=gap_in)
    tables = find_tables(path, rule, text=text)
    sheets = {_subsystem(table.sheet) for table in tables} - {""}
    return [Listing(table, _columns(table, layout), sheets - {_subsystem(table.sheet)}) for table in tables]


def _subsystem(name: str) -> str:
    return fold(name[:200]).removesuffix("subsystem")


def _columns(table: Table, layout: Layout) -> dict[str, Column]:
    claims: dict[str, list[tuple[int, Column]]] = {}
    headings = table.other_columns
    of_units = [heading for heading in headings if _gives_units(table, heading)]
    if not any((layout.column_of(heading) or ("",))[0] == "name" for heading in headings if heading not in of_units):
        of_units = of_units[1:]  # the units are called A, B and C
    for index, heading in enumerate(headings):
        if heading not in of_units and (found := layout.column_of(heading)):
            column, rank, unit = found
            cells = [row.cells[heading] for row in table if row.has(heading)]
            if column == "name" and rank and cells and all(is_number(cell.replace(".", "")) for cell in cells):
                if "id" in layout.headings:  # "Item" counts the rows
                    claims.setdefault("id", []).append((rank + 200, Column(heading)))
                rank += 200
            elif column == "name" and any(heading in row.merged for row in table):
                rank += 100  # a merged name is that of a group, if another column names the rows
            units_in = _column_of_units(table, layout, column, [h for h in headings[index + 1 :] if h in of_units])
            claims.setdefault(column, []).append(
                (rank + 1000 * (not cells), Column(heading, unit, units_in * (not unit)))
            )
    columns = {}
    for column, claimed in claims.items():
        (rank, best), *others = sorted(claimed, key=lambda each: each[0])
        if others and others[0][0] == rank < 100 and not _agree(table, best, others[0][1]):
            cause = f"two columns give {column}: '{best.heading}' and '{others[0][1].heading}'"
            raise InputError(cause, fix="Keep one.", file=table.file, line=table.line)
        columns[column] = best
    if "name" not in columns:
        fix = f"Head the column of names 'name'. The header is taken to be: {', '.join(headings[:12])[:300]}."
        raise InputError("no column name", fix=fix, file=table.file, line=table.line)
    read = {heading for column in columns.values() for heading in (column.heading, column.units_in)}
    unread = [heading for heading in headings if heading not in read]
    _check_spelling(table, unread, [column for column in layout.headings if column not in columns], layout)
    table.warn_of_unread(unread)
    return columns


def _gives_units(table: Table, heading: str) -> bool:
    """Whether this is a column of units. "Unit" also heads a column of names."""
    if not fold(heading.partition(REPEAT_MARK)[0]).endswith(_UNIT_HEADINGS) or heading == table.other_columns[0]:
        return False
    cells = [row.cells[heading] for row in table if row.has(heading)]
    return bool(cells) and all(map(is_unit, cells))


def _column_of_units(table: Table, layout: Layout, column: str, later: Sequence[str]) -> str:
    """The first of the `later` columns of units that holds one of this column's kind."""
    if like := layout.headings[column].like:
        for heading in later:
            if any(is_unit(row.cells.get(heading, ""), like=like.partition("|")[0]) for row in table):
                return heading
    return ""


def _agree(table: Table, one: Column, other: Column) -> bool:
    """Whether a second column only repeats the first, or gives it in another unit."""
    same = all(row.cells.get(one.heading) == row.cells.get(other.heading) for row in table)
    return same if one.unit == other.unit else all(row.has(one.heading) >= row.has(other.heading) for row in table)


def _check_spelling(table: Table, unread: Sequence[str], missing: Sequence[str], layout: Layout) -> None:
    meant = {fold(column): column for column in missing}
    for heading in unread:
        stem = fold(_BRACKET.sub("", heading))[:100]
        if not layout.column_of(heading) and (near := get_close_matches(stem, meant, 1, _MISSPELT)):
            fix = f"Did you mean '{meant[near[0]]}'? If not, give it a name less like that."
            raise InputError(f"'{heading}' is not a column that is read", fix=fix, file=table.file, line=table.line)
