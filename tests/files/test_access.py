"""Confinement of every file that a model can name, and drafts that stand in for files."""

import json
import math

import pytest

import spacerisk

OUTSIDE = "outside the model's folder"
STL = "solid s\nfacet normal 0 0 1\nouter loop\nvertex 0 0 0\nvertex 1 0 0\nvertex 0 1 0\nendloop\nendfacet\nendsolid\n"
TREE = '<opsa-mef><include file="{}"/></opsa-mef>'
GLTF = {
    "asset": {"version": "2.0"},
    "scenes": [{"nodes": [0]}],
    "nodes": [{"mesh": 0}],
    "meshes": [{"primitives": [{"attributes": {"POSITION": 0}}]}],
    "accessors": [{"bufferView": 0, "componentType": 5126, "count": 3, "type": "VEC3"}],
    "bufferViews": [{"buffer": 0, "byteLength": 36}],
    "buffers": [{"uri": "link", "byteLength": 36}],
}
PHASES = [{"start": "2027-01-01", "duration": "1 yr", "orbit": {"altitude": "500 km", "inclination": "98 deg"}}]


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "private.txt").write_text("name,failure_rate (FIT)\nprivate-word,1\n" * 2, encoding="utf-8")
    (folder := tmp_path / "project").mkdir()
    try:
        (folder / "link").symlink_to(tmp_path / "private.txt")
    except OSError:
        pytest.skip("this system makes no links")
    return folder


def refusal(folder, model):
    (folder / "model.yaml").write_text(json.dumps({"format": 1, **model}), encoding="utf-8")
    with spacerisk.file_access([folder]), pytest.raises(spacerisk.InputError) as caught:
        spacerisk.check(spacerisk.load(folder / "model.yaml"))
    assert "private-word" not in str(caught.value)
    return str(caught.value)


def mesh(name, **more):
    return {"components": {"a": {"shape": {"mesh": name, **more}}}}


@pytest.mark.parametrize("name", ["../private.txt", "..\\private.txt", "link", "../absent.txt", "../privat.txt"])
@pytest.mark.parametrize(
    "model",
    [
        lambda name: mesh(name, unit="m"),
        lambda name: {"reliability": {"equipment": name}},
        lambda name: {"reliability": {"knowledge": name}},
        lambda name: {"reliability": {"open_psa": name}},
        lambda name: {"phases": PHASES, "environment": {"debris": {"file": name}}},
        lambda name: {"phases": PHASES, "requirements": {"standards": [f"../{name}.yaml"]}},
        lambda name: {"phases": [{"duration": "1 yr", "orbit": {"tle": name}}], "environment": {}},
    ],
)
def test_a_key_cannot_name_a_file_outside(folder, model, name):
    assert OUTSIDE in refusal(folder, model(name))


@pytest.mark.parametrize("target", ["../private.txt", "link", "../absent.txt"])
def test_nor_can_a_file_name_one(folder, target):
    (folder / "tree.xml").write_text(TREE.format(target), encoding="utf-8")
    (folder / "deck.bdf").write_text(f"BEGIN BULK\nINCLUDE '{target}'\nENDDATA\n", encoding="utf-8")
    (folder / "a.gltf").write_text(json.dumps(GLTF), encoding="utf-8")
    assert OUTSIDE in refusal(folder, {"reliability": {"open_psa": "tree.xml"}})
    assert OUTSIDE in refusal(folder, mesh("deck.bdf", unit="m"))
    assert OUTSIDE in refusal(folder, mesh("a.gltf"))


def test_nor_can_a_folder_hold_a_link_to_one(folder):
    model = {"spacecraft": {"mass": "4 kg", "cross_section": "1 m2"}, "phases": PHASES}
    assert OUTSIDE in refusal(folder, model | {"disposal": {"avoidance": {"conjunctions": "."}}})


def test_a_file_that_is_allowed_by_name_is_read(folder):
    (stl := folder.parent / "a.stl").write_text(STL, encoding="utf-8")
    with spacerisk.file_access([folder, stl]) as access:
        spacerisk.check(spacerisk.load(mesh(str(stl), unit="m")))
    assert access.named == {stl.resolve()}


def test_a_draft_stands_in_for_its_file(write_model):
    model = write_model(
        "format: 1\nreliability: {equipment: units.csv, horizon: 1e5 h}", units_csv="name,failure_rate (FIT)\na,1\n"
    )
    with spacerisk.file_access(drafts={model.with_name("units.csv"): b"name,failure_rate (FIT)\na,2000\n"}):
        assert spacerisk.assess(spacerisk.load(model)).reliability.survival == pytest.approx(math.exp(-0.2))
    assert spacerisk.assess(spacerisk.load(model)).reliability.survival == pytest.approx(math.exp(-1e-4))
