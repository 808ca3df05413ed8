import contextlib
import io
import json
import shutil
import textwrap
from dataclasses import dataclass
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

import spacerisk
from spacerisk.cli import main
from tools.paths import SHARED

settings.register_profile(
    "seeded", derandomize=True, deadline=None, max_examples=50, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def shared():
    if not (SHARED / "data").is_dir():
        pytest.skip("the reference data in ../shared is absent")
    return SHARED


@pytest.fixture
def write_model(tmp_path):
    """Writes a model, and files beside it: `beams_csv="..."` becomes beams.csv."""

    def write(text, **files):
        for name, content in files.items():
            path = tmp_path / (name if "." in name else ".".join(name.rsplit("_", 1)))
            path.write_bytes(content if isinstance(content, bytes) else textwrap.dedent(content).encode())
        model = tmp_path / "model.yaml"
        model.write_text(textwrap.dedent(text).lstrip("\n"), encoding="utf-8")
        return model

    return write


@pytest.fixture
def assess_text(write_model):
    def assess(text, values=None, *, seed=0, threads=None, **files):
        return spacerisk.assess(spacerisk.load(write_model(text, **files), values), seed=seed, threads=threads)

    return assess


@dataclass
class Finished:
    code: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def cli(tmp_path, monkeypatch):
    """Runs a command in this process, in an empty folder."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("SPACERISK_DEBUG", "1")

    def run(*arguments):
        with contextlib.redirect_stdout(io.StringIO()) as out, contextlib.redirect_stderr(io.StringIO()) as err:
            code = main([str(argument) for argument in arguments])
        return Finished(code, out.getvalue(), err.getvalue())

    return run


@pytest.fixture
def open_report():
    """Opens a report in headless Chromium, and fails the test on any console error or network request."""
    if not shutil.which("chromium"):
        pytest.skip("chromium is not installed")
    from tools.screenshot import opened

    with contextlib.ExitStack() as stack:
        faults = []
        yield lambda path, width=1280: stack.enter_context(opened(Path(path), faults, width))
    assert not faults
