"""What to change: remedies for what is missed, then thicker walls and more spares, ranked by what they buy."""

from dataclasses import replace

from spacerisk.analyses.headlines import label_of
from spacerisk.analyses.records import present
from spacerisk.names import split_key
from spacerisk.report.blocks import Block, Cell, Heading, Summary, Table, Text
from spacerisk.report.charts import axis, bar_chart
from spacerisk.report.sections import remedies
from spacerisk.report.words import number, percent, probability
from spacerisk.report.writer import SectionWriter
from spacerisk.study.advice import THICKER, AdviceResult, Change
from spacerisk.study.assessment import Assessment
from spacerisk.study.digits import differ_as_shown

_OF_WALLS = f" A wall's outer and inner sheets were each made {percent(THICKER - 1)} thicker, and the better is shown."
_OF_SPARES = " A spare's mass is not counted, and one added to a list of named units has no place, so it is never hit."


def summary(results: Assessment) -> Summary:
    advice = _worth_showing(present(results.advice))
    if advice.misses:
        return Summary(drivers=remedies.sentences(results))
    drivers = [
        f"Thickening {_sheet(results, change)} from {change.before} to {change.after} adds "
        f"{number(change.added_mass_kg, 2)} kg and {_effect(advice, change)}: the most per kilogram."
        for change in advice.walls[:1]
        if change.gain > 0
    ]
    drivers += [
        f"One more spare in {change.subject} {_effect(advice, change)}."
        for change in advice.spares[:1]
        if change.gain > 0
    ]
    return Summary(drivers=drivers)


def blocks(results: Assessment) -> list[Block]:
    advice = _worth_showing(present(results.advice))
    if not (advice.walls or advice.spares):
        none = Text("No thicker wall and no further spare that was tried changes the figure in the digits shown.")
        return remedies.blocks(results) or [none]
    if not advice.misses:
        return _ranked(results, advice)
    return [*remedies.blocks(results), Heading("Other changes, whatever the requirements"), *_ranked(results, advice)]


def ranked_in_words(results: Assessment) -> list[tuple[Change, str, str]]:
    """The best thicker walls and spares, each with what it is and what it does."""
    advice, found = _worth_showing(present(results.advice)), []
    for change in (each for each in (*advice.walls[:3], *advice.spares[:2]) if each.gain > 0):
        if change.added_mass_kg is None:
            words, effect = f"Fit one more spare in {change.subject}", "It"
        else:
            words = f"Thicken {_sheet(results, change)} from {change.before} to {change.after}"
            effect = f"It adds {number(change.added_mass_kg, 2)} kg and"
        found.append((change, words, f"{effect} {_effect(advice, change)}."))
    return found


def _worth_showing(advice: AdviceResult) -> AdviceResult:
    def shown(changes: list[Change]) -> list[Change]:
        return [change for change in changes if differ_as_shown(advice.figure or 0.0, change.figure)]

    return replace(advice, walls=shown(advice.walls), spares=shown(advice.spares))


def _ranked(results: Assessment, advice: AdviceResult) -> list[Block]:
    figure, risk = label_of(advice.figure_key), _risk(advice)
    untried = f" Walls and blocks with less risk ({advice.untried}) went untried." if advice.untried else ""
    shown: list[Block] = [
        Text(
            f"Each change was made alone and the model run again. {figure}: {probability(advice.figure)} as designed."
            + _OF_WALLS * bool(advice.walls)
            + _OF_SPARES * bool(advice.spares)
            + untried
        )
    ]
    if advice.walls:
        removed = {"": [100 * (change.gain_per_kg or 0) / risk for change in advice.walls]}
        labels = [change.subject for change in advice.walls]
        shown.append(bar_chart("Thicker walls", labels, removed, axis("Risk removed per added kilogram (%/kg)")))
    if advice.spares:
        removed = {"": [100 * change.gain / risk for change in advice.spares]}
        labels = [change.subject for change in advice.spares]
        shown.append(bar_chart("One more spare", labels, removed, axis("Risk removed (%)")))
    rows = [
        [
            Cell(_changed(results, change), change.key),
            str(change.before),
            str(change.after),
            change.added_mass_kg,
            Cell(probability(change.figure), change.figure),
            Cell(_share(change.gain / risk), change.gain / risk),
        ]
        for change in (*advice.walls, *advice.spares)
    ]
    columns = ["Change", "From", "To", "Added mass (kg)", figure, "Share of the risk removed"]
    return [*shown, Table("Changes tried", columns, rows, csv="advice")]


def _risk(advice: AdviceResult) -> float:
    """The risk against which a gain is measured. For a probability that should rise, it is the distance from 1."""
    figure = advice.figure or 0.0
    return abs(1 - figure if advice.goal == "higher" and 0 <= figure < 1 else figure) or 1.0


def _share(share: float) -> str:
    return "under 0.01 %" if 0 < abs(share) < 1e-4 else percent(share)


def _changed(results: Assessment, change: Change) -> str:
    is_spare = change.added_mass_kg is None
    return f"Units in {change.subject}" if is_spare else f"Thickness of {_sheet(results, change)}"


def _effect(advice: AdviceResult, change: Change) -> str:
    label = label_of(advice.figure_key)
    return (
        f"takes the {label[0].lower()}{label[1:]} from {probability(advice.figure)} to {probability(change.figure)} "
        f"({_share(change.gain / _risk(advice))} of the risk)"
    )


def _sheet(results: Assessment, change: Change) -> str:
    layers = results.model.walls[change.subject].layers
    if sum(layer.thickness is not None for layer in layers) == 1:
        return change.subject
    ahead = layers[: int(split_key(change.key)[-2])]
    return f"the {'inner' if any(layer.thickness for layer in ahead) else 'outer'} sheet of {change.subject}"


SECTION = SectionWriter("advice", "What to change", summary, blocks)
