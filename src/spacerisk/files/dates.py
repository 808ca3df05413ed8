"""Dates as people type them, in UTC."""

import re
import unicodedata
from collections.abc import Iterable
from datetime import UTC, datetime

from spacerisk.errors import InputError

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_CLOCK = re.compile(r"[ t,]+(\d{1,2})(:\d\d(?::\d\d(?:[.,]\d+)?)?) ?([ap]m)? ?(?:z|utc|gmt)?([+-]\d\d:?(?:\d\d)?)?$")
_YEAR_FIRST = re.compile(r"(\d{4})[-/.年] ?(\d{1,2})[-/.月] ?(\d{1,2})日?")
_YEAR_LAST = re.compile(r"(\d{1,2})([-/.]) ?(\d{1,2})\2 ?(\d{4})")
_DAY, _MONTH = r"(?P<day>\d{1,2})(?:st|nd|rd|th)?", r"(?P<month>[a-z]{3,9})\.?"
_NAMED = (
    re.compile(rf"{_DAY}[-/. ]*{_MONTH}[-/, ]*(?P<year>\d{{4}})"),
    re.compile(rf"{_MONTH}[-/ ]*{_DAY}[-/, ]+(?P<year>\d{{4}})"),
    re.compile(rf"(?P<year>\d{{4}})[-/ ]*{_MONTH}[-/ ]*{_DAY}"),
)
_FIX = "Write it as year-month-day, such as 2027-03-01."


def parse_date(text: str, *, day_first: bool | None = None) -> datetime:
    """A date, with or without a time. "03/04/2027" is refused as ambiguous unless `day_first` is known.

    "03.04.2027" is the 3rd of April: those who write dots put the day first.
    """
    day_text, clock = _split(text)
    try:
        if (day := _day(day_text, day_first)) is not None:
            day_text = "{:04}-{:02}-{:02}".format(*day)
        moment = datetime.fromisoformat(day_text.upper() + clock)
        return moment.astimezone(UTC) if moment.tzinfo else moment.replace(tzinfo=UTC)
    except InputError:
        raise
    except (ValueError, OverflowError):
        raise InputError(f"'{text.strip()[:60]}' is not a date", fix=_FIX) from None


def find_day_first(cells: Iterable[str], marks: str = "-/.") -> bool | None:
    """Whether the dates written with these `marks` put the day first, if one shows it and none says otherwise."""
    orders = set()
    for cell in cells:
        match = _YEAR_LAST.fullmatch(_split(cell)[0])
        if match and match[2] in marks and max(int(match[1]), int(match[3])) > 12:
            orders.add(int(match[1]) > 12)
    return orders.pop() if len(orders) == 1 else None


def _split(text: str) -> tuple[str, str]:
    """The day as typed, and the time of day in ISO 8601 form."""
    clean = " ".join(unicodedata.normalize("NFKC", text[:100]).lower().split())
    clean = re.sub(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*,? | utc$", "", clean)
    if (match := _CLOCK.search(clean)) is None:
        return clean, ""
    hour = int(match[1]) % 12 + 12 * (match[3] == "pm") if match[3] else int(match[1])
    return clean[: match.start()], f"T{hour:02}{match[2]}{match[4] or ''}"


def _day(text: str, day_first: bool | None) -> tuple[int, int, int] | None:
    if match := _YEAR_FIRST.fullmatch(text):
        return int(match[1]), int(match[2]), int(match[3])
    if match := _YEAR_LAST.fullmatch(text):
        first, second, year = int(match[1]), int(match[3]), int(match[4])
        if max(first, second) > 12 or first == second:
            day_first = first > 12
        elif day_first is None and match[2] == ".":
            day_first = True
        elif day_first is None:
            raise InputError(f"'{text}' is ambiguous: the day or the month may come first", fix=_FIX)
        return (year, second, first) if day_first else (year, first, second)
    for pattern in _NAMED:
        if match := pattern.fullmatch(text):
            return int(match["year"]), _MONTHS.index(match["month"][:3]) + 1, int(match["day"])
    return None
