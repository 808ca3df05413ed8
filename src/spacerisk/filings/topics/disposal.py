"""The disposal plan, and the orbit that follows it."""

from collections.abc import Iterator

from spacerisk.analyses.disposal.inputs import STATED, settings, specific_impulse_s
from spacerisk.analyses.disposal.result import DisposalResult
from spacerisk.analyses.records import present
from spacerisk.analyses.timeline import timeline
from spacerisk.analyses.tracks import tracks
from spacerisk.constants import DAY_S
from spacerisk.disposal.decay import OrbitState
from spacerisk.filings import plots
from spacerisk.filings.blocks import Cell
from spacerisk.filings.draft import Draft, amount, exact
from spacerisk.filings.topics.tables import add_report_table
from spacerisk.filings.verdicts import findings_on, verdicts
from spacerisk.model.disposal import LEAST
from spacerisk.report.sections.released import stowed_table

_METHODS = {
    "none": "No manoeuvre: the orbit is left to natural forces",
    "perigee": "A burn lowers the perigee, and the orbit then decays",
    "drag sail": "A drag sail opens, and the orbit then decays",
    "low thrust": "A low-thrust spiral lowers the orbit, which then decays",
    "controlled": "Controlled re-entry",
    "graveyard": "Transfer to a graveyard orbit above GEO",
}
_LEVELS = {STATED: "As planned", "low": "Low solar activity", "high": "High solar activity"}


def plan(draft: Draft) -> None:
    draft.statement("disposal")
    if (disposal := draft.results.disposal) is None:
        return
    figures = {"Delta-v": "disposal.delta_v_m_s", "Propellant, on top of the final mass": "disposal.propellant_kg"}
    figures = figures if disposal.delta_v_m_s else {}
    if disposal.thrust_time_d:
        figures["Time of thrust"] = "disposal.thrust_time_d"
    if disposal.graveyard:
        figures["Perigee above GEO"] = "disposal.graveyard.raise_km"
        figures["Least height, 235 km + 1000 km × reflectivity × area / mass"] = "disposal.graveyard.required_raise_km"
    draft.figures("The disposal, as analysed", figures, list(_inputs(draft, disposal)))
    given = settings(draft.model)
    if LEAST in (
        given.perigee,
        given.low_thrust and given.low_thrust.altitude,
        given.drag_sail and given.drag_sail.area,
    ):
        draft.note(
            "Solved, not stated.",
            "The size of this disposal is not the applicant's own figure. It was solved for, as the least that brings "
            f"the spacecraft down in {amount(disposal.options.lifetime_limit_yr, 'yr')}, so it has no margin. The "
            "verdicts hold only if the design provides it.",
        )


def _method(draft: Draft, disposal: DisposalResult) -> str:
    """A last phase in an orbit of its own is a manoeuvre too, as when a project states its disposal orbit."""
    *earlier, last = (each for each in timeline(draft.model) if each.orbit)
    if disposal.method != "none" or disposal.comes_down_early or not earlier:
        return _METHODS[disposal.method]
    if last.duration_s < DAY_S and draft.model.phases[last.index].orbit:
        return (
            f"A move to the orbit of the phase '{last.name}', taken as made at once. It is then left to natural forces"
        )
    return f"No manoeuvre after the phase '{last.name}': the orbit is left to natural forces"


def _inputs(draft: Draft, disposal: DisposalResult) -> Iterator[list[Cell]]:
    orbit, given = disposal.orbit, settings(draft.model)
    dated = any(phase.start or phase.end for phase in draft.model.phases)
    yield ["Method", _method(draft, disposal)]
    yield ["End of the mission", f"{disposal.start_date}{'' if dated else ' (assumed)'}"]
    if disposal.comes_down_early:
        yield ["Orbit after disposal", "None: it re-enters before its last phase ends"]
    else:
        size = f"{orbit.perigee_km:,.0f} × {orbit.apogee_km:,.0f} km"
        yield ["Orbit after disposal", f"{size} at {exact(round(orbit.inclination_deg, 2))}°"]
    yield ["Final mass", exact(disposal.mass_kg, "kg")]
    yield [
        "Final mean cross-section" + ", with the sail" * bool(given.drag_sail),
        amount(disposal.cross_section_m2, "m²"),
    ]
    yield ["Final area-to-mass ratio", amount(disposal.cross_section_m2 / disposal.mass_kg, "m²/kg")]
    yield ["Drag coefficient", exact(draft.model.spacecraft.drag_coefficient)]
    if orbit.apogee_km > 2000:
        yield ["Reflectivity coefficient", exact(given.reflectivity)]
    yield ["Solar activity", disposal.solar_activity[:1].upper() + disposal.solar_activity[1:]]
    if disposal.delta_v_m_s:
        impulse_s = specific_impulse_s(draft.model, electric=given.low_thrust is not None)
        yield ["Specific impulse", exact(impulse_s, "s") + " (assumed)" * (given.specific_impulse is None)]
    if given.low_thrust:
        yield ["Thrust", exact(given.low_thrust.thrust, "N")]


def orbit_after(draft: Draft) -> None:
    """The decay or the storage orbit, and the verdicts on it."""
    keys: list[str] = []
    if disposal := draft.results.disposal:
        if not disposal.left_above_leo or disposal.lifetime_yr is not None:
            keys += _decay(draft, disposal)
        if disposal.long_term:
            keys += _storage(draft, disposal)
    verdicts(draft, "disposal", "Verdicts on the orbit after the mission", beside=keys)


def _table(draft: Draft, title: str, figures: dict[str, str], *more: list[Cell]) -> list[str]:
    keys = {label: f"disposal.{name}" for label, name in figures.items()}
    rows: list[list[Cell]] = [[label, draft.figure(key)] for label, key in keys.items()]
    draft.table(title, ["Quantity", "Value"], [*rows, *more], 3, 2)
    return list(keys.values())


def _decay(draft: Draft, disposal: DisposalResult) -> list[str]:
    high = (
        " Above 2,000 km, the Sun, the Moon and radiation pressure act too." if disposal.orbit.apogee_km > 2000 else ""
    )
    draft.text(
        "The decay is computed from the drag of the NRLMSISE-00 atmosphere, averaged over each revolution, with the "
        f"Earth's oblateness.{high} It is followed for up to {disposal.horizon_yr:g} years."
    )
    figures = {"Lifetime after the mission": "lifetime_yr"}
    if "low" in disposal.paths and not disposal.controlled:
        figures["The same with low solar activity"] = "lifetime_low_activity_yr"
        figures["The same with high solar activity"] = "lifetime_high_activity_yr"
    if disposal.method != "none":
        figures["The same with no disposal"] = "natural_lifetime_yr"
    figures["Lifetime from launch"] = "lifetime_from_launch_yr"
    when: list[list[Cell]] = [["Re-entry, about", f"{disposal.reentry_date:%Y-%m}"]] if disposal.reentry_date else []
    keys = _table(draft, "Orbital lifetime", figures, *when)
    _explain_the_two_lifetimes(draft, disposal)
    draft.blocks.append(plots.altitudes(_histories(draft, disposal), disposal.mission_yr, _limit_yr(draft, disposal)))
    if disposal.stowed:
        add_report_table(draft, stowed_table(draft.results, disposal, disposal.stowed))
        keys += ["disposal.stowed.lifetime_yr", "disposal.stowed.lifetime_from_launch_yr"]
    return keys


def _explain_the_two_lifetimes(draft: Draft, disposal: DisposalResult) -> None:
    after_yr, whole_yr = disposal.lifetime_yr, disposal.lifetime_from_launch_yr
    if disposal.comes_down_early:
        draft.text("The spacecraft re-enters before its last phase ends.")
    elif after_yr is not None and whole_yr is not None and whole_yr < 0.99 * (after_yr + disposal.mission_yr):
        draft.text(
            "The lifetime after the mission, the date and the plot take the orbit as held until the mission ends, "
            "which gives the longer stay. The lifetime from launch lets it sink from the start."
        )


def _histories(draft: Draft, disposal: DisposalResult) -> dict[str, list[OrbitState]]:
    def history(level: str, path: str) -> list[OrbitState]:
        flown = tracks(draft.evidence.run, level)
        phases = [state for track in flown for state in track.states]
        return phases if any(track.comes_down for track in flown) else [*phases, *disposal.paths[path].orbits]

    levels = [STATED] if disposal.controlled else [level for level in _LEVELS if level in disposal.paths]
    found = {_LEVELS[level]: history(level, level) for level in levels}
    if disposal.stowed:
        found["Stowed"] = list(disposal.stowed.history)
    if disposal.method != "none":  # a stay of centuries would flatten the other lines
        last_day = max(states[-1].day for states in found.values())
        natural = history(STATED, "natural")
        shown = [each for each in natural if each.day <= last_day + 0.25 * (last_day - natural[0].day)]
        found["No disposal" if len(shown) == len(natural) else "No disposal (its start)"] = shown
    return found


def _limit_yr(draft: Draft, disposal: DisposalResult) -> float | None:
    """The standard's limit on the lifetime, as a time from the start of the mission."""
    starts_yr = {"disposal.lifetime_yr": disposal.mission_yr, "disposal.lifetime_from_launch_yr": 0.0}
    binding = (row for row in findings_on(draft, "disposal") if row.verdict != "not applicable")
    return min((starts_yr[row.key] + row.limit for row in binding if row.key in starts_yr and row.limit), default=None)


def _storage(draft: Draft, disposal: DisposalResult) -> list[str]:
    future = present(disposal.long_term)
    cases = f" Each figure is the worst of {future.cases} orientations of the orbit." if future.cases > 1 else ""
    draft.text(
        "The orbit is followed for 100 years under the Earth's zonal harmonics to J4, the Sun, the Moon and radiation "
        f"pressure, averaged over each revolution.{cases}"
    )
    figures = {
        "Least perigee": "long_term.least_perigee_km",
        "Greatest apogee": "long_term.greatest_apogee_km",
        "Greatest inclination": "long_term.greatest_inclination_deg",
        "Least distance from the GEO altitude, within 15° of the equator": "long_term.geo_distance_km",
        "Least distance from 20,182 km": "long_term.gnss_distance_km",
    }
    keys = _table(draft, "The 100 years after disposal", figures)
    draft.blocks.append(plots.storage(future, near_geo=disposal.crosses_geo))
    return keys
