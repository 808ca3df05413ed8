"""The headline figures of the impact analysis, and sentences on what drives them."""

from collections.abc import Iterator

import numpy as np

from spacerisk.analyses.impact.result import ComponentRisk, Entry, ImpactResult
from spacerisk.analyses.records import present
from spacerisk.report.blocks import Figure, Summary
from spacerisk.report.words import listed, number, percent, probability, with_error
from spacerisk.study.assessment import Assessment


def ranked(impact: ImpactResult, *, structure: bool = False) -> list[tuple[str, ComponentRisk]]:
    """The units, or the structure, with the most failures first."""
    chosen = [(name, risk) for name, risk in impact.components.items() if risk.structure == structure]
    return sorted(chosen, key=lambda each: (-each[1].copies * (each[1].failures or 0.0), -each[1].impacts))


def risk_share(impact: ImpactResult, risk: ComponentRisk) -> float | None:
    """The share of all failures in which a unit is lost. One particle can kill several, so shares can pass 1 in all."""
    if risk.structure or risk.failures is None or not impact.failures.expected:
        return None
    return min(1.0, risk.copies * risk.failures / impact.failures.expected)


def way_in(name: str, entry: Entry) -> str:
    side = entry.face.replace("-", "−")
    return f"its own {side} side" if entry.component == name else f"the {side} side of {entry.component}"


def length(metres: float) -> str:
    for least, per_metre, unit in ((1, 1, "m"), (1e-2, 1e2, "cm"), (1e-4, 1e3, "mm")):
        if metres >= least * 0.999:
            return f"{number(metres * per_metre, 2)} {unit}"
    return f"{number(metres * 1e6, 2)} µm"


def summary(results: Assessment) -> Summary:
    impact = present(results.impact)
    return Summary(list(_figures(impact)), list(_drivers(impact)))


def _figures(impact: ImpactResult) -> Iterator[Figure]:
    hits, failures, breakup = impact.impacts, impact.failures, impact.breakup
    if impact.no_failure_probability is not None:
        yield Figure(
            "Chance that no unit fails",
            probability(impact.no_failure_probability),
            f"over {number(impact.duration_yr)} yr",
            key="impact.no_failure_probability",
        )
        note = with_error(failures.expected, failures.expected_stderr).partition(" ± ")[2]
        note = note and f"± {note} from sampling"
        yield Figure("Expected failures", number(failures.expected), note, key="impact.failures.expected")
    if breakup.probability is not None:
        note = f"from a hit of {number(breakup.threshold_j_g)} J/g or more"
        yield Figure("Chance of break-up", probability(breakup.probability), note, key="impact.breakup.probability")
    note = f"{number(hits.debris)} debris, {number(hits.meteoroids)} meteoroids"
    yield Figure("Expected impacts", number(hits.total), note, key="impact.impacts.total")


def _drivers(impact: ImpactResult) -> Iterator[str]:
    units, failures = ranked(impact), impact.failures
    if failures.expected > 0 and units:
        yield _leading_units(impact, units)
        yield _harmful_particles(impact)
    if failures.untested_share:
        yield f"{percent(failures.untested_share)} of the risk lies outside the tested range of the limit equations."
    if impact.joint_kills and failures.expected > 0:
        yield (
            f"{percent(impact.joint_kills_expected / failures.expected)} of failures take two units or more at once, "
            f"most often {listed(impact.joint_kills[0].components, 4)}."
        )
    worn = [
        (risk.expected_efficiency, name)
        for name, risk in units
        if risk.degrades and risk.expected_efficiency is not None
    ]
    if worn:
        efficiency, name = min(worn)
        spread = impact.components[name].efficiency_percentiles
        likely = f" (5th to 95th percentile: {percent(spread.p05)} to {percent(spread.p95)})" if spread else ""
        yield f"Hits wear {name} down to an expected efficiency of {percent(efficiency)}{likely}."


def _leading_units(impact: ImpactResult, units: list[tuple[str, ComponentRisk]]) -> str:
    name, risk = units[0]
    sentence = (
        f"{name} causes {percent(risk_share(impact, risk))} of the risk"
        if len(units) > 1
        else f"{name} bears all the risk"
    )
    if risk.entries:
        entry = risk.entries[0]
        how_much = "mostly" if entry.share > 0.5 else f"{percent(entry.share)} of it"
        sentence += f", {how_much} through {way_in(name, entry)}"
    following = [
        f"{name} ({percent(share)})" for name, risk in units[1:3] if (share := risk_share(impact, risk) or 0) >= 0.01
    ]
    return f"{sentence}; then {listed(following)}." if following else f"{sentence}."


def _harmful_particles(impact: ImpactResult) -> str:
    by = impact.failures.by
    source = max(by.source, key=lambda each: by.source[each])
    cause = "Debris causes" if source == "debris" else "Meteoroids cause"
    below = np.cumsum(by.diameter) / by.diameter.sum()
    first, last = np.searchsorted(below, [0.1, 0.9])
    edges = impact.bins.diameter_m
    # The end bins also hold whatever lies beyond them.
    sizes = f"{length(edges[first])} to {length(edges[last + 1])}"
    if last == len(below) - 1:
        sizes = f"{length(edges[first])} or more"
    elif first == 0:
        sizes = f"under {length(edges[last + 1])}"
    share = percent(by.source[source] / sum(by.source.values()))
    return f"{cause} {share} of failures; most of the harmful particles measure {sizes}."
