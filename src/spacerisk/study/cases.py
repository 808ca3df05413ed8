"""The cases of a sweep: lists, ranges, their combinations, and tables."""

import itertools
import math
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from spacerisk.errors import InputError
from spacerisk.files.ledger import warn
from spacerisk.files.tables import Row, read_table
from spacerisk.files.units import plain_text
from spacerisk.model.model import Model
from spacerisk.model.source import checked_key, parse_value, plain
from spacerisk.model.units import in_one_unit, with_unit
from spacerisk.names import fold, join_key

Case = dict[str, Any]

MAX_CASES = 1_000_000

_RANGE = re.compile(r"([-+.\d][^,]*?)\s*\.\.\s*([-+.\d][^,:]*?)\s*(?::\s*(\d{1,9})\s*(log)?)?")
_HEADING_WITH_UNIT = re.compile(r"(.+?)\s*[\[(（]([^\])）]+)[\])）]")
_YEAR_LAST = re.compile(r"\d\d?([-/.])\d\d?\1\d{4}")
_QUANTITY = re.compile(r"([-+−]?(?:\d(?:[\d.,]|[\s'’](?=\d{3}))*|[.,]\d+)(?:[eE][-+]?\d+)?)(?:\s+(\D.*|1/.*))?")


def parse_values(text: str) -> list[Any]:
    """The values of a `--vary`: a list "1 mm,2 mm", even steps "1 mm..3 mm:5", or even ratios "1 mm..9 mm:5log"."""
    match = _RANGE.fullmatch(text.strip())
    if match is None or "/.." in text:
        values = parse_value(f"[{text}]", "--vary")
        if not values:
            raise InputError("there are no values after '='", fix="Write KEY=1 mm,2 mm.", file="--vary")
        return list(values)
    (low, high), unit = in_one_unit([match[1], match[2]])
    whole = not unit and low.is_integer() and high.is_integer()
    if match[3] is None and not whole:
        raise InputError(f"the range '{text}' has no count", fix=f"Write {text}:5 for five values.", file="--vary")
    count = int(match[3] or abs(high - low) + 1)
    if not 2 <= count <= MAX_CASES or (match[4] and min(low, high) <= 0):
        fix = f"Give 2 to {MAX_CASES:,} values, all above zero in a log range."
        raise InputError(f"the range '{text}' cannot be made", fix=fix, file="--vary")
    return [with_unit(number, unit, 10) for number in (np.geomspace if match[4] else np.linspace)(low, high, count)]


def combined(vary: Mapping[str, Sequence[Any]], cases: Sequence[Mapping[str, Any]] = ({},)) -> list[Case]:
    """Each of `cases` with every combination of `vary`. The last key changes fastest."""
    if texts := [key for key, values in vary.items() if isinstance(values, str)]:
        raise InputError("these values are not a list", fix='Give one, such as ["1 mm", "2 mm"].', key=texts[0])
    vary = {key: plain(list(values)) for key, values in vary.items()}
    count = len(cases) * math.prod(map(len, vary.values()))
    if not 0 < count <= MAX_CASES:
        raise InputError(f"the sweep has {count:,} runs", fix=f"Give it from 1 to {MAX_CASES:,}.")
    return [
        {**case, **dict(zip(vary, values, strict=True))}
        for case in map(plain, cases)
        for values in itertools.product(*vary.values())
    ]


def read_cases(path: Path, model: Model) -> list[Case]:
    """A table with a dotted key over each column, perhaps with a unit: `spacecraft.mass (kg)`.

    An empty cell keeps the model's value. A column of labels or remarks is left out, with a warning.
    """
    table = read_table(path, is_heading=_is_key)
    columns: dict[str, tuple[str, str]] = {}
    for heading in table.other_columns:
        match = _HEADING_WITH_UNIT.fullmatch(heading)
        key, unit = (match[1], match[2].strip("- ")) if match else (heading, "")
        if _is_key(key) or re.match(r"\w+\.\w", key):  # the second is misspelt, and the model will say so
            columns[heading] = _as_spelt(key, model), unit
        else:
            warn(f"{table.title}: the column '{heading}' is no key of a model, and is left out.")
    keys = [key for key, _ in columns.values()]
    if not keys or len(set(keys)) < len(keys):
        fix = "Head each column with a dotted key of its own, such as spacecraft.mass (kg)."
        raise InputError("two columns set one key" if keys else "no column names a key", fix=fix, file=path)
    return [
        {key: _cell(row, heading, unit) for heading, (key, unit) in columns.items() if row.has(heading)}
        for row in table
    ]


def _is_key(heading: str) -> bool:
    return fold(heading.partition(".")[0]) in map(fold, Model.model_fields)


def _as_spelt(key: str, model: Model) -> str:
    """The key in the letter case and punctuation of the model's own, or of one that the model could have."""
    parts = []
    data: Any = model.source.data
    section: Any = model
    for part in checked_key(key):
        entries = {str(n): item for n, item in enumerate(data)} if isinstance(data, list) else data
        entries = entries if isinstance(entries, dict) else {}
        alike = [] if part in entries else [name for name in entries if fold(name) == fold(part)]
        if not alike and part not in entries:
            alike = [name for name in _keys_of(section) if fold(name) == fold(part)]
        parts.append(alike[0] if len(alike) == 1 else part)
        if isinstance(section, list | tuple):
            section = {str(n): item for n, item in enumerate(section)}
        section = section.get(parts[-1]) if isinstance(section, dict) else getattr(section, parts[-1], None)
        data = entries.get(parts[-1])
    return join_key(parts)


def _keys_of(section: object) -> list[str]:
    return [field.alias or name for name, field in getattr(type(section), "model_fields", {}).items()]


def _cell(row: Row, column: str, unit: str) -> Any:
    """Numbers and dates are read by the conventions that the whole table shows."""
    text = row.text(column)
    if _YEAR_LAST.fullmatch(text):
        return row.date(column).date().isoformat()
    match = _QUANTITY.fullmatch(plain_text(text))
    try:
        if match and (unit or not match[2] or re.search("[.,]", match[1])):
            return with_unit(row.table.number(match[1]), match[2] or unit, 15)
        return parse_value(text)
    except InputError as error:
        raise row.placed(column, error) from None
