import time

import pytest

from spacerisk.workbench import live
from spacerisk.workbench.engine import Engine
from spacerisk.workbench.project import Project


class HeldEngine:
    """The real engine in this process. A job waits until the test lets it run."""

    def __init__(self, wake):
        self.job, self.inbox, self.has_ended = None, [], False
        self.engine = Engine(self.inbox.append)

    def send(self, job, delay_s=0.0):
        self.job = job

    def replies(self):
        while self.inbox:
            yield self.inbox.pop(0)

    def kill(self):
        pass


@pytest.fixture
def open_project(write_model, monkeypatch):
    """A project on a model's text, or on its path. `project.settle()` lets its engine run."""
    monkeypatch.setattr(live, "EngineProcess", HeldEngine)
    monkeypatch.setenv("SPACERISK_DEBUG", "1")

    def opened(model, *, trusted=True, **files):
        project = Project(write_model(model, **files) if isinstance(model, str) else model, trusted=trusted)
        project.live.start()

        def settle():
            project.live._engine.engine.work(project.live._engine.job)
            project.live.take_replies()
            return project.live

        project.settle = settle
        return project

    return opened


@pytest.fixture
def until():
    def wait(condition, between=lambda: None, seconds=240):
        deadline = time.monotonic() + seconds
        while not (between(), condition())[1]:
            assert time.monotonic() < deadline
            time.sleep(0.02)

    return wait
