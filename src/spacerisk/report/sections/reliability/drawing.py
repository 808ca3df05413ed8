"""The pieces of SVG that the block diagram and the fault tree share."""

import unicodedata
from collections.abc import Iterable, Sequence

from markupsafe import escape

INK = "#333"
_FILLS = ((1e-4, "#FFFFFF"), (1e-3, "#FEFAE0"), (1e-2, "#FCEFB4"), (1e-1, "#FDD58A"), (1.0, "#F8B07A"))
_LOST = "#D9D9D9"
SHADING = "The darker a box, the likelier its failure; a grey one has failed."


def picture(width: float, height: float, label: str, shapes: Iterable[str]) -> str:
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width:g}" height="{height:g}" viewBox="0 0 {width:g} '
        f'{height:g}" role="img" aria-label="{escape(label)}" font-size="12" fill="{INK}">{"".join(shapes)}</svg>'
    )


def fill_for(failure_probability: float | None) -> str:
    return next((fill for limit, fill in _FILLS if (failure_probability or 0) < limit), _LOST)


def rectangle(x: float, y: float, width: float, height: float, fill: str, more: str = 'rx="3"') -> str:
    return f'<rect x="{x:g}" y="{y:g}" width="{width:g}" height="{height:g}" fill="{fill}" stroke="{INK}" {more}/>'


def wire(path: str, more: str = "") -> str:
    return f'<path d="{path}" fill="none" stroke="{INK}" {more}/>'


def text(x: float, y: float, words: str, room: float, size: int = 12, more: str = 'text-anchor="middle"') -> str:
    """One line, cut to `room` pixels; hovering shows it whole."""
    shown, letters = words, room / (0.57 * size)
    while _width(shown) > letters:
        shown = shown[: min(len(shown) - 2, int(letters))] + "…"
    title = "" if shown == words else f"<title>{escape(words)}</title>"
    return f'<text x="{x:g}" y="{y:g}" font-size="{size}" {more}>{title}{escape(shown)}</text>'


def box(x: float, y: float, width: float, height: float, lines: Sequence[str], fill: str, rounded: bool = False) -> str:
    """A box whose first line is its name."""
    lines = [line for line in lines if line]
    top = y + height / 2 - 6.5 * len(lines) + 10
    middle = x + width / 2
    shapes = [rectangle(x, y, width, height, fill, f'rx="{height / 2 if rounded else 3:g}"')]
    shapes.append(text(middle, top, lines[0], width - 10, more='text-anchor="middle" font-weight="600"'))
    shapes += [text(middle, top + 13 * row, line, width - 10, 10) for row, line in enumerate(lines[1:], 1)]
    return "".join(shapes)


def _width(words: str) -> int:
    return sum(2 if unicodedata.east_asian_width(letter) in "WF" else 1 for letter in words)
