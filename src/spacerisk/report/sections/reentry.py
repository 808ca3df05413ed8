"""Re-entry: what lands, how likely that is, what would make it demise, and a controlled re-entry's footprint."""

import json

import numpy as np

from spacerisk.analyses.disposal.reentry_results import DemiseAdvice, Footprint, Fragment, Reentry
from spacerisk.analyses.records import present
from spacerisk.earth.geodesy import latitude_longitude_deg
from spacerisk.ground.coastlines import SOURCE, coastlines
from spacerisk.ground.geojson import ellipse_geometry, outline_geometry
from spacerisk.report.blocks import Block, Cell, Chart, Heading, Table, Text
from spacerisk.report.charts import COLOURS, axis, bar_chart, line
from spacerisk.report.sections.launch.footprints import SIGMAS
from spacerisk.report.sections.launch.map import around, longitude_axis, outlines_within
from spacerisk.report.words import number
from spacerisk.study.assessment import Assessment

_PARTS_CHARTED = 25
_OMISSIONS_SHOWN = 4

Parts = list[tuple[str, Fragment]]


def reentry_blocks(results: Assessment, reentry: Reentry) -> list[Block]:
    shown: list[Block] = [Heading("Re-entry"), Text(_risk_words(reentry, present(results.disposal).controlled))]
    if left_out := results.coverage("disposal.reentry.expected_casualties").omissions[:_OMISSIONS_SHOWN]:
        shown.append(Text(" ".join(f"{each.what} {each.reason or each.fix}" for each in left_out), "unsure"))
    if reentry.footprint:
        shown.append(_map(reentry.footprint))
    parts = sorted(reentry.components.items(), key=lambda e: (-e[1].casualty_area_m2, e[1].demise_altitude_km or 0.0))
    return [*shown, *_charts(parts, present(reentry.breakup).altitude_km), *_tables(parts)]


def _risk_words(reentry: Reentry, controlled: bool) -> str:
    sampled = present(reentry.sampled)
    low, high = number(sampled.low_casualty_area_m2, 2), number(sampled.high_casualty_area_m2, 2)
    text = (
        "A screening result. A part demises when it has melted. The casualty area, within which a falling piece would "
        f"hurt a person, is {number(reentry.casualty_area_m2, 2)}\u00a0m². In nine out of ten of {sampled.samples:,} "
        f"sampled re-entries it is {low if low == high else f'{low} to {high}'}\u00a0m². Under this orbit "
        f"{number(reentry.people_per_km2, 2)} people per km² live in {reentry.population_year}, so an uncontrolled "
        f"re-entry gives {number(reentry.uncontrolled_casualties, 2)} expected casualties."
    )
    if controlled:
        text += " Under control, that counts with the probability that disposal fails, and the footprint with the rest."
    if sampled.low_expected_casualties != sampled.high_expected_casualties:
        ends = (
            number(present(each), 2) for each in (sampled.low_expected_casualties, sampled.high_expected_casualties)
        )
        text += f" The samples put the expected casualties at {' to '.join(ends)}."
    return text


def _charts(parts: Parts, breakup_km: float) -> list[Block]:
    shown: list[Block] = []
    if demised := [(name, part) for name, part in parts if not part.survives][:_PARTS_CHARTED]:
        heights = {"demise altitude": [part.demise_altitude_km or 0.0 for _, part in demised]}
        names, caption = [name for name, _ in demised], f"The spacecraft breaks up at {number(breakup_km)} km."
        x_axis = axis("Altitude (km)", range=[0, 1.03 * breakup_km])
        shown.append(bar_chart("Where parts demise", names, heights, x_axis, caption=caption))
    if harmful := [(name, part) for name, part in parts if part.casualty_area_m2][:_PARTS_CHARTED]:
        areas = {"casualty area": [part.casualty_area_m2 for _, part in harmful]}
        shown.append(bar_chart("What lands", [name for name, _ in harmful], areas, axis("Casualty area (m²)")))
    by_chance = sorted(parts, key=lambda entry: -entry[1].hazard_probability)[:_PARTS_CHARTED]
    if any(0 < part.hazard_probability < 1 for _, part in by_chance):
        chances = {name: 100 * part.hazard_probability for name, part in by_chance if part.hazard_probability}
        x_axis = axis("Probability (%)", range=[0, 110])
        shown.append(
            bar_chart("Chance of landing with over 15 J", list(chances), {"chance": list(chances.values())}, x_axis)
        )
    return shown


def _fate(part: Fragment) -> Cell:
    if not part.survives:
        fate = "demises"
    elif part.release_altitude_km is None:
        fate = "lands inside another part"
    else:
        fate = "lands" if part.casualty_area_m2 else "lands, below 15 J"
    if part.marginal:
        return Cell(f"{fate} (marginal)", tone="unsure")
    return Cell(fate, tone="bad" if part.casualty_area_m2 else "")


def _tables(parts: Parts) -> list[Block]:
    columns = ["Component", "Material", "Pieces", "Mass each (kg)", "Fate", "Demise (km)", "Energy (J)"]
    rows = [
        [
            *(name, part.material, part.pieces, part.mass_kg, _fate(part), part.demise_altitude_km),
            *(part.impact_energy_j, part.casualty_area_m2, part.survival_probability),
        ]
        for name, part in parts
    ]
    caption = "A marginal part changes fate with 30 % more or less heating."
    columns += ["Casualty area (m²)", "Chance of survival"]
    shown: list[Block] = [Table("Fate of each part", columns, rows, caption, csv="disposal-reentry")]
    rows = [
        [name, p.pieces, p.size_m, p.landed_mass_kg, p.impact_speed_m_s, p.impact_energy_j, "yes" if p.floats else "no"]
        for name, p in parts
        if p.floats is not None
    ]
    if rows:
        columns = ["Component", "Pieces", "Size (m)", "Landed mass (kg)", "Speed (m/s)", "Energy (J)", "Floats"]
        caption = (
            "Each figure is of one piece, and its size is its longest side. The energy counts what lands inside it, "
            "and the mass does not. A hollow part floats only while closed."
        )
        shown.append(Table("Fragments on the ground", columns, rows, caption, csv="disposal-fragments"))
    if rows := [[name, *_advice(part.to_demise)] for name, part in parts if part.to_demise]:
        columns = ["Component", "Make it of", "Or split it into", "Or release it at"]
        caption = "Each change was flown alone, at the same total mass. A split that falls short adds casualty area."
        shown.append(Table("What would make it demise", columns, rows, caption, csv="disposal-demise"))
    return shown


def _advice(advice: DemiseAdvice) -> list[str]:
    return [
        " or ".join(advice.materials) or "no help",
        f"{advice.split_into} pieces" if advice.split_into else "no help",
        f"{number(advice.release_altitude_km)} km" if advice.release_altitude_km else "no help",
    ]


def _map(footprint: Footprint) -> Chart:
    def drawn(places: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        latitude, longitude = latitude_longitude_deg(places)
        return around(longitude, footprint.longitude_deg), latitude

    x, y = drawn(np.vstack([footprint.outline, footprint.outline[:1]]))
    half = min(max(0.6 * np.ptp(y), 0.3 * np.ptp(x)) + 5 + footprint.distance_to_land_km / 110, 90.0)
    west, east = footprint.longitude_deg - 2 * half, footprint.longitude_deg + 2 * half
    middle = float(np.clip(footprint.latitude_deg, half - 90, 90 - half))
    land: dict = {"fill": "toself", "fillcolor": "#e9e7e0", "hoverinfo": "skip", "showlegend": False}
    data = [
        line("Land", *outlines_within(coastlines(), west, east), line={"color": "#8a8a84", "width": 0.7}, **land),
        line("Footprint", x, y, line={"color": COLOURS[0], "width": 1.5}, fill="toself"),
    ]
    if (harmful := footprint.class_area_m2 > 0).any():
        style = {"size": 6, "color": "#000"}
        data.append(line("Surviving parts", *drawn(footprint.classes.place[harmful]), mode="markers", marker=style))
    for trace in data[1:]:
        trace |= {"customdata": around(trace["x"], 0.0), "hovertemplate": "%{y:.2f}° N, %{customdata:.2f}° E"}
    plain: dict = {"zeroline": False, "constrain": "domain", "showgrid": False, "showline": True, "mirror": True}
    layout = {
        "xaxis": longitude_axis(west, east, linecolor="#999", **plain),
        "yaxis": axis(
            "Latitude (° N)", range=[middle - half, middle + half], scaleanchor="x", linecolor="#999", **plain
        ),
    }
    caption = (
        f"If the burn works, pieces fall within {footprint.length_km:,.0f} × {footprint.width_km:,.0f} km, at least "
        f"{footprint.distance_to_land_km:,.0f} km from land, with {number(footprint.expected_casualties, 2)} expected "
        f"casualties. Coasts: {SOURCE}. Small islands count in the distance, but are not drawn."
    )
    return Chart("Footprint of the controlled re-entry", data, layout, caption, wide=True, height=480)


def reentry_exports(results: Assessment) -> dict[str, str | bytes]:
    """The footprint as GeoJSON: its outline, then the ellipse of each class of debris."""
    reentry = present(results.disposal).reentry
    if reentry is None or (footprint := reentry.footprint) is None:
        return {}
    whole = {name: getattr(footprint, name) for name in ("length_km", "width_km", "distance_to_land_km")}
    shapes = [({"name": "footprint", **whole}, outline_geometry(footprint.outline))]
    for index, kg_m2 in enumerate(footprint.ballistic_kg_m2.tolist()):
        about = {"ballistic_coefficient_kg_m2": round(kg_m2, 1), "casualty_area_m2": footprint.class_area_m2[index]}
        shapes.append(({"name": f"class {index + 1}", **about}, ellipse_geometry(footprint.classes, index, SIGMAS)))
    features = [
        {"type": "Feature", "properties": about | {"sigmas": SIGMAS}, "geometry": shape} for about, shape in shapes
    ]
    text = json.dumps({"type": "FeatureCollection", "features": features}, separators=(",", ":"), allow_nan=False)
    return {"reentry-footprint.geojson": text + "\n"}
