"""What a file holds and a reader does not use is named. Damage gives a result or a clear error."""

import contextlib
import json

import numpy as np
import pytest
from hypothesis import given

import spacerisk
from spacerisk.environment.readers.recognise import read_flux_file
from spacerisk.errors import InputError
from spacerisk.geometry.cad import read_cad
from spacerisk.ground.geojson import read_regions
from spacerisk.reliability.open_psa.reader import read_open_psa
from spacerisk.study.compare import compare_results, read_results
from tests.environment.samples import STENVI, damaged, igloo
from tests.geometry import samples

POINTS = np.eye(3)
OBJ = "mtllib a.mtl\n# a face\nv 1 0 0\nv 0 1 0\nv 0 0 1\nvn 1 1 1\ns off\nf 1 2 3\n"
PLY = (
    "ply\nformat ascii 1.0\nelement vertex 3\nproperty float x\nproperty float y\nproperty float z\nelement face 1\n"
    "property list uchar int vertex_indices\n{}end_header\n1 0 0\n0 1 0\n0 0 1\n3 0 1 2\n"
)
SQUARE = {"type": "Polygon", "coordinates": [[[0, 0], [1, 0], [1, 1], [0, 1], [0, 0]]]}
TREE = (
    '<opsa-mef><define-gate name="a"><basic-event name="b">{}</basic-event></define-gate>'
    '<define-basic-event name="b"/></opsa-mef>'
)
READERS = {
    "sei": read_flux_file,
    "out": read_flux_file,
    "geojson": read_regions,
    "xml": lambda path: read_open_psa([path]),
}


def read(folder, kind, content):
    (path := folder / f"a.{kind}").write_bytes(content if isinstance(content, bytes) else content.encode())
    return READERS.get(kind, lambda path: read_cad(path, 1.0 if kind != "3mf" else None))(path)


def gltf(**more):
    return samples.glb(samples.gltf_header(POINTS) | more, POINTS)


def threemf(attribute=""):
    cube = samples.threemf_cube(1, "box").replace("<object ", f"<object {attribute} ")
    return samples.threemf(samples.threemf_model(cube, '<item objectid="1"/>'))


CLEAN = {
    "sei": STENVI,
    "obj": OBJ,
    "ply": PLY.format(""),
    "glb": gltf(),
    "3mf": threemf(),
    "geojson": json.dumps(SQUARE | {"crs": {"properties": {"name": "urn:ogc:def:crs:OGC:1.3:CRS84"}}}),
    "xml": TREE.format(""),
}
NAMED = [
    ("sei", STENVI + "DISTSE1 2 1 1 1 1 1 9.0\n", "line 30 ('DISTSE1')"),
    ("sei", STENVI + "DISTSET,2,1,1,1,1,1,9.0\n", "no known card"),
    ("sei", STENVI + "DISTSET 2 1 1 1 1 1 1.0 8.0\n", "Numbers after the flux"),
    ("obj", OBJ + "call wing.obj\n", "line 9 ('call')"),
    ("obj", OBJ + "bzp 1 2 3\n", "free-form"),
    ("ply", PLY.format("element cell 1\nproperty list uchar int corners\n") + "3 0 1 2\n", "'cell' element"),
    ("glb", gltf(nodes=[{"mesh": 0}, {"mesh": 0, "name": "wing"}]), "such as 'wing'"),
    ("glb", gltf(animations=[{}]), "animations"),
    ("glb", gltf(extensionsRequired=["KHR_texture_transform", "KHR_node_visibility"]), "requires KHR_node_visibility"),
    ("3mf", threemf('s:meshresolution="lowres"'), "full shape of 'box'"),
    ("geojson", json.dumps(SQUARE | {"crs": {"properties": {"name": "EPSG:4807"}}}), "EPSG:4807"),
    (
        "geojson",
        json.dumps({"type": "GeometryCollection", "geometries": [SQUARE, {"type": "Point", "coordinates": [5, 5]}]}),
        "points and lines",
    ),
    ("xml", TREE.format('<include file="b.xml"/>'), "<include> inside it is not used"),
]


@pytest.mark.parametrize(("kind", "content", "words"), NAMED, ids=[words for _, _, words in NAMED])
def test_what_is_not_used_is_named(tmp_path, kind, content, words):
    usual = read(tmp_path, kind, CLEAN[kind]).warnings

    warnings = read(tmp_path, kind, content).warnings

    assert words in " ".join(warnings)
    assert len(usual) == (2 if kind == "sei" else 0)  # the sample names no target, and ends at 0.1 m


@pytest.mark.parametrize(
    ("kind", "content", "words"),
    [
        ("stl", "vertex 0 0 0\n" + samples.text_stl(a=samples.cube()), "before the first 'solid'"),
        ("ply", PLY.format("element face 0\n"), "a second element"),
        ("out", igloo().replace("Flux_MD15", "Flux_MD10"), "the same name"),
    ],
    ids=range(3),
)
def test_what_would_hide_other_data_is_refused(tmp_path, kind, content, words):
    with pytest.raises(InputError, match=words):
        read(tmp_path, kind, content)


@given(damaged(json.dumps({"features": [{"type": "Feature", "properties": {"name": "a"}, "geometry": SQUARE}]})))
def test_damaged_regions_give_polygons_or_a_clear_error(tmp_path, text):
    with contextlib.suppress(InputError):
        regions = read(tmp_path, "geojson", text).regions
        assert regions and all(np.isfinite(ring).all() for region in regions.values() for ring in region.rings)


def test_damaged_results_give_a_comparison_or_a_clear_error(tmp_path, write_model):
    model = "format: 1\ncomponents: {a: {failure_rate: 100 FIT}}\nreliability: {top: a, horizon: 1 yr}\n"
    model += "requirements: {limits: {reliability.survival: {min: 0.9}}}\n"
    whole = spacerisk.assess(spacerisk.load(write_model(model))).to_dict()
    whole["reliability"].pop("curve")

    @given(damaged(json.dumps(whole)))
    def check(text):
        (tmp_path / "results.json").write_text(text, encoding="utf-8")
        with contextlib.suppress(InputError):
            comparison = compare_results({"whole": whole, "damaged": read_results(tmp_path)})
            assert comparison.figures["reliability.survival"].values[0] == whole["reliability"]["survival"]

    check()
