import contextlib
import errno
import hashlib
import json
import math
import os
import subprocess
import sys

import pytest

import spacerisk
from spacerisk import api
from spacerisk.cli import main
from tests.study.models import SERIES


def test_run_prints_a_summary_and_writes_the_folder(cli, write_model, tmp_path):
    model = write_model(SERIES)
    done = cli("run", model, "--seed", 7)
    results = json.loads((tmp_path / "model-results/results.json").read_text())
    assert done.code == 0
    assert "0.741" in done.out
    assert results["reliability"]["survival"] == pytest.approx(math.exp(-0.3))
    assert results["provenance"]["seed"] == 7
    assert results["provenance"]["inputs"] == {"model.yaml": hashlib.sha256(model.read_bytes()).hexdigest()}
    assert results == spacerisk.assess(spacerisk.load(model), seed=7).to_dict()
    assert {path.suffix for path in (tmp_path / "model-results").iterdir()} >= {".csv", ".html"}


def test_json_writes_no_file_and_a_missed_limit_exits_1(cli, write_model, tmp_path):
    done = cli("run", write_model(SERIES), "--json", "--set", "reliability.horizon=20 yr")
    assert (done.code, done.json["compliance"]["met"]) == (1, False)
    assert [path.name for path in tmp_path.iterdir()] == ["model.yaml"]


@pytest.mark.parametrize(
    ("arguments", "says"),
    [
        (("run", "modle.yaml"), "Did you mean 'model.yaml'"),
        (("run", "model.yaml", "--set", "name"), "has no '='"),
        (("run", "model.yaml", "--set", "format=99"), "format 99"),
        (("run", "model.yaml", "--threads", "0"), "--threads"),
        (("run", "model.yaml", "--out", "model.yaml/x"), "cannot write"),
        (("check", "model.yaml", "--set", "reliability.top=sistem"), "Did you mean 'system'"),
        (("new", "cubsat"), "Did you mean 'cubesat'"),
        (("new", "cubesat", "."), "there already"),
    ],
)
def test_bad_input_exits_2_and_leaves_earlier_output_whole(cli, write_model, tmp_path, arguments, says):
    cli("run", write_model(SERIES))
    before = {path: path.read_bytes() for path in tmp_path.rglob("*.*")}
    done = cli(*arguments)
    assert done.code == 2
    assert says in done.err
    assert {path: path.read_bytes() for path in tmp_path.rglob("*.*")} == before


def test_a_fault_of_ours_exits_3_without_a_traceback(cli, write_model, monkeypatch):
    monkeypatch.delenv("SPACERISK_DEBUG")
    monkeypatch.setattr(api, "assess", lambda *_, **__: 1 / 0)
    done = cli("run", write_model(SERIES))
    assert done.code == 3
    assert "fault of ours" in done.err
    assert "Traceback" not in done.err


def test_help_imports_no_heavy_library():
    code = "import sys; from spacerisk.cli import main; main(['--help']); print(*sys.modules)"
    imported = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    assert "typer" in imported
    assert not {"numpy", "pint", "pydantic", "numba"} & set(imported)


def test_results_show_themselves_in_a_notebook(assess_text):
    results = assess_text(SERIES, {"name": "<b>x"})
    assert "0.741" in repr(results)
    assert "&lt;b&gt;x" in results._repr_html_()


def test_a_reader_that_leaves_early_costs_neither_the_files_nor_the_exit_code(write_model, tmp_path):
    reading, writing = os.pipe()
    os.close(reading)
    code = "import sys; from spacerisk.cli import main; sys.exit(main())"
    command = [sys.executable, "-c", code, "run", write_model(SERIES)]
    done = subprocess.run(command, stdout=writing, stderr=subprocess.PIPE, cwd=tmp_path, check=False)
    os.close(writing)
    assert (done.returncode, done.stderr) == (0, b"")
    assert (tmp_path / "model-results/report.html").is_file()


def test_a_pipe_that_windows_has_closed_costs_neither_the_files_nor_the_exit_code(write_model, tmp_path):
    with open(tmp_path / "pipe", "w") as pipe:

        class Closed:
            def __getattr__(self, name):
                return getattr(pipe, name)

            def write(self, _):
                raise OSError(errno.EINVAL, "Invalid argument")

        with contextlib.redirect_stdout(Closed()):
            assert main(["run", str(write_model(SERIES)), "--out", str(tmp_path / "out")]) == 0
    assert (tmp_path / "out/report.html").is_file()


@pytest.mark.parametrize(
    ("fault", "code"), [(EOFError, 3), (BrokenPipeError(errno.EPIPE, "a worker's"), 3), (KeyboardInterrupt, 130)]
)
def test_no_fault_ends_with_the_exit_code_of_a_missed_requirement(cli, write_model, monkeypatch, fault, code):
    def failing(*_, **__):
        raise fault

    monkeypatch.delenv("SPACERISK_DEBUG")
    monkeypatch.setattr("spacerisk.api.assess", failing)
    assert cli("run", write_model(SERIES)).code == code
