"""The sources, assumptions and warnings of a disposal plan and its decay."""

import numpy as np

from spacerisk.assess.disposal import inputs
from spacerisk.assess.disposal.copies import copies
from spacerisk.assess.disposal.inputs import HORIZON_YR, STATED
from spacerisk.assess.disposal.plans import Planner
from spacerisk.assess.run import Run
from spacerisk.disposal.decay import DRAG_CEILING_M, Decay
from spacerisk.disposal.plans import Plan
from spacerisk.disposal.solar import RecordedActivity
from spacerisk.model.mission.checks import MASS, propellant_resource, resource_units

_THIRD_BODY_APOGEE_M = 10_000e3


def warn_of_propellant(run: Run, needed_kg: float) -> None:
    """The plan is flown as stated, so say if the model's own tanks cannot pay for it."""
    model, resource = run.model, propellant_resource(run.model)
    if resource is None or resource_units(model).get(resource) != MASS:
        return
    counts, drain = copies(model), model.resources[resource].drain
    loads = {name: each.supplies[resource] for name, each in model.components.items() if resource in each.supplies}
    loaded_kg = sum(max(point.y for point in load.points) * counts.get(name, 1) for name, load in loads.items())
    if drain:
        times_s, drained_kg, _ = zip(*drain.points, strict=True)
        needed_kg += float(np.interp(inputs.orbital_phases(model)[-1][0].end_s, times_s, drained_kg))
    if needed_kg > loaded_kg:
        run.warn(
            f"Disposal, avoidance and the drain take {needed_kg:.3g} kg of '{resource}', and the components supply "
            f"{loaded_kg:.3g} kg. The lifetime and its verdicts hold only if the plan can be flown.",
            key="disposal",
        )


def review_decay(planner: Planner, plan: Plan, path: Decay) -> None:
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
        too_high = sunk_m < 50e3 and orbit.perigee_m > 600e3  # a long ellipse keeps even a low perigee for centuries
        why = f": a perigee of {orbit.perigee_m / 1e3:.0f} km is too high to decay" if too_high else ""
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
