"""An analysis on a thread of its own changes no result, no warning and no error."""

import subprocess
import sys
import threading

import pytest

import spacerisk
from spacerisk.analyses.launch import flight
from spacerisk.analyses.run import Analysis, Run
from spacerisk.errors import InputError
from spacerisk.launch.trajectory import COLUMNS

HOVERING = ",".join(COLUMNS) + "\n0,10.5,20.5,2,0,0,0\n100,10.5,20.5,2,0,0,0\n"
MODEL = """
format: 1
components: {a: {failure_rate: 0.01 /yr}}
reliability: {top: a, horizon: 5 yr}
launch:
  duration: 100 s
  instants: 20
  modes: {motor: {equivalent_missions: 500, incidents: 1}}
  trajectory: t.csv
  fragments: {panels: {count: 20, mass: 30 kg, area: 1 m2}}
  population: {density: 10 /km2}
"""


def test_a_launch_is_assessed_once_on_another_thread_with_the_same_results(assess_text, monkeypatch):
    alone, assess, threads = assess_text(MODEL, threads=1, t_csv=HOVERING).to_dict(), flight.assess_flight, []
    monkeypatch.setattr(flight, "assess_flight", lambda *given: threads.append(threading.get_ident()) or assess(*given))

    assert assess_text(MODEL, threads=2, t_csv=HOVERING).to_dict() == alone
    assert len(threads) == 1
    assert threads != [threading.get_ident()]


def test_the_thread_imports_no_library(write_model):
    code = f"""
import sys, threading, spacerisk
from spacerisk.launch import fall_to_ground
fall_to_ground([6.38e6, 0, 0], [0, 0, 0], 0.01)  # numba imports the rest of itself under its own lock
model = spacerisk.load({str(write_model(MODEL, t_csv=HOVERING))!r})
is_aside = lambda: threading.current_thread() is not threading.main_thread()
sys.addaudithook(lambda event, given: print(given[0]) if event == "import" and is_aside() else None)
spacerisk.assess(model, threads=2)
"""
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, timeout=300, check=True)
    assert [name for name in done.stdout.split() if name.startswith(("scipy", "numpy", "spacerisk"))] == []


def _analysis(name, work):
    return Analysis(name, lambda _: True, print, lambda run: run.cached(name, (), lambda: work(run)), int, bool)


def test_warnings_keep_the_order_of_the_analyses():
    late_is_done = threading.Event()
    early = _analysis("early", lambda run: late_is_done.wait(60) and run.warn("first"))
    late = _analysis("late", lambda run: run.warn("second") or late_is_done.set())
    run = Run(spacerisk.load({"name": "a"}), (early, late), threads=2)
    with run.working_ahead(run.analyses):
        run.result(early), run.result(late)
    assert list(run.notes.warnings) == ["first", "second"]


def test_an_error_on_the_thread_reaches_the_caller_in_its_turn():
    def refuse(_):
        raise InputError("too far", fix="Aim nearer.")

    run = Run(spacerisk.load({"name": "a"}), (_analysis("early", lambda _: 1), _analysis("late", refuse)), threads=2)
    with run.working_ahead(run.analyses):
        assert run.result(run.analyses[0]) == 1
        with pytest.raises(InputError, match="too far"):
            run.result(run.analyses[1])
