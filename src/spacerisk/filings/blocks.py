"""What a filing is made of. All text is plain: nothing in it is read as markup or as a field."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from spacerisk.report.blocks import Tone

# What XML cannot hold, and the marks of direction with which a name could reverse the figures after it.
_UNPRINTABLE = re.compile(r"[\x00-\x08\x0e-\x1f\x7f-\x84\x86-\x9f\ud800-\udfff\ufffe\uffff\u202a-\u202e\u2066-\u2069]")
_NEW_LINE = re.compile(r"\r\n|[\r\x0b\x0c\x85\u2028\u2029]")


def printable(text: str) -> str:
    """The text with one kind of line end, a space for a tab, and U+FFFD for each other control character."""
    return _UNPRINTABLE.sub("\ufffd", _NEW_LINE.sub("\n", text)).replace("\t", " ")


@dataclass(frozen=True)
class Span:
    """A stretch of text in one character style."""

    text: str
    style: Literal["", "Strong", "Blank"] = ""


Text = str | Span | Sequence[str | Span]


def spans(text: Text) -> tuple[Span, ...]:
    pieces = [text] if isinstance(text, str | Span) else text
    styled = (each if isinstance(each, Span) else Span(each) for each in pieces)
    return tuple(Span(printable(each.text), each.style) for each in styled if each.text)


def strong(text: str) -> Span:
    return Span(text, "Strong")


@dataclass(frozen=True)
class Paragraph:
    """`style` is a name in `styles.PARAGRAPHS`."""

    text: Text
    style: str = "Normal"
    keep_with_next: bool = False
    new_page: bool = False


@dataclass(frozen=True)
class Heading:
    text: str
    level: int = 1
    new_page: bool = False

    @property
    def paragraph(self) -> Paragraph:
        return Paragraph(self.text, f"Heading {self.level}", keep_with_next=True, new_page=self.new_page)


@dataclass(frozen=True)
class Shaded:
    """A table cell that is tinted by its verdict."""

    text: Text
    tone: Tone


Cell = Text | Shaded


def text_of(cell: Cell) -> Text:
    return cell.text if isinstance(cell, Shaded) else cell


@dataclass(frozen=True)
class Table:
    """A table under a numbered caption, or with none if it has no title. `shares` fix the columns' widths."""

    title: str
    columns: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    shares: Sequence[float] = ()
    least_row_pt: float = 0.0
    keep_with_next: bool = False


@dataclass(frozen=True)
class Picture:
    """A PNG or JPEG image over a numbered caption."""

    title: str
    image: bytes
    width_pt: float
    height_pt: float


@dataclass(frozen=True)
class Contents:
    """The place of the contents list."""


Block = Paragraph | Heading | Table | Picture | Contents
