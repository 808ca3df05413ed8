"""The figures of mission success that matter most, and what drives them."""

from collections.abc import Iterator

from spacerisk.analyses.mission.result import Cost, MissionResult
from spacerisk.analyses.records import present
from spacerisk.constants import YEAR_S
from spacerisk.report.blocks import Figure, Summary
from spacerisk.report.sections.mission.times import span_text, time_text
from spacerisk.report.words import listed, number, percent, probability
from spacerisk.study.assessment import Assessment


def chance_text(value: float, stderr: float | None) -> str:
    return probability(value) + (f" ± {number(stderr, 1)}" if stderr else "")


def cause_text(cost: Cost) -> str:
    return f"{cost.name} ({cost.kind})" if cost.kind in ("common cause", "standby spares", "rule") else cost.name


def summary(results: Assessment) -> Summary:
    mission = present(results.mission)
    return Summary(list(_figures(mission)), list(_drivers(mission)))


def _figures(mission: MissionResult) -> Iterator[Figure]:
    within = "" if mission.deadline_s is None else f" within {time_text(mission.deadline_s)}"
    if availability := mission.availability:
        note = f"requests served{within}, over {time_text((availability.until_yr - availability.from_yr) * YEAR_S)}"
        value = chance_text(availability.mean, availability.mean_stderr)
        yield Figure("Mean availability of the service", value, note, key="mission.availability.mean")
    when = f"at {time_text(mission.request_s)}" if mission.request_s else "at the start"
    value = chance_text(mission.success, mission.success_stderr)
    yield Figure("Success of one request", value, f"{mission.top}, requested {when}", key="mission.success")
    if within and not availability:
        value = chance_text(mission.success_by_deadline, mission.success_by_deadline_stderr)
        yield Figure(f"Success{within}", value, "the deadline", key="mission.success_by_deadline")
    duration = mission.duration
    if duration.mean_s is not None and duration.min_s is not None and duration.max_s is not None:
        note = f"range: {span_text(duration.min_s, duration.max_s)}"
        yield Figure("Mean time to succeed", time_text(duration.mean_s), note, key="mission.duration.mean_s")
    if vulnerability := mission.vulnerability:
        note = "the vulnerability index; meteoroids count too"
        yield Figure("Service lost to debris", percent(vulnerability.index), note, key="mission.vulnerability.index")


def _drivers(mission: MissionResult) -> Iterator[str]:
    if mission.costs and (cost := mission.costs[0]).gain > 0:
        figure = "mean availability" if mission.availability else "chance of success"
        points = number(100 * cost.gain, 2)
        yield (
            f"The costliest cause of lost service is {cause_text(cost)}: without its failures the {figure} "
            f"would be {points} percentage point{'' if points == '1' else 's'} higher."
        )
    if (vulnerability := mission.vulnerability) and vulnerability.index > 0:
        yield (
            f"Particles too small to track take {percent(vulnerability.untrackable)} of the service; "
            f"tracked debris and the manoeuvres to avoid it take {percent(vulnerability.trackable)}."
        )
    short = [name for name, margin in mission.resources.items() if (margin.least_margin or 0) < 0]
    if short:
        yield f"The expected supply of {listed(short)} falls below the need."
