"""What disposal starts from: the last orbit, the vehicle and the Sun's activity."""

from datetime import date, datetime, timedelta

from spacerisk.analyses.drag import MEASURED_AREA as MEASURED_AREA
from spacerisk.analyses.drag import STATED as STATED
from spacerisk.analyses.drag import activities as activities
from spacerisk.analyses.drag import check_area_to_mass
from spacerisk.analyses.drag import measures_area as measures_area
from spacerisk.analyses.drag import mission_area_m2 as mission_area_m2
from spacerisk.analyses.drag import settings as settings
from spacerisk.analyses.run import Run
from spacerisk.analyses.timeline import UNDATED_START, PhaseSpan, timeline
from spacerisk.analyses.tracks import last_state, tracks
from spacerisk.constants import DAY_S, YEAR_S
from spacerisk.disposal.decay import HORIZON_S, REENTRY_PERIGEE_M, OrbitState
from spacerisk.disposal.manoeuvres import GEO_ALTITUDE_M
from spacerisk.disposal.plans import Vehicle
from spacerisk.errors import InputError
from spacerisk.model.disposal import Disposal
from spacerisk.model.model import Model
from spacerisk.orbit.elements import Orbit

HORIZON_YR = HORIZON_S / YEAR_S
LEO_CEILING_M = 2000e3
PLANNED_LIFETIMES = tuple(
    f"disposal.{name}_yr"
    for name in (
        "lifetime",
        "conservative_lifetime",
        "lifetime_low_activity",
        "lifetime_high_activity",
        "lifetime_from_launch",
    )
)
LIFETIMES = (*PLANNED_LIFETIMES, "disposal.natural_lifetime_yr")
# The figures of avoidance that grow with the flux and with the spacecraft's size.
AVOIDANCE_RATES = tuple(
    f"disposal.avoidance.{name}"
    for name in (
        *("collisions_per_yr", "manoeuvres_per_yr", "removed_per_yr", "residual_per_yr", "remaining_per_yr"),
        *("delta_v_m_s", "propellant_kg", "outage_h_per_yr", "levels", "for_90_percent"),
    )
)


def specific_impulse_s(model: Model, *, electric: bool = False) -> float:
    """Specific impulse of the chemical or the electric engine.

    The model's figure applies to the kind of engine that its plan uses. The other kind takes its default.
    """
    given = settings(model)
    if given.specific_impulse is not None and electric == (given.low_thrust is not None):
        return given.specific_impulse
    return 1500.0 if electric else 220.0


def orbital_phases(model: Model) -> list[tuple[PhaseSpan, Orbit]]:
    return [(phase, phase.orbit) for phase in timeline(model) if phase.orbit]


def working_phases(model: Model) -> list[tuple[PhaseSpan, Orbit]]:
    return [(phase, orbit) for phase, orbit in orbital_phases(model) if not phase.retired]


def mission_s(model: Model) -> float:
    """Length of the mission, from the first phase in orbit to the end of the last that is not retired."""
    phases = working_phases(model)
    return phases[-1][0].end_s - phases[0][0].start_s


def retired_s(model: Model) -> float:
    """Length of the retired phases, from the mission's end to the end of the last phase."""
    return orbital_phases(model)[-1][0].end_s - working_phases(model)[-1][0].end_s


def is_undated(model: Model) -> bool:
    """Whether the decay follows the solar cycle from a date that the model does not give."""
    return orbital_phases(model)[-1][0].start is None and settings(model).solar_activity.f107 is None


def end_of(phase: PhaseSpan) -> datetime:
    return phase.assumed_start + timedelta(seconds=phase.duration_s)


def date_of(day: float) -> datetime:
    return UNDATED_START + timedelta(days=day - UNDATED_START.timestamp() / DAY_S)


def day_of(day: float) -> date:
    return date_of(day).date()


def in_geo(state: OrbitState) -> bool:
    """Whether the orbit is in the geostationary ring, or parked near it."""
    return state.perigee_m > GEO_ALTITUDE_M - 3000e3 and state.apogee_m < GEO_ALTITUDE_M + 3000e3


def crosses_geo(state: OrbitState) -> bool:
    """Whether the orbit enters the protected region within 200 km of the geostationary altitude."""
    return state.perigee_m < GEO_ALTITUDE_M + 200e3 and state.apogee_m > GEO_ALTITUDE_M - 200e3


def checked_start(run: Run) -> OrbitState:
    """The orbit reached at the end of the last phase. A disposal plan that does not suit the stated one is refused."""
    phase, orbit = orbital_phases(run.model)[-1]
    orbit = phase.final_orbit or orbit
    start, given = OrbitState.of(orbit, end_of(phase)), settings(run.model)
    perigee = f"the last phase's perigee, {start.perigee_m / 1e3:.6g} km"
    if isinstance(given.perigee, float) and given.perigee > start.perigee_m + 1.0:
        raise InputError(f"this is above {perigee}", fix="Give a lower one, or remove it.", key="disposal.perigee")
    if isinstance(given.perigee, float) and given.perigee <= REENTRY_PERIGEE_M:
        run.warn(
            "This perigee re-enters at once, and counts as uncontrolled. For a targeted one, write `controlled: true`.",
            key="disposal.perigee",
            bears_on="disposal.reentry",
        )
    if spiral := given.low_thrust:
        if isinstance(spiral.altitude, float) and not 120e3 < spiral.altitude <= orbit.mean_altitude_m + 1.0:
            fix = f"Give one above 120 km and below the last phase's {orbit.mean_altitude_m / 1e3:.6g} km."
            raise InputError("the spiral cannot end at this altitude", fix=fix, key="disposal.low_thrust.altitude")
        if orbit.eccentricity > 0.1:
            figures = ("disposal.delta_v_m_s", "disposal.propellant_kg", "disposal.thrust_time_d", *PLANNED_LIFETIMES)
            text = "The spiral's delta-v is for a near-circular orbit, and rough here."
            run.warn(text, key="disposal.low_thrust", bears_on=figures)
    if given.graveyard and not in_geo(start):
        fix = "Remove it, or give the last phase an altitude of 35786 km."
        raise InputError("a graveyard is for a geostationary orbit", fix=fix, key="disposal.graveyard")
    if given.long_term_reentry and start.perigee_m < LEO_CEILING_M:
        fix = "Remove it: an orbit whose perigee is under 2000 km is judged by its lifetime."
        raise InputError("this is for an orbit left above low orbit", fix=fix, key="disposal.long_term_reentry")
    return last_state(tracks(run))


def vehicle_of(run: Run) -> Vehicle:
    spacecraft, given = run.model.spacecraft, settings(run.model)
    mass_kg, area_m2 = given.mass or spacecraft.mass or 0.0, given.cross_section or mission_area_m2(run)
    check_area_to_mass(area_m2, mass_kg)
    if not 2e-4 <= area_m2 / mass_kg <= 1:
        text = f"{area_m2 / mass_kg:.2g} m² for each kg is unusual: check the units."
        run.warn(text, key="spacecraft", bears_on=(*LIFETIMES, "disposal.collision"))
    return Vehicle(mass_kg, area_m2, spacecraft.drag_coefficient, given.reflectivity)


def activity_words(model: Model) -> str:
    given = settings(model).solar_activity
    if given.f107 is not None:
        return f"constant F10.7 {given.f107:g} and Ap {15 if given.ap is None else given.ap:g}"
    cycle = f"the built-in {given.cycle} cycle"
    return f"{given.file.name}, then {cycle}" if given.file else cycle


def is_manoeuvrable(given: Disposal) -> bool:
    if given.manoeuvrable is not None:
        return given.manoeuvrable
    return any(
        part is not None
        for part in (given.avoidance, given.perigee, given.low_thrust, given.controlled, given.graveyard)
    )
