"""The orbit in the end-of-life section: through the phases, over the next century, and a chaotic lifetime."""

import math

import numpy as np

from spacerisk.analyses.disposal.orbit_results import LifetimeSpread, LongTerm
from spacerisk.analyses.disposal.result import DisposalResult
from spacerisk.report.blocks import Block, Cell, Chart, Figure, Table
from spacerisk.report.charts import axis, line, line_chart, marker
from spacerisk.report.words import number

_ZONE_EDGES_KM = {
    "top of low orbit": 2000,
    "GPS − 300 km": 19_882,
    "GPS + 300 km": 20_482,
    "GEO − 200 km": 35_586,
    "GEO + 200 km": 35_986,
}


def figures(disposal: DisposalResult) -> list[Figure]:
    if (future := disposal.long_term) is None:
        return []
    return [
        Figure(
            "Least perigee in 100 years",
            f"{future.least_perigee_km:,.0f} km",
            _entries(future),
            key="disposal.long_term.least_perigee_km",
        )
    ]


def blocks(disposal: DisposalResult) -> list[Block]:
    shown = _phase_blocks(disposal)
    if disposal.lifetime_spread:
        shown.append(_spread_chart(disposal.lifetime_spread))
    if disposal.long_term:
        shown += _long_term_blocks(disposal.long_term)
    elif disposal.orbit.apogee_km > 2000 and len(states := disposal.paths["stated"].orbits) > 2:
        years = [disposal.retired_yr + (state.day - states[0].day) / 365.25 for state in states]
        curve, caption = {"perigee": [state.perigee_m / 1e3 for state in states]}, "The Sun and the Moon move it."
        axes = axis("Years after the mission"), axis("Altitude (km)")
        shown.append(line_chart("The perigee", years, curve, *axes, caption=caption))
    return shown


def _entries(future: LongTerm) -> str:
    zones = {"low orbit": future.enters_leo_yr, "the GEO zone": future.enters_geo_zone_yr}
    entered = [
        f"enters {zone} after {number(years)} yr" if years else f"starts in {zone}"
        for zone, years in zones.items()
        if years is not None
    ]
    return " and ".join(entered) or "stays clear of low orbit and of the GEO zone"


def _phase_blocks(disposal: DisposalResult) -> list[Block]:
    phases, shown = disposal.phases, list[Block]()
    if any(each.control != "held" for each in phases.values()):
        years, low_km, high_km = np.array([point for each in phases.values() for point in each.history]).T
        curves = {"apogee": high_km, "perigee": low_km} if (high_km - low_km).max() > 20 else {"altitude": low_km}
        caption = "It re-enters before its phases end." if disposal.comes_down_early else ""
        axes = axis("Years from the first phase"), axis("Altitude (km)", tickformat=",")
        shown.append(line_chart("The orbit through the phases", years, curves, *axes, caption=caption))
    rows = [
        [
            name,
            each.control,
            _km(each.final_perigee_km),
            _km(each.final_apogee_km),
            each.delta_v_m_s,
            each.propellant_kg,
        ]
        for name, each in phases.items()
    ]
    columns = ["Phase", "Orbit", "Final perigee (km)", "Final apogee (km)", "Delta-v (m/s)", "Propellant (kg)"]
    caption = "Holding an orbit makes up for drag and, at GEO, keeps the longitude and the plane."
    return [*shown, Table("What each phase's orbit costs", columns, rows, caption, csv="disposal-phases")]


def _km(altitude_km: float | None) -> Cell | None:
    return None if altitude_km is None else Cell(f"{altitude_km:,.0f}", altitude_km)


def _spread_chart(spread: LifetimeSpread) -> Chart:
    years = [each for each in spread.members_yr if math.isfinite(each)]
    shares = 100 * np.arange(1, len(years) + 1) / len(spread.members_yr)
    layout = {
        "xaxis": axis("Years after the mission", rangemode="tozero"),
        "yaxis": axis("Cases that are down (%)", range=[0, 105]),
        "shapes": [marker("judged", y=90)],
    }
    caption = "Each case has its own drag, within 20 %, and its own value of any angle that the model leaves out."
    return Chart("Spread of the lifetime", [line("cases", years, shares, mode="lines+markers")], layout, caption)


def _long_term_blocks(future: LongTerm) -> list[Block]:
    text = (
        f"Under the Sun, the Moon and sunlight, the orbit keeps between {future.least_perigee_km:,.0f} and "
        f"{future.greatest_apogee_km:,.0f} km, and {_entries(future)}."
    )
    if future.cases > 1:
        text += f" Each figure is the worst of {future.cases} orientations, and the plots show the lowest perigee's."
    history, time_axis = future.history, axis("Years after disposal")
    near_km = max(future.greatest_apogee_km - future.least_perigee_km, 200)
    edges = [
        marker(name, y=edge_km)
        for name, edge_km in _ZONE_EDGES_KM.items()
        if future.least_perigee_km - near_km < edge_km < future.greatest_apogee_km + near_km
    ]
    altitudes = {"apogee": history["apogee_km"], "perigee": history["perigee_km"]}
    tilt = {"inclination": history["inclination_deg"]}
    columns = ["Time (yr)", "Perigee (km)", "Apogee (km)", "Inclination (°)"]
    return [
        line_chart(
            "The next 100 years",
            history["time_yr"],
            altitudes,
            time_axis,
            axis("Altitude (km)", tickformat=","),
            markers=edges,
            caption=text,
        ),
        line_chart(
            "Its inclination",
            history["time_yr"],
            tilt,
            time_axis,
            axis("Inclination (°)"),
            caption="To the equator of date.",
        ),
        Table("Long term", columns, np.column_stack([*history.values()]).tolist(), csv="disposal-long-term", shown=0),
    ]
