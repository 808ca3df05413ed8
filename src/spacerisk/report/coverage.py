"""What the headline figures and verdicts leave out, and the warnings that bear on them, as the report shows them."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace

from spacerisk.compliance.clauses import Finding
from spacerisk.compliance.coverage import Coverage, Omission
from spacerisk.names import Key
from spacerisk.report.blocks import Cell, Point, Summary, Table
from spacerisk.report.words import counted, listed

HOW_TO_ACCEPT = (
    "To leave something out on purpose, give the key shown after it, with your reason, under requirements.omissions."
)
TOO_KIND = "may be too kind"
_CAUSES_SHOWN = 2
_POINTS_SHOWN = 3
_KEYS_SHOWN = 4
_CAUTIONS_SHOWN = 3


def with_marks(summary: Summary, coverage_of: Callable[[Key], Coverage]) -> Summary:
    """A summary in which each figure that may flatter the design says so, with a line on what it leaves out."""
    figures, causes = [], dict[str, None]()
    for figure in summary.figures:
        omissions = coverage_of(figure.key).omissions if figure.key else ()
        if unaccepted := [each.what for each in omissions if each.bars_a_pass]:
            causes |= dict.fromkeys(unaccepted)
            note = "; ".join(filter(None, (TOO_KIND, figure.note)))
            figure = replace(figure, note=note, tone="bad" if figure.tone == "bad" else "unsure")
        elif accepted := {each.key for each in omissions if each.reason and each.bias != "harsh"}:
            note = "; ".join(filter(None, (figure.note, f"{counted(len(accepted), 'omission')} accepted")))
            figure = replace(figure, note=note)
        figures.append(figure)
    if not causes:
        return replace(summary, figures=figures)
    more = len(causes) - _CAUSES_SHOWN
    line = f"Why too kind: {' '.join(list(causes)[:_CAUSES_SHOWN])}" + f" And {more} more." * (more > 0)
    return replace(summary, figures=figures, warnings=[line, *summary.warnings])


def notes_cell(text: str, row: Finding) -> Cell:
    """`text`, then the user's reasons, which are never folded away, and the first few omissions and warnings."""
    reasons: dict[str, list[Omission]] = {}
    for each in row.omissions:
        if each.reason:
            reasons.setdefault(each.reason, []).append(each)
    points, folded = [], []
    for reason, accepted in reasons.items():
        keys, why = list(dict.fromkeys(each.key for each in accepted)), f"Reason: {reason.removesuffix('.')}."
        what = accepted[0].what if len(accepted) == 1 else f"{len(accepted)} omissions."
        points.append(Point("Left out on purpose.", f"{what} {why}", keys[:_KEYS_SHOWN]))
        if len(accepted) > 1:
            folded += [Point("Left out on purpose.", each.what, [each.key]) for each in accepted]
    unaccepted = [each for each in row.omissions if not each.reason]
    rest = [
        *(Point("Left out.", f"{e.what} {e.fix}", [e.key], "unsure") for e in unaccepted if e.bars_a_pass),
        *(Point("Warning.", each) for each in row.warnings),
        *(Point("On the safe side.", f"{e.what} {e.fix}") for e in unaccepted if not e.bars_a_pass),
    ]
    return Cell(text, points=points + rest[:_POINTS_SHOWN], more=rest[_POINTS_SHOWN:] + folded)


def accepted_keys(rows: Sequence[Finding]) -> set[str]:
    return {each.key for row in rows for each in row.omissions if each.reason}


def cautions_on(rows: Sequence[Finding]) -> dict[str, list[Finding]]:
    """Each warning that bears on a verdict of met or missed, with its rows. Those on a pass come first."""
    found: dict[str, list[Finding]] = {}
    for verdict in ("met", "missed"):
        for row in (row for row in rows if row.verdict == verdict):
            for warning in row.warnings:
                found.setdefault(warning, []).append(row)
    return found


def caution_lines(rows: Sequence[Finding], name: Callable[[Finding], str]) -> list[str]:
    """The first sentence of the first few such warnings, each with the verdicts that it bears on."""
    found = cautions_on(rows)
    lines = [
        f"Warning on {listed(dict.fromkeys(map(name, borne)), 3)}. {_first_sentence(warning)}"
        for warning, borne in list(found.items())[:_CAUTIONS_SHOWN]
    ]
    if (more := len(found) - _CAUTIONS_SHOWN) > 0:
        lines.append(f"The compliance matrix has {counted(more, 'more warning')}.")
    return lines


def _first_sentence(text: str) -> str:
    return re.split(r"(?<=\.) (?=[A-Z])", text, maxsplit=1)[0]


def omissions_csv(rows: Sequence[Finding]) -> Table:
    columns = ["key", "bias", "what", "fix", "reason"]
    cells = [
        [row.standard, row.clause, row.verdict, *(getattr(each, name) for name in columns)]
        for row in rows
        for each in row.omissions
    ]
    return Table("Omissions", ["standard", "clause", "verdict", *columns], cells, csv="compliance-omissions", shown=0)
