"""The raw cells of a file, for a reader that finds its own header."""

from collections.abc import Iterator
from pathlib import Path

from spacerisk.files.sheets import Line, Sheet, separated
from spacerisk.files.text import MAX_TEXT_BYTES, decode, read_bytes
from spacerisk.files.workbook import is_workbook, read_sheets

Grid = Iterator[Line]


def candidate_grids(path: Path, sheet: str | None, separators: str) -> Iterator[tuple[Grid, str]]:
    """Each candidate grid of cells, with its separator: one per separator for text, one per sheet for xlsx."""
    return ((iter(each.lines), each.separator) for each in candidate_sheets(path, sheet, separators))


def candidate_sheets(path: Path, sheet: str | None, separators: str) -> list[Sheet]:
    """As `candidate_grids`, with what a workbook hides or marks. Hidden sheets come last."""
    content = read_bytes(path, max_bytes=MAX_TEXT_BYTES)
    if is_workbook(content, path):
        return sorted(read_sheets(content, path, sheet), key=lambda each: each.hidden)
    text = decode(content, path)
    return [Sheet(separated(text, separator, path), separator) for separator in separators]
