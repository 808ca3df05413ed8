"""The cases of a sweep: lists, ranges, their combinations, and tables."""

import itertools
import math
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from spacerisk.errors import InputError
from spacerisk.files.tables import Row, read_table
from spacerisk.model.source import parse_value
from spacerisk.model.units import in_one_unit, with_unit

Case = dict[str, Any]

MAX_CASES = 1_000_000

_RANGE = re.compile(r"([-+.\d][^,]*?)\s*\.\.\s*([-+.\d][^,:]*?)\s*(?::\s*(\d{1,9})\s*(log)?)?")
_HEADING_WITH_UNIT = re.compile(r"(.+?)\s*[\[(]([^\])]+)[\])]")


def parse_values(text: str) -> list[Any]:
    """ "1 mm,2 mm", or a range "1 mm..3 mm:5" of five even steps; "1 mm..10 mm:5log" steps by ratio."""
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
    count = len(cases) * math.prod(map(len, vary.values()))
    if not 0 < count <= MAX_CASES:
        raise InputError(f"the sweep has {count:,} runs", fix=f"Give it from 1 to {MAX_CASES:,}.")
    return [
        {**case, **dict(zip(vary, values, strict=True))}
        for case in cases
        for values in itertools.product(*vary.values())
    ]


def read_cases(path: Path) -> list[Case]:
    """A table with a dotted key over each column, perhaps with a unit: `spacecraft.mass (kg)`.

    An empty cell keeps the model's value.
    """
    table = read_table(path)
    columns = {}
    for heading in table.other_columns:
        match = _HEADING_WITH_UNIT.fullmatch(heading)
        columns[heading] = (match[1], match[2]) if match else (heading, "")
    return [
        {key: _cell(row, heading, unit) for heading, (key, unit) in columns.items() if row.has(heading)}
        for row in table
    ]


def _cell(row: Row, column: str, unit: str) -> Any:
    text = row.text(column)
    if unit or re.fullmatch(r"(?!\d+\.\d+\.\d{4})[-+−]?[\d.,]+([eE][-+]?\d+)?", text):  # but not a date
        return with_unit(row.number(column), unit, 15)
    try:
        return parse_value(text)
    except InputError as error:
        raise row.placed(column, error) from None
