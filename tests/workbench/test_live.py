"""Live results: fresh, rough or stale; their changes; advice; files on disk; confinement; cancelling."""

import math

import pytest

from spacerisk import Assessor
from spacerisk.errors import InputError
from spacerisk.examples import copy_example
from spacerisk.workbench import live as live_module
from spacerisk.workbench.drafts import Drafts
from spacerisk.workbench.messages import Answer
from spacerisk.workbench.project import Project
from spacerisk.workbench.verdict_panel import panel_data

GYROS = """\
format: 1
components:
  gyro: {failure_rate: 5000 FIT}   # from its maker
blocks:
  gyros: {unit: gyro, count: 2, need: 1}
reliability: {top: gyros, horizon: 1e5 h}
requirements: {limits: {reliability.survival: {min: 0.9}}}
"""
LISTED = "format: 1\nreliability: {equipment: %s, horizon: 1e5 h}\n"
RATE = "components.gyro.failure_rate"


def failure(live):
    return next(h.figure.value for h in live.answer.overview.headlines if h.key == "reliability.failure_probability")


def test_a_figure_is_stale_from_the_edit_until_its_own_answer(open_project):
    project = open_project(GYROS)
    live = project.settle()
    assert (live.freshness, failure(live)) == ("current", pytest.approx((1 - math.exp(-0.5)) ** 2))

    project.set_values({RATE: "2000 FIT"})
    assert (live.freshness, panel_data(live)["suggestions"]) == ("stale", [])
    late = live._engine.job
    project.set_values({RATE: "1000 FIT"})
    live._engine.engine.work(late)
    live.take_replies()
    assert live.freshness == "stale"

    project.settle()
    assert (live.freshness, failure(live)) == ("current", pytest.approx((1 - math.exp(-0.1)) ** 2))
    (row,) = panel_data(live)["standards"][0]["rows"]
    assert (row["verdict"], row["was"], row["change"]) == ("met", "missed", "+0.15 from 0.845")

    assert panel_data(live)["tally"] == "1 met"

    project.act(Drafts.save)
    assert live.freshness == "current"
    assert not any(each["change"] for each in panel_data(live)["headlines"])


def test_an_error_leaves_the_figures_stale_and_names_its_line(open_project):
    project = open_project(GYROS)
    live = project.settle()
    project.set_values({RATE: "5000"})
    project.settle()
    assert (live.freshness, list(project.faults_in(project.model))) == ("stale", [3])
    assert panel_data(live)["status"] == "1 error to mend; figures out of date"


def test_recovered_edits_are_compared_with_the_saved_design(open_project):
    (first := open_project(GYROS)).set_values({RATE: "1000 FIT"})
    live = open_project(first.model).settle()
    assert panel_data(live)["standards"][0]["rows"][0]["was"] == "missed"


def test_advice_applies_to_its_own_design_only(open_project):
    project = open_project(GYROS)
    design = project.settle().design
    project.apply_advice(design, 0)
    assert "# from its maker" in project.drafts.text()
    with pytest.raises(InputError, match="has changed"):
        project.apply_advice(design, 0)
    assert project.settle().answer.overview.standards[0].outcome == "Met"


def test_the_report_is_of_the_edited_design(open_project):
    project = open_project(GYROS)
    project.live.start(export="report")
    project.set_values({"name": "<b>Edited</b>"})
    (report,) = project.settle().exported
    assert b"&lt;b&gt;Edited" in report.content
    assert b"<b>Edited" not in report.content
    project.live.start(export="report")
    assert project.live.exported == []


def test_a_rough_answer_comes_first(open_project, tmp_path):
    live = open_project(copy_example("cubesat", tmp_path)).live
    live._engine.engine.work(live._engine.job)
    answers = [reply for reply in live._engine.inbox if isinstance(reply, Answer)]
    assert [answer.rough for answer in answers[:2]] == [True, False]


def test_a_named_file_that_changes_on_disk_is_read_again(open_project):
    project = open_project(LISTED % "units.csv", units_csv="name,failure_rate (FIT)\na,1000\n")
    live = project.settle()
    assert not project.tick()
    (project.folder / "units.csv").write_text("name,failure_rate (FIT)\na,20000\n")
    assert project.tick()
    assert live.freshness == "stale"
    assert failure(project.settle()) == pytest.approx(1 - math.exp(-2))


@pytest.mark.parametrize("trusted", [True, False])
def test_only_files_named_at_opening_are_read_outside_the_folder(open_project, tmp_path, trusted):
    for name in ("named.csv", "other.csv"):
        (tmp_path / name).write_text("name,failure_rate (FIT)\na,1000\n")
    (model := tmp_path / "project" / "model.yaml").parent.mkdir()
    model.write_text(LISTED % "../named.csv")
    project = open_project(model, trusted=trusted)
    assert project.settle().freshness == ("current" if trusted else "none")

    project.set_values({"reliability.equipment": "../other.csv"})
    project.act(Drafts.save)
    assert "outside the model's folder" in project.settle().problems[0].cause
    with pytest.raises(InputError, match="outside"):
        project.change({tmp_path / "other.csv": "overwritten"})


def test_a_file_that_a_named_file_includes_is_granted_too(open_project, tmp_path):
    event = '<define-basic-event name="e"><float value="0.25"/></define-basic-event>'
    (tmp_path / "data.xml").write_text(f"<opsa-mef><model-data>{event}</model-data></opsa-mef>")
    (folder := tmp_path / "project").mkdir()
    tree = '<define-fault-tree name="t"><define-gate name="g"><basic-event name="e"/></define-gate></define-fault-tree>'
    (folder / "tree.xml").write_text(f'<opsa-mef>{tree}<include file="../data.xml"/></opsa-mef>')
    (folder / "model.yaml").write_text("format: 1\nreliability: {open_psa: tree.xml}\n")
    assert failure(open_project(folder / "model.yaml").settle()) == pytest.approx(0.25)


def test_the_engine_is_cancelled_killed_and_started_again(write_model, until, monkeypatch):
    monkeypatch.setattr(live_module, "_GRACE_S", 0.0)  # it is still starting, and so cannot stop by itself
    live = Project(write_model(GYROS)).live
    try:
        live.start()
        process = live._engine._process
        live.cancel()
        until(lambda: not process.is_alive(), live.tick)
        assert (panel_data(live)["status"], panel_data(live)["resumable"]) == ("No figures yet, cancelled", True)

        live.start()
        until(lambda: live.freshness == "current", live.take_replies)
        live._engine._process.kill()
        until(lambda: live.failure, live.take_replies)
    finally:
        live.close()


def test_a_file_that_changes_while_it_is_assessed_is_read_again(open_project, monkeypatch):
    project = open_project(LISTED % "units.csv", trusted=False, units_csv="name,failure_rate (FIT)\na,1000\n")
    check = Assessor.check

    def check_and_change(assessor, model):
        check(assessor, model)
        (project.folder / "units.csv").write_text("name,failure_rate (FIT)\na,20000\n")

    with monkeypatch.context() as patch:
        patch.setattr(Assessor, "check", check_and_change)
        project.settle()
    assert project.tick()
    assert failure(project.settle()) == pytest.approx(1 - math.exp(-2))


def test_a_file_that_changes_just_before_its_grid_is_shown_is_read_again(open_project):
    project = open_project(LISTED % "units.csv", units_csv="name,failure_rate (FIT)\na,1000\n")
    project.settle()
    (project.folder / "units.csv").write_text("name,failure_rate (FIT)\na,20000\n")
    project.drafts.text(project.folder / "units.csv")
    assert project.tick()
    assert failure(project.settle()) == pytest.approx(1 - math.exp(-2))
    assert not project.tick()


def test_a_file_added_to_a_named_folder_is_noticed(open_project, tmp_path):
    (tmp_path / "messages" / "2027").mkdir(parents=True)
    project = open_project("format: 1\ndisposal: {avoidance: {accepted_probability: 1e-4, conjunctions: messages}}\n")
    project.settle()
    (tmp_path / "messages" / ".hidden").touch()
    assert not project.tick()
    (tmp_path / "messages" / "2027" / "new.cdm").touch()
    assert project.tick()
