"""What a section of the report is made of. All text is plain, and is escaped where it is shown."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

from spacerisk.names import Key

Tone = Literal["", "good", "bad", "unsure"]


@dataclass(frozen=True)
class Figure:
    """A headline figure. `key` is its result key, by which it is marked if its coverage record says it is too kind."""

    label: str
    value: str
    note: str = ""
    tone: Tone = ""
    key: Key = ""


@dataclass(frozen=True)
class Summary:
    """The few figures that matter, and whole sentences on what drives them.

    `warnings` are the warnings to read with those figures. The terminal shows the `leading` drivers only.
    """

    figures: Sequence[Figure] = ()
    drivers: Sequence[str] = ()
    warnings: Sequence[str] = ()
    leading: int = 3


@dataclass(frozen=True)
class Heading:
    text: str


@dataclass(frozen=True)
class Text:
    """A paragraph. One with a `tone` is set off as a notice."""

    text: str
    tone: Tone = ""


@dataclass(frozen=True)
class Chart:
    """A plotly.js figure; `report.charts` makes the usual ones. Two that are not `wide` share a row."""

    title: str
    data: Sequence[dict[str, Any]]
    layout: dict[str, Any]
    caption: str = ""
    wide: bool = False
    height: int = 340


@dataclass(frozen=True)
class Point:
    """One item of a list in a cell: a bold `lead`, its `text`, and the model `keys` that it is about."""

    lead: str
    text: str
    keys: Sequence[str] = ()
    tone: Tone = ""


@dataclass(frozen=True)
class Cell:
    """A table cell that shows as `text`, and goes to the CSV file as `value` (by default the same text).

    `points` are listed under the text, and `more` of them are folded away until they are asked for or printed.
    """

    text: str
    value: object = None
    tone: Tone = ""
    points: Sequence[Point] = ()
    more: Sequence[Point] = ()


@dataclass(frozen=True)
class Table:
    """Floats show with three digits and go to the CSV file whole. Put units in the column names.

    The screen shows the first `shown` rows until the rest are asked for, and all are printed. With `csv`, a file name
    without its ending, they are written too; `shown=0` makes a table that is only a file.
    """

    title: str
    columns: Sequence[str]
    rows: Sequence[Sequence[object]]
    caption: str = ""
    csv: str = ""
    shown: int = 25


@dataclass(frozen=True)
class Picture:
    """An SVG drawing, placed as it is: pass each user's text in it through `markupsafe.escape`."""

    title: str
    svg: str
    caption: str = ""


@dataclass(frozen=True)
class Widget:
    """Our own HTML and script, placed as they are; users' text travels only in `data`.

    `script` is the body of a function of (root, data), run once plotly has loaded. It may call
    `spacerisk.plot(element, data, layout)` and `spacerisk.plain(text)`, which escapes text for plotly.
    """

    title: str
    html: str
    script: str
    data: Any = None
    caption: str = ""


Block = Heading | Text | Chart | Table | Picture | Widget
