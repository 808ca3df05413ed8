"""Workers on other systems, with other code, or with errors of their own: by simulation."""

import json
import os
import pickle
import subprocess
import sys
from concurrent.futures import Executor, Future
from dataclasses import replace
from functools import cache
from pathlib import Path, PureWindowsPath

import pytest

import spacerisk
from spacerisk.analyses.registry import start_run
from spacerisk.files.travel import copy_under, packed, unpacked
from spacerisk.study import checkpoint, tasks
from spacerisk.study.base_work import load_work, save_work
from spacerisk.study.bundle import ModelBundle
from spacerisk.study.full_run import check_model, results_of
from tests.study.models import SERIES

VARY = {"components.a.failure_rate": ["1 FIT", "2 FIT", "3 FIT"]}
TREE = """<opsa-mef><define-fault-tree name="t"><define-gate name="top">
<or><basic-event name="a"/><basic-event name="b"/></or></define-gate>
<define-basic-event name="a"><float value="{}"/></define-basic-event>
<define-basic-event name="b"><float value="0"/></define-basic-event></define-fault-tree></opsa-mef>"""


class Wire(Executor):
    """Runs each call here, after the pickling that a cluster does. It fails the test if a path is sent as an object."""

    def __init__(self, calls=10**6, error=None):
        self.calls, self.error, self.cases = calls, error, 0

    def submit(self, function, *arguments):
        if (calls := self.calls) == 0:
            raise RuntimeError("the scheduler has closed")
        self.calls = calls - 1
        future = Future()
        if self.error:
            future.set_exception(self.error)
            return future
        sent = pickle.dumps(arguments)
        try:
            future.set_result(answer := function(*pickle.loads(sent)))
            self.cases += len(answer or ())
        except spacerisk.InputError as error:
            future.set_exception(answer := error)
        assert b"pathlib" not in sent + pickle.dumps(answer)
        return future


@pytest.fixture
def two_trees(write_model, tmp_path):
    (tmp_path / "far").mkdir()
    (other := tmp_path / "far" / "tree.xml").write_text(TREE.format(0.5))
    return spacerisk.load(
        write_model("format: 1\nreliability: {open_psa: tree.xml}", tree_xml=TREE.format(0.25))
    ), other


def test_no_path_travels_as_an_object(two_trees):
    model, other = two_trees
    runs = spacerisk.sweep(model, {"reliability.open_psa": ["tree.xml", other]}, executor=Wire())
    assert [run["results"]["reliability"]["failure_probability"] for run in runs] == pytest.approx([0.25, 0.5])


@pytest.mark.skipif(os.name == "nt", reason="it stands in for Windows")
def test_a_windows_model_with_a_file_on_another_drive_runs_on_this_system(two_trees):
    model, _ = two_trees
    bundle = ModelBundle.of(start_run(model), ())
    home = PureWindowsPath(r"C:\missions\sat")
    sent = replace(
        bundle,
        source=packed(replace(unpacked(bundle.source), path=home / "model.yaml", folder=home)),
        folder=home.as_posix(),
        files={f"{drive}:/missions/sat/tree.xml": TREE.format(p).encode() for drive, p in (("C", 0.25), ("D", 0.5))},
        hashes={},
    )
    cases = [{}, {"reliability.open_psa": r"d:\missions\sat\tree.xml"}]
    outcomes = tasks.run_batch(tasks.Job("windows", 0, tasks.package_key()), sent, results_of, cases)
    assert [each.value["reliability"]["failure_probability"] for each in outcomes] == pytest.approx([0.25, 0.5])


@pytest.fixture
def linked_model(tmp_path):
    """A model that is reached through a link, so that its ".." is not the folder in which the link lies."""
    for folder, chance in (("project", 0.25), ("desktop", 0.5)):
        (tmp_path / folder).mkdir()
        (tmp_path / folder / "tree.xml").write_text(TREE.format(chance))
    (tmp_path / "project/sat").mkdir()
    (tmp_path / "project/sat/model.yaml").write_text("format: 1\nreliability: {open_psa: ../tree.xml}")
    (tmp_path / "desktop/sat").symlink_to(tmp_path / "project/sat")
    return spacerisk.load(tmp_path / "desktop/sat/model.yaml")


@pytest.mark.skipif(os.name == "nt", reason="Windows takes '..' before it follows a link")
def test_a_worker_gets_the_file_that_the_model_reads_through_a_linked_folder(linked_model, tmp_path):
    (run,) = spacerisk.sweep(linked_model, executor=Wire())
    assert run["results"]["reliability"]["failure_probability"] == pytest.approx(0.25)
    with pytest.raises(spacerisk.InputError, match="cannot tell"):
        spacerisk.sweep(linked_model, {"reliability.open_psa": [tmp_path / "desktop/tree.xml"]}, executor=Wire())


@pytest.mark.skipif(os.name == "nt", reason="a drive's letter is no local file to Open-PSA")
def test_a_worker_reads_its_copy_of_a_file_that_another_includes_by_its_absolute_path(write_model, tmp_path):
    (tmp_path / "far").mkdir()
    (far := tmp_path / "far" / "events.xml").write_text(TREE.format(0.25))
    top = f'<opsa-mef><include file="{far.as_posix()}"/></opsa-mef>'
    run = start_run(spacerisk.load(write_model("format: 1\nreliability: {open_psa: tree.xml}", tree_xml=top)))
    check_model(run)
    bundle = ModelBundle.of(run, ())
    far.write_text(TREE.format(0.5))  # what the worker's own disk has at that path
    (outcome,) = tasks.run_batch(tasks.Job("included", 0, tasks.package_key()), bundle, results_of, [{}])
    assert outcome.value["reliability"]["failure_probability"] == pytest.approx(0.25)


def test_copies_of_files_from_any_system_lie_apart_under_the_root():
    written = ["C:/a/x", r"D:\a\x", r"\\server\share\a\x", "/a/x", "a/x", r"..\x"]
    expected = ["root/C/a/x", "root/D/a/x", "root/SERVER/SHARE/a/x", "root/a/x", None, None]
    assert [copy_under(Path("root"), each) for each in written] == [each and Path(each) for each in expected]


def test_an_input_on_another_drive_has_no_relative_path_and_needs_none(two_trees, monkeypatch):
    def on_another_drive(*_):
        raise ValueError("path is on mount 'D:', start on mount 'C:'")

    model, other = two_trees
    with monkeypatch.context() as patch:
        patch.setattr(os.path, "relpath", on_another_drive)
        (run,) = spacerisk.sweep(model, {"reliability.open_psa": [other]})
    assert other.as_posix() in run["results"]["provenance"]["inputs"]


def test_a_worker_with_other_code_is_refused_and_runs_of_other_code_are_made_again(write_model, monkeypatch, tmp_path):
    model = spacerisk.load(write_model(SERIES))
    assert [spacerisk.sweep(model, VARY, resume_in=tmp_path).reused for _ in "ab"] == [0, 3]
    for module in (tasks, checkpoint):
        monkeypatch.setattr(module, "package_key", lambda: "source 123")
    assert spacerisk.sweep(model, VARY, resume_in=tmp_path).reused == 0
    with pytest.raises(spacerisk.InputError, match="a worker has other code: source 123, where"):
        spacerisk.sweep(model, VARY, executor=Wire())


def test_the_runs_of_a_process_that_outlives_an_upgrade_are_not_resumed_by_the_next(write_model, monkeypatch, tmp_path):
    model = spacerisk.load(write_model(SERIES))
    monkeypatch.setattr(spacerisk, "_IMPORTED_AT_S", 0.0)  # every file is newer
    monkeypatch.setattr(checkpoint, "_own_mark", cache(checkpoint._own_mark.__wrapped__))
    assert [spacerisk.sweep(model, VARY, resume_in=tmp_path / "runs").reused for _ in range(2)] == [0, 3]
    monkeypatch.undo()
    assert spacerisk.sweep(model, VARY, resume_in=tmp_path / "runs").reused == 0


def test_a_workers_own_error_reaches_the_user(write_model):
    wrapped = RuntimeError("Error during deserialization")
    wrapped.__cause__ = ModuleNotFoundError("No module named 'pymsis'")
    with pytest.raises(spacerisk.InputError, match=r"cannot run this study.*No module named 'pymsis'"):
        spacerisk.sweep(spacerisk.load(write_model(SERIES)), VARY, executor=Wire(error=wrapped))


def test_an_uncertainty_study_keeps_its_finished_runs_when_its_cluster_is_lost(write_model, tmp_path, monkeypatch):
    monkeypatch.setenv("SPACERISK_CACHE", str(tmp_path / "cache"))
    study = {"samples": 64, "vary": {"components.a.failure_rate": {"uniform": ["1 FIT", "900 FIT"]}}}
    model = spacerisk.load(write_model(SERIES), {"uncertainty": study})
    with pytest.raises(spacerisk.InputError, match=r"(?s)scheduler has closed.*of 64\) are kept"):
        spacerisk.assess(model, executor=Wire(calls=6), threads=1)
    resumed = spacerisk.assess(model, executor=(second := Wire()), threads=1)
    assert 0 < second.cases < 64
    assert json.dumps(resumed.to_dict()) == json.dumps(spacerisk.assess(model, threads=1).to_dict())
    assert not list((tmp_path / "cache").rglob("*.sqlite"))


def test_a_worker_does_not_repeat_the_work_that_it_is_handed(write_model, tmp_path):
    base, worker = (start_run(spacerisk.load(write_model(SERIES))) for _ in "ab")
    check_model(base)
    base.cached("lines", 1, lambda: base.warn("few lines") or [1, 2, 3])
    save_work(base, tmp_path / "work")
    load_work(tmp_path / "work", worker)
    assert worker.cached("lines", 1, lambda: pytest.fail("done again")) == [1, 2, 3]
    assert "few lines" in worker.notes.warnings


def test_every_process_has_the_same_key_for_the_base_runs_shot_lines():
    code = """
import spacerisk
from spacerisk.analyses.impact.inputs import inputs_of
from spacerisk.analyses.registry import start_run
from spacerisk.examples import FOLDER
print(inputs_of(start_run(spacerisk.load(FOLDER / "earth-observer" / "model.yaml"))).key.hex())
"""
    environments = (os.environ | {"PYTHONHASHSEED": seed} for seed in "123")
    assert len({subprocess.check_output([sys.executable, "-c", code], env=each) for each in environments}) == 1
