"""The verdict: each clause of each standard, and each of the model's own limits."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cache, partial

from spacerisk.analyses.compliance.figures import (
    no_figure,
    result_figure,
    standards,
    stated_figures,
    undeclared_figures,
)
from spacerisk.analyses.compliance.keys import check_result_key
from spacerisk.analyses.compliance.views import debris_label, judged
from spacerisk.analyses.headlines import label_of
from spacerisk.analyses.run import Analysis, Run, analysis_named
from spacerisk.compliance.clauses import DECLARED, Case, Clause, Figures, Finding, NotChecked, Standard, Test, finding
from spacerisk.compliance.coverage import names
from spacerisk.compliance.limits import Reading
from spacerisk.compliance.undeclared import finding_despite
from spacerisk.errors import InputError, Problem
from spacerisk.model.bounds import unit_of
from spacerisk.model.model import Model
from spacerisk.model.requirements import Requirements, stated_omissions
from spacerisk.names import split_key, suggest

OWN_LIMITS = "limits"
_MOST_FIXES = 3


@dataclass(frozen=True)
class Tally:
    """`met` is false if anything is missed, true if all that applies is met, and otherwise null.

    It speaks of the clauses that are checked: `not_checked` counts the other topics, which do not change it.
    """

    title: str
    scope: str
    met: bool | None
    passed: int
    missed: int
    not_assessed: int
    not_applicable: int
    not_checked: int = 0


@dataclass(frozen=True)
class ComplianceResult:
    """The tally of all requirements, that of each standard, each clause that is checked, and what is not."""

    met: bool | None
    passed: int
    missed: int
    not_assessed: int
    not_applicable: int
    standards: dict[str, Tally]
    clauses: list[Finding]
    not_checked: list[NotChecked] = field(default_factory=list)
    debris_model: str = ""
    """The debris model of the other analyses' results. A clause may be judged under another: see its own."""


def wanted(model: Model) -> bool:
    return model.requirements is not None and bool(model.requirements.standards or model.requirements.limits)


def check(run: Run) -> None:
    problems = []
    for key in (run.model.requirements or Requirements()).limits:
        try:
            _check_limit(run, key)
        except InputError as error:
            problems += _at_limit(key, error)
    try:
        standards(run)
    except InputError as error:
        problems += error.problems
    if problems:
        raise InputError.of(problems)


def assess(run: Run) -> ComplianceResult:
    stated, undeclared = stated_figures(run.model), undeclared_figures(run.model)

    @cache
    def read(view: Run, key: str) -> Reading:
        if key in stated:
            return stated[key]
        view.result_for(key)  # an analysis's own input errors are not gaps
        try:
            return result_figure(view, key)
        except InputError as error:  # a standard may name a component that this model lacks
            return no_figure(view.coverage(key).missing or f"{error.problems[0].cause}. {error.problems[0].fix}")

    found: dict[Standard, list[Finding]] = {}
    for standard in standards(run):
        found[standard] = [
            judged(run, standard.debris, read, partial(finding_despite, standard.id, clause, undeclared=undeclared))
            for clause in standard.clauses
        ]
        run.cite(f"Limits of {standard.id}", standard.title)
    if own := list(_own_limits(run)):
        found[Standard(OWN_LIMITS, "The model's own limits", ())] = own
    _warn_of_unsettled(run, found)
    for standard, findings in found.items():
        _warn(run, standard, findings)
    clauses = [each for findings in found.values() for each in findings]
    _warn_of_idle_reasons(run, clauses)
    tallies = {
        each.id: Tally(each.title, each.scope, *_tally(rows), len(each.not_checked)) for each, rows in found.items()
    }
    not_checked = [row for each in found for row in each.not_checked]
    return ComplianceResult(*_tally(clauses), tallies, clauses, not_checked, debris_label(run))


def _check_limit(run: Run, key: str) -> None:
    check_result_key(key, run.analyses)
    if not analysis_named(name := split_key(key)[0], run.analyses).wanted(run.model):
        raise InputError(f"the model has no {name} analysis", fix="Add the sections that it needs, or drop the limit.")


def _at_limit(key: str, error: InputError) -> list[Problem]:
    return [replace(problem, key=("requirements", "limits", key)) for problem in error.problems]


def _own_limits(run: Run) -> Iterator[Finding]:
    for key, bounds in (run.model.requirements or Requirements()).limits.items():
        try:
            _check_limit(run, key)
        except InputError as error:
            raise InputError.of(_at_limit(key, error)) from None
        run.result_for(key)
        try:
            result_figure(run, key)
        except InputError as error:
            raise InputError.of(_at_limit(key, error)) from None
        for word, sense, limit in bounds.limits(key):
            clause = Clause(f"{key}/{word}", label_of(key), (Case(Test(key, sense, limit, not unit_of(key))),))
            yield judged(run, "", result_figure, partial(_own_finding, clause, key))


def _own_finding(clause: Clause, key: str, figures: Figures) -> Finding:
    reading = figures(key)
    row = finding(OWN_LIMITS, clause, {key: reading}.__getitem__)
    is_open_ended = reading.coverage.over is not None and reading.coverage.under is None
    if row.verdict == "not assessed" and reading.value is None and not is_open_ended:
        # Whoever sets a limit on a figure relies on it: with no figure, the run must not end as a success.
        why = "There is no figure to show that it holds."
        return replace(row, verdict="missed", note=f"{why} {row.note}", remark=f"{why} {row.remark}")
    return row


def _tally(findings: list[Finding]) -> tuple[bool | None, int, int, int, int]:
    count = Counter(each.verdict for each in findings)
    met = False if count["missed"] else True if count["met"] and not count["not assessed"] else None
    return met, count["met"], count["missed"], count["not assessed"], count["not applicable"]


def _warn_of_idle_reasons(run: Run, findings: list[Finding]) -> None:
    """Warn of an accepted omission that no verdict rests on: its key may be misspelt, and so have no effect."""
    left_out = dict.fromkeys(each.key for row in findings for each in row.omissions)
    for stated in stated_omissions(run.model):
        if stated not in left_out and not any(names(stated, key) for key in left_out):
            hint = f" {suggest(stated, left_out)}" if left_out else ""
            text = f"No verdict rests on a figure that leaves this out, so the reason is not used.{hint}"
            run.warn(text, key=("requirements", "omissions", stated))


def _to_add(unsettled: list[Finding]) -> str:
    """The first few things that would settle these rows."""
    fixes: dict[str, str] = {}
    for row in unsettled:
        barring = [each for each in row.omissions if each.bars_a_pass]
        if row.remark and (row.figure is None or not barring):
            fixes[row.remark] = row.remark
        for each in barring:
            fixes.setdefault(each.key, f"{each.what} {each.fix}")
    sentences = list(dict.fromkeys(fixes.values()))
    if (more := len(sentences) - _MOST_FIXES) > 0:
        sentences[_MOST_FIXES:] = [f"The compliance matrix lists {more} more."]
    return " ".join(sentences)


def _warn_of_unsettled(run: Run, found: dict[Standard, list[Finding]]) -> None:
    """One warning for the clauses that are not assessed, in which each thing to add is said once."""
    by_standard = {each.id: [row for row in rows if row.verdict == "not assessed"] for each, rows in found.items()}
    if unsettled := [row for rows in by_standard.values() for row in rows]:
        named = (f"{name} {', '.join(row.clause for row in rows)}" for name, rows in by_standard.items() if rows)
        run.warn(f"Not assessed, so not shown to be met: {'; '.join(named)}. {_to_add(unsettled)}", key="requirements")


def _warn(run: Run, standard: Standard, findings: list[Finding]) -> None:
    if all(each.verdict == "not applicable" for each in findings):
        run.warn(f"No clause of {standard.id} applies to this model, so nothing was checked.", key="requirements")
    for each in findings:
        if each.within_stderr:
            run.warn(
                f"{each.id} is {each.verdict} by less than the figure's standard error: another seed may reverse "
                "it. Sample more finely.",
                key="requirements",
            )
        if each.marginal:
            run.warn(f"{each.id} is met, but marginal. {each.remark}", key="requirements")
        elif each.verdict == "not applicable" and any(view.verdict == "missed" for view in each.views.values()):
            run.warn(f"{each.id} does not apply under {each.debris_model}. {each.remark}", key="requirements")
        if each.key.startswith(DECLARED) and each.figure is not None:
            run.assume(f"{each.key} = {each.figure:g} is taken as the model states it; it is not computed.")


def _result_type() -> type[ComplianceResult]:
    return ComplianceResult


COMPLIANCE: Analysis[ComplianceResult] = Analysis("compliance", wanted, check, assess, _result_type)
