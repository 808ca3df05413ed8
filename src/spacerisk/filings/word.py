"""A filing's blocks as a Word file. Text enters only as the content of runs, so none of it can become a field."""

import io
from collections.abc import Sequence
from typing import Any

from docx.document import Document
from docx.shared import Pt
from docx.text.paragraph import Paragraph as WordParagraph

from spacerisk.filings import layout
from spacerisk.filings.blocks import Block, Heading, Paragraph, Picture, Shaded, Table, Text, spans, text_of
from spacerisk.filings.styles import CELL_SIDE_PT, CELL_TOP_PT, PARAGRAPHS, RULE_PT, TINTS, UNDER_TABLE_CAPTION_PT, Page
from spacerisk.filings.word_setup import element, new_document

_LONGEST_HEADER = 110
_LONGEST_WHOLE_ROW = 800  # characters; Word cuts off a row that must stay whole and is taller than the page


def word_file(blocks: Sequence[Block], page: Page, *, title: str, author: str, footer: str) -> bytes:
    """The .docx file, with `title` at the head of each page, and `footer` and the page's number at its foot."""
    document = new_document(page, title, author)
    writer, numbers, pages = _Writer(document, page), layout.captions(blocks), layout.first_pages(blocks, page)
    headings = {index: block for index, block in enumerate(blocks) if isinstance(block, Heading)}
    for index, block in enumerate(blocks):
        if isinstance(block, Heading):
            writer.heading(block, index)
        elif isinstance(block, Paragraph):
            writer.paragraph(block)
        elif isinstance(block, Table):
            writer.table(block, numbers.get(index))
        elif isinstance(block, Picture):
            writer.picture(block, numbers[index])
        else:
            writer.contents(headings, pages)
    writer.margins(title, footer, max(pages.values()))
    document.save(file := io.BytesIO())
    return file.getvalue()


def _twips(points: float) -> int:
    return round(20 * points)


def _mark(kind: str) -> Any:
    return element("r", element("fldChar", fldCharType=kind))


def _run(text: str, style: str = "") -> Any:
    run = element("r")
    run.text = text
    if style:
        run.style = style
    return run


def _field_start(code: str) -> list[Any]:
    instruction = element("instrText")
    instruction.text = f" {code} "
    instruction.set("{http://www.w3.org/XML/1998/namespace}space", "preserve")
    return [_mark("begin"), element("r", instruction), _mark("separate")]


def _field(code: str, result: object) -> list[Any]:
    """A field with its result written in, which is what an editor shows until it updates the field."""
    return [*_field_start(code), _run(str(result)), _mark("end")]


def _runs(text: Text) -> list[Any]:
    return [_run(span.text, span.style) for span in spans(text)]


def _bookmark(index: int) -> str:
    return f"_Toc{900_000 + index}"


class _Writer:
    def __init__(self, document: Document, page: Page) -> None:
        self._document, self._page = document, page
        self._end = document.element.body.sectPr
        self._style_ids = {name: document.styles[name].style_id for name in PARAGRAPHS}

    def _made(self, style: str, content: list[Any], *, keep_with_next: bool = False) -> Any:
        """A paragraph. python-docx would search the styles anew for each, which is slow in a long table."""
        settings = [element("pStyle", val=self._style_ids[style]), *([element("keepNext")] if keep_with_next else [])]
        return element("p", element("pPr", *settings), *content)

    def _add(self, style: str, content: list[Any], *, keep_with_next: bool = False) -> WordParagraph:
        self._end.addprevious(made := self._made(style, content, keep_with_next=keep_with_next))
        return WordParagraph(made, self._document)

    def paragraph(self, block: Paragraph, content: list[Any] | None = None) -> None:
        added = self._add(block.style, content or _runs(block.text), keep_with_next=block.keep_with_next)
        if block.new_page:
            added.paragraph_format.page_break_before = True

    def heading(self, block: Heading, index: int) -> None:
        start, end = element("bookmarkStart", id=index, name=_bookmark(index)), element("bookmarkEnd", id=index)
        self.paragraph(block.paragraph, [start, *_runs(block.text), end])

    def contents(self, headings: dict[int, Heading], pages: dict[int, int]) -> None:
        for index, heading in headings.items():
            entry = [*_runs(heading.text), _run("\t"), *_field(f"PAGEREF {_bookmark(index)} \\h", pages[index])]
            opening = _field_start('TOC \\o "1-2" \\h \\z \\u') if index == min(headings) else []
            closing = [_mark("end")] if index == max(headings) else []
            link = element("hyperlink", *entry, anchor=_bookmark(index), history=1)
            self._add(f"toc {heading.level}", [*opening, link, *closing])

    def _caption(self, title: str, label: str, number: int, *, above: bool) -> WordParagraph:
        content = [_run(f"{label} "), *_field(f"SEQ {label} \\* ARABIC", number), *_runs(f". {title}")]
        return self._add("Caption", content, keep_with_next=above)

    def picture(self, block: Picture, number: tuple[str, int]) -> None:
        run = self._add("Picture", [], keep_with_next=True).add_run()
        run.add_picture(io.BytesIO(block.image), Pt(block.width_pt), Pt(block.height_pt))
        run.element.xpath(".//wp:docPr")[0].set("descr", spans(block.title)[0].text)
        self._caption(block.title, *number, above=False)

    def table(self, block: Table, number: tuple[str, int] | None) -> None:
        if number:
            above = self._caption(block.title, *number, above=True)
        else:
            above = self._add("Table Text", [], keep_with_next=True)
        above.paragraph_format.space_after = Pt(UNDER_TABLE_CAPTION_PT)
        widths = [_twips(each) for each in layout.column_widths_pt(block, self._page)]
        rule = {"val": "single", "sz": round(8 * RULE_PT), "space": 0, "color": "A9B4C4"}
        margins_pt = {"top": CELL_TOP_PT, "left": CELL_SIDE_PT, "bottom": CELL_TOP_PT, "right": CELL_SIDE_PT}
        settings = element(
            "tblPr",
            element("tblStyle", val="TableGrid"),
            element("tblW", w=sum(widths), type="dxa"),
            element("tblBorders", *(element(side, **rule) for side in (*margins_pt, "insideH", "insideV"))),
            element("tblLayout", type="fixed"),
            element("tblCellMar", *(element(side, w=_twips(pt), type="dxa") for side, pt in margins_pt.items())),
        )
        grid = element("tblGrid", *(element("gridCol", w=width) for width in widths))
        rows = (self._row(block, index, widths) for index in range(len(block.rows) + 1))
        self._end.addprevious(element("tbl", settings, grid, *rows))

    def _row(self, table: Table, index: int, widths: list[int]) -> Any:
        cells, settings = table.rows[index - 1] if index else table.columns, element("trPr")
        if sum(len(span.text) for cell in cells for span in spans(text_of(cell))) < _LONGEST_WHOLE_ROW:
            settings.append(element("cantSplit"))
        if not index:
            settings.append(element("tblHeader"))
        elif table.least_row_pt:
            settings.append(element("trHeight", val=_twips(table.least_row_pt), hRule="atLeast"))
        row, keep = element("tr", settings), layout.keeps_with_next(table, index)
        for cell, width in zip(cells, widths, strict=True):
            look = element("tcPr", element("tcW", w=width, type="dxa"))
            if tone := "header" if not index else cell.tone if isinstance(cell, Shaded) else "":
                look.append(element("shd", val="clear", color="auto", fill=TINTS[tone]))
            text = self._made("Table Text" if index else "Table Heading", _runs(text_of(cell)), keep_with_next=keep)
            row.append(element("tc", look, text))
        return row

    def margins(self, title: str, footer: str, pages: int) -> None:
        section, title = self._document.sections[0], " ".join(title.split())
        head = title if len(title) <= _LONGEST_HEADER else f"{title[:_LONGEST_HEADER]}…"
        section.header.paragraphs[0]._p.extend(_runs(head))
        count = [_run("\tPage "), *_field("PAGE", 1), _run(" of "), *_field("NUMPAGES", pages)]
        section.footer.paragraphs[0]._p.extend([*_runs(footer), *count])
