"""The verdict and the compliance matrix."""

from spacerisk.analyses.compliance import OWN_LIMITS, ComplianceResult, Tally
from spacerisk.analyses.records import present
from spacerisk.compliance.clauses import DECLARED, Finding, NotChecked
from spacerisk.model.bounds import unit_of
from spacerisk.report.blocks import Block, Cell, Figure, Summary, Table, Text, Tone
from spacerisk.report.coverage import (
    HOW_TO_ACCEPT,
    accepted_keys,
    caution_lines,
    cautions_on,
    notes_cell,
    omissions_csv,
)
from spacerisk.report.words import counted, number, percent, probability
from spacerisk.report.writer import SectionWriter
from spacerisk.study.assessment import Assessment

_TONES: dict[str, Tone] = {"met": "good", "missed": "bad", "not assessed": "unsure", "not applicable": ""}
_SIGNS = {"<": "<", "<=": "≤", ">": ">", ">=": "≥"}
_MARGIN = (
    "The margin is the room left, as a share of the limit. For a probability that must be near 1, it is a share of "
    "the risk allowed: 0.95 against 0.9 is +50 %."
)
_LEGEND = (
    "A row that is not assessed or not checked is not a pass. The grade is that of our evidence for the wording: "
    "A, the rule's own text; B, a secondary source; C, unconfirmed; D, derived. Check the current text before you file."
)


def summary(results: Assessment) -> Summary:
    compliance = present(results.compliance)
    figures = [_headline(name, tally, _rows_of(name, compliance)) for name, tally in compliance.standards.items()]
    missed = [row for row in compliance.clauses if row.verdict == "missed"]
    missed.sort(key=lambda row: row.margin or 0.0)
    drivers = [f"Missed, {_name(row, compliance)}: {_against(row)}." for row in missed[:6]]
    if not missed and (met := [row for row in compliance.clauses if row.margin]):
        tightest = min(met, key=lambda row: row.margin or 0.0)
        name = _name(tightest, compliance)
        drivers.append(f"The least margin, {percent(tightest.margin)}, is on {name}: {_against(tightest)}.")
    if marginal := [row for row in compliance.clauses if row.marginal]:
        others = f" and {len(marginal) - 1} more" if len(marginal) > 1 else ""
        text = f"Marginal: {_name(marginal[0], compliance)}{others}. {marginal[0].remark}"
        drivers.insert(min(len(drivers), 3), text)
    if open_rows := [row for row in compliance.clauses if row.verdict == "not assessed"]:
        first = open_rows[0]
        others = f" and {len(open_rows) - 1} more" if len(open_rows) > 1 else ""
        why = next((each.what for each in first.omissions if each.bars_a_pass), first.remark)
        text = f"Not assessed, and so not passed: {_name(first, compliance)}{others}. {why}"
        drivers.insert(min(len(missed), 2), text.strip())
    return Summary(
        figures,
        drivers,
        caution_lines(compliance.clauses, _subject),
        leading=3 + bool(marginal) + bool(marginal and open_rows),
    )


def _rows_of(standard: str, compliance: ComplianceResult) -> list[Finding]:
    return [row for row in compliance.clauses if row.standard == standard]


def _headline(name: str, tally: Tally, rows: list[Finding]) -> Figure:
    """A standard's tile counts the clauses met, since a bare "Met" would read as a pass of all of it."""
    own = name == OWN_LIMITS
    label = "Own limits" if own else _short_title(tally)
    counts = {"met": tally.passed, "missed": tally.missed, "not assessed": tally.not_assessed}
    notes = [", ".join(f"{count} {word}" for word, count in counts.items() if count) or "no clause applies"]
    if tally.met and not own:
        notes = [] if tally.not_checked else ["all that apply"]
    if tally.not_checked:
        notes.append(f"{counted(tally.not_checked, 'other topic')} not checked")
    if accepted := accepted_keys(rows):
        notes.append(f"{counted(len(accepted), 'omission')} accepted")
    if warnings := cautions_on(rows):
        notes.append(counted(len(warnings), "warning"))
    note = "; ".join(notes)
    if tally.met is None:
        return Figure(label, "Incomplete", note, tone="unsure")
    if not tally.met:
        return Figure(label, "Missed", note, tone="bad")
    return Figure(label, "Met" if own else f"{counted(tally.passed, 'clause')} met", note, tone="good")


def _subject(row: Finding) -> str:
    return row.title[:1].lower() + row.title[1:]


def _short_title(tally: Tally) -> str:
    return tally.title.split(",")[0]


def _name(row: Finding, compliance: ComplianceResult) -> str:
    title = _subject(row)
    if row.standard == OWN_LIMITS:
        return title.removesuffix(f" ({_unit(row.key)})")
    return f"{title} ({_short_title(compliance.standards[row.standard])}, {row.clause})"


def _unit(key: str) -> str:
    return unit_of(key).replace("2", "²").replace("3", "³")


def _against(row: Finding) -> str:
    if row.figure is None and row.figure_over is None and row.figure_under is None:
        return "it has no figure"
    under = f" under {row.debris_model}" if len(row.views) > 1 else ""
    return f"{figure_text(row)}{under}, where it must be {limit_text(row)}"


def _amount(value: float, key: str, digits: int = 3) -> str:
    unit = _unit(key)
    text = number(value, digits) if unit or digits > 3 else probability(value)
    return f"{text}\u00a0{unit}".strip().replace("e-", "e−")  # a hyphen would let the line break


def figure_text(row: Finding) -> str:
    if row.figure is None:
        bounds = {"over": row.figure_over, "under": row.figure_under}
        known = [f"{word} {_amount(bound, row.key)}" for word, bound in bounds.items() if bound is not None]
        return ", ".join(known) or "–"
    # Enough digits that a figure never looks equal to a limit that it is not.
    digits = 3
    while (
        row.margin and digits < 12 and _amount(row.figure, row.key, digits) == _amount(row.limit or 0, row.key, digits)
    ):
        digits += 1
    text, stderr = _amount(row.figure, row.key, digits), row.figure_stderr or 0.0
    # An error too small to change the digits shown is left to the CSV file.
    if stderr and _amount(row.figure - stderr, row.key, digits) != _amount(row.figure + stderr, row.key, digits):
        text += f" ±\u00a0{number(stderr, 1)}".replace("e-", "e−")
    return text + (" (declared)" if row.key.startswith(DECLARED) else "")


def limit_text(row: Finding) -> str:
    if row.limit is None:
        return "–"
    digits = 6 if float(f"{row.limit:.6g}") == row.limit else 4
    return f"{_SIGNS[row.sense]}\u00a0{_amount(row.limit, row.key, digits)}"


def margin_cell(row: Finding) -> Cell:
    if row.margin is None or row.limit == 0:
        return Cell("–")
    text = percent(abs(row.margin))
    if row.margin < -9:
        text = f"{number(1 - row.margin, 2)} × limit" if row.sense[0] == "<" else f"−{text}"
    elif row.margin:
        text = ("+" if row.margin > 0 else "−") + text
    text = text.replace(" ", "\u00a0")
    return Cell(text + (" or worse" if row.figure is None and row.margin <= 0 else ""), row.margin)


def _verdict(row: Finding) -> Cell:
    if row.within_stderr:
        return Cell(f"{row.verdict}, within the sampling error", row.verdict, "unsure")
    if row.marginal:
        return Cell("met, but marginal", row.verdict, "unsure")
    if row.verdict == "met" and accepted_keys([row]):
        return Cell("met, with omissions accepted", row.verdict, "good")
    return Cell(row.verdict, tone=_TONES[row.verdict])


def verdict_cells(row: Finding) -> tuple[Cell, str, str, str]:
    """A clause's verdict, figure, limit and margin, as the matrix shows them."""
    return _verdict(row), figure_text(row), limit_text(row), margin_cell(row).text


def blocks(results: Assessment) -> list[Block]:
    compliance = present(results.compliance)
    shown: list[Block] = [
        Text(_overall(compliance), "good" if compliance.met else "bad" if compliance.missed else "unsure")
    ]
    for name, tally in compliance.standards.items():
        rows, others = _rows_of(name, compliance), [row for row in compliance.not_checked if row.standard == name]
        shown.append(_own_limits(tally, rows) if name == OWN_LIMITS else _matrix(tally, rows, others))
    if any(each.bars_a_pass for row in compliance.clauses for each in row.omissions):
        shown.append(Text(HOW_TO_ACCEPT))
    shown.append(Text(_MARGIN if set(compliance.standards) == {OWN_LIMITS} else f"{_MARGIN} {_LEGEND}"))
    files = (_csv(compliance.clauses), omissions_csv(compliance.clauses), _not_checked_csv(compliance.not_checked))
    return [*shown, *(table for table in files if table.rows)]


def _overall(compliance: ComplianceResult) -> str:
    total = counted(compliance.passed + compliance.missed + compliance.not_assessed, "requirement")
    if compliance.met:
        marginal = sum(row.marginal for row in compliance.clauses)
        doubt = f", {marginal} of them marginally" if marginal else ""
        others = counted(len(compliance.not_checked), "other topic")
        rest = f" This is not a pass of a whole standard: {others} not checked." if compliance.not_checked else ""
        return f"Every requirement that was checked is met ({compliance.passed}){doubt}.{rest}"
    if not (compliance.missed or compliance.not_assessed):
        return "No clause applies to this model, so nothing is shown to be met."
    return f"Of {total}: {compliance.passed} met, {compliance.missed} missed, {compliance.not_assessed} not assessed."


def _matrix(tally: Tally, rows: list[Finding], not_checked: list[NotChecked]) -> Table:
    rows = sorted(rows, key=lambda row: row.verdict == "not applicable")
    cells: list[list[object]] = [
        [
            f"{row.clause}: {row.title}",
            _verdict(row),
            figure_text(row),
            limit_text(row),
            margin_cell(row),
            row.grade,
            _notes(row),
        ]
        for row in rows
    ]
    for other in not_checked:
        name = ": ".join(filter(None, (other.clause, other.title)))
        cells.append([name, "not\u00a0checked", "", "", "", "", other.note])
    notes = "What counts, and what to add".replace(" ", "\u00a0")  # unbroken, it keeps its column wide on a phone
    columns = ["Clause", "Verdict", "Figure", "Limit", "Margin", "Grade", notes]
    return Table(tally.title, columns, cells, tally.scope, shown=len(cells))


def _own_limits(tally: Tally, rows: list[Finding]) -> Table:
    cells = [
        [row.title, _verdict(row), figure_text(row), limit_text(row), margin_cell(row), _notes(row)] for row in rows
    ]
    return Table(tally.title, ["Result", "Verdict", "Figure", "Limit", "Margin", "Note"], cells, shown=len(cells))


def _notes(row: Finding) -> Cell:
    under = f"Debris model: {row.debris_model}." if row.debris_model else ""
    return notes_cell(" ".join(filter(None, (under, row.counts, row.remark))), row)


def _not_checked_csv(rows: list[NotChecked]) -> Table:
    cells = [[row.standard, row.clause, row.title, row.note] for row in rows]
    return Table("Not checked", ["standard", "clause", "title", "note"], cells, csv="compliance-not-checked", shown=0)


def _csv(rows: list[Finding]) -> Table:
    before = ["standard", "clause", "title", "verdict", "key"]
    before += ["figure", "figure_stderr", "figure_over", "sense", "limit"]
    after = ["margin", "within_stderr", "marginal", "grade", "counts", "note", "figure_under", "debris_model"]
    cells = [
        [*(getattr(row, name) for name in before), unit_of(row.key), *(getattr(row, name) for name in after)]
        for row in rows
    ]
    return Table("Compliance matrix", [*before, "unit", *after], cells, csv="compliance", shown=0)


SECTION = SectionWriter("compliance", "Verdict", summary, blocks)
