"""Uncertainty propagation from the inputs to the results, by scrambled Sobol sampling."""

from collections.abc import Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.stats import qmc

from spacerisk.analyses.compliance import COMPLIANCE
from spacerisk.analyses.compliance.figures import spare_unread_decays
from spacerisk.analyses.headlines import headline_keys, number_at
from spacerisk.analyses.records import internal
from spacerisk.analyses.registry import results_data
from spacerisk.analyses.run import Run
from spacerisk.arrays import Floats
from spacerisk.errors import InputError, Problem
from spacerisk.model.study import Uncertainty
from spacerisk.study.distributions import values_at
from spacerisk.study.sensitivity import first_order_shares
from spacerisk.study.warnings import WarningTally
from spacerisk.study.workers import Workers

_SCRAMBLES = 8  # quasi-random points give no standard error, but independent scrambles of them do


@dataclass(frozen=True)
class Spread:
    """The distribution of one figure over the samples. `variance_shares` ranks the inputs by first-order index."""

    nominal: float | None
    mean: float | None
    mean_stderr: float | None
    low: float | None
    low_stderr: float | None
    median: float | None
    median_stderr: float | None
    high: float | None
    high_stderr: float | None
    variance_shares: dict[str, float]
    values: Floats = internal()


@dataclass(frozen=True)
class Chance:
    probability: float
    probability_stderr: float


@dataclass(frozen=True)
class UncertaintyResult:
    """`requirements` has the chance that each is met, and `all_met` that all are.

    A sample in which one is not assessed does not meet it. `not_assessed` has the share of such samples.
    """

    samples: int
    failed_samples: int
    confidence: float
    figures: dict[str, Spread]
    requirements: dict[str, Chance]
    all_met: Chance | None
    not_assessed: dict[str, float] = field(default_factory=dict)
    cases: list[dict[str, Any]] = internal()


def check_distributions(run: Run) -> None:
    """Try each distribution's median, so that a misspelt key or a wrong unit is found before any sample is run."""
    assert run.model.uncertainty is not None
    problems = []
    for key, distribution in run.model.uncertainty.vary.items():
        try:
            for value in distribution.choice or values_at(distribution, np.array([0.5])):
                run.model.with_values({key: value})
        except InputError as error:
            problems += [Problem(each.cause, each.fix, ("uncertainty", "vary", key)) for each in error.problems]
    if problems:
        raise InputError.of(problems)


def propagate(run: Run, executor: Executor | None = None) -> UncertaintyResult:
    """Intervals on the figures, the chance that each requirement is met, and the inputs that matter."""
    study = run.model.uncertainty
    assert study is not None
    nominal = results_data(run)
    keys = _figure_keys(run, study, nominal)
    uniforms = _uniforms(len(study.vary), study.samples, run.seed)
    columns = [
        values_at(distribution, shares) for distribution, shares in zip(study.vary.values(), uniforms.T, strict=True)
    ]
    cases = [dict(zip(study.vary, row, strict=True)) for row in zip(*columns, strict=True)]
    answers = _run_samples(run, keys, cases, executor)

    kept = sorted(answers)
    scramble = np.array(kept) * _SCRAMBLES // len(cases)
    values = np.array([answers[number]["figures"] for number in kept], float).reshape(len(kept), len(keys))
    figures = {
        key: _spread(run, key, number_at(nominal, key), column, uniforms[kept], scramble)
        for key, column in zip(keys, values.T, strict=True)
    }
    verdicts = [answers[number]["verdicts"] for number in kept]
    judged = dict.fromkeys(name for each in verdicts for name, verdict in each.items() if verdict != "not applicable")
    passed = {name: np.array([each.get(name) in ("met", "not applicable") for each in verdicts]) for name in judged}
    unjudged = {name: float(np.mean([each.get(name) == "not assessed" for each in verdicts])) for name in judged}
    run.cite("Uncertainty", "scrambled Sobol points (Sobol 1967; Owen 1998); first-order indices (Sobol 2001)")
    run.assume("Uncertain inputs are independent of each other. The other sections show the model's nominal values.")
    return UncertaintyResult(
        samples=len(kept),
        failed_samples=len(cases) - len(kept),
        confidence=study.confidence,
        figures=figures,
        requirements={name: Chance(*_mean(met, scramble)) for name, met in passed.items()},
        all_met=Chance(*_mean(np.all(list(passed.values()), axis=0), scramble)) if passed else None,
        not_assessed={name: share for name, share in unjudged.items() if share},
        cases=[cases[number] for number in kept],
    )


def _figure_keys(run: Run, study: Uncertainty, nominal: dict[str, Any]) -> list[str]:
    for place, key in enumerate(study.figures):
        try:
            if not isinstance(run.figure(key), int | float | None):
                raise InputError(f"{key} is not a number", fix="Name a single figure.")
        except InputError as error:
            cause, fix = error.problems[0].cause, error.problems[0].fix
            raise InputError(cause, fix=fix, key=("uncertainty", "figures", place)) from None
    return list(dict.fromkeys([*study.figures, *headline_keys(nominal)]))


def _uniforms(inputs: int, samples: int, seed: int) -> Floats:
    power = int(np.ceil(np.log2(samples / _SCRAMBLES)))
    streams = np.random.default_rng(seed).spawn(_SCRAMBLES)
    return np.vstack([qmc.Sobol(inputs, rng=stream).random_base2(power) for stream in streams]).clip(1e-12, None)


def _sample(keys: Sequence[str], run: Run) -> dict[str, Any]:
    run.weighs_other_views = False
    spare_unread_decays(run, keys)
    data = {name: run.data(name) for name in {key.partition(".")[0] for key in keys}}
    compliance = run.result(COMPLIANCE)
    return {
        "figures": [number_at(data, key) for key in keys],
        "verdicts": {clause.id: clause.verdict for clause in compliance.clauses} if compliance else {},
        "warnings": list(run.notes.warnings),
    }


def _run_samples(run: Run, keys: list[str], cases: list[dict[str, Any]], executor: Executor | None) -> dict[int, Any]:
    answers, errors, warned = {}, {}, WarningTally(known=run.notes.warnings)
    with Workers(run, cases, executor) as workers, run.progress("Sampling uncertain values", len(cases)) as advance:
        for number, outcome in workers.outcomes(partial(_sample, keys), cases):
            if outcome.ours:
                raise RuntimeError(f"with {cases[number]}: {outcome.error}")
            if outcome.error:
                errors[number] = outcome.error
            else:
                answers[number] = outcome.value
                warned.add(number, answers[number].pop("warnings"))
            advance(1)
    if errors:
        example = " ".join(errors[min(errors)].split())
        if len(answers) < len(cases) / 2:
            raise InputError(
                f"most samples are not valid models: {example}", fix="Narrow the distributions.", key="uncertainty"
            )
        run.warn(
            f"{len(errors)} of {len(cases)} samples are not valid models and are left out, which cuts the "
            f"distributions' tails. The first: {example}",
            key="uncertainty",
        )
    for line in warned.lines(len(cases)):
        run.warn(line, key="uncertainty")
    return answers


def _mean(values: NDArray[Any], scramble: NDArray[np.int64]) -> tuple[float, float]:
    means = [values[scramble == each].mean() for each in np.unique(scramble)]
    return float(values.mean()), float(np.std(means, ddof=1) / np.sqrt(len(means)))


def _quantile(values: Floats, level: float, scramble: NDArray[np.int64]) -> tuple[float, float]:
    """A quantile of the samples and its standard error, by the jackknife over the scrambles."""
    without = [np.quantile(values[scramble != each], level) for each in np.unique(scramble)]
    return float(np.quantile(values, level)), float(np.std(without) * np.sqrt(len(without) - 1))


def _spread(run: Run, key: str, nominal: float | None, values: Floats, uniforms: Floats, scramble: Any) -> Spread:
    study = run.model.uncertainty
    assert study is not None
    if missing := int(np.isnan(values).sum()):
        run.warn(f"{key} has no value in {missing} of {len(values)} samples, so it has no interval.", key="uncertainty")
        return Spread(nominal, None, None, None, None, None, None, None, None, {}, values=values)
    tail = (1 - study.confidence) / 2
    low, median, high = (_quantile(values, level, scramble) for level in (tail, 0.5, 1 - tail))
    shares = first_order_shares(
        uniforms, values, [len(distribution.choice or ()) for distribution in study.vary.values()]
    )
    if shares is None:
        run.warn("The samples are too few to rank so many inputs. Raise `samples`.", key="uncertainty")
    ranking = sorted(zip(study.vary, () if shares is None else shares.tolist(), strict=False), key=lambda x: -x[1])
    return Spread(nominal, *_mean(values, scramble), *low, *median, *high, dict(ranking), values=values)
