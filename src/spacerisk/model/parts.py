"""From the rows of parts lists to the model's `components`."""

import math
from collections import Counter
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path
from typing import Any

from spacerisk.disposal.material_names import match_material
from spacerisk.disposal.materials import library_material, material_names
from spacerisk.errors import InputError, Problem
from spacerisk.files.ledger import warn
from spacerisk.files.lists import PIECES, Listing
from spacerisk.files.parts import is_from_das, read_parts
from spacerisk.files.rows import Row
from spacerisk.files.sheets import listed
from spacerisk.model.listed import MOST_PROBLEMS, Places, list_paths, merged, name_key, spelling_in
from spacerisk.model.part_masses import mass_each_kg, settle_masses
from spacerisk.model.part_shapes import UNKNOWN, shape_of
from spacerisk.model.source import Source
from spacerisk.names import closest, fold, suggest

_NO_PARENT = ("0", "none", "root", "top", "spacecraft", "satellite", "sc")
_KINDS = frozenset({"box", "sphere", "cylinder", "cone", "ring", "plate", "mesh"})


@dataclass(eq=False)
class _Part:
    listing: Listing
    row: Row
    name: str
    entry: dict[str, Any] = field(default_factory=dict)
    parent: "_Part | None" = None

    def cell(self, column: str) -> str:
        return self.listing.text(self.row, column)


def with_parts(data: dict[str, Any], source: Source, places: Places) -> dict[str, Any]:
    """The data with the components of its parts lists added. What the model itself says prevails."""
    written, materials = data.get("components", {}), data.get("materials", {})
    if not data.get("parts") or not isinstance(written, dict) or not isinstance(materials, dict):
        return data
    listings = [each for path in list_paths(data["parts"], source) for each in read_parts(path)]
    parts = _parts(listings, written, materials)
    places |= {("components", part.name): (part.row.table.file, part.row.line) for part in parts}
    return data | {"components": merged({part.name: part.entry for part in parts}, written, _with_own_keys)}


def components_from_text(
    text: str, name: str = "pasted text", *, materials: Collection[str] = (), components: Collection[str] = ()
) -> dict[str, dict[str, Any]]:
    """Rows of a parts list with their header, such as cells pasted from a spreadsheet, as entries of `components`.

    `materials` and `components` are the model's own, which rows may name. Warnings go to the open ledgers.
    """
    parts = _parts(read_parts(Path(name), text=text), dict.fromkeys(components), materials)
    return {part.name: part.entry for part in parts}


def _with_own_keys(row: dict[str, Any], own: dict[str, Any]) -> dict[str, Any]:
    """A row with the model's keys. A `shape` that only places or resizes the row's shape adds to it."""
    entry = row | own
    if own.get("surface") and "shape" not in own:
        entry.pop("shape", None)
    elif (
        isinstance(shape := own.get("shape"), dict) and "shape" in row and _KINDS & shape.keys() <= row["shape"].keys()
    ):
        ((kind, sizes),) = row["shape"].items()
        entry["shape"] = row["shape"] | shape
        if isinstance(sizes, dict) and isinstance(shape.get(kind), dict):
            entry["shape"][kind] = sizes | shape[kind]
    return entry


def _parts(listings: list[Listing], written: dict[str, Any], materials: Collection[str]) -> list[_Part]:
    parts: list[_Part] = []
    problems: list[Problem] = []
    spelt = spelling_in(written, {row.cells.get(each.heading("name"), "") for each in listings for row in each.table})
    for listing in listings:
        rows = list(_rows(listing))
        settle_masses(listing, rows)
        for row in rows:
            try:
                part = _Part(listing, row, spelt(row, listing.name(row)))
                own = written.get(part.name)
                if _fill(part, own if isinstance(own, dict) else {}, materials):
                    parts.append(part)
            except InputError as error:
                problems += error.problems
    if problems := problems or list(islice(_find_parents(parts, written), MOST_PROBLEMS)):
        raise InputError.of(list(dict.fromkeys(problems))[:MOST_PROBLEMS])
    parts = _without_assemblies(parts, written)
    _name_apart(parts)
    _nest(parts)
    _warn_of_gaps(parts, written)
    return parts


def _warn_of_gaps(parts: list[_Part], written: dict[str, Any]) -> None:
    lacking: dict[tuple[str, str], list[str]] = {}
    for part in parts:
        own = written.get(part.name)
        stated = part.entry | (own if isinstance(own, dict) else {})
        for key, other in (("mass", ""), ("shape", "surface"), ("material", "wall")):
            if key not in stated and other not in stated:
                lacking.setdefault((part.row.table.title, key), []).append(f"'{part.name}' (line {part.row.line})")
        if not stated.keys() & {"mass", "shape"}:
            part.entry.setdefault("pieces", 1)  # so that the re-entry knows what it leaves out
    for (title, key), names in lacking.items():
        warn(f"{title}: these parts have no {key}: {listed(names, 50)}.")


def _rows(listing: Listing) -> Iterator[Row]:
    """A row such as "Total power" is a total if it is made of nothing."""
    return listing.items(
        lambda row: (
            not any(listing.has(row, column) for column in ("material", "shape"))
            and (row.has(listing.heading("name")) or any(listing.number(row, each) for each in listing.columns))
        )
    )


def _fill(part: _Part, own: dict[str, Any], materials: Collection[str]) -> bool:
    """Reads the part's cells, but those that the model replaces. False for a part with a quantity of 0."""
    listing, row = part.listing, part.row
    count = _count(part, "quantity") if part.cell("quantity") else _count(part, "quantity_per_parent")
    if count == 0:
        row.warn(f"'{part.name}' has a quantity of 0, and is left out.")
        return False
    mass_kg, count = mass_each_kg(listing, row, count)
    own_shape = own.get("shape")
    entry = {
        "shape": None if isinstance(own_shape, dict) and "mesh" in own_shape else _shape(part, own_shape),
        "material": None if own.get("material") else _material(part, materials),
        "mass": mass_kg and f"{mass_kg:.12g} kg",
        "pieces": count,
    }
    part.entry = {key: value for key, value in entry.items() if value}
    return True


def _shape(part: _Part, own: object) -> dict[str, Any] | None:
    try:
        return shape_of(part.listing, part.row)
    except InputError:
        if isinstance(own, dict) and _KINDS & own.keys():
            return None
        raise


def _count(part: _Part, column: str) -> int | None:
    if not (text := part.cell(column)):
        return None
    count = part.listing.parsed(part.row, column, PIECES.sub("", text))
    if not isinstance(count, int) or not 0 <= count <= 1e9:
        raise part.listing.error(
            part.row, column, f"'{text[:60]}' is not a quantity", "Write a whole number of pieces."
        )
    return count


def _material(part: _Part, own: Collection[str]) -> str | None:
    written = " ".join(part.cell("material").split())
    if not written or written.lower() in UNKNOWN:
        return None
    if fold(written) in map(fold, map(str, own)) or library_material(written):
        return written  # a run warns of a stand-in, beside the figures that it bears on
    if match := match_material(written):
        warn(f"{part.row.table.title}: {match.warning}")
        return match.name
    near = closest(written, [*map(str, own), *material_names()])
    fix = f"Did you mean '{near}'? If not, name" if near else "Name"
    fix += " the built-in material that makes up most of the part, or define this one under 'materials', with 'like'."
    raise part.listing.error(part.row, "material", f"unknown material '{written[:60]}'", fix)


def _find_parents(parts: list[_Part], written: Collection[str]) -> Iterator[Problem]:
    """A parent is a row's name, a row's number in its own table, or a component of the model."""
    named: dict[object, list[_Part]] = {}
    for part in parts:
        number = part.row.cells.get(part.listing.heading("id")) if "id" in part.listing.columns else None
        for key in {part.name, ("loosely", name_key(part.name)), (id(part.listing), number)}:
            named.setdefault(key, []).append(part)
    own = {name_key(str(name)): name for name in written}
    for part in parts:
        try:
            if not (text := part.cell("parent")):
                continue
            found = named.get(text) or named.get(("loosely", name_key(text))) or named.get((id(part.listing), text), [])
            found = [each for each in found if each.listing is part.listing] or found
            if len(found) > 1:
                cause = f"'{text}' is the name of lines {listed(each.row.line for each in found)}"
                raise part.listing.error(part.row, "parent", cause, "Give each of those parts a name of its own.")
            if found == [part]:
                raise part.listing.error(part.row, "parent", f"'{text}' is its own parent", "Leave the cell empty.")
            if found:
                part.parent = found[0]
            elif text in written or name_key(text) in own:
                part.entry["inside"] = text if text in written else own[name_key(text)]
            elif fold(text) not in _NO_PARENT:
                fix = f"{suggest(text, (each.name for each in parts))} Leave the cell empty for a part in no other."
                raise part.listing.error(part.row, "parent", f"there is no part '{text[:60]}'", fix)
        except InputError as error:
            yield from error.problems
    settled: set[_Part] = set()
    for start in parts:
        path: dict[_Part, None] = {}
        at: _Part | None = start
        while at is not None and at not in settled and at not in path:
            path[at], at = None, at.parent
        if at in path:
            yield from at.listing.error(
                at.row, "parent", f"'{at.name}' ends up inside itself", "Break the loop."
            ).problems
        settled.update(path)


def _without_assemblies(parts: list[_Part], written: Collection[str]) -> list[_Part]:
    """The parts but titles, and rows that only sum up others. Those others take the parent of such a row."""
    holders, gone = {part.parent for part in parts}, set()
    for part in parts:
        is_bare = not (part.entry.keys() & {"shape", "material"} or part.name in written)
        if part in holders and is_from_das(part.listing) and part.cell("parent") == "0":
            part.row.warn(f"'{part.name}' is the whole spacecraft, as in DAS, so its parts are released at break-up.")
        elif is_bare and part in holders:
            part.row.warn(f"'{part.name}' has no material and no shape, so it only groups its parts, and is left out.")
        elif is_bare and part.listing.sums_up_sheet(part.row):
            part.row.warn(f"'{part.name}' was taken for the total of the sheet of that name, and left out.")
        elif is_bare and not part.entry and part.parent is None:
            part.row.warn(f"'{part.name}' was taken for a title, and left out.")
        else:
            continue
        gone.add(part)
    _count_in_all(parts)
    for part in parts:
        while part.parent in gone and part.parent:
            part.entry |= {key: value for key, value in part.parent.entry.items() if key == "inside"}
            part.parent = part.parent.parent
    return [part for part in parts if part not in gone]


def _count_in_all(parts: list[_Part]) -> None:
    """A quantity is of the whole spacecraft, unless its heading says that it is for each parent."""
    totals = {}
    for part in parts:
        counts, at = [part.entry.get("pieces", 1)], part
        while at.parent and not at.cell("quantity") and "quantity_per_parent" in at.listing.columns:
            at = at.parent
            counts.append(at.entry.get("pieces", 1))
        totals[part] = math.prod(counts)
    for part, total in totals.items():
        part.entry |= {"pieces": total} if total > 1 else {}
        if part.parent and total % totals[part.parent]:
            part.row.warn(
                f"there are {total} of '{part.name}' in all, in {totals[part.parent]} of '{part.parent.name}'. If that "
                "is the number in each, multiply it, or head the column 'Qty per parent'."
            )


def _name_apart(parts: list[_Part]) -> None:
    """Lists name many things alike, such as the screws of each unit. Two issues of one list are refused."""
    first: dict[str, _Part] = {}
    sizes, repeats = Counter(id(part.listing) for part in parts), Counter[int]()
    taken, numbers = {part.name for part in parts}, Counter[str]()
    for part in parts:
        if (other := first.setdefault(part.name, part)) is part:
            continue
        repeats[id(part.listing)] += other.listing is not part.listing
        if repeats[id(part.listing)] > max(2, 0.8 * sizes[id(part.listing)]):
            cause = f"this table lists the parts of {other.row.table.title} again"
            raise part.row.error("", cause, "Hide the sheet that does not count, or name one file.")
        name = part.name
        while name in taken:
            numbers[part.name] += 1
            name = f"{part.name} ({numbers[part.name] + 1})"
        twice = part.entry == other.entry and part.parent is other.parent
        said = "is listed twice, and counted twice" if twice else "is the name of another part"
        part.row.warn(f"'{part.name}' {said} (see {other.row.place}), so this one is '{name}'.")
        part.name = name
        taken.add(name)


def _nest(parts: list[_Part]) -> None:
    for part in parts:
        if part.parent:
            part.entry["inside"] = part.parent.name
