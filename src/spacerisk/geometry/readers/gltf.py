"""glTF 2.0 files (.glb and .gltf), plain or Draco-compressed. Each node that has a mesh is a part."""

from __future__ import annotations

import base64
import json
import re
import struct
from collections.abc import Iterator
from pathlib import Path
from typing import Any
from urllib.parse import unquote

import numpy as np
from numpy.typing import NDArray

from spacerisk.arrays import Floats
from spacerisk.errors import InputError
from spacerisk.files import decode, read_bytes
from spacerisk.geometry.mesh import rotated
from spacerisk.geometry.readers.assembly import CadAssembly, check_count
from spacerisk.geometry.readers.part_names import Instance, PartName

_COMPONENTS = {5120: "i1", 5121: "u1", 5122: "<i2", 5123: "<u2", 5125: "<u4", 5126: "<f4"}
_TRIANGLES, _STRIP, _FAN = 4, 5, 6
_DRACO = "KHR_draco_mesh_compression"
_INSTANCING = "EXT_mesh_gpu_instancing"
# What CAD tools call a placement that the designer did not name.
_ANONYMOUS = re.compile(r"|NAUO\d+|=>\[[\d:]+\]")
_READ_OR_LOOKS = re.compile(r"draco|quantization|material|texture|light|technique")
_MAX_DEPTH = 100
_EXPORT_AGAIN = "Export it again as a glTF 2.0 binary (.glb), plain or with Draco."

Json = dict[str, Any]


def read_gltf(path: Path, unit_m: float = 1.0) -> CadAssembly:
    """The default scene of a glTF file. The format's unit is the metre; `unit_m` is for files that ignore that."""
    return parse_gltf(read_bytes(path), path, unit_m)


def parse_gltf(content: bytes, path: Path, unit_m: float = 1.0) -> CadAssembly:
    """As `read_gltf`, from the file's content."""
    try:
        return _Asset(content, path).assembly(unit_m)
    except InputError:
        raise
    # Any part of the JSON may be missing or of the wrong kind.
    except (LookupError, TypeError, ValueError, AttributeError, OverflowError, RecursionError, struct.error) as error:
        cause = f"this is not a whole glTF 2.0 file ({type(error).__name__}: {str(error)[:80]})"
        raise InputError(cause, fix=_EXPORT_AGAIN, file=path) from None


class _Asset:
    def __init__(self, content: bytes, path: Path) -> None:
        self.path = path
        self.buffers: dict[int, memoryview] = {}
        if content[:4] == b"glTF":
            _, total, length = struct.unpack_from("<3I", content, 4)
            if total > len(content):
                raise ValueError(f"{len(content):,} of {total:,} bytes")
            self.binary = memoryview(content)[28 + length :]
            self.json: Json = json.loads(content[20 : 20 + length].rstrip(b"\0"))
        else:
            self.binary = memoryview(b"")
            self.json = json.loads(decode(content, path))
        for name in self.json.get("extensionsRequired", []):
            if "meshopt" in name:
                raise InputError(f"the file needs {name}, which is not read", fix=_EXPORT_AGAIN, file=path)

    def assembly(self, unit_m: float) -> CadAssembly:
        placements = list(self._placements(unit_m))
        meshes = self.json.get("meshes", [])
        counts = {index: sum(map(self._count, meshes[index]["primitives"])) for _, index, _ in placements}
        check_count(sum(counts[index] for _, index, _ in placements), self.path)
        shapes = {
            index: np.concatenate([np.empty((0, 3, 3)), *map(self._triangles, meshes[index]["primitives"])])
            for index in counts
        }
        sizes = [len(shapes[index]) for _, index, _ in placements]
        check_count(sum(sizes), self.path)
        triangles = [np.empty((0, 3, 3))]
        for _, index, matrix in placements:
            mirrored = np.linalg.det(matrix[:3, :3]) < 0
            triangles.append(rotated(shapes[index][:, :: -1 if mirrored else 1], matrix[:3, :3]) + matrix[:3, 3])
        moving = any(
            "skin" in node or ("mesh" in node and any(node.get("weights", meshes[node["mesh"]].get("weights", []))))
            for node in self.json.get("nodes", [])
        )
        warning = f"{self.path.name} has skinned or morphed meshes, which are taken undeformed. Apply their pose first."
        warnings = [warning] if moving else []
        if any(each.get("mode", _TRIANGLES) < _TRIANGLES for index in counts for each in meshes[index]["primitives"]):
            warnings.append(f"{self.path.name} has lines or points, which have no surface and are left out.")
        warnings += self._unused({name.instances[-1].key for name, _, _ in placements})
        part, names = np.repeat(np.arange(len(sizes)), sizes), [name for name, _, _ in placements]
        return CadAssembly.of(np.concatenate(triangles), part, names, warnings=warnings)

    def _unused(self, placed: set[object]) -> Iterator[str]:
        """A warning for the meshes outside the scene, and for what could move or change those in it."""
        name, nodes = self.path.name, self.json.get("nodes", [])
        outside = [node.get("name", f"node {k}") for k, node in enumerate(nodes) if "mesh" in node and k not in placed]
        used = {node.get("mesh") for node in nodes}
        outside += [
            each.get("name", f"mesh {k}") for k, each in enumerate(self.json.get("meshes", [])) if k not in used
        ]
        if outside:
            some = ", ".join(f"'{each}'" for each in outside[:5])
            yield f"{name}: meshes outside its default scene are left out: {len(outside)}, such as {some}."
        if self.json.get("animations"):
            yield f"{name} has animations, which are not played: each part is taken where it rests."
        if unknown := [each for each in self.json.get("extensionsRequired", []) if not _READ_OR_LOOKS.search(each)]:
            yield f"{name} requires {', '.join(unknown[:5])}, which is not read. Check its shapes in the 3D view."

    def _placements(self, unit_m: float) -> Iterator[tuple[PartName, int, Floats]]:
        """Each use of a mesh: its name, the mesh and the matrix that places it."""
        nodes = self.json.get("nodes", [])
        if self.json.get("scenes"):
            roots = self.json["scenes"][self.json.get("scene", 0)].get("nodes", [])
        else:
            roots = sorted(set(range(len(nodes))) - {child for node in nodes for child in node.get("children", [])})
        stack: list[tuple[int, tuple[Instance, ...], Floats]] = [
            (root, (), np.diag([unit_m, unit_m, unit_m, 1.0])) for root in reversed(roots)
        ]
        seen = set()
        while stack:
            index, assemblies, outer = stack.pop()
            if index in seen or len(assemblies) > _MAX_DEPTH:
                raise ValueError(f"node {index} has two parents, or lies more than {_MAX_DEPTH} deep")
            seen.add(index)
            node = nodes[index]
            if _INSTANCING in node.get("extensions", {}):
                raise InputError(f"the file uses {_INSTANCING}, which is not read", fix=_EXPORT_AGAIN, file=self.path)
            matrix = outer @ _node_matrix(node)
            mesh_name = str(self.json["meshes"][node["mesh"]].get("name", "")) if "mesh" in node else ""
            label = str(node.get("name", ""))
            name = mesh_name if mesh_name and _ANONYMOUS.fullmatch(label) else label or f"node {index}"
            aliases = (mesh_name,) if mesh_name else ()
            chain = (*assemblies, Instance(index, (name, *aliases)))
            if "mesh" in node:
                yield PartName(name, tuple(each.names[0] for each in assemblies), aliases, chain), node["mesh"], matrix
            stack += [(child, chain, matrix) for child in reversed(node.get("children", []))]

    def _count(self, primitive: Json) -> int:
        mode = primitive.get("mode", _TRIANGLES)
        if mode not in (_TRIANGLES, _STRIP, _FAN) or "POSITION" not in primitive["attributes"]:
            return 0
        corners = self.json["accessors"][primitive.get("indices", primitive["attributes"]["POSITION"])]["count"]
        return max(0, corners // 3 if mode == _TRIANGLES else corners - 2)

    def _triangles(self, primitive: Json) -> Floats:
        if not self._count(primitive):
            return np.empty((0, 3, 3))
        position = self.json["accessors"][primitive["attributes"]["POSITION"]]
        if draco := primitive.get("extensions", {}).get(_DRACO):
            points, faces = _decompress(bytes(self._view(draco["bufferView"])))
        else:
            points = self._values(position, 3)
            if "indices" in primitive:
                corners = self._values(self.json["accessors"][primitive["indices"]], 1)[:, 0]
            else:
                corners = np.arange(len(points))
            faces = _faces(corners, primitive.get("mode", _TRIANGLES))
        points = points.astype(np.float64)
        if position.get("normalized"):
            points = np.maximum(points / np.iinfo(_COMPONENTS[position["componentType"]]).max, -1.0)
        return points[faces]

    def _values(self, accessor: Json, width: int) -> NDArray[Any]:
        kind, count = np.dtype(_COMPONENTS[accessor["componentType"]]), accessor["count"]
        if "bufferView" in accessor:
            values = self._array(accessor, kind, count, width)
        else:
            check_count(count // 3, self.path)
            values = np.zeros((count, width), kind)
        if sparse := accessor.get("sparse"):
            index_kind = np.dtype(_COMPONENTS[sparse["indices"]["componentType"]])
            rows = self._array(sparse["indices"], index_kind, sparse["count"], 1)[:, 0]
            values = values.copy()
            values[rows] = self._array(sparse["values"], kind, sparse["count"], width)
        elif "bufferView" not in accessor:
            raise ValueError("an accessor has no data")
        return values

    def _array(self, source: Json, kind: np.dtype[Any], count: int, width: int) -> NDArray[Any]:
        stride = self.json["bufferViews"][source["bufferView"]].get("byteStride") or width * kind.itemsize
        view = self._view(source["bufferView"])
        return np.ndarray((count, width), kind, view, source.get("byteOffset", 0), (stride, kind.itemsize))

    def _view(self, index: int) -> memoryview:
        view = self.json["bufferViews"][index]
        if view["buffer"] not in self.buffers:
            self.buffers[view["buffer"]] = self._buffer(self.json["buffers"][view["buffer"]].get("uri"))
        start = view.get("byteOffset", 0)
        return self.buffers[view["buffer"]][start : start + view["byteLength"]]

    def _buffer(self, uri: str | None) -> memoryview:
        if uri is None:
            return self.binary
        if uri.startswith("data:"):
            return memoryview(base64.b64decode(uri.partition(",")[2]))
        return memoryview(read_bytes(self.path.parent / unquote(uri)))


def _decompress(packed: bytes) -> tuple[NDArray[Any], NDArray[Any]]:
    import DracoPy

    try:
        mesh = DracoPy.decode(packed)
    except Exception as error:  # DracoPy's errors have no common base.
        raise ValueError(f"Draco: {error}") from None
    return np.asarray(mesh.points), np.asarray(mesh.faces)


def _faces(corners: NDArray[Any], mode: int) -> NDArray[Any]:
    if mode == _TRIANGLES:
        return corners.reshape(-1, 3)
    faces = np.stack([corners[:-2], corners[1:-1], corners[2:]], axis=1)
    if mode == _FAN:
        faces[:, 0] = corners[0]
    else:
        faces[1::2] = faces[1::2, ::-1]
    return faces


def _node_matrix(node: Json) -> Floats:
    if "matrix" in node:
        return np.array(node["matrix"], dtype=float).reshape(4, 4).T
    *vector, scalar = np.array(node.get("rotation", (0, 0, 0, 1)), dtype=float)
    cross = np.cross(np.eye(3), vector)
    turn = np.eye(3) + 2 * (scalar * cross + cross @ cross) / (scalar**2 + np.dot(vector, vector))
    matrix = np.eye(4)
    matrix[:3, :3], matrix[:3, 3] = turn * node.get("scale", 1.0), node.get("translation", 0.0)
    return matrix
