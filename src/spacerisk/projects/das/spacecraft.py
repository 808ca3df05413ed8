"""A payload or a rocket body of DAS: its mass, its mission and its disposal, with DAS's results for them."""

from calendar import isleap
from datetime import datetime, timedelta

from spacerisk.names import fold
from spacerisk.projects.das.log import LIFETIME, LoggedRun
from spacerisk.projects.das.tables import Row
from spacerisk.projects.draft import EVERYTHING, INSTANT, Draft, Elements, date_text
from spacerisk.projects.manoeuvres import LEO_CEILING_KM, add_move
from spacerisk.projects.text import Inline, Place, Sourced, amount


def date_of_year(year: float, place: Place, key: str) -> str:
    """The date of a decimal year, to the minute."""
    if not 1957 <= year < 2500:
        raise place.error(f"{year:g} is not a year", "Give a decimal year, such as 2027.25.", key)
    minutes = round((year % 1) * (365 + isleap(int(year))) * 1440)
    return date_text(datetime(int(year), 1, 1) + timedelta(minutes=minutes))


def orbit_of(row: Row, of: str = "") -> Elements:
    """The orbit in a row's own columns, or in those `of` its disposal."""
    perigee, apogee, inclination, raan, argument = (
        f"{of} {name}".strip() for name in ("perigee", "apogee", "inclination", "raan", "argument")
    )
    if row.number(apogee) < row.number(perigee):
        raise row.error(apogee, "the apogee is below the perigee", "Swap them.")
    tilt_deg = row.number(inclination if row.has(inclination) or not of else "inclination")
    return Elements(row.number(perigee), row.number(apogee), tilt_deg, row.optional(raan), row.optional(argument))


def add_spacecraft(draft: Draft, row: Row, start: Sourced | None, attitude: str | None) -> None:
    """Write the mass, the area, the phases and the disposal. A rocket body is a payload with no mission.

    Only a spacecraft with critical surfaces has an `attitude`.
    """
    mass_kg, ratio, place = row.positive("mass"), row.positive("area to mass"), row.place
    initial_kg = row.positive("initial mass") if row.has("initial mass") else mass_kg
    area = Sourced(amount(ratio * mass_kg, "m2"), comment=f"{ratio:g} m2/kg times the final mass")
    draft.sections["spacecraft"] = Sourced({"mass": amount(initial_kg, "kg"), "cross_section": area}, place)
    years = row.number("duration") if "duration" in row.layout.columns else 0.0
    orbit, held = orbit_of(row), row.switch("held") or not years
    phase: dict[str, object] = {"name": "mission" if years else "release", **({"start": start} if start else {})}
    phase |= {"duration": amount(years, "yr") if years else INSTANT, "orbit": orbit.written()}
    phase |= ({"attitude": attitude} if attitude else {}) | ({"station_keeping": held} if years else {})
    draft.sections["phases"] = [Sourced(phase, place)]
    disposal = draft.section("disposal")
    if initial_kg != mass_kg:
        disposal["mass"] = Sourced(amount(mass_kg, "kg"), place, "the final mass")
    last = orbit_of(row, "disposal") if row.switch("manoeuvre") else orbit
    long_term = row.switch("long term") and last.perigee_km >= LEO_CEILING_KM
    if row.switch("manoeuvre"):
        add_move(draft, orbit, last, place, held=held, one_burn=not long_term, has_needs=attitude is not None)
    elif row.has("disposal perigee") and row.number("disposal perigee") > 0:
        draft.leave("disposal-orbit", "A disposal orbit is given with no manoeuvre, and is not flown.", place)
    if long_term:
        disposal["long_term_reentry"] = Sourced(True, place)
    elif row.switch("long term") and last.apogee_km >= LEO_CEILING_KM:
        what = "A long-term re-entry from a perigee under 2000 km is judged by the 25 years of 4.6-1, and not by 4.6-3."
        draft.leave("long-term-reentry", what, place)
    if row.switch("break-up"):
        what = "The planned break-up is not assessed: the figures are those of a spacecraft that stays whole."
        draft.leave("planned-breakup", what, place, may_flatter=EVERYTHING)
    if row.optional("anomaly") or row.optional("disposal anomaly"):
        draft.leave("mean-anomaly", "The mean anomaly is not used: every figure is a mean over the orbit.", place)


def released_object(row: Row) -> Sourced:
    """An entry of `disposal.released`."""
    entry = Inline(quantity=row.whole("quantity", 1))
    if row.has("year"):
        entry["date"] = date_of_year(row.number("year"), row.place, row.layout.columns["year"])
    entry |= {"area_to_mass": amount(row.positive("area to mass"), "m2/kg"), "orbit": orbit_of(row).written()}
    return Sourced(entry, row.place)


def add_logged_results(draft: Draft, row: Row, year: float | None, log: list[LoggedRun]) -> None:
    """Record the log's last lifetime and collision probability whose inputs are those of the row."""
    if year is None:
        return
    orbit, ratio = orbit_of(row), row.number("area to mass")
    common: dict[str, float | bool] = {"Start Year": year, "Inclination": orbit.inclination_deg}
    common |= {"Perigee Altitude": orbit.perigee_km, "Apogee Altitude": orbit.apogee_km}
    if not (row.switch("held") or row.switch("manoeuvre")):  # the lifetime tool knows neither
        runs = [run for run in log if run.kind == LIFETIME and _came_down(run)]
        inputs = common | {"Area-To-Mass Ratio": ratio}
        _add_last(draft, runs, inputs, "Orbital Lifetime from Startyr", "disposal.lifetime_from_launch_yr", "lifetime")
    runs = [run for run in log if run.kind == "4.5-1" and _is_of(run, row.text("name"))]
    inputs = common | {"Final Area-To-Mass Ratio": ratio, "Final Mass": row.number("mass")}
    if row.has("duration"):
        inputs |= {"Duration": row.number("duration"), "Station-Kept": row.switch("held")}
    if row.switch("manoeuvre"):
        inputs |= {f"PMD {end} Altitude": row.number(f"disposal {end}") for end in ("perigee", "apogee")}
    elif any((entry := run.input("PMD Perigee Altitude")) and (entry.number or 0) > 0 for run in runs):
        inputs["PMD Perigee Altitude"] = -1.0
    key = "disposal.collision.whole_life.probability_10cm"
    _add_last(draft, runs, inputs, "Collision Probability", key, "collision probability")


def _came_down(run: LoggedRun) -> bool:
    """Whether the lifetime is one, and not the time at which the propagation was stopped."""
    return any("reentered" in entry.text.lower() for entry in run.outputs)


def _is_of(run: LoggedRun, name: str) -> bool:
    return (entry := run.input("Space Structure Name")) is not None and fold(entry.text) == fold(name)


def _add_last(
    draft: Draft, runs: list[LoggedRun], inputs: dict[str, float | bool], output: str, key: str, words: str
) -> None:
    for run in reversed(runs):
        if run.had(inputs) and (entry := run.output(output)) and entry.number is not None:
            draft.result(key, entry.number, entry.place)
            return
    if runs:
        what = f"The log has no {words} for the project's present inputs, so none is set beside ours."
        draft.leave(f"stale-{words.split()[0]}", what, runs[-1].place)
