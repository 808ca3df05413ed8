"""The part of "What to change" that answers each missed requirement."""

from spacerisk.analyses.compliance import OWN_LIMITS
from spacerisk.analyses.records import present
from spacerisk.compliance.clauses import DECLARED, Finding
from spacerisk.model.bounds import unit_of
from spacerisk.report.blocks import Block, Cell, Table, Text, Tone
from spacerisk.report.words import listed, number, probability
from spacerisk.study.assessment import Assessment
from spacerisk.study.remedies.search import MOST_MISSES, Miss, Remedy

_TONES: dict[str, Tone] = {"met": "good", "missed": "bad"}
_SIGNS = {"<": "<", "<=": "≤", ">": ">", ">=": "≥"}
_MOST_SENTENCES = 3
_LONGEST_SETTINGS = 200
_METHOD = (
    "Each change was made alone and the model run again. It is the least step tried that meets the requirement, with "
    "any worse miss that it answers too, or else the greatest. Its cost and its mass are not counted."
)


def sentences(results: Assessment) -> list[str]:
    """The best remedy of each miss, once where it answers several, and then the next best."""
    misses: list[Miss] = [miss for miss in present(results.advice).misses if miss.searched]
    rows = _rows(results)
    said: dict[tuple[str, str], list[Miss]] = {}  # the misses that share a change or a reason, with what it does
    answered: set[str] = set()
    leading: list[Miss] = []
    for miss in misses:
        if miss.id not in answered:
            leading.append(miss)
            answered.update(miss.remedies[0].also_met if miss.remedies else ())
            best = next(iter(miss.remedies), None)
            said.setdefault((best.settings, best.verdict) if best else (_why_none(rows, miss), ""), []).append(miss)
    lines = []
    for first, *same in said.values():
        line = _sentence(rows, first, first.remedies[0]) if first.remedies else _no_remedy(rows, first)
        also = f" and {_others(rows, [miss.id for miss in same])}" if same else ""
        lines.append(line.replace(f"{_name(rows[first.id])}:", f"{_name(rows[first.id])}{also}:", 1))
    others: dict[str, str] = {}
    for miss in leading:
        for each in miss.remedies[1:]:
            if each.verdict == "met" and (each.settings, "met") not in said:
                others.setdefault(each.settings, _sentence(rows, miss, each))
    return lines + list(others.values())[: max(0, _MOST_SENTENCES - len(lines))]


def blocks(results: Assessment) -> list[Block]:
    misses: list[Miss] = present(results.advice).misses
    if not misses:
        return []
    rows = _rows(results)
    shown: list[Block] = [Text(_METHOD)]
    for miss in misses:
        shown.append(_table(rows, miss) if miss.remedies else Text(_no_remedy(rows, miss), "unsure"))
    cells = [
        [m.id, r.change, m.key, m.figure, r.figure, r.limit, r.verdict, "; ".join(r.lost), r.settings]
        for m in misses
        for r in m.remedies
    ]
    columns = ["requirement", "change", "key", "before", "after", "limit", "verdict", "lost", "settings"]
    return [*shown, Table("Remedies", columns, cells, csv="remedies", shown=0)] if cells else shown


def _rows(results: Assessment) -> dict[str, Finding]:
    return {row.id: row for row in present(results.compliance).clauses}


def _name(row: Finding) -> str:
    return row.title if row.standard == OWN_LIMITS else f"{row.title} ({row.standard} {row.clause})"


def _others(rows: dict[str, Finding], ids: list[str]) -> str:
    return listed(
        (f"the limit on {rows[n].key}" if rows[n].standard == OWN_LIMITS else f"{rows[n].standard} {rows[n].clause}")
        for n in ids
    )


def _amount(value: float | None, key: str, limit: float | None = None) -> str:
    """A figure as text, with enough digits to tell it from a limit that it does not equal."""
    unit = unit_of(key).replace("2", "²").replace("3", "³")
    shown = number if unit else probability
    close = limit is not None and value != limit and shown(value) == shown(limit)
    text = (number(value, 6) if close else shown(value)).replace("e-", "e−")  # a hyphen would let the line break
    return f"{text}\u00a0{unit}".strip()


def _before(row: Finding) -> str:
    if row.figure is None:
        return "no figure" if row.figure_over is None else f"over {_amount(row.figure_over, row.key)}"
    return _amount(row.figure, row.key, row.limit)


def _sentence(rows: dict[str, Finding], miss: Miss, remedy: Remedy) -> str:
    row = rows[miss.id]
    outcome = {
        "met": "which meets it",
        "missed": "which still misses it; no change tried meets it",
    }.get(remedy.verdict, "which is not yet a pass: it is then not assessed")
    text = f"{_name(row)}: {remedy.change[0].lower()}{remedy.change[1:]}. "
    text += f"That gives {_amount(remedy.figure, miss.key, remedy.limit)} in place of {_before(row)}, {outcome}."
    text += f" {remedy.note}" if remedy.marginal else ""
    text += f" It also meets {_others(rows, remedy.also_met)}." if remedy.also_met else ""
    text += f" It leaves {_others(rows, remedy.lost)} not met." if remedy.lost else ""
    short = len(remedy.settings) <= _LONGEST_SETTINGS
    return f"{text} Try: {remedy.settings}" if short else f"{text} The report's table has its --set options."


def _no_remedy(rows: dict[str, Finding], miss: Miss) -> str:
    return f"{_name(rows[miss.id])}: {_why_none(rows, miss)}"


def _why_none(rows: dict[str, Finding], miss: Miss) -> str:
    if not miss.searched:
        why = f"remedies are sought for the {MOST_MISSES} worst misses only."
    elif miss.figure is None and rows[miss.id].figure_over is None:
        why = f"it needs a figure before any change can be judged. {rows[miss.id].note}"
    elif miss.no_help:
        why = f"nothing tried helps. {_in_vain(miss)}"
    elif miss.key.startswith(DECLARED):
        why = "its figure is declared and not computed, so no change to the model can be tried."
    else:
        why = "no change is known that could be tried on this design."
    return why


def _in_vain(miss: Miss) -> str:
    changes = "; ".join(change[0].lower() + change[1:] for change in miss.no_help)
    return f"Tried, and no help: {changes}." if changes else ""


def _table(rows: dict[str, Finding], miss: Miss) -> Table:
    row = rows[miss.id]
    cells = [
        [
            remedy.change,
            _amount(remedy.figure, miss.key, remedy.limit),
            _verdict(remedy),
            " ".join(filter(None, _remarks(rows, remedy))) or "–",
            remedy.settings,
        ]
        for remedy in miss.remedies
    ]
    caption = (
        f"As designed: {_before(row)}, where it must be {_SIGNS[miss.sense]}\u00a0{_amount(miss.limit, miss.key)}."
    )
    columns = ["Change", "Figure", "Verdict", "Notes", "To apply it"]
    return Table(_name(row), columns, cells, f"{caption} {_in_vain(miss)}".strip())


def _verdict(remedy: Remedy) -> Cell:
    if remedy.marginal:
        return Cell("met, but marginal", remedy.verdict, "unsure")
    return Cell(remedy.verdict, tone=_TONES.get(remedy.verdict, "unsure"))


def _remarks(rows: dict[str, Finding], remedy: Remedy) -> list[str]:
    return [
        remedy.note if remedy.verdict != "missed" else "",
        f"Leaves {_others(rows, remedy.lost)} not met." if remedy.lost else "",
        f"Also meets {_others(rows, remedy.also_met)}." if remedy.also_met else "",
    ]
