"""Run the impact engine, reusing the shot lines of a study's origin where they serve."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from spacerisk.analyses.impact.inputs import Inputs
from spacerisk.analyses.impact.result import Sampling
from spacerisk.analyses.run import Run
from spacerisk.impact.accuracy import worst_error
from spacerisk.impact.beams import Beams, Exposure
from spacerisk.impact.encounter import Detail, Encounter
from spacerisk.impact.incidence import PhaseDirections
from spacerisk.impact.reuse import KeptLines
from spacerisk.impact.sampler import Sample, Sampler
from spacerisk.impact.shielding import Shielding
from spacerisk.impact.surfaces import flat_tally
from spacerisk.impact.tally import Estimate, Tally
from spacerisk.impact.target import Surface, Target
from spacerisk.impact.transfer import transferred
from spacerisk.orbit.elements import Orbit
from spacerisk.orbit.frames import direction

REUSE_TOLERANCE = 2.0
"""Old lines serve while the errors stay within this many times `impact.accuracy`."""
# For a phase with no orbit. Its attitude is `earth` or `tumbling`, which are the same in any orbit.
_ANY_ORBIT = Orbit(7e6, 0.0, 0.0)
_LATEST = b"latest sample"
_TOTALS = Detail(breakdowns=False, joint_kills=False, components=False)
_DETAIL_NEEDED = {
    "impact.no_failure_probability": _TOTALS,
    "impact.failures.expected": _TOTALS,
    "reliability.failure_probability": Detail(breakdowns=False),
}


def detail_of(run: Run, inputs: Inputs, origin: Inputs | None) -> Detail:
    """All the detail, unless the run is a trial with impacts of its own, and reads one figure that needs less."""
    changed = origin is None or origin.key != inputs.key
    whole = Detail(breakdowns=inputs.breakdowns)
    return _DETAIL_NEEDED.get(run.sole_figure or "", whole) if changed else whole


def estimate_of(run: Run, inputs: Inputs, origin: Inputs | None) -> tuple[Encounter, Estimate, Sampling | None]:
    """The counts of the shapes, the surfaces and the sphere together."""
    encounter = replace(_encounter(run, inputs), detail=detail_of(run, inputs, origin))
    if inputs.surfaces or not inputs.scene:
        phases = run.cached("directions", inputs.beams_key, lambda: _directions(encounter.beams))
        tally = flat_tally(encounter, phases, run.threads)
    else:
        tally = Tally(encounter)
    exact = tally.by_source
    if not inputs.scene:
        return encounter, Estimate(tally, np.array([exact, exact])), None
    shapes, accuracy = _shapes(run, inputs, origin, encounter), inputs.settings.accuracy
    tally.add(shapes.tally)
    worst = worst_error(shapes.replicates, encounter.shielding.arrays.structure, components=encounter.detail.components)
    converged = worst <= accuracy * (REUSE_TOLERANCE if shapes.reused else 1)
    sampling = Sampling(shapes.lines, accuracy, worst, converged, shapes.reused)
    return encounter, Estimate(tally.gather(), shapes.replicates + exact), sampling


def _shapes(run: Run, inputs: Inputs, origin: Inputs | None, encounter: Encounter) -> Estimate:
    if origin is not None:
        kept = _kept_lines(run, origin)
        if origin.key == inputs.key:
            return kept.sample.estimate
        structure = encounter.shielding.arrays.structure
        # If the origin ran out of lines, so would this run.
        allowed = REUSE_TOLERANCE * max(
            inputs.settings.accuracy, worst_error(kept.sample.estimate.replicates, structure)
        )
        kept.threads = run.threads  # a study's workers have one each, whatever cast the lines
        estimate = kept.estimate(encounter)
        components, allowed = encounter.detail.components, allowed * run.reuse_slack
        if estimate is not None and worst_error(estimate.replicates, structure, components=components) <= allowed:
            return estimate
    first = _latest_sample(run, inputs.cast_for) if inputs.cast_for else None
    return (_sample(run, inputs, encounter, first) if first else _latest_sample(run, inputs, encounter)).estimate


def _kept_lines(run: Run, origin: Inputs) -> KeptLines:
    def keep() -> KeptLines:
        first = _kept_lines(run, origin.cast_for).sample if origin.cast_for else None
        return KeptLines(_sample(run, origin, _encounter(run, origin), first), run.threads)

    return run.cached("shot lines", origin.key, keep)


def _latest_sample(run: Run, inputs: Inputs, encounter: Encounter | None = None) -> Sample:
    """A variant's own sample. Only the latest is kept, for its other views, so a study's memory does not grow."""
    key, sample = run.cache.get(_LATEST) or (None, None)
    encounter = encounter or _encounter(run, inputs)
    if sample is None or key != inputs.key or sample.encounter.detail != encounter.detail:
        sample = _sample(run, inputs, encounter)
        if inputs.has_views:
            run.cache.put(_LATEST, (inputs.key, sample))
    return sample


def _sample(run: Run, inputs: Inputs, encounter: Encounter, first: Sample | None = None) -> Sample:
    """A sample from new shot lines, unless the `first` debris model's can stand for them."""
    if first and (second := transferred(first, encounter, seed=inputs.seed, threads=run.threads)):
        return second
    with run.progress("Casting shot lines", 100) as advance:
        sampler = Sampler(
            encounter,
            seed=inputs.seed,
            threads=run.threads,
            advance=lambda share: advance(100 * share),
            keeps_debris_lines=inputs.has_views,
        )
        return sampler.sample(inputs.settings.accuracy, inputs.settings.budget)


def _encounter(run: Run, inputs: Inputs) -> Encounter:
    settings = inputs.settings
    target = run.cached("target", inputs.target_key, lambda: _target(inputs))
    return Encounter(
        target,
        run.cached("beams", inputs.beams_key, lambda: _beams(inputs)),
        Shielding(target, inputs.protections, probabilistic=settings.limit == "probabilistic"),
        inputs.mass_kg and inputs.mass_kg * settings.breakup_threshold,
        inputs.flux_scale,
        cloud=settings.method == "cloud",
        fitted=inputs.fitted,
        detail=Detail(breakdowns=inputs.breakdowns),
    )


def _target(inputs: Inputs) -> Target:
    surfaces = [
        Surface(each.area, tuple(direction(each.azimuth, each.elevation).tolist()), each.frame)
        for each in inputs.surfaces
    ]
    return Target(inputs.scene, inputs.trackers, surfaces, inputs.cross_section_m2)


def _beams(inputs: Inputs) -> Beams:
    exposures = [
        Exposure(
            flux.tables,
            span.start_s,
            span.duration_s,
            span.attitude,
            span.orbit or _ANY_ORBIT,
            span.assumed_start,
            flux.sizes,
        )
        for flux in inputs.fluxes
        for span in [flux.phase]
    ]
    return Beams(exposures, inputs.sizes)


def _directions(beams: Beams) -> list[PhaseDirections]:
    return [PhaseDirections(beams, phase) for phase in range(len(beams.exposures))]
