"""The stowed case: the lifetime and the collision risk of the same mission if nothing deploys."""

import math
from collections.abc import Iterator
from dataclasses import replace

from spacerisk.analyses.disposal import inputs
from spacerisk.analyses.disposal.collisions import collisions
from spacerisk.analyses.disposal.lifetimes import in_words, lifetimes
from spacerisk.analyses.disposal.limits import limits_asked, within
from spacerisk.analyses.disposal.plans import Planner
from spacerisk.analyses.disposal.result import StowedCase
from spacerisk.analyses.run import Run
from spacerisk.analyses.tracks import tracks
from spacerisk.compliance.coverage import Coverage
from spacerisk.disposal import plans
from spacerisk.disposal.manoeuvres import GEO_ALTITUDE_M
from spacerisk.disposal.plans import Plan
from spacerisk.model.disposal import LEAST, Graveyard
from spacerisk.model.model import Model

_KEY = "disposal.stowed"
_CASE = "if nothing deploys"


def stowed_case(deployed: Planner, plan: Plan) -> StowedCase | None:
    """The mission at the stowed area, with no sail and with the same burns; None if the model gives no such area."""
    run = deployed.run
    if (stowed := run.model.spacecraft.stowed) is None:
        run.cover(_KEY, Coverage(missing="Give spacecraft.stowed, the size with nothing deployed."))
        return None
    area_m2 = stowed.cross_section_m2
    folded = run.of_model(_with_nothing_deployed(run.model, plan, area_m2))
    idle = plans.natural_decay(inputs.vehicle_of(folded), inputs.checked_start(folded))
    planner = replace(deployed, run=folded, idle=idle)
    flown = planner.chosen()
    times_yr, path = lifetimes(planner, flown), planner.path(flown)
    found = StowedCase(
        cross_section_m2=area_m2,
        area_to_mass_m2_kg=area_m2 / idle.vehicle.mass_kg,
        **times_yr,
        reentry_date=None if times_yr["lifetime_yr"] is None else inputs.day_of(path.orbits[-1].day),
        collision=collisions(folded, flown, path),
        history=(*(state for track in tracks(folded) for state in track.states), *path.orbits),
    )
    for name, value in _figures(found, list(times_yr)):
        _cover(run, name, value, folded.notes.coverage.at(f"disposal.{name}"))
    run.assume(f"The stowed case flies the same phases and burns at {area_m2:.3g} m², with no sail.")
    if area_m2 > 1.001 * max(plan.cross_section_m2, inputs.mission_area_m2(run)):
        text = f"{area_m2:.3g} m² is more than the deployed {plan.cross_section_m2:.3g} m²: check both."
        run.warn(text, key="spacecraft.stowed", bears_on=_KEY)
    return found


def needs_deployment(run: Run, stowed: StowedCase | None, times_yr: dict[str, float | None]) -> bool:
    """Whether a lifetime limit is met only if the spacecraft deploys, so that disposal rests on a mechanism."""
    if stowed is None:
        return False
    limits = limits_asked(run, {})
    for name, time_yr in times_yr.items():
        as_stowed, as_deployed = (
            within(limits, f"disposal.{name}", math.inf if each is None else each)
            for each in (getattr(stowed, name), time_yr)
        )
        if as_deployed and as_stowed is False:
            limit_yr = min(limit for key, _, limit in limits if key == f"disposal.{name}")
            text = f"A lifetime limit of {limit_yr:g} yr is missed {_CASE}, so disposal needs the deployment to work."
            run.warn(
                f"{text} Count its mechanisms under reliability.disposal.needs.",
                key="spacecraft.stowed",
                bears_on=("disposal.needs_action", "disposal.success"),
            )
            return True
    return False


def _with_nothing_deployed(model: Model, plan: Plan, area_m2: float) -> Model:
    """The model at the stowed area. What was solved for stays as the deployed spacecraft would fly it."""
    given = inputs.settings(model)
    changes: dict[str, object] = {"cross_section": None, "drag_sail": None}
    if inputs.is_manoeuvrable(given):
        changes["manoeuvrable"] = True
    if given.perigee == LEAST:
        changes["perigee"] = plan.orbit.perigee_m if plan.delta_v_m_s else None
    if (spiral := given.low_thrust) and spiral.altitude == LEAST:
        fixed = spiral.model_copy(update={"altitude": plan.orbit.perigee_m})
        changes["low_thrust"] = fixed if plan.delta_v_m_s else None
    if given.graveyard:
        changes["graveyard"] = Graveyard.model_construct(above_geo=plan.orbit.perigee_m - GEO_ALTITUDE_M)
    spacecraft = model.spacecraft.model_copy(update={"cross_section": area_m2, "stowed": None})
    return model.model_copy(update={"spacecraft": spacecraft, "disposal": given.model_copy(update=changes)})


def _figures(found: StowedCase, lifetime_names: list[str]) -> Iterator[tuple[str, float | None]]:
    for name in lifetime_names:
        yield name, getattr(found, name)
    for part in ("mission", "decay", "whole_life"):
        for size in ("probability_1cm", "probability_10cm"):
            yield f"collision.{part}.{size}", getattr(getattr(found.collision, part), size)


def _cover(run: Run, name: str, value: float | None, coverage: Coverage) -> None:
    """Give a stowed figure its coverage, and make it the bad end of the deployed one."""
    run.cover(f"{_KEY}.{name}", replace(coverage, warnings=()))
    for text in coverage.warnings:
        run.warn(text if text in run.notes.warnings else f"Stowed: {text}", bears_on=f"{_KEY}.{name}")
    if value is not None:
        words = f"{value:.2g}" if name.startswith("collision") else in_words(value)
        run.cover(f"disposal.{name}", Coverage(worst=((value, f"{_CASE} ({words})"),)))
    elif coverage.over is not None:
        words = f"over {coverage.over:.2g}" if name.startswith("collision") else in_words(None)
        run.cover(f"disposal.{name}", Coverage(worst=((math.inf, f"{_CASE} ({words})"),)))
