"""The walls in use: their layers, their ballistic limit curves, and how far the tests behind those reach."""

from collections.abc import Iterator

import numpy as np

from spacerisk.analyses.impact.result import ImpactResult
from spacerisk.analyses.records import present
from spacerisk.analyses.walls import describe
from spacerisk.arrays import Floats
from spacerisk.ballistics.wall import Core, Gap, Wall
from spacerisk.model.walls import wall_named
from spacerisk.report import charts
from spacerisk.report.blocks import Chart, Table, Text
from spacerisk.report.sections.impact.answer import ranked
from spacerisk.report.sections.impact.plots import HEIGHT, beyond_tests
from spacerisk.report.words import listed, percent
from spacerisk.study.assessment import Assessment

_SPEEDS_KM_S = np.linspace(0.5, 20, 196)
_ANGLES_DEG = (0, 30, 45, 60)
_ALUMINIUM_KG_M3 = 2800.0
_TICKS_MM = [step * 10.0**power for power in range(-3, 3) for step in (1, 2, 5)]
_CHARTED, _WRITTEN = 6, 50


def _in_use(results: Assessment) -> dict[str, list[str]]:
    """Each wall with the components that have it, those on the paths of the likeliest failures first."""
    order = []
    for name, risk in (*ranked(present(results.impact)), *ranked(present(results.impact), structure=True)):
        order += [name, *(way.component for way in risk.entries[:1])]
    users: dict[str, list[str]] = {}
    for name in dict.fromkeys(order):
        if wall := results.model.components[name].wall:
            users.setdefault(wall, []).append(name)
    return users


def _limits_mm(wall: Wall, angles_deg: tuple[int, ...]) -> Floats:
    # Imported here because numba takes half a second, which a summary should not cost.
    from spacerisk.impact.limit_curves import limit_curves_m

    return 1e3 * limit_curves_m(wall, 1e3 * _SPEEDS_KM_S, np.cos(np.radians(angles_deg)), _ALUMINIUM_KG_M3)


def limit_charts(results: Assessment) -> Iterator[Chart]:
    walls = [wall_named(results.model, name) for name in list(_in_use(results))[:_CHARTED]]
    if not walls:
        return

    def chart(title: str, curves: dict[str, Floats], caption: str) -> Chart:
        data = [charts.line(name, _SPEEDS_KM_S, limits, index) for index, (name, limits) in enumerate(curves.items())]
        y_axis = charts.axis(
            "Critical diameter, mm", log=True, tickvals=_TICKS_MM, ticktext=[f"{tick:g}" for tick in _TICKS_MM]
        )
        layout = {
            "xaxis": charts.axis("Impact speed, km/s"),
            "yaxis": y_axis,
            "shapes": [beyond_tests(_SPEEDS_KM_S[-1])],
            "showlegend": True,
        }
        return Chart(title, data, layout, caption, height=HEIGHT + 20)

    yield chart(
        "Ballistic limit curves, head on",
        {wall.name: _limits_mm(wall, (0,))[0] for wall in walls},
        "An aluminium particle above a curve defeats that wall, with nothing ahead of it. A spaced wall's curve bends "
        "where its bumper begins to shatter the particle, and again where it melts it.",
    )
    yield chart(
        f"The limit of {walls[0].name}, by impact angle",
        dict(zip((f"{angle}°" for angle in _ANGLES_DEG), _limits_mm(walls[0], _ANGLES_DEG), strict=True)),
        "Angles are from the wall's normal. Whatever shields a unit raises its limit above these curves.",
    )


def table(results: Assessment) -> Table | None:
    rows = []
    for name, users in _in_use(results).items():
        wall = wall_named(results.model, name)
        equation = "single-wall" if wall.equation == "stack" and len(wall.layers) == 1 else wall.equation
        spaced = any(isinstance(layer, Gap | Core) and layer.depth_m > 0 for layer in wall.layers)
        mode = (
            "hole or detached spall"
            if spaced and wall.equation != "whipple-reimerdes" and wall.failure_mode != "cracking"
            else wall.failure_mode
        )
        rows.append([name, ", ".join(describe(wall)), equation, mode, wall.areal_mass_kg_m2, listed(users, 3)])
    columns = ["Wall", "Layers, from the outside in", "Equation", "Fails by", "Mass, kg/m²", "Used by"]
    return Table("Walls", columns, rows, "The mass leaves out honeycomb cores.", csv="impact-walls") if rows else None


def tested_range(impact: ImpactResult) -> Text | None:
    failures = impact.failures
    if not failures.untested_share:
        return None
    causes = sorted(failures.untested_share_by.items(), key=lambda each: -each[1])
    reasons = listed(f"{percent(share)} by {cause.replace('_', ' ')}" for cause, share in causes if share > 0)
    return Text(
        f"{percent(failures.untested_share)} of the risk lies outside the range on which its limit equation was "
        f"tested: {reasons}. A particle can be outside on several counts. Guns reach about 8 km/s and most impacts in "
        "orbit are faster, so any such assessment extrapolates. The ± of sampling does not include that doubt.",
        "unsure",
    )


def files(results: Assessment) -> Iterator[Table]:
    rows = [
        [name, round(speed, 6), *limits]
        for name in list(_in_use(results))[:_WRITTEN]
        for speed, limits in zip(_SPEEDS_KM_S, _limits_mm(wall_named(results.model, name), _ANGLES_DEG).T, strict=True)
    ]
    if rows:
        columns = ["wall", "speed_km_s", *(f"critical_diameter_mm_at_{angle}_deg" for angle in _ANGLES_DEG)]
        yield Table("limit-curves", columns, rows, csv="impact-limit-curves", shown=0)
