"""3MF packages: the core format, with objects in further model files. Each placed object with a mesh is a part."""

from __future__ import annotations

import io
import lzma
import zipfile
import zlib
from array import array
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from urllib.parse import unquote
from xml.parsers import expat

import numpy as np

from spacerisk.arrays import Floats
from spacerisk.errors import InputError
from spacerisk.files import read_bytes
from spacerisk.files.text import MAX_FILE_BYTES
from spacerisk.geometry.mesh import rotated
from spacerisk.geometry.readers.assembly import CadAssembly, Skipped, check_count
from spacerisk.geometry.readers.part_names import Instance, PartName

_UNITS_M = {"micron": 1e-6, "millimeter": 1e-3, "centimeter": 1e-2, "inch": 0.0254, "foot": 0.3048, "meter": 1.0}
# The extensions' shapes that are not triangles.
_UNREAD = ("beamlattice", "booleanshape", "displacementmesh", "levelset")
_SUPPORTS = ("support", "solidsupport")
_MAX_DEPTH, _MOST_PLACEMENTS = 100, 1_000_000
_EXPORT_AGAIN = "Export it again as 3MF, with triangle meshes."

Key = tuple[str, str]
"""An object's model file within the package, and its id there."""
Use = tuple[Key, Floats]


@dataclass(eq=False)
class _Object:
    name: str
    unit_m: float = 1.0
    support: bool = False
    vertices: array[float] = field(default_factory=lambda: array("d"))
    corners: array[int] = field(default_factory=lambda: array("q"))
    uses: list[Use] = field(default_factory=list)
    unread: str = ""

    def triangles(self) -> Floats:
        corners = np.array(self.corners, np.int64)
        if ((corners < 0) | (corners >= len(self.vertices) // 3)).any():
            raise ValueError(f"a triangle of '{self.name}' names a vertex that is not there")
        return np.array(self.vertices).reshape(-1, 3)[corners.reshape(-1, 3)] * self.unit_m


def read_3mf(path: Path) -> CadAssembly:
    """The objects of a 3MF file's build, which states its own unit."""
    content = read_bytes(path)
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            return _Package(archive, path).assembly()
    except InputError:
        raise
    # RuntimeError is an encrypted member, or a method of compression that is not known.
    except (
        zipfile.BadZipFile,
        zlib.error,
        lzma.LZMAError,
        EOFError,
        OSError,
        RuntimeError,
        ValueError,
        OverflowError,
    ) as error:
        raise InputError(f"this is not a whole 3MF file: {str(error)[:200]}", fix=_EXPORT_AGAIN, file=path) from None


class _Package:
    def __init__(self, archive: zipfile.ZipFile, path: Path) -> None:
        self._archive, self._path = archive, path
        self._members = {_member(each.filename): each for each in archive.infolist()}
        self._objects: dict[Key, _Object] = {}
        self._builds: dict[str, list[Use]] = {}
        self._sizes: dict[Key, tuple[int, int]] = {}

    def assembly(self) -> CadAssembly:
        name = self._path.name
        build = self._model(self._root())
        sizes = [self._size(key, 0) for key, _ in build]
        check_count(sum(triangles for triangles, _ in sizes), self._path)
        if sum(placements for _, placements in sizes) > _MOST_PLACEMENTS:
            cause = f"the build places over {_MOST_PLACEMENTS:,} objects"
            raise InputError(cause, fix="Leave out small parts such as fasteners.", file=self._path)
        placed = list(self._placements(build, (), np.eye(4)))
        shapes = {each: each.triangles() for each in {each for each, _, _ in placed}}
        triangles, skipped = [], []
        for each, part, matrix in placed:
            mirrored = np.linalg.det(matrix[:3, :3]) < 0
            triangles.append(rotated(shapes[each][:, :: -1 if mirrored else 1], matrix[:3, :3]) + matrix[:3, 3])
            if each.unread:
                skipped.append(Skipped(f"{name}: the {each.unread} of '{each.name}' is not read.", _EXPORT_AGAIN, part))
        unused = [f"'{each.name}'" for each in self._objects.values() if each.corners and each not in shapes]
        warning = f"{name}: {len(unused)} objects are printing supports or not in the build: {', '.join(unused[:5])}."
        return CadAssembly.of(
            np.concatenate([np.empty((0, 3, 3)), *triangles]),
            np.repeat(np.arange(len(placed)), [len(each) for each in triangles]) if placed else np.empty(0, np.int64),
            [part for _, part, _ in placed],
            warnings=[warning] if unused else [],
            skipped=skipped,
        )

    def _root(self) -> str:
        targets = []

        def start(tag: str, attributes: dict[str, str]) -> None:
            if tag == "Relationship" and attributes.get("Type", "").endswith("/3dmodel"):
                targets.append(_member(attributes["Target"]))

        if "_rels/.rels" in self._members:
            self._parse("_rels/.rels", start)
        return targets[0] if targets else "3d/3dmodel.model"

    def _model(self, member: str) -> list[Use]:
        """Reads the objects of a model file, and gives its build."""
        if member in self._builds:
            return self._builds[member]
        build = self._builds[member] = []
        current, unit_m = _Object(""), _UNITS_M["millimeter"]

        def start(tag: str, attributes: dict[str, str]) -> None:
            nonlocal current, unit_m
            if tag == "vertex":
                current.vertices.extend([float(attributes[axis]) for axis in "xyz"])
            elif tag == "triangle":
                current.corners.extend([int(attributes[corner]) for corner in ("v1", "v2", "v3")])
            elif tag == "model":
                if (unit := attributes.get("unit", "millimeter")) not in _UNITS_M:
                    raise ValueError(f"the unit '{unit}' is not one of {', '.join(_UNITS_M)}")
                unit_m = _UNITS_M[unit]
            elif tag == "object":
                number = attributes["id"].strip()
                name = attributes.get("name") or attributes.get("partnumber") or f"object {number}"
                current = _Object(name, unit_m, attributes.get("type") in _SUPPORTS)
                if any(key.endswith(":meshresolution") and value == "lowres" for key, value in attributes.items()):
                    current.unread = "full shape"  # its mesh only stands for slices, or for a model kept elsewhere
                if self._objects.setdefault((member, number), current) is not current:
                    raise ValueError(f"two objects have the id {number}")
            elif tag in ("item", "component"):
                other = next((value for key, value in attributes.items() if key.endswith(":path")), None)
                key = _member(other) if other else member, attributes["objectid"].strip()
                (build if tag == "item" else current.uses).append((key, _matrix(attributes.get("transform"), unit_m)))
            elif tag in _UNREAD:
                current.unread = tag

        self._parse(member, start)
        return build

    def _parse(self, member: str, start: Callable[[str, dict[str, str]], None]) -> None:
        if member not in self._members:
            raise ValueError(f"it lacks {member}")
        if self._members[member].file_size > MAX_FILE_BYTES:
            raise ValueError(f"{member} unpacks to over {MAX_FILE_BYTES / 1e9:g} GB")

        def refuse(*_: object) -> None:
            raise ValueError("a document type is not allowed")

        parser = expat.ParserCreate()
        parser.StartElementHandler = lambda tag, attributes: start(tag.rpartition(":")[2], attributes)
        parser.StartDoctypeDeclHandler = refuse
        with self._archive.open(self._members[member]) as stream:
            try:
                parser.ParseFile(stream)
            except (LookupError, ValueError, expat.ExpatError) as error:
                cause = f"the attribute {error} is missing" if isinstance(error, KeyError) else error
                raise ValueError(f"{member}, line {parser.CurrentLineNumber}: {cause}") from None

    def _size(self, key: Key, depth: int) -> tuple[int, int]:
        """The numbers of triangles and of objects that an object unfolds to."""
        if key not in self._sizes:
            self._model(key[0])
            if key not in self._objects:
                raise ValueError(f"{key[0]} has no object {key[1]}")
            if depth > _MAX_DEPTH:
                raise ValueError(f"object {key[1]} holds itself, or lies over {_MAX_DEPTH} deep")
            own = self._objects[key]
            inner = [self._size(each, depth + 1) for each, _ in own.uses]
            self._sizes[key] = len(own.corners) // 3 + sum(n for n, _ in inner), 1 + sum(n for _, n in inner)
        return self._sizes[key]

    def _placements(
        self, uses: list[Use], within: tuple[Instance, ...], outer: Floats
    ) -> Iterator[tuple[_Object, PartName, Floats]]:
        for index, (key, matrix) in enumerate(uses):
            if (each := self._objects[key]).support:
                continue
            chain = (*within, Instance(index, (each.name,)))
            if each.corners or each.unread:
                yield each, PartName(each.name, tuple(level.names[0] for level in within), (), chain), outer @ matrix
            yield from self._placements(each.uses, chain, outer @ matrix)


def _member(name: str) -> str:
    return unquote(name).replace("\\", "/").lstrip("/").lower()


def _matrix(transform: str | None, unit_m: float) -> Floats:
    """3MF multiplies row vectors, so it lists the images of the three axes and then the shift."""
    matrix = np.eye(4)
    if transform:
        if len(numbers := transform.split()) != 12:
            raise ValueError(f"a transform has {len(numbers)} numbers, not 12")
        matrix[:3] = np.array(list(map(float, numbers))).reshape(4, 3).T
        matrix[:3, 3] *= unit_m
    return matrix
