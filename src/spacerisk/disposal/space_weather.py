"""CelesTrak's space-weather files (https://celestrak.org/SpaceData/), in fixed-width or CSV form."""

import math
import re
from datetime import date
from pathlib import Path
from typing import NamedTuple

import numpy as np

from spacerisk.disposal.solar import SpaceWeather
from spacerisk.errors import InputError
from spacerisk.files import read_text
from spacerisk.files.ledger import Ledger, record
from spacerisk.files.tables import read_table
from spacerisk.names import fold

# A radio burst during the day's measurement says nothing of the ultraviolet, and NRLMSISE-00 collapses on it.
MOST_F107 = 400.0
LONGEST_GAP_DAYS = 92

_FIX = "Use SW-All.txt or SW-Last5Years.txt, or their CSV forms, as CelesTrak issues them."
_DATED = re.compile(r"(\d{4}) ([ \d]\d) ([ \d]\d) ")
_EPOCH = date(1970, 1, 1).toordinal()
_CSV_COLUMNS = ("DATE", "F10.7_OBS", "F10.7_OBS_CENTER81", "AP_AVG")
_TYPE_COLUMN = "F10.7_DATA_TYPE"
# CelesTrak's other columns, which NRLMSISE-00 with a daily Ap does not take.
_OTHER_COLUMNS = (
    *(f"{index}{eighth}" for index in ("KP", "AP") for eighth in range(1, 9)),
    *("BSRN", "ND", "KP_SUM", "CP", "C9", "ISN", "F10.7_ADJ", "F10.7_OBS_LAST81"),
    *("F10.7_ADJ_CENTER81", "F10.7_ADJ_LAST81"),
)
_TYPES = {"OBS": "OBSERVED", "INT": "OBSERVED", "PRD": "DAILY_PREDICTED", "PRM": "MONTHLY_PREDICTED"}
_RANKS = {"OBSERVED": 0, "DAILY_PREDICTED": 1, "MONTHLY_PREDICTED": 2, "MONTHLY_FIT": 3}
_MARKER = re.compile(r"(BEGIN|END)\s+(\w{1,40})")


class _Row(NamedTuple):
    line: int
    day: date
    f107: float
    mean: float
    ap: float

    def repeats(self, other: "_Row | None") -> bool:
        return other is not None and np.array_equal(self[2:], other[2:], equal_nan=True)


def read_space_weather(path: Path) -> SpaceWeather:
    """Read a CelesTrak space-weather file.

    It takes the observed F10.7 (not the one adjusted to 1 au), its centred 81-day mean and the daily Ap. Observed
    days come first, then the daily forecast, the monthly one and MONTHLY_FIT, each for the dates after the one before.
    A faulty file raises `InputError`.

    Parameters
    ----------
    path : Path
        SW-All or SW-Last5Years, as text or CSV.

    Returns
    -------
    SpaceWeather
        The record, for `RecordedActivity`.

    Notes
    -----
    Valid range: rows at most 92 days apart. A daily F10.7 above 400 is taken as a radio burst, and replaced by the
    81-day mean (our choice).

    References
    ----------
    .. [1] CelesTrak, https://celestrak.org/SpaceData/.
    """
    path = Path(path)
    text = read_text(path)
    notes: list[str] = []
    sections = _table_sections(path) if "f107obs" in fold(text[:5000]) else _fixed_sections(path, text, notes)
    rows: list[_Row] = []
    for name in sorted(sections, key=lambda name: _RANKS.get(name, 0)):
        _check(path, own := sections[name])
        # A forecast only continues the record. MONTHLY_FIT starts again at the first forecast day.
        later = [row for row in own if not rows or row.day > rows[-1].day]
        known = {row.day: row for row in rows}
        if differing := [row for row in own[: len(own) - len(later)] if not row.repeats(known.get(row.day))]:
            notes.append(
                f"{len(differing)} rows of {name}, from line {differing[0].line}, are not used: the observed days "
                "or a nearer forecast cover their dates."
            )
        _check(path, rows[-1:] + later[:1])
        rows += later
    if not rows:
        raise InputError("it holds no rows of space weather", fix=_FIX, file=path)
    record(Ledger(warnings={f"{path.name}: {note}": None for note in notes}))
    values = [
        (row.day.toordinal() - _EPOCH, row.f107 if row.f107 <= MOST_F107 else row.mean, row.mean, row.ap)
        for row in rows
    ]
    return SpaceWeather(*np.array(values, dtype=float).T.copy())


def _check(path: Path, rows: list[_Row]) -> None:
    for before, (line, day, f107, mean, ap) in zip([None, *rows], rows, strict=False):
        if not (40 <= f107 < 2000 and 40 <= mean <= MOST_F107 and (math.isnan(ap) or 0 <= ap <= 400)):
            cause = f"F10.7 {f107:g}, its mean {mean:g} or Ap {ap:g} is out of range"
            raise InputError(cause, fix=_FIX, file=path, line=line)
        if before and not 0 < (day - before.day).days <= LONGEST_GAP_DAYS:
            cause = f"{day} is not later than the row before, or comes over {LONGEST_GAP_DAYS} days after it"
            raise InputError(cause, fix=_FIX, file=path, line=line)


def _fixed_sections(path: Path, text: str, notes: list[str]) -> dict[str, list[_Row]]:
    sections: dict[str, list[_Row]] = {}
    name, is_open, stray = "OBSERVED", False, []
    for line, raw in enumerate(text.replace("\xa0", " ").split("\n"), start=1):
        row = raw.strip()
        if row[:1].isdigit():
            sections.setdefault(name, []).append(_fixed_row(path, line, row))
        elif marker := _MARKER.fullmatch(row.upper()):
            name, is_open = marker[2], marker[1] == "BEGIN"
        elif is_open and row and not row.startswith("#"):
            stray.append(line)
    if stray:
        notes.append(f"{len(stray)} lines among the rows, from line {stray[0]}, start with no date and are not read.")
    if is_open:
        notes.append(f"its {name} section has no END line, so the file may be cut short.")
    return sections


def _fixed_row(path: Path, line: int, row: str) -> _Row:
    try:
        if not (dated := _DATED.match(row)) or len(row) < 124 or row[116] != "." or row[122] != ".":
            raise ValueError
        ap = int(row[78:82]) if row[78:82].strip() else math.nan
        return _Row(line, date(*map(int, dated.groups())), float(row[112:118]), float(row[118:124]), ap)
    except ValueError:
        cause = "the row is cut short, or its date, Ap and F10.7 are not in their columns"
        raise InputError(cause, fix=_FIX, file=path, line=line) from None


def _table_sections(path: Path) -> dict[str, list[_Row]]:
    day, f107, mean, ap = _CSV_COLUMNS
    sections: dict[str, list[_Row]] = {}
    for row in read_table(path, required=_CSV_COLUMNS, optional=(_TYPE_COLUMN, *_OTHER_COLUMNS)):
        daily_ap = row.number(ap) if row.has(ap) else math.nan
        name = _TYPES.get(row.text(_TYPE_COLUMN).upper(), "MONTHLY_FIT") if row.has(_TYPE_COLUMN) else "OBSERVED"
        found = _Row(row.line, row.date(day).date(), row.number(f107), row.number(mean), daily_ap)
        sections.setdefault(name, []).append(found)
    # A table has no fixed order of rows: it may have been sorted in a spreadsheet.
    return {name: sorted(rows, key=lambda row: row.day) for name, rows in sections.items()}
