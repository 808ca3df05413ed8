"""The parts list and the equipment list as grids of text over the model's own components."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from spacerisk.errors import InputError
from spacerisk.model.rewriting import with_values
from spacerisk.model.splicing import inline
from spacerisk.model.units import parse_quantity
from spacerisk.names import fold, join_key, suggest
from spacerisk.workbench.project import Project
from spacerisk.workbench.rulebook import renamed
from spacerisk.workbench.typed import typed_value

Cells = list[list[str]]

_SIZES = {
    "box": (0, 1, 2),
    "plate": (0, 1),
    "cylinder": ("diameter", "length"),
    "sphere": ("diameter",),
    "cone": ("diameter", "length", "top_diameter"),
    "ring": ("diameter", "length", "inner_diameter"),
}
_CAD = "CAD file"
_PHYSICAL = {"shape", "surface", "material", "mass"}
_FAILURE = {
    "failure_rate",
    "failure_rate_range",
    "duty_cycle",
    "dormant_rate",
    "failure_probability",
    "wear",
    "experience",
}


@dataclass(frozen=True)
class Column:
    """`unit` stands in the heading: cells are shown in it, and a bare number takes it."""

    title: str
    key: str = ""
    unit: str = ""
    width: int = 110
    help: str = ""
    numeric: bool = False

    @property
    def heading(self) -> str:
        return f"{self.title} ({self.unit})" if self.unit else self.title


@dataclass(frozen=True)
class ListKind:
    """A list: the columns that the model's components have in it, and the model `key` that names its files."""

    name: str
    key: str
    columns: tuple[Column, ...]


PARTS = ListKind(
    "parts",
    "parts",
    (
        Column("Name", "name", width=112),
        Column("Qty", "pieces", width=54, help="The number of equal pieces.", numeric=True),
        Column("Material", "material", width=104),
        Column("Shape", "kind", width=84, help=f"One of: {', '.join(_SIZES)}."),
        Column("Width", "0", "mm", 78, "The diameter of a round shape, or the first side of a box or a plate."),
        Column("Length", "1", "mm", 78, "The length of a round shape, or the second side."),
        Column("Height", "2", "mm", 78, "A box's third side, a cone's top diameter or a ring's bore."),
        Column("Mass each", "mass", "kg", 94, "Of one piece, without what is inside it."),
        Column("Inside", "inside", width=80, help="The part that holds it until that part melts."),
    ),
)
EQUIPMENT = ListKind(
    "equipment",
    "reliability.equipment",
    (
        Column("Name", "name", width=170),
        Column("Failure rate", "failure_rate", "FIT", 150, "A FIT is one failure in 1e9 hours."),
        Column("Duty cycle", "duty_cycle", "%", 130, "The share of the time that it is on."),
        Column("Dormant rate", "dormant_rate", "FIT", 150, "The rate while off, or a share such as 10 %."),
        Column("Failure probability", "failure_probability", width=160, help="For a single use.", numeric=True),
    ),
)


@dataclass
class Grid:
    """`faults` has the errors of each row that has any."""

    columns: Sequence[Column]
    rows: Cells
    faults: dict[int, str] = field(default_factory=dict)
    editable: bool = True


def pasted_cells(text: str) -> Cells:
    """The cells of a spreadsheet's clipboard: tabs between them, and quotes around those that hold a line break."""
    try:
        rows = [[cell.strip() for cell in row] for row in csv.reader(io.StringIO(text), delimiter="\t", strict=True)]
    except csv.Error:
        rows = [[cell.strip() for cell in line.split("\t")] for line in text.splitlines()]
    while rows and not any(rows[-1]):
        rows.pop()
    return rows


def has_heading(cells: Cells) -> bool:
    """Whether pasted cells are a whole table, and not a block to put where the cursor is."""
    names = {"name", "component", "equipment", "part", "item", "partname", "itemname", "componentname", "objectname"}
    is_words = (row for row in cells[:5] if not any(re.fullmatch(r"[\d.,]+", cell) for cell in row))
    return any(sum(map(bool, row)) > 1 and not names.isdisjoint(map(fold, row)) for row in is_words)


def csv_of(cells: Cells, separator: str = "\t") -> str:
    """Tabs by default, which leave a decimal comma as it is."""
    csv.writer(text := io.StringIO(), delimiter=separator, lineterminator="\n").writerows(cells)
    return text.getvalue()


class ComponentSheet:
    """The components that the model itself lists, one a row."""

    def __init__(self, project: Project, kind: ListKind) -> None:
        self._project, self._kind = project, kind

    def grid(self) -> Grid:
        components, columns = self._components(), self._kind.columns
        rows = [[_cell(name, entry, column) for column in columns] for name, entry in components.items()]
        faults = self._project.faults_under("components")
        return Grid(columns, rows, {row: faults[name] for row, name in enumerate(components) if name in faults})

    def put(self, row: int, column: int, cells: Cells) -> str:
        """Write a block of cells with its corner here, and give what to tell. Rows past the last are new components."""
        columns, components = self._kind.columns[column:], self._components()
        if any(any(line[len(columns) :]) for line in cells):
            fix = "Copy the heading row too, and the table is read by its headings."
            raise InputError("the pasted cells reach past the last column, so nothing was pasted", fix=fix)
        names, text, values = list(components), self._project.drafts.text(), dict[str, Any]()
        changes: dict[str, tuple[dict[str, Any], dict[str, str]]] = {}
        new_names = []
        for place, line in enumerate(cells, min(row, len(names))):
            typed = {each.key: cell for each, cell in zip(columns, line, strict=False)}
            old = names[place] if place < len(names) else None
            if old is None and not any(typed.values()):
                continue
            if not (name := typed.pop("name", old)):
                raise InputError("a row has no name", fix="Start with its name.")
            if name != old and (name in components or name in changes):
                raise InputError(f"the name '{name}' is taken", fix="Choose another, or edit that row.")
            if old is not None and old != name:
                text = renamed(self._project, text, ("components", old), name)
                new_names.append(f"{old} is now {name}")
            changes[name] = components.get(old or "") or {}, typed
            if old is None:
                values[join_key(("components", name))] = {}
        for name, (entry, typed) in changes.items():
            values |= {join_key(("components", name, key)): value for key, value in self._values(entry, typed).items()}
        self._project.change({self._project.model: with_values(text, values)})
        listed = ", ".join(new_names[:3]) + ", and so on" * (len(new_names) > 3)
        return listed and f"{listed}. A renamed row keeps its wall, its place, its other values and its rules."

    def remove(self, rows: Sequence[int]) -> str:
        """Delete components, and give what to tell. The equipment list takes no part off the spacecraft."""
        components, values, kept = self._components(), dict[str, Any](), []
        for name in (name for row, name in enumerate(components) if row in rows):
            if self._kind is EQUIPMENT and not _PHYSICAL.isdisjoint(components[name]):
                kept.append(name)
                values |= {join_key(("components", name, key)): None for key in components[name] if key in _FAILURE}
            else:
                values[join_key(("components", name))] = None
        self._project.set_values(values)
        words = f"Only the failure data of {', '.join(kept[:5])} went. Delete the part itself in the Parts list."
        return words if kept else ""

    def _components(self) -> dict[str, Any]:
        found = self._project.value_at("components")
        return {k: v if isinstance(v, dict) else {} for k, v in found.items()} if isinstance(found, dict) else {}

    def _values(self, entry: dict[str, Any], typed: dict[str, str]) -> dict[str, Any]:
        columns = {column.key: column for column in self._kind.columns}
        changed = {key: text for key, text in typed.items() if text != _cell("", entry, columns[key])}
        values = {
            key: typed_value(text, columns[key].unit, numeric=columns[key].numeric) for key, text in changed.items()
        }
        outline: dict[str, Any] = {key: values.pop(key) for key in ("kind", "0", "1", "2") if key in values}
        return values | ({"shape": _shape(entry.get("shape"), outline)} if outline else {})


def _kind_of(shape: Any) -> str:
    return next((kind for kind in (*_SIZES, "mesh") if isinstance(shape, dict) and kind in shape), "")


def _sizes(shape: Any) -> list[Any]:
    kind = _kind_of(shape)
    given = shape[kind] if kind in _SIZES else None
    known = dict(enumerate(given)) if isinstance(given, list) else given if isinstance(given, dict) else {}
    return [*(known.get(name) for name in _SIZES.get(kind, ())), None, None, None][:3]


def _cell(name: str, entry: dict[str, Any], column: Column) -> str:
    if column.key == "kind":
        return _kind_of(entry.get("shape")).replace("mesh", _CAD)
    value = _sizes(entry.get("shape"))[int(column.key)] if column.key.isdecimal() else entry.get(column.key)
    if column.key == "name":
        return name
    if column.unit and value is not None:
        with suppress(InputError):
            return f"{parse_quantity(value, column.unit):.10g}"
    return "" if value is None else inline(value) if isinstance(value, dict | list) else str(value)


def _shape(old: Any, typed: dict[str, Any]) -> dict[str, Any] | None:
    """The shape with another kind or other sizes, in the same place."""
    was = _kind_of(old)
    if was == "mesh":
        raise InputError("this part's shape comes from a CAD file", fix="Change it on the Spacecraft screen.")
    sizes = [typed.get(str(index), size) for index, size in enumerate(_sizes(old))]
    if "kind" in typed and typed["kind"] is None and not any(typed.values()):
        return None
    kind = fold(typed.get("kind") or was or "box").replace("flatplate", "plate")
    if kind not in _SIZES:
        raise InputError(f"'{typed['kind']}' is not a shape", fix=suggest(kind, _SIZES))
    names = _SIZES[kind]
    if any(typed.get(str(index)) for index in range(len(names), 3)):
        raise InputError(f"a {kind} has only {len(names)} of the three sizes", fix="Leave the other cells empty.")
    listed = [size or "" for size in sizes[: len(names)]]
    named = {str(name): size for name, size in zip(names, sizes, strict=False) if size}
    rest = {key: value for key, value in old.items() if key != was} if isinstance(old, dict) else {}
    return {kind: listed if names[0] == 0 else named} | rest
