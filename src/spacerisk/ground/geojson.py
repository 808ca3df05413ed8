"""GeoJSON (RFC 7946): regions in, footprints out."""

import json
import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np

from spacerisk.arrays import Floats
from spacerisk.earth.geodesy import latitude_longitude_deg
from spacerisk.errors import InputError
from spacerisk.files import read_text
from spacerisk.ground.footprint import Footprints
from spacerisk.ground.regions import Region, signed_area_deg2, unwrapped

_MOST_BYTES = 200_000_000
_NAME_KEYS = ("name", "admin", "name_en", "title", "id")
_ELLIPSE_POINTS = 48


@dataclass
class RegionFile:
    regions: dict[str, Region] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)


def read_regions(path: Path) -> RegionFile:
    """One region for each feature with an area. Features that share a name make one region."""
    try:
        document = json.loads(read_text(path, max_bytes=_MOST_BYTES))
    except json.JSONDecodeError as error:
        fix = "Save the regions as GeoJSON."
        raise InputError(f"this is not JSON: {error.msg}", fix=fix, file=path, line=error.lineno) from None
    except InputError:
        raise
    except (RecursionError, ValueError):
        raise InputError("its nesting or a number is too large", fix="Save it as GeoJSON.", file=path) from None
    features = document.get("features", [document]) if isinstance(document, dict) else None
    if not isinstance(features, list):
        raise InputError("this is not GeoJSON", fix="Give a FeatureCollection of polygons.", file=path)
    result = RegionFile()
    if (crs := document.get("crs")) and not re.search(r"CRS:?84|\b(4326|4979)\b", stated := json.dumps(crs)):
        result.warnings.append(f"{path.name}: its crs, {stated[:100]}, is not used. The points are read as WGS 84.")
    shapes: dict[str, list[list[Floats]]] = {}
    skipped = []
    for index, feature in enumerate(features):
        name = _name(feature) or f"region-{index + 1}"
        try:
            polygons = [[_ring(ring) for ring in polygon] for polygon in _polygons(feature) if polygon]
        except (ValueError, TypeError, KeyError, OverflowError, RecursionError) as error:
            cause = str(error) if isinstance(error, InputError) else "its coordinates do not make polygons"
            fix = "Give rings of three or more [longitude, latitude] points, in WGS 84 degrees."
            raise InputError(f"{name}: {cause}", fix=fix, file=path, key=("features", index)) from None
        if any(_crosses_date_line(ring) for polygon in polygons for ring in polygon):
            polygons = [
                [unwrapped(ring) if _crosses_date_line(ring) else ring for ring in polygon] for polygon in polygons
            ]
            result.warnings.append(
                f"{path.name}: an edge of {name} spans over 180° of longitude, and was taken the short way, across "
                "the date line. If it runs the long way, add a point along it."
            )
        if polygons:
            shapes.setdefault(name, []).extend(polygons)
            if _has_lines(feature):
                skipped.append(f"the points and lines of {name}")
        else:
            skipped.append(name)
    if not shapes:
        raise InputError("the file has no polygon", fix="Give each region as a Polygon or MultiPolygon.", file=path)
    if skipped:
        result.warnings.append(f"{path.name}: left out, as they have no area: {', '.join(skipped[:10])}.")
    result.regions = {name: Region.of(polygons) for name, polygons in shapes.items()}
    return result


def _name(feature: Any) -> str:
    if not isinstance(feature, dict):
        return ""
    properties = feature.get("properties")
    named = {key.lower(): value for key, value in properties.items()} if isinstance(properties, dict) else {}
    names = [*(named.get(key) for key in _NAME_KEYS), feature.get("id")]
    name = next((str(name).strip() for name in names if isinstance(name, str | int) and str(name).strip()), "")
    # JSON allows control characters and lone surrogates, which a terminal or a file cannot take.
    return "".join(letter for letter in name if unicodedata.category(letter) not in ("Cc", "Cs"))


def _polygons(shape: Any) -> Iterator[Any]:
    kind = str(shape["type"]).strip().lower() if shape is not None else None
    if kind == "feature":
        yield from _polygons(shape["geometry"])
    elif kind == "geometrycollection":
        for member in shape["geometries"]:
            yield from _polygons(member)
    elif kind == "multipolygon":
        yield from shape["coordinates"]
    elif kind == "polygon":
        yield shape["coordinates"]
    elif kind not in (None, "point", "multipoint", "linestring", "multilinestring"):
        raise InputError(f"'{str(shape['type'])[:40]}' is not a GeoJSON type")


def _has_lines(shape: Any) -> bool:
    """Whether a feature, whose polygons have been read, holds points or lines too."""
    kind = str(shape["type"]).strip().lower() if shape is not None else ""
    if kind in ("feature", "geometrycollection"):
        return any(map(_has_lines, [shape["geometry"]] if kind == "feature" else shape["geometries"]))
    return kind.endswith(("point", "linestring"))


def _ring(points: Any) -> Floats:
    ring = np.array([point[:2] for point in points if isinstance(point, list)], dtype=float)
    if ring.shape != (len(points), 2) or len(ring) < 3:
        raise InputError("a ring needs three or more points of two numbers each")
    if (outside := ~(np.abs(ring) <= [360.001, 90.001]).all(axis=1)).any():
        raise InputError(f"{ring[outside][0].tolist()} is not a longitude and a latitude")
    ring[:, 1] = np.clip(ring[:, 1], -90, 90)
    return np.vstack([ring, ring[0]])


def _crosses_date_line(ring: Floats) -> bool:
    """Whether a ring crosses the date line. An edge along a pole, or across the whole map, does not count."""
    span = np.abs(np.diff(ring[:, 0]))
    return bool(((span > 180) & (span < 359.999) & (np.abs(ring[1:, 1] + ring[:-1, 1]) < 180)).any())


def ellipse_geometry(footprints: Footprints, index: int, sigmas: float) -> dict[str, Any]:
    """A footprint's outline, anticlockwise and cut at the date line, as the standard asks."""
    return outline_geometry(footprints.at(index, sigmas, 2 * np.pi * np.arange(_ELLIPSE_POINTS) / _ELLIPSE_POINTS))


def outline_geometry(outline: Floats) -> dict[str, Any]:
    """The polygon through these unit vectors, closed, anticlockwise and cut at the date line."""
    places = np.vstack([outline, outline[:1]])
    ring = unwrapped(np.column_stack(latitude_longitude_deg(places)[::-1]))
    ring = ring if signed_area_deg2(ring) > 0 else ring[::-1]
    shifted = (ring + np.array([shift, 0]) for shift in (-360, 0, 360))
    parts = [_west_of_date_line(-_west_of_date_line(-each)) for each in shifted]
    polygons = [[np.round(part, 5).tolist()] for part in parts if len(part) > 3 and signed_area_deg2(part) > 0]
    if len(polygons) == 1:
        return {"type": "Polygon", "coordinates": polygons[0]}
    return {"type": "MultiPolygon", "coordinates": polygons}


def _west_of_date_line(ring: Floats) -> Floats:
    """The part of a closed ring up to longitude 180."""
    if (ring[:, 0] <= 180).all():
        return ring
    kept = []
    for start, end in pairwise(ring):
        if start[0] <= 180:
            kept.append(start)
        if (start[0] - 180) * (end[0] - 180) < 0:
            kept.append(start + (end - start) * (180 - start[0]) / (end[0] - start[0]))
    return np.array(kept + kept[:1]).reshape(-1, 2)
