"""Collision avoidance, within the section on the end of life."""

from spacerisk.analyses.disposal.avoidance_results import Avoidance, AvoidanceLevel, PositionErrors
from spacerisk.report.blocks import Block, Chart, Figure, Heading, Table, Text
from spacerisk.report.charts import axis, line, line_chart, marker
from spacerisk.report.words import counted, number, percent

_COLUMNS = {
    "Accepted probability": "accepted_probability",
    "Manoeuvres (/yr)": "manoeuvres_per_yr",
    "Risk removed (/yr)": "removed_per_yr",
    "Left, tracked (/yr)": "residual_per_yr",
    "Left, from 1 cm (/yr)": "remaining_per_yr",
    "Delta-v (m/s)": "delta_v_m_s",
    "Propellant (kg)": "propellant_kg",
    "Share removed": "removed_share",
}


def avoidance_figures(avoidance: Avoidance | None) -> list[Figure]:
    if avoidance is None or avoidance.removed_share is None:
        return []
    note = f"of that from tracked objects, for {number(avoidance.manoeuvres_per_yr, 2)} manoeuvres a year"
    return [
        Figure("Collision risk avoided", percent(avoidance.removed_share), note, key="disposal.avoidance.removed_share")
    ]


def avoidance_drivers(avoidance: Avoidance | None) -> list[str]:
    """What ESA's 90 % would take, where the model's own threshold falls short of it."""
    short = avoidance and avoidance.for_90_percent and (avoidance.removed_share or 0.0) < 0.9
    return [_for_90_percent(avoidance)] if avoidance and short else []


def avoidance_blocks(avoidance: Avoidance) -> list[Block]:
    spread = avoidance.removed_share_stderr
    text = (
        "A conjunction is a close pass by a tracked object. Moving for each one with a collision probability above "
        f"{number(avoidance.accepted_probability)} takes {_cost(avoidance)}. It removes "
        f"{percent(avoidance.removed_share)} of the risk from tracked objects"
        f"{f', with a standard error of {number(100 * spread, 2)} points' if spread else ''}. "
        f"{_for_90_percent(avoidance)}"
    )
    levels = [each.accepted_probability for each in avoidance.levels]
    x_axis = axis("Accepted probability per conjunction", log=True, dtick=1)
    share_axis = axis("Share of tracked risk (%)", range=[0, 110])
    chosen = [marker("chosen", x=avoidance.accepted_probability)]
    rate = {"manoeuvres": [each.manoeuvres_per_yr for each in avoidance.levels]}
    removed = {"removed": [100 * (each.removed_share or 0.0) for each in avoidance.levels]}
    columns = _COLUMNS | ({} if avoidance.outage_h_per_yr is None else {"Outage (h/yr)": "outage_h_per_yr"})
    rows = [[getattr(each, name) for name in columns.values()] for each in avoidance.levels]
    caption = (
        "Delta-v and propellant are for the whole mission. The risk here is that of touching a sphere round both "
        "bodies, so it can be several times the collision probability above, which takes the mean cross-section."
    )
    return [
        Heading("Collision avoidance"),
        Text(text.strip()),
        line_chart("How often it must move", levels, rate, x_axis, axis("Manoeuvres a year"), markers=chosen),
        line_chart("What that removes", levels, removed, x_axis, share_axis, markers=[*chosen, marker("90 %", y=90)]),
        *([_errors(avoidance.position_errors)] if avoidance.position_errors else []),
        Table("Against the accepted probability", list(columns), rows, caption, csv="disposal-avoidance"),
    ]


def _cost(level: AvoidanceLevel) -> str:
    outage = f" and {number(level.outage_h_per_yr, 2)} h of outage" if level.outage_h_per_yr else ""
    return (
        f"{number(level.manoeuvres_per_yr, 2)} manoeuvres{outage} a year, and {number(level.propellant_kg, 2)} kg of "
        "propellant in all"
    )


def _for_90_percent(avoidance: Avoidance) -> str:
    if (level := avoidance.for_90_percent) is None:
        return "" if avoidance.removed_share is None else "No threshold down to 1e-12 removes the 90 % that ESA asks."
    return (
        f"To avoid 90 % of the collision risk, as ESA asks, move above {number(level.accepted_probability)}: that "
        f"takes {_cost(level)}."
    )


def _errors(errors: PositionErrors) -> Block:
    if errors.source == "stated":
        return Text("The stated position errors decide these figures.")
    origin = f"{counted(errors.events, 'conjunction')}, from {counted(errors.messages or 0, 'message')} of your own."
    if errors.source == "typical":
        origin = (
            f"{errors.events} conjunctions of NASA's in low orbit, 2020 to 2023. They are no random sample, so "
            "prefer your own messages."
        )
    minor_m, major_m = zip(*errors.pairs_m, strict=True)
    layout = {
        "xaxis": axis("Major axis, 1-sigma (m)", log=True, dtick=1),
        "yaxis": axis("Minor axis, 1-sigma (m)", log=True, dtick=1),
    }
    points = [line("conjunctions", major_m, minor_m, mode="markers")]
    return Chart("Position errors in the encounter plane", points, layout, f"These decide the figures: {origin}")
