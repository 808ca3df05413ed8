"""What the fleet's figures leave out. Above all, a fleet with no failure rates is not thereby free of failures."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from spacerisk.analyses.disposal import inputs
from spacerisk.analyses.disposal.inputs import HORIZON_YR, MEASURED_AREA
from spacerisk.analyses.disposal.limits import limits_asked, within
from spacerisk.analyses.disposal.outcomes import Outcome, counts_failures
from spacerisk.analyses.disposal.reentry_results import Reentry
from spacerisk.analyses.disposal.result import DisposalResult, Success
from spacerisk.analyses.disposal.unflown import COMPLETE_SHARE, DESCRIBE, rest_area_m2
from spacerisk.analyses.disposal.weighted import (
    ADD_RELIABILITY,
    PAST_HORIZON,
    collision_coverage,
    cover_averages,
    death_coverage,
    inherited,
)
from spacerisk.analyses.fleet.result import FleetResult
from spacerisk.analyses.fleet.service import SERVICE
from spacerisk.analyses.fleet_size import block_sizes, declared_size, settings
from spacerisk.analyses.records import present
from spacerisk.analyses.run import Run
from spacerisk.compliance.coverage import Coverage, Omission, merged
from spacerisk.ground.casualty import casualty_probability
from spacerisk.ground.growth import PEAK_YEAR, population_growth

_CASUALTIES = ("fleet.expected_casualties", "fleet.casualty_probability")
_OF_DEATHS = ("fleet.failed_in_orbit", "fleet.derelict_object_years", "fleet.derelicts_at_horizon", "fleet.history")
_OF_PATHS = ("fleet.descending_object_years", "fleet.collision", "fleet.within", "fleet.per_satellite")
_OF_LAUNCHES = ("fleet.launched", "fleet.launch_rate_per_yr")
_OF_RELEASED = ("fleet.released_objects", "fleet.released_object_years")
_NO_FAILURES = Omission(
    "reliability", "Nothing says how a satellite's disposal fails, so none is counted dead.", ADD_RELIABILITY
)
_LARGE, _GOAL = 100, 0.99


def _of_failures(run: Run, odds: Success | None) -> Coverage:
    return death_coverage(run, odds) if counts_failures(odds) else Coverage((_NO_FAILURES,))


def cover_launches(run: Run, found: FleetResult, odds: Success | None, of_service: Coverage) -> None:
    """The coverage of the counts and of the service. Every total grows with the launches, and inherits theirs."""
    run.cover([*_OF_DEATHS, *_OF_PATHS], _of_failures(run, odds))
    if not counts_failures(odds):
        run.cover(_OF_DEATHS, Coverage(missing=ADD_RELIABILITY))
        text = "Nothing says how a satellite's disposal fails, so the totals are those if every disposal works."
        run.warn(f"{text} {ADD_RELIABILITY}", key="fleet", bears_on="fleet")
    if found.availability is None:
        run.cover(SERVICE, Coverage(missing="Add a reliability section, with failure rates."))
        of_service = Coverage((_NO_FAILURES,))
    elif found.required is None:
        run.cover("fleet.required", Coverage(missing="Add fleet.required_availability."))
    run.cover(SERVICE, merged([of_service, run.notes.coverage.at("reliability").passed_on]))
    if found.replenished:
        run.cover([*_OF_LAUNCHES, *_OF_DEATHS, *_OF_PATHS, *_CASUALTIES, *_OF_RELEASED], of_service)
    else:
        run.cover("fleet.launch_rate_per_yr", Coverage(missing="Add fleet.replenishment."))
    _review(run, found, odds)


def _review(run: Run, found: FleetResult, odds: Success | None) -> None:
    model = run.model
    if not found.replenished:
        run.assume(f"The fleet is one generation of {found.satellites + found.spares:,}, and none is replaced.")
    _review_count(run, found)
    if (asked := model.reliability) and (asked.age or asked.flight_log):
        what = (
            "Failures count only from the age that the assessed satellite has reached, and a fleet's start at launch."
        )
        key = "reliability.age" if asked.age else "reliability.flight_log"
        figures = [*_OF_DEATHS, *_OF_PATHS, *SERVICE, *((*_OF_LAUNCHES, *_CASUALTIES) if found.replenished else ())]
        run.omit(figures, Omission(key, what, "Assess the fleet with a model of a new satellite."))
        run.warn(what, key="fleet", bears_on=figures)
    if (service := found.availability) and (goal := found.required) and service.mean < goal.availability:
        text = f"The mean availability is {service.mean:.4g}, under the {goal.availability:g} that is asked."
        text += f" It takes {goal.spares:,} spares." if goal.spares else ""
        run.warn(text, key="fleet.required_availability")
    has_goal = model.requirements and "fcc" in model.requirements.standards and found.satellites >= _LARGE
    if has_goal and odds and odds.counts_failures and odds.without_impacts < _GOAL:
        text = f"Disposal succeeds with {odds.without_impacts:.3g}, under the FCC's goal of {_GOAL} for large systems."
        run.warn(f"{text} A goal is no limit, so it gets no verdict.", key="fleet")


def _review_count(run: Run, found: FleetResult) -> None:
    """Say so where the count is a choice between two statements, or a sum of blocks."""
    given, declared, sizes = settings(run.model), declared_size(run.model), block_sizes(run.model)
    in_blocks, flying = sum(sizes.values()), found.satellites + found.spares
    if not given.satellites and (
        len(sizes) > 1 or (sizes and declared and in_blocks - declared not in (0, given.spares))
    ):
        text = f"The blocks hold {in_blocks:,} separate spacecraft in all"
        text += f", {declared:,} are declared" if declared else ""
        text += f", and the fleet is taken as {flying:,}. State its size under `fleet`, as satellites and spares."
        run.warn(text, key="fleet", bears_on="fleet")
    if len(sizes) > 1 and found.availability and not given.need and found.satellites > max(sizes.values()):
        text = "The satellites are in several blocks, so the service is taken to need them all. State fleet.need."
        run.warn(text, key="fleet", bears_on=SERVICE)


def cover_no_disposal(run: Run) -> None:
    why = "Add spacecraft.mass, a cross-section or shapes, and a phase with an orbit."
    run.cover([*_OF_DEATHS[1:], *_OF_PATHS, *_CASUALTIES, *_OF_RELEASED, "fleet.reenters"], Coverage(missing=why))


def cover_risks(run: Run, found: FleetResult, disposal: DisposalResult, outcomes: Sequence[Outcome]) -> None:
    """`outcomes` are those of the whole fleet."""
    mean = present(found.per_satellite)
    cover_averages(run, "fleet.per_satellite", mean, outcomes)
    known = mean.collision.whole_life.probability_1cm is not None
    for size in ("1cm", "10cm"):
        figures = [f"fleet.collision.{name}_{size}" for name in ("probability", "expected")]
        run.cover(figures, collision_coverage(run, outcomes, size, known=known))
    stays = ["fleet.derelict_object_years", "fleet.descending_object_years", "fleet.within"]
    run.cover(stays, inherited(run, "lifetime_yr", "orbit", "cross_section_m2"))
    if inputs.measures_area(run):
        run.cover("fleet.within", run.coverage(MEASURED_AREA).passed_on)
    if found.derelicts_at_horizon:
        run.omit(stays[0], PAST_HORIZON)
        text = f"{found.derelicts_at_horizon:.3g} dead satellites are still in orbit after {HORIZON_YR:g} years."
        run.warn(f"{text} The figures count no further.", key="fleet", bears_on=[*stays, "fleet.collision"])
    if disposal.lifetime_yr is None:
        run.omit(stays[1], PAST_HORIZON)
    if any(each.probability and each.outlasts_horizon and not each.is_stored for each in outcomes):
        run.omit("fleet.within", PAST_HORIZON)
    _cover_casualties(run, found, disposal, outcomes)
    _cover_released(run, found, disposal)


def _cover_released(run: Run, found: FleetResult, disposal: DisposalResult) -> None:
    for key, name in zip(_OF_RELEASED, ("count", "object_years"), strict=True):
        each = run.notes.coverage.at(f"disposal.released.{name}")
        over = None if each.over is None else found.launched * each.over
        run.cover(key, replace(each.passed_on, missing=each.missing, over=over))
    if disposal.released and disposal.released.count:
        what = "The collisions and the casualties of released objects are not in the fleet's totals."
        run.warn(what, key="fleet", bears_on=(*_CASUALTIES, "fleet.collision", "fleet.within"))
        if disposal.released.crosses_leo:
            run.omit(_CASUALTIES, Omission("disposal.released", what, "Show that they burn up, and accept this."))


def _cover_casualties(run: Run, found: FleetResult, disposal: DisposalResult, outcomes: Sequence[Outcome]) -> None:
    """A doubt about failures, dates or a little mass is no omission where the limits hold at its worst."""
    of_parts, of_failures = inherited(run, "reentry.uncontrolled_casualties"), _of_failures(run, disposal.success)
    of_mass = tuple(each for each in of_parts.omissions if each.key == "disposal.mass")
    run.cover(_CASUALTIES, replace(of_parts, omissions=tuple(e for e in of_parts.omissions if e not in of_mass)))
    totals = [found.launched * each.casualties for each in outcomes if each.casualties is not None]
    doubts = merged([of_failures, Coverage(of_mass)])
    if len(totals) < len(outcomes):
        run.cover(_CASUALTIES, replace(doubts, missing=DESCRIBE if found.expected_casualties is None else ""))
        return
    most = max(totals) if of_failures.too_kind or found.expected_casualties is None else found.expected_casualties
    if landing := disposal.reentry:
        trusted = disposal.controlled and not of_failures.too_kind
        most += _of_unflown_mass(disposal, landing, found, (found.failed_in_orbit or 0.0) if trusted else None)
    if most and inputs.orbital_phases(run.model)[-1][0].start is None:
        most *= population_growth(PEAK_YEAR) / population_growth(inputs.UNDATED_START.year)
        what = "No phase has a date, and the limit could be missed with the people of a later year."
        doubts = merged([doubts, Coverage((Omission("phases.0.start", what, "Give the first phase a start."),))])
    limits = limits_asked(run, {"disposal.controlled": disposal.controlled, "fleet.reenters": True}, in_doubt=True)
    is_bounded = landing.mass_share >= COMPLETE_SHARE if landing else not of_mass
    forms: tuple[Callable[[float], float], ...] = float, casualty_probability
    for key, as_figure in zip(_CASUALTIES, forms, strict=True):
        if not (is_bounded and within(limits, key, as_figure(most))):
            run.cover(key, doubts)
        if found.expected_casualties is None:
            run.cover(key, Coverage(missing=ADD_RELIABILITY, over=as_figure(min(totals)), under=as_figure(most)))
        elif landing and landing.casualty_area_m2:
            for area_m2, cause in run.notes.coverage.at("disposal.reentry.casualty_area_m2").worst:
                end = as_figure(found.expected_casualties * area_m2 / landing.casualty_area_m2)
                run.cover(key, Coverage(worst=((end, f"{cause.rpartition(' (')[0]} ({end:.2g})"),)))


def _of_unflown_mass(disposal: DisposalResult, landing: Reentry, found: FleetResult, astray: float | None) -> float:
    """The casualties if the mass that no part has all landed. `astray` satellites fall uncontrolled, or else all."""
    rest_m2 = rest_area_m2((1 - landing.mass_share) * disposal.mass_kg)
    growth = population_growth(PEAK_YEAR) / population_growth(landing.population_year)
    per_m2 = (found.launched if astray is None else astray) * landing.people_per_km2 / 1e6
    if (aimed := landing.footprint) and aimed.casualty_area_m2:
        per_m2 += found.launched * aimed.expected_casualties / aimed.casualty_area_m2
    return growth * rest_m2 * per_m2
