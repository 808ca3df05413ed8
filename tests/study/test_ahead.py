"""A helper process spares the run its work, and changes no result, no warning and no error."""

import json
import subprocess
import sys

import pytest

import spacerisk
from spacerisk import compile_ahead, process
from spacerisk.analyses.registry import start_run
from spacerisk.analyses.run import Run
from spacerisk.errors import InputError
from spacerisk.launch.trajectory import COLUMNS
from spacerisk.study import ahead
from spacerisk.study.full_run import results_of

HOVERING = ",".join(COLUMNS) + "\n0,10.5,20.5,2,0,0,0\n100,10.5,20.5,2,0,0,0\n"
MODEL = """
format: 1
spacecraft: {mass: 30 kg}
phases: [{name: ops, start: 2027-01-01, duration: 1 yr, orbit: {altitude: 450 km, inclination: 97 deg}}]
impact: {accuracy: 10 %}
walls: {case: {layers: [{material: al-6061-t6, thickness: 2 mm}]}}
components:
  bus: {shape: {box: [0.5 m, 0.4 m, 0.3 m]}, wall: case, mass: 25 kg, role: structure}
  radio: {shape: {box: [0.1 m, 0.1 m, 0.1 m], at: [0.5 m, 0 m, 0 m]}, wall: case, mass: 5 kg, failure_rate: 0.01 /yr}
reliability: {top: radio}
disposal: {}
launch:
  duration: 100 s
  instants: 20
  modes: {motor: {equivalent_missions: 500, incidents: 1}}
  trajectory: t.csv
  fragments: {panels: {count: 20, mass: 30 kg, area: 1 m2}}
  population: {density: 10 /km2}
"""
SLOW_STEPS = {"cross-sections", "decay", "re-entry", "launch"}


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    (folder := tmp_path_factory.mktemp("ahead")).joinpath("t.csv").write_text(HOVERING)
    (folder / "model.yaml").write_text(MODEL)
    return folder / "model.yaml"


@pytest.fixture(scope="module")
def alone(path):
    """It also compiles the kernels, which a helper would not."""
    return results_of(start_run(spacerisk.load(path), threads=1))


@pytest.fixture
def computed(monkeypatch):
    """The tags of the steps that this process works out."""
    tags, cached = set(), Run.cached
    monkeypatch.setattr(
        Run, "cached", lambda run, tag, key, work: cached(run, tag, key, lambda: tags.add(tag) or work())
    )
    return tags


def helped(model, before=lambda helper: None):
    """The results of a run that starts once its helper has ended."""
    run = start_run(model, threads=2)
    with (helper := ahead.Helper(run, model)):
        before(helper)
        helper._feeder.join()
        return results_of(run)


def test_the_helper_does_the_slow_steps_and_the_results_are_the_same(path, alone, computed):
    assert helped(spacerisk.load(path)) == alone
    assert "impact" in computed
    assert not SLOW_STEPS & computed


def test_the_run_does_the_work_of_a_helper_that_dies(path, alone, computed):
    assert helped(spacerisk.load(path), lambda helper: helper._process.kill()) == alone
    assert computed >= SLOW_STEPS


def test_nothing_is_taken_from_a_helper_that_has_newer_code(path, alone, computed, monkeypatch):
    monkeypatch.setattr(ahead, "is_as_imported", lambda: False)
    assert helped(spacerisk.load(path)) == alone
    assert computed >= SLOW_STEPS


def test_an_error_that_the_helper_meets_is_the_runs_own(path, alone):
    model = spacerisk.load(path, {"disposal.breakup": {"speed": "10.5 km/s", "flight_path_angle": "0 deg"}})
    with pytest.raises(InputError) as own:
        results_of(start_run(model, threads=1))
    with pytest.raises(InputError) as with_helper:
        helped(model)
    assert str(with_helper.value) == str(own.value)


def test_the_helper_ends_with_the_block_and_gives_its_core_back(path):
    model = spacerisk.load(path)
    with pytest.raises(KeyboardInterrupt), (helper := ahead.Helper(start_run(model, threads=2), model)):
        raise KeyboardInterrupt
    assert helper._process.poll() is not None
    assert process.free_of(2) == 2


def test_no_helper_reads_files_past_a_limit_on_access_or_holds_a_large_one_twice(path, monkeypatch):
    monkeypatch.setattr(ahead, "has_imported_kernels", lambda: False)
    run = start_run(spacerisk.load(path), threads=2)
    assert ahead._repays(run)
    with spacerisk.file_access(only=[path.parent]):
        assert not ahead._repays(run)
    monkeypatch.setattr(ahead, "_MOST_FILE_BYTES", len(HOVERING) - 1)
    assert not ahead._repays(run)


def test_the_command_starts_one_helper_and_prints_the_same_results(path, alone):
    code = """
import sys
from spacerisk.cli import program
sys.addaudithook(lambda event, given: print("started", given[1], file=sys.stderr) if event == "subprocess.Popen" else 0)
program()
"""
    command = [sys.executable, "-c", code, "run", path, "--json", "--threads", "2"]
    done = subprocess.run(command, capture_output=True, text=True, timeout=300, check=True)
    assert done.stderr.count("spacerisk.study.ahead") == 1
    assert json.loads(done.stdout) == json.loads(json.dumps(alone))


def test_a_helper_compiles_only_what_it_is_handed_and_then_tries_again(path, alone, monkeypatch, tmp_path):
    monkeypatch.setenv("SPACERISK_CACHE", str(tmp_path))
    asked, tell = [], ahead.Helper._tell
    monkeypatch.setattr(ahead.Helper, "_tell", lambda helper, message: asked.append(message) or tell(helper, message))
    name, types = next(
        row.split(" ", 2)[1:] for row in compile_ahead.LIST.read_text().splitlines() if "add_rows" in row
    )
    for global_name, value in {"_waiting": [(name, types)], "_taken": {}, "_expected": ((), 1)}.items():
        monkeypatch.setattr(compile_ahead, global_name, value)

    assert helped(spacerisk.load(path)) == alone
    assert asked[1:] == ["geometry", (name, f"[{types}]"), "geometry", "disposal", "launch"]
    assert ["add_rows" in each.name for each in tmp_path.rglob("*.nbc")] == [True]
