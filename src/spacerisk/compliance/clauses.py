"""Clauses of a standard, and the finding on each."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace

from spacerisk.compliance.coverage import Coverage, Omission, merged
from spacerisk.compliance.limits import Reading, Sense, Verdict, holds, margin

Figures = Callable[[str], Reading]
DECLARED = "declared."
_MOST_IN_A_NOTE = 4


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
        """The limit as a number, or None if it follows a figure that is null."""
        if not isinstance(rule := self.limit, Scaled):
            return rule
        if (base := figures(rule.key).value) is None:
            return None
        limit = rule.times * base + rule.plus
        return limit if rule.cap is None else min(limit, rule.cap)

    def coverage_in(self, figures: Figures) -> Coverage:
        """The coverage of the tested figure, plus the omissions of any figure that the limit follows."""
        own = figures(self.key).coverage
        if not isinstance(self.limit, Scaled):
            return own
        base = figures(self.limit.key)
        missing = base.coverage.missing if base.value is None else ""
        return merged([own, replace(base.coverage.passed_on, missing=missing)])


@dataclass(frozen=True)
class Case:
    """One way for a clause to apply, when all of `when` hold. `counts` says what the figure takes in."""

    test: Test
    when: tuple[Test, ...] = ()
    counts: str = ""


@dataclass(frozen=True)
class Clause:
    """One requirement of a standard.

    The first of `cases` that applies is judged. If none does, the clause is not applicable, and `otherwise` says why.
    The clause is met only if the tests in `provided` hold too; it can be missed whatever they say.
    Unless the tests in `checked_if` hold, the clause is listed as not checked, with `unchecked` as its note.
    """

    id: str
    title: str
    cases: tuple[Case, ...]
    grade: str = ""
    provided: tuple[Test, ...] = ()
    otherwise: str = ""
    checked_if: tuple[Test, ...] = ()
    unchecked: str = ""


@dataclass(frozen=True)
class NotChecked:
    """Something that a standard asks and no clause here judges. `clause` is its number, where that is known."""

    standard: str
    clause: str
    title: str
    note: str = ""


@dataclass(frozen=True)
class Standard:
    """`scope` says which text the clauses come from, and `not_checked` what else that text asks.

    `debris` is the built-in debris model under which its clauses are judged where a model names none.
    """

    id: str
    title: str
    clauses: tuple[Clause, ...]
    scope: str = ""
    not_checked: tuple[NotChecked, ...] = ()
    debris: str = "catalogue"


@dataclass(frozen=True)
class View:
    """A clause under one debris model. The model can change which case applies, and so the key."""

    key: str
    figure: float | None
    figure_stderr: float | None
    verdict: Verdict


@dataclass(frozen=True)
class Finding:
    """One row of the compliance matrix. `figure_over` and `figure_under` bound a figure that is null.

    A `marginal` clause is met, but would be missed at the bad end of its figure's band or under another debris model.
    `omissions` are what the figures behind the verdict leave out, and `warnings` the warnings that bear on them.
    `note` is the `remark` followed by the omissions in words. `debris_model` is the one that the clause was judged
    under, or empty if it reads no figure that debris moves; `views` holds it under each model tried.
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
    figure_under: float | None = None
    omissions: tuple[Omission, ...] = ()
    warnings: tuple[str, ...] = ()
    remark: str = ""
    debris_model: str = ""
    views: dict[str, View] = field(default_factory=dict, hash=False)


def all_hold(tests: Iterable[Test], figures: Figures) -> tuple[bool | None, Coverage]:
    """Whether all the conditions hold (None if unknown), and the coverage of the figures that decide it.

    A condition on an undeclared fact counts as false. `compliance.undeclared` checks whether a pass rests on that.
    """
    failed, unknown, held = [], [], []
    for test in tests:
        limit, coverage = test.limit_in(figures), test.coverage_in(figures)
        outcome = None if limit is None else holds(figures(test.key), test.sense, limit)
        if outcome is False or (test.key.startswith(DECLARED) and figures(test.key).value is None):
            if not coverage.too_kind:
                return False, coverage
            failed.append(coverage)
        elif outcome is None:
            unknown.append(coverage)
        else:
            held.append(coverage.passed_on)
    if failed:
        return False, failed[0]
    return (None, unknown[0]) if unknown else (True, merged(held))


def case_that_applies(clause: Clause, figures: Figures) -> tuple[Case, bool | None, Coverage]:
    """The first case that is not ruled out, whether it applies (None if unknown), and the coverage of that decision."""
    ruled_out: list[Coverage] = []
    for case in clause.cases:
        applies, coverage = all_hold(case.when, figures)
        if applies is not False:
            return case, applies, merged([*ruled_out, coverage])
        ruled_out.append(coverage.passed_on)
    return clause.cases[-1], False, merged(ruled_out)


def finding(standard: str, clause: Clause, figures: Figures) -> Finding:
    """The verdict on one clause. A figure that is too kind can miss it, and can neither meet it nor set it aside."""
    case, applies, coverage = case_that_applies(clause, figures)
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
        note="",
    )
    if applies is False and not coverage.too_kind:
        set_aside = replace(blank, verdict="not applicable", counts="")
        return with_coverage(set_aside, Coverage(coverage.omissions), clause.otherwise)
    if applies is False:
        return with_coverage(blank, coverage, "Whether the clause applies rests on a figure that is too kind.")
    if applies is None:
        return with_coverage(blank, coverage, coverage.missing)

    reading, own = figures(test.key), test.coverage_in(figures)
    coverage = merged([own, coverage])
    if limit is None:
        return with_coverage(blank, coverage, coverage.missing)
    shown = replace(blank, figure=reading.value, figure_stderr=reading.stderr)
    if reading.value is None:
        shown = replace(shown, figure_over=own.over, figure_under=own.under)
    missing = coverage.missing if reading.value is None else ""
    outcome, figure = holds(reading, test.sense, limit), reading.nearest_to(limit)
    if outcome is None or figure is None:
        return with_coverage(shown, coverage, missing)
    if outcome:
        proviso_holds, proviso = all_hold(clause.provided, figures)
        coverage = merged([coverage, proviso.passed_on])
        if not proviso_holds:
            needed = ", ".join(f"{each.key} {each.sense} {each.limit_in(figures)}" for each in clause.provided)
            return with_coverage(shown, coverage, proviso.missing or f"The figure counts only if {needed}.")
        if coverage.too_kind:
            return with_coverage(shown, coverage, missing)
    failing_causes = [cause for worst, cause in own.worst if outcome and not holds(Reading(worst), test.sense, limit)]
    judged = replace(
        shown,
        verdict="met" if outcome else "missed",
        margin=margin(figure, test.sense, limit, unitless=test.unitless),
        within_stderr=bool(reading.stderr) and abs(figure - limit) <= (reading.stderr or 0.0),
        marginal=bool(failing_causes),
    )
    return with_coverage(
        judged, coverage, f"It would be missed {', or '.join(failing_causes)}." if failing_causes else missing
    )


def with_coverage(row: Finding, coverage: Coverage, note: str) -> Finding:
    """The finding with its omissions and warnings attached. Its note lists each omission's fix or accepted reason."""
    unaccepted = [each for each in coverage.omissions if not each.reason]
    sentences = [note, *(f"{each.what} {each.fix}" for each in unaccepted[:_MOST_IN_A_NOTE])]
    if (more := len(unaccepted) - _MOST_IN_A_NOTE) > 0:
        sentences.append(f"The row's `omissions` list {more} more.")
    accepted: dict[str, list[str]] = {}
    for each in coverage.omissions:
        if each.reason:
            accepted.setdefault(each.reason, []).append(each.key)
    for reason, keys in accepted.items():
        sentences.append(f"Left out on purpose ({_first_few(keys)}): {reason.strip().removesuffix('.')}.")
    text = " ".join(dict.fromkeys(filter(None, map(str.strip, sentences))))
    return replace(row, note=text, remark=note.strip(), omissions=coverage.omissions, warnings=coverage.warnings)


def _first_few(keys: list[str]) -> str:
    keys = list(dict.fromkeys(keys))
    more = len(keys) - _MOST_IN_A_NOTE
    return ", ".join(keys[:_MOST_IN_A_NOTE]) + (f" and {more} more" if more > 0 else "")
