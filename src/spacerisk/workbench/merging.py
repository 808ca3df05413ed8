"""Combining two edits of one text, where they touch different lines."""

from difflib import SequenceMatcher


def merged(base: str, mine: str, theirs: str) -> str | None:
    """`base` with the changes of both, or None if they differ on the same line or insert at the same place."""
    lines = base.splitlines(keepends=True)
    pieces: list[str] = []
    done, previous = 0, -1
    for start, end, written in sorted({*_changes(lines, mine), *_changes(lines, theirs)}):
        if start < done or start == previous:
            return None
        pieces += [*lines[done:start], written]
        done, previous = end, start
    return "".join([*pieces, *lines[done:]])


def _changes(lines: list[str], text: str) -> list[tuple[int, int, str]]:
    new = text.splitlines(keepends=True)
    steps = SequenceMatcher(None, lines, new, autojunk=False).get_opcodes()
    return [(start, end, "".join(new[first:last])) for kind, start, end, first, last in steps if kind != "equal"]
