"""Typed results as JSON data, and figures looked up by their dotted keys."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import MISSING, field, fields, is_dataclass
from datetime import date, datetime
from enum import Enum
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from spacerisk.errors import InputError
from spacerisk.model.source import checked_key
from spacerisk.names import Key, join_key, suggest

T = TypeVar("T")


def present(result: T | None) -> T:
    """A result that the caller knows to exist, because the model asks for its analysis."""
    assert result is not None
    return result


def internal(default: Any = MISSING, *, default_factory: Any = MISSING) -> Any:
    """A field for other analyses and the report, left out of the JSON."""
    return field(
        default=default,
        default_factory=default_factory,
        repr=False,
        compare=False,
        kw_only=True,
        metadata={"json": "never"},
    )


def optional() -> Any:
    """A field that is left out of the JSON while it is None."""
    return field(default=None, kw_only=True, metadata={"json": "if set"})


def to_json_data(value: Any, key: tuple[str | int, ...], not_finite: list[str]) -> Any:
    """Plain data from a result. NaN and infinity become None, and their keys are added to `not_finite`."""
    if type(value) is list and set(map(type, value)) == {float} and math.isfinite(sum(value)):
        return value.copy()  # most of a large result
    if isinstance(value, np.ndarray | np.generic):
        if value.dtype.kind in "iub" or (value.dtype.kind == "f" and np.isfinite(value).all()):
            return value.tolist()
        value = value.tolist()
    if isinstance(value, Enum):
        value = value.value
    if isinstance(value, float) and not math.isfinite(value):
        not_finite.append(join_key(part for part in key if isinstance(part, str)))
        return None
    if value is None or isinstance(value, str | int | float):
        return value
    if is_dataclass(value):
        # A trailing underscore lets a field be named for a keyword: `from_`, `class_`.
        value = {
            each.name.removesuffix("_"): getattr(value, each.name) for each in fields(value) if _shown(value, each)
        }
    if isinstance(value, Mapping):
        return {str(name): to_json_data(item, (*key, str(name)), not_finite) for name, item in value.items()}
    if isinstance(value, list | tuple):
        return [to_json_data(item, (*key, index), not_finite) for index, item in enumerate(value)]
    if isinstance(value, datetime):
        return value.strftime("%Y-%m-%dT%H:%M:%SZ").removesuffix("T00:00:00Z")
    if isinstance(value, date | Path):
        return str(value)
    raise TypeError(f"{join_key(key)} holds a {type(value).__name__}, which has no JSON form")


def _shown(record: Any, each: Any) -> bool:
    rule = each.metadata.get("json")
    return rule != "never" and (rule != "if set" or getattr(record, each.name) is not None)


def lookup(results: Any, key: Key) -> Any:
    """The value at a dotted key of JSON results. An unknown key raises `InputError`, with a suggestion."""
    parts = checked_key(key)
    for depth, part in enumerate(parts):
        if isinstance(results, list) and part.isdecimal() and int(part) < len(results):
            results = results[int(part)]
        elif isinstance(results, dict) and part in results:
            results = results[part]
        elif results is None:
            return None
        else:
            where = f"{join_key(parts[:depth])} has" if depth else "the results have"
            fix = suggest(part, results) if isinstance(results, dict) and results else "Shorten the key."
            raise InputError(f"{join_key(parts)} is not a result: {where} no '{part}'", fix=fix)
    return results


def figures(results: Any, key: tuple[str, ...] = ()) -> Iterator[tuple[str, Any]]:
    """Each single value of JSON results with its dotted key. Curves and other lists are left out."""
    if isinstance(results, dict):
        for name, value in results.items():
            if key or name not in ("format", "provenance", "warnings"):
                yield from figures(value, (*key, name))
    elif not isinstance(results, list):
        yield join_key(key), results
