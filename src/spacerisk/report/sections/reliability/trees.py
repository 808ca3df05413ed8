"""What fault trees and event trees add to the reliability section: bounds, sampled figures and sequences."""

from collections.abc import Iterator
from decimal import ROUND_CEILING, ROUND_FLOOR, Context

from spacerisk.analyses.reliability.result import ReliabilityResult
from spacerisk.analyses.reliability.tree_results import Bounds, EndState, Sampled
from spacerisk.report import charts
from spacerisk.report.blocks import Block, Cell, Chart, Figure, Heading, Table
from spacerisk.report.words import number, percent, probability, with_error

_CHARTED_TREES, _CHARTED_SEQUENCES, _HEADLINE_SEQUENCES = 4, 15, 3


def bounds_text(bounds: Bounds) -> str:
    """Rounded outward, so that the printed bounds still hold."""
    low = Context(4, ROUND_FLOOR).create_decimal(repr(bounds.low))
    high = Context(4, ROUND_CEILING).create_decimal(repr(bounds.high))
    return f"{float(low):.4g} to {float(high):.4g}"


def figures(found: ReliabilityResult) -> Iterator[Figure]:
    if found.bounds:
        yield Figure(
            f"Bounds on the probability that {found.top} fails",
            bounds_text(found.bounds),
            "no exact figure",
            key="reliability.failure_probability",
        )
    if sampled := found.sampled:
        yield Figure(
            "Mean over the uncertain parameters",
            with_error(sampled.mean, sampled.mean_stderr),
            _span(sampled),
            key="reliability.sampled.mean",
        )
    states = [(name, end, state) for name, ends in (found.sequences or {}).items() for end, state in ends.items()]
    for name, end, state in sorted(states, key=lambda each: -_most(each[2]))[:_HEADLINE_SEQUENCES]:
        yield Figure(
            f"Sequence {end}",
            _cell(state).text,
            f"after {name}; one of {len(states)}",
            key=("reliability", "sequences", name, end),
        )


def blocks(found: ReliabilityResult) -> Iterator[Block]:
    if sampled := found.sampled:
        yield Heading("Uncertain parameters")
        caption = (
            f"From {sampled.samples:,} samples; {_span(sampled)}. The mean is {number(sampled.mean)}; with each "
            f"parameter at its own mean the probability is {probability(found.failure_probability)}."
        )
        layout = {
            "xaxis": charts.axis(
                f"Probability of {found.top}", log=bool(0 < 10 * sampled.percentiles[0] < sampled.percentiles[-1])
            ),
            "yaxis": charts.axis("Samples below it (%)"),
        }
        yield Chart(
            "Spread of the probability", [charts.line("samples", sampled.percentiles, range(1, 100))], layout, caption
        )
    if found.sequences:
        yield Heading("Event trees")
        yield from _sequences(found.sequences)
    if bounded := {name: item.bounds for name, item in found.items.items() if item.bounds}:
        yield Heading("Bounds")
        rows = [(name, each.low, each.high) for name, each in bounded.items()]
        rows.sort(key=lambda row: (row[0] != found.top, -row[2]))
        caption = "The exact decision diagram of these items is too large. Each probability is certain to lie within."
        yield Table(
            "Items that have only bounds", ("Item", "At least", "At most"), rows, caption, "reliability-bounds", 12
        )


def _sequences(sequences: dict[str, dict[str, EndState]]) -> Iterator[Block]:
    for name, ends in list(sequences.items())[:_CHARTED_TREES]:
        ranked = sorted(((_most(state), end) for end, state in ends.items() if _most(state)), reverse=True)
        if ranked := ranked[:_CHARTED_SEQUENCES]:
            caption = "A sequence that has only bounds is drawn at the upper one." * any(
                s.bounds for s in ends.values()
            )
            bars = {"Probability": [chance for chance, _ in ranked]}
            axis = charts.axis("Probability", log=ranked[0][0] > 100 * ranked[-1][0])
            yield charts.bar_chart(f"Sequences after {name}", [end for _, end in ranked], bars, axis, caption=caption)
    states = [(name, end, state) for name, ends in sequences.items() for end, state in ends.items()]
    is_sampled = any(state.sampled for _, _, state in states)
    rows = [
        (name, end, _cell(state), *(_sampled_cells(state.sampled) if is_sampled else ())) for name, end, state in states
    ]
    columns = ("Initiating event", "Sequence", "Probability", *(("Sampled mean", "5 %", "95 %") if is_sampled else ()))
    caption = "An event that several systems share is counted once. Factors that the tree collects are included."
    yield Table("Every sequence", columns, rows, caption, "reliability-sequences", 20)


def _sampled_cells(sampled: Sampled | None) -> tuple[float | None, ...]:
    return (sampled.mean, sampled.low, sampled.high) if sampled else (None, None, None)


def _span(sampled: Sampled) -> str:
    return f"{percent(sampled.credibility)} lie from {number(sampled.low)} to {number(sampled.high)}"


def _most(state: EndState) -> float:
    return state.bounds.high if state.bounds else state.probability or 0.0


def _cell(state: EndState) -> Cell:
    if state.bounds:
        return Cell(text := bounds_text(state.bounds), text)
    value = state.probability
    return Cell(number(value) if value and value > 1 else probability(value), value)
