"""Collisions with large objects, their avoidance, and the small impacts that could prevent disposal."""

from collections.abc import Iterator

from spacerisk.analyses.disposal.result import DisposalResult
from spacerisk.analyses.environment.sources import min_diameter_m, settings, source_label
from spacerisk.analyses.tracks import tracks
from spacerisk.analyses.walls import wall_named
from spacerisk.ballistics.wall import Blanket, Core, Fabric, Plate
from spacerisk.compliance.coverage import Coverage
from spacerisk.filings import plots
from spacerisk.filings.blocks import Cell
from spacerisk.filings.draft import Draft, amount, exact
from spacerisk.filings.topics.reliability import needed_components
from spacerisk.filings.verdicts import findings_on, verdicts
from spacerisk.report.words import percent, with_error

_DEBRIS_MODELS = {
    "ordem-like": "the model ordem-like, this tool's stand-in for NASA's ORDEM (it is not ORDEM)",
    "catalogue": "the model catalogue, which follows ESA's view of the population (it is not MASTER)",
    "ordem96": "this tool's implementation of NASA's ORDEM96",
}
_ERRORS = {
    "stated": "as the applicant states",
    "messages": "the medians of the applicant's {:,} conjunctions, each of which is used",
    "typical": "the medians of {:,} public conjunctions of other spacecraft, each of which is used",
}
_STAGES = {"mission": "During the mission", "decay": "After the mission", "whole_life": "Whole life in orbit"}
_CREWED_M = 350e3, 450e3  # about the ISS and Tiangong (our choice)


def _debris_model(draft: Draft) -> str:
    return _DEBRIS_MODELS.get(draft.evidence.debris_model, draft.evidence.debris_model)


def _limits_of_flux(draft: Draft) -> str:
    debris, limits = settings(draft.model).debris, []
    if debris.model is not None and not debris.active_satellites:
        limits.append("It leaves out active satellites, which manoeuvre.")
    if draft.evidence.debris_model == "ordem-like":
        limits.append("It has been compared with ORDEM 3.2 up to 550 km only.")
    return " ".join(limits)


def large_objects(draft: Draft) -> None:
    if (disposal := draft.results.disposal) and (collision := disposal.collision):
        draft.text(
            "The probability of a collision is 1 − exp(−N), where N is the debris flux times the mean cross-section, "
            "summed over the time in orbit as the altitude changes. Avoidance earns no credit in it, and the other "
            f"object's own size is not added. The flux is from {_debris_model(draft)}. {_limits_of_flux(draft)}"
        )
        cases = {"": "disposal.collision"}
        if disposal.stowed:
            cases = {", deployed": "disposal.collision", ", stowed": "disposal.stowed.collision"}
        keys = [
            [f"{above}.{stage}.probability_{size}" for size in ("10cm", "1cm") for above in cases.values()]
            for stage in _STAGES
        ]
        columns = ["Stage", *(f"From {size}{case}" for size in ("10 cm", "1 cm") for case in cases)]
        rows = ([stage, *map(draft.figure, row)] for stage, row in zip(_STAGES.values(), keys, strict=True))
        draft.table("Probability of a collision, by the size of the other object", columns, rows)
        if collision.cumulative and collision.cumulative[0][-1] > 0:
            draft.blocks.append(plots.collision_risk(collision, disposal.mission_yr))
        verdicts(draft, "collisions", "Verdicts on collisions", beside=[key for row in keys for key in row])
        draft.cautions(Coverage(warnings=draft.results.coverage("environment").warnings))
    else:
        verdicts(draft, "collisions", "Verdicts on collisions")


def avoidance(draft: Draft) -> None:
    disposal, given = draft.results.disposal, draft.model.disposal.avoidance if draft.model.disposal else None
    draft.statement("manoeuvrability", "Means of manoeuvring")
    if disposal and disposal.avoidance and given:
        draft.text(
            "The rate of manoeuvres is computed from the flux of tracked objects and the position errors below, which "
            "decide the answer. Each manoeuvre is taken as fully effective. The method follows ESA's ARES, and has "
            "not been compared with it. Its risk is that of touching a sphere round both bodies, so it can be several "
            "times the probability of a collision above."
        )
        inputs: list[list[Cell]] = [["Accepted probability per conjunction", exact(given.accepted_probability)]]
        if (found := disposal.avoidance.position_errors) and not given.classes:
            errors = f"{amount(found.median_minor_m, 'm')} and {amount(found.median_major_m, 'm')}"
            inputs.append(["Position errors, 1 sigma", f"{errors}, {_ERRORS[found.source].format(found.events)}"])
            inputs.append(["Share tracked from 10 cm", percent(given.tracked)])
        for number, each in enumerate(given.classes, 1):
            errors = " and ".join(exact(sigma, "m") for sigma in each.sigma)
            about = f"{exact(each.flux, '/m²/yr')}; radius {exact(each.radius, 'm')}; errors {errors}"
            inputs.append([f"Class {number} of objects", f"{about}; {percent(each.tracked)} tracked"])
        figures = {
            "Manoeuvres": "manoeuvres_per_yr",
            "Risk with no avoidance, all objects from 1 cm": "collisions_per_yr",
            "Risk removed": "removed_per_yr",
            "Risk left, tracked objects": "residual_per_yr",
            "Risk left, all objects from 1 cm": "remaining_per_yr",
            "Share of the tracked risk removed": "removed_share",
            "Delta-v over the mission": "delta_v_m_s",
            "Propellant over the mission": "propellant_kg",
        }
        draft.figures("Collision avoidance", {k: f"disposal.avoidance.{v}" for k, v in figures.items()}, inputs)
    elif disposal:
        can = "can manoeuvre, but no avoidance was analysed" if disposal.manoeuvrable else "cannot avoid collisions"
        draft.text(f"The analysis takes it that the spacecraft {can}.")
    verdicts(draft, "avoidance", "Verdicts on collision avoidance")


def small_impacts(draft: Draft) -> None:
    disposal, impact = draft.results.disposal, draft.results.impact
    if disposal and impact and disposal.success and disposal.success.counts_impacts:
        environment = settings(draft.model)
        draft.text(
            "Particles are traced through the spacecraft's shapes, and judged against the ballistic limits of the "
            "walls on their path. The failures that they cause enter the reliability model, with its redundancy. "
            f"Debris is from {_debris_model(draft)}, and meteoroids from the source "
            f"{source_label(environment.meteoroids)}, "
            f"from {exact(1e3 * min_diameter_m(draft.model), 'mm')} up. A figure after ± is the sampling error."
        )
        rows = (
            [name, draft.model.components[name].wall or "solid", with_error(risk.failures, risk.failures_stderr)]
            for name in needed_components(draft)
            if (risk := impact.components.get(name)) and risk.failures is not None
        )
        draft.table("Parts that disposal needs", ["Part", "Own wall", "Expected failures by impact, each"], rows)
        used = dict.fromkeys(each.wall for each in draft.model.components.values() if each.wall)
        draft.table("Walls, from the outside in", ["Wall", "Layers"], ([n, _layers(draft, n)] for n in used), 1, 3)
        figures = {
            "An impact of any size prevents disposal": "disposal.success.impact_failure_probability",
            "An impact below 10 cm prevents disposal": "disposal.success.small_impact_failure_probability",
        }
        draft.figures("Probability that an impact prevents disposal", figures)
    elif disposal and disposal.needs_action and not findings_on(draft, "small impacts"):
        what = "The parts that disposal needs, with their shapes and walls."
        draft.text("Impacts on the parts that disposal needs were not analysed. ", draft.blank("components", what))
    elif not findings_on(draft, "small impacts"):
        passive = "Disposal takes no action, so no impact can prevent it by disabling a part."
        draft.text(passive if disposal else "This was not analysed, for want of an orbit, a mass or an area.")
    verdicts(draft, "small impacts", "Verdict on small impacts")


def _layers(draft: Draft, wall: str) -> str:
    def words() -> Iterator[str]:
        for layer in wall_named(draft.model, wall).layers:
            if isinstance(layer, Plate):
                yield f"{exact(1e3 * layer.thickness_m, 'mm')} {layer.material.name}"
            elif isinstance(layer, Fabric | Blanket):
                kind = f"{layer.material.name} fabric" if isinstance(layer, Fabric) else "blanket"
                yield f"{exact(layer.areal_mass_kg_m2, 'kg/m²')} {kind}"
            else:
                yield f"{exact(1e3 * layer.depth_m, 'mm')} {'honeycomb' if isinstance(layer, Core) else 'gap'}"

    return "; ".join(words())


def crewed_orbits(draft: Draft) -> None:
    """Whether the spacecraft passes the altitudes of crewed stations, and what the applicant does about it."""
    if disposal := draft.results.disposal:
        band = f"the altitudes of crewed stations, taken as {_CREWED_M[0] / 1e3:g} to {_CREWED_M[1] / 1e3:g} km"
        if stages := " and ".join(_crossings(draft, disposal)):
            draft.text(f"The spacecraft passes through {band}, {stages}.")
        else:
            draft.text(f"In the time that is followed, the spacecraft does not reach {band}.")
    draft.statement("crewed_orbits")


def _crossings(draft: Draft, disposal: DisposalResult) -> Iterator[str]:
    flown = [track for track in tracks(draft.evidence.run) if track.states]
    stages = {
        "during the mission": [each.states for each in flown if not each.phase.retired],
        "after the mission": [*(each.states for each in flown if each.phase.retired), disposal.paths["stated"].orbits],
    }
    for stage, paths in stages.items():
        if any(min(s.perigee_m for s in p) < _CREWED_M[1] and max(s.apogee_m for s in p) > _CREWED_M[0] for p in paths):
            yield stage
