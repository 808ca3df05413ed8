"""For each missed requirement, the least step of each candidate change that meets it, ranked."""

import json
import re
import shlex
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from spacerisk.analyses.compliance import COMPLIANCE
from spacerisk.analyses.environment.views import under
from spacerisk.analyses.records import present
from spacerisk.analyses.run import Run
from spacerisk.compliance.clauses import Finding
from spacerisk.compliance.limits import Sense, Verdict, margin
from spacerisk.errors import InputError
from spacerisk.study.digits import differ_as_shown
from spacerisk.study.remedies.candidate import Candidate, Step

MOST_MISSES = 8
_ENOUGH = 3  # remedies that bring the figure within its limit and lose nothing
_GUARD_STDERRS = 2.5  # a sampled figure that just meets its limit would miss it under half of all seeds


@dataclass(frozen=True)
class Remedy:
    """One changed design that was run, with the requirement's figure and verdict in it.

    `values` and `settings` apply it, in Python and on the command line. `lost` names the requirements that it newly
    misses or leaves not assessed, and `also_met` the other missed ones that it meets.
    """

    change: str
    values: dict[str, Any]
    settings: str
    figure: float
    figure_stderr: float | None
    limit: float
    verdict: Verdict
    marginal: bool
    note: str
    lost: list[str]
    also_met: list[str]


@dataclass(frozen=True)
class Miss:
    """A missed requirement and its remedies, the best first. `no_help` holds what was tried in vain."""

    id: str
    key: str
    figure: float | None
    sense: Sense
    limit: float | None
    searched: bool
    remedies: list[Remedy]
    no_help: list[str]


def misses_of(run: Run) -> list[Miss]:
    """Each missed requirement of the run, the worst first. Remedies are sought for the first `MOST_MISSES`."""
    compliance = run.result(COMPLIANCE)
    rows: dict[str, Finding] = {row.id: row for row in compliance.clauses} if compliance else {}
    missed = sorted((row for row in rows.values() if row.verdict == "missed"), key=lambda row: row.margin or 0.0)
    if not missed:
        return []
    variants, misses = _Variants(run, rows), []
    with run.progress("Seeking remedies", len(missed)) as advance:
        for place, row in enumerate(missed):
            searched = place < MOST_MISSES
            remedies, no_help = _remedies(variants, row) if searched else ([], [])
            misses.append(Miss(row.id, row.key, row.figure, row.sense, row.limit, searched, remedies, no_help))
            advance(1)
    return misses


def least_step(count: int, is_enough: Callable[[int], bool], guess: int | None = None) -> int:
    """The first of `count` steps that is enough, or `count` if none is. Exact where later steps are never worse.

    It widens from `guess`, so that a good one costs two calls; with none, it tries the last step and bisects.
    """
    short, enough = -1, count
    place, reach = (count - 1, count) if guess is None else (guess, 1)
    while enough - short > 1:
        if is_enough(place):
            enough, place = place, place - reach
        else:
            short, place = place, place + reach
        reach *= 2
        if not short < place < enough:
            place = (short + enough) // 2
    return enough


class _Variants:
    """Runs each changed design once, whichever requirements it is tried for."""

    def __init__(self, run: Run, rows: dict[str, Finding]) -> None:
        self.run, self.original = run, rows
        self.sufficient: list[Step] = []
        self._rows: dict[tuple[str, bool], dict[str, Finding]] = {}

    def rows(self, step: Step, *, every_view: bool = False) -> dict[str, Finding]:
        """The findings with this step made, by id; empty if the change makes no valid model.

        Only `every_view` shows whether another debris model would turn a pass, which the search need not know.
        """
        if (name := (_settings(step.values), every_view)) not in self._rows:
            try:
                variant = self.run.variant(step.values)
                variant.solves_options = any(row.key.startswith("disposal.options") for row in self.original.values())
                variant.weighs_other_views = every_view
                self._rows[name] = {row.id: row for row in present(variant.result(COMPLIANCE)).clauses}
            except InputError:
                self._rows[name] = {}
        return self._rows[name]


def _remedies(variants: _Variants, missed: Finding) -> tuple[list[Remedy], list[str]]:
    from spacerisk.study.remedies.families import candidates_for  # most runs miss nothing, and need none of it

    remedies: list[Remedy] = []
    no_help: list[str] = []
    was_enough = False
    has_figure = missed.figure is not None or missed.figure_over is not None
    for candidate in candidates_for(under(variants.run, missed.debris_model), missed) if has_figure else ():
        if candidate.widens and was_enough:
            continue
        step, was_enough = _chosen(variants, missed, candidate)
        if not (rows := variants.rows(step)):
            continue
        row = rows.get(missed.id)
        if row is None or row.figure is None or row.limit is None or not _helps(missed, row):
            unknown = row is not None and row.figure is None and row.figure_over is None
            no_help.append(f"{step.change} (not assessed)" if unknown else step.change)
            continue
        lost, also_met = _side_effects(variants.original, rows, missed.id)
        shown = variants.rows(step, every_view=True).get(missed.id, row) if row.verdict == "met" and row.views else row
        outcome = row.figure, row.figure_stderr, row.limit, row.verdict, shown.marginal, shown.note
        remedies.append(Remedy(step.change, step.values, _settings(step.values), *outcome, lost, also_met))
        if sum(each.verdict != "missed" and not each.lost for each in remedies) >= _ENOUGH:
            break

    def rank(remedy: Remedy) -> tuple[int, int, float]:
        if remedy.verdict == "missed":
            return 2, bool(remedy.lost), -margin(remedy.figure, missed.sense, remedy.limit)
        return remedy.verdict != "met", len(remedy.lost), -len(remedy.also_met)

    return sorted(remedies, key=rank), no_help


def _chosen(variants: _Variants, missed: Finding, candidate: Candidate) -> tuple[Step, bool]:
    """The least step that brings the figure within its limit, or else the greatest; and whether it does.

    A step that a worse miss needs anyway is taken as it is, which spares a search for each standard.
    """

    def is_enough(place: int) -> bool:
        row = variants.rows(candidate.steps[place]).get(missed.id)
        if row is None or row.figure is None or row.limit is None or row.verdict == "missed":
            return False
        return abs(row.figure - row.limit) >= _GUARD_STDERRS * (row.figure_stderr or 0.0)

    steps = candidate.steps
    needed = (place for place, step in enumerate(steps) if step in variants.sufficient and is_enough(place))
    if (place := next(needed, None)) is None:
        place = least_step(len(steps), is_enough, candidate.guess)
    variants.sufficient += steps[place : place + 1]
    return steps[min(place, len(steps) - 1)], place < len(steps)


def _helps(before: Finding, after: Finding) -> bool:
    if after.verdict == "met":
        return True
    if after.figure is None or after.limit is None:
        return False
    if after.verdict == "missed" and _left_out(after) - _left_out(before):
        return False  # the figure may have fallen only because it counts less
    if before.figure is None or before.limit is None:
        return before.figure_over is not None  # a lifetime that was past the horizon
    nearer = margin(after.figure, after.sense, after.limit) > margin(before.figure, before.sense, before.limit)
    noise = max(before.figure_stderr or 0.0, after.figure_stderr or 0.0)
    return nearer and differ_as_shown(before.figure, after.figure) and abs(after.figure - before.figure) > noise


def _left_out(row: Finding) -> set[str]:
    return {each.key for each in row.omissions if each.bars_a_pass}


def _side_effects(before: dict[str, Finding], after: dict[str, Finding], but: str) -> tuple[list[str], list[str]]:
    moves = {name: (before[name].verdict, row.verdict) for name, row in after.items() if name in before and name != but}
    lost = [
        name for name, (old, new) in moves.items() if new in ("missed", "not assessed") and old not in (new, "missed")
    ]
    return lost, [name for name, move in moves.items() if move == ("missed", "met")]


def _settings(values: dict[str, Any]) -> str:
    """The `--set` options, quoted for a POSIX shell."""

    def as_yaml(value: Any) -> str:
        is_plain = isinstance(value, str) and re.fullmatch(r"[\d.]+ [\w/%]+|\w+(-\w+)+", value)
        return value if is_plain else json.dumps(value, ensure_ascii=False)

    return " ".join(f"--set {shlex.quote(f'{key}={as_yaml(value)}')}" for key, value in values.items())
