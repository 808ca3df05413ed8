"""Numbers as people type them: decimal commas, grouped digits, other minus signs."""

import math
import re
import unicodedata
from collections.abc import Iterable

from spacerisk.errors import InputError

_PLAIN = re.compile(r"[+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?", re.ASCII)
_EITHER_WAY = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}")
_SPACED = re.compile(r"[+-]?\d{1,3}(?:[ '’]\d{3})+(?:[.,]\d+)?")
_GROUPED = {
    ".": re.compile(r"[+-]?[1-9]\d{0,2}(?:,\d{3})+(?:\.\d*)?"),
    ",": re.compile(r"[+-]?[1-9]\d{0,2}(?:\.\d{3})+(?:,\d*)?"),
}


def parse_number(text: str, *, decimal_mark: str | None = None) -> float:
    """A finite number. "1,500" is refused as ambiguous unless the file's `decimal_mark` is known."""
    clean = _clean(text)
    if match := _EITHER_WAY.fullmatch(clean):
        if match[1] == (decimal_mark or "."):
            return float(clean.replace(",", "."))
        raise InputError(
            f"'{text.strip()}' is ambiguous: its '{match[1]}' may mark decimals or thousands",
            fix=f"Write {clean.replace(match[1], '')} or {float(clean.replace(',', '.')):g}.",
        )
    read = _read(clean)
    if read is None or not math.isfinite(read[0]):
        raise InputError(f"'{text.strip()[:60]}' is not a number", fix="Write a number such as 12, 0.5 or 1e-6.")
    return read[0]


def is_number(text: str) -> bool:
    """Whether the text is a number by any convention."""
    return len(text) < 100 and _read(_clean(text)) is not None


def find_decimal_mark(cells: Iterable[str]) -> str | None:
    """The decimal mark that the unambiguous numbers among `cells` show: ".", ",", "both" or None."""
    marks = set()
    for cell in cells:
        if "," in cell or ("." in cell and "." not in marks):
            clean = _clean(cell).split(" ")[0]  # a unit may follow
            if not _EITHER_WAY.fullmatch(clean) and (read := _read(clean)):
                marks.add(read[1])
    marks.discard("")
    return "both" if len(marks) > 1 else next(iter(marks), None)


def _clean(text: str) -> str:
    if not text.isascii():
        # NFKC alone would read 10² as 102.
        text = re.sub(r"[⁰¹²³⁴-⁹]", "?", text)
        text = unicodedata.normalize("NFKC", text).replace("−", "-").replace("–", "-")
    text = text.strip().lower()
    if _SPACED.fullmatch(text):
        mark = "0" if re.search("[.,]", text) else ""  # the grouping is known, so the mark is a decimal one
        return re.sub("[ '’]", "", text) + mark
    return text


def _read(text: str) -> tuple[float, str] | None:
    """The value and the decimal mark that its spelling shows."""
    if _PLAIN.fullmatch(text):
        return float(text), "." if "." in text else ""
    if _PLAIN.fullmatch(pointed := text.replace(",", ".")):
        return float(pointed), ","
    for mark, pattern in _GROUPED.items():
        if pattern.fullmatch(text):
            return float(text.replace("," if mark == "." else ".", "").replace(",", ".")), mark
    if _PLAIN.fullmatch(fortran := text.replace("d", "e")):
        return float(fortran), ""
    return None
