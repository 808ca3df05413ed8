"""The run behind a filing: its verdicts on one standard, and its figures under the debris model that they rest on."""

from __future__ import annotations

from dataclasses import dataclass, replace

from spacerisk.analyses.compliance import COMPLIANCE
from spacerisk.analyses.disposal import DISPOSAL
from spacerisk.analyses.disposal.weighted import weighted
from spacerisk.analyses.environment.views import under
from spacerisk.analyses.fleet import FLEET
from spacerisk.analyses.impact import IMPACT
from spacerisk.analyses.records import present, to_json_data
from spacerisk.analyses.registry import start_run
from spacerisk.analyses.run import Run
from spacerisk.compliance.clauses import Finding, NotChecked
from spacerisk.filings.kinds import with_standard
from spacerisk.study.assessment import Assessment, assessed
from spacerisk.study.full_run import check_model


@dataclass(frozen=True)
class Evidence:
    """`results` are those of `run`, which is under `debris_model` if the standard's clauses are.

    `whole` is the model's own run, with every verdict.
    """

    run: Run
    results: Assessment
    whole: Assessment
    findings: list[Finding]
    not_checked: list[NotChecked]
    debris_model: str


def evidence_of(run: Run, standard: str) -> Evidence:
    """Assess the standard too if the run's model does not list it, reusing what the run has computed."""
    if (model := with_standard(run.model, standard)) is not run.model:
        run = start_run(model, seed=run.seed, threads=run.threads, cache=run.cache)
        check_model(run)
    with run.reporting():
        whole, compliance = assessed(run), present(run.result(COMPLIANCE))
        findings = [each for each in compliance.clauses if each.standard == standard]
        debris_model = next((each.debris_model for each in findings if each.debris_model), compliance.debris_model)
        view = under(run, debris_model)
        results = whole if view is run else _end_of_life_under(view, whole)
    not_checked = [each for each in compliance.not_checked if each.standard == standard]
    return Evidence(view, results, whole, findings, not_checked, debris_model)


def _end_of_life_under(view: Run, whole: Assessment) -> Assessment:
    """The results, with those that a filing prints taken from another view of debris."""
    impact, disposal, fleet = view.result(IMPACT), view.result(DISPOSAL), view.result(FLEET)
    if disposal and disposal.weighted is None:
        view.solves_options = True  # a view spares the weighted figures, which no verdict reads
        disposal = replace(disposal, weighted=weighted(view, disposal))
    data = whole.data | to_json_data({"disposal": disposal, "fleet": fleet}, (), [])
    return replace(whole, data=data, impact=impact, disposal=disposal, fleet=fleet, _coverage=view.notes.coverage)
