"""Edits of a model's text. What the text then says is judged by ruamel.yaml's parser and by json, not by ours."""

import copy
import json
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from ruamel.yaml import YAML

from spacerisk.errors import InputError
from spacerisk.examples import FOLDER
from spacerisk.model.document import parse_document
from spacerisk.model.renaming import with_name
from spacerisk.model.rewriting import with_values
from spacerisk.model.splicing import spliced

ODD = """\
# Ünïcode ☂ 🛰 before everything
format: 1
name: "Étoile"   # its name
phases:
- name: first    # a list that is not indented
  duration: 1 yr
-   name: second
    orbit: &low {altitude: 400 km}
- orbit: *low
note: |
  two
  lines
empty:
components:
  a: &a
    mass: 1 kg   # weighed
    shape:
      box: [1 m, 2 m,
            3 m]
  b:
    <<: *a
    pieces: 2
  c: *a
  d: {<<: *a}
last: x"""
DEMO = (FOLDER / "earth-observer" / "model.yaml").read_text(encoding="utf-8")


def read(text):
    yaml = YAML(typ="safe", pure=True)
    yaml.constructor.yaml_constructors = {
        **yaml.constructor.yaml_constructors,
        "tag:yaml.org,2002:timestamp": lambda _, node: node.value,
    }
    return json.loads(json.dumps(yaml.load(text)))


def comments(text):
    return re.findall(r"(?m)(?:^|\s)(# .*)$", text)


def places(node, key=()):
    for name, child in node.items() if isinstance(node, dict) else enumerate(node) if isinstance(node, list) else ():
        yield (*key, name)
        yield from places(child, (*key, name))


words = st.one_of(
    st.sampled_from(["5 km", "true", "null", "1.10", "007", "a: b", "a, b", "#x", "- y", "*z", "é 🛰", "", " x", "2 %"]),
    st.text("ab:#-'\"{}[]\n\\ \u2028", max_size=6),
)
scalars = st.one_of(words, st.booleans(), st.integers(-5, 5), st.sampled_from([0.5, 1e-5, 2e22]))
values = st.recursive(
    scalars | st.just("long " * 12 + "text"),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(words, inner, max_size=3),
    max_leaves=6,
)


def edited(data, draw):
    """One random change, made by hand on a copy."""
    data = copy.deepcopy(data)
    *path, last = draw(st.sampled_from(list(places(data))))
    holder = data
    for part in path:
        holder = holder[part]
    kind = draw(st.sampled_from(["set", "remove", "add"]))
    if kind == "set":
        holder[last] = draw(values)
    elif kind == "remove":
        del holder[last]
    elif isinstance(holder, list):
        holder.insert(last + draw(st.integers(0, 1)), draw(values))
    else:
        holder[draw(words)] = draw(values)
    return data


@settings(max_examples=150)
@given(st.data())
def test_any_edits_read_back_as_wanted(data):
    text, wanted = ODD, read(ODD)
    for _ in range(2):
        wanted = edited(wanted, data.draw)
        text = spliced(text, wanted)
    assert read(text) == wanted
    assert text.startswith("# Ünïcode")


@given(st.data())
def test_json_stays_json(data):
    wanted = edited(read(ODD), data.draw)
    assert json.loads(spliced(json.dumps(read(ODD), indent=2, ensure_ascii=False), wanted)) == wanted


@settings(max_examples=25)
@given(st.data())
def test_setting_a_value_of_the_demo_keeps_every_comment_and_the_order(data):
    before = parse_document(DEMO, "demo").data
    key = data.draw(st.sampled_from([key for key in places(before) if key[-1] in ("mass", "thickness", "wall")]))
    after = with_values(DEMO, {".".join(map(str, key)): "7 mm"})
    assert comments(after) == comments(DEMO)
    assert list(parse_document(after, "demo").data["components"]) == list(before["components"])


def test_one_value_changes_one_line():
    after = with_values(DEMO, {"phases.0.orbit.altitude": "650 km"})
    assert after == DEMO.replace("altitude: 700 km", "altitude: 650 km")


def test_a_change_to_an_anchored_entry_reaches_no_copy():
    components = read(with_values(ODD, {"components.a.mass": "2 kg"}))["components"]
    assert [components[name]["mass"] for name in "abcd"] == ["2 kg", "1 kg", "1 kg", "1 kg"]


def test_copies_outlive_their_anchor():
    before, after = read(ODD)["components"], read(with_values(ODD, {"components.a": None}))["components"]
    assert after == {name: before[name] for name in "bcd"}


def test_a_new_section_is_written_an_entry_a_line():
    text = with_values("format: 1\nwalls: {}   # none yet\n", {"walls.a.layers": [{"gap": "1 cm"}], "rules.0": "x"})
    assert text == "format: 1\nwalls:   # none yet\n  a: {layers: [{gap: 1 cm}]}\nrules:\n  - x\n"


def test_a_new_name_keeps_its_place_and_its_users():
    after = with_name(DEMO, ("walls", "wing"), "solar wing")
    assert comments(after) == comments(DEMO)
    data = parse_document(after, "demo").data
    assert list(data["walls"])[:2] == ["panel", "solar wing"]
    assert data["components"]["port-wing"]["wall"] == data["components"]["starboard-wing"]["wall"] == "solar wing"
    with pytest.raises(InputError, match="taken"):
        with_name(DEMO, ("walls", "wing"), "panel")


def test_a_faulty_text_is_not_edited():
    with pytest.raises(InputError, match="fault"):
        with_values("a: 1\na: 2\n", {"b": 1})
