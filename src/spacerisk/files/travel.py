"""Paths that travel between machines. A `Path` of Windows cannot be unpickled on Linux, nor the other way round."""

import io
import pickle
import posixpath
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path, PurePath, PurePosixPath, PureWindowsPath
from typing import Any

_ROOT: ContextVar[Path | None] = ContextVar("root of the copies", default=None)


def copy_under(root: Path, written: PurePath | str) -> Path | None:
    """The place under `root` for the copy of a file at an absolute path of any system; None for a relative path."""
    text = written.as_posix() if isinstance(written, PurePath) else written
    if (windows := PureWindowsPath(text)).is_absolute():
        drive = windows.drive.replace(":", "").replace("?", "").upper().split("\\")
        return root.joinpath(*drive, *windows.parts[1:])
    return root.joinpath(*PurePosixPath(text).parts[1:]) if text.startswith("/") else None


@contextmanager
def among_copies(root: Path) -> Iterator[None]:
    """Inside the block, an absolute path that one file gives for another leads to the copy under `root`."""
    token = _ROOT.set(root)
    try:
        yield
    finally:
        _ROOT.reset(token)


def linked_path(folder: Path, written: str) -> Path:
    """What a path means where a file in `folder` includes it or links to it."""
    written = written.replace("\\", "/")
    return ((root := _ROOT.get()) and copy_under(root, posixpath.normpath(written))) or folder / written


class _Pickler(pickle.Pickler):
    def persistent_id(self, value: Any) -> str | None:
        return value.as_posix() if isinstance(value, PurePath) else None


class _Unpickler(pickle.Unpickler):
    def persistent_load(self, text: str) -> Path:
        return Path(text)


def packed(value: Any) -> bytes:
    """A pickle of our own objects in which each path is text."""
    _Pickler(stream := io.BytesIO(), pickle.HIGHEST_PROTOCOL).dump(value)
    return stream.getvalue()


def unpacked(content: bytes) -> Any:
    """What was `packed`, with this system's kind of path."""
    return _Unpickler(io.BytesIO(content)).load()
