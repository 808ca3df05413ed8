"""Column widths, and the page of each heading.

A Word file holds no pages: the editor makes them. So that the contents list is right before anyone updates it, the
pages are counted here, from the widths of Helvetica, which Arial and Liberation Sans share.
"""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache
from pathlib import Path

import matplotlib
import numpy as np
from fontTools.agl import toUnicode

from spacerisk.filings.blocks import Block, Heading, Paragraph, Picture, Table, Text, spans, text_of
from spacerisk.filings.styles import (
    CELL_SIDE_PT,
    CELL_TOP_PT,
    PARAGRAPHS,
    ROWS_KEPT_TOGETHER,
    RULE_PT,
    UNDER_TABLE_CAPTION_PT,
    Page,
    Style,
)

_LONGEST_WORD_PT = 90.0  # a longer one is broken, or it would squeeze the other columns


@cache
def _widths(bold: bool) -> dict[str, float]:
    """Each character's width in ems, from the metrics that matplotlib ships."""
    path = Path(matplotlib.get_data_path(), "fonts", "pdfcorefonts", f"Helvetica{'-Bold' * bold}.afm")
    found = re.findall(r"WX (\d+) ; N (\w+) ;", path.read_text(encoding="latin-1"))
    return {toUnicode(name): int(width) / 1000 for width, name in found} | {"\u00a0": 0.278}


@lru_cache(maxsize=65_536)
def _ems(text: str, bold: bool) -> float:
    def other(letter: str) -> float:
        return 0.0 if unicodedata.combining(letter) else 1.0 if unicodedata.east_asian_width(letter) in "WF" else 0.58

    widths = _widths(bold)
    return sum(widths.get(letter) or other(letter) for letter in text)


def _words(text: Text, style: Style) -> Iterator[tuple[float, float] | None]:
    """The width of each word, and of the spaces after it. None ends a line."""
    for span in spans(text):
        bold = style.bold or span.style == "Strong"
        for word in re.findall(r"\n|[^ \n]*?[a-zA-Z\d]-(?=[a-zA-Z\d])|[^ \n]+ *| +", span.text):
            bare = word.rstrip(" ")
            gap = 0.278 * (len(word) - len(bare))
            yield None if word == "\n" else (_ems(bare, bold) * style.size_pt, gap * style.size_pt)


def _height_pt(text: Text, style: Style, width_pt: float) -> float:
    lines, used_pt, room_pt = 1, 0.0, max(width_pt - style.indent_pt, style.size_pt)
    for word in _words(text, style):
        if word is None:
            lines, used_pt = lines + 1, 0.0
            continue
        if used_pt and used_pt + word[0] > room_pt:
            lines, used_pt = lines + 1, 0.0
        broken = int(word[0] // room_pt)
        lines, used_pt = lines + broken, used_pt + word[0] - broken * room_pt + word[1]
    return lines * style.line_pt


def column_widths_pt(table: Table, page: Page) -> list[float]:
    """Widths that fill the page: room for each column's longest word, and the rest by the length of its text."""
    if table.shares:
        return [round(page.text_width_pt * share / sum(table.shares), 1) for share in table.shares]
    least, wanted = np.zeros((2, len(table.columns)))
    for row in (table.columns, *table.rows):
        style = PARAGRAPHS["Table Heading" if row is table.columns else "Table Text"]
        for index, cell in enumerate(row):
            words = [word for word in _words(text_of(cell), style) if word]
            least[index] = max([least[index], *(min(word[0], _LONGEST_WORD_PT) for word in words)])
            whole_pt = sum(map(sum, words)) / (2 if row is table.columns else 1)
            wanted[index] = max(wanted[index], least[index], min(whole_pt, page.text_width_pt))
    least, wanted = (each + 2 * CELL_SIDE_PT + 1.5 for each in (least, wanted))
    spare_pt = page.text_width_pt - least.sum()
    if spare_pt > 0 and wanted.sum() > page.text_width_pt:
        wanted = least + spare_pt * (wanted - least) / (wanted - least).sum()
    elif spare_pt <= 0:
        wanted = least
    return (wanted * page.text_width_pt / wanted.sum()).round(1).tolist()


def keeps_with_next(table: Table, row: int) -> bool:
    """Whether a row, with the header as 0, stays on the page of the next. A short table stays whole."""
    if row == len(table.rows):
        return table.keep_with_next
    return row in (0, 1, len(table.rows) - 1) or len(table.rows) <= ROWS_KEPT_TOGETHER


def captions(blocks: Sequence[Block]) -> dict[int, tuple[str, int]]:
    """The label and the number of each caption, by the index of its block."""
    counts, found = {"Table": 0, "Figure": 0}, {}
    for index, block in enumerate(blocks):
        if isinstance(block, Table | Picture) and block.title:
            label = "Table" if isinstance(block, Table) else "Figure"
            counts[label] += 1
            found[index] = label, counts[label]
    return found


@dataclass(frozen=True)
class _Box:
    """A paragraph or a table row. `header_pt` is the height of the header row that a new page repeats above it."""

    block: int
    height_pt: float
    before_pt: float = 0.0
    keep_with_next: bool = False
    new_page: bool = False
    header_pt: float = 0.0


def _boxes(blocks: Sequence[Block], page: Page) -> Iterator[_Box]:
    numbers = captions(blocks)

    def box(index: int, paragraph: Paragraph, after_pt: float = 0.0) -> _Box:
        style = PARAGRAPHS[paragraph.style]
        height_pt = _height_pt(paragraph.text, style, page.text_width_pt) + after_pt
        return _Box(index, height_pt, style.before_pt, paragraph.keep_with_next, paragraph.new_page)

    for index, block in enumerate(blocks):
        label = "{} {}. ".format(*numbers[index]) if index in numbers else ""
        if isinstance(block, Heading | Paragraph):
            yield box(index, block.paragraph if isinstance(block, Heading) else block)
        elif isinstance(block, Picture):
            yield _Box(index, block.height_pt, PARAGRAPHS["Picture"].before_pt, keep_with_next=True)
            yield box(index, Paragraph(label + block.title, "Caption"))
        elif isinstance(block, Table):
            caption = Paragraph(label + block.title, "Caption" if label else "Table Text", keep_with_next=True)
            yield box(index, caption, UNDER_TABLE_CAPTION_PT)
            yield from _rows(index, block, page)
        else:
            headings = (each for each in blocks if isinstance(each, Heading))
            yield from (box(index, Paragraph(each.text, f"toc {each.level}")) for each in headings)


def _rows(index: int, table: Table, page: Page) -> Iterator[_Box]:
    widths_pt, header_pt = column_widths_pt(table, page), 0.0
    for number, row in enumerate((table.columns, *table.rows)):
        style = PARAGRAPHS["Table Text" if number else "Table Heading"]
        cells = zip(row, widths_pt, strict=True)
        text_pt = max(_height_pt(text_of(cell), style, width - 2 * CELL_SIDE_PT) for cell, width in cells)
        height_pt = max(text_pt, table.least_row_pt if number else 0.0) + 2 * CELL_TOP_PT + RULE_PT
        yield _Box(index, height_pt, keep_with_next=keeps_with_next(table, number), header_pt=header_pt)
        header_pt = header_pt or height_pt


def _chains(boxes: Iterator[_Box], room_pt: float) -> Iterator[list[_Box]]:
    """The runs of boxes that stay on one page. An editor gives up a run that no page can hold."""
    chain: list[_Box] = []
    for box in boxes:
        chain.append(box)
        if not box.keep_with_next:
            fits = sum(each.before_pt + each.height_pt for each in chain) <= room_pt
            yield from [chain] if fits else ([each] for each in chain)
            chain = []
    yield from ([each] for each in chain)


def first_pages(blocks: Sequence[Block], page: Page) -> dict[int, int]:
    """The page on which each block starts, by its index."""
    found: dict[int, int] = {}
    number, used_pt, room_pt = 1, 0.0, page.text_height_pt
    for chain in _chains(_boxes(blocks, page), room_pt):
        first, height_pt = chain[0], sum(each.before_pt + each.height_pt for each in chain)
        if first.new_page:
            number, used_pt = number + 1, 0.0
        elif used_pt and used_pt + height_pt > room_pt:
            number, used_pt = number + 1, first.header_pt - first.before_pt
        for box in chain:
            found.setdefault(box.block, number)
        used_pt += height_pt
        while used_pt > room_pt:
            number, used_pt = number + 1, used_pt - room_pt
    return found
