"""The rule language, and knowledge bases fitted to a spacecraft."""

from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from spacerisk.errors import InputError
from spacerisk.reliability.knowledge import fit_rules, read_knowledge
from spacerisk.reliability.rules import AtLeast, Not, Rule, parse_rule


def test_not_binds_first_then_and_then_or():
    both = AtLeast(2, (Not("b"), "c"), "AND")

    assert parse_rule("if a or not b and c then x cf 80 %") == Rule(AtLeast(1, ("a", both), "OR"), "x", 0.8)


def test_names_may_have_spaces_any_script_and_quotes():
    rule = parse_rule('IF star tracker OR 陀螺 OR "A and B (spare)" OR l\'antenne THEN no link CF 0,5')

    assert rule == Rule(AtLeast(1, ("star tracker", "陀螺", "A and B (spare)", "l'antenne"), "OR"), "no link", 0.5)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("a THEN x", "IF is missing"),
        ("IF a AND THEN x", "a name is missing"),
        ("IF (a OR b THEN x", r"\) is missing"),
        ("IF a THEN x CF 1.2", "not a probability"),
        ("IF a THEN x AND y", "follows the outcome"),
        ("IF AT LEAST 3 OF (a, b) THEN x", "list of 2"),
        ("IF AT LEAST 2 OF (a, a, b) THEN x", "twice"),
        ("IF " + "(" * 5000 + "a", "nested"),
    ],
    ids=lambda value: value[:30],
)
def test_a_bad_rule_says_what_is_wrong(text, words):
    with pytest.raises(InputError, match=words):
        parse_rule(text)


WORDS = ["IF", "THEN", "AND", "OR", "NOT", "AT", "LEAST", "OF", "CF", *"(),ab2%\"'", "0.5"]


@given(st.lists(st.sampled_from(WORDS)))
def test_any_words_give_a_rule_that_reads_back_or_a_clear_error(words):
    with suppress(InputError):
        rule = parse_rule(f"IF {' '.join(words)} THEN x")
        assert parse_rule(str(rule)) == rule


def fitted(equipment, *rules):
    return fit_rules([parse_rule(rule) for rule in rules], equipment)


@pytest.mark.parametrize(
    ("condition", "reduced"),
    [
        ("a OR z", "a"),
        ("a AND z", "a"),  # what is not on board cannot stand in for a
        ("a AND NOT z", "a"),
        ("AT LEAST 2 OF (a, b, z)", "AT LEAST 1 OF (a, b)"),
        ("(y OR z) AND (a OR b)", "a OR b"),
    ],
)
def test_missing_equipment_is_struck_from_a_rule(condition, reduced):
    found = fitted("ab", f"IF {condition} THEN x")

    assert [str(rule) for rule in found.rules] == [f"IF {reduced} THEN x"]
    assert "z" in found.changes[0].reason


def test_a_dropped_rule_takes_those_that_rest_on_it():
    found = fitted(["Solar Array"], "IF u THEN v", "IF z THEN u", "IF solar-array OR v THEN x")

    assert [str(rule) for rule in found.rules] == ['IF "Solar Array" THEN x']
    assert [change.now is None for change in found.changes] == [True, True, False]


def test_a_rule_given_twice_fires_once():
    assert len(fitted("a", "IF a THEN x CF 0.5", "if a then x cf 0.5").rules) == 1


@pytest.mark.parametrize(
    "content",
    [
        "# Power\r\nIF a THEN x CF 0.5  # why\r\n\r\nIF b THEN x\r\n".encode("utf-16"),
        b"rules:\n  - IF a THEN x CF 0.5\n  - 'IF b THEN x'\n",
    ],
)
def test_a_knowledge_base_reads_as_text_or_as_a_yaml_list(tmp_path, content):
    (path := tmp_path / "base.rules").write_bytes(content)

    assert [str(rule) for rule in read_knowledge(path)] == ["IF a THEN x CF 0.5", "IF b THEN x"]


def test_a_bad_rule_in_a_file_names_its_line(tmp_path):
    (path := tmp_path / "base.rules").write_text("IF a THEN x\n\nIF b x\n")

    with pytest.raises(InputError, match=r"base\.rules:3"):
        read_knowledge(path)
