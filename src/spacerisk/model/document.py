"""YAML 1.2 or JSON text to plain data, with the line of each key and the limits on size.

The data is built from the parser's events, so that no tag can construct an object and a bomb is refused
before it is expanded.
"""

import json
import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import yaml
from yaml import YAMLError, events

from spacerisk.errors import InputError, Problem
from spacerisk.files import read_text

MAX_BYTES = 20_000_000
MAX_DEPTH = 100
MAX_NODES = 1_000_000

_LETTERS_PER_NODE = 200  # or aliases of one long text would expand to terabytes
_PARSER = getattr(yaml, "CBaseLoader", yaml.BaseLoader)  # libyaml, for its speed; only its events are used
_INTEGER = re.compile(r"[-+]?[0-9]{1,300}")
_FLOAT = re.compile(r"[-+]?(\.[0-9]+|[0-9]+(\.[0-9]*)?)([eE][-+]?[0-9]+)?")
_WORDS = {"": None, "~": None, "null": None, "true": True, "false": False}
_CORE_TAGS = {f"tag:yaml.org,2002:{name}" for name in ("str", "int", "float", "bool", "null", "map", "seq")}


class Spelt(float):
    """A number that keeps its spelling, since it may be a name: the unit 1.10 is not the unit 1.1."""

    def __init__(self, text: str) -> None:
        self._text = text

    def __repr__(self) -> str:
        return self._text


@dataclass
class Document:
    """`lines` maps the id of each mapping or list in `data` to the lines of its entries."""

    data: Any
    lines: dict[int, dict[str | int, int]] = field(default_factory=dict)
    problems: list[Problem] = field(default_factory=list)

    def line_of(self, key: Sequence[str]) -> int | None:
        """The line of a key, or of the nearest one above it that is written."""
        node, line = self.data, None
        for part in key:
            lines = self.lines.get(id(node), {})
            entry = int(part) if isinstance(node, list) and part.isdecimal() else part
            if entry not in lines:
                break
            node, line = node[entry], lines[entry]
        return line

    def __reduce__(self) -> tuple[Any, ...]:
        return _restored, (self.data, [self.lines.get(id(node), {}) for node in _containers(self.data)])


def _containers(node: Any) -> Iterator[Any]:
    if isinstance(node, dict | list):
        yield node
        for child in node.values() if isinstance(node, dict) else node:
            yield from _containers(child)


def _restored(data: Any, lines: list[dict[str | int, int]]) -> Document:
    return Document(data, {id(node): entries for node, entries in zip(_containers(data), lines, strict=True)})


def read_document(path: Path) -> Document:
    """A YAML or JSON file. Keys written twice are listed in `problems`; any other fault raises `InputError`."""
    return parse_document(read_text(path, max_bytes=MAX_BYTES), path)


def read_yaml(path: Path) -> Document:
    """As `read_document`, but a key written twice raises too."""
    document = read_document(path)
    if document.problems:
        raise InputError.of(document.problems)
    return document


def parse_document(text: str, path: Path | str) -> Document:
    """As `read_document`, from text."""
    text = unicodedata.normalize("NFC", text).replace("\u00a0", " ")
    try:
        return _Builder(path, yaml.parse(text, _PARSER)).document()
    except YAMLError as error:
        if (plain := _as_plain_json(text)) not in (None, text):
            return parse_document(str(plain), path)
        raise _syntax_error(error, text, path) from None


def _as_plain_json(text: str) -> str | None:
    """JSON has two forms that libyaml refuses: surrogate escapes, and tabs before the first bracket."""
    try:
        plain = json.dumps(json.loads(text), ensure_ascii=False, indent=1)
        plain.encode()
    except (ValueError, RecursionError):
        return None
    return plain


def _syntax_error(error: YAMLError, text: str, path: Path | str) -> InputError:
    mark, opened = getattr(error, "problem_mark", None), getattr(error, "context_mark", None)
    cause = getattr(error, "problem", None) or getattr(error, "reason", "unreadable text")
    line = mark.line + 1 if mark else None
    if line is None and (control := re.search("[\x00-\x08\x0b-\x1f\x7f-\x9f]", text)):
        line = text.count("\n", 0, control.start()) + 1
    fix = "Check the indents, brackets and quotes. Text that holds ': ' or starts with a sign needs quotes."
    if line and "\t" in text.split("\n")[min(line - 1, text.count("\n"))]:
        fix = "Indent with spaces: YAML allows no tabs."
    elif "nesting depth" in cause:  # libyaml looks ahead, and can meet its own limit before ours
        cause, fix = f"nesting goes past the limit of {MAX_DEPTH} levels", "Flatten it."
    elif mark and opened and opened.line != mark.line:
        cause += f", in what starts on line {opened.line + 1}"
    return InputError(f"this is not valid YAML: {cause}", fix=fix, file=path, line=line)


class _Builder:
    def __init__(self, path: Path | str, stream: Iterator[Any]) -> None:
        self.path, self.stream = path, stream
        self.result = Document(None)
        self.anchors: dict[str, tuple[Any, int, int]] = {}  # value, nodes, height
        self.nodes = 0
        self.deepest = 0

    def document(self) -> Document:
        for event in self.stream:
            if isinstance(event, events.NodeEvent):
                value = self.node(event, ())
                if value is not None and self.result.data is not None:
                    raise self.error(event, "the file holds a second document", "Remove the '---' line before it.")
                self.result.data = self.result.data if value is None else value
        return self.result

    def node(self, event: Any, key: tuple[str | int, ...]) -> Any:
        if isinstance(event, events.AliasEvent):
            if event.anchor not in self.anchors:
                raise self.error(event, f"*{event.anchor} names nothing before it", "Define it first, or use quotes.")
            value, nodes, height = self.anchors[event.anchor]
            self.count(event, nodes, len(key) + height)
            return value
        if event.tag is not None and str(event.tag) not in _CORE_TAGS:
            raise self.error(event, f"the tag {event.tag} is not allowed", "Remove it: a model holds data only.")
        before, deepest, self.deepest = self.nodes, self.deepest, 0
        self.count(event, 1 + len(getattr(event, "value", "")) // _LETTERS_PER_NODE, len(key))
        if isinstance(event, events.ScalarEvent):
            value = event.value if event.style or str(event.tag).endswith(":str") else _scalar(event.value)
        else:
            value = self.mapping(key) if isinstance(event, events.MappingStartEvent) else self.sequence(key)
        if event.anchor:
            self.anchors[event.anchor] = value, self.nodes - before, self.deepest - len(key)
        self.deepest = max(deepest, self.deepest)
        return value

    def sequence(self, key: tuple[str | int, ...]) -> list[Any]:
        items: list[Any] = []
        lines = self.result.lines[id(items)] = {}
        while not isinstance(event := next(self.stream), events.SequenceEndEvent):
            lines[len(items)] = _line(event)
            items.append(self.node(event, (*key, len(items))))
        return items

    def mapping(self, key: tuple[str | int, ...]) -> dict[str, Any]:
        entries: dict[str, Any] = {}
        merged: list[Any] = []
        lines: dict[str | int, int] = {}
        while not isinstance(event := next(self.stream), events.MappingEndEvent):
            if not isinstance(event, events.ScalarEvent):
                raise self.error(event, "a key must be plain text", "Put it in quotes, or remove its brackets.")
            name, line = event.value, _line(event)
            value = self.node(next(self.stream), (*key, name))
            if name == "<<" and not event.style:
                others = value if isinstance(value, list) else [value]
                if not all(isinstance(other, dict) for other in others):
                    raise self.error(event, "'<<' merges mappings only", "Give it an alias of one.")
                merged += others
            elif name in entries:
                cause = f"'{name}' is written twice, first on line {lines[name]}"
                self.result.problems.append(Problem(cause, "Rename or remove one.", (*key, name), self.path, line))
            else:
                entries[name], lines[name] = value, line
        for other in merged:
            for name in [name for name in other if name not in entries]:
                entries[name], lines[name] = other[name], self.result.lines[id(other)][name]
        self.result.lines[id(entries)] = lines
        return entries

    def count(self, event: Any, nodes: int, depth: int) -> None:
        self.nodes += nodes
        self.deepest = max(self.deepest, depth)
        if depth > MAX_DEPTH:
            raise self.error(event, f"nesting goes past the limit of {MAX_DEPTH} levels", "Flatten it.")
        if self.nodes > MAX_NODES:
            raise self.error(
                event, "the file, aliases expanded, goes past the limit of 1e6 nodes", "Move long lists to CSV files."
            )

    def error(self, event: Any, cause: str, fix: str) -> InputError:
        return InputError(cause, fix=fix, file=self.path, line=_line(event))


def _line(event: Any) -> int:
    return int(event.start_mark.line) + 1


def _scalar(text: str) -> Any:
    """The core schema of YAML 1.2. Dates stay text, as does a number with leading zeros, such as a name 007."""
    if len(text) < 6 and text.lower() in _WORDS:
        return _WORDS[text.lower()]
    if _INTEGER.fullmatch(text):
        return text if len(text) > 1 and text[0] == "0" else int(text)
    if not _FLOAT.fullmatch(text):
        return text
    return float(text) if str(float(text)) == text else Spelt(text)
