"""PLY files, text and binary. The whole file is one part."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from spacerisk.errors import InputError
from spacerisk.files import decode, parse_number, read_bytes
from spacerisk.geometry.readers.assembly import CadAssembly, Skipped, check_count
from spacerisk.geometry.readers.part_names import PartName
from spacerisk.geometry.readers.polygons import MAX_CORNERS, triangulate

_TYPES = {
    "char": "i1", "uchar": "u1", "short": "i2", "ushort": "u2", "int": "i4", "uint": "u4",
    "int8": "i1", "uint8": "u1", "int16": "i2", "uint16": "u2", "int32": "i4", "uint32": "u4",
    "int64": "i8", "uint64": "u8", "float": "f4", "double": "f8", "float32": "f4", "float64": "f8",
}  # fmt: skip
_BYTE_ORDERS = {"ascii": "", "binary_little_endian": "<", "binary_big_endian": ">"}
_CORNERS = ("vertex_indices", "vertex_index")
_END_HEADER = re.compile(rb"^[ \t]*end_header[ \t]*\r?\n", re.MULTILINE | re.IGNORECASE)
_EXPORT_AGAIN = "Export or copy the file again."


@dataclass
class _Element:
    name: str
    count: int
    properties: list[tuple[str, str, str]] = field(default_factory=list)
    """The name and the type of each, and for a list the type of its length."""


def read_ply(path: Path, unit_m: float) -> CadAssembly:
    """The faces of a PLY file whose lengths are in units of `unit_m`."""
    content = read_bytes(path)
    if not re.search(rb"(?i)format\s+binary", content[:4000]):
        content = decode(content, path).encode()
    if not (end := _END_HEADER.search(content)):
        raise InputError("this is not a whole PLY file: it lacks 'end_header'", fix=_EXPORT_AGAIN, file=path)
    header = content[: end.start()].decode(errors="replace").split("\n")
    order, elements = _header(header, path)
    body = content[end.end() :]
    if not order:
        body = _numbers(body.decode(errors="replace"), len(header) + 1, path)
    runs, at = dict[str, list[NDArray[Any]]](), 0
    for element in elements:
        try:
            runs[element.name], at = _records(element, body, at, order)
        except ValueError:
            cause = f"the header promises {element.count:,} of '{element.name}', but they are cut short or damaged"
            raise InputError(cause, fix=_EXPORT_AGAIN, file=path) from None

    skipped = [
        Skipped(f"{path.name}: its '{each.name}' element is not read.", "Export it as faces.")
        for each in elements
        if each.count and each.name not in ("vertex", "face", "edge") and _may_be_faces(each)
    ]
    if body[at:].strip(b"\r\n\0 " if order else b""):
        skipped.append(Skipped(f"{path.name} holds more data than its header counts.", _EXPORT_AGAIN))
    warnings = [f"{path.name}: its edges have no surface, and are left out."] if runs.get("edge") else []
    triangles = _triangles(runs.get("vertex", []), runs.get("face", []), path) * unit_m
    part = np.zeros(len(triangles), np.int32)
    return CadAssembly.of(triangles, part, [PartName(path.stem)], warnings=warnings, skipped=skipped)


def _may_be_faces(element: _Element) -> bool:
    """Whether an element refers to vertices, as strips and cells do, and materials and cameras do not."""
    return any(length or re.match(r"vertex|v\d", name) for name, _, length in element.properties)


def _header(lines: list[str], path: Path) -> tuple[str, list[_Element]]:
    order, elements = None, list[_Element]()
    for number, line in enumerate(lines, 1):
        match line.lower().split():
            case [] | ["ply"] | ["comment" | "obj_info", *_]:
                pass
            case ["format", kind, _] if kind in _BYTE_ORDERS:
                order = _BYTE_ORDERS[kind]
            case ["element", name, count] if re.fullmatch("[0-9]{1,12}", count):
                if any(each.name == name for each in elements):
                    raise InputError(f"a second element is named '{name}'", fix=_EXPORT_AGAIN, file=path, line=number)
                elements.append(_Element(name, int(count)))
            case ["property", kind, name] if elements and kind in _TYPES:
                elements[-1].properties.append((name, _TYPES[kind], ""))
            case ["property", "list", length, kind, name] if elements and length in _TYPES and kind in _TYPES:
                elements[-1].properties.append((name, _TYPES[kind], _TYPES[length]))
            case _:
                fix = "A PLY header holds only format, comment, element and property lines."
                raise InputError(f"cannot read '{line.strip()[:60]}'", fix=fix, file=path, line=number)
    if order is None:
        raise InputError("the header has no 'format' line", fix=_EXPORT_AGAIN, file=path, line=1)
    return order, elements


def _numbers(text: str, first_line: int, path: Path) -> bytes:
    """A text body as doubles, which are then read like a binary one."""
    try:
        return np.array(text.split(), dtype=np.float64).tobytes()
    except ValueError:
        pass
    numbers = []
    for number, line in enumerate(text.split("\n"), first_line):
        try:
            numbers += [parse_number(word, decimal_mark="," if "," in word else ".") for word in line.split()]
        except InputError as error:
            raise InputError(error.problems[0].cause, fix=_EXPORT_AGAIN, file=path, line=number) from None
    return np.array(numbers, dtype=np.float64).tobytes()


def _records(element: _Element, body: bytes, at: int, order: str) -> tuple[list[NDArray[Any]], int]:
    """An element's records, in runs whose lists have the same lengths, and where they end."""
    runs, left, window = [], element.count if element.properties else 0, element.count
    while left:
        fields, lengths, size = list[Any](), dict[str, int](), 0
        for name, kind, length_kind in element.properties:
            shape: tuple[int, ...] = ()
            if length_kind:
                counter = np.dtype(order + length_kind if order else "f8")
                length = np.frombuffer(body, counter, 1, at + size)[0]
                if not 0 <= length <= len(body):
                    raise ValueError(length)
                lengths[f"{name} length"], shape, size = int(length), (int(length),), size + counter.itemsize
                fields.append((f"{name} length", counter))
            fields.append((name, np.dtype(order + kind if order else "f8"), shape))
            size += fields[-1][1].itemsize * (shape[0] if shape else 1)
        run = np.frombuffer(body, np.dtype(fields), min(left, window, (len(body) - at) // size), at)
        for name, length in lengths.items():
            run = run[: np.append(run[name] != length, True).argmax()]
        if not len(run):
            raise ValueError(element.name)
        # Looking only a little ahead keeps a mix of triangles and quadrilaterals linear in time.
        at, left, window = at + run.nbytes, left - len(run), 2 * len(run) + 16
        runs.append(run)
    return runs, at


def _triangles(vertices: list[NDArray[Any]], faces: list[NDArray[Any]], path: Path) -> NDArray[np.float64]:
    if not (vertices and faces):
        return np.empty((0, 3, 3))
    corners = next((name for name in _CORNERS if f"{name} length" in (faces[0].dtype.names or ())), None)
    if corners is None or not all(
        axis in (vertices[0].dtype.names or ()) and vertices[0][axis].ndim == 1 for axis in "xyz"
    ):
        cause = "its vertices lack x, y or z, or its faces lack the list 'vertex_indices'"
        raise InputError(cause, fix=_EXPORT_AGAIN, file=path)
    points = np.concatenate([np.column_stack([run[axis] for axis in "xyz"]) for run in vertices]).astype(np.float64)
    by_count: dict[int, list[NDArray[Any]]] = {}
    for run in faces:
        by_count.setdefault(run[corners].shape[1], []).append(run[corners])
    check_count(sum(len(run) * (run[corners].shape[1] - 2) for run in faces), path)
    triangles = [np.empty((0, 3, 3))]
    for count, runs in by_count.items():
        polygons = np.concatenate(runs)
        if count > MAX_CORNERS or not ((polygons >= 0) & (polygons < len(points)) & (polygons % 1 == 0)).all():
            cause = f"a face has over {MAX_CORNERS} corners, or names a vertex that is not among the {len(points):,}"
            raise InputError(cause, fix=_EXPORT_AGAIN, file=path)
        if count >= 3:
            triangles.append(points[triangulate(points, polygons.astype(np.int64)).reshape(-1, 3)])
    return np.concatenate(triangles)
