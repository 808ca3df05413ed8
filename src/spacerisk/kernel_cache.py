"""Where compiled kernels are kept: in the user's cache folder, under a digest of all the source that they can reach.

Numba's own cache watches only a function's file, and would keep an old limit equation in the loops that call it. It
also runs whatever it finds, so each file here ends in a checksum, and an entry that fails it is removed and rebuilt.
"""

import hashlib
import inspect
import os
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from spacerisk.cache_folder import read_sealed, writable_folder, write_sealed
from spacerisk.content_key import PACKAGE, is_as_imported, libraries, source_digest

_LONGEST_SAVE_S = 5.0  # a lock that lasts longer is that of a killed process


@cache
def kernel_key(file: Path) -> str:
    """The key of a module's kernels, which changes with any source that they can reach and with the compiler."""
    options = source_digest(PACKAGE / "compiled.py")  # a module may import it only once it has to compile
    return hashlib.sha256(repr((source_digest(file), options, libraries(), sys.version)).encode()).hexdigest()[:20]


@cache
def folder_of(file: Path) -> Path | None:
    """The folder of a module's kernels, cleared of damaged entries; None where it cannot be written."""
    folder = writable_folder("kernels", f"{file.parent.name}.{file.stem}-{kernel_key(file)}")
    try:
        if folder:
            _remove_damaged(folder)
    except OSError:
        return None
    return folder


def can_keep(function: Callable[..., Any]) -> bool:
    """Whether there is a folder to keep this function's machine code in, under a key that is true of that code."""
    return is_as_imported(file := Path(inspect.getfile(function))) and folder_of(file) is not None


@cache
def has_kernels(file: Path) -> bool:
    """Whether machine code of this module was kept, when first asked."""
    return (folder := folder_of(file)) is not None and any(folder.glob("*.nbc"))


def take_turn(function: Callable[..., Any]) -> None:
    """Wait until no other process is saving this function. Numba would give both their signatures the same file."""
    deadline = time.monotonic() + _LONGEST_SAVE_S
    with suppress(OSError):
        while (lock := _lock_file(function)) and time.monotonic() < deadline:
            try:
                lock.touch(exist_ok=False)
                return
            except FileExistsError:
                time.sleep(0.02)


def seal(function: Callable[..., Any]) -> None:
    """Add the checksum to the files that numba has just saved for a function, and end the turn at saving it."""
    if (lock := _lock_file(function)) is None:
        return
    for path in sorted(lock.parent.glob(f"{lock.stem}-*.nb[ci]")):
        with suppress(OSError):  # left without a seal, it is compiled again
            write_sealed(path, path.read_bytes())
    with suppress(OSError):
        lock.unlink()


def _lock_file(function: Callable[..., Any]) -> Path | None:
    """It is named as numba's files for the function begin."""
    file, name = Path(inspect.getfile(function)), function.__qualname__.replace("<", "").replace(">", "")
    return (folder := folder_of(file)) and folder / f"{file.stem}.{name}.lock"


def _remove_damaged(folder: Path) -> None:
    """Numba takes a missing file for a kernel that is yet to be compiled."""
    for path in folder.glob("*.nb[ci]"):
        if read_sealed(path) is None:
            # An index numbers its function's data files, so they go with it.
            data = folder.glob(f"{path.stem}.*.nbc") if path.suffix == ".nbi" else ()
            for each in (*data, path):
                each.unlink(missing_ok=True)


class Locator:
    """What numba's `CACHE_LOCATOR_CLASSES` setting asks of a class."""

    def __init__(self, function: Callable[..., Any], file: str) -> None:
        self._py_file = file  # numba names it when a function cannot be cached
        self._line = function.__code__.co_firstlineno

    @classmethod
    def from_function(cls, function: Callable[..., Any], file: str) -> "Locator":
        return cls(function, file)

    def ensure_cache_path(self) -> None:
        os.makedirs(self.get_cache_path(), exist_ok=True)

    def get_cache_path(self) -> str:
        return str(folder_of(Path(self._py_file)))

    def get_source_stamp(self) -> str:
        return kernel_key(Path(self._py_file))

    def get_disambiguator(self) -> str:
        return str(self._line)
