"""From the rows of equipment lists to the model's `components` and `blocks`."""

import math
from collections.abc import Iterator
from typing import Any

from pydantic import ValidationError

from spacerisk.errors import InputError, Problem
from spacerisk.files.equipment import FAILURE_LAWS, equipment_rows, read_equipment, redundancy_of
from spacerisk.files.ledger import warn
from spacerisk.files.lists import Listing
from spacerisk.files.numbers import is_number
from spacerisk.files.rows import Row
from spacerisk.model.base import Section
from spacerisk.model.listed import MOST_PROBLEMS, Places, list_paths, merged, name_key, spelling_in
from spacerisk.model.messages import problems_of
from spacerisk.model.reliability.block import Block
from spacerisk.model.reliability.component import ComponentReliability
from spacerisk.model.source import Source
from spacerisk.model.units import parse_quantity
from spacerisk.names import fold

WHOLE = "spacecraft"
"""The block of all rows in series, made where the model has no structure of its own."""

_COMPONENT_KEYS = {
    "failure_rate": ("failure_rate",),
    "dormant_rate": ("dormant_rate",),
    "duty_cycle": ("duty_cycle",),
    "failure_probability": ("failure_probability",),
    "weibull_scale": ("wear", "weibull", "scale"),
    "weibull_shape": ("wear", "weibull", "shape"),
    "normal_mean": ("wear", "normal", "mean"),
    "normal_deviation": ("wear", "normal", "deviation"),
    "lognormal_median": ("wear", "lognormal", "median"),
    "lognormal_sigma": ("wear", "lognormal", "sigma"),
    "wear_clock": ("wear", "clock"),
    "experience_time": ("experience", "time"),
    "experience_failures": ("experience", "failures"),
}
_BLOCK_KEYS: dict[str, tuple[str, ...]] = {key: (key,) for key in ("switch", "lost")} | {
    "beta": ("common_cause", "beta")
}
_REDUNDANCY = ("count", "need", "spares")
_LAWS = frozenset({"failure_rate", "failure_probability", "wear"})
_AGREE = 0.05  # a rate and an MTBF are often rounded to two digits


def with_equipment(data: dict[str, Any], source: Source, places: Places) -> dict[str, Any]:
    """The data with the components and blocks of its equipment lists added. What the model itself says prevails."""
    asked = data.get("reliability")
    if not isinstance(asked, dict) or not asked.get("equipment"):
        return data
    written = {section: data.get(section, {}) for section in ("components", "blocks")}
    if not all(isinstance(entries, dict) for entries in written.values()):
        return data
    listings = [each for path in list_paths(asked["equipment"], source) for each in read_equipment(path)]
    if not listings:
        return data
    components, blocks = _entries(listings, written, places)
    if not (written["blocks"].keys() - blocks.keys() or data.get("rules") or asked.get("knowledge")):
        copied = {name for block in blocks.values() for name in block["unit"]}
        if WHOLE not in {*components, *blocks, *written["components"]}:
            blocks[WHOLE] = {"all": [*(name for name in components if name not in copied), *blocks]}
            data = data | {"reliability": {"top": WHOLE} | asked}
    listed = {"components": components, "blocks": blocks}
    return data | {section: merged(listed[section], written[section], dict.__or__) for section in written}


def _entries(
    listings: list[Listing], written: dict[str, dict[str, Any]], places: Places
) -> tuple[dict[str, Any], dict[str, Any]]:
    components: dict[str, Any] = {}
    blocks: dict[str, Any] = {}
    problems: list[Problem] = []
    first_rows: dict[str, tuple[Listing, Row]] = {}
    titles = {name_key(str(title)): title for title in written["blocks"]}
    for listing, row, name in _named_rows(listings, written["components"], problems):
        try:
            redundancy = _entry(row, listing, _BLOCK_KEYS) | redundancy_of(listing, row)
            components[name] = _component(row, listing, redundancy.get("count"))
            _validate(ComponentReliability, components[name], row, listing, _COMPONENT_KEYS)
            places.setdefault(("components", name), (row.table.file, row.line))
            own = written["components"].get(name)
            if not _LAWS & {*components[name], *(own if isinstance(own, dict) else ())}:
                row.warn(f"'{name}' has no failure rate, so its faults are left out. Give one, or 0 if it cannot fail.")
            title = listing.text(row, "block")
            _warn_of_doubts(row, listing, redundancy, title)
            title = title if not title or title in written["blocks"] else titles.setdefault(name_key(title), title)
            if joined := _join_block(row, name, title, redundancy, blocks):
                first_rows.setdefault(joined, (listing, row))
        except InputError as error:
            problems += error.problems
    for name, (listing, row) in first_rows.items():
        block = {"count": 1} | blocks[name]
        if "spares" not in block or block["count"] == 2:  # of two, one with a spare can only need one
            block.setdefault("need", 1 if "spares" in block else block["count"])
        blocks[name] = block
        places["blocks", name] = row.table.file, row.line
        try:
            if "need" not in block:
                fix = "Say how many are fitted and needed, as in '1 of 2, cold', or add the columns count and need."
                raise row.error("need", f"'{name}' has spares, and does not say how many units it needs", fix)
            _validate(Block, blocks[name], row, listing, _BLOCK_KEYS | {key: (key,) for key in _REDUNDANCY})
        except InputError as error:
            problems += error.problems
    if problems:
        raise InputError.of(problems[:MOST_PROBLEMS])
    return components, blocks


def _named_rows(
    listings: list[Listing], written: dict[str, Any], problems: list[Problem]
) -> Iterator[tuple[Listing, Row, str]]:
    """Each row with its component's name. Two subsystems may each have a heater; two issues of a list are refused."""
    tables = [(listing, list(equipment_rows(listing))) for listing in listings]
    spelt = spelling_in(written, {row.cells.get(each.heading("name"), "") for each, rows in tables for row in rows})
    first: dict[str, Row] = {}
    alike: dict[str, str] = {}
    for listing, rows in tables:
        _warn_of_shares(listing, rows)
        repeats = sum(row.cells.get(listing.heading("name")) in first for row in rows)
        for row in rows:
            try:
                name = spelt(row, listing.name(row))
                if name in first and first[name].table.sheet != row.table.sheet and 2 * repeats <= len(rows):
                    row.warn(f"'{name}' is also at {first[name].place}, so this one is '{name} ({row.table.sheet})'.")
                    name = f"{name} ({row.table.sheet})"
                if name in first and (subsystem := _subsystem(row)) not in ("", _subsystem(first[name])):
                    row.warn(f"'{name}' is also at {first[name].place}, so this one is '{name} ({subsystem})'.")
                    name = f"{name} ({subsystem})"
                if name in first:
                    fix = "List it once, with a count." + " Hide a sheet that does not count." * bool(row.table.sheet)
                    raise row.error("name", f"'{name}' is listed twice, first at {first[name].place}", fix)
                if (other := alike.setdefault(name_key(name), name)) != name:
                    row.warn(f"'{name}' and '{other}' differ only in letter case or spaces, and count as two items.")
                first[name] = row
                yield listing, row, name
            except InputError as error:
                problems += error.problems


def _subsystem(row: Row) -> str:
    return next((cell for heading, cell in row.cells.items() if fold(heading) == "subsystem"), "")


def _warn_of_doubts(row: Row, listing: Listing, redundancy: dict[str, Any], block: str) -> None:
    """Warns of cells that may mean something else than they are read as."""
    is_merged = any(listing.heading(column) in row.merged for column in ("need", "spares", "redundancy"))
    if is_merged and not block and redundancy.get("need") != redundancy.get("count"):
        row.warn(
            "its redundancy is merged with the row above, and each row has spares of its own. If the rows are one "
            "string, which is switched as a whole, give them one name in a column 'block'."
        )
    if not block and redundancy.get("spares") == "active" and "count" not in redundancy:
        row.warn("this row is redundant but has no count, so it is one unit. Write its scheme, as in '1 of 2'.")


def _warn_of_shares(listing: Listing, rows: list[Row]) -> None:
    """Under "Duty cycle (%)", 0.5 and 1 may be shares that lost their percent format."""
    if (column := listing.columns.get("duty_cycle")) and column.unit == "%":
        numbers = [listing.number(row, "duty_cycle") or 0 for row in rows if is_number(listing.text(row, "duty_cycle"))]
        if 0 < (most := max(numbers, default=0)) <= 1:
            warn(f"{listing.table.title}: '{column.heading}' is read in percent, so {most:g} is {most:g} %.")


def _entry(row: Row, listing: Listing, keys: dict[str, tuple[str, ...]]) -> dict[str, Any]:
    entry: dict[str, Any] = {}
    for name, key in keys.items():
        if (value := listing.value(row, name)) is not None:
            inner = entry
            for part in key[:-1]:
                inner = inner.setdefault(part, {})
            inner[key[-1]] = value
    return entry


def _component(row: Row, listing: Listing, count: object) -> dict[str, Any]:
    """A row's component. Each law of wear that it gives applies, on the row's one clock."""
    entry = _entry(row, listing, _COMPONENT_KEYS)
    if (rate := _failure_rate(row, listing, count if isinstance(count, int) and count > 0 else 1)) is not None:
        entry["failure_rate"] = rate
    wear = entry.pop("wear", {})
    clock = {"clock": wear.pop("clock")} if "clock" in wear else {}
    if laws := [{name: law} | clock for name, law in wear.items()]:
        entry["wear"] = laws if len(laws) > 1 else laws[0]
    elif clock:
        row.warn("this row gives no law of wear, so its wear_clock is not used.")
    if any(listing.has(row, law) and listing.heading(law) in row.merged for law in FAILURE_LAWS):
        row.warn("its figure is merged with the row above, and is counted for each of the rows.")
    return entry


def _failure_rate(row: Row, listing: Listing, count: int) -> str | float | None:
    """One unit's rate: as stated, or else 1 / MTBF, or else its share of the row's total. The others must agree."""
    found: dict[str, float] = {}
    for column in ("failure_rate", "mtbf", "total_rate"):
        try:
            if (value := listing.value(row, column)) is None:
                continue
            if column != "mtbf":
                per_h = parse_quantity(value, "1/h", kind="rate", units="FIT, FPMH, /h, /yr")
            elif (hours := parse_quantity(value, "h", kind="time", units="h, yr")) > 0:
                per_h = 1 / hours
            else:
                raise InputError(f"{value} is out of range", fix="Give a value above zero.")
        except InputError as error:
            if not found:
                raise row.placed(listing.heading(column), error) from None
            row.warn(f"'{listing.heading(column)}' is not used: {error.problems[0].cause}.")
            continue
        if per_h or column != "total_rate":  # an empty rate times a count shows as 0
            found[column] = per_h / count if column == "total_rate" else per_h
    if not found:
        return None
    (used, per_h), *others = found.items()
    for column, other in others:
        if not any(math.isclose(other, per_h * units, rel_tol=_AGREE) for units in (1, count)):
            row.warn(f"'{listing.heading(column)}' does not agree with '{listing.heading(used)}', which is used.")
    if per_h > 1e3:
        fix = "Write the unit of rates per million hours as FPMH or /10^6 h."
        raise listing.error(row, used, f"{per_h:.3g} failures an hour is no real rate", fix)
    return listing.value(row, used) if used == "failure_rate" else f"{per_h * 1e9:.15g} FIT"


def _join_block(row: Row, name: str, title: str, entry: dict[str, Any], blocks: dict[str, Any]) -> str | None:
    """Rows that name the same block are one string. A single unit that names none needs no block."""
    if not title and all(value in (1, "active") for value in entry.values()) and "lost" not in entry:
        return None
    title = title or f"{name}-set"
    block = blocks.setdefault(title, {"unit": []})
    for key, value in entry.items():
        if block.setdefault(key, value) != value:
            fix = "Rows of one block are one string: give its figures once, or give this row a block of its own."
            raise row.error(key, f"'{title}' already has {key} {block[key]}", fix)
    block["unit"].append(name)
    return title


def _validate(
    section: type[Section],
    entry: dict[str, Any],
    row: Row,
    listing: Listing,
    keys: dict[str, tuple[str, ...]],
) -> None:
    try:
        section.model_validate(entry)
    except ValidationError as error:
        names = {key: listing.heading(name) for name, key in keys.items()}
        problems = []
        for problem in problems_of(error, entry):
            key = tuple(part for part in map(str, problem.key or ()) if not part.isdigit())  # a place in a list of laws
            problems.append(Problem(problem.cause, problem.fix, names.get(key, key), row.table.file, row.line))
        raise InputError.of(problems) from None
