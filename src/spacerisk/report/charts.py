"""The usual charts, as plain plotly.js data, in colours that colour-blind readers can tell apart."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from spacerisk.report.blocks import Chart

# Okabe and Ito (2008). Lines differ by dash too, for print in grey.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000", "#7F7F7F")
DASHES = ("solid", "dash", "dot", "dashdot", "longdash")
RISK_SCALE = [[0, "#FCF4C8"], [0.25, "#FDC35C"], [0.5, "#EE7733"], [0.75, "#B5283C"], [1, "#45104F"]]
_LONGEST_LABEL = 34


def axis(title: str, *, log: bool = False, **more: Any) -> dict[str, Any]:
    """An axis. Put the unit in its title."""
    ticks = {"type": "log", "exponentformat": "power", "minorloglabels": "complete", "nticks": 8} if log else {}
    return {"title": {"text": title}, "exponentformat": "e"} | ticks | more


def line(name: str, x: ArrayLike, y: ArrayLike, index: int = 0, **more: Any) -> dict[str, Any]:
    """The trace of one curve, in the `index`-th colour and dash."""
    style = {"color": COLOURS[index % len(COLOURS)], "dash": DASHES[index % len(DASHES)], "width": 2}
    mode = "lines" if np.size(x) > 1 else "markers"
    return {"type": "scatter", "mode": mode, "name": name, "x": x, "y": y, "line": style} | more


def band(name: str, x: ArrayLike, low: ArrayLike, high: ArrayLike, index: int = 0) -> dict[str, Any]:
    """The trace of a shaded range."""
    red, green, blue = bytes.fromhex(COLOURS[index % len(COLOURS)][1:])
    along, edge = np.asarray(x), np.concatenate([np.asarray(low), np.asarray(high)[::-1]])
    fill: dict[str, Any] = {"fill": "toself", "fillcolor": f"rgba({red},{green},{blue},0.18)", "hoverinfo": "skip"}
    return line(name, np.concatenate([along, along[::-1]]), edge, line={"width": 0}, **fill)


def marker(label: str, *, x: float | str | None = None, y: float | None = None) -> dict[str, Any]:
    """A labelled line across the chart, such as a limit, for the layout's `shapes`."""
    if x is None:
        where: dict[str, Any] = {"xref": "paper", "x0": 0, "x1": 1, "y0": y, "y1": y}
    else:
        where = {"yref": "paper", "y0": 0, "y1": 1, "x0": x, "x1": x}
    text = {"text": label, "textposition": "end", "font": {"size": 11}, "textangle": 0, "xanchor": "right"}
    text["yanchor"] = "bottom" if x is None else "top"
    return {"type": "line", "line": {"color": "#333", "dash": "dot", "width": 1.5}, "label": text} | where


def line_chart(
    title: str,
    x: ArrayLike,
    curves: Mapping[str, ArrayLike],
    x_axis: dict[str, Any],
    y_axis: dict[str, Any],
    *,
    markers: Sequence[dict[str, Any]] = (),
    caption: str = "",
    wide: bool = False,
) -> Chart:
    """Curves over one `x`."""
    data = [line(name, x, y, index) for index, (name, y) in enumerate(curves.items())]
    return Chart(title, data, {"xaxis": x_axis, "yaxis": y_axis, "shapes": list(markers)}, caption, wide)


def bar_chart(
    title: str,
    labels: Sequence[str],
    series: Mapping[str, ArrayLike],
    x_axis: dict[str, Any],
    *,
    stacked: bool = True,
    markers: Sequence[dict[str, Any]] = (),
    caption: str = "",
    wide: bool = False,
) -> Chart:
    """A ranking: level bars, the first label on top."""
    rows = list(range(len(labels)))  # by position, so that labels that look like numbers or alike stay apart
    data = [
        {"type": "bar", "orientation": "h", "name": name, "x": values, "y": rows, "marker": {"color": colour}}
        | {"hovertext": list(labels), "hoverinfo": "x+text+name"}
        for (name, values), colour in zip(series.items(), COLOURS * len(series), strict=False)
    ]
    short = [label if len(label) <= _LONGEST_LABEL else f"{label[:15]}…{label[-18:]}" for label in labels]
    y_axis = {"tickvals": rows, "ticktext": short, "autorange": "reversed", "showgrid": False}
    layout = {"xaxis": x_axis, "yaxis": y_axis, "barmode": "stack" if stacked else "group", "shapes": list(markers)}
    return Chart(title, data, layout, caption, wide, max(220, 110 + 24 * len(labels) * (1 if stacked else len(series))))
