"""A standard's file, built in or a user's own: its keys, and reading it into clauses."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Literal

from pydantic import Field, StrictBool, ValidationError

from spacerisk import compliance
from spacerisk.compliance.clauses import Case, Clause, NotChecked, Scaled, Standard, Test
from spacerisk.errors import InputError, Problem
from spacerisk.model.base import Section
from spacerisk.model.bounds import SENSES, Bounds, Written, in_unit_of, unit_of
from spacerisk.model.document import Document, parse_document, read_yaml
from spacerisk.model.messages import problems_of
from spacerisk.model.quantities import Number
from spacerisk.model.source import checked_key
from spacerisk.names import split_key

Conditions = dict[str, StrictBool | Bounds]
Place = tuple[str | int, ...]


class ScaledEntry(Section):
    key: str
    times: Number = 1.0
    plus: Written = 0.0
    cap: Written | None = None


class CaseEntry(Section):
    """One case of a clause. A key that the case leaves out is taken from the clause."""

    when: Conditions = Field(default_factory=dict)
    key: str | None = None
    min: ScaledEntry | Written | None = None
    max: ScaledEntry | Written | None = None
    above: ScaledEntry | Written | None = None
    below: ScaledEntry | Written | None = None
    counts: str = ""


class ClauseEntry(CaseEntry):
    id: str
    title: str = ""
    grade: Literal["A", "B", "C", "D"] | None = None
    cases: list[CaseEntry] = Field(default_factory=list)
    provided: Conditions = Field(default_factory=dict)
    otherwise: str = "Its conditions do not hold for this model."
    checked_if: Conditions = Field(default_factory=dict)
    unchecked: str = ""


class NotCheckedEntry(Section):
    id: str = ""
    title: str = Field(min_length=1)
    note: str = ""


class StandardFile(Section):
    format: Literal[1] = 1
    title: str = ""
    scope: str = ""
    debris: Literal["catalogue", "ordem-like"] = "catalogue"
    clauses: list[ClauseEntry] = Field(min_length=1)
    not_checked: list[NotCheckedEntry] = Field(default_factory=list)


@cache
def built_in_standard(name: str) -> Standard:
    # Not read as a user's file is: in the provenance, the package's version stands for it.
    path = Path(compliance.__file__).parent / "standards" / f"{name}.yaml"
    return _standard(parse_document(path.read_text(encoding="utf-8"), path), path)[0]


def read_standard(path: Path) -> tuple[Standard, dict[str, int | None]]:
    """The standard, which takes the file's name as its id, and the line of each clause."""
    return _standard(read_yaml(path), path)


def _standard(document: Document, path: Path) -> tuple[Standard, dict[str, int | None]]:
    context = {"folder": path.parent}
    try:
        try:
            written = StandardFile.model_validate(document.data, context=context)
        except ValidationError as error:
            raise InputError.of(problems_of(error, document.data, context)) from None
        clauses = _clauses(written)
    except InputError as error:
        lines = (document.line_of(split_key(problem.key or ())) or 1 for problem in error.problems)
        placed = [replace(problem, file=path, line=line) for problem, line in zip(error.problems, lines, strict=True)]
        raise InputError.of(placed) from None
    where = {clause.id: document.line_of(("clauses", str(index))) for index, clause in enumerate(clauses)}
    not_checked = tuple(NotChecked(path.stem, each.id, each.title, each.note) for each in written.not_checked)
    return Standard(path.stem, written.title or path.stem, clauses, written.scope, not_checked, written.debris), where


def _clauses(written: StandardFile) -> tuple[Clause, ...]:
    clauses: dict[str, Clause] = {}
    problems: list[Problem] = []
    for index, entry in enumerate(written.clauses):
        with _noting(problems, ("clauses", index)):
            if entry.id in clauses:
                raise InputError(f"two clauses have the id '{entry.id}'", fix="Rename one.")
            cases = tuple(_case(case, entry) for case in entry.cases or [CaseEntry()])
            title = entry.title or cases[0].test.key
            provided, checked_if = _tests(entry.provided), _tests(entry.checked_if)
            if not all(test.key.startswith("model.") for test in checked_if):
                raise InputError("checked_if takes `model.` keys only", fix="Put other conditions under `when`.")
            clauses[entry.id] = Clause(
                entry.id, title, cases, entry.grade or "", provided, entry.otherwise, checked_if, entry.unchecked
            )
    if problems:
        raise InputError.of(problems)
    return tuple(clauses.values())


@contextmanager
def _noting(problems: list[Problem], place: Place) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        problems += [replace(problem, key=place) for problem in error.problems]


def _case(case: CaseEntry, clause: ClauseEntry) -> Case:
    key = case.key or clause.key
    if key is None:
        raise InputError("the clause names no result", fix="Add a key, such as `key: disposal.lifetime_yr`.")
    checked_key(key)
    own, shared = ({word: getattr(entry, word) for word in SENSES} for entry in (case, clause))
    limits = [each for each in own.items() if each[1] is not None] or [e for e in shared.items() if e[1] is not None]
    if len(limits) != 1:
        cause = f"the clause has {len(limits)} limits"
        raise InputError(cause, fix="Give exactly one of min, max, above and below. A range is two clauses.")
    word, written = limits[0]
    limit: float | Scaled
    if isinstance(written, ScaledEntry):
        cap = None if written.cap is None else in_unit_of(key, written.cap)
        checked_key(written.key)
        limit = Scaled(written.key, written.times, in_unit_of(key, written.plus), cap)
    else:
        limit = in_unit_of(key, written)
    test = Test(key, SENSES[word], limit, unitless=not unit_of(key))
    return Case(test, _tests(clause.when) + _tests(case.when), case.counts or clause.counts)


def _tests(conditions: Conditions) -> tuple[Test, ...]:
    tests = []
    for key, condition in conditions.items():
        checked_key(key)
        if isinstance(condition, bool):
            tests.append(Test(key, ">" if condition else "<=", 0.0))
        else:
            tests += [Test(key, sense, limit) for _, sense, limit in condition.limits(key)]
    return tuple(tests)
