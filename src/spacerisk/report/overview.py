"""The results at a glance, as plain data for a live view: the matrix, the headline figures and the advice."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from spacerisk.analyses.headlines import HEADLINES, number_at
from spacerisk.compliance.clauses import DECLARED, Finding
from spacerisk.report.blocks import Tone
from spacerisk.report.words import number, probability
from spacerisk.study.assessment import Assessment

_NOISE_STDERRS = 2.0


@dataclass(frozen=True)
class Shown:
    """A figure, and how it is written. `value` is None where only a bound is known."""

    text: str
    value: float | None = None
    stderr: float | None = None

    def change_from(self, before: Shown | None) -> str:
        """The change in a few words; empty if there is none."""
        if before is None:
            return "new"
        if self.value is None or before.value is None:
            return "" if self.text == before.text else "new" if before.text == "–" else f"was {before.text}"
        step = self.value - before.value
        if abs(step) <= 1e-9 * abs(before.value):
            return ""
        sign = "+" if step > 0 else "−"
        noise = _NOISE_STDERRS * math.hypot(self.stderr or 0.0, before.stderr or 0.0)
        doubt = ", within the sampling error" if abs(step) < noise else ""
        return f"{sign}{number(abs(step), 2).replace('e-', 'e−')} from {before.text}{doubt}"


@dataclass(frozen=True)
class Headline:
    key: str
    label: str
    figure: Shown
    incomplete: bool = False
    """Whether it leaves out something that may flatter it."""


@dataclass(frozen=True)
class Remark:
    """A sentence on a clause, with the model key at which it is mended, if any."""

    text: str
    key: str = ""


@dataclass(frozen=True)
class MatrixRow:
    """`verdict` is one of the four verdicts, and `words` the same with its doubts."""

    id: str
    clause: str
    title: str
    verdict: str
    words: str
    tone: Tone
    figure: Shown
    limit: str
    margin: str
    remarks: tuple[Remark, ...]


@dataclass(frozen=True)
class StandardRows:
    id: str
    title: str
    outcome: str
    note: str
    tone: Tone
    rows: tuple[MatrixRow, ...]


@dataclass(frozen=True)
class Suggestion:
    """A change that was run. Setting `values` applies it; None removes a key."""

    change: str
    effect: str
    values: dict[str, Any] = field(default_factory=dict)
    answers: tuple[str, ...] = ()
    """The ids of the missed requirements that it was tried for."""


@dataclass(frozen=True)
class Overview:
    """`suggestions` is empty unless the results hold advice."""

    standards: tuple[StandardRows, ...]
    headlines: tuple[Headline, ...]
    warnings: tuple[str, ...]
    suggestions: tuple[Suggestion, ...]


def overview_of(results: Assessment) -> Overview:
    headlines = [
        Headline(
            key,
            label,
            Shown(_written(key, value), value, number_at(results.data, f"{key}_stderr")),
            results.coverage(key).too_kind,
        )
        for key, label in HEADLINES.items()
        if (value := number_at(results.data, key)) is not None
    ]
    if results.disposal is not None and results.disposal.lifetime_yr is None:
        key = "disposal.lifetime_yr"
        headlines.append(Headline(key, HEADLINES[key], Shown(results.disposal.lifetime)))
    return Overview(tuple(_standards(results)), tuple(headlines), tuple(results.warnings), _suggestions(results))


def _written(key: str, value: float) -> str:
    has_unit = key.endswith(("_yr", "_m2", ".total"))
    return (number(value) if has_unit else probability(value)).replace("e-", "e−")


def _standards(results: Assessment) -> Iterator[StandardRows]:
    if (compliance := results.compliance) is None:
        return
    from spacerisk.report.sections.compliance import summary

    for name, tile in zip(compliance.standards, summary(results).figures, strict=True):
        rows = tuple(_row(row) for row in compliance.clauses if row.standard == name)
        yield StandardRows(name, tile.label, tile.value, tile.note, tile.tone, rows)


def _row(row: Finding) -> MatrixRow:
    from spacerisk.report.sections.compliance import verdict_cells

    verdict, figure, limit, margin = verdict_cells(row)
    declared = f"requirements.{row.key}" if row.key.startswith(DECLARED) else ""
    remarks = [
        Remark(row.remark, declared),
        *(Remark(f"{each.what} {each.fix}", each.key) for each in row.omissions if each.bars_a_pass),
        Remark(row.counts),
        Remark(f"Debris model: {row.debris_model}." if row.debris_model else ""),
        *(Remark(f"Left out on purpose: {each.what} {each.reason}") for each in row.omissions if each.reason),
        *(Remark(f"Warning: {text}") for text in row.warnings),
    ]
    shown, said = Shown(figure, row.figure, row.figure_stderr), tuple(each for each in remarks if each.text)
    return MatrixRow(row.id, row.clause, row.title, row.verdict, verdict.text, verdict.tone, shown, limit, margin, said)


def _suggestions(results: Assessment) -> tuple[Suggestion, ...]:
    if (advice := results.advice) is None:
        return ()
    from spacerisk.report.sections.advice import ranked_in_words

    rows = {row.id: row for row in results.compliance.clauses} if results.compliance else {}
    found: dict[str, Suggestion] = {}
    for miss in advice.misses:
        for remedy in miss.remedies:
            if earlier := found.get(remedy.settings):
                answers = (*earlier.answers, miss.id)
                found[remedy.settings] = Suggestion(earlier.change, earlier.effect, earlier.values, answers)
                continue
            outcome = {"met": "Meets", "missed": "Comes nearer to, but still misses,"}.get(remedy.verdict)
            met = _clauses(rows, [miss.id, *(remedy.also_met if remedy.verdict == "met" else ())])
            effect = f"{outcome} {met}." if outcome else f"Brings {met} within its limit, but it is not assessed."
            effect += " The pass is marginal." if remedy.marginal else ""
            effect += f" Leaves {_clauses(rows, remedy.lost)} not met." if remedy.lost else ""
            found[remedy.settings] = Suggestion(remedy.change, effect, remedy.values, (miss.id,))
    others = [Suggestion(words, effect, change.values) for change, words, effect in ranked_in_words(results)]
    return (*found.values(), *others)


def _clauses(rows: dict[str, Finding], ids: list[str]) -> str:
    return ", ".join(rows[n].title if n.startswith("limits/") else f"{rows[n].standard} {rows[n].clause}" for n in ids)


def fault_tree_svg(results: Assessment) -> str | None:
    """The report's drawing of the fault tree, where the model has one."""
    if results.reliability is None:
        return None
    from spacerisk.report.sections.reliability.fault_tree import fault_tree

    return fault_tree(results.reliability)
