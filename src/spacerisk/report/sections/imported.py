"""Our figures beside those of the tool that the project came from, and what could not be carried over."""

from spacerisk.analyses.headlines import label_of, requirement_label
from spacerisk.analyses.imported import ImportedResult, OtherSpacecraft, Pair
from spacerisk.analyses.records import present
from spacerisk.names import split_key
from spacerisk.report.blocks import Block, Cell, Chart, Figure, Summary, Table, Text
from spacerisk.report.charts import axis, bar_chart
from spacerisk.report.words import counted, listed, number
from spacerisk.report.writer import SectionWriter
from spacerisk.study.assessment import Assessment

_PART = ("disposal", "reentry", "components")
_DEMISE = "demise_altitude_km"
_LABELS = {
    _DEMISE: "demise altitude (km)",
    "survives": "reaches the ground",
    "impact_energy_j": "impact energy (J)",
    "casualty_area_m2": "casualty area (m²)",
    "landed_mass_kg": "landed mass (kg)",
    "disposal.reentry.casualty_area_m2": "Casualty area (m²)",
    "disposal.natural_lifetime_yr": "Orbital lifetime with no disposal (yr)",
}
_MOST_TILES, _MOST_BARS = 3, 30


def _part(pair: Pair) -> tuple[str, str] | None:
    """The part and the figure, where the pair is of one part."""
    key = split_key(pair.key)
    return (key[3], key[4]) if key[:3] == _PART and len(key) == 5 else None


def pair_label(pair: Pair) -> str:
    if part := _part(pair):
        return f"{part[0]}: {_LABELS.get(part[1], part[1])}"
    return _LABELS.get(pair.key) or label_of(pair.key)


def pair_value(value: float | bool | None) -> str:
    return ("yes" if value else "no") if isinstance(value, bool) else number(value)


def _fates(results: Assessment, result: ImportedResult) -> dict[str, tuple[float, float]]:
    """Our and their demise altitude of each part that both release. It is zero for one that lands."""
    parts = results.disposal.reentry.components if results.disposal and results.disposal.reentry else {}
    found = {}
    for pair in result.comparison:
        name, figure = _part(pair) or ("", "")
        if name in parts and (figure == _DEMISE or (figure == "survives" and pair.theirs)):
            found[name] = parts[name].demise_altitude_km or 0.0, pair.theirs if figure == _DEMISE else 0.0
    return found


def summary(results: Assessment) -> Summary:
    result = present(results.imported)
    tiles = [
        Figure(
            pair_label(pair),
            f"{pair_value(pair.ours)} | {pair_value(pair.theirs)}",
            f"ours | {result.tool}'s",
            key=pair.key,
        )
        for pair in result.comparison
        if not _part(pair)
    ]
    lines = []
    if fates := _fates(results, result):
        differ = [name for name, (ours, theirs) in fates.items() if bool(ours) != bool(theirs)]
        gaps_km = [abs(ours - theirs) for ours, theirs in fates.values() if ours and theirs]
        text = f"The two tools agree on the fate of {len(fates) - len(differ)} of {counted(len(fates), 'part')}"
        text += f", and differ on {listed(differ)}." if differ else "."
        lines.append(text + (f" Demise altitudes differ by up to {max(gaps_km):.1f} km." if gaps_km else ""))
    if not result.comparison:
        lines.append(f"The project holds no result of {result.tool}'s for these inputs.")
    elif result.changed:
        lines.append(f"Values were set on top of the project, and {result.tool}'s figures are from before that.")
    for name, other in result.others.items():
        missed = [clause for clause, verdict in other.verdicts.items() if verdict == "missed"]
        lines.append(f"The project also holds {name}, which misses {listed(missed) if missed else 'no requirement'}.")
    if result.not_carried:
        lines.append(f"{counted(len(result.not_carried), 'thing')} could not be carried over.")
    return Summary(tiles[:_MOST_TILES], lines)


def _row(pair: Pair, prefix: str = "") -> list[object]:
    ours, theirs = pair.ours, pair.theirs
    ratio = ours / theirs if ours is not None and theirs and not isinstance(theirs, bool) else None
    label = prefix + pair_label(pair) + (f", ours under {pair.debris_model}" if pair.debris_model else "")
    return [label, Cell(pair_value(ours), ours), Cell(pair_value(theirs), theirs), ratio, pair.source]


def _chart(fates: dict[str, tuple[float, float]], tool: str) -> Chart:
    names = sorted(fates, key=lambda name: -abs(fates[name][0] - fates[name][1]))[:_MOST_BARS]
    series = {label: [fates[name][side] for name in names] for side, label in enumerate(("spacerisk", tool))}
    caption = "The parts on which the tools differ most come first. One with no bar reaches the ground."
    return bar_chart("Demise altitude", names, series, axis("Altitude (km)"), stacked=False, caption=caption, wide=True)


def _clauses(other: OtherSpacecraft, verdict: str) -> str:
    return ", ".join(requirement_label(key) for key, each in other.verdicts.items() if each == verdict.lower())


def blocks(results: Assessment) -> list[Block]:
    result = present(results.imported)
    found: list[Block] = []
    if any(map(any, (fates := _fates(results, result)).values())):
        found.append(_chart(fates, result.tool))
    rows = [_row(pair) for pair in result.comparison]
    rows += [_row(pair, f"{name}: ") for name, other in result.others.items() for pair in other.comparison]
    if rows:
        caption = (
            f"{result.tool}'s figures are read from the project, and were not computed here. They hold for its inputs "
            "at the import. Every verdict rests on ours. A dash is a figure that this run does not have. "
            "A part that lands with under 15 J has no casualty area here."
        )
        columns = ["Figure", "spacerisk", result.tool, "Ratio", f"Source of {result.tool}'s"]
        found.append(Table(f"Our figures beside {result.tool}'s", columns, rows, caption, csv="imported-comparison"))
    if result.others:
        columns = ["Spacecraft", "Lifetime (yr)", "Expected casualties", "Met", "Missed", "Not assessed"]
        rows = [
            [name, other.lifetime_yr, other.expected_casualties, *(_clauses(other, word) for word in columns[3:])]
            for name, other in result.others.items()
        ]
        found.append(Table("The project's other spacecraft", columns, rows, csv="imported-spacecraft"))
    return found + [Text(f"Not carried over: {sentence}", "unsure") for sentence in result.not_carried]


SECTION = SectionWriter("imported", "Beside the project's own tool", summary, blocks)
