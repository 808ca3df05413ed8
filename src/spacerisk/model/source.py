"""Where a model came from: its file, its data as written, and the values set on top."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from pathlib import Path
from typing import Any

from spacerisk.errors import InputError, Problem
from spacerisk.files.ledger import Ledger
from spacerisk.model.document import MAX_DEPTH, Document, parse_document
from spacerisk.names import Key, join_key, split_key


@dataclass(frozen=True)
class Source:
    """`data` is the document's with `overrides` applied. Paths in it start from `folder`.

    On a study's worker, absolute paths start from `root`, which holds copies of the sender's files.
    A model that is read from another tool's project has `origins`: the file and line there behind each of its lines.
    `listed` has the file and line of each entry that comes from a list, by its section and name.
    """

    document: Document
    data: dict[str, Any]
    path: Path | None = None
    folder: Path = Path()
    overrides: Mapping[str, Any] = field(default_factory=dict)
    ledger: Ledger = field(default_factory=Ledger)
    root: Path | None = None
    origins: Mapping[int, tuple[Path, int | None]] = field(default_factory=dict)
    listed: Mapping[tuple[str, ...], tuple[Path | str, int]] = field(default_factory=dict)

    def with_values(self, values: Mapping[str, Any]) -> Source:
        """Each dotted key set to its value, or removed where that is None."""
        data, values = self.data, {key: plain(value) for key, value in values.items()}
        for key, value in values.items():
            data = _with_value(data, checked_key(key), value, 0)
        return replace(self, data=data, overrides={**self.overrides, **values})

    def value_at(self, key: Key) -> Any:
        """The value as written, or None where the key is not."""
        node: Any = self.data
        for part in checked_key(key):
            if isinstance(node, list | tuple) and part.isdecimal() and int(part) < len(node):
                node = node[int(part)]
            elif isinstance(node, dict) and part in node:
                node = node[part]
            else:
                return None
        return node

    def located(self, problem: Problem) -> Problem:
        """The problem with the file and line of its key."""
        if problem.file is not None:
            return problem
        try:
            parts = split_key(problem.key or ())
        except ValueError:
            parts = ()
        if any(parts[: len(overridden)] == overridden for overridden in map(split_key, self.overrides)):
            return replace(problem, file=f"{self.path or 'model'} (value set from outside)")
        if parts[:2] in self.listed and self.value_at(parts[:3]) is None:
            return replace(problem, file=self.listed[parts[:2]][0], line=self.listed[parts[:2]][1])
        line = problem.line or self.document.line_of(parts) or (1 if self.document.lines else None)
        file, line = self.origins.get(line or 0, (self.path, line))
        return replace(problem, file=file, line=line)


def plain(value: Any, depth: int = 0) -> Any:
    """Data built in code as a file would give it: a copy, without tuples, paths, dates or numpy's types."""
    if depth > MAX_DEPTH:
        raise InputError(f"nesting goes past the limit of {MAX_DEPTH} levels", fix="Flatten it.")
    if isinstance(value, Mapping):
        return {str(name): plain(item, depth + 1) for name, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item, depth + 1) for item in value]
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, Path) or hasattr(value, "magnitude"):  # a quantity of pint's
        return str(value)
    return value.tolist() if hasattr(value, "tolist") else value


def checked_key(key: Key) -> tuple[str, ...]:
    """The parts of a dotted key that the user wrote."""
    try:
        return split_key(key)
    except ValueError as error:
        raise InputError(str(error), fix="Write one such as phases.0.orbit.altitude.") from None


def split_setting(setting: str, option: str = "--set") -> tuple[str, str]:
    """KEY=VALUE as its two sides. An "=" inside quotes belongs to the key."""
    quoted = False
    for position, letter in enumerate(setting):
        quoted ^= letter == '"'
        if letter == "=" and not quoted:
            return setting[:position].strip(), setting[position + 1 :].strip()
    raise InputError(f"'{setting}' has no '='", fix=f'Write {option} phases.0.orbit.altitude="650 km".', file=option)


def parse_value(text: str, option: str = "--set") -> Any:
    """A value typed on the command line, in YAML."""
    if not text:
        raise InputError("a value is missing after '='", fix="Give one, or null to remove the key.", file=option)
    document = parse_document(text, option)
    if document.problems:
        raise InputError.of(document.problems)
    return document.data


def _with_value(node: Any, parts: tuple[str, ...], value: Any, depth: int) -> Any:
    """Copies only the containers on the way, so that aliases and other variants are left as they were."""
    if depth == len(parts):
        return value
    if node is None and value is None:
        return None
    part, remove = parts[depth], value is None and depth == len(parts) - 1
    if isinstance(node, list | tuple):
        if not part.isdecimal() or int(part) > len(node):
            raise InputError(
                f"{join_key(parts[:depth])} is a list of {len(node)}, with no item '{part}'",
                fix=f"Items count from 0; {len(node)} adds one.",
                key=parts,
            )
        index = int(part)
        item = [] if remove else [_with_value(node[index] if index < len(node) else None, parts, value, depth + 1)]
        return [*node[:index], *item, *node[index + 1 :]]
    if node is None and part == "0":
        return _with_value([], parts, value, depth)
    if node is not None and not isinstance(node, dict):
        raise InputError(
            f"{join_key(parts[:depth])} is a single value, with no '{part}' in it",
            fix=f"Set {join_key(parts[:depth])} as a whole.",
            key=parts,
        )
    entries = dict(node or {})
    if remove:
        entries.pop(part, None)
    elif value is not None or part in entries:
        entries[part] = _with_value(entries.get(part), parts, value, depth + 1)
    return entries
