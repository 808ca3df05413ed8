import jsonschema
import pytest

import spacerisk
from spacerisk.examples import FOLDER, list_examples
from spacerisk.model.document import parse_document, read_document
from spacerisk.model.rewriting import rewritten
from spacerisk.model.schema import json_schema

MODEL = """
    format: 1
    spacecraft: {mass: 500 kg}   # wet
    walls:
      skin: &skin
        layers:
          - {material: al-6061-t6, thickness: 1 mm}  # stock sheet
      twin: *skin
    components:
      v1.2: {surface: {area: 1 m2, azimuth: 0 deg, elevation: 0 deg}, wall: skin}
      other: {surface: {area: 1 m2, azimuth: 0 deg, elevation: 0 deg}, wall: twin}
    phases:
      - {name: life, start: 2027-01-01, duration: 1 yr, orbit: {altitude: 600 km, inclination: 98 deg}}
"""


def problems_in(path, values=None):
    with pytest.raises(spacerisk.InputError) as raised:
        spacerisk.load(path, values)
    return raised.value.problems


def test_every_error_comes_at_once_with_its_line_and_fix(write_model):
    text = MODEL.replace("500 kg", "500").replace("inclination", "inclinaton").replace("wall: twin", "wall: twim")
    problems = problems_in(write_model(text + "    format: 1\n"))
    assert [problem.line for problem in problems] == [2, 10, 12, 13]
    for problem, words in zip(problems, ("500 kg", "'twin'", "'inclination'", "Rename"), strict=True):
        assert words in problem.fix


def test_a_faulty_wall_does_not_make_its_users_errors(write_model):
    assert {problem.key[0] for problem in problems_in(write_model(MODEL.replace("1 mm", "1")))} == {"walls"}


def test_set_overrides_adds_and_removes_without_touching_aliases(write_model):
    values = {"walls.skin.layers.0.thickness": "2 mm", 'components."v1.2".surface.area': "3 m2", "name": "N"}
    model = spacerisk.load(write_model(MODEL), values | {"spacecraft.mass": None})
    assert [wall.layers[0].thickness for wall in model.walls.values()] == [0.002, 0.001]
    assert (model.components["v1.2"].surface.area, model.name, model.spacecraft.mass) == (3, "N", None)


@pytest.mark.parametrize(
    ("key", "says"),
    [
        ("phases.3.name", "count from 0"),
        ("spacecraft.mass.x", "single value"),
        ("a..b", "dotted key"),
        ("nam", "'name'"),
    ],
)
def test_a_bad_set_is_explained(write_model, key, says):
    assert says in str(problems_in(write_model(MODEL), {key: 1})[0])


def test_a_model_can_be_built_in_code():
    assert spacerisk.load({"spacecraft": {"mass": "2 t"}}).spacecraft.mass == 2000


def test_a_rewritten_model_keeps_its_comments_and_its_aliases_values(write_model):
    text = rewritten(spacerisk.load(write_model(MODEL), {"walls.skin.layers.0.thickness": "2 mm"}).source)
    walls = parse_document(text, "m").data["walls"]
    assert [wall["layers"][0]["thickness"] for wall in walls.values()] == ["2 mm", "1 mm"]
    assert "# wet" in text
    assert "# stock sheet" in text


@pytest.mark.parametrize("example", list_examples())
def test_the_schema_accepts_each_example_and_refuses_an_unknown_key(example):
    data = read_document(FOLDER / example / "model.yaml").data
    validator = jsonschema.Draft202012Validator(json_schema())
    assert [error.message for error in validator.iter_errors(data)] == []
    assert not validator.is_valid(data | {"colour": "red"})
