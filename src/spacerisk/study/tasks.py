"""What a worker does: one task on each case of a batch, keeping the model and its cache between batches."""

import json
import os
import tempfile
import threading
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from spacerisk.analyses.registry import start_run
from spacerisk.analyses.run import Run
from spacerisk.content_key import package_key
from spacerisk.errors import InputError
from spacerisk.files.travel import among_copies
from spacerisk.model.loading import build
from spacerisk.study.base_work import load_work
from spacerisk.study.bundle import ModelBundle

Task = Callable[[Run], Any]  # gives JSON data, and can be pickled


@dataclass(frozen=True)
class Outcome:
    """A task's JSON text, or the error that stopped it. `ours` marks an internal error, as against bad input."""

    text: str = "null"
    error: str = ""
    ours: bool = False

    @property
    def value(self) -> Any:
        return json.loads(self.text)


def attempt(run: Run, task: Task, case: Mapping[str, Any]) -> Outcome:
    """Run the task on one case. Any error becomes an outcome, so that a bad case does not stop the rest."""
    try:
        with run.reporting():
            return Outcome(json.dumps(task(run.variant(case)), allow_nan=False))
    except InputError as error:
        return Outcome(error=str(error))
    except Exception as error:
        return Outcome(error=f"internal error: {type(error).__name__}: {error}", ours=True)


_held = threading.local()  # a Dask worker runs batches on several threads


@dataclass(frozen=True)
class Job:
    """What the batches of one study share. `base_work` is a file of the base run's work, on this machine's workers."""

    inputs_digest: str
    seed: int
    package_key: str
    base_work: str | None = None


def run_batch(
    job: Job, bundle: ModelBundle | None, task: Task, cases: Sequence[Mapping[str, Any]]
) -> list[Outcome] | None:
    """The outcomes, or None to ask for the bundle: files are sent once to each worker, not with every batch."""
    if job.package_key != package_key():
        raise InputError(
            f"a worker has other code: {package_key()}, where this machine has {job.package_key}",
            fix="Install the same spacerisk and libraries on all, and restart the workers.",
        )
    if getattr(_held, "job", None) != job:
        if bundle is None:
            return None
        _take_up(job, bundle)
    with among_copies(Path(_held.root.name)):
        outcomes = [attempt(_held.run, task, case) for case in cases]
    return [
        Outcome(_with_user_paths(each.text, _in_json), _with_user_paths(each.error), each.ours) for each in outcomes
    ]


def _take_up(job: Job, bundle: ModelBundle) -> None:
    _held.job, _held.root = None, tempfile.TemporaryDirectory(prefix="spacerisk-")
    source, _held.home = bundle.unpack(Path(_held.root.name))
    try:
        with among_copies(Path(_held.root.name)):
            _held.run = start_run(build(source), seed=job.seed, threads=1)
    except InputError as error:  # as text, since its paths may not unpickle where it goes
        raise InputError(f"a worker cannot read the model: {error}") from None
    if job.base_work:
        load_work(Path(job.base_work), _held.run)
    _held.job = job


def _with_user_paths(text: str, written: Callable[[str], str] = str) -> str:
    """A message with the paths of the worker's copies changed to those of the user's files."""
    home = "" if _held.home == Path() else f"{_held.home.as_posix()}/"
    for copy, original in ((f"{_held.run.model.source.folder}{os.sep}", home), (_held.root.name, "")):
        text = text.replace(written(copy), written(original))
    return text


def _in_json(text: str) -> str:
    return json.dumps(text)[1:-1]
