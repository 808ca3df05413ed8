"""The raw cells of a file, for a reader that finds its own header."""

from collections.abc import Iterator
from pathlib import Path

from spacerisk.files.sheets import Line, separated
from spacerisk.files.text import MAX_TEXT_BYTES, decode, read_bytes
from spacerisk.files.workbook import is_workbook, read_sheets

Grid = Iterator[Line]


def candidate_grids(path: Path, sheet: str | None, separators: str) -> Iterator[tuple[Grid, str]]:
    """Each candidate grid of cells, with its separator: one per separator for text, one per sheet for xlsx."""
    content = read_bytes(path, max_bytes=MAX_TEXT_BYTES)
    if is_workbook(content, path):
        sheets = sorted(read_sheets(content, path, sheet), key=lambda each: each.hidden)
        yield from ((iter(each.lines), "") for each in sheets)
    else:
        text = decode(content, path)
        yield from ((separated(text, separator, path), separator) for separator in separators)
