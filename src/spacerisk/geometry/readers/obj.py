"""Wavefront OBJ files. Each object, and each group within it, is a part."""

import re
from array import array
from collections import defaultdict
from io import StringIO
from pathlib import Path

import numpy as np

from spacerisk.errors import InputError
from spacerisk.files import parse_number, read_text
from spacerisk.files.text import MAX_FILE_BYTES
from spacerisk.geometry.readers.assembly import CadAssembly, Skipped, check_count
from spacerisk.geometry.readers.part_names import PartName
from spacerisk.geometry.readers.polygons import MAX_CORNERS, triangulate

_AFTER_SLASH = re.compile(r"/\S*")
_CONTINUED = ("v ", "f ", "l ", "surf ", "curv", "parm ", "trim ", "hole ")  # elsewhere \ may end a Windows path
_FREE_FORM = ("surf", "bsp", "bzp", "cdp")
# These colour, smooth or draw the faces, or belong to a free-form surface, which is reported once.
_NO_SHAPE = {
    "", "v", "vt", "vn", "vp", "vc", "f", "s", "mg", "mtllib", "usemtl", "maplib", "usemap", "lod", "bevel", "c_interp",
    "d_interp", "shadow_obj", "trace_obj", "ctech", "stech", "cstype", "deg", "bmat", "step", "curv2", "parm", "trim",
    "hole", "scrv", "sp", "end", "con", "res",
}  # fmt: skip


def read_obj(path: Path, unit_m: float) -> CadAssembly:
    """The faces of an OBJ file whose lengths are in units of `unit_m`."""
    coordinates = array("d")
    # By number of corners: each face's line, part and vertices.
    faces: dict[int, array[int]] = defaultdict(lambda: array("q"))
    names = {PartName(path.stem): 0}
    skipped: list[Skipped] = []
    unknown: list[tuple[int, str]] = []
    warnings: dict[str, None] = {}
    current_object, part, carried = "", 0, ""
    for number, line in enumerate(StringIO(read_text(path, max_bytes=MAX_FILE_BYTES)), 1):
        line, carried = carried + line, ""
        if line.endswith("\\\n") and line.lstrip().startswith(_CONTINUED):
            carried = line[:-2] + " "
            continue
        keyword, *rest = line.split(None, 1) or [""]
        keyword, text = keyword.lower(), rest[0] if rest else ""
        try:
            if keyword == "v":
                coordinates.extend(_vertex(text))
            elif keyword == "f":
                corners = _face(text, len(coordinates) // 3)
                faces[len(corners)].extend((number, part, *corners))
        except (ValueError, OverflowError):
            fix = (
                "Give a vertex three numbers." if keyword == "v" else f"Give a face 3 to {MAX_CORNERS} vertex numbers."
            )
            raise InputError(f"cannot read '{line.strip()[:60]}'", fix=fix, file=path, line=number) from None
        if keyword == "o":
            current_object = text.strip()
            part = names.setdefault(PartName(current_object or path.stem), len(names))
        elif keyword == "g":
            group = text.strip() or current_object or path.stem
            within = (current_object,) if current_object not in ("", group) else ()
            part = names.setdefault(PartName(group, within, within), len(names))
        elif keyword in _FREE_FORM:
            skipped.append(
                Skipped(f"{path.name} has free-form surfaces, which are left out.", "Export them as polygons.")
            )
        elif keyword in ("l", "p", "curv", "cdc"):
            kind = "points" if keyword == "p" else "lines"
            warnings[f"{path.name} has {kind}, which have no surface and are left out."] = None
        elif keyword not in _NO_SHAPE and not keyword.startswith("#"):
            unknown.append((number, keyword))

    if unknown:
        number, keyword = unknown[0]
        what = f"{path.name}: lines of an unknown kind are not read: {len(unknown)}, from line {number}"
        skipped.append(Skipped(f"{what} ('{keyword[:20]}').", "Export it again as one file of polygons."))
    points = np.array(coordinates).reshape(-1, 3) * unit_m
    check_count(sum(len(rows) // (corners + 2) * (corners - 2) for corners, rows in faces.items()), path)
    triangles, parts = [np.empty((0, 3, 3))], [np.empty(0, np.int64)]
    for count, values in faces.items():
        rows = np.array(values).reshape(-1, count + 2)
        polygons = rows[:, 2:] - 1
        if len(stray := rows[((polygons < 0) | (polygons >= len(points))).any(axis=1)]):
            cause = f"the face names a vertex that is not among the file's {len(points):,}"
            raise InputError(cause, fix="Export or copy the file again.", file=path, line=int(stray[0, 0]))
        triangles.append(points[triangulate(points, polygons).reshape(-1, 3)])
        parts.append(np.repeat(rows[:, 1], count - 2))
    return CadAssembly.of(
        np.concatenate(triangles), np.concatenate(parts), list(names), warnings=warnings, skipped=skipped
    )


def _vertex(text: str) -> tuple[float, ...]:
    x, y, z = text.partition("#")[0].split()[:3]
    try:
        return float(x), float(y), float(z)
    except ValueError:
        return tuple(parse_number(word, decimal_mark="," if "," in word else ".") for word in (x, y, z))


def _face(text: str, vertices: int) -> list[int]:
    corners = list(map(int, _AFTER_SLASH.sub("", text.partition("#")[0]).split()))
    if len(corners) == 2 and text.endswith("\n"):  # An edge written as a face, and not a file cut short.
        corners.append(corners[0])
    if not 3 <= len(corners) <= MAX_CORNERS:
        raise ValueError(text)
    # A negative number counts back from the latest vertex.
    return [corner + vertices + 1 if corner < 0 else corner for corner in corners] if "-" in text else corners
