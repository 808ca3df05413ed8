"""DAS's re-entry table: one tree of parts for each spacecraft, with DAS's results for them."""

import math
import re
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from spacerisk.errors import InputError
from spacerisk.names import fold
from spacerisk.projects.das.log import Entry, LoggedRun
from spacerisk.projects.das.materials import NAMES
from spacerisk.projects.das.tables import Row
from spacerisk.projects.draft import CASUALTIES, Draft, quoted
from spacerisk.projects.materials import OwnMaterial
from spacerisk.projects.parts import Part, add_parts, check_nesting
from spacerisk.projects.text import Place, amount

_LOGGED = {"demise": "demisealtitude", "casualty area": "debriscasualtyarea", "energy": "impactkineticenergy"}
_LOG_DIGITS = 5.1e-7
_PART = ("disposal", "reentry", "components")


@dataclass
class Tree:
    """The row of a whole spacecraft, and the rows and parts below it."""

    root: Row
    parts: dict[Part, Row] = field(default_factory=dict)

    @property
    def name(self) -> str:
        return self.root.text("name")


def trees_of(rows: list[Row]) -> list[Tree]:
    """The table's spacecraft. Row numbers may run through the table, or start again with each."""
    groups: list[dict[int, Row]] = [{}]
    for row in rows:
        if (number := row.whole("number", 1)) in groups[-1]:
            if row.whole("parent", 0):
                cause = f"row {number} is there twice, first on line {groups[-1][number].place.line}"
                raise row.error("number", cause, "Number the rows anew, and their parents with them.")
            groups.append({})
        groups[-1][number] = row
    return [tree for group in groups for tree in _trees(group)]


def _trees(rows: dict[int, Row]) -> list[Tree]:
    parents = {number: row.whole("parent", 0) for number, row in rows.items()}
    trees = {number: Tree(row) for number, row in rows.items() if not parents[number]}
    parts = {number: _part(row) for number, row in rows.items() if parents[number]}
    for number, part in parts.items():
        if parents[number] not in rows:
            fix = "Give the Row Num of the part that holds it, or that of the spacecraft."
            raise rows[number].error("parent", f"there is no row {parents[number]}", fix)
        part.parent = parts.get(parents[number])
    check_nesting(list(parts.values()))
    for number, part in parts.items():
        root = number
        while root not in trees:
            root = parents[root]
        parents[number] = root  # so that a deep tree is climbed once
        trees[root].parts[part] = rows[number]
    return list(trees.values())


def _part(row: Row) -> Part:
    mass_kg, pieces = row.positive("mass"), row.whole("quantity", 1)
    return Part(row.text("name"), row.place, _shape(row), row.text("material"), mass_kg, pieces)


def _shape(row: Row) -> dict[str, Any]:
    def sizes(*columns: str) -> list[str]:
        return [amount(row.positive(column), "m") for column in columns]

    match fold(row.text("body")):
        case "box":
            return {"box": sizes("width", "length", "height")}
        case "cylinder":
            return {"cylinder": dict(zip(("diameter", "length"), sizes("width", "length"), strict=True))}
        case "sphere":
            return {"sphere": {"diameter": sizes("width")[0]}}
        case "flatplate" | "plate":
            return {"plate": sizes("width", "length")}
    fix = "Choose from: Box, Cylinder, Flat Plate, Sphere."
    raise row.error("body", f"'{row.text('body')}' is not a body type of DAS 3", fix)


def add_reentry(
    draft: Draft, tree: Tree | None, own: list[OwnMaterial], log: list[LoggedRun], *, extra: dict[str, Any]
) -> None:
    """Write a spacecraft's parts, from its table or else from the log, and DAS's results for them."""
    logged = _last_logged(log, tree.name if tree else draft.name)
    if tree is None or not tree.parts:
        if len(logged) < 2 or (tree and not _same(tree.root, logged[0][0])):
            if logged[1:]:
                what = "The log's last re-entry has parts, but of a spacecraft with other sizes. They are not used."
                draft.leave("logged-parts", what, logged[0][0].place)
            return
        try:
            [tree] = trees_of([row for row, _ in logged])
        except (InputError, ValueError):
            draft.leave("logged-parts", "The parts of the log's last re-entry cannot be read.", logged[0][0].place)
            return
        what = "reentry.csv has no parts, so they are those of the log's last re-entry, which may be out of date."
        draft.leave("logged-parts", what, tree.root.place, may_flatter=CASUALTIES)
    rows = [tree.root, *tree.parts.values()]
    current = len(rows) == len(logged) and all(_same(row, old) for row, (old, _) in zip(rows, logged, strict=True))
    add_parts(draft, list(tree.parts), own, extra=extra)
    if (copies := tree.root.optional("quantity") or 1) > 1:
        what = f"The table has {copies:g} of '{tree.name}', and its parts are counted as their rows give them."
        draft.leave("quantity", what, tree.root.place, may_flatter=CASUALTIES)
    if logged and not current:
        names = {row.cells["name"] for row in rows}
        gone = [row.cells["name"] for row, _ in logged if row.cells["name"] not in names]
        what = "The log's last re-entry was run on other parts than reentry.csv holds, and is not used."
        draft.leave("stale-reentry", what + (f" Only the log has {quoted(gone)}." if gone else ""), logged[0][0].place)
    _add_totals(draft, tree.root)
    for index, (part, row) in enumerate(tree.parts.items(), 1):
        _add_fate(draft, part, _figures(row, logged[index][1] if current else {}))


def _last_logged(log: list[LoggedRun], name: str) -> list[tuple[Row, dict[str, Entry]]]:
    for run in reversed(log):
        if run.kind == "4.7-1" and (parts := run.parts()) and fold(parts[0][0].cells["name"]) == fold(name):
            return parts
    return []


def _same(row: Row, logged: Row) -> bool:
    """Whether a row of the table says what the log does. The log knows a project's own materials by no name."""
    if any(fold(row.cells.get(column, "")) != fold(logged.cells.get(column, "")) for column in ("name", "body")):
        return False
    material = logged.cells["material"]
    if material in NAMES and fold(material) != fold(row.cells.get("material", "")):
        return False
    with suppress(InputError):
        columns = [column for column in ("quantity", "mass", "width", "length", "height") if logged.has(column)]
        return all(math.isclose(row.number(each), logged.number(each), abs_tol=_LOG_DIGITS) for each in columns)
    return False


def _figures(row: Row, logged: dict[str, Entry]) -> dict[str, tuple[float, Place]]:
    """A part's results: the log's, which has more digits, or else the table's."""
    found = {}
    for column, key in _LOGGED.items():
        if (entry := logged.get(key)) and entry.number is not None:
            found[column] = entry.number, entry.place
        else:
            with suppress(InputError):  # a result that cannot be read costs its comparison, and no more
                found[column] = row.number(column), row.place
    return found


def _add_fate(draft: Draft, part: Part, figures: dict[str, tuple[float, Place]]) -> None:
    if "demise" not in figures:
        return
    altitude_km, place = figures["demise"]
    if altitude_km > 0:
        draft.result((*_PART, part.name, "demise_altitude_km"), altitude_km, place)
        return
    draft.result((*_PART, part.name, "survives"), True, place)
    for column, key in (("energy", "impact_energy_j"), ("casualty area", "casualty_area_m2")):
        if column in figures:
            draft.result((*_PART, part.name, key), *figures[column])


def _add_totals(draft: Draft, root: Row) -> None:
    with suppress(InputError):
        draft.result("disposal.reentry.casualty_area_m2", root.number("casualty area"), root.place)
    if odds := re.fullmatch(r"'?(?:0|1: ?(\d{1,15}))'?", root.cells.get("risk", "")):
        one_in = int(odds[1] or 0)
        draft.result("disposal.reentry.expected_casualties", 1 / one_in if one_in else 0.0, root.place)
