"""The page and the styles of a filing, in points. Both the Word file and the count of its pages are made from these."""

from dataclasses import dataclass

FONT = "Arial"
INK = "1F3552"
TINTS = {"good": "E2F0DF", "bad": "F6CFCB", "unsure": "FCE9C8", "header": "DFE5EE"}
MARGIN_PT = 66.0
CELL_SIDE_PT, CELL_TOP_PT, RULE_PT = 4.0, 2.0, 0.5
ROWS_KEPT_TOGETHER = 10


@dataclass(frozen=True)
class Page:
    width_pt: float
    height_pt: float

    @property
    def text_width_pt(self) -> float:
        return self.width_pt - 2 * MARGIN_PT

    @property
    def text_height_pt(self) -> float:
        return self.height_pt - 2 * MARGIN_PT


LETTER, A4 = Page(612.0, 792.0), Page(595.3, 841.9)


@dataclass(frozen=True)
class Style:
    """Space goes before a paragraph and hardly ever after, since editors differ in how they add the two."""

    size_pt: float
    line_pt: float
    before_pt: float = 0.0
    indent_pt: float = 0.0
    bold: bool = False
    colour: str = "000000"


PARAGRAPHS = {
    "Normal": Style(10, 13, 7),
    "Title": Style(24, 30, 24, bold=True, colour=INK),
    "Subtitle": Style(15, 20, 6, colour=INK),
    "Heading 1": Style(14, 18, 20, bold=True, colour=INK),
    "Heading 2": Style(11, 14, 13, bold=True, colour=INK),
    "TOC Heading": Style(14, 18, 20, bold=True, colour=INK),
    "Lead": Style(11, 14, 14, bold=True, colour=INK),
    "toc 1": Style(10, 13, 4),
    "toc 2": Style(10, 13, 0, indent_pt=16),
    "Caption": Style(9, 12, 10, bold=True, colour=INK),
    "Picture": Style(10, 13, 8),
    "List Bullet": Style(10, 13, 3, indent_pt=18),
    "Note": Style(9, 11.5, 5, indent_pt=10),
    "Table Text": Style(8.5, 11),
    "Table Heading": Style(8.5, 11, bold=True),
    "Header": Style(8, 10, colour="555555"),
    "Footer": Style(8, 10, colour="555555"),
}
UNDER_TABLE_CAPTION_PT = 3.0
