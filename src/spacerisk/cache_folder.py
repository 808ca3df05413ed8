"""The user's cache folder: entries that end in a checksum, and the tables that no model changes."""

import hashlib
import os
import pickle
import re
import shutil
import time
import uuid
import zlib
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import TypeVar

import platformdirs

from spacerisk.content_key import is_as_imported, package_key

T = TypeVar("T")

_ROOM_BYTES = 100_000_000  # numba ends the run if the disk fills while it saves
_UNUSED_S = 30 * 86400
_OUR_FOLDER = re.compile(r"(.+-)?[0-9a-f]{20}")
_SEAL = b"\0spacerisk"  # a pickle's reader never looks past its end
_SEAL_BYTES = len(_SEAL) + 4


def cache_folder() -> Path | None:
    """`SPACERISK_CACHE`, or the system's usual place; None for a user who has no home folder."""
    if chosen := os.environ.get("SPACERISK_CACHE"):
        return Path(chosen).absolute()
    try:
        usual = Path(platformdirs.user_cache_dir("spacerisk", appauthor=False))
    except (OSError, RuntimeError, ValueError):
        return None
    return usual if usual.is_absolute() else None


def writable_folder(kind: str, name: str) -> Path | None:
    """A folder in the cache; None where it cannot be written."""
    if (root := cache_folder()) is None:
        return None
    try:
        if not (folder := root / kind / name).is_dir():
            folder.mkdir(parents=True, exist_ok=True)
            _remove_unused(folder.parent)
        # This also marks the folder as used. On Windows, `tempfile` tries on and on in a folder that it may not write.
        (trial := _passing_file(folder)).touch()
        trial.unlink()
        return folder if shutil.disk_usage(folder).free > _ROOM_BYTES else None
    except OSError:
        return None


def write_sealed(path: Path, content: bytes) -> None:
    """Write a file that ends in its checksum, unless it has one. A failure only costs the work of making it again."""
    if content[-_SEAL_BYTES:].startswith(_SEAL):
        return
    passing = _passing_file(path.parent)
    with suppress(OSError):
        try:
            passing.write_bytes(content + _seal_of(content))
            os.replace(passing, path)
        finally:
            passing.unlink(missing_ok=True)


def read_sealed(path: Path) -> memoryview | None:
    """A file's content; None if it is missing or damaged."""
    try:
        whole = memoryview(path.read_bytes())
    except OSError:
        return None
    return whole[:-_SEAL_BYTES] if whole[-_SEAL_BYTES:] == _seal_of(whole[:-_SEAL_BYTES]) else None


def kept_table(name: str, compute: Callable[[], T]) -> T:
    """`compute()`, kept from run to run. It must depend on nothing but `name` and the package's own code and data."""
    if (folder := _tables_folder()) is None:
        return compute()
    if (content := read_sealed(folder / name)) is not None:
        return pickle.loads(content)
    value = compute()
    if is_as_imported():
        write_sealed(folder / name, pickle.dumps(value, pickle.HIGHEST_PROTOCOL))
    return value


@cache
def _tables_folder() -> Path | None:
    return writable_folder("tables", hashlib.sha256(package_key().encode()).hexdigest()[:20])


def _passing_file(folder: Path) -> Path:
    return folder / f"{uuid.uuid4().hex[:16]}.tmp"


def _seal_of(content: bytes | memoryview) -> bytes:
    return _SEAL + zlib.crc32(content).to_bytes(4, "big")


def _remove_unused(parent: Path) -> None:
    """Each upgrade leaves folders behind. A folder that the user chose may hold others, such as SPICE's kernels."""
    for folder in parent.iterdir():
        with suppress(OSError):
            if _OUR_FOLDER.fullmatch(folder.name) and time.time() - folder.stat().st_mtime > _UNUSED_S:
                shutil.rmtree(folder)
