"""The guided start, dropped files and the command's refusals."""

import asyncio
import socket
import sys

import pytest
from hypothesis import given
from hypothesis import strategies as st

import spacerisk
from spacerisk.errors import InputError
from spacerisk.workbench import intake
from spacerisk.workbench.guided import GuidedStart

ANSWERS = {
    "name": ("../Été: <b>1</b>", ""),
    "spacecraft.mass": ("4", "kg"),
    "phases.0.orbit.altitude": ("500", "km"),
    "phases.0.orbit.inclination": ("97.4", "deg"),
    "phases.0.start": ("2028-06-01", ""),
    "phases.0.duration": ("2", "yr"),
}


def answered(**changes):
    guide = GuidedStart()
    for key, answer in (ANSWERS | changes).items():
        guide.answer(key, *answer)
    return guide


@pytest.fixture
def drop():
    uploads = intake.Uploads()

    async def chunks(content):
        yield content

    def send(files):
        for name, content in files.items():
            asyncio.run(uploads.receive(str(list(files)), name, chunks(content)))
        return uploads.folder

    yield send
    uploads.close()


def test_the_answers_become_a_model_in_a_new_folder(tmp_path):
    first, second = answered().create(tmp_path), answered().create(tmp_path)
    model = spacerisk.load(first)
    assert (model.name, model.spacecraft.mass, model.phases[0].orbit.altitude) == ("../Été: <b>1</b>", 4, 500e3)
    assert model.components["body"].shape.box == (0.1, 0.1, 0.3405)
    assert first.parent.parent == second.parent.parent == tmp_path
    assert first != second


@pytest.mark.parametrize(
    ("key", "text"), [("spacecraft.mass", ""), ("phases.0.start", "soon"), ("spacecraft.mass", "-4")]
)
def test_a_bad_answer_is_marked_and_nothing_is_written(tmp_path, key, text):
    guide = answered(**{key: (text, ANSWERS[key][1])})
    assert guide.create(tmp_path) is None
    assert guide.first_fault == key.split(".")
    assert not list(tmp_path.iterdir())


def test_a_dropped_parts_list_gives_the_parts(tmp_path, drop):
    guide = answered()
    listed = b"Name,Material,Shape,Diameter (mm),Mass each (g)\nball,copper,sphere,20,30\n"
    guide.dropped = intake.identify(drop({"my parts.csv": listed}))
    assert spacerisk.load(guide.create(tmp_path)).components["ball"].mass == 0.03
    guide.answer("spacecraft.cross_section", "-390", "cm2")
    assert (guide.create(tmp_path), guide.first_fault) == (None, ["spacecraft", "cross_section"])
    guide.answer("spacecraft.cross_section", "390", "cm2")
    assert spacerisk.load(guide.create(tmp_path)).spacecraft.cross_section == pytest.approx(0.039)


def test_a_dropped_mesh_needs_its_unit(tmp_path, drop):
    guide = answered()
    guide.dropped = intake.identify(drop({"craft.obj": b"v 0 0 0\nv 100 0 0\nv 0 100 0\nf 1 2 3\n"}))
    assert guide.create(tmp_path) is None
    guide.choose("unit", "mm")
    assert spacerisk.load(guide.create(tmp_path)).components["craft"].shape.unit == 1e-3


@pytest.mark.parametrize("project", ["das/electra", "drama/oscar", "drama/sara-falcon9"])
def test_a_dropped_project_becomes_the_model_that_import_writes(tmp_path, drop, shared, project):
    folder = shared / "data" / project
    dropped = intake.identify(drop({f"/{folder.name}/{file.name}": file.read_bytes() for file in folder.iterdir()}))
    model, _ = intake.model_from(tmp_path, dropped)
    assert spacerisk.load(model).components == spacerisk.load(folder).components
    assert spacerisk.load(model).phases == spacerisk.load(folder).phases


@given(st.text("a./\\:<\0 é", max_size=12) | st.sampled_from(["../../x", "C:\\x", "CON.csv", ".model.yaml.draft"]))
def test_any_name_is_one_plain_file(name):
    safe = intake.safe_name(name)
    assert safe.strip(". ") == safe != ""
    assert not set(safe) & set('/\\:<>"|?*\0')
    assert not safe.upper().startswith("CON.")


def test_a_drop_stays_in_its_folder_and_under_its_cap(drop, monkeypatch):
    folder = drop({"../../up.csv": b"x"})
    assert (
        [path.name for path in folder.parent.rglob("*.csv")] == [path.name for path in folder.iterdir()] == ["up.csv"]
    )
    monkeypatch.setattr(intake, "MAX_UPLOAD_BYTES", 10)
    with pytest.raises(InputError, match="past the limit"):
        drop({"a.csv": b"123456", "b.csv": b"123456"})
    assert not folder.exists()


def test_without_the_extra_the_command_says_how_to_get_it(cli, monkeypatch):
    monkeypatch.setitem(sys.modules, "nicegui", None)
    done = cli("open")
    assert (done.code, 'pip install ".[workbench]"' in done.err) == (2, True)


def test_a_missing_model_and_a_taken_port_are_bad_input(cli):
    pytest.importorskip("nicegui")
    done = cli("open", "absent.yaml")
    assert (done.code, "no such file" in done.err) == (2, True)
    with socket.create_server(("127.0.0.1", 0)) as ours:
        done = cli("open", "--port", ours.getsockname()[1])
    assert (done.code, "--port" in done.err) == (2, True)
