"""The in-flight update with its credible band, and the last date at which disposal meets its required probability."""

import math
from dataclasses import replace
from datetime import date, timedelta

import numpy as np

from spacerisk.analyses.reliability import result
from spacerisk.analyses.reliability.design import credibility, settings
from spacerisk.analyses.reliability.posterior import BAND_POINTS, cost, note_bad_end, posterior, rests_on_a_fit
from spacerisk.analyses.reliability.system import design_record, disposal_items
from spacerisk.analyses.run import Run
from spacerisk.arrays import Floats
from spacerisk.constants import HOUR_S, YEAR_S
from spacerisk.reliability.design import NO_IMPACTS, NOMINAL, Scenario
from spacerisk.reliability.life import Curve, last_time_s
from spacerisk.reliability.logic import Node
from spacerisk.reliability.system import System

FIT_PER_S = 1e-9 / HOUR_S
PREDICTED = Scenario(case="predicted")
_CURVE_POINTS = 101
_MOST_LOSSES = 100


def curve_of(system: System, node: Node, scenario: Scenario = NOMINAL) -> Curve:
    def curve(elapsed_s: Floats) -> tuple[Floats, Floats]:
        failure, survival = system.probabilities([node], system.design.now_s + elapsed_s, scenario)
        return failure[0], survival[0]

    return curve


def survival_curve(run: Run, system: System, node: Node, span_s: float) -> result.Curve:
    elapsed_s = np.linspace(0, span_s, _CURVE_POINTS)
    failure, survival = curve_of(system, node)(elapsed_s)
    predicted = curve_of(system, node, PREDICTED)(elapsed_s)[1] if design_record(run).evidence else None
    return result.Curve(elapsed_s / YEAR_S, survival, failure, predicted=predicted)


def update(run: Run, system: System, top: Node, span_s: float) -> result.Update | None:
    asked, evidence = settings(run).update, design_record(run).evidence
    if not asked or not evidence:
        return None
    tails = np.array([1 - asked.band, 1 + asked.band]) / 2
    band, at_end = _band(run, system, top, span_s, tails)
    errors = _quantile_errors(at_end, tails)
    components = {
        name: result.UpdatedRate(
            seen.time_s / HOUR_S,
            seen.failures,
            seen.predicted_per_s / FIT_PER_S,
            seen.posterior.rate_per_s / FIT_PER_S,
            *(seen.posterior.quantile_per_s(tails) / FIT_PER_S).tolist(),
        )
        for name, seen in evidence.items()
    }
    predicted = float(curve_of(system, top, PREDICTED)(np.array([span_s]))[1][0])
    low, high = float(band.low[-1]), float(band.high[-1])
    return result.Update(asked.confidence, asked.band, predicted, low, errors[0], high, errors[1], components, band)


def _quantile_errors(samples: Floats, tails: Floats) -> list[float]:
    """The order statistics one binomial deviation either side of a quantile lie two of its standard errors apart."""
    step = math.sqrt(tails[0] * tails[1] / len(samples))
    above, below = np.quantile(samples, np.clip([tails + step, tails - step], 0, 1))
    return list(map(float, (above - below) / 2))


def _interval(run: Run, system: System, node: Node, span_s: float, tails: Floats) -> result.DeadlineInterval:
    """Each sample's survival falls with time, so a quantile of the deadline is the deadline of that quantile."""
    scenario, samples = posterior(run, system, node)

    def sampled(elapsed_s: Floats) -> list[Floats]:
        return [
            np.broadcast_to(side, (samples, elapsed_s.size)) for side in curve_of(system, node, scenario)(elapsed_s)
        ]

    def quantiles(elapsed_s: Floats) -> tuple[Floats, Floats]:
        failure, survival = sampled(elapsed_s)
        return np.quantile(failure, tails[::-1], axis=0), np.quantile(survival, tails, axis=0)

    earliest_s, latest_s = last_time_s(quantiles, settings(run).disposal.probability).tolist()
    at_end = sampled(np.array([span_s]))[1][:, 0]
    (low, high), errors = np.quantile(at_end, tails).tolist(), _quantile_errors(at_end, tails)
    note_bad_end(run, "reliability.decision.probability", low)
    note_bad_end(run, "reliability.decision.last_yr", earliest_s / YEAR_S)
    deadlines = _deadline(run, earliest_s), _deadline(run, latest_s)
    return result.DeadlineInterval(credibility(run), *deadlines, low, errors[0], high, errors[1], samples)


def _band(run: Run, system: System, node: Node, span_s: float, tails: Floats) -> tuple[result.Band, Floats]:
    """Quantiles of the survival over the posteriors, and the samples at the end."""
    scenario, samples = posterior(run, system, node)
    elapsed_s = np.linspace(0, span_s, BAND_POINTS)
    survival = np.broadcast_to(curve_of(system, node, scenario)(elapsed_s)[1], (samples, BAND_POINTS))
    return result.Band(elapsed_s / YEAR_S, *np.quantile(survival, tails, axis=0)), survival[:, -1]


def decision(run: Run, system: System, horizon_s: float) -> result.Decision:
    needs, required = disposal_items(run), settings(run).disposal.probability
    node, span_s = system.node(needs), horizon_s - system.design.now_s
    has_wear, has_impacts = any(part.wears for part in system.design.parts.values()), system.design.impacts is not None
    known: dict[tuple[object, ...], result.Deadline] = {}

    def deadline(scenario: Scenario) -> result.Deadline:
        key = scenario.case, scenario.wear and has_wear, bool(scenario.trackable) and has_impacts
        if key not in known:
            known[key] = _deadline(run, float(last_time_s(curve_of(system, node, scenario), required)[0]))
        return known[key]

    causes = {
        "all_causes": NOMINAL,
        "without_wear": Scenario(wear=False),
        "without_impacts": NO_IMPACTS,
        "random_only": replace(NO_IMPACTS, wear=False),
    }
    in_full = run.needs("reliability.decision")
    causes = causes if in_full else {"all_causes": NOMINAL}
    is_updated = bool(design_record(run).evidence)
    cases = {"updated" if is_updated else "predicted": {name: deadline(each) for name, each in causes.items()}}
    if is_updated:
        cases["predicted"] = {name: deadline(replace(each, case="predicted")) for name, each in causes.items()}
    last = deadline(NOMINAL)
    shown_s = max(span_s, min(1.25 * (last.last_yr or 0) * YEAR_S, 3 * span_s))
    is_fitted = rests_on_a_fit(run, system, needs)
    tails = np.array([1 - credibility(run), 1 + credibility(run)]) / 2
    return result.Decision(
        needs=needs,
        required_probability=required,
        probability=float(system.survival(needs, horizon_s)),
        last_yr=last.last_yr,
        last_date=last.last_date,
        cases=cases,
        after_loss=_after_loss(run, system, node, required, horizon_s) if in_full else {},
        curve=survival_curve(run, system, node, shown_s),
        band=_band(run, system, node, shown_s, tails)[0] if is_updated or is_fitted else None,
        interval=_interval(run, system, node, span_s, tails) if is_fitted else None,
    )


def _after_loss(run: Run, system: System, node: Node, required: float, horizon_s: float) -> dict[str, result.Deadline]:
    """The deadline if one more unit failed now, the earliest first."""
    physical, structure = system.compile([node], spares_on=True), system.structure
    q, p = (side[:, 0] for side in physical.events.probabilities(horizon_s))
    harm = physical.diagram.conditionals(0, q, p)[0]
    names: dict[str, None] = {}
    for number in sorted(physical.events.logic.support(physical.events.roots), key=lambda number: -harm[number]):
        event, origin = physical.events.events[number], physical.events.origins.get(number, -1)
        if name := structure.lost_with.get(origin, event.name if event.kind == "copies" and not event.copy else ""):
            names[name] = None
    most = int(np.clip(2e6 / cost(system, node), 10, _MOST_LOSSES))
    if len(names) > most:
        run.assume(f"The effect of a further loss is given for the {most} of {len(names):,} units that matter most.")
    tried = list(names)[:most]
    losses = dict(zip(tried, np.eye(len(tried))[:, :, None], strict=True))
    times_s = last_time_s(curve_of(system, node, Scenario(further_losses=losses)), required) if tried else np.empty(0)
    times_s = np.broadcast_to(times_s, len(tried))
    return {tried[case]: _deadline(run, float(times_s[case])) for case in np.argsort(times_s, kind="stable")}


def _deadline(run: Run, elapsed_s: float) -> result.Deadline:
    if math.isinf(elapsed_s):
        return result.Deadline(None, None)
    start = design_record(run).date
    when: date | None = start and (start + timedelta(seconds=elapsed_s)).date()
    return result.Deadline(elapsed_s / YEAR_S, when)
