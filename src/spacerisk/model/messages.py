"""Pydantic's errors as problems in the user's words."""

import re
from collections.abc import Mapping
from dataclasses import replace
from functools import lru_cache
from typing import Any

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from spacerisk.errors import InputError, Problem
from spacerisk.names import closest, split_key, suggest

_SHAPES = {
    "dict_type": "keys with values, such as {key: value}",
    "model_type": "keys with values, such as {key: value}",
    "model_attributes_type": "keys with values, such as {key: value}",
    "list_type": "a list, such as [a, b]",
    "tuple_type": "a list, such as [a, b]",
    "string_type": "text",
    "path_type": "the path of a file",
    "bool_type": "true or false",
    "bool_parsing": "true or false",
    "int_type": "a whole number",
    "int_parsing": "a whole number",
    "int_parsing_size": "a smaller whole number",
    "int_from_float": "a whole number",
    "float_type": "a number",
    "float_parsing": "a number",
}
_suggested = lru_cache(maxsize=256)(suggest)  # a generated model repeats one slip many times
_BOUNDS = {"gt": "above", "ge": "of at least", "lt": "below", "le": "of at most"}


def problems_of(error: ValidationError, data: Any, context: Mapping[str, Any] | None = None) -> list[Problem]:
    """One problem for each mistake in `data`. `context` is the one that the validation was given."""
    allowed = (context or {}).get("allowed", {})
    entries = [(_key(entry, data), entry) for entry in error.errors(include_url=False)]
    # A value that fits no form of a union fails once for each: keep the form that it came nearest to.
    telling = {key[:n] for key, entry in entries for n in range(len(key) + (entry["type"] not in _SHAPES))}
    deeper = {key[:n] for key, _ in entries for n in range(len(key))}
    meant = {
        (*key[:-1], closest(str(key[-1]), allowed.get((key[-1], id(entry["input"])), ())))
        for key, entry in entries[:200]
        if entry["type"] == "extra_forbidden"
    }
    problems: dict[tuple[str | int, ...], list[Problem]] = {}
    for key, entry in entries:
        kind = entry["type"]
        overruled = (kind in _SHAPES and key in telling) or (kind == "literal_error" and key in deeper)
        if not overruled and not (kind == "missing" and key in meant) and key not in problems:
            problems[key] = _problems(key, entry, allowed)
    return [problem for found in problems.values() for problem in found]


def _key(entry: ErrorDetails, data: Any) -> tuple[str | int, ...]:
    """The error's place without the labels that pydantic adds for the forms of a union."""
    key: list[str | int] = []
    for position, part in enumerate(entry["loc"], 1):
        in_list = isinstance(data, list | tuple) and isinstance(part, int) and part < len(data)
        if in_list or (isinstance(data, dict) and part in data):
            key.append(part)
            data = data[part]
        elif position == len(entry["loc"]) and entry["type"] in ("missing", "extra_forbidden"):
            key.append(part)
    return tuple(key)


def _problems(key: tuple[str | int, ...], entry: ErrorDetails, allowed: Mapping[Any, list[str]]) -> list[Problem]:
    raised = entry.get("ctx", {}).get("error")
    if isinstance(raised, InputError):
        return [
            each if each.file else replace(each, key=(*key, *split_key(each.key or ()))) for each in raised.problems
        ]
    return [Problem(*_cause_and_fix(key, entry, allowed), key)]


def _cause_and_fix(
    key: tuple[str | int, ...], entry: ErrorDetails, allowed: Mapping[Any, list[str]]
) -> tuple[str, str]:
    kind, value, details = entry["type"], entry["input"], entry.get("ctx", {})
    shown = {dict: "a mapping", list: "a list", type(None): "nothing"}.get(type(value)) or f"'{str(value)[:60]}'"
    if kind == "extra_forbidden":
        name = str(key[-1])
        if value is None and name[:1].isdigit():
            return f"unknown key '{name}'", "Between braces a comma ends a value: write decimals with a point."
        if value is None and ":" in name:
            return f"unknown key '{name}'", "Put a space after the colon."
        known = allowed.get((name, id(value)))
        return f"unknown key '{name}'", _suggested(name, tuple(known)) if known else "Remove it."
    if kind == "missing":
        return ("an item is missing", "Add it.") if isinstance(key[-1], int) else ("missing", f"Add '{key[-1]}'.")
    if kind in ("literal_error", "enum"):
        words = re.findall(r"'([^']*)'", details["expected"])
        return f"{shown} is not a choice here", suggest(str(value), words) if words else f"Use {details['expected']}."
    if kind in _SHAPES:
        return f"found {shown}", f"Write {_SHAPES[kind]}."
    for bound, words_of_bound in _BOUNDS.items():
        if bound in details:
            return f"{shown} is out of range", f"Give a value {words_of_bound} {details[bound]:g}."
    if kind in ("too_short", "too_long"):
        limit = f"at least {details['min_length']}" if kind == "too_short" else f"at most {details['max_length']}"
        return f"it has {details['actual_length'] or len(value)} items", f"Give {limit}."
    return entry["msg"].removeprefix("Value error, "), "The model reference lists what this key takes."
