"""A model run for each of many cases."""

from __future__ import annotations

import json
from collections.abc import Iterator, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from typing import Any

from spacerisk.analyses.records import lookup, to_json_data
from spacerisk.analyses.registry import check
from spacerisk.analyses.run import Run
from spacerisk.errors import InputError
from spacerisk.model.model import Model
from spacerisk.names import suggest
from spacerisk.study.assessment import RESULTS_FORMAT
from spacerisk.study.cases import Case
from spacerisk.study.checkpoint import Checkpoint, run_key
from spacerisk.study.full_run import results_of
from spacerisk.study.tasks import Outcome
from spacerisk.study.workers import Workers


@dataclass(frozen=True)
class SweptRuns:
    """The runs in the order of their cases. Results stay on disk, and are read one at a time."""

    model: Model
    cases: Sequence[Case]
    figures: Sequence[str]
    failed: dict[int, Outcome]
    reused: int
    warnings: Sequence[str]  # about the table of cases; each run has its own
    _keys: Sequence[str]
    _checkpoint: Checkpoint

    def __len__(self) -> int:
        return len(self.cases)

    def __getitem__(self, number: int) -> dict[str, Any]:
        """`{"set": ..., "results": ...}`. A bad case has `"results": None` and an `"error"`."""
        number = range(len(self))[number]
        run = {"set": to_json_data(self.cases[number], (), [])}
        if number in self.failed:
            return run | {"results": None, "error": self.failed[number].error}
        return run | {"results": json.loads(self._checkpoint[self._keys[number]])}

    def __iter__(self) -> Iterator[dict[str, Any]]:
        return map(self.__getitem__, range(len(self)))

    def to_dict(self) -> dict[str, Any]:
        return {"format": RESULTS_FORMAT, "warnings": list(self.warnings), "runs": list(self)}

    def json_pieces(self) -> Iterator[str]:
        """The text of `to_dict()`, a run at a time."""
        yield f'{{"format": {RESULTS_FORMAT}, "warnings": {json.dumps(list(self.warnings))}, "runs": ['
        for number in range(len(self)):
            yield f"{',' if number else ''}\n{self._json_text(number)}"
        yield "\n]}\n"

    def _json_text(self, number: int) -> str:
        """A run's results are kept as JSON, and go in as they are."""
        if number in self.failed:
            return json.dumps(self[number])
        values = json.dumps(to_json_data(self.cases[number], (), []))
        return f'{{"set": {values}, "results": {self._checkpoint[self._keys[number]]}}}'


def swept(
    run: Run, cases: Sequence[Case], figures: Sequence[str], checkpoint: Checkpoint, executor: Executor | None
) -> dict[str, Any]:
    """Run each case that the checkpoint lacks, and give the fields of `SweptRuns`."""
    check(run)
    _refuse_if_all_bad(run, cases)
    failed: dict[int, Outcome] = {}
    with Workers(run, cases, executor) as workers:
        keys = [run_key(workers.digest, run.seed, case) for case in cases]
        missing = [number for number, key in enumerate(keys) if key not in checkpoint]
        untried = figures
        if untried and len(missing) < len(keys):
            _check_figures(json.loads(checkpoint[next(key for key in keys if key in checkpoint)]), untried)
        with run.progress("Sweeping", len(missing)) as advance:
            for place, outcome in workers.outcomes(results_of, [cases[number] for number in missing]):
                if outcome.error:
                    failed[missing[place]] = outcome
                else:
                    checkpoint[keys[missing[place]]] = outcome.text
                    if untried:
                        _check_figures(outcome.value, untried)
                        untried = ()
                advance(1)
    return {
        "model": run.model,
        "cases": cases,
        "figures": figures,
        "failed": dict(sorted(failed.items())),
        "reused": len(cases) - len(missing),
        "_keys": keys,
        "_checkpoint": checkpoint,
    }


def _check_figures(results: Any, figures: Sequence[str]) -> None:
    """Check the `--figure` keys against the first finished run, so that a misspelt one wastes no time."""
    for key in figures:
        if not isinstance(value := lookup(results, key), int | float | None):
            fix = suggest("", value) if isinstance(value, dict) else "Name a single figure."
            raise InputError(f"{key} is not a number", fix=fix, file="--figure")


def _refuse_if_all_bad(run: Run, cases: Sequence[Case]) -> None:
    """Raise one error if no case is a valid model, as happens with a misspelt key."""
    first = None
    for case in cases:
        try:
            with run.reporting():
                run.model.with_values(case)
            return
        except InputError as error:
            first = first or error
    if first:
        raise first
