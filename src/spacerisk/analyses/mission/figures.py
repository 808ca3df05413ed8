"""The mission's figures: one request, the service through its life, and what debris and failures cost it."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from spacerisk.analyses.mission.by_function import by_function
from spacerisk.analyses.mission.resources import margins
from spacerisk.analyses.mission.result import (
    Availability,
    Bound,
    ByRequest,
    Cost,
    Duration,
    History,
    MissionResult,
    Vulnerability,
)
from spacerisk.analyses.mission.result_keys import ONE_REQUEST, OVER_LIFE, SERVICE
from spacerisk.analyses.mission.setting import Setting
from spacerisk.analyses.mission.tree import Life, spread, window_cycle
from spacerisk.arrays import Floats
from spacerisk.compliance.coverage import Omission
from spacerisk.constants import DAY_S, YEAR_S
from spacerisk.mission.estimates import Distribution, Estimate
from spacerisk.mission.evaluation import Circumstances
from spacerisk.mission.service import Improvement, Service
from spacerisk.names import join_key
from spacerisk.reliability.design import NO_IMPACTS, Case, Scenario

if TYPE_CHECKING:
    from spacerisk.analyses.run import Run

_POINTS, _SAMPLED_POINTS = 60, 20
_MOST_CAUSES = 300
_COST_EVALUATIONS = 1600
_NOTABLE_CHANGE = 1e-3
_SHORT_CYCLE_S = 7 * DAY_S


def figures(run: Run, setting: Setting) -> MissionResult:
    mission, single, life = run.model.mission, setting.single, setting.life
    _credit(run, setting)
    found = single.distribution(setting.request, setting.nominal, setting.deadline)
    _warn_if_long(run, setting, found)
    requests = life.requests if life else np.array([setting.request])
    service = setting.repeated if life else single

    def availability(circumstances: Circumstances) -> Estimate:
        return service.availability(requests, circumstances, setting.deadline)

    nominal = availability(setting.nominal)
    curves: dict[str, Estimate] = {}
    vulnerability = None
    if setting.manoeuvres or setting.hardware.design.impacts is not None or setting.nominal.efficiency:
        curves["without_debris"] = availability(setting.under(NO_IMPACTS, manoeuvres_per_s=0.0, efficiency={}))
        small_only = availability(setting.under(Scenario(trackable=0.0), manoeuvres_per_s=0.0))
        vulnerability = _vulnerability(run, nominal, small_only, curves["without_debris"])
    bounds: dict[str, Bound] = {}
    cases: tuple[Case, ...] = ("best", "worst") if _has_ranges(setting) else ()
    for case in cases:
        circumstances = setting.under(Scenario(case=case))
        if life:
            curves[case] = availability(circumstances)
        bounds[case] = _bound(single.distribution(setting.request, circumstances, setting.deadline), curves.get(case))
    margin_steps = requests[np.unique(np.linspace(0, requests.size - 1, _POINTS + 1).astype(int))]
    return MissionResult(
        top=setting.top.name,
        method=mission.method,
        samples=mission.samples if service.method == "sampled" else None,
        step_s=single.clock.step_s,
        request_s=mission.request,
        deadline_s=mission.deadline,
        success=found.success,
        success_stderr=found.success_stderr,
        success_by_deadline=found.in_time,
        success_by_deadline_stderr=found.in_time_stderr,
        duration=_duration(run, found, single.clock.step_s),
        by_request=_by_request(setting),
        availability=_availability(service, life, nominal, curves) if life else None,
        vulnerability=vulnerability,
        avoidance=setting.manoeuvres,
        best=bounds.get("best"),
        worst=bounds.get("worst"),
        functions=by_function(run, setting, requests, nominal) if run.needs("mission.functions") else {},
        resources=margins(run, setting.balance, single.clock.times_s(margin_steps), setting.nominal),
        costs=_costs(setting, service, nominal) if run.needs("mission.costs") else (),
    )


def _credit(run: Run, setting: Setting) -> None:
    run.cite("Mission success: ATLAS operators and CRIOS converters", "Kervarc, Piel, Lala and Bourrely (2018)")
    if setting.hardware.causes:
        run.assume("A request meets the components as they are when it is made; none fails while it is served.")
    if setting.repeated.method == "sampled":
        which = "every figure" if setting.single.method == "sampled" else "the figures over many requests"
        run.warn(
            f"too many states of the components matter to list them all, so {which} of mission success "
            f"{'is' if setting.single.method == 'sampled' else 'are'} sampled, with standard errors. Rare states "
            "may be missed. Raise mission.max_states or mission.samples for more.",
            key="mission",
            bears_on=SERVICE if setting.single.method == "sampled" else OVER_LIFE,
        )


def _has_ranges(setting: Setting) -> bool:
    parts = setting.hardware.design.parts.values()
    return any(part.case_factors.get(case, 1.0) != 1.0 for part in parts for case in ("best", "worst"))


def _warn_if_long(run: Run, setting: Setting, found: Distribution) -> None:
    """Warn if components age noticeably during one request, which the method neglects."""
    if not found.steps.size or not setting.hardware.causes:
        return
    events, service = setting.nominal.events, setting.single
    length_s = found.steps[-1] * service.clock.step_s
    q = events(service.clock.times_s(np.array([setting.request])) + np.array([0.0, length_s]))[0]
    if np.abs(np.diff(q)).sum() > _NOTABLE_CHANGE * found.success:
        later = replace(setting.nominal, events=lambda times_s: events(times_s + length_s))
        success = service.distribution(setting.request, later).success
        if abs(success - found.success) > _NOTABLE_CHANGE * found.success:
            run.warn(
                f"a request can take {length_s / YEAR_S:.2g} yr, and failures in that time are not counted. "
                f"With the components as they are at its latest end, its success would be {success:.4g}, "
                f"not {found.success:.4g}.",
                key="mission",
                bears_on=SERVICE,
            )
            if success < found.success:
                what = f"Failures in the {length_s / YEAR_S:.2g} yr that a request can take are not counted."
                fix = "Ask for what follows the long wait, with a later 'request'."
                run.omit(SERVICE, Omission(join_key(("functions", setting.top.name)), what, fix))


def _duration(run: Run, found: Distribution, step_s: float) -> Duration:
    values_s = found.steps.astype(np.float64) * step_s
    if found.mean_steps is None or not values_s.size:
        run.warn("the request never succeeds, so its durations are null.", key="mission", bears_on=ONE_REQUEST)
        return Duration(min_s=None, max_s=None, mean_s=None, values_s=values_s, probabilities=found.chances)
    stderr = None if found.mean_steps_stderr is None else found.mean_steps_stderr * step_s
    return Duration(
        min_s=float(values_s[0]),
        max_s=float(values_s[-1]),
        mean_s=found.mean_steps * step_s,
        mean_s_stderr=stderr,
        values_s=values_s,
        probabilities=found.chances,
    )


def _curve(service: Service, estimate: Estimate, points: int) -> tuple[Floats, Floats, Floats | None]:
    """The availability over time: times in seconds, means and standard errors."""
    bins = estimate.binned(_SAMPLED_POINTS if estimate.sampled else points)
    times_s = np.array([service.clock.times_s(each.requests).mean() for each in bins])
    errors = np.array([each.stderr for each in bins]) if estimate.sampled else None
    return times_s, np.array([each.mean for each in bins]), errors


def _by_request(setting: Setting) -> ByRequest | None:
    requests, service = window_cycle(setting.top, setting.request), setting.repeated
    if requests is None:
        return None
    circumstances = setting.nominal
    if np.ptp(requests) * service.clock.step_s <= _SHORT_CYCLE_S:
        # With the components at one age the curve shows the windows alone, and the requests share their work.
        q, p = circumstances.events(service.clock.times_s(np.array([setting.request])))
        circumstances = replace(circumstances, events=lambda t: (np.repeat(q, t.size, 1), np.repeat(p, t.size, 1)))
    curves = {}
    for deadline in {None, setting.deadline}:
        estimate = service.availability(requests, circumstances, deadline, service.samples // 10)
        curves[deadline] = _curve(service, estimate, requests.size)
    (times_s, success, error), (_, in_time, in_time_error) = curves[None], curves[setting.deadline]
    return ByRequest(
        request_s=times_s,
        success=success,
        success_by_deadline=in_time,
        success_stderr=error,
        success_by_deadline_stderr=in_time_error,
    )


def _availability(service: Service, life: Life, nominal: Estimate, others: dict[str, Estimate]) -> Availability:
    times_s, means, errors = _curve(service, nominal, _POINTS)
    curves = {name: _curve(service, estimate, _POINTS)[1] for name, estimate in others.items()}
    return Availability(
        mean=nominal.mean,
        mean_stderr=nominal.stderr,
        final=float(means[-1]),
        final_stderr=None if errors is None else errors[-1],
        requests=life.requests.size,
        from_yr=life.from_s / YEAR_S,
        until_yr=life.until_s / YEAR_S,
        over_time=History(times_s / YEAR_S, means, availability_stderr=errors, **curves),
    )


def _vulnerability(run: Run, nominal: Estimate, small_only: Estimate, without: Estimate) -> Vulnerability | None:
    if not without.mean:
        run.warn("the service is never available even without debris, so it has no vulnerability index.", key="mission")
        return None
    values: dict[str, Any] = {"availability_without": without.mean, "availability_without_stderr": without.stderr}
    losses = {"index": without - nominal, "trackable": small_only - nominal, "untrackable": without - small_only}
    for name, loss in losses.items():
        values[name], values[f"{name}_stderr"] = loss.ratio(without)
    return Vulnerability(**values)


def _bound(found: Distribution, availability: Estimate | None) -> Bound:
    return Bound(
        success=found.success,
        success_by_deadline=found.in_time,
        success_stderr=found.success_stderr,
        success_by_deadline_stderr=found.in_time_stderr,
        availability=availability.mean if availability else None,
        availability_stderr=availability.stderr if availability else None,
    )


def _costs(setting: Setting, service: Service, nominal: Estimate) -> tuple[Cost, ...]:
    causes, degrading = dict(setting.hardware.causes), setting.nominal.efficiency
    causes |= {("component", name): causes.get(("component", name), []) for name in degrading}
    if not causes:
        return ()
    requests = np.unique(nominal.requests)
    q = setting.nominal.events(service.clock.times_s(requests[-1:]))[0][:, 0]
    likelihood = {cause: q[events].sum() + (cause[1] in degrading) for cause, events in causes.items()}
    chosen = sorted((cause for cause in causes if likelihood[cause] > 0), key=lambda cause: -likelihood[cause])
    chosen = chosen[:_MOST_CAUSES]
    if not chosen:
        return ()
    some = requests[spread(requests.size, max(16, _COST_EVALUATIONS // len(chosen)))]
    improvements = [Improvement(causes[cause], cause[1] if cause[1] in degrading else "") for cause in chosen]
    base, gains = service.gains(some, setting.nominal, setting.deadline, improvements, service.samples // 25)
    costs = []
    for (kind, name), gain in zip(chosen, gains, strict=True):
        # As a share of the same requests' availability, a gain hardly depends on how they fall against the windows.
        value, stderr = gain.ratio(base) if base.mean else (gain.mean, gain.stderr)
        scale = nominal.mean if base.mean else 1.0
        costs.append(Cost(name, kind, value * scale, gain_stderr=None if stderr is None else stderr * scale))
    return tuple(sorted((cost for cost in costs if abs(cost.gain) > 1e-14), key=lambda cost: -cost.gain))
