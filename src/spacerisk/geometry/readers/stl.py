"""STL files, binary and text. Each `solid` of a text file is a part."""

import re
from pathlib import Path

import numpy as np

from spacerisk.arrays import Floats
from spacerisk.errors import InputError
from spacerisk.files import decode, parse_number, read_bytes
from spacerisk.geometry.readers.assembly import CadAssembly, check_count
from spacerisk.geometry.readers.part_names import PartName

_HEADER_BYTES = 84
_FACET = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("attribute", "<u2")])
_SOLID = re.compile(r"^[ \t]*solid\b(.*?)(?=\bfacet\s+normal\b|$)", re.IGNORECASE | re.MULTILINE)
_VERTEX = re.compile(r"\bvertex\s+(\S+)\s+(\S+)\s+(\S+)", re.IGNORECASE)
_END_FACET = re.compile(r"\bend ?facet\b", re.IGNORECASE)
_END_SOLID = re.compile(r"\bend ?solid\b.*", re.IGNORECASE)
_EXPORT_AGAIN = "Export or copy the file again."


def read_stl(path: Path, unit_m: float) -> CadAssembly:
    """The triangles of an STL file whose lengths are in units of `unit_m`."""
    content = read_bytes(path)
    count = int.from_bytes(content[80:_HEADER_BYTES], "little")
    if not count and len(content) % _FACET.itemsize == _HEADER_BYTES % _FACET.itemsize:
        count = max(len(content) - _HEADER_BYTES, 0) // _FACET.itemsize  # A writer that streams may leave it at 0.
    spare = len(content) - _HEADER_BYTES - count * _FACET.itemsize
    # Binary headers often start with "solid" too, so only the size tells the two kinds apart.
    if not (count and 0 <= spare < _FACET.itemsize):
        if re.search(rb"(?is)solid.*facet", content[:4000].replace(b"\0", b"")):
            return _read_text(decode(content, path), path, unit_m)
        cause = f"its header promises {count:,} triangles, but its size is {len(content):,} bytes"
        if not count:
            cause = "it holds no triangles"
        raise InputError(f"this is not a whole STL file: {cause}", fix=_EXPORT_AGAIN, file=path)
    check_count(count, path)
    corners = np.frombuffer(content, _FACET, count, _HEADER_BYTES)["corners"]
    return CadAssembly.of(
        np.multiply(corners, unit_m, dtype=np.float64), np.zeros(count, np.int32), [PartName(path.stem)]
    )


def _read_text(text: str, path: Path, unit_m: float) -> CadAssembly:
    solids = list(_SOLID.finditer(text))
    if not solids:
        raise InputError("no line starts with 'solid'", fix=_EXPORT_AGAIN, file=path, line=1)
    if stray := _VERTEX.search(text, 0, solids[0].start()):
        line = text.count("\n", 0, stray.start()) + 1
        raise InputError("this vertex comes before the first 'solid'", fix=_EXPORT_AGAIN, file=path, line=line)
    names: dict[str, int] = {}
    corners, part = [], []
    for solid, end in zip(solids, [*(each.start() for each in solids[1:]), len(text)], strict=True):
        closing = _END_SOLID.search(text, solid.end(), end)
        points = _points(text, solid.end(), closing.start() if closing else end, path)
        if not closing or len(points) != 3 * len(_END_FACET.findall(text, solid.end(), end)):
            cause = "has a facet without three vertices" if closing else "has no 'endsolid': the file is cut short"
            line = text.count("\n", 0, solid.start()) + 1
            raise InputError(f"the solid that starts here {cause}", fix=_EXPORT_AGAIN, file=path, line=line)
        corners.append(points)
        part.append(np.full(len(points) // 3, names.setdefault(solid[1].strip() or path.stem, len(names))))
    triangles = np.concatenate(corners).reshape(-1, 3, 3) * unit_m
    return CadAssembly.of(triangles, np.concatenate(part), [PartName(name) for name in names])


def _points(text: str, start: int, end: int, path: Path) -> Floats:
    def numbers(vertex: re.Match[str]) -> tuple[float, ...]:
        try:
            return float(vertex[1]), float(vertex[2]), float(vertex[3])
        except ValueError:
            pass
        try:
            return tuple(parse_number(word, decimal_mark=",") for word in vertex.groups())
        except InputError as error:
            line = text.count("\n", 0, vertex.start()) + 1
            raise InputError(
                error.problems[0].cause, fix="Give a vertex three numbers.", file=path, line=line
            ) from None

    return np.fromiter(map(numbers, _VERTEX.finditer(text, start, end)), np.dtype((np.float64, 3)))
