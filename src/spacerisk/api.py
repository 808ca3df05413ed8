"""Assessing a model from Python."""

from pathlib import Path

from spacerisk.assess import assessment
from spacerisk.assess.run import Progress, Run, no_progress
from spacerisk.model.model import Model


class Results(assessment.Assessment):
    """The typed result of each analysis, with the ways to save and show them."""

    def write(self, folder: Path | str) -> Path:
        """Write results.json, the CSV tables and report.html, all or none. Gives the report's path."""
        from spacerisk.report.folder import write_results

        return write_results(self, Path(folder))

    def __repr__(self) -> str:
        from spacerisk.report.terminal import summary_text

        return summary_text(self)

    def _repr_html_(self) -> str:
        from spacerisk.report.html import notebook_view

        return notebook_view(self)


def assess(model: Model, *, seed: int = 0, threads: int | None = None, progress: Progress = no_progress) -> Results:
    """Run every analysis that the model asks for. The same model and seed give the same results on any threads."""
    run = Run(model, seed=seed, threads=threads, progress=progress)
    assessment.check(run)
    return Results(**assessment.assessed(run))


def check(model: Model) -> list[str]:
    """Read the model's files without analysing. Gives the warnings, or raises `InputError` with every error."""
    run = Run(model)
    assessment.check(run)
    return assessment.warnings_of(run)
