"""What came with an imported project: the other tool's figures beside ours, and the project's other spacecraft."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass, replace

from spacerisk.analyses.compliance import COMPLIANCE
from spacerisk.analyses.compliance.keys import check_result_key
from spacerisk.analyses.environment.views import depends_on_debris, own_view, under
from spacerisk.analyses.records import present
from spacerisk.analyses.run import Analysis, Run
from spacerisk.compliance.coverage import Omission
from spacerisk.errors import InputError
from spacerisk.files.ledger import Ledger
from spacerisk.model.building import build_as
from spacerisk.model.model import Model
from spacerisk.model.sections import FORMAT
from spacerisk.names import join_key, split_key

_DEBRIS_OF = {"DAS": "ordem-like"}
_NOT_OF_THE_DESIGN = ("advice", "name", "filing", "requirements", "disposal.reentry_samples", "impact.accuracy")


@dataclass(frozen=True)
class Pair:
    """One figure from both tools. `ours` is null where this run has none, as for the demise of a part that lands."""

    key: str
    ours: float | bool | None
    theirs: float | bool
    source: str
    debris_model: str


@dataclass(frozen=True)
class OtherSpacecraft:
    """Another spacecraft of the project, under its own requirements. `verdicts` holds those that apply to it."""

    missed: int
    verdicts: dict[str, str]
    lifetime_yr: float | None
    expected_casualties: float | None
    comparison: list[Pair]
    warnings: list[str]


@dataclass(frozen=True)
class ImportedResult:
    """`changed` says that values were set on top of the project, whose results are still those without them."""

    tool: str
    not_carried: list[str]
    changed: bool
    comparison: list[Pair]
    others: dict[str, OtherSpacecraft]


def wanted(model: Model) -> bool:
    return model.imported is not None


def check(run: Run) -> None:
    imported = present(run.model.imported)
    for name, entry in imported.not_carried.items():
        for key in entry.may_flatter:  # a misspelt key would bar no pass
            try:
                check_result_key(key, run.analyses)
            except InputError as error:
                place = ("imported", "not_carried", name, "may_flatter")
                raise InputError.of(replace(each, key=place) for each in error.problems) from None
    for name in imported.others:
        other = _run_of(run, name)
        with other.reporting():
            for analysis in (analysis for analysis in other.analyses if analysis.wanted(other.model)):
                analysis.check(other)
        _warn_of_omissions(run, name, other)


def assess(run: Run) -> ImportedResult:
    imported = present(run.model.imported)
    return ImportedResult(
        tool=imported.tool,
        not_carried=[entry.what for entry in imported.not_carried.values()],
        changed=any(not key.startswith(_NOT_OF_THE_DESIGN) for key in run.model.source.overrides),
        comparison=_pairs(run),
        others={name: _other(run, name) for name in imported.others},
    )


def _pairs(run: Run) -> list[Pair]:
    pairs = []
    for theirs in run.model.imported.results if run.model.imported else ():
        view, debris = run, ""
        if depends_on_debris(run.model, theirs.key):
            view = under(run, _DEBRIS_OF.get(present(run.model.imported).tool, ""))
            debris = own_view(view.model) or ""
        pairs.append(Pair(theirs.key, _figure(view, theirs.key), theirs.value, theirs.source, debris))
    return pairs


def _figure(run: Run, key: str) -> float | bool | None:
    if (name := split_key(key)[0]) in (IMPORTED.name, COMPLIANCE.name):  # each waits for this analysis
        return None
    if any(analysis.name == name for analysis in run.analyses) and run.result_for(key) is not None:
        with suppress(InputError):  # the part was renamed or removed since
            return value if isinstance(value := run.figure(key), float | int) else None
    return None


def _run_of(run: Run, name: str) -> Run:
    """A run of one of the other spacecraft, whose errors point at its own lines."""
    source = run.model.source
    data = source.data["imported"]["others"][name]
    document = replace(source.document, data=data)
    own = replace(source, document=document, data={"format": FORMAT, **data}, overrides={}, ledger=Ledger())
    return Run(build_as(Model, own), run.analyses, seed=run.seed, threads=run.threads, cache=run.cache)


def _warn_of_omissions(run: Run, name: str, other: Run) -> None:
    for entry in other.model.imported.not_carried.values() if other.model.imported else ():
        run.warn(f"Not carried over: {entry.what}", key=("imported", "others", name))


def _other(run: Run, name: str) -> OtherSpacecraft:
    def compute() -> OtherSpacecraft:
        other = _run_of(run, name)
        clauses = compliance.clauses if (compliance := other.result(COMPLIANCE)) else []
        verdicts = {each.id: str(each.verdict) for each in clauses if each.verdict != "not applicable"}
        missed = sum(verdict == "missed" for verdict in verdicts.values())
        figures = (_figure(other, key) for key in ("disposal.lifetime_yr", "disposal.reentry.expected_casualties"))
        lifetime_yr, casualties = figures
        _warn_of_omissions(run, name, other)
        return OtherSpacecraft(missed, verdicts, lifetime_yr, casualties, _pairs(other), list(other.notes.warnings))

    found = run.cached("other spacecraft", (name, present(run.model.imported).others[name], run.seed), compute)
    key = ("imported", "others", name)
    ids = {
        verdict: ", ".join(clause for clause, each in found.verdicts.items() if each == verdict)
        for verdict in ("missed", "not assessed")
    }
    outcome = f"It misses {ids['missed']}." if found.missed else "It misses no requirement."
    text = f"The project holds this spacecraft too, and the other results are not its own. {outcome}"
    run.warn(f"{text} For its whole report, import it with --spacecraft.", key=key, bears_on=[(*key, "missed")])
    if ids["not assessed"]:
        what = f"'{name}' is not assessed under {ids['not assessed']}."
        run.omit([(*key, "missed")], Omission(join_key(key), what, "Import it with --spacecraft to see what it lacks."))
    return found


def _result_type() -> type[ImportedResult]:
    return ImportedResult


IMPORTED: Analysis[ImportedResult] = Analysis("imported", wanted, check, assess, _result_type)
