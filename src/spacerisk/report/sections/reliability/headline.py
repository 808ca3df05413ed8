"""The figures and sentences that lead the reliability section."""

from spacerisk.analyses.records import present
from spacerisk.analyses.reliability.result import Deadline, DeadlineInterval, Decision, ReliabilityResult
from spacerisk.report.blocks import Figure, Summary
from spacerisk.report.sections.reliability import trees
from spacerisk.report.words import counted, listed, number, percent, probability
from spacerisk.study.assessment import Assessment

CAUSES = {"random": "random failure", "wear": "wear", "impact": "impacts"}


def summary(results: Assessment) -> Summary:
    found = present(results.reliability)
    assert found is not None
    figures = [_main_figure(found)] if found.top in found.items and not found.bounds else []
    figures += trees.figures(found)
    if found.mttf_yr is not None:
        figures.append(Figure("Mean time to failure", f"{number(found.mttf_yr)} yr", key="reliability.mttf_yr"))
    if found.decision:
        figures.append(_decision_figure(found.decision, found.horizon_yr))
    elif found.cut_sets:
        figures.append(Figure("Minimal cut sets", f"{found.cut_sets.count:,}", "smallest sets of events that fail it"))
    return Summary(figures, _drivers(found))


def deadline_text(deadline: Deadline | Decision) -> str:
    if deadline.last_yr is None:
        return "past 1,000 yr"
    if deadline.last_yr == 0:
        return "no time left"
    return str(deadline.last_date) if deadline.last_date else f"{number(deadline.last_yr)} yr"


def interval_text(interval: DeadlineInterval) -> str:
    ends = f"{deadline_text(interval.earliest)} to {deadline_text(interval.latest)}"
    return f"its {percent(interval.credibility)} interval is {ends}"


def _main_figure(found: ReliabilityResult) -> Figure:
    span = f"{number(found.horizon_yr)} {'more ' if found.age_yr else ''}yr"
    if found.top not in found.design.rules_for:
        note = f"failure probability {probability(found.failure_probability)}"
        label = f"Survival of {found.top}" + (f" over {span}" if found.curve else "")
        return Figure(label, probability(found.survival), note, key="reliability.survival")
    return Figure(
        f"Probability of {found.top}" + (f" within {span}" if found.curve else ""),
        probability(found.failure_probability),
        key="reliability.failure_probability",
    )


def _decision_figure(decision: Decision, horizon_yr: float) -> Figure:
    in_time = decision.last_yr is None or decision.last_yr >= horizon_yr
    note = f"{'after' if in_time else 'before'} the horizon, where disposal has {probability(decision.probability)}"
    note += f"; {interval_text(decision.interval)}" if decision.interval else ""
    label = f"Last {'date' if decision.last_date else 'time'} for disposal at {decision.required_probability:g}"
    return Figure(label, deadline_text(decision), note, key="reliability.decision.last_yr")


def _drivers(found: ReliabilityResult) -> list[str]:
    drivers = []
    first = [each for each in found.importance if each.kind != "rule" and (each.fussell_vesely or 0) > 0][:1]
    for each in first:
        drivers.append(
            f"The weightiest event is '{each.event}': without it the risk falls by {percent(each.fussell_vesely)}."
        )
    if len(shares := {name: cause.share for name, cause in found.causes.items() if cause.share > 0}) > 1:
        split = listed(f"{percent(share)} {CAUSES[name]}" for name, share in shares.items())
        drivers.append(f"The risk is {split}.")
    if found.single_points:
        count = len(found.single_points)
        drivers.append(f"{counted(count, 'single point')} of failure: {listed(found.single_points, 4)}.")
    if found.defeated_sets:
        worst = found.defeated_sets[0]
        drivers.append(
            f"One particle can defeat the redundancy of {listed(each.item for each in found.defeated_sets)}; most "
            f"likely that of {worst.item}, with probability {probability(worst.probability)}."
        )
    return drivers
