"""What one server holds: the folder that it started in, the open project, and the pages that show it."""

from __future__ import annotations

import asyncio
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from spacerisk.files.access import real_path
from spacerisk.workbench.intake import Uploads
from spacerisk.workbench.project import Project


class Bench:
    """Every tab shows the same project. Each of the `listeners` is called when it may have changed."""

    def __init__(self, folder: Path) -> None:
        self.folder = real_path(folder)
        self.project: Project | None = None
        self.uploads = Uploads()
        self.listeners: list[Callable[[], None]] = []
        self.loop: asyncio.AbstractEventLoop | None = None

    def open(self, model: Path, *, trusted: bool = False) -> Project:
        """Open a model in place of the last, whose unsaved edits stay in its journal."""
        project = Project(model, trusted=trusted, wake=self._wake)
        if self.project:
            self.project.live.close()
        self.project = project
        project.live.start()
        return project

    def changed(self) -> None:
        if self.project:
            self.project.live.take_replies()
        for listener in list(self.listeners):
            listener()

    def tick(self) -> None:
        if self.project and self.project.tick():
            self.changed()

    def close(self) -> None:
        if self.project:
            self.project.live.close()
        self.uploads.close()

    def _wake(self) -> None:
        if self.loop:
            with suppress(RuntimeError):  # the server has stopped
                self.loop.call_soon_threadsafe(self.changed)
