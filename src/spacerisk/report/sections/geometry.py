"""The report's section on the shapes: outlines, cross-sections and sizes."""

import base64
import struct
import zlib
from collections.abc import Iterable

import numpy as np
from markupsafe import escape

from spacerisk.analyses.geometry.result import GeometryResult
from spacerisk.analyses.records import present
from spacerisk.arrays import Floats
from spacerisk.geometry.scene import Scene
from spacerisk.geometry.silhouette import first_hits
from spacerisk.report.blocks import Block, Cell, Chart, Figure, Picture, Summary, Table, Text
from spacerisk.report.charts import axis, bar_chart
from spacerisk.report.sections import parts_view
from spacerisk.report.words import counted, number
from spacerisk.report.writer import SectionWriter
from spacerisk.study.assessment import Assessment

_PIXELS = 300
_LIGHT, _DARK = np.array([176, 208, 232]), np.array([16, 58, 96])
# Each view: where the eye is, and the body axes that point right and up on the page.
_VIEWS = (
    ("x", "From ahead (+x)", "−y right, −z up", (0, -1, 0), (0, 0, -1)),
    ("y", "From starboard (+y)", "+x right, −z up", (1, 0, 0), (0, 0, -1)),
    ("z", "From above (−z)", "+x right, −y up", (1, 0, 0), (0, -1, 0)),
)


def summary(results: Assessment) -> Summary:
    areas = present(results.geometry).cross_section
    note = f"{number(areas.min_m2)} to {number(areas.max_m2)} m² with direction"
    return Summary(
        [Figure("Mean cross-section", f"{number(areas.mean_m2)} m²", note, key="geometry.cross_section.mean_m2")]
    )


def blocks(results: Assessment) -> list[Block]:
    geometry = present(results.geometry)
    text = (
        f"The model has {counted(len(geometry.components), 'shape')} of {counted(geometry.triangles, 'triangle')}, "
        f"within {_size(geometry.size_m)} m. A cross-section is the area of the outline from one direction, with "
        "what is hidden counted once. Its mean over all directions is that of a spacecraft tumbling at random."
    )
    if results.model.spacecraft.cross_section:
        text += f" Drag uses the stated {number(results.model.spacecraft.cross_section)} m² in its place."
    if parts_view.is_parts_list(results.model):
        text += " Shapes with no place all lie at the origin, so their outline is not the spacecraft's."
    view = [widget] if (widget := parts_view.widget(results)) else []
    return [Text(text), *view, _outlines(geometry), *_cross_sections(geometry), _shapes(results)]


def _cross_sections(geometry: GeometryResult) -> tuple[Chart, Table]:
    areas = geometry.cross_section
    named = [
        ("Mean", "all directions", "mean"),
        ("Least", _vector(areas.min_direction), "min"),
        ("Greatest", _vector(areas.max_direction), "max"),
        ("Ram (along the velocity)", _vector(areas.ram_direction), "ram"),
        *((f"Along {name}", _vector(way), name) for name, way in zip("xyz", np.eye(3), strict=True)),
    ]
    rows = [(label, way, getattr(areas, f"{key}_m2"), getattr(areas, f"{key}_m2_stderr")) for label, way, key in named]
    rows += [(name, "as in the model", view.area_m2, view.area_m2_stderr) for name, view in geometry.views.items()]
    shown = rows[:20]
    chart = bar_chart(
        "Cross-sections", [row[0] for row in shown], {"Area": [row[2] for row in shown]}, axis("Area (m²)"), wide=True
    )
    table = Table(
        "Cross-sections and their sampling errors",
        ("View", "Direction (x, y, z)", "Area (m²)", "Standard error (m²)"),
        [(*row[:3], Cell(number(row[3], 1) if row[3] > 1e-9 * areas.mean_m2 else "0", row[3])) for row in rows],
        "The least and the greatest come from a search over directions.",
        csv="cross-sections",
    )
    return chart, table


def _shapes(results: Assessment) -> Table:
    rows = []
    for name, measures in present(results.geometry).components.items():
        component = results.model.components[name]
        role = f"{component.role}, tracks the Sun" if component.tracks_sun else component.role
        rows.append((name, role, _size(measures.size_m), measures.area_m2, measures.volume_m3, measures.triangles))
    columns = "Component", "Role", "Size in x, y, z (m)", "Surface (m²)", "Enclosed volume (m³)", "Triangles"
    return Table("Shapes", columns, rows, "A sheet's surface is that of one side.", csv="shapes")


def _outlines(geometry: GeometryResult) -> Picture:
    span_m, gap = 1.04 * max(geometry.size_m), 20
    pieces = []
    for index, (key, title, axes, right, up) in enumerate(_VIEWS):
        left = index * (_PIXELS + gap)
        image = base64.b64encode(_png(_shaded(geometry.scene, np.array(right), np.array(up), span_m))).decode()
        area = number(getattr(geometry.cross_section, f"{key}_m2"))
        middle = f'x="{left + _PIXELS / 2}" text-anchor="middle"'
        pieces.append(
            f'<image x="{left}" width="{_PIXELS}" height="{_PIXELS}" href="data:image/png;base64,{image}"/>'
            f'<rect x="{left + 0.5}" y="0.5" width="{_PIXELS - 1}" height="{_PIXELS - 1}" fill="none" stroke="#ccc"/>'
            f'<text {middle} y="{_PIXELS + 24}" font-size="15">{title}: {escape(area)} m²</text>'
            f'<text {middle} y="{_PIXELS + 42}" font-size="13" fill="#555">{axes}</text>'
        )
    box = f"0 0 {3 * _PIXELS + 2 * gap} {_PIXELS + 54}"
    svg = f'<svg viewBox="{box}" role="img" aria-label="Three outlines of the spacecraft">{"".join(pieces)}</svg>'
    return Picture("The spacecraft along its body axes", svg, f"Each frame is {number(span_m)} m wide.")


def _shaded(scene: Scene, right: Floats, up: Floats, span_m: float) -> Floats:
    """Rows of RGB pixels, darker where the first face is steep or far."""
    corners = scene.bounds.reshape(-1, 3)
    toward_eye = np.cross(right, up)
    steps = ((np.arange(_PIXELS) + 0.5) / _PIXELS - 0.5) * span_m
    origins = (corners.min(axis=0) + corners.max(axis=0)) / 2 + span_m / 2 * toward_eye
    origins = (origins + steps[:, None] * right - steps[:, None, None] * up).reshape(-1, 3)
    hit, distance_m, cosine = first_hits(scene, origins, -toward_eye)
    pixels = np.full((_PIXELS**2, 3), 255.0)
    if hit.any():
        depth = distance_m - distance_m.min()
        light = (0.25 + 0.75 * np.abs(cosine)) * (1 - 0.6 * depth / max(depth.max(), 1e-3 * span_m))
        pixels[hit] = _DARK + light[:, None] * (_LIGHT - _DARK)
    return pixels.reshape(_PIXELS, -1)


def _png(rows: Floats) -> bytes:
    def chunk(kind: bytes, body: bytes) -> bytes:
        return struct.pack(">I", len(body)) + kind + body + struct.pack(">I", zlib.crc32(kind + body))

    unfiltered = np.pad(rows.astype(np.uint8), ((0, 0), (1, 0))).tobytes()
    header = struct.pack(">IIBBBBB", rows.shape[1] // 3, len(rows), 8, 2, 0, 0, 0)
    return (
        b"\x89PNG\r\n\x1a\n" + chunk(b"IHDR", header) + chunk(b"IDAT", zlib.compress(unfiltered)) + chunk(b"IEND", b"")
    )


def _size(sides_m: tuple[float, ...]) -> str:
    return " × ".join(number(round(side, 9)) for side in sides_m)


def _vector(direction: Iterable[float]) -> str:
    return f"({', '.join(f'{round(each, 2) + 0.0:g}' for each in direction)})".replace("-", "−")


SECTION = SectionWriter("geometry", "Geometry", summary, blocks)
