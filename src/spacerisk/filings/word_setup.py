"""An empty Word document with a filing's page, styles and properties."""

from datetime import UTC, datetime
from typing import Any

import docx
from docx.document import Document
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH, WD_LINE_SPACING, WD_TAB_ALIGNMENT, WD_TAB_LEADER
from docx.opc.constants import RELATIONSHIP_TYPE
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Pt, RGBColor

from spacerisk.filings.blocks import printable
from spacerisk.filings.styles import FONT, MARGIN_PT, PARAGRAPHS, Page, Style

_LONGEST_PROPERTY = 255


def element(tag: str, *children: Any, **attributes: object) -> Any:
    """An element of WordprocessingML, for what python-docx has no call."""
    made = OxmlElement(f"w:{tag}", {qn(f"w:{name}"): str(value) for name, value in attributes.items()})
    made.extend(children)
    return made


def new_document(page: Page, title: str, author: str) -> Document:
    document = docx.Document()
    section = document.sections[0]
    section.page_width, section.page_height = Pt(page.width_pt), Pt(page.height_pt)
    section.left_margin = section.right_margin = section.top_margin = section.bottom_margin = Pt(MARGIN_PT)
    section.header_distance = section.footer_distance = Pt(MARGIN_PT / 2)
    for name, style in PARAGRAPHS.items():
        _define(document, name, style, page)
    blank = document.styles.add_style("Blank", WD_STYLE_TYPE.CHARACTER)
    blank.element.get_or_add_rPr().append(element("shd", val="clear", color="auto", fill="FFF200"))

    properties = document.core_properties
    properties.title, properties.author = (printable(each)[:_LONGEST_PROPERTY] for each in (title, author))
    properties.comments = properties.last_modified_by = ""
    properties.created = properties.modified = datetime.now(UTC)
    _leave_the_template(document)
    return document


def _leave_the_template(document: Document) -> None:
    """Drop the thumbnail of python-docx's template, and the compatibility mode in which Word would open it."""
    relations = document.part.package.rels
    for key in [key for key, each in relations.items() if each.reltype == RELATIONSHIP_TYPE.THUMBNAIL]:
        del relations[key]
    for setting in document.settings.element.iter(qn("w:compatSetting")):
        if setting.get(qn("w:name")) == "compatibilityMode":
            setting.set(qn("w:val"), "15")


def _define(document: Document, name: str, given: Style, page: Page) -> None:
    styles = document.styles
    is_words_own = name.startswith("toc")
    style = styles[name] if name in styles else styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH, builtin=is_words_own)
    for tag in ("rFonts", "spacing", "kern", "pBdr", "contextualSpacing", "tabs", "i", "iCs", "color", "szCs"):
        for old in list(style.element.iter(qn(f"w:{tag}"))):
            old.getparent().remove(old)
    font, paragraph = style.font, style.paragraph_format
    font.name, font.size, font.bold = FONT, Pt(given.size_pt), given.bold
    font.color.rgb = RGBColor.from_string(given.colour)
    paragraph.space_before, paragraph.space_after = Pt(given.before_pt), Pt(0)
    paragraph.line_spacing = Pt(given.line_pt)
    paragraph.line_spacing_rule = WD_LINE_SPACING.AT_LEAST  # an exact one would clip pictures and tall scripts
    paragraph.left_indent, paragraph.keep_together = Pt(given.indent_pt), True
    if is_words_own or name in ("Header", "Footer"):
        leader = WD_TAB_LEADER.DOTS if is_words_own else WD_TAB_LEADER.SPACES
        paragraph.tab_stops.add_tab_stop(Pt(page.text_width_pt), WD_TAB_ALIGNMENT.RIGHT, leader)
    if name == "Picture":
        paragraph.alignment = WD_ALIGN_PARAGRAPH.CENTER
    if name == "Note":
        rule = element("left", val="single", sz=12, space=6, color="A9B4C4")
        style.element.pPr.find(qn("w:spacing")).addprevious(element("pBdr", rule))
