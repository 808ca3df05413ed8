"""Running a study's cases through a `concurrent.futures.Executor`: this machine's cores, or a Dask cluster."""

import pickle
import tempfile
import time
from collections import deque
from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, CancelledError, Executor, Future, wait
from contextlib import ExitStack, suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Self

from spacerisk.analyses.run import Run
from spacerisk.analyses.scope import casts_shot_lines
from spacerisk.content_key import package_key
from spacerisk.errors import InputError
from spacerisk.model.source import plain
from spacerisk.study.base_work import save_work
from spacerisk.study.bundle import ModelBundle
from spacerisk.study.checkpoint import Checkpoint, run_key
from spacerisk.study.cluster import ClusterLostError, ClusterWatch
from spacerisk.study.pool import start_pool
from spacerisk.study.tasks import Job, Outcome, Task, attempt, run_batch

_WORTH_PROCESSES_S = 6.0  # each new process imports the package
_MANY_CASES = 40
_WATCH_S = 1.0
_BATCH_S = 0.5
_LARGEST_BATCH = 64
_TRIES = 3


@dataclass(frozen=True)
class _Batch:
    numbers: list[int]
    with_bundle: bool = False
    tries: int = 0


class Workers:
    """Runs cases of one model. With no executor given, short work stays in this process and the rest is spread."""

    def __init__(self, run: Run, cases: Sequence[Mapping[str, Any]] = (), executor: Executor | None = None) -> None:
        self.run = run
        self.bundle = ModelBundle.of(run, cases)
        self.digest = self.bundle.digest
        self._job = Job(self.digest, run.seed, package_key())
        self._executor = executor
        self._cluster = ClusterWatch(executor)
        self._finished = None if executor is None else Checkpoint(None)  # in case the cluster is lost
        self._own_pool = False
        self._own_files = ExitStack()
        self._spent_s = 0.0
        self._done_here = self._done_there = 0

    def __enter__(self) -> Self:
        if self._finished:
            self._finished.take_parked(run_key(self.digest, self.run.seed, None))
        return self

    def __exit__(self, *_: object) -> None:
        self._stop_pool()
        self._own_files.close()

    def outcomes(self, task: Task, cases: Sequence[Mapping[str, Any]]) -> Iterator[tuple[int, Outcome]]:
        """Each case's place in `cases` with its outcome, as they finish."""
        if self._finished:
            return self._on_cluster(task, cases, self._finished)
        return self._on_this_machine(task, cases)

    def _on_this_machine(self, task: Task, cases: Sequence[Mapping[str, Any]]) -> Iterator[tuple[int, Outcome]]:
        waiting = deque(range(len(cases)))
        is_long = len(waiting) >= _MANY_CASES and casts_shot_lines(self.run.model)  # so no need to time the cases
        if self._executor is None and self.run.threads > 1 and is_long:
            self._start_pool()  # its imports overlap the first case
        while waiting and (self._executor is None or not self._done_here):
            number, start = waiting.popleft(), time.perf_counter()
            outcome = attempt(self.run, task, cases[number])
            self._spent_s += (time.perf_counter() - start) * (self._done_here > 0)  # the first fills the cache
            self._done_here += 1
            yield number, outcome
            ahead_s = len(waiting) * self._spent_s / self._done_here
            if self.run.threads > 1 and len(waiting) > 3 and ahead_s > _WORTH_PROCESSES_S:
                self._start_pool()
        if waiting and self._job.base_work is None:
            path = Path(self._scratch(), "base-work")
            with suppress(OSError):  # with no room for it, each worker does that work again
                save_work(self.run, path)
                self._job = replace(self._job, base_work=str(path))
        yield from self._spread(task, cases, waiting)

    def _on_cluster(
        self, task: Task, cases: Sequence[Mapping[str, Any]], finished: Checkpoint
    ) -> Iterator[tuple[int, Outcome]]:
        asked = pickle.dumps(task)
        keys = [run_key(self.digest, self.run.seed, (asked, case)) for case in cases]
        waiting = deque(number for number, key in enumerate(keys) if key not in finished)
        earlier = sorted(set(range(len(keys))).difference(waiting))
        yield from ((number, Outcome(finished[keys[number]])) for number in earlier)
        done = len(earlier)
        try:
            for number, outcome in self._spread(task, cases, waiting):
                if not outcome.error:
                    finished[keys[number]] = outcome.text
                    done += 1
                yield number, outcome
        except ClusterLostError as lost:
            kept = finished.park(run_key(self.digest, self.run.seed, None))
            fate = "are kept" if kept else "are kept only by a sweep with a folder, as the cache cannot be written"
            fix = (
                f"Mend the cluster, and run the same command again: the finished runs ({done} of {len(cases)}) {fate}."
            )
            raise InputError(str(lost), fix=fix) from None

    def _spread(
        self, task: Task, cases: Sequence[Mapping[str, Any]], waiting: deque[int]
    ) -> Iterator[tuple[int, Outcome]]:
        again: deque[_Batch] = deque()
        running: dict[Future[list[Outcome] | None], _Batch] = {}
        start, done = time.perf_counter(), 0
        # This process has done the imports and the base run already, so it stands in for one of its own workers.
        helps = self._own_pool and self.run.threads > 1
        (on_one_core := self.run.of_model(self.run.model)).threads = 1
        try:
            while waiting or again or running:
                slots = 2 * self._capacity()
                while (again or len(waiting) > helps) and len(running) < self._room(slots, again, running):
                    each_s = slots / 2 * (time.perf_counter() - start) / done if done else _BATCH_S
                    size = max(1, min(_LARGEST_BATCH, int(_BATCH_S / each_s), len(waiting) // (slots + helps)))
                    is_new = helps and not self._done_there  # asking for the bundle would keep it idle for a case
                    batch = again.popleft() if again else _Batch([waiting.popleft() for _ in range(size)], is_new)
                    sent = [plain(cases[number]) for number in batch.numbers]
                    running[self._submit(self._job, self.bundle if batch.with_bundle else None, task, sent)] = batch
                if helps and waiting:
                    number, done = waiting.popleft(), done + 1
                    yield number, attempt(on_one_core, task, cases[number])
                if not (ended := wait(running, 0 if helps and waiting else _WATCH_S, FIRST_COMPLETED).done):
                    self._cluster.check()
                for future in ended:
                    for finished in self._settle(future, running.pop(future), again):
                        done += 1
                        yield finished
        finally:
            for future in running:
                future.cancel()

    def _room(self, slots: int, again: deque[_Batch], running: Mapping[Any, _Batch]) -> int:
        """Our own pool loses every batch with one worker, so a batch that is tried again runs alone."""
        return 1 if self._own_pool and any(batch.tries for batch in (*again, *running.values())) else slots

    def _settle(self, future: Future[Any], batch: _Batch, again: deque[_Batch]) -> list[tuple[int, Outcome]]:
        try:
            outcomes = future.result()
        except InputError:
            raise
        except Exception as error:
            if batch.tries + 1 < _TRIES:
                again.extend(_Batch([number], True, batch.tries + 1) for number in batch.numbers)
                return []
            died = isinstance(error, BrokenExecutor | CancelledError) or type(error).__name__ == "KilledWorker"
            if not (died or self._done_there or self._own_pool):
                raise ClusterLostError(f"the workers cannot run this study: {_with_causes(error)}") from None
            fate = f"its worker {'was lost' if died else 'failed'} {_TRIES} times: {_with_causes(error)}"
            return [(number, Outcome(error=fate, ours=True)) for number in batch.numbers]
        if outcomes is None:
            again.append(_Batch(batch.numbers, True, batch.tries))
            return []
        self._done_there += 1
        return list(zip(batch.numbers, outcomes, strict=True))

    def _submit(self, *arguments: Any) -> Future[list[Outcome] | None]:
        assert self._executor is not None
        try:
            return self._executor.submit(run_batch, *arguments)
        except Exception as error:
            if not self._own_pool:
                raise ClusterLostError(f"the executor takes no more work: {error}") from None
        self._stop_pool()
        return self._start_pool().submit(run_batch, *arguments)

    def _capacity(self) -> int:
        return self._cluster.threads() or getattr(self._executor, "_max_workers", self.run.threads)

    def _scratch(self) -> str:
        return self._own_files.enter_context(
            tempfile.TemporaryDirectory(prefix="spacerisk-", ignore_cleanup_errors=True)
        )

    def _start_pool(self) -> Executor:
        self._executor, self._own_pool = start_pool(self.run, self._scratch()), True
        return self._executor

    def _stop_pool(self) -> None:
        if self._own_pool and self._executor is not None:
            self._executor.shutdown()
            self._executor, self._own_pool = None, False


def _with_causes(error: BaseException) -> str:
    """An error in words, with those that led to it: executors wrap a worker's own."""
    words = f"{type(error).__name__}: {str(error).strip()[-600:]}".removesuffix(": ")
    return f"{words}; after {_with_causes(error.__cause__)}" if error.__cause__ else words
