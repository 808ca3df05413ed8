"""The charts, pictures and tables of the reliability section."""

from collections.abc import Iterator
from datetime import datetime, time, timedelta
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from spacerisk.analyses.records import present
from spacerisk.analyses.reliability.result import Band, Curve, Deadline, Decision, ReliabilityResult
from spacerisk.constants import YEAR_S
from spacerisk.reliability.open_psa.export import export_open_psa
from spacerisk.report import charts
from spacerisk.report.blocks import Block, Cell, Chart, Heading, Picture, Table, Text
from spacerisk.report.sections.reliability import trees
from spacerisk.report.sections.reliability.block_diagram import block_diagram, redundancy_text
from spacerisk.report.sections.reliability.drawing import SHADING
from spacerisk.report.sections.reliability.fault_tree import fault_tree
from spacerisk.report.sections.reliability.headline import CAUSES, deadline_text, interval_text
from spacerisk.report.sections.reliability.wear import fitted_wear_blocks
from spacerisk.report.words import counted, listed, number, percent, probability
from spacerisk.study.assessment import Assessment

_CASES = {
    "all_causes": "All causes",
    "without_wear": "Without wear",
    "without_impacts": "Without impacts",
    "random_only": "Random failures only",
}


def blocks(results: Assessment) -> list[Block]:
    found = present(results.reliability)
    assert found is not None
    return [
        *_curves(found),
        *trees.blocks(found),
        *_pictures(found),
        *_decision(found),
        *_drivers(found),
        *_record(found),
        *fitted_wear_blocks(found),
        *_items(found),
    ]


def exports(results: Assessment) -> dict[str, str | bytes]:
    found = results.reliability
    if found is None or (tree := found.tree) is None:
        return {}
    return {
        "fault-tree.xml": export_open_psa(tree.logic, tree.root, found.top, tree.labels, tree.probabilities, tree.names)
    }


def _chance(value: float | None) -> Cell:
    return Cell(probability(value), value)


def _curves(found: ReliabilityResult) -> Iterator[Block]:
    band = found.update.band if found.update else None
    caption = ""
    if found.update:
        caption = (
            f"The band holds the true survival with {percent(found.update.credibility)} probability, given the record."
        )
    if found.curve:
        is_outcome = found.top in found.design.rules_for
        title = f"Probability that {found.top} has not occurred" if is_outcome else f"Survival of {found.top}"
        yield _curve_chart(found, title, found.curve, band, [], caption)
    if decision := found.decision:
        markers = [charts.marker(f"required {decision.required_probability:g}", y=decision.required_probability)]
        if decision.last_yr and decision.last_yr <= decision.curve.time_yr[-1]:
            markers.append(charts.marker(deadline_text(decision), x=_along(found, [decision.last_yr])[0]))
        caption = f"Disposal is possible unless this has failed or occurred: {listed(decision.needs)}."
        yield _curve_chart(
            found, "Probability that disposal is still possible", decision.curve, decision.band, markers, caption
        )
    if curve := found.curve:
        rows = list(zip(curve.time_yr, curve.survival, curve.failure_probability, strict=True))
        yield Table(
            "Survival", ("Time (yr)", "Survival", "Failure probability"), rows, csv="reliability-curve", shown=0
        )


def _along(found: ReliabilityResult, years: ArrayLike) -> list[Any]:
    """Dates where the model has them, and they fit a calendar."""
    spans = np.asarray(years).tolist()
    if not _is_dated(found):
        return list(spans)
    start = datetime.combine(found.start_date or datetime.min, time())
    return [(start + timedelta(seconds=span * YEAR_S)).isoformat(timespec="minutes") for span in spans]


def _is_dated(found: ReliabilityResult) -> bool:
    return found.start_date is not None and found.horizon_yr < 300


def _curve_chart(
    found: ReliabilityResult, title: str, curve: Curve, band: Band | None, markers: list[dict[str, Any]], caption: str
) -> Chart:
    along = _along(found, curve.time_yr)
    data = [charts.band("credible band", _along(found, band.time_yr), band.low, band.high)] if band else []
    data.append(charts.line("predicted" if curve.predicted is None else "updated", along, curve.survival))
    if curve.predicted is not None:
        data.append(charts.line("predicted", along, curve.predicted, 1))
    x_axis = (
        charts.axis("Date", type="date")
        if _is_dated(found)
        else charts.axis("Time from now (yr)" if found.age_yr else "Time (yr)")
    )
    layout = {"xaxis": x_axis, "yaxis": charts.axis("Probability"), "shapes": markers}
    return Chart(title, data, layout, caption, wide=found.decision is None)


def _pictures(found: ReliabilityResult) -> Iterator[Block]:
    if svg := block_diagram(found):
        works = (
            "It works while a path from left to right does"
            if found.top in found.design.blocks
            else "The blocks that the rules name"
        )
        caption = f"{works}. Figures are survivals at the horizon; a dashed wire leads to a standby spare. {SHADING}"
        yield Picture("Block diagram", svg, caption)
    if svg := fault_tree(found):
        caption = (
            "Figures are probabilities of failure at the horizon, from all causes. A triangle marks a branch that is "
            "drawn elsewhere, or left out for room. CF is the chance that a rule fires once its condition holds."
        )
        yield Picture("Fault tree", svg, caption)


def _deadline(deadline: Deadline) -> Cell:
    return Cell(deadline_text(deadline), str(deadline.last_date) if deadline.last_date else deadline.last_yr)


def _decision(found: ReliabilityResult) -> Iterator[Block]:
    if (decision := found.decision) is None:
        return
    yield Heading("Extend or deorbit")
    if interval := decision.interval:
        yield Text(
            f"The wear is fitted to the flight log, so the deadline is uncertain: {interval_text(interval)}. At the "
            f"horizon, the same interval of the probability of disposal is {probability(interval.probability_low)} to "
            f"{probability(interval.probability_high)}."
        )
    has = {"without_wear": "wear" in found.causes, "without_impacts": "impact" in found.causes}
    shown = [case for case in _CASES if has.get(case, case == "all_causes" or all(has.values()))]
    rows = [(_CASES[case], *(_deadline(cases[case]) for cases in decision.cases.values())) for case in shown]
    title = f"Until when disposal keeps a probability of {decision.required_probability:g}"
    yield Table(
        title, ("Causes", *(f"With {rates} rates" for rates in decision.cases)), rows, csv="reliability-decision"
    )
    if decision.after_loss:
        columns = ("One more loss of", "Last date" if found.start_date else "Time left", "Brought forward by (yr)")
        losses = [(name, _deadline(after), _advance(decision, after)) for name, after in decision.after_loss.items()]
        caption = (
            "Each row supposes that the unit fails at the start of the horizon, and that the rates stay as they are."
        )
        yield Table("What one more failure would do", columns, losses, caption, "reliability-after-loss", 15)


def _advance(decision: Decision, after: Deadline) -> Cell:
    if decision.last_yr is None or after.last_yr is None:
        return Cell("–")
    return Cell(f"{decision.last_yr - after.last_yr:.2f}", decision.last_yr - after.last_yr)


def _drivers(found: ReliabilityResult) -> Iterator[Block]:
    if found.single_points is None:
        return
    yield Heading("What makes it fail")
    if ranked := [each for each in found.importance if (each.fussell_vesely or 0) > 0][:12]:
        shares = {"Fussell–Vesely": [100 * (each.fussell_vesely or 0) for each in ranked]}
        axis, caption = (
            charts.axis("Risk removed (%)"),
            "The share of the risk that would go if the event could not occur.",
        )
        yield charts.bar_chart(
            "Importance", [each.event for each in ranked], shares, axis, caption=caption, wide=len(found.causes) < 2
        )
    if len(found.causes) > 1:
        names = [CAUSES[name] for name in found.causes]
        caption = "A failure that takes several causes together is shared evenly among them."
        split = {"Share": [100 * cause.share for cause in found.causes.values()]}
        yield charts.bar_chart("Causes", names, split, charts.axis("Share of the risk (%)"), caption=caption)
        rows = [
            (name.capitalize(), Cell(percent(cause.share), cause.share), _chance(cause.alone), _chance(cause.without))
            for name, cause in zip(names, found.causes.values(), strict=True)
        ]
        yield Table(
            "Failure probability by cause",
            ("Cause", "Share", "From it alone", "Without it"),
            rows,
            csv="reliability-causes",
        )
    yield from _defeated_sets(found)
    if found.single_points:
        yield Text(f"Single points of failure, the likeliest first: {listed(found.single_points, 30)}.")
    else:
        yield Text("There is no single point of failure.")
    yield from _cut_sets(found)
    yield from _importance(found)


def _defeated_sets(found: ReliabilityResult) -> Iterator[Block]:
    if found.defeated_sets:
        columns = ("Redundant set", "Most often through", "Probability", "Share of its failures")
        rows = [
            (
                each.item,
                " + ".join(each.components),
                _chance(each.probability),
                Cell(percent(each.share_of_its_failures), each.share_of_its_failures),
            )
            for each in found.defeated_sets
        ]
        caption = "These lie in line. Move them apart, or put a wall between them. Break-up is not counted here."
        yield Table("Redundancy that one particle can defeat", columns, rows, caption, "reliability-defeated-sets")
    elif "impact" in found.causes:
        yield Text("Short of break-up, no shot line that was cast defeats a redundant set of units placed one by one.")


def _cut_sets(found: ReliabilityResult) -> Iterator[Block]:
    if (cut_sets := found.cut_sets) is None:
        return
    rows = [
        (
            " AND ".join(each.events) or "(it has already failed)",
            each.failures,
            Cell("≤ " * each.is_upper_bound + probability(each.probability), each.probability),
        )
        for each in cut_sets.most_probable
    ]
    caption = (
        f"A minimal cut set is a smallest set of events that fails the system: {counted(cut_sets.count, 'set')} in all"
    )
    caption += "." if cut_sets.complete else ", the rarest joint kills aside."
    if any(each.is_upper_bound for each in cut_sets.most_probable):
        caption += " Those marked ≤ take a standby spare to be always on."
    if rows:
        yield Table(
            "Most probable cut sets", ("Events", "Failures", "Probability"), rows, caption, "reliability-cut-sets", 12
        )


def _importance(found: ReliabilityResult) -> Iterator[Block]:
    columns = ("Event", "Probability", "Fussell–Vesely", "Birnbaum", "Achievement worth", "Reduction worth")
    rows = [
        (
            each.event,
            _chance(each.probability),
            each.fussell_vesely,
            each.birnbaum,
            each.achievement_worth,
            "infinite" if each.reduction_worth_infinite else each.reduction_worth,
        )
        for each in found.importance
    ]
    caption = (
        "Birnbaum: the failure probability with the event, less that without it. Achievement worth: the factor by "
        "which the risk rises once the event has occurred. Reduction worth: that by which it falls if it never does."
    )
    if rows:
        yield Table("Importance of each event", columns, rows, caption, "reliability-importance", 12)


def _record(found: ReliabilityResult) -> Iterator[Block]:
    if found.update or found.flight_record:
        yield Heading("The flight record")
    if record := found.flight_record:
        lost = listed(
            (f"{count} in {name}" if name in found.design.blocks else name for name, count in record.lost.items()), 12
        )
        yield Text(
            f"{record.spacecraft} was launched on {record.launch} and is {number(found.age_yr or 0)} years old on "
            f"{found.start_date}. It has lost {lost or 'nothing'}. The log covers {record.fleet} spacecraft."
        )
    if update := found.update:
        share = percent(update.credibility)
        columns = (
            "Component",
            "Time on (h)",
            "Failures",
            "Predicted (FIT)",
            "Updated (FIT)",
            "Low (FIT)",
            "High (FIT)",
        )
        rows = [
            (name, rate.time_h, rate.failures, rate.predicted_fit, rate.updated_fit, rate.low_fit, rate.high_fit)
            for name, rate in update.components.items()
        ]
        caption = (
            f"A FIT is one failure in 1e9 hours. Updated rates are at {percent(update.confidence)} confidence; low and "
            f"high bound the {share} credible interval. The survival at the horizon was predicted as "
            f"{probability(update.predicted_survival)} and is now {probability(found.survival)}, with a {share} "
            f"interval of {probability(update.survival_low)} to {probability(update.survival_high)}."
        )
        yield Table("Failure rates", columns, rows, caption, "reliability-rates")


def _items(found: ReliabilityResult) -> Iterator[Block]:
    design = found.design
    if not found.items:
        return
    yield Heading("Every item")
    rows = [
        (
            name,
            redundancy_text(design.blocks[name])
            if name in design.blocks
            else "component"
            if name in design.parts
            else "outcome",
            _chance(item.survival),
            _chance(item.failure_probability),
        )
        for name, item in sorted(found.items.items(), key=lambda entry: -(entry[1].failure_probability or 0))
    ]
    caption = "A component that is copied in a block stands here for one copy that is on."
    yield Table(
        "At the horizon", ("Item", "Kind", "Survival", "Failure probability"), rows, caption, "reliability-items", 15
    )
    if found.changed_rules:
        changes = [(each.rule, each.now or "dropped", each.reason, each.source) for each in found.changed_rules]
        caption = (
            "Equipment that this spacecraft lacks is struck from each rule, and a rule with nothing left is dropped."
        )
        yield Table(
            "Rules that did not fit", ("Rule", "Now", "Why", "From"), changes, caption, "reliability-changed-rules", 60
        )
