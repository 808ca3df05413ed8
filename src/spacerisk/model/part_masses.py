"""The mass of one piece, from a parts list that gives it, the mass of all the pieces, or both."""

import math
from collections.abc import Sequence
from contextlib import suppress

from spacerisk.errors import InputError
from spacerisk.files.ledger import warn
from spacerisk.files.lists import Listing, speaks_of_total
from spacerisk.files.parts import MASSES
from spacerisk.files.rows import Row
from spacerisk.model.part_shapes import UNKNOWN, with_unit_hint
from spacerisk.model.quantities import checked_size
from spacerisk.model.units import parse_quantity

_AGREE = 0.02  # masses are rounded


def settle_masses(listing: Listing, rows: Sequence[Row]) -> None:
    """Decides whether a column that says only "mass" is of one piece or of all, and checks the list's own total."""
    columns, title = listing.columns, listing.table.title
    if "mass" in columns and {"mass_each", "mass_total"} <= columns.keys():
        listing.table.warn_of_unread([columns.pop("mass").heading])
    with suppress(InputError):  # each cell's fault is reported with its row
        if "mass" in columns and columns.keys().isdisjoint({"mass_each", "mass_total"}):
            plain, counted = _sum_kg(listing, rows, "mass", False), _sum_kg(listing, rows, "mass", True)
            stated, heading = _stated_kg(listing, rows, "mass"), listing.heading("mass")
            if stated and plain != counted and _agree(stated, plain, 1e-3) and not _agree(stated, counted, 1e-3):
                columns["mass_total"] = columns.pop("mass")
                said = "of all of a row's pieces, since the list's total is its plain sum"
                warn(f"{title}: '{heading}' is read as the mass {said}. If it is of one piece, head it 'Mass each'.")
            elif plain != counted and not (stated and _agree(stated, counted, 1e-3)):
                warn(
                    f"{title}: '{heading}' is read as the mass of one piece, which makes {counted:.4g} kg in all. "
                    f"If it is of all of a row's pieces ({plain:.4g} kg), head it 'Total mass'; if not, 'Mass each'."
                )
    if "mass" in columns:
        columns["mass_total" if "mass_each" in columns else "mass_each"] = columns.pop("mass")
    with suppress(InputError):
        column = "mass_total" if "mass_total" in columns else "mass_each"
        sums = [_sum_kg(listing, rows, column, counted) for counted in (column == "mass_each", False)]
        if (stated := _stated_kg(listing, rows, column)) and stated > (1 + _AGREE) * max(sums):
            warn(f"{title}: its rows add up to {sums[0]:.4g} kg, and its total is {stated:.4g} kg.")


def mass_each_kg(listing: Listing, row: Row, count: int | None) -> tuple[float | None, int | None]:
    """The mass of one piece, and the row's count, which the two masses give where it is left out."""
    each = _kg(listing, row, "mass_each")
    try:
        total = _kg(listing, row, "mass_total")
    except InputError as error:
        if not each:
            raise
        warn(f"{listing.table.title}: '{listing.heading('mass_total')}' is not checked: {error.problems[0].cause}.")
        total = None
    if any(listing.has(row, column) and listing.heading(column) in row.merged for column in MASSES):
        row.warn("its mass is merged with the row above, and is counted for each of the rows.")
    if not (each and total):
        return each or (total and total / (count or 1)) or None, count
    if count is None and 1.5 < total / each < 1e9 and _agree(total, each * round(total / each)):
        return each, round(total / each)
    if not _agree(total, each * (count or 1)):
        row.warn(
            f"{count or 1} × {each:.4g} kg is not the row's total of {total:.4g} kg. The mass of one piece is used."
        )
    return each, count


def _kg(listing: Listing, row: Row, column: str) -> float | None:
    if listing.text(row, column).lower() in ("", "0", *UNKNOWN):
        return None
    value = listing.value(row, column)
    try:
        if (mass_kg := checked_size(parse_quantity(value, "kg", kind="mass", units="kg, g, lb"), "kg", value)) < 0:
            raise InputError(f"{value} is out of range", fix="Give a value above zero.")
    except InputError as error:
        raise with_unit_hint(listing, row, column, error, "kg") from None
    return mass_kg


def _sum_kg(listing: Listing, rows: Sequence[Row], column: str, counted: bool) -> float:
    def count(row: Row) -> float:
        stated = listing.number(row, "quantity") if counted else None
        return 1 if stated is None else stated

    return sum((_kg(listing, row, column) or 0.0) * count(row) for row in rows)


def _stated_kg(listing: Listing, rows: Sequence[Row], column: str) -> float | None:
    """The greatest total below all the rows."""
    last = max((row.line for row in rows), default=0)
    totals = [row for row in listing.table if row.line > last and any(map(speaks_of_total, row.cells.values()))]
    return max(filter(None, (_kg(listing, row, column) for row in totals)), default=None)


def _agree(one: float, other: float, share: float = _AGREE) -> bool:
    return math.isclose(one, other, rel_tol=share)
