"""A second process that does the work which reads no impacts, while a run casts its shot lines.

Threads would not serve: most of that work holds the GIL. The helper hands over nothing but cache entries, so results,
warnings and errors all come from the run itself, which does whatever the helper has not done.
"""

import os
import pickle
import sys
import threading
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from importlib import import_module
from queue import SimpleQueue
from typing import IO, Any

from spacerisk import compile_ahead
from spacerisk.analyses.disposal import DISPOSAL
from spacerisk.analyses.launch import LAUNCH
from spacerisk.analyses.records import present
from spacerisk.analyses.registry import start_run
from spacerisk.analyses.run import Run, analysis_named
from spacerisk.analyses.scope import casts_shot_lines
from spacerisk.content_key import is_as_imported
from spacerisk.errors import InputError
from spacerisk.files.access import is_watched
from spacerisk.model.model import Model
from spacerisk.process import has_imported_kernels, leave_cores, start_helper
from spacerisk.study.bundle import named_files

_MOST_FILE_BYTES = 20_000_000  # the helper reads the files too, and large ones would be held twice
_UNPICKLABLE = pickle.PicklingError, TypeError, AttributeError, RecursionError
_ALL_CORES = None  # the message that the run is waiting


@contextmanager
def working_ahead(run: Run, case: Mapping[str, Any] | None = None) -> Iterator[None]:
    """Inside the block, a helper works ahead of the run, or of its variant for a `case`, if that repays its start."""
    with ExitStack() as stack:
        if _repays(run):
            with suppress(InputError):  # a bad case is reported when it is run
                stack.enter_context(Helper(run, run.model.with_values(case) if case else run.model))
        yield


def _repays(run: Run) -> bool:
    """A helper's imports are lost time, unless this process has yet to make the same."""
    if run.threads < 2 or has_imported_kernels() or not casts_shot_lines(run.model):
        return False
    if is_watched() or not (DISPOSAL.wanted(run.model) or LAUNCH.wanted(run.model)):
        return False
    with suppress(OSError):
        return sum(file.stat().st_size for file in named_files(run.model)) <= _MOST_FILE_BYTES
    return False


class Helper:
    """Takes on the analyses in turn, but for those that the run has reached first."""

    def __init__(self, run: Run, model: Model) -> None:
        self._run, self._model, self._lock = run, model, threading.Lock()
        self._waiting = [each.name for each in run.analyses if each.ahead and each.wanted(model)]
        self._taken: dict[str, threading.Event] = {}
        self._entries: dict[str, list[tuple[bytes, bytes]]] = {}
        self._process: Any = None

    def __enter__(self) -> None:
        with suppress(OSError, *_UNPICKLABLE):
            job = pickle.dumps((self._model, self._run.seed, self._run.threads))
            self._process = start_helper(__name__)
            self._feeder = threading.Thread(target=self._feed, args=(job,), daemon=True)
            leave_cores(1)
            self._feeder.start()
            self._run.before_analysis = self._take_over

    def __exit__(self, *_: object) -> None:
        self._run.before_analysis = None
        if self._process:
            self._process.kill()
            self._feeder.join()

    def _feed(self, job: bytes) -> None:
        try:
            with suppress(OSError, EOFError, pickle.UnpicklingError), self._process:
                # After an upgrade, the helper has imported other code than this process.
                if self._ask(job) and is_as_imported():
                    self._hand_out()
        finally:
            leave_cores(0)

    def _hand_out(self) -> None:
        has_compiled = False
        while name := self._take_next():
            try:
                self._entries[name], lacks_kernels = self._ask(name)
            finally:
                self._taken[name].set()
            if lacks_kernels and not has_compiled:
                with self._lock:
                    self._waiting.insert(0, name)
                has_compiled = True
                compile_ahead.announce()
                compile_ahead.start()
                compile_ahead.hand_out(lambda *kernel: self._ask(kernel))

    def _ask(self, message: object) -> Any:
        self._tell(message)
        return pickle.load(self._process.stdout)

    def _tell(self, message: object) -> None:
        with self._lock:
            _send(message, self._process.stdin)

    def _take_next(self) -> str | None:
        with self._lock:
            if not self._waiting:
                return None
            self._taken[name := self._waiting.pop(0)] = threading.Event()
            return name

    def _take_over(self, name: str) -> None:
        with self._lock:
            self._waiting = [each for each in self._waiting if each != name]
        if name not in self._taken:
            return
        if not self._taken[name].is_set():
            with suppress(OSError, ValueError):  # it has just ended
                self._tell(_ALL_CORES)
            with self._run.progress(f"Finishing the {name} analysis", 1):
                self._taken[name].wait()
        for key, entry in self._entries.pop(name, []):
            if self._run.cache.get(key) is None:
                self._run.cache.put(key, pickle.loads(entry))


def _send(message: object, pipe: IO[bytes]) -> None:
    pickle.dump(message, pipe, pickle.HIGHEST_PROTOCOL)
    pipe.flush()


def serve() -> None:
    """The helper. It answers an analysis's name with the entries that its work has added, and compiles when asked."""
    answers, tasks = os.fdopen(os.dup(1), "wb"), SimpleQueue[str | tuple[str, str]]()
    os.dup2(2, 1)  # a Fortran library may print
    import_module("spacerisk.compiled")
    model, seed, threads = pickle.loads(pickle.load(sys.stdin.buffer))
    run, sent = start_run(model, seed=seed, threads=threads), set[bytes]()
    threading.Thread(target=_listen, args=(tasks, threads), daemon=True).start()
    _send(True, answers)
    while True:
        if isinstance(task := tasks.get(), str):
            lacks_kernels = _work_on(task, run)
            _send((list(_pickled(run, sent)), lacks_kernels), answers)
        else:
            with suppress(Exception):  # the list of kernels is out of date
                compile_ahead.compile_listed(*task)
            _send(True, answers)


def _work_on(name: str, run: Run) -> bool:
    """Tells whether it lacked a kernel that can be kept. The run shares out the compiling, so none is done twice."""
    from spacerisk.compiled import NotCompiledError, without_compiling

    try:
        with run.reporting(), without_compiling():
            present(analysis_named(name, run.analyses).ahead)(run)
    except Exception as error:  # the run meets it again in its turn
        return isinstance(error, NotCompiledError) and error.can_be_kept
    return False


def _listen(tasks: SimpleQueue[Any], threads: int) -> None:
    """The helper has one core until the run waits for it, and ends with the run, even one that is killed."""
    try:
        while True:
            task = pickle.load(sys.stdin.buffer)
            leave_cores(0 if task is _ALL_CORES else threads - 1)
            if task is not _ALL_CORES:
                tasks.put(task)
    finally:
        os._exit(0)


def _pickled(run: Run, sent: set[bytes]) -> Iterator[tuple[bytes, bytes]]:
    for key, entry in run.cache.items():
        if key not in sent:
            sent.add(key)
            with suppress(*_UNPICKLABLE):
                yield key, pickle.dumps(entry, pickle.HIGHEST_PROTOCOL)
