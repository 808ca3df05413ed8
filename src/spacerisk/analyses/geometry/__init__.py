"""Geometry: the model's shapes, their sizes and their cross-sections."""

from __future__ import annotations

from typing import TYPE_CHECKING

from spacerisk.analyses.run import Analysis, Run
from spacerisk.model.model import Model

if TYPE_CHECKING:
    from spacerisk.analyses.geometry.result import GeometryResult


def wanted(model: Model) -> bool:
    return any(component.shape for component in model.components.values())


def check(run: Run) -> None:
    from spacerisk.analyses.geometry.review import list_parts, review
    from spacerisk.analyses.geometry.scene import assembly_of

    if assembly := assembly_of(run):
        list_parts(run, assembly)
        review(run, assembly)


def assess(run: Run) -> GeometryResult | None:
    import numpy as np

    from spacerisk.analyses.geometry.areas import cross_section_of, views_of
    from spacerisk.analyses.geometry.outline import cover_outline
    from spacerisk.analyses.geometry.result import GeometryResult
    from spacerisk.analyses.geometry.review import review
    from spacerisk.analyses.geometry.scene import assembly_of, trackers_of

    if (assembly := assembly_of(run)) is None:
        return None
    review(run, assembly)
    cover_outline(run, assembly)
    scene, trackers = assembly.scene, trackers_of(run)
    run.cite(
        "Watertight ray-triangle test", "Woop, Benthin and Wald (2013), Journal of Computer Graphics Techniques 2(1)"
    )
    if trackers:
        run.assume("Cross-sections are of the shapes as drawn: parts that track the Sun are not turned for them.")
    return GeometryResult(
        cross_section=cross_section_of(run, scene),
        views=views_of(run, scene),
        size_m=tuple(np.ptp(scene.bounds.reshape(-1, 3), axis=0).tolist()),
        triangles=len(scene.triangles),
        components=assembly.measures,
        scene=scene,
        trackers=trackers,
    )


def _result_type() -> type[GeometryResult]:
    from spacerisk.analyses.geometry.result import GeometryResult

    return GeometryResult


GEOMETRY: Analysis[GeometryResult] = Analysis("geometry", wanted, check, assess, _result_type, ahead=assess)
