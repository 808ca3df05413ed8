"""Reading an equipment list, under the headings that reliability engineers use."""

import math
import re
from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise
from pathlib import Path
from typing import Any

from spacerisk.errors import InputError
from spacerisk.files.lists import PIECES, Heading, Layout, Listing, read_listings, speaks_of_total
from spacerisk.files.numbers import is_number
from spacerisk.files.rows import Row
from spacerisk.names import fold

FAILURE_LAWS = (
    *("failure_rate", "mtbf", "total_rate", "failure_probability"),
    *("weibull_scale", "normal_mean", "lognormal_median"),
)
KEY = "reliability.equipment"
_OF_RATES = re.compile(r"fail\w*[\s_.]+rate|MT[BT]F|FPMH|lambda|λ|\bFITs?\b", re.IGNORECASE)
_RATE = "failure rate|rate|lambda|λ|FR|λp|lambda p"
_LAYOUT = Layout(
    {
        "name": Heading(
            "component|equipment|component name|equipment name|unit name|item name|part name|item|unit|part|LRU|"
            "assembly|module|designation|description|item description|part description"
        ),
        "failure_rate": Heading(
            "|".join(
                form.format(rate)
                for form in (
                    "{}",
                    "unit {}",
                    "{} each",
                    "{} per unit",
                    "{} on",
                    "{} active",
                    "active {}",
                    "operating {}",
                )
                for rate in _RATE.split("|")
            )
            + "|predicted failure rate|failure rates|base failure rate",
            "/h",
        ),
        "total_rate": Heading("total failure rate|failure rate total|total lambda|total λ|λ total|total|nλ", "/h"),
        "mtbf": Heading("MTTF|unit MTBF|mean time between failures|mean time to failure", "h"),
        "dormant_rate": Heading(
            "dormant failure rate|standby failure rate|standby rate|dormant|λ off|lambda off|failure rate dormant|"
            "failure rate standby|failure rate off",
            "/h|",
        ),
        "duty_cycle": Heading("duty", ""),
        "failure_probability": Heading("probability of failure", ""),
        "weibull_scale": Heading("", "h"),
        "weibull_shape": Heading("", ""),
        "normal_mean": Heading("", "h"),
        "normal_deviation": Heading("", "h"),
        "lognormal_median": Heading("", "h"),
        "lognormal_sigma": Heading("", ""),
        "wear_clock": Heading(),
        "experience_time": Heading("", "h"),
        "experience_failures": Heading("failures", ""),
        "block": Heading(),
        "count": Heading("quantity|qty|fitted|installed|qty installed|qty fitted|number of units|no. of units", ""),
        "need": Heading("needed|required|qty required|qty needed|number required|min required|units required", ""),
        "spares": Heading("redundancy type|type of redundancy|standby type"),
        "redundancy": Heading("redundancy scheme|k of n|k out of n|k/n|m of n|m out of n|m/n|koon|moon|voting"),
        "switch": Heading("", ""),
        "lost": Heading("", ""),
        "beta": Heading("common cause|common cause beta|beta factor", ""),
    },
    FAILURE_LAWS,
    named_by_unit="failure_rate",
)
_SPARES = {
    **dict.fromkeys(("standby", "passive", "cold", "coldstandby", "coldspare", "coldspares"), "standby"),
    **dict.fromkeys(("warm", "warmstandby"), "standby"),  # a spare fails at its dormant rate
    **dict.fromkeys(("active", "hot", "hotstandby", "hotspare", "hotspares", "activeparallel"), "active"),
}
_WHOLE = re.compile("(?:overall|whole|complete)?(?:system|spacecraft|satellite|sc|overall)")
_BY_COLON = re.compile(r"(\d{1,9}) ?: ?(\d{1,9})")
_IN_SERIES = ("series", "none", "no", "single", "simplex", "singlestring", "nonredundant")
_SOME_OF = re.compile(r"(\d{1,9})[\s-]*(?:/|:|oo|out[\s-]of|of|for|from|sur|aus)[\s-]*(\d{1,9})(?![\d/.:-])", re.I)
_PLUS_SPARES = re.compile(r"(\d{1,9}|n)\s*\+\s*(\d{1,9})(?!\d)", re.I)
_AS_A_DATE = re.compile(
    r"\d{4}-\d\d-\d\d.*|\d\d?[/.]\d\d?[/.]\d{2,4}|[\d .-]*(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[\d .-]*",
    re.I,
)


def read_equipment(path: Path) -> list[Listing]:
    """The tables of an equipment list: one for each sheet."""
    listings = read_listings(path, _LAYOUT, gap_in=_gap_in)
    for each in listings:
        if (total := each.columns.get("total_rate")) and not (total.unit or total.units_in):
            each.table.warn_of_unread([each.columns.pop("total_rate").heading])  # "Total" may count units
        if each.columns.keys().isdisjoint(FAILURE_LAWS):
            fix = "Name one 'failure_rate (FIT)', 'MTBF (h)', 'failure_probability' or 'weibull_scale (yr)'."
            raise InputError(
                "no column says how the equipment fails", fix=fix, file=each.table.file, line=each.table.line
            )
    return listings


def _gap_in(headings: Sequence[str]) -> str:
    """A table that is not read, yet has a column of rates, is equipment that the figures leave out."""
    is_header = sum(map(bool, headings)) > 1 and not any(map(is_number, headings))
    return KEY if is_header and any(map(_OF_RATES.search, headings)) else ""


def equipment_rows(listing: Listing) -> Iterator[Row]:
    """The rows of equipment. One such as "Total power" is a total if it has no figure, or the sum of rows above it."""
    above: list[Row] = []

    def rate(row: Row, column: str) -> float:
        number = listing.number(row, column) or 0.0
        return 1 / number if number and column == "mtbf" else number

    def is_sum(row: Row, rows: Sequence[Row], least: int = 1) -> bool:
        """Whether the row's figure is the sum of the first few of these rows."""
        for column in ("failure_rate", "total_rate", "mtbf"):
            plain = counted = 0.0
            for taken, each in enumerate(rows if (stated := rate(row, column)) else (), 1):
                plain += rate(each, column)
                counted += rate(each, column) * (listing.number(each, "count") or 1)
                if taken >= least and any(math.isclose(stated, total, rel_tol=0.005) for total in (plain, counted)):
                    return True
        return False

    def is_total(row: Row) -> bool:
        has_figure = any(listing.number(row, law) is not None for law in FAILURE_LAWS)
        return is_sum(row, above[::-1]) or (row.has(listing.heading("name")) and not has_figure)

    for row in listing.items(is_total):
        name, count = row.cells.get(listing.heading("name"), ""), listing.number(row, "count")
        if count == 0:
            row.warn(f"'{name}' has a quantity of 0, and is left out.")
        elif _WHOLE.fullmatch(fold(name)) and is_sum(row, above[::-1], least=2):
            row.warn(f"'{name}' was taken for a total, and left out.")
        elif listing.sums_up_sheet(row) and count in (None, 1):
            row.warn(f"'{name}' was taken for the total of the sheet of that name, and left out.")
        else:
            if speaks_of_total(name):
                row.warn(f"'{name}' is not the sum of the rows above it, so it is read as equipment, not as a total.")
            elif listing.sums_up_sheet(row):
                row.warn(f"'{name}' is also a sheet. Both are counted, since the row has a quantity.")
            above.append(row)
            yield row
    # A subsystem's own line, over or under its units, has their sum and no quantity.
    runs = [(has, list(rows)) for has, rows in groupby(above, lambda row: listing.has(row, "count"))]
    for (is_counted, first), (_, second) in pairwise(runs):
        row, units = (second[0], first[::-1]) if is_counted else (first[-1], second)
        if is_sum(row, units, least=max(2, len(units))):
            row.warn("this row is the sum of those beside it, and is counted too. If it is their total, delete it.")


def redundancy_of(listing: Listing, row: Row) -> dict[str, Any]:
    """The count, the need and the kind of spares that a row gives, in columns of their own or as "3 of 4, cold"."""
    found: dict[str, Any] = {}
    in_series = False
    for column in ("count", "need", "spares", "redundancy"):
        if not (text := listing.text(row, column)):
            continue
        if _AS_A_DATE.fullmatch(text):
            fix = "The spreadsheet took a fraction such as 3/4 for a date. Write '3 of 4'."
            raise listing.error(row, column, f"'{text}' is a date", fix)
        given, rest = _scheme(text, found.get("count"))
        if (ratio := _BY_COLON.search(text)) and int(ratio[1]) <= int(ratio[2]) and found.get("count") is None:
            row.warn(
                f"'{ratio[0]}' is read as {ratio[1]} needed of {ratio[2]}. If it means {ratio[1]} spare for "
                f"{ratio[2]} at work, write '{ratio[2]}+{ratio[1]}'."
            )
        words = fold(re.sub(r"(?i)redundan(?:t|cy)", "", rest)) if given or fold(rest) not in _IN_SERIES else ""
        if column in ("count", "need") and not given:
            given = {column: listing.parsed(row, column, PIECES.sub("", text))}
        elif words in _SPARES:
            given["spares"] = _SPARES[words]
        elif words or not (given or fold(rest) in _IN_SERIES):
            fix = "Write active or standby, or how many are needed, as in '3 of 4' or '1 of 2, cold'."
            raise listing.error(row, column, f"'{text[:60]}' is not a kind of redundancy", fix)
        in_series |= not given
        for key, value in given.items():
            if found.setdefault(key, value) != value:
                cause = f"'{text}' does not agree with the row's {key}, {found[key]}"
                raise listing.error(row, column, cause, "Correct one of the two.")
    if in_series and found.setdefault("need", found.get("count", 1)) == 1 == found.get("count", 1):
        found = {key: value for key, value in found.items() if key != "need"}
    return found


def _scheme(text: str, count: object) -> tuple[dict[str, Any], str]:
    """The count and the need in "3 of 4", "4 for 3", "3oo4" or "3+1", and the rest of the text."""
    if match := _SOME_OF.search(text):
        need, fitted = sorted(map(int, match.groups()))
        if int(match[1]) > need and re.search("o[fo]", match[0], re.I):  # "4 of 3" is a slip, where "4:3" is a custom
            need, fitted = fitted, need
    elif (match := _PLUS_SPARES.search(text)) and match[1].isdecimal():
        need, fitted = int(match[1]), int(match[1]) + int(match[2])
    elif match and isinstance(count, int):
        need, fitted = count - int(match[2]), count
    else:
        return {}, text
    return {"count": fitted, "need": need}, text.replace(match[0], "")
