"""The server's end of the engine's process. Nothing here waits for it."""

from __future__ import annotations

import multiprocessing
import queue
import threading
from collections.abc import Callable, Iterator
from contextlib import suppress

from spacerisk.workbench import engine
from spacerisk.workbench.messages import Job, Reply

_CLOSE = object()


class EngineProcess:
    """`wake` is called, from another thread, whenever there are `replies` or the process has ended."""

    def __init__(self, wake: Callable[[], None]) -> None:
        context = multiprocessing.get_context("spawn")  # a fork would copy the server's threads' locks
        self._connection, theirs = context.Pipe()
        self._process = context.Process(target=engine.serve, args=(theirs,), daemon=True)
        self._process.start()
        theirs.close()
        self._wake = wake
        self._outbox: queue.SimpleQueue[tuple[object, float]] = queue.SimpleQueue()
        self._inbox: queue.SimpleQueue[Reply] = queue.SimpleQueue()
        self.has_ended = False
        for loop in (self._write, self._read):
            threading.Thread(target=loop, daemon=True).start()

    def send(self, job: Job | None, delay_s: float = 0.0) -> None:
        """Send a job after a delay, unless another is given before then."""
        self._outbox.put((job, delay_s))

    def replies(self) -> Iterator[Reply]:
        while not self._inbox.empty():
            yield self._inbox.get()

    def kill(self) -> None:
        self._outbox.put((_CLOSE, 0.0))
        self._process.kill()
        self._process.join(5)

    def _write(self) -> None:
        with suppress(OSError):
            while True:
                job, delay_s = self._outbox.get()
                with suppress(queue.Empty):
                    while job is not _CLOSE:
                        job, delay_s = self._outbox.get(timeout=delay_s)
                if job is _CLOSE:
                    return
                self._connection.send(job)

    def _read(self) -> None:
        with suppress(EOFError, OSError):
            while True:
                self._inbox.put(self._connection.recv())
                self._wake()
        self.has_ended = True
        self._wake()
