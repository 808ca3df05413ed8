"""A record of the files read and the guesses made, for the provenance and the warnings of a run."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from pathlib import Path


@dataclass
class Ledger:
    """Each file read with its SHA-256, and each guess made about how to read one.

    `gaps` holds the warnings that some of a list is not read, each with the model's key that names the list.
    """

    hashes: dict[Path, str] = field(default_factory=dict)
    warnings: dict[str, None] = field(default_factory=dict)

    gaps: dict[str, str] = field(default_factory=dict)

    def add(self, other: "Ledger") -> None:
        self.hashes.update(other.hashes)
        self.warnings.update(other.warnings)
        self.gaps.update(other.gaps)


_OPEN: ContextVar[tuple[Ledger, ...]] = ContextVar("ledgers", default=())


@contextmanager
def recording(ledger: Ledger) -> Iterator[Ledger]:
    """Record each file read inside the `with` block in `ledger`, and in any enclosing ledger."""
    token = _OPEN.set((*_OPEN.get(), ledger))
    try:
        yield ledger
    finally:
        _OPEN.reset(token)


def record(entries: Ledger) -> None:
    """Add to every ledger that is open."""
    for ledger in _OPEN.get():
        ledger.add(entries)


def warn(text: str, *, gap_in: str = "") -> None:
    """Add a warning to every ledger that is open. `gap_in` is the key of a list that it leaves incomplete."""
    record(Ledger(warnings={text: None}, gaps={text: gap_in} if gap_in else {}))
