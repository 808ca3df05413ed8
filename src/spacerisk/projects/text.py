"""A model as commented YAML, with the place in the project from which each line comes."""

import json
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from textwrap import wrap
from typing import Any

from spacerisk.errors import InputError

_WIDTH = 120
_PLAIN = re.compile(r"[^\W\d_][\w ()./+-]*(?<! )|-?\d[\d.e+-]* [a-zA-Z%][\w/]*|\d{4}-\d\d-\d\d(T[\d:]+\d)?")
_UNPRINTABLE = re.compile("[\x7f-\x9f\u2028\u2029\ud800-\udfff\ufeff\ufffe\uffff]")


@dataclass(frozen=True)
class Place:
    """A line of one of the project's files."""

    file: Path
    line: int | None = None

    def __str__(self) -> str:
        return f"{self.file.name}:{self.line}" if self.line else self.file.name

    def error(self, cause: str, fix: str, key: str | None = None) -> InputError:
        return InputError(cause, fix=fix, file=self.file, line=self.line, key=key)


@dataclass
class Sourced:
    """A value of the model, with its place in the project and a comment for the reader."""

    value: Any
    place: Place | None = None
    comment: str = ""


class Inline(dict[str, Any]):
    """A mapping that is written on one line."""


def amount(value: float, unit: str) -> str:
    """A quantity as a model states it, without the noise of the last binary digits."""
    return f"{value + 0.0:.12g} {unit}"


def yaml_text(heading: str, sections: dict[str, Any], origin: Place) -> tuple[str, dict[int, Place]]:
    """The text of a model, and the place behind each of its lines."""
    lines = [(line, origin) for line in _comment(heading, "")]
    for name, section in sections.items():
        block = list(_entry(f"{name}:", section, "", origin))
        lines += [("", origin), *block] if len(block) > 1 else block
    return "".join(f"{line}\n" for line, _ in lines), {number: place for number, (_, place) in enumerate(lines, 1)}


def _entry(lead: str, value: Any, indent: str, place: Place) -> Iterator[tuple[str, Place]]:
    comment = ""
    if isinstance(value, Sourced):
        value, place, comment = value.value, value.place or place, value.comment
    if isinstance(value, dict) and value and not isinstance(value, Inline):
        entries = [(f"{_scalar(name)}:", item) for name, item in value.items()]
    elif isinstance(value, list) and any(isinstance(item, dict | Sourced) for item in value):
        entries = [("-", item) for item in value]
    else:
        entries = []
    line = f"{indent}{lead}" if entries else f"{indent}{lead} {_flow(value)}"
    if comment and len(line) + len(comment) + 4 <= _WIDTH:
        line += f"  {_comment(comment, '')[0]}"
    else:
        yield from ((each, place) for each in _comment(comment, indent))
    below = [each for key, item in entries for each in _entry(key, item, f"{indent}  ", place)]
    if below and line.strip() == "-" and not below[0][0].lstrip().startswith("#"):
        below[0] = f"{line} {below[0][0].lstrip()}", below[0][1]
    else:
        yield line, place
    yield from below


def _comment(text: str, indent: str) -> list[str]:
    printable = "".join(letter if letter.isprintable() else " " for letter in text)
    return [f"{indent}# {line}" for line in wrap(printable, _WIDTH - 2 - len(indent))]


def _flow(value: Any) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f"{_scalar(name)}: {_flow(item)}" for name, item in value.items()) + "}"
    return f"[{', '.join(map(_flow, value))}]" if isinstance(value, list | tuple) else _scalar(value)


def _scalar(value: Any) -> str:
    if isinstance(value, float):
        return f"{value:.12g}"
    if isinstance(value, str) and _PLAIN.fullmatch(value) and value.lower() not in ("true", "false", "null"):
        return value
    if isinstance(value, str) and '"' in value and value.isprintable():
        return "'" + value.replace("'", "''") + "'"
    return _UNPRINTABLE.sub(" ", json.dumps(value, ensure_ascii=False))
