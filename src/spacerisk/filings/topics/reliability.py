"""The probability that disposal works, and the figures with its failure weighed in."""

from collections.abc import Sequence

from spacerisk.analyses.copies import copies
from spacerisk.constants import YEAR_S
from spacerisk.filings.draft import Draft, exact
from spacerisk.filings.verdicts import verdicts
from spacerisk.model.model import Component
from spacerisk.reliability.rules import parse_rule
from spacerisk.report.words import listed, percent

_FIT_PER_S = 1e-9 / 3600
_WEIGHTED = {
    "Lifetime after the mission or the failure": "lifetime_yr",
    "Collision from 10 cm, whole life": "collision.whole_life.probability_10cm",
    "Collision from 1 cm, after the mission or the failure": "collision.decay.probability_1cm",
    "Expected casualties": "expected_casualties",
}


def _below(draft: Draft, items: Sequence[str]) -> list[str]:
    from spacerisk.analyses.reliability.system import system

    return list(system(draft.evidence.run).design.below(items))


def needed_components(draft: Draft) -> list[str]:
    disposal = draft.results.disposal
    needed = set(_below(draft, disposal.success.needs)) if disposal and disposal.success else set()
    return [name for name in draft.model.components if name in needed]


def laws_and_logic(draft: Draft, items: Sequence[str], subject: str) -> None:
    """The inputs of the probability that any of these items fails."""
    below, counts, parts = set(_below(draft, items)), copies(draft.model), draft.model.components
    rows = ([name, f"{counts.get(name, 1):,}", _law(part)] for name, part in parts.items() if name in below)
    draft.table(f"Failure laws of the parts behind {subject}", ["Part", "Copies", "Law"], rows, 3, 1, 5)
    title = f"The logic of {subject}. In a rule, a name means that it has failed"
    draft.table(title, ["Item", "Logic"], _logic(draft, below), 1, 3)
    if (asked := draft.model.reliability) and (files := [path.name for path in asked.open_psa]):
        draft.text(f"The gates and basic events of the fault tree in {listed(files)} are not reprinted here.")


def disposal_reliability(draft: Draft) -> None:
    if (disposal := draft.results.disposal) and (odds := disposal.success):
        draft.text(
            "The probability is that of the model's reliability logic, from launch to the end of disposal. Disposal "
            f"fails with any of these items: {listed(odds.needs, 20)}."
        )
        laws_and_logic(draft, odds.needs, "a failed disposal")
        figures = {
            "Counting failures alone": "disposal.success.without_impacts",
            "Counting failures and impacts": "disposal.success.probability",
        }
        draft.figures("Probability that disposal succeeds", figures)
    verdicts(draft, "reliability", "Verdicts on the success of disposal")
    _weighted(draft)


def _law(component: Component) -> str:
    laws = [] if component.failure_rate is None else [exact(component.failure_rate / _FIT_PER_S, "FIT")]
    for wear in component.wear_laws:
        if wear.normal:
            laws.append(f"normal life of {_years(wear.normal.mean)} ± {_years(wear.normal.deviation)}")
        elif wear.lognormal:
            laws.append(f"lognormal life, median {_years(wear.lognormal.median)}, sigma {wear.lognormal.sigma:g}")
        elif wear.weibull is None or isinstance(wear.weibull, str):
            laws.append("Weibull life fitted to the flight log")
        else:
            laws.append(f"Weibull life, scale {_years(wear.weibull.scale)}, shape {wear.weibull.shape:g}")
    if component.failure_probability:
        laws.append(f"a fixed probability of {exact(component.failure_probability)}")
    if isinstance(component.duty_cycle, float) and component.duty_cycle < 1:
        laws.append(f"on {percent(component.duty_cycle)} of the time")
    if component.experience:
        laws.append("updated by flight experience")
    return "; ".join(laws) or "no rate of its own"


def _years(time_s: float) -> str:
    return exact(time_s / YEAR_S, "yr")


def _logic(draft: Draft, needed: set[str]) -> list[list[str]]:
    rows = []
    for name in (name for name in draft.model.blocks if name in needed):
        block = draft.model.blocks[name]
        need = block.need or (1 if block.form == "any" else block.fitted)
        spares = ", with spares on standby" if block.spares == "standby" else ""
        shared = f", with a common-cause share of {percent(block.common_cause.beta)}" if block.common_cause else ""
        lost = f", of which {block.lost} are lost" if block.lost else ""
        rows.append([name, f"Works with {need} of {block.fitted}: {listed(block.members, 20)}{lost}{spares}{shared}."])
    rules = (rule for rule in map(parse_rule, draft.model.rules) if rule.outcome in needed)
    return rows + [[rule.outcome, str(rule)] for rule in rules]


def _weighted(draft: Draft) -> None:
    if not (draft.results.disposal and draft.results.disposal.weighted):
        return
    key = "disposal.weighted"
    draft.text(
        "The verdicts on lifetime and collisions take it that disposal works. The table below weighs in the "
        f"probability of {draft.figure(f'{key}.failure_probability')} that the spacecraft dies first, and is left "
        "where it is."
    )
    cases = {"If disposal works": f"{key}.on_success", "If it fails": f"{key}.on_failure", "Weighted mean": key}
    rows = ([label, *(draft.figure(f"{case}.{name}") for case in cases.values())] for label, name in _WEIGHTED.items())
    draft.table("Figures weighted by the failure of disposal", ["Figure", *cases], rows)
    draft.cautions_on(f"{key}.{name}" for name in _WEIGHTED.values())
