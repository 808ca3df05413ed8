"""The work behind the page, in a process of its own: the page stays quick, and any work can be stopped."""

from __future__ import annotations

import gc
import io
import os
import signal
import tempfile
import threading
import time
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from multiprocessing.connection import Connection
from pathlib import Path
from typing import TYPE_CHECKING

import spacerisk
from spacerisk.errors import InputError, Problem
from spacerisk.files.access import Stamp
from spacerisk.workbench.messages import (
    Answer,
    Baseline,
    Checked,
    Exported,
    Finished,
    Granted,
    Job,
    Reply,
    Shapes,
    Working,
)

if TYPE_CHECKING:
    from spacerisk import Results

_PROGRESS_EVERY_S = 0.2
_MOST_PROBLEMS = 200


class _Superseded(BaseException):
    """Newer work is waiting. No handler of errors in an analysis must take this for one."""


class Engine:
    """Does jobs, and `send`s each finding as soon as it has it. It stops whenever it `is_superseded`."""

    def __init__(self, send: Callable[[Reply], None], is_superseded: Callable[[], bool] = bool) -> None:
        self._send, self._is_superseded = send, is_superseded
        self._assessor, self._epoch = self._new_assessor(), 0
        self._latest: tuple[str, Results] | None = None
        self._baseline = ""
        self._stage = ""
        self._stamps: dict[Path, Stamp] = {}

    def work(self, job: Job) -> None:
        failure = ""
        try:
            self._work(job)
        except _Superseded:
            pass
        except MemoryError:
            failure = "This machine has too little memory for the model. Ask for fewer steps or samples."
        except Exception as error:
            if os.environ.get("SPACERISK_DEBUG"):
                raise
            failure = f"A fault of ours, not of your model: {type(error).__name__}: {error}. Please report it."
        self._send(Finished(job.number, failure))

    def _work(self, job: Job) -> None:
        if job.epoch != self._epoch:  # a file named within a file is in no key of the cache
            self._assessor, self._epoch = self._new_assessor(), job.epoch
        allowed = job.allowed | self._granted(job)
        with spacerisk.file_access(allowed, job.design.contents) as access:
            access.stamps = self._stamps  # over all jobs, since a file is named only when it is first read
            try:
                results = self._assessed(job)
            except InputError as error:
                self._checked(job, error.problems[:_MOST_PROBLEMS])
                if job.export:
                    self._send(Exported(job.export, failure="The model has errors. Mend them first."))
                return
            self._checked(job, ())
            if job.export:
                self._export(job, results)
        self._compare(job, results, allowed)
        self._begin("Looking for improvements")
        with spacerisk.file_access(allowed, job.design.contents):
            try:
                self._answer(job, results.advised)
            except InputError as error:
                self._checked(job, error.problems)

    def _granted(self, job: Job) -> frozenset[Path]:
        if job.opened is None:
            return frozenset()
        self._begin("Reading the model's files")
        with spacerisk.file_access(drafts={job.model: job.opened}) as access, suppress(InputError):
            self._assessor.check(spacerisk.load(job.model))
        self._stamps = access.stamps | self._stamps
        self._send(Granted(paths := frozenset(access.named)))
        return paths

    def _assessed(self, job: Job) -> Results:
        if self._latest is None or self._latest[0] != job.design.id:
            self._begin("Checking the model")
            model = spacerisk.load(job.model)
            with suppress(InputError):  # the check gives these errors with all the others
                self._send(Shapes(job.design.id, self._assessor.meshes(model)))
            self._assessor.check(model)
            self._checked(job, ())
            self._begin("Estimating")
            if (rough := self._assessor.rough(model)) is not None:
                self._answer(job, rough, rough=True)
            self._begin("Refining" if rough else "Assessing")
            self._latest = job.design.id, self._assessor.assess(model)
        else:  # a later design may have been drawn since
            self._send(Shapes(job.design.id, self._assessor.meshes(self._latest[1].model)))
        if job.saved.id == job.design.id:
            self._compare(job, self._latest[1], frozenset())
        self._answer(job, self._latest[1])
        return self._latest[1]

    def _compare(self, job: Job, results: Results, allowed: frozenset[Path]) -> None:
        if self._baseline == job.saved.id:
            return
        overview = results.overview() if job.saved.id == job.design.id else None
        if overview is None:
            self._begin("Assessing the saved design, to compare")
            with spacerisk.file_access(allowed, job.saved.contents), suppress(InputError):
                overview = self._assessor.assess(spacerisk.load(job.model)).overview()
        self._baseline = job.saved.id
        self._send(Baseline(job.saved.id, overview))

    def _export(self, job: Job, results: Results) -> None:
        self._begin("Writing the document")
        try:
            with tempfile.TemporaryDirectory() as folder:
                stem = job.model.parent.name if job.model.stem == "model" else job.model.stem
                self._send(_document(results, job.export, stem, Path(folder)))
        except InputError as error:
            self._send(Exported(job.export, failure=" ".join(f"{p.cause}. {p.fix}" for p in error.problems[:3])))

    def _checked(self, job: Job, problems: tuple[Problem, ...]) -> None:
        self._send(Checked(job.design.id, problems, dict(self._stamps), spacerisk.Assessor.material_names()))

    def _answer(self, job: Job, results: Results, *, rough: bool = False) -> None:
        self._send(Answer(job.design.id, rough, results.overview(), results.part_risks(), results.fault_tree_svg()))

    def _new_assessor(self) -> spacerisk.Assessor:
        return spacerisk.Assessor(progress=self._progress, checkpoint=self._checkpoint)

    def _checkpoint(self) -> None:
        if self._is_superseded():
            raise _Superseded

    def _begin(self, stage: str) -> None:
        self._checkpoint()
        self._stage = stage
        self._send(Working(stage))

    @contextmanager
    def _progress(self, label: str, total: float) -> Iterator[Callable[[float], None]]:
        done, told = 0.0, time.monotonic()

        def advance(amount: float) -> None:
            nonlocal done, told
            self._checkpoint()
            done += amount
            if time.monotonic() - told > _PROGRESS_EVERY_S:
                told = time.monotonic()
                self._send(Working(label, min(done / total, 1.0) if total else None))

        yield advance
        self._send(Working(self._stage))


def _document(results: Results, kind: str, stem: str, folder: Path) -> Exported:
    if kind == "report":
        return Exported(kind, f"{stem}-report.html", results.write(folder).read_bytes())
    if kind == "results":
        results.write(folder)
        with zipfile.ZipFile(packed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
            for file in sorted(each for each in folder.rglob("[!.]*") if each.is_file()):
                archive.write(file, file.relative_to(folder))
        return Exported(kind, f"{stem}-results.zip", packed.getvalue())
    filing = results.filing(kind, folder / "filing.docx")
    blanks = tuple((blank.key, blank.what) for blank in filing.blanks)
    return Exported(kind, f"{stem}-{kind}.docx", filing.path.read_bytes(), blanks, filing.finding)


def serve(connection: Connection) -> None:
    """Do the latest job that has come, until the other end is closed. None asks only that the work stop."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the server's to answer
    gc.set_threshold(100_000, 20, 100)
    lock = threading.Lock()  # progress may come from any thread

    def send(reply: Reply) -> None:
        with lock:
            connection.send(reply)

    with suppress(EOFError, OSError):
        engine = Engine(send, connection.poll)
        while True:
            job = connection.recv()
            while connection.poll():
                job = connection.recv()
            if job is None:
                send(Finished(0))
            else:
                engine.work(job)
