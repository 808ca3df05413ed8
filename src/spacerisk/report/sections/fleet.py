"""The fleet: its satellites over the years, its total risk and its service."""

from spacerisk.analyses.fleet.result import Availability, FleetResult, History, RequiredService, WithinFleet
from spacerisk.analyses.records import present
from spacerisk.constants import DAY_S, YEAR_S
from spacerisk.report.blocks import Block, Cell, Chart, Figure, Heading, Summary, Table, Text
from spacerisk.report.charts import axis, bar_chart, line, line_chart, marker
from spacerisk.report.words import counted, number, percent, probability
from spacerisk.report.writer import SectionWriter
from spacerisk.study.assessment import Assessment

_YEARS = "Years from the first launch"
_NO_FAILURES = "if every disposal works"


def summary(results: Assessment) -> Summary:
    fleet = present(results.fleet)
    basis = "per fleet" if fleet.failed_in_orbit is not None else f"per fleet, {_NO_FAILURES}"
    rate = f"; {number(fleet.launch_rate_per_yr)} a year keep it full" if fleet.launch_rate_per_yr else ""
    span = f"per fleet, over {number(fleet.span_yr)} yr{rate}"
    figures = [Figure("Satellites launched", _count(fleet.launched), span)]
    if fleet.failed_in_orbit is None:
        figures.append(Figure("Dead in orbit", "unknown", "what disposal needs has no failure rates", "unsure"))
    else:
        more = "over " if fleet.derelicts_at_horizon else ""
        stay = f"; {more}{number(fleet.derelict_object_years)} object-years" if fleet.derelict_object_years else ""
        figures.append(
            Figure("Dead in orbit", number(fleet.failed_in_orbit), f"per fleet{stay}", key="fleet.failed_in_orbit")
        )
    risks = {
        "Expected casualties at re-entry": fleet.expected_casualties if fleet.reenters else None,
        "Collision with debris from 10 cm": fleet.collision.probability_10cm if fleet.collision else None,
        "Collision within the fleet": fleet.within.probability if fleet.within and fleet.launched > 1 else None,
    }
    keys = "fleet.expected_casualties", "fleet.collision.probability_10cm", "fleet.within.probability"
    figures += [
        Figure(label, number(value, 2), basis, key=key)
        for (label, value), key in zip(risks.items(), keys, strict=True)
        if value is not None
    ]
    has_margin = fleet.replenished or fleet.required or fleet.need < fleet.satellites + fleet.spares
    if (service := fleet.availability) and (has_margin or fleet.collision is None):
        note = f"per fleet; {fleet.need:,} of {fleet.satellites + fleet.spares:,} must work"
        figures.append(Figure("Mean availability", probability(service.mean), note, key="fleet.availability.mean"))
    drivers = [_required_words(fleet, fleet.required)] if fleet.required else []
    if fleet.within and fleet.within.expected:
        kind, most = max(_kinds(fleet.within).items(), key=lambda entry: entry[1])
        drivers.append(f"Within the fleet, {percent(most / fleet.within.expected)} of the risk is {kind.lower()}.")
    return Summary(figures, drivers)


def _count(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else number(value)


def _kinds(within: WithinFleet) -> dict[str, float]:
    return {
        "Dead with working": within.dead_with_working,
        "Descending with working": within.descending_with_working,
        "Among the dead and descending": within.among_dead_and_descending,
    }


def _required_words(fleet: FleetResult, needed: RequiredService) -> str:
    goal = f"mean availability of {percent(needed.availability)}"
    if needed.spares is None:
        return f"No number of spares gives a {goal}."
    text = f"A {goal} takes {counted(needed.spares, 'spare')}"
    if needed.launch_rate_per_yr is not None:
        text += f", and {number(needed.launch_rate_per_yr)} satellites launched a year"
    if (lead_yr := needed.longest_lead_time_yr) is not None:
        text += f". With {counted(fleet.spares, 'spare')}, the lead time may reach {lead_yr * YEAR_S / DAY_S:,.0f} d"
    return f"{text}."


def blocks(results: Assessment) -> list[Block]:
    fleet = present(results.fleet)
    text = f"The fleet has {counted(fleet.satellites, 'satellite')}"
    text += f" and {counted(fleet.spares, 'spare')}" if fleet.spares else ""
    text += f", replenished for {number(fleet.span_yr)} yr." if fleet.replenished else ", in one generation."
    shown: list[Block] = [Text(f"{text} Counts are expected values. A figure per fleet sums all that are launched.")]
    if fleet.failed_in_orbit is None:
        shown.append(Text(f"Nothing says how disposal fails, so the risks are those {_NO_FAILURES}.", "unsure"))
    if fleet.history:
        shown += _history_blocks(fleet, fleet.history)
    shown.append(_totals_table(fleet))
    if fleet.within and fleet.within.expected:
        shown += _within_blocks(fleet.within)
    if fleet.availability:
        shown += _service_blocks(fleet, fleet.availability)
    return shown


def _history_blocks(fleet: FleetResult, history: History) -> list[Block]:
    retired = "descending" if fleet.reenters else "in the graveyard"
    curves = {"working": history.working, "standing by": history.standing_by, retired: history.descending}
    y_axis = axis("Satellites, per fleet", rangemode="tozero")
    traces = [line(name, history.time_yr, counts, index) for index, (name, counts) in enumerate(curves.items())]
    dead = line("dead", history.time_yr, history.dead, len(curves))
    caption = "Those that stand by are on their way up, or out of service and still able to leave."
    columns = ["Time (yr)", *(name.capitalize() for name in (*curves, "dead"))]
    rows = list(zip(history.time_yr, *curves.values(), history.dead, strict=True))
    layout = {"xaxis": axis(_YEARS), "yaxis": y_axis}
    return [
        Chart("Satellites in orbit", [*traces, dead], layout, caption),
        Chart("Dead satellites in orbit", [dead], layout, "Each decays by itself from where it died."),
        Table("Satellites in orbit, per fleet", columns, rows, csv="fleet-history", shown=0),
    ]


def _totals_table(fleet: FleetResult) -> Table:
    def shared(total: float | None) -> tuple[float | None, float | None]:
        return total, None if total is None else total / fleet.launched

    rows = {
        "Satellites launched": shared(fleet.launched),
        "Dead in orbit": shared(fleet.failed_in_orbit),
        "Years in orbit, dead": shared(fleet.derelict_object_years),
        "Years in orbit, after disposal starts": shared(fleet.descending_object_years),
        "Expected casualties": shared(fleet.expected_casualties),
    }
    if fleet.released_objects:
        rows["Objects released"] = shared(fleet.released_objects)
        rows["Years in low orbit, released objects"] = shared(fleet.released_object_years)
    if (one := fleet.per_satellite) and fleet.collision and fleet.within:
        whole, own = fleet.collision, one.collision.whole_life
        rows |= {
            "Probability of a victim": (fleet.casualty_probability, one.casualty_probability),
            "Probability of a collision, from 1 cm": (whole.probability_1cm, own.probability_1cm),
            "Probability of a collision, from 10 cm": (whole.probability_10cm, own.probability_10cm),
            "Probability of a collision within": (fleet.within.probability, fleet.within.probability_per_satellite),
        }
    caption = "Each counts the satellites that dispose of themselves, and those that die where they are."
    if fleet.derelicts_at_horizon:
        caption += f" Years stop at the horizon, when {number(fleet.derelicts_at_horizon)} dead ones are still aloft."
    cells = [[name, *pair] for name, pair in rows.items()]
    return Table("Totals", ["Figure", "Per fleet", "Per satellite"], cells, caption, csv="fleet-totals")


def _within_blocks(within: WithinFleet) -> list[Block]:
    kinds = _kinds(within)
    caption = "By Kessler's method, with random nodes and phases. Working satellites never hit each other."
    x_axis = axis("Expected collisions, per fleet")
    series = {"expected": list(kinds.values())}
    return [bar_chart("Collisions within the fleet", list(kinds), series, x_axis, caption=caption)]


def _service_blocks(fleet: FleetResult, service: Availability) -> list[Block]:
    needed = fleet.required
    chart = line_chart(
        "Availability of the service",
        service.time_yr,
        {"availability": service.curve},
        axis(_YEARS),
        axis("Probability, per fleet"),
        markers=[marker("required mean", y=needed.availability)] if needed else [],
        caption=f"The probability that {fleet.need:,} satellites or more work.",
    )
    rows: list[list[object]] = [
        ["Mean availability", Cell(probability(service.mean), service.mean)],
        ["Lowest availability", Cell(probability(service.lowest), service.lowest)],
        ["Mean number working", Cell(f"{service.working_mean:,.1f}", service.working_mean)],
    ]
    if fleet.launch_rate_per_yr is not None:
        rows.append(["Satellites launched a year, in the long run", fleet.launch_rate_per_yr])
    table = Table("Service", ["Figure", "Per fleet"], rows, csv="fleet-service")
    return [Heading("Service"), *([Text(_required_words(fleet, needed))] if needed else []), chart, table]


SECTION = SectionWriter("fleet", "The whole fleet", summary, blocks)
