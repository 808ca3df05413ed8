"""From the end of the last phase to the ground: the steps of the disposal analysis, joined."""

import math
from dataclasses import replace

from spacerisk.assess import disposal_inputs as inputs
from spacerisk.assess.disposal_avoidance import avoidance
from spacerisk.assess.disposal_collisions import collisions
from spacerisk.assess.disposal_inputs import LEO_CEILING_M, STATED
from spacerisk.assess.disposal_plans import Planner, lifetime_limits_s, years
from spacerisk.assess.disposal_reentry import reentry
from spacerisk.assess.disposal_result import DisposalOrbit, DisposalResult, GraveyardHeight
from spacerisk.assess.disposal_success import states_needs, success
from spacerisk.assess.run import Run
from spacerisk.constants import DAY_S, YEAR_S
from spacerisk.disposal import plans
from spacerisk.disposal.decay import DRAG_CEILING_M, HORIZON_S, Decay, OrbitState, decay
from spacerisk.disposal.manoeuvres import GEO_ALTITUDE_M
from spacerisk.disposal.plans import Plan
from spacerisk.disposal.solar import RecordedActivity

HORIZON_YR = HORIZON_S / YEAR_S
_THIRD_BODY_APOGEE_M = 10_000e3


def end_of_life(run: Run) -> DisposalResult:
    model, given = run.model, inputs.settings(run.model)
    idle = plans.abandon(inputs.vehicle_of(run), inputs.checked_start(run))
    planner = Planner(run, idle, inputs.activities(run), lifetime_limits_s(run))
    plan = planner.chosen()
    paths = {level: planner.path(plan, level) for level in planner.activities} | {"natural": planner.path(idle)}
    lifetimes = {
        "lifetime_yr": years(paths[STATED]),
        "conservative_lifetime_yr": years(paths.get("low", paths[STATED])),
        "natural_lifetime_yr": years(paths["natural"]),
        "lifetime_from_launch_yr": _from_launch_yr(planner, plan),
    } | {f"lifetime_{level}_activity_yr": years(paths[level]) for level in ("low", "high") if level in paths}
    bounds = {f"disposal.{key}": HORIZON_YR for key, value in lifetimes.items() if value is None}
    gaps = dict.fromkeys(bounds, f"The decay is followed for {HORIZON_YR:g} years only.")
    for key in {"lifetime_low_activity_yr", "lifetime_high_activity_yr"} - lifetimes.keys():
        lifetimes[key], gaps[f"disposal.{key}"] = None, "A constant solar activity has no band."
    _review(planner, plan, paths[STATED])

    orbit, crosses_leo, controlled = plan.orbit, plan.orbit.perigee_m < LEO_CEILING_M, plan.method == "controlled"
    in_geo = inputs.in_geo(idle.start)
    odds = success(run, inputs.orbital_phases(model)[-1][0].end_s + plan.thrust_time_s, gaps)
    uncontrolled = None if controlled else 1.0
    if controlled and odds and odds.counts_failures:
        uncontrolled = 1 - (odds.without_impacts if odds.probability is None else odds.probability)
    if given.avoidance is None:
        gaps["disposal.avoidance"] = "Add disposal.avoidance, with the accepted probability and the position errors."
    if not crosses_leo:
        gaps["disposal.reentry"] = "The spacecraft does not re-enter."
    overdue = in_geo or (crosses_leo and not planner.meets_limits(idle))
    acts = plan.delta_v_m_s > 0 or plan.sail_m2 > 0
    raise_km = round((orbit.perigee_m - GEO_ALTITUDE_M) / 1e3, 6)
    return DisposalResult(
        method=plan.method,
        start_date=inputs.day_of(plan.start.day),
        mission_yr=inputs.mission_s(model) / YEAR_S,
        orbit=DisposalOrbit(
            round(orbit.perigee_m / 1e3, 6),
            round(orbit.apogee_m / 1e3, 6),
            round(math.degrees(orbit.inclination_rad), 9),
            round(orbit.eccentricity, 12),
        ),
        mass_kg=plan.vehicle.mass_kg,
        cross_section_m2=plan.cross_section_m2,
        delta_v_m_s=plan.delta_v_m_s,
        propellant_kg=plan.propellant_kg,
        thrust_time_d=plan.thrust_time_s / DAY_S,
        solar_activity=inputs.activity_words(model),
        lifetime=f"over {HORIZON_YR:g} yr" if (stay_yr := lifetimes["lifetime_yr"]) is None else f"{stay_yr:.3g} yr",
        **lifetimes,
        horizon_yr=HORIZON_YR,
        reentry_date=None if stay_yr is None else inputs.day_of(paths[STATED].orbits[-1].day),
        crosses_leo=crosses_leo,
        in_geo=in_geo,
        controlled=controlled,
        manoeuvrable=inputs.is_manoeuvrable(given),
        avoids_collisions=bool(given.avoidance or given.manoeuvrable),
        needs_action=acts or overdue or states_needs(run, odds),
        graveyard=GraveyardHeight(raise_km, planner.required_raise_m() / 1e3) if in_geo and not crosses_leo else None,
        options=planner.options(),
        collision=collisions(run, plan, paths[STATED], bounds, gaps),
        avoidance=avoidance(run),
        reentry=reentry(run, plan, uncontrolled, gaps) if crosses_leo else None,
        success=odds,
        paths=paths,
        lower_bounds=bounds,
        gaps=gaps,
    )


def _from_launch_yr(planner: Planner, plan: Plan) -> float | None:
    """The mission and the decay; but a craft with no thrust, released into one orbit, sinks from its first day."""
    run, phases = planner.run, inputs.orbital_phases(planner.run.model)
    mission_s, (first, orbit) = inputs.mission_s(run.model), phases[0]
    holds_orbit = inputs.is_manoeuvrable(inputs.settings(run.model)) or plan.delta_v_m_s > 0
    if holds_orbit or any(later != orbit for _, later in phases) or orbit.perigee_altitude_m > DRAG_CEILING_M:
        after_yr = years(planner.path(plan))
        return None if after_yr is None else mission_s / YEAR_S + after_yr
    vehicle, activity = plan.vehicle, planner.activities[STATED]
    drag_m2_kg = vehicle.drag_coefficient * inputs.mission_area_m2(run) / (run.model.spacecraft.mass or vehicle.mass_kg)
    released = OrbitState.of(orbit, first.assumed_start)
    drift = run.cached(
        "drift",
        (released, drag_m2_kg, activity, mission_s),
        lambda: decay(released, drag_m2_kg, activity, horizon_s=min(mission_s, HORIZON_S)),
    )
    if drift.lifetime_s is not None:
        text = f"With no thrust, the spacecraft re-enters {drift.lifetime_s / YEAR_S:.3g} yr after its release"
        run.warn(f"{text}, before its last phase ends.", key="phases")
        return years(drift)
    after_yr = years(planner.path(replace(plan, start=drift.orbits[-1], orbit=drift.orbits[-1])))
    return None if after_yr is None else mission_s / YEAR_S + after_yr


def _review(planner: Planner, plan: Plan, path: Decay) -> None:
    run, given, orbit = planner.run, inputs.settings(planner.run.model), plan.orbit
    run.cite(
        "Orbit decay: drag averaged over the orbit, with J2", "King-Hele (1987), Satellite Orbits in an Atmosphere"
    )
    run.cite("Air density: NRLMSISE-00, through pymsis", "Picone, Hedin, Drob and Aikin (2002), J. Geophys. Res. 107")
    if given.solar_activity.f107 is None:
        run.cite("Solar activity", "CelesTrak, https://celestrak.org/SpaceData/; Ap from GFZ Potsdam (CC BY 4.0)")
    run.assume(
        f"Each phase holds its orbit. The decay starts when the last ends, with {plan.vehicle.mass_kg:.4g} kg, "
        f"{plan.cross_section_m2:.3g} m², a drag coefficient of {plan.vehicle.drag_coefficient:g} and "
        f"{inputs.activity_words(run.model)}. Propellant is on top of that mass."
    )
    if given.specific_impulse is None:
        run.assume("The specific impulse is 220 s (hydrazine), or 1500 s for low thrust.")
    if given.manoeuvrable is None and given.avoidance is None and inputs.is_manoeuvrable(given):
        run.assume("Since it manoeuvres for disposal, the spacecraft is taken as able to avoid collisions until then.")
    if inputs.orbital_phases(run.model)[-1][0].start is None and given.solar_activity.f107 is None:
        text = f"No phase has a date, so the decay starts on {inputs.day_of(plan.start.day)}. The solar cycle can"
        run.warn(f"{text} change a short lifetime several times over.", key="phases")
    if orbit.perigee_m > DRAG_CEILING_M:
        text = f"A perigee of {orbit.perigee_m / 1e3:.0f} km is too high to decay: the lifetime is over"
        run.warn(f"{text} {HORIZON_YR:g} years, and null in the JSON.", key="disposal")
        return
    if path.lifetime_s is None:
        sunk_m = orbit.perigee_m - path.orbits[-1].perigee_m
        why = f": a perigee of {orbit.perigee_m / 1e3:.0f} km is too high to decay" if sunk_m < 50e3 else ""
        run.warn(f"The lifetime is over {HORIZON_YR:g} years, and null in the JSON{why}.", key="disposal")
    if orbit.apogee_m > _THIRD_BODY_APOGEE_M and plan.method != "controlled":
        text = "The Moon and the Sun move the perigee of so long an ellipse, and are left out: the lifetime may be"
        run.warn(f"{text} wrong several times over.", key="disposal")
    if plan.cross_section_m2 / plan.vehicle.mass_kg > 0.2 and orbit.perigee_m > 700e3:
        run.warn("Sunlight pushes so light a body about as hard as the air does here, and is left out.", key="disposal")
    if isinstance(activity := planner.activities[STATED], RecordedActivity):
        first, last = activity.record.day[[0, -1]]
        if plan.start.day < first or path.orbits[-1].day > last + 1:
            text = f"The file covers {inputs.day_of(first)} to {inputs.day_of(last)}. Outside it, the decay takes the"
            run.warn(f"{text} built-in {activity.beyond.level} cycle.", key="disposal.solar_activity")
