"""The `shape` of a component from the shape and the sizes in a row of a parts list."""

import re
from typing import Any, NamedTuple

from spacerisk.errors import InputError
from spacerisk.files.ledger import warn
from spacerisk.files.lists import Listing
from spacerisk.files.parts import SHAPE_NAMES, SIZES, shape_named
from spacerisk.files.rows import Row
from spacerisk.model.quantities import checked_size
from spacerisk.model.units import parse_quantity, split_quantity
from spacerisk.names import suggest

UNKNOWN = ("tbd", "tbc", "?", "unknown")
"""What people write in a cell whose value is still to come."""

_TIMES = re.compile(r"\s*[x×*]\s*(?=[\dØø⌀.]|[DLWH]\W?\d)", re.IGNORECASE)
_LABEL = re.compile(r"(?:(?P<round>[Ø⌀]|dia\w*\.?|d)|[lwh])\s*=?\s*(?=[\d.])", re.IGNORECASE)
_NEEDS = {
    "box": "a width, a length and a height",
    "cube": "a side",
    "sphere": "a diameter",
    "cylinder": "a diameter and a length",
    "cone": "a diameter and a length",
    "ring": "a diameter and a length",
    "plate": "a width and a length",
}


class _Size(NamedTuple):
    """A size in metres, as the model would write it, and the heading that it stands under."""

    metres: float
    text: str
    heading: str


def shape_of(listing: Listing, row: Row) -> dict[str, Any] | None:
    """The row's shape, or None if it lacks one. A size that the shape does not use leaves a warning."""
    sizes = _sizes(listing, row)
    word = listing.text(row, "shape")
    if word and word.lower() not in UNKNOWN:
        if (kind := shape_named(word)) is None:
            fix = f"{suggest(word, SHAPE_NAMES)} Take the one nearest to the part's outline."
            raise listing.error(row, "shape", f"'{word[:60]}' is not a shape", fix)
    elif (kind := _implied(sizes)) is None:
        if sizes:
            row.warn("its sizes are not used, since they do not tell its shape. Name the shape.")
        return None
    else:
        taken = "three sizes make a box, a diameter and a length a cylinder, and a diameter alone a sphere"
        warn(f"{row.table.title}: where a row names no shape, {taken}.")
    given = dict(sizes)
    if (shape := _flat_sided(kind, sizes) if kind in ("box", "cube", "plate") else _round(kind, sizes, row)) is None:
        row.warn(f"a {kind} needs {_NEEDS[kind]}, so this part has no shape.")
        return None
    used = {size.metres for column, size in given.items() if column not in sizes}
    if unused := [f"'{size.heading}'" for size in sizes.values() if size.metres not in used]:
        row.warn(f"a {next(iter(shape))} has no use for the size under {', '.join(unused)}.")
    return shape


def _sizes(listing: Listing, row: Row) -> dict[str, _Size]:
    """The sizes that the row gives, in the order of a box's sides. A zero is a size left out."""
    written: dict[str, tuple[str, Any]] = {}
    for column in (*SIZES, "radius", "inner_diameter", "top_diameter", "wall_thickness"):
        if listing.text(row, column).lower() not in ("", *UNKNOWN):
            written[column] = column, listing.value(row, column)
    if (text := listing.text(row, "size")).lower() not in ("", *UNKNOWN):
        written = {name: ("size", value) for name, value in _in_one_cell(listing, row, text).items()} | written
    sizes = {}
    for name, (column, value) in written.items():
        try:
            if split_quantity(value)[0] == 0:
                continue
            metres = checked_size(parse_quantity(value, "m", kind="length", units="mm, cm, m, in"), "m", value)
            if metres < 0:
                raise InputError(f"{value} is out of range", fix="Give a value above zero.")
        except InputError as error:
            raise with_unit_hint(listing, row, column, error, "mm") from None
        sizes[name] = _Size(metres, str(value), listing.heading(column))
    if "diameter" not in sizes and (radius := sizes.pop("radius", None)):
        sizes = {"diameter": _Size(2 * radius.metres, f"{2 * radius.metres:.12g} m", radius.heading)} | sizes
    return sizes


def with_unit_hint(listing: Listing, row: Row, column: str, error: InputError, unit: str) -> InputError:
    """The error at its cell or, where the cell has no unit, once at the heading."""
    heading = listing.heading(column)
    if not error.problems[0].cause.endswith("has no unit"):
        return row.placed(heading, error)
    fix = f"Add it to the heading, as in '{heading} ({unit})', or to each cell."
    return InputError("its numbers have no unit", fix=fix, file=row.table.file, line=row.table.line, key=(heading,))


def _in_one_cell(listing: Listing, row: Row, text: str) -> dict[str, Any]:
    """The sizes in "100 x 50 x 20 mm" or "Ø20 x 100". The last one's unit holds for those with none."""
    parts = _TIMES.split(text)
    if len(parts) > 3:
        raise listing.error(row, "size", f"'{text[:60]}' has over three sizes", "Write them as 100 x 50 x 20 mm.")
    last_unit = re.sub(r".*[\d.,]\s*", "", parts[-1])
    sizes = {}
    for axis, part in zip("xyz", parts, strict=False):
        label = _LABEL.match(part)
        number = part[label.end() :] if label else part
        value = listing.parsed(row, "size", f"{number} {last_unit}".strip() if number[-1:].isdigit() else number)
        sizes["diameter" if label and label["round"] and "diameter" not in sizes else axis] = value
    return sizes


def _implied(sizes: dict[str, _Size]) -> str | None:
    count = sum(column in sizes for column in SIZES)
    if "diameter" in sizes:
        return {1: "sphere", 2: "cylinder"}.get(count)
    return "box" if count == 3 else None


def _take(sizes: dict[str, _Size], *columns: str) -> _Size | None:
    return next((sizes.pop(column) for column in columns if column in sizes), None)


def _flat_sided(kind: str, sizes: dict[str, _Size]) -> dict[str, Any] | None:
    """A plate with a thickness is a thin box. `sizes` keeps what is not used."""
    order = (*SIZES[1:], "diameter") if sum(column in sizes for column in SIZES[1:]) >= 3 else SIZES
    is_flat = sizes.keys() & {"thickness"} and len(sizes.keys() & set(SIZES)) == 2
    if kind == "plate" and is_flat and "diameter" in sizes:  # a disc
        return {"cylinder": {"diameter": sizes.pop("diameter").text, "length": sizes.pop("thickness").text}}
    sides = [size.text for size in (_take(sizes, *order) for _ in range(3)) if size]
    if kind == "cube" and len(sides) == 1:
        sides *= 3
    if len(sides) == 3:
        return {"box": sides}
    return {"plate": sides} if kind == "plate" and len(sides) == 2 and not is_flat else None


def _round(kind: str, sizes: dict[str, _Size], row: Row) -> dict[str, Any] | None:
    """Of the three sides of a bounding box, the two that are equal give the diameter."""
    sides = {column: sizes[column].metres for column in SIZES if column in sizes}
    pair = [column for column, metres in sides.items() if list(sides.values()).count(metres) > 1]
    across = () if len(sides) < 3 or "diameter" in sides else pair
    # Of a length and a height alone, either could be the diameter.
    lone = SIZES if len(sides) == 1 else ()
    if (diameter := _take(sizes, "diameter", *across, "width", "x", *lone)) is None:
        return None
    if kind == "sphere":
        return {"sphere": {"diameter": diameter.text}}
    along = ("length", "height", "depth", "thickness", "y", "z", "x", "width")
    unlike = [column for column in along if column in sizes and sizes[column].metres != diameter.metres]
    if (length := _take(sizes, *(unlike if across else ()), *along)) is None:
        return None
    if diameter.heading == length.heading and "diameter" not in sides and not across:
        warn(f"{row.table.title}: two sizes of a round part under '{length.heading}' are read as diameter × length.")
    outline = {"diameter": diameter.text, "length": length.text}
    if kind == "cone":
        return {"cone": outline | ({"top_diameter": top.text} if (top := _take(sizes, "top_diameter")) else {})}
    if inner := _take(sizes, "inner_diameter"):
        return {"ring": outline | {"inner_diameter": inner.text}}
    if kind == "ring" and (wall := _take(sizes, "wall_thickness", "thickness")) and 2 * wall.metres < diameter.metres:
        return {"ring": outline | {"inner_diameter": f"{diameter.metres - 2 * wall.metres:.12g} m"}}
    if kind == "ring":
        row.warn("it has no inner diameter, so it is taken as a closed cylinder.")
    return {"cylinder": outline}
