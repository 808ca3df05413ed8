"""A new name reaches whatever referred to the old one."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

import spacerisk
from spacerisk.examples import FOLDER
from spacerisk.model.document import parse_document
from spacerisk.model.renaming import with_name
from spacerisk.reliability.rules import AtLeast, Not, Rule, parse_rule

RULED = """\
components: {tank: {}, tank heater: {}, tank-2: {}}
rules:
  - if tank or (tank heater AND not "tank") or tank-2 then no tank cf 0.123456789   # why
  - IF tank THEN
mission: {top: tank}
"""


@given(st.sampled_from(["or", "a AND b", "0.1", "tank heater 2"]) | st.text("ab (),'#:é-", min_size=1, max_size=6))
def test_a_rule_takes_any_new_name_and_keeps_the_rest(name):
    name = name.strip() or "x"
    after = with_name(RULED, ("components", "tank"), name)
    data = parse_document(after, "model").data
    condition = AtLeast(1, (name, AtLeast(2, ("tank heater", Not(name)), "AND"), "tank-2"), "OR")
    assert parse_rule(data["rules"][0]) == Rule(condition, "no tank", 0.123456789)
    assert "   # why\n" in after
    assert data["mission"] == {"top": "tank"}  # a function's name


@pytest.mark.parametrize(
    ("section", "old"),
    [("components", "tank"), ("components", "port-array"), ("blocks", "wheels"), ("walls", "baffle")],
)
def test_the_demo_loads_under_a_new_name_and_is_the_same_once_it_is_back(section, old):
    text = (model := FOLDER / "earth-observer" / "model.yaml").read_text(encoding="utf-8")
    after = with_name(text, (section, old), "new-name")
    assert f"{section}.{old}." not in after
    with spacerisk.file_access(drafts={model: after.encode()}):
        assert "new-name" in getattr(spacerisk.load(model), section)
    assert with_name(after, (section, "new-name"), old) == text
