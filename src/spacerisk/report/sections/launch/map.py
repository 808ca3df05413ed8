"""The map of the flight, drawn on plain axes: plotly's own maps need the network."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from spacerisk.analyses.launch.result import Ground
from spacerisk.arrays import Floats
from spacerisk.earth.geodesy import latitude_longitude_deg
from spacerisk.ground.coastlines import SOURCE, coastlines
from spacerisk.ground.population import PopulationGrid
from spacerisk.report.blocks import Chart
from spacerisk.report.charts import COLOURS, RISK_SCALE, axis, line

_DECADES = 5
_MOST_OUTLINE_POINTS = 20_000
_GAP = np.full((1, 2), np.nan)


def risk_map(ground: Ground) -> Chart:
    trace = ground.trace
    # One class stands for all: the one that flies farthest, and so bounds the others.
    kind = int(np.argmax([each.greatest_energy_j for each in ground.fragments.values()]))
    impacts = np.where(trace.landed[:, kind, None], trace.place[:, kind], np.nan)
    west, east, south, north = _view(np.vstack([ground.track, trace.place[trace.landed]]), ground.area_by_cell)
    middle = (west + east) / 2

    x, y = outlines_within(coastlines(), west, east)
    fill: dict[str, Any] = {"fill": "toself", "fillcolor": "#e9e7e0", "zorder": -1}
    quiet: dict[str, Any] = {"hoverinfo": "skip", "showlegend": False}
    data = [line("Land", x, y, line={"color": "#8a8a84", "width": 0.7}, **fill, **quiet)]
    if ground.area_by_cell is not None and ground.area_by_cell.people.any():
        data.append(_risk(ground.area_by_cell, middle))
    if ground.outlines:
        stride = sum(map(len, ground.outlines)) // _MOST_OUTLINE_POINTS + 1
        outlines = outlines_within((np.vstack([ring[::stride], ring[:1]]) for ring in ground.outlines), west, east)
        data.append(line("Regions", *outlines, line={"color": COLOURS[2], "width": 1.5}, hoverinfo="skip"))
    name = f"Impact points ({list(ground.fragments)[kind]})"
    data.append(_path(name, impacts, trace.time_s, middle, {"color": COLOURS[0], "width": 1.5}))
    data.append(_path("Ground track", ground.track, trace.time_s, middle, {"color": "#000", "width": 1, "dash": "dot"}))
    if cells := (ground.places or [])[:5]:
        x = around(np.array([each.longitude_deg for each in cells]), middle)
        style = {"symbol": "circle-open", "size": 11, "color": "#000", "line": {"width": 1.5}}
        data.append(line("Most casualties", x, [each.latitude_deg for each in cells], mode="markers", marker=style))

    plain: dict[str, Any] = {
        "zeroline": False,
        "constrain": "domain",
        "showgrid": False,
        "showline": True,
        "mirror": True,
        "linecolor": "#999",
    }
    stretch = 1.0 if east - west > 150 else 1 / max(np.cos(np.radians((south + north) / 2)), 0.2)
    layout = {
        "xaxis": longitude_axis(west, east, **plain),
        "yaxis": axis("Latitude (° N)", range=[south, north], scaleanchor="x", scaleratio=stretch, **plain),
    }
    caption = (
        "The impact point is where a piece would land after a loss at each instant. Colour is the chance that a person "
        f"standing there is struck, averaged over a cell of the map. Coasts: {SOURCE}, good to some tens of kilometres."
    )
    return Chart("Where the pieces would fall", data, layout, caption, wide=True, height=580)


def longitude_axis(west: float, east: float, **more: Any) -> dict[str, Any]:
    """An axis that may run across the date line, with its ticks named in degrees east or west."""
    steps = (0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 30)
    step = next((each for each in steps if (east - west) / each <= 8), 60)
    ticks = step * np.arange(np.ceil(west / step), np.floor(east / step) + 1)
    names = [
        f"{abs(each):g}°" + ("" if each % 180 == 0 else " E" if each > 0 else " W")
        for each in around(ticks, 0.0).round(6)
    ]
    return axis("Longitude", range=[west, east], tickvals=ticks, ticktext=names, **more)


def around(longitude_deg: Floats, middle: float) -> Floats:
    return middle + (longitude_deg - middle + 180) % 360 - 180


def _view(places: Floats, risk: PopulationGrid | None) -> tuple[float, float, float, float]:
    """West, east, south and north edges that hold the flight with a margin."""
    latitude, longitude = latitude_longitude_deg(places)
    longitude = around(longitude, longitude[0])
    if np.ptp(longitude) > 120:
        return -180.0, 180.0, -90.0, 90.0
    half = 0.6 * max(np.ptp(latitude), np.ptp(longitude) / 2, 0.2)
    if risk is not None and risk.cell_width_deg * risk.people.shape[1] < 359:
        half = max(half, 0.55 * np.ptp(risk.latitude_edges_deg))
    x, y = (longitude.min() + longitude.max()) / 2, (latitude.min() + latitude.max()) / 2
    return float(x - 2 * half), float(x + 2 * half), float(max(y - half, -90)), float(min(y + half, 90))


def outlines_within(rings: Iterable[Floats], west: float, east: float) -> tuple[Floats, Floats]:
    shifted = (ring + np.array([shift, 0]) for ring in rings for shift in (-360, 0, 360))
    seen = [np.vstack([ring, _GAP]) for ring in shifted if ring[:, 0].max() > west and ring[:, 0].min() < east]
    x, y = np.vstack([_GAP, *seen]).T
    return x, y


def _path(name: str, places: Floats, time_s: Floats, middle: float, style: dict[str, Any]) -> dict[str, Any]:
    latitude, longitude = latitude_longitude_deg(places)
    longitude = around(longitude, middle)
    leaps = np.flatnonzero(np.abs(np.diff(longitude)) > 180) + 1
    x, y, times = (np.insert(values, leaps, np.nan) for values in (longitude, latitude, time_s))
    hover = "%{customdata[0]:.1f} s: %{y:.2f}° N, %{customdata[1]:.2f}° E"
    return line(name, x, y, line=style, customdata=np.column_stack([times, around(x, 0.0)]), hovertemplate=hover)


def _risk(area: PopulationGrid, middle: float) -> dict[str, Any]:
    with np.errstate(divide="ignore"):
        power = np.log10(area.people / area.cell_area_m2[:, None])
    top = int(np.ceil(power.max()))
    x = around(area.longitude_edges_deg[:-1] + area.cell_width_deg / 2, middle)
    order = np.argsort(x)
    ticks = list(range(top - _DECADES, top + 1))
    return {
        "type": "heatmap",
        "name": "Risk",
        "x": x[order],
        "y": area.latitude_edges_deg[:-1] + area.cell_height_deg / 2,
        "z": np.where(power >= ticks[0], power.round(2), np.nan)[:, order],
        "zmin": ticks[0],
        "zmax": top,
        "colorscale": RISK_SCALE,
        "colorbar": {"title": {"text": "Risk to a person", "side": "bottom"}, "thickness": 10, "len": 0.9}
        | {"orientation": "h", "yref": "container", "y": 0, "yanchor": "bottom"}  # leaves the width to the map
        | {"tickvals": ticks[1::2], "ticktext": [f"1e{tick}" for tick in ticks[1::2]]},
        "hoverongaps": False,
        "hovertemplate": "10^%{z:.1f}",
    }
