"""A table and its rows, whose cells are read with errors that name their place."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime, timedelta
from functools import cached_property
from pathlib import Path

from spacerisk.errors import InputError
from spacerisk.files.dates import find_day_first, parse_date
from spacerisk.files.headers import is_unit_of
from spacerisk.files.ledger import warn
from spacerisk.files.numbers import find_decimal_mark, parse_number
from spacerisk.files.sheets import listed

_WITH_UNIT = re.compile(r"([-+−]?[\d.,]+(?:[eE][-+]?\d+)?) ?([^\W\d_].*|[°/].*|1/.*)")
_SPREADSHEET_ERROR = re.compile(r"#[¡¿]?[A-Z/0]{2,12}[!?]|#(?:N/?[ADV]|N\.A\.)|#{3,}|Err:\d{3}")
_SHORT_YEAR = re.compile(r"(\d\d?\.\d\d?\.|\d\d?[- ][A-Za-z]{3}[- ])(\d\d)")  # as spreadsheets show dates
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}")
# The decimal mark, the mark of thousands and the separator of cells that spreadsheets write together.
_GROUPINGS = {(".", ",", ","), (".", ",", "\t"), (",", ".", ";"), (",", ".", "\t")}
_SPREADSHEET_EPOCH = datetime(1899, 12, 30, tzinfo=UTC)


@dataclass(frozen=True)
class Row:
    """One line of a table. Cells are asked for by the caller's own column names.

    `merged` names the cells that hold the value of one above, and `uncomputed` the formulas with no saved value.
    """

    table: Table = field(repr=False)
    line: int
    cells: Mapping[str, str]
    merged: Collection[str] = ()
    uncomputed: Collection[str] = ()

    def has(self, column: str) -> bool:
        return bool(self.cells.get(column))

    def text(self, column: str) -> str:
        if not (text := self.cells.get(column)):
            raise self.error(column, "the cell is empty", "Fill it in, or delete the row.")
        if column in self.uncomputed:
            fix = "Open the workbook in a spreadsheet program, and save it."
            raise self.error(column, f"the formula '{text[:60]}' has no saved value", fix)
        if text[0] in "#E" and _SPREADSHEET_ERROR.fullmatch(text):
            raise self.error(column, f"the cell holds the spreadsheet's error {text}", "Mend its formula.")
        return text

    def number(self, column: str) -> float:
        text = self.text(column)
        if not text[-1].isdigit() or " " in text:
            match = _WITH_UNIT.fullmatch(text)
            text = match[1] if match and is_unit_of(column, match[2]) else text
        try:
            return self.table.number(text)
        except InputError as error:
            raise self.placed(column, error) from None

    def date(self, column: str) -> datetime:
        text = self.text(column)
        if re.fullmatch(r"[2-7]\d{4}([.,]\d+)?", text):  # a date cell that lost its format
            return _SPREADSHEET_EPOCH + timedelta(days=float(text.replace(",", ".")))
        if short := _SHORT_YEAR.fullmatch(text):
            warn(f"{self.table.title}: a date's last two digits are read as its year, from 1957 to 2056.")
            text = f"{short[1]}{19 if int(short[2]) >= 57 else 20}{short[2]}"
        try:
            is_dotted = "." in text[:3]
            return parse_date(text, day_first=self.table.dotted_day_first if is_dotted else self.table.day_first)
        except InputError as error:
            raise self.placed(column, error) from None

    def error(self, column: str, cause: str, fix: str) -> InputError:
        return InputError(cause, fix=fix, file=self.table.file, line=self.line, key=column or None)

    def placed(self, column: str, error: InputError) -> InputError:
        """An error about a cell's text, with this file, line and column added."""
        return InputError.of(replace(each, file=self.table.file, line=self.line, key=column) for each in error.problems)

    @property
    def place(self) -> str:
        """The file's name, any sheet and the line, for a warning."""
        return f"{self.table.title}:{self.line}"

    def warn(self, text: str) -> None:
        warn(f"{self.place}: {text}")


@dataclass
class Table:
    """`columns` holds the caller's names of the columns found; `other_columns` the rest, as written.

    `sheet` is empty unless the table is in a workbook of several sheets. `line` is that of the header.
    """

    path: Path
    columns: list[str]
    other_columns: list[str]
    separator: str  # none in a workbook, whose numbers come typed
    rows: list[Row] = field(default_factory=list)
    sheet: str = ""
    line: int = 1

    def __iter__(self) -> Iterator[Row]:
        return iter(self.rows)

    def __len__(self) -> int:
        return len(self.rows)

    @property
    def file(self) -> Path | str:
        """The path and any sheet, for an error."""
        return f"{self.path} [{self.sheet}]" if self.sheet else self.path

    @property
    def title(self) -> str:
        """The file's name and any sheet, for a warning."""
        return f"{self.path.name} [{self.sheet}]" if self.sheet else self.path.name

    @cached_property
    def decimal_mark(self) -> str | None:
        return find_decimal_mark(self.cells()) if self.separator else "."

    @cached_property
    def day_first(self) -> bool | None:
        return find_day_first(self.cells(), "-/")

    @cached_property
    def dotted_day_first(self) -> bool | None:
        return find_day_first(self.cells(), ".")

    def cells(self) -> Iterator[str]:
        return (cell for row in self.rows for cell in row.cells.values())

    def number(self, text: str) -> float:
        """A number by the table's conventions. Where its others show the decimal mark, the other mark groups digits."""
        mark = self.decimal_mark
        if (match := _GROUPED.fullmatch(text)) and (mark, match[1], self.separator) in _GROUPINGS:
            warn(f"{self.title}: '{match[1]}' is read as marking thousands, since '{mark}' marks decimals here.")
            text = text.replace(match[1], "")
        return parse_number(text, decimal_mark=mark)

    def warn_of_unread(self, headings: Iterable[str] | None = None) -> None:
        """Warns of these columns, by default all the `other_columns`, unless they are empty."""
        unread = self.other_columns if headings is None else headings
        if filled := [f"'{heading}'" for heading in unread if any(row.has(heading) for row in self.rows)]:
            warn(f"{self.title}: these columns are not read: {listed(filled, 50)}.")
