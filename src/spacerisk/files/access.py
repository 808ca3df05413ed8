"""Which of a user's files may be read, and unsaved edits that stand in for files.

Both hold for the whole process, so that no reader on another thread escapes them.
"""

import os
import stat
import threading
import zlib
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path

from spacerisk.errors import InputError

Stamp = tuple[int, int, int] | None

_MOST_LISTED = 5000  # a folder that is named by mistake may hold a whole disk


@dataclass
class Access:
    """`allowed` holds real paths, or is None for no limit.

    `stamps` gathers the real paths that were asked for, each with its stamp from before it was first read.
    """

    allowed: frozenset[Path] | None = None
    drafts: Mapping[Path, bytes] = field(default_factory=dict)
    stamps: dict[Path, Stamp] = field(default_factory=dict)

    @property
    def named(self) -> set[Path]:
        """The real paths that were asked for."""
        return set(self.stamps)


_lock = threading.RLock()
_open: list[Access] = []


def is_watched() -> bool:
    """Whether files are being read inside `file_access`, which binds this process alone."""
    return bool(_open)


def real_path(path: Path | str) -> Path:
    """The absolute path with every link followed."""
    return Path(os.path.realpath(path))


def stamp_of(path: Path) -> Stamp:
    """What changes when a file does, or the visible names in a folder do. None if it is not there."""
    try:
        if stat.S_ISDIR((status := path.stat()).st_mode):
            inside = (each.relative_to(path) for each in islice(path.rglob("*"), _MOST_LISTED))
            names = sorted(os.fsencode(each) for each in inside if not any(p.startswith(".") for p in each.parts))
            return len(names), zlib.crc32(b"/".join(names)), 0
    except (OSError, ValueError):
        return None
    return status.st_size, status.st_mtime_ns, status.st_ino


def is_within(path: Path, allowed: frozenset[Path]) -> bool:
    """Whether a path leads to one of these real paths, or into one."""
    real = real_path(path)
    return real in allowed or not allowed.isdisjoint(real.parents)


@contextmanager
def file_access(
    only: Iterable[Path | str] | None = None, drafts: Mapping[Path, bytes] | None = None
) -> Iterator[Access]:
    """Inside the block, read `only` these files and folders, and read each of `drafts` in place of its file.

    Links are followed before a path is judged, and files that are named inside other files are judged too.
    It does not reach into other processes: run studies with `threads=1` and no executor.
    """
    allowed = None if only is None else frozenset(map(real_path, only))
    access = Access(allowed, {real_path(path): content for path, content in (drafts or {}).items()})
    with _lock:
        _open.append(access)
        try:
            yield access
        finally:
            _open.pop()


def may_access(path: Path) -> bool:
    """Whether the path is within bounds. Ask before looking for it, so that no message tells what exists outside."""
    return all(access.allowed is None or _leads_in(path, access.allowed) for access in _open)


def check_access(path: Path) -> None:
    """Raise `InputError` if the path is out of bounds, and else note that it was asked for."""
    if not may_access(path):
        raise InputError(
            f"'{path.name[:80]}' is outside the model's folder",
            fix="Copy it into that folder. Or name it in the saved model, and open that with: spacerisk open MODEL",
        )
    for access in _open:
        with suppress(OSError, ValueError):
            if (real := real_path(path)) not in access.stamps:
                access.stamps[real] = stamp_of(real)


def _leads_in(path: Path, allowed: frozenset[Path]) -> bool:
    # Merely looking at a network share sends Windows's credentials to it.
    if path.drive.startswith("\\\\") and not any(path.drive.lower() == each.drive.lower() for each in allowed):
        return False
    try:
        return is_within(path, allowed)
    except (OSError, ValueError):
        return False


def draft_of(path: Path) -> bytes | None:
    """The unsaved content that stands in for a file, if any."""
    return next((each.drafts[real] for each in reversed(_open) if (real := real_path(path)) in each.drafts), None)
