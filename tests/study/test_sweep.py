import csv
import math
import os
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import spacerisk
from spacerisk.analyses.registry import start_run
from spacerisk.study import workers
from spacerisk.study.cases import parse_values, read_cases
from spacerisk.study.full_run import results_of
from tests.study.models import BEAM, SERIES, plate_failures, plates

RATE = "components.a.failure_rate"
THICKNESS = "walls.w0.layers.0.thickness"


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("1 mm,2 mm", ["1 mm", "2 mm"]),
        ("1 mm..0.3 cm:3", ["1 mm", "2 mm", "3 mm"]),
        ("1e-3..0.1:3log", [0.001, 0.01, 0.1]),
        ("2..4", [2, 3, 4]),
        ("[1 m, 2 m],[3 m, 4 m]", [["1 m", "2 m"], ["3 m", "4 m"]]),
        ("../a.csv,../../b.csv", ["../a.csv", "../../b.csv"]),
        ("../../b.csv", ["../../b.csv"]),
    ],
)
def test_lists_and_ranges(text, values):
    assert parse_values(text) == values


def test_a_table_of_cases_takes_units_from_its_headings(tmp_path):
    (tmp_path / "cases.csv").write_text("Trade study;\nspacecraft.mass (kg);name\n1,5;light\n2;\n")
    assert read_cases(tmp_path / "cases.csv", spacerisk.load({})) == [
        {"spacecraft.mass": "1.5 kg", "name": "light"},
        {"spacecraft.mass": "2 kg"},
    ]


def test_runs_come_in_order_and_equal_the_same_run_alone(cli, write_model):
    model = write_model(SERIES)
    done = cli(
        "sweep", model, "--vary", f"{RATE}=0.01 /yr,0.03 /yr", "--vary", "reliability.horizon=1 yr,10 yr", "--json"
    )
    survivals = [run["results"]["reliability"]["survival"] for run in done.json["runs"]]
    assert survivals == pytest.approx([math.exp(-x) for x in (0.03, 0.3, 0.05, 0.5)])
    alone = cli("run", model, "--set", f"{RATE}=0.03 /yr", "--set", "reliability.horizon=10 yr", "--json")
    results = alone.json
    del results["advice"]  # a sweep seeks no remedies
    assert done.json["runs"][3] == {"set": {RATE: "0.03 /yr", "reliability.horizon": "10 yr"}, "results": results}
    assert done.code == alone.code == 1


def test_one_bad_case_is_reported_and_the_rest_are_written(cli, write_model, tmp_path):
    done = cli("sweep", write_model(SERIES), "--vary", f"{RATE}=0.01 /yr,-1 /yr,0.02 /yr")
    rows = list(csv.DictReader((tmp_path / "model-sweep/sweep.csv").read_text().splitlines()))
    assert done.code == 2
    assert "run 2" in done.err
    assert [row["requirements"] for row in rows] == ["met", "", "missed"]
    assert "out of range" in rows[1]["error"]
    assert float(rows[2]["reliability.survival"]) == pytest.approx(math.exp(-0.4))


@pytest.mark.parametrize(
    "more",
    [("--vary", "components.a.failure_rat=1 FIT"), ("--vary", f"{RATE}=1 FIT", "--figure", "reliability.survivl")],
)
def test_a_misspelt_key_is_one_plain_error(cli, write_model, more):
    done = cli("sweep", write_model(SERIES), *more, "--json")
    assert (done.code, done.out) == (2, "")
    assert "Did you mean" in done.err


def test_an_interrupted_sweep_resumes_but_never_past_a_changed_file(write_model, tmp_path, monkeypatch):
    path = write_model(plates([1], [0]), beam_csv=BEAM)
    attempt, made = workers.attempt, []

    def interrupted(run, task, case):
        made.append(case[THICKNESS])
        if len(made) == 3:
            raise KeyboardInterrupt
        return attempt(run, task, case)

    def sweep():
        vary = {THICKNESS: ["1 mm", "2 mm", "3 mm"]}
        runs = spacerisk.sweep(spacerisk.load(path), vary, resume_in=tmp_path / "out", threads=1)
        return [run["results"]["impact"]["components"]["p0"]["failures"] for run in runs]

    monkeypatch.setattr(workers, "attempt", interrupted)
    with pytest.raises(KeyboardInterrupt):
        sweep()
    assert sweep() == pytest.approx(plate_failures(1, 0, [1, 2, 3]), rel=1e-6)
    assert made == ["1 mm", "2 mm", "3 mm", "3 mm"]

    beam = tmp_path / "beam.csv"
    beam.write_text(beam.read_text().replace(",100", ",200").replace("1e-8", "2e-8"))
    assert sweep() == pytest.approx(2 * plate_failures(1, 0, [1, 2, 3]), rel=1e-6)


def test_workers_need_none_of_the_senders_files(write_model, tmp_path):
    class Forgetful(ThreadPoolExecutor):
        def submit(self, *arguments):
            for path in tmp_path.glob("*.*"):
                path.unlink()
            return super().submit(*arguments)

    model = spacerisk.load(write_model(plates([1], [0]), beam_csv=BEAM, weak_csv=BEAM.replace(",100", ",10")))
    vary = {"environment.debris": ["beam.csv", str(tmp_path / "weak.csv")]}
    here = list(spacerisk.sweep(model, vary, threads=1))
    with Forgetful(2) as executor:
        assert list(spacerisk.sweep(model, vary, executor=executor)) == here
    assert here[0]["results"]["impact"] != here[1]["results"]["impact"]


def test_this_machines_processes_give_the_same_results(write_model, monkeypatch):
    model, vary = spacerisk.load(write_model(SERIES)), {RATE: parse_values("1 FIT..900 FIT:12")}
    here = list(spacerisk.sweep(model, vary, threads=1))
    attempt, made = workers.attempt, []
    monkeypatch.setattr(workers, "_WORTH_PROCESSES_S", 0)
    monkeypatch.setattr(workers, "attempt", lambda *arguments: made.append(1) or attempt(*arguments))
    assert list(spacerisk.sweep(model, vary, threads=2)) == here
    assert 2 < len(made) < 12  # this process makes some of the runs, and its worker the others


def test_plots_and_maps_draw_the_limit(cli, write_model, tmp_path, open_report):
    vary = ["--vary", f"{RATE}=0.001 /yr..0.05 /yr:5", "--vary", "components.b.failure_rate=0.001 /yr..0.05 /yr:4"]
    cli("sweep", write_model(SERIES), *vary)
    page = open_report(tmp_path / "model-sweep/report.html")
    drawn = page.evaluate("[...document.querySelectorAll('.js-plotly-plot')].flatMap(plot => plot.data)")
    assert [trace["contours"]["start"] for trace in drawn if trace["type"] == "contour"] == [0.7]


def test_a_table_of_cases_is_read_as_a_spreadsheet_saves_it(cli, write_model, tmp_path):
    table = "Trade study; March; draft\nCase;Components.A.Failure Rate;reliability.horizon (yr)\nlow;0,03 /yr;1,500\n"
    done = cli("sweep", write_model(SERIES, cases_csv=table), "--cases", tmp_path / "cases.csv", "--json")
    (run,) = done.json["runs"]
    assert run["results"]["reliability"]["survival"] == pytest.approx(math.exp(-0.05 * 1.5))
    assert "'Case' is no key" in done.err
    assert "'Case' is no key" in done.json["warnings"][0]


def test_values_may_come_from_numpy_and_a_figure_must_be_a_number(write_model, tmp_path):
    model = spacerisk.load(write_model(SERIES), {"blocks.system": {"unit": "a", "count": 1, "need": 1}})
    runs = spacerisk.sweep(model, {"blocks.system.count": np.arange(1, 3)}, resume_in=tmp_path)
    lost = 1 - math.exp(-0.1)
    assert [run["results"]["reliability"]["failure_probability"] for run in runs] == pytest.approx([lost, lost**2])
    with pytest.raises(spacerisk.InputError, match="not a number"):
        spacerisk.sweep(model, {"blocks.system.count": [1, 2]}, figures=["reliability.items"], resume_in=tmp_path)


@pytest.mark.skipif(os.name == "nt", reason="Windows has no SIGKILL")
def test_workers_do_not_outlive_a_killed_sweep(write_model):
    code = f"""
import os, signal, spacerisk
from spacerisk.analyses.run import Run
from spacerisk.analyses.registry import start_run
from spacerisk.study.workers import Workers
workers = Workers(start_run(spacerisk.load({str(write_model(SERIES))!r}), threads=1))
print(workers._start_pool().submit(os.getpid).result(), flush=True)
os.kill(os.getpid(), signal.SIGKILL)
"""
    # The output ends only once every process that holds the pipe has gone.
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, timeout=120, check=False)
    assert done.returncode == -9
    assert int(done.stdout) > 0


def fill_a_cache(run):
    if run.model.name == "later":
        run.cached("ballast", None, lambda: b"x" * 400_000_000)
    time.sleep(0.4)
    return os.getpid()


def test_a_worker_whose_cache_grows_is_not_replaced(write_model):
    with workers.Workers(start_run(spacerisk.load(write_model(SERIES)), threads=1)) as pool:
        pool._start_pool()
        list(pool.outcomes(results_of, [{}]))  # the first case runs in this process
        cases = [{"name": "first"}, *[{"name": "later"}] * 5]
        processes = {outcome.value for case in cases for _, outcome in pool.outcomes(fill_a_cache, [case])}
    assert len(processes - {None, os.getpid()}) == len(processes) == 1


def test_a_run_with_a_clause_not_assessed_is_not_counted_as_met(write_model):
    model = spacerisk.load(write_model(SERIES))
    swept = spacerisk.sweep(model, {"requirements.standards": [[], ["faa-450"]]}, threads=1)
    assert swept.table.verdicts == ["met", "not all assessed"]
