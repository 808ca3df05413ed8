"""The spacecraft coloured by risk: the report's 3D view, and the same mesh as files."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from spacerisk.analyses.impact.result import Breakdown, ImpactResult
from spacerisk.analyses.records import present
from spacerisk.analyses.walls import describe
from spacerisk.arrays import Floats
from spacerisk.geometry.decimate import decimate
from spacerisk.geometry.export import to_glb, to_vtk
from spacerisk.model.walls import wall_named
from spacerisk.report.blocks import Widget
from spacerisk.report.charts import RISK_SCALE
from spacerisk.report.sections.impact import sky
from spacerisk.report.sections.impact.answer import ranked, risk_share, way_in
from spacerisk.report.sections.impact.surface import pooled_per_m2
from spacerisk.report.view3d import DECADES, MOST_CARDS, NO_VALUE, TOP_SHARE, Colouring, encoded, view_3d
from spacerisk.report.words import number, percent, probability, with_error
from spacerisk.study.assessment import Assessment

_MOST_SKIES = 600  # to keep a report under 25 MB
_MOST_IN_GLB = 1_000_000
_QUANTITIES = {  # each one's name in the list, and in the legend
    "failures": ("failures", "Failures"),
    "entries": ("where harmful particles enter", "Harmful particles entering"),
    "impacts": ("impacts", "Impacts"),
}
_UNIT = "per m² per year"


def _rates(results: Assessment) -> dict[str, Floats]:
    """Each quantity on each triangle, per m² and year."""
    impact, scene = present(results.impact), present(results.geometry).scene
    lines = impact.sampling.shot_lines if impact.sampling else 0
    # A primitive's long triangles say nothing of position, so only a mesh is cut into patches.
    meshes = np.array([bool((shape := results.model.components[name].shape) and shape.mesh) for name in scene.names])
    patches = meshes * np.clip(lines / (500 * len(scene.names)), 12, 2000)
    counts = np.array([getattr(impact.risk_map, quantity) for quantity in _QUANTITIES])
    return dict(zip(_QUANTITIES, pooled_per_m2(scene, counts, patches) / impact.duration_yr, strict=True))


def _sky(impact: ImpactResult, by: Breakdown | None) -> str | None:
    """A byte for each cell: 0 where nothing comes, and 1 to 255 over the sky map's colours."""
    if by is None or not by.direction.sum() > 0:
        return None
    shown = sky.brightness(impact.bins, by.direction)
    return encoded(np.nan_to_num(np.clip(255 + 254 * (shown - np.nanmax(shown)) / sky.DECADES, 1, 255)), "u1")


def _bar(label: str, share: float, part: int | None) -> dict[str, Any]:
    return {"label": label, "share": share, "text": percent(share), "part": part}


def _layers(results: Assessment, name: str) -> list[dict[str, str]]:
    component = results.model.components[name]
    if component.wall:
        wall = wall_named(results.model, component.wall)
        kinds = [type(layer).__name__.lower() for layer in wall.layers]
        return [{"kind": kind, "text": text} for kind, text in zip(kinds, describe(wall), strict=True)]
    return [{"kind": "plate", "text": f"solid {component.material}"}] if component.material else []


def _card(results: Assessment, name: str, parts: dict[str, int], *, with_sky: bool) -> dict[str, Any]:
    """What the panel shows of one component."""
    impact, risk, wall = (
        present(results.impact),
        present(results.impact).components[name],
        results.model.components[name].wall,
    )
    figures = [
        ["Penetrations" if risk.structure else "Expected failures", with_error(risk.failures, risk.failures_stderr)]
    ]
    if not risk.structure:
        figures += [
            ["Chance of no failure", probability(risk.no_failure_probability)],
            ["Share of the risk", percent(risk_share(impact, risk))],
        ]
    if risk.degrades:
        figures.append(["Expected efficiency", percent(risk.expected_efficiency)])
    figures += [["Direct impacts", number(risk.impacts)], ["Outside tested range", percent(risk.untested_share)]]
    return {
        "name": name,
        "part": parts[name],
        "figures": figures,
        "layersTitle": f"Wall {wall}, from the outside in" if wall else "Wall",
        "layers": _layers(results, name),
        "barsTitle": "Ways in",
        "bars": [_bar(way_in(name, way), way.share, parts.get(way.component)) for way in risk.entries[:3]],
        "skyTitle": f"Directions that {'pierce' if risk.structure else 'kill'} it, in body axes",
        "sky": _sky(impact, risk.failures_by) if with_sky else None,
    }


def _overview(impact: ImpactResult, parts: dict[str, int]) -> dict[str, Any]:
    harmful = impact.failures.expected > 0
    shares = [(name, share) for name, risk in ranked(impact)[:6] if (share := risk_share(impact, risk))]
    figures = [
        ["Expected failures", with_error(impact.failures.expected, impact.failures.expected_stderr)],
        ["Chance of no failure", probability(impact.no_failure_probability)],
    ]
    return {
        "name": "Whole spacecraft",
        "part": -1,
        "figures": [
            *(figures if impact.no_failure_probability is not None else []),
            ["Impacts", number(impact.impacts.total)],
        ],
        "layers": [],
        "barsTitle": "Share of the risk",
        "bars": [_bar(name, share, parts.get(name)) for name, share in shares],
        "skyTitle": f"Directions of {'failures' if harmful else 'impacts'}",
        "sky": _sky(impact, impact.failures.by if harmful else impact.impacts.by),
    }


def _inner(results: Assessment) -> list[bool]:
    """For each part, whether it is a unit that others shield: what a look inside should frame."""
    risks = [(name, present(results.impact).components[name]) for name in present(results.geometry).scene.names]
    return [not risk.structure and any(way.component != name for way in risk.entries[:1]) for name, risk in risks]


def widget(results: Assessment) -> Widget | None:
    impact = present(results.impact)
    if impact.risk_map is None:
        return None
    scene = present(results.geometry).scene
    parts = {name: index for index, name in enumerate(scene.names)}
    structure = [name for name, _ in ranked(impact, structure=True) if name in parts][: MOST_CARDS // 4]
    units = [name for name, _ in ranked(impact) if name in parts][: MOST_CARDS - len(structure)]
    colourings = [
        Colouring(key, label, f"{name} {_UNIT}", _UNIT, rate, "none sampled")
        for (key, rate), (label, name) in zip(_rates(results).items(), _QUANTITIES.values(), strict=True)
    ]
    colourings[0] = replace(colourings[0], legend_with_structure=f"Failures, or holes in structure, {_UNIT}")
    cards = [
        _card(results, name, parts, with_sky=rank < _MOST_SKIES)
        for names in (units, structure)
        for rank, name in enumerate(names)
    ]
    caption = (
        "Drag to turn, scroll to zoom, and click a unit for its figures. Colours are rates per m² of surface, averaged "
        "over each face or patch. The end colours also stand for rates beyond them."
    )
    if present(results.geometry).trackers:
        caption += " Parts that track the Sun are shown as drawn."
    return view_3d(
        "The spacecraft, coloured by risk",
        scene.triangles,
        scene.part,
        colourings,
        caption,
        cards=[_overview(impact, parts), *cards],
        structure=[impact.components[name].structure for name in scene.names],
        inner=_inner(results),
        sky={
            "x": impact.bins.azimuth_deg,
            "y": impact.bins.elevation_deg,
            "body": sky.axes(body=True),
            "orbital": sky.axes(body=False),
        },
    )


def _colours(rate: Floats, area_m2: Floats) -> NDArray[np.uint8]:
    """The view's palette, over the highest powers of ten."""
    stops = np.array([list(bytes.fromhex(str(colour)[1:])) for _, colour in RISK_SCALE])
    rgb = np.tile(list(bytes.fromhex(NO_VALUE[1:])), (len(rate), 1))
    if (struck := rate > 0).any():
        top = np.quantile(rate[struck], TOP_SHARE, weights=area_m2[struck], method="inverted_cdf")
        level = 1 + np.log10(rate[struck] / top) / DECADES
        rgb[struck] = np.column_stack(
            [np.interp(level, np.array([at for at, _ in RISK_SCALE]), channel) for channel in stops.T]
        )
    return rgb.astype(np.uint8)


def exports(results: Assessment) -> dict[str, str | bytes]:
    """The whole mesh with its rates for ParaView, and coloured by failures for any glTF viewer."""
    impact = present(results.impact)
    if impact.risk_map is None:
        return {}
    scene, rates = present(results.geometry).scene, _rates(results)
    structure = np.array([impact.components[name].structure for name in scene.names])
    values = {f"{name}_per_m2_yr": rate for name, rate in rates.items()} | {
        "part": scene.part,
        "structure": structure[scene.part],
    }
    triangles, source = scene.triangles, np.arange(len(scene.triangles))
    if len(triangles) > _MOST_IN_GLB:
        vertices, faces, source = decimate(triangles, scene.part, _MOST_IN_GLB)
        triangles = vertices[faces]
    return {
        "impact-risk.vtk": to_vtk(scene.triangles, values),
        "impact-risk.glb": to_glb(
            triangles, scene.part[source], scene.names, _colours(rates["failures"], scene.areas_m2)[source]
        ),
    }
