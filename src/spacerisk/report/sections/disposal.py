"""The end of life: decay, the ways to hasten it, collisions, avoidance and re-entry."""

import numpy as np

from spacerisk.analyses.disposal.result import Collisions, DisposalResult, Option, Success
from spacerisk.analyses.records import present
from spacerisk.constants import DAY_S, YEAR_S
from spacerisk.report.blocks import Block, Cell, Chart, Figure, Summary, Table, Text
from spacerisk.report.charts import axis, line, line_chart, marker
from spacerisk.report.sections import orbits, released, weighted
from spacerisk.report.sections.avoidance import avoidance_blocks, avoidance_drivers, avoidance_figures
from spacerisk.report.sections.reentry import reentry_blocks, reentry_exports
from spacerisk.report.words import listed, number, percent, probability
from spacerisk.report.writer import SectionWriter
from spacerisk.study.assessment import Assessment

_PLANS = {
    "none": "left to decay",
    "perigee": "perigee lowered",
    "drag sail": "drag sail",
    "low thrust": "low-thrust spiral",
    "controlled": "controlled re-entry",
    "graveyard": "graveyard orbit",
}
_PATHS = {
    "stated": "as planned",
    "low": "low solar activity",
    "high": "high solar activity",
    "natural": "with no action",
}


def _time(years: float | None) -> str:
    if years is None:
        return "over 200 yr"
    days = years * YEAR_S / DAY_S
    return f"{number(years)} yr" if days > 60 else f"{number(days, 2)} d" if days > 1 else f"{number(24 * days, 2)} h"


def summary(results: Assessment) -> Summary:
    disposal = present(results.disposal)
    note = _PLANS[disposal.method]
    if disposal.lifetime_high_activity_yr not in (None, disposal.lifetime_low_activity_yr):
        ends = _time(disposal.lifetime_high_activity_yr), _time(disposal.lifetime_low_activity_yr)
        note += f"; {ends[0]} to {ends[1]} with the Sun's activity"
    figures = [Figure("Time in orbit after the mission", _time(disposal.lifetime_yr), note, key="disposal.lifetime_yr")]
    figures += orbits.figures(disposal)
    if disposal.delta_v_m_s:
        burnt = f"{number(disposal.propellant_kg)} kg of propellant"
        figures.append(
            Figure("Disposal delta-v", f"{number(disposal.delta_v_m_s)} m/s", burnt, key="disposal.delta_v_m_s")
        )
    if (odds := disposal.success) and odds.counts_failures and disposal.needs_action:
        key, counted = ("probability", "with") if odds.counts_impacts else ("without_impacts", "without")
        works = getattr(odds, key)
        figures.append(
            Figure("Disposal succeeds", probability(works), f"{counted} impacts", key=f"disposal.success.{key}")
        )
    if burst := disposal.explosion:
        note = f"of {burst.event}, from on-board causes in {_time(burst.span_yr)}"
        figures.append(
            Figure(
                "Probability of an explosion",
                probability(burst.probability),
                note,
                key="disposal.explosion.probability",
            )
        )
    figures += avoidance_figures(disposal.avoidance)
    figures += weighted.figures(disposal)
    if (reentry := disposal.reentry) and reentry.expected_casualties is not None:
        note = "a screening result" + ("" if reentry.complete else f", for {percent(reentry.mass_share)} of the mass")
        value = number(reentry.expected_casualties, 2)
        figures.append(
            Figure("Expected casualties at re-entry", value, note, key="disposal.reentry.expected_casualties")
        )
    figures += released.figures(disposal)
    return Summary(figures, _drivers(disposal))


def _drivers(disposal: DisposalResult) -> list[str]:
    drivers, options = [], disposal.options
    if burn := options.perigee:
        sail = f", or a sail of {number(options.drag_sail.sail_area_m2)} m²" if options.drag_sail else ""
        drivers.append(
            f"To be down in {number(options.lifetime_limit_yr)} yr takes at least {number(burn.delta_v_m_s)} m/s, "
            f"for a perigee of {burn.perigee_km:.0f} km{sail}."
        )
    if (grave := disposal.graveyard) and grave.raise_km < grave.required_raise_km and options.graveyard:
        drivers.append(
            f"The graveyard lies {number(grave.required_raise_km)} km above GEO, and takes "
            f"{number(options.graveyard.delta_v_m_s)} m/s."
        )
    if (reentry := disposal.reentry) and reentry.casualty_area_m2:
        name, worst = max(reentry.components.items(), key=lambda entry: entry[1].casualty_area_m2)
        share = percent(worst.casualty_area_m2 / reentry.casualty_area_m2)
        drivers.append(f"Of what reaches the ground, {name} makes {share} of the casualty area.")
    return drivers + avoidance_drivers(disposal.avoidance)


def blocks(results: Assessment) -> list[Block]:
    disposal = present(results.disposal)
    shown: list[Block] = [Text(_plan_words(disposal))]
    if disposal.lifetime_yr is not None or not disposal.left_above_leo:
        shown.append(_decay_chart(disposal))
    shown += orbits.blocks(disposal)
    if disposal.collision and disposal.collision.cumulative:
        shown.append(_collision_chart(disposal, disposal.collision))
    shown += [_options_table(disposal), _path_table(disposal)]
    if disposal.collision:
        shown.append(_collision_table(results, disposal.collision))
    if disposal.success:
        shown += [_success_table(disposal.success), *weighted.blocks(disposal)]
    shown += released.blocks(results, disposal)
    if disposal.avoidance:
        shown += avoidance_blocks(disposal.avoidance)
    if disposal.reentry:
        shown += reentry_blocks(results, disposal.reentry)
    return shown


def _plan_words(disposal: DisposalResult) -> str:
    orbit = disposal.orbit
    text = (
        f"The mission ends on {disposal.start_date}. The spacecraft ({number(disposal.mass_kg)} kg, "
        f"{number(disposal.cross_section_m2)} m²) is left at {orbit.perigee_km:,.0f} × {orbit.apogee_km:,.0f} km "
        f"({_PLANS[disposal.method]})."
    )
    if disposal.retired_yr:
        text += f" That is after {_time(disposal.retired_yr)} of retired phases, which count in its stay."
    if not disposal.crosses_leo:
        return f"{text} That is too high to decay."
    return (
        f"{text} It stays {_time(disposal.lifetime_yr)} after the mission. Solar activity is {disposal.solar_activity}."
    )


def _decay_chart(disposal: DisposalResult) -> Chart:
    traces, stated = [], disposal.paths["stated"]
    longest_yr = 0.0
    for index, (level, name) in enumerate(_PATHS.items()):
        if (path := disposal.paths.get(level)) is None or (index and path == stated):
            continue
        years = np.array([state.day - path.orbits[0].day for state in path.orbits]) * DAY_S / YEAR_S
        years += disposal.retired_yr
        perigee_km, apogee_km = np.array([(state.perigee_m, state.apogee_m) for state in path.orbits]).T / 1e3
        if (apogee_km - perigee_km).max() > 20:  # one line, out along the apogee and back along the perigee
            years, apogee_km = np.append(years, years[::-1]), np.append(apogee_km, perigee_km[::-1])
        traces.append(line(name, years, apogee_km, index))
        longest_yr = longest_yr if level == "natural" else max(longest_yr, float(years.max()))
    limit_yr = disposal.options.lifetime_limit_yr
    limits = [marker("limit", x=limit_yr)] if limit_yr < 4 * longest_yr else []
    end_yr = 1.1 * max(longest_yr, limit_yr if limits else 0.0)
    layout = {
        "xaxis": axis("Years after the mission", range=[0, end_yr]),
        "yaxis": axis("Altitude (km)", rangemode="tozero"),
        "shapes": limits,
    }
    caption = f"The limit leaves {number(limit_yr)} yr after the mission. " if limits else ""
    if disposal.orbit.apogee_km - disposal.orbit.perigee_km > 20:
        caption += "On an ellipse, the upper line is the apogee and the lower one the perigee."
    return Chart("Decay", traces, layout, caption.strip())


def _collision_chart(disposal: DisposalResult, collision: Collisions) -> Chart:
    # Points within the first step, so that the curves rise from the start on a logarithmic axis.
    time_yr = np.union1d(collision.time_yr[1:], collision.time_yr[1] * np.linspace(0.2, 1, 9))
    from_1cm, from_10cm = (np.interp(time_yr, collision.time_yr, curve) for curve in collision.cumulative)
    return line_chart(
        "Probability of a collision so far",
        time_yr,
        {"objects from 1 cm": from_1cm, "objects from 10 cm": from_10cm},
        axis("Years in orbit", rangemode="tozero"),
        axis("Probability", log=True, minorloglabels="none"),
        markers=[marker("end", x=disposal.mission_yr)],
        caption="The mission ends at the dotted line. The flux follows the altitude; avoidance earns no credit.",
    )


def _lifetime_cell(years: float | None) -> Cell:
    return Cell("over 200") if years is None else Cell("under 0.01" if years < 0.01 else number(years), years)


def _options_table(disposal: DisposalResult) -> Table:
    options = disposal.options
    named: dict[str, Option | None] = {
        "Do nothing": options.none,
        "Lower the perigee": options.perigee,
        "Open a drag sail": options.drag_sail,
        "Spiral down on low thrust": options.low_thrust,
        "Re-enter under control": options.controlled,
        "Move to the graveyard": options.graveyard,
    }
    rows = [
        [
            name,
            Cell(f"{each.perigee_km:,.0f}", each.perigee_km),
            Cell(f"{each.apogee_km:,.0f}", each.apogee_km),
            each.sail_area_m2,
            each.delta_v_m_s,
            each.propellant_kg,
            each.thrust_time_d,
            _lifetime_cell(each.lifetime_yr),
        ]
        for name, each in named.items()
        if each
    ]
    columns = ["Option", "Perigee (km)", "Apogee (km)", "Sail (m²)", "Delta-v (m/s)", "Propellant (kg)", "Thrust (d)"]
    caption = "Delta-v is the change of speed that the engine must give."
    if options.perigee or options.drag_sail:
        caption += f" Each remedy is the least that brings it down within {number(options.lifetime_limit_yr)} yr."
    if options.low_thrust and disposal.method != "low thrust":
        caption += " The spiral assumes 0.1 mN for each kg, and a specific impulse of 1500 s."
    return Table("Ways to dispose", [*columns, "Lifetime (yr)"], rows, caption, csv="disposal-options")


def _path_table(disposal: DisposalResult) -> Table:
    rows = [
        [
            _PATHS[level],
            disposal.retired_yr + (state.day - path.orbits[0].day) * DAY_S / YEAR_S,
            state.perigee_m / 1e3,
            state.apogee_m / 1e3,
        ]
        for level, path in disposal.paths.items()
        for state in path.orbits
    ]
    return Table("Decay", ["Case", "Time (yr)", "Perigee (km)", "Apogee (km)"], rows, csv="disposal-decay", shown=0)


def _collision_table(results: Assessment, collision: Collisions) -> Table:
    def cell(part: str, size: str) -> Cell:
        value = getattr(getattr(collision, part), f"probability_{size}")
        if (over := results.coverage(f"disposal.collision.{part}.probability_{size}").over) is not None:
            return Cell(f"over {number(over, 2)}")
        return Cell("no data" if value is None else number(value, 2), value)

    parts = {"mission": "The mission", "decay": "After the mission", "whole_life": "The whole life"}
    rows = [[name, cell(part, "1cm"), cell(part, "10cm")] for part, name in parts.items()]
    return Table("Probability of a collision", ["During", "From 1 cm", "From 10 cm"], rows, csv="disposal-collisions")


def _success_table(odds: Success) -> Table:
    figures = {
        "Disposal succeeds, counting failures and impacts": odds.probability,
        "Disposal succeeds, counting failures alone": odds.without_impacts,
        "An impact prevents disposal": odds.impact_failure_probability,
        "An impact below 10 cm prevents disposal": odds.small_impact_failure_probability,
    }
    rows = [[name, Cell(probability(value), value)] for name, value in figures.items()]
    caption = f"Disposal fails with any of these items of the reliability model: {listed(odds.needs)}."
    return Table("Will disposal work?", ["Event", "Probability"], rows, caption)


SECTION = SectionWriter("disposal", "End of life", summary, blocks, reentry_exports)
