"""Launch risk: when the flight is riskiest, how sure the evidence is, and who is under it."""

from spacerisk.analyses.launch.result import LaunchResult
from spacerisk.report.blocks import Block, Figure, Summary
from spacerisk.report.sections.launch.evidence import evidence_blocks
from spacerisk.report.sections.launch.flight import flight_blocks
from spacerisk.report.sections.launch.footprints import footprints_geojson
from spacerisk.report.sections.launch.ground import damage_blocks, ground_blocks, place_text
from spacerisk.report.words import number, percent, probability, with_error
from spacerisk.report.writer import SectionWriter
from spacerisk.study.assessment import Assessment


def summary(results: Assessment) -> Summary:
    launch = _result(results)
    reliability = launch.reliability
    figures = [
        Figure("Launcher reliability", probability(reliability.mean), "mean", key="launch.reliability.mean"),
        Figure(
            f"Launcher reliability at {percent(reliability.confidence)} confidence",
            probability(reliability.lower_bound),
            f"{probability(reliability.fixed_campaign.lower_bound)} after a test campaign of fixed length",
            key="launch.reliability.lower_bound",
        ),
    ]
    if (casualties := launch.expected_casualties) is not None:
        stderr = launch.expected_casualties_stderr or 0.0
        value = with_error(casualties, stderr if stderr > 1e-4 * casualties else None)
        figures.append(Figure("Expected casualties at launch", value, "per flight", key="launch.expected_casualties"))
    if launch.individual_risk is not None:
        figures.append(
            Figure(
                "Greatest risk to one person",
                number(launch.individual_risk, 2),
                "per flight",
                key="launch.individual_risk",
            )
        )
    return Summary(figures, _drivers(launch))


def blocks(results: Assessment) -> list[Block]:
    launch = _result(results)
    return [*flight_blocks(launch), *damage_blocks(launch), *ground_blocks(launch), *evidence_blocks(launch)]


def exports(results: Assessment) -> dict[str, str | bytes]:
    launch = _result(results)
    return {"launch-footprints.geojson": footprints_geojson(launch, launch.ground)} if launch.ground else {}


def _result(results: Assessment) -> LaunchResult:
    assert results.launch is not None
    return results.launch


def _drivers(launch: LaunchResult) -> list[str]:
    if not launch.failure_probability:
        return []
    name, mode = max(launch.modes.items(), key=lambda item: item[1].failure_probability)
    drivers = [
        f"The launch is riskiest in the second from {launch.riskiest_second.time_s:.5g} s. Over the whole flight, "
        f"{name} causes {percent(mode.failure_probability / launch.failure_probability)} of the losses."
    ]
    if launch.expected_casualties and (ground := launch.ground) and ground.places:
        name, mode = max(launch.modes.items(), key=lambda item: item[1].expected_casualties or 0.0)
        share = percent((mode.expected_casualties or 0.0) / launch.expected_casualties)
        drivers.append(
            f"On the ground, {name} causes {share} of the expected casualties. A loss at {ground.worst_second_s:.0f} s "
            f"adds most to them, and the worst cell of the grid is centred on {place_text(ground.places[0])}."
        )
    elif launch.expected_casualties:
        name, mode = max(launch.modes.items(), key=lambda item: item[1].expected_casualties or 0.0)
        share = percent((mode.expected_casualties or 0.0) / launch.expected_casualties)
        drivers.append(f"On the ground, {name} causes {share} of the expected casualties.")
    return drivers


SECTION = SectionWriter("launch", "Launch", summary, blocks, exports)
