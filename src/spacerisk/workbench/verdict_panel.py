"""What the verdict panel shows, as plain data: the matrix and the figures, their changes, and how current they are."""

from __future__ import annotations

from collections import Counter
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Any

from spacerisk.errors import Problem
from spacerisk.names import join_key
from spacerisk.workbench.forms import label_of, place_of, sentence
from spacerisk.workbench.live import Live

if TYPE_CHECKING:
    from spacerisk.report.overview import MatrixRow, Overview, StandardRows

_ORDER = ("missed", "not assessed", "met", "not applicable")
_MOST_PROBLEMS = 20


def panel_data(live: Live) -> dict[str, Any]:
    freshness, working = live.freshness, live.working
    data: dict[str, Any] = {
        "freshness": freshness,
        "status": _status(live),
        "working": asdict(working) if working else None,
        "resumable": not working and (live.is_cancelled or bool(live.failure)),
        "failure": live.failure,
        "problems": [{"where": where(each), "text": sentence(each)} for each in live.problems[:_MOST_PROBLEMS]],
        "design": live.design,
        **{name: [] for name in ("standards", "headlines", "suggestions", "warnings")},
    }
    if live.answer is None:
        return data
    now, before = live.answer.overview, live.baseline if freshness != "stale" else None
    figures = {each.key: each.figure for each in before.headlines} if before else {}
    headlines = [
        {
            "label": each.label,
            "text": each.figure.text,
            "change": each.figure.change_from(figures.get(each.key)) if before else "",
            "incomplete": each.incomplete,
        }
        for each in now.headlines
    ]
    # Advice is for one design, and would set wrong values in another.
    suggestions = now.suggestions if freshness == "current" else ()
    return data | {
        "standards": [_standard(each, before) for each in now.standards],
        "tally": _tally(now) if freshness != "stale" else "",
        "headlines": headlines,
        "suggestions": [{"change": s.change, "effect": s.effect, "remedy": bool(s.answers)} for s in suggestions],
        "warnings": list(now.warnings),
        "compared": before is not None,
    }


def where(problem: Problem) -> str:
    """An error's place in words."""
    place = place_of(problem)
    if place and Path(problem.file or "model.yaml").suffix.lower() in (".yaml", ".yml", ".json"):
        words = [label_of(place[0]), *(str(int(p) + 1) if p.isdecimal() else p.replace("_", " ") for p in place[1:])]
        return " › ".join(words)
    line = f"line {problem.line}" if problem.line else ""
    return ", ".join(filter(None, (Path(problem.file or "").name, line, join_key(place)))) or "The model"


def _status(live: Live) -> str:
    if live.problems and live.checked and live.checked.design == live.design:
        count = len(live.problems)
        return f"{count} error{'s' * (count > 1)} to mend" + ("; figures out of date" if live.answer else "")
    words = {"none": "No figures yet", "stale": "Out of date", "rough": "Rough figures", "current": "Up to date"}
    return words[live.freshness] + (", cancelled" if live.is_cancelled and live.freshness != "current" else "")


def _tally(overview: Overview) -> str:
    """So that a miss is in sight even when its standard is scrolled away."""
    counts = Counter(row.verdict for standard in overview.standards for row in standard.rows)
    return ", ".join(f"{counts[verdict]} {verdict}" for verdict in _ORDER[:3] if counts[verdict])


def _standard(standard: StandardRows, before: Overview | None) -> dict[str, Any]:
    earlier = {row.id: row for each in before.standards for row in each.rows} if before else {}
    rows = sorted(standard.rows, key=lambda row: _ORDER.index(row.verdict))
    shown = [_row(row, earlier.get(row.id), compared=before is not None) for row in rows]
    return {name: getattr(standard, name) for name in ("id", "title", "outcome", "note", "tone")} | {"rows": shown}


def _row(row: MatrixRow, earlier: MatrixRow | None, *, compared: bool) -> dict[str, Any]:
    change = row.figure.change_from(earlier.figure if earlier else None) if compared and row.figure.text != "–" else ""
    was = earlier.verdict if earlier and earlier.verdict != row.verdict else ""
    remarks = [{"text": each.text, "key": list(place_of(Problem("", key=each.key)))} for each in row.remarks]
    return asdict(row) | {"figure": row.figure.text, "change": change, "was": was, "remarks": remarks}
