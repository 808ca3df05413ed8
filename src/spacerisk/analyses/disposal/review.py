"""The sources, assumptions and warnings of a disposal plan and its decay."""

from spacerisk.analyses.disposal import inputs
from spacerisk.analyses.disposal.inputs import HORIZON_YR, LIFETIMES, PLANNED_LIFETIMES, STATED
from spacerisk.analyses.disposal.plans import Planner
from spacerisk.analyses.run import Run
from spacerisk.analyses.timeline import any_orbit_moves
from spacerisk.disposal.decay import DRAG_CEILING_M, Decay
from spacerisk.disposal.lifetime import is_low
from spacerisk.disposal.manoeuvres import GEO_ALTITUDE_M
from spacerisk.disposal.plans import Plan
from spacerisk.disposal.solar import RecordedActivity


def review_plan(run: Run, plan: Plan, *, already_down: bool = False) -> None:
    """Warns of a plan that is not what the model calls it."""
    if inputs.settings(run.model).controlled and plan.method != "controlled":
        key = "disposal.controlled" if already_down else "disposal.controlled.perigee"
        text = (
            "The spacecraft falls before its last phase ends, so the burn is never made and the re-entry counts as "
            "uncontrolled. Shorten the phases, start higher, or hold the orbit with `station_keeping: true`."
            if already_down
            else f"From a perigee of {plan.orbit.perigee_m / 1e3:.4g} km the spacecraft does not come down on that "
            "pass, so the re-entry counts as uncontrolled. Aim lower."
        )
        run.warn(text, key=key, bears_on=("disposal.controlled", "disposal.reentry", *PLANNED_LIFETIMES))
    if inputs.retired_s(run.model) and plan.acts:
        run.warn(
            "The plan is carried out after the retired phases, so what it needs must last through them. If they "
            "describe what follows the plan, remove them.",
            key="disposal",
            bears_on=("disposal.success", *PLANNED_LIFETIMES),
        )


def review_decay(planner: Planner, plan: Plan, path: Decay) -> None:
    run, given, orbit = planner.run, inputs.settings(planner.run.model), plan.orbit
    run.cite(
        "Orbit decay: drag averaged over the orbit, with J2", "King-Hele (1987), Satellite Orbits in an Atmosphere"
    )
    run.cite("Air density: NRLMSISE-00, through pymsis", "Picone, Hedin, Drob and Aikin (2002), J. Geophys. Res. 107")
    if given.solar_activity.f107 is None:
        run.cite("Solar activity", "CelesTrak, https://celestrak.org/SpaceData/; Ap from GFZ Potsdam (CC BY 4.0)")
    held = "" if any_orbit_moves(run.model) else "Each phase holds its orbit. "
    run.assume(
        f"{held}The decay starts when the last phase ends, with {plan.vehicle.mass_kg:.4g} kg, "
        f"{plan.cross_section_m2:.3g} m², a drag coefficient of {plan.vehicle.drag_coefficient:g} and "
        f"{inputs.activity_words(run.model)}. Propellant is on top of that mass."
    )
    if given.specific_impulse is None:
        run.assume("The specific impulse is 220 s (hydrazine), or 1500 s for low thrust.")
    if given.manoeuvrable is None and given.avoidance is None and inputs.is_manoeuvrable(given):
        run.assume("Since it manoeuvres for disposal, the spacecraft is taken as able to avoid collisions until then.")
    if inputs.is_undated(run.model):
        text = f"No phase has a date, so the decay starts on {inputs.day_of(plan.start.day)}. The solar cycle can"
        run.warn(f"{text} change a short lifetime several times over.", key="phases", bears_on=LIFETIMES)
    if orbit.perigee_m > DRAG_CEILING_M and path.lifetime_s is None:
        text = f"A perigee of {orbit.perigee_m / 1e3:.0f} km is too high to decay: the lifetime is over"
        text += f" {HORIZON_YR:g} years, and null in the JSON."
        if inputs.in_geo(orbit) and orbit.perigee_m > GEO_ALTITUDE_M and not inputs.crosses_geo(orbit):
            run.assume(text)  # a graveyard is meant to last
        else:
            run.warn(text, key="disposal")
        return
    if path.lifetime_s is None:
        sunk_m = orbit.perigee_m - path.orbits[-1].perigee_m
        too_high = sunk_m < 50e3 and orbit.perigee_m > 600e3  # a long ellipse keeps even a low perigee for centuries
        why = f": a perigee of {orbit.perigee_m / 1e3:.0f} km is too high to decay" if too_high else ""
        run.warn(f"The lifetime is over {HORIZON_YR:g} years, and null in the JSON{why}.", key="disposal")
    if is_low(orbit) and plan.cross_section_m2 / plan.vehicle.mass_kg > 0.2 and orbit.perigee_m > 700e3:
        text = "Sunlight pushes so light a body about as hard as the air does here, and is left out."
        run.warn(text, key="disposal", bears_on=LIFETIMES)
    if isinstance(activity := planner.activities[STATED], RecordedActivity):
        first, last = activity.record.day[[0, -1]]
        if plan.start.day < first or path.orbits[-1].day > last + 1:
            text = f"The file covers {inputs.day_of(first)} to {inputs.day_of(last)}. Outside it, the decay takes the"
            run.warn(
                f"{text} built-in {activity.beyond.level} cycle.", key="disposal.solar_activity", bears_on=LIFETIMES
            )
