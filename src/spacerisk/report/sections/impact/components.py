"""Each component's curves against time, diameter and mass, and the particles that reach it."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from spacerisk.analyses.impact.result import Against, Cumulative, ImpactResult
from spacerisk.arrays import Floats
from spacerisk.report import charts
from spacerisk.report.blocks import Cell, Chart, Table
from spacerisk.report.sections.impact.answer import ranked
from spacerisk.report.sections.impact.plots import HEIGHT
from spacerisk.report.words import with_error

_MOST_CHARTED = 30
# The unit of each split's bins, and the title of its axis.
_SPLITS = {
    "time": ("yr", "Years from the start"),
    "diameter": ("m", "From this diameter up, m"),
    "mass": ("kg", "From this mass up, kg"),
}


def _curves(impact: ImpactResult) -> dict[str, Against]:
    return {name: risk.against for name, risk in (*ranked(impact), *ranked(impact, structure=True)) if risk.against}


def curve_charts(impact: ImpactResult) -> Iterator[Chart]:
    """A chart for each split, with a menu of components."""
    found = _curves(impact)
    names = [name for name, each in found.items() if each.time.impacts[-1] or np.any(each.time.failures)]
    caption = "Choose a component from the menu. The chance of no failure is on the right-hand axis."
    if len(names) > _MOST_CHARTED:
        caption += f" The first {_MOST_CHARTED} of {len(names):,} are here, and all in the CSV files."
    names = names[:_MOST_CHARTED]
    for split, (unit, title) in _SPLITS.items() if names else ():
        edges, data, owners = getattr(impact.bins, f"{split}_{unit}"), list[dict[str, Any]](), list[str]()
        for name in names:
            curves = getattr(found[name], split)
            traces = [
                charts.line(label, edges[counts > 0], counts[counts > 0], colour)
                for colour, (label, counts) in enumerate((("Impacts", curves.impacts), ("Failures", curves.failures)))
                if np.any(counts)
            ]
            if curves.failures is not None:
                traces.append(charts.line("No failure", edges, curves.no_failure_probability, 2, yaxis="y2"))
            data += [trace | {"visible": name == names[0]} for trace in traces]
            owners += [name] * len(traces)
        buttons = [
            {"label": name, "method": "restyle", "args": [{"visible": [o == name for o in owners]}]} for name in names
        ]
        counted = {} if split == "time" else {"range": _counted_sizes(edges, [getattr(found[n], split) for n in names])}
        layout = {
            "xaxis": charts.axis(title, log=split != "time", **counted),
            "yaxis": charts.axis("Expected number", log=True),
            "yaxis2": charts.axis(
                "Probability", overlaying="y", side="right", showgrid=False, automargin=True, tickmode="auto"
            ),
            "updatemenus": [{"buttons": buttons, "x": 1, "xanchor": "right", "y": 1.02, "yanchor": "bottom"}],
            "showlegend": True,
        }
        yield Chart(f"One component against {split}", data, layout, caption if split == "time" else "", height=HEIGHT)


def _counted_sizes(edges: Floats, curves: list[Cumulative]) -> list[float]:
    """The logarithms of the ends of the bins that hold any particle, which limits on size or mass narrow."""
    above = sum(each.impacts + (0 if each.failures is None else each.failures) for each in curves)
    filled = np.flatnonzero(np.diff(above))
    return list(np.log10(edges[[filled[0], filled[-1] + 1]]))


def reached(impact: ImpactResult) -> Table | None:
    inner = [
        (name, Cell(with_error(risk.reached, risk.reached_stderr), risk.reached), risk.residual)
        for name, risk in ranked(impact)
        if risk.residual
    ]
    rows = [[name, count, left.particles, left.speed_km_s, 1e6 * left.mass_kg] for name, count, left in inner]
    columns = ["Unit", "Reached by", "Through a wall", "Residual speed, km/s", "Residual mass, mg"]
    caption = (
        "Particles that arrive at the unit, whether or not they defeat it. The mean speed and the geometric mean mass "
        "are of those that come through a wall, with the wall material that they carry along."
    )
    return Table("Particles that reach each unit", columns, rows, caption, shown=10) if rows else None


def _file(name: str, columns: list[str], rows: list[list[object]]) -> Iterator[Table]:
    if rows:
        yield Table(name, columns, rows, csv=f"impact-{name}", shown=0)


def files(impact: ImpactResult) -> Iterator[Table]:
    """The curves of every component, and the residual speeds and masses."""
    figures, found = ("impacts", "failures", "no_failure_probability"), _curves(impact)
    for split, (unit, _) in _SPLITS.items():
        edges, rows = getattr(impact.bins, f"{split}_{unit}").tolist(), list[list[object]]()
        for name, each in found.items():
            curves = (getattr(getattr(each, split), figure) for figure in figures)
            columns = [[None] * len(edges) if curve is None else curve.tolist() for curve in curves]
            rows += [[name, *row] for row in zip(edges, *columns, strict=True)]
        yield from _file(f"components-against-{split}", ["component", f"{split}_{unit}", *figures], rows)
    inner = {name: risk.residual for name, risk in impact.components.items() if risk.residual}
    keys = ["particles", "speed_km_s", "speed_km_s_stderr", "mass_kg", "mass_kg_stderr"]
    rows = [[name, *(getattr(left, key) for key in keys)] for name, left in inner.items()]
    yield from _file("residual", ["component", *keys], rows)
    for split, unit in (("speed", "km_s"), ("mass", "kg")):
        edges, rows = getattr(impact.bins, f"{split}_{unit}").tolist(), []
        for name, left in inner.items():
            if (counts := getattr(left, f"by_{split}")) is not None:
                rows += [[name, *edges[at : at + 2], float(counts[at])] for at in np.flatnonzero(counts).tolist()]
        yield from _file(f"residual-by-{split}", ["component", f"from_{unit}", f"to_{unit}", "particles"], rows)
