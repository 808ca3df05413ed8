"""Lifetime, collision and casualty risk of one satellite, weighted by the chance that its disposal fails."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from spacerisk.analyses.compliance.figures import limited_keys
from spacerisk.analyses.disposal.inputs import HORIZON_YR
from spacerisk.analyses.disposal.outcomes import RARE_SHARE, Life, Outcome, counts_failures, life_of
from spacerisk.analyses.disposal.reentry import failure_of_disposal
from spacerisk.analyses.disposal.result import DisposalResult, Success
from spacerisk.analyses.disposal.unflown import DESCRIBE
from spacerisk.analyses.disposal.weighted_results import Averages, Weighted, WeightedCollisions, WeightedRisk
from spacerisk.analyses.run import Run
from spacerisk.arrays import Floats
from spacerisk.compliance.coverage import Coverage, Omission, merged
from spacerisk.constants import YEAR_S
from spacerisk.disposal.lifetime import is_low
from spacerisk.ground.casualty import casualty_probability

KEY = "disposal.weighted"
ADD_RELIABILITY = "Give failure rates to what disposal needs, and list that under reliability.disposal.needs."
NO_FLUX = "Give environment.debris a model or a file that covers every orbit in which a satellite may be left."
PAST_HORIZON = Omission(
    "disposal.horizon",
    f"Some satellites stay in orbit beyond the {HORIZON_YR:g} years that are followed, and count no further.",
    "Fly lower, or accept this horizon.",
)


def weighted(run: Run, disposal: DisposalResult) -> Weighted | None:
    """None if the model does not say how the satellite fails, or in a search that does not read these figures."""
    if not counts_failures(disposal.success):
        run.cover(KEY, Coverage(missing=ADD_RELIABILITY))
        return None
    if not (run.solves_options or any(key.startswith(KEY) for key in limited_keys(run))):
        return None
    life = life_of(run, disposal)
    review(run, life, disposal.success, KEY)
    deaths = [each for each in life.deaths if each.probability > 0]
    cases = {KEY: life.outcomes, f"{KEY}.on_success": [replace(life.disposed, probability=1.0)]}
    cases |= {f"{KEY}.on_failure": deaths} if deaths else {}
    found = {key: averages(outcomes) for key, outcomes in cases.items()}
    for key, outcomes in cases.items():
        cover_averages(run, key, found[key], outcomes)
    run.cover(KEY, death_coverage(run, disposal.success))
    return Weighted(
        **vars(found[KEY]),
        failure_probability=sum(each.probability for each in deaths),
        on_success=found[f"{KEY}.on_success"],
        on_failure=found.get(f"{KEY}.on_failure"),
    )


def death_coverage(run: Run, odds: Success | None) -> Coverage:
    """What the chance of dying leaves out.

    A model with no walls, and no shape on anything that disposal needs, names its environment for collisions alone.
    """
    has_walls = run.model.walls or any(each.wall for each in run.model.components.values())
    if odds and not odds.counts_impacts and not has_walls and not _has_shapes(run, odds.needs):
        return inherited(run, "success.without_impacts")
    return failure_of_disposal(run, odds)[1]


def _has_shapes(run: Run, items: Sequence[str]) -> bool:
    from spacerisk.analyses.reliability.system import system

    components = run.model.components
    return any(components[name].shape for name in system(run).design.below(items) if name in components)


def mean_of(outcomes: Sequence[Outcome], values: Sequence[Floats | float | None]) -> Floats | None:
    """The mean of one value for each outcome, by their probabilities. None if an outcome that can occur has none."""
    pairs = [(each.probability, value) for each, value in zip(outcomes, values, strict=True) if each.probability > 0]
    known = [value for _, value in pairs if value is not None]
    if len(known) < len(pairs):
        return None
    return np.asarray(np.average(np.array(known), axis=0, weights=[chance for chance, _ in pairs]))


def averages(outcomes: Sequence[Outcome]) -> Averages:
    def risk(hits: list[Floats | None]) -> WeightedRisk:
        mean = mean_of(outcomes, [None if each is None else -np.expm1(-each) for each in hits])
        return WeightedRisk(None, None) if mean is None else WeightedRisk(*mean.tolist())

    def number(values: Sequence[float | None]) -> float | None:
        return None if (mean := mean_of(outcomes, values)) is None else float(mean)

    lifetime_yr = number([each.lifetime_s / YEAR_S for each in outcomes]) or 0.0
    outlasts = number([float(each.outlasts_horizon) for each in outcomes]) or 0.0
    casualties = [each.casualties for each in outcomes]
    return Averages(
        None if outlasts else lifetime_yr,
        lifetime_yr,
        outlasts,
        WeightedCollisions(risk([each.hits_after for each in outcomes]), risk([each.hits for each in outcomes])),
        number(casualties),
        number([None if each is None else casualty_probability(each) for each in casualties]),
    )


def inherited(run: Run, *keys: str) -> Coverage:
    """What a figure inherits from these of the disposal analysis, which may still be running."""
    return merged(run.notes.coverage.at(f"disposal.{key}").passed_on for key in keys)


def collision_coverage(run: Run, outcomes: Sequence[Outcome], size: str, *, known: bool) -> Coverage:
    """What a collision figure over these outcomes leaves out. A storage orbit counts for 100 years, by the rules."""
    cut = any(each.probability and each.outlasts_horizon and not each.is_stored for each in outcomes)
    own = Coverage((PAST_HORIZON,) if cut else (), missing="" if known else NO_FLUX)
    return merged([inherited(run, f"collision.whole_life.probability_{size}"), own])


def cover_averages(run: Run, key: str, found: Averages, outcomes: Sequence[Outcome]) -> None:
    run.cover([f"{key}.lifetime_yr", f"{key}.lifetime_within_horizon_yr"], inherited(run, "lifetime_yr"))
    if found.lifetime_yr is None:
        why = f"The satellite may outlast the {HORIZON_YR:g} years that are followed."
        run.cover(f"{key}.lifetime_yr", Coverage(missing=why, over=found.lifetime_within_horizon_yr))
    known = found.collision.whole_life.probability_1cm is not None
    for size in ("1cm", "10cm"):
        run.cover(f"{key}.collision.*.probability_{size}", collision_coverage(run, outcomes, size, known=known))
    landing = Coverage(missing=DESCRIBE if found.expected_casualties is None else "")
    figures = [f"{key}.expected_casualties", f"{key}.casualty_probability"]
    run.cover(figures, merged([inherited(run, "reentry.uncontrolled_casualties"), landing]))


def review(run: Run, life: Life, odds: Success | None, key: str) -> None:
    run.assume(
        "A satellite is dead once it loses what disposal needs. It decays from where it then is, with its propellant "
        "aboard and no sail, and re-enters uncontrolled."
    )
    areas_m2 = sorted({each.area_m2 for each in life.deaths if each.probability})
    if areas_m2 and areas_m2 != [life.disposed.area_m2]:
        sizes = " or ".join(f"{each:.3g}" for each in areas_m2)
        run.assume(f"A dead satellite has a cross-section of {sizes} m²: the worst that it can have with no control.")
    if odds and not odds.counts_impacts:
        run.assume("The chance that a satellite dies counts its own failures, and no impacts.")
    high = sum(each.probability for each in life.deaths if not (is_low(each.path.orbits[0]) or each.is_stored))
    if high > RARE_SHARE * (1 - life.disposed.probability):
        text = "A satellite may die in a high orbit from which the Moon and the Sun bring it down. One path is flown"
        run.warn(f"{text} from each such orbit, so its lifetime there is rough.", key=key, bears_on=key)
