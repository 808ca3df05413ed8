"""Changing the data of a YAML or JSON text by the least edits, so that its comments, order and layout stay.

The text is compared with the data wanted, each difference is spliced in, and the result is read back and compared
again. A change to an anchored entry so reaches no alias: the next pass writes the old value into each of them.
"""

from __future__ import annotations

import json
import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

import yaml
from yaml import events

from spacerisk.model.document import parse_document

_PARSER = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
_PLAIN = re.compile(r"(?:[\w(/.]|[-+]\w)(?:[\w ()/.%^°+*=<>-]*[\w()/.%°*>-])?")
_WIDTH = 110
_MOST_PASSES = 30
_MERGE = "<<"

Splice = tuple[int, int, str]


@dataclass(eq=False)
class _Node:
    """A node's place in the text. `keys` is None but for a mapping, and `items` None for a scalar or an alias."""

    start: int
    end: int
    anchor: str | None = None
    alias: str | None = None
    name: str = ""
    flow: bool = False
    keys: list[_Node] | None = None
    items: list[_Node] | None = None
    parent: _Node | None = field(default=None, repr=False)

    def walk(self) -> Iterator[_Node]:
        yield self
        for item in self.items or ():
            yield from item.walk()


def is_same(one: Any, other: Any) -> bool:
    """Equality of data, in which `true` is not 1."""
    if isinstance(one, dict) and isinstance(other, dict):
        return one.keys() == other.keys() and all(is_same(value, other[name]) for name, value in one.items())
    if isinstance(one, list) and isinstance(other, list):
        return len(one) == len(other) and all(map(is_same, one, other))
    return isinstance(one, bool) == isinstance(other, bool) and one == other


def spliced(text: str, wanted: Any) -> str:
    """The text changed to hold the `wanted` data. Raises `ValueError` where that cannot be done in place."""
    for _ in range(_MOST_PASSES):
        data = parse_document(text, "model").data
        if is_same(data, wanted):
            return text
        text = _applied(text, _Splicer(text).splices(data, wanted))
    raise ValueError("the text cannot be changed in place")


def with_key_renamed(text: str, key: Sequence[str], name: str) -> str:
    """The text with a key's own name changed where it is written; unchanged if it is only inherited."""
    splicer = _Splicer(text)
    node, found = splicer.root, None
    for part in key:
        if node.keys is None:
            if not (node.items and part.isdecimal() and int(part) < len(node.items)):
                return text
            node, found = node.items[int(part)], None
        elif (found := next((each for each in node.keys if each.name == part), None)) is None:
            return text
        else:
            node = (node.items or [])[node.keys.index(found)]
    return _applied(text, [(found.start, found.end, inline(name, as_json=splicer.as_json))]) if found else text


def inline(value: Any, *, as_json: bool = False) -> str:
    """Data on one line."""
    if isinstance(value, dict):
        pairs = (f"{inline(name, as_json=as_json)}: {inline(item, as_json=as_json)}" for name, item in value.items())
        return "{" + ", ".join(pairs) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(inline(item, as_json=as_json) for item in value) + "]"
    if isinstance(value, str):
        is_plain = _PLAIN.fullmatch(value) and not value.isdecimal()  # other readers take 007 for 7
        if is_plain and not as_json and parse_document(f"[{value}]", "value").data == [value]:
            return value
        quoted = json.dumps(value, ensure_ascii=False)
        return re.sub("[\x7f-\xa0\u2028\u2029\ufeff\ufffe\uffff]", lambda odd: f"\\u{ord(odd[0]):04x}", quoted)
    return repr(value) if isinstance(value, float) and not as_json else json.dumps(value)


def _is_block(value: Any, column: int) -> bool:
    """Whether a value is written over several lines: a section that holds entries, or anything too long for one."""
    if not value or not isinstance(value, dict | list):
        return False
    nested = isinstance(value, list) or any(isinstance(item, dict | list) for item in value.values())
    return (column == 0 and nested) or column + len(inline(value)) > _WIDTH


def _after_key(value: Any, column: int) -> str:
    """What follows the colon of a key at this column."""
    return _lines(value, column + 2) if _is_block(value, column) else f" {inline(value)}"


def _lines(value: dict[str, Any] | list[Any], column: int) -> str:
    """Entries or items, each on a new line."""
    margin = "\n" + " " * column
    if isinstance(value, dict):
        return "".join(f"{margin}{inline(name)}:{_after_key(item, column)}" for name, item in value.items())
    shown = (_lines(item, column + 2).lstrip() if _is_block(item, column + 2) else inline(item) for item in value)
    return "".join(f"{margin}- {item}" for item in shown)


def _applied(text: str, splices: list[Splice]) -> str:
    """A splice that overlaps an earlier one waits for the next pass."""
    pieces, done = [], 0
    for start, end, written in sorted(dict.fromkeys(splices), key=lambda splice: splice[:2]):
        if start >= done:
            pieces += [text[done:start], written]
            done = end
    return "".join(pieces) + text[done:]


class _Splicer:
    def __init__(self, text: str) -> None:
        self.text, self.as_json = text, text.lstrip().startswith("{")
        stream = yaml.parse(text.replace("\u00a0", " "), _PARSER)
        first = next((event for event in stream if isinstance(event, events.NodeEvent)), None)
        if first is None:
            raise ValueError("the text holds no data")
        self.root = self._node(first, stream)
        self.aliases = [node for node in self.root.walk() if node.alias]
        self._doomed: list[_Node] = []

    def splices(self, data: Any, wanted: Any) -> list[Splice]:
        """The edits of one pass. Aliases of what must go are written out first, in a pass of their own."""
        found = list(self._changes(self.root, data, wanted))
        doomed = {node for top in self._doomed for node in top.walk()}
        anchors = {node.anchor for node in doomed if node.anchor}
        orphans = [node for node in self.aliases if node.alias in anchors and node not in doomed]
        return [splice for node in orphans for splice in self._written_out(node, data)] or found

    def _node(self, event: Any, stream: Iterator[Any]) -> _Node:
        node = _Node(event.start_mark.index, event.end_mark.index)
        if isinstance(event, events.AliasEvent):
            node.alias = event.anchor
            return node
        node.anchor = event.anchor
        if isinstance(event, events.ScalarEvent):
            node.name = unicodedata.normalize("NFC", event.value)
            node.end = node.start + len(self.text[node.start : node.end].rstrip())
            return node
        node.flow, children = bool(event.flow_style), []
        while not isinstance(inner := next(stream), events.CollectionEndEvent):
            children.append(self._node(inner, stream))
            children[-1].parent = node
        node.end = inner.end_mark.index if node.flow and inner.end_mark else children[-1].end
        is_mapping = isinstance(event, events.MappingStartEvent)
        node.keys, node.items = (children[::2], children[1::2]) if is_mapping else (None, children)
        return node

    def _changes(self, node: _Node, data: Any, wanted: Any) -> Iterator[Splice]:
        if is_same(data, wanted):
            return
        if node.items and wanted and node.keys is not None and isinstance(wanted, dict):
            yield from self._mapping_changes(node, data, wanted)
        elif node.items and wanted and node.keys is None and isinstance(wanted, list):
            yield from self._list_changes(node, data, wanted)
        else:
            self._doomed.append(node)
            yield from self._replaced(node, wanted)

    def _mapping_changes(self, node: _Node, data: dict[str, Any], wanted: dict[str, Any]) -> Iterator[Splice]:
        own = {key.name: index for index, key in enumerate(node.keys or ())}
        merge, items = own.pop(_MERGE, None), node.items or []
        gone = [index for name, index in own.items() if name not in wanted]
        inherited = {name: value for name, value in data.items() if name not in own}
        if merge is not None and inherited.keys() - wanted.keys():
            gone, inherited = [*gone, merge], {}
        for name, index in own.items():
            if name in wanted:
                yield from self._changes(items[index], data[name], wanted[name])
        new = {
            name: value
            for name, value in wanted.items()
            if name not in own and not (name in inherited and is_same(inherited[name], value))
        }
        if len(gone) == len(items):
            self._doomed.append(node)
            yield from self._replaced(node, wanted)
        elif gone:
            yield from self._removed(node, gone)
        elif new:
            yield self._added(node, len(items), new)

    def _list_changes(self, node: _Node, data: list[Any], wanted: list[Any]) -> Iterator[Splice]:
        items, shorter = node.items or [], min(len(data), len(wanted))
        if len(data) == len(wanted):
            for item, old, new in zip(items, data, wanted, strict=True):
                yield from self._changes(item, old, new)
            return
        place = next((index for index in range(shorter) if not is_same(data[index], wanted[index])), shorter)
        if len(data) > len(wanted):
            yield from self._removed(node, list(range(place, place + len(data) - shorter)))
        else:
            yield self._added(node, place, wanted[place : place + len(wanted) - shorter])

    def _replaced(self, node: _Node, value: Any) -> Iterator[Splice]:
        parent, one_line = node.parent, inline(value, as_json=self.as_json)
        if parent is None or parent.flow or parent.keys is None:
            yield node.start, node.end, " " * (node.start == node.end) + one_line
            return
        key = parent.keys[(parent.items or []).index(node)]
        colon, column = self.text.index(":", key.end) + 1, self._column(key.start)
        if node.items and not node.flow:  # a block: the comment on its key's line stays there
            end = self._line_end(colon)
            comment = re.search(r"\s+#.*", self.text[colon:end])
            head, tail = ("", _lines(value, column + 2)) if _is_block(value, column) else (f" {one_line}", "")
            yield colon, self._line_end(node.end), head + (comment[0] if comment else "") + tail
        elif _is_block(value, column):
            end = self._line_end(node.end)
            yield colon, end, self.text[node.end : end] + _lines(value, column + 2)
        else:
            yield node.start, node.end, " " * (node.start == node.end) + one_line

    def _removed(self, node: _Node, places: list[int]) -> Iterator[Splice]:
        """Some entries removed, but not all."""
        items = node.items or []
        for place in places:
            self._doomed.append(items[place])
            start, end = self._entry_start(node, place), items[place].end
            if node.flow and any(later not in places for later in range(place, len(items))):
                yield start, self._entry_start(node, place + 1), ""
            elif node.flow:
                yield items[place - 1].end, end, ""
            elif self.text[start - self._column(start) : start].strip():  # it shares a line with a list's dash
                yield start, self._entry_start(node, place + 1), ""
            else:
                yield start - self._column(start), self._line_end(end) + 1, ""

    def _added(self, node: _Node, place: int, new: dict[str, Any] | list[Any]) -> Splice:
        items = node.items or []
        start = self._entry_start(node, min(place, len(items) - 1))
        margin = "\n" + " " * self._column(start)
        if node.flow:
            gap = ", " if self.text[start - self._column(start) : start].strip() else f",{margin}"
            entries = [{name: value} for name, value in new.items()] if isinstance(new, dict) else [[x] for x in new]
            written = gap.join(inline(entry, as_json=self.as_json)[1:-1] for entry in entries)
            return (items[-1].end,) * 2 + (gap + written,) if place == len(items) else (start, start, written + gap)
        if place == 0:
            return start, start, _lines(new, self._column(start)).lstrip() + margin
        end = self._line_end(items[place - 1].end)
        return end, end, _lines(new, self._column(start))

    def _written_out(self, alias: _Node, data: Any) -> Iterator[Splice]:
        """An alias replaced by what it stands for. A merge is removed, and a later pass adds what it gave."""
        chain = [alias]
        while (parent := chain[0].parent) is not None:
            chain.insert(0, parent)
        for holder, node in pairwise(chain):
            place = (holder.items or []).index(node)
            if holder.keys and holder.keys[place].name == _MERGE:
                only = len(holder.keys) == 1
                yield from self._replaced(holder, data) if only else self._removed(holder, [place])
                return
            data = data[holder.keys[place].name if holder.keys else place]
        yield from self._replaced(alias, data)

    def _entry_start(self, node: _Node, place: int) -> int:
        if node.keys:
            return node.keys[place].start
        start = (node.items or [])[place].start
        if node.flow:
            return start
        after = (node.items or [])[place - 1].end if place else node.start
        dash = re.compile(r"(?m)#.*$|(?<![^\s])(-)(?=\s|$)").finditer(self.text, after, start + 1)
        return next((match.start() for match in dash if match[1]), start)

    def _column(self, index: int) -> int:
        return index - self.text.rfind("\n", 0, index) - 1

    def _line_end(self, index: int) -> int:
        return len(self.text) if (end := self.text.find("\n", index)) < 0 else end
