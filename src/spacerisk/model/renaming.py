"""A new name for an entry of a model's text, carried to everything that refers to it."""

import re
from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from typing import Any

from spacerisk.errors import InputError
from spacerisk.model.document import parse_document
from spacerisk.model.rewriting import with_values
from spacerisk.model.source import Source
from spacerisk.model.splicing import with_key_renamed
from spacerisk.names import fold, join_key, split_key
from spacerisk.reliability.rules import Rule, names_in, parse_rule

_IN_RULES = ("components", "blocks")
_REFERRING_KEYS = {
    "walls": {"wall"},
    "materials": {"material", "like"},
    **dict.fromkeys(_IN_RULES, frozenset({"inside", "all", "any", "of", "unit", "needs", "top", "explosion"})),
}
_OWN_NAMES = ("launch", "mission", "imported")  # they refer to modes, functions and other spacecraft's parts
_BY_DOTTED_KEY = (
    ("requirements", "limits"),
    ("requirements", "omissions"),
    ("optimise", "vary"),
    ("uncertainty", "vary"),
)


def with_name(text: str, key: Sequence[str], name: str, *, knowledge: Collection[str] = ()) -> str:
    """A model's text with the entry at `key` renamed in place. Keys, dotted keys and rules that name it follow.

    `knowledge` holds the rules of the model's knowledge bases. Other models share them, so they stay as they are.
    If one needs the old name, the model gets the rule `IF new THEN old`, without which the unit would drop out.
    """
    source, old = _source(text), key[-1]
    siblings = source.value_at(key[:-1])
    if name == old:
        return text
    if not name or not isinstance(siblings, dict) or name in siblings:
        raise InputError(f"the name '{name}' is taken" if name else "the name is empty", fix="Choose another.")
    is_referred_to = len(key) == 2 and key[0] in _REFERRING_KEYS
    for place, new in [(key, name), *(_dotted_keys(source, key, name) if is_referred_to else ())]:
        values = {join_key(place): None, join_key((*place[:-1], new)): source.value_at(place)}
        source, text = source.with_values(values), with_key_renamed(text, place, new)
    wanted = dict(source.data)
    if is_referred_to:
        for section in wanted.keys() - _OWN_NAMES:
            wanted[section] = _referring(wanted[section], _REFERRING_KEYS[key[0]], old, name)
    if is_referred_to and key[0] in _IN_RULES and isinstance(rules := wanted.get("rules") or [], list):
        wanted |= {"rules": [_rule_renamed(rule, old, name) for rule in rules]} if rules else {}
        text = with_values(text, {}, expected=wanted)  # first, so that each rule keeps its comment
        return with_values(text, _link_to_knowledge(wanted.get("rules") or [], old, name, knowledge))
    return with_values(text, {}, expected=wanted)


def _source(text: str) -> Source:
    document = parse_document(text, "model")
    return Source(document, document.data)


def _dotted_keys(source: Source, key: Sequence[str], name: str) -> Iterator[tuple[Sequence[str], str]]:
    """The place and the new spelling of each dotted key that passes through the entry."""
    for place in _BY_DOTTED_KEY:
        for dotted in entries if isinstance(entries := source.value_at(place), dict) else ():
            with suppress(ValueError):
                parts = split_key(dotted)
                for at in (at for at in range(len(parts)) if parts[at : at + 2] == tuple(key)):
                    yield (*place, dotted), join_key((*parts[: at + 1], name, *parts[at + 2 :]))
                    break


def _referring(data: Any, keys: Collection[str], old: str, new: str, refers: bool = False) -> Any:
    if isinstance(data, dict):
        in_shape = "mesh" in data  # its `unit` is one of length
        return {k: _referring(item, keys, old, new, k in keys and not in_shape) for k, item in data.items()}
    if isinstance(data, list):
        return [_referring(item, keys, old, new, refers) for item in data]
    return new if refers and data == old else data


def _names(rule: Any) -> list[str]:
    """The names of a rule's condition, and last its outcome. Empty if it cannot be read."""
    try:
        parsed = parse_rule(str(rule))
    except InputError:
        return []
    return [*names_in(parsed.condition), parsed.outcome]


def _rule_renamed(rule: Any, old: str, new: str) -> Any:
    """The rule as it was written, but for the name. The parser tells the name from a part of a longer one."""
    if old not in _names(rule):
        return rule
    written = re.compile(r"""["“']?""" + r"\s+".join(map(re.escape, old.split())) + r"""["”']?""")
    for found in reversed(list(written.finditer(rule))):
        before = _names(rule)
        for spelling in (new, f'"{new}"', f"'{new}'"):
            after = _names(tried := rule[: found.start()] + spelling + rule[found.end() :])
            changes = [pair for pair in zip(before, after, strict=False) if pair[0] != pair[1]]
            if len(after) == len(before) and changes == [(old, new)]:
                rule = tried
                break
    if old in _names(rule):
        raise InputError(f"a rule names '{old}', and cannot hold the name '{new}'", fix="Choose another.")
    return rule


def _link_to_knowledge(rules: list[Any], old: str, new: str, knowledge: Collection[str]) -> dict[str, Any]:
    """The values that add the rule `IF new THEN old`, or take out such a rule once the name is back."""
    needed = {fold(name) or name for rule in knowledge for name in _names(rule)[:-1]}
    was, now = fold(old) or old, fold(new) or new  # a base matches names loosely
    for index, rule in enumerate(rules if now in needed else ()):
        if len(names := _names(rule)) == 2 and names[0] == new and fold(names[1]) == now and "CF" not in rule.split():
            return {f"rules.{index}" if len(rules) > 1 else "rules": None}
    if was == now or was not in needed:
        return {}
    return {f"rules.{len(rules)}": str(Rule(new, old))}
