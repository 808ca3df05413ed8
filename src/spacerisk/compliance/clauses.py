"""Clauses of a standard, and the finding on each."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace

from spacerisk.compliance.limits import Reading, Sense, Verdict, holds, margin

Figures = Callable[[str], Reading]
DECLARED = "declared."


@dataclass(frozen=True)
class Scaled:
    """A limit that follows another figure: `times` × figure + `plus`, and at most `cap`."""

    key: str
    times: float = 1.0
    plus: float = 0.0
    cap: float | None = None


@dataclass(frozen=True)
class Test:
    """A result key against a limit, in the key's own unit."""

    key: str
    sense: Sense
    limit: float | Scaled
    unitless: bool = False

    def limit_in(self, figures: Figures) -> float | None:
        if not isinstance(rule := self.limit, Scaled):
            return rule
        if (base := figures(rule.key).value) is None:
            return None
        limit = rule.times * base + rule.plus
        return limit if rule.cap is None else min(limit, rule.cap)


@dataclass(frozen=True)
class Case:
    """One way for a clause to apply, when all of `when` hold. `counts` says what the figure takes in."""

    test: Test
    when: tuple[Test, ...] = ()
    counts: str = ""


@dataclass(frozen=True)
class Clause:
    """The first of `cases` that applies is judged; with none, the clause is not applicable, for `otherwise`.

    It can be missed whatever `provided` says, but is met only if that holds too.
    """

    id: str
    title: str
    cases: tuple[Case, ...]
    grade: str = ""
    provided: tuple[Test, ...] = ()
    otherwise: str = ""


@dataclass(frozen=True)
class Standard:
    """`scope` says what the standard asks that its clauses here leave out."""

    id: str
    title: str
    clauses: tuple[Clause, ...]
    scope: str = ""


@dataclass(frozen=True)
class Finding:
    """One row of the compliance matrix. `figure_over` stands in for a figure that is only known to exceed it.

    A `marginal` clause is met, but would be missed at the bad end of its figure's band.
    """

    id: str
    standard: str
    clause: str
    title: str
    key: str
    figure: float | None
    figure_stderr: float | None
    figure_over: float | None
    sense: Sense
    limit: float | None
    margin: float | None
    verdict: Verdict
    within_stderr: bool
    marginal: bool
    grade: str
    counts: str
    note: str


def all_hold(tests: Iterable[Test], figures: Figures) -> tuple[bool | None, str]:
    """Whether all the conditions hold, and else the gap in the one that decides. What is not declared is not so."""
    unknown = None
    for test in tests:
        reading, limit = figures(test.key), test.limit_in(figures)
        outcome = None if limit is None else holds(reading, test.sense, limit)
        if outcome is False or (outcome is None and test.key.startswith(DECLARED)):
            return False, reading.gap
        if outcome is None and unknown is None:
            unknown = reading.gap
    return (True, "") if unknown is None else (None, unknown)


def case_that_applies(clause: Clause, figures: Figures) -> tuple[Case, bool | None, str]:
    """The first case that applies or may do, whether it does, and what is missing to tell."""
    for case in clause.cases:
        applies, gap = all_hold(case.when, figures)
        if applies is not False:
            return case, applies, gap
    return clause.cases[-1], False, ""


def finding(standard: str, clause: Clause, figures: Figures) -> Finding:
    """The verdict on one clause. Nothing is met without a figure that shows it."""
    case, applies, gap = case_that_applies(clause, figures)
    test = case.test
    limit = test.limit_in(figures)
    blank = Finding(
        id=f"{standard}/{clause.id}",
        standard=standard,
        clause=clause.id,
        title=clause.title,
        key=test.key,
        figure=None,
        figure_stderr=None,
        figure_over=None,
        sense=test.sense,
        limit=limit,
        margin=None,
        verdict="not assessed",
        within_stderr=False,
        marginal=False,
        grade=clause.grade,
        counts=case.counts,
        note=gap,
    )
    if applies is False:
        return replace(blank, verdict="not applicable", counts="", note=clause.otherwise)
    if applies is None:
        return blank
    if limit is None:
        return replace(blank, note=figures(test.limit.key).gap if isinstance(test.limit, Scaled) else "")

    reading = figures(test.key)
    shown = replace(blank, figure=reading.value, figure_stderr=reading.stderr, figure_over=reading.over)
    outcome, figure = holds(reading, test.sense, limit), reading.over if reading.value is None else reading.value
    if outcome is None or figure is None:
        return replace(shown, note=reading.gap)
    sound, gap = all_hold(clause.provided, figures)
    if outcome and not sound:
        needed = ", ".join(f"{each.key} {each.sense} {each.limit_in(figures)}" for each in clause.provided)
        return replace(shown, note=gap or f"The figure counts only if {needed}.")
    worst, cause = reading.worst or (figure, "")
    marginal = outcome and reading.worst is not None and not holds(Reading(worst), test.sense, limit)
    return replace(
        shown,
        verdict="met" if outcome else "missed",
        margin=margin(figure, test.sense, limit, unitless=test.unitless),
        within_stderr=bool(reading.stderr) and abs(figure - limit) <= (reading.stderr or 0.0),
        marginal=marginal,
        note=f"It would be missed {cause}. {reading.gap}".strip() if marginal else reading.gap,
    )
