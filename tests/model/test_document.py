import json
import pickle

import pytest
from hypothesis import given
from hypothesis import strategies as st

from spacerisk.errors import InputError
from spacerisk.model.document import parse_document, read_document

TEXT = """a:
  - &one {x: 1e-4, no: no, day: 2027-03-01, at: 12:30}
  - <<: *one
    x: 2
1: 007
"""


def test_scalars_follow_yaml_1_2_and_keys_stay_text():
    first = {"x": 1e-4, "no": "no", "day": "2027-03-01", "at": "12:30"}
    assert parse_document(TEXT, "m").data == {"a": [first, first | {"x": 2}], "1": "007"}


def test_lines_are_known_and_survive_pickling():
    for document in (parse_document(TEXT, "m"), pickle.loads(pickle.dumps(parse_document(TEXT, "m")))):
        assert [document.line_of(key) for key in (("a", "1", "x"), ("a", "1", "no"), ("a", "9"), ("1",))] == [
            4,
            2,
            1,
            5,
        ]


JSON = st.recursive(
    st.none() | st.booleans() | st.integers(-(10**9), 10**9) | st.floats(-1e30, 1e30) | st.text('aé😀: #"\\\n'),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.text("ab: "), inner, max_size=3),
    max_leaves=8,
)


@given(JSON, st.sampled_from([None, "\t"]))
def test_json_is_read_as_json(data, indent):
    assert parse_document(json.dumps({"k": data}, indent=indent), "m").data == {"k": data}


BOMB = "a0: &a0 [x, x]\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}, *a{n}]\n" for n in range(40))
TOWER = "a0: &a0 [x]\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}]\n" for n in range(200))


@pytest.mark.parametrize(
    ("text", "says"),
    [
        (BOMB, "1e6 nodes"),
        (TOWER, "100 levels"),
        ("[" * 100_000, "100 levels"),
        ("a: &a [*a]", "names nothing"),
        ("a: !!python/object/apply:print [x]", "tag"),
        ("a: 1\n---\nb: 2", "m:3: .*second document"),
        ("a:\n\tb: 1", "m:2: (.|\n)*no tabs"),
        ("a: {b: 1\nc: 2", "starts on line 1"),
    ],
    ids=lambda value: value[:12],
)
def test_hostile_and_broken_text_is_refused(text, says):
    with pytest.raises(InputError, match=says):
        parse_document(text, "m")


def test_a_file_past_20_mb_is_refused_unread(tmp_path):
    with open(tmp_path / "m.yaml", "wb") as file:
        file.truncate(20_000_001)
    with pytest.raises(InputError, match="limit of 20 MB"):
        read_document(tmp_path / "m.yaml")


@given(st.integers(0, len(TEXT)), st.integers(0, 5), st.text("{}[]:,-?&*!|>'\"%#\n \tx\x07", max_size=4))
def test_damaged_text_gives_data_or_an_input_error(start, cut, inserted):
    try:
        assert json.dumps(parse_document(TEXT[:start] + inserted + TEXT[start + cut :], "m").data)
    except InputError as error:
        assert error.problems[0].line


def test_aliases_of_one_long_text_count_towards_the_limit():
    with pytest.raises(InputError, match="1e6 nodes"):
        parse_document(f"a: &a {'x' * 1_000_000}\nb: [{'*a,' * 1000}]", "model.yaml")
