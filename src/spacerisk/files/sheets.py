"""The raw cells of a sheet or of separated text, before any header is known."""

import csv
import io
import unicodedata
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path

from spacerisk.errors import InputError

Line = tuple[int, list[str]]  # a line number and the cells of that line
Place = tuple[int, int]  # a line number, and a column counted from 0


@dataclass
class Sheet:
    """A grid of cells. Text has a `separator`; a workbook's sheet has the rest.

    `name` is empty where the file has no other sheet. `merged` holds the cells that take the value of one above them,
    `spanned` those that are merged with one to their left, and `uncomputed` the formulas with no saved value.
    `struck_text` is what is struck out of a cell whose other text stands.
    """

    lines: Iterable[Line]
    separator: str = ""
    name: str = ""
    hidden: bool = False
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    struck: set[Place] = field(default_factory=set)
    merged: set[Place] = field(default_factory=set)
    spanned: set[Place] = field(default_factory=set)
    uncomputed: set[Place] = field(default_factory=set)
    struck_text: dict[Place, str] = field(default_factory=dict)
    comments: dict[Place, str] = field(default_factory=dict)


def separated(text: str, separator: str, path: Path) -> Iterator[Line]:
    """The lines of CSV text."""
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    try:
        line = 1
        for cells in reader:
            yield line, cells
            line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(
            f"this is not a table: {error}", fix="Look for an unclosed quote.", file=path, line=reader.line_num
        ) from None


def trimmed(cell: str) -> str:
    """A cell without the spaces, seen or unseen, round its text."""
    return cell.strip() if cell.isascii() else unicodedata.normalize("NFC", cell).replace("\u200b", "").strip()


def column_letter(index: int) -> str:
    """A spreadsheet's name for the column of this index: A for 0, AA for 26."""
    return (column_letter(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)


def listed(items: Iterable[object], most: int = 12) -> str:
    """The first `most` items, as text for a message."""
    texts = [str(item) for item in items]
    return ", ".join(texts[:most]) + (f" and {len(texts) - most} more" if len(texts) > most else "")
