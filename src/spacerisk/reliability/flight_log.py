"""A fleet's dated log, turned into each component's time in operation and the losses of one spacecraft."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from itertools import pairwise
from pathlib import Path

import numpy as np

from spacerisk.errors import InputError
from spacerisk.files.sheets import listed
from spacerisk.files.tables import Row, read_tables
from spacerisk.names import fold, suggest
from spacerisk.reliability.design import Design
from spacerisk.reliability.inventory import Inventory, Losses, UnitLife, Units
from spacerisk.reliability.shared_spares import Spare

_EVENTS = {
    **dict.fromkeys(("launch", "launched"), "launch"),
    **dict.fromkeys(("failure", "failed", "loss", "lost"), "failure"),
    **dict.fromkeys(("retirement", "retired", "end", "endofmission", "endoflife", "deorbited"), "retirement"),
}
_REQUIRED, _OPTIONAL = ("spacecraft", "date", "event"), ("component", "block", "copy")
_ALIASES = {
    **dict.fromkeys(("satellite", "sat", "s/c", "vehicle", "spacecraft name", "satellite name"), "spacecraft"),
    **dict.fromkeys(("date (UTC)", "event date", "date of event"), "date"),
    **dict.fromkeys(("event type", "type"), "event"),
    **dict.fromkeys(("unit", "equipment", "item", "failed unit", "failed component"), "component"),
}


@dataclass(frozen=True)
class Entry:
    """One row of a flight log. `event` is launch, failure or retirement."""

    spacecraft: str
    date: datetime
    event: str
    row: Row


@dataclass
class FlightRecord:
    """A flight log's totals.

    `time_s` and `failures` are the whole fleet's. `lost` counts the assessed spacecraft's losses by component or block.
    `lives` has the fleet's units of the components that are followed one by one. `operating_age_s` is the longest time
    on of those that the assessed spacecraft still has, where the log tells it. `taken` has each of its blocks'
    shared spares that another block called first.
    """

    spacecraft: str
    launch: datetime
    fleet: int
    time_s: dict[str, float] = field(default_factory=lambda: defaultdict(float))
    failures: Counter[str] = field(default_factory=Counter)
    lost: Counter[str] = field(default_factory=Counter)
    warnings: list[str] = field(default_factory=list)
    lives: dict[str, list[UnitLife]] = field(default_factory=lambda: defaultdict(list))
    operating_age_s: dict[str, float] = field(default_factory=dict)
    taken: set[Spare] = field(default_factory=set)


def read_flight_log(path: Path) -> list[Entry]:
    """The rows in order of date, a launch before a failure on the same day."""
    entries: list[Entry] = []
    for table in read_tables(path, required=_REQUIRED, optional=_OPTIONAL, aliases=_ALIASES):
        table.warn_of_unread()
        entries += map(_entry, table)
    entries = list(_checked_for_repeats(entries))
    return sorted(entries, key=lambda entry: (entry.date, ("launch", "failure", "retirement").index(entry.event)))


def _entry(row: Row) -> Entry:
    if (event := _EVENTS.get(fold(row.text("event")))) is None:
        raise row.error("event", f"'{row.text('event')}' is not an event", "Write launch, failure or retirement.")
    if event != "failure" and fold(component := row.cells.get("component", "")) not in ("", "na", "all"):
        row.warn(f"a {event} is of the whole spacecraft, so '{component}' is not read.")
    if row.has("copy"):  # copy A is copy a
        row = replace(row, cells={**row.cells, "copy": row.text("copy").casefold()})
    return Entry(row.text("spacecraft"), row.date("date"), event, row)


def _checked_for_repeats(entries: Sequence[Entry]) -> Iterator[Entry]:
    """A failure that is listed twice may be two, and counts as two. A launch or a retirement counts once."""
    first: dict[object, Entry] = {}
    for entry in entries:
        cells = (fold(entry.row.cells.get(column, "")) for column in _OPTIONAL)
        other = first.setdefault((fold(entry.spacecraft), entry.date, entry.event, *cells), entry)
        is_another = entry.event == "failure" and not entry.row.has("copy")
        if other is not entry:
            counts = "as two. If two units did fail, name each in a column 'copy'" if is_another else "once"
            entry.row.warn(f"this {entry.event} is listed twice (see {other.row.place}), and counts {counts}.")
        if other is entry or is_another:
            yield entry


def flight_record(
    entries: Sequence[Entry],
    design: Design,
    date: datetime,
    spacecraft: str | None,
    followed: Collection[str] = (),
    first_phase: datetime | None = None,
) -> FlightRecord:
    """The record up to `date` of a fleet built to `design`. Only copies that are on, and still there, gather time.

    The units of the `followed` components are also followed one by one. Every spacecraft goes through the phases at the
    ages at which the assessed one does, whose `first_phase` starts on that date or else at its launch.
    """
    histories: dict[str, list[Entry]] = defaultdict(list)
    for entry in entries:
        histories[fold(entry.spacecraft) or entry.spacecraft].append(entry)
    for history in histories.values():
        _check_history(history)
    assessed = _assessed(histories, spacecraft, date)
    flown = [history for history in histories.values() if history[0].date <= date]
    record = FlightRecord(assessed[0].spacecraft, assessed[0].date, len(flown))
    if later := [entry.row for entry in entries if entry.date > date]:
        lines = listed(f"{row.line} of {row.table.sheet}" if row.table.sheet else row.line for row in later)
        record.warnings.append(f"Entries after {date:%Y-%m-%d} are left out: line {lines}.")
    inventory = Inventory(design)
    launch_s = (record.launch - (first_phase or record.launch)).total_seconds()
    for history in flown:
        units = Units(inventory, followed)
        losses = Losses()
        copies_gone: set[tuple[str, str]] = set()
        past = [entry for entry in history if entry.date <= date]
        for entry, until in zip(past, [*(entry.date for entry in past[1:]), date], strict=True):
            if entry.event == "retirement":
                break
            if entry.event == "failure":
                component, place = inventory.locate(entry.row)
                record.failures[component] += 1
                inventory.lose(entry.row, place, losses.lost, copies_gone)
                units.fail(component, place, entry.row.text("copy") if entry.row.has("copy") else None)
                if history is assessed and place in design.blocks and not inventory.is_string(place):
                    record.warnings.append(f"Line {entry.row.line} is taken to lose a whole copy in '{place}'.")
            if until > entry.date:  # failures of one date count as simultaneous
                inventory.grant_spares(losses)
            since_s, until_s = (launch_s + (each - history[0].date).total_seconds() for each in (entry.date, until))
            on_s = {name: float(design.time_on_s(name, since_s, np.array([until_s]))[0]) for name in design.parts}
            for name, copies in inventory.copies_on(losses).items():
                record.time_s[name] += copies * on_s[name]
            units.age(until_s - since_s, on_s, losses)
        for life in units.lives:
            record.lives[life.component].append(life)
        if history is assessed:
            record.lost, record.taken, record.operating_age_s = losses.lost, losses.taken, units.operating_ages_s()
    return record


def _check_history(history: list[Entry]) -> None:
    name, launches = history[0].spacecraft, [entry for entry in history if entry.event == "launch"]
    if not launches:
        raise history[0].row.error("spacecraft", f"'{name}' has no launch", "Add a row with the event 'launch'.")
    if len(launches) > 1:
        raise launches[1].row.error("event", f"'{name}' is launched twice", "Keep one launch.")
    if (first := history[0]) is not launches[0]:
        launch = f"the launch of '{name}' on {launches[0].date:%Y-%m-%d}"
        cause = f"the {first.event} on {first.date:%Y-%m-%d} is before {launch}"
        raise first.row.error("date", cause, "Correct one of the two dates. Failures on the ground do not belong here.")
    for entry, following in pairwise(history):
        if entry.event == "retirement":
            cause = f"the {following.event} is after the retirement of '{name}' on {entry.date:%Y-%m-%d}"
            raise following.row.error("date", cause, "Correct one of the two dates.")


def _assessed(histories: Mapping[str, list[Entry]], spacecraft: str | None, date: datetime) -> list[Entry]:
    names = [history[0].spacecraft for history in histories.values()]
    key = "reliability.flight_log"
    if spacecraft is None and len(names) > 1:
        raise InputError(
            "the log has several spacecraft", fix=f"Add 'spacecraft', one of: {', '.join(names)}.", key=key
        )
    wanted = spacecraft or names[0]
    if (history := histories.get(fold(wanted) or wanted)) is None:
        raise InputError(f"'{wanted}' is not in the log", fix=suggest(wanted, names), key=f"{key}.spacecraft")
    if history[0].date > date or (history[-1].event == "retirement" and history[-1].date < date):
        raise InputError(f"'{wanted}' is not in flight on {date:%Y-%m-%d}", fix="Check the dates.", key=f"{key}.date")
    return history
