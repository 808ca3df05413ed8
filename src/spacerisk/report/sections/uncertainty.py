"""How far the figures move with the uncertain inputs, and which inputs move them."""

import numpy as np

from spacerisk.analyses.headlines import clauses_of, label_of, requirement_label, under_other_debris
from spacerisk.analyses.records import present
from spacerisk.model.study import Distribution
from spacerisk.report.blocks import Block, Cell, Chart, Figure, Summary, Table, Text, Tone
from spacerisk.report.charts import COLOURS, axis, bar_chart, marker
from spacerisk.report.words import counted, percent, probability
from spacerisk.report.writer import SectionWriter
from spacerisk.study.assessment import Assessment
from spacerisk.study.uncertainty import Chance, Spread, UncertaintyResult

_CHARTED = 6


def summary(results: Assessment) -> Summary:
    study = present(results.uncertainty)
    figures = []
    if study.all_met:
        unjudged = f"; {counted(len(study.not_assessed), 'requirement')} not assessed in some or all"
        note = f"{study.samples} samples{unjudged * bool(study.not_assessed)}"
        tone = _tone(study.all_met, max(study.not_assessed.values(), default=0.0))
        figures.append(Figure("Chance that every requirement is met", _chance(study.all_met, study), note, tone=tone))
    moved = _moved(study)
    figures += [
        Figure(
            label_of(key),
            f"{probability(each.low)} to {probability(each.high)}",
            f"{percent(study.confidence)} interval",
            key=key,
        )
        for key, each in list(moved.items())[:3]
    ]
    drivers = [
        f"{label_of(key)}: {name} explains {percent(share)} of the variance."
        for key, each in list(moved.items())[:3]
        for name, share in list(each.variance_shares.items())[:1]
    ]
    return Summary(figures, drivers or ["No figure that is followed moves with the uncertain inputs."])


def blocks(results: Assessment) -> list[Block]:
    study = present(results.uncertainty)
    shown: list[Block] = [
        Text(
            f"The model was run {study.samples} times, with each uncertain input drawn from its law. An input's "
            "share is the part of the figure's variance that it explains alone. The rest comes from inputs "
            "acting together."
        )
    ]
    for key, spread in list(_moved(study).items())[:_CHARTED]:
        limiting = [clause for clause in clauses_of(results.data) if clause.get("key") == key]
        limits = [clause["limit"] for clause in limiting if not under_other_debris(results.data, clause)]
        shares = dict(list(spread.variance_shares.items())[:10])
        shown.append(_distribution(key, spread, limits))
        percents = {"": [100 * share for share in shares.values()]}
        shown.append(bar_chart("Inputs that move it", list(shares), percents, axis("Share of the variance (%)")))
    tail = (1 - study.confidence) / 2
    columns = ["Figure", "Nominal", "Mean", f"{percent(tail)} quantile", "Median", f"{percent(1 - tail)} quantile"]
    rows = [
        [Cell(label_of(key), key), *(Cell(probability(x), x) for x in (s.nominal, s.mean, s.low, s.median, s.high))]
        for key, s in study.figures.items()
    ]
    chances = [
        [
            Cell(requirement_label(name), name),
            Cell(_chance(each, study), each.probability, _tone(each, study.not_assessed.get(name, 0.0))),
            Cell(percent(each.probability_stderr), each.probability_stderr),
            Cell(percent(share := study.not_assessed.get(name, 0.0)), share),
        ]
        for name, each in study.requirements.items()
    ]
    samples = [
        [*case.values(), *(float(spread.values[number]) for spread in study.figures.values())]
        for number, case in enumerate(study.cases)
    ]
    shown.append(Table("Intervals", columns, rows, csv="uncertainty"))
    assert results.model.uncertainty is not None
    laws = [[key, _law(law)] for key, law in results.model.uncertainty.vary.items()]
    shown.append(Table("Uncertain inputs", ["Value", "Law"], laws, csv="uncertainty-laws"))
    if chances:
        heading = ["Requirement", "Chance that it is met", "Standard error", "Samples not assessed"]
        shown.append(Table("Requirements", heading, chances, csv="uncertainty-requirements"))
    return [*shown, Table("Samples", [*study.cases[0], *study.figures], samples, csv="uncertainty-samples", shown=0)]


def _law(law: Distribution) -> str:
    ((name, given),) = law.model_dump(exclude_none=True).items()
    parts = [f"{key.replace('_', ' ')} {value}" for key, value in given.items()] if isinstance(given, dict) else given
    return f"{name}: {', '.join(map(str, parts))}"


def _moved(study: UncertaintyResult) -> dict[str, Spread]:
    return {key: spread for key, spread in study.figures.items() if spread.low != spread.high}


def _chance(chance: Chance, study: UncertaintyResult) -> str:
    """A chance in words, never as certainty, which a count of samples cannot show."""
    if chance.probability in (0, 1):
        return f"{'all' if chance.probability else 'none'} of {study.samples}"
    return percent(chance.probability)


def _tone(chance: Chance, not_assessed: float) -> Tone:
    return "good" if chance.probability == 1 else "bad" if chance.probability + not_assessed < 0.5 else "unsure"


def _distribution(key: str, spread: Spread, limits: list[float]) -> Chart:
    levels = np.linspace(0, 1, 101)
    values = np.quantile(spread.values, levels)
    curve = {"type": "scatter", "mode": "lines", "x": values, "y": 100 * levels, "line": {"color": COLOURS[0]}}
    wide = values[0] > 0 and values[-1] > 50 * values[0]
    layout = {
        "xaxis": axis(label_of(key), log=bool(wide)),
        "yaxis": axis("Samples at or below (%)"),
        "shapes": [marker("limit", x=limit) for limit in set(limits) if limit is not None],
    }
    return Chart(label_of(key), [curve], layout, height=280)


SECTION = SectionWriter("uncertainty", "Uncertainty", summary, blocks)
