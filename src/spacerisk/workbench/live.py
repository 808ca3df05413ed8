"""What is known of the design on the page, and how current it is."""

from __future__ import annotations

import time
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Literal

from spacerisk.errors import Problem
from spacerisk.files.access import Stamp, stamp_of
from spacerisk.workbench.drafts import Drafts
from spacerisk.workbench.engine_process import EngineProcess
from spacerisk.workbench.messages import (
    Answer,
    Baseline,
    Checked,
    Design,
    Exported,
    Finished,
    Granted,
    Job,
    Reply,
    Shapes,
    Working,
)

if TYPE_CHECKING:
    from spacerisk.report.overview import Overview

Freshness = Literal["none", "stale", "rough", "current"]

_GRACE_S = 1.5  # for cancelled work to stop by itself, which keeps what it has done


class Live:
    """Keeps an engine at work on the drafts. Each finding names its design, so an old one cannot pass for current.

    `allowed` is the set of paths that may be read, which grows once by those that `opened` names within other files.
    """

    def __init__(
        self, model: Path, drafts: Drafts, allowed: set[Path], opened: bytes | None, wake: Callable[[], None]
    ) -> None:
        self.answer: Answer | None = None
        self.shapes: Shapes | None = None
        self.checked: Checked | None = None
        self.working: Working | None = None
        self.exported: list[Exported] = []
        self.export = ""
        self.failure = ""
        self.is_cancelled = False
        self._model, self._drafts, self._allowed, self._opened, self._wake = model, drafts, allowed, opened, wake
        self._engine: EngineProcess | None = None
        self._baseline: Baseline | None = None
        self._watched: dict[Path, Stamp] = {}
        self._epoch = self._number = 0
        self._designs = "", ""
        self._kill_at: float | None = None

    @property
    def design(self) -> str:
        return self._designs[0]

    @property
    def freshness(self) -> Freshness:
        if self.answer is None:
            return "none"
        if self.answer.design != self.design:
            return "stale"
        return "rough" if self.answer.rough else "current"

    @property
    def problems(self) -> tuple[Problem, ...]:
        """The errors of the latest design that was checked."""
        return self.checked.problems if self.checked else ()

    @property
    def baseline(self) -> Overview | None:
        """The figures of the saved design, where that is not the one on the page and they are known."""
        known = self._baseline and self._baseline.design == self._designs[1] != self.design
        return self._baseline.overview if self._baseline and known else None

    def follow(self, *, delay_s: float = 0.0) -> None:
        """Start on the drafts if they have changed."""
        if self._design_ids() != self._designs:
            self.start(delay_s=delay_s)

    def start(self, *, export: str = "", delay_s: float = 0.0) -> None:
        """Assess the drafts. A document that is asked for is made of the design as it stands once it is assessed."""
        self._designs, self._number, self.export = self._design_ids(), self._number + 1, export or self.export
        self.exported = [] if export else self.exported  # one that no tab took is of an earlier design
        self.working, self.failure, self.is_cancelled, self._kill_at = Working("Starting"), "", False, None
        design, saved = (Design(self._designs[saved], self._drafts.contents(saved=saved)) for saved in (False, True))
        allowed = frozenset(self._allowed)
        self._engine = self._engine or EngineProcess(self._wake)
        job = Job(self._number, self._model, design, saved, allowed, self._epoch, self._opened, self.export)
        self._engine.send(job, delay_s)

    def cancel(self) -> None:
        if self._engine and self.working:
            self._engine.send(None)
            self.working, self.export, self.is_cancelled = None, "", True
            self._kill_at = time.monotonic() + _GRACE_S

    def take_replies(self) -> None:
        if self._engine is None:
            return
        has_ended = self._engine.has_ended
        for reply in self._engine.replies():
            self._take(reply)
        if has_ended:
            self.close()
            self.working, self.export = None, ""
            self.failure = "The calculation stopped unexpectedly, perhaps for lack of memory. Your edits are safe."

    def tick(self) -> bool:
        """End cancelled work that has not stopped, and start again if a named file has changed. True if it has."""
        if self._kill_at is not None and time.monotonic() > self._kill_at:
            self.close()
        edited = self._drafts.first_stamps()
        stamps = {path: edited[path] if path in edited else stamp_of(path) for path in self._watched}
        if stamps == self._watched:
            return False
        self._watched, self._epoch = stamps, self._epoch + 1
        self.start()
        return True

    def close(self) -> None:
        if self._engine:
            self._engine.kill()
        self._engine = self._kill_at = None

    def _design_ids(self) -> tuple[str, str]:
        return f"{self._epoch} {self._drafts.digest()}", f"{self._epoch} {self._drafts.digest(saved=True)}"

    def _take(self, reply: Reply) -> None:
        match reply:
            case Granted():
                self._allowed |= reply.paths
                self._opened = None
            case Checked():
                self.checked, self._watched = reply, reply.files | self._watched
            case Shapes():
                self.shapes = reply
            case Answer():
                # A rough answer to a design is never better than its refined one.
                if not (reply.rough and self.freshness == "current"):
                    self.answer = reply
            case Baseline():
                self._baseline = reply
            case Exported() if reply.kind == self.export:
                self.exported.append(reply)
                self.export = ""
            case Working() if self.working:
                self.working = reply
            case Finished(number=0):
                self._kill_at = None
            case Finished() if reply.number == self._number:
                self.working, self.export, self.failure = None, "", reply.failure
