"""The report's 3D view: a mesh coloured by any quantity on a logarithmic scale, with a card for each part."""

import base64
from collections.abc import Sequence
from dataclasses import dataclass
from importlib.resources import files
from typing import Any

import numpy as np
from numpy.typing import NDArray

from spacerisk.arrays import Floats
from spacerisk.geometry.decimate import decimate
from spacerisk.report.blocks import Widget
from spacerisk.report.charts import RISK_SCALE
from spacerisk.report.view3d.outline import outline

# These bounds keep a report under 25 MB, whatever the model.
MOST_FACES, MOST_CARDS, _MOST_EDGES = 200_000, 2000, 20_000
DECADES = 3
TOP_SHARE = 0.995  # This share of the coloured area lies below the darkest colour.
NO_VALUE = "#b4c3d6"


@dataclass(frozen=True)
class Colouring:
    """A quantity to colour by, with its value on each triangle. `legend` names it with its unit."""

    key: str
    label: str
    legend: str
    unit: str
    values: Floats
    grey: str
    """What a value of zero means."""
    legend_with_structure: str = ""


def encoded(values: NDArray[Any], kind: str) -> str:
    return base64.b64encode(values.astype(kind).tobytes()).decode()


def view_3d(
    title: str,
    triangles: Floats,
    part: NDArray[np.integer],
    colourings: Sequence[Colouring],
    caption: str,
    **more: Any,
) -> Widget:
    """The view of a mesh, which opens on the first colouring that has any value.

    `more` holds `cards`, the whole's first; for each part, whether it is `structure` and whether it is `inner`; and
    for parts that are only laid out side by side, `labels`, each a text and a point.
    """
    vertices, faces, source = decimate(triangles, part, MOST_FACES)
    edges, edge_face = outline(vertices, faces, _MOST_EDGES)
    # About its own centre, since 32 bits would blur a small body that is drawn far from the origin.
    centre = (vertices.min(axis=0) + vertices.max(axis=0)) / 2
    with np.errstate(divide="ignore"):
        quantities = [vars(each) | {"values": encoded(np.log10(each.values[source]), "<f4")} for each in colourings]
    data = {
        "vertices": encoded(vertices - centre, "<f4"),
        "centre": centre,
        "faces": encoded(faces, "<u4"),
        "facePart": encoded(part[source], "<u4"),
        "edges": encoded(edges, "<u4"),
        "edgePart": encoded(part[source][edge_face], "<u4"),
        "quantities": quantities,
        "decades": DECADES,
        "topShare": TOP_SHARE,
        "scale": RISK_SCALE,
        "noRate": NO_VALUE,
    }
    if len(faces) < len(triangles):
        caption += f" The picture is simplified from {len(triangles):,} triangles; the figures use them all."
    page, *scripts = (
        (files(__package__) / name).read_text(encoding="utf-8") for name in ("view.html", "scene.js", "controls.js")
    )
    return Widget(title, page, "\n".join(scripts), data | more, caption)
