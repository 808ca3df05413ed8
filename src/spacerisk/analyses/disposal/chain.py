"""From the end of the last phase to the ground: the steps of the disposal analysis, joined."""

import math
from dataclasses import replace

from spacerisk.analyses.disposal import inputs
from spacerisk.analyses.disposal.areas import cover_areas
from spacerisk.analyses.disposal.avoidance import avoidance, avoids_collisions
from spacerisk.analyses.disposal.collisions import collisions
from spacerisk.analyses.disposal.explosion import explosion
from spacerisk.analyses.disposal.inputs import HORIZON_YR, STATED
from spacerisk.analyses.disposal.lifetimes import in_words, lifetimes, meets_limits_adrift, sinks_from_release, spread
from spacerisk.analyses.disposal.long_term import long_term, review_averaging, takes_the_100_year_test
from spacerisk.analyses.disposal.plans import Planner, lifetime_limits_s
from spacerisk.analyses.disposal.propellant import cover_propellant
from spacerisk.analyses.disposal.reentry import reentry
from spacerisk.analyses.disposal.released import released
from spacerisk.analyses.disposal.result import DisposalOrbit, DisposalResult, GraveyardHeight
from spacerisk.analyses.disposal.review import review_decay, review_plan
from spacerisk.analyses.disposal.stowed import needs_deployment, stowed_case
from spacerisk.analyses.disposal.success import states_needs, success
from spacerisk.analyses.disposal.transfers import needed_transfer
from spacerisk.analyses.disposal.upkeep import phase_orbits, station_keeping
from spacerisk.analyses.disposal.weighted import weighted
from spacerisk.analyses.run import Run
from spacerisk.analyses.timeline import mission_end_s
from spacerisk.analyses.tracks import review_tracks, tracks
from spacerisk.compliance.coverage import Coverage
from spacerisk.constants import DAY_S, YEAR_S
from spacerisk.disposal import plans
from spacerisk.disposal.manoeuvres import GEO_ALTITUDE_M

_AREA_BY_ATTITUDE = 3.0  # the most by which attitude alone is taken to raise the drag area (our choice)


def end_of_life(run: Run) -> DisposalResult:
    model, given = run.model, inputs.settings(run.model)
    idle = plans.natural_decay(inputs.vehicle_of(run), inputs.checked_start(run))
    planner = Planner(run, idle, inputs.activities(run), lifetime_limits_s(run))
    review_tracks(run)
    plan = planner.chosen()
    paths = {level: planner.path(plan, level) for level in planner.activities} | {"natural": planner.path(idle)}
    times_yr = lifetimes(planner, plan)
    review_plan(run, plan, already_down=planner.down_s() is not None)
    review_decay(planner, plan, paths[STATED])

    orbit, controlled, future = plan.orbit, plan.method == "controlled", long_term(planner, plan)
    review_averaging(run, orbit, max(each.apogee_m for each in paths[STATED].orbits))
    crosses_leo = future is None or future.enters_leo_yr is not None or times_yr["lifetime_yr"] is not None
    in_geo = inputs.in_geo(idle.start)
    # A plan starts after the retired phases, so what it needs must last through them.
    end_s = mission_end_s(model) + (planner.retired_s if plan.acts else 0.0)
    odds = success(run, end_s, thrust_time_s=plan.thrust_time_s)
    if not crosses_leo:
        run.cover("disposal.reentry", Coverage(missing="The spacecraft does not re-enter."))
    crosses_geo = in_geo or inputs.crosses_geo(orbit) or bool(future and future.enters_geo_zone_yr is not None)
    if crosses_geo and not in_geo:
        run.cover("disposal.graveyard", Coverage(missing="The orbit passes through GEO, and is no graveyard."))
    landing = reentry(run, plan, odds, paths["natural" if controlled else STATED]) if crosses_leo else None
    avoiding, collision = avoidance(run), collisions(run, plan, paths[STATED])
    drifts = sinks_from_release(planner, plan)
    overdue = in_geo or (future is None and _would_linger(planner, times_yr if drifts else None))
    phases = phase_orbits(run, plan)
    stowed = stowed_case(planner, plan)
    needs_action = needs_deployment(run, stowed, times_yr) or plan.acts or overdue or states_needs(run, odds)
    cover_areas(run, falls_unaided=crosses_leo and not controlled, sinks_from_release=drifts)
    cover_propellant(run, plan, avoiding, needed_transfer(planner), phases)
    if crosses_leo and not needs_action:
        run.cover("disposal.needs_action", run.notes.coverage.at("disposal.lifetime_yr").passed_on)
    raise_km = round((orbit.perigee_m - GEO_ALTITUDE_M) / 1e3, 6)
    height = GraveyardHeight(raise_km, planner.required_raise_m() / 1e3) if in_geo and future else None
    found = DisposalResult(
        method=plan.method,
        start_date=inputs.end_of(inputs.working_phases(model)[-1][0]).date(),
        mission_yr=inputs.mission_s(model) / YEAR_S,
        retired_yr=planner.retired_s / YEAR_S,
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
        lifetime=in_words(stay_yr := times_yr["lifetime_yr"]),
        **times_yr,
        horizon_yr=HORIZON_YR,
        reentry_date=None if stay_yr is None else inputs.day_of(paths[STATED].orbits[-1].day),
        crosses_leo=crosses_leo,
        in_geo=in_geo,
        crosses_geo=crosses_geo,
        controlled=controlled,
        manoeuvrable=inputs.is_manoeuvrable(given),
        avoids_collisions=avoids_collisions(run, avoiding, collision, in_geo=in_geo),
        needs_action=needs_action,
        graveyard=height,
        options=planner.options(),
        collision=collision,
        avoidance=avoiding,
        reentry=landing,
        success=odds,
        left_above_leo=future is not None,
        long_term_reentry=given.long_term_reentry,
        geo_100_year_test=takes_the_100_year_test(orbit, future, height),
        comes_down_early=planner.down_s() is not None,
        long_term=future,
        lifetime_spread=spread(planner, paths[STATED]),
        phases=phases,
        station_keeping=station_keeping(phases),
        paths=paths,
        released=released(run, planner.activities),
        stowed=stowed,
        weighted=None,
        explosion=explosion(run, end_s, thrust_time_s=plan.thrust_time_s),
    )
    return replace(found, weighted=weighted(run, found))


def _would_linger(planner: Planner, adrift_yr: dict[str, float | None] | None) -> bool:
    """Whether the spacecraft outstays a lifetime limit unless something works at the end of its life.

    `adrift_yr` holds the lifetimes of one that sinks from its release, which are shorter than from a held orbit.
    """
    vehicle, own_m2 = planner.idle.vehicle, planner.run.model.spacecraft.cross_section
    if own_m2 and vehicle.cross_section_m2 > _AREA_BY_ATTITUDE * own_m2:  # so large an area has to be deployed
        stowed = replace(planner.idle, vehicle=replace(vehicle, cross_section_m2=own_m2))
        return not _comes_down_unaided(replace(planner, idle=stowed))
    return not ((adrift_yr and meets_limits_adrift(planner, adrift_yr)) or _comes_down_unaided(planner))


def _comes_down_unaided(planner: Planner) -> bool:
    """Whether natural decay meets the lifetime limits, from both the last orbit and the highest.

    The highest counts because a later phase in a lower orbit may itself be the disposal.
    """
    ends = [(track.phase, track.states[-1]) for track in tracks(planner.run) if track.states]
    ends += [(t.phase, t.states[0]) for t in tracks(planner.run) if t.states and t.phase.final_orbit]
    phase, state = max(reversed(ends), key=lambda pair: pair[1].perigee_m)
    stranded = plans.natural_decay(planner.idle.vehicle, state)
    retired_s = max(phase.end_s - mission_end_s(planner.run.model), 0.0)
    return planner.meets_limits(planner.idle) and planner.meets_limits(stranded, retired_s=retired_s)
