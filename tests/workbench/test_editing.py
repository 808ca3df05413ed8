"""Forms, grids, rules and the 3D view's edits, with no browser."""

import math

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from spacerisk.errors import InputError, Problem
from spacerisk.examples import FOLDER, list_examples
from spacerisk.model.document import read_document
from spacerisk.model.schema import json_schema
from spacerisk.model.source import Source
from spacerisk.workbench import rulebook, spacecraft
from spacerisk.workbench.drafts import Drafts
from spacerisk.workbench.file_sheet import FileSheet, attach_list
from spacerisk.workbench.forms import FormBuilder
from spacerisk.workbench.sheets import EQUIPMENT, PARTS, ComponentSheet, csv_of, has_heading, pasted_cells
from spacerisk.workbench.typed import field_values

SCHEMA = json_schema()
UNITS = "format: 1\ncomponents:\n  a: {failure_rate: 1e-6 /h}   # first\n  b: {failure_rate: 2000 FIT}\n"
TREE = UNITS + "rules:\n  - IF a THEN lost   # why\nreliability: {top: lost, horizon: 1e5 h}\n"


class AllOpen(dict):
    def get(self, key, default=None):
        return True


def walk(nodes):
    for node in nodes:
        yield node
        yield from walk(node.get("children", ()))


def leaves(data, key=()):
    if not isinstance(data, dict | list):
        yield key
    for name, item in data.items() if isinstance(data, dict) else enumerate(data) if isinstance(data, list) else ():
        yield from leaves(item, (*key, str(name)))


def field(nodes, key):
    return next(node for node in walk(nodes) if node["key"] == key.split("."))


def failure(project):
    headlines = project.settle().answer.overview.headlines
    assert project.live.freshness == "current", project.live.problems
    return next(each.figure.value for each in headlines if each.key == "reliability.failure_probability")


@pytest.mark.parametrize("example", list_examples())
def test_every_value_of_an_example_has_a_field_that_gives_it_back(example):
    document = read_document(FOLDER / example / "model.yaml")
    source = Source(document, document.data)
    nodes = list(walk(FormBuilder(SCHEMA, toggled=AllOpen()).sections(document.data, list(document.data))))
    fields = {tuple(node["key"]): node for node in nodes if node["type"] == "field" and node["text"]}
    ticked = [tuple(node["key"]) for node in nodes if "ticks" in node]
    assert set(fields) == {key for key in leaves(document.data) if key[:-1] not in ticked}
    for key, node in fields.items():
        if node["control"] != "select":
            values = field_values(node, node["text"], node.get("unit", ""), source.value_at(key[:-1]))
            assert str(source.with_values(values).value_at(key)) == str(source.value_at(key))


def test_a_new_key_gets_its_field_with_units_and_help():
    length = {"type": "string", "x-kind": "length", "x-units": "km, m", "description": "Of the `tether`."}
    schema = {"properties": {"tether": {"type": "object", "properties": {"free_length": length}}}}
    problem = Problem("too long", "Shorten it.", "tether.free_length")
    nodes = FormBuilder(schema, [problem]).sections({"tether": {"free_length": "3 ft"}}, ["tether"])
    shown = field(nodes, "tether.free_length")
    assert [shown[name] for name in ("label", "text", "unit", "units", "help", "errors")] == [
        *("Free length", "3", "ft", ["km", "m", "ft"], "Of the tether.", ["Too long. Shorten it."])
    ]


junk = st.recursive(
    st.none() | st.booleans() | st.integers(0, 2) | st.sampled_from(["", "1 m"]),
    lambda inner: (
        st.lists(inner, max_size=3)
        | st.dictionaries(st.sampled_from(["shape", "box", "layers", "orbit", "standards", "x"]), inner, max_size=3)
    ),
    max_leaves=8,
)


@given(st.sampled_from(list(SCHEMA["properties"])), junk)
def test_any_data_has_a_form_that_shows_its_errors(section, value):
    problems = [Problem("wrong", key=(section, *key)) for key in leaves(value)]
    nodes = FormBuilder(SCHEMA, problems).sections({section: value}, [section])
    assert sum(len(node.get("errors", ())) for node in walk(nodes)) == len(problems)


@pytest.mark.parametrize(("text", "value"), [("650", "650 km"), ("6.5e5 m", "6.5e5 m"), (" ", None), ("6,5", "6,5 km")])
def test_a_bare_number_takes_the_unit_beside_it(text, value):
    nodes = FormBuilder(SCHEMA).sections({"phases": [{"orbit": {}}]}, ["phases"])
    assert field_values(field(nodes, "phases.0.orbit.altitude"), text, "km", {}) == {"phases.0.orbit.altitude": value}


def test_prose_gets_a_box_that_keeps_its_lines():
    nodes = FormBuilder(SCHEMA).sections({"name": "one\ntwo", "filing": {"fluids": "None."}}, ["name", "filing"])
    assert [field(nodes, key)["prose"] for key in ("name", "filing.fluids", "filing.power")] == [True] * 3


def test_one_coordinate_places_a_part():
    nodes = FormBuilder(SCHEMA).entry({"components": {"a": {"shape": {"mesh": "x"}}}}, "components", "a")
    values = field_values(field(nodes, "components.a.shape.at.1"), "2", "m", None)
    assert values == {"components.a.shape.at": ["0 m", "2 m", "0 m"]}


def test_cells_are_shown_and_pasted_in_the_headings_units(open_project):
    project = open_project(UNITS)
    assert [row[:2] for row in ComponentSheet(project, EQUIPMENT).grid().rows] == [["a", "1000"], ["b", "2000"]]
    ComponentSheet(project, PARTS).put(1, 0, pasted_cells("c\t2\tcopper\tCylinder\t18\t6.5 cm\t\t0,046\ta\r\nd\r\n"))
    shape = {"cylinder": {"diameter": "18 mm", "length": "6.5 cm"}}
    pasted = {"pieces": 2, "material": "copper", "mass": "0,046 kg", "inside": "a", "shape": shape}
    components = project.data["components"]
    assert (list(components), components["c"]) == (["a", "c", "d"], {"failure_rate": "2000 FIT", **pasted})
    project.act(Drafts.undo)
    assert project.drafts.text() == UNITS


@pytest.mark.parametrize(
    ("column", "text", "cause"),
    [(0, "b", "taken"), (8, "x\ty", "past the last"), (3, "blob", "not a shape"), (3, "sphere\t1\t2", "only 1")],
)
def test_a_paste_that_does_not_fit_changes_nothing(open_project, column, text, cause):
    project = open_project(UNITS)
    with pytest.raises(InputError, match=cause):
        ComponentSheet(project, PARTS).put(0, column, pasted_cells(text))
    assert project.drafts.text() == UNITS


def test_a_pasted_table_is_read_by_its_own_headings(open_project):
    project = open_project("format: 1\nreliability: {horizon: 1e5 h}\n")
    cells = pasted_cells("Equipment\tQty\tNeed\tFailure rate (1/h)\ngyro\t2\t1\t5,0e-6\n")
    assert has_heading(cells)
    assert not has_heading(cells[1:])
    attach_list(project, EQUIPMENT, "equipment.csv", csv_of(cells).encode())
    assert failure(project) == pytest.approx((1 - math.exp(-0.5)) ** 2)


def test_a_cell_of_a_file_counts_before_it_is_saved_and_other_rows_keep_their_spelling(open_project):
    listed = 'name; failure_rate (FIT)\r\n"a"; 1000\r\nb;500\r\n'
    project = open_project("format: 1\nreliability: {equipment: e.csv, horizon: 1e5 h}\n", e_csv=listed.encode())
    FileSheet(project, "e.csv").put(2, 1, [["2000"]])
    assert failure(project) == pytest.approx(1 - math.exp(-0.3))
    assert (project.folder / "e.csv").read_bytes() == listed.encode()
    project.act(Drafts.save)
    assert (project.folder / "e.csv").read_bytes() == listed.replace("500", "2000").encode()


def test_no_copy_of_a_workbook_drops_a_sheet(open_project):
    project, book = open_project(UNITS), openpyxl.Workbook()
    book.active.append(["name", "mass (kg)"])
    book.save(project.folder / "list.xlsx")
    assert FileSheet(project, "list.xlsx").as_csv() == b"name\tmass (kg)\n"
    book.create_sheet().append(["more"])
    book.save(project.folder / "list.xlsx")
    with pytest.raises(InputError, match="first"):
        FileSheet(project, "list.xlsx").as_csv()


def test_rules_and_a_knowledge_base_are_added_changed_and_deleted(open_project):
    project, a, b = open_project(TREE), 1 - math.exp(-0.1), 1 - math.exp(-0.2)
    rulebook.set_rule(project, rulebook.OWN, 0, "IF a AND b THEN lost")
    assert failure(project) == pytest.approx(a * b)
    assert "# why" in project.drafts.text()

    base = rulebook.new_base(project, from_shipped=False)
    rulebook.set_rule(project, base, None, "IF b THEN lost CF 0.5")
    assert failure(project) == pytest.approx(b * (1 - (1 - a) * 0.5))
    assert "CF 0.5" in project.live.answer.fault_tree

    rulebook.set_rule(project, base, None, "IF b THEN")
    project.settle()
    sound, faulty = rulebook.rules_of(project, base)
    assert (sound.error, "missing" in faulty.error) == ("", True)
    rulebook.set_rule(project, base, faulty.place, None)
    rulebook.set_rule(project, rulebook.OWN, 0, None)
    assert failure(project) == pytest.approx(0.5 * b)


def test_the_shipped_base_is_changed_only_in_a_copy(open_project):
    project = open_project(TREE)
    rulebook.use(project, rulebook.SHIPPED)
    with pytest.raises(InputError, match="shipped"):
        rulebook.set_rule(project, rulebook.SHIPPED, 7, None)
    copy = rulebook.new_base(project, from_shipped=True)
    assert project.files_at(rulebook.KEY) == [copy]
    assert rulebook.rules_of(project, copy) == rulebook.rules_of(project, rulebook.SHIPPED)


def test_a_part_of_a_cad_file_becomes_a_component_and_no_face_is_lost_or_doubled(open_project):
    obj = "".join(
        f"o {name}\nv 0 0 {z}\nv 1 0 {z}\nv 0 1 {z}\nf -3 -2 -1\n" for z, name in enumerate(["a", "b*", "bb"])
    )
    project = open_project("format: 1\ncomponents:\n  all: {shape: {mesh: craft.obj, unit: m}}\n", craft_obj=obj)
    spacecraft.separate_part(project, "all", "b*")
    meshes = project.settle().shapes.meshes
    owners = sorted((meshes.pieces[index].part, meshes.pieces[index].component) for index in meshes.piece)
    assert owners == [("a", "all"), ("b*", "b*"), ("bb", "all")]
    assert len(meshes.pieces) == 3


def test_a_renamed_unit_stays_in_a_knowledge_base(open_project):
    text = UNITS.replace("  a:", "  Battery:").replace("  b:", "  computer:")
    text += "reliability: {knowledge: satellite, top: no-control, horizon: 1e5 h}\n"
    sheet = ComponentSheet(project := open_project(text), EQUIPMENT)
    for name in ("cells", "Li-ion (main)", "Battery"):
        assert f"is now {name}" in sheet.put(0, 0, [[name]])
        assert failure(project) == pytest.approx(1 - math.exp(-0.3))
    assert project.drafts.text() == text


def test_the_equipment_list_takes_no_part_off_the_spacecraft(open_project):
    project = open_project(UNITS + "  tank: {mass: 9 kg, material: copper, failure_rate: 30 FIT}\n")
    assert "tank" in ComponentSheet(project, EQUIPMENT).remove([1, 2])
    assert project.data["components"] == {
        "a": {"failure_rate": "1e-6 /h"},
        "tank": {"mass": "9 kg", "material": "copper"},
    }
    ComponentSheet(project, PARTS).remove([1])
    assert project.component_names() == ["a"]


def test_deleting_the_only_rule_leaves_the_model_as_it_was_before_it(open_project):
    project = open_project(UNITS)
    rulebook.set_rule(project, rulebook.OWN, None, "IF a THEN lost")
    rulebook.set_rule(project, rulebook.OWN, 0, None)
    assert project.drafts.text() == UNITS


def test_forms_speak_plainly():
    data = {"disposal": {}, "optimise": {"vary": {"walls.a.layers.0.thickness": ["1 mm", "2 mm"]}}}
    nodes = FormBuilder(SCHEMA).sections(data, list(data))
    sail = field(nodes, "disposal.drag_sail")
    assert field_values(sail, "2", sail["unit"], {}) == {"disposal.drag_sail": "2 m2"}
    assert field_values(sail, "least", sail["unit"], {}) == {"disposal.drag_sail": "least"}
    assert "yes takes" in field(nodes, "disposal.controlled")["help"]
    assert [node["label"] for node in walk(nodes) if len(node["key"]) == 4] == ["Value 1", "Value 2"]
